//! Turns the memory's findings into changes to the suite's source.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::diagnose::finds_again;
use super::memory::Memory;
use super::records::{By, Failure, Finding, Literal, Record, Verdict, site};
use super::report;
use super::source::{File, Sources};
use crate::{Error, ErrorKind, Result};

/// One locator of the source, with each finding about it.
pub(super) struct Item {
    pub place: String,
    pub tests: Vec<String>,
    pub findings: Vec<Finding>,
    /// Its repair, or why it is left alone.
    pub outcome: Result<By, Left>,
}

pub(super) struct Left {
    pub status: &'static str,
    pub reason: String,
}

fn left(status: &'static str, reason: &str) -> Left {
    Left { status, reason: reason.to_owned() }
}

struct Change {
    path: PathBuf,
    file: File,
    edits: Vec<(Range<usize>, String)>,
}

impl Change {
    fn text(&self) -> String {
        let (mut edits, mut text) = (self.edits.clone(), self.file.text.clone());
        edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
        for (range, new) in edits {
            text.replace_range(range, &new);
        }
        text
    }
}

/// The changes that mend a suite's broken locators, and those locators that are left to a person.
pub struct Fixes {
    memory: Memory,
    failures: Vec<(String, Failure)>,
    items: Vec<Item>,
    changes: BTreeMap<String, Change>,
}

impl Fixes {
    /// For the suite that ran in the folder `root`, and its source under any of `paths`.
    pub fn new(root: &Path, paths: &[PathBuf]) -> Result<Self> {
        let memory = Memory::within(root);
        if !memory.folder.is_dir() {
            let error =
                Error::new(ErrorKind::Io, format!("there is no memory at {}", memory.folder.display()));
            return Err(error.with_help("run the watched tests in this folder first, or set ELKWERI_DIR"));
        }
        let real = |path: &PathBuf| {
            root.join(path)
                .canonicalize()
                .map_err(|error| Error::io(format_args!("read {}", path.display()), error))
        };
        let paths = paths.iter().map(real).collect::<Result<Vec<_>>>()?;
        let failures = memory.failures();
        let mut groups = BTreeMap::<_, (PathBuf, Item)>::new();
        for (_, failure) in &failures {
            for finding in failure.findings.iter().filter(|finding| finding.verdict != Verdict::Late) {
                let place = finding
                    .literal
                    .as_ref()
                    .map_or_else(|| site(&finding.frames), |own| format!("{}:{}", own.file, own.line));
                // The memory may have come from another machine, or the command may run in another folder.
                let name = finding
                    .literal
                    .as_ref()
                    .map(|own| &own.file)
                    .or(finding.frames.first().map(|own| &own.file))
                    .map_or("", |name| name);
                let base = [root, Path::new(&failure.root)].into_iter().find(|base| base.join(name).exists());
                let file = base.and_then(|base| base.join(name).canonicalize().ok());
                if file.is_some_and(|file| !paths.iter().any(|path| file.starts_with(path))) {
                    continue;
                }
                let key = (
                    finding.literal.clone(),
                    finding.literal.is_none().then(|| (place.clone(), finding.locator.hash())),
                );
                let blank = || Item {
                    place,
                    tests: Vec::new(),
                    findings: Vec::new(),
                    outcome: Err(left("unsure", "")),
                };
                let (_, item) =
                    groups.entry(key).or_insert_with(|| (base.unwrap_or(root).to_owned(), blank()));
                item.tests.extend((!item.tests.contains(&failure.test)).then(|| failure.test.clone()));
                item.findings.push(finding.clone());
            }
        }
        let mut fixes = Self { memory, failures, items: Vec::new(), changes: BTreeMap::new() };
        let (records, mut sources) =
            (if groups.is_empty() { Vec::new() } else { fixes.records() }, BTreeMap::new());
        for ((literal, _), (base, mut item)) in groups {
            let sources = sources.entry(base.clone()).or_insert_with(|| Sources::new(&base));
            item.outcome = fixes.settle(&item.findings, literal.as_ref(), &base, sources, &records);
            fixes.items.push(item);
        }
        Ok(fixes)
    }

    /// Each record, and whether its test has failed since and found that the locator still works.
    fn records(&self) -> Vec<(Record, Option<bool>)> {
        let mut all = Vec::new();
        for key in self.memory.keys() {
            for (test, record) in self.memory.records(&key) {
                let failure = self.failures.iter().find(|(name, _)| *name == test);
                all.push((record, failure.map(|(_, failure)| failure.working.contains(&key))));
            }
        }
        all
    }

