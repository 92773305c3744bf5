"""`python -m elkweri.watch [--heal] (-m MODULE | SCRIPT) [ARGUMENT]...` runs a suite with every driver watched."""

import importlib
import os
import runpy
import sys

from .selenium import watching

USAGE = "usage: python -m elkweri.watch [--heal] (-m MODULE | SCRIPT) [ARGUMENT]..."
HOOKED = {"behave": "behave.model", "robot": "robot.conf.settings"}
"""The runners that must be imported before they can be hooked."""


def main(arguments: list[str]) -> None:
    heals = arguments[:1] == ["--heal"]
    is_module = arguments[heals : heals + 1] == ["-m"]
    arguments = arguments[heals + is_module :]
    if not arguments or arguments[0].startswith("-") or not (is_module or os.path.exists(arguments[0])):
        sys.exit(USAGE)
    name = arguments[0]
    if is_module and name == "pytest":
        arguments.append("--elkweri-heal" if heals else "--elkweri")
    else:
        if name in HOOKED:
            importlib.import_module(HOOKED[name])
        watching.follow(heals, watches_all=True)
    sys.argv[:] = arguments
    if is_module:
        runpy.run_module(name, run_name="__main__", alter_sys=True)
    else:
        sys.path[0] = os.path.dirname(os.path.abspath(name))
        runpy.run_path(name, run_name="__main__")


if __name__ == "__main__":
    main(sys.argv[1:])
