"""Reading with our own parsers, which keep a file's spelling for when it is written."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.parsers import expat
from xml.parsers.expat.errors import XML_ERROR_TAG_MISMATCH

from .. import _native
from ..errors import DocumentError, make, warn
from .element import Element
from .parsers import ParseError

PIECE = 64 * 1024
_DECLARED = re.compile(r"[\ufeff\xef\xbb\xbf\s]*<\?xml\s")


def _loaded(source: Any, markup: str) -> Element:
    content = source if isinstance(source, str | bytes) else bytes(memoryview(source))
    try:
        page = _native.Page.lenient(content, (markup, None, False, False, None))
    except DocumentError as error:
        raise _parse_error(error, content) from None
    warn(page.warnings())
    root = Element._of(page.root())
    root._is_from_file = markup == "xml" and _is_declared(content[:PIECE])
    return root


def _is_declared(opening: str | bytes) -> bool:
    return bool(_DECLARED.match(opening if isinstance(opening, str) else opening.decode("latin-1")))


def _parse_error(error: DocumentError, content: str | bytes) -> ParseError:
    """Our report, after Expat's name for the fault. Scripts tell faults apart by that, or by its number."""
    code, position = 0, None
    try:
        expat.ParserCreate(namespace_separator="}").Parse(content, True)
    except expat.ExpatError as fault:
        code, position = fault.code, (fault.lineno, fault.offset)
    except (LookupError, ValueError):
        # It does not know the encoding.
        pass
    failure: ParseError = ParseError(f"{expat.ErrorString(code)}: {error}" if code else str(error))
    failure.message, failure.help, failure.code = error.message, error.help, code
    if place := re.search(r"line (\d+), column (\d+)", error.message):
        failure.position = int(place[1]), int(place[2]) - 1
    # On another line, Expat has met another fault. An end tag that does not match is given by its `<`.
    if position and position[0] == failure.position[0] and expat.ErrorString(code) != XML_ERROR_TAG_MISMATCH:
        failure.position = position
    return failure


def fromstringlist(sequence: Iterable[Any], parser: Any = None) -> Any:
    """The root element of XML that is given in pieces."""
    if parser is not None:
        for piece in sequence:
            parser.feed(piece)
        return parser.close()
    pieces = list(sequence)
    if all(isinstance(piece, str) for piece in pieces):
        return _loaded("".join(pieces), "xml")
    return _loaded(b"".join(piece.encode() if isinstance(piece, str) else piece for piece in pieces), "xml")


def fromstring(text: str | bytes, parser: Any = None) -> Element:
    """The root element of the XML."""
    root: Element = fromstringlist([text], parser)
    return root


XML = fromstring


def XMLID(text: str | bytes, parser: Any = None) -> tuple[Element, dict[str, Element]]:
    """The root element of the XML, and each element that has an `id`, by that."""
    root = fromstring(text, parser)
    return root, {name: element for element in root.iter() if (name := element.get("id"))}


def HTML(text: str | bytes) -> Element:
    """The root element of any HTML, read as a browser reads it. Its tags have no namespace."""
    return _loaded(text, "html")


def pieces_of(source: Any) -> Iterator[str | bytes]:
    """The content of a path or a file object."""
    if hasattr(source, "read"):
        while piece := source.read(PIECE):
            yield piece
        return
    try:
        with open(os.fspath(source), "rb") as file:
            yield from pieces_of(file)
    except OSError as cause:
        error: Any = make("io", str(cause), str(cause), errno=cause.errno)
        error.strerror, error.filename = cause.strerror, cause.filename
        raise error from None
