//! The assertions in Rust. Each panics at its caller's line.

use std::io::Write;

use super::{Assertion, Judgement};
use crate::diagnostic::{Error, ErrorKind, Interface, Result};
use crate::engine::document::{Document, Element};
use crate::engine::explain::{Expected, Explanation};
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

/// A test's harness hides what a passing test prints, so a warning goes to the standard error itself.
#[track_caller]
fn check<'d>(start: &StartNodes<'d>, query: impl IntoQuery, assertion: &Assertion) -> Selection<'d> {
    match or_panic(query.into_query().and_then(|query| assertion.judge(start, &query, Interface::Rust))) {
        Judgement::Fails(report) => panic!("{report}"),
        Judgement::Holds(found, warnings) => {
            let caller = std::panic::Location::caller();
            for warning in warnings {
                let _ = writeln!(std::io::stderr(), "{caller}: warning: {warning}");
            }
            found
        }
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
                self.assert_count(query, 1..)
            }

            /// Panics with an [`Explanation`] unless the query selects nothing.
            #[track_caller]
            pub fn assert_absent(&self, query: impl IntoQuery) {
                self.assert_count(query, 0);
            }

            /// Panics with an [`Explanation`] unless the query selects `3`, `1..` or `2..=4` nodes, and gives them.
            #[track_caller]
            pub fn assert_count(&self, query: impl IntoQuery, expected: impl Into<Expected>) -> Selection<$d> {
                let expected = expected.into();
                check(&self.start(), query, &Assertion::Count(expected.least(), expected.most()))
            }

            /// Panics unless the query selects one node, whose text is `text` once its white space is collapsed and trimmed.
            #[track_caller]
            pub fn assert_text(&self, query: impl IntoQuery, text: &str) {
                check(&self.start(), query, &Assertion::Text(text.to_owned()));
            }

            /// Panics unless the query selects one node, whose text contains `text` once its white space is collapsed.
            ///
            /// ```
            /// elkweri::Document::parse_html("<h1>Basket\n  (2)</h1>")?.assert_text_contains("h1", "t (2)");
            /// # Ok::<(), elkweri::Error>(())
            /// ```
            #[track_caller]
            pub fn assert_text_contains(&self, query: impl IntoQuery, text: &str) {
                check(&self.start(), query, &Assertion::TextContains(text.to_owned()));
            }

            /// Panics unless the query selects one element for each of `values`, and their attributes `name` have those values in turn.
            #[track_caller]
            pub fn assert_values(&self, query: impl IntoQuery, name: &str, values: &[&str]) {
                let values = values.iter().copied().map(str::to_owned).collect();
                check(&self.start(), query, &Assertion::Values(name.to_owned(), values));
            }

            /// Panics with a diff unless the query selects one element, which means the same as `markup`.
            /// The order of attributes and classes, quotes, references, comments and the white space around tags do not count.
            ///
            /// ```
            /// let page = elkweri::Document::parse_html("<p class='new note'>\n  Tea &amp; cake\n</p>")?;
            /// page.assert_html("p", r#"<p class="note new">Tea & cake</p>"#);
            /// # Ok::<(), elkweri::Error>(())
            /// ```
            #[track_caller]
            pub fn assert_html(&self, query: impl IntoQuery, markup: &str) {
                check(&self.start(), query, &Assertion::Html(markup.to_owned()));
            }

            /// Panics unless `3`, `1..` or `2..=4` parts of this equal `markup`, as [`assert_html`](Self::assert_html) compares.
            /// A part is an element, a whole text, or a run of such siblings.
            #[track_caller]
            pub fn assert_contains_html(&self, markup: &str, expected: impl Into<Expected>) {
                let expected = expected.into();
                let assertion = Assertion::ContainsHtml(markup.to_owned(), expected.least(), expected.most());
                check(&self.start(), Query::xpath("."), &assertion);
            }

            /// Panics with a diff unless the query selects one element, which fits that ARIA snapshot by Playwright's rules.
            #[track_caller]
            pub fn assert_aria(&self, query: impl IntoQuery, template: &str) {
                check(&self.start(), query, &Assertion::Aria(template.to_owned()));
            }
        }
    };
}

assertions!(Document, '_);
assertions!(Element<'d>, 'd);
assertions!(Selection<'d>, 'd);