    fn settle(
        &mut self,
        findings: &[Finding],
        literal: Option<&Literal>,
        base: &Path,
        sources: &Sources,
        records: &[(Record, Option<bool>)],
    ) -> Result<By, Left> {
        let (first, old) = (&findings[0], &findings[0].locator);
        if let Some(doubtful) = findings.iter().find(|finding| finding.verdict != Verdict::Repaired) {
            return Err(left(
                if doubtful.verdict == Verdict::Gone { "gone" } else { "unsure" },
                &doubtful.reason,
            ));
        }
        let literal = literal.ok_or_else(|| left("untraced", &first.untraced))?;
        let path = base.join(&literal.file);
        let is_inside =
            Path::new(&literal.file).components().all(|part| matches!(part, std::path::Component::Normal(_)));
        let file = File::read(&path).filter(|file| is_inside && file.hash == literal.hash);
        let file =
            file.ok_or_else(|| left("changed", "the file has changed since the run: run the tests again"))?;

        // The uses of the same string that have worked since it broke elsewhere.
        let since = findings.iter().map(|finding| finding.since).max().unwrap_or_default();
        let working = records
            .iter()
            .filter(|(record, works)| record.locator == old.hash() && works.unwrap_or(record.run > since));
        let sightings = working.flat_map(|(record, _)| &record.sightings);
        let uses: Vec<_> = sightings
            .filter(|own| own.calls.iter().any(|call| sources.trace(old, call).as_ref() == Ok(literal)))
            .map(|own| (self.memory.page(&own.page), own))
            .collect();
        let suits = |new: &&By| {
            findings.iter().all(|finding| finding.repairs.contains(new))
                && uses.iter().all(|(page, sighting)| {
                    page.as_ref().is_some_and(|page| finds_again(page, sighting, new))
                })
        };
        let common: Vec<_> = first.repairs.iter().filter(suits).collect();
        if common.is_empty() {
            return Err(left("conflict", "its uses need different locators"));
        }
        let (new, edits) = common
            .into_iter()
            .find_map(|new| Some((new.clone(), file.edits(literal.start, old, new)?)))
            .ok_or_else(|| {
                left(
                    "untraced",
                    "the repair needs another strategy, and the source gives that apart from the string",
                )
            })?;
        let change =
            self.changes.entry(literal.file.clone()).or_insert(Change { path, file, edits: Vec::new() });
        if change.edits.iter().any(|(taken, _)| edits.iter().any(|(range, _)| range == taken)) {
            return Err(left("conflict", "it shares its strategy with another locator"));
        }
        change.edits.extend(edits);
        Ok(new)
    }

    /// How many locators the changes mend.
    pub fn mended(&self) -> usize {
        self.items.iter().filter(|item| item.outcome.is_ok()).count()
    }

    /// For each locator that is left alone, its place, why, and what is known of it.
    pub fn left(&self) -> Vec<String> {
        let told = |item: &Item| {
            let Left { status, reason } = item.outcome.as_ref().err()?;
            let finding = &item.findings[0];
            let candidates = finding
                .candidates
                .iter()
                .filter_map(|own| own.locator.as_ref())
                .chain(finding.repairs.first());
            let maybe: String = candidates.map(|by| format!("\n  maybe {by}")).collect();
            Some(format!("{}: {status}: {}: {reason}{maybe}", item.place, finding.locator))
        };
        self.items.iter().filter_map(told).collect()
    }

    /// What could not be read in the memory.
    pub fn warnings(&self) -> Vec<String> {
        self.memory.warnings.borrow().clone()
    }

    /// The changes as a unified diff.
    pub fn diff(&self) -> String {
        let diff = |(name, change): (&String, &Change)| {
            let text = change.text();
            similar::TextDiff::from_lines(&change.file.text, &text)
                .unified_diff()
                .header(&format!("a/{name}"), &format!("b/{name}"))
                .to_string()
        };
        self.changes.iter().map(diff).collect()
    }

    /// One object for each locator. `docs/upkeep.md` lists the fields.
    pub fn to_json(&self) -> Vec<Value> {
        let line = |item: &Item| {
            let finding = &item.findings[0];
            let (status, reason) = item
                .outcome
                .as_ref()
                .map_or_else(|left| (left.status, &left.reason), |_| ("repaired", &finding.reason));
            let candidates: Vec<_> =
                finding.candidates.iter().filter_map(|own| own.locator.as_ref()).collect();
            let (file, line) = item.place.rsplit_once(':').unwrap_or((&item.place, ""));
            json!({
                "file": file, "line": line.parse::<usize>().ok(), "status": status, "old": finding.locator,
                "new": item.outcome.as_ref().ok(), "reason": reason, "candidates": candidates, "tests": item.tests,
            })
        };
        self.items.iter().map(line).collect()
    }

    /// One HTML page that needs no other file.
    pub fn report(&self) -> String {
        report::page(&self.items)
    }

    /// Makes the changes, each file whole or not at all, and forgets the findings that they settle.
    pub fn write(&mut self) -> Result<()> {
        for (name, change) in &self.changes {
            let bytes = change.file.encoded(&change.text());
            crate::document::replace_file(&change.path, &bytes)
                .map_err(|error| Error::io(format_args!("write {name}"), error))?;
            let mended: Vec<_> = self
                .items
                .iter()
                .filter(|item| item.outcome.is_ok())
                .filter_map(|item| item.findings[0].literal.as_ref())
                .collect();
            for (test, failure) in &mut self.failures {
                let count = failure.findings.len();
                failure.findings.retain(|own| {
                    own.literal
                        .as_ref()
                        .is_none_or(|literal| literal.file != *name || !mended.contains(&literal))
                });
                if failure.findings.len() < count {
                    self.memory.keep_failure(test, Some(failure));
                }
            }
        }
        Ok(())
    }
}

impl std::fmt::Debug for Fixes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fixes").field("folder", &self.memory.folder).finish_non_exhaustive()
    }
}
