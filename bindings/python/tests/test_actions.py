"""Actions, frames and assertions, in Chromium and in Firefox."""

import contextlib
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest
from selenium.common import exceptions
from selenium.webdriver.common.by import By
from selenium.webdriver.support.events import AbstractEventListener, EventFiringWebDriver

from elkweri import Query, QuerySyntaxError
from elkweri.selenium import expect, find, find_all, locate
from elkweri.tags import button, li, role

FILES = [Path(__file__).parents[3] / "fixtures/actions.jsonl", *filter(None, [os.environ.get("ACTIONS")])]
CASES = [json.loads(line) for file in FILES for line in Path(file).read_text().splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case(show, tmp_path, case):
    driver = show(case["markup"])

    def locator(on):
        first, *rest = on if isinstance(on, list) else [on]
        found = locate(driver, Query.css(first))
        for css in rest:
            found = found.frame().locate(Query.css(css))
        return found

    def value(given):
        match given:
            case {"regex": pattern}:
                return re.compile(pattern)
            case {"locator": css}:
                return locator(css)
            case {"file": file}:
                (tmp_path / file).write_text("tea")
                return tmp_path / file
        return [value(item) for item in given] if isinstance(given, list) else given

    for step in case["steps"]:
        found = locator(step["on"])
        call = getattr(expect(found), step["expect"]) if "expect" in step else getattr(found, step["do"])
        if driver.name == "firefox" and "draggable" in case["markup"]:
            with pytest.raises(exceptions.InvalidElementStateException, match="Firefox's driver cannot drag"):
                call(*value(step["with"]))
            return
        if step.get("fails"):
            with pytest.raises(AssertionError if "expect" in step else exceptions.WebDriverException):
                call(*value(step["with"]), timeout=0.5)
        elif step.get("may_fail"):
            with contextlib.suppress(exceptions.WebDriverException):
                call(*value(step["with"]), timeout=0.5)
        else:
            given = call(*value(step["with"]))
            assert given == step.get("gives", given)
    assert driver.execute_script(f"return {case.get('then', 'null')}") == case.get("is")


def test_places_pairs_and_what_a_failure_says(show):
    items = locate(show("<ul><li><b>a</b><li><b>b</b><li><b>c</b></ul>"), (By.TAG_NAME, "li"), timeout=0.2)
    assert [own.locate("b").text() for own in (items.first(), items.nth(1), items.last())] == ["a", "b", "c"]
    assert items.nth(3).count() == 0
    with pytest.raises(AssertionError, match='to have the text "B", but it has "b"'):
        expect(items.nth(1)).to_have_text("B")
    expect(items.nth(1)).to_have_text("B", ignore_case=True)
    with pytest.raises(TypeError, match="expect"):
        assert items
    with pytest.raises(QuerySyntaxError, match="did you mean `Enter`"):
        items.first().press("Entr")


@pytest.mark.parametrize("in_frame", [False, True])
def test_a_click_leaves_its_alert_open(show, in_frame):
    markup = "<button onclick='top.answer = confirm(1)'>Go</button>"
    driver = show(f'<iframe srcdoc="{markup}"></iframe>' if in_frame else markup)
    (locate(driver, "iframe").frame().locate(button) if in_frame else locate(driver, button)).click()
    driver.switch_to.alert.accept()
    assert driver.execute_script("return window === top && answer") is True


def test_an_alert_in_the_way_is_named(show):
    driver = show("<script>setTimeout(alert, 200)</script>")
    with pytest.raises(exceptions.UnexpectedAlertPresentException, match="an alert is in the way"):
        locate(driver, button).click()


def test_a_wait_outlives_reloads_and_a_click_waits_for_its_page(show):
    after = show("<title>after</title>").current_url
    script = "(sessionStorage.n = +(sessionStorage.n ?? 0) + 1) % 8"
    script += " ? setTimeout(() => location.reload(), 30) : a.hidden = false"
    driver = show(f"<a id=a hidden href='{after}'>On</a><script>{script}</script>")
    locate(driver, role("link"), timeout=30).click()
    assert driver.title == "after"


def test_odd_timeouts_and_a_wrapped_driver(show):
    driver = show("<li><button onclick='document.title += 1'>Go</button>")
    driver.execute("setTimeouts", {"script": None if driver.name == "chrome" else 30000, "implicit": 300})
    try:
        wrapped, started = EventFiringWebDriver(driver, AbstractEventListener()), time.monotonic()
        assert find_all(wrapped, role("link")) == [] and time.monotonic() - started >= 0.3
        locate(find(wrapped, li), role("button")).click()
        locate(wrapped, (By.CSS_SELECTOR, "button")).click()
    finally:
        driver.execute("setTimeouts", {"script": 30000})
    assert driver.title == "11"


def test_a_file_that_the_browser_cannot_see_goes_through_the_page(show, tmp_path, monkeypatch):
    driver = show("<input type=file onchange='files[0].text().then(text => document.title = files[0].type + text)'>")
    (tmp_path / "menu.txt").write_text(" tea")
    kind = type(driver.find_element(By.TAG_NAME, "input"))
    send_keys = kind.send_keys
    monkeypatch.setattr(kind, "send_keys", lambda own, path: send_keys(own, f"/elsewhere{path}"))
    locate(driver, "input").set_input_files(tmp_path / "menu.txt")
    expect(locate(driver, "title")).to_have_text("text/plain tea")
    with pytest.raises(FileNotFoundError):
        locate(driver, "input").set_input_files(tmp_path / "missing.txt")


def test_the_thread_that_loaded_the_library_may_end():
    script = "import threading, time\nfor _ in range(3):\n"
    script += "    own = threading.Thread(target=lambda: __import__('elkweri').Elkweri('<p>x'))\n"
    script += "    own.start(); own.join(); time.sleep(.05)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
