"""What narrows a locator, the options of its calls, and what its inputs leave behind."""

import contextlib
import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from selenium.common import exceptions
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from elkweri import Query, QuerySyntaxError
from elkweri.selenium import expect, locate

LIST = """<ul><li id=a>Assam <button id=x title=Buy>Add</button><li id=b>Bancha <button id=y disabled>Add</button>
<li id=c hidden>Ceylon<li id=d><label>Say "when" <input id=z placeholder=Cups data-testid=n></label></ul>"""


def ids(found):
    return "".join(element.get_dom_attribute("id") for element in (found if isinstance(found, list) else found.all()))


@pytest.mark.filterwarnings("ignore:this searches the whole page")
@pytest.mark.parametrize(
    ("pair", "found"),
    [
        ((By.LINK_TEXT, "TEA"), "a"),
        ((By.LINK_TEXT, "Help"), "c"),
        ((By.PARTIAL_LINK_TEXT, "items"), ""),
        ((By.CSS_SELECTOR, "main a"), "abc"),
        ((By.CLASS_NAME, "new.big"), "c"),
        ((By.XPATH, "//i"), "i"),
    ],
)
def test_seleniums_own_locator_finds_what_selenium_does(show, pair, found):
    driver = show(
        "<i id=i></i><main><p><a id=a href=# style=text-transform:uppercase>Tea<b hidden>3 items</b></a>"
        "<a id=b href=# hidden>Help</a><a id=c href=# class='new big'>Help</a></main>"
    )
    start = driver.find_element(By.TAG_NAME, "p")
    assert ids(start.find_elements(*pair)) == found
    assert ids(locate(start, pair)) == ids(locate(driver, "p").locate(pair)) == found


def test_a_search_goes_on_from_each_match_of_seleniums_locator(show):
    items = locate(show(LIST), (By.TAG_NAME, "li"))
    assert ids(items.locate("role('button')")) == ids(items.locate((By.XPATH, "button"))) == "xy"
    assert ids(items.locate((By.XPATH, "../li[1]"))) == "a"
    assert ids(locate(items.first().element(), (By.CSS_SELECTOR, "button:contains(Add)"))) == "x"


def test_a_missing_link_does_not_sit_out_the_implicit_wait(show):
    driver = show("<p>")
    driver.implicitly_wait(60)
    started = time.monotonic()
    expect(locate(driver, (By.LINK_TEXT, "Help"))).to_be_hidden()
    assert time.monotonic() - started < 50 and driver.timeouts.implicit_wait == 60


def test_filter_and_get_by(show):
    driver = show(LIST)
    body, add = locate(driver, "body"), locate(driver, "button")
    for items in (locate(driver, "li"), locate(driver, (By.TAG_NAME, "li"))):
        assert ids(items.filter(has_text="assam")) == "a"
        assert ids(items.filter(has_not_text=re.compile("^[AB]"), visible=True)) == "d"
        assert ids(items.filter(has=add)) == "ab"
        assert ids(items.filter(has=add.last(), has_not=locate(driver, (By.ID, "x")))) == "b"
        assert ids(items.filter(has_not=add).first()) == "c"
        assert ids(items.filter(has_text="Bancha").get_by_role("button", name="add")) == "y"
    assert ids(body.get_by_role("button", name="add", exact=True)) == ""
    assert ids(body.get_by_role("button", disabled=False)) == ids(body.get_by_title("buy")) == "x"
    assert (
        ids(body.get_by_label('Say "when"'))
        == ids(body.get_by_placeholder("cup"))
        == ids(body.get_by_test_id("n"))
        == "z"
    )
    assert ids(body.get_by_text(re.compile("ceylon", re.IGNORECASE))) == "c"


def test_a_frame_has_get_by_and_filter(show):
    frame = locate(show("<iframe srcdoc='<li>Assam <b>new</b><li>Bancha'></iframe>"), "iframe").frame()
    assert frame.get_by_role("listitem").filter(has=frame.get_by_text("new")).text() == "Assam new"


def test_the_options_of_a_click(show):
    driver = show(
        "<div id=a style='width:3000px;height:3000px;border:7px solid'></div>"
        "<button id=b aria-disabled=true>Go</button>"
        "<script>heard = []; oncontextmenu = () => false; onmouseup = e =>"
        "heard.push([e.target.id, e.button, e.shiftKey, e.offsetX, e.offsetY])</script>"
    )
    area = locate(driver, Query.css("#a"))
    area.click(button="right", position={"x": 5, "y": 9})
    area.click(modifiers=["Shift"], position={"x": 1000, "y": 900})
    area.dblclick(position={"x": 2990, "y": 20})
    locate(driver, "button").click(force=True)
    *placed, forced = driver.execute_script("return heard")
    assert placed == [["a", 2, False, 5, 9], ["a", 0, True, 1000, 900], *[["a", 0, False, 2990, 20]] * 2]
    assert forced[0] == "b"


