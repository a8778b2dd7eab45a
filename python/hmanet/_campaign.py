"""Runs a scenario through the command: as a campaign, or once for a view."""

from __future__ import annotations

import contextlib
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _command, _document, _protocols
from ._errors import Error
from ._node import Rule
from ._page import Page
from ._protocols import Entry
from ._results import load
from ._rules import SERVED, Rules
from ._server import serving

if TYPE_CHECKING:
    import pandas as pd

Scenario = str | os.PathLike[str] | Mapping[str, Any]


def run(
    scenario: Scenario,
    out: str | os.PathLike[str],
    *,
    protocols: Iterable[Entry] | Entry | None = None,
    seeds: int | range | None = None,
    election: Rule | str | None = None,
    simulator: str = "ns3",
    set: Mapping[str, Any] | None = None,
    quiet: bool = False,
    **flags: Any,
) -> pd.DataFrame:
    """Runs a campaign as ``hmanet run`` does, and returns a row for each run.

    Args:
        scenario: A file, the name of a bundled scenario, or a dict with the keys of a file.
        out: The campaign's folder. Runs that are already there are not repeated.
        protocols: Labels, names, or dicts with the keys of a protocol's table, in which
            ``election`` may be a function. The default is the scenario's.
        seeds: How many, or a range such as ``range(11, 21)``.
        election: A function from a `Node` to a number from 0 to 1, or a built-in rule's name. It is
            for all protocols that elect heads, except dicts in `protocols` that have their own.
        simulator: "ns3" or "omnet".
        set: Changes to the scenario, as in ``{"network.nodes": 80}``.
        quiet: Show only warnings.
        flags: The command's other flags, as in ``jobs=4`` or ``precision={"delivered_pct": 1}``.

    Raises:
        RuleError: A rule has failed. The message has its traceback.
        Error: Something was refused, or runs have failed. Those that finished are kept.
    """
    asked = _entries(protocols)
    changes, count = _with_seeds(set or {}, seeds)
    labels = ",".join(map(_protocols.label, asked)) or None
    flags.update(out=os.fspath(out), simulator=simulator, protocols=labels, seeds=count)
    _call("run", scenario, asked, election, changes, flags, quiet)
    return load(out).runs


def view(
    scenario: Scenario,
    out: str | os.PathLike[str] = "view.html",
    *,
    protocol: Entry | None = None,
    election: Rule | str | None = None,
    set: Mapping[str, Any] | None = None,
    quiet: bool = False,
    **flags: Any,
) -> Page:
    """Makes the page that plays one run, as ``hmanet view`` does.

    `scenario` may also be a recording, or a folder in a campaign's ``runs/``. A stored run of a
    Python rule needs that same function as `election`. `flags` are such as ``seed=2`` and
    ``record="run.hmrec"``, and the rest is as for `run`.
    """
    asked = _entries(protocol)
    flags.update(out=os.fspath(out), protocol=_protocols.label(asked[0]) if asked else None)
    _call("view", scenario, asked, election, set or {}, flags, quiet)
    return Page(Path(out).absolute())


def _entries(protocols: Iterable[Entry] | Entry | None) -> list[Entry]:
    if protocols is None:
        return []
    entries: list[Entry] = [protocols] if isinstance(protocols, str | Mapping) else list(protocols)
    if not entries:
        raise Error("protocols is empty; leave it out to run those of the scenario")
    labels = [_document.fold(_protocols.label(entry)) for entry in entries]
    for entry, label in zip(entries, labels, strict=True):
        if labels.count(label) > 1:
            name = _protocols.label(entry)
            raise Error(f"two protocols are called '{name}'; give one a 'label' of its own")
    return entries


def _with_seeds(changes: Mapping[str, Any], seeds: object) -> tuple[Mapping[str, Any], object]:
    if not isinstance(seeds, Iterable) or isinstance(seeds, str):
        return changes, seeds
    listed = list(seeds)
    first = listed[0] if listed else None
    if not hasattr(first, "__index__") or listed != [listed[0] + n for n in range(len(listed))]:
        raise Error(f"seeds must be a number, or a range such as range(11, 21), not {seeds!r}")
    return {**changes, "first_seed": first}, len(listed)


def _call(
    verb: str,
    scenario: Scenario,
    asked: list[Entry],
    election: Rule | str | None,
    changes: Mapping[str, Any],
    flags: dict[str, Any],
    quiet: bool,
) -> None:
    if not isinstance(scenario, str | os.PathLike | Mapping):
        raise Error(f"a scenario is a file, a name or a dict, not a {type(scenario).__name__}")
    if not isinstance(changes, Mapping):
        raise Error(f"set must be a dict such as {{'network.nodes': 80}}, not {changes!r}")
    rules = Rules()
    home = Path() if isinstance(scenario, Mapping) else _document.locate(scenario).parent
    flags["set"] = _document.plain(dict(_document.flattened(changes)), home)
    for key, value in flags["set"].items():
        if isinstance(value, list):
            raise Error(f"set takes one value for {key}, written as text, as in '1500 x 300 m'")
    with _file(scenario, asked, election, flags.get("simulator") or "ns3", rules) as (file, reword):
        if rules and flags.get("slurm"):
            raise Error("a Python rule runs on this machine only, so not with slurm")
        with serving(rules) as variables:
            _command.call([verb, *_command.flags(flags), "--", file], variables, reword, quiet)


@contextlib.contextmanager
def _file(
    scenario: Scenario,
    asked: list[Entry],
    election: Rule | str | None,
    simulator: str,
    rules: Rules,
) -> Iterator[tuple[str, Callable[[str], str]]]:
    """The file for the command, and what makes its messages name the user's scenario instead."""
    if isinstance(scenario, Mapping):
        document, source, shown = _document.nested(scenario), Path("scenario.toml"), "the scenario"
    else:
        source, shown = _document.locate(scenario), os.fspath(scenario)
        is_stored = (source / "scenario.toml").is_file()
        if is_stored:
            _enter_stored_rule(source, election, rules)
        if is_stored or (election is None and all(isinstance(entry, str) for entry in asked)):
            yield shown, str
            return
        document = _read(source)
    document = _protocols.arrange(document, asked, election, simulator, rules)
    with tempfile.TemporaryDirectory(prefix="hmanet-") as folder:
        file = Path(folder, source.name)
        _document.write(_document.plain(document, source.parent), file)
        # The lines of the copy are not those of the user's file.
        place = re.compile(re.escape(str(file)) + r"(:\d+)?")
        yield str(file), lambda text: place.sub(lambda _: shown, text)


def _read(file: Path) -> _document.Table:
    try:
        return _document.read(file)
    except (OSError, EOFError, ValueError) as error:
        cause = f"{file}: {error}"
    # The command says it better.
    _command.ask("check", "--", str(file))
    raise Error(cause)


def _enter_stored_rule(folder: Path, election: Rule | str | None, rules: Rules) -> None:
    stored = re.search(f'"({SERVED}[^"]+)"', (folder / "scenario.toml").read_text(encoding="utf-8"))
    given = rules.enter(election) if callable(election) else election
    if stored and given is None:
        raise Error(f"{folder} was run with the rule {stored[1]}; give that function as election")
    if given != (stored and stored[1]):
        raise Error(
            f"{folder} was run with another rule than this election, or it has changed since"
        )
