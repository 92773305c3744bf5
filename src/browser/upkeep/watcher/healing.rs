//! Lets a test go on with another locator: with a sure repair, or while exploring with a first candidate.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::SuiteWatcher;
use super::comparing::Breakage;
use crate::RepairStatus;
use crate::browser::upkeep::lessons::WatchedTest;
use crate::browser::upkeep::records::{By, Finding, site};
use crate::browser::upkeep::trial::{SuiteSearch, Trial, Wait};
use crate::locators::repair::Rename;

/// How long a wait is taken to last if its binding cannot tell, unless `ELKWERI_WAIT` says.
const USUAL_WAIT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq)]
pub(in crate::browser::upkeep) enum WatchMode {
    Watch,
    Heal,
    Explore,
}

/// The locator that a test goes on with.
pub(super) struct Replacement {
    locator: By,
    renames: Vec<Rename>,
    is_sure: bool,
}

impl WatchMode {
    pub(super) fn replacement(self, finding: &Finding) -> Option<Replacement> {
        match (self, finding.verdict) {
            (Self::Heal | Self::Explore, RepairStatus::Repaired) => {
                let locator = finding.repairs.first()?.clone();
                Some(Replacement { locator, renames: finding.renames.clone(), is_sure: true })
            }
            (Self::Explore, RepairStatus::Unsure) => finding.candidates.iter().find_map(|candidate| {
                let locator = candidate.locator.clone()?;
                Some(Replacement { locator, renames: candidate.renames.clone(), is_sure: false })
            }),
            _ => None,
        }
    }
}

/// A replacement that has been used, with the page and the test that it was used in.
struct Precedent {
    replacement: Replacement,
    finding: Finding,
    test: String,
}

pub(super) struct Healing {
    pub mode: WatchMode,
    precedents: Vec<Precedent>,
    /// Each locator that a whole wait has been sat out for, with what replaced it then.
    waited_for: FxHashMap<By, By>,
    /// The candidates that no test has been failed for yet.
    unjudged: Vec<String>,
}

impl Healing {
    pub fn new(mode: WatchMode) -> Self {
        Self { mode, precedents: Vec::new(), waited_for: FxHashMap::default(), unjudged: Vec::new() }
    }

    /// Why the present test must fail. A candidate from between two tests fails the next one.
    pub fn failure(&mut self) -> Option<String> {
        if self.unjudged.is_empty() {
            return None;
        }
        let findings = std::mem::take(&mut self.unjudged).join("\n");
        Some(format!(
            "this test went on with a candidate that is not sure, so it cannot pass: run `elkweri fix --review`\n{findings}"
        ))
    }

    /// A search that expects nothing would pass for ever with the old name. So it changes with the others on its page.
    fn follow(&self, search: &SuiteSearch, place: &str, test: &str) -> Option<Finding> {
        let near = || self.precedents.iter().filter(|used| used.finding.place == place || used.test == test);
        let renames = |with_unsure: bool| -> Vec<Rename> {
            let used = near().filter(|used| with_unsure || used.replacement.is_sure);
            used.flat_map(|used| used.replacement.renames.clone()).collect()
        };
        let sure = Finding::of_renames(&search.locator, &search.frames, &renames(false));
        let proposed = Finding::of_proposed_renames(&search.locator, &search.frames, &renames(true));
        let is_all_sure = sure.as_ref().map(|finding| &finding.repairs[0])
            == proposed.as_ref().and_then(|finding| finding.candidates[0].locator.as_ref());
        let renamed = if is_all_sure { sure } else { proposed };
        // A candidate that renames nothing, such as one with a class that has moved, is a decision about its locator.
        let same_locator = || {
            let used =
                near().rfind(|used| !used.replacement.is_sure && used.finding.locator == search.locator)?;
            Some(Finding { frames: search.frames.clone(), ..used.finding.clone() })
        };
        renamed.or_else(same_locator)
    }
}

