"""Where the wheel keeps what is compiled. cmake/Wheel.cmake puts it there."""

from pathlib import Path

from ._errors import Error

COMMAND = "bin/hmanet"
LIBRARY = "lib/libhmanet-module.so"
HEADERS = "include"
SCENARIOS = "share/hmanet/scenarios"


def installed(inner: str) -> Path:
    """The path of one of the above."""
    path = Path(__file__).with_name("_prefix") / inner
    if not path.exists():
        raise Error(f"there is no {path}; install hmanet with pip, and not with --editable")
    return path
