//! What a binding reads from the matches of a chain of queries.

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::source::{QuerySource, invalid};
use super::{Locator, Probe, preview};
use crate::engine::assertions::Assertion;
use crate::{Document, Element, Interface, Query, Result, Selection, Suggester};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Read {
    Count,
    Texts,
    Attribute(String),
    Elements,
    Explanation(usize, Option<usize>),
    Suggestions,
    Assertion(Assertion),
    /// The value of this query from each match.
    Values(QuerySource),
    /// Of the one match, with the query for the button that is pressed.
    FormData(Option<QuerySource>),
    AriaSnapshot,
    /// With the paths of so many.
    Numbers(usize),
}

pub(super) fn select(
    document: &Document,
    chain: &[Query],
    read: &Read,
    interface: Interface,
) -> Result<Json> {
    let (last, earlier) = chain.split_last().ok_or_else(|| invalid("there is no query".to_owned()))?;
    let step = |from: &Option<Selection<'_>>, query: &Query| -> Result<Vec<crate::Handle>> {
        Ok(from
            .as_ref()
            .map_or_else(|| document.all(query), |from| from.all(query))?
            .into_iter()
            .map(Element::handle)
            .collect())
    };
    let start =
        earlier.iter().try_fold(None, |from, query| document.resolve_all(step(&from, query)?).map(Some))?;
    let found = || start.as_ref().map_or_else(|| document.select(last), |start| start.select(last));
    let elements = || found()?.iter().map(Element::try_from).collect::<Result<Vec<_>>>();
    let only = || start.as_ref().map_or_else(|| document.one(last), |start| start.one(last));
    Ok(match read {
        Read::Assertion(assertion) => {
            json!(Probe::new(document, start.as_ref(), last).judge(assertion, interface)?)
        }
        Read::Values(query) => {
            found()?.evaluate_each(query.parse()?)?.iter().map(ToString::to_string).collect()
        }
        Read::FormData(submitter) => {
            let submitter = submitter.as_ref().map(|query| document.one(query.parse()?)).transpose()?;
            json!(only()?.form_data(submitter)?)
        }
        Read::AriaSnapshot => only()?.aria_snapshot().into(),
        Read::Count => found()?.len().into(),
        Read::Numbers(listed) => preview::numbers(document, &elements()?, *listed),
        Read::Texts => json!(found()?.texts()),
        Read::Attribute(name) => json!(found()?.values(name)),
        Read::Elements => {
            let described = |element: Element<'_>| json!({"tag": element.tag(), "path": element.path(), "role": element.role(), "name": element.accessible_name()});
            elements()?.into_iter().map(described).collect()
        }
        Read::Explanation(least, most) => {
            let expected = *least..=most.unwrap_or(usize::MAX);
            let why = start.as_ref().map_or_else(
                || document.explain(last, expected.clone()),
                |start| start.explain(last, expected.clone()),
            )?;
            json!(
                why.map(
                    |why| json!({"fix": why.fix.clone(), "report": why.worded_for(interface).to_string()})
                )
            )
        }
        Read::Suggestions => {
            let (suggester, mut all) = (Suggester::new(document), Vec::new());
            for element in elements()? {
                for suggestion in suggester.suggest(element)? {
                    all.push(Locator::new(&suggestion.translation, None)?.of(element, &suggestion.reason));
                }
            }
            json!(all)
        }
    })
}
