"""hmanet.run and hmanet.load."""

import contextlib
import gzip
import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hmanet

SHORT = {"time.warm_up": 5, "time.traffic": 5, "time.drain": 1}


def test_importing_loads_nothing_heavy():
    program = "import hmanet, sys; print(*{'pandas', 'numpy', 'cppyy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b""


def test_the_command_shares_its_runs():
    runs = hmanet.run("static50", "out", protocols="chra", seeds=1, set=SHORT)
    command = [Path(sys.executable).with_name("hmanet"), "run", "static50", "--out=out"]
    command += ["--protocols=chra", "--seeds=1", *(f"--set={k}={v}" for k, v in SHORT.items())]
    assert "0 to do" in subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert type(runs) is pd.DataFrame
    pd.testing.assert_frame_equal(hmanet.load("out").runs, runs)


def test_the_tables_agree_with_the_runs(small):
    small["sweep"] = {"network.nodes": np.array([6, 8])}
    runs = hmanet.run(small, "out", protocols=["chra", "aodv"], seeds=range(4, 6))
    keys = ["network.nodes", "protocol", "seed"]
    assert set(runs.seed) == {4, 5}
    assert len(runs) == 8
    results = hmanet.load("out")
    for table in results.flows, results.nodes, results.seconds:
        assert table.groupby(keys).sent.sum().to_dict() == runs.set_index(keys).sent.to_dict()
    assert set(results.roles.protocol) == {"chra"}
    assert results.roles.time_s.dtype == float
    with pytest.raises(hmanet.Error, match="packets=True"):
        _ = results.packets


def test_flags_are_the_commands(small):
    assert len(hmanet.run(small, "out", precision={"delivered_pct": 99}, max_seeds=15)) == 15


def test_packets_are_a_table_on_request(small):
    runs = hmanet.run(small, "out", packets=True, seeds=2)
    assert len(hmanet.load("out").packets) == runs.sent.sum()


def test_a_file_keeps_its_name_and_its_traces_beside_a_rule():
    Path("there").mkdir()
    Path("there/walk").write_text("0 0 0 99 0 0\n0 100 0 99 150 0\n")
    text = 'format = 1\nSeeds = 1\n[Mobility]\ntrace = "walk"\n[[Protocol]]\nname = "CHRA"\n'
    Path("there/pair.toml").write_bytes(gzip.compress(text.encode("utf-16")))
    runs = hmanet.run(Path("there/pair.toml"), "out", election=lambda node: 1, set=SHORT)
    assert list(runs.scenario) == ["pair"]
    assert len(hmanet.load("out").nodes) == 2
    here = {"mobility.trace": Path("there/walk"), "seeds": 1, "protocols": ["aodv"], **SHORT}
    assert hmanet.run(here, "other").received[0] > 0


def test_an_edited_sheet_is_not_taken_for_the_results(small):
    hmanet.run(small, "out")
    Path("out/results.csv").write_text("mine\n")
    assert list(hmanet.run(small, "out", seeds=2).seed) == [1, 2]


def test_labels_stay_text(small):
    labels = ["NA", "007", "=1+1", '"><script>x()</script>']
    small["protocols"] = [
        {"name": "chra", "label": label, "hello_interval": number}
        for number, label in enumerate(labels, 1)
    ]
    assert list(hmanet.run(small, "out").protocol) == labels

    def tags(text):
        found = []
        parser = HTMLParser()
        parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
        parser.feed(text)
        return found

    [(tag, attributes)] = tags(hmanet.load("out")._repr_html_())
    assert (tag, attributes["sandbox"]) == ("iframe", "allow-scripts")
    inner = {tag for tag, _ in tags(attributes["srcdoc"])}
    assert {"base", "table"} <= inner
    assert "script" not in inner


def test_progress_is_lines_in_a_log_and_nothing_if_quiet(small, capsys):
    hmanet.run(small, "loud", seeds=2)
    assert "[2/2]" in capsys.readouterr().err
    hmanet.run(small, "quiet", quiet=True)
    assert capsys.readouterr() == ("", "")


def test_progress_is_a_bar_on_a_terminal(small):
    ours, theirs = os.openpty()
    program = f"import hmanet; hmanet.run({small!r}, 'out', seeds=2)"
    shown, environment = b"", {**os.environ, "TERM": "xterm"}
    with subprocess.Popen([sys.executable, "-c", program], stderr=theirs, env=environment):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk
    assert b"/2 runs" in shown
    assert b"[2/2]" not in shown


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"scenario": "fast51"}, "there is no file fast51.*fast50"),
        ({"scenario": "fast51", "election": abs}, "there is no file fast51.*fast50"),
        ({"scenario": 5}, "a file, a name or a dict"),
        ({"scenario": {"network": {"nodez": 5}}}, "^the scenario: .*nodez"),
        ({"scenario": {"sweep": {"chra.election": [abs]}}}, "sweep.chra.election cannot be"),
        ({"protocols": ["chrra"]}, "no protocol 'chrra'"),
        ({"protocols": []}, "protocols is empty"),
        ({"protocols": [{"label": "x"}]}, "a protocol is a name"),
        ({"protocols": [{"name": "chra", "election": abs}, "chra"]}, "two protocols are called"),
        ({"protocols": [{"name": "aodv", "election": abs}]}, "'aodv' elects no heads"),
        ({"protocols": ["aodv"], "election": abs}, "election has no effect"),
        ({"election": 0.5}, "must be a function"),
        ({"election": lambda a, b: 0}, "function of one node"),
        ({"election": "best"}, "highest-degree"),
        ({"election": abs, "slurm": True}, "not with slurm"),
        ({"seeds": [1, 3]}, "a range such as"),
        ({"seeds": 0}, "seeds"),
        ({"set": "seeds=1"}, "set must be a dict"),
        ({"simulator": "ns2"}, "ns2"),
        ({"job": 2}, "--job"),
    ],
)
def test_wrong_input_is_named(small, arguments, cause):
    with pytest.raises(hmanet.Error, match=cause):
        hmanet.run(**{"scenario": small, "out": "out", **arguments})


def test_a_folder_without_results_is_named():
    with pytest.raises(hmanet.Error, match=r"nowhere has no results\.csv"):
        hmanet.load("nowhere")
