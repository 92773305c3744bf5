"""A locator that searches anew at each use, and waits until it can act."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from ..query import QueryLike, compiled
from .search import PAUSE, Context, Search

if TYPE_CHECKING:
    from selenium.webdriver.remote.webelement import WebElement

T = TypeVar("T")
BACKSPACE = "\ue003"


class Locator:
    """Made by `locate`. A wait that runs out raises `TimeoutException`, with the explanation."""

    def __init__(self, context: Context, chain: list[QueryLike], timeout: float) -> None:
        compiled(chain[-1])
        self._context, self._chain, self._timeout = context, chain, timeout

    def _when(self, goal: str, act: Callable[[dict[str, Any], list[WebElement]], T]) -> T:
        from selenium.common import exceptions

        # The driver raises each of these before it acts, so trying again never acts twice.
        refusals = (
            exceptions.StaleElementReferenceException,
            exceptions.ElementClickInterceptedException,
            exceptions.ElementNotInteractableException,
        )
        search, deadline = Search(self._context, self._chain, goal), time.monotonic() + self._timeout
        while True:
            step, found = search.attempt()
            awaited = step.get("awaited")
            if awaited is None:
                try:
                    return act(step, found)
                except refusals as refusal:
                    awaited = f"the browser to accept the action ({refusal.msg})"
            if time.monotonic() >= deadline:
                report = f"waited {self._timeout:g} s for {awaited}\n\n{search.explain()}"
                raise exceptions.TimeoutException(report.rstrip())
            time.sleep(PAUSE)

    def click(self) -> None:
        """Clicks the one match, once it is shown, enabled, still and not covered."""
        from selenium.webdriver import ActionChains

        def act(step: dict[str, Any], found: list[WebElement]) -> None:
            if step["by_pointer"]:
                ActionChains(found[0].parent, duration=0).click(found[0]).perform()
            else:
                found[0].click()

        self._when("click", act)

    def fill(self, text: str) -> None:
        """Replaces the text of the one match, once it is shown, can be edited and is not covered."""

        def act(step: dict[str, Any], found: list[WebElement]) -> None:
            if step["selecting_keys"] is None:
                found[0].clear()
                found[0].send_keys(text)
            else:
                found[0].send_keys(step["selecting_keys"])
                found[0].send_keys(text or BACKSPACE)

        self._when("fill", act)

    def text(self) -> str:
        """The text of the one match, as Selenium reads it."""
        return self._when("one", lambda _, found: found[0].text)

    def element(self) -> WebElement:
        """The one match, for the rest of Selenium's calls."""
        return self._when("one", lambda _, found: found[0])

    def all(self) -> list[WebElement]:
        """The matches now."""
        return self._when("all", lambda _, found: found)

    def count(self) -> int:
        """How many matches there are now."""
        return len(self.all())

    def locate(self, query: QueryLike) -> Locator:
        """A locator for the query within this one's matches."""
        return Locator(self._context, [*self._chain, query], self._timeout)

    def wait_until_gone(self) -> None:
        """Waits until no match is shown."""
        self._when("gone", lambda *_: None)

    def __repr__(self) -> str:
        return f"<Locator {' within '.join(f'`{query}`' for query in reversed(self._chain))}>"


def locate(context: Context, query: QueryLike, timeout: float = 5) -> Locator:
    """A locator from a driver, an element or a shadow root. Each of its waits lasts up to `timeout` seconds."""
    return Locator(context, [query], timeout)
