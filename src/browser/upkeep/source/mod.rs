//! Finds the strings in a suite's source that a search used, and how they must change.
//!
//! Each language's file turns tree-sitter's nodes into the terms of `syntax`. `values` works out what an expression
//! may be, `trace` picks the one that the search was given, and `uses` checks that its strings are no data.

mod data;
mod evaluate;
mod file;
mod java;
mod kotlin;
mod literal;
mod names;
mod python;
mod strategy;
mod syntax;
mod trace;
mod uses;
mod values;

pub(super) use file::File;
pub(super) use trace::{Edit, Trace};

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use super::records::{By, Frame};
use syntax::{Node, ScopeKind, Term, Tree};

/// A larger file was generated.
const LARGEST: u64 = 2 << 20;

/// A node of one of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Ref {
    pub file: usize,
    node: usize,
}

impl Ref {
    fn with(self, node: usize) -> Self {
        Self { node, ..self }
    }
}

/// The source and data files under a folder. Each is read on first need.
pub(super) struct Sources {
    pub root: PathBuf,
    files: OnceCell<Vec<File>>,
}

/// What a build made, or an installer put there.
pub(super) fn is_foreign(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_output = matches!(&*name, "target" | "build" | "out")
        && ["pom.xml", "Cargo.toml", "build.gradle", "build.gradle.kts"]
            .iter()
            .any(|own| entry.path().with_file_name(own).exists());
    let is_installed = matches!(&*name, "node_modules" | "site-packages" | "__pycache__");
    entry.depth() > 0
        && entry.file_type().is_some_and(|kind| kind.is_dir())
        && (is_output || is_installed || entry.path().join("pyvenv.cfg").exists())
}

/// The files and folders of a project. Only its own ignore files count, so that every machine sees the same.
pub(super) fn walk(root: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    let mut walker = WalkBuilder::new(root);
    walker.parents(false).git_global(false).require_git(false).sort_by_file_name(std::ffi::OsStr::cmp);
    walker.filter_entry(|entry| !is_foreign(entry)).build().flatten()
}

impl Sources {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), files: OnceCell::new() }
    }

    pub fn files(&self) -> &[File] {
        self.files.get_or_init(|| {
            let file = |entry: DirEntry| {
                entry.metadata().ok().filter(|own| own.is_file() && own.len() <= LARGEST)?;
                File::new(
                    entry.path(),
                    entry.path().strip_prefix(&self.root).ok()?.to_str()?.replace('\\', "/"),
                )
            };
            walk(&self.root).filter_map(file).collect()
        })
    }

    /// The file of a call in a run that started in the folder `base`. Java names it from the root of its packages.
    pub fn file_of(&self, base: &str, frame: &Frame) -> Option<usize> {
        let named = frame.file.replace('\\', "/");
        let (whole, end) = (format!("{base}{named}"), format!("/{named}"));
        let is_in_package = named.ends_with(".java") || named.ends_with(".kt");
        let files = || self.files().iter().enumerate();
        let exact = files().find(|(_, file)| file.name == whole);
        let packaged =
            files().filter(|(_, file)| is_in_package && (file.name.ends_with(&end) || file.name == named));
        // Kotlin's folders need not follow its packages.
        let bare = format!("/{}", named.rsplit('/').next().unwrap_or_default());
        let loose = files().filter(|(_, file)| named.ends_with(".kt") && file.name.ends_with(&bare));
        let nearest = packaged.chain(loose).min_by_key(|(_, file)| !file.name.starts_with(base));
        exact.or(nearest).map(|(number, _)| number)
    }

    /// Whether the function of that call sleeps or retries, as a wait that the suite wrote itself does.
    pub fn may_poll(&self, frame: &Frame) -> bool {
        let Some(file) = self.file_of("", frame).map(|file| &self.files()[file]) else { return false };
        let mut around = file.tree().scopes.iter().filter(|scope| scope.lines.contains(&frame.line));
        let function = around.find(|scope| scope.kind == ScopeKind::Function);
        // The line before it may hold a decorator.
        let lines = function.map_or(0..=usize::MAX, |own| own.lines.start() - 1..=*own.lines.end());
        let text = (1..).zip(file.text().lines()).filter(|(number, _)| lines.contains(number));
        text.map(|(_, line)| line.to_lowercase())
            .any(|line| ["sleep", "retry", "poll", "await"].iter().any(|word| line.contains(word)))
    }

    fn tree(&self, file: usize) -> &Tree {
        self.files()[file].tree()
    }

    fn node(&self, at: Ref) -> &Node {
        &self.tree(at.file).nodes[at.node]
    }

    fn term(&self, at: Ref) -> &Term {
        &self.node(at).term
    }

    fn parent(&self, at: Ref) -> Option<Ref> {
        self.node(at).parent.map(|parent| at.with(parent))
    }

    /// `file:line`
    pub fn place(&self, at: Ref) -> String {
        format!("{}:{}", self.files()[at.file].name, self.node(at).lines.start())
    }

    /// Whether any file has the locator's longest word.
    pub fn mention(&self, locator: &By) -> bool {
        self.files().iter().any(|file| file.text().contains(locator.longest_word()))
    }

    /// The nodes of the programs that have this word. Only those are parsed.
    fn nodes_with<'s>(&'s self, word: &'s str) -> impl Iterator<Item = (Ref, &'s Node)> {
        let files = self.files().iter().enumerate();
        files.filter(move |(_, file)| file.is_program() && file.text().contains(word)).flat_map(
            |(file, own)| {
                own.tree().nodes.iter().enumerate().map(move |(node, own)| (Ref { file, node }, own))
            },
        )
    }
}
