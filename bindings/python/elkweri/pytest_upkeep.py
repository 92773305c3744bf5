"""What `pytest --elkweri` adds: it tells the watcher where each test starts, and how it ends."""

from collections.abc import Generator
from typing import Any

import pytest

from .selenium import watching

NOTES = pytest.StashKey[list[str]]()


class Upkeep:
    """A pytest plugin. Under xdist, each worker has one, and hands its notes to the controller's."""

    def __init__(self, config: pytest.Config, run: int, heals: bool) -> None:
        self._config, self._run = config, getattr(config, "workerinput", {}).get("elkweri_run", run)
        self._watcher = watching.start(watching.Watcher(self._run, heals, watches_all=True))
        self._outcomes: set[str] = set()
        self._notes: list[str] = []
        self._has_findings = False

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["elkweri_run"] = self._run

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self._notes += getattr(node, "workeroutput", {}).get("elkweri_notes", [])

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, Any, None]:
        self._outcomes.clear()
        self._watcher.tell("begin", test=item.nodeid)
        self._diagnose_before_teardown(item)
        yield
        is_judged = "failed" in self._outcomes or self._outcomes == {"passed"}
        self._watcher.tell("end", passed="failed" not in self._outcomes if is_judged else None)

    def _diagnose_before_teardown(self, item: pytest.Item) -> None:
        """A `unittest` case runs its `tearDown`, which may quit the driver, before pytest makes a report."""
        record = getattr(item, "_addexcinfo", None)
        if record is not None:

            def recording(*arguments: object) -> None:
                record(*arguments)
                item.stash.setdefault(NOTES, self._watcher.tell("failed")["notes"])

            vars(item)["_addexcinfo"] = recording

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, None]:
        report = (yield).get_result()
        is_first_failure = report.failed and "failed" not in self._outcomes
        self._outcomes.add(report.outcome)
        if is_first_failure:
            notes = item.stash[NOTES] if NOTES in item.stash else self._watcher.tell("failed")["notes"]
            if notes:
                report.sections.append(("elkweri", "\n\n".join(notes)))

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
