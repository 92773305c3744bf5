"""The names of Python's `xml.etree.ElementTree`, for scripts that were written for it.

>>> from elkweri import etree as ET
>>> ET.tostring(ET.fromstring("<a><b/></a>").find("b"))
b'<b/>'
"""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from xml.sax.saxutils import escape

from . import _native, element
from .element import SubElement
from .errors import DocumentError
from .page import Elkweri, File
from .query import Namespaces

__all__ = ["XML", "Element", "ElementTree", "ParseError", "SubElement", "dump", "fromstring", "indent", "iselement"]
__all__ += ["parse", "tostring"]


class ParseError(DocumentError, SyntaxError):
    """The XML is malformed."""

    position: tuple[int, int] = (1, 0)
    """The line from 1, and the column from 0."""


class _Constructor(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, element.Element)

    def __call__(cls, tag: str, attrib: Mapping[str, str] | None = None, **extra: str) -> element.Element:
        made = element.Element(_native.Page.with_root("xml", "root").create_element(tag))._keep(True)
        made.attrib.update({**(attrib or {}), **extra})
        return made


class Element(metaclass=_Constructor):
    """`Element(tag, attrib, **extra)` makes an `elkweri.Element` that is in no tree yet."""


def iselement(value: object) -> bool:
    """Whether it is an element."""
    return isinstance(value, element.Element)


def _loaded(load: Callable[[], Elkweri]) -> Elkweri:
    try:
        return load()
    except DocumentError as error:
        failure = ParseError(str(error))
        failure.message, failure.help = error.message, error.help
        if place := re.search(r"line (\d+), column (\d+)", error.message):
            failure.position = int(place[1]), int(place[2]) - 1
        raise failure from None


def fromstring(text: str | bytes) -> element.Element:
    """The root element of the XML."""
    return _loaded(lambda: Elkweri(text, markup="xml")).getroot()._keep(True)


XML = fromstring


def tostring(
    element: element.Element,
    encoding: str | None = None,
    method: str | None = None,
    *,
    xml_declaration: bool | None = None,
) -> Any:
    """The element with its tail: a string for the encoding `"unicode"`, and otherwise bytes."""
    if not iselement(element):
        raise TypeError(f"expected an element, not {type(element).__name__}")
    if method not in (None, "xml", "html", "text"):
        raise ValueError(f"unknown method {method!r}")
    encoding, tail = encoding or "us-ascii", element.tail or ""
    is_text = encoding.lower() == "unicode"
    if method == "text":
        text = element.text_content() + tail
    else:
        text = element._read("html" if method == "html" else "markup") + escape(tail)
    is_implied = is_text or encoding.lower() in ("utf-8", "us-ascii")
    if method in (None, "xml") and (not is_implied if xml_declaration is None else xml_declaration):
        text = f"<?xml version='1.0' encoding='{'utf-8' if is_text else encoding}'?>\n{text}"
    return text if is_text else text.encode(encoding, "xmlcharrefreplace")


def dump(tree: ElementTree | element.Element) -> None:
    """Prints the element."""
    print(tostring(tree.getroot() if isinstance(tree, ElementTree) else tree, "unicode").removesuffix("\n"))


def indent(tree: ElementTree | element.Element, space: str = "  ") -> None:
    """Puts each child on a line of its own."""
    (tree.getroot() if isinstance(tree, ElementTree) else tree).indent(space)


class ElementTree:
    """A root element, and the file's calls."""

    def __init__(self, element: element.Element | None = None, file: File | None = None) -> None:
        if element is not None and not iselement(element):
            raise TypeError(f"expected an element, not {type(element).__name__}")
        self._root: Any = element
        self._page: Elkweri | None = None
        if file is not None:
            self.parse(file)

    def parse(self, source: File) -> element.Element:
        """Reads a file, and gives its root."""
        self._page = _loaded(lambda: Elkweri.open(source, markup="xml"))
        self._root = self._page.getroot()._keep(True)
        return self.getroot()

    def getroot(self) -> element.Element:
        """The root element."""
        root: element.Element = self._root
        return root

    def iter(self, tag: str | None = None) -> Iterator[element.Element]:
        """All the elements, or those with the tag."""
        return self.getroot().iter(tag)

    def find(self, path: str, namespaces: Namespaces = None) -> element.Element | None:
        """`find` from the root."""
        return self.getroot().find(path, namespaces)

    def findall(self, path: str, namespaces: Namespaces = None) -> list[element.Element]:
        """`findall` from the root."""
        return self.getroot().findall(path, namespaces)

    def iterfind(self, path: str, namespaces: Namespaces = None) -> Iterator[element.Element]:
        """`iterfind` from the root."""
        return self.getroot().iterfind(path, namespaces)

    def findtext(self, path: str, default: str | None = None, namespaces: Namespaces = None) -> str | None:
        """`findtext` from the root."""
        return self.getroot().findtext(path, default, namespaces)

    def write(
        self, file: File, encoding: str | None = None, xml_declaration: bool | None = None, method: str | None = None
    ) -> None:
        """Writes the tree. A file that was parsed keeps its spelling, unless an option asks for another form."""
        page = self._page if self._page and self._page.getroot() == self._root else None
        if page is not None and (encoding, xml_declaration, method) == (None, None, None):
            return page.save(file)
        if page is not None:
            # What a save would refuse must not be lost this way either.
            bytes(page)
        content = tostring(self._root, encoding, method, xml_declaration=xml_declaration)
        if isinstance(file, str | os.PathLike):
            with open(file, "wb") as target:
                target.write(content.encode() if isinstance(content, str) else content)
        else:
            file.write(content if isinstance(content, str) or not isinstance(file, io.TextIOBase) else content.decode())


def parse(source: File) -> ElementTree:
    """Reads an XML file."""
    return ElementTree(file=source)
