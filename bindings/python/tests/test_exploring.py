"""An exploring run meets every unsure locator in one round, never ends green with one, and teaches nothing."""

import json
import shutil
import sys
from pathlib import Path

import pytest

RUNNERS = Path(__file__).parents[3] / "fixtures" / "upkeep" / "runners"
START = """import os
import pytest
from selenium.webdriver.support import expected_conditions as EC
from selenium.webdriver.support.wait import WebDriverWait


@pytest.fixture
def page(browser):
    browser.get(os.environ['PAGE'])
    return browser


"""
OLD = "<h1>Bank</h1><p>Open daily</p><button id=go>Log in</button> <a id=help href=/help>Help</a> <b id=rate>Rates</b>"
NEW = OLD.replace("go>Log in", "enter>Sign in").replace("help href=/help>Help", "support href=/help>Get help")
TWO = "def test_it(page):\n    page.find_element('id', 'go')\n    page.find_element('id', 'help')\n"


def listed(suite):
    lines = [json.loads(line) for line in suite.fix("--json")[1].splitlines() if line.startswith("{")]
    return {line["old"]["value"]: line for line in lines}


def taught(suite):
    """All but the time at which each record was last confirmed."""
    files = {path: json.loads(content) for path, content in suite.stored().items() if "failures" not in path.parts}
    return {path: {**content, "run": None} for path, content in files.items()}


@pytest.mark.parametrize("workers", [[], ["-n", "1"]], ids=["alone", "in a worker"])
def test_one_round_meets_each_unsure_locator_and_fails(suite, story, workers):
    run = story(START + TWO + "\n\ndef test_later(page):\n    page.find_element('id', 'rate')\n")
    status, said = run(OLD, "--elkweri-explore", *workers)
    assert status == 0 and "candidate" not in said, said
    good = taught(suite)
    assert good
    status, said = run(NEW, "--elkweri-explore", *workers)
    assert status == 1 and "1 failed, 1 passed" in said and said.count(": explored ") == 2, said
    assert taught(suite) == good
    assert {old: line["status"] for old, line in listed(suite).items()} == {"go": "unsure", "help": "unsure"}


@pytest.mark.parametrize("ending", ["pytest.skip()", "pytest.xfail()"])
def test_a_test_that_needed_a_candidate_cannot_end_quietly(story, ending):
    run = story(START + TWO + f"    if 'Sign in' in page.page_source:\n        {ending}\n")
    assert run(OLD, "--elkweri")[0] == 0
    status, said = run(NEW, "--elkweri-explore")
    assert status == 1 and "1 failed" in said, said


def test_a_wait_is_sat_out_before_a_candidate_is_taken(story):
    run = story(
        START + "def test_it(page):\n    WebDriverWait(page, 20).until(lambda _: page.find_element('id', 'go'))\n"
    )
    assert run(OLD, "--elkweri")[0] == 0
    late = "<script>setTimeout(() => (enter.outerHTML = '<button id=go>Log in</button>'), 2000)</script>"
    status, said = run(NEW + late, "--elkweri-explore")
    assert status == 0 and "explored" not in said, said


DIALOG = "<h1>Bank</h1><p>Open daily</p><p class={} id=notice>Saving your changes</p>"
# The notice goes once the wait has seen it, so that no timer races with the searches.
UNTIL_GONE = """    def is_busy(_):
        if page.find_elements('css selector', 'p.busy'):
            page.execute_script('notice.remove()')
            return True
    WebDriverWait(page, 9, 0.1).until_not(is_busy)
"""
IS_GONE = "    assert 'Saving' not in page.page_source\n"


def test_a_wait_for_an_element_to_go_follows_a_rename(suite, story):
    run = story(START + "def test_it(page):\n    page.find_element('class name', 'busy')\n" + UNTIL_GONE + IS_GONE)
    assert run(DIALOG.format("busy"), "--elkweri")[0] == 0
    status, said = run(DIALOG.format("working"), "--elkweri-explore")
    assert status == 1 and "went on with a candidate that" in said and "assert 'Saving'" not in said, said
    assert "p.working" in [candidate["value"] for candidate in listed(suite)["p.busy"]["candidates"]]


def test_a_wait_that_passes_by_its_old_name_is_reported_and_not_learnt(suite, story):
    run = story(START + "def test_it(page):\n" + UNTIL_GONE)
    assert run(DIALOG.format("busy"), "--elkweri")[0] == 0
    good = taught(suite)
    # Here the notice has gone before the first poll, which is no news.
    status, said = run("<h1>Bank</h1><p>Open daily</p><p class=done>Saved</p>", "--elkweri-explore")
    assert status == 0 and not listed(suite) and taught(suite) == good, said
    status, said = run(DIALOG.format("working"), "--elkweri")
    assert status == 0 and "no longer finds its element" in said, said
    assert "p.busy" in listed(suite) and taught(suite) == good


COMMANDS = {
    "unittest": (["-m", "unittest"], "FAILED (failures=1)"),
    "behave": (["-m", "behave"], "0 scenarios passed, 1 failed"),
    "robot": (["-m", "robot", "--output=NONE", "--log=NONE", "--report=NONE", "order.robot"], "0 passed, 1 failed"),
}


@pytest.mark.parametrize("runner", COMMANDS)
def test_each_runner_fails_a_test_that_needed_a_candidate(suite, tmp_path, runner):
    suite.folder = shutil.copytree(RUNNERS / runner, tmp_path / runner)
    command, result = COMMANDS[runner]

    def run(design):
        return suite.run(
            sys.executable, "-m", "elkweri.watch", "--explore", *command, design=design, PYTHONPATH=RUNNERS
        )

    status, said = run("old")
    assert status == 0, said
    good = taught(suite)
    status, said = run("reworded")
    assert status == 1 and result in said and said.count(": explored ") == 2, said
    assert taught(suite) == good


def test_a_plain_script_that_needed_a_candidate_fails(suite):
    command = [sys.executable, "-m", "elkweri.watch", "--explore", "plain.py"]
    assert suite.run(*command)[0] == 0
    status, said = suite.run(*command, design="reworded")
    assert status == 1 and "Traceback" not in said and ": explored " in said, said
