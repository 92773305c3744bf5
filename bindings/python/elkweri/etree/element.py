"""ElementTree's element: it takes any name and any value, and what XML cannot hold is refused when it is written."""

from __future__ import annotations

import abc
import copy
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from .. import _native, selection
from .. import element as strict
from ..errors import DocumentError
from ..identity import Identity
from .children import Parent
from .values import UNWRITABLE, Attrib, check_strings, name_for, text_for, value_for

if TYPE_CHECKING:
    from typing_extensions import Self

EDITS_OF_A_NURSERY = 4096
_nursery = _native.Page.blank()


def nursery() -> _native.Page:
    """The page for new elements. They share one for a while, since a page is large, and is only freed whole."""
    global _nursery
    if _nursery.revision() > EDITS_OF_A_NURSERY:
        _nursery = _native.Page.blank()
    return _nursery


class _Kind(abc.ABCMeta):
    def __instancecheck__(cls, instance: object) -> bool:
        """A page's elements pass for an `Element`, though not for one of its subclasses."""
        return isinstance(instance, selection.Element) if cls is Element else super().__instancecheck__(instance)


class _Overridable:
    """A property of ours that ElementTree lacks, so that a subclass may have a field of that name."""

    def __init__(self, inherited: Any) -> None:
        self._inherited = inherited

    def __get__(self, element: object, kind: type | None = None) -> Any:
        return self._inherited.__get__(element, kind)


class Element(Parent, metaclass=_Kind):
    """`Element(tag, attrib, **extra)` makes an element that is in no tree yet. It is an `elkweri.Element` too."""

    __slots__ = ("_attrib", "_given", "_is_from_file")

    _attrib: Attrib | None
    """Made on first need. From then on it is what is read."""
    _given: dict[str, tuple[str, Any]] | None
    """For a tag, text or tail that is no plain string: what the tree holds in its place, and the object itself."""
    _is_from_file: bool
    """Whether it is the root of a parsed file. A text with a declaration counts as a file."""

    def __new__(cls, /, *_: Any, **__: Any) -> Self:
        return cls._new(nursery().create_element(_native.Element.NO_TAG))

    def __init__(self, /, *arguments: Any, **extra: Any) -> None:
        tag, attributes = strict.split_arguments(("tag",), arguments, extra)
        Element._set_tag(self, tag)
        for name, value in attributes.items():
            Element.set(self, name, value)

    @classmethod
    def _new(cls, element: _native.Element) -> Self:
        new = super()._new(element)
        new._attrib = new._given = new._departures = None
        new._is_from_file = False
        return new

    @classmethod
    def _kind_for(cls, element: _native.Element) -> type[Identity]:
        return Element if element.is_lenient() else selection.Element

    def _follow(self, element: _native.Element) -> None:
        super()._follow(element)
        if self._attrib is not None:
            self._attrib.element = element

    def _note(self, what: str, held: str, given: Any) -> None:
        reads_back = given is None or type(given) is str and given == held != ""
        if not reads_back:
            self._given = {**(self._given or {}), what: (held, given)}
        elif self._given:
            self._given.pop(what, None)

    def _as_given(self, what: str) -> Any:
        held = self._element.read(what)
        if self._given and what in self._given and self._given[what][0] == (held or ""):
            return self._given[what][1]
        return held

    @staticmethod
    def _name_for(tag: Any) -> str:
        if type(tag) is not str:
            for name, special in _SPECIAL_TAGS.items():
                if tag is special:
                    return name
        return name_for(tag)

    def _get_tag(self) -> Any:
        tag = self._as_given("tag")
        return _SPECIAL_TAGS.get(tag, tag) if type(tag) is str else tag

    def _set_tag(self, tag: Any) -> None:
        held = self._name_for(tag)
        self._element.set_tag(held)
        self._note("tag", held, tag)

    tag = property(_get_tag, _set_tag, doc="The name. One in a namespace is `{uri}name`.")

    @property
    def text(self) -> Any:
        """The text before the first child."""
        return self._as_given("text")

    @text.setter
    def text(self, text: Any) -> None:
        self._element.set_text(held := text_for(text))
        self._note("text", held, text)

    @property
    def tail(self) -> Any:
        """The text after the end tag."""
        return self._as_given("tail")

    @tail.setter
    def tail(self, text: Any) -> None:
        self._element.set_tail(held := text_for(text))
        self._note("tail", held, text)

    def _get_attrib(self) -> Attrib:
        if self._attrib is None:
            self._attrib = Attrib(self._element.items())
            self._attrib.element = self._element
        return self._attrib

    def _set_attrib(self, attributes: Mapping[Any, Any]) -> None:
        if attributes is self._attrib:
            return
        wanted = dict(attributes)
        self._drop_attrib()
        for name, _ in self._element.items():
            self._element.remove_attribute(name)
        for name, value in wanted.items():
            Element.set(self, name, value)

    attrib = property(_get_attrib, _set_attrib, doc="The attributes, as a `dict` that can be changed.")

    def _drop_attrib(self) -> None:
        """Whoever holds the `dict` keeps its content, as in ElementTree."""
        if self._attrib is not None:
            self._attrib.element = None
            self._attrib = None

    def get(self, key: Any, default: Any = None) -> Any:
        if self._attrib is not None:
            return self._attrib.get(key, default)
        value = self._element.get(name_for(key))
        return default if value is None else value

    def set(self, key: Any, value: Any) -> None:
        is_plain = type(key) is str is type(value) and name_for(key) is key and value_for(value) is value
        if is_plain and self._attrib is None:
            self._element.set(key, value)
        else:
            self._get_attrib()[key] = value

    def items(self) -> list[tuple[Any, Any]]:
        return self._element.items() if self._attrib is None else list(self._attrib.items())

    def itertext(self) -> Iterator[str]:
        for text in self._element.itertext():
            if text == UNWRITABLE:
                check_writable(self)
            yield text

    def clear(self, keep_tail: bool = False) -> None:
        super().clear(keep_tail)
        self._drop_attrib()
        self._forget_indexes()
        self._note("text", "", None)
        if not keep_tail:
            self._note("tail", "", None)

    def makeelement(self, tag: Any, attrib: Mapping[Any, Any] | None = None) -> Any:
        return Element(tag, attrib)

    def __deepcopy__(self, memo: Any = None) -> Any:
        twin = self._of(self._copy_of_element())
        for old, new in zip(self._element.iter("*"), twin._element.iter("*"), strict=True):
            original = self._known(old)
            if isinstance(original, Element) and (original._given or original._attrib) and new.is_lenient():
                self._of(new)._take_values_of(original, memo)
        if isinstance(twin, Element):
            twin._is_from_file = self._is_from_file
        return twin

    __copy__ = __deepcopy__  # type: ignore[assignment, unused-ignore]

    def _copy_of_element(self) -> _native.Element:
        """A copy away from the original's page if it can be, so that copies of a template do not pile up there."""
        element = self._element
        if not element.is_lenient():
            return element.copy_to(element.page())
        if element == element.page().root():
            return element.copy_apart()
        try:
            element.check_complete()
        except DocumentError:
            return element.copy_to(element.page())
        return element.copy_to(nursery())

    def _take_values_of(self, original: Element, memo: Any) -> None:
        self._given = copy.deepcopy(original._given, memo)
        if original._attrib:
            self._attrib = Attrib(copy.deepcopy(original._attrib, memo))
            self._attrib.element = self._element

    def __reduce__(self) -> Any:
        return _blank, (type(self),), self.__getstate__()

    def __getstate__(self) -> dict[str, Any]:
        self._element.check_complete()
        parts = {"tag": self.tag, "attrib": dict(self.items()), "text": self.text, "tail": self.tail}
        return {**parts, "_children": list(self._branches("*")), "fields": getattr(self, "__dict__", {})}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        self.tag, self.attrib, self.text, self.tail = (state[part] for part in ("tag", "attrib", "text", "tail"))
        Parent.extend(self, state["_children"])
        getattr(self, "__dict__", {}).update(state.get("fields", {}))

    def __repr__(self) -> str:
        return f"<Element {self.tag!r} at {id(self):#x}>"


