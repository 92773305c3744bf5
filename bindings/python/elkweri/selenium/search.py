"""Runs the core's live search: it hands out scripts, and the driver executes them."""

from __future__ import annotations

import json
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from .. import _native
from ..errors import warn
from ..query import QueryLike, Target, compiled

if TYPE_CHECKING:
    from selenium.webdriver.remote.shadowroot import ShadowRoot
    from selenium.webdriver.remote.webdriver import WebDriver
    from selenium.webdriver.remote.webelement import WebElement

Context: TypeAlias = "WebDriver | WebElement | ShadowRoot"
PAUSE = 0.05
"""The seconds between two tries."""
STALE_TRIES = 20
"""An element that the page drops during a script is gone at the next try. A stale start stays stale."""


def origin(context: Any) -> tuple[Any, Any, str]:
    """The driver, the start or `None`, and the kind of context."""
    context = getattr(context, "wrapped_element", context)
    if hasattr(context, "switch_to"):
        return context, None, "driver"
    return (context.session, context, "shadow") if hasattr(context, "session") else (context.parent, context, "element")


class Search:
    """One search, which can be tried any number of times."""

    def __init__(self, context: Context, chain: Sequence[QueryLike], goal: str, whole_page: bool = False) -> None:
        self._context = context
        self.driver, self._start, kind = origin(context)
        self._core = _native.Live([compiled(query) for query in chain], kind, goal, whole_page)
        warn(self._core.warnings())

    def _execute(self, script: str) -> tuple[str, list[WebElement]]:
        from selenium.common.exceptions import JavascriptException, StaleElementReferenceException

        for _ in range(STALE_TRIES):
            try:
                reply, elements = self.driver.execute_script(script, self._start)
                return reply, elements
            # A script also fails if the browser goes to another page meanwhile.
            except (JavascriptException, StaleElementReferenceException) as error:
                failure = error
        raise failure

    def attempt(self) -> tuple[dict[str, Any], list[WebElement]]:
        """The core's last step, and the matches."""
        step = json.loads(self._core.step(None))
        carried: list[WebElement] = []
        while step["step"] == "script":
            reply, carried = self._execute(step["script"])
            step = json.loads(self._core.step(reply))
        if step["step"] == "driver":
            context: Any = self._context
            return step, context.find_elements(step["by"], step["value"])
        return step, [carried[place] for place in step.get("elements", [])]

    def matches(self) -> list[WebElement]:
        """The matches, once there is any or the driver's implicit wait is over."""
        started = time.monotonic()
        step, found = self.attempt()
        if not found and step["step"] != "driver":
            deadline = started + self.driver.timeouts.implicit_wait
            while not found and time.monotonic() < deadline:
                time.sleep(PAUSE)
                _, found = self.attempt()
        return found

    def explain(self) -> str:
        """Why the page does not have the matches that the goal needs."""
        return self._core.explain(self._execute(self._core.explanation_script())[0])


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
    from selenium.common.exceptions import NoSuchElementException

    search = Search(context, [query], "find")
    if found := search.matches():
        return found[0]
    raise NoSuchElementException(search.explain())
