"""A scenario as nested dicts: read from a file, and written to one for the command."""

import gzip
import os
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ._errors import Error
from ._installed import SCENARIOS, installed

Table = dict[str, Any]


def fold(name: object) -> str:
    """A name without what the format lets people vary in it."""
    return re.sub(r"[-_ ]", "", str(name)).lower()


def locate(scenario: str | os.PathLike[str]) -> Path:
    """That file, or else the bundled scenario of that name."""
    name = os.fspath(scenario)
    bundled = installed(SCENARIOS) / f"{name.removesuffix('.toml')}.toml"
    is_bundled = "/" not in name and not os.path.isfile(name) and bundled.is_file()
    return bundled if is_bundled else Path(name)


def read(file: Path) -> Table:
    """Takes the encodings that the command does. Raises OSError, EOFError or ValueError."""
    data = file.read_bytes()
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    if data.startswith(b"\xff\xfe") or data[1:2] == b"\0":
        text = data.decode("utf-16-le")
    elif data.startswith((b"\xfe\xff", b"\0")):
        text = data.decode("utf-16-be")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("latin-1")
    return tomllib.loads(re.sub(r"\r\n?", "\n", text.lstrip("\ufeff")))


def flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The keys of `table` and of the tables in it, joined by dots, with their values."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def nested(scenario: Mapping[str, Any]) -> Table:
    """A copy in which a key such as "network.nodes" stands in its table, as in TOML."""
    document = {key: value for key, value in scenario.items() if "." not in str(key)}
    for path in [key for key in scenario if key not in document]:
        table, _, key = str(path).partition(".")
        if not isinstance(document.setdefault(table, {}), Mapping):
            raise Error(f"'{path}' stands beside a {table} that is not one table")
        document[table] = {**document[table], key: scenario[path]}
    return document


def plain(value: Any, folder: Path, path: str = "") -> Any:
    """`value`, which stands at `path`, in TOML's types. Traces are named from `folder`."""
    if isinstance(value, Mapping):
        inner = ((str(key), item) for key, item in value.items() if item is not None)
        return {key: plain(item, folder, f"{path}.{key}".lstrip(".")) for key, item in inner}
    if isinstance(value, str | os.PathLike):
        is_file = fold(path).endswith(("mobility.trace", "mobility.activity"))
        return str((folder / value).absolute() if is_file else value)
    if hasattr(value, "tolist"):
        return plain(value.tolist(), folder, path)
    if isinstance(value, int | float):
        return value
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [plain(item, folder, path) for item in value]
    hint = "; a function can only be the election of an entry in protocols" * callable(value)
    raise Error(f"{path} cannot be a {type(value).__name__}{hint}")


def write(document: Table, file: Path) -> None:
    """`document` must be plain."""
    import tomli_w

    has_format = any(fold(key) == "format" for key in document)
    text = tomli_w.dumps(document if has_format else {"format": 1, **document})
    file.write_text(text, encoding="utf-8")
