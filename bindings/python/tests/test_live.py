"""Searches and locators on running pages, in Chromium and in Firefox."""

import json
import random
import time
from pathlib import Path

import pytest
from selenium.common.exceptions import NoSuchElementException, TimeoutException

from elkweri import Query
from elkweri.selenium import find, find_all, locate
from elkweri.selenium.search import Search
from elkweri.tags import role, tr

CASES = [json.loads(line) for line in (Path(__file__).parents[3] / "fixtures/live.jsonl").read_text().splitlines()]
SAVE = role("button").named("Save")


def ids(elements):
    return [element.get_dom_attribute("id") for element in elements]


def later(driver, script):
    driver.execute_script(f"setTimeout(() => {{ {script} }}, 300)")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case(show, case):
    driver = show(case["markup"], case.get("extension", "html"))
    driver.execute_script(case.get("script", ""))
    start = driver.execute_script(f"return {case['start']}") if "start" in case else driver
    query = Query(case.get("language", "elkweri"), case["query"])
    assert ids(find_all(start, query)) == ids(locate(start, query).all()) == case["ids"]


def test_in_quirks_mode_a_class_ignores_case(show):
    assert ids(find_all(show("<p id=a class=Note>x", doctype=""), Query.css(".note:contains(x)"))) == ["a"]


def test_a_plain_locator_goes_to_the_driver(show, monkeypatch):
    driver, asked = show("<p>x"), []
    monkeypatch.setattr(driver, "find_elements", lambda *pair: asked.append(pair) or [])
    assert find_all(driver, Query.css("p")) == find_all(driver, "p.text_is('x')") == []
    assert asked == [("css selector", "p"), ("xpath", ".//p[normalize-space()='x']")]


def test_a_search_leaves_nothing_in_the_page(show):
    driver = show("<button>Save</button>")
    state = (
        "return [Reflect.ownKeys(window).length, Reflect.ownKeys(document.body.firstChild), document.body.outerHTML]"
    )
    driver.find_element("tag name", "button"), driver.execute_script(state)
    before = driver.execute_script(state)
    locate(driver, SAVE).click()
    assert driver.execute_script(state) == before


def test_find_waits_implicitly_and_outlives_redraws(show):
    driver = show("<body>")
    driver.implicitly_wait(5)
    later(driver, "setInterval(() => document.body.innerHTML = '<button>Save</button>', 20)")
    assert [len(find_all(driver, SAVE)) for _ in range(10)] == [1] * 10


@pytest.mark.parametrize(
    ("markup", "query", "said"),
    [
        (
            "<style>p{display:none}</style><p id=menu><button>Save</button></p><button>Undo</button>",
            SAVE,
            'by <p id="menu">',
        ),
        ("<button>Save</button><dialog id=d></dialog><script>d.showModal()</script>", SAVE, "modal dialog"),
        ("<iframe id=pay srcdoc='<button>Save</button>'></iframe>", SAVE, 'in the frame <iframe id="pay"'),
        ("<p><template shadowrootmode=open><button>Save</button></template>", "button", "shadow root"),
        ("<button>Save all</button>", SAVE, 'its name is "Save all"'),
    ],
)
def test_a_miss_is_explained_from_the_live_page(show, markup, query, said):
    with pytest.raises(NoSuchElementException, match=said):
        find(show(markup), query)


def test_a_click_waits_and_happens_once(show):
    driver = show(
        "<button id=a hidden disabled onclick='document.title += 1'>Save</button>"
        "<p id=b style='position:fixed;inset:0;margin:0'>"
    )
    later(driver, "a.hidden = false; setTimeout(() => a.disabled = false, 200); setTimeout(() => b.remove(), 400)")
    locate(driver, SAVE).click()
    assert driver.title == "1"


@pytest.mark.parametrize("content", ["Save", "<b>Save</b>"])
def test_a_click_reaches_a_button_under_its_slot(show, content):
    button = "<button onclick='document.title = 1'><slot></slot></button>"
    driver = show(f"<p style='height:3000px'></p><div><template shadowrootmode=open>{button}</template>{content}</div>")
    locate(driver, SAVE).click()
    assert driver.title == "1"


