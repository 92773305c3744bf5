"""ElementTree's calls for reading and editing an element."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, TypeVar, cast, overload

from . import _native
from .attributes import Attributes
from .errors import make, warn

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")
_objects: weakref.WeakValueDictionary[_native.Element, Node] = weakref.WeakValueDictionary()
"""The objects of `elkweri.etree`'s elements, and of those that have been put elsewhere. Each is always the same."""


class Node:
    """An element, without its searches."""

    __slots__ = ("__weakref__", "_element", "_is_loose")

    def __init__(self, element: _native.Element) -> None:
        self._element = element
        self._is_loose = False

    def _keep(self, is_loose: bool) -> Self:
        """A loose element belongs to no page of the user's, so it moves to another page and is not copied."""
        self._is_loose = is_loose
        _objects[self._element] = self
        return self

    @classmethod
    def _of(cls, element: _native.Element) -> Self:
        known = _objects.get(element) if _objects else None
        return known if isinstance(known, cls) else cls(element)

    def _wrap(self, element: _native.Element) -> Self:
        return self._of(element)._keep(True) if self._is_loose else self._of(element)

    def _wrap_any(self, element: _native.Element | None) -> Self | None:
        return None if element is None else self._wrap(element)

    def _read(self, what: str) -> str:
        return self._element.read(what) or ""

    @property
    def tag(self) -> str:
        """The name. In XML, one in a namespace is `{uri}name`."""
        return self._read("tag")

    @tag.setter
    def tag(self, tag: str) -> None:
        self._element.set_tag(tag)
        warn(self._element.namespace_warning())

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
        """The attributes, as a `dict` that can be changed."""
        return Attributes(lambda: self._element)

    @attrib.setter
    def attrib(self, attributes: Mapping[str, str]) -> None:
        wanted = dict(attributes)
        for name in self.keys():
            if name not in wanted:
                self._element.remove_attribute(name)
        self.attrib.update(wanted)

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
        return [name for name, _ in self.items()]

    def items(self) -> list[tuple[str, str]]:
        """The attributes' names and values."""
        return self._element.items()

    def iter(self, tag: str | None = None) -> Iterator[Self]:
        """This element and all within it, or those with the tag."""
        return map(self._wrap, self._element.iter(tag or "*"))

    def itertext(self) -> Iterator[str]:
        """Each piece of text within it."""
        yield from self._element.itertext()

    def getparent(self) -> Self | None:
        """The parent element."""
        return self._wrap_any(self._element.parent())

    def getnext(self) -> Self | None:
        """The element after it."""
        return self._wrap_any(self._element.sibling(True))

    def getprevious(self) -> Self | None:
        """The element before it."""
        return self._wrap_any(self._element.sibling(False))

    def makeelement(self, tag: str, attrib: Mapping[str, str] | None = None) -> Self:
        """A new element of the same page, which is in no place yet."""
        element = self._wrap(self._element.page().create_element(tag))
        element.attrib.update(attrib or {})
        return element

    def _adopted(self, element: Self) -> Self:
        page = self._element.page()
        if _checked(element)._element.is_on(page):
            return element
        old, new = element._element, element._element.copy_to(page)
        if not element._is_loose:
            return self._wrap(new)
        if parent := old.parent():
            parent.remove(old, False)
        for before, after in zip(old.iter("*"), new.iter("*"), strict=True):
            if moved := _objects.pop(before, None):
                moved._element = after
                moved._keep(self._is_loose)
        return element

    def append(self, element: Self) -> Self:
        """Moves an element here, as the last child, and gives it. One of another page is copied."""
        adopted = self._adopted(element)
        self.extend([adopted])
        return adopted

    def extend(self, elements: Iterable[Self]) -> None:
        """Appends each."""
        children = [self._adopted(element)._element for element in list(map(_checked, elements))]
        self._element.extend(children)
        for child in children:
            warn(child.namespace_warning())

    def insert(self, index: int, element: Self) -> Self:
        """Moves an element to that place among the children, and gives it. One of another page is copied."""
        place = len(range(len(self))[:index])
        adopted = self._adopted(element)
        self._element.insert(place, adopted._element)
        warn(adopted._element.namespace_warning())
        return adopted

    def remove(self, element: Self, *, keep_tail: bool = False) -> None:
        """Removes a child, with its tail unless that is to be kept."""
        self._element.remove(_checked(element)._element, keep_tail)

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

    def __iter__(self) -> Iterator[Self]:
        return map(self._wrap, self._element.children())

    @overload
    def __getitem__(self, index: int) -> Self: ...
    @overload
    def __getitem__(self, index: slice) -> list[Self]: ...
    def __getitem__(self, index: int | slice) -> Self | list[Self]:
        if isinstance(index, slice):
            return list(map(self._wrap, self._element.children()))[index]
        if isinstance(index, str):
            raise TypeError(f"an element's index is a number: for an attribute, write `.get({index!r})`")
        child = self._element.child(range(len(self))[index])
        if child is None:
            raise IndexError(index)
        return self._wrap(child)

    def __setitem__(self, index: int | slice, new: Self | Iterable[Self]) -> None:
        if not isinstance(index, slice):
            old, given = self[index], _checked(cast("Self", new))
            if given != old and given.getparent() == self:
                why = "an element has one place, so this would lose a child: reorder with a slice, `parent[:] = …`"
                raise make("document", why, why)
            self._element.replace(old._element, self._adopted(given)._element)
            return
        before = self[:]
        after = before.copy()
        checked = [_checked(element) for element in cast("Iterable[Self]", new)]
        after[index] = [self._adopted(element) for element in checked]
        kept = set(after)
        self.extend(after)
        self._element.remove_all([child._element for child in before if child not in kept])

    def __delitem__(self, index: int | slice) -> None:
        children = self[index] if isinstance(index, slice) else [self[index]]
        self._element.remove_all([child._element for child in children])

    def __deepcopy__(self, _: object = None) -> Self:
        return self._wrap(self._element.copy_to(self._element.page()))

    __copy__ = __deepcopy__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self._element == other._element

    def __hash__(self) -> int:
        return hash(self._element)

    def __repr__(self) -> str:
        return self._read("start_tag")


def _checked(element: T) -> T:
    if not isinstance(element, Node):
        raise TypeError(f"expected an element, not {type(element).__name__}")
    return element
