"""The report of `fix`, as a browser shows it."""

import json

import pytest
from selenium.webdriver import ActionChains, Keys

START = "import os\nimport pytest\n\n\n@pytest.fixture\n"
START += "def page(browser):\n    browser.get(os.environ['PAGE'])\n    return browser\n"
BUTTON = "<button id={} style='width:90px;height:40px;border:0;background:#f0f;color:#f0f'>Confirm</button>"
PLACES = {
    "frame": "<iframe style='margin:120px 80px;border:9px solid;padding:7px' srcdoc=\"<p>Pay</p>{}\"></iframe>",
    "panel": "<div style='margin:90px;height:150px;overflow:auto'><p style='height:900px'>Pay</p>{}</div>",
    "fold": "<p style='height:3000px'>Pay</p>{}<p style='height:3000px'>",
}
# The box of the button's colour in the screenshot, and the outline's box, each as shares of the picture.
BOXES = """
const [shot, done] = [document.querySelector(".shot"), arguments[0]], image = new Image();
image.onload = () => {
  const { width, height } = image, pen = new OffscreenCanvas(width, height).getContext("2d");
  pen.drawImage(image, 0, 0);
  const { data } = pen.getImageData(0, 0, width, height), [xs, ys] = [[], []];
  for (let at = 0; at < data.length; at += 4)
    if (data[at] > 250 && data[at + 1] < 5 && data[at + 2] > 250)
      xs.push((at / 4) % width), ys.push((at / 4 / width) | 0);
  const [frame, own] = [shot, shot.querySelector("b")].map((node) => node.getBoundingClientRect());
  done([
    [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1],
    [own.left, own.top, own.right, own.bottom].map((at, side) =>
      side % 2 ? ((at - frame.top) / frame.height) * height : ((at - frame.left) / frame.width) * width),
  ]);
};
image.src = getComputedStyle(shot).backgroundImage.slice(5, -2);
"""


def cases(**bodies):
    return START + "".join(f"\n\ndef test_{name}(page):\n    {body}\n" for name, body in bodies.items())


@pytest.fixture
def report(suite, browser):
    """Writes the report, opens it, and gives the driver."""
    if browser.name != "chrome":
        pytest.skip("the report has no script, so one browser is enough")

    def report():
        suite.fix("--report", suite.site[0] / "report.html")
        browser.get(f"{suite.site[1]}/report.html")
        return browser

    return report


def cards(driver):
    return {
        own.get_attribute("class"): own.text
        for own in driver.find_elements("tag name", "section")
        if own.is_displayed()
    }


@pytest.mark.parametrize("place", PLACES)
def test_the_outline_is_where_the_element_is(report, story, place):
    run = story(cases(it="page.switch_to.frame(0); " * (place == "frame") + "page.find_element('id', 'confirm')"))
    for name, status in (("confirm", 0), ("place", 1)):
        assert run(PLACES[place].format(BUTTON.format(name)), "--elkweri")[0] == status
    real, outlined = report().execute_async_script(BOXES)
    assert outlined == pytest.approx(real, abs=2)


def test_a_hidden_element_has_no_outline(report, story):
    run = story(cases(it="page.find_element('id', 'confirm')"))
    for name in ("confirm", "place"):
        run(f"<h1>Pay</h1><div style='visibility:hidden'>{BUTTON.format(name)}</div>", "--elkweri")
    driver = report()
    assert "is not outlined" in cards(driver)["repaired"] and not driver.find_elements("css selector", ".shot b")


def test_a_keyboard_alone_selects_the_command(report, story):
    run = story(cases(it="page.find_element('id', 'confirm')"))
    for name in ("confirm", "place"):
        run(f"<h1>Pay</h1>{BUTTON.format(name)}", "--elkweri")
    driver = report()
    for _ in range(5):
        if driver.switch_to.active_element.get_attribute("class") != "command":
            ActionChains(driver).send_keys(Keys.TAB).perform()
    ActionChains(driver).key_down(Keys.CONTROL).send_keys("a").key_up(Keys.CONTROL).perform()
    assert driver.execute_script("return String(getSelection())") == "elkweri fix --write"


def test_one_click_selects_the_command(report, story):
    run = story(cases(it="page.find_element('id', 'confirm')"))
    for name in ("confirm", "place"):
        run(f"<h1>Pay</h1>{BUTTON.format(name)}", "--elkweri")
    driver = report()
    driver.find_element("css selector", ".command").click()
    assert driver.execute_script("return String(getSelection())") == "elkweri fix --write"


