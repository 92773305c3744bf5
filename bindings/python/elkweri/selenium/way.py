"""Where a locator starts, and the links that lead from there to its elements."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ..query import QueryLike
from .calls import Call, origin

if TYPE_CHECKING:
    from selenium.webdriver.remote.shadowroot import ShadowRoot
    from selenium.webdriver.remote.webdriver import WebDriver
    from selenium.webdriver.remote.webelement import WebElement

Context: TypeAlias = "WebDriver | WebElement | ShadowRoot"
Locatable = QueryLike | tuple[str, str]


class Written(NamedTuple):
    """A query, or Selenium's pair. A watcher also needs the calls that gave it."""

    search: Locatable
    calls: list[Call] | None = None


class GetBy(NamedTuple):
    """One of Playwright's calls, by its names in JavaScript."""

    method: str
    argument: object
    options: dict[str, object]


class Filter(NamedTuple):
    """Playwright's `filter`."""

    options: dict[str, object]
    has: Way | None
    has_not: Way | None


Link = Written | GetBy | Filter | int | str
"""A number is a place among the matches, and the one string is `frame`."""


def _described(link: Link) -> object:
    match link:
        case Written((strategy, value)):
            return {"by": {"strategy": strategy, "value": value}}
        case Written():
            return "query"
        case GetBy():
            return {"get_by": link._asdict()}
        case Filter(options, has, has_not):
            inner = {"has": has and has.described()["links"], "has_not": has_not and has_not.described()["links"]}
            return {"filter": {"options": options, **inner}}
    return link


class Way(NamedTuple):
    """Without links, it stands for the page itself."""

    context: Context
    links: tuple[Link, ...] = ()

    def described(self) -> dict[str, object]:
        """As the core takes it."""
        return {"context": origin(self.context)[2], "links": [_described(link) for link in self.links]}

    def written(self) -> Iterator[Written]:
        """In the order in which the core numbers them."""
        for link in self.links:
            if isinstance(link, Written):
                yield link
            elif isinstance(link, Filter):
                for inner in filter(None, (link.has, link.has_not)):
                    yield from inner.written()
