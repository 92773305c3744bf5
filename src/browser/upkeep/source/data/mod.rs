//! Data files. Each format has a reader that gives its strings, with their keys and their places.

mod gherkin;
mod ini;
mod json;
mod properties;
mod robot;
mod toml;
mod yaml;

use std::ops::Range;

use super::literal::Literal;
use super::syntax::{Entry, Term, Tree};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Json,
    Yaml,
    Toml,
    Ini,
    Properties,
    Robot,
    Gherkin,
}

impl Format {
    pub fn of(extension: &str) -> Option<Self> {
        Some(match extension {
            "json" => Self::Json,
            "yaml" | "yml" => Self::Yaml,
            "toml" => Self::Toml,
            "ini" | "cfg" | "conf" => Self::Ini,
            "properties" => Self::Properties,
            "robot" | "resource" => Self::Robot,
            "feature" => Self::Gherkin,
            _ => return None,
        })
    }

    /// A file that does not parse has no entries.
    pub fn parse(self, text: &str) -> Tree {
        // Spaces take the place of a byte-order mark in a parser's eyes, so that every offset stays.
        let unmarked = text.strip_prefix('\u{FEFF}').map(|rest| format!("  \n{rest}"));
        let mut out = Entries::new(unmarked.as_deref().unwrap_or(text), text);
        let read = match self {
            Self::Json => json::read,
            Self::Yaml => yaml::read,
            Self::Toml => toml::read,
            Self::Ini => ini::read,
            Self::Properties => properties::read,
            Self::Robot => robot::read,
            Self::Gherkin => gherkin::read,
        };
        match read(&mut out) {
            Ok(()) => out.tree.finished(),
            Err(Malformed) => Tree::malformed(),
        }
    }
}

struct Malformed;

/// What a reader fills.
struct Entries<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    tree: Tree,
}

impl<'a> Entries<'a> {
    fn new(text: &'a str, saved: &str) -> Self {
        let later_starts = saved.match_indices('\n').map(|(end, _)| end + 1);
        Self { text, line_starts: [0].into_iter().chain(later_starts).collect(), tree: Tree::empty() }
    }

    /// The number of the line with that byte.
    fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    /// Where a slice of the text lies in it.
    fn range_of(&self, slice: &str) -> Range<usize> {
        let start = slice.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + slice.len()
    }

    /// Adds a string that has the range `span`, with its quotes.
    fn add(&mut self, keys: Vec<String>, span: Range<usize>, literal: Literal) -> &mut Entry {
        let lines = self.line_at(span.start)..=self.line_at(span.end);
        let node = self.tree.push(Term::text(literal), 0, span, lines);
        self.add_alias(keys, node)
    }

    /// Gives other keys to a string that is there.
    fn add_alias(&mut self, keys: Vec<String>, node: usize) -> &mut Entry {
        let number = self.tree.entries.len();
        self.tree.entries.push(Entry { keys, node, steps: Vec::new() });
        &mut self.tree.entries[number]
    }
}

/// The range between quotes of that many bytes.
fn inside(span: &Range<usize>, quotes: usize) -> Range<usize> {
    span.start + quotes..span.end - quotes
}
