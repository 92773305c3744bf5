"""Adds the explanation to a failing `assert`, and the `--elkweri` options. pytest finds this by itself."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Generator
from typing import Any

import pytest

from . import selection
from .errors import ElkweriError
from .pytest_explain import Explainer

OLDEST_PYTEST = 6
_explainer = Explainer()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("elkweri")
    group.addoption("--elkweri", action="store_true", help="remember what Selenium's locators find, for `elkweri fix`")
    group.addoption("--elkweri-heal", action="store_true", help="also go on with each sure repair")
    group.addoption(
        "--elkweri-explore", action="store_true", help="also go on with each first candidate, and then fail the test"
    )


def pytest_configure(config: pytest.Config) -> None:
    selection.observer = _explainer.observe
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


def pytest_assertrepr_compare(op: str, left: object, right: object) -> None:
    _explainer.compared(left, op, right)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(call: pytest.CallInfo[None]) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if call.excinfo and call.excinfo.errisinstance(AssertionError) and hasattr(report.longrepr, "addsection"):
        # An exception here would end the whole run, and the test may have turned warnings into errors.
        with warnings.catch_warnings(), contextlib.suppress(ElkweriError, OverflowError):
            warnings.simplefilter("ignore")
            if explanation := _explainer.explanation(call.excinfo.traceback[-1]):
                report.longrepr.addsection("elkweri", explanation)
    _explainer.forget()
