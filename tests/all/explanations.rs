//! Each usual cause of a failure, as the user reads it.

use elkweri::Language::{Css, Elkweri, Etree, XPath};
use elkweri::{Document, Expected, Language};

use crate::support::{fixture, query, snapshot};

fn explain(
    name: &str,
    document: &Document,
    expected: impl Into<Expected> + Clone,
    queries: &[(Language, &str)],
) {
    let report = |(language, text): &(Language, &str)| {
        document.explain(query(*language, text), expected.clone()).unwrap().unwrap().to_string()
    };
    snapshot(
        &format!("explain_{name}"),
        &queries.iter().map(report).collect::<Vec<_>>().join("\n\n--------\n\n"),
    );
}

fn on_shop(name: &str, queries: &[(Language, &str)]) {
    explain(name, &fixture("shop.html"), 1, queries);
}

#[test]
fn a_close_value() {
    explain(
        "close_value",
        &fixture("form.html"),
        1,
        &[(Elkweri, "form / input(name='lastname')"), (Css, "input[id=last_name]")],
    );
}

#[test]
fn a_close_name() {
    on_shop(
        "close_name",
        &[
            (Css, "form > lable"),
            (XPath, "//tr[@data-skew='A1']"),
            (Css, "li.activ"),
            (XPath, "//li[@class='active']"),
        ],
    );
}

#[test]
fn a_descendant_where_a_child_was_asked_for() {
    on_shop("tbody", &[(Elkweri, "table('#teas') / tr('.sold-out')"), (Css, "nav > a[href='/']")]);
}

#[test]
fn white_space() {
    on_shop(
        "white_space",
        &[(Elkweri, "button.text_equals('Place order')"), (XPath, "//button[text()='Place order']")],
    );
}

#[test]
fn a_no_break_space() {
    on_shop("no_break_space", &[(Elkweri, "a.text_is('About us')")]);
}

#[test]
fn letter_case() {
    on_shop("letter_case", &[(XPath, "//h2[.='ORDER']"), (Elkweri, "tr < th.text_contains('sencha')")]);
}

#[test]
fn text_that_is_not_the_elements_own() {
    on_shop("own_text", &[(XPath, "//th[text()='Assam']")]);
}

#[test]
fn an_svg_name_in_xpath() {
    on_shop("svg", &[(XPath, "//button/svg")]);
}

#[test]
fn content_inside_a_template() {
    on_shop("template", &[(Css, "main p.thanks")]);
}

#[test]
fn positions_and_siblings() {
    on_shop(
        "positions",
        &[(Elkweri, "(page // h2)[2]"), (Elkweri, "h2 + table"), (Css, "form a, nav > ul > li:nth-child(4)")],
    );
}

#[test]
fn a_default_namespace() {
    explain(
        "default_namespace",
        &fixture("logo.svg"),
        1..,
        &[(XPath, "/svg/rect[@id='cup']"), (Etree, ".//rect")],
    );
}

#[test]
fn too_many_and_too_few() {
    on_shop("too_many", &[(Elkweri, "page // a")]);
    explain("too_few", &fixture("shop.html"), 3, &[(Css, "tr:not(.sold-out) .price")]);
}

#[test]
fn a_count_that_is_as_expected_needs_no_explanation() {
    let shop = fixture("shop.html");
    assert!(
        [Expected::from(2), (1..).into(), (2..=3).into()]
            .iter()
            .all(|expected| shop.explain("h2", *expected).unwrap().is_none())
    );
}

#[test]
fn a_default_namespace_is_named_only_when_it_is_the_cause() {
    let logo = fixture("logo.svg");
    let hinted = |text| logo.namespace_hint(&query(XPath, text)).is_some();
    assert_eq!(
        ["//rect", "count(//rect)", "//circle", "//rect[@id='none']"].map(hinted),
        [true, true, false, false]
    );
    let nested = Document::parse_xml("<a xmlns='urn:a'><b xmlns=''><c xmlns='urn:c'/></b></a>").unwrap();
    assert!(nested.namespace_hint(&query(XPath, "//c")).unwrap().to_string().contains("namespace urn:c,"));
}

