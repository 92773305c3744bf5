"""What a watched run must not change, and where it must still work."""

import os
import sys

START = "import os, signal\nfrom selenium.webdriver.support.relative_locator import locate_with\n\n"
START += "def test_it(browser):\n    browser.get(os.environ['PAGE'])\n"
FORM = "<h1>Order</h1><p>Two teas</p><div><button id=confirm>Confirm</button></div>"


def test_a_long_page_is_not_copied_between_a_search_and_its_use(suite, story):
    run = story(START + "    assert browser.find_element('id', 'toast').text == 'Saved'\n")
    rows = "<tr><td>Tea<td>4.20" * 1500
    status, said = run(f"<p id=toast>Saved</p><table>{rows}<tr><td>Faraway{rows}</table>", "--elkweri")
    stored = b"".join(suite.stored().values())
    assert status == 0 and b"Saved" in stored and b"Faraway" not in stored, said


def test_a_loop_that_polls_is_not_healed_to_a_placeholder(story, monkeypatch):
    monkeypatch.setenv("ELKWERI_WAIT", "3")
    run = story(
        "import time\n" + START + "    for _ in range(50):\n"
        "        if found := browser.find_elements('id', 'confirm'):\n            break\n"
        "        time.sleep(0.1)\n    assert found[0].get_attribute('id') != 'skeleton'\n"
    )
    assert run(FORM, "--elkweri")[0] == 0
    late = "<script>setTimeout(() => (skeleton.id = 'confirm'), 1500)</script>"
    status, said = run(FORM.replace("=confirm", "=skeleton") + late, "--elkweri-heal")
    assert status == 0 and "healed" not in said, said
    status, said = run(FORM.replace("=confirm", "=place"), "--elkweri-heal")
    assert status == 0 and "healed" in said, said


def test_ctrl_c_teaches_nothing(suite, story):
    # A run in the background starts with the signal ignored.
    run = story(
        START + "    browser.find_element('tag name', 'button')\n"
        "    signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "    if browser.title == 'down':\n        os.kill(os.getpid(), signal.SIGINT)\n"
    )
    assert run(FORM, "--elkweri")[0] == 0
    stored = suite.stored()
    assert run("<title>down</title><button>Retry</button>", "--elkweri")[0] == 2
    assert suite.stored() == stored


def test_a_link_to_the_project_is_the_project(suite, story, tmp_path):
    run = story(START + "    browser.find_element('id', 'confirm')\n")
    assert run(FORM, "--elkweri")[0] == 0
    real, suite.folder = suite.folder, tmp_path / "link"
    os.symlink(real, suite.folder)
    assert run(FORM.replace("=confirm", "=place"), "--elkweri-heal", suite.folder / "test_shop.py")[0] == 0
    assert suite.fix("--write")[0] == 0
    assert "'place'" in (real / "test_shop.py").read_text()


def test_the_anchor_of_a_relative_locator_is_mended(suite, story):
    run = story(START + "    assert browser.find_element(locate_with('tag name', 'p').above({'id': 'confirm'})).text\n")
    assert run(FORM, "--elkweri")[0] == 0
    later = FORM.replace("=confirm", "=place")
    assert run(later, "--elkweri-heal")[0] == suite.fix("--write")[0] == run(later)[0] == 0


PAGELESS = """
from selenium import webdriver
from elkweri.selenium import watch

class App(webdriver.Remote):
    def start_session(self, capabilities):
        self.session_id = "app"

class Native(webdriver.remote.remote_connection.RemoteConnection):
    def __init__(self):
        self.scripts = 0

    def execute(self, command, parameters):
        self.scripts += "script" in command.lower()
        found = {"value": {"element-6066-11e4-a52e-4f735466cecf": "1"}}
        return found if command == "findElement" else {"status": 405, "value": "Method is not implemented"}

executor = Native()
driver = watch(App(executor, options=webdriver.ChromeOptions()))
assert [driver.find_element("id", name).id for name in "abcdef"] == ["1"] * 6
assert executor.scripts <= 2
"""


def test_a_driver_without_a_page_is_left_alone(suite):
    (suite.folder / "app.py").write_text(PAGELESS)
    status, said = suite.run(sys.executable, "app.py")
    assert status == 0 and said.count("its searches are not watched") == 1, said
