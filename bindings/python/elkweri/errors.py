"""The exceptions, which are all `ElkweriError`s, and the warnings."""

import sys
import warnings
from collections.abc import Iterable, Sequence
from errno import EACCES, EISDIR, ENOENT, ENOTDIR, EPERM
from types import FrameType


class ElkweriError(Exception):
    """Its text is the whole report, with the marked query and the help."""

    message: str = ""
    """What was wrong, in one line."""
    help: str | None = None
    """What to do instead."""
    span: tuple[int, int] | None = None
    """The characters of the query that are at fault."""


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


class _Missing(FileError, FileNotFoundError):
    pass


class _Forbidden(FileError, PermissionError):
    pass


class _Folder(FileError, IsADirectoryError):
    pass


class _NoFolder(FileError, NotADirectoryError):
    pass


class ElkweriWarning(UserWarning):
    """Something works, but probably not as it was meant to."""

    code: str = ""
    """The name of this kind of warning, which stays the same from release to release."""
    message: str = ""
    """What is doubtful, in one line."""
    span: tuple[int, int] | None = None
    """The characters of the query that it is about."""
    help: str | None = None
    """What to do instead."""


Span = Sequence[int] | None
Said = tuple[str, str, Span, str | None]


_KINDS: dict[str, type[ElkweriError]] = {
    "syntax": QuerySyntaxError,
    "untranslatable": UntranslatableError,
    "evaluation": EvaluationError,
    "document": DocumentError,
    "limit": LimitError,
    "count": CountError,
    "io": FileError,
}


_FILE_ERRORS: dict[int | None, type[ElkweriError]] = {
    ENOENT: _Missing,
    EACCES: _Forbidden,
    EPERM: _Forbidden,
    EISDIR: _Folder,
    ENOTDIR: _NoFolder,
}
"""Each is also the exception that Python's own `open` raises for that cause."""


def _pair(span: Span) -> tuple[int, int] | None:
    return (span[0], span[1]) if span else None


def make(
    kind: str, report: str, message: str, help: str | None = None, errno: int | None = None, span: Span = None
) -> ElkweriError:
    """The exception for one of the library's errors."""
    error = (_FILE_ERRORS.get(errno) or _KINDS.get(kind, ElkweriError))(report.removeprefix("error: "))
    error.message, error.help, error.span = message, help, _pair(span)
    if isinstance(error, OSError):
        error.errno = errno
    return error


def mistake(message: str) -> ElkweriError:
    """The exception for an expression that Python accepts and the language does not."""
    return make("syntax", message, message)


def warn(said: Iterable[Said]) -> None:
    """Warns at the line that called into this package."""
    for code, message, span, help in said:
        warning = ElkweriWarning(f"{message}: {help}" if help else message)
        warning.code, warning.message, warning.span, warning.help = code, message, _pair(span), help
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and str(frame.f_globals.get("__package__")).partition(".")[0] == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(warning, stacklevel=level)
