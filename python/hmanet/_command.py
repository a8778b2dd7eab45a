"""Drives the command hmanet."""

import codecs
import contextlib
import os
import re
import signal
import subprocess
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ._document import flattened
from ._errors import Error
from ._installed import COMMAND, installed
from ._progress import Output

# The seconds that the command gets to end after Ctrl-C.
_PATIENCE = 5
_ESCAPES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_COMPLAINT = re.compile(r"^(Failed|hmanet|error): ", re.MULTILINE)


def flags(options: Mapping[str, Any]) -> Iterator[str]:
    """`time_limit="2h"` is `--time-limit=2h`. A list repeats a flag, and a dict gives KEY=VALUE."""
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            yield flag
        elif isinstance(value, Mapping):
            yield from (f"{flag}={key}={_text(item)}" for key, item in flattened(value))
        elif isinstance(value, list | tuple):
            yield from (f"{flag}={item}" for item in value)
        elif value is not None and value is not False:
            yield f"{flag}={value}"


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def ask(*arguments: str) -> str:
    """What the command prints."""
    done = subprocess.run([installed(COMMAND), *arguments], capture_output=True, encoding="utf-8")
    if done.returncode:
        raise _error(done.stderr, done.returncode)
    return done.stdout


def call(
    arguments: list[str], variables: Mapping[str, str], reword: Callable[[str], str], quiet: bool
) -> None:
    """Runs it, and shows what it prints as `reword` has it."""
    said = ""
    decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
    with contextlib.closing(Output(quiet)) as output:
        ours, theirs = output.channel()
        with open(ours, "rb", buffering=0) as channel:
            with open(theirs, "wb") as sink:
                process = subprocess.Popen(
                    [installed(COMMAND), *arguments],
                    stdin=subprocess.DEVNULL,
                    stdout=sink,
                    stderr=sink,
                    env={**os.environ, **variables},
                )
            try:
                while chunk := _read(channel.fileno()):
                    text = decoder.decode(chunk)
                    said += text
                    output.show(text, reword)
                process.wait()
            finally:
                _stop(process)
    if process.returncode == -signal.SIGINT:
        raise KeyboardInterrupt
    if process.returncode:
        raise _error(reword(said), process.returncode)


def _read(channel: int) -> bytes:
    try:
        return os.read(channel, 1 << 16)
    except OSError:
        return b""  # That is how a terminal ends.


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.send_signal(signal.SIGINT)
    try:
        process.wait(_PATIENCE)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _error(said: str, code: int) -> Error:
    text = "\n".join(_ESCAPES.sub("", said).splitlines())
    if complaint := _COMPLAINT.search(text):
        cause = text[complaint.start() :].partition("\n\nUsage:")[0].partition("\n\nFor more")[0]
        return Error(re.sub(r"^(hmanet|error): ", "", cause, flags=re.MULTILINE).strip())
    return Error(f"the command hmanet ended with code {code}: {text[-2000:].strip()}")
