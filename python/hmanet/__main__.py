"""The command hmanet."""

import os
import sys

from ._installed import COMMAND, installed


def main() -> None:
    """Becomes the compiled command, so that signals and the exit code are its own."""
    os.execv(installed(COMMAND), ["hmanet", *sys.argv[1:]])


if __name__ == "__main__":
    main()
