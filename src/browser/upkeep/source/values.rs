//! What an expression may be: strings with the places that spell them, and locators made of such strings.

use std::ops::Range;

use super::NodeId;
use super::strategy::{Spelling, Strategy};

/// How many values one expression may have.
pub(super) const MOST_VALUES: usize = 600;

/// The characters that have a meaning in a string, because it is a template.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reserved {
    Nothing,
    Doubled(&'static str),
    Refused(&'static str),
}

impl Reserved {
    /// The text as the template must have it, if it can.
    pub fn protect(self, text: &str) -> Option<String> {
        match self {
            Self::Refused(marks) if text.contains(|c| marks.contains(c)) => None,
            Self::Nothing | Self::Refused(_) => Some(text.to_owned()),
            Self::Doubled(marks) => Some(
                text.chars()
                    .flat_map(|c| std::iter::repeat_n(c, 1 + usize::from(marks.contains(c))))
                    .collect(),
            ),
        }
    }
}

/// A character, and the bytes of the literal that spell it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Letter {
    pub c: char,
    pub literal: NodeId,
    pub range: Range<usize>,
    pub reserved: Reserved,
}

/// `None` is a stretch that only the run knew.
pub(super) type Text = Vec<Option<Letter>>;

/// The keyword of an argument or the key of an entry, and what its value may be.
pub(super) type Argument = (Option<String>, Vec<Value>);

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(Text),
    Strategy(Strategy),
    By(Strategy, Text),
    /// What each item may be.
    List(Vec<Vec<Value>>),
    Map(Vec<Argument>),
    /// Something that was made of these, such as a condition to wait for.
    Bag(Vec<Value>),
}

pub(super) const fn unknown() -> Value {
    Value::Bag(Vec::new())
}

impl Value {
    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Bag(inner) if inner.is_empty())
    }

    pub fn into_text(self) -> Text {
        if let Self::Text(text) = self { text } else { vec![None] }
    }

    /// The string, if all of it is known.
    pub fn known(&self) -> Option<String> {
        let Self::Text(text) = self else { return None };
        text.iter().map(|letter| Some(letter.as_ref()?.c)).collect()
    }

    pub fn strategy(&self) -> Option<Strategy> {
        match self {
            Self::Strategy(strategy) => Some(strategy.clone()),
            Self::Text(text) => {
                let (first, last) = (text.first()?.as_ref()?, text.last()?.as_ref()?);
                let range = first.range.start..last.range.end;
                let strategy = Strategy::spelled(&self.known()?, Spelling::WebDriver, first.literal, range)?;
                Some(if first.literal == last.literal { strategy } else { strategy.fixed() })
            }
            _ => None,
        }
    }

    /// Adds each locator in it, however deep.
    pub fn add_locators(&self, locators: &mut Vec<(Strategy, Text)>) {
        match self {
            Self::By(strategy, text) => locators.push((strategy.clone(), text.clone())),
            Self::List(items) => {
                for pair in items.windows(2) {
                    add_pairs(pair[0].iter().filter_map(Self::strategy), &pair[1], locators);
                    // Only a constant such as `By.ID` is taken for a strategy when it comes second.
                    let constants = pair[1].iter().filter(|value| matches!(value, Self::Strategy(_)));
                    add_pairs(constants.filter_map(Self::strategy), &pair[0], locators);
                }
                items.iter().flatten().for_each(|item| item.add_locators(locators));
            }
            Self::Bag(inner) => inner.iter().for_each(|value| value.add_locators(locators)),
            // As a relative locator has its parts: `{By.ID: "name"}`.
            Self::Map(entries) => {
                if let [(Some(key), values)] = &entries[..] {
                    add_pairs(Strategy::named(key), values, locators);
                }
            }
            Self::Text(_) | Self::Strategy(_) => {}
        }
    }

    /// What an item of the collection may be.
    pub fn items(self) -> Vec<Self> {
        match self {
            Self::List(items) => items.concat(),
            Self::Map(entries) => entries.into_iter().flat_map(|(_, values)| values).collect(),
            Self::Bag(_) => vec![self],
            _ => vec![unknown()],
        }
    }

    pub fn trimmed(self) -> Self {
        let Self::Text(mut text) = self else { return self };
        let is_space =
            |letter: &Option<Letter>| letter.as_ref().is_some_and(|letter| letter.c.is_whitespace());
        while text.last().is_some_and(is_space) {
            text.pop();
        }
        Self::Text(text.into_iter().skip_while(is_space).collect())
    }
}

/// Adds the locator that each strategy makes with each value that may be a string.
fn add_pairs(
    strategies: impl IntoIterator<Item = Strategy>,
    values: &[Value],
    locators: &mut Vec<(Strategy, Text)>,
) {
    for strategy in strategies {
        let strings = values.iter().filter(|value| matches!(value, Value::Text(_) | Value::Bag(_)));
        locators.extend(strings.map(|string| (strategy.clone(), string.clone().into_text())));
    }
}

/// Each string that the parts may make, one after the other.
pub(super) fn joined(parts: impl IntoIterator<Item = Vec<Value>>) -> Vec<Text> {
    parts.into_iter().fold(vec![Text::new()], |starts, part| {
        let ends: Vec<_> = part.into_iter().map(Value::into_text).collect();
        let all = starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()));
        all.take(MOST_VALUES).collect()
    })
}
