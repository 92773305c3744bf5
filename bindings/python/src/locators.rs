//! Repairs.

use elkweri::Repairer;
use pyo3::prelude::*;

use crate::element::Element;
use crate::errors::Error;
use crate::page::Page;
use crate::query::{Query, locator, target};

/// An element, the target's name, the locator and the reason.
pub type Suggestion = (Element, &'static str, String, String);
/// The status, the locator if there is one, its elements, the reason and the candidates.
type Repair = (String, Option<(&'static str, String)>, Vec<Element>, String, Vec<Suggestion>);

/// The pages are matched once for all the queries.
#[pyfunction]
pub fn repair(
    py: Python<'_>,
    queries: Vec<PyRef<'_, Query>>,
    old: &Page,
    new: &Page,
    to: &str,
) -> PyResult<Vec<Repair>> {
    let (to, queries): (_, Vec<_>) = (target(to)?, queries.iter().map(|query| query.0.clone()).collect());
    let candidate = |(element, suggestion): (elkweri::Element<'_>, elkweri::Suggestion)| {
        let (to, text) = locator(suggestion.translation);
        (new.element(element), to, text, suggestion.reason)
    };
    let plain = |repair: elkweri::Repair<'_>| {
        let elements = repair.elements.into_iter().map(|element| new.element(element)).collect();
        let candidates = repair.candidates.into_iter().map(candidate).collect();
        (repair.status.to_string(), repair.translation.map(locator), elements, repair.reason, candidates)
    };
    let repairs = py.detach(|| {
        Page::with_both(old, new, |old, new| {
            let repairer = Repairer::new(old, new).target(to);
            queries.iter().map(|query| repairer.repair(query).map(plain)).collect()
        })
    });
    Ok(repairs.map_err(Error::from)?)
}
