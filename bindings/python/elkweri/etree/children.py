"""An element's children, as ElementTree's scripts expect them to behave."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from .. import _native, selection
from ..errors import warn
from ..node import checked
from . import paths
from .departures import Cursor, Departures
from .values import name_for

if TYPE_CHECKING:
    from typing_extensions import Self


class Parent(selection.Element):
    """The part of `Element` that walks, finds and rearranges children."""

    __slots__ = ("_departures",)

    _departures: Departures | None

    def _prepare_for(self, elements: list[Self]) -> None:
        if not self._element.is_lenient():
            return
        strangers = self._strangers(elements)
        if strangers and self._should_join(strangers[0]):
            self._of(self._element.top())._move_to(strangers[0].page())
            strangers = self._strangers(elements)
        # Each parent is gone through once, however many of its children leave.
        families: dict[_native.Element | None, list[_native.Element]] = {}
        for stranger in strangers:
            families.setdefault(stranger.parent(), []).append(stranger)
        for parent, children in families.items():
            if parent is not None:
                parent.remove_all(children)
        self._forget_indexes()

    def _strangers(self, elements: list[Self]) -> list[_native.Element]:
        """Those that would have to move from another page."""
        page = self._element.page()
        return [e._element for e in elements if not e._element.is_on(page) and e._element.is_lenient()]

    def _should_join(self, stranger: _native.Element) -> bool:
        """Whether this tree had better go to the stranger's page: it loses no spelling by that, or is the smaller."""
        page, top = self._element.page(), self._element.top()
        if page.has_source() or top == page.root():
            return False
        return stranger.page().has_source() or top.count() == 0 < stranger.count()

    def _lose(self, child: Self, index: int) -> None:
        self._release(child)
        if self._departures is None:
            self._departures = Departures()
        self._departures.add(child, index)

    def _forget_indexes(self) -> None:
        """From here on, the script's indexes are those of the children as they are."""
        if self._departures:
            self._departures.unseen.clear()

    def _translated(self, index: Any) -> tuple[Any, bool]:
        """The index or slice as it is now that children have left, and whether it meant one of those."""
        departures = self._departures
        if not departures or not departures.unseen:
            return index, False
        places = range(self._element.count() + len(departures.unseen))[index]
        if isinstance(places, int):
            index, meant = departures.translated(places)
            departures.unseen.clear()
            return index, meant is not None and departures.settle(meant.child)
        if places.step == 1:
            index = slice(departures.translated(places.start)[0], departures.translated(places.stop)[0])
        departures.unseen.clear()
        return index, False

    def _warn_if_ambiguous(self, index: int | slice) -> None:
        """Before the child at an index is replaced or removed."""
        departures = self._departures
        if departures is None:
            return
        if index == slice(None):
            for departure in list(departures.unsettled.values()):
                departures.settle(departure.child)
        elif departures.makes_ambiguous(-1 if isinstance(index, slice) else operator.index(index)):
            message = "a child has moved to another parent, so this index may name another child than in ElementTree"
            warn([("moved-child", message, None, "remove a child from its parent before you add it to another")])

    def insert(self, index: int, element: Self) -> Self:
        before, _ = self._translated(slice(operator.index(index)))
        return super().insert(before.stop, element)

    def remove(self, element: Self, *, keep_tail: bool = False) -> None:
        self._forget_indexes()
        has_left = self._departures is not None and self._departures.settle(checked(element))
        if not has_left or element._element.parent() == self._element:
            super().remove(element, keep_tail=keep_tail)

    def __setitem__(self, index: int | slice, new: Any) -> None:
        self._warn_if_ambiguous(index)
        index, has_left = self._translated(index)
        if has_left:
            super().insert(index, new)
        elif isinstance(index, slice) or checked(new)._element.parent() != self._element:
            super().__setitem__(index, new)
        else:
            # Two children change places, so that `a[0], a[1] = a[1], a[0]` loses neither.
            old, children = self._at(index), self._element.children()
            swapped = {old: new._element, new._element: old}
            self._element.set_children([swapped.get(child, child) for child in children])

    def __delitem__(self, index: int | slice) -> None:
        self._warn_if_ambiguous(index)
        index, has_left = self._translated(index)
        if not has_left:
            super().__delitem__(index)

    def __getitem__(self, index: Any) -> Any:
        self._forget_indexes()
        return super().__getitem__(index)

    def __len__(self) -> int:
        self._forget_indexes()
        return self._element.count()

    def __iter__(self) -> Iterator[Self]:
        self._forget_indexes()
        return self._branches("*")

    def _branches(self, tag: str) -> Iterator[Self]:
        """Each child that has the tag, or holds an element that has. It sees the edits that are made meanwhile."""
        cursor = Cursor(self._departures)
        while branch := self._element.branch(cursor.index, tag):
            cursor.index = branch[0] + 1
            yield self._child(branch[1])
            if self._departures:
                cursor.catch_up(self._departures)

    @staticmethod
    def _name_for(tag: Any) -> str:
        return name_for(tag)

    def iter(self, tag: Any = None) -> Iterator[Self]:
        wanted = "*" if tag is None else self._name_for(tag)
        open_elements = [iter([self])]
        while open_elements:
            element = next(open_elements[-1], None)
            if element is None:
                open_elements.pop()
                continue
            if wanted in ("*", element._element.read("tag")):
                yield element
            if element._element.count():
                is_ours = isinstance(element, Parent)
                open_elements.append(element._branches(wanted) if is_ours else iter(element))

    def _along(self, tags: tuple[str, ...], most: int) -> list[Any]:
        return list(map(self._child if len(tags) == 1 else self._of, self._element.along(tags, most)))

    def find(self, path: Any, namespaces: paths.Namespaces = None) -> Any:
        if tags := paths.child_tags(path := _text_of(path), namespaces):
            found = self._along(tags, 1)
            return found[0] if found else None
        return next(paths.matches(self, path, namespaces), None)

    def findall(self, path: Any, namespaces: paths.Namespaces = None) -> list[Any]:
        self._forget_indexes()
        if tags := paths.child_tags(path := _text_of(path), namespaces):
            return self._along(tags, sys.maxsize)
        return list(paths.matches(self, path, namespaces))

    def iterfind(self, path: Any, namespaces: paths.Namespaces = None) -> Iterator[Any]:
        return paths.matches(self, _text_of(path), namespaces)

    def findtext(self, path: Any, default: Any = None, namespaces: paths.Namespaces = None) -> Any:
        found = Parent.find(self, path, namespaces)
        if found is None:
            return default
        text = found.text
        return "" if text is None else text


def _text_of(path: Any) -> str:
    text = path if type(path) is str else getattr(path, "text", path)
    if not isinstance(text, str):
        raise TypeError(f"a path is a string, not {type(path).__name__}")
    return text
