//! One way in which the source spells a locator: the letter of a literal for each of its characters.

use rustc_hash::FxHashSet;

use super::NodeId;
use super::strategy::{Spelling, Strategy};
use super::values::{Letter, Text};
use crate::browser::upkeep::records::By;
use crate::locators::repair::BLANK;

#[derive(Clone)]
pub(super) struct Origin {
    pub locator: By,
    /// `None` for a character that only the run knew.
    pub letters: Vec<Option<Letter>>,
    pub strategy: Option<Strategy>,
    /// Whether the run told of it as CSS, so that its repairs are CSS too.
    pub is_simplified: bool,
}

impl Origin {
    /// `None` if that strategy and that text cannot have made the locator.
    pub fn new(locator: &By, strategy: Option<Strategy>, text: &Text) -> Option<Self> {
        let simplified = strategy.as_ref().and_then(|strategy| locator.simplified(strategy.by));
        let is_simplified = simplified.is_some();
        let locator = simplified.unwrap_or_else(|| locator.clone());
        if strategy.as_ref().is_some_and(|strategy| strategy.by != locator.by) {
            return None;
        }
        let letters = align(&locator.value.chars().collect::<Vec<_>>(), text, &mut FxHashSet::default())?;
        Some(Self { locator, letters, strategy, is_simplified })
    }

    /// Of a string that no strategy stands beside.
    pub fn bare(locator: &By, text: &Text) -> Option<Self> {
        let prefixed =
            split_prefix(text).and_then(|(strategy, rest)| Self::new(locator, Some(strategy), &rest));
        prefixed.or_else(|| Self::new(locator, None, text))
    }

    /// How many of its characters the source spells.
    pub fn written(&self) -> usize {
        self.letters.iter().flatten().count()
    }

    pub fn is_all_written(&self) -> bool {
        self.written() == self.letters.len()
    }

    pub fn literals(&self) -> Vec<NodeId> {
        let mut literals: Vec<_> = self.letters.iter().flatten().map(|letter| letter.literal).collect();
        literals.dedup();
        literals
    }

    /// The string that spells the most of it.
    pub fn main(&self) -> Option<NodeId> {
        let share = |literal: &NodeId| {
            self.letters.iter().flatten().filter(|letter| letter.literal == *literal).count()
        };
        self.literals().into_iter().rev().max_by_key(share)
    }
}

/// For each character of the value, its letter in the text. `tried` has the ends that are known not to fit.
fn align(value: &[char], text: &[Option<Letter>], tried: &mut FxHashSet<(usize, usize)>) -> Option<Text> {
    let is_same = |(c, letter): &(&char, &Option<Letter>)| {
        **c != BLANK && letter.as_ref().is_some_and(|letter| letter.c == **c)
    };
    let same = value.iter().zip(text).take_while(is_same).count();
    let (start, value, text) = (&text[..same], &value[same..], &text[same..]);
    if !tried.insert((value.len(), text.len())) {
        return None;
    }
    let mut skipping = |of_value: usize, of_text: usize| {
        let rest = align(&value[of_value..], &text[of_text..], tried)?;
        Some([vec![None; of_value], rest].concat())
    };
    let rest = match (text.first(), blanked_length(value)) {
        (None, _) => value.is_empty().then(Vec::new),
        (Some(None), _) => (0..=value.len()).find_map(|taken| skipping(taken, 1)),
        (Some(Some(_)), Some(length)) => (1..=text.len()).find_map(|taken| skipping(length, taken)),
        // The locator has that character itself.
        (Some(Some(letter)), None) if value.first() == Some(&letter.c) => {
            align(&value[1..], &text[1..], tried).map(|rest| [&text[..1], &rest].concat())
        }
        _ => None,
    };
    Some([start, &rest?].concat())
}

/// The length of the mark that the value starts with, if it stands for a text that was typed and so was not stored.
fn blanked_length(value: &[char]) -> Option<usize> {
    let rest = value.strip_prefix(&[BLANK])?;
    Some(rest.iter().position(|c| *c == BLANK)? + 2)
}

/// `css=#a` or `id:a`, as its strategy and the rest.
fn split_prefix(text: &Text) -> Option<(Strategy, Text)> {
    let is_any_of =
        |letter: &Option<Letter>, marks: &str| letter.as_ref().is_some_and(|letter| marks.contains(letter.c));
    let (prefix, rest) = text.split_at(text.iter().position(|letter| is_any_of(letter, "=:>|"))?);
    let prefix: Vec<_> = prefix.iter().map(Option::as_ref).collect::<Option<_>>()?;
    let (word, first, last) =
        (prefix.iter().map(|letter| letter.c).collect::<String>(), prefix.first()?, prefix.last()?);
    let strategy =
        match Strategy::spelled(&word, Spelling::Key, first.literal, first.range.start..last.range.end) {
            Some(strategy) if first.literal == last.literal => strategy,
            _ => Strategy::named(word.trim())?,
        };
    Some((strategy, rest.iter().skip_while(|letter| is_any_of(letter, "=:>| ")).cloned().collect()))
}
