"""What `pytest --elkweri` adds: it tells the watcher where each test starts, and how it ends."""

from __future__ import annotations

import dataclasses
from collections.abc import Generator
from typing import Any, cast

import pytest

from .selenium import watching


def _mode(config: pytest.Config) -> watching.Mode:
    if config.getoption("--elkweri-explore"):
        return "explore"
    return "heal" if config.getoption("--elkweri-heal") else "watch"


class Upkeep:
    """A pytest plugin. Under xdist, each worker has one, and hands its summary to the controller's."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        run = getattr(config, "workerinput", {}).get("elkweri_run")
        self._watcher = watching.start(watching.Watcher(_mode(config), run, watches_all=True))
        self._outcomes: dict[str, str] = {}
        self._early_notes: list[str] | None = None
        self._has_findings = False
        self._has_run_a_test = False

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["elkweri_run"] = self._watcher.run

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        if summary := getattr(node, "workeroutput", {}).get("elkweri_summary"):
            self._watcher.summary.add(summary)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> Generator[None, Any, None]:
        """A plugin that reruns a test comes here for each try."""
        self._outcomes, self._early_notes = {}, None
        home = {
            "file": str(getattr(item, "path", None) or cast(Any, item).fspath),
            "function": getattr(item, "originalname", ""),
        }
        is_defined_there = getattr(getattr(item, "function", None), "__module__", "") == getattr(
            getattr(item, "module", None), "__name__", None
        )
        self._watcher.tell("begin", test=item.nodeid, home=home if is_defined_there else None)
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
        failure = None if report.when == "setup" else self._watcher.judge()
        if failure and not report.failed:
            report.outcome, report.longrepr = "failed", failure
            vars(report).pop("wasxfail", None)
        # Each subtest has a report of its own.
        if self._outcomes.get(report.when) != "failed":
            self._outcomes[report.when] = report.outcome
        if report.when == "teardown":
            outcomes = list(self._outcomes.values())
            self._watcher.tell("end", passed=False if "failed" in outcomes else outcomes == ["passed"] * 3 or None)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._has_findings |= any(title == "elkweri" for title, _ in report.sections)
        self._has_run_a_test |= report.when == "call"

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        self._watcher.close()
        summary = self._watcher.summary
        getattr(self._config, "workeroutput", {})["elkweri_summary"] = dataclasses.asdict(summary)
        # A plugin may have rerun the test, or have let it fail quietly.
        if summary.has_explored and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        summary = self._watcher.summary
        notes = sorted(summary.notes)
        if summary.has_explored:
            notes.append("The run went on with candidates that are not sure. Run `elkweri fix --review` to decide.")
        elif self._has_findings or any(": healed " in note for note in notes):
            notes.append("Run `elkweri fix` to see the repairs.")
        elif self._has_run_a_test and not summary.has_searched:
            notes.append(f"elkweri: {watching.NO_SEARCH}")
        if notes:
            terminalreporter.section("elkweri")
            terminalreporter.write_line("\n".join(notes))

    def pytest_unconfigure(self) -> None:
        watching.current = None
