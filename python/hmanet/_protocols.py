"""Puts a call's protocols and election rules into a scenario."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from . import _command
from ._document import Table, flattened, fold
from ._errors import Error
from ._node import Rule
from ._rules import Rules

Entry = str | Mapping[str, Any]
_RULE_KEYS = {"ns3": "ns3.Rule", "omnet": "omnet.rule"}


def label(entry: Entry) -> str:
    """What results call it."""
    if isinstance(entry, str):
        return entry
    if not isinstance(entry, Mapping) or _get(entry, "name") is None:
        example = "{'name': 'chra', 'label': 'mine', 'election': fitness}"
        raise Error(f"a protocol is a name, a label or a dict such as {example}, not {entry!r}")
    return str(_get(entry, "label") or _get(entry, "name"))


def arrange(
    document: Table, asked: list[Entry], election: Rule | str | None, simulator: str, rules: Rules
) -> Table:
    """`document` with a table for each that is `asked` for, and names in place of functions."""
    lists = [key for key in document if fold(key) in ("protocol", "protocols")]
    written = [_table(entry) for key in lists for entry in _listed(document[key])]
    own = [_derived(entry, written) for entry in asked if not isinstance(entry, str)]
    tables = [it for it in written if not any(_is(it, "label", label(new)) for new in own)]
    chosen = [] if asked else list(tables)
    for name in (entry for entry in asked if isinstance(entry, str)):
        found = [it for it in tables if _is(it, "label", name)]
        found = found or [it for it in tables if _is(it, "name", name)]
        if not found:
            tables.append({"name": name})
        chosen += found or tables[-1:]
    document = {key: value for key, value in document.items() if key not in lists}

    if election is not None:
        entries = [entry for entry in asked if not isinstance(entry, str)]
        chosen += [
            it for it, entry in zip(own, entries, strict=True) if not _get(entry, "election")
        ]
        _elect_all(chosen, election)
        document = _without_swept_elections(document)
    for table in tables + own:
        if callable(rule := _get(table, "election")):
            _serve(table, rule, simulator, rules)
    return {**document, "protocol": tables + own}


def _serve(table: Table, rule: Rule, simulator: str, rules: Rules) -> None:
    if not _takes(table, rule):
        raise Error(f"'{label(table)}' elects no heads, so it takes no election")
    # An unknown simulator is the command's to refuse.
    key = _RULE_KEYS.get(fold(simulator), _RULE_KEYS["ns3"])
    _update(table, {"election": None, key: rules.enter(rule)})
    if chooser := _chooser(_get(table, "name")):
        _update(table, {chooser: "custom"})


def _elect_all(tables: list[Table], election: Rule | str) -> None:
    if not isinstance(election, str) and not callable(election):
        kind = type(election).__name__
        raise Error(f"election must be a function of one node or a rule's name, not a {kind}")
    electing = [table for table in tables if _takes(table, election)]
    if not electing:
        others = ", ".join(map(label, tables)) or "none"
        raise Error(f"election has no effect: of the protocols left to it ({others}), none elects")
    for table in electing:
        _update(table, {"election": election})


def _without_swept_elections(document: Table) -> Table:
    """An argument wins over a sweep, as a flag of the command does."""
    return {
        key: {path: it for path, it in flattened(value) if not fold(path).endswith(".election")}
        if fold(key) in ("sweep", "sweeps") and isinstance(value, Mapping)
        else value
        for key, value in document.items()
    }


def _derived(entry: Mapping[str, Any], written: list[Table]) -> Table:
    """`entry` on top of the scenario's table of that label or name."""
    name = _get(entry, "name")
    bases = (it for key in (label(entry), name) for it in written if _is(it, "label", key))
    table = dict(next((base for base in bases if _is(base, "name", name)), {}))
    _update(table, _table(entry))
    return table


def _listed(value: Any) -> Iterable[Any]:
    return [value] if isinstance(value, str | Mapping) or not isinstance(value, Iterable) else value


def _table(entry: Entry) -> Table:
    label(entry)
    return {"name": entry} if isinstance(entry, str) else dict(flattened(entry))


def _get(table: Mapping[str, Any], key: str) -> Any:
    return next((value for own, value in table.items() if fold(own) == fold(key)), None)


def _is(table: Table, key: str, name: str) -> bool:
    return fold(label(table) if key == "label" else _get(table, key)) == fold(name)


def _update(table: Table, changes: Table) -> None:
    for old in [key for key in table if fold(key) in map(fold, changes)]:
        del table[old]
    table.update(changes)


def _chooser(name: Any) -> str | None:
    """The parameter by which that protocol takes a custom rule, if it has one."""
    return _choosers().get(fold(name))


def _takes(table: Table, election: Rule | str) -> bool:
    name = _get(table, "name")
    if isinstance(election, str):
        return _chooser(name) == "election"
    if fold(name) != "atr":
        return _chooser(name) is not None
    # It passes a rule on to its local protocols.
    local = _listed(_get(table, "local") or "chra")
    return all(_chooser(part) for names in local for part in str(names).split(","))


@cache
def _choosers() -> dict[str, str]:
    # It prints each protocol's name, and below that its parameters, indented.
    sections = re.split(r"^(\S+)$", _command.ask("protocols"), flags=re.MULTILINE)
    found = (re.search(r"\n  (\w+) = .*; one of .*\bcustom\b", text) for text in sections[2::2])
    return {fold(name): it[1] for name, it in zip(sections[1::2], found, strict=True) if it}
