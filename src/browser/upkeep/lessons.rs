//! What the end of a test puts into the memory. Only a passing test teaches.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::memory::Memory;
use super::privacy::{scrubbed, test_name};
use super::records::{Failure, Finding, Frame, Record, Stamp, hash};
use super::secrets::Secrets;
use super::source::{File, Sources};
use super::trial::Trial;
use crate::RepairStatus;
use crate::browser::live::snapshot::Snapshot;

#[derive(Default)]
pub(super) struct Test {
    pub name: String,
    pub home: Option<Frame>,
    /// Whether no runner tells of its start and its result.
    pub is_loose: bool,
    pub trials: BTreeMap<String, Trial>,
    /// The pages of new sightings as they really were, by names that last only until the test ends.
    pub pages: FxHashMap<String, Snapshot>,
    /// The key of the last search.
    pub last: String,
}

pub(super) struct Lessons {
    pub memory: Memory,
    pub sources: Sources,
    /// When the run started, in milliseconds since 1970.
    pub run: u64,
    /// For each stored page that has been needed, whether its file is whole.
    whole: FxHashMap<String, bool>,
    /// The key and the test of each record that this run found to be still right, and so did not write.
    confirmed: Vec<(String, String)>,
    has_grown: bool,
}

impl Lessons {
    pub fn new(sources: Sources, run: u64) -> Self {
        let (whole, confirmed) = Default::default();
        Self { memory: Memory::within(&sources.root), sources, run, whole, confirmed, has_grown: false }
    }

    pub fn has_page(&mut self, name: &str) -> bool {
        *self.whole.entry(name.to_owned()).or_insert_with(|| self.memory.has_page(name))
    }

    /// `passed` is `None` for a test that was skipped or interrupted, or that no runner judges.
    pub fn learn(&mut self, test: Test, passed: Option<bool>, heals: bool, secrets: &Secrets) {
        if passed.is_none() && !test.is_loose || test.trials.is_empty() && passed != Some(true) {
            return;
        }
        let (name, filter) = (hash(&[&test.name]), secrets.filter(std::iter::empty()));
        let is_broken =
            |trial: &Trial| trial.missing.is_some() || trial.findings.iter().any(Finding::is_sure);
        let has_passed = passed.unwrap_or_else(|| !test.trials.values().any(is_broken));
        let (mut findings, mut working, mut still_right) = (Vec::new(), Vec::new(), Vec::new());
        for (key, mut trial) in test.trials {
            if has_passed && !(heals && trial.findings.iter().any(Finding::is_sure)) {
                trial.seen.test = test_name(&test.name, &filter);
                trial.seen.by = trial.seen.by.take().map(|by| by.blanked(&filter));
                let is_new =
                    trial.is_borrowed || trial.known.sightings.is_empty() && !trial.seen.sightings.is_empty();
                if passed.is_some() || is_new {
                    self.keep(&key, &name, trial, &test.pages, secrets);
                }
                continue;
            }
            if trial.is_working && trial.findings.is_empty() && trial.missing.is_none() {
                working.push(key);
                still_right.extend(trial.seen.by.clone());
            }
            findings.extend(trial.findings.into_iter().chain(trial.missing));
        }
        for finding in &mut findings {
            finding.blank(&filter);
            finding.files = finding.frames.iter().filter_map(|frame| self.stamp(frame)).collect();
        }
        self.has_grown |= !findings.is_empty();
        let earlier = self.memory.failure(&name);
        let run = earlier.as_ref().filter(|own| !own.findings.is_empty()).map_or(self.run, |own| own.run);
        // An outage, or a failure at an earlier step, says nothing about the locators that were broken before.
        for old in earlier.filter(|_| passed != Some(true)).into_iter().flat_map(|own| own.findings) {
            findings.retain(|new| new.verdict != RepairStatus::Gone || !new.is_of_same_search(&old));
            if !findings.iter().any(|new| new.is_of_same_search(&old) && new.frames == old.frames)
                && !still_right.contains(&old.locator)
            {
                findings.push(old);
            }
        }
        let root = self.sources.root.display().to_string();
        let home = test.home.map(|home| Frame { function: filter.blanked(&home.function), ..home });
        let failure = Failure {
            test: test_name(&test.name, &filter),
            root,
            run,
            home,
            findings,
            working,
            unjudged: Vec::new(),
        };
        self.memory.keep_failure(&name, (!has_passed || !failure.findings.is_empty()).then_some(&failure));
    }

    fn keep(
        &mut self,
        key: &str,
        test: &str,
        mut trial: Trial,
        pages: &FxHashMap<String, Snapshot>,
        secrets: &Secrets,
    ) {
        for sighting in &mut trial.seen.sightings {
            let Some(page) = pages.get(&sighting.page).map(|page| scrubbed(page, secrets)) else { continue };
            sighting.page = Memory::name_of(&page);
            if self.whole.insert(sighting.page.clone(), true) != Some(true) {
                self.memory.keep_page(&sighting.page, &page);
                self.has_grown = true;
            }
        }
        // Whether a wait missed at first is a matter of timing, and nothing learnt.
        let (known, seen) = (&trial.known, &mut trial.seen);
        for (lines, miss) in known.absences.iter().zip(&known.misses).filter(|_| !trial.is_borrowed) {
            if !seen.absences.contains(lines)
                && seen.sightings.iter().any(|own| own.calls.contains(&miss.call))
            {
                seen.absences.push(lines.clone());
                seen.misses.push(miss.clone());
            }
        }
        if !trial.is_borrowed && *known == (Record { run: known.run, ..seen.clone() }) {
            self.confirmed.push((key.to_owned(), test.to_owned()));
        } else {
            self.memory.keep_record(key, test, seen);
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
        let broken = failures.iter().filter(|(_, own)| own.findings.iter().any(Finding::is_sure));
        if let Some(since) = broken.map(|(_, own)| own.run).max() {
            for (key, test) in confirmed {
                if let Some(record) = self.memory.record(&key, &test).filter(|own| own.run < since) {
                    self.memory.keep_record(&key, &test, &Record { run: self.run, ..record });
                }
            }
        }
        if std::mem::take(&mut self.has_grown) {
            self.memory.prune();
        }
    }
}
