"""The loop that runs the core's conversation: it hands out commands, and the driver executes them."""

from __future__ import annotations

import base64
import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from .. import _native
from ..errors import warn
from ..query import QueryLike, compiled
from . import watching
from .calls import Call, as_json, check_selenium, origin

if TYPE_CHECKING:
    from selenium.webdriver.remote.shadowroot import ShadowRoot
    from selenium.webdriver.remote.webdriver import WebDriver
    from selenium.webdriver.remote.webelement import WebElement

Context: TypeAlias = "WebDriver | WebElement | ShadowRoot"


class Written(NamedTuple):
    """A query. A watcher also needs the calls that gave it, and Selenium's pair if it was written as one."""

    query: QueryLike
    calls: list[Call] | None = None
    pair: tuple[str, str] | None = None


class Way(NamedTuple):
    """Where a locator starts, and its queries, places and frames."""

    context: Context
    links: tuple[Written | int | str, ...]

    def described(self) -> dict[str, object]:
        links = ["query" if isinstance(link, Written) else link for link in self.links]
        return {"context": origin(self.context)[2], "links": links}


class _Driver:
    """Executes commands, and knows each element that they have given by its id."""

    def __init__(self, ways: Sequence[Way]) -> None:
        self.context: Any = ways[0].context
        self.driver = origin(self.context)[0]
        self.queries = [link for way in ways for link in way.links if isinstance(link, Written)]
        self.nodes = {name: origin(way.context)[1] for name, way in zip(("start", "target"), ways, strict=False)}

    def _carrying(self, elements: Sequence[Any], value: object = None) -> dict[str, object]:
        self.nodes.update((element.id, element) for element in elements)
        return {"value": value, "elements": [element.id for element in elements]}

    def execute(self, step: dict[str, Any]) -> dict[str, object]:
        driver, value = self.driver, None
        start, element = self.nodes.get(step.get("start", "")), self.nodes.get(step.get("element", ""))
        elements = [self.nodes[name] for name in step.get("elements", ())]
        match step.get("command"):
            case "script":
                value, carried = driver.execute_script(step["script"], start, elements) or (None, ())
                return self._carrying(carried, value)
            case "find":
                with watching.unheard():
                    return self._carrying(self.context.find_elements(step["by"], step["value"]))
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
            case "read":
                value = base64.b64encode(Path(step["path"]).read_bytes()).decode()
            case "searched" if watching.current:
                _, calls, pair = self.queries[step["query"]]
                search = {**step["event"], "by": pair[0], "value": pair[1]} if pair else step["event"]
                value = watching.current.searched(start or driver, elements, search, calls)
            case "typed" if watching.current:
                watching.current.tell("typed", text=step["text"])
            case None:
                time.sleep(step["seconds"])
        return {"value": value}


def run(ways: Sequence[Way], call: str, **fields: object) -> tuple[Any, list[WebElement]]:
    """The value and the elements that the call gives. The second way is the target of a drag."""
    __tracebackhide__ = True
    from selenium.common import exceptions

    check_selenium()
    driver, started = _Driver(ways), time.monotonic()
    request = {"path": ways[0].described(), "call": call, "watched": watching.is_watched(driver.driver), **fields}
    task = _native.Task(as_json(request), [compiled(own.query) for own in driver.queries])
    warn(task.warnings())
    reply: dict[str, object] = {}
    failure: BaseException | None = None
    while (step := json.loads(task.resume(as_json(reply), time.monotonic() - started)))["next"] in ("send", "sleep"):
        try:
            reply = driver.execute(step)
        except Exception as error:
            foreign = not isinstance(error, exceptions.WebDriverException)
            reply = {"error": type(error).__name__, "message": str(getattr(error, "msg", error)), "foreign": foreign}
            failure = failure if step.get("command") == "alert" else error
    if step["next"] == "done":
        return step["value"], [driver.nodes[name] for name in step["elements"]]
    kinds: dict[str, type[Exception]] = {
        "timeout": exceptions.TimeoutException,
        "assertion": AssertionError,
        "missing": exceptions.NoSuchElementException,
        "refused": exceptions.InvalidElementStateException,
        "alert": exceptions.UnexpectedAlertPresentException,
    }
    raise failure if step["kind"] == "driver" and failure else kinds[step["kind"]](step["message"])
