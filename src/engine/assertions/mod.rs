//! Assertions on a page. Each is judged here once, and an interface only raises the failure in its way.

mod compare;
mod methods;
mod outline;

use serde::Deserialize;

use crate::compile::ir::Match;
use crate::diagnostic::{Interface, Result, Warning};
use crate::engine::aria::Template;
use crate::engine::document::{Element, Node};
use crate::engine::explain::{Expected, Explanation, difference, dropped_tag, shown};
use crate::engine::query::Query;
use crate::engine::search::{Selection, StartNodes};
use crate::markup::collapse;
use compare::{ExpectedMarkup, LEGEND};

/// What is asserted of a query's matches. Bounds are the least and the most.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Assertion {
    Count(usize, Option<usize>),
    Text(String),
    TextContains(String),
    /// The text of each match, with its white space as it is.
    Texts(Vec<String>),
    /// An attribute's name, and its value on each match.
    Values(String, Vec<String>),
    Html(String),
    ContainsHtml(String, usize, Option<usize>),
    Aria(String),
}

pub(crate) enum Judgement<'d> {
    /// With the matches, and the signs that it holds only by a slip.
    Holds(Selection<'d>, Vec<Warning>),
    /// With the report.
    Fails(String),
}

impl Assertion {
    /// A query, markup or template that cannot be read is an error, and no failure.
    pub fn judge<'d>(
        &self,
        start: &StartNodes<'d>,
        query: &Query,
        interface: Interface,
    ) -> Result<Judgement<'d>> {
        let found = start.select(query, false)?;
        let expected = self.matches_needed();
        if !expected.contains(found.len())
            && let Some(explanation) = Explanation::new(start, query, expected)?
        {
            return Ok(Judgement::Fails(explanation.worded_for(interface).to_string()));
        }
        if let Some(report) = self.failure(&found, query, interface)? {
            return Ok(Judgement::Fails(report));
        }
        let mut warnings = start.doubts(query);
        if found.is_empty() {
            warnings.extend(start.hint(query).or_else(|| start.nothing_searched()));
        }
        warnings.extend(self.unseen_tag(&found, query));
        Ok(Judgement::Holds(found, warnings))
    }

    /// A test that an element is absent also holds if the parser has dropped it.
    fn unseen_tag(&self, found: &Selection<'_>, query: &Query) -> Option<Warning> {
        match self {
            Self::ContainsHtml(markup, 0, _) => {
                let expected = ExpectedMarkup::parse(markup, found.document.markup()).ok()?;
                dropped_tag(found.document, |tag| expected.has_tag(tag))
            }
            _ if found.is_empty() => dropped_tag(found.document, |tag| {
                query.parsed().any_step(&|step| {
                    step.element_name()
                        .and_then(|name| name.local.as_deref())
                        .is_some_and(|name| name.eq_ignore_ascii_case(tag))
                })
            }),
            _ => None,
        }
    }

    fn matches_needed(&self) -> Expected {
        match self {
            Self::Count(least, most) => Expected::between(*least, *most),
            Self::Texts(each) | Self::Values(_, each) => each.len().into(),
            Self::ContainsHtml(..) => (0..).into(),
            Self::Text(_) | Self::TextContains(_) | Self::Html(_) | Self::Aria(_) => 1.into(),
        }
    }

    /// The report, if this does not hold though the number of matches is right.
    fn failure(&self, found: &Selection<'_>, query: &Query, interface: Interface) -> Result<Option<String>> {
        let document = found.document;
        let only_element =
            || found.iter().map(Element::try_from).collect::<Result<Vec<_>>>().map(|all| all[0]);
        let with_diff = |summary: &str, element: Element<'_>, diff: String| {
            format!("{summary}: {query}\n  at {} {LEGEND}\n\n{diff}", element.path())
        };
        let with_dropped_tag =
            |report: String, expected: &ExpectedMarkup| match dropped_tag(document, |name| {
                expected.has_tag(name)
            }) {
                Some(note) => format!("{report}\n\nnote: {}", note.worded_for(interface)),
                None => report,
            };
        Ok(match self {
            Self::Count(..) => None,
            Self::Text(text) => other_text(found, query, Match::Equals, text),
            Self::TextContains(text) => other_text(found, query, Match::Contains, text),
            Self::Texts(texts) => other_texts(found, query, texts),
            Self::Values(name, values) => other_values(found, query, name, values),
            Self::Html(markup) => {
                let element = only_element()?;
                let expected = ExpectedMarkup::parse(markup, document.markup())?;
                let report = expected
                    .mismatch(element)
                    .map(|diff| with_diff("the match has other markup", element, diff));
                report.map(|report| with_dropped_tag(report, &expected))
            }
            Self::ContainsHtml(..) if found.is_empty() => {
                Some("the selection is empty, so it has no markup to search".to_owned())
            }
            Self::ContainsHtml(markup, least, most) => {
                let expected = ExpectedMarkup::parse(markup, document.markup())?;
                let report = expected.miscount(found, Expected::between(*least, *most));
                report.map(|report| with_dropped_tag(report, &expected))
            }
            Self::Aria(template) => {
                let element = only_element()?;
                let diff = Template::parse(template)?.mismatch(element)?;
                diff.map(|diff| with_diff("the match does not fit the ARIA snapshot", element, diff))
            }
        })
    }
}

fn sighting(node: Node<'_>, difference: &str) -> String {
    format!("  {}\n    at {}\n    {difference}", shown(node), node.path())
}

fn other_text(found: &Selection<'_>, query: &Query, how: Match, wanted: &str) -> Option<String> {
    let node = found.get(0)?;
    let text = collapse(&node.text());
    (!how.holds(&text, wanted)).then(|| {
        let (_, difference) = difference("its text", &text, how, wanted);
        format!("the match has another text: {query}\n\n{}", sighting(node, &difference))
    })
}

fn other_texts(found: &Selection<'_>, query: &Query, expected: &[String]) -> Option<String> {
    let (node, wanted) = found.iter().zip(expected).find(|(node, wanted)| node.text() != **wanted)?;
    let (_, difference) = difference("its text", &node.text(), Match::Equals, wanted);
    Some(format!("a match has another text: {query}\n\n{}", sighting(node, &difference)))
}

fn other_values<'d>(found: &Selection<'d>, query: &Query, name: &str, expected: &[String]) -> Option<String> {
    let value = |node: Node<'d>| node.as_element()?.get(name);
    let (node, wanted) = found.iter().zip(expected).find(|(node, wanted)| value(*node) != Some(wanted))?;
    let difference = match value(node) {
        Some(value) => format!("its `{name}` is {value:?}, not {wanted:?}"),
        None => format!("it has no `{name}`"),
    };
    let values: Vec<_> = found.iter().map(|node| value(node).unwrap_or("(none)")).collect();
    Some(format!(
        "the matches have other values of `{name}`: {query}\n\n  expected {expected:?}\n  found    {values:?}\n\n{}",
        sighting(node, &difference)
    ))
}
