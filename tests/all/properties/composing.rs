//! One language within another, with absolute paths too. Every route must select the same.

use std::cell::Cell;
use std::collections::BTreeSet;

use elkweri::{Document, ErrorKind, Language, Query, Selection, Target, Translator};
use proptest::collection::vec;
use proptest::prelude::*;

use super::check;
use super::generate::{self, Text, filled, one_of};
use crate::support::{html, query};

fn quoted(text: Text) -> Text {
    text.prop_map(|text| format!("{text:?}")).boxed()
}

/// Short paths, so that something is left after several of them in a row.
fn xpath() -> Text {
    let step = || {
        one_of(
            "div¦span¦*¦*[1]¦*[last()]¦*[@id]¦span[2]¦..¦.¦node()¦text()¦@class¦following-sibling::*¦preceding-sibling::*[1]¦\
             ancestor::div¦ancestor::*[1]¦descendant::span[1]¦*[//legend]¦self::div",
        )
    };
    let templates = "A¦A/B¦.//A¦//A¦//A/B¦(//A)[1]¦(//A)[last()]/B¦(.//A)[2]¦/¦/*/*/A¦A | //B¦(A | //B)[1]¦(/ | A)/B¦id('a')¦id('b')/A";
    prop_oneof![4 => filled(templates, step(), step()), 1 => generate::xpath()].boxed()
}

fn css() -> Text {
    let short = one_of(
        "div¦span¦.a¦div span¦div > *¦* + span¦:scope > *¦:scope span¦:not(div *)¦:root *¦span::text¦*::attr(id)",
    );
    prop_oneof![2 => short, 1 => generate::css(false)].boxed()
}

fn playwright() -> Text {
    let selector = prop_oneof![
        one_of("div¦span¦.a¦div span¦div > *¦:scope > *¦..¦div >> span¦span >> nth=0"),
        filled(
            "xpath=A",
            one_of("*¦//span¦(//span)[1]¦ancestor::div¦following-sibling::*¦/html/body/*"),
            one_of("")
        ),
    ];
    let locator = || filled("locator(A)", quoted(selector.clone().boxed()), one_of(""));
    filled(
        "A¦A¦A.B¦A.first()¦A.last().B¦A.or(B)¦A.and(B)¦A.filter({ has: B })¦A.filter({ hasNot: B })",
        locator(),
        locator(),
    )
}

/// The method of the combinator language, the language that it takes, and a query.
fn inner() -> impl Strategy<Value = (&'static str, Language, String)> {
    prop_oneof![
        4 => (Just("xpath"), Just(Language::XPath), xpath()),
        2 => (Just("css"), Just(Language::Css), css()),
        1 => (Just("etree"), Just(Language::Etree), one_of("*¦div¦.//span¦*/*[1]¦*/..¦.//*[@id]/span¦.")),
        2 => (Just("playwright"), Just(Language::Playwright), playwright()),
    ]
}

fn outer() -> Text {
    one_of("div¦span¦x('.a')¦legend¦table¦div[0]¦(div / x)¦(div | a)¦page¦scope¦(page // span)[-1]")
}

fn composed() -> Text {
    let call = || inner().prop_map(|(method, _, text)| format!(".{method}({text:?})")).boxed();
    let term = filled("AB", outer(), call());
    let longer = filled("A¦A¦AB", term.clone(), call());
    let other = prop_oneof![term, one_of("div¦span¦x")].boxed();
    let templates = "A¦A¦A¦A[0]¦A[-1]¦A.position(1)¦A('.a')¦A.parent()¦A / B¦A // B¦B + A¦B / A[0]¦A | B¦B < A¦\
                     B.has(A)¦A.has(B)¦B.not_(A)¦A.not_(B)¦B.closest(A)¦x.has(A / B)";
    filled(templates, longer, other)
}

/// Playwright has an order of its own, so only the set counts.
fn paths(selection: &Selection<'_>) -> BTreeSet<String> {
    selection.iter().map(|node| node.path()).collect()
}

/// What the query selects from the page, or from each of a few elements.
fn found(page: &Document, query: &Query, is_relative: bool) -> Vec<BTreeSet<String>> {
    if !is_relative {
        return vec![paths(&page.select(query).unwrap())];
    }
    let starts = page.root().iter().filter(|element| element.len() > 1).skip(1).take(2);
    starts.map(|start| paths(&start.select(query).unwrap())).collect()
}

/// The page without what a short translation assumes away.
fn ordinary(page: &str) -> String {
    page.replace("<a title=a />", "").replace("type=TEXT", "type=text")
}

#[test]
fn a_query_within_another_selects_what_it_does_from_each_match() {
    let telling = Cell::new(0);
    check((generate::page(), vec((outer(), inner()), 6)), |(page, pairs)| {
        let page = html(&page);
        for (outer, (method, language, text)) in pairs {
            let (whole, inner) = (format!("{outer}.{method}({text:?})"), query(language, &text));
            let expected = match &*outer {
                "page" | "scope" => page.select(&inner),
                _ => page.select(&outer).unwrap().select(&inner),
            };
            let expected = paths(&expected.unwrap());
            prop_assert_eq!(&paths(&page.select(&whole).unwrap()), &expected, "{}", whole);
            telling.set(telling.get() + usize::from(!expected.is_empty()));
        }
        Ok(())
    });
    assert!(telling.get() > 500, "only {} comparisons were of something", telling.get());
}

#[test]
fn a_query_within_another_is_the_same_by_every_route() {
    const TARGETS: [(Target, Language); 3] = [
        (Target::XPath, Language::XPath),
        (Target::Css, Language::Css),
        (Target::Playwright, Language::Playwright),
    ];
    let telling = TARGETS.map(|_| Cell::new(0));
    check((generate::page(), vec((composed(), any::<[bool; 2]>()), 6)), |(page, queries)| {
        let (wild, ordinary) = (html(&page), html(&ordinary(&page)));
        for (text, [is_relative, is_strict]) in queries {
            // Not all that is generated is a query: nothing may follow an attribute, for one.
            let Ok(original) = Query::parse(&text) else { continue };
            let page = if is_strict { &wild } else { &ordinary };
            let expected = found(page, &original, is_relative);
            let by_sxd = found(page, &original.clone().without_index(), is_relative);
            prop_assert_eq!(&by_sxd, &expected, "{} without the index", text);
            for ((target, language), telling) in TARGETS.into_iter().zip(&telling) {
                match Translator::new(target).strict(is_strict).relative(is_relative).translate(&original) {
                    Ok(translation) => {
                        let translated = found(page, &query(language, translation.as_str()), is_relative);
                        let mut expected = expected.clone();
                        if target == Target::Playwright {
                            // A path that climbs past the root element only on some pages is not refused, and a locator skips the document.
                            for paths in &mut expected {
                                paths.remove("/");
                            }
                        }
                        prop_assert_eq!(&translated, &expected, "{} as {}", text, translation);
                        telling.set(telling.get() + usize::from(expected.iter().any(|set| !set.is_empty())));
                    }
                    Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Untranslatable, "{}", error),
                }
            }
        }
        Ok(())
    });
    assert!(
        telling.iter().all(|count| count.get() > 50),
        "too few comparisons were of something: {telling:?}"
    );
}
