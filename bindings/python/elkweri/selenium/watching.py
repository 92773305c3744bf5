"""Tells the core of each search that a suite makes through Selenium."""

from __future__ import annotations

import atexit
import functools
import itertools
import json
import os
import sys
import sysconfig
import threading
import time
import weakref
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

from .. import _native
from .search import origin

Driver = TypeVar("Driver")
FRAMES = 8
ELEMENTS = 200
"""How many calls of the stack, and how many elements of one search, the core is told of."""
SEARCHES = 2000
"""How many searches are kept for the core to ask about."""
LIBRARIES = (sysconfig.get_path("stdlib") + os.sep, os.path.dirname(os.path.dirname(__file__)) + os.sep, "<")
SCRIPTS = sysconfig.get_path("scripts") + os.sep


class Watcher:
    """One for the process. A lock keeps the core to one thread at a time."""

    def __init__(self, run: int | None = None, heals: bool = False, watches_all: bool = False) -> None:
        self.root = os.getcwd()
        self.watches_all = watches_all
        self.drivers: weakref.WeakSet[Any] = weakref.WeakSet()
        self._core = _native.Watch(self.root, run or time.time_ns() // 1_000_000, heals)
        self._searches: dict[int, tuple[Any, Any, list[Any]]] = {}
        self._numbers = itertools.count()
        self._lock = threading.Lock()

    def tell(self, event: str, **fields: object) -> dict[str, Any]:
        """Passes an event on, and gives the core's answer."""
        # A lone surrogate is no text to the core.
        text = json.dumps({"event": event, **fields}, ensure_ascii=False).encode(errors="replace").decode()
        with self._lock:
            answer: dict[str, Any] = json.loads(self._core.hear(text, self._ask))
            if event == "end":
                self._searches.clear()
        return answer

    def _ask(self, search: int, script: str | None) -> object:
        driver, start, found = self._searches[search]
        return driver.get_screenshot_as_base64() if script is None else driver.execute_script(script, start, found)[0]

    def _frames(self) -> list[dict[str, object]]:
        frames: list[dict[str, object]] = []
        frame: FrameType | None = sys._getframe()
        while frame and len(frames) < FRAMES:
            file = frame.f_code.co_filename
            if not (file.startswith((*LIBRARIES, SCRIPTS)) or "site-packages" in file or "dist-packages" in file):
                owner = type(frame.f_locals["self"]).__mro__ if "self" in frame.f_code.co_varnames[:1] else ()
                frames.append(
                    {
                        "file": os.path.abspath(file).removeprefix(self.root + os.sep).replace(os.sep, "/"),
                        "line": frame.f_lineno,
                        "function": frame.f_code.co_name,
                        "classes": [own.__name__ for own in owner[:-1]],
                    }
                )
            frame = frame.f_back
        return frames

    def searched(self, context: Any, by: str, value: str, many: bool, found: list[Any]) -> dict[str, Any]:
        """Tells of one search."""
        driver, start, _ = origin(context)
        number = next(self._numbers)
        self._searches[number] = driver, start, found[:ELEMENTS]
        self._searches.pop(number - SEARCHES, None)
        where = {"many": many, "scoped": start is not None, "frames": self._frames()}
        return self.tell("searched", search=number, by=by, value=value, count=len(found), **where)

    def watches(self, context: Any) -> bool:
        """Whether the driver of this context is watched."""
        return self.watches_all or origin(context)[0] in self.drivers


current: Watcher | None = None
_inside = threading.local()


def _watched_search(original: Callable[..., Any], many: bool) -> Callable[..., Any]:
    from selenium.common.exceptions import NoSuchElementException

    @functools.wraps(original)
    def search(self: Any, by: Any = "id", value: Any = None) -> Any:
        # A relative locator is no string, and Selenium may call one search from another.
        is_plain = isinstance(by, str) and isinstance(value, str) and not getattr(_inside, "search", False)
        is_ours = sys._getframe(1).f_globals.get("__package__") == __package__
        if not (current and is_plain and not is_ours and current.watches(self)):
            return original(self, by, value)
        _inside.search = True
        try:
            miss = None
            try:
                result = original(self, by, value)
            except NoSuchElementException as error:
                miss, result = error, None
            answer = current.searched(self, by, value, many, [] if miss else result if many else [result])
            if answer["heal"]:
                return original(self, answer["heal"]["by"], answer["heal"]["value"])
            if miss is None:
                return result
            for note in answer["notes"] if hasattr(miss, "add_note") else ():
                miss.add_note(note)
            raise miss
        finally:
            _inside.search = False

    return search


def _watched_typing(original: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(original)
    def send_keys(self: Any, *keys: Any) -> Any:
        if current:
            current.tell("typed", text="".join(map(str, keys)))
        return original(self, *keys)

    return send_keys


@functools.cache
def _patch_selenium() -> None:
    from selenium.webdriver import ActionChains
    from selenium.webdriver.remote.shadowroot import ShadowRoot
    from selenium.webdriver.remote.webdriver import WebDriver
    from selenium.webdriver.remote.webelement import WebElement

    searching: list[Any] = [WebDriver, WebElement, ShadowRoot]
    for kind in searching:
        kind.find_element = _watched_search(kind.find_element, many=False)
        kind.find_elements = _watched_search(kind.find_elements, many=True)
    typing: list[Any] = [WebElement, ActionChains]
    for kind in typing:
        kind.send_keys = _watched_typing(kind.send_keys)


def start(watcher: Watcher) -> Watcher:
    """Makes it the process's watcher."""
    global current
    _patch_selenium()
    current = watcher
    return watcher


def _close(watcher: Watcher) -> None:
    for note in watcher.tell("close")["notes"]:
        print(f"elkweri: {note}", file=sys.stderr)


def watch(driver: Driver) -> Driver:
    """Remembers what the driver's locators find, for `elkweri fix`. It gives the same driver back."""
    watcher = current
    if watcher is None:
        watcher = start(Watcher())
        atexit.register(_close, watcher)
    watcher.drivers.add(getattr(driver, "wrapped_driver", driver))
    return driver
