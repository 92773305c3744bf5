use std::cell::Cell;

use elkweri::{Element, ErrorKind, Fields, Language, Query, Selection, Target, Translator};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{check, generate};
use crate::support::{html, query};

/// The first few elements that have children.
fn starts(root: Element<'_>) -> Vec<Element<'_>> {
    root.iter().filter(|element| element.len() > 1).take(4).collect()
}

#[test]
fn a_query_and_its_translations_select_the_same() {
    let telling = Cell::new(0);
    check((generate::page(), vec(generate::query(), 8)), |(page, queries)| {
        let page = html(&page);
        for (language, text) in queries {
            let original = query(language, &text);
            for (target, language, relative) in [false, true].into_iter().flat_map(|relative| {
                [(Target::XPath, Language::XPath, relative), (Target::Css, Language::Css, relative)]
            }) {
                let translated =
                    match Translator::new(target).strict(true).relative(relative).translate(&original) {
                        Ok(translation) => query(language, translation.as_str()),
                        Err(error) => {
                            prop_assert_eq!(error.kind(), ErrorKind::Untranslatable, "{}", error);
                            continue;
                        }
                    };
                let select = |query: &Query| match relative {
                    true => {
                        starts(page.root()).into_iter().map(|start| start.select(query).unwrap()).collect()
                    }
                    false => vec![page.select(query).unwrap()],
                };
                prop_assert_eq!(select(&original), select(&translated), "{} as {}", original, translated);
                telling.set(
                    telling.get() + usize::from(select(&original).iter().any(|found| !found.is_empty())),
                );
            }
        }
        Ok(())
    });
    assert!(telling.get() > 1000, "only {} comparisons were of something", telling.get());
}

#[test]
fn the_index_agrees_with_the_reference_after_edits_too() {
    check((generate::page(), vec(generate::query(), 4), any::<[usize; 2]>()), |(page, queries, picks)| {
        let page = html(&page);
        for round in 0..2 {
            let elements: Vec<_> = page.root().iter().collect();
            let [one, other] = picks.map(|pick| elements[(pick >> round) % elements.len()]);
            for indexed in queries.iter().map(|(language, text)| query(*language, text)) {
                let reference = indexed.clone().without_index();
                prop_assert_eq!(
                    one.select(&indexed).unwrap(),
                    one.select(&reference).unwrap(),
                    "{} from {}",
                    indexed,
                    one.path()
                );
                let all = page.select(&reference).unwrap();
                prop_assert_eq!(&page.select(&indexed).unwrap(), &all, "{}", indexed);
                prop_assert_eq!(page.first(&indexed).unwrap(), all.get(0), "{}", indexed);
                let spans = page.select("span").unwrap();
                prop_assert_eq!(
                    spans.select(&indexed).unwrap(),
                    spans.select(&reference).unwrap(),
                    "{} from spans",
                    indexed
                );
                prop_assert_eq!(page.explain(&indexed, all.len() + 1).unwrap().unwrap().found, all.len());
            }
            // The move is refused when it would make a cycle, which is as good a test.
            let _ = one.insert(0, other);
            one.set("class", "b a").unwrap();
            other.set_text("a").unwrap();
        }
        Ok(())
    });
}

#[test]
fn css_agrees_with_scraper() {
    check((generate::page(), vec(generate::css(false), 8)), |(text, selectors)| {
        let (ours, theirs) = (html(&text), scraper::Html::parse_document(&text));
        let all: Vec<_> = theirs.root_element().descendent_elements().collect();
        for selector in selectors {
            let parsed = scraper::Selector::parse(&selector).unwrap();
            let expected: Vec<_> = ours
                .root()
                .iter()
                .zip(&all)
                .filter(|(_, twin)| parsed.matches(twin))
                .map(|(element, _)| element)
                .collect();
            prop_assert_eq!(
                ours.select(query(Language::Css, &selector)).unwrap().elements(),
                expected,
                "{}",
                selector
            );
        }
        Ok(())
    });
}

#[test]
fn a_field_gives_what_its_query_selects_from_each_match() {
    check((generate::page(), vec(generate::query(), 4)), |(page, queries)| {
        let page = html(&page);
        let matches = page.select("div | span").unwrap();
        for query in queries.iter().map(|(language, text)| query(*language, text)) {
            let fields = Fields::new().field("first", &query).unwrap().list("all", &query).unwrap();
            let apart = matches.iter().map(|node| Selection::from(node).records(&fields).unwrap().remove(0));
            prop_assert_eq!(matches.records(&fields).unwrap(), apart.collect::<Vec<_>>(), "{}", query);
        }
        Ok(())
    });
}
