use std::cell::Cell;

use elkweri::{Extractor, Language, Loader, Markup, Query};
use proptest::collection::vec;
use proptest::prelude::*;

use super::check;
use super::generate::{self, Text, filled, joined, one_of};
use crate::support::query;

/// Tags in any order, so that the tree builder must move, reopen and drop elements.
fn misnested_page() -> Text {
    let pieces = one_of(
        "a¦b¦ ¦1¦<!--c-->¦<div>¦<div class=a>¦<DIV class=A id=a>¦</div>¦<span>¦<span title=a n=1>¦</span>¦<section>¦</section>¦\
         <p>¦</p>¦<a href=a>¦<a class=b>¦</a>¦<b>¦</b>¦<i class=a>¦</i>¦<nobr>¦<table>¦</table>¦<tr class=a>¦<td>¦</td>¦<li>¦\
         <form>¦</form>¦<select>¦<option>¦<selectedcontent>¦<template>¦<template shadowrootmode=open>¦</template>¦\
         <svg>¦</svg>¦<button>¦<pre>¦\n¦<script>a</script>¦<b id=b>¦<input type=hidden>¦<colgroup>¦&#32;¦<body class=a>¦</body>¦<html lang=en>¦</head>¦<title>a</title>¦<frameset>",
    );
    filled("A¦<!DOCTYPE html>A", joined(pieces, 40), one_of(""))
}

fn xml() -> Text {
    let attributes = one_of(
        "¦¦ id='a'¦ class='a b' n='1'¦ title='a' n='2'¦ xmlns='urn:d'¦ xmlns=''¦ xmlns:o='urn:other' o:id='a'¦ xml:lang='en'",
    );
    let leaf =
        one_of("a¦b¦ 1¦<!--c-->¦<?a b?>¦<![CDATA[a]]>¦&e;¦<a/>¦<o:p>a</o:p>¦<o:div o:class='a'/>¦<Div/>");
    let element = leaf.prop_recursive(4, 40, 5, move |inner| {
        filled("<divA>B</div>¦<spanA>B</span>¦<sectionA>B</section>", attributes.clone(), joined(inner, 5))
    });
    let doctype = "<!DOCTYPE r [<!ENTITY e 'a<span>b</span>'><!ATTLIST a class CDATA 'a'>]>";
    joined(element.boxed(), 6)
        .prop_map(move |content| format!("{doctype}<r xmlns:o='urn:o'>{content}</r>"))
        .boxed()
}

/// Most of the general queries need every element. These leave much out.
fn narrow_query() -> impl Strategy<Value = (Language, String)> {
    let step = || {
        one_of(
            "a¦b¦i¦p¦div¦span¦td¦tr¦li¦body¦title¦template¦*[@class='a']¦*[@id]¦a[@href]¦div[span]¦p[not(b)]¦a[1]¦span[last()]¦\
             div[.='a']¦*[has-class('a')]¦*[self::b or self::i]¦div[count(a)=1]",
        )
    };
    let paths = "//A¦//A¦//A/B¦//A//B¦//A/text()¦//A/node()[2]¦//A/*¦//A/@class¦//A/@*¦//A/ancestor::B¦//A/../B¦\
        //A/following::B¦//A/preceding-sibling::B¦(//A)[2]¦//A[.//B]¦//A | //B¦//A//comment()";
    (Just(Language::XPath), filled(paths, step(), step()))
}

/// Gives how many of the queries found something.
fn compare(page: &str, markup: Markup, queries: &[Query]) -> Result<usize, TestCaseError> {
    let loader = Loader::new().markup(markup);
    let whole = loader.parse(page).unwrap();
    let mut telling = 0;
    // Each alone, since another query may keep what this one lacks. Then two together.
    for group in queries.chunks(1).chain([&queries[..2]]) {
        let extractor = Extractor::new(["first", "second"].into_iter().zip(group)).unwrap();
        let extracted = extractor.loader(loader.clone()).extract(page).unwrap();
        for (query, (_, texts)) in group.iter().zip(extracted.iter()) {
            prop_assert_eq!(texts, whole.select(query).unwrap().texts(), "{} on {}", query, page);
            telling += usize::from(!texts.is_empty());
        }
    }
    Ok(telling)
}

fn holds_on(pages: Text, markup: Markup) {
    let telling = Cell::new(0);
    check((pages, vec(narrow_query(), 8), vec(generate::query(), 4)), |(page, narrow, general)| {
        let queries: Vec<_> =
            narrow.iter().chain(&general).map(|(language, text)| query(*language, text)).collect();
        telling.set(telling.get() + compare(&page, markup, &queries)?);
        Ok(())
    });
    assert!(telling.get() > 300, "only {} comparisons were of something", telling.get());
}

#[test]
fn an_extractor_gives_what_a_whole_page_gives() {
    holds_on(generate::page(), Markup::Html);
}

#[test]
fn an_extractor_gives_what_a_whole_misnested_page_gives() {
    holds_on(misnested_page(), Markup::Html);
}

#[test]
fn an_extractor_gives_what_whole_xml_gives() {
    holds_on(xml(), Markup::Xml);
}
