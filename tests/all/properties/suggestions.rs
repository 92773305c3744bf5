use elkweri::{Query, Suggester, Target};
use proptest::prelude::*;

use super::{check, generate};
use crate::support::html;

#[test]
fn each_suggestion_selects_just_its_element() {
    let hostile = "[a'\"\\\\\\]\\[ \t\n\x0c\u{A0}:.#1é😀]{0,6}";
    let edit = (any::<usize>(), generate::one_of("id¦class¦name¦title¦data-testid¦href¦@a¦"), hostile);
    check((generate::page(), proptest::collection::vec(edit, 8), any::<bool>()), |(page, edits, quirks)| {
        let page = html(if quirks { page.trim_start_matches("<!DOCTYPE html>") } else { &page });
        let elements: Vec<_> = page.root().iter().collect();
        let picked: Vec<_> = edits.iter().map(|(pick, ..)| elements[pick % elements.len()]).collect();
        for (element, (_, name, value)) in picked.iter().zip(&edits) {
            if name.is_empty() { element.set_text(value) } else { element.set(name, value) }.unwrap();
        }
        for (target, elements) in [Target::Auto, Target::XPath, Target::Css].into_iter().zip(picked.chunks(3))
        {
            let suggester = Suggester::new(&page).target(target);
            for element in elements {
                let suggestions = suggester.suggest(*element).unwrap();
                prop_assert!(!suggestions.is_empty());
                for translation in suggestions.into_iter().map(|suggestion| suggestion.translation) {
                    prop_assert!(target == Target::Auto || translation.target() == target);
                    let parse = if translation.target() == Target::Css { Query::css } else { Query::xpath };
                    let query = parse(translation.as_str()).unwrap().without_index();
                    prop_assert_eq!(page.all(query).unwrap(), [*element], "{}", translation);
                }
            }
        }
        Ok(())
    });
}
