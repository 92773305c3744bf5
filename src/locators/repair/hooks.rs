//! Hooks: the tests in a locator that only a programmer sees, and what each may be replaced by.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::names::Control;
use crate::compile::ir::{Comparison, Expr, Function, Kind, Match, Test};
use crate::locators::page::words::{has_digit, is_state, is_test_id, is_utility, looks_generated, parts};
use crate::markup::{is_spellable, write_xpath_literal};
use crate::{Element, Target};

/// What stands where a stored page had a typed text. No locator may be made of it.
pub(crate) const BLANK: char = '…';
const NAMING: [&str; 6] = ["id", "name", "for", "formcontrolname", "ng-model", "ng-reflect-name"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum How {
    #[default]
    Whole,
    Word,
    Part,
}

/// A test of one attribute. A memory stores this.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Hook {
    pub attribute: String,
    pub value: String,
    pub how: How,
}

/// A hook that the new page no longer has, and the one that took its place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Rename {
    pub old: Hook,
    pub new: Hook,
}

/// Whether the attribute's name says that it holds a state.
fn tells_state(attribute: &str) -> bool {
    let words = ["status", "state", "result", "outcome", "value", "count", "level", "variant", "severity"];
    parts(attribute).iter().any(|part| words.contains(&&**part) || is_state(part))
}

/// The attribute and the literal of a test such as `[a=b]`, `@a='b'` or `contains(@a,'b')`.
pub(super) fn attribute_test(test: &Expr) -> Option<Hook> {
    let (name, value, how) = match &test.kind {
        Kind::Test(Test::Attribute(test)) => {
            let value = test.value.as_ref().filter(|value| value.how != Match::Differs)?;
            let how = match value.how {
                Match::Equals => How::Whole,
                Match::Word | Match::XPathWord => How::Word,
                _ => How::Part,
            };
            (&test.name, value.text.as_str(), how)
        }
        Kind::Compare(Comparison::Equal, left, right) => {
            let (read, text) = if left.as_str().is_some() { (right, left) } else { (left, right) };
            (unspaced(read).attribute_read()?, text.as_str()?, How::Whole)
        }
        Kind::Call(Function::Contains | Function::StartsWith | Function::EndsWith, arguments) => {
            let (read, text) = (&arguments[0], arguments[1].as_str()?);
            match read.padded() {
                Some(inner) => (unspaced(inner).attribute_read()?, text.trim(), How::Word),
                None => (unspaced(read).attribute_read()?, text, How::Part),
            }
        }
        _ => return None,
    };
    Some(Hook { attribute: name.local.as_deref()?.to_ascii_lowercase(), value: value.to_owned(), how })
}

fn unspaced(expr: &Expr) -> &Expr {
    expr.arguments_of(Function::NormalizeSpace).and_then(<[Expr]>::first).unwrap_or(expr)
}

/// Each hook in a condition or a query, with its place in the text.
pub(super) fn hooks_in(expr: &Expr) -> Vec<(Hook, Range<usize>)> {
    let mut all = Vec::new();
    expr.walk(&mut |inner| all.extend(Hook::of(inner).map(|hook| (hook, inner.span.range()))));
    all
}

impl Hook {
    pub fn new(attribute: &str, value: &str) -> Self {
        let how = if attribute == "class" { How::Word } else { How::Whole };
        Self { attribute: attribute.to_owned(), value: value.to_owned(), how }
    }

    /// `None` for a claim.
    pub(super) fn of(test: &Expr) -> Option<Self> {
        attribute_test(test).filter(|hook| {
            let is_data = hook.attribute.starts_with("data-") && !tells_state(&hook.attribute);
            !hook.value.trim().is_empty() && (hook.names() || hook.attribute == "class" || is_data)
        })
    }

    /// Whether it is a name that a programmer gave, and no data.
    fn names(&self) -> bool {
        NAMING.contains(&&*self.attribute) || is_test_id(&self.attribute)
    }

    pub(super) fn holds(&self, element: Element<'_>) -> bool {
        element.get(&self.attribute).is_some_and(|own| match self.how {
            How::Whole => own.trim() == self.value.trim(),
            How::Word => Match::Word.holds(own, &self.value),
            How::Part => own.contains(&self.value),
        })
    }

    /// The words in it that tell a state or an outcome.
    pub(super) fn states(&self) -> Vec<String> {
        let named = self.value.split_ascii_whitespace().filter(|word| !is_layout(word));
        named.flat_map(states_of).collect()
    }

