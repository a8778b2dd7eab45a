"""What the package raises."""


class Error(Exception):
    """A scenario or an option was refused, or runs have failed."""


class RuleError(Error):
    """An election rule has raised or given no fitness. The message has its traceback."""
