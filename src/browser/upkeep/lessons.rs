//! What the end of a test puts into the memory. Only a passing test teaches.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::memory::Memory;
use super::privacy::{scrubbed, test_name};
use super::records::{By, Failure, Finding, Frame, Record, Stamp, hash};
use super::secrets::{Filter, Secrets};
use super::source::{File, Sources};
use super::trial::Trial;
use crate::RepairStatus;
use crate::browser::live::snapshot::Snapshot;

#[derive(Default)]
pub(super) struct WatchedTest {
    pub name: String,
    pub home: Option<Frame>,
    /// Whether no runner tells of its start and its result.
    pub is_loose: bool,
    pub needed_candidate: bool,
    /// Whether it has failed by itself, and not just for a candidate.
    pub has_failed: bool,
    pub trials: BTreeMap<String, Trial>,
    /// The pages of new sightings as they really were, by names that last only until the test ends.
    pub pages: FxHashMap<String, Snapshot>,
    /// The key of the last search.
    pub last: String,
    /// The misses that could not be compared with anything, once it has failed.
    pub unjudged: Vec<Finding>,
}

/// What the runner says of a test.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TestResult {
    Passed,
    Failed,
    /// It was skipped or interrupted, or no runner judges it.
    Unknown,
}

/// What one run of a test has shown about its locators. Typed texts are blanked.
#[derive(Default)]
struct TestEvidence {
    findings: Vec<Finding>,
    /// The keys of the locators that still found their elements, and the locators themselves.
    working_keys: Vec<String>,
    working: Vec<By>,
    searched: Vec<By>,
    /// The locators that missed on a page that is nothing like the remembered one.
    off_course: Vec<By>,
}

impl TestEvidence {
    /// Keeps those of the test's earlier findings that this run says nothing about. A complete one ran to its end.
    fn add_earlier(&mut self, earlier: Vec<Finding>, is_complete: bool, run: u64) {
        for old in earlier {
            // Two tests may have one name, such as the rows of an outline. Then neither answers for the other.
            let is_of_sibling = old.run == run && !self.searched.contains(&old.locator);
            if is_complete && !is_of_sibling || self.working.contains(&old.locator) {
                continue;
            }
            // An outage, or a wrong turn at an earlier step, does not show that the element is gone.
            if self.off_course.contains(&old.locator) {
                self.findings.retain(|new| new.verdict != RepairStatus::Gone || !new.is_of_same_search(&old));
            }
            if !self.findings.iter().any(|new| new.is_of_same_search(&old) && new.frames == old.frames) {
                self.findings.push(old);
            }
        }
    }
}

pub(super) struct Lessons {
    pub memory: Memory,
    pub sources: Sources,
    /// When the run started, in milliseconds since 1970.
    pub run: u64,
    /// Whether a test has gone on with a candidate. Later ones may share its browser or its data, so none teaches.
    pub is_after_candidate: bool,
    /// For each stored page that has been needed, whether its file is whole.
    whole: FxHashMap<String, bool>,
    /// The key and the test of each record that this run found to be still right, and so did not write.
    confirmed: Vec<(String, String)>,
    has_grown: bool,
}

impl Lessons {
    pub fn new(sources: Sources, run: u64) -> Self {
        Self {
            memory: Memory::within(&sources.root),
            sources,
            run,
            is_after_candidate: false,
            whole: FxHashMap::default(),
            confirmed: Vec::new(),
            has_grown: false,
        }
    }

    pub fn has_page(&mut self, name: &str) -> bool {
        *self.whole.entry(name.to_owned()).or_insert_with(|| self.memory.has_page(name))
    }

    pub fn learn(&mut self, mut test: WatchedTest, outcome: TestResult, secrets: &Secrets) {
        let is_explored_to_end = test.needed_candidate && !test.has_failed && outcome != TestResult::Unknown;
        let is_complete = outcome == TestResult::Passed || is_explored_to_end;
        let outcome = if test.needed_candidate { TestResult::Failed } else { outcome };
        let says_nothing = match outcome {
            TestResult::Passed => false,
            TestResult::Failed => test.trials.is_empty(),
            TestResult::Unknown => test.trials.is_empty() || !test.is_loose,
        };
        if says_nothing {
            return;
        }
        let is_broken =
            |trial: &Trial| trial.missing.is_some() || trial.findings.iter().any(Finding::is_sure);
        let has_passed = outcome == TestResult::Passed
            || outcome == TestResult::Unknown && !test.trials.values().any(is_broken);
        let filter = secrets.filter(std::iter::empty());
        let mut evidence = TestEvidence::default();
        for (key, mut trial) in std::mem::take(&mut test.trials) {
            let locator = trial.seen.by.take().unwrap_or_default().blanked(&filter);
            evidence.searched.push(locator.clone());
            if has_passed && !trial.is_replaced && trial.silent_miss().is_none() {
                (trial.seen.by, trial.seen.test) = (Some(locator), test_name(&test.name, &filter));
                // Without a runner's word that the test passed, nothing that is known is replaced.
                let is_new =
                    trial.is_borrowed || trial.known.sightings.is_empty() && !trial.seen.sightings.is_empty();
                if outcome == TestResult::Passed || is_new {
                    self.keep_trial(&key, &test, trial, secrets);
                }
                continue;
            }
            if trial.is_working && trial.findings.is_empty() && trial.missing.is_none() {
                evidence.working_keys.push(key);
                evidence.working.push(locator);
            } else if trial.is_off_course {
                evidence.off_course.push(locator);
            }
            let findings = trial.findings.into_iter().chain(trial.missing);
            evidence.findings.extend(findings.map(|finding| self.for_storing(finding, &filter)));
        }
        let name = hash(&[&test.name]);
        let failure = self.failure(test, evidence, is_complete, &filter);
        let is_clean = has_passed && failure.findings.is_empty();
        self.memory.keep_failure(&name, if is_clean { None } else { Some(&failure) });
    }

