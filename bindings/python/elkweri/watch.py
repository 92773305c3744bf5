"""`python -m elkweri.watch [--heal | --explore] (-m MODULE | SCRIPT) [ARGUMENT]...` watches every driver of a suite."""

import contextlib
import importlib
import os
import runpy
import sys
from pathlib import Path

from .selenium import watching, workers

USAGE = "usage: python -m elkweri.watch [--heal | --explore] (-m MODULE | SCRIPT) [ARGUMENT]..."
MODES: dict[str, watching.Mode] = {"--heal": "heal", "--explore": "explore"}
HOOKED = {"behave": "behave.model", "robot": "robot.conf.settings"}
"""The runners that must be imported before they can be hooked."""


def _run(arguments: list[str], is_module: bool) -> None:
    sys.argv[:] = arguments
    if is_module:
        runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
    else:
        sys.path[0] = os.path.dirname(os.path.abspath(arguments[0]))
        runpy.run_path(arguments[0], run_name="__main__")


def _run_watched(arguments: list[str], is_module: bool, runner: str, mode: watching.Mode) -> None:
    if runner in HOOKED:
        # A script may just have a runner's name.
        with contextlib.suppress(ImportError):
            importlib.import_module(HOOKED[runner])
    team = workers.Team(mode)
    if runner == "pabot":
        team.include_robots()
    try:
        _run(arguments, is_module)
    except SystemExit as ending:
        if ending.code:
            raise
    if team.summary().has_explored:
        sys.exit("elkweri: the run went on with candidates that are not sure, so it fails")


def main(arguments: list[str]) -> None:
    mode = watching.default_mode()
    options: list[str] = []
    while arguments and arguments[0] in MODES:
        options, arguments = [*options, arguments[0]], arguments[1:]
    if options:
        mode = MODES["--explore" if "--explore" in options else "--heal"]
    is_module = arguments[:1] == ["-m"]
    if is_module:
        arguments = arguments[1:]
    if not arguments or arguments[0].startswith("-") or not (is_module or os.path.exists(arguments[0])):
        sys.exit(USAGE)
    runner = arguments[0].partition(".")[0] if is_module else Path(arguments[0]).name
    if runner == "pytest":
        _run([*arguments, f"--elkweri-{mode}" if options else "--elkweri"], is_module)
    else:
        _run_watched(arguments, is_module, runner, mode)


if __name__ == "__main__":
    main(sys.argv[1:])
