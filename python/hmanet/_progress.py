"""Shows what the command prints: on a terminal, in a notebook or in a log."""

import html
import os
import re
import sys
import termios
import tty
from collections.abc import Callable
from typing import Any

# What the command prints for each run where it has no terminal.
_STEP = re.compile(r"\[(\d+)/(\d+)\] (.*)")


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Output:
    """If it is `quiet`, only warnings are shown."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._is_notebook = _is_notebook()
        self._is_terminal = not quiet and not self._is_notebook and sys.stderr.isatty()
        # A notebook paints the standard error red.
        self._stream = sys.stdout if self._is_notebook else sys.stderr
        self._unfinished = ""
        self._bar: Any = None

    def channel(self) -> tuple[int, int]:
        """The end to read, and the one for the command, which draws its own bar on a terminal."""
        if not self._is_terminal:
            return os.pipe()
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        termios.tcsetwinsize(theirs, termios.tcgetwinsize(sys.stderr))
        return ours, theirs

    def show(self, text: str, reword: Callable[[str], str]) -> None:
        """Takes the next piece of the output."""
        if self._is_terminal:
            self._stream.write(reword(text))
        else:
            *lines, self._unfinished = (self._unfinished + text).split("\n")
            for line in lines:
                self._line(reword(line))
        self._stream.flush()

    def close(self) -> None:
        """Shows a last line that has no end."""
        if self._unfinished:
            self._line(self._unfinished)

    def _line(self, line: str) -> None:
        if self._quiet and not line.startswith("Warning: "):
            return
        if self._is_notebook and (step := _STEP.match(line)):
            self._advance(*step.groups())
        else:
            print(line, file=self._stream)

    def _advance(self, done: str, total: str, news: str) -> None:
        text = f"{done}/{total} runs. {news}"
        bar = f'<progress value="{done}" max="{total}"></progress> <code>{html.escape(text)}</code>'
        forms = {"text/html": bar, "text/plain": text}
        if self._bar is None:
            self._bar = sys.modules["IPython"].display.display(forms, raw=True, display_id=True)
        else:
            self._bar.update(forms, raw=True)