    /// The classes that it asks for, and that only the old element has.
    pub(super) fn lost_classes<'d>(&self, [old, new]: [Element<'d>; 2]) -> Vec<&'d str> {
        let is_asked = |class: &&str| {
            self.attribute == "class"
                && self.value.split_ascii_whitespace().any(|word| match self.how {
                    How::Part => class.contains(word),
                    _ => *class == word,
                })
        };
        old.classes().filter(is_asked).filter(|class| !new.has_class(class)).collect()
    }

    /// The new values of this very attribute, the likeliest first.
    pub(super) fn successors(&self, [old, new]: [Element<'_>; 2]) -> Vec<Self> {
        let with = |value: &str| Self { value: value.to_owned(), ..self.clone() };
        let mut all: Vec<_> = if self.attribute == "class" && self.how != How::Whole {
            let is_fresh =
                |class: &&str| !old.has_class(class) && (!is_utility(class) || !self.states().is_empty());
            new.classes().filter(is_fresh).map(with).collect()
        } else if self.names() || self.attribute == "class" {
            new.get(&self.attribute).map(with).into_iter().collect()
        } else {
            Vec::new()
        };
        // The same value may have moved to another attribute, as from `data-test` to `data-testid`.
        let moved = new.items().filter(|(name, value)| {
            *value == self.value && old.get(name).is_none() && (name.starts_with("data-") || name == "id")
        });
        all.splice(..0, moved.map(|(name, value)| Self::new(&name, value)));
        let own = parts(&self.value);
        all.sort_by_key(|hook| {
            std::cmp::Reverse(parts(&hook.value).iter().filter(|p| own.contains(p)).count())
        });
        all.retain(|hook| {
            hook.is_writable() && (looks_generated(&self.value) || !looks_generated(&hook.value))
        });
        all
    }

    /// The element's hooks that somebody chose, the most lasting first.
    pub(super) fn all_of(element: Element<'_>) -> Vec<Self> {
        let named = element.items().map(|(name, value)| Self::new(&name, value)).filter(Self::names);
        let classes =
            element.classes().filter(|class| !is_utility(class)).map(|class| Self::new("class", class));
        let mut all: Vec<_> = named.chain(classes).collect();
        all.retain(|hook| {
            let is_for_field = hook.attribute != "name" || Control::of(element).is_some();
            let is_passing = hook.attribute == "class" && !hook.states().is_empty();
            hook.is_writable() && !looks_generated(&hook.value) && is_for_field && !is_passing
        });
        all.sort_by_key(|hook| {
            let rank = ["id", "name", "class"].iter().position(|name| *name == hook.attribute);
            (has_digit(&hook.value), rank.or((!is_test_id(&hook.attribute)).then_some(1)))
        });
        all
    }

    fn is_writable(&self) -> bool {
        !self.value.trim().is_empty()
            && is_spellable(&self.attribute)
            && !self.attribute.contains('.')
            && !self.value.contains(|c: char| c == BLANK || c.is_control())
    }

    /// As a simple selector, or as a condition of XPath.
    pub(super) fn written(&self, language: Target) -> String {
        let (attribute, mut out) = (&self.attribute, String::new());
        if language == Target::XPath {
            let text = if self.how == How::Word { format!(" {} ", self.value) } else { self.value.clone() };
            write_xpath_literal(&text, &mut out);
            return match self.how {
                How::Whole => format!("@{attribute}={out}"),
                How::Word => format!("contains(concat(' ',normalize-space(@{attribute}),' '),{out})"),
                How::Part => format!("contains(@{attribute},{out})"),
            };
        }
        let (before, after) = match (&**attribute, self.how) {
            ("id", How::Whole) => ("#".to_owned(), ""),
            ("class", How::Word) => (".".to_owned(), ""),
            (_, How::Whole) => (format!("[{attribute}="), "]"),
            (_, How::Word) => (format!("[{attribute}~="), "]"),
            (_, How::Part) => (format!("[{attribute}*="), "]"),
        };
        let serialize =
            if after.is_empty() { cssparser::serialize_identifier } else { cssparser::serialize_string };
        serialize(&self.value, &mut out).expect("a string takes any text");
        [&before, &out, after].concat()
    }

    /// The test that was `spelled` so, for another hook. Where it can, it changes the value and nothing else.
    pub(super) fn respelled(&self, spelled: &str, new: &Self, language: Target) -> String {
        let is_plain = |value: &str| {
            value.starts_with(char::is_alphabetic)
                && value
                    .chars()
                    .all(|c| c.is_alphanumeric() || "-_".contains(c) || c == ' ' && self.value.contains(' '))
        };
        let is_same_test = self.attribute == new.attribute && self.how == new.how;
        let starts_or_ends =
            self.how == How::Part && !spelled.contains("contains") && !spelled.contains("*=");
        let places: Vec<_> = spelled.match_indices(&self.value).map(|(place, _)| place).collect();
        let quoted = places.iter().find(|place| spelled[..**place].trim_end().ends_with(['\'', '"']));
        match quoted.or(places.last()) {
            Some(place) if is_same_test && !starts_or_ends && is_plain(&new.value) => {
                [&spelled[..*place], &new.value, &spelled[place + self.value.len()..]].concat()
            }
            _ => new.written(language),
        }
    }
}

/// A class such as `text-center`, whose last word is no state.
fn is_layout(class: &str) -> bool {
    class.contains([':', '/', '[']) || looks_generated(class) && !class.contains(['-', '_'])
}

/// The words of a class or another name that tell a state or an outcome.
pub(super) fn states_of(name: &str) -> Vec<String> {
    let mut words = parts(name);
    if words.len() > 1 && matches!(&*words[0], "is" | "has" | "state" | "status") {
        return words.split_off(1);
    }
    words.retain(|word| is_state(word));
    words
}

impl fmt::Display for Hook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} `{}`", self.attribute, self.value)
    }
}
