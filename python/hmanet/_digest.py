"""A digest of all that decides what a function returns.

The user's own functions and classes count by their bytecode and all that it refers to, installed
ones by their names and their packages' files, and any other object by what pickle would keep.
"""

import builtins
import copyreg
import functools
import hashlib
import importlib
import os
import re
import sys
import types
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePath
from typing import Any

from . import _modules, _references

_ATOMS = (type(None), type(...), type(NotImplemented), bool, int, float, complex, str, range)
_DESCRIPTORS = (
    types.GetSetDescriptorType,
    types.MemberDescriptorType,
    types.MethodDescriptorType,
    types.ClassMethodDescriptorType,
    types.WrapperDescriptorType,
)
# All of a code object but its name, its file and its lines.
_CODE = re.compile(
    r"co_(code|consts|names|varnames|freevars|cellvars|flags|\w*argcount|exceptiontable)"
)
# What Python keeps in a class or a module for itself.
_BOOKKEEPING = re.compile(
    r"__(doc|dict|weakref|firstlineno|slotnames|annotations|annotate\w*|builtins|cached|file|loader"
    r"|path|spec|warningregistry)__|_abc_impl"
)
# Through these, a rule learns what no digest of it holds.
_OUTSIDE_MODULES = re.compile(
    r"os|posix|posixpath|genericpath|_?io|pathlib|glob|shelve|subprocess|_?socket|_?sqlite3|_?ctypes"
    r"|importlib|inspect|runpy|time|urllib|http|requests|h5py"
)
_OUTSIDE_FUNCTIONS = re.compile(
    r"open|input|eval|exec|globals|__import__|load|loadtxt|loadmat|load_model|load_file|genfromtxt"
    r"|fromfile|memmap|read_\w+"
)


class Opaque(Exception):
    """Nothing shows whether the function is still the same. The message says why."""


def digest(function: object) -> str:
    """The same in any session for a function that behaves the same. May raise Opaque."""
    walk = _Walk({}, {})
    try:
        walk.add(sys.version_info[:3], function)
    except Opaque:
        raise
    except RecursionError:
        raise Opaque("holds objects that are nested too deeply") from None
    except Exception as error:
        raise Opaque(f"holds something that cannot be examined ({error})") from None
    return walk.hash.hexdigest()[:24]


def _is_known_as(value: object, module: object, name: str) -> bool:
    """Whether an installed `module` has `value` under that dotted `name`."""
    if not isinstance(module, str) or not _modules.is_installed(module):
        return False
    found: object = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, part, None)
    return found is value


