//! The assertions. Each reports its caller's line, and does extra work only when it fails.

use super::{Selection, Start};
use crate::error::Result;
use crate::explain::{Expected, Explanation, describe_text, shown};
use crate::query::Query;

#[track_caller]
fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
pub(super) fn count<'d>(start: &Start<'d>, query: Result<Query>, expected: Expected) -> Selection<'d> {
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
pub(super) fn text(start: &Start<'_>, query: Result<Query>, expected: &str) {
    let query = or_panic(query);
    for node in count(start, Ok(query.clone()), 1.into()) {
        let text = crate::markup::collapse(&node.text());
        assert!(
            text == expected,
            "the match has another text: {query}\n\n  {}\n    at {}\n    {}",
            shown(node),
            node.path(),
            describe_text(&text, expected),
        );
    }
}

#[track_caller]
pub(super) fn values(start: &Start<'_>, query: Result<Query>, name: &str, expected: &[&str]) {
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
