"""Single searches, as Selenium's own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..errors import warn
from ..query import QueryLike, Target, compiled
from .task import run
from .way import Context, Way, Written

if TYPE_CHECKING:
    from selenium.webdriver.remote.webelement import WebElement


class Search:
    """A chain of queries. With `whole_page`, it is the reference that a search of a part is held to."""

    def __init__(self, context: Context, chain: Sequence[QueryLike], goal: str, whole_page: bool = False) -> None:
        self._way, self._whole_page = Way(context, tuple(map(Written, chain))), whole_page

    def attempt(self) -> tuple[Any, list[WebElement]]:
        """Its second item is the matches now."""
        return run([self._way], "all", whole_page=self._whole_page)

    def matches(self) -> list[WebElement]:
        """The matches, once there is any or the driver's implicit wait is over."""
        return run([self._way], "find_all", whole_page=self._whole_page)[1]

    def explain(self) -> str:
        """Why the page has no match."""
        return str(run([self._way], "explain")[0])


def by(query: QueryLike, *, to: Target = "auto", relative: bool = False, strict: bool = False) -> tuple[str, str]:
    """The pair for `find_element` and `expected_conditions`. `relative` is for a search from an element."""
    strategy, value, warnings = compiled(query).translate(to, strict, relative, "html", True)
    warn(warnings)
    return strategy, value


def find_all(context: Context, query: QueryLike) -> list[WebElement]:
    """The browser's elements for the query, from a driver, an element or a shadow root."""
    return Search(context, [query], "find").matches()


def find(context: Context, query: QueryLike) -> WebElement:
    """The first of `find_all`. A miss raises `NoSuchElementException`, with the explanation."""
    return run([Way(context, (Written(query),))], "find")[1][0]
