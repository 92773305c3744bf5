"""ElementTree's options, handed to the one writer. Python only encodes what that gives."""

from __future__ import annotations

import codecs
import contextlib
import functools
import io
import os
import re
from collections.abc import Callable
from typing import Any, NamedTuple
from xml.etree import ElementTree as standard

from .. import _native, selection
from ..errors import DocumentError
from ..node import checked
from .element import check_writable

_namespace_map: dict[str, str] = standard.register_namespace._namespace_map  # type: ignore[attr-defined]
"""The prefix for each namespace. It is the standard library's own, so a prefix may be registered with either."""
register_namespace = standard.register_namespace
_DECLARATION = re.compile(r"<\?xml\s")


class Options(NamedTuple):
    """What the writer is asked for."""

    markup: str | None
    declaration: bool | None
    default_namespace: str | None
    short_empty_elements: bool
    prefixes: list[tuple[str, str]]
    encoding: tuple[str, Callable[[str], bool]] | None = None
    """The label, and what tells whether it has a character."""


@functools.lru_cache(maxsize=4096)
def _holds(encoding: str, character: str) -> bool:
    """Some encodings take a character that they then read as another. Browsers, and we, read Latin-1's controls so."""
    if "\x80" <= character <= "\x9f" and codecs.lookup(encoding).name == "iso8859-1":
        return False
    try:
        return character.encode(encoding).decode(encoding) == character
    except UnicodeError:
        return False


class Job:
    """One call of `write` or `tostring`."""

    def __init__(
        self,
        element: selection.Element,
        method: str | None,
        xml_declaration: bool | None,
        default_namespace: str | None,
        short_empty_elements: bool,
        *,
        as_file: bool,
    ) -> None:
        if method and method not in ("xml", "html", "text"):
            raise ValueError(f"unknown method {method!r}")
        self._element, self._method, self._as_file = checked(element), method, as_file
        self._is_from_file = getattr(element, "_is_from_file", False)
        self._options = Options(
            "html" if method == "html" else None,
            None if xml_declaration is None else bool(xml_declaration),
            default_namespace or None,
            bool(short_empty_elements),
            [(prefix or "", uri) for uri, prefix in _namespace_map.items()],
        )

    def _written(self, options: Options) -> str:
        element = self._element
        if self._method == "text":
            element._element.check_complete()
            return "".join(element.itertext()) + (element.tail or "")
        try:
            return element._element.write(self._as_file, options)
        except DocumentError:
            check_writable(element)
            raise

    def text(self, label: str | None = None) -> str:
        """For a reader of text, which encodes it as `label` says, if at all."""
        options = self._options
        if label is None and not self._as_file:
            return self._written(options)
        label = label or "utf-8"
        if options.declaration is None and self._method != "html":
            # Text gets no declaration for its encoding's sake, so it is asked for in one that needs none.
            plain = self._written(options._replace(encoding=("utf-8", lambda _: True))).removeprefix("\ufeff")
            if codecs.lookup(label).name == "utf-8":
                return plain
            options = options._replace(declaration=bool(_DECLARATION.match(plain)))
        return self._written(options._replace(encoding=(label, functools.partial(_holds, label)))).removeprefix(
            "\ufeff"
        )

    def encoded(self, encoding: str | None) -> bytes:
        """With no encoding, a file keeps its own. Anything else is in ASCII if it can be, and otherwise in UTF-8."""
        if encoding:
            codecs.lookup(encoding)
            text = self._written(self._options._replace(encoding=(encoding, functools.partial(_holds, encoding))))
            return text.encode(encoding, "xmlcharrefreplace")
        if self._as_file and self._method in (None, "", "xml") and self._is_from_file:
            return self._written(self._options).encode()
        with contextlib.suppress(DocumentError):
            return self.encoded("us-ascii")
        return self.encoded("utf-8")

    def write(self, file: Any, encoding: str | None) -> None:
        """Nothing is written until all is ready."""
        is_unicode = encoding is not None and encoding.lower() == "unicode"
        if not hasattr(file, "write"):
            _save(os.fsdecode(file), self.encoded("utf-8" if is_unicode else encoding))
        elif is_unicode or isinstance(file, io.TextIOBase):
            text = self.text(getattr(file, "encoding", None))
            # On Windows, a text file puts a return before each line feed, also where there is one already.
            adds_returns = os.linesep == "\r\n" and isinstance(file, io.TextIOWrapper)
            file.write(text.replace("\r\n", "\n") if adds_returns else text)
        else:
            file.write(self.encoded(encoding))


def _save(path: str, content: bytes) -> None:
    if os.path.exists(path) and not os.path.isfile(path):
        # A device or a pipe has no content to lose, and a folder gets Python's own error.
        with open(path, "wb") as file:
            file.write(content)
    else:
        _native.Page.replace_file(path, content)


def tostring(
    element: selection.Element,
    encoding: str | None = None,
    method: str | None = None,
    *,
    xml_declaration: bool | None = None,
    default_namespace: str | None = None,
    short_empty_elements: bool = True,
) -> Any:
    """The element with its tail: a string for the encoding `"unicode"`, and otherwise bytes."""
    job = Job(element, method, xml_declaration, default_namespace, short_empty_elements, as_file=False)
    return job.text() if encoding and encoding.lower() == "unicode" else job.encoded(encoding)


def tostringlist(element: selection.Element, *arguments: Any, **options: Any) -> list[Any]:
    """A list whose items make up `tostring`."""
    return [tostring(element, *arguments, **options)]
