//! One broken locator of the source, and what is to become of it.

use crate::RepairStatus;
use crate::browser::upkeep::records::{By, Candidate, Finding};
use crate::browser::upkeep::source::{Edit, Trace, Untraced};

/// One test's finding.
pub(super) struct Witness {
    /// The number of its suite, and the hash and the name of its test.
    pub suite: usize,
    pub key: String,
    pub test: String,
    /// See [`broken_since`](super::gather::broken_since).
    pub since: u64,
    pub finding: Finding,
    pub trace: Result<Trace, Untraced>,
    /// Whether one of its files was edited after the run.
    pub is_stale: bool,
}

/// A new locator, and the edits that write it.
#[derive(Clone)]
pub(super) struct Change {
    pub new: By,
    pub edits: Vec<Edit>,
}

impl Change {
    pub fn files(&self) -> impl Iterator<Item = usize> {
        self.edits.iter().map(|edit| edit.node.file)
    }

    pub fn clashes_with(&self, other: &Self) -> bool {
        self.edits.iter().any(|edit| other.edits.iter().any(|other| edit.clashes_with(other)))
    }
}

/// A candidate that has a locator.
pub(super) struct Choice {
    /// Its place among the finding's candidates.
    pub candidate: usize,
    pub locator: By,
    /// How to write it, or why that cannot be done.
    pub change: Result<Change, String>,
    /// The broken tests that use the same string, and for which this is no candidate.
    pub unsuited: Vec<String>,
}

pub(super) enum Plan {
    /// It is left to a person.
    Open(RepairStatus),
    Sure(Change),
    Accepted(Change),
    /// It is sure, but only what was accepted is to be written.
    Deferred(Change),
}

pub(super) struct Item {
    pub place: String,
    /// The file that has it, or that made the call.
    pub file: Option<usize>,
    /// The one that decides the plan comes first.
    pub witnesses: Vec<Witness>,
    pub plan: Plan,
    pub reason: String,
    /// Only an unsure locator has any.
    pub choices: Vec<Choice>,
    /// The places that have the same locator, and that no watched run has come to.
    pub twins: Vec<String>,
}

impl Item {
    pub fn finding(&self) -> &Finding {
        &self.witnesses[0].finding
    }

    pub fn candidate(&self, choice: &Choice) -> &Candidate {
        &self.finding().candidates[choice.candidate]
    }

    pub fn status(&self) -> RepairStatus {
        match self.plan {
            Plan::Open(status) => status,
            _ => RepairStatus::Repaired,
        }
    }

    pub fn is_unsure(&self) -> bool {
        self.status() == RepairStatus::Unsure
    }

    /// What a write would do.
    pub fn change(&self) -> Option<&Change> {
        match &self.plan {
            Plan::Sure(change) | Plan::Accepted(change) => Some(change),
            Plan::Open(_) | Plan::Deferred(_) => None,
        }
    }

    pub fn tests(&self) -> Vec<&str> {
        let mut tests: Vec<_> = self.witnesses.iter().map(|witness| &*witness.test).collect();
        tests.sort_unstable();
        tests.dedup();
        tests
    }

    /// Lets it change only the chosen files, and tells whether it lies within them.
    pub fn confine(&mut self, is_chosen: impl Fn(usize) -> bool) -> bool {
        for choice in &mut self.choices {
            if choice.change.as_ref().is_ok_and(|change| !change.files().all(&is_chosen)) {
                choice.change = Err("a part of it is outside the given paths".to_owned());
            }
        }
        self.file.into_iter().chain(self.change().into_iter().flat_map(Change::files)).all(is_chosen)
    }
}
