"""Each element has one Python object, which follows it into another tree.

A weak table finds the object of an element. As in ElementTree, an object keeps those of its children alive, and
never its parent's. So an object lasts as long as its tree is held, and no cycle delays the freeing of a page.
"""

from __future__ import annotations

import threading
import weakref
from typing import TYPE_CHECKING, Any, ClassVar, cast

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Self

_objects: weakref.WeakValueDictionary[_native.Element, Identity] = weakref.WeakValueDictionary()
_making = threading.RLock()


class Identity:
    """The one object of an element."""

    __slots__ = ("__weakref__", "_element", "_hash", "_held", "_is_loose")

    _lenient_kind: ClassVar[type[Identity]]
    """The class of the elements of `elkweri.etree`, which sets this."""

    _element: _native.Element
    _hash: int
    _held: dict[int, Identity] | None
    """The objects of its children, by their `id`, since a subclass may compare as it likes."""
    _is_loose: bool
    """Whether it belongs to no page of the user's, so that it moves to another page and is not copied."""

    def __new__(cls, element: _native.Element) -> Self:
        return cls._of(element)

    @classmethod
    def _new(cls, element: _native.Element) -> Self:
        """The object for an element that has none."""
        new = object.__new__(cls)
        new._element, new._hash, new._held, new._is_loose = element, hash(element), None, False
        _objects[element] = new
        return new

    @classmethod
    def _kind_for(cls, element: _native.Element) -> type[Identity]:
        return cls._lenient_kind if element.is_lenient() else cls

    @classmethod
    def _known(cls, element: _native.Element | None) -> Self | None:
        return None if element is None else cast("Self | None", _objects.get(element))

    @classmethod
    def _of(cls, element: _native.Element) -> Self:
        """The object of any element."""
        with _making:
            if (known := cls._known(element)) is not None:
                return known
            # A page's elements have nothing but what the page holds, so none needs its ancestors' objects.
            path, parent = [element], element.parent() if element.is_lenient() else None
            while parent is not None:
                if (holder := cls._known(parent)) is not None:
                    for inner in reversed(path):
                        holder = holder._child(inner)
                    return holder
                path.append(parent)
                parent = parent.parent()
            return cast("Self", cls._kind_for(element)._new(element))

    def _child(self, element: _native.Element) -> Self:
        """The object of one of its children."""
        with _making:
            child = _objects.get(element)
            if child is None:
                child = self._kind_for(element)._new(element)
                child._is_loose = self._is_loose
                self._hold(child)
        return child  # type: ignore[return-value]

    def _keep(self, is_loose: bool) -> Self:
        self._is_loose = is_loose
        return self

    def _wrap(self, element: _native.Element) -> Self:
        """The object of an element of the same page."""
        return self._of(element)._keep(self._is_loose)

    def _wrap_any(self, element: _native.Element | None) -> Self | None:
        return None if element is None else self._wrap(element)

    def _hold(self, child: Identity) -> None:
        if self._held is None:
            self._held = {}
        self._held[id(child)] = child

    def _release(self, child: Identity | None) -> None:
        if self._held:
            self._held.pop(id(child), None)

    def _move_to(self, page: _native.Page) -> None:
        """Puts the element on another page, in no place. Each object within it stays the object of its element."""
        old = self._element
        new = old.copy_to(page)
        if (parent := old.parent()) is not None:
            parent.remove(old, False)
        with _making:
            elements = old.iter("*")
            if not new.is_lenient():
                # There a comment is no element.
                elements = [element for element in elements if element.read("tag") != element.COMMENT]
            for before, after in zip(elements, new.iter("*"), strict=True):
                if (moved := _objects.pop(before, None)) is not None:
                    _objects[after] = moved
                    moved._follow(after)

    def _follow(self, element: _native.Element) -> None:
        self._element, self._is_loose = element, False

    def __eq__(self, other: Any) -> bool:
        return True if self is other else NotImplemented

    def __hash__(self) -> int:
        return self._hash