Identity._lenient_kind = Element
for _name in ("role", "path", "accessible_name"):
    setattr(Element, _name, _Overridable(getattr(selection.Element, _name)))


def _blank(kind: type[Element]) -> Element:
    return Element.__new__(kind)


def SubElement(*arguments: Any, **extra: Any) -> Element:
    """`SubElement(parent, tag, attrib, **extra)` appends a new element to `parent`, and gives it."""
    parent, tag, attributes = strict.split_arguments(("parent", "tag"), arguments, extra)
    if not (isinstance(parent, Parent) and parent._element.is_lenient()):
        return strict.SubElement(parent, tag, attributes)  # type: ignore[return-value]
    element = new_element(parent._element.sub_element, tag, attributes)
    parent._hold(element)
    return element


def new_element(create: Callable[[str], _native.Element], tag: Any, attributes: Mapping[Any, Any]) -> Element:
    """An element that `create` makes on some page."""
    held = Element._name_for(tag)
    element = Element._new(create(held))
    element._note("tag", held, tag)
    for name, value in attributes.items():
        element.set(name, value)
    return element


def Comment(text: str | None = None) -> Element:
    """An element that is written as a comment. Its tag is this function."""
    comment = Element(Comment)
    comment.text = text
    return comment


def ProcessingInstruction(target: str, text: str | None = None) -> Element:
    """An element that is written as a processing instruction. Its tag is this function."""
    instruction = Element(ProcessingInstruction)
    instruction.text = f"{target} {text}" if text else target
    return instruction


PI = ProcessingInstruction
_SPECIAL_TAGS: dict[str, object] = {
    _native.Element.COMMENT: Comment,
    _native.Element.INSTRUCTION: ProcessingInstruction,
    _native.Element.NO_TAG: None,
}


def iselement(value: object) -> bool:
    """Whether it looks like an element."""
    return hasattr(value, "tag") and not isinstance(value, selection.Selection)


def check_writable(top: selection.Element) -> None:
    """Raises ElementTree's error for the first name, value or text within the element that is no string."""
    for element in top.iter():
        is_special = any(element.tag is special for special in _SPECIAL_TAGS.values())
        check_strings([] if is_special else [element.tag])
        check_strings(part for pair in element.items() for part in pair)
        check_strings(filter(None, (element.text, element.tail)))
