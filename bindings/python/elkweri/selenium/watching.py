"""Tells the core of each command that a suite sends through Selenium."""

from __future__ import annotations

import atexit
import contextlib
import copy
import functools
import itertools
import json
import os
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from .. import _native
from . import runners
from .calls import Call, add_notes, as_json, check_selenium, origin, own_calls, wait_left

Driver = TypeVar("Driver")
CALLS = 8
ELEMENTS = 200
"""How many calls of the stack, and how many elements of one search, the core is told of."""
SEARCHES = 2000
"""How many searches are kept for the core to ask about."""


class Watcher:
    """One for the process. A lock keeps the core to one thread at a time."""

    def __init__(self, run: int | None = None, heals: bool = False, watches_all: bool = False) -> None:
        self.watches_all = watches_all
        self.drivers: weakref.WeakSet[Any] = weakref.WeakSet()
        self.keywords: list[Call] = []
        """The calls of a suite that is not written in Python, the outermost first."""
        self._core = _native.Watch(os.getcwd(), run or time.time_ns() // 1_000_000, heals)
        self._searches: dict[int, tuple[Any, Any, list[Any]]] = {}
        self._numbers = itertools.count()
        self._lock = threading.Lock()

    def tell(self, event: str, **fields: object) -> dict[str, Any]:
        """Passes an event on, and gives the core's answer."""
        with self._lock, unheard():
            answer: dict[str, Any] = json.loads(self._core.hear(as_json({"event": event, **fields}), self._ask))
            if event == "end":
                self._searches.clear()
        return answer

    def _ask(self, search: int, script: str | None) -> object:
        driver, start, found = self._searches[search]
        return driver.get_screenshot_as_base64() if script is None else driver.execute_script(script, start, found)[0]

    def calls(self) -> list[Call]:
        """The suite's calls that are under way, the innermost first."""
        return (own_calls() + self.keywords[::-1])[:CALLS]

    def searched(
        self, context: Any, found: list[Any], search: dict[str, object], calls: list[Call] | None = None
    ) -> dict[str, Any]:
        """Tells of one search."""
        driver, start, _ = origin(context)
        number = next(self._numbers)
        self._searches[number] = driver, start, found[:ELEMENTS]
        self._searches.pop(number - SEARCHES, None)
        where = {"scoped": start is not None, "frames": calls or self.calls(), "driver": str(driver.session_id)}
        return self.tell("searched", search=number, **{"count": len(found), "wait": wait_left(), **where, **search})


current: Watcher | None = None
_inside = threading.local()


@contextlib.contextmanager
def unheard() -> Iterator[None]:
    """Keeps this thread's commands from the watcher."""
    before, _inside.is_unheard = getattr(_inside, "is_unheard", False), True
    try:
        yield
    finally:
        _inside.is_unheard = before


def is_watched(context: Any) -> bool:
    """Whether the watcher should hear of what is done from this driver, element or shadow root now."""
    if current is None or getattr(_inside, "is_unheard", False):
        return False
    return current.watches_all or origin(context)[0] in current.drivers


def _hooked_execute(original: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(original)
    def execute(self: Any, driver_command: Any, params: Any = None) -> Any:
        if current and isinstance(driver_command, str) and is_watched(self):
            current.tell("sending", command=driver_command, parameters=params)
        return original(self, driver_command, params)

    return execute


def _hooked_search(original: Callable[..., Any], many: bool) -> Callable[..., Any]:
    """`execute` gets an id or a class as CSS, so a locator is noted here, as the suite wrote it."""
    from selenium.common.exceptions import NoSuchElementException, WebDriverException

    def attempt(self: Any, by: Any, value: Any) -> tuple[Any, Exception | None]:
        try:
            with unheard():
                return original(self, by, value), None
        except WebDriverException as miss:
            # A relative locator's script fails in its own way if an anchor is missing.
            if isinstance(by, str) and not isinstance(miss, NoSuchElementException):
                raise
            return None, miss

    @functools.wraps(original)
    def search(self: Any, by: Any = "id", value: Any = None) -> Any:
        is_plain = isinstance(by, str) and isinstance(value, str)
        if not (current and (is_plain or hasattr(by, "filters")) and is_watched(self)):
            return original(self, by, value)
        result, miss = attempt(self, by, value)
        if is_plain:
            found = [] if miss else result if many else [result]
            answer = current.searched(self, found, {"by": by, "value": value, "many": many})
            healed, notes = answer["heal"] and (answer["heal"]["by"], answer["heal"]["value"]), answer["notes"]
        else:
            healed, notes = _searched_relatively(current, self, by), []
        if healed:
            result, miss = attempt(self, *healed)
        if miss is None:
            return result
        add_notes(miss, notes)
        raise miss

    return search


def _searched_relatively(watcher: Watcher, context: Any, relative: Any) -> tuple[Any, None] | None:
    """Tells of each locator within a relative one. It gives the relative locator anew if one was healed."""

    def told(part: Any, many: bool) -> Any:
        if not isinstance(part, dict):
            return part
        ((by, value),) = part.items()
        with unheard():
            found = context.find_elements(by, value)
        heal = watcher.searched(context, found if many else found[:1], {"by": by, "value": value, "many": many})["heal"]
        return {heal["by"]: heal["value"]} if heal else part

    healed = copy.copy(relative)
    healed.root = told(relative.root, many=True)
    healed.filters = [{**own, "args": [told(part, many=False) for part in own["args"]]} for own in relative.filters]
    return (healed, None) if vars(healed) != vars(relative) else None


@functools.cache
def _hook_selenium() -> None:
    from selenium.webdriver.remote.shadowroot import ShadowRoot
    from selenium.webdriver.remote.webdriver import WebDriver
    from selenium.webdriver.remote.webelement import WebElement

    kinds: list[Any] = [WebDriver, WebElement, ShadowRoot]
    kinds[0].execute = _hooked_execute(WebDriver.execute)
    for kind in kinds:
        kind.find_element = _hooked_search(kind.find_element, many=False)
        kind.find_elements = _hooked_search(kind.find_elements, many=True)


def start(watcher: Watcher) -> Watcher:
    """Makes it the process's watcher."""
    global current
    check_selenium()
    _hook_selenium()
    current = watcher
    return watcher


def _close(watcher: Watcher) -> None:
    for note in watcher.tell("close")["notes"]:
        print(f"elkweri: {note}", file=sys.stderr)


def follow(heals: bool = False, watches_all: bool = False) -> Watcher:
    """Starts a watcher that hears of the tests of unittest, behave and Robot Framework."""
    watcher = start(Watcher(None, heals or os.environ.get("ELKWERI_HEAL", "0") not in ("", "0"), watches_all))
    atexit.register(_close, watcher)
    runners.hook(watcher)
    return watcher


def watch(driver: Driver) -> Driver:
    """Remembers what the driver's locators find, for `elkweri fix`. It gives the same driver back."""
    (current or follow()).drivers.add(origin(driver)[0])
    return driver
