use elkweri::tags::*;
use elkweri::{Language, Query};
use proptest::prelude::*;

use super::check;
use crate::support::html;

/// Any text that a document can hold, with many of the characters that end or escape a literal.
const AWKWARD: &str = "(['\"\\\\ \n\r\t\x0c\\]),/*]|[^\0]){0,12}";

#[test]
fn any_string_survives_as_a_literal() {
    check(AWKWARD, |text| {
        let page = html("<p></p><p></p>");
        let both = page.select("p").unwrap().elements();
        for (element, value) in both.iter().zip([text.clone(), format!("{text}\u{1}{text}\u{2}")]) {
            element.set("title", &value).unwrap();
            element.set("id", &value).unwrap();
        }
        let exact =
            p().attr("title", &text).id(&text).attr_ends_with("title", &text).attr_contains("id", &text);
        let printed = p().attr("title", &text).to_string();
        for query in [
            Query::xpath(&exact.to_xpath().unwrap()),
            Query::css(&exact.to_css().unwrap()),
            Query::parse(&printed),
        ] {
            let query = query.unwrap();
            prop_assert_eq!(page.select(&query).unwrap().elements(), [both[0]], "{}", query);
            prop_assert_eq!(page.select(query.without_index()).unwrap().elements(), [both[0]]);
        }
        Ok(())
    });
}

#[test]
fn any_text_is_a_query_or_an_error_that_points_into_it() {
    check("([a-c()\\[\\]/.:,'\"@*|<+^=# \\\\é-]|page|not|has|1){0,14}", |text| {
        for language in [Language::Elkweri, Language::Css, Language::XPath, Language::Etree] {
            if let Err(error) = Query::parse_as(language, &text, &[]).and_then(|query| query.to_css()) {
                prop_assert!(error.span().is_some_and(|span| text.get(span).is_some()), "{}", error);
            }
        }
        Ok(())
    });
}
