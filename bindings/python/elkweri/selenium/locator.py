"""A locator that searches anew at each use, and waits until it can act."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from .. import _native
from ..query import Query, QueryLike, compiled
from . import watching
from .task import Context, Way, Written, run

if TYPE_CHECKING:
    from selenium.webdriver.remote.webelement import WebElement

Locatable = QueryLike | tuple[str, str]
Timeout = float | None
File = str | os.PathLike[str]


def _written(query: Locatable) -> Written:
    own = Query(*_native.query_of(*query)) if isinstance(query, tuple) else query
    compiled(own)
    return Written(
        own, watching.current.calls() if watching.current else None, query if isinstance(query, tuple) else None
    )


def _listed(given: Any) -> list[Any]:
    return [] if given is None else [given] if isinstance(given, str | int | os.PathLike) else list(given)


class Locator:
    """Made by `locate`. A wait that runs out raises `TimeoutException`, with the explanation."""

    def __init__(self, context: Context, chain: Sequence[Locatable], timeout: float) -> None:
        self._way, self._timeout = Way(context, tuple(map(_written, chain))), timeout

    def _then(self, *links: Written | int | str) -> Locator:
        longer = Locator(self._way.context, [], self._timeout)
        longer._way = Way(self._way.context, (*self._way.links, *links))
        return longer

    def _run(self, call: str, timeout: Timeout, *targets: Way, **fields: object) -> tuple[Any, list[WebElement]]:
        __tracebackhide__ = True
        seconds = self._timeout if timeout is None else timeout
        return run([self._way, *targets], call, timeout=min(seconds, 1e9), **fields)

    def locate(self, query: Locatable) -> Locator:
        """A locator for the query within this one's matches."""
        return self._then(_written(query))

    def first(self) -> Locator:
        """A locator for the first match."""
        return self.nth(0)

    def last(self) -> Locator:
        """A locator for the last match."""
        return self.nth(-1)

    def nth(self, index: int) -> Locator:
        """A locator for one match. The first is 0, and the last is -1."""
        return self._then(index.__index__())

    def frame(self) -> Frame:
        """The page within the one match, which is a frame of any origin."""
        return Frame(self._then("frame"))

    def click(self, *, timeout: Timeout = None) -> None:
        """Clicks the one match, once it is shown, enabled, still and not covered."""
        self._run("click", timeout)

    def dblclick(self, *, timeout: Timeout = None) -> None:
        """Double-clicks it, once it can be clicked."""
        self._run("dblclick", timeout)

    def hover(self, *, timeout: Timeout = None) -> None:
        """Moves the pointer over it, once it is shown, still and not covered."""
        self._run("hover", timeout)

    def check(self, *, timeout: Timeout = None) -> None:
        """Clicks a checkbox, a radio button or a switch unless it is checked, and waits until it is."""
        self._run("check", timeout, checked=True)

    def uncheck(self, *, timeout: Timeout = None) -> None:
        """The reverse of `check`."""
        self._run("check", timeout, checked=False)

    def drag_to(self, target: Locator, *, timeout: Timeout = None) -> None:
        """Drags it to the other locator's one match."""
        self._run("drag_to", timeout, target._way, target=target._way.described())

    def fill(self, text: str, *, timeout: Timeout = None) -> None:
        """Replaces its text, once it is shown and can be edited. No character acts as a key."""
        self._run("fill", timeout, text=str(text) if isinstance(text, int | float) else text)

    def clear(self, *, timeout: Timeout = None) -> None:
        """Fills it with nothing."""
        self.fill("", timeout=timeout)

    def press(self, key: str, *, timeout: Timeout = None) -> None:
        """Gives it the focus, and presses a key such as `Enter` or `Shift+Tab`."""
        self._run("press", timeout, key=key)

    def press_sequentially(self, text: str, *, timeout: Timeout = None) -> None:
        """Gives it the focus, and presses a key for each character."""
        self._run("press_sequentially", timeout, text=text)

    def select_option(
        self,
        value: str | Sequence[str] | None = None,
        *,
        label: str | Sequence[str] | None = None,
        index: int | Sequence[int] | None = None,
        timeout: Timeout = None,
    ) -> list[str]:
        """Selects just the options with these values or labels, once they are there, and gives their values."""
        kinds = {"any": value, "label": label, "index": index}
        options = [{kind: own} for kind, given in kinds.items() for own in _listed(given)]
        return list(self._run("select_option", timeout, options=options)[0])

    def set_input_files(self, files: File | Sequence[File], *, timeout: Timeout = None) -> None:
        """Gives a file field just these files, even if it is hidden or the browser is on another machine."""
        self._run("set_input_files", timeout, files=[os.path.abspath(file) for file in _listed(files)])

    def focus(self, *, timeout: Timeout = None) -> None:
        """Gives it the focus."""
        self._run("focus", timeout)

    def blur(self, *, timeout: Timeout = None) -> None:
        """Takes the focus from it."""
        self._run("blur", timeout)

    def text(self, *, timeout: Timeout = None) -> str:
        """The text of the one match, as Selenium reads it."""
        return str(self._run("text", timeout)[0])

    def input_value(self, *, timeout: Timeout = None) -> str:
        """What the field holds now."""
        return str(self._run("input_value", timeout)[0])

    def get_attribute(self, name: str, *, timeout: Timeout = None) -> str | None:
        """The attribute as the markup has it, or `None`."""
        value: str | None = self._run("get_attribute", timeout, name=name)[0]
        return value

    def is_visible(self, *, timeout: Timeout = None) -> bool:
        """Whether it has a match that is shown now. To wait for that, use `expect`."""
        return bool(self._run("is_visible", timeout)[0])

    def is_enabled(self, *, timeout: Timeout = None) -> bool:
        """Whether the one match is enabled now."""
        return bool(self._run("is_enabled", timeout)[0])

    def is_checked(self, *, timeout: Timeout = None) -> bool:
        """Whether the one match is checked now."""
        return bool(self._run("is_checked", timeout)[0])

    def element(self, *, timeout: Timeout = None) -> WebElement:
        """The one match, for the rest of Selenium's calls."""
        return self._run("element", timeout)[1][0]

    def all(self, *, timeout: Timeout = None) -> list[WebElement]:
        """The matches now."""
        return self._run("all", timeout)[1]

    def count(self, *, timeout: Timeout = None) -> int:
        """How many matches there are now."""
        return int(self._run("count", timeout)[0])

    def wait_until_gone(self, *, timeout: Timeout = None) -> None:
        """Waits until no match is shown."""
        self._run("wait_until_gone", timeout)

    def __bool__(self) -> NoReturn:
        raise TypeError("a locator is neither true nor false: use `expect(locator).to_be_visible()`, or `.count()`")

    def __repr__(self) -> str:
        links = (f"`{link.query}`" if isinstance(link, Written) else f"[{link}]" for link in reversed(self._way.links))
        return f"<Locator {' within '.join(links)}>"


class Frame:
    """Made by `Locator.frame`. After each call, the driver is back where it was."""

    def __init__(self, owner: Locator) -> None:
        self._owner = owner

    def locate(self, query: Locatable) -> Locator:
        """A locator for the query in the frame's page."""
        return self._owner.locate(query)


def locate(context: Context, query: Locatable, timeout: float = 5) -> Locator:
    """A locator for a query or Selenium's `(By, value)`. Each of its waits lasts up to `timeout` seconds."""
    return Locator(context, [query], timeout)
