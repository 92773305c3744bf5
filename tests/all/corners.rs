//! The edges of the languages. Each expected value is Chromium's.

use elkweri::Language::{Css, XPath};
use elkweri::{Document, ErrorKind, Language, Target, Translator};

use crate::support::{found, html, query};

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
