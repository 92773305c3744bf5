//! Follows an expression through names to the values that it may have. `calls` and `parameters` take it through functions.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::names::Resolution;
use super::strategy::{Spelling, Strategy};
use super::syntax::{SourceCall, Term};
use super::template::Blanks;
use super::trace::Lines;
use super::values::{Letter, MOST_VALUES, Reserved, Text, Value, joined, unknown};
use super::{NodeId, Sources};
use crate::browser::upkeep::records::Frame;

/// How deep names are followed, and how many nodes one search may visit.
const DEEPEST: usize = 32;
const MOST_STEPS: usize = 50_000;
/// If a name may stand for more things than this, only those near the search are followed.
const MOST_GUESSES: usize = 64;

/// How the function that holds an expression came to run.
#[derive(Clone)]
pub(super) enum Context {
    /// It is that call of the stack.
    Frame(usize),
    Called(NodeId, Rc<Context>),
    Unknown,
}

/// What the evaluation came past, which may lead to a data file and to a key in it.
#[derive(Default)]
pub(super) struct Trail {
    /// The strings, with `*` for what only the run knew, and the names of members.
    pub words: FxHashSet<String>,
    pub files: FxHashSet<usize>,
}

pub(super) struct Evaluator<'a> {
    pub sources: &'a Sources,
    /// The stack's calls that have a file, with it.
    pub frames: Vec<(&'a Frame, usize)>,
    pub trail: RefCell<Trail>,
    lines: Lines,
    /// The files of the stack, and those that have the locator's rarest word.
    near_files: Vec<usize>,
    steps: Cell<usize>,
    depth: Cell<usize>,
}

