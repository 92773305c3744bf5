//! Turns the memory's findings into changes to the suite's source.
//!
//! `gather` reads the memories, and `follow` adds the searches that must change with a finding. `settle` makes an item of
//! each locator in the source, and asks `working` whether its change would break another. `decisions` groups the unsure
//! items. `listing` and `report` tell of it all, and `write` changes the files.

mod commands;
mod decisions;
mod follow;
mod gather;
mod item;
mod listing;
mod report;
mod settle;
mod working;
mod write;

use std::path::{Path, PathBuf};

use super::memory::Memory;
use super::source::Sources;
use crate::{Error, ErrorKind, Result};
use commands::Commands;
use decisions::Decision;
use gather::Suite;
use item::{Item, Plan};

/// The changes that mend a suite's broken locators, and those locators that are left to a person.
pub struct Fixes {
    suites: Vec<Suite>,
    sources: Sources,
    items: Vec<Item>,
    decisions: Vec<Decision>,
    commands: Commands,
    is_written: bool,
}

impl Fixes {
    /// For the suite that ran in the folder `root` or in its modules, and its source under any of `paths`.
    pub fn new(root: &Path, paths: &[PathBuf]) -> Result<Self> {
        let mut suites = gather::suites(root);
        if suites.is_empty() {
            let message = format!("there is no memory at {}", Memory::within(root).folder.display());
            let help = "run the watched tests in this folder first, or set ELKWERI_DIR";
            return Err(Error::new(ErrorKind::Io, message).with_help(help));
        }
        let canonical = |path: &PathBuf| {
            root.join(path)
                .canonicalize()
                .map_err(|error| Error::io(format_args!("read {}", path.display()), error))
        };
        let chosen = paths.iter().map(canonical).collect::<Result<Vec<_>>>()?;
        let sources = gather::sources(root, &suites);
        for suite in &mut suites {
            suite.forget_removed_tests(&sources);
            follow::add_followers(suite);
        }
        let is_chosen = |file: usize| {
            let real = sources.files()[file].path.canonicalize();
            real.is_ok_and(|real| chosen.iter().any(|path| real.starts_with(path)))
        };
        let mut items = settle::items(&suites, &sources);
        items.retain_mut(|item| item.confine(is_chosen));
        let (decisions, commands) = (decisions::group(&items), Commands::new(paths));
        Ok(Self { suites, sources, items, decisions, commands, is_written: false })
    }

    /// Leaves the sure repairs for later, so that only what was accepted is written.
    pub fn keep_only_accepted(&mut self) {
        for item in &mut self.items {
            if let Plan::Sure(change) = &item.plan {
                item.plan = Plan::Deferred(change.clone());
            }
        }
    }

    /// How many locators the changes mend.
    pub fn mended(&self) -> usize {
        self.items.iter().filter(|item| item.change().is_some()).count()
    }

    /// How many sure repairs [`keep_only_accepted`](Self::keep_only_accepted) has left for later.
    pub fn deferred(&self) -> usize {
        self.items.iter().filter(|item| matches!(item.plan, Plan::Deferred(_))).count()
    }

    /// Whether the memory can tell of every locator. If not, [`warnings`](Self::warnings) says why.
    pub fn is_complete(&self) -> bool {
        self.gaps().is_empty()
    }

    fn gaps(&self) -> Vec<String> {
        self.suites.iter().flat_map(Suite::gaps).collect()
    }

    /// One HTML page that needs no other file. After [`write`](Self::write), it tells what was written.
    pub fn report(&self) -> String {
        report::page(self)
    }
}

impl std::fmt::Debug for Fixes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fixes").field("folder", &self.sources.root).finish_non_exhaustive()
    }
}