    fn failure(
        &mut self,
        test: WatchedTest,
        mut evidence: TestEvidence,
        is_complete: bool,
        filter: &Filter,
    ) -> Failure {
        self.has_grown |= !evidence.findings.is_empty();
        let earlier = self.memory.failure(&hash(&[&test.name])).unwrap_or_default();
        let first_run = if earlier.findings.is_empty() { self.run } else { earlier.run };
        evidence.add_earlier(earlier.findings, is_complete, self.run);
        let is_unknown =
            |miss: &Finding| !evidence.findings.iter().any(|known| known.is_of_same_search(miss));
        let unjudged = test.unjudged.into_iter().map(|miss| self.for_storing(miss, filter));
        Failure {
            test: test_name(&test.name, filter),
            root: self.sources.root.display().to_string(),
            run: first_run,
            home: test.home.map(|home| Frame { function: filter.blanked(&home.function), ..home }),
            unjudged: unjudged.filter(is_unknown).collect(),
            findings: evidence.findings,
            working: evidence.working_keys,
        }
    }

    fn for_storing(&self, mut finding: Finding, filter: &Filter) -> Finding {
        finding.blank(filter);
        let files = finding.frames.iter().filter_map(|frame| self.stamp(frame)).collect();
        Finding { run: self.run, files, ..finding }
    }

    fn keep_trial(&mut self, key: &str, test: &WatchedTest, mut trial: Trial, secrets: &Secrets) {
        let name = hash(&[&test.name]);
        if self.is_after_candidate {
            if trial.is_working && !trial.is_borrowed {
                self.confirmed.push((key.to_owned(), name));
            }
            return;
        }
        for sighting in &mut trial.seen.sightings {
            let Some(page) = test.pages.get(&sighting.page) else { continue };
            let page = scrubbed(page, secrets);
            sighting.page = Memory::name_of(&page);
            if self.whole.insert(sighting.page.clone(), true) != Some(true) {
                self.memory.keep_page(&sighting.page, &page);
                self.has_grown = true;
            }
        }
        if !trial.is_borrowed {
            add_what_timing_hid(&mut trial.seen, &trial.known);
        }
        if !trial.is_borrowed && trial.known == (Record { run: trial.known.run, ..trial.seen.clone() }) {
            self.confirmed.push((key.to_owned(), name));
        } else {
            self.memory.keep_record(key, &name, &trial.seen);
        }
    }

    fn stamp(&self, frame: &Frame) -> Option<Stamp> {
        let text = match std::fs::read_to_string(self.sources.root.join(&frame.file)) {
            Ok(text) => text,
            Err(_) => self.sources.files()[self.sources.file_of("", frame)?].text().to_owned(),
        };
        Some(Stamp { file: frame.file.clone(), hash: File::hash(&text) })
    }

    /// That a locator still works is news only if one has broken since it was stored: `fix` must then leave it working.
    pub fn close(&mut self) {
        let confirmed = std::mem::take(&mut self.confirmed);
        let failures = if confirmed.is_empty() { Vec::new() } else { self.memory.failures() };
        let may_lead_to_edit = |finding: &Finding| finding.is_sure() || !finding.candidates.is_empty();
        let broken = failures.iter().filter(|(_, failure)| failure.findings.iter().any(may_lead_to_edit));
        if let Some(since) = broken.map(|(_, failure)| failure.run).max() {
            for (key, test) in confirmed {
                if let Some(record) = self.memory.record(&key, &test).filter(|record| record.run < since) {
                    self.memory.keep_record(&key, &test, &Record { run: self.run, ..record });
                }
            }
        }
        if std::mem::take(&mut self.has_grown) {
            self.memory.prune();
        }
    }
}

/// Whether a wait misses before its element comes, or sees it before it goes, is a matter of timing and nothing learnt.
fn add_what_timing_hid(seen: &mut Record, known: &Record) {
    for (lines, miss) in known.absences.iter().zip(&known.misses) {
        let has_found = seen.sightings.iter().any(|sighting| sighting.calls.contains(&miss.call));
        if has_found && !seen.absences.contains(lines) {
            seen.absences.push(lines.clone());
            seen.misses.push(miss.clone());
        }
        if !has_found && miss.is_final && seen.misses.contains(miss) {
            let before_it_went =
                known.sightings.iter().filter(|sighting| sighting.calls == [miss.call.clone()]);
            seen.sightings.extend(before_it_went.cloned());
        }
    }
}
