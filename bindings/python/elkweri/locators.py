"""Stable locators for elements, and repairs for those that broke."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from . import _native
from .element import Element
from .page import Elkweri
from .query import QueryLike, Target, compiled
from .selection import SCOPE, Selection


def pair(to: str, result: str) -> tuple[str, str]:
    """What Selenium's `find_element` takes."""
    return "css selector" if to == "css" else "xpath", result


@dataclass(frozen=True)
class Suggestion:
    """A locator that selects just `element`."""

    element: Element
    to: Literal["css", "xpath"]
    result: str
    reason: str

    @property
    def by(self) -> tuple[str, str]:
        """The pair for Selenium's `find_element`."""
        return pair(self.to, self.result)


@dataclass(frozen=True)
class Repair:
    """What became of a query. Only `unchanged` and `repaired` have a `result`, and `unsure` has `candidates`."""

    status: Literal["unchanged", "repaired", "unsure", "gone"]
    to: Literal["css", "xpath"] | None
    result: str | None
    elements: list[Element]
    reason: str
    candidates: list[Suggestion]


def suggest(found: Selection | Element, *, to: Target = "auto") -> list[Suggestion]:
    """Up to three locators for each element, the best first. Each has been run on the page."""
    selection = found if isinstance(found, Selection) else Selection(*found._origin(), SCOPE)
    rows = selection._search().suggest(to)
    return [Suggestion(Element._of(element), target, result, why) for element, target, result, why in rows]


def repair_all(queries: Iterable[QueryLike], old: Elkweri, new: Elkweri, *, to: Target = "auto") -> list[Repair]:
    """`repair` for each query. The pages are matched once."""
    found = _native.repair([compiled(query) for query in queries], old._page, new._page, to)
    return [
        Repair(
            status,
            locator[0] if locator else None,
            locator[1] if locator else None,
            [Element._of(element) for element in elements],
            reason,
            [Suggestion(Element._of(element), to, result, why) for element, to, result, why in candidates],
        )
        for status, locator, elements, reason, candidates in found
    ]


def repair(query: QueryLike, old: Elkweri, new: Elkweri, *, to: Target = "auto") -> Repair:
    """Whether a query that worked on `old` still finds the same elements on `new`, and a locator that does."""
    return repair_all([query], old, new, to=to)[0]
