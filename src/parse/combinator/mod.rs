//! The combinator language. Text and Rust expressions both give a [`Term`], which compiles to the IR.

mod compile;
mod grammar;
mod print;
mod string;

pub(crate) use compile::compile;
pub(crate) use grammar::{parse, split_lookup};
pub(crate) use print::print;
pub(crate) use string::quote;

use crate::diagnostic::Span;
use crate::ir::Match;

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
