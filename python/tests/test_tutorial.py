"""The tutorial's code runs as it is printed."""

import re
import runpy
from pathlib import Path

TUTORIAL = Path(__file__).parents[2] / "docs/tutorials/rule.md"


def test_its_rule_changes_the_heads_and_gets_a_paired_interval():
    blocks = re.findall(r"^```python\n(.*?)^```", TUTORIAL.read_text(), re.MULTILINE | re.DOTALL)
    Path("tutorial.py").write_text("\n".join(blocks))
    names = runpy.run_path("tutorial.py", run_name="__main__")
    assert len(names["runs"]) == 6
    assert names["paired"][["protocol", "minus"]].values.tolist() == [["mine", "chra"]]
    assert names["paired"].margin_95.item() > 0
