"""ElementTree takes any object as a name, a value or a text. The tree holds a string in its place."""

from __future__ import annotations

from collections.abc import Iterable, MutableMapping
from typing import Any
from xml.etree.ElementTree import QName

from .. import _native

UNWRITABLE = "\0"
"""Stands for what cannot be written, since XML has no such character."""


def is_text(value: object) -> bool:
    """Whether it is a string that the tree can hold: one without a lone surrogate."""
    if not isinstance(value, str):
        return False
    try:
        return value.isascii() or bool(str.encode(value))
    except UnicodeEncodeError:
        return False


def name_for(name: Any) -> str:
    text: str = name.text if isinstance(name, QName) else name
    return text if is_text(text) else UNWRITABLE + ascii(name)


def value_for(value: Any) -> str:
    if isinstance(value, QName):
        return _native.Element.QUALIFIED + name_for(value)
    return value if is_text(value) else UNWRITABLE


def text_for(text: Any) -> str:
    if is_text(text):
        return str.__str__(text)
    return UNWRITABLE if text else ""


def check_strings(values: Iterable[object]) -> None:
    """Raises ElementTree's error for the first value that is no string."""
    for value in values:
        if not isinstance(value, str | QName):
            raise TypeError(f"cannot serialize {value!r} (type {type(value).__name__})")


class Attrib(dict[Any, Any]):
    """An element's attributes as they were given. Each change is passed on to the tree. A copy is a plain `dict`."""

    element: _native.Element | None = None
    """`None` once the element has been given other attributes."""

    def __setitem__(self, name: Any, value: Any) -> None:
        hash(name)
        if self.element is not None:
            self.element.set(name_for(name), value_for(value))
        super().__setitem__(name, value)

    def __delitem__(self, name: Any) -> None:
        super().__delitem__(name)
        if self.element is not None:
            self.element.remove_attribute(name_for(name))

    def __ior__(self, other: Any) -> Attrib:  # type: ignore[misc]
        self.update(other)
        return self

    def pop(self, name: Any, *default: Any) -> Any:
        if name not in self:
            return super().pop(name, *default)
        value = self[name]
        del self[name]
        return value

    def popitem(self) -> tuple[Any, Any]:
        if not self:
            return super().popitem()
        name = next(reversed(self))
        return name, self.pop(name)

    def __reduce__(self) -> tuple[type, tuple[list[tuple[Any, Any]]]]:
        return dict, (list(self.items()),)


# These go through the methods above, which those of `dict` would not.
for _name in ("update", "setdefault", "clear"):
    setattr(Attrib, _name, getattr(MutableMapping, _name))
