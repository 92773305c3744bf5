//! What follows for a locator from the hooks that other locators have shown to be renamed.

use super::records::{By, Candidate, Finding, Frame};
use crate::RepairStatus;
use crate::locators::repair::{Rename, renamed};

impl Finding {
    /// The repair of a locator that has one of the hooks that were renamed.
    pub(super) fn of_renames(locator: &By, frames: &[Frame], renames: &[Rename]) -> Option<Self> {
        let query = locator.query().ok()?;
        let repairs = locator.like(&query.rewritten(&renamed(&query, renames)?).ok()?);
        let mut used: Vec<Rename> = Vec::new();
        for rename in renames {
            let is_first = used.iter().all(|earlier| earlier.old != rename.old);
            if is_first && renamed(&query, std::slice::from_ref(rename)).is_some() {
                used.push(rename.clone());
            }
        }
        let first = used.first()?;
        Some(Self {
            locator: locator.clone(),
            frames: frames.to_vec(),
            verdict: RepairStatus::Repaired,
            reason: format!("the {} is now the {}", first.old, first.new),
            repairs,
            renames: used,
            ..Self::default()
        })
    }

    /// The same where the renames are a candidate's, and so wait for a person.
    pub(super) fn of_proposed_renames(locator: &By, frames: &[Frame], renames: &[Rename]) -> Option<Self> {
        let Self { locator, frames, reason, repairs, renames, .. } =
            Self::of_renames(locator, frames, renames)?;
        let mut locators = repairs.into_iter();
        let candidate = Candidate {
            element: "nothing, as it should".to_owned(),
            locator: locators.next(),
            others: locators.collect(),
            renames,
            reason: reason.clone(),
            ..Candidate::default()
        };
        let reason = format!("if {reason}, this search finds nothing whatever the page shows");
        let verdict = RepairStatus::Unsure;
        Some(Self { locator, frames, verdict, reason, candidates: vec![candidate], ..Self::default() })
    }
}