def test_a_late_element_and_a_damaged_memory_are_no_clean_run(suite, report, story):
    run = story(cases(it="page.find_element('id', 'confirm')"))
    page = "<h1>Pay</h1>" + BUTTON.format("confirm")
    run(page, "--elkweri")
    assert "No locator is known to be broken" in report().page_source
    # The page adds the button as soon as Selenium has looked for it.
    late = "const own = document.querySelector; document.querySelector = function (css) {"
    late += "const found = own.call(this, css);"
    late += "if (!found && css.includes('confirm')) "
    late += f"setTimeout(() => document.body.innerHTML = {json.dumps(page)}); return found }}"
    assert run(f"<h1>Pay</h1><script>{late}</script>", "--elkweri")[0] == 1
    assert "Make the test wait" in cards(report())["late"]
    for path in (suite.folder / ".elkweri/failures").iterdir():
        path.write_text("{")
    assert "cannot be read" in report().find_element("css selector", "[role=alert]").text


def test_a_conflict_advises_no_change_and_a_fixed_locator_has_no_card(suite, report, story):
    first, second = (
        "page.find_element('id', 'a').find_element('name', GO)",
        "page.execute_script('more()'); page.find_element('id', 'b').find_element('name', GO)",
    )
    run = story(cases(a=first, b=second, c="page.find_element('id', 'help')") + "\n\nGO = 'go'\n")
    page = "<form id=a><button name={}>Search</button></form><a id={} href=/>Help</a>"
    # Only one test opens this form, since a name that is still on the page has no sure rename.
    page += "<script>more = () => a.outerHTML += '<form id=b><button name=go>Send</button></form>'</script>"
    assert run(page.format("go", "help"), "--elkweri")[0] == 0
    assert run(page.format("find", "support"), "--elkweri")[0] == 1
    driver = report()
    assert "a string of its own" in cards(driver)["conflict"] and not driver.find_elements(
        "css selector", ".conflict .diff"
    )
    assert "+ page.find_element('id', 'support')" in cards(driver)["repaired"]
    assert driver.page_source.count("data:image/png") == 1
    driver.find_element("css selector", "[value=conflict]").click()
    assert list(cards(driver)) == ["conflict"]
    suite.fix("--write")
    assert "repaired" not in cards(report())


def test_a_locator_that_is_gone_in_one_test_shows_its_repair_in_another(report, story):
    find = "page.find_element('id', 'confirm')"
    source = (
        cases(a="go(page)", b="page.execute_script('window.leave?.()'); go(page)") + f"\n\ndef go(page):\n    {find}\n"
    )
    run = story(source)
    assert run("<h1>Pay</h1>" + BUTTON.format("confirm"), "--elkweri")[0] == 0
    run("<h1>Pay</h1>" + BUTTON.format("place") + "<script>leave = () => place.remove()</script>", "--elkweri")
    assert "test_a it is repaired. place" in cards(report())["gone"]


def test_a_card_shows_its_place_and_its_locator_as_they_are(suite, report, story):
    locator = "//a[.='שלום  עולם'][@id='old']"
    run = story(cases(it="find(page)").replace("import os", "import os\nfrom " + "long" * 40 + " import find"))
    (suite.folder / f"{'long' * 40}.py").write_text(f"def find(page):\n    page.find_element('xpath', \"{locator}\")\n")
    for text in ("שלום  עולם", "להתראות"):
        run(f"<h1>Pay</h1><a id=old href=/>{text}</a>", "--elkweri")
    driver = report()
    assert f"fix --accept {'long' * 40}.py:2" in cards(driver)["unsure"]
    old, place = (driver.find_element("css selector", css) for css in ("code.old", "h2 code"))
    assert old.get_property("innerText") == locator
    # Each character stands to the right of the one before it, or on a later line.
    script = """const text = arguments[0].firstChild, range = new Range();
      return [...text.data]
        .map((_, at) => (range.setStart(text, at), range.setEnd(text, at + 1), range.getBoundingClientRect()))
        .map((box) => [Math.round(box.bottom / 8), box.left, box.right <= innerWidth])"""
    boxes = driver.execute_script(script, old)
    assert boxes[:7] + boxes[-12:] == sorted(boxes[:7] + boxes[-12:])
    assert all(is_shown for *_, is_shown in driver.execute_script(script, place))
    assert boxes[7][1] > boxes[8][1], "Hebrew runs from right to left"
    assert driver.execute_script("return document.documentElement.scrollWidth <= innerWidth")
