"""Finds the selection that a failing `assert` was about, and what the test expected of it."""

from __future__ import annotations

import json
import sys
from collections import deque
from types import FrameType
from typing import Any, NamedTuple

from .assertions import Bounds
from .selection import Selection

REMEMBERED = 8
FLIPPED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Reading(NamedTuple):
    """A test has read a selection's truth, its length, or a list of its texts, tags or values."""

    selection: Selection
    result: object
    frame: FrameType
    line: int


class Comparison(NamedTuple):
    left: object
    operator: str
    right: object


class Explainer:
    """Remembers a test's last readings, and the comparisons of its failing `assert`."""

    def __init__(self) -> None:
        self._readings: deque[Reading] = deque(maxlen=REMEMBERED)
        self._comparisons: deque[Comparison] = deque(maxlen=REMEMBERED)

    def observe(self, selection: Selection, result: object) -> None:
        frame = sys._getframe(3)
        # pytest and this package read selections too.
        if str(frame.f_globals.get("__package__")).partition(".")[0] not in ("_pytest", __package__):
            self._readings.append(Reading(selection, result, frame, frame.f_lineno))

    def compared(self, left: object, operator: str, right: object) -> None:
        if operator in FLIPPED:
            self._comparisons += [Comparison(left, operator, right), Comparison(right, FLIPPED[operator], left)]

    def forget(self) -> None:
        self._readings.clear()
        self._comparisons.clear()

    def explanation(self, entry: Any) -> str | None:
        """For the last entry of the traceback of an `AssertionError`."""
        first_line = entry.lineno + 1
        # A number or a truth is known for a selection's only if the very statement that failed has read it.
        readings = [
            reading
            for reading in reversed(self._readings)
            if isinstance(reading.result, list)
            or (reading.frame is entry.frame.raw and abs(reading.line - first_line) < len(entry.statement))
        ]
        # pytest reports the comparisons that held too, so the last is the first to be asked.
        for left, operator, right in reversed(self._comparisons):
            if isinstance(left, Selection) and isinstance(right, list | tuple):
                return _of_count(left, operator, len(right))
            for reading in readings:
                if isinstance(left, list) and left is reading.result and isinstance(right, list):
                    return _of_list(reading.selection, left, operator, right)
                if type(left) is type(reading.result) is type(right) is int and left == reading.result:
                    return _of_count(reading.selection, operator, right)
        if not readings or readings[0].frame is not entry.frame.raw:
            return None
        selection, result, _, line = readings[0]
        if abs(line - first_line) >= len(entry.statement):
            return None
        return selection.explain(0, 0) if result is True else selection.explain()


def _of_count(selection: Selection, operator: str, count: int) -> str | None:
    bounds: dict[str, Bounds] = {
        "==": (count, count),
        "!=": (1 if count == 0 else 0, None),
        "<": (0, count - 1),
        "<=": (0, count),
        ">": (count + 1, None),
        ">=": (count, None),
    }
    least, most = bounds[operator]
    return None if least < 0 or (most or 0) < 0 else selection.explain(least, most)


def _of_list(selection: Selection, found: list[str], operator: str, expected: list[object]) -> str | None:
    is_of_texts = all(isinstance(text, str) for text in expected) and found == selection.texts()
    if operator == "==" and is_of_texts:
        return selection._unwarned_search().judge(json.dumps({"texts": expected}))[0]
    return _of_count(selection, operator, len(expected)) if operator in ("==", "!=") else None
