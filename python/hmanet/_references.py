"""Reads from a function's bytecode what it names outside itself."""

import dis
from collections.abc import Iterator
from types import CodeType


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _instructions(code: CodeType) -> list[dis.Instruction]:
    return [it for it in dis.get_instructions(code) if it.opname != "EXTENDED_ARG"]


def global_paths(code: CodeType) -> list[tuple[str, ...]]:
    """Each global that it reads, with the attributes that follow: ("np", "linalg", "norm")."""
    paths: list[list[str]] = []
    for inner in _nested(code):
        is_open = False
        for instruction in _instructions(inner):
            if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
                paths.append([instruction.argval])
                is_open = True
            elif is_open and instruction.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                paths[-1].append(instruction.argval)
            else:
                is_open = False
    return sorted(set(map(tuple, paths)))


def imports(code: CodeType) -> Iterator[tuple[str, tuple[str, ...], int]]:
    """Each import statement in it: the module, the names after `import`, and the leading dots."""
    for inner in _nested(code):
        steps = _instructions(inner)
        for level, wanted, instruction in zip(steps, steps[1:], steps[2:], strict=False):
            if instruction.opname == "IMPORT_NAME":
                yield instruction.argval, wanted.argval or (), level.argval


def names(code: CodeType) -> list[str]:
    """All globals and attributes that it names."""
    return sorted({name for inner in _nested(code) for name in inner.co_names})
