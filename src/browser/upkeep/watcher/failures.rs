//! Many runners tell of a failure only after the teardown. So what is in doubt is looked into before the page goes.

use super::SuiteWatcher;
use crate::browser::upkeep::probe::MOST_COMPARED;
use crate::browser::upkeep::records::{Finding, site};
use crate::browser::upkeep::trial::{Doubt, Trial};

/// What is about to happen to the page.
#[derive(Clone, Copy, PartialEq)]
enum Occasion {
    /// A command may change it.
    Command,
    /// The test goes to another.
    Navigation,
    /// It closes, or the test has failed on it.
    LastChance,
}

/// A miss that the memory had nothing to compare with. Of a test that never passed, only the last search is suspect.
fn unjudged(trial: &Trial, is_last: bool) -> Option<Finding> {
    let search = &trial.miss.as_ref()?.search;
    let reason = if trial.missing.is_some() || trial.expects_nothing(search) && !trial.is_damaged {
        return None;
    } else if trial.is_damaged {
        "the memory of what it found is missing or damaged"
    } else if trial.is_borrowed && is_last {
        "no watched run of this test has passed with it, so there is nothing to compare with"
    } else {
        return None;
    };
    let (locator, frames) = (search.locator.clone(), search.frames.clone());
    Some(Finding { locator, frames, reason: reason.to_owned(), ..Finding::default() })
}

impl SuiteWatcher {
    /// The driver is about to execute that command.
    pub(super) async fn before(&mut self, command: &str) {
        if command.contains("context") {
            self.pageless.clear();
        }
        match command {
            "quit" | "close" => self.look_into(Occasion::LastChance).await,
            "get" => self.look_into(Occasion::Navigation).await,
            // A script would dismiss the alert.
            _ if command.contains("alert") || command.contains("handle") => {}
            _ => self.look_into(Occasion::Command).await,
        }
    }

    async fn look_into(&mut self, occasion: Occasion) {
        let Some(mut test) = self.test.take() else { return };
        for (key, trial) in &mut test.trials {
            // A wait that also missed at first while the test passed is to blame only if the test ended in it.
            let may_have_ended_test = occasion != Occasion::Command && *key == test.last;
            let is_open = trial.miss.as_ref().is_some_and(|miss| {
                let is_news = !trial.has_missed_before(&miss.search) || trial.awaits_departure(&miss.search);
                !miss.is_settled && (is_news || may_have_ended_test)
            });
            if is_open && let Some(breakage) = self.diagnose_miss(trial).await {
                trial.missing = Some(breakage.finding);
            }
            if occasion == Occasion::LastChance {
                self.settle_doubts(trial).await;
            }
        }
        self.test = Some(test);
    }

    async fn settle_doubts(&mut self, trial: &mut Trial) {
        for Doubt { search, sighting } in std::mem::take(&mut trial.doubts) {
            let Some(now) = self.probe.look(&search, MOST_COMPARED).await else { continue };
            if !now.raw.partial
                && let Some(mut breakage) = self.compare(&search, trial, &[sighting], &now)
            {
                self.probe.illustrate(&search, &mut breakage.finding).await;
                trial.is_working = false;
                trial.suspicions.push(breakage.finding);
            }
        }
    }

    /// What to tell with the failure.
    pub(super) async fn failed(&mut self) -> Vec<String> {
        self.look_into(Occasion::LastChance).await;
        let Some(test) = &mut self.test else { return Vec::new() };
        let mut notes = Vec::new();
        test.has_failed = true;
        test.unjudged.clear();
        for (key, trial) in &mut test.trials {
            let is_last = *key == test.last;
            let is_harmless = trial.miss.as_ref().is_none_or(|miss| {
                trial.has_missed_before(&miss.search) && !trial.awaits_departure(&miss.search) && !is_last
            });
            if is_harmless {
                trial.missing = None;
            }
            trial.findings.append(&mut trial.suspicions);
            notes.extend(trial.findings.iter().chain(&trial.missing).map(Finding::to_string));
            test.unjudged.extend(unjudged(trial, is_last));
        }
        for Finding { frames, locator, reason, .. } in &test.unjudged {
            notes.push(format!("{}: {locator} found nothing, and {reason}", site(frames)));
        }
        notes
    }

    /// A test may pass just because a search misses, as when it waits for an element to go away by its old name.
    pub(super) async fn passed(&mut self) {
        self.look_into(Occasion::Command).await;
        let trials = self.test.iter().flat_map(|test| test.trials.values());
        let notes: Vec<_> = trials
            .filter_map(Trial::silent_miss)
            .map(|finding| {
                let (site, locator) = (site(&finding.frames), &finding.locator);
                format!(
                    "{site}: {locator} no longer finds its element, though that is there: run `elkweri fix`"
                )
            })
            .collect();
        notes.into_iter().for_each(|note| self.note(note));
    }
}
