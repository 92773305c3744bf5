"""Python's regular expressions, for the core."""

import re

from .errors import mistake

Text = str | re.Pattern[str]
_FLAGS = {re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s"}


def described(text: Text) -> str | dict[str, str]:
    """For a query. Like Playwright, that reads a pattern as JavaScript would. A string stays as it is."""
    if isinstance(text, str):
        return text
    if text.flags & re.VERBOSE:
        raise mistake("a regular expression has JavaScript's syntax here, which has no `re.VERBOSE`")
    return {"pattern": text.pattern, "flags": "".join(letter for flag, letter in _FLAGS.items() if text.flags & flag)}


def sent(pattern: re.Pattern[str]) -> dict[str, str | int]:
    """For an assertion, which keeps Python's meaning."""
    return {"pattern": pattern.pattern, "python": pattern.flags}
