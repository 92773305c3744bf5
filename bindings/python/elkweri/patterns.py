"""Python's regular expressions, for the core. It reads them as JavaScript would."""

import re

from .errors import mistake

Text = str | re.Pattern[str]
_FLAGS = {re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s"}


def described(text: Text) -> str | dict[str, str]:
    """A string stays as it is."""
    if isinstance(text, str):
        return text
    if text.flags & re.VERBOSE:
        raise mistake("a regular expression has JavaScript's syntax here, which has no `re.VERBOSE`")
    return {"pattern": text.pattern, "flags": "".join(own for flag, own in _FLAGS.items() if text.flags & flag)}
