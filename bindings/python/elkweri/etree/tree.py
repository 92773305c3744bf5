"""A root element with the calls of a file."""

from __future__ import annotations

from typing import Any
from xml.etree import ElementTree as standard

from .. import selection
from ..node import checked
from .element import Element
from .reading import fromstringlist, pieces_of
from .writing import Job, tostring


class ElementTree(standard.ElementTree):  # type: ignore[type-arg, unused-ignore]
    """A root element, and the file's calls. All that a save keeps goes with the root, so any tree around it will do."""

    def __init__(self, element: selection.Element | None = None, file: Any = None) -> None:
        self._root: Any = None if element is None else checked(element)
        if file is not None:
            self.parse(file)

    def parse(self, source: Any, parser: Any = None) -> Any:
        """Reads a path or a file object, and gives its root."""
        self._root = fromstringlist(pieces_of(source), parser)
        if parser is None:
            self._root._is_from_file = True
        return self._root

    def getroot(self) -> Element:  # type: ignore[override]
        """The root element."""
        root: Element = self._root
        return root

    def write(
        self,
        file_or_filename: Any = None,
        encoding: str | None = None,
        xml_declaration: bool | None = None,
        default_namespace: str | None = None,
        method: str | None = None,
        *,
        short_empty_elements: bool = True,
        file: Any = None,
    ) -> None:
        """Writes the tree, and replaces a file whole or not at all. What was parsed keeps its spelling.

        `file` is another name for the first argument. The fourth is the method if it names one.
        """
        if method is None and default_namespace in ("xml", "html", "text"):
            method, default_namespace = default_namespace, None
        job = Job(self._root, method, xml_declaration, default_namespace, short_empty_elements, as_file=True)
        job.write(file if file_or_filename is None else file_or_filename, encoding)


def parse(source: Any, parser: Any = None) -> ElementTree:
    """Reads an XML file."""
    tree = ElementTree()
    tree.parse(source, parser)
    return tree


def _root_of(tree: ElementTree | selection.Element) -> selection.Element:
    return tree.getroot() if isinstance(tree, ElementTree) else checked(tree)


def dump(tree: ElementTree | selection.Element) -> None:
    """Prints the element."""
    print(tostring(_root_of(tree), "unicode").removesuffix("\n"))


def indent(tree: ElementTree | selection.Element, space: str = "  ", level: int = 0) -> None:
    """Puts each child on a line of its own."""
    selection.Element.indent(_root_of(tree), space, level)
