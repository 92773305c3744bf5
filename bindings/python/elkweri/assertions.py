"""The assertions of a page, a selection and an element."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Generic, TypeVar

from . import _native
from .errors import warn
from .query import Query, QueryLike

if TYPE_CHECKING:
    from typing_extensions import Self

# pytest and unittest report a failure at the line that called into this module.
__tracebackhide__ = __unittest = True

Matches = TypeVar("Matches", bound="Searched")
Bounds = tuple[int, int | None]
ITSELF = Query.xpath(".")


class Searched:
    """The matches of a query."""

    __slots__ = ()

    def _unwarned_search(self) -> _native.Search:
        raise NotImplementedError

    def _asserted(self, **assertion: object) -> Self:
        failure, warnings = self._unwarned_search().judge(json.dumps(assertion))
        if failure is not None:
            raise AssertionError(failure)
        warn(warnings)
        return self


class Assertions(Generic[Matches]):
    """Each raises an `AssertionError` that explains why it does not hold."""

    __slots__ = ()

    def select(self, query: QueryLike) -> Matches:
        raise NotImplementedError

    def assert_exists(self, query: QueryLike) -> Matches:
        """There is a match. It gives the matches."""
        return self.assert_count(query, least=1)

    def assert_absent(self, query: QueryLike) -> None:
        """There is no match."""
        self.assert_count(query, 0)

    def assert_count(
        self, query: QueryLike, count: int | range | None = None, *, least: int | None = None, most: int | None = None
    ) -> Matches:
        """There are `count` matches, or from `least` to `most`. It gives the matches."""
        if (count is None) == (least is None and most is None):
            raise TypeError("give either a count, or `least` and `most` or one of them")
        bounds = _bounds(count) if count is not None else (_number(least or 0), None if most is None else _number(most))
        if bounds == (0, None):
            raise ValueError("any count is within these bounds")
        return self.select(query)._asserted(count=bounds)

    def assert_text(self, query: QueryLike, text: str) -> None:
        """There is one match, with this text once its white space is collapsed and trimmed."""
        self.select(query)._asserted(text=_string(text))

    def assert_text_contains(self, query: QueryLike, text: str) -> None:
        """There is one match, whose text contains this once its white space is collapsed."""
        self.select(query)._asserted(text_contains=_string(text))

    def assert_values(self, query: QueryLike, name: str, values: Iterable[str]) -> None:
        """There is a match for each of the values, which their attributes `name` have in turn."""
        if isinstance(values, str):
            raise TypeError(f"the values are a list: write `[{values!r}]`")
        self.select(query)._asserted(values=[_string(name), list(map(_string, values))])

    def assert_html(self, query: QueryLike, markup: str) -> None:
        """There is one match, which means the same as this markup. A failure shows a diff."""
        self.select(query)._asserted(html=_string(markup))

    def assert_contains_html(self, markup: str, count: int | range | None = None) -> None:
        """Some part of this means the same as the markup, or `count` parts do."""
        bounds = (1, None) if count is None else _bounds(count)
        self.select(ITSELF)._asserted(contains_html=[_string(markup), *bounds])

    def assert_aria(self, query: QueryLike, template: str) -> None:
        """There is one match, which fits this ARIA snapshot by Playwright's rules. A failure shows a diff."""
        self.select(query)._asserted(aria=_string(template))


def _bounds(count: int | range) -> Bounds:
    if not isinstance(count, range):
        return _number(count), count
    if not count or count.step != 1:
        raise ValueError(f"a range of counts has a step of 1 and is not empty, unlike {count}")
    return _number(count[0]), count[-1]


def _number(count: int) -> int:
    if isinstance(count, bool) or not isinstance(count, int):
        raise TypeError(f"a count is a whole number, not {type(count).__name__}")
    if count < 0:
        raise ValueError("a count cannot be negative")
    return count


def _string(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"expected a string, not {type(text).__name__}")
    return text
