"""A plain Selenium suite goes through remember, break, fix and pass, in Chromium."""

import json
import re
import shutil
import sys
import textwrap
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[3] / "fixtures" / "upkeep"


def accept_all(suite):
    """Writes the sure repairs and each first candidate, and gives the last command's status and output."""
    lines = [json.loads(line) for line in suite.fix("--json")[1].splitlines() if line.startswith("{")]
    return suite.fix("--write", *{f"--accept={line['decision']}" for line in lines if line["decision"]})


@pytest.mark.parametrize("workers", [[], ["-n", "2"]], ids=["alone", "two workers"])
def test_a_suite_lives_through_a_redesign(suite, workers):
    status, said = suite.pytest("--elkweri", *workers)
    assert status == 0, said
    assert said.count("found something outside it") == said.count("can never match") == 1
    assert suite.fix() == (0, "no locator is known to be broken\n")
    stored = suite.stored()
    for secret in (b"Ada Lovelace", b"hunter2", b"t0k3n", b"campaign=", b"scriptSecret"):
        assert not any(secret in content for content in stored.values()), secret

    status, said = suite.pytest("--elkweri", *workers, design="new")
    assert status == 1 and "id `customer` finds nothing" in said and "finds another element" in said, said
    kept = suite.stored()
    assert all(
        kept[path] == content
        for path, content in stored.items()
        if b'"sightings":[{' not in content and "pages" in path.parts
    )

    status, said = suite.pytest("--elkweri-heal", *workers, design="new")
    assert "3 failed" in said and said.count(": healed ") == 3, said
    before = (suite.folder / "pages.py").read_text()
    status, said = suite.fix("--json", "--report", "report.html")
    statuses = sorted(json.loads(line)["status"] for line in said.splitlines() if line.startswith("{"))
    assert (status, statuses) == (1, ["gone", *["repaired"] * 3, *["unsure"] * 2]), said
    assert (suite.folder / "pages.py").read_text() == before
    report = (suite.folder / "report.html").read_text()
    for part in ("data:image/png", "price", "amount", "buy-2"):
        assert part in report

    assert accept_all(suite)[0] == 1
    assert (suite.folder / "pages.py").read_text() == before.replace('"customer"', '"full-name"').replace(
        '"form > button.primary"', '"form button.checkout"'
    )
    status, said = suite.pytest("-k", "not gone", design="new")
    assert status == 0, said


def test_a_killed_run_loses_nothing(suite):
    assert suite.pytest("--elkweri", "-k", "order")[0] == 0
    stored = suite.stored().keys()
    assert suite.pytest("--elkweri", KILL="1")[0] == -9
    assert stored <= suite.stored().keys()
    assert suite.pytest("--elkweri-explore", "-k", "order", design="new")[0] == 1
    assert accept_all(suite)[0] == suite.pytest("-k", "order", design="new")[0] == 0


def test_the_first_format_opens_and_a_changed_file_is_left_alone(suite):
    shutil.copytree(FIXTURES / "memory-1", suite.folder / ".elkweri")
    assert ": healed id `customer`" in suite.pytest("--elkweri-heal", "-k", "order", design="new")[1]
    with (suite.folder / "pages.py").open("a") as source:
        source.write("# edited\n")
    status, said = suite.fix("--write")
    assert status == 1 and said.count("has changed since the run") >= 2 and "--accept" not in said, said


@pytest.mark.parametrize(("content", "warning"), [(b"{", "is damaged"), (b'{"version": 99}', "newer release")])
def test_a_bad_memory_fails_no_test(suite, content, warning):
    shutil.copytree(FIXTURES / "memory-1", suite.folder / ".elkweri")
    for path in (suite.folder / ".elkweri/locators").rglob("*.json"):
        path.write_bytes(content)
    status, said = suite.pytest("--elkweri", "-k", "order")
    assert status == 0 and warning in said


RUNNERS = {
    "unittest": ["-m", "unittest"],
    "behave": ["-m", "behave"],
    "robot": ["-m", "robot", "--output=NONE", "--log=NONE", "--report=NONE", "order.robot"],
}


