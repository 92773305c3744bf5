"""The Selenium helpers, in headless Chromium."""

import json
from pathlib import Path

import pytest
from selenium.common.exceptions import NoSuchElementException
from selenium.webdriver.support import expected_conditions
from selenium.webdriver.support.wait import WebDriverWait

from elkweri import Elkweri, ElkweriError, Query, UntranslatableError
from elkweri.selenium import by, find, find_all
from elkweri.tags import a, any_field, form, input, main, p, role

CORPUS = Path(__file__).parents[4] / "shared" / "corpus"


@pytest.fixture
def driver(browser):
    if browser.name != "chrome":
        pytest.skip("these compare with Chromium")
    browser.implicitly_wait(0)
    return browser


def test_by_gives_a_pair_or_refuses():
    assert by(form / input(name="q")) == ("css selector", 'form > input[name="q"]')
    assert by("p.text_is('a')") == ("xpath", ".//p[normalize-space()='a']")
    for query in (a["href"], role("button").named("Save")):
        with pytest.raises(UntranslatableError):
            by(query)


def test_a_form_is_filled_in_by_label_role_and_name(driver, fixtures):
    driver.get((fixtures / "shop.html").as_uri())
    order = find(driver, form)
    assert (len(find_all(order, input)), find_all(order, main // input)) == (2, [])
    driver.find_element(*by(any_field.labelled("Name"))).send_keys("Ek")
    find(order, role("button").named("Place order")).click()
    thanks = WebDriverWait(driver, 5).until(expected_conditions.presence_of_element_located(by(p(".thanks"))))
    assert thanks.text == "Thank you, Ek"


def test_a_miss_is_explained(driver, fixtures):
    driver.get((fixtures / "shop.html").as_uri())
    for context in (driver, find(driver, form)):
        with pytest.raises(NoSuchElementException, match='its name is "Place order", not "Place Order"'):
            find(context, role("button").named("Place Order"))
    with pytest.raises(NoSuchElementException, match='its `name` is "gift"'):
        find(driver, input(name="gif"))


def test_the_very_element_is_found_in_a_tree_that_html_cannot_spell(driver):
    driver.get("about:blank")
    wanted = driver.execute_script("""
        const add = (parent, tag, text = '') =>
            parent.appendChild(Object.assign(document.createElement(tag), {textContent: text}));
        const outer = add(add(add(document.body, 'p'), 'div'), 'button', 'Other');
        add(add(document.body, 'table'), 'button', 'Decoy');
        const form = add(add(outer, 'form'), 'form');
        for (const name of ['firstChild', 'attributes', 'parentElement']) add(form, 'input').name = name;
        const save = add(form, 'button', 'Sa');
        save.append('ve');
        return save;
    """)
    assert find_all(driver, role("button").named("Save")) == [wanted]
    assert find(find(driver, form / form), role("button").name_contains("Sav")) == wanted


@pytest.mark.skipif(not CORPUS.exists(), reason="needs ../shared")
@pytest.mark.filterwarnings("ignore::elkweri.ElkweriWarning")
@pytest.mark.parametrize("suite", ["elkweri-examples", "css-wpt", "wikipedia"])
def test_a_sample_of_conformance_cases_finds_in_the_browser_what_it_finds_here(driver, suite):
    cases = [json.loads(line) for line in (CORPUS / "cases" / f"{suite}.jsonl").read_text().splitlines()]
    cases = [case for case in cases if case.get("page", "").endswith(".html")]
    loaded, checked = None, 0
    for case in cases[:: len(cases) // 30 + 1]:
        if loaded != case["page"]:
            loaded, text = case["page"], (CORPUS / case["page"]).read_text()
            driver.get("about:blank")
            # Parsed apart, so that no script runs and the page loads nothing.
            driver.execute_script(
                """document.open();
                document.write(`<!DOCTYPE html><meta http-equiv=Content-Security-Policy content="default-src 'none'">`);
                document.close();
                const parsed = new DOMParser().parseFromString(arguments[0], 'text/html');
                document.documentElement.replaceWith(parsed.documentElement)""",
                text,
            )
            page = Elkweri(text, markup="html")
        try:
            query = Query(case["language"], case["query"])
            paths = [element.path for element in page.select(query)]
        except ElkweriError:
            continue
        resolve = "return arguments[0].map(path => document.evaluate(path, document, null, 9).singleNodeValue)"
        assert find_all(driver, query) == driver.execute_script(resolve, paths), case
        checked += bool(paths)
    assert checked >= 10
