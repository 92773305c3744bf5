//! Reads the memories of a project: what the runs found, and what they cannot tell.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::browser::upkeep::memory::Memory;
use crate::browser::upkeep::records::{By, Failure, Frame, Record, site};
use crate::browser::upkeep::source::{Sources, walk};
use crate::locators::repair::BLANK;

/// How deep a build's modules may lie.
const MODULE_DEPTH: usize = 5;

/// The memory of the tests that ran in one folder, such as a module of a build.
pub(super) struct Suite {
    pub memory: Memory,
    /// That folder from the top, with a `/` at its end unless it is the top.
    pub base: String,
    /// By the hashes of their tests.
    pub failures: BTreeMap<String, Failure>,
    pub searches: Vec<StoredSearch>,
    /// See [`broken_since`]. This is the earliest of any test.
    pub broken_since: u64,
}

/// What one locator found when one test last passed.
pub(super) struct StoredSearch {
    /// The hashes of the search and of the test.
    pub key: String,
    pub test: String,
    pub locator: By,
    pub record: Record,
}

pub(super) fn suites(root: &Path) -> Vec<Suite> {
    let is_folder = |entry: &ignore::DirEntry| entry.depth() <= MODULE_DEPTH && entry.path().is_dir();
    let folders = walk(root).filter(is_folder).map(ignore::DirEntry::into_path);
    let mut suites = Vec::<Suite>::new();
    for folder in std::iter::once(root.to_owned()).chain(folders) {
        let memory = Memory::within(&folder);
        if memory.folder.is_dir() && suites.iter().all(|suite| suite.memory.folder != memory.folder) {
            let parts = folder.strip_prefix(root).unwrap_or(&folder).iter();
            suites.push(Suite::read(memory, parts.map(|part| format!("{}/", part.display())).collect()));
        }
    }
    suites
}

/// The sources under `root`. If the command runs outside the project, they are those where the tests ran.
pub(super) fn sources(root: &Path, suites: &[Suite]) -> Sources {
    let here = Sources::new(root);
    let is_here = |suite: &Suite| {
        let findings = suite.failures.values().flat_map(|failure| &failure.findings);
        findings.flat_map(|finding| &finding.frames).any(|frame| here.file_of(&suite.base, frame).is_some())
    };
    let mut failures = suites.iter().flat_map(|suite| suite.failures.values());
    match failures.find(|failure| !failure.findings.is_empty()).map(|failure| PathBuf::from(&failure.root)) {
        Some(ran_in) if ran_in.is_dir() && !suites.iter().any(is_here) => Sources::new(&ran_in),
        _ => here,
    }
}

impl Suite {
    fn read(memory: Memory, base: String) -> Self {
        let failures: BTreeMap<_, _> = memory.failures().into_iter().collect();
        // The first release stored only a locator's hash.
        let findings = failures.values().flat_map(|failure| &failure.findings);
        let broken: BTreeMap<_, _> =
            findings.map(|finding| (finding.locator.hash(), &finding.locator)).collect();
        let mut searches = Vec::new();
        for key in memory.keys() {
            for (test, record) in memory.records(&key) {
                let locator =
                    record.by.as_ref().or(broken.get(&record.locator).copied()).cloned().unwrap_or_default();
                searches.push(StoredSearch { key: key.clone(), test, locator, record });
            }
        }
        let sightings = searches.iter().flat_map(|search| &search.record.sightings);
        for page in sightings.map(|sighting| &sighting.page).collect::<BTreeSet<_>>() {
            // This leaves a warning if it has not.
            memory.has_page(page);
        }
        let met =
            failures.values().filter(|failure| failure.findings.iter().any(|finding| !finding.is_inferred));
        let broken_since = met.map(broken_since).min().unwrap_or(u64::MAX);
        Self { memory, base, failures, searches, broken_since }
    }

    /// Why a locator may be broken though no finding says so.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = self.memory.warnings.borrow().clone();
        let unjudged = self.failures.values().flat_map(|failure| &failure.unjudged);
        let told = unjudged
            .map(|miss| format!("{}: {} found nothing: {}", site(&miss.frames), miss.locator, miss.reason));
        gaps.extend(told.collect::<BTreeSet<_>>());
        if self.searches.is_empty() && self.failures.values().all(|failure| failure.findings.is_empty()) {
            let folder = self.memory.folder.display();
            gaps.push(format!(
                "{folder} remembers no locator: the tests must first pass while they are watched"
            ));
        }
        gaps
    }

    pub fn forget_removed_tests(&mut self, sources: &Sources) {
        self.failures.retain(|_, failure| is_still_there(failure, &self.base, sources));
    }

    /// Whether the search has found its elements in the run `since`, or in a later one.
    pub fn has_worked(&self, search: &StoredSearch, since: u64) -> bool {
        match self.failures.get(&search.test) {
            Some(failure) if failure.run >= search.record.run => failure.working.contains(&search.key),
            _ => search.record.run >= since,
        }
    }
}

/// The first run that cannot have been before the change that broke the test.
pub(super) fn broken_since(failure: &Failure) -> u64 {
    failure.findings.iter().map(|finding| finding.since + 1).fold(failure.run, u64::max)
}

/// Whether the source still has the test, as far as can be told.
fn is_still_there(failure: &Failure, base: &str, sources: &Sources) -> bool {
    let first = failure.findings.iter().chain(&failure.unjudged).next();
    let outermost =
        first.and_then(|finding| finding.frames.iter().rfind(|frame| frame.function != "<module>"));
    let Some(home) = failure.home.as_ref().or(outermost) else { return true };
    let Some(file) = sources.file_of(base, home) else {
        return !would_be_read(home) || sources.root.join(base).join(&home.file).exists();
    };
    let text = sources.files()[file].text();
    match home.function.split_once(BLANK) {
        _ if home.function.contains('<') => true,
        Some((start, _)) => text.contains(start),
        None => text.match_indices(&home.function).any(|(start, name)| {
            !text[start + name.len()..].starts_with(|c: char| c.is_alphanumeric() || c == '_')
        }),
    }
}

fn would_be_read(frame: &Frame) -> bool {
    let is_test_file =
        [".py", ".java", ".kt", ".robot", ".feature"].iter().any(|end| frame.file.ends_with(end));
    is_test_file && !Path::new(&frame.file).is_absolute()
}
