//! Regular expressions. A pattern means what it means in its own language, or is refused, and its backtracking is bounded.
//!
//! `read` turns the source into a `tree` whose letters, classes and edges are spelled out, so that no flag is left in
//! it. `matcher` runs that on Rust's engines.

mod budget;
mod dialect;
mod escapes;
mod letters;
mod matcher;
mod read;
mod references;
mod tree;

pub(crate) use budget::Budget;

use std::fmt::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Error, ErrorKind, Result};
use dialect::{Dialect, Flags, java, python};
use matcher::Matcher;

/// A regular expression as JavaScript reads it.
#[derive(Clone, Deserialize, Serialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Pattern {
    written: Written,
    matcher: Arc<Matcher>,
}

/// A pattern as a binding sends it.
#[derive(Clone, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
struct Written {
    pattern: String,
    /// JavaScript's letters.
    #[serde(default)]
    flags: String,
    /// The `flags` of a pattern that is Python's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    python: Option<u32>,
    /// The `flags()` of a pattern that is Java's, and the release of Java that it is from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    java: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    release: Option<u32>,
}

fn invalid(why: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Syntax, format!("the regular expression is not valid: {why}"))
}

/// For a pattern that is valid, but to which Rust's engines might give another answer.
fn unsupported(what: impl fmt::Display) -> Error {
    Error::limit(format!("a regular expression with {what} cannot be run exactly here"))
}

impl Pattern {
    /// `flags` has any of JavaScript's `i`, `m`, `s`, `u` and `y`. `g` and `d` change nothing here.
    ///
    /// ```
    /// let price = elkweri::Pattern::new(r"^total: \d+$", "i")?;
    /// assert!(price.is_match("Total: 12")?);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn new(pattern: &str, flags: &str) -> Result<Self> {
        Self::compile(Written { pattern: pattern.to_owned(), flags: flags.to_owned(), ..Written::default() })
    }

    /// As Python's `re` reads it, with the bits of its flags.
    pub(crate) fn python(pattern: &str, flags: u32) -> Result<Self> {
        Self::compile(Written { pattern: pattern.to_owned(), python: Some(flags), ..Written::default() })
    }

    fn compile(mut written: Written) -> Result<Self> {
        let (dialect, flags) = match (written.python, written.java) {
            (Some(bits), _) => (Dialect::Python, Flags::of_python(bits)?),
            (None, Some(bits)) => (Dialect::Java { release: written.release }, Flags::of_java(bits)?),
            (None, None) => (Dialect::JavaScript, Flags::of_javascript(&written.flags)?),
        };
        let matcher = Arc::new(Matcher::new(&written.pattern, dialect, flags)?);
        written.flags = "imsuy".chars().filter(|flag| written.flags.contains(*flag)).collect();
        Ok(Self { written, matcher })
    }

    /// The same pattern, with its flag for any letter case set or cleared.
    pub(crate) fn ignoring_case(&self, ignores_case: bool) -> Result<Self> {
        let switched = |bits: u32, flag: u32| if ignores_case { bits | flag } else { bits & !flag };
        let mut written = self.written.clone();
        match (&mut written.python, &mut written.java) {
            (Some(bits), _) => *bits = switched(*bits, python::IGNORECASE),
            (None, Some(bits)) => *bits = switched(*bits, java::CASE_INSENSITIVE | java::UNICODE_CASE),
            (None, None) if ignores_case => written.flags.push('i'),
            (None, None) => written.flags.retain(|flag| flag != 'i'),
        }
        Self::compile(written)
    }

    /// Whether it matches anywhere in the text.
    pub fn is_match(&self, text: &str) -> Result<bool> {
        self.is_match_within(text, &Budget::default())
    }

    /// The same, for one of the many texts of a search.
    pub(crate) fn is_match_within(&self, text: &str, budget: &Budget) -> Result<bool> {
        self.matcher.is_match(text, budget)?.ok_or_else(|| {
            Error::limit(format!("the regular expression {self} takes too many steps"))
                .with_help("take out a repetition that stands within another")
        })
    }

    /// The text between the slashes.
    pub fn source(&self) -> &str {
        &self.written.pattern
    }

    /// The letters after them.
    pub fn flags(&self) -> &str {
        &self.written.flags
    }

    fn write_literal(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.source().is_empty() { "/(?:)" } else { "/" })?;
        let mut is_escaped = false;
        for letter in self.source().chars() {
            let backslash = if is_escaped { "" } else { "\\" };
            match letter {
                '/' => write!(f, "{backslash}/"),
                '\n' | '\r' | '\u{2028}' | '\u{2029}' => write!(f, "{backslash}u{:04x}", u32::from(letter)),
                _ => f.write_char(letter),
            }?;
            is_escaped = letter == '\\' && !is_escaped;
        }
        write!(f, "/{}", self.flags())
    }

    /// The call that makes it in Python or Java, such as `re.compile("a", re.IGNORECASE)`.
    fn write_call(&self, f: &mut fmt::Formatter<'_>, class: &str, flags: &[&str]) -> fmt::Result {
        let flags: Vec<_> = flags.iter().map(|name| format!("{class}.{name}")).collect();
        let comma = if flags.is_empty() { "" } else { ", " };
        write!(f, "{class}.compile({:?}{comma}{})", self.source(), flags.join(" | "))
    }
}

impl TryFrom<Written> for Pattern {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        Self::compile(written).map_err(|error| error.message().to_owned())
    }
}

impl From<Pattern> for Written {
    fn from(pattern: Pattern) -> Self {
        pattern.written
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.written == other.written
    }
}

impl Eq for Pattern {}

impl std::hash::Hash for Pattern {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.written.hash(state);
    }
}

/// As a literal of JavaScript.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.written.python, self.written.java) {
            (Some(bits), _) => self.write_call(f, "re", &dialect::names(bits, python::NAMES)),
            (None, Some(bits)) => self.write_call(f, "Pattern", &dialect::names(bits, java::NAMES)),
            (None, None) => self.write_literal(f),
        }
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
