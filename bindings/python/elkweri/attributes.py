"""An element's attributes, as a `dict`."""

from __future__ import annotations

from collections.abc import Callable, MutableMapping
from typing import Any

from . import _native


class Attributes(dict[str, str]):
    """A change here is a change to the element. A copy is a plain `dict`."""

    __slots__ = ("_owner",)

    def __init__(self, owner: Callable[[], _native.Element]) -> None:
        self._owner = owner
        self._refresh()

    def _refresh(self) -> None:
        # Code in C, such as `json`'s, reads a `dict` directly.
        dict.clear(self)
        dict.update(self, self._owner().items())

    def __getitem__(self, name: str) -> str:
        value = self._owner().get(name)
        if value is None:
            raise KeyError(name)
        return value

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._owner().get(name) is not None

    def __setitem__(self, name: str, value: str) -> None:
        self._owner().set(name, value)
        self._refresh()

    def __delitem__(self, name: str) -> None:
        if not self._owner().remove_attribute(name):
            raise KeyError(name)
        self._refresh()

    def __ior__(self, other: Any) -> Attributes:  # type: ignore[override, misc]
        self.update(other)
        return self

    def pop(self, name: str, *default: Any) -> Any:
        if name not in self and default:
            return default[0]
        value = self[name]
        del self[name]
        return value

    def __reduce__(self) -> tuple[type, tuple[list[tuple[str, str]]]]:
        return dict, (self._owner().items(),)


def _fresh(name: str) -> Callable[..., Any]:
    """One of `dict`'s methods that read, after a look at the element, which may have changed by other ways."""

    def read(self: Attributes, *arguments: object) -> Any:
        self._refresh()
        return getattr(dict, name)(self, *arguments)

    return read


for _name in ("__iter__", "__len__", "__repr__", "__eq__", "__ne__", "__or__", "keys", "values", "items", "copy"):
    setattr(Attributes, _name, _fresh(_name))
for _name in ("get", "update", "setdefault", "popitem", "clear"):
    setattr(Attributes, _name, getattr(MutableMapping, _name))