class _Walk:
    def __init__(self, seen: dict[int, tuple[int, object]], stamps: dict[str, str]) -> None:
        self.hash = hashlib.sha256()
        # It holds the objects too, so that no other gets the same id.
        self.seen = seen
        self.stamps = stamps

    def add(self, *values: object) -> None:
        for value in values:
            self._value(value)

    def _write(self, kind: str, data: bytes | bytearray = b"") -> None:
        self.hash.update(f"{kind} {len(data)} ".encode())
        self.hash.update(data)

    def _items(self, kind: str, items: Iterable[object]) -> None:
        self._write(kind)
        self.add(*items)
        self._write("end")

    def _value(self, value: Any) -> None:
        kind = type(value)
        # Whether equal constants are one object is the interpreter's whim, so it does not count.
        if kind in _ATOMS:
            self._write(kind.__name__, repr(value).encode())
        elif kind in (bytes, bytearray):
            self._write(kind.__name__, value)
        elif kind is tuple:
            self._items("tuple", value)
        elif kind in (set, frozenset):
            self._items(kind.__name__, sorted(map(self._apart, value)))
        elif kind is types.CodeType:
            self._items("code", [getattr(value, it) for it in dir(value) if _CODE.fullmatch(it)])
        elif id(value) in self.seen:
            self._write(f"again {self.seen[id(value)][0]}")
        else:
            self.seen[id(value)] = len(self.seen), value
            self._object(value)

    def _apart(self, value: object) -> bytes:
        """A digest of `value` that does not depend on the order of a set."""
        walk = _Walk(self.seen if type(value) in _ATOMS else dict(self.seen), self.stamps)
        walk.add(value)
        return walk.hash.digest()

    def _object(self, value: Any) -> None:
        kind = type(value)
        if kind is list:
            self._items("list", value)
        elif kind in (dict, types.MappingProxyType):
            self._items("dict", value.items())
        elif kind is types.FunctionType:
            self._function(value)
        elif kind in (types.MethodType, types.BuiltinFunctionType, types.MethodWrapperType):
            self._method(value)
        elif isinstance(value, type):
            self._class(value)
        elif isinstance(value, types.ModuleType):
            self._module(value)
        elif kind in _DESCRIPTORS:
            self.add(value.__objclass__, value.__name__)
        elif kind in (staticmethod, classmethod):
            self.add(kind, value.__func__)
        elif isinstance(value, property):
            self.add(kind, value.fget, value.fset, value.fdel)
        elif kind is functools.cached_property:
            self.add(kind, value.func)
        elif isinstance(value, PurePath):
            self._path(Path(value))
        elif kind is getattr(sys.modules.get("numpy"), "ndarray", None):
            self._array(value)
        else:
            self._state(value)

    def _installed(self, module: str, name: str) -> None:
        top = module.partition(".")[0]
        if _OUTSIDE_MODULES.fullmatch(top) or _OUTSIDE_FUNCTIONS.fullmatch(name):
            used = f"{module}.{name}".removeprefix("builtins.").removesuffix(".")
            raise Opaque(f"uses {used}, and so may depend on something outside it")
        if top not in self.stamps:
            self.stamps[top] = hashlib.sha256(os.fsencode(_modules.stamp(top))).hexdigest()
        self.add("installed", module, name, self.stamps[top])

    def _function(self, function: types.FunctionType) -> None:
        # A decorator copies __module__ from what it wraps, and the globals stay its own.
        home, code = function.__globals__.get("__name__"), function.__code__
        if _is_known_as(function, function.__module__, function.__qualname__):
            self._installed(function.__module__, function.__qualname__)
            return
        if home and _modules.is_installed(home):
            self._installed(home, code.co_qualname)
            self.add(code)
        else:
            self.add(code)
            for path in _references.global_paths(code):
                self._global(function, path)
            for statement in _references.imports(code):
                self._import(function, *statement)
        self.add(function.__defaults__, function.__kwdefaults__, sorted(vars(function).items()))
        for cell in function.__closure__ or ():
            try:
                held = cell.cell_contents
            except ValueError:
                self._write("unbound")
            else:
                self._held(held, code)

    def _global(self, function: types.FunctionType, path: tuple[str, ...]) -> None:
        scopes: list[Mapping[str, Any]] = [function.__globals__, vars(builtins)]
        scope = next((scope for scope in scopes if path[0] in scope), None)
        if scope is None:
            self._write("unbound")
            return
        value = scope[path[0]]
        for attribute in path[1:]:
            if not isinstance(value, types.ModuleType) or not hasattr(value, attribute):
                break
            self._origin(value)
            value = getattr(value, attribute)
        self.add(value)

    def _import(
        self, function: types.FunctionType, name: str, wanted: tuple[str, ...], level: int
    ) -> None:
        try:
            module = importlib.__import__(name, function.__globals__, None, wanted, level)
        except ImportError:
            self._write("unbound")
        else:
            self._held(module, function.__code__)

    def _held(self, value: object, code: types.CodeType) -> None:
        """A value in a variable. Of a module, `code` may take any attribute that it names."""
        is_new = id(value) not in self.seen
        self.add(value)
        if isinstance(value, types.ModuleType):
            for name in filter(vars(value).__contains__, _references.names(code)):
                inner = vars(value)[name]
                if is_new and inner is not value:
                    self._held(inner, code)
                else:
                    self.add(inner)

    def _origin(self, module: types.ModuleType) -> None:
        """What a module was made from."""
        if _modules.is_installed(module.__name__):
            self._installed(module.__name__, "")
        elif (source := _modules.source(module)) is not None:
            self.add(source)
        else:
            raise Opaque(f"uses {module.__name__}, which is compiled and not installed")

    def _module(self, module: types.ModuleType) -> None:
        self._origin(module)
        if not _modules.is_installed(module.__name__):
            self._namespace(vars(module))

    def _namespace(self, names: Mapping[str, object]) -> None:
        self._items(
            "names", sorted(it for it in names.items() if not _BOOKKEEPING.fullmatch(it[0]))
        )

    def _method(self, method: Any) -> None:
        owner = method.__self__
        if isinstance(method, types.MethodType):
            self.add(method.__func__, owner)
        elif isinstance(owner, types.ModuleType) and _modules.is_installed(owner.__name__):
            self._installed(owner.__name__, method.__name__)
        else:
            self.add(method.__qualname__, owner, sys.modules.get(method.__module__ or ""))

    def _class(self, kind: type) -> None:
        if not isinstance(kind.__module__, str):
            # That of Cython's functions, which name their modules themselves.
            self.add(kind.__name__)
            return
        is_built_in = kind.__module__ == "builtins" and not kind.__flags__ & 1 << 9  # no heap type
        if is_built_in or _is_known_as(kind, kind.__module__, kind.__qualname__):
            self._installed(kind.__module__, kind.__qualname__)
            return
        if _modules.is_installed(kind.__module__):
            self._installed(kind.__module__, kind.__qualname__)
        elif (module := sys.modules.get(kind.__module__)) and _modules.source(module) is None:
            self._origin(module)
        self.add(kind.__name__, type(kind), kind.__bases__)
        self._namespace({k: v for k, v in vars(kind).items() if k != "__module__"})

    def _path(self, path: Path) -> None:
        if path.is_dir():
            raise Opaque(f"holds the folder {path}, whose files may change")
        self.add("path", str(path), path.read_bytes() if path.is_file() else None)

    def _array(self, array: Any) -> None:
        self.add("array", str(array.dtype), array.shape)
        self._installed("numpy", "ndarray")
        if array.dtype.names:
            # The bytes between the fields are whatever was in memory.
            self.add(*(array[field] for field in array.dtype.names))
        else:
            self.add(array.tolist() if array.dtype.hasobject else array.tobytes())

    def _state(self, value: Any) -> None:
        kind = type(value)
        reducer: Any = copyreg.dispatch_table.get(kind)
        try:
            state = reducer(value) if reducer else value.__reduce_ex__(4)
        except Exception:
            raise Opaque(f"holds a {kind.__qualname__}, whose state cannot be read") from None
        self.add(kind)
        if not isinstance(state, str):
            streams = [list(items or ()) for items in state[3:5]]
            self.add(state[:3], streams)
            # A class may keep from pickle what its methods use.
            if not _modules.is_installed(str(kind.__module__)):
                self.add(object.__getstate__(value))
        elif _is_known_as(value, module := getattr(value, "__module__", kind.__module__), state):
            self._installed(module, state)
        elif hasattr(value, "__wrapped__"):
            self.add(value.__wrapped__)
        elif kind.__name__ == "ufunc" and not state.endswith("(vectorized)"):
            self.add(state)
        else:
            raise Opaque(f"holds {state}, whose state cannot be read")
