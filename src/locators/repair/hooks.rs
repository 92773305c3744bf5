//! Hooks, which are a locator's tests of one attribute, and the renames of those that only a programmer sees.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::compile::ir::{Comparison, Expr, Function, Kind, Match, Test};
use crate::locators::page::steps;
use crate::locators::page::words::{differ_by_counter, differ_by_hash, has_digit, is_test_id, parts};
use crate::markup::is_spellable;
use crate::{Document, Element, Markup};

/// What stands where a stored page had a typed text. No locator may be made of it.
pub(crate) const BLANK: char = '…';
const NAMING: [&str; 5] = ["id", "name", "formcontrolname", "ng-model", "ng-reflect-name"];
/// The attributes in which a page may say what a class said.
#[rustfmt::skip]
const STATES: [&str; 12] = [
    "aria-current", "aria-selected", "aria-expanded", "aria-pressed", "aria-checked", "aria-invalid", "aria-disabled",
    "aria-sort", "aria-busy", "disabled", "hidden", "open",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum How {
    #[default]
    Whole,
    Word,
    Part,
}

/// A test of one attribute. A memory stores this.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Hook {
    pub attribute: String,
    pub value: String,
    pub how: How,
}

/// A hook that the new page no longer has, and the one that took its place.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Rename {
    pub old: Hook,
    pub new: Hook,
}

fn unspaced(expr: &Expr) -> &Expr {
    expr.arguments_of(Function::NormalizeSpace).and_then(<[Expr]>::first).unwrap_or(expr)
}

impl Hook {
    pub fn new(attribute: &str, value: &str) -> Self {
        let how = if attribute == "class" { How::Word } else { How::Whole };
        Self { attribute: attribute.to_owned(), value: value.to_owned(), how }
    }

    /// The attribute and the literal of a test such as `[a=b]`, `@a='b'` or `contains(@a,'b')`.
    pub(super) fn of(test: &Expr) -> Option<Self> {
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
        let hook =
            Self { attribute: name.local.as_deref()?.to_ascii_lowercase(), value: value.to_owned(), how };
        (!value.trim().is_empty()).then_some(hook)
    }

    pub(super) fn all_in(expr: &Expr) -> Vec<Self> {
        let mut all = Vec::new();
        expr.walk(&mut |inner| all.extend(Self::of(inner)));
        all
    }

    /// The element's names, classes, data and states.
    pub(super) fn all_of(element: Element<'_>) -> Vec<Self> {
        let attributes = element.items().map(|(name, value)| Self::new(&name, value));
        let attributes =
            attributes.filter(|hook| hook.attribute != "class" && (hook.is_name() || hook.is_mark()));
        let classes = element.classes().map(|class| Self::new("class", class));
        attributes.chain(classes).filter(Self::is_writable).collect()
    }

    /// Whether it is an id, a field's name or a test id.
    pub(super) fn is_name(&self) -> bool {
        NAMING.contains(&&*self.attribute) || is_test_id(&self.attribute)
    }

    /// Whether it is a class, a data attribute or a state, any of which may say how its element is.
    pub(super) fn is_mark(&self) -> bool {
        self.attribute == "class"
            || self.attribute.starts_with("data-") && !self.is_name()
            || STATES.contains(&&*self.attribute)
    }

    /// Whether it may say what that mark said. A state that is off stands only for itself.
    pub(super) fn may_replace(&self, mark: &Self) -> bool {
        self.is_mark() && mark.is_mark() && (self.value != "false" || self.attribute == mark.attribute)
    }

    pub(super) fn is_writable(&self) -> bool {
        is_spellable(&self.attribute) && !self.value.contains(|c: char| c == BLANK || c.is_control())
    }

    pub(super) fn holds(&self, element: Element<'_>) -> bool {
        element.get(&self.attribute).is_some_and(|value| match self.how {
            How::Whole => value.trim() == self.value.trim(),
            How::Word => Match::Word.holds(value, &self.value),
            How::Part => value.contains(&self.value),
        })
    }

    pub(super) fn is_in(&self, page: &Document) -> bool {
        page.root().iter().any(|element| self.holds(element))
    }

    pub(super) fn to_expr(&self, markup: Markup) -> Expr {
        let how = match self.how {
            How::Whole => Match::Equals,
            How::Word => Match::Word,
            How::Part => Match::Contains,
        };
        steps::attribute(&self.attribute, how, &self.value, markup)
    }

    /// Whether the other has the same words in another case, with other separators, or with another generated hash.
    pub(super) fn is_respelled_as(&self, other: &Self) -> bool {
        let (old, new) = (&*self.value, &*other.value);
        // At an end, `+` or `-` separates nothing: `A+` is not `A-`, and `-date` is not `date`.
        let signs = |name: &str| ['+', '-'].map(|sign| (name.starts_with(sign), name.ends_with(sign)));
        let has_same_words = !parts(old).is_empty() && parts(old) == parts(new) && signs(old) == signs(new);
        self.attribute == other.attribute
            && match &*self.attribute {
                "class" => has_same_words || differ_by_hash(old, new),
                _ if self.is_name() => has_same_words,
                // In data, a separator may be a sign or a decimal point.
                attribute => attribute.starts_with("data-") && has_same_words && !has_digit(old),
            }
    }

    /// Whether the other name has the same numbers, which may tell a record. A library's counter tells none.
    pub(super) fn has_numbers_of(&self, other: &Self) -> bool {
        let numbers = |name: &str| parts(name).into_iter().filter(|part| has_digit(part)).collect::<Vec<_>>();
        numbers(&self.value) == numbers(&other.value) || differ_by_counter(&self.value, &other.value)
    }
}

impl fmt::Display for Hook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} `{}`", self.attribute, self.value)
    }
}

impl fmt::Display for Rename {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.old.attribute == self.new.attribute {
            true => write!(f, "{} is now `{}`", self.old, self.new.value),
            false => write!(f, "{} is now {}", self.old, self.new),
        }
    }
}
