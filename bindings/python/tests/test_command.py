"""The command in the wheel, and the examples in the manuals."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


def test_the_command_is_installed():
    command = Path(sys.executable).with_name("elkweri")
    done = subprocess.run([command, "translate", "page // p < span"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "//p[child::span]\n")
    assert subprocess.run([command, "select", "b"], input=b"<p>").returncode == 1


@pytest.mark.parametrize("manual", ["README.md", "docs/python.md"])
def test_the_examples_in_a_manual_run(manual, monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / manual).read_text(), re.DOTALL)
    runnable = [block for block in blocks if "driver" not in block]
    assert runnable
    exec("\n".join(runnable), {})


def test_the_console_example_in_the_readme_prints_what_it_shows():
    console = re.search(r"```pycon\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    example = doctest.DocTestParser().get_doctest(console, {}, "README.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize(
    ("manual", "arguments"),
    [("README.md", []), ("docs/tutorial.md", ["shop.html"]), ("docs/tutorial.md", ["shop-later.html"])],
)
def test_the_selenium_test_in_a_manual_passes(manual, arguments, browser, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / manual).read_text(), re.DOTALL)[1], names)
    (test,) = [value for name, value in names.items() if name.startswith("test_")]
    test(browser, *arguments)
