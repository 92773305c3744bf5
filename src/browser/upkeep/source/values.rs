//! What an expression may be: strings with the places that spell them, and locators made of such strings.

use std::ops::Range;

use super::Ref;
use super::strategy::{Spelling, Strategy};

/// How many values one expression may have.
pub(super) const MOST_VALUES: usize = 600;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Letter {
    pub c: char,
    pub literal: Ref,
    pub range: Range<usize>,
    /// What must be doubled there, because the string is a template.
    pub doubled: &'static str,
}

/// `None` is a stretch that only the run knew.
pub(super) type Text = Vec<Option<Letter>>;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(Text),
    Strategy(Strategy),
    By(Strategy, Text),
    /// What each item may be.
    List(Vec<Vec<Value>>),
    Map(Vec<(Option<String>, Vec<Value>)>),
    /// Something that was made of these, such as a condition to wait for.
    Bag(Vec<Value>),
}

pub(super) const fn unknown() -> Value {
    Value::Bag(Vec::new())
}

impl Value {
    pub fn into_text(self) -> Text {
        if let Self::Text(text) = self { text } else { vec![None] }
    }

    pub fn known(&self) -> Option<String> {
        let Self::Text(text) = self else { return None };
        text.iter().map(|letter| Some(letter.as_ref()?.c)).collect()
    }

    pub fn strategy(&self) -> Option<Strategy> {
        match self {
            Self::Strategy(own) => Some(own.clone()),
            Self::Text(text) => {
                let (first, last) = (text.first()?.as_ref()?, text.last()?.as_ref()?);
                Strategy::spelled(
                    &self.known()?,
                    Spelling::WebDriver,
                    first.literal,
                    first.range.start..last.range.end,
                )
            }
            _ => None,
        }
    }

    /// Each locator in it, however deep.
    pub fn locators(&self, all: &mut Vec<(Strategy, Text)>) {
        match self {
            Self::By(strategy, text) => all.push((strategy.clone(), text.clone())),
            Self::List(items) => {
                pairs(items, all);
                items.iter().flatten().for_each(|own| own.locators(all));
            }
            Self::Bag(inner) => inner.iter().for_each(|own| own.locators(all)),
            Self::Map(entries) if entries.len() == 1 => {
                // As a relative locator has its parts: `{By.ID: "name"}`.
                let strategy = entries[0].0.as_deref().and_then(Strategy::named);
                all.extend(
                    strategy.iter().flat_map(|own| {
                        entries[0].1.iter().map(|text| (own.clone(), text.clone().into_text()))
                    }),
                );
            }
            Self::Text(_) | Self::Strategy(_) | Self::Map(_) => {}
        }
    }
}

/// The locators that a strategy and a string make side by side.
fn pairs(items: &[Vec<Value>], all: &mut Vec<(Strategy, Text)>) {
    for pair in items.windows(2) {
        for (strategies, texts) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
            let is_first = std::ptr::eq(strategies, &pair[0]);
            let named = strategies
                .iter()
                .filter(|own| is_first || matches!(own, Value::Strategy(_)))
                .filter_map(Value::strategy);
            for strategy in named {
                let texts = texts.iter().filter(|own| matches!(own, Value::Text(_) | Value::Bag(_)));
                all.extend(texts.map(|text| (strategy.clone(), text.clone().into_text())));
            }
        }
    }
}

pub(super) fn items(collection: Value) -> Vec<Value> {
    match collection {
        Value::List(all) => all.concat(),
        Value::Map(entries) => entries.into_iter().flat_map(|(_, values)| values).collect(),
        Value::Bag(inner) => vec![Value::Bag(inner)],
        _ => vec![unknown()],
    }
}

pub(super) fn trimmed(value: Value) -> Value {
    let Value::Text(mut text) = value else { return value };
    let is_space = |letter: &Option<Letter>| letter.as_ref().is_some_and(|own| own.c.is_whitespace());
    text.truncate(text.len() - text.iter().rev().take_while(|own| is_space(own)).count());
    Value::Text(text.into_iter().skip_while(is_space).collect())
}

pub(super) fn joined(parts: impl IntoIterator<Item = Vec<Value>>) -> Vec<Text> {
    parts.into_iter().fold(vec![Text::new()], |starts, part| {
        let ends: Vec<_> = part.into_iter().map(Value::into_text).collect();
        let all = starts.iter().flat_map(|start| ends.iter().map(move |end| [&start[..], end].concat()));
        all.take(MOST_VALUES).collect()
    })
}

/// The templates with their blanks filled. `marks` is `%` for `%s`, or `{}`.
pub(super) fn formatted(
    templates: Vec<Value>,
    marks: &'static str,
    given: &[(Option<String>, Vec<Value>)],
) -> Vec<Value> {
    let fill = |template: Text| {
        let spelled: Vec<char> = template.iter().map(|own| own.as_ref().map_or('\0', |own| own.c)).collect();
        let (mut parts, mut place, mut next) = (Vec::new(), 0, 0..);
        while let Some(&c) = spelled.get(place) {
            let rest = &spelled[place + 1..];
            let is_doubled = marks.contains(c) && rest.first() == Some(&c);
            let length = match c {
                '%' if marks == "%" && rest.first() == Some(&'(') => {
                    rest.iter().position(|c| *c == ')').map(|end| end + 1)
                }
                '%' if marks == "%" => rest.iter().position(char::is_ascii_alphabetic),
                '{' if marks == "{}" => rest.iter().position(|c| *c == '}'),
                _ => None,
            };
            let Some(length) = length.filter(|length| !is_doubled && *length < rest.len()) else {
                let last = place + usize::from(is_doubled);
                let end = template[last].as_ref().map(|own| own.range.end);
                let letter = template[place].clone().zip(end).map(|(own, end)| Letter {
                    doubled: marks,
                    range: own.range.start..end,
                    ..own
                });
                parts.push(vec![Value::Text(vec![letter])]);
                place = last + 1;
                continue;
            };
            let inside = String::from_iter(&rest[..length]);
            let key = inside.trim_matches(['(', ')', '$']);
            let is_plain = if marks == "%" { rest[length] == 's' } else { !key.contains([':', '!']) };
            let chosen = match key.parse::<usize>() {
                Ok(number) if inside.ends_with('$') => given.get(number.saturating_sub(1)),
                Ok(number) if marks == "{}" => given.get(number),
                _ if key.starts_with(char::is_alphabetic) => {
                    given.iter().find(|(own, _)| own.as_deref() == Some(key))
                }
                _ => given.get(next.next().unwrap_or_default()),
            };
            parts.push(chosen.filter(|_| is_plain).map_or(vec![unknown()], |(_, values)| values.clone()));
            place += length + 2;
        }
        joined(parts)
    };
    templates.into_iter().map(Value::into_text).flat_map(fill).map(Value::Text).collect()
}
