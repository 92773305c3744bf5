"""Queries on the trees of ElementTree and lxml."""

from __future__ import annotations

import sys
from typing import Any

from . import _native
from .errors import warn
from .query import Markup, QueryLike, compiled
from .selection import Element


def select(start: Any, query: QueryLike, *, markup: Markup | None = None) -> Any:
    """What any query selects from an element or a whole tree of ElementTree's, lxml's or ours.

    It gives a list of that tree's own elements, with a string for any other node. An XPath for a value gives that.
    The tree is read as HTML if lxml parsed it so, and otherwise as XML, unless `markup` says which.

    >>> from xml.etree import ElementTree
    >>> [b.text for b in select(ElementTree.fromstring("<r><b>1</b><a/><b>2</b></r>"), "a + b")]
    ['2']
    """
    is_whole = hasattr(start, "getroot")
    element = start.getroot() if is_whole else start
    if not hasattr(element, "tag") or not hasattr(element, "iter"):
        raise TypeError(f"expected an element or a tree, not {type(start).__name__}")
    parsed = compiled(query)
    if isinstance(element, Element) and markup is None and _is_on_its_page(element._element):
        found = _found(element._element, is_whole, parsed)
        return [Element._of(item) if _is_element(item) else item for item in found] if type(found) is list else found

    top = _top_of(element)
    mirror, elements = _mirror(top, markup)
    place = 0 if element is top else next(place for place, known in enumerate(elements) if known is element)
    found = _found(mirror.iter("*")[place] if place else mirror, is_whole, parsed)
    if not isinstance(found, list):
        return found
    places = iter(mirror.places(list(filter(_is_element, found))))
    return [elements[next(places)] if _is_element(item) else item for item in found]


def _is_element(item: object) -> bool:
    return isinstance(item, _native.Element)


def _is_on_its_page(element: _native.Element) -> bool:
    """Whether its tree is the one that a path from the document sees."""
    return element.top() == element.page().root() or not element.is_lenient()


def _found(start: _native.Element, is_whole: bool, query: _native.Query) -> Any:
    page = start.page()
    # A part of an HTML page is not its document's root.
    starts_at_document = is_whole and start == page.root()
    search = _native.Search(page, None if starts_at_document else [start], query)
    warn(search.warnings())
    scalars = search.scalars()
    return search.items() if scalars is None else scalars[0]


def _top_of(element: Any) -> Any:
    """ElementTree's elements do not know their parents."""
    while hasattr(element, "getparent") and (parent := element.getparent()) is not None:
        element = parent
    return element


def _mirror(top: Any, markup: Markup | None) -> tuple[_native.Element, list[Any]]:
    """A copy of the tree on a page of ours, and the tree's elements in document order."""
    lxml = sys.modules.get("lxml.etree")
    if lxml is not None and isinstance(top, lxml._Element):
        markup = markup or ("html" if isinstance(top.getroottree().parser, lxml.HTMLParser) else "xml")
        if markup == "xml":
            # Its writer is fast, and keeps the prefixes.
            content = lxml.tostring(top, encoding="utf-8", with_tail=False)
            page = _native.Page(content, ("xml", None, False, False, len(content)))
            return page.root(), list(top.iter(lxml.Element))
    nodes = list(top.iter())
    rows = [(node.tag, node.items(), node.text, node.tail, len(node)) for node in nodes]
    if all(type(row[0]) is str for row in rows):
        try:
            return _native.mirror(markup or "xml", rows), nodes
        except TypeError:
            # A name or a value is a `QName`, or some other object.
            pass
    elements = [node for node in nodes if not callable(node.tag)]
    return _native.mirror(markup or "xml", list(map(_row, nodes))), elements


def _row(node: Any) -> tuple[Any, ...]:
    """A node's parts, whatever objects they are, as strings."""
    tag, text, tail = node.tag, str(node.text or ""), str(node.tail or "")
    if not callable(tag):
        return str(tag), [(str(name), str(value)) for name, value in node.items()], text, tail, len(node)
    if tag.__name__ == "Comment":
        return _native.Element.COMMENT, [], text, tail, 0
    return _native.Element.INSTRUCTION, [], f"{node.target} {text}" if hasattr(node, "target") else text, tail, 0