def test_the_options_of_an_assertion_and_the_page(show):
    driver = show("<title> Über  uns </title><input type=checkbox name=Gift>")
    box = locate(driver, "input", timeout=0)
    expect(box).to_be_checked(checked=False)
    expect(box).to_have_attribute("name", "gift", ignore_case=True)
    expect(box).not_to_have_attribute("name", re.compile("gift", re.IGNORECASE), ignore_case=False)
    with pytest.raises(AssertionError, match="not to be unchecked"):
        expect(box).not_to_be_checked(checked=False)
    expect(driver).to_have_title("Über uns")
    with pytest.raises(AssertionError, match="the page not to have the title"):
        expect(driver).not_to_have_title(re.compile(r"\büber\b", re.IGNORECASE), timeout=0)
    driver.execute_script("setTimeout(() => location.hash = 'done', 200)")
    expect(driver).to_have_url(re.compile("#done$"))
    expect(driver).to_have_url(driver.current_url)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda found: found.fill(None), "the text must be a string, not null"),
        (lambda found: found.click(button="second"), 'a button is "left"'),
        (lambda found: found.click(modifiers="Shift"), "a list of names"),
        (lambda found: found.click(modifiers=["Enter"]), "is no modifier"),
        (lambda found: found.click(position=(1, 2)), "`x` and `y`"),
        (lambda found: found.click(timeout="1"), "a number of seconds"),
        (lambda found: found.select_option(3), "an option is chosen by a string"),
        (lambda found: found.locate((By.CLASS_NAME, "a b")).count(), "use the CSS selector `.a.b`"),
        (lambda found: expect(found).to_have_count("1"), "give a whole number"),
        (lambda found: expect(found).to_have_text({"a": 1}), "an assertion takes a text"),
    ],
)
def test_a_wrong_argument_is_named(show, call, said):
    with pytest.raises((QuerySyntaxError, TypeError), match=said):
        call(locate(show("<input>"), "input"))


def test_a_dialog_leaves_no_modifier_held_and_the_users_own_stays(show):
    driver = show(
        "<input onkeydown=\"if (event.key == 'Enter') confirm(1)\">"
        "<button onclick='document.title += +event.shiftKey'>Go</button>"
    )
    locate(driver, "input").press("Shift+Enter")
    driver.switch_to.alert.accept()
    locate(driver, "button").dblclick()
    ActionChains(driver).key_down(Keys.SHIFT).perform()
    locate(driver, "button").dblclick()
    ActionChains(driver).key_up(Keys.SHIFT).perform()
    assert driver.title == "0011"


def test_an_alert_may_follow_only_the_last_key(show):
    driver = show("<input onkeydown=\"if (event.key == '!') alert(1)\">")
    locate(driver, "input").press_sequentially("ab!")
    driver.switch_to.alert.accept()
    with pytest.raises(exceptions.UnexpectedAlertPresentException, match="before `input` had all of its keys"):
        locate(driver, "input").press_sequentially("a!b")
    driver.switch_to.alert.accept()


def test_a_folder_is_no_file(show, tmp_path):
    with pytest.raises(exceptions.InvalidElementStateException, match="is a folder"):
        locate(show("<input type=file>"), "input").set_input_files(tmp_path)


def test_threads_take_turns_in_frames(show):
    driver = show("<p id=error>Declined</p><iframe srcdoc='<b>In</b>'></iframe>")
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(expect(locate(driver, "iframe").frame().locate("i")).to_be_visible, timeout=60)
        assert [locate(driver, "p").count() for _ in range(20)] == [1] * 20
        add = "setTimeout(() => top.frames[0].document.body.innerHTML = '<i>Done</i>')"
        driver.execute_script(add)
        waiting.result()


def test_a_failed_aria_snapshot_shows_the_difference(show):
    form = locate(show("<form><h2>Order</h2></form>"), "form", timeout=0)
    with pytest.raises(AssertionError, match='(?s)\\n- *- heading "Basket".*\\n\\+ *- heading "Order"'):
        expect(form).to_match_aria_snapshot('- heading "Basket"')
    with pytest.raises(QuerySyntaxError):
        expect(form).not_to_match_aria_snapshot('- heading "Basket')


def test_a_change_that_replaces_its_own_frame_is_sent_once(show):
    change = "parent.log.push(value); frameElement.replaceWith(frameElement.cloneNode())"
    inner = f"<select onchange='{change}'><option>a<option>b"
    driver = show(f'<script>log = []</script><iframe srcdoc="{inner}"></iframe>')
    with contextlib.suppress(exceptions.WebDriverException):
        locate(driver, "iframe").frame().locate("select").select_option("b")
    assert driver.execute_script("return log") == ["b"]


def test_a_double_click_does_not_go_on_to_the_next_element(show):
    driver = show("<div><button onclick=parentNode.remove()>Delete</button></div>" * 3)
    with pytest.raises(exceptions.WebDriverException, match="moved away"):
        locate(driver, "button").first().dblclick()
    assert locate(driver, "button").count() == 2


def test_a_button_that_moves_itself_is_pressed_once(show):
    press = "event.preventDefault(); log.push(1); insertAdjacentHTML('beforebegin', '<p style=height:50px>')"
    driver = show(f'<script>log = []</script><input><div><button onmousedown="{press}">Add</button></div>')
    locate(driver, "input").fill("a")
    with pytest.raises(exceptions.WebDriverException, match="moved away"):
        locate(driver, "button").click()
    assert driver.execute_script("return log") == [1]
