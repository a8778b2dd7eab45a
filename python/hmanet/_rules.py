"""Gives functions the names by which scenarios ask for them."""

import inspect
import re
import secrets
import warnings

from ._digest import Opaque, digest
from ._errors import Error
from ._node import Rule

SERVED = "served:"


class Rules(dict[str, Rule]):
    """The functions of one call. A name is part of a run's identity, so it holds a digest."""

    def enter(self, rule: Rule) -> str:
        """Returns what a scenario calls `rule`."""
        name = next((name for name, known in self.items() if known is rule), None) or _name(rule)
        self[name] = rule
        return SERVED + name


def _name(rule: Rule) -> str:
    title = getattr(rule, "__name__", type(rule).__name__)
    title = re.sub(r"[^A-Za-z0-9_]", "", title)[:40] or "rule"
    try:
        inspect.signature(rule, follow_wrapped=False).bind(None)
    except TypeError as error:
        raise Error(f"the rule {title} must be a function of one node: {error}") from None
    except ValueError:
        pass  # Compiled functions may have no signature.
    try:
        return f"{title}.{digest(rule)}"
    except Opaque as cause:
        warnings.warn(f"the rule {title} {cause}; its runs are never reused", stacklevel=2)
        return f"{title}.once-{secrets.token_hex(12)}"
