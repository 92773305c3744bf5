"""The standard library's parsers and its canonicaliser, set up to build our elements and to raise our error."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree as standard

from .. import _native
from ..errors import DocumentError
from .element import Comment, Element, ProcessingInstruction, new_element

ELEMENTS_BETWEEN_MOVES = 20_000


class ParseError(DocumentError, standard.ParseError):
    """The XML is malformed."""

    position: tuple[int, int] = (1, 0)
    """The line from 1, and the column from 0."""
    code: int = 0
    """Expat's number for the fault, or 0 if Expat finds none."""

    # That of `ValueError` comes first, and would leave a `SyntaxError` without its text.
    __init__ = SyntaxError.__init__


@contextlib.contextmanager
def _raising_ours() -> Iterator[None]:
    try:
        yield
    except ParseError:
        raise
    except standard.ParseError as error:
        failure = ParseError(str(error))
        failure.message = str(error)
        failure.__dict__.update(vars(error))
        raise failure from None


class _Factory:
    """Makes the elements of one tree, on that tree's page."""

    def __init__(self) -> None:
        self._root: Element | None = None
        self._until_move = ELEMENTS_BETWEEN_MOVES

    def __call__(self, tag: Any, attrib: dict[Any, Any]) -> Element:
        root = self._root
        if root is None:
            self._root = Element(tag, attrib)
            return self._root
        self._until_move -= 1
        if self._until_move == 0 and root.getparent() is None:
            # A page frees nothing by itself. So the tree moves on, and leaves behind what a script has cleared.
            root._move_to(_native.Page.blank())
            self._until_move = ELEMENTS_BETWEEN_MOVES + 2 * len(root._element.iter("*"))
        return new_element(root._element.page().create_element, tag, attrib)


def _with_factories(
    element_factory: Any = None, *, comment_factory: Any = None, pi_factory: Any = None, **options: Any
) -> dict[str, Any]:
    return {
        "element_factory": element_factory or _Factory(),
        "comment_factory": comment_factory or Comment,
        "pi_factory": pi_factory or ProcessingInstruction,
        **options,
    }


class _BuilderKind(type):
    """The standard parser only reports events to its own class of builder, so `TreeBuilder()` gives one of those."""

    def __call__(cls, *arguments: Any, **options: Any) -> Any:
        if cls is TreeBuilder:
            return standard.TreeBuilder(**_with_factories(*arguments, **options))
        return super().__call__(*arguments, **options)

    def __instancecheck__(cls, instance: object) -> bool:
        return issubclass(type(instance), standard.TreeBuilder if cls is TreeBuilder else cls)


class TreeBuilder(standard.TreeBuilder, metaclass=_BuilderKind):
    """Builds a tree from calls of `start`, `data` and `end`."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(**_with_factories(*arguments, **options))


class XMLParser(standard.XMLParser):  # type: ignore[type-arg, unused-ignore]
    """Expat, which feeds a `TreeBuilder` or another target."""

    def __init__(self, *, target: Any = None, encoding: str | None = None) -> None:
        super().__init__(target=TreeBuilder() if target is None else target, encoding=encoding)

    def feed(self, data: Any, /) -> None:
        with _raising_ours():
            super().feed(data)

    def close(self) -> Any:
        with _raising_ours():
            return super().close()


class XMLPullParser(standard.XMLPullParser):  # type: ignore[type-arg, unused-ignore]
    """Is fed pieces of XML, and gives the events that they complete."""

    def __init__(self, events: Any = None, *, _parser: Any = None) -> None:
        super().__init__(events, _parser=_parser or XMLParser())


def iterparse(source: Any, events: Any = None, parser: Any = None) -> Any:
    """Each event of a file with its element, while the tree is being built."""
    return standard.iterparse(source, events, parser or XMLParser())


def canonicalize(xml_data: Any = None, **options: Any) -> Any:
    """The XML in the canonical form C14N 2.0."""
    with _raising_ours():
        return standard.canonicalize(xml_data, **options)
