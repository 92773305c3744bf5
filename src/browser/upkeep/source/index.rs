//! What is worked out once for the whole suite, so that no locator costs a pass over it. Each part is built on first need.

use std::cell::{OnceCell, RefCell};
use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::Edit;
use super::names::Resolution;
use super::syntax::{ScopeKind, Term};
use super::uses::Crowd;
use super::{NodeId, ScopeId, Sources};

/// Answers that are kept.
pub(super) struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.borrow().get(key).cloned()
    }

    pub fn set(&self, key: K, value: V) {
        self.0.borrow_mut().insert(key, value);
    }

    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        self.get(&key).unwrap_or_else(|| {
            let value = compute();
            self.set(key, value.clone());
            value
        })
    }
}

/// The nodes that read or call one name, by what they stand for. Each list is in the order of the files.
pub(super) struct Users<T> {
    resolved: FxHashMap<T, Vec<NodeId>>,
    /// Those that may stand for anything of that name.
    pub unresolved: Vec<NodeId>,
}

impl<T: Eq + Hash> Users<T> {
    fn new(all: impl Iterator<Item = (NodeId, Resolution<T>)>) -> Self {
        let mut users = Self { resolved: FxHashMap::default(), unresolved: Vec::new() };
        for (user, resolution) in all {
            match resolution {
                Resolution::Known(targets) => {
                    for target in targets {
                        users.resolved.entry(target).or_default().push(user);
                    }
                }
                Resolution::AnyOfThatName => users.unresolved.push(user),
            }
        }
        users
    }

    pub fn of(&self, target: &T) -> &[NodeId] {
        self.resolved.get(target).map_or(&[], Vec::as_slice)
    }
}

#[derive(Default)]
pub(super) struct Index {
    /// The files, by each end of their paths: `a/b.py` is under that, and under `b.py`.
    paths: OnceCell<FxHashMap<String, Vec<usize>>>,
    /// The programs, by each word that they have. Only those that have a name are parsed for it.
    words: OnceCell<FxHashMap<String, Vec<usize>>>,
    definitions: Memo<String, Arc<[ScopeId]>>,
    shared_bindings: Memo<String, Arc<[NodeId]>>,
    readers: Memo<String, Arc<Users<NodeId>>>,
    callers: Memo<String, Arc<Users<ScopeId>>>,
    /// Where a string that goes there is used as data, if it is.
    pub data_uses: Memo<Crowd, Option<NodeId>>,
    pub read_back: Memo<Vec<Edit>, bool>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

impl Sources {
    /// The files whose paths end with these folders and this name.
    pub(super) fn files_ending(&self, end: &str) -> &[usize] {
        let paths = self.index.paths.get_or_init(|| {
            let mut paths = FxHashMap::<String, Vec<usize>>::default();
            for (number, file) in self.files().iter().enumerate() {
                let starts = file.name.match_indices('/').map(|(slash, _)| slash + 1);
                for start in starts.chain([0]) {
                    paths.entry(file.name[start..].to_owned()).or_default().push(number);
                }
            }
            paths
        });
        paths.get(end).map_or(&[], Vec::as_slice)
    }

    /// The file with just that path from the top.
    pub(super) fn file_at(&self, path: &str) -> Option<usize> {
        self.files_ending(path).iter().copied().find(|file| self.files()[*file].name == path)
    }

    fn programs_with_word(&self, word: &str) -> &[usize] {
        let index = self.index.words.get_or_init(|| {
            let mut index = FxHashMap::<String, Vec<usize>>::default();
            for (number, file) in self.files().iter().enumerate().filter(|(_, file)| file.is_program()) {
                // Every program has the empty word.
                for word in words(file.text()).chain([""]).collect::<FxHashSet<_>>() {
                    index.entry(word.to_owned()).or_default().push(number);
                }
            }
            index
        });
        index.get(word).map_or(&[], Vec::as_slice)
    }

    /// The programs that may have the text: those that have its rarest word.
    pub(super) fn programs_with(&self, text: &str) -> &[usize] {
        let each = words(text).map(|word| self.programs_with_word(word));
        each.min_by_key(|files| files.len()).unwrap_or_else(|| self.programs_with_word(""))
    }

    fn all_nodes_named(&self, name: &str) -> impl Iterator<Item = NodeId> {
        self.programs_with(name).iter().flat_map(move |file| self.nodes_named(*file, name))
    }

    /// The functions and the classes of that name in one file.
    pub(super) fn definitions_in(&self, file: usize, name: &str) -> impl Iterator<Item = ScopeId> {
        let scopes = self.tree(file).scopes.iter().enumerate().filter(move |(_, scope)| scope.name == name);
        scopes.map(move |(scope, _)| ScopeId { file, scope })
    }

    /// The functions and the classes of that name, wherever they are.
    pub(super) fn definitions(&self, name: &str) -> Arc<[ScopeId]> {
        self.index.definitions.get_or(name.to_owned(), || {
            self.programs_with(name).iter().flat_map(|file| self.definitions_in(*file, name)).collect()
        })
    }

    /// Whether the binding is a field or a global.
    pub(super) fn is_shared(&self, binding: NodeId) -> bool {
        self.term(binding).binds_member() || self.scope(self.scope_of(binding)).kind != ScopeKind::Function
    }

    /// The fields and the globals of that name, wherever they are.
    pub(super) fn shared_bindings(&self, name: &str) -> Arc<[NodeId]> {
        self.index.shared_bindings.get_or(name.to_owned(), || {
            self.all_nodes_named(name).filter(|at| self.term(*at).binds() && self.is_shared(*at)).collect()
        })
    }

    /// The names and the members that read something of that name, also under an alias.
    pub(super) fn readers(&self, name: &str) -> Arc<Users<NodeId>> {
        self.index.readers.get_or(name.to_owned(), || {
            let in_file = |&file: &usize| {
                let aliases = self.tree(file).imports().filter_map(|import| import.alias_of(name));
                aliases.chain([name]).flat_map(move |spelling| self.nodes_named(file, spelling))
            };
            let named = self.programs_with(name).iter().flat_map(in_file);
            let readers = named.filter(|at| matches!(self.term(*at), Term::Name(_) | Term::Member(..)));
            Arc::new(Users::new(readers.map(|at| (at, self.bindings(at, &[])))))
        })
    }

    /// The calls of any function of that name.
    pub(super) fn callers(&self, name: &str) -> Arc<Users<ScopeId>> {
        self.index.callers.get_or(name.to_owned(), || {
            let calls = self.all_nodes_named(name).filter_map(|at| Some((at, self.term(at).as_call()?)));
            Arc::new(Users::new(calls.map(|(at, call)| (at, self.callees(at, call)))))
        })
    }
}
