//! The intermediate representation: XPath's expression tree, plus tests that keep their meaning.

mod analysis;
mod function;
pub(crate) mod limits;
mod listed;
mod name;
mod operators;
mod outcome;
mod series;
mod siblings;
mod step;
mod test;
mod text;
mod walk;
mod wording;

pub(crate) use function::Function;
pub(crate) use listed::{Reach, Stage};
pub(crate) use name::{Case, Name, Space};
pub(crate) use operators::{Comparison, Operator};
pub(crate) use series::Series;
pub(crate) use step::{Axis, Motion, NodeTest, Step};
pub(crate) use test::{Among, Aria, AttributeTest, Match, State, Test, ValueCase, ValueTest, needs_browser};
pub(crate) use text::{Quantifier, TextTest};
pub use wording::Wording;
pub(crate) use wording::{Form, Setting, Trait, Words};

use crate::diagnostic::Span;

/// Where a search starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Document,
    Element,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// Steps from the context node; with none, the context node.
    Path(Vec<Step>),
    /// A CSS selector, then the steps of `::text` or `::attr()`. From an element it does not
    /// mean what the path would, so normalising turns it into the path for each origin.
    Selector {
        elements: Vec<Step>,
        then: Vec<Step>,
    },
    /// A chain of Playwright's, from the context node.
    Listed(Vec<Stage>),
    Union(Vec<Expr>),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Not(Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Operators of one precedence, applied from the left. Flat, so that a long chain is not deep.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    Negate(Box<Expr>),
    Call(Function, Vec<Expr>),
    String(String),
    Number(f64),
    Boolean(bool),
    Variable(String),
    /// A value that the index works out for each candidate and hands to sxd-xpath.
    Slot(usize, Type),
    Test(Test),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Nodes,
    String,
    Number,
    Boolean,
    /// The type of a variable without a value, or of a parameter that takes anything.
    Any,
}

impl Type {
    pub fn described(self) -> &'static str {
        match self {
            Self::Nodes => "nodes",
            Self::String => "a string",
            Self::Number => "a number",
            Self::Boolean => "a boolean",
            Self::Any => "a variable's string, number or boolean",
        }
    }
}

impl Kind {
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }
}

impl Expr {
    pub fn value_type(&self) -> Type {
        match &self.kind {
            Kind::Path(_) | Kind::Selector { .. } | Kind::Listed(_) | Kind::Union(_) => Type::Nodes,
            Kind::Or(_)
            | Kind::And(_)
            | Kind::Not(_)
            | Kind::Compare(..)
            | Kind::Boolean(_)
            | Kind::Test(_) => Type::Boolean,
            Kind::Arithmetic(..) | Kind::Negate(_) | Kind::Number(_) => Type::Number,
            Kind::String(_) => Type::String,
            Kind::Call(function, _) => function.result(),
            Kind::Variable(_) => Type::Any,
            Kind::Slot(_, of) => *of,
        }
    }

    /// The union of `branches`, or the branch itself if there is just one.
    pub fn union(mut branches: Vec<Self>, span: Span) -> Self {
        if branches.len() == 1 { branches.remove(0) } else { Kind::Union(branches).at(span) }
    }

    pub fn branches(&self) -> &[Self] {
        match &self.kind {
            Kind::Union(branches) => branches,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn steps(&self) -> Option<&[Step]> {
        match &self.kind {
            Kind::Path(steps) => Some(steps),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match &self.kind {
            Kind::String(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<f64> {
        match self.kind {
            Kind::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The arguments, if this is a call of `function`.
    pub fn arguments_of(&self, function: Function) -> Option<&[Self]> {
        match &self.kind {
            Kind::Call(called, arguments) if *called == function => Some(arguments),
            _ => None,
        }
    }

    /// Whether this is CSS's `:scope`.
    pub fn is_scope(&self) -> bool {
        matches!(self.kind, Kind::Test(Test::Scope))
    }

    /// Whether this is a test of an attribute, which only an element can pass.
    pub fn is_attribute_test(&self) -> bool {
        matches!(self.kind, Kind::Test(Test::Attribute(_)))
    }

    /// The positions, if this is a test of the position within a step.
    pub fn as_position(&self) -> Option<Series> {
        match self.kind {
            Kind::Test(Test::Position(series)) => Some(series),
            _ => None,
        }
    }

    pub fn negated(self) -> Self {
        let span = self.span;
        Kind::Not(Box::new(self)).at(span)
    }
}
