"""ElementTree's calls for reading and editing an element."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, TypeVar, cast, overload

from . import _native
from .attributes import Attributes
from .errors import make, warn
from .identity import Identity

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")


class Node(Identity):
    """An element, without its searches."""

    __slots__ = ()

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
        # This refuses a bad name or value before any attribute is lost.
        self.attrib.update(wanted)
        for name in self.keys():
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
        parent = self._wrap_any(self._element.parent())
        if parent is not None:
            parent._hold(self)
        return parent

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

    def _is_movable(self) -> bool:
        return self._is_loose or self._element.is_lenient()

    def _brought(self, element: Self) -> Self:
        """The element on this one's page. One that belongs to another page of the user's is copied."""
        page = self._element.page()
        if element._element.is_on(page):
            return element
        if not element._is_movable():
            return self._wrap(element._element.copy_to(page))
        element._move_to(page)
        return element._keep(self._is_loose)

    def _prepare_for(self, elements: list[Self]) -> None:
        """Is told which elements are about to become children."""

    def _lose(self, child: Self, index: int) -> None:
        """Is told that a child has gone to another parent."""
        self._release(child)

    def _take(self, elements: Iterable[Self], edit: Callable[[list[_native.Element]], None]) -> list[Self]:
        """Brings the elements here, and lets `edit` put them among the children."""
        given = list(map(checked, elements))
        leaving = {
            id(element): (parent, element, element._element.index() or 0)
            for element in given
            if (parent := self._known(element._element.parent())) is not None and parent is not self
        }
        self._prepare_for(given)
        children = list(map(self._brought, given))
        edit([child._element for child in children])
        for child in children:
            self._hold(child)
        for parent, element, index in sorted(leaving.values(), key=operator.itemgetter(2), reverse=True):
            if element._element.parent() == self._element:
                parent._lose(element, index)
        if not self._element.is_lenient():
            for child in children:
                warn(child._element.namespace_warning())
        return children

    def append(self, element: Self) -> Self:
        """Moves an element here, as the last child, and gives it. One of another page is copied."""
        return self._take([element], lambda new: self._element.extend(new))[0]

    def extend(self, elements: Iterable[Self]) -> None:
        """Appends each."""
        self._take(elements, lambda new: self._element.extend(new))

    def insert(self, index: int, element: Self) -> Self:
        """Moves an element to that place among the children, and gives it. One of another page is copied."""
        place = len(range(self._element.count())[: operator.index(index)])
        return self._take([element], lambda new: self._element.insert(place, new[0]))[0]

    def remove(self, element: Self, *, keep_tail: bool = False) -> None:
        """Removes a child, with its tail unless that is to be kept."""
        self._element.remove(checked(element)._element, keep_tail)
        self._release(element)

    def clear(self, keep_tail: bool = False) -> None:
        """Removes all content and attributes, and the tail unless that is to be kept."""
        self._element.clear(keep_tail)
        self._held = None

    def indent(self, space: str = "  ", level: int = 0) -> None:
        """Puts each child on a line of its own, as ElementTree's `indent` does."""
        if level < 0:
            raise ValueError(f"the level of indentation cannot be negative, but is {level}")
        self._element.indent(space, level)

    def __len__(self) -> int:
        return self._element.count()

    def __bool__(self) -> bool:
        """Always true, though it may have no children."""
        return True

    def __iter__(self) -> Iterator[Self]:
        return map(self._child, self._element.children())

    @overload
    def __getitem__(self, index: int) -> Self: ...
    @overload
    def __getitem__(self, index: slice) -> list[Self]: ...
    def __getitem__(self, index: int | slice) -> Self | list[Self]:
        if isinstance(index, slice):
            return list(map(self._child, self._element.children()[index]))
        return self._child(self._at(index))

    def _at(self, index: int) -> _native.Element:
        if isinstance(index, str):
            raise TypeError(f"an element's index is a number: for an attribute, write `.get({index!r})`")
        place = operator.index(index)
        count = self._element.count()
        child = self._element.child(place % count) if -count <= place < count else None
        if child is None:
            raise IndexError("child index out of range")
        return child

    def __setitem__(self, index: int | slice, new: Self | Iterable[Self]) -> None:
        if isinstance(index, slice):
            self._set_slice(index, list(cast("Iterable[Self]", new)))
            return
        old, given = self._child(self._at(index)), checked(cast("Self", new))
        if given is old:
            return
        if given._element.parent() == self._element:
            why = "an element has one place, so this would lose a child: reorder with a slice, `parent[:] = …`"
            raise make("document", why, why)
        self._take([given], lambda brought: self._element.replace(old._element, brought[0]))
        self._release(old)

    def _set_slice(self, places: slice, new: list[Self]) -> None:
        # A slice of the wrong length fails here, before anything has moved.
        list(range(self._element.count()))[places] = [0] * len(new)

        def edit(brought: list[_native.Element]) -> None:
            children = self._element.children()
            replaced, children[places] = children[places], brought
            self._element.set_children(children)
            for child in set(replaced).difference(children):
                self._release(self._known(child))

        self._take(new, edit)

    def __delitem__(self, index: int | slice) -> None:
        children = self._element.children()[index] if isinstance(index, slice) else [self._at(index)]
        self._element.remove_all(children)
        for child in children:
            self._release(self._known(child))

    def __deepcopy__(self, _: object = None) -> Self:
        return self._wrap(self._element.copy_to(self._element.page()))

    __copy__ = __deepcopy__

    def __repr__(self) -> str:
        return self._read("start_tag")


def checked(element: T) -> T:
    if not issubclass(type(element), Node):
        raise TypeError(f"expected an element, not {type(element).__name__}")
    return element
