//! The edges of the languages. Each expected value is Chromium's.

use elkweri::Language::{Css, XPath};
use elkweri::{Binding, Document, ErrorKind, Language, Target, Translator};

use crate::support::{found, html, query, xml};

const PAGE: &str = "<!DOCTYPE html><div><p id=a title=t>x</p><p>y<b></b></p></div>";

/// What the query selects. Each strict translation that is not refused must select the same.
#[track_caller]
fn everywhere(page: &Document, language: Language, text: &str) -> String {
    let answer = found(page, language, text);
    for (target, into) in [(Target::XPath, XPath), (Target::Css, Css)] {
        match Translator::new(target).strict(true).markup(page.markup()).translate(query(language, text)) {
            Ok(translation) => assert_eq!(found(page, into, translation.as_str()), answer, "{translation}"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Untranslatable),
        }
    }
    answer
}

#[test]
fn a_number_compared_with_a_string_compares_numbers() {
    let answers = ["=''", "!=''", "='1'", "=' 0 '", "='t'"]
        .map(|rest| everywhere(&html(PAGE), XPath, &format!("//p[string-length(@title){rest}]")));
    assert_eq!(answers, ["", "a p", "a", "p", ""]);
}

#[test]
fn a_node_step_with_a_predicate_keeps_text_and_comments() {
    let text = "//div/descendant-or-self::node()[not(@id)]/ancestor-or-self::p";
    assert_eq!(everywhere(&html(PAGE), XPath, text), "a p");
    assert_eq!(
        everywhere(&html(PAGE), XPath, "//p[descendant-or-self::node()[not(@id)]/ancestor-or-self::p]"),
        "a p"
    );
}

#[test]
fn the_document_inside_a_union_is_followed_further() {
    let answers = ["//p[(/ | a)/b]", "//p[(/ | a)/html]", "//p[(/ | a)[@id]]", "//p[(/html/.. | b)/self::b]"];
    assert_eq!(answers.map(|text| everywhere(&html(PAGE), XPath, text)), ["", "a p", "", "p"]);
}

#[test]
fn a_size_is_read_as_html_reads_an_integer() {
    let lists = |sizes: &[&str]| {
        html(&sizes.iter().map(|size| format!("<select size='{size}'><option></select>")).collect::<String>())
    };
    let xpath = query(Css, "option:checked").to_xpath().unwrap();
    let checked = |page: Document| {
        [(Css, "option:checked"), (XPath, &xpath)]
            .map(|(language, text)| page.select(query(language, text)).unwrap().len())
    };
    assert_eq!(checked(lists(&["2px", " +2", "02", "2e0", "10x", "4294967295"])), [0, 0]);
    assert_eq!(checked(lists(&["1.9", "-2", "1e1", ".5", "+ 2", "", "4294967296"])), [7, 7]);
}

#[test]
fn a_large_formula_matches_within_chromiums_range() {
    let answers = ["n-1073741824", "n-1073741825", "-n+1073741823", "-n+1073741824", "-1073741824n+1"]
        .map(|formula| everywhere(&html(PAGE), Css, &format!("p:nth-child({formula})")));
    assert_eq!(answers, ["a p", "", "a p", "", "a"]);
}

#[test]
fn a_path_names_an_svg_attribute_so_that_firefox_finds_it() {
    let page = html("<svg viewBox=1 />");
    assert_eq!(page.select("svg['viewbox']").unwrap().paths(), ["/html/body/*/@*[name()='viewBox']"]);
}

#[test]
fn css_sees_namespace_declarations_and_xpath_does_not() {
    let page = html("<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink=x></svg><p xmlns=y>");
    assert_eq!(everywhere(&page, XPath, "//*[@*[local-name()='xmlns' or local-name()='xlink']]"), "p");
    assert_eq!(everywhere(&page, Css, "[*|xmlns]"), "svg p");
    assert_eq!(everywhere(&page, Css, "[*|xlink=x]"), "svg");
    let names = xml("<r xmlns:p='u'><b p='1'/></r>");
    assert_eq!(everywhere(&names, XPath, "//*[@*[local-name()='p']]"), "b");
    assert_eq!(everywhere(&names, Css, "[*|p]"), "r b");
}

