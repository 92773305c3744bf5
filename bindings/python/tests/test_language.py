"""The original package's documented examples, and the rest of the language."""

import warnings

import pytest

import elkweri
from elkweri import Elkweri, ElkweriError, Query, tags
from elkweri.tags import a, any_field, body, div, form, html, input, li, p, role, scope, span, td, th, tr, x


@pytest.fixture
def page(fixtures):
    return Elkweri((fixtures / "paragraphs.html").read_text())


def test_the_original_examples_on_paragraphs(page):
    assert (len(page), page.tag) == (1, ["html"])
    # A browser adds the `head`.
    assert (page // x).tag == ["html", "head", "body", "div", "p", "p", "span", "a", "p", "span"]
    assert (page // div / x).tag == ["p", "p", "p"]
    assert (page // p)["id"] == ["para1", "para2", "para3"]
    assert (page // x("#main")).tag == ["div"] and not page // x("#nonexistent")
    assert (page // x(".para")).tag == ["p", "p"]
    assert page // x("#para3", ".lastpara") and not page // x("#para4", ".lastpara")
    assert page // span(".inner").text_equals("test") and not page // span(".inner").text_equals("x")
    assert (page // p ^ p)["id"] == ["para2", "para3"]
    assert page // p ^ p("#para2") and not page // p ^ p("#para1")
    assert (page // x("#para1") + p)["id"] == ["para2"]
    assert (page // p < span).tag == ["p", "p"]
    assert (page // p < (span / a)).tag == ["p"]
    assert [element.tag for element in (page // p < (span / a)).union(page // p)] == ["p", "p", "p"]


def test_the_original_examples_on_a_form(fixtures):
    found = Elkweri((fixtures / "form.html").read_bytes()) / html / body / form
    assert (found.tag, len(found / input), len(found / any_field)) == (["form"], 2, 2)
    assert found / input(name="last_name", id="id_last_name", value="Ek")
    assert not found / input(name="last_name", id="id_last_name", value="Ahl")
    assert found / input(type="submit", value="Send")
    assert (found / input)[0]("#id_last_name") and (found / input("#id_last_name"))[0]
    assert not (found / input)[0]("#id_first_name") and not (found / input("#id_first_name"))[0]


@pytest.mark.parametrize(
    "mistake",
    [
        lambda page: bool(page // p < span < a),
        lambda page: page // (p < span < a),
        lambda page: (page // p < span < a)["id"] == [],
        lambda page: (page // div).union(page // p < span < a),
        lambda page: page // (p > span),
        lambda page: page // p("para"),
        lambda page: page // p(id=None),
        lambda page: page // a(href__contain="x"),
        lambda page: page // "p",
    ],
)
def test_what_python_would_misread_is_an_error(page, mistake):
    with pytest.raises(ElkweriError):
        mistake(page)


def test_an_expression_prints_and_translates_as_its_text_does():
    expr = (form("#a", ".b") // input(for_="it's", required=True, name__contains="x")[0]).has(scope + p).not_(li | td)
    assert Query.parse(str(expr)).to_xpath() == expr.to_xpath()
    assert (p < span).to_css() == "p:has(> span)"
    assert (scope / tags.tag("my-card")(**{"data-n": 1})).to_css(relative=True) == ':scope > my-card[data-n="1"]'
    assert str(tags.del_.position(-1).parent().closest(div)["id"]) == "del.position(-1).parent().closest(div)['id']"


def test_roles_css_and_xpath_mix_with_the_operators(shop):
    assert (shop // form // role("button").named("Place order"))["type"] == ["submit"]
    assert (shop // any_field.labelled("Name")).one().accessible_name == "Name"
    rows = shop.css("tr[data-sku]")
    assert [(rows / td)[index].texts() for index in (0, -1, 3, -4)] == [["6.50"], ["5.00"], [], []]
    assert rows(".sold-out").xpath("string(th)") == "Maté"
    assert (rows[1] | shop.css("h2")).tag == ["h2", "tr", "h2"]
    assert (rows.first() // a)["href"] == ["/teas/sencha"]
    assert shop.css("nav a::attr(href)").texts()[0] == "/"
    assert shop.xpath("count(//tr[td > $least])", least=4.5) == 2


def test_records(shop):
    rows = shop.css("tr")[0].records(
        name=th, price=Query.xpath("td * 2"), links=["a::attr(href)"], base="https://a.example"
    )
    assert shop.css("tr")[0].records(links=["a['href']"]) == [{"links": ["/teas/sencha"]}]
    assert rows == [{"name": "Sencha", "price": 13, "links": ["https://a.example/teas/sencha"]}]
    assert shop.css("tr").records({"is out": ":scope.sold-out > td"})[1:] == [{"is out": None}, {"is out": "5.00"}]


def test_suggest_and_repair(shop, fixtures):
    assert elkweri.suggest((shop // input).first())[0].by == ("css selector", "#customer")
    later = Elkweri.open(fixtures / "shop-later.html")
    repaired, same = elkweri.repair_all([input("#customer"), "form"], shop, later)
    assert (repaired.status, repaired.result, repaired.elements[0].get("id")) == ("repaired", "#full-name", "full-name")
    assert (same.status, elkweri.repair(tr, shop, shop).status) == ("unchanged", "unchanged")


def test_an_error_marks_the_query_and_gives_help(shop):
    with pytest.raises(elkweri.QuerySyntaxError, match=r"(?s)div > p.*\^.*Query\.css") as caught:
        shop.select("div > p")
    assert caught.value.help and "\n" not in caught.value.message
    with pytest.raises(elkweri.UntranslatableError):
        p.text_is("a").to_css()
    with pytest.raises(elkweri.CountError, match='its `name` is "gift"'):
        (shop // input(name="gif")).one()
    with pytest.raises(OSError, match="cannot read"):
        Elkweri.open("no such file")


def test_a_warning_points_at_the_callers_line(shop):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert not shop.xpath("//svg")
        assert not Elkweri("<feed xmlns='urn:f'><entry/></feed>").xpath("//entry")
        Elkweri("<rss>a&b</rss>", recover=True)
    assert [(warning.category, warning.filename) for warning in caught] == [(elkweri.ElkweriWarning, __file__)] * 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: Elkweri("<p>").xpath("//p[@id=$id]").texts(), "a keyword argument of `xpath`"),
        (lambda: Query.xpath("//dc:p").to_xpath(markup="xml"), '`namespaces={"dc": "URI"}`'),
        (lambda: Elkweri("<f xmlns='urn:f'><e/></f>").xpath("//e").texts(), '`namespaces={"": "urn:f"}`'),
        (lambda: Elkweri(b"<meta charset=utf-8><p>\xe9 "), "`encoding=`"),
        (lambda: Elkweri("<meta charset=latin1><p>éé".encode()), '`encoding="utf-8"`'),
        (lambda: Query.xpath("//android.widget.Button").to_xpath(), '`markup="xml"`'),
        (lambda: Query.xpath("p").to_css(), "`relative=True`"),
        (lambda: p.text_is("a").to_css(), "`elkweri.selenium.by`"),
    ],
)
def test_advice_names_an_argument_and_no_flag(mistake, advice):
    with pytest.raises((ElkweriError, elkweri.ElkweriWarning)) as caught:
        mistake()
    assert advice in str(caught.value) and "`--" not in str(caught.value)


@pytest.mark.parametrize(
    "read", [len, list, lambda s: s.tag, lambda s: s["id"], lambda s: s.texts(), lambda s: s.records(id="@id")]
)
def test_each_way_to_read_nothing_warns_of_a_default_namespace(read):
    feed = Elkweri("<feed xmlns='urn:f'><entry id='1'/></feed>")
    with pytest.warns(elkweri.ElkweriWarning, match="default namespace"):
        assert not read(feed.xpath("//entry"))
    assert read(feed.xpath("//entry", namespaces={"": "urn:f"}))


def test_a_negative_size_is_named():
    with pytest.raises(ValueError, match="max_size"):
        Elkweri("<p>", max_size=-1)


def test_no_input_crashes_the_interpreter():
    deep = p
    for _ in range(5000):
        deep = p.has(deep)
    for attempt in (
        deep.to_xpath,
        lambda: Elkweri("<b>" * 100_000),
        lambda: Query.xpath("(" * 50_000),
        lambda: Elkweri(b"\x89PNG"),
    ):
        with pytest.raises(ElkweriError):
            attempt()
    assert Elkweri("<p>\ud800\0").css("p") and not (Elkweri("") // p)[10**30]


def test_a_failing_assert_shows_the_explanation(pytester):
    pytester.makepyfile("""
        from elkweri import Elkweri
        from elkweri.tags import span
        page = Elkweri("<span class=inner>test</span>")
        def test_missing():
            assert page // span(".inner").text_equals("tst")
        def test_present():
            assert not page // span
        def test_unrelated():
            bool(page // span(".outer"))
            assert 1 == 2
    """)
    output = pytester.runpytest_subprocess().stdout.str()
    assert 'its text is "test", not "tst"' in output and "expected 0 matches, found 1" in output
    assert output.count("- elkweri -") == 2
