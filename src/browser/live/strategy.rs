//! Selenium's strategies, and the languages of queries.

use crate::{Language, Query, Result};

/// The strategy by which a watcher knows a query: WebDriver's, or else the name of its language.
pub(crate) fn strategy_of(query: &Query) -> &'static str {
    match query.language() {
        Language::Css => "css selector",
        Language::XPath => "xpath",
        Language::Etree => "etree",
        Language::Playwright => "playwright",
        Language::Elkweri => "elkweri",
    }
}

/// The query for a strategy and its value. A link's text is that of the markup, which a style may show in another case.
#[doc(hidden)]
pub fn query_of(by: &str, value: &str) -> Result<Query> {
    let mut text = String::new();
    let css = |text: &str| Query::parse_live(Language::Css, text, &[]);
    match by {
        "id" | "name" | "class name" => {
            cssparser::serialize_string(value, &mut text).expect("a string takes any text");
            css(&if by == "class name" { format!("[class~={text}]") } else { format!("[{by}={text}]") })
        }
        "link text" | "partial link text" => {
            crate::markup::write_xpath_literal(value, &mut text);
            let test = if by == "link text" {
                format!("normalize-space()={text}")
            } else {
                format!("contains(normalize-space(),{text})")
            };
            Query::xpath(&format!(".//a[{test}]"))
        }
        "css selector" | "tag name" => css(value),
        language => Query::parse_live(Language::named(language)?, value, &[]),
    }
}