#[test]
fn a_declarative_shadow_root_is_no_child_but_is_written_back() {
    let card =
        "<x-card><template shadowrootmode=\"open\"><button>Buy</button></template><p>light</p></x-card>";
    let page = html(card);
    assert_eq!(everywhere(&page, Css, "x-card > p:first-child, template, button"), "p");
    let host = page.select("x-card").unwrap().elements()[0];
    assert_eq!([host.to_html().unwrap(), host.copy().to_html().unwrap()], [card, card]);

    let others = "<div><template shadowrootmode=open></template><template id=second shadowrootmode=open></template></div>\
        <a><template id=no-host shadowrootmode=open></template></a><p><template id=no-mode shadowrootmode=no></template></p>\
        <span>x<template shadowrootmode=CLOSED></template>y</span>";
    assert_eq!(everywhere(&html(others), XPath, "//template | //span/text()"), "second no-host no-mode xy");
}

#[test]
fn only_css_ids_and_classes_ignore_case_and_only_in_quirks_mode() {
    let body = "<div id=Foo class='Card É'></div><p id=foo class='card é'>";
    let old = "<!DOCTYPE HTML PUBLIC '-//W3C//DTD HTML 4.01 Transitional//EN'>";
    for (doctype, both) in [("", "Foo foo"), (old, "Foo foo"), ("<!DOCTYPE html>", "foo")] {
        let page = html(&format!("{doctype}{body}"));
        assert_eq!([".card", "#foo", ".é"].map(|text| found(&page, Css, text)), [both, both, "foo"]);
        for (language, text) in
            [(Css, "[class~=card]"), (XPath, "//*[@id='foo']"), (Language::Elkweri, "x('.card')")]
        {
            assert_eq!(everywhere(&page, language, text), "foo");
        }
    }
}

#[test]
fn a_locator_is_refused_if_it_can_give_what_is_no_element() {
    let is_locator = |text: &str| {
        Translator::new(Target::XPath).translate(query(XPath, text)).unwrap().locator(Binding::Python).is_ok()
    };
    let refused = "//p/node() /html/.. /*/.. //*/.. //body/../.. . //p/ancestor::node() //p//. \
        //p/following-sibling::node()[1] (//p|//p/text())[1] (//p/node())[1]/. //a|/html/body/div/../../..";
    refused.split(' ').for_each(|text| assert!(!is_locator(text), "{text}"));
    let given = "//p/.. //td/../../.. //*[@id='a']/.. //p/text()/.. //p/node()[@id] //p/node()[self::b] //@id/.. //body/..";
    given.split(' ').for_each(|text| assert!(is_locator(text), "{text}"));
}

#[test]
fn a_search_from_an_element_warns_of_any_branch_that_starts_at_the_page() {
    let warns = |text| {
        Translator::new(Target::XPath)
            .relative(true)
            .translate(query(XPath, text))
            .unwrap()
            .warnings()
            .iter()
            .any(|warning| warning.code() == "leaves-element")
    };
    assert_eq!(
        ["(//p|a)[1]", "((a|//p)/b|i)[2]/u", "count(//p)", "a[//p]", "(p|a)[1]"].map(warns),
        [true, true, true, false, false]
    );
}

#[test]
fn later_functions_run_and_translate_exactly() {
    let page = html(
        "<a id=a href=Guide.PDF class='doc new'>Read ME</a><a id=b href=b.pdf title=pdf class=docs>Café</a>\
         <a id=c>Maße</a><a id=d>\u{212A}İ</a><a id=e>ΟΔΟΣ</a>",
    );
    for (test, ids) in [
        ("ends-with(@href,'.pdf')", "b"),
        ("ends-with(@href,@title)", "a b c d e"),
        ("ends-with(@title,@href)", "c d e"),
        ("ends-with(lower-case(@href),'.pdf')", "a b"),
        ("normalize-space(lower-case(.))='read me'", "a"),
        ("contains(upper-case(.),'CAFÉ')", "b"),
        ("upper-case(.)='MASSE'", "c"),
        ("starts-with(upper-case(.),'MAS')", "c"),
        ("ends-with(upper-case(.),'SE')", "c"),
        ("contains(lower-case(.),'ki')", "d"),
        ("lower-case(.)='ki' or lower-case(.)='Café'", ""),
        ("lower-case(.)='οδος'", "e"),
        ("has-class('doc','new')", "a"),
        ("has-class('doc new') or has-class(concat('doc',substring('s',1)))", "a b"),
        ("has-class('new doc') or has-class('')", ""),
    ] {
        assert_eq!(everywhere(&page, XPath, &format!("//a[{test}]")), ids, "{test}");
    }
}
