"""The exceptions, which are all `ElkweriError`s, and the warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class ElkweriError(Exception):
    """Its text is the whole report, with the marked query and the help."""

    message: str = ""
    """What was wrong, in one line."""
    help: str | None = None
    """What to do instead."""


class QuerySyntaxError(ElkweriError, ValueError):
    """The query is not valid in its language."""


class UntranslatableError(ElkweriError, ValueError):
    """The query is valid, but the target cannot say it exactly."""


class EvaluationError(ElkweriError, ValueError):
    """The query cannot be run as asked."""


class DocumentError(ElkweriError, ValueError):
    """The document is malformed, or an edit or a write would make it so."""


class LimitError(ElkweriError):
    """A query or a document is past one of the stated limits."""


class CountError(ElkweriError, LookupError):
    """The query does not select as many elements as are needed."""


class FileError(ElkweriError, OSError):
    """Reading or writing failed."""


class ElkweriWarning(UserWarning):
    """Something works, but probably not as it was meant to."""


_KINDS: dict[str, type[ElkweriError]] = {
    "syntax": QuerySyntaxError,
    "untranslatable": UntranslatableError,
    "evaluation": EvaluationError,
    "document": DocumentError,
    "limit": LimitError,
    "count": CountError,
    "io": FileError,
}


def make(kind: str, report: str, message: str, help: str | None = None, errno: int | None = None) -> ElkweriError:
    """The exception for one of the library's errors."""
    error = _KINDS.get(kind, ElkweriError)(report.removeprefix("error: "))
    error.message, error.help = message, help
    if isinstance(error, OSError):
        error.errno = errno
    return error


def mistake(message: str) -> ElkweriError:
    """The exception for an expression that Python accepts and the language does not."""
    return make("syntax", message, message)


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that called into this package."""
    for message in messages:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, ElkweriWarning, stacklevel=level)