@pytest.mark.parametrize("runner", RUNNERS)
def test_each_runner_is_mended_and_still_catches_a_bug(suite, tmp_path, runner):
    suite.folder = shutil.copytree(FIXTURES / "runners" / runner, tmp_path / runner)

    def run(design, *watching):
        return suite.run(sys.executable, *watching, *RUNNERS[runner], design=design, PYTHONPATH=FIXTURES / "runners")

    def taught():
        return {path: content for path, content in suite.stored().items() if "failures" not in path.parts}

    watched, healing = ["-m", "elkweri.watch"], ["-m", "elkweri.watch", "--heal"]
    status, said = run("old", *watched)
    assert status == 0, said
    good = taught()
    assert run("outage", *healing)[0] != 0 and taught() == good
    status, said = run("new", *watched)
    assert status != 0 and "finds nothing" in said, said
    status, said = run("new", *watched, "--explore")
    assert status != 0 and said.count(": healed ") == 1, said
    status, said = accept_all(suite)
    assert status == 0 and "2 fixed" in said, said
    assert run("new", *watched)[0] == 0
    status, said = run("bug", *healing)
    assert status != 0 and "0 fixed" in suite.fix("--write")[1]
    assert runner != "unittest" or re.search(r'File ".*test_\w+\.py", line \d+, in test_', said), said


def test_a_failure_in_a_subtest_is_told_and_mended(suite, tmp_path):
    suite.folder = shutil.copytree(FIXTURES / "runners/unittest", tmp_path / "subtest")
    source = suite.folder / "test_order.py"
    start, body = source.read_text().split("def test_order(self):\n")
    source.write_text(f"{start}def test_order(self):\n        with self.subTest():\n{textwrap.indent(body, '    ')}")
    for design, expected in (("old", 0), ("new", 1)):
        command = [sys.executable, "-m", "elkweri.watch", "-m", "unittest"]
        status, said = suite.run(*command, design=design, PYTHONPATH=FIXTURES / "runners")
        assert status == expected, said
    assert "finds nothing" in said and ", in test_order" in said, said
    assert "1 fixed" in suite.fix("--write")[1]


def test_only_a_test_that_ran_and_passed_teaches(suite):
    assert suite.pytest("--elkweri", "-k", "order")[0] == 0
    times = {path: path.stat().st_mtime_ns for path in suite.stored()}
    assert suite.pytest("--elkweri", "-k", "order")[0] == 0
    assert {path: path.stat().st_mtime_ns for path in suite.stored()} == times
    assert suite.pytest("--elkweri", "-k", "order", "--reruns=1", design="new")[0] == 1
    broken = suite.fix()
    assert suite.pytest("--elkweri", "-k", "order", "--setup-plan")[0] == 0
    assert broken[0] == 1 and suite.fix() == broken
    source = suite.folder / "test_shop.py"
    source.write_text(source.read_text().replace("def test_", "def test_other_"))
    assert suite.fix() == (0, "no locator is known to be broken\n")


def test_no_typed_text_reaches_the_memory_or_the_report(suite, tmp_path):
    suite.folder = shutil.copytree(FIXTURES / "secrets", tmp_path / "secrets")
    for page, expected in (("old", 0), ("new", 1)):
        markup = (suite.folder / "page.html").read_text()
        (suite.site[0] / "secrets.html").write_text(markup.replace("id=done", "id=finish") if page == "new" else markup)
        status, said = suite.pytest("--elkweri", PYTHONPATH=FIXTURES / "runners", ELKWERI_SCREENSHOTS="off")
        assert status == expected, said
    assert "finish" in suite.fix("--report", "report.html")[1]
    files = {**suite.stored(), "report": (suite.folder / "report.html").read_bytes()}
    everything = b"".join(str(path).encode() + content for path, content in files.items()).lower()
    assert b"data:image" not in everything
    assert re.findall(rb".{0,40}zq[a-z]{2}.{0,20}", everything) == []


def test_watch_serves_other_runners(suite):
    assert suite.run(sys.executable, "plain.py")[0] == 0
    assert suite.run(sys.executable, "plain.py", design="new")[0] == 1
    assert suite.fix("--write")[0] == suite.run(sys.executable, "plain.py", design="new")[0] == 0
