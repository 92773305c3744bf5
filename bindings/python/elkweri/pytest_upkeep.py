"""What `pytest --elkweri` adds: it tells the watcher where each test starts, and how it ends."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, cast

import pytest

from .selenium import watching


class Upkeep:
    """A pytest plugin. Under xdist, each worker has one, and hands its notes to the controller's."""

    def __init__(self, config: pytest.Config, run: int, heals: bool) -> None:
        self._config, self._run = config, getattr(config, "workerinput", {}).get("elkweri_run", run)
        self._watcher = watching.start(watching.Watcher(self._run, heals, watches_all=True))
        self._outcomes: dict[str, str] = {}
        self._early_notes: list[str] | None = None
        self._notes: list[str] = []
        self._has_findings = False

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["elkweri_run"] = self._run

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self._notes += getattr(node, "workeroutput", {}).get("elkweri_notes", [])

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> Generator[None, Any, None]:
        """A plugin that reruns a test comes here for each try."""
        self._outcomes, self._early_notes = {}, None
        home = {
            "file": str(getattr(item, "path", None) or cast(Any, item).fspath),
            "function": getattr(item, "originalname", ""),
        }
        is_own = getattr(getattr(item, "function", None), "__module__", "") == getattr(
            getattr(item, "module", None), "__name__", None
        )
        self._watcher.tell("begin", test=item.nodeid, home=home if is_own else None)
        self._diagnose_before_teardown(item)
        yield

    def _diagnose_before_teardown(self, item: Any) -> None:
        """A `unittest` case runs its `tearDown`, which may quit the driver, before pytest makes a report."""

        def recording(*arguments: object) -> None:
            type(item)._addexcinfo(item, *arguments)
            self._early_notes = self._early_notes or self._watcher.tell("failed")["notes"]

        if hasattr(item, "_addexcinfo"):
            item._addexcinfo = recording

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_makereport(self) -> Generator[None, Any, None]:
        report = (yield).get_result()
        if report.failed and "failed" not in self._outcomes.values():
            notes = self._watcher.tell("failed")["notes"] if self._early_notes is None else self._early_notes
            if notes:
                report.sections.append(("elkweri", "\n\n".join(notes)))
        # Each subtest has a report of its own.
        if self._outcomes.get(report.when) != "failed":
            self._outcomes[report.when] = report.outcome
        if report.when == "teardown":
            outcomes = list(self._outcomes.values())
            self._watcher.tell("end", passed=False if "failed" in outcomes else outcomes == ["passed"] * 3 or None)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._has_findings |= any(title == "elkweri" for title, _ in report.sections)

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self) -> None:
        self._notes += self._watcher.tell("close")["notes"]
        getattr(self._config, "workeroutput", {})["elkweri_notes"] = self._notes

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        notes = sorted(set(self._notes))
        if self._has_findings or any(": healed " in note for note in notes):
            notes.append("Run `elkweri fix` to see the repairs.")
        if notes:
            terminalreporter.section("elkweri")
            terminalreporter.write_line("\n".join(notes))

    def pytest_unconfigure(self) -> None:
        watching.current = None
