"""The Rust tests take `fixtures/states.html` at its word. This holds that word to Chromium."""

import pytest

STATES = ["open", "dir(rtl)", "read-write", "default", "placeholder-shown", "in-range", "out-of-range"]


def test_each_element_lists_the_states_that_chromium_gives_it(browser, fixtures):
    if browser.name != "chrome":
        pytest.skip("the page lists Chromium's answers")
    browser.get((fixtures / "states.html").as_uri())
    for state in STATES:
        listed = browser.find_elements("css selector", f"[data-is~='{state}']")
        assert listed
        assert browser.find_elements("css selector", f":{state}") == listed, state
