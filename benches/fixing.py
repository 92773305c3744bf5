"""How `elkweri fix` grows with a suite: `python benches/fixing.py [FILES]`. `ELKWERI` names the command.

Each page object shares a base class and the name `SAVE`, has a test of its own, and has a locator that broke.
"""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

ELKWERI = os.environ.get("ELKWERI", "elkweri")
MOST_SECONDS, MOST_MEGABYTES, MOST_GROWTH = 15, 500, 1.5
BASE = """class Base:
    def __init__(self, driver):
        self.driver = driver

    def save(self):
        self.driver.find_element(*self.SAVE).click()

    def click(self, locator):
        self.driver.find_element(*locator).click()
"""
PAGE = """from selenium.webdriver.common.by import By
from base import Base

class Page{0}(Base):
    SAVE = (By.ID, "save-{0}")
    TITLE = "h1.title-{0}"
"""
TEST = """from page{0} import Page{0}

def test_{0}(driver, page):
    Page{0}(driver).save()
    page.click(page.SAVE)
    driver.find_element("css selector", page.TITLE)
"""


def hashed(text: str) -> str:
    return hashlib.sha1(text.encode()).hexdigest()[:20]


def store(path: Path, content: Mapping[str, object]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"version": 1, **content}))


def make_suite(folder: Path, pages: int) -> None:
    (folder / "base.py").write_text(BASE)
    for number in range(pages):
        (folder / f"page{number}.py").write_text(PAGE.format(number))
        (folder / f"test_{number}.py").write_text(TEST.format(number))
        test = {"file": f"test_{number}.py", "function": f"test_{number}"}
        # Half are found through the object's class, and half through a fixture, whose class the source does not tell.
        frames: list[dict[str, object]] = [{**test, "line": 6}]
        old = {"by": "css selector", "value": f"h1.title-{number}"}
        if number % 2:
            frames = [
                {"file": "base.py", "line": 6, "function": "save", "classes": [f"Page{number}"]},
                {**test, "line": 4},
            ]
            old = {"by": "id", "value": f"save-{number}"}
        finding = {"locator": old, "frames": frames, "verdict": "repaired", "place": "page"}
        failure = {
            "test": test["function"],
            "run": 2,
            "findings": [{**finding, "repairs": [{**old, "value": f"new{number}"}]}],
        }
        record = {"run": 1, "by": old, "test": test["function"], "misses": [{"place": "other", "call": frames}]}
        store(folder / f".elkweri/failures/{hashed(str(number))}.json", failure)
        store(folder / f".elkweri/locators/{hashed(old['value'])}/{hashed(str(number))}.json", record)


def cost(files: int) -> tuple[float, float, float]:
    """The seconds in the program and in the system, and the peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as said:
        make_suite(Path(folder), files // 2)
        child = subprocess.Popen([ELKWERI, "fix"], cwd=folder, stdout=subprocess.DEVNULL, stderr=said)
        _, _, usage = os.wait4(child.pid, 0)
        said.seek(0)
        summary = said.read()
    if f"{files // 2} can be fixed" not in summary:
        sys.exit(f"not every locator was mended: {summary[-500:]}")
    return usage.ru_utime, usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    files = int(sys.argv[1]) if sys.argv[1:] else 5000
    costs = {count: cost(count) for count in (files // 5, files)}
    for count, (user, system, megabytes) in costs.items():
        print(
            f"{count} files, {count // 2} broken locators: {user:.2f} s user, {system:.2f} s system, {megabytes:.0f} MB"
        )
    (small, _, _), (user, system, megabytes) = costs.values()
    growth = user / small / 5
    print(f"a file of the larger suite costs {growth:.2f} of one of the smaller")
    sys.exit(user + system > MOST_SECONDS or megabytes > MOST_MEGABYTES or growth > MOST_GROWTH)


if __name__ == "__main__":
    main()
