"""Serves rules to simulators, with a forked process for each run.

One process is forked first and does nothing but fork the others. So every run begins with the state
that the rules had at the call, whatever the caller's threads do meanwhile.
"""

import contextlib
import ctypes
import gc
import os
import random
import re
import select
import signal
import socket
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ._answers import converse
from ._errors import Error, RuleError
from ._node import Rule

VARIABLE = "HMANET_RULES"
_SOCKET = "socket"
_FAILURES = "failures"
# A socket's path has at most 107 bytes.
_LONGEST_TEMPORARY_FOLDER = 70
# The seconds in which a process whose run is over may finish printing.
_GRACE = 2.0
_POLL_MS = 50


@contextlib.contextmanager
def serving(rules: Mapping[str, Rule]) -> Iterator[dict[str, str]]:
    """Gives the environment variables with which simulators reach `rules` by their names.

    If a rule has failed, the block ends with a RuleError.
    """
    if not rules:
        yield {}
        return
    is_short = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_TEMPORARY_FOLDER
    with tempfile.TemporaryDirectory(prefix="hmanet-", dir=None if is_short else "/tmp") as name:
        folder = Path(name)
        (folder / _FAILURES).mkdir()
        try:
            with _server(folder, rules):
                yield {VARIABLE: str(folder / _SOCKET)}
        except Error as error:
            _raise_failure(folder, f"\n\n{str(error).splitlines()[-1]}")
            raise
        _raise_failure(folder, "")


def _raise_failure(folder: Path, ending: str) -> None:
    if first := min((folder / _FAILURES).iterdir(), default=None):
        raise RuleError(first.read_text(encoding="utf-8") + ending) from None


@contextlib.contextmanager
def _server(folder: Path, rules: Mapping[str, Rule]) -> Iterator[None]:
    # The server ends with the end of this line, so also when the caller is killed.
    ours, theirs = socket.socketpair()
    with ours:
        with theirs, socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(folder / _SOCKET))
            listener.listen(socket.SOMAXCONN)
            server = _fork(lambda: _Server(folder, rules, listener, theirs).run(), closing=[ours])
        try:
            yield
        finally:
            ours.shutdown(socket.SHUT_RDWR)
            with contextlib.suppress(ChildProcessError):
                os.waitpid(server, 0)


def _fork(work: Callable[[], None], closing: list[socket.socket]) -> int:
    """Does `work` in a process that leads a group of its own, out of the reach of Ctrl-C."""
    _flush()
    # Python would seed it afresh in the child.
    generator = random.getstate()
    with warnings.catch_warnings():
        # The warning is of threads, which every notebook has.
        warnings.simplefilter("ignore", DeprecationWarning)
        if child := os.fork():
            return child
    code = 1
    try:
        os.setsid()
        random.setstate(generator)
        for inherited in closing:
            inherited.close()
        work()
        code = 0
    except BaseException:
        traceback.print_exc()
    finally:
        _flush()
        os._exit(code)


def _flush() -> None:
    for stream in sys.stdout, sys.stderr:
        with contextlib.suppress(Exception):
            stream.flush()


def _keep_openmp_to_one_thread() -> None:
    """Its threads are gone after a fork, and a model would wait for them for ever."""
    with contextlib.suppress(OSError):
        loaded = Path("/proc/self/maps").read_text(errors="replace")
        for library in set(re.findall(r"/.*/lib[gi]?omp[^/\n]*\.so[.\d]*$", loaded, re.MULTILINE)):
            with contextlib.suppress(OSError, AttributeError):
                ctypes.CDLL(library).omp_set_num_threads(1)


@dataclass
class _Child:
    connection: socket.socket
    deadline: float = float("inf")

    def begin_grace(self) -> None:
        self.deadline = min(self.deadline, time.monotonic() + _GRACE)


@dataclass
class _Server:
    folder: Path
    rules: Mapping[str, Rule]
    listener: socket.socket
    lifeline: socket.socket

    def __post_init__(self) -> None:
        self.children: dict[int, _Child] = {}

    def run(self) -> None:
        signal.set_wakeup_fd(-1)
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGCHLD:
            signal.signal(number, signal.SIG_DFL)
        # The caller's garbage is not ours to finalise, and its pages stay shared.
        gc.freeze()
        _keep_openmp_to_one_thread()
        try:
            while self._step():
                self._reap()
        finally:
            for child in self.children.values():
                child.connection.shutdown(socket.SHUT_RDWR)
                child.begin_grace()
            while self._reap():
                time.sleep(0.005)

    def _step(self) -> bool:
        """Waits a moment for simulators that come or go. Returns whether to go on."""
        watched = select.poll()
        watched.register(self.listener, select.POLLIN)
        watched.register(self.lifeline, select.POLLIN)
        for child in self.children.values():
            if child.deadline == float("inf"):
                watched.register(child.connection, select.POLLHUP)
        ready = dict(watched.poll(_POLL_MS))
        for child in self.children.values():
            if child.connection.fileno() in ready:
                child.begin_grace()
        if self.listener.fileno() in ready:
            connection, _ = self.listener.accept()
            # The caller may have set a default timeout.
            connection.setblocking(True)
            others = [child.connection for child in self.children.values()]
            pid = _fork(lambda: self._answer(connection), [self.listener, self.lifeline, *others])
            self.children[pid] = _Child(connection)
        return self.lifeline.fileno() not in ready

    def _answer(self, connection: socket.socket) -> None:
        if cause := converse(connection, self.rules):
            self._fail(connection, cause)

    def _fail(self, connection: socket.socket, cause: str) -> None:
        text = cause.encode(errors="backslashreplace")
        (self.folder / _FAILURES / f"{time.time_ns()}-{os.getpid()}").write_bytes(text)
        with contextlib.suppress(OSError):
            connection.sendall(b"!" + text + b"\n")
            connection.shutdown(socket.SHUT_WR)

    def _reap(self) -> int:
        """Ends the children that are done or overdue. Returns how many are left."""
        for pid, child in list(self.children.items()):
            # Until it is waited for, its number cannot pass to another process.
            ended = os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)
            if not ended and time.monotonic() < child.deadline:
                continue
            os.kill(pid, signal.SIGKILL)
            with contextlib.suppress(ProcessLookupError):
                os.killpg(pid, signal.SIGKILL)
            code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            if ended and code:
                how = f"the signal '{signal.strsignal(-code)}'" if code < 0 else f"exit code {code}"
                self._fail(child.connection, f"the process of a rule ended with {how}")
            self.children.pop(pid).connection.close()
        return len(self.children)
