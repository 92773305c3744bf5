//! Finds the strings in a suite's source that a search used, and how they must change.
//!
//! ```text
//! file ─► syntax ─► evaluate ─► trace ─► edit
//!   └───► data ───► leads ────────┘        └─ uses
//! ```
//!
//! Each language's file turns tree-sitter's nodes into the terms of `syntax`, and `data` does the same for data files.
//! `evaluate` works out what an expression may be, with `names` and the `index`. `trace` picks the value that the search
//! was given, or looks in the data files that the code `leads` to. `edit` spells the change and reads it back, once `uses`
//! has shown that the strings are no data.

mod calls;
mod data;
mod edit;
mod evaluate;
mod file;
mod index;
mod java;
mod kotlin;
mod leads;
mod literal;
mod names;
mod origin;
mod parameters;
mod python;
mod strategy;
mod syntax;
mod template;
mod trace;
mod uses;
mod values;

pub(super) use edit::{Edit, apply};
pub(super) use file::File;
pub(super) use trace::{Lines, Trace, Untraced};

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use super::records::Frame;
use index::Index;
use syntax::{Node, Scope, ScopeKind, Term, Tree};

/// A file of more bytes was generated.
const LARGEST_FILE: u64 = 2 << 20;

/// A node of one of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NodeId {
    pub file: usize,
    node: usize,
}

impl NodeId {
    /// Another node of the same file.
    fn with(self, node: usize) -> Self {
        Self { node, ..self }
    }
}

/// A scope of one of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct ScopeId {
    file: usize,
    scope: usize,
}

impl ScopeId {
    fn module(file: usize) -> Self {
        Self { file, scope: 0 }
    }

    fn is_module(self) -> bool {
        self.scope == 0
    }
}

/// The source and data files under a folder. Each is read on first need.
pub(super) struct Sources {
    pub root: PathBuf,
    files: OnceCell<Vec<File>>,
    index: Index,
}

/// What a build made, or an installer put there.
fn is_foreign(entry: &DirEntry) -> bool {
    if entry.depth() == 0 || !entry.file_type().is_some_and(|kind| kind.is_dir()) {
        return false;
    }
    match &*entry.file_name().to_string_lossy() {
        "node_modules" | "site-packages" | "__pycache__" => true,
        _ if entry.path().join("pyvenv.cfg").exists() => true,
        "target" | "build" | "out" => ["pom.xml", "Cargo.toml", "build.gradle", "build.gradle.kts"]
            .iter()
            .any(|manifest| entry.path().with_file_name(manifest).exists()),
        _ => false,
    }
}

/// The files and folders of a project. Only its own ignore files count, so that every machine sees the same.
pub(super) fn walk(root: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    let mut walker = WalkBuilder::new(root);
    walker.parents(false).git_global(false).require_git(false).sort_by_file_name(std::ffi::OsStr::cmp);
    walker.filter_entry(|entry| !is_foreign(entry)).build().flatten()
}

impl Sources {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), files: OnceCell::new(), index: Index::default() }
    }

    pub fn files(&self) -> &[File] {
        self.files.get_or_init(|| {
            let file = |entry: DirEntry| {
                entry.metadata().ok().filter(|facts| facts.is_file() && facts.len() <= LARGEST_FILE)?;
                let name = entry.path().strip_prefix(&self.root).ok()?.to_str()?.replace('\\', "/");
                File::new(entry.path(), name)
            };
            walk(&self.root).filter_map(file).collect()
        })
    }

    /// The file of a call in a run that started in the folder `base`. Java names it from the root of its packages.
    pub fn file_of(&self, base: &str, frame: &Frame) -> Option<usize> {
        let path = frame.file.replace('\\', "/");
        let exact = self.file_at(&format!("{base}{path}"));
        let is_kotlin = path.ends_with(".kt");
        if exact.is_some() || !is_kotlin && !path.ends_with(".java") {
            return exact;
        }
        // Kotlin's folders need not follow its packages.
        let misplaced = if is_kotlin { self.files_ending(file::base_name(&path)) } else { &[] };
        let candidates = self.files_ending(&path).iter().chain(misplaced);
        candidates.copied().min_by_key(|file| !self.files()[*file].name.starts_with(base))
    }

    /// Whether the function of that call sleeps or retries, as a wait that the suite wrote itself does.
    pub fn may_poll(&self, frame: &Frame) -> bool {
        let Some(file) = self.file_of("", frame).map(|file| &self.files()[file]) else { return false };
        let mut around = file.tree().scopes.iter().filter(|scope| scope.lines.contains(&frame.line));
        let lines = match around.find(|scope| scope.kind == ScopeKind::Function) {
            // The line before it may hold a decorator.
            Some(function) => function.lines.start() - 1..=*function.lines.end(),
            None => 0..=usize::MAX,
        };
        let text = (1..).zip(file.text().lines()).filter(|(number, _)| lines.contains(number));
        text.map(|(_, line)| line.to_lowercase())
            .any(|line| ["sleep", "retry", "poll", "await"].iter().any(|word| line.contains(word)))
    }

    /// `file:line`
    pub fn place(&self, at: NodeId) -> String {
        format!("{}:{}", self.files()[at.file].name, self.node(at).lines.start())
    }

    fn tree(&self, file: usize) -> &Tree {
        self.files()[file].tree()
    }

    fn node(&self, at: NodeId) -> &Node {
        &self.tree(at.file).nodes[at.node]
    }

    fn term(&self, at: NodeId) -> &Term {
        &self.node(at).term
    }

    fn parent(&self, at: NodeId) -> Option<NodeId> {
        self.node(at).parent.map(|parent| at.with(parent))
    }

    fn ancestors_or_self(&self, at: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(at), |inner| self.parent(*inner))
    }

    fn scope(&self, id: ScopeId) -> &Scope {
        &self.tree(id.file).scopes[id.scope]
    }

    fn scope_of(&self, at: NodeId) -> ScopeId {
        ScopeId { file: at.file, scope: self.node(at).scope }
    }

    /// The nodes that stand in the scope itself, and in none within it.
    fn nodes_in(&self, id: ScopeId) -> impl Iterator<Item = NodeId> {
        self.scope(id).nodes.iter().map(move |&node| NodeId { file: id.file, node })
    }

    /// The nodes of a file that bind, import, read or call that name.
    fn nodes_named(&self, file: usize, name: &str) -> impl Iterator<Item = NodeId> {
        self.tree(file).named(name).iter().map(move |&node| NodeId { file, node })
    }
}
