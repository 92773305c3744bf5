"""Loading a page, or a large file one element at a time."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator
from typing import IO, TYPE_CHECKING, Any, TypedDict

from . import _native, pickling
from .element import Element
from .errors import warn
from .query import Markup
from .responses import Response, body_of
from .selection import Selection

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

PAGE = _native.Expr("page", "")
File = str | os.PathLike[str] | IO[Any]
"""A path, or a file object."""
NativeOptions = tuple[str | None, str | None, bool, bool, int | None]
PIECE = 64 * 1024


class Options(TypedDict, total=False):
    """How a page is read."""

    markup: Markup | None
    """By default, the file's name or else the content decides."""
    encoding: str | None
    """For bytes without a byte-order mark."""
    scripting: bool
    """Reads `<noscript>` as a browser with JavaScript does."""
    recover: bool
    """Mends the usual slips in XML, with warnings."""
    max_size: int | None
    """The most bytes of input. The default is 512 MiB."""


def _options(
    markup: Markup | None = None,
    encoding: str | None = None,
    scripting: bool = False,
    recover: bool = False,
    max_size: int | None = None,
) -> NativeOptions:
    if max_size is not None and max_size < 0:
        raise ValueError("`max_size` is a number of bytes, and cannot be negative")
    return markup, encoding, scripting, recover, max_size


def native_source(source: str | bytes | Response, options: Options) -> tuple[str | bytes, NativeOptions]:
    """A response's headers fill in the options that were not given."""
    if isinstance(source, str | bytes):
        return source, _options(**options)
    body = body_of(source)
    if body is None:
        kind = type(source).__name__
        raise TypeError(f"a page is text, bytes or a response, not {kind}: for a file, use `Elkweri.open`")
    options["markup"] = options.get("markup") or body.markup
    options["encoding"] = options.get("encoding") or body.encoding
    return body.content, _options(**options)


class Elkweri(Selection):
    """An HTML or XML page, from text, bytes or a response. As a selection, it is its root element."""

    __slots__ = ()

    def __init__(self, source: str | bytes | Response, **options: Unpack[Options]) -> None:
        self._adopt(_native.Page(*native_source(source, options)))

    @classmethod
    def fragment(cls, text: str) -> Self:
        """A part of a page. A `<td>` needs no table, and a `<link>` stays where it is."""
        page = cls.__new__(cls)
        page._adopt(_native.fragment(text))
        return page

    @classmethod
    def open(cls, path: File, **options: Unpack[Options]) -> Self:
        """Reads a file in any encoding, packed with gzip or not."""
        if not isinstance(path, str | os.PathLike):
            return cls(_method(path, "read")(), **options)
        page = cls.__new__(cls)
        page._adopt(_native.Page.open(path, _options(**options)))
        return page

    def _adopt(self, page: _native.Page) -> None:
        Selection.__init__(self, page, None, PAGE)
        warn(page.warnings())

    def _origin(self) -> tuple[_native.Page, None]:
        return self._page, None

    def getroot(self) -> Element:
        """The root element."""
        return Element._of(self._page.root())

    def save(self, path: File) -> None:
        """Replaces the file whole or not at all. XML keeps every byte that was not edited."""
        if isinstance(path, str | os.PathLike):
            self._page.save(path)
        else:
            _method(path, "write")(bytes(self).decode() if isinstance(path, io.TextIOBase) else bytes(self))

    def __reduce__(self) -> tuple[Callable[..., Elkweri], tuple[type[Elkweri], pickling.State]]:
        return _unpickled, (type(self), pickling.state(self._page))

    def __bytes__(self) -> bytes:
        """What `save` would write."""
        return self._page.to_bytes()

    def __repr__(self) -> str:
        return f"<Elkweri {self.getroot()!r}>"


def _unpickled(kind: type[Elkweri], state: pickling.State) -> Elkweri:
    page = kind.__new__(kind)
    Selection.__init__(page, pickling.rebuilt(state), None, PAGE)
    return page


def _method(file: object, name: str) -> Any:
    if not hasattr(file, name):
        raise TypeError(f"expected a path or a file object, not {type(file).__name__}")
    return getattr(file, name)


def stream(path: File, tag: str, **options: Unpack[Options]) -> Iterator[Element]:
    """Each `tag` element of an XML file of any size, as the root of a page of its own."""
    if isinstance(path, str | os.PathLike):
        return _streamed(_native.Stream(path, tag, _options(**options)))
    # `read1` gives what a pipe has, and does not wait for a whole piece.
    read = getattr(path, "read1", None) or _method(path, "read")
    if isinstance(path, io.TextIOBase):
        options["encoding"] = "utf-8"
        return _streamed(_native.Stream(lambda: read(PIECE).encode(), tag, _options(**options)))
    return _streamed(_native.Stream(lambda: read(PIECE), tag, _options(**options)))


def _streamed(source: _native.Stream) -> Iterator[Element]:
    while True:
        page, warnings = source.advance()
        if page is None:
            return warn(warnings)
        yield Element(page.root())
