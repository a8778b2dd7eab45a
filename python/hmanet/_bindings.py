"""hmanet's module in ns-3's own Python bindings."""

from functools import cache
from typing import Any

from ._installed import HEADERS, LIBRARY, installed


@cache
def bindings() -> Any:
    """Adds ``ChraHelper`` and the rest of the module to ``from ns import ns``, and returns that.

    It takes as long as that import, which compiles ns-3's headers.
    """
    from ns import ns

    ns.cppyy.add_include_path(str(installed(HEADERS)))
    ns.cppyy.load_library(str(installed(LIBRARY)))
    ns.cppyy.include("ns3/hmanet-module.h")
    return ns
