"""Tells the core of each command that a suite sends through Selenium."""

from __future__ import annotations

import atexit
import contextlib
import copy
import dataclasses
import functools
import json
import os
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from typing import Any, Literal, TypeVar

from .. import _native
from . import runners
from .calls import Call, add_notes, as_json, check_selenium, origin, suite_calls, wait_left

Driver = TypeVar("Driver")
Mode = Literal["watch", "heal", "explore"]
NO_SEARCH = "no search was seen in this run, so nothing was remembered or checked"


@dataclasses.dataclass
class Summary:
    """What one process has met, or all those of a run."""

    has_searched: bool = False
    has_explored: bool = False
    notes: list[str] = dataclasses.field(default_factory=list)

    def add(self, fields: dict[str, Any]) -> None:
        """Adds the summary of another process."""
        self.has_searched |= fields["has_searched"]
        self.has_explored |= fields["has_explored"]
        self.notes = list(dict.fromkeys(self.notes + fields["notes"]))


class Watcher:
    """One for the process. A lock keeps the core to one thread at a time."""

    def __init__(self, mode: Mode, run: int | None = None, root: str | None = None, watches_all: bool = False) -> None:
        self.run = run or time.time_ns() // 1_000_000
        self.watches_all = watches_all
        self.drivers: weakref.WeakSet[Any] = weakref.WeakSet()
        self.keywords: list[Call] = []
        """The calls of a suite that is not written in Python, the outermost first."""
        self.summary = Summary()
        self.after_test: Callable[[], None] = lambda: None
        self._core = _native.Watch(root or os.getcwd(), self.run, mode == "heal")
        self._sessions: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
        self._lock = threading.Lock()
        if mode == "explore":
            self.tell("explore")

    def tell(self, event: str, **fields: object) -> dict[str, Any]:
        """Passes an event on, takes the steps that the core asks for, and gives its answer."""
        with self._lock, unheard():
            step: dict[str, Any] = json.loads(self._core.tell(as_json({"event": event, **fields})))
            while step["next"] != "done":
                try:
                    reply = self._take(step)
                except Exception as error:
                    reply = {"error": type(error).__name__}
                step = json.loads(self._core.resume(as_json(reply)))
        if event == "end":
            self.after_test()
        return step

    def _take(self, step: dict[str, Any]) -> dict[str, object]:
        if step["next"] == "sleep":
            time.sleep(step["seconds"])
            return {}
        driver = self._sessions[step["driver"]]
        match step["next"]:
            case "script":
                return {"value": driver.execute_script(step["script"], *step["arguments"])[0]}
            case "find":
                return {"elements": [element.id for element in driver.find_elements(step["by"], step["value"])]}
            case _:
                return {"value": driver.get_screenshot_as_base64()}

    def calls(self) -> list[Call]:
        """The suite's calls that are under way, the innermost first."""
        return suite_calls() + self.keywords[::-1]

    def _circumstances(self, driver: Any, calls: list[Call] | None) -> dict[str, object]:
        self.summary.has_searched = True
        self._sessions[str(driver.session_id)] = driver
        return {"driver": str(driver.session_id), "frames": calls or self.calls(), "wait": wait_left()}

    def searched(
        self, context: Any, found: list[Any], search: dict[str, object], calls: list[Call] | None = None
    ) -> dict[str, Any]:
        """Tells of one search."""
        driver, start, _ = origin(context)
        elements = [str(getattr(element, "id", "")) for element in found]
        result = {"scoped": start is not None, "start": driver._wrap_value(start), "count": len(found)}
        return self.tell("searched", elements=elements, **{**self._circumstances(driver, calls), **result, **search})

    def searched_relatively(self, context: Any, relative: Any) -> dict[str, Any]:
        """Tells of a search by a relative locator."""
        driver = origin(context)[0]
        locator = driver._wrap_value(relative.to_dict()["relative"])
        return self.tell("relative", locator=locator, **self._circumstances(driver, None))

    def judge(self) -> str | None:
        """Why the present test must fail, if it went on with a candidate."""
        failure: str | None = self.tell("judging").get("failure")
        self.summary.has_explored |= failure is not None
        return failure

    def close(self) -> None:
        """Ends the run, and completes the summary."""
        self.judge()
        self.summary.notes += [note for note in self.tell("close")["notes"] if note not in self.summary.notes]

    def close_and_print(self) -> None:
        """Ends a run that has no report of its own."""
        self.close()
        for note in self.summary.notes if self.summary.has_searched else [NO_SEARCH]:
            print(f"elkweri: {note}", file=sys.stderr)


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
        else:
            answer = current.searched_relatively(self, by)
        if heal := answer["heal"]:
            result, miss = attempt(self, heal["by"], heal["value"])
        elif parts := answer.get("relative"):
            healed = copy.copy(by)
            healed.root, healed.filters = parts["root"], parts["filters"]
            result, miss = attempt(self, healed, None)
        if miss is None:
            return result
        add_notes(miss, answer["notes"])
        raise miss

    return search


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


def default_mode() -> Mode:
    """That of a run which has no option for it."""
    return "watch" if os.environ.get("ELKWERI_HEAL", "0") in ("", "0") else "heal"


def watch(driver: Driver) -> Driver:
    """Remembers what the driver's locators find, for `elkweri fix`. It gives the same driver back."""
    watcher = current
    if watcher is None:
        watcher = start(Watcher(default_mode()))
        atexit.register(watcher.close_and_print)
        runners.hook(watcher)
    watcher.drivers.add(origin(driver)[0])
    return driver
