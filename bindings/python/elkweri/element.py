"""An element, with ElementTree's calls under their own names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, MutableMapping, Sequence
from typing import TypeVar, overload

from . import _native
from .expr import Operators, Step
from .query import Namespaces, Query
from .selection import SCOPE, Searchable, Selection

T = TypeVar("T")


class Attributes(MutableMapping[str, str]):
    """An element's attributes. A change here is a change to the element."""

    def __init__(self, element: _native.Element) -> None:
        self._element = element

    def __getitem__(self, name: str) -> str:
        value = self._element.get(name)
        if value is None:
            raise KeyError(name)
        return value

    def __setitem__(self, name: str, value: str) -> None:
        self._element.set(name, value)

    def __delitem__(self, name: str) -> None:
        if not self._element.remove_attribute(name):
            raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return (name for name, _ in self._element.items())

    def __len__(self) -> int:
        return len(self._element.items())

    def __repr__(self) -> str:
        return repr(dict(self))


def _wrapped(element: _native.Element | None) -> Element | None:
    return None if element is None else Element(element)


class Element(Operators[Selection], Searchable):
    """An element of a page, which it keeps alive. As in lxml, it has one parent, and moves with its tail."""

    __slots__ = ("_element",)

    def __init__(self, element: _native.Element) -> None:
        self._element = element

    def _origin(self) -> tuple[_native.Page, Sequence[_native.Element]]:
        return self._element.page(), [self._element]

    def _then(self, step: Step) -> Selection:
        return Selection(*self._origin(), step(SCOPE))

    def _read(self, what: str) -> str:
        return self._element.read(what) or ""

    @property
    def tag(self) -> str:
        """The name. In XML, one in a namespace is `{uri}name`."""
        return self._read("tag")

    @tag.setter
    def tag(self, tag: str) -> None:
        self._element.set_tag(tag)

    @property
    def text(self) -> str | None:
        """The text before the first child."""
        return self._element.read("text")

    @text.setter
    def text(self, text: str | None) -> None:
        self._element.set_text("" if text is None else text)

    @property
    def tail(self) -> str | None:
        """The text after the end tag."""
        return self._element.read("tail")

    @tail.setter
    def tail(self, text: str | None) -> None:
        self._element.set_tail("" if text is None else text)

    @property
    def attrib(self) -> Attributes:
        """The attributes, as a mapping that can be changed."""
        return Attributes(self._element)

    @property
    def role(self) -> str | None:
        """The ARIA role, written or implied."""
        return self._element.read("role")

    @property
    def accessible_name(self) -> str:
        """The name that a screen reader gives it."""
        return self._read("accessible_name")

    @property
    def path(self) -> str:
        """An absolute XPath that selects just this element."""
        return self._read("path")

    def text_content(self) -> str:
        """All the text within it."""
        return self._read("text_content")

    def readable_text(self) -> str:
        """The text as a person reads it: `innerText` under the default styles."""
        return self._read("readable_text")

    def inner_html(self) -> str:
        """Its content, in its page's markup."""
        return self._read("inner_html")

    def tostring(self) -> str:
        """The element in its page's markup, without its tail."""
        return self._read("markup")

    @overload
    def get(self, key: str) -> str | None: ...
    @overload
    def get(self, key: str, default: T) -> str | T: ...
    def get(self, key: str, default: object = None) -> object:
        """The value of an attribute."""
        value = self._element.get(key)
        return default if value is None else value

    def set(self, key: str, value: str) -> None:
        """Sets an attribute."""
        self._element.set(key, value)

    def keys(self) -> list[str]:
        """The attributes' names."""
        return list(self.attrib)

    def items(self) -> list[tuple[str, str]]:
        """The attributes' names and values."""
        return self._element.items()

    def findall(self, path: str, namespaces: Namespaces = None) -> list[Element]:
        """The elements that an ElementPath selects."""
        return list(self.iterfind(path, namespaces))

    def iterfind(self, path: str, namespaces: Namespaces = None) -> Iterator[Element]:
        """`findall` as an iterator."""
        return iter(self.select(Query.etree(path, namespaces)))

    def find(self, path: str, namespaces: Namespaces = None) -> Element | None:
        """The first element that an ElementPath selects."""
        return self.select(Query.etree(path, namespaces)).first()

    def findtext(self, path: str, default: str | None = None, namespaces: Namespaces = None) -> str | None:
        """The `text` of the first element that an ElementPath selects."""
        found = self.find(path, namespaces)
        return default if found is None else found.text or ""

    def iter(self, tag: str | None = None) -> Iterator[Element]:
        """This element and all within it, or those with the tag."""
        return map(Element, self._element.iter(tag or "*"))

    def itertext(self) -> Iterator[str]:
        """Each piece of text within it."""
        yield from self._element.itertext()

    def getparent(self) -> Element | None:
        """The parent element."""
        return _wrapped(self._element.parent())

    def getnext(self) -> Element | None:
        """The element after it."""
        return _wrapped(self._element.sibling(True))

    def getprevious(self) -> Element | None:
        """The element before it."""
        return _wrapped(self._element.sibling(False))

    def makeelement(self, tag: str, attrib: Mapping[str, str] | None = None) -> Element:
        """A new element of the same page, which is in no place yet."""
        element = Element(self._element.page().create_element(tag))
        element.attrib.update(attrib or {})
        return element

    def _adopted(self, element: Element) -> _native.Element:
        page = self._element.page()
        return element._element if element._element.page() == page else element._element.copy_to(page)

    def append(self, element: Element) -> None:
        """Moves an element here, as the last child. One of another page is copied."""
        self.extend([element])

    def extend(self, elements: Iterable[Element]) -> None:
        """Appends each."""
        self._element.extend([self._adopted(element) for element in elements])

    def insert(self, index: int, element: Element) -> None:
        """Moves an element to that place among the children."""
        self._element.insert(len(range(len(self))[:index]), self._adopted(element))

    def remove(self, element: Element, *, keep_tail: bool = False) -> None:
        """Removes a child, with its tail unless that is to be kept."""
        self._element.remove(element._element, keep_tail)

    def clear(self) -> None:
        """Removes all content and attributes, and the tail."""
        self._element.clear()

    def indent(self, space: str = "  ") -> None:
        """Puts each child on a line of its own, as ElementTree's `indent` does."""
        self._element.indent(space)

    def __len__(self) -> int:
        return self._element.count()

    def __bool__(self) -> bool:
        """Always true, though it may have no children."""
        return True

    def __iter__(self) -> Iterator[Element]:
        return map(Element, self._element.children())

    @overload
    def __getitem__(self, index: int) -> Element: ...
    @overload
    def __getitem__(self, index: slice) -> list[Element]: ...
    def __getitem__(self, index: int | slice) -> Element | list[Element]:
        if isinstance(index, slice):
            return list(self)[index]
        if isinstance(index, str):
            raise TypeError(f"an element's index is a number: for an attribute, write `.get({index!r})`")
        child = self._element.child(range(len(self))[index])
        if child is None:
            raise IndexError(index)
        return Element(child)

    def __setitem__(self, index: int, element: Element) -> None:
        self._element.replace(self[index]._element, self._adopted(element))

    def __delitem__(self, index: int | slice) -> None:
        for child in self[index] if isinstance(index, slice) else [self[index]]:
            self.remove(child)

    def __deepcopy__(self, _: object = None) -> Element:
        return Element(self._element.copy_to(self._element.page()))

    __copy__ = __deepcopy__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Element) and self._element == other._element

    def __hash__(self) -> int:
        return hash(self._element)

    def __repr__(self) -> str:
        return self._read("start_tag")


def SubElement(parent: Element, tag: str, attrib: Mapping[str, str] | None = None, **extra: str) -> Element:
    """Appends a new element to `parent`, and gives it."""
    element = Element(parent._element.sub_element(tag))
    element.attrib.update({**(attrib or {}), **extra})
    return element
