"""Loading a page, or a large file one element at a time."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, TypedDict

from . import _native
from .element import Element
from .errors import warn
from .query import Markup
from .selection import Selection

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

PAGE = _native.Expr("page", "")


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
) -> tuple[str | None, str | None, bool, bool, int | None]:
    if max_size is not None and max_size < 0:
        raise ValueError("`max_size` is a number of bytes, and cannot be negative")
    return markup, encoding, scripting, recover, max_size


class Elkweri(Selection):
    """An HTML or XML page, from text or bytes. As a selection, it is its root element."""

    __slots__ = ()

    def __init__(self, source: str | bytes, **options: Unpack[Options]) -> None:
        if not isinstance(source, str | bytes):
            raise TypeError(f"a page is text or bytes, not {type(source).__name__}: for a file, use `Elkweri.open`")
        self._adopt(_native.Page(source, _options(**options)))

    @classmethod
    def open(cls, path: str | os.PathLike[str], **options: Unpack[Options]) -> Self:
        """Reads a file in any encoding, packed with gzip or not."""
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
        return Element(self._page.root())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Replaces the file whole or not at all. XML keeps every byte that was not edited."""
        self._page.save(path)

    def __bytes__(self) -> bytes:
        """What `save` would write."""
        return self._page.to_bytes()

    def __repr__(self) -> str:
        return f"<Elkweri {self.getroot()!r}>"


def stream(path: str | os.PathLike[str], tag: str, **options: Unpack[Options]) -> Iterator[Element]:
    """Each `tag` element of an XML file of any size, as the root of a page of its own."""
    source = _native.Stream(path, tag, _options(**options))
    while True:
        page, warnings = source.advance()
        if page is None:
            return warn(warnings)
        yield Element(page.root())