#[test]
fn a_default_namespace_that_an_edit_brought_is_named_too() {
    let plain = || Document::parse_xml("<a/>").unwrap();
    let (created, renamed, imported) = (plain(), plain(), plain());
    created.root().sub_element("{urn:c}c").unwrap();
    renamed.root().set_tag("{urn:c}c").unwrap();
    imported.root().append(imported.import(renamed.root()).unwrap()).unwrap();
    let new = Document::new(elkweri::Markup::Xml, "{urn:c}c").unwrap();
    let hinted = |document: Document| document.namespace_hint(&query(XPath, "//c")).is_some();
    assert_eq!([created, renamed, imported, new].map(hinted), [true; 4]);
}

#[test]
fn a_role_a_name_or_a_label_that_is_not_there() {
    let queries = [
        "role('searchbox')",
        "role('link').named('Tea')",
        "any_field.labelled('name')",
        "button.labelled('Place order')",
    ];
    on_shop("roles", &queries.map(|text| (Elkweri, text)));
    let page = crate::support::html("<dialog><p><button>Save</button></dialog>");
    explain("hidden_role", &page, 1, &[(Elkweri, "role('button')")]);
}

#[test]
fn a_text_that_is_in_a_child() {
    let page =
        crate::support::html("<p><span>Setup</span></p><h3><span>Setup</span><span> [edit]</span></h3>");
    explain(
        "text_in_child",
        &page,
        1,
        &[(XPath, "//h3[text()='Setup']"), (Elkweri, "h3.text_is('Setup')"), (Etree, ".//h3[.='Setup']")],
    );
}

#[test]
fn a_lookalike_a_frame_a_shadow_root_and_nothing_near() {
    let page = crate::support::html(
        "<div role=navigation><button>Menu</button></div><form><input type=submit value=Send></form>\
         <iframe srcdoc='<b id=pay>'></iframe><x-card><template shadowrootmode=open><i></i></template></x-card>",
    );
    let queries = [
        (XPath, "//button[.='Send']"),
        (Elkweri, "form / button.text_is('Send')"),
        (Css, "nav button"),
        (Css, "form > button"),
        (Css, "[data-test=checkout]"),
        (Css, "#pay"),
        (Css, "x-card i"),
    ];
    explain("elsewhere", &page, 1, &queries);
}

#[test]
fn what_tells_too_many_matches_apart() {
    let page = crate::support::html(
        "<ul><li>Sencha <b>Buy</b><li>Assam <b>Buy</b></ul><i>a</i><i hidden>a</i><u id=a></u><u id=b></u>",
    );
    explain("surplus", &page, 1, &[(Css, "b"), (Css, "i"), (Css, "u")]);
}

#[test]
fn each_row_has_the_count_of_what_it_names() {
    let page = crate::support::html("<div id=a><p class=a>1<p>2<button>Go</button></div><p>3");
    let queries = [
        (Elkweri, "page // p('.b')"),
        (Elkweri, "div // p.text_is('3')"),
        (Elkweri, "page // (div / p('.b'))"),
        (Elkweri, "page // role('link')"),
        (Elkweri, "any_field"),
        (Elkweri, "p + p('.b')"),
        (Css, "div p.b"),
        (XPath, "//p[@class='b']"),
        (XPath, "//*[@id='b']/p"),
        (Css, ":lang(fi) > p"),
    ];
    let rows = |(language, text): (Language, &str)| {
        let stages = page.explain(query(language, text), 1).unwrap().unwrap().stages;
        let rows: String =
            stages.iter().map(|stage| format!("{:>5}  {}\n", stage.count, stage.text)).collect();
        format!("{text}\n{rows}")
    };
    snapshot("explain_rows", &queries.map(rows).concat());
}

#[test]
fn a_tag_that_the_parser_drops() {
    let page = crate::support::html("<div>1</div><tr id=a><td>Tea</td></tr><form><form id=b></form>");
    explain("dropped", &page, 1, &[(Css, "tr"), (Css, "#a"), (Css, "form#b"), (Css, "th")]);
}
