"""An element, with ElementTree's calls under their own names."""

from collections.abc import Mapping

from .attributes import Attributes
from .errors import warn
from .selection import Element

__all__ = ["Attributes", "Element", "SubElement"]


def SubElement(parent: Element, tag: str, attrib: Mapping[str, str] | None = None, **extra: str) -> Element:
    """Appends a new element to `parent`, and gives it."""
    if not isinstance(parent, Element):
        raise TypeError(f"the parent must be an element, not {type(parent).__name__}")
    element = parent._wrap(parent._element.sub_element(tag))
    element.attrib.update({**(attrib or {}), **extra})
    warn(element._element.namespace_warning())
    return element
