//! Reads the memories of a project: what the runs found broken, and what must change with that.

use std::path::{Path, PathBuf};

use crate::RepairStatus;
use crate::browser::upkeep::memory::Memory;
use crate::browser::upkeep::records::{By, Failure, Finding, Frame, Record};
use crate::browser::upkeep::source::{Sources, walk};
use crate::locators::repair::BLANK;

/// How deep a build's modules may lie.
const MODULE_DEPTH: usize = 5;

/// The memory of the tests that ran in one folder, such as a module of a build.
pub(super) struct Suite {
    pub memory: Memory,
    /// That folder from the top, with a `/` at its end unless it is the top.
    pub base: String,
    pub failures: Vec<(String, Failure)>,
    /// Each with its locator's key and its test's hash.
    pub records: Vec<(String, String, Record)>,
}

pub(super) fn suites(root: &Path) -> Vec<Suite> {
    let folders = walk(root).filter(|entry| entry.depth() <= MODULE_DEPTH && entry.path().is_dir());
    let mut all = Vec::<Suite>::new();
    for folder in std::iter::once(root.to_owned()).chain(folders.map(|entry| entry.into_path())) {
        let memory = Memory::within(&folder);
        if memory.folder.is_dir() && all.iter().all(|own| own.memory.folder != memory.folder) {
            let base = folder
                .strip_prefix(root)
                .unwrap_or(&folder)
                .iter()
                .map(|part| format!("{}/", part.display()))
                .collect();
            all.push(Suite { failures: memory.failures(), memory, base, records: Vec::new() });
        }
    }
    all
}

/// The folder of the sources. If the command runs outside the project, it is the one where the tests ran.
pub(super) fn top(root: &Path, suites: &[Suite]) -> Sources {
    let here = Sources::new(root);
    let failures = suites.iter().flat_map(|suite| suite.failures.iter().map(move |(_, own)| (suite, own)));
    let mut broken = failures.filter(|(_, own)| !own.findings.is_empty()).peekable();
    let ran_in = broken.peek().map(|(_, own)| PathBuf::from(&own.root)).filter(|own| own.is_dir());
    let is_here = broken.any(|(suite, own)| {
        own.findings
            .iter()
            .flat_map(|own| &own.frames)
            .any(|frame| here.file_of(&suite.base, frame).is_some())
    });
    ran_in.filter(|_| !is_here).map_or(here, |folder| Sources::new(&folder))
}

impl Suite {
    /// Leaves out what a test that is no longer there once met, and adds what follows from the rest.
    pub fn complete(&mut self, sources: &Sources) {
        let base = &self.base;
        let exists = |failure: &Failure| {
            let outermost = failure
                .findings
                .first()
                .and_then(|own| own.frames.iter().rfind(|frame| frame.function != "<module>"));
            let Some(home) = failure.home.as_ref().or(outermost) else { return true };
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let name = home.function.split(BLANK).next().unwrap_or_default();
            let has_name = |text: &str| {
                text.match_indices(name)
                    .any(|(at, _)| name != home.function || !text[at + name.len()..].starts_with(is_word))
            };
            match sources.file_of(base, home) {
                Some(file) => name.contains('<') || has_name(sources.files()[file].text()),
                None => !is_read(home) || sources.root.join(base).join(&home.file).exists(),
            }
        };
        self.failures.retain(|(_, failure)| exists(failure));
        if self.failures.iter().any(|(_, own)| own.findings.iter().any(Finding::is_sure)) {
            let keys = self.memory.keys().into_iter();
            let records = keys.flat_map(|key| {
                self.memory.records(&key).map(|(test, own)| (key.clone(), test, own)).collect::<Vec<_>>()
            });
            self.records = records.collect();
            self.follow_repairs();
        }
    }

    /// Whether the record's locator has been seen to work since that failure came.
    pub fn works(&self, (key, test, record): &(String, String, Record), failure: &Failure) -> bool {
        let since =
            failure.findings.iter().map(|own| own.since + 1).chain([failure.run]).max().unwrap_or_default();
        let own = self.failures.iter().find(|(name, own)| name == test && own.run >= record.run);
        own.map_or(record.run >= since, |(_, own)| own.working.contains(key))
    }

    /// A test stops at its first broken locator, and a check of absence never fails. They change with the repairs all the same.
    fn follow_repairs(&mut self) {
        let mut derived = Vec::new();
        for (name, failure) in &self.failures {
            for finding in failure.findings.iter().filter(|own| own.is_sure() && !own.place.is_empty()) {
                for entry @ (_, test, record) in &self.records {
                    let Some(by) = record
                        .by
                        .as_ref()
                        .or((record.locator == finding.locator.hash()).then_some(&finding.locator))
                    else {
                        continue;
                    };
                    let renamed = |call: &[Frame]| Finding::of_renames(by, call, &finding.renames);
                    for sighting in record
                        .sightings
                        .iter()
                        .filter(|own| own.place == finding.place && !self.works(entry, failure))
                    {
                        let is_same = *by == finding.locator && sighting.glance == finding.glance;
                        let each = sighting.calls.iter().filter_map(|call| {
                            if is_same {
                                Some(Finding { frames: call.clone(), ..finding.clone() })
                            } else {
                                renamed(call)
                            }
                        });
                        derived.extend(each.map(|own| (test.clone(), record, own)));
                    }
                    let is_check =
                        |call: &Vec<Frame>| record.sightings.iter().all(|own| !own.calls.contains(call));
                    for miss in record.misses.iter().filter(|own| is_check(&own.call)) {
                        let Some(own) = renamed(&miss.call) else { continue };
                        let is_near = miss.place == finding.place || test == name;
                        derived.push((test.clone(), record, if is_near { own } else { elsewhere(own) }));
                    }
                }
            }
        }
        derived.sort_by_key(|(.., own)| !own.is_sure());
        for (test, record, finding) in derived {
            let place = self.failures.iter().position(|(name, _)| *name == test).unwrap_or_else(|| {
                self.failures.push((test, Failure { test: record.test.clone(), ..Failure::default() }));
                self.failures.len() - 1
            });
            let findings = &mut self.failures[place].1.findings;
            if !findings.iter().any(|own| own.locator == finding.locator && own.frames == finding.frames) {
                findings.push(Finding { is_inferred: true, ..finding });
            }
        }
    }
}

fn is_read(frame: &Frame) -> bool {
    !Path::new(&frame.file).is_absolute()
        && [".py", ".java", ".kt", ".robot", ".feature"].iter().any(|end| frame.file.ends_with(end))
}

/// That other page may still use the old hook, or the new one.
fn elsewhere(mut finding: Finding) -> Finding {
    let mut locators: Vec<By> = std::mem::take(&mut finding.repairs);
    let (others, element) = (locators.split_off(1), "nothing, as it should".to_owned());
    finding.candidates.push(crate::browser::upkeep::records::Candidate {
        element,
        locator: locators.pop(),
        others,
        ..Default::default()
    });
    let reason =
        format!("on another page {}, so this check of absence may now pass for ever", finding.reason);
    Finding { verdict: RepairStatus::Unsure, reason, ..finding }
}
