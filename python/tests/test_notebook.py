"""The example notebook runs, and reports what its runs say."""

import re
from pathlib import Path

import nbclient
import nbformat
import pytest

import hmanet

NOTEBOOK = Path(__file__).parents[2] / "examples/learned-election.ipynb"


def test_it_compares_a_learned_rule_on_other_seeds():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbclient.execute(notebook, cwd=str(Path.cwd()), timeout=900)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    printed = "".join(output.get("text", "") for output in outputs)
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]

    training, test = (hmanet.load(f"learned-election/{it}").runs for it in ("training", "test"))
    assert set(training.seed).isdisjoint(test.seed)
    lifetimes = test.pivot(index="seed", columns="protocol", values="head_lifetime_s")
    finding = re.search(r"head_lifetime_s, .*: (\S+), 95% interval (\S+) to (\S+),.*", printed)
    print(finding[0])
    mean, low, high = map(float, finding.groups())
    assert mean == pytest.approx((lifetimes.learned - lifetimes.chra).mean(), abs=0.01)
    assert low < mean < high

    assert sum(f'<progress value="{len(test)}" max="{len(test)}"' in page for page in pages) == 1
    assert sum(page.startswith("<iframe") for page in pages) == 2
