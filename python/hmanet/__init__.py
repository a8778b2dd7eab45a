"""Compares ad hoc routing protocols in ns-3 and OMNeT++, and elects heads by Python functions."""

from ._bindings import bindings
from ._campaign import run, view
from ._errors import Error, RuleError
from ._node import Neighbour, Node, Rule
from ._page import Page
from ._results import Results, load

__all__ = [
    "Error",
    "Neighbour",
    "Node",
    "Page",
    "Results",
    "Rule",
    "RuleError",
    "bindings",
    "load",
    "run",
    "view",
]
