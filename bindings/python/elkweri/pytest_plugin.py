"""Adds the explanation to a failing `assert page // …`, and the `--elkweri` options. pytest finds this by itself."""

from __future__ import annotations

import sys
from collections.abc import Generator
from types import FrameType
from typing import Any

import pytest

from . import selection

OLDEST_PYTEST = 6
_last: list[tuple[selection.Selection, bool, FrameType, int]] = []


def _observe(tested: selection.Selection, found: bool) -> None:
    frame = sys._getframe(2)
    _last[:] = [(tested, found, frame, frame.f_lineno)]


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("elkweri")
    group.addoption("--elkweri", action="store_true", help="remember what Selenium's locators find, for `elkweri fix`")
    group.addoption("--elkweri-heal", action="store_true", help="also go on with each sure repair")
    group.addoption(
        "--elkweri-explore", action="store_true", help="also go on with each first candidate, and then fail the test"
    )


def pytest_configure(config: pytest.Config) -> None:
    selection.observer = _observe
    if any(map(config.getoption, ["--elkweri", "--elkweri-heal", "--elkweri-explore"])):
        if int(pytest.__version__.split(".")[0]) < OLDEST_PYTEST:
            raise pytest.UsageError(
                f"--elkweri needs pytest {OLDEST_PYTEST} or later, and this is {pytest.__version__}"
            )
        from .pytest_upkeep import Upkeep

        try:
            config.pluginmanager.register(Upkeep(config))
        except ImportError as error:
            raise pytest.UsageError(f"--elkweri watches Selenium, but {error}") from error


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
