"""Tells a watcher where each test of unittest, behave and Robot Framework starts, and how it ends."""

from __future__ import annotations

import atexit
import contextlib
import functools
import inspect
import sys
import unittest
from collections.abc import Callable, Iterator
from typing import Any, Protocol

from .calls import Call, add_notes

# Without this mark, unittest would end a failure's traceback at our frame, before the test's own.
__unittest = True


class Listener(Protocol):
    """What a runner needs of a watcher."""

    keywords: list[Call]

    def tell(self, event: str, **fields: object) -> dict[str, Any]: ...

    def judge(self) -> str | None: ...


def _running(function: str, kind: type) -> Any:
    """The object whose method of that name is under way, since `watch` may be called within a test."""
    frame = inspect.currentframe()
    while frame and not (frame.f_code.co_name == function and isinstance(frame.f_locals.get("self"), kind)):
        frame = frame.f_back
    return frame and frame.f_locals["self"]


def _follow_case(watcher: Listener, case: Any) -> None:
    method = inspect.unwrap(getattr(case, case._testMethodName, None) or print)
    code = getattr(method, "__code__", None)
    watcher.tell("begin", test=case.id(), home=code and {"file": code.co_filename, "function": code.co_name})
    failures: list[Exception] = []
    sub_test = case.subTest

    def note(failure: Exception) -> None:
        if not isinstance(failure, unittest.SkipTest):
            failures.append(failure)
            add_notes(failure, watcher.tell("failed")["notes"])

    @contextlib.contextmanager
    def observed_sub_test(*arguments: object, **named: object) -> Iterator[None]:
        with sub_test(*arguments, **named):
            try:
                yield
            except Exception as failure:
                note(failure)
                raise

    def observed(part: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object) -> object:
            try:
                return part(*arguments)
            except Exception as failure:
                note(failure)
                raise

        return call

    def end() -> None:
        del case._callSetUp, case._callTestMethod, case.subTest
        failure = watcher.judge()
        watcher.tell("end", passed=False if failures else getattr(case._outcome, "success", False) or None)
        if failure and not failures:
            raise case.failureException(failure)

    case._callSetUp, case._callTestMethod = observed(case._callSetUp), observed(case._callTestMethod)
    case.subTest = observed_sub_test
    # The first clean-up runs last, and none runs after Ctrl-C.
    case._cleanups.insert(0, (end, (), {}))


def _hook_unittest(watcher: Listener) -> None:
    kind: Any = unittest.TestCase
    original = kind.run

    @functools.wraps(original)
    def run(self: Any, result: Any = None) -> Any:
        _follow_case(watcher, self)
        try:
            return original(self, result)
        finally:
            # A skipped test has had no clean-up, and Django's runner pickles it.
            for name in ("_callSetUp", "_callTestMethod", "subTest"):
                vars(self).pop(name, None)
            self._cleanups[:] = [entry for entry in self._cleanups if getattr(entry[0], "__module__", "") != __name__]

    kind.run = run
    if case := _running("run", kind):
        _follow_case(watcher, case)


def _hook_behave(watcher: Listener) -> None:
    model: Any = sys.modules["behave.model"]
    run_scenario, run_step = model.Scenario.run, model.Step.run
    open_scenarios: list[Any] = []

    def end() -> None:
        for done in open_scenarios:
            watcher.tell("end", passed={"passed": True, "failed": False, "error": False}.get(done.status.name))
        open_scenarios.clear()

    def begin(scenario: Any) -> None:
        end()
        # The name of an outline's row is in the file only if it has no placeholder. behave 1.2.6 does not tell.
        outline = getattr(scenario, "parent", None)
        is_written = scenario._row is None or (outline is not None and "<" not in outline.name)
        title = scenario.name.split(" -- @")[0] if is_written else ""
        watcher.tell(
            "begin", test=f"{scenario.filename}::{scenario.name}", home={"file": scenario.filename, "function": title}
        )
        open_scenarios.append(scenario)

    def scenario(self: Any, runner: Any) -> Any:
        begin(self)
        has_failed = run_scenario(self, runner)
        if (failure := watcher.judge()) and not has_failed:
            print(f"{self.location}: {failure}", file=sys.stderr)
            self.set_status(model.Status.failed)
            has_failed = True
        end()
        return has_failed

    def step(self: Any, *arguments: Any, **named: Any) -> Any:
        watcher.keywords.append({"file": self.filename, "line": self.line, "function": ""})
        try:
            goes_on = run_step(self, *arguments, **named)
        finally:
            watcher.keywords.pop()
        if self.status.name in ("failed", "error") and (notes := watcher.tell("failed")["notes"]):
            print(*notes, sep="\n\n", file=sys.stderr)
        return goes_on

    model.Scenario.run, model.Step.run = scenario, step
    if running := _running("run", model.Scenario):
        begin(running)
        atexit.register(end)


class RobotListener:
    """Without a watcher, and in a dry run, it tells of nothing."""

    ROBOT_LISTENER_API_VERSION = 2

    def __init__(self, watcher: Listener | None) -> None:
        self._watcher = watcher
        self._owners: list[str] = []
        self._result: Any = None

    def start_suite(self, name: str, facts: dict[str, Any]) -> None:
        # A dry run passes each test without running it.
        if _robot_context().dry_run:
            self._watcher = None

    def start_test(self, name: str, facts: dict[str, Any]) -> None:
        if self._watcher:
            self._owners, self._result = [name], _robot_context().test
            home = {"file": facts.get("source") or "", "function": facts.get("originalname", name)}
            self._watcher.tell("begin", test=facts["longname"], home=home)

    def start_keyword(self, name: str, facts: dict[str, Any]) -> None:
        if self._watcher:
            file, line = facts.get("source") or "", max(facts.get("lineno") or 0, 0)
            owner = self._owners[-1] if self._owners else ""
            self._watcher.keywords.append({"file": file, "line": line, "function": owner})
            self._owners.append(name)

    def end_keyword(self, name: str, facts: dict[str, Any]) -> None:
        if self._watcher:
            self._watcher.keywords.pop()
            self._owners.pop()

    def end_test(self, name: str, facts: dict[str, Any]) -> None:
        if not self._watcher:
            return
        passed = None if "signal" in facts["message"] else {"PASS": True, "FAIL": False}.get(facts["status"])
        if passed is False:
            print("", *self._watcher.tell("failed")["notes"], sep="\n", file=sys.__stderr__)
        if (failure := self._watcher.judge()) and facts["status"] != "FAIL":
            self._result.status, self._result.message = "FAIL", failure
        self._watcher.tell("end", passed=passed)
        self._owners = []


def _robot_context() -> Any:
    return sys.modules["robot.running"].EXECUTION_CONTEXTS.current


def _hook_robot(watcher: Listener) -> None:
    kind: Any = sys.modules["robot.conf.settings"].RobotSettings
    listeners = kind.listeners.fget
    kind.listeners = property(lambda self: [*listeners(self), RobotListener(watcher)])


def hook(watcher: Listener) -> None:
    """Hooks each runner that has been imported."""
    _hook_unittest(watcher)
    if "behave.model" in sys.modules:
        _hook_behave(watcher)
    if "robot.conf.settings" in sys.modules:
        _hook_robot(watcher)
