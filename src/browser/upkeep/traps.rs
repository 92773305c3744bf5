//! Mistakes in locators that a run proves. Each is told once for each call site.

use std::collections::BTreeMap;

use super::records::{By, Frame, site};
use crate::{Interface, Markup};

/// The warnings that mean a locator can hardly ever match.
#[rustfmt::skip]
const NEVER_MATCHING: [&str; 10] = [
    "svg-name", "xml-name", "position-zero", "missing-at", "missing-tbody", "missing-quotes", "upper-case-name",
    "curly-quotes", "not-one-word", "above-document",
];

/// By call site and locator. `None` is a locator that has found something, or has nothing wrong.
#[derive(Default)]
pub(super) struct Traps {
    outside: BTreeMap<String, String>,
    never: BTreeMap<(String, String), Option<String>>,
}

impl Traps {
    pub fn searched(&mut self, frames: &[Frame], locator: &By, has_found: bool, interface: Interface) {
        let key = (site(frames), locator.hash());
        if has_found {
            self.never.insert(key, None);
            return;
        }
        self.never.entry(key).or_insert_with(|| {
            let warnings = locator.query().ok()?.warnings(Markup::Html);
            let warning = warnings
                .iter()
                .find(|warning| NEVER_MATCHING.contains(&warning.code()))?
                .worded_for(interface);
            Some(format!("{locator} can never match, so a check that it is absent always passes: {warning}"))
        });
    }

    /// A step to a parent or a sibling leaves the element on purpose. A path from the page hardly does.
    pub fn found_outside(&mut self, frames: &[Frame], locator: &By) {
        if locator.by == By::XPATH && locator.query().is_ok_and(|query| query.parsed().searches_page()) {
            let note = || {
                format!(
                    "{locator} was searched from an element, but found something outside it: start the path with `.//`"
                )
            };
            self.outside.entry(site(frames)).or_insert_with(note);
        }
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let never: BTreeMap<_, _> =
            self.never.iter().filter_map(|((site, _), note)| Some((site, note.as_ref()?))).collect();
        self.outside.iter().chain(never).map(|(site, note)| format!("{site}: {note}"))
    }
}
