"""The loop that runs the core's conversation: it hands out commands, and the driver executes them."""

from __future__ import annotations

import base64
import json
import os
import threading
import time
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import _native
from ..errors import warn
from ..query import compiled
from . import watching
from .calls import as_json, check_selenium, origin
from .way import Way

if TYPE_CHECKING:
    from selenium.webdriver.remote.webelement import WebElement

_turns: weakref.WeakKeyDictionary[Any, threading.RLock] = weakref.WeakKeyDictionary()
"""A driver has one current frame, so the calls of several threads take turns on it."""


class _Driver:
    """Executes commands, and knows each element that they have given by its id."""

    def __init__(self, ways: Sequence[Way]) -> None:
        self.context: Any = ways[0].context
        self.driver = origin(self.context)[0]
        self.start_name = None if origin(self.context)[1] is None else "start"
        self.written = [link for way in ways for link in way.written()]
        self.nodes = {name: origin(way.context)[1] for name, way in zip(("start", "target"), ways, strict=False)}

    def _carrying(self, elements: Sequence[Any], value: object = None) -> dict[str, object]:
        self.nodes.update((element.id, element) for element in elements)
        return {"value": value, "elements": [element.id for element in elements]}

    def execute(self, step: dict[str, Any]) -> dict[str, object]:
        driver, value = self.driver, None
        start, element = self.nodes.get(step.get("start", "")), self.nodes.get(step.get("element", ""))
        elements = [self.nodes[name] for name in step.get("elements", ())]
        match step["command"]:
            case "script":
                value, carried = driver.execute_script(step["script"], start, elements) or (None, ())
                return self._carrying(carried, value)
            case "find":
                with watching.unheard():
                    context: Any = self.context if step["start"] == self.start_name else start or driver
                    return self._carrying(context.find_elements(step["by"], step["value"]))
            case "click" if element:
                element.click()
            case "text" if element:
                value = element.text
            case "keys" if element:
                element.send_keys(step["text"])
            case "actions":
                driver.execute("actions", {"actions": step["actions"]})
            case "frame":
                driver.switch_to.frame(element) if element else driver.switch_to.parent_frame()
            case "window":
                driver.switch_to.window(driver.current_window_handle)
            case "alert":
                driver.execute("w3cGetAlertText")
            case "implicit_wait":
                value = driver.execute("getTimeouts")["value"].get("implicit")
            case "set_implicit_wait":
                with watching.unheard():
                    driver.execute("setTimeouts", {"implicit": step["milliseconds"]})
            case "url":
                value = driver.current_url
            case "title":
                value = driver.title
            case "is_folder":
                value = os.path.isdir(step["path"])
            case "read":
                value = base64.b64encode(Path(step["path"]).read_bytes()).decode()
            case "searched" if watching.current:
                calls = self.written[step["query"]].calls
                value = watching.current.searched(start or driver, elements, step["event"], calls)
            case "typed" if watching.current:
                watching.current.tell("typed", text=step["text"])
        return {"value": value}


def run(ways: Sequence[Way], call: str, **fields: object) -> tuple[Any, list[WebElement]]:
    """The value and the elements that the call gives. The second way is the target of a drag."""
    __tracebackhide__ = True
    from selenium.common import exceptions

    check_selenium()
    driver, started = _Driver(ways), time.monotonic()
    request = {"path": ways[0].described(), "call": call, "watched": watching.is_watched(driver.driver), **fields}
    queries = [compiled(search) for search, _ in driver.written if not isinstance(search, tuple)]
    task = _native.Task(as_json(request), queries)
    warn(task.warnings())
    errors: dict[str, Exception] = {}

    def resume(reply: dict[str, object]) -> dict[str, Any]:
        __tracebackhide__ = True
        step: dict[str, Any] = json.loads(task.resume(as_json(reply), time.monotonic() - started))
        return step

    def reply_to(step: dict[str, Any]) -> dict[str, object]:
        try:
            return driver.execute(step)
        except Exception as error:
            message = str(getattr(error, "msg", error)).encode(errors="replace").decode()
            errors[message] = error
            foreign = not isinstance(error, exceptions.WebDriverException)
            return {"error": type(error).__name__, "message": message, "foreign": foreign}

    while True:
        with _turns.setdefault(driver.driver, threading.RLock()):
            step = resume({})
            while step["next"] == "send":
                step = resume(reply_to(step))
        if step["next"] != "sleep":
            break
        time.sleep(step["seconds"])
    if step["next"] == "done":
        return step["value"], [driver.nodes[name] for name in step["elements"]]
    kinds: dict[str, type[Exception]] = {
        "timeout": exceptions.TimeoutException,
        "assertion": AssertionError,
        "missing": exceptions.NoSuchElementException,
        "refused": exceptions.InvalidElementStateException,
        "alert": exceptions.UnexpectedAlertPresentException,
    }
    raise errors[step["message"]] if step["kind"] == "driver" else kinds[step["kind"]](step["message"])
