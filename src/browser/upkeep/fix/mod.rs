//! Turns the memory's findings into changes to the suite's source.

mod gather;
mod report;
mod settle;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::memory::Memory;
use super::records::Frame;
use super::source::{Edit, File, Sources};
use crate::{Error, ErrorKind, RepairStatus, Result};
use gather::Suite;
use settle::Item;

/// The changes that mend a suite's broken locators, and those locators that are left to a person.
pub struct Fixes {
    suites: Vec<Suite>,
    sources: Sources,
    items: Vec<Item>,
}

/// The text with the edits made. Several locators may ask for the same one.
fn edited<'a>(text: &str, edits: impl Iterator<Item = &'a Edit>) -> String {
    let (mut edits, mut text): (Vec<_>, _) = (edits.collect(), text.to_owned());
    edits.sort_by_key(|own| std::cmp::Reverse((own.range.start, own.range.end)));
    edits.dedup();
    for edit in edits {
        text.replace_range(edit.range.clone(), &edit.text);
    }
    text
}

/// The command that takes the nth candidate.
fn accepting(place: &str, number: usize) -> String {
    let argument = if number == 1 { place.to_owned() } else { format!("{place}:{number}") };
    let is_plain = argument.chars().all(|c| c.is_alphanumeric() || "/._-:".contains(c));
    format!(
        "elkweri fix --accept {}",
        if is_plain { argument } else { format!("'{}'", argument.replace('\'', "'\\''")) }
    )
}

impl Fixes {
    /// For the suite that ran in the folder `root` or in its modules, and its source under any of `paths`.
    pub fn new(root: &Path, paths: &[PathBuf]) -> Result<Self> {
        let mut suites = gather::suites(root);
        if suites.is_empty() {
            let error = Error::new(
                ErrorKind::Io,
                format!("there is no memory at {}", Memory::within(root).folder.display()),
            );
            return Err(error.with_help("run the watched tests in this folder first, or set ELKWERI_DIR"));
        }
        let real = |path: &PathBuf| {
            root.join(path)
                .canonicalize()
                .map_err(|error| Error::io(format_args!("read {}", path.display()), error))
        };
        let paths = paths.iter().map(real).collect::<Result<Vec<_>>>()?;
        let sources = gather::top(root, &suites);
        suites.iter_mut().for_each(|suite| suite.complete(&sources));
        let mut items = settle::items(&suites, &sources);
        let is_chosen = |file: usize| {
            sources.files()[file]
                .path
                .canonicalize()
                .is_ok_and(|file| paths.iter().any(|path| file.starts_with(path)))
        };
        items.retain(|item| {
            item.file
                .into_iter()
                .chain(item.change.iter().flat_map(|own| &own.edits).map(|own| own.file))
                .all(is_chosen)
        });
        Ok(Self { suites, sources, items })
    }

    /// Takes a candidate of an unsure locator as its repair. `choice` is `FILE:LINE`, or `FILE:LINE:N` for the Nth.
    pub fn accept(&mut self, choice: &str) -> Result<()> {
        let choice = choice.replace('\\', "/");
        let choice = choice.trim_start_matches("./");
        let numbered =
            choice.rsplit_once(':').and_then(|(place, number)| Some((place, number.parse::<usize>().ok()?)));
        let is_open = |item: &Item, place: &str| item.status == RepairStatus::Unsure && item.place == place;
        let (place, number) = numbered
            .filter(|(place, _)| self.items.iter().any(|own| is_open(own, place)))
            .unwrap_or((choice, 1));
        let refused =
            |why: String| Error::new(ErrorKind::Evaluation, format!("cannot accept {choice}: {why}"));
        let mut there = self.items.iter_mut().filter(|own| is_open(own, place));
        let help = "`elkweri fix` lists each unsure locator with its command";
        let item =
            there.next().ok_or_else(|| refused("no unsure locator is there".to_owned()).with_help(help))?;
        let chosen = item
            .choices
            .get(number.wrapping_sub(1))
            .ok_or_else(|| refused(format!("it has {} candidates", item.choices.len())))?;
        item.change = Some(chosen.clone().map_err(refused)?);
        (item.status, item.reason) = (RepairStatus::Repaired, "it was accepted".to_owned());
        item.choices.truncate(1);
        Ok(())
    }

    /// Leaves the sure repairs for later, so that only what was accepted is written.
    pub fn keep_only_accepted(&mut self) {
        self.items.retain(|item| item.change.is_none() || !item.choices.is_empty());
    }

    /// How many locators the changes mend.
    pub fn mended(&self) -> usize {
        self.items.iter().filter(|item| item.change.is_some()).count()
    }

