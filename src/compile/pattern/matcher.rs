//! Runs a pattern: in linear time if it can, and else by backtracking, within a budget.

use std::borrow::Cow;
use std::sync::OnceLock;

use fancy_regex::RegexBuilder;

use super::budget::Budget;
use super::dialect::{Dialect, Flags, Mode};
use super::letters::{Folding, Letters, as_units, upper_case};
use super::tree::{Edge, Engine, Group, Node};
use super::{read, references, unsupported};
use crate::diagnostic::{Error, Result};

/// The engine does not tell how many steps it took. So a text is tried with one limit after another, and each that it
/// exceeds is charged to the budget.
const LEVELS: usize = 12;
const LOWEST_LIMIT: usize = 512;

fn limit_at(level: usize) -> usize {
    LOWEST_LIMIT << (2 * level)
}

pub(super) struct Matcher {
    program: Program,
    counts_units: bool,
    /// Java's `\b` takes a combining mark for a part of the letter before it, however far back that is.
    unsure_marks: Option<Letters>,
    /// Python's `\B` holds in an empty text only from 3.14 on.
    is_unsure_if_empty: bool,
}

enum Program {
    Linear(regex_automata::meta::Regex),
    Backtracking(Backtracker),
}

struct Backtracker {
    source: String,
    /// How a reference compares when it ignores case.
    folding: Folding,
    with_limit: Box<[OnceLock<fancy_regex::Regex>; LEVELS]>,
}

fn too_complex() -> Error {
    unsupported("such large counts or such a lookaround")
}

fn is_endless_lookbehind(node: &Node) -> bool {
    let is_endless = |inner: &Node| matches!(inner, Node::Repetition(count, _) if count.most.is_none());
    matches!(node, Node::Group(Group::Behind { .. }, inner) if inner.any(&is_endless))
}

impl Matcher {
    pub fn new(source: &str, dialect: Dialect, flags: Flags) -> Result<Self> {
        let mode = Mode { dialect, flags };
        let counts_units = mode.counts_units();
        let mut tree = read::pattern(&if counts_units { as_units(source) } else { source.into() }, mode)?;
        if flags.is_sticky {
            tree = Node::Sequence(vec![Node::Edge(Edge::Start), tree]);
        }
        references::check(&tree)?;
        let has_boundary = tree.any(&|node| matches!(node, Node::Edge(Edge::AsciiWord | Edge::Word { .. })));
        let unsure_marks = (mode.is_java() && has_boundary).then(|| Letters::known(r"\p{Mn}"));
        let is_inside_word = |node: &Node| matches!(node, Node::Edge(Edge::Word { is_wanted: false, .. }));
        let is_unsure_if_empty = dialect == Dialect::Python && tree.any(&is_inside_word);
        if mode.is_java() && tree.any(&is_endless_lookbehind) {
            // Java accepts some, but then miscounts their length.
            return Err(unsupported("a lookbehind of any length"));
        }
        let program = if tree.needs_backtracking() {
            let folding = if dialect == Dialect::JavaScript { mode.folding() } else { Folding::Ascii };
            let backtracker =
                Backtracker { source: tree.print(Engine::Backtracking), folding, with_limit: Box::default() };
            backtracker.compiled(0)?;
            Program::Backtracking(backtracker)
        } else {
            let regex = regex_automata::meta::Regex::new(&tree.print(Engine::Linear));
            Program::Linear(regex.map_err(|_| too_complex())?)
        };
        Ok(Self { program, counts_units, unsure_marks, is_unsure_if_empty })
    }

    /// `None` if the budget ran out.
    pub fn is_match(&self, text: &str, budget: &Budget) -> Result<Option<bool>> {
        if let Some(marks) = &self.unsure_marks
            && text.chars().any(|letter| marks.contains(letter))
        {
            return Err(unsupported(r"Java's `\b`, on a text with combining marks,"));
        }
        if self.is_unsure_if_empty && text.is_empty() {
            return Err(unsupported(r"Python's `\B`, on an empty text,"));
        }
        let text = if self.counts_units { as_units(text) } else { Cow::Borrowed(text) };
        match &self.program {
            Program::Linear(regex) => Ok(Some(regex.is_match(&*text))),
            Program::Backtracking(backtracker) => backtracker.is_match(&text, budget),
        }
    }
}

impl Backtracker {
    fn compiled(&self, level: usize) -> Result<&fancy_regex::Regex> {
        if let Some(regex) = self.with_limit[level].get() {
            return Ok(regex);
        }
        let fold: Option<fn(char) -> char> = match self.folding {
            Folding::UpperCase => Some(upper_case),
            Folding::Ascii => Some(|letter| letter.to_ascii_uppercase()),
            Folding::None | Folding::Simple | Folding::WithTurkish => None,
        };
        let built =
            RegexBuilder::new(&self.source).backtrack_limit(limit_at(level)).backref_fold(fold).build();
        let regex = built.map_err(|_| too_complex())?;
        Ok(self.with_limit[level].get_or_init(|| regex))
    }

    fn is_match(&self, text: &str, budget: &Budget) -> Result<Option<bool>> {
        budget.grow_for(text);
        // Each place that a match is tried at takes a step.
        for level in (0..LEVELS).filter(|level| limit_at(*level) > text.len()) {
            if level > 0 && !budget.has(limit_at(level)) {
                break;
            }
            match self.compiled(level)?.is_match(text) {
                Ok(is_match) => return Ok(Some(is_match)),
                Err(_) => budget.spend(limit_at(level)),
            }
        }
        Ok(None)
    }
}
