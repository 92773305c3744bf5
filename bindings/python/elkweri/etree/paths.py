"""ElementPath with ElementTree's own answers, which are in the order of its steps and may repeat."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree import ElementPath

from .. import selection
from ..errors import QuerySyntaxError

Namespaces = Mapping[Any, str] | None
_NAME = re.compile(r"(\{[^*}][^}]*\})?[^/*\[\]@.{}][^/*\[\]@{}]*")


class PathError(QuerySyntaxError, SyntaxError):
    """The path is not valid ElementPath."""

    # That of `ValueError` comes first, and would leave a `SyntaxError` without its text.
    __init__ = SyntaxError.__init__


def with_default(namespaces: Namespaces) -> dict[str, str] | None:
    """lxml calls the default namespace `None`, and ElementTree the empty string."""
    return {prefix or "": uri for prefix, uri in namespaces.items()} if namespaces else None


def child_tags(path: str, namespaces: Namespaces) -> tuple[str, ...] | None:
    """The tag at each level, if the path only steps down to children by name. The tree follows such a path itself."""
    return _child_tags(path, tuple(namespaces.items()) if namespaces else ())


@functools.lru_cache(maxsize=512)
def _child_tags(path: str, namespaces: tuple[tuple[str | None, str], ...]) -> tuple[str, ...] | None:
    if not namespaces and _NAME.fullmatch(path):
        return (path,)
    try:
        tokens = list(ElementPath.xpath_tokenizer(path.removeprefix("./"), with_default(dict(namespaces))))
    except SyntaxError:
        return None
    tags, separators = tuple(tag for _, tag in tokens[::2]), [operator for operator, _ in tokens[1::2]]
    is_plain = len(tags) > len(separators) and set(separators) <= {"/"} and all(map(_NAME.fullmatch, tags))
    return tags if is_plain else None


def _expanded(path: str, namespaces: Namespaces) -> str:
    """The path with its namespaces written out. Python 3.11 would give the default one to `[1]` and `last()` too."""
    prefixes = with_default(namespaces)
    if not prefixes:
        return path
    tokens = list(ElementPath.xpath_tokenizer(path, prefixes))
    parts = []
    for (operator, tag), (following, _) in zip(tokens, [*tokens[1:], ("", "")], strict=False):
        name = tag.rpartition("}")[2]
        is_position = following == "()" or name.removeprefix("-").isdigit()
        parts.append(operator or (name if is_position else tag) or " ")
    return "".join(parts)


def matches(element: Any, path: str, namespaces: Namespaces) -> Iterator[Any]:
    """What the standard library finds by walking our elements. A path that it refuses may still be one of ours."""
    try:
        return iter(ElementPath.iterfind(element, _expanded(path, namespaces)) or ())
    except (SyntaxError, TypeError, KeyError) as refusal:
        try:
            return selection.Element.iterfind(element, path, with_default(namespaces))
        except QuerySyntaxError as error:
            failure = PathError(f"{refusal}\n{error}" if isinstance(refusal, SyntaxError) else str(error))
            failure.message, failure.help, failure.span = error.message, error.help, error.span
            raise failure from None