impl<'a> Evaluator<'a> {
    /// For the search that those calls made for that text.
    pub fn new(sources: &'a Sources, frames: Vec<(&'a Frame, usize)>, lines: Lines, sought: &str) -> Self {
        let mut near_files: Vec<_> = frames.iter().map(|(_, file)| *file).collect();
        let with_word = sources.programs_with(sought);
        if with_word.len() <= MOST_GUESSES {
            near_files.extend(with_word);
        }
        near_files.sort_unstable();
        near_files.dedup();
        Self { frames, lines, near_files, ..Self::without_stack(sources) }
    }

    pub fn without_stack(sources: &'a Sources) -> Self {
        Self {
            sources,
            frames: Vec::new(),
            trail: RefCell::default(),
            lines: Lines::Exact,
            near_files: Vec::new(),
            steps: Cell::new(0),
            depth: Cell::new(0),
        }
    }

    /// Those that are worth following, of a list that is in the order of the files.
    pub fn likely<T: Copy>(&self, all: &[T], file_of: impl Fn(&T) -> usize) -> Vec<T> {
        if all.len() <= MOST_GUESSES {
            return all.to_vec();
        }
        let mut likely = Vec::new();
        for &file in &self.near_files {
            let start = all.partition_point(|item| file_of(item) < file);
            likely.extend(all[start..].iter().take_while(|item| file_of(item) == file));
        }
        likely
    }

    /// The calls at a frame's place, the innermost first.
    pub fn calls_at(&self, level: usize) -> Vec<(NodeId, &'a SourceCall)> {
        let (frame, file) = self.frames[level];
        let tree = self.sources.tree(file);
        let calls = tree.nodes.iter().enumerate().filter_map(|(number, node)| {
            let call = node.term.as_call()?;
            let is_there = match self.lines {
                Lines::Exact => node.lines.contains(&frame.line),
                Lines::Moved => {
                    node.scope == 0
                        || tree.outwards(node.scope).any(|scope| tree.scopes[scope].name == frame.function)
                }
            };
            is_there.then_some((NodeId { file, node: number }, call))
        });
        calls.collect()
    }

    pub fn values(&self, at: NodeId, context: &Context) -> Vec<Value> {
        if self.steps.get() == MOST_STEPS || self.depth.get() == DEEPEST {
            return vec![unknown()];
        }
        self.steps.set(self.steps.get() + 1);
        self.depth.set(self.depth.get() + 1);
        let mut values = self.of_term(at, context);
        self.depth.set(self.depth.get() - 1);
        values.truncate(MOST_VALUES);
        self.leave_trail(at, &values);
        if values.is_empty() { vec![unknown()] } else { values }
    }

    /// Follows an expression whose value is not needed, since it may name a data file.
    pub fn visit(&self, at: NodeId, context: &Context) {
        self.values(at, context);
    }

    fn leave_trail(&self, at: NodeId, values: &[Value]) {
        let mut trail = self.trail.borrow_mut();
        trail.files.insert(at.file);
        match self.sources.term(at) {
            Term::Member(_, name) => trail.words.extend([name.clone()]),
            Term::Text(_) | Term::Join(_) | Term::Percent(..) | Term::Call(_) => {
                for value in values {
                    let Value::Text(text) = value else { continue };
                    let word = text.iter().map(|letter| letter.as_ref().map_or('*', |letter| letter.c));
                    trail.words.insert(word.collect());
                }
            }
            _ => {}
        }
    }

    fn of_term(&self, at: NodeId, context: &Context) -> Vec<Value> {
        let of = |node: &usize| self.values(at.with(*node), context);
        match self.sources.term(at) {
            Term::Text(_) => vec![Value::Text(self.sources.letters(at))],
            Term::Join(parts) => joined(parts.iter().map(of)).into_iter().map(Value::Text).collect(),
            Term::Percent(template, given) => {
                let fill = |given: Value| {
                    let arguments = match given {
                        Value::List(items) => items.into_iter().map(|item| (None, item)).collect(),
                        Value::Map(entries) => entries,
                        one => vec![(None, vec![one])],
                    };
                    Blanks::Percent.fill_each(of(template), &arguments)
                };
                of(given).into_iter().flat_map(fill).collect()
            }
            Term::Name(name) => self.of_name(at, name, context),
            Term::Member(object, name) => self.of_member(at, at.with(*object), name, context),
            Term::Index(collection, key) => self.indexed(of(collection), at.with(*key), context),
            Term::Each(collection, None) => of(collection).into_iter().flat_map(Value::items).collect(),
            Term::Each(collection, Some(part)) => {
                let part_of = |item: Value| match item {
                    Value::List(mut parts) if *part < parts.len() => parts.swap_remove(*part),
                    _ => vec![unknown()],
                };
                of(collection).into_iter().flat_map(Value::items).flat_map(part_of).collect()
            }
            Term::Call(call) => self.of_call(at, call, context),
            Term::List(items) => vec![Value::List(items.iter().map(of).collect())],
            Term::Map(entries) => {
                let name =
                    |key: &Value| key.known().or(key.strategy().map(|strategy| strategy.by.to_owned()));
                let entry = |(key, value): &(usize, usize)| (of(key).first().and_then(name), of(value));
                vec![Value::Map(entries.iter().map(entry).collect())]
            }
            Term::Choice(branches, _) => branches.iter().flat_map(of).collect(),
            Term::Spread(inner) | Term::Return(inner) | Term::Bind { value: Some(inner), .. } => of(inner),
            Term::Parameter { .. } => self.of_parameter(at, context),
            Term::Other(parts) => {
                parts.iter().for_each(|part| self.visit(at.with(*part), context));
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    fn of_member(&self, at: NodeId, object: NodeId, name: &str, context: &Context) -> Vec<Value> {
        let sources = self.sources;
        let spelling = match sources.term(object) {
            Term::Name(class) if class == "How" => Some(Spelling::How),
            Term::Name(class) | Term::Member(_, class) if class.ends_with("By") => Some(Spelling::Constant),
            _ => None,
        };
        let end = sources.node(at).range.end;
        let range = end.saturating_sub(name.len())..end;
        if let Some(strategy) = spelling.and_then(|spelling| Strategy::spelled(name, spelling, at, range)) {
            return vec![Value::Strategy(strategy)];
        }
        if !sources.shared_bindings(name).is_empty() {
            return self.of_name(at, name, context);
        }
        // An enum's constant stands for its value.
        let values = self.values(object, context);
        if name == "value" { values } else { Vec::new() }
    }

    fn of_name(&self, at: NodeId, name: &str, context: &Context) -> Vec<Value> {
        let sources = self.sources;
        let running = match context {
            Context::Frame(level) => &self.frames[*level].0.classes[..],
            _ => &[],
        };
        let bindings = match sources.bindings(at, running) {
            Resolution::Known(bindings) => bindings,
            Resolution::AnyOfThatName => self.likely(&sources.shared_bindings(name), |binding| binding.file),
        };
        let of_binding = |binding: NodeId| {
            let mut around = sources.tree(at.file).outwards(sources.node(at).scope);
            let is_around =
                binding.file == at.file && around.any(|scope| scope == sources.node(binding).scope);
            self.values(binding, if is_around { context } else { &Context::Unknown })
        };
        let has_value = |binding: &NodeId| !matches!(sources.term(*binding), Term::Bind { value: None, .. });
        bindings.into_iter().filter(has_value).flat_map(of_binding).collect()
    }

    pub fn indexed(&self, collections: Vec<Value>, key: NodeId, context: &Context) -> Vec<Value> {
        let keys: Option<Vec<_>> = self.values(key, context).iter().map(Value::known).collect();
        let may_be_meant = |name: &Option<String>| {
            name.as_ref().zip(keys.as_ref()).is_none_or(|(name, keys)| keys.contains(name))
        };
        let chosen = |collection: Value| match (collection, self.sources.term(key)) {
            (Value::List(mut items), Term::Number(place)) if *place < items.len() => {
                items.swap_remove(*place)
            }
            (Value::Map(entries), _) => entries
                .into_iter()
                .filter(|(name, _)| may_be_meant(name))
                .flat_map(|(_, values)| values)
                .collect(),
            (other, _) => other.items(),
        };
        collections.into_iter().flat_map(chosen).collect()
    }
}

impl Sources {
    pub(super) fn letters(&self, at: NodeId) -> Text {
        let letters = self.term(at).as_text().into_iter().flat_map(|literal| &literal.letters);
        letters
            .map(|(c, range)| {
                Some(Letter { c: *c, literal: at, range: range.clone(), reserved: Reserved::Nothing })
            })
            .collect()
    }
}
