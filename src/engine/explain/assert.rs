//! The assertions. Each reports its caller's line, and does extra work only when it fails.

use super::conditions::difference;
use super::{Expected, Explanation, shown};
use crate::compile::ir::Match;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::engine::document::{Document, Element};
use crate::engine::query::{IntoQuery, Query};
use crate::engine::search::{Selection, StartNodes};

#[track_caller]
fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

fn only<'d>(start: &StartNodes<'d>, query: &Query) -> Result<Element<'d>> {
    if let [only] = start.elements(query, false)?[..] {
        return Ok(only);
    }
    let report = Explanation::new(start, query, 1.into())?.map(|why| why.to_string()).unwrap_or_default();
    let (summary, rest) = report.split_at(report.find("\n\n  matches").unwrap_or(report.len()));
    Err(Error::new(ErrorKind::Count, summary).with_appendix(rest))
}

#[track_caller]
pub(super) fn count<'d>(start: &StartNodes<'d>, query: Result<Query>, expected: Expected) -> Selection<'d> {
    let query = or_panic(query);
    let found = or_panic(start.select(&query, false));
    if !expected.contains(found.len())
        && let Some(explanation) = or_panic(Explanation::new(start, &query, expected))
    {
        panic!("{explanation}");
    }
    found
}

#[track_caller]
pub(super) fn text(start: &StartNodes<'_>, query: Result<Query>, how: Match, expected: &str) {
    let query = or_panic(query);
    for node in count(start, Ok(query.clone()), 1.into()) {
        let text = crate::markup::collapse(&node.text());
        assert!(
            how.holds(&text, expected),
            "the match has another text: {query}\n\n  {}\n    at {}\n    {}",
            shown(node),
            node.path(),
            difference("its text", &text, how, expected).1,
        );
    }
}

#[track_caller]
pub(super) fn values(start: &StartNodes<'_>, query: Result<Query>, name: &str, expected: &[&str]) {
    let query = or_panic(query);
    let found = count(start, Ok(query.clone()), expected.len().into());
    let values: Vec<_> =
        found.iter().map(|node| node.as_element().and_then(|element| element.get(name))).collect();
    for ((node, value), wanted) in found.iter().zip(&values).zip(expected) {
        assert!(
            *value == Some(wanted),
            "the matches have other values of `{name}`: {query}\n\n  expected {expected:?}\n  found    {:?}\n\n  {}\n    at {}\n    {}",
            values.iter().map(|value| value.unwrap_or("(none)")).collect::<Vec<_>>(),
            shown(node),
            node.path(),
            value.map_or(format!("it has no `{name}`"), |value| format!(
                "its `{name}` is {value:?}, not {wanted:?}"
            )),
        );
    }
}

/// The explanation and the assertions, which a document, an element and a selection share.
macro_rules! assertions {
    ($type:ident $(<$lifetime:lifetime>)?, $d:lifetime) => {
        impl$(<$lifetime>)? $type$(<$lifetime>)? {
            /// Why the query does not select as many nodes as expected, or `None` if it does.
            pub fn explain(&self, query: impl IntoQuery, expected: impl Into<Expected>) -> Result<Option<Explanation>> {
                Explanation::new(&self.start(), &query.into_query()?, expected.into())
            }

            /// The only element that the query selects. With none or several, the error has the [`Explanation`].
            ///
            /// ```
            /// let page = elkweri::Document::parse_html("<h1>Teas</h1><p><p>")?;
            /// assert_eq!(page.one("h1")?.text_content(), "Teas");
            /// assert_eq!(page.one("p").unwrap_err().message(), "expected 1 match, found 2: p");
            /// # Ok::<(), elkweri::Error>(())
            /// ```
            pub fn one(&self, query: impl IntoQuery) -> Result<Element<$d>> {
                only(&self.start(), &query.into_query()?)
            }

            /// Panics with an [`Explanation`] unless the query selects something, and gives that.
            #[track_caller]
            pub fn assert_exists(&self, query: impl IntoQuery) -> Selection<$d> {
                count(&self.start(), query.into_query(), (1..).into())
            }

            /// Panics with an [`Explanation`] unless the query selects nothing.
            #[track_caller]
            pub fn assert_absent(&self, query: impl IntoQuery) {
                count(&self.start(), query.into_query(), 0.into());
            }

            /// Panics with an [`Explanation`] unless the query selects `3`, `1..` or `2..=4` nodes, and gives them.
            #[track_caller]
            pub fn assert_count(&self, query: impl IntoQuery, expected: impl Into<Expected>) -> Selection<$d> {
                count(&self.start(), query.into_query(), expected.into())
            }

            /// Panics unless the query selects one node, whose text is `text` once its white space is collapsed and trimmed.
            #[track_caller]
            pub fn assert_text(&self, query: impl IntoQuery, text: &str) {
                self::text(&self.start(), query.into_query(), Match::Equals, text);
            }

            /// Panics unless the query selects one node, whose text contains `text` once its white space is collapsed.
            ///
            /// ```
            /// elkweri::Document::parse_html("<h1>Basket\n  (2)</h1>")?.assert_text_contains("h1", "t (2)");
            /// # Ok::<(), elkweri::Error>(())
            /// ```
            #[track_caller]
            pub fn assert_text_contains(&self, query: impl IntoQuery, text: &str) {
                self::text(&self.start(), query.into_query(), Match::Contains, text);
            }

            /// Panics unless the query selects one element for each of `values`, and their attributes `name` have those values in turn.
            #[track_caller]
            pub fn assert_values(&self, query: impl IntoQuery, name: &str, values: &[&str]) {
                self::values(&self.start(), query.into_query(), name, values);
            }
        }
    };
}

assertions!(Document, '_);
assertions!(Element<'d>, 'd);
assertions!(Selection<'d>, 'd);
