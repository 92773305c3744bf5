"""Assertions on rendered HTML, and the slips that would let a test pass for ever."""

import re
import subprocess
import sys
import warnings
from types import SimpleNamespace

import pytest
from django.http import HttpResponse, StreamingHttpResponse

from elkweri import Elkweri, ElkweriError, ElkweriWarning, tags
from elkweri.tags import a, button, div, form, input, label, li, nav, p, role, td, tr, x

pytestmark = pytest.mark.filterwarnings("error::elkweri.ElkweriWarning")


@pytest.mark.parametrize(
    ("name", "holds", "fails"),
    [
        ("exists", [tr], [div]),
        ("absent", [div], [tr]),
        ("count", [tr, 3], [tr, 2]),
        ("count", [tr, range(2, 4)], [tr, range(3)]),
        ("text", [label, "Name"], [label, "Nam"]),
        ("text_contains", [label, "Nam"], [label, "nam"]),
        ("values", [tr, "data-sku", ("A1", "B2", "C3")], [tr, "data-sku", ["A1", "C3", "B2"]]),
        ("html", [label, "<label for=customer> Name </label>"], [label, "<label>Name</label>"]),
        ("contains_html", ["<td class=price>4.20</td>"], ["<td>4.20</td>"]),
        ("contains_html", ["<h2>Teas</h2>", 1], ["<h2>Teas</h2>", 0]),
        ("aria", [form, "- button /order/"], [form, '- button "Pay"']),
    ],
)
def test_an_assertion_holds_and_fails_on_a_page_a_selection_and_an_element(shop, name, holds, fails):
    for start in (shop, shop.css("main"), shop.css("main").one()):
        getattr(start, f"assert_{name}")(*holds)
        with pytest.raises(AssertionError, match="expected|the match"):
            getattr(start, f"assert_{name}")(*fails)


def test_a_count_has_bounds_and_gives_the_matches(shop):
    assert shop.assert_exists(nav).assert_count(li, least=2).assert_count(a, most=3).first_text() == "Home"
    with pytest.raises(AssertionError, match="expected at least 4 matches, found 3"):
        shop.assert_count(tr, least=4)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda page: "Teas" not in page,
        lambda page: "Teas" not in page.css("h2"),
        lambda page: "Teas" not in page.css("h2").first(),
        lambda page: p not in page,
        lambda page: page // p != "Teas",
        lambda page: page // p != ["Teas"],
        lambda page: page // p != 0,
        lambda page: page.assert_count(tr),
        lambda page: page.assert_values(tr, "data-sku", "ABC"),
        lambda page: page.assert_text(label, None),
        lambda page: page.assert_contains_html(" ", 0),
    ],
)
def test_what_could_never_fail_is_an_error(shop, mistake):
    with pytest.raises((TypeError, ElkweriError)):
        mistake(shop)


