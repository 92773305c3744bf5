"""What a search starts from, and which of the suite's own calls led to it."""

from __future__ import annotations

import functools
import json
import os
import sys
import sysconfig
import time
from collections.abc import Iterator
from types import FrameType
from typing import Any

Call = dict[str, object]
OLDEST_SELENIUM = (4, 20)
LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("scripts"), os.path.dirname(os.path.dirname(__file__)))
_NOT_OF_SUITE = (*(folder + os.sep for folder in LIBRARIES), "<")


def origin(context: Any) -> tuple[Any, Any, str]:
    """The driver, the start or `None`, and the kind of context. Each is without its wrappers."""
    while hasattr(context, "wrapped_element") or hasattr(context, "wrapped_driver"):
        context = getattr(context, "wrapped_element", None) or context.wrapped_driver
    if hasattr(context, "switch_to"):
        return context, None, "driver"
    return (context.session, context, "shadow") if hasattr(context, "session") else (context.parent, context, "element")


def as_json(value: object) -> str:
    """A lone surrogate is no text to the core."""
    return json.dumps(value, ensure_ascii=False, default=str).encode(errors="replace").decode()


def _stack() -> Iterator[tuple[FrameType, bool]]:
    frame: FrameType | None = sys._getframe()
    while frame:
        file = frame.f_code.co_filename
        yield frame, not (file.startswith(_NOT_OF_SUITE) or "site-packages" in file or "dist-packages" in file)
        frame = frame.f_back


def suite_calls() -> list[Call]:
    """The innermost first."""
    calls: list[Call] = []
    for frame in (frame for frame, is_of_suite in _stack() if is_of_suite):
        code = frame.f_code
        owner = type(frame.f_locals.get("self")).__mro__ if "self" in code.co_varnames[:1] else ()
        classes = [kind.__name__ for kind in owner[:-1]]
        file = os.path.abspath(code.co_filename)
        calls.append({"file": file, "line": frame.f_lineno, "function": code.co_name, "classes": classes})
    return calls


def wait_left() -> float | None:
    """The seconds that are left of the wait that is polling, or -1 if its library does not show them."""
    for frame, is_of_suite in _stack():
        name, module = frame.f_code.co_name, frame.f_globals.get("__name__", "")
        if module == "selenium.webdriver.support.wait" and "end_time" in frame.f_locals:
            return max(0.0, float(frame.f_locals["end_time"]) - time.monotonic())
        if not is_of_suite and name.lstrip("_").startswith(("wait_for", "wait_until")):
            return -1
    return None


def add_notes(failure: BaseException, notes: list[str]) -> None:
    """Python shows them below the error, from 3.11 on."""
    known = vars(failure).setdefault("__notes__", []) if notes else []
    known += [note for note in notes if note not in known]


@functools.cache
def check_selenium() -> None:
    """Raises if it is too old."""
    from selenium import __version__

    if tuple(map(int, __version__.split(".")[:2])) < OLDEST_SELENIUM:
        raise ImportError(f"elkweri needs Selenium 4.20 or later, and this is {__version__}")
