//! One file of a suite: where it has a locator, and how that is rewritten.

use std::ops::Range;
use std::path::Path;

use super::tokens::{Kind, Statement, Token, statements};
use crate::Binding;
use crate::translate::escaped;
use crate::upkeep::records::{By, hash_of};

/// Each strategy's spellings: WebDriver's, Python's `By`, Java's `By`, `@FindBy`'s key, and its `How`.
const STRATEGIES: [[&str; 5]; 8] = [
    ["css selector", "CSS_SELECTOR", "cssSelector", "css", "CSS"],
    ["xpath", "XPATH", "xpath", "xpath", "XPATH"],
    ["id", "ID", "id", "id", "ID"],
    ["name", "NAME", "name", "name", "NAME"],
    ["class name", "CLASS_NAME", "className", "className", "CLASS_NAME"],
    ["tag name", "TAG_NAME", "tagName", "tagName", "TAG_NAME"],
    ["link text", "LINK_TEXT", "linkText", "linkText", "LINK_TEXT"],
    ["partial link text", "PARTIAL_LINK_TEXT", "partialLinkText", "partialLinkText", "PARTIAL_LINK_TEXT"],
];

/// The places in a row of [`STRATEGIES`].
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    WebDriver,
    Python,
    Java,
    Key,
    How,
}

/// Where the source names a literal's strategy.
pub(super) struct Strategy {
    pub by: &'static str,
    range: Range<usize>,
    spelling: Spelling,
}

pub(in crate::upkeep) struct File {
    pub text: String,
    pub hash: String,
    language: Binding,
    /// Otherwise each character of `text` stands for a byte, and only ASCII is added.
    is_utf8: bool,
    pub(super) statements: Vec<Statement>,
}

impl File {
    pub fn read(path: &Path) -> Option<Self> {
        let language = if path.extension()? == "java" { Binding::Java } else { Binding::Python };
        let bytes = std::fs::read(path).ok()?;
        let hash = hash_of(&bytes);
        let (text, is_utf8) = match String::from_utf8(bytes) {
            Ok(text) => (text, true),
            Err(other) => (other.as_bytes().iter().copied().map(char::from).collect(), false),
        };
        Some(Self { statements: statements(&text, language), text, hash, language, is_utf8 })
    }

    pub fn encoded(&self, text: &str) -> Vec<u8> {
        if self.is_utf8 { text.into() } else { text.chars().map(|c| c as u8).collect() }
    }

    pub(super) fn spelled(&self, token: &Token) -> &str {
        &self.text[token.range.clone()]
    }

    /// The strategy that stands with the string at `place`, in its call, tuple or annotation.
    pub(super) fn strategy(&self, tokens: &[Token], place: usize) -> Option<Strategy> {
        let back = |at: usize, steps: usize| at.checked_sub(steps).map_or("", |at| self.spelled(&tokens[at]));
        let spelled_as = |at: usize, spelling: Spelling| {
            let word = match &tokens[at].kind {
                Kind::Text(value) => value.as_deref().filter(|_| spelling == Spelling::WebDriver)?,
                _ => Some(self.spelled(&tokens[at])).filter(|_| spelling != Spelling::WebDriver)?,
            };
            let row = STRATEGIES.iter().find(|row| row[spelling as usize] == word)?;
            Some(Strategy { by: row[0], range: tokens[at].range.clone(), spelling })
        };
        if self.language == Binding::Java {
            match (back(place, 4), back(place, 3), back(place, 1)) {
                ("By", ".", "(") => return spelled_as(place - 2, Spelling::Java),
                (_, "(" | ",", "=") if back(place, 2) != "using" => {
                    return spelled_as(place - 2, Spelling::Key);
                }
                _ => {}
            }
        }
        let is_beside = |at: &usize| tokens[*at].depth >= tokens[place].depth;
        let beside =
            (0..place).rev().take_while(is_beside).chain((place + 1..tokens.len()).take_while(is_beside));
        beside.filter(|at| tokens[*at].depth == tokens[place].depth).find_map(|at| {
            match (self.language, back(at, 1)) {
                (Binding::Java, _) => spelled_as(at, Spelling::How).filter(|_| back(at, 1) == "."),
                (_, ".") => spelled_as(at, Spelling::Python),
                // A key of a dictionary may be `id` or `name` too.
                _ => spelled_as(at, Spelling::WebDriver)
                    .filter(|_| at + 2 == place && back(place, 1) == "," || back(at, 2) == "by"),
            }
        })
    }

    /// The changes that turn the locator whose string starts at `start` into another.
    /// `None` if that needs another strategy, and the source names the old one elsewhere.
    pub fn edits(&self, start: usize, old: &By, new: &By) -> Option<Vec<(Range<usize>, String)>> {
        let mut all = self.statements.iter();
        let (tokens, place) = all.find_map(|own| {
            Some((&own.tokens, own.tokens.iter().position(|token| token.range.start == start)?))
        })?;
        let range = tokens[place].range.clone();
        let mut edits = vec![(range.clone(), self.quoted(&new.value, &self.text[range]))];
        if new.by != old.by {
            let Strategy { range, spelling, .. } = self.strategy(tokens, place)?;
            let word = STRATEGIES.iter().find(|row| row[0] == new.by)?[spelling as usize];
            let written = if spelling == Spelling::WebDriver {
                self.quoted(word, &self.text[range.clone()])
            } else {
                word.to_owned()
            };
            edits.push((range, written));
        }
        Some(edits)
    }

    /// Python keeps the old kind of quote, unless the other saves escapes.
    fn quoted(&self, value: &str, old: &str) -> String {
        let (own, other) = if old.ends_with('\'') { ('\'', '"') } else { ('"', '\'') };
        let quote = if self.language == Binding::Python && value.contains(own) && !value.contains(other) {
            other
        } else {
            own
        };
        let escape = |c: char| match c {
            '"' | '\'' if c == quote => format!("\\{c}"),
            '"' | '\'' => c.to_string(),
            '\u{80}'..='\u{FFFF}' if !self.is_utf8 => format!("\\u{:04x}", u32::from(c)),
            '\u{10000}'.. if self.language == Binding::Python => format!("\\U{:08x}", u32::from(c)),
            _ => escaped(c, self.language),
        };
        format!("{quote}{}{quote}", value.chars().map(escape).collect::<String>())
    }
}
