//! Each limit from both sides, on the 2 MiB stack that a spawned thread has.

use elkweri::Language::{Css, Elkweri, Etree, XPath};
use elkweri::tags::*;
use elkweri::{Document, ErrorKind, Language, Loader, Markup, Query, Result};

use crate::support::html;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[track_caller]
fn assert_limit<T>(result: Result<T>) {
    let error = result.err().expect("this is past the limit");
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("limit"), "{error}");
}

/// Translates, runs and explains the query, any of which may refuse, and gives the count from the index.
fn exercise(language: Language, text: &str) -> String {
    let (query, page) = (Query::parse_as(language, text, &[]).unwrap(), html("<p id=a><b>1</b></p>"));
    let _ = (query.to_xpath(), query.to_css(), page.explain(&query, 7));
    let value = page.evaluate(&query).unwrap();
    match page.evaluate(query.without_index()) {
        Ok(reference) => assert_eq!(reference, value),
        refused => assert_limit(refused),
    }
    value.to_string()
}

#[test]
fn a_query_may_be_64_kib_long() {
    let padded = |length: usize| Query::parse(&format!("p{}", " ".repeat(length - 1)));
    assert!(padded(65_536).is_ok());
    assert_limit(padded(65_537));
    assert_limit(p().id("a".repeat(65_536)).to_xpath());
}

#[test]
fn a_query_may_nest_64_deep() {
    on_small_stack(|| {
        for (language, opening, core, closing, expected) in [
            (Elkweri, "(", "p", ")", "1"),
            (Elkweri, "x.has(", "b", ")", ""),
            (Elkweri, "b.not_(", "b", ")", "1"),
            (Css, ":not(", "b", ")", "1"),
            (Css, ":is(* ", "b", ")", "1"),
            (Css, ":nth-child(1 of ", "b", ")", "1"),
            (XPath, "//p[", "b", "]", "1"),
            (XPath, "(", "//b", ")[1]/..", ""),
            (XPath, "-string-length(", "1", ")", "-2"),
            (XPath, "//b[", "b", "|.]", "1"),
        ] {
            let nested = |depth: usize| format!("{}{core}{}", opening.repeat(depth), closing.repeat(depth));
            assert_eq!(exercise(language, &nested(64)), expected, "{opening}");
            assert_limit(Query::parse_as(language, &nested(65), &[]));
            assert_limit(Query::parse_as(language, &opening.repeat(2000), &[]));
        }
    });
}

#[test]
fn nesting_without_brackets_counts_too() {
    on_small_stack(|| {
        let operators = |depth: usize| {
            format!("{}b{}", "//b[0 or .!=2 and 1=position()>0*-".repeat(depth), "|.]".repeat(depth))
        };
        assert_eq!(exercise(XPath, &operators(16)), "1");
        assert_limit(Query::xpath(&operators(17)));
        assert_limit(Query::xpath(&format!("1{}", "=1".repeat(20_000))));
        assert_limit(Query::parse(&format!("p{}", ".parent()[0]".repeat(5000))));
        let nested = |depth| (0..depth).fold(b(), |inner, _| x().has(inner)).to_xpath();
        assert!(nested(64).is_ok());
        assert_limit(nested(65));
        assert_limit(nested(100_000));
    });
}

#[test]
fn a_long_flat_chain_is_not_deep() {
    on_small_stack(|| {
        for (language, first, link, expected) in [
            (Elkweri, "p", " / x", ""),
            (Elkweri, "p", " | b", "1"),
            (Elkweri, "p", " < b", "1"),
            (Elkweri, "p", "[0]", "1"),
            (Elkweri, "p", "/(b/i|i)", ""),
            (Elkweri, "page", "/(x//x)[1]", ""),
            (Css, "p", "#a", "1"),
            (Css, "p", ",b", "1"),
            (Css, ":is(p", ">b", ""),
            (XPath, "//b", "/../b", "1"),
            (XPath, "//b", "/following::*", ""),
            (XPath, "//b", "[position()<3]", "1"),
            (XPath, "b", " or b", "false"),
            (XPath, "0", "*1", "0"),
            (Etree, "body", "/p/..", "1"),
        ] {
            assert_eq!(exercise(language, &format!("{first}{}", link.repeat(2500))), expected, "{link}");
        }
    });
}

#[test]
fn a_translation_may_be_1_mib_long() {
    let doubling = |unions: usize| Query::parse(&format!("p{}", " / (a / b | i)".repeat(unions))).unwrap();
    assert!(doubling(14).to_xpath().unwrap().len() > 1 << 17);
    assert_limit(doubling(17).to_xpath());
    assert_limit(doubling(60).to_xpath());
    assert_limit(doubling(60).to_css());
}

