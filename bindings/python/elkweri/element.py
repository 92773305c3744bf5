"""An element, with ElementTree's calls under their own names."""

from collections.abc import Mapping
from typing import Any, overload

from .attributes import Attributes
from .errors import warn
from .selection import Element

__all__ = ["Attributes", "Element", "SubElement"]


@overload
def SubElement(parent: Element, tag: str, attrib: Mapping[str, str] | None = None, /, **extra: str) -> Element: ...
@overload
def SubElement(parent: Element, tag: str, attrib: Mapping[str, str] | None = None, **extra: str) -> Element: ...
def SubElement(*arguments: Any, **extra: Any) -> Element:
    """Appends a new element to `parent`, and gives it."""
    parent, tag, attributes = split_arguments(("parent", "tag"), arguments, extra)
    if not isinstance(parent, Element):
        raise TypeError(f"the parent must be an element, not {type(parent).__name__}")
    element = parent._child(parent._element.sub_element(tag))
    element.attrib.update(attributes)
    warn(element._element.namespace_warning())
    return element


def split_arguments(names: tuple[str, ...], arguments: tuple[Any, ...], extra: dict[str, Any]) -> tuple[Any, ...]:
    """The value for each name, and then all the attributes. A keyword is an attribute, unless its value is lacking."""
    if len(arguments) == len(names) and not extra:
        return *arguments, extra
    lacking = names[len(arguments) :]
    if len(arguments) > len(names) + 1 or any(name not in extra for name in lacking):
        raise TypeError(f"expected {', '.join(names)}, and then the attributes")
    values = *arguments, *(extra.pop(name) for name in lacking)
    attrib = values[-1] if len(values) > len(names) else extra.pop("attrib", None)
    if attrib is not None and not isinstance(attrib, Mapping):
        raise TypeError(f"attrib must be dict, not {type(attrib).__name__}")
    return *values[: len(names)], {**(attrib or {}), **extra}
