//! The paths that suggestions are made of. They are built as trees, and become XPath in this one place.

use std::fmt::{self, Display};

use crate::locators::page::Entry;
use crate::markup::{Markup, XHTML, is_spellable, write_xpath_literal};
use crate::{Query, Result};

#[derive(Clone, PartialEq)]
pub(super) enum Name {
    Any,
    Plain(String),
    /// One that XPath cannot spell, or that is in a namespace.
    Local(String),
}

#[derive(Clone, PartialEq)]
pub(super) enum Condition {
    Attribute(String, String),
    InAttribute(String, String),
    Class(String),
    Text(String),
    InText(String),
    /// Its id is the `for` of a label with this text.
    Label(String),
    Position(usize),
    Has(Way, Path),
}

#[derive(Clone, PartialEq)]
pub(super) struct Step {
    pub name: Name,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Child,
    Descendant,
    Next,
    Previous,
}

#[derive(Clone, PartialEq)]
pub(super) struct Path {
    first: Step,
    rest: Vec<(Way, Step)>,
}

impl Step {
    pub const ANY: Self = Self { name: Name::Any, conditions: Vec::new() };

    /// A step to elements with the name of this one.
    pub fn to(entry: &Entry<'_>) -> Self {
        let plain = (entry.element.document().markup() == Markup::Html).then_some(XHTML);
        let name = if entry.element.namespace() == plain && is_spellable(entry.tag) {
            Name::Plain
        } else {
            Name::Local
        };
        Self { name: name(entry.tag.to_owned()), conditions: Vec::new() }
    }

    pub fn with(mut self, conditions: impl IntoIterator<Item = Condition>) -> Self {
        self.conditions.extend(conditions);
        self
    }
}

impl From<Step> for Path {
    fn from(first: Step) -> Self {
        Self { first, rest: Vec::new() }
    }
}

impl Path {
    pub fn then(mut self, way: Way, more: impl Into<Self>) -> Self {
        let more = more.into();
        self.rest.push((way, more.first));
        self.rest.extend(more.rest);
        self
    }

    /// The query that reaches the first step this way, from the document.
    pub fn in_page(&self, way: Way) -> Result<Query> {
        Query::xpath(&format!("{way}{self}"))
    }

    /// The same from an element.
    pub fn in_element(&self, way: Way) -> Result<Query> {
        Query::xpath(&format!(".{way}{self}"))
    }
}

fn literal(text: &str) -> String {
    let mut literal = String::new();
    write_xpath_literal(text, &mut literal);
    literal
}

impl Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Child => "/",
            Self::Descendant => "//",
            Self::Next => "/following-sibling::*[1]/self::",
            Self::Previous => "/preceding-sibling::*[1]/self::",
        })
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Attribute(name, value) => write!(f, "@{name}={}", literal(value)),
            Self::InAttribute(name, part) => write!(f, "contains(@{name},{})", literal(part)),
            Self::Class(class) => write!(f, "has-class({})", literal(class)),
            Self::Text(text) => write!(f, "normalize-space()={}", literal(text)),
            Self::InText(part) => write!(f, "contains(normalize-space(),{})", literal(part)),
            Self::Label(text) => write!(f, "@id=//label[normalize-space()={}]/@for", literal(text)),
            Self::Position(position) => position.fmt(f),
            Self::Has(Way::Child, path) => path.fmt(f),
            Self::Has(way, path) => write!(f, ".{way}{path}"),
        }
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Name::Any => f.write_str("*")?,
            Name::Plain(name) => f.write_str(name)?,
            Name::Local(name) => write!(f, "*[local-name()={}]", literal(name))?,
        }
        self.conditions.iter().try_for_each(|condition| write!(f, "[{condition}]"))
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first.fmt(f)?;
        self.rest.iter().try_for_each(|(way, step)| write!(f, "{way}{step}"))
    }
}
