"""Tells installed modules from the user's own, and says when either has changed."""

import ast
import os
import sys
import sysconfig
from pathlib import Path
from types import ModuleType

_STANDARD = Path(sysconfig.get_path("stdlib")).resolve()


def places(module: ModuleType) -> list[Path]:
    """The folders of a package, or the file of another module."""
    names = vars(module)
    return [Path(it) for it in names.get("__path__") or [names.get("__file__")] if it]


def is_installed(name: str | None) -> bool:
    """Whether the module of that `name` came with Python or from a package manager."""
    top = (name or "").partition(".")[0]
    if top == "__main__" or top not in sys.modules:
        return False
    found = places(sys.modules[top])
    if not found:
        return top in sys.stdlib_module_names
    return all(_is_package(it) or it.resolve().is_relative_to(_STANDARD) for it in found)


def _is_package(path: Path) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(path.parts)


def stamp(top: str) -> str:
    """Text that changes with any file of the installed package `top`."""
    files = []
    for place in filter(_is_package, places(sys.modules[top])):
        files += [str(place)] if place.is_file() else []
        for folder, inner, names in os.walk(place):
            inner[:] = [name for name in inner if name != "__pycache__"]
            files += [os.path.join(folder, name) for name in names]
    states = ((os.path.basename(file), os.lstat(file)) for file in sorted(files))
    return " ".join(f"{name} {it.st_size} {it.st_mtime_ns}" for name, it in states)


def source(module: ModuleType) -> str | None:
    """The statements of a user's module, without comments and layout. None if it is compiled."""
    file = vars(module).get("__file__")
    # The main script also says what to run, and that is no part of a rule.
    if file is None or module.__name__ == "__main__":
        return ""
    return ast.dump(ast.parse(Path(file).read_bytes())) if file.endswith(".py") else None