    fn listed(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.status != RepairStatus::Late)
    }

    /// For each locator that is left alone, its place, why, and what is known of it.
    pub fn left(&self) -> Vec<String> {
        let told = |item: &Item| {
            let finding = item.finding();
            let mut text = format!("{}: {}: {}: {}", item.place, item.status, finding.locator, item.reason);
            let located =
                finding.candidates.iter().filter_map(|own| Some((own.locator.as_ref()?, &own.element)));
            for (number, (choice, (by, element))) in (1..).zip(item.choices.iter().zip(located)) {
                text += &match choice {
                    Ok(own) => format!(
                        "\n  maybe {}, for {element}\n    to take it: {}",
                        own.new,
                        accepting(&item.place, number)
                    ),
                    Err(_) => format!("\n  maybe {by}, for {element}"),
                };
            }
            text.extend(finding.repairs.first().map(|by| format!("\n  maybe {by}")));
            text
        };
        self.listed().filter(|item| item.change.is_none()).map(told).collect()
    }

    fn troubles(&self) -> Vec<String> {
        self.suites.iter().flat_map(|suite| suite.memory.warnings.borrow().clone()).collect()
    }

    /// What could not be read in the memory, and the searches that came too early.
    pub fn warnings(&self) -> Vec<String> {
        let late = self.items.iter().filter(|item| item.status == RepairStatus::Late);
        self.troubles()
            .into_iter()
            .chain(late.map(|item| format!("{}: {}: {}", item.place, item.finding().locator, item.reason)))
            .collect()
    }

    /// Each file that changes, with its new text.
    fn texts(&self) -> Vec<(&File, String)> {
        let mut edits = BTreeMap::<usize, Vec<&Edit>>::new();
        for edit in self.items.iter().flat_map(|item| &item.change).flat_map(|change| &change.edits) {
            edits.entry(edit.file).or_default().push(edit);
        }
        let files = edits.into_iter().map(|(file, edits)| (&self.sources.files()[file], edits));
        files.map(|(file, edits)| (file, edited(file.text(), edits.into_iter()))).collect()
    }

    /// The changes as a unified diff.
    pub fn diff(&self) -> String {
        let diff = |(file, text): (&File, String)| {
            let names = ["a", "b"].map(|side| format!("{side}/{}", file.name));
            similar::TextDiff::from_lines(file.text(), &text)
                .unified_diff()
                .header(&names[0], &names[1])
                .to_string()
        };
        self.texts().into_iter().map(diff).collect()
    }

    /// One object for each locator. `docs/upkeep.md` lists the fields.
    pub fn to_json(&self) -> Vec<Value> {
        let line = |item: &Item| {
            let finding = item.finding();
            let candidates: Vec<_> = finding
                .candidates
                .iter()
                .filter(|_| !finding.is_sure())
                .filter_map(|own| own.locator.as_ref())
                .collect();
            let (file, line) = item.place.rsplit_once(':').unwrap_or((&item.place, ""));
            json!({
                "file": file, "line": line.parse::<usize>().ok(), "status": item.status, "old": finding.locator,
                "new": item.change.as_ref().map(|own| &own.new), "reason": item.reason, "candidates": candidates,
                "tests": item.tests, "repairs": finding.repairs,
            })
        };
        self.listed().map(line).collect()
    }

    /// One HTML page that needs no other file.
    pub fn report(&self) -> String {
        report::page(self)
    }

    /// Makes all the changes or none, and forgets the findings that they settle.
    pub fn write(&mut self) -> Result<()> {
        let texts = self.texts();
        let refused = |file: &File, error| {
            Error::io(format_args!("write {}", file.name), error).with_help("no file was changed")
        };
        for (file, _) in &texts {
            crate::engine::document::check_replaceable(&file.path).map_err(|error| refused(file, error))?;
        }
        for (done, (file, text)) in texts.iter().enumerate() {
            if let Err(error) = crate::engine::document::replace_file(&file.path, &file.encoded(text)) {
                for (earlier, _) in &texts[..done] {
                    let undone = crate::engine::document::replace_file(
                        &earlier.path,
                        &earlier.encoded(earlier.text()),
                    );
                    undone.map_err(|error| {
                        Error::io(format_args!("write {} or undo {}", file.name, earlier.name), error)
                    })?;
                }
                return Err(refused(file, error));
            }
        }
        let hashes: Vec<_> =
            texts.into_iter().map(|(file, text)| (file.name.clone(), File::hash(&text))).collect();
        for (number, suite) in self.suites.iter_mut().enumerate().filter(|_| !hashes.is_empty()) {
            let mended =
                self.items.iter().filter(|item| item.change.is_some()).flat_map(|item| &item.witnesses);
            for witness in mended.filter(|own| own.suite == number) {
                let findings = &mut suite.failures[witness.failure].1.findings;
                findings.retain(|own| {
                    own.locator != witness.finding.locator || own.frames != witness.finding.frames
                });
            }
            // No line has moved, so what is left may still be accepted.
            for (test, failure) in &mut suite.failures {
                for stamp in
                    failure.findings.iter_mut().flat_map(|own| own.files.iter_mut().chain(&mut own.literal))
                {
                    let frame = Frame { file: stamp.file.clone(), ..Frame::default() };
                    let file =
                        self.sources.file_of(&suite.base, &frame).map(|file| &self.sources.files()[file]);
                    let new = hashes.iter().find(|(name, _)| {
                        file.is_some_and(|own| own.name == *name && own.has_hash(&stamp.hash))
                    });
                    stamp.hash = new.map_or(&stamp.hash, |(_, hash)| hash).clone();
                }
                suite.memory.keep_failure(
                    test,
                    Some(&*failure).filter(|own| own.run > 0 || !own.findings.is_empty()),
                );
            }
        }
        Ok(())
    }
}

impl std::fmt::Debug for Fixes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fixes").field("folder", &self.sources.root).finish_non_exhaustive()
    }
}