#[test]
fn a_document_may_be_as_large_as_its_limit() {
    let loader = Loader::new().max_size(10);
    assert!(loader.parse("<p>4567890").is_ok() && loader.read(&b"<p>4567890"[..]).is_ok());
    assert_limit(loader.parse("<p>45678901"));
    assert_limit(loader.read(std::io::repeat(b'a')));
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((512 << 20) + 1).unwrap();
    assert_limit(Document::open(sparse.path()));
}

#[test]
fn a_document_may_nest_4096_deep() {
    on_small_stack(|| {
        for (markup, implied) in [(Markup::Html, 2), (Markup::Xml, 0)] {
            let nested = |depth: usize| {
                format!("{}a{}", "<span>".repeat(depth - implied), "</span>".repeat(depth - implied))
            };
            let loader = Loader::new().markup(markup);
            let document = loader.parse(&nested(4096)).unwrap();
            for query in [
                Query::xpath("/*[.='a']//span[not(*)]").unwrap(),
                Query::xpath("/*[string-length()=1]//span[not(*)]").unwrap().without_index(),
            ] {
                assert_eq!(document.select(query).unwrap().paths()[0].matches('/').count(), 4096);
            }
            assert_eq!(document.root().copy().to_xml().unwrap().matches("<span").count(), 4096 - implied);
            assert_limit(loader.parse(&nested(4097)));
            assert_limit(loader.parse(&nested(1_000_000)));
            assert!(loader.max_depth(4097).parse(&nested(4097)).is_ok());
        }
        assert_limit(Document::parse_html(&"<template>".repeat(5000)));
        assert_limit(Document::parse_html(&"<b><div></b>".repeat(5000)));
    });
}

#[test]
fn entities_may_expand_as_far_as_their_limit() {
    let loader = Loader::new().markup(Markup::Xml).max_expansion(1000);
    let uses =
        |count: usize| format!("<!DOCTYPE a [<!ENTITY e '0123456789'>]><a>{}</a>", "&e;".repeat(count));
    assert_eq!(loader.parse(&uses(100)).unwrap().root().text().unwrap().len(), 1000);
    assert_limit(loader.parse(&uses(101)));
    for core in ["lol", "", "<b/>"] {
        let levels: String =
            (1..10).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
        let loader = loader.clone().max_expansion(1 << 20);
        assert_limit(loader.parse(&format!("<!DOCTYPE a [<!ENTITY e0 '{core}'>{levels}]><a>&e9;</a>")));
        assert_limit(loader.parse(&format!("<!DOCTYPE a [<!ENTITY e0 ''>{levels}]><a b='&e9;'/>")));
    }
}

#[test]
fn parameter_entities_count_as_expansion() {
    for percent in ["%", "&#37;"] {
        let level = |n: usize| format!("<!ENTITY % e{n} '{}'>", format!("{percent}e{};", n - 1).repeat(10));
        let levels: String = (1..12).map(level).collect();
        let bomb = format!("<!DOCTYPE a [<!ENTITY % e0 '<!---->'>{levels}%e11;]><a/>");
        assert_limit(Loader::new().markup(Markup::Xml).max_expansion(1 << 20).parse(&bomb));
    }
    assert_limit(Document::parse_xml("<!DOCTYPE a [<!ENTITY % e '&#37;e;'>%e;]><a/>"));
}

#[test]
fn entities_may_nest_32_deep() {
    let chain = |depth: usize| {
        let links: String = (1..depth).map(|n| format!("<!ENTITY e{n} '&e{};'>", n + 1)).collect();
        Document::parse_xml(&format!("<!DOCTYPE a [{links}<!ENTITY e{depth} 'x'>]><a>&e1;</a>"))
    };
    assert!(chain(32).is_ok());
    assert_limit(chain(33));
}

#[test]
fn reopened_formatting_elements_count_as_expansion() {
    let open: String = (0..100).map(|n| format!("<b id={n}>")).collect();
    let paragraphs = |count: usize| {
        Loader::new().max_expansion(1 << 20).parse(&format!("<p>{open}{}", "<p>x".repeat(count)))
    };
    assert!(paragraphs(10).is_ok());
    assert_limit(paragraphs(1000));
}

#[test]
fn an_element_may_have_10000_attributes() {
    let with = |count: usize| {
        Document::parse_xml(&format!("<a{}/>", (0..count).map(|n| format!(" a{n}=''")).collect::<String>()))
    };
    assert_eq!(with(10_000).unwrap().root().keys().count(), 10_000);
    assert_limit(with(10_001));
}
