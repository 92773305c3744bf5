"""Watches the processes that a runner starts, as Django's `--parallel` and pabot do.

Each has a watcher of its own, and leaves its summary in a folder that the first process reads at its end.
"""

from __future__ import annotations

import atexit
import dataclasses
import json
import multiprocessing.spawn
import multiprocessing.util
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from . import runners, watching

PLAN = "ELKWERI_WORKER"
"""The variable by which pabot's processes get their plan."""


@dataclasses.dataclass
class Plan:
    """How the processes of one run watch."""

    mode: watching.Mode
    run: int
    root: str
    folder: str

    def __reduce__(self) -> tuple[Any, ...]:
        """A spawned process unpickles this before anything else, and so joins the run."""
        return _join, dataclasses.astuple(self)


def _report_to(folder: str, watcher: watching.Watcher) -> None:
    def write() -> None:
        draft = Path(folder, str(os.getpid()))
        # A worker may outlive the run.
        if draft.parent.is_dir():
            draft.write_text(json.dumps(dataclasses.asdict(watcher.summary)))
            draft.replace(draft.with_suffix(".json"))

    def finish() -> None:
        watcher.close()
        write()

    # A pool may kill its workers once they are idle. A forked one runs only the finalisers of `multiprocessing`.
    watcher.after_test = write
    multiprocessing.util.Finalize(None, finish, exitpriority=0)


def _include_children(plan: Plan, watcher: watching.Watcher) -> None:
    spawn: Any = multiprocessing.spawn
    preparation = spawn.get_preparation_data
    spawn.get_preparation_data = lambda name: {**preparation(name), "elkweri": plan}
    multiprocessing.util.register_after_fork(watcher, lambda forked: _report_to(plan.folder, forked))


def _join(mode: watching.Mode, run: int, root: str, folder: str) -> watching.Watcher:
    watcher = watching.start(watching.Watcher(mode, run, root, watches_all=True))
    runners.hook(watcher)
    _include_children(Plan(mode, run, root, folder), watcher)
    _report_to(folder, watcher)
    return watcher


class Team:
    """The watcher of this process, and those of the processes that it starts."""

    def __init__(self, mode: watching.Mode) -> None:
        self._watcher = watching.start(watching.Watcher(mode, watches_all=True))
        self._plan = Plan(mode, self._watcher.run, os.getcwd(), tempfile.mkdtemp(prefix="elkweri-"))
        self._process = os.getpid()
        runners.hook(self._watcher)
        _include_children(self._plan, self._watcher)
        atexit.register(self._finish)

    def include_robots(self) -> None:
        """Each `robot` that is started from here joins the run."""
        os.environ[PLAN] = json.dumps(dataclasses.astuple(self._plan))
        os.environ["ROBOT_OPTIONS"] = f"--listener {__name__}.RobotWorker {os.environ.get('ROBOT_OPTIONS', '')}"

    def summary(self) -> watching.Summary:
        """That of all the processes so far."""
        self._watcher.judge()
        for file in Path(self._plan.folder).glob("*.json"):
            self._watcher.summary.add(json.loads(file.read_text()))
        return self._watcher.summary

    def _finish(self) -> None:
        if os.getpid() == self._process:
            self.summary()
            self._watcher.close_and_print()
            shutil.rmtree(self._plan.folder, ignore_errors=True)


class RobotWorker(runners.RobotListener):
    """Joins the run as Robot Framework loads it. pabot names it twice, so a second one hears nothing."""

    def __init__(self) -> None:
        super().__init__(None if watching.current else _join(*json.loads(os.environ[PLAN])))