@pytest.mark.parametrize(
    ("markup", "said"),
    [
        ("<button id=a>Save</button><button id=b>Save</button>", '(?s)exactly one match.*id="a".*id="b"'),
        ("<button disabled>Save</button>", "to be enabled"),
        ("<button>Save</button><div id=veil style='position:fixed;inset:0'></div>", 'covered by <div id="veil">'),
    ],
)
def test_a_timeout_says_what_was_awaited(show, markup, said):
    with pytest.raises(TimeoutException, match=said):
        locate(show(markup), SAVE, timeout=0.2).click()


def test_fill_replaces_the_text_as_a_user_would(show):
    driver = show(
        "<table><tr><td>Ash<td><input><tr><td>Elm<td><input id=a value=x oninput='document.title = `[${value}]`'>"
    )
    field = locate(driver, tr.text_contains("Elm")).locate(role("textbox"))
    for text in ("Oakby", ""):
        driver.execute_script("document.body.innerHTML += ''")
        field.fill(text)
        assert driver.title == f"[{text}]"


def test_waiting_until_gone_ignores_the_implicit_wait(show):
    driver = show("<p id=a class=spinner>…</p>")
    driver.implicitly_wait(60)
    later(driver, "a.hidden = true")
    started = time.monotonic()
    locate(driver, Query.css(".spinner")).wait_until_gone()
    assert locate(driver, Query.css(".none")).count() == 0 and time.monotonic() - started < 50


def random_page(pick, depth=0):
    def attribute():
        word, name = pick.choice(["a", "b", "a b"]), pick.choice("ijk")
        references = [
            f"{key}={name}" for key in ("id", "id", "for", "aria-labelledby", "aria-owns", "slot", "name", "list")
        ]
        named = [f"{key}='{word}'" for key in ("aria-label", "title", "value", "class")]
        return pick.choice([*references, *named, "hidden", "role=button", "role=region", "class=said", *[""] * 6])

    def node():
        if depth > 3 or pick.random() < 0.3:
            return pick.choice(["a", "b", " ", f"<input {attribute()} {attribute()}>"])
        tag = pick.choice(["div", "span", "button", "label", "slot", "details", "summary", "h1", "section", "datalist"])
        is_host = tag in ("div", "span") and pick.random() < 0.4
        shadow = f"<template shadowrootmode=open>{random_page(pick, depth + 1)}</template>" if is_host else ""
        return f"<{tag} {attribute()} {attribute()}>{shadow}{random_page(pick, depth + 1)}</{tag}>"

    return "".join(node() for _ in range(pick.randint(1, 4)))


def random_query(pick, depth=0):
    def step():
        head = pick.choice(
            ["role('button')", "role('textbox')", "role('heading')", "role('region')", "div", "label", "x"]
        )
        word = pick.choice(["a", "b", "a b", "ab"])
        filters = [f".{method}('{word}')" for method in ("named", "name_contains", "labelled", "text_contains")]
        filters += [".position(0)", "[0]", ".parent()", "(id='i')", ".closest(div)", *[""] * 5]
        if depth == 0:
            filters += [f".has({random_query(pick, 1)})", f".not_({random_query(pick, 1)})"]
        return head + pick.choice(filters)

    return step() + pick.choice(["", "", pick.choice([" // ", " // ", " / ", " ^ ", " + ", " | "]) + step()])


def test_a_partial_snapshot_finds_what_the_whole_page_does(show):
    pick, telling = random.Random(7), 0
    for _ in range(12):
        page = "<style>.said::before{content:'a'}</style>" + "".join(random_page(pick) for _ in range(3))
        driver = show(page)
        for query in (random_query(pick) for _ in range(15)):
            part, whole = (Search(driver, [query], "all", whole_page).attempt()[1] for whole_page in (False, True))
            assert part == whole, (query, page)
            telling += bool(whole)
    assert telling > 40
