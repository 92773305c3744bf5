//! The combinator language. Text and Rust expressions both give a [`Term`], which compiles to the IR.

mod compile;
mod embedded;
mod filters;
mod grammar;
mod path;
mod print;
pub(super) mod string;

pub(crate) use compile::compile;
pub(super) use compile::role;
pub(crate) use grammar::{parse, split_lookup};
pub(crate) use print::print;
pub(crate) use string::quote;

use crate::compile::ir::{Match, Wording, Words};
use crate::compile::parse::Language;
use crate::diagnostic::Span;

/// A head and the operations on it, in the order in which they apply. Flat, so that a long chain is not deep.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub head: Head,
    pub span: Span,
    pub operations: Vec<(Operation, Span)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    Page,
    Scope,
    Any,
    AnyField,
    Tag(String),
    Role(String),
}

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Binary(Combinator, Term),
    Id(String),
    Class(String),
    Present(String, bool),
    Value(String, Match, String),
    Index(i64),
    Position(i64),
    Attribute(String),
    Text(TextMethod, String),
    /// By the name of its method in [`WORDED`].
    Says(&'static str, Wording),
    /// By its name and its value, which are checked when it is compiled.
    State(String, String),
    Embedded(Language, String),
    Has(Term),
    Not(Term),
    Closest(Term),
    Parent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combinator {
    Descendant,
    Child,
    Next,
    Later,
    Union,
    WithChild,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextMethod {
    Equals,
    Is,
    Contains,
    OwnEquals,
    Named,
    NameContains,
    Labelled,
}

/// The methods that take a [`Wording`].
pub(crate) const WORDED: [&str; 11] = [
    "by_text",
    "has_text",
    "by_own_text",
    "by_label",
    "by_name",
    "by_placeholder",
    "by_alt_text",
    "by_title",
    "by_test_id",
    "in_row",
    "in_column",
];

/// The methods that take a query in another language.
pub(crate) const EMBEDDED: [(&str, Language); 4] = [
    ("css", Language::Css),
    ("xpath", Language::XPath),
    ("etree", Language::Etree),
    ("playwright", Language::Playwright),
];

/// The entry of [`WORDED`] with that name.
pub(crate) fn worded_method(name: &str) -> Option<&'static str> {
    WORDED.into_iter().find(|method| *method == name)
}

/// The language that a method of [`EMBEDDED`] takes.
pub(crate) fn embedded_language(name: &str) -> Option<Language> {
    EMBEDDED.into_iter().find(|(method, _)| *method == name).map(|(_, language)| language)
}

fn words_of(method: &str) -> Words {
    match method {
        "by_text" => Words::SmallestText,
        "has_text" => Words::Text,
        "by_own_text" => Words::OwnText,
        "by_label" => Words::Label,
        "by_name" => Words::Name,
        "by_alt_text" => Words::Attribute("alt".to_owned()),
        "by_test_id" => Words::Attribute("data-testid".to_owned()),
        "in_row" => Words::Row,
        "in_column" => Words::Column,
        other => Words::Attribute(other.trim_start_matches("by_").to_owned()),
    }
}

/// The endings of a keyword argument, as in `href__contains`.
const LOOKUPS: [(&str, Match); 4] = [
    ("contains", Match::Contains),
    ("startswith", Match::StartsWith),
    ("endswith", Match::EndsWith),
    ("word", Match::Word),
];

impl Term {
    pub fn new(head: Head, span: Span) -> Self {
        Self { head, span, operations: Vec::new() }
    }

    fn whole_span(&self) -> Span {
        self.operations.last().map_or(self.span, |(_, span)| self.span.to(*span))
    }
}

impl Combinator {
    const ALL: [Self; 6] =
        [Self::Descendant, Self::Child, Self::Next, Self::Later, Self::Union, Self::WithChild];

    fn symbol(self) -> &'static str {
        match self {
            Self::Descendant => "//",
            Self::Child => "/",
            Self::Next => "+",
            Self::Later => "^",
            Self::Union => "|",
            Self::WithChild => "<",
        }
    }

    /// Python's precedence: a higher number binds tighter.
    fn precedence(self) -> u8 {
        match self {
            Self::Descendant | Self::Child => 4,
            Self::Next => 3,
            Self::Later => 2,
            Self::Union => 1,
            Self::WithChild => 0,
        }
    }
}

impl TextMethod {
    pub const ALL: [Self; 7] = [
        Self::Equals,
        Self::Is,
        Self::Contains,
        Self::OwnEquals,
        Self::Named,
        Self::NameContains,
        Self::Labelled,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|method| method.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Equals => "text_equals",
            Self::Is => "text_is",
            Self::Contains => "text_contains",
            Self::OwnEquals => "own_text_equals",
            Self::Named => "named",
            Self::NameContains => "name_contains",
            Self::Labelled => "labelled",
        }
    }
}
