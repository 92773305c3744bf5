"""A locator that searches anew at each use, and waits until it can act."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from ..patterns import Text, described
from ..query import compiled
from . import watching
from .task import run
from .way import Context, Filter, GetBy, Link, Locatable, Way, Written

if TYPE_CHECKING:
    from selenium.webdriver.remote.webelement import WebElement

Timeout = float | None
File = str | os.PathLike[str]
Button = Literal["left", "middle", "right"]
Modifiers = Sequence[Literal["Alt", "Control", "ControlOrMeta", "Meta", "Shift"]] | None
Position = Mapping[str, float] | None
LONGEST = 1e9
"""Seconds. JSON cannot say infinity."""


def _written(search: Locatable) -> Written:
    if not isinstance(search, tuple):
        compiled(search)
    elif len(search) != 2 or not all(isinstance(part, str) for part in search):
        raise TypeError(f"Selenium's locator is a strategy and a string, not {search!r}")
    return Written(search, watching.current.calls() if watching.current else None)


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]


def _text(given: Text | None) -> object:
    if not isinstance(given, str | re.Pattern | None):
        raise TypeError(f"a text is a string or a regular expression, not {type(given).__name__}")
    return None if given is None else described(given)


def _way_of(locator: Locator) -> Way:
    if not isinstance(locator, Locator):
        raise TypeError(f"expected what `locate` gives, not {type(locator).__name__}")
    return locator._way


def _click_options(button: Button, modifiers: Modifiers, position: Position, force: bool) -> dict[str, object]:
    return {"button": button, "modifiers": modifiers or [], "position": position, "force": force or False}


class Scope:
    """What can be searched within: the matches of a locator, or the page of a frame."""

    _way: Way
    _timeout: float

    def _then(self, link: Link) -> Locator:
        longer = Locator(self._way.context, [], self._timeout)
        longer._way = Way(self._way.context, (*self._way.links, link))
        return longer

    def _get_by(self, method: str, argument: Text, **options: object) -> Locator:
        return self._then(GetBy(method, _text(argument), options))

    def locate(self, query: Locatable) -> Locator:
        """A locator for the query within it."""
        return self._then(_written(query))

    def get_by_role(
        self,
        role: str,
        *,
        name: Text | None = None,
        exact: bool = False,
        description: Text | None = None,
        checked: bool | None = None,
        disabled: bool | None = None,
        expanded: bool | None = None,
        include_hidden: bool | None = None,
        level: int | None = None,
        pressed: bool | None = None,
        selected: bool | None = None,
    ) -> Locator:
        """As in Playwright, the elements with this role, and with that name and those states."""
        texts = {"name": _text(name), "description": _text(description), "exact": exact or None}
        states = {
            "checked": checked,
            "disabled": disabled,
            "expanded": expanded,
            "pressed": pressed,
            "selected": selected,
        }
        return self._get_by("getByRole", role, **texts, **states, level=level, includeHidden=include_hidden)

    def get_by_text(self, text: Text, *, exact: bool = False) -> Locator:
        """As in Playwright, the smallest elements with this text. Unless `exact`, any part in any case fits."""
        return self._get_by("getByText", text, exact=exact or None)

    def get_by_label(self, text: Text, *, exact: bool = False) -> Locator:
        """As in Playwright, the elements with this label. Unless `exact`, any part in any case fits."""
        return self._get_by("getByLabel", text, exact=exact or None)

    def get_by_placeholder(self, text: Text, *, exact: bool = False) -> Locator:
        """As in Playwright, the fields with this `placeholder`. Unless `exact`, any part in any case fits."""
        return self._get_by("getByPlaceholder", text, exact=exact or None)

    def get_by_alt_text(self, text: Text, *, exact: bool = False) -> Locator:
        """As in Playwright, the elements with this `alt`. Unless `exact`, any part in any case fits."""
        return self._get_by("getByAltText", text, exact=exact or None)

    def get_by_title(self, text: Text, *, exact: bool = False) -> Locator:
        """As in Playwright, the elements with this `title`. Unless `exact`, any part in any case fits."""
        return self._get_by("getByTitle", text, exact=exact or None)

    def get_by_test_id(self, test_id: Text) -> Locator:
        """As in Playwright, the elements with this whole `data-testid`."""
        return self._get_by("getByTestId", test_id)


class Locator(Scope):
    """Made by `locate`. A wait that runs out raises `TimeoutException`, with the explanation."""

    def __init__(self, context: Context, chain: Sequence[Locatable], timeout: float) -> None:
        self._way, self._timeout = Way(context, tuple(map(_written, chain))), timeout

    def _run(self, call: str, timeout: Timeout, *targets: Way, **fields: object) -> tuple[Any, list[WebElement]]:
        __tracebackhide__ = True
        seconds = self._timeout if timeout is None else timeout
        if not isinstance(seconds, int | float) or math.isnan(seconds):
            raise TypeError(f"a timeout is a number of seconds, not {seconds!r}")
        return run([self._way, *targets], call, timeout=max(-1, min(seconds, LONGEST)), **fields)

    def filter(
        self,
        *,
        has_text: Text | None = None,
        has_not_text: Text | None = None,
        has: Locator | None = None,
        has_not: Locator | None = None,
        visible: bool | None = None,
    ) -> Locator:
        """As in Playwright, a locator for some of the matches. `has` and `has_not` search from each of them."""
        options = {"hasText": _text(has_text), "hasNotText": _text(has_not_text), "visible": visible}
        wanted, unwanted = (None if locator is None else _way_of(locator) for locator in (has, has_not))
        return self._then(Filter(options, wanted, unwanted))

    def first(self) -> Locator:
        """A locator for the first match."""
        return self.nth(0)

    def last(self) -> Locator:
        """A locator for the last match."""
        return self.nth(-1)

    def nth(self, index: int) -> Locator:
        """A locator for one match. The first is 0, and the last is -1."""
        if not hasattr(index, "__index__"):
            raise TypeError(f"a place is a whole number, not {index!r}")
        return self._then(index.__index__())

    def frame(self) -> Frame:
        """The page within the one match, which is a frame of any origin."""
        return Frame(self._then("frame"))

    def click(
        self,
        *,
        button: Button = "left",
        modifiers: Modifiers = None,
        position: Position = None,
        force: bool = False,
        timeout: Timeout = None,
    ) -> None:
        """Clicks the one match, once it is shown, enabled, still and not covered. With `force`, shown is enough.

        `position` is `{"x": …, "y": …}`, in pixels from its top left corner.
        """
        self._run("click", timeout, **_click_options(button, modifiers, position, force))

    def dblclick(
        self,
        *,
        button: Button = "left",
        modifiers: Modifiers = None,
        position: Position = None,
        force: bool = False,
        timeout: Timeout = None,
    ) -> None:
        """Double-clicks it, once it can be clicked."""
        self._run("dblclick", timeout, **_click_options(button, modifiers, position, force))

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
        self._run("drag_to", timeout, _way_of(target), target=target._way.described())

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
        options = [{kind: choice} for kind, given in kinds.items() for choice in _listed(given)]
        return list(self._run("select_option", timeout, options=options)[0])

    def set_input_files(self, files: File | Sequence[File], *, timeout: Timeout = None) -> None:
        """Gives a file field just these files, even if it is hidden or the browser is on another machine."""
        paths = [os.path.abspath(file) if isinstance(file, str | os.PathLike) else file for file in _listed(files)]
        self._run("set_input_files", timeout, files=paths)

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
        return f"<Locator {' within '.join(map(_shown, reversed(self._way.links)))}>"


def _shown(link: Link) -> str:
    if isinstance(link, Written):
        return f"`{link.search}`"
    if isinstance(link, GetBy):
        return f"`{link.method}({link.argument!r})`"
    return "[filter]" if isinstance(link, Filter) else f"[{link}]"


class Frame(Scope):
    """Made by `Locator.frame`. After each call, the driver is back where it was."""

    def __init__(self, owner: Locator) -> None:
        self._way, self._timeout = owner._way, owner._timeout


def locate(context: Context, query: Locatable, timeout: float = 5) -> Locator:
    """A locator for a query or Selenium's `(By, value)`. Each of its waits lasts up to `timeout` seconds."""
    return Locator(context, [query], timeout)
