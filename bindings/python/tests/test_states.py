"""The Rust tests take `fixtures/states.html` at its word. This holds that word to Chromium."""

import pytest
from conftest import chromium

STATES = ["open", "dir(rtl)", "read-write", "default", "placeholder-shown", "in-range", "out-of-range"]


@pytest.fixture
def driver():
    with chromium() as opened:
        yield opened


def test_each_element_lists_the_states_that_chromium_gives_it(driver, fixtures):
    driver.get((fixtures / "states.html").as_uri())
    for state in STATES:
        listed = driver.find_elements("css selector", f"[data-is~='{state}']")
        assert listed
        assert driver.find_elements("css selector", f":{state}") == listed, state
