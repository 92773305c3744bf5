"""Adds the explanation to a failing `assert page // …`. pytest finds this by itself."""

import sys
from collections.abc import Generator
from types import FrameType
from typing import Any

import pytest

from . import selection

_last: list[tuple[selection.Selection, bool, FrameType, int]] = []


def _observe(tested: selection.Selection, found: bool) -> None:
    frame = sys._getframe(2)
    _last[:] = [(tested, found, frame, frame.f_lineno)]


def pytest_configure() -> None:
    selection.observer = _observe


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(call: pytest.CallInfo[None]) -> Generator[None, Any, None]:
    report = (yield).get_result()
    last, _last[:] = _last[:], []
    if not (last and call.excinfo and call.excinfo.errisinstance(AssertionError)):
        return
    (tested, found, frame, line), entry = last[0], call.excinfo.traceback[-1]
    # Only a test of truth within the very statement that failed says why it did.
    if frame is entry.frame.raw and abs(line - entry.lineno - 1) < len(entry.statement):
        explanation = tested.explain(0, 0) if found else tested.explain()
        if explanation and hasattr(report.longrepr, "addsection"):
            report.longrepr.addsection("elkweri", explanation)