impl SuiteWatcher {
    /// Records that the test goes on with the replacement, and gives its locator.
    pub(super) fn replace(
        &mut self,
        finding: Finding,
        replacement: Replacement,
        trial: &mut Trial,
        test: &mut WatchedTest,
    ) -> By {
        let locator = replacement.locator.clone();
        (trial.miss, trial.missing, trial.is_replaced) = (None, None, true);
        let is_repeated = trial.findings.iter().any(|earlier| {
            earlier.frames == finding.frames
                && self.healing.mode.replacement(earlier).is_some_and(|used| used.locator == locator)
        });
        if is_repeated {
            return locator;
        }
        let verb = if replacement.is_sure { "healed" } else { "explored" };
        self.note(format!("{}: {verb} {} with {locator}", site(&finding.frames), finding.locator));
        if !replacement.is_sure {
            (test.needed_candidate, self.lessons.is_after_candidate) = (true, true);
            self.healing.unjudged.push(finding.to_string());
        }
        let finding = Finding { run: self.lessons.run, ..finding };
        let remembered = Finding { screenshot: None, ..finding.clone() };
        self.healing.precedents.push(Precedent { replacement, finding: remembered, test: test.name.clone() });
        trial.findings.push(finding);
        locator
    }

    pub(super) async fn heal_miss(
        &mut self,
        search: &SuiteSearch,
        place: &str,
        trial: &mut Trial,
        test: &str,
    ) -> Option<Breakage> {
        let mode = self.healing.mode;
        let is_of_call = |finding: &&Finding| finding.frames == search.frames && finding.instead.is_none();
        let earlier =
            trial.findings.iter().filter(is_of_call).rfind(|finding| mode.replacement(finding).is_some());
        let earlier = earlier.map(|finding| Breakage { finding: finding.clone(), sighting: None });
        // A replacement serves the same call again, as in a wait. From an element, each round of a loop is judged.
        if earlier.is_some() && !search.scoped {
            return earlier;
        }
        if trial.expects_nothing(search)
            && let Some(finding) = self.healing.follow(search, place, test)
        {
            return Some(Breakage { finding, sighting: None });
        }
        if !trial.is_due() && earlier.is_none() {
            return None;
        }
        match self.diagnose_miss(trial).await {
            Some(breakage) => self.after_waiting(search, trial, breakage).await,
            None => earlier,
        }
    }

    /// What stands on the page now may be a placeholder. So a wait is sat out before its locator is replaced.
    async fn after_waiting(
        &mut self,
        search: &SuiteSearch,
        trial: &mut Trial,
        first: Breakage,
    ) -> Option<Breakage> {
        let mode = self.healing.mode;
        let Some(replacement) = mode.replacement(&first.finding) else { return Some(first) };
        let waited_for = self.healing.waited_for.get(&search.locator);
        let is_settled = waited_for.is_some_and(|then| replacement.is_sure || *then == replacement.locator);
        if is_settled || trial.awaits_departure(search) {
            return Some(first);
        }
        let Some(time) = self.time_left(search) else { return Some(first) };
        if self.probe.finds_within(search, time).await {
            return Some(Breakage {
                finding: Finding { verdict: RepairStatus::Late, ..first.finding },
                ..first
            });
        }
        let later = self.diagnose_miss(trial).await;
        let is_replaced = later.as_ref().is_some_and(|later| mode.replacement(&later.finding).is_some());
        // A memory of the first release does not tell a wait for something to go, which may have gone meanwhile.
        let may_have_left = trial.has_missed_before(search) || later.is_none();
        let chosen =
            if !is_replaced && may_have_left && first.finding.is_of_same_element() { first } else { later? };
        if let Some(replacement) = mode.replacement(&chosen.finding) {
            self.healing.waited_for.insert(search.locator.clone(), replacement.locator);
        }
        Some(chosen)
    }

    /// How much longer the suite may poll with this search. `None` if it does not poll.
    fn time_left(&self, search: &SuiteSearch) -> Option<Duration> {
        let assumed = || {
            let seconds = std::env::var("ELKWERI_WAIT").ok().and_then(|text| text.parse().ok());
            seconds.map_or(USUAL_WAIT, |seconds| Duration::try_from_secs_f64(seconds).unwrap_or_default())
        };
        match search.wait {
            Wait::Left(time) => Some(time),
            Wait::Unknown => Some(assumed()),
            Wait::No => search.frames.iter().any(|frame| self.lessons.sources.may_poll(frame)).then(assumed),
        }
    }
}
