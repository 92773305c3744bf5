"""No runner is harmed by watching, and none is missed without a word."""

import shutil
import sys
from pathlib import Path

import pytest

RUNNERS = Path(__file__).parents[3] / "fixtures" / "upkeep" / "runners"
WATCH = [sys.executable, "-m", "elkweri.watch"]
ROBOT = ["--output=NONE", "--log=NONE", "--report=NONE", "order.robot"]
NO_SEARCH = "no search was seen"


@pytest.fixture
def runner(suite, tmp_path):
    """Goes into that runner's suite, and gives a function that runs it watched."""

    def runner(name):
        suite.folder = shutil.copytree(RUNNERS / name, tmp_path / name)
        return lambda design, *arguments: suite.run(*WATCH, *arguments, design=design, PYTHONPATH=RUNNERS)

    return runner


POOL = """import multiprocessing, sys, unittest

def work(name):
    return unittest.main(name, argv=["-"], exit=False).result.wasSuccessful()

if __name__ == "__main__":
    with multiprocessing.get_context(sys.argv[1]).Pool(1) as pool:
        print("passed:", pool.apply(work, ["test_order"]))
"""


@pytest.mark.parametrize("method", ["spawn", "fork"])
def test_a_worker_is_watched_and_its_candidate_fails_the_run(suite, runner, method):
    run = runner("unittest")
    (suite.folder / "pool.py").write_text(POOL)
    status, said = run("old", "pool.py", method)
    assert status == 0 and suite.stored() and NO_SEARCH not in said, said
    status, said = run("reworded", "--explore", "pool.py", method)
    assert status == 1 and "passed: False" in said, said


def test_pabots_robots_are_watched_once_each(suite, runner):
    pytest.importorskip("pabot")
    run = runner("robot")
    pabot = ["-m", "pabot.pabot", "--no-pabotlib", "--command", sys.executable, "-m", "robot", "--end-command"]
    status, said = run("old", *pabot, "order.robot")
    assert status == 0 and suite.stored() and NO_SEARCH not in said, said
    status, said = run("reworded", "--explore", *pabot, "order.robot")
    assert status == 1 and said.count("elkweri: order.robot:") == 2, said


def test_a_dry_run_clears_no_failure_and_says_that_it_saw_nothing(suite, runner):
    run = runner("robot")
    assert [run(design, "-m", "robot", *ROBOT)[0] for design in ("old", "new")] == [0, 1]
    stored = suite.stored()
    status, said = run("new", "-m", "robot", "--dryrun", *ROBOT)
    assert status == 0 and NO_SEARCH in said and suite.stored() == stored, said


@pytest.mark.parametrize("workers", [[], ["-n", "1"]], ids=["alone", "in a worker"])
def test_pytest_says_that_it_saw_no_search(story, workers):
    run = story("def test_it():\n    pass\n")
    status, said = run("", "--elkweri", *workers)
    assert status == 0 and said.count(NO_SEARCH) == 1, said
    assert "elkweri" not in run("", *workers)[1]