def test_a_selection_is_compared_by_its_matches(shop):
    first, second, third = rows = shop // tr
    assert (shop // div != [], rows == [], shop.css("a::text") == []) == (False, False, False)
    assert rows == [first, second, third] and rows == shop.css("tr") and rows[0] == first and rows != shop // td
    assert first in rows and first not in shop // td and first in first.getparent() and first not in second
    assert rows in {rows} and rows not in (None, shop)


@pytest.mark.parametrize(
    "slip",
    [
        li(".item.active"),
        li(class_="active"),
        a(text="Home"),
        button(aria_pressed="false"),
        label(for_="customer", text="Name"),
        role("button")(name="Place order"),
        tags.tag("svg")(_class__contains="", width=24) | x(data_sku__startswith="A").has_text(re.compile("sen", re.I)),
    ],
)
def test_a_slip_is_warned_of_with_python_that_finds_something(shop, slip):
    with pytest.warns(ElkweriWarning) as said:
        assert not shop // slip
    assert eval(said[0].message.help.split("`")[1], {**vars(tags), "page": shop, "re": re})


def test_the_fix_of_an_explanation_is_python(shop):
    fix = (shop // tr(**{"data-sku": "a1"})).explain().partition("fix: ")[2]
    assert eval(fix, {"page": shop, "tr": tr})["data-sku"] == ["A1"]


@pytest.mark.parametrize(
    ("code", "slip"),
    [
        ("whole-attribute", lambda page: page.assert_absent(li(class_="active"))),
        ("nothing-searched", lambda page: page.css("aside").assert_absent(a)),
        ("not-its-markup", lambda page: "Teas" not in str(page)),
    ],
)
def test_what_holds_by_a_slip_warns_once(shop, code, slip):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        slip(shop)
    assert [(warning.message.code, warning.filename) for warning in said] == [(code, __file__)]


def test_a_value_is_taken_from_each_match(shop):
    assert [shop.css(css).xpath("string(th)") for css in ("tr", ".sold-out", "aside")] == [
        ["Sencha", "Assam", "Maté"],
        "Maté",
        None,
    ]
    assert not shop.css("aside").xpath("a")


def test_a_first_text_a_template_a_snapshot_and_a_fragment(shop):
    assert [(shop // td).first_text(), (shop // div).first_text(), (shop // div).first_text("")] == ["6.50", None, ""]
    assert (shop.css("template").one().template_content() / p).texts() == ["Thank you"]
    assert shop.getroot().template_content() is None
    assert shop.css("form button").aria_snapshot() == '- button "Place order"'
    assert Elkweri.fragment("<div>1</div><tr><td>Tea</td></tr>").css("div + tr > td").texts() == ["Tea"]


def test_a_response_is_read_as_its_header_says():
    latin = {"Content-Type": 'text/html; Charset="ISO-8859-1"'}
    for response in [
        HttpResponse("<p>Ã©".encode("latin-1"), headers=latin),
        StreamingHttpResponse([b"<p>", "Ã©".encode("latin-1")], headers=latin),
        SimpleNamespace(headers=latin, get_data=lambda: "<p>Ã©".encode("latin-1")),
        SimpleNamespace(headers={"Content-Type": "text/html"}, content="<p>Ã©".encode(), encoding="ISO-8859-1"),
    ]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert (Elkweri(response) // p).texts() == ["Ã©"]
    feed = SimpleNamespace(headers={"Content-Type": "application/atom+xml"}, content=b"<title><B/></title>")
    assert Elkweri(feed).xpath("/title/B") and not Elkweri(feed, markup="html").css("b")


def test_form_data_is_what_chromium_sends(browser, fixtures):
    if browser.name != "chrome":
        pytest.skip("Firefox cleans some values in other ways")
    browser.get((fixtures / "forms.html").as_uri())
    page = Elkweri.open(fixtures / "forms.html")
    sent = "(form, button) => [...new FormData(form, button)].filter(([, value]) => typeof value == 'string')"
    ours = [list(map(list, found.form_data())) for found in page // form]
    assert ours == browser.execute_script(f"return [...document.forms].map(form => ({sent})(form))")
    buttons = "#buttons :is(button:not([type=button]), [type=submit], [type=image])"
    ours = [list(map(list, page.css("#buttons").form_data(found))) for found in page.css(buttons)]
    script = f"return [...document.querySelectorAll('{buttons}')].map(button => ({sent})(button.form, button))"
    assert ours == browser.execute_script(script)
    with pytest.raises(ElkweriError, match="no submit button"):
        page.css("#buttons").form_data(page // input(name="field"))


def test_a_failing_comparison_shows_the_explanation(pytester):
    pytester.makepyfile("""
        from elkweri import Elkweri
        from elkweri.tags import b, li
        page = Elkweri("<li id=a>Sencha<li id=b> Assam")
        def test_length():
            assert len(page // li) == 3
        def test_reversed():
            assert 5 < len(page // li)
        def test_texts():
            texts = (page // li).texts()
            assert texts == ["Sencha", "Assam"]
        def test_values():
            assert (page // li)["id"] == ["a"]
        def test_member():
            assert "Tea" in (page // b).texts()
        def test_empty():
            assert page // li == []
        def test_method():
            page.assert_count(li, 9)
        def test_unrelated():
            assert len(page // b) == 0 and (page // li).texts() and 1 == 2
    """)
    output = pytester.runpytest_subprocess().stdout.str()
    explained = re.findall(r"- elkweri -+\n(.*?)[,:]", output)
    assert explained == [
        "expected 3 matches",
        "expected at least 6 matches",
        "a match has another text",
        "expected 1 match",
        "expected at least 1 match",
        "expected 0 matches",
    ]
    assert "only white space differs" in output and "assertions.py" not in output


def test_the_django_test_in_the_manual_passes(fixtures, tmp_path):
    manual = (fixtures.parent / "docs" / "testing.md").read_text()
    (tmp_path / "test_order.py").write_text(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1])
    run = subprocess.run(
        [sys.executable, "-Werror::UserWarning", "-m", "django", "test", "--settings=order_site", "test_order"]
        + [f"--pythonpath={fixtures}"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0 and "Ran 2 tests" in run.stderr, run.stderr


@pytest.mark.parametrize("rest", ['<a href="/x>Delete</a>', "<!-- <a>Delete</a>", "<a"])
def test_expected_markup_that_swallows_its_own_end_is_refused(rest):
    page = Elkweri.fragment('<p title=">">a</p>')
    page.assert_contains_html('<p title=">">a</p><!-- <a> -->')
    with pytest.raises(ElkweriError, match="ends within"):
        page.assert_contains_html('<p title=">">a</p>' + rest)


def test_an_absence_that_the_parser_caused_gets_a_warning():
    page = Elkweri("<!doctype html><div></div><tr><td>Error")
    page.assert_absent(li)
    with pytest.warns(ElkweriWarning, match="drops"):
        page.assert_absent(td)
    with pytest.warns(ElkweriWarning, match="drops"):
        page.assert_contains_html("<td>Error</td>", 0)


def test_long_texts_are_shown_where_they_differ():
    with pytest.raises(AssertionError, match=r'is "….* a x", not "….* a y"'):
        Elkweri.fragment(f"<p>{'a ' * 50}x</p>").assert_text(p, "a " * 50 + "y")
