//! XPath 1.0 as a tree.

use std::borrow::Cow;

use crate::compile::ir::{Axis, Comparison, Function, Name, Operator, Test, Type};

#[derive(Clone)]
pub(super) enum XPath<'a> {
    Path(Vec<XPathStep<'a>>),
    Union(Vec<XPath<'a>>),
    Or(Vec<XPath<'a>>),
    And(Vec<XPath<'a>>),
    Compare(Comparison, Box<XPath<'a>>, Box<XPath<'a>>),
    Arithmetic(Box<XPath<'a>>, Vec<(Operator, XPath<'a>)>),
    Negate(Box<XPath<'a>>),
    Call(Function, Vec<XPath<'a>>),
    Literal(Cow<'a, str>),
    Number(f64),
    Variable(Cow<'a, str>, Type),
    /// A condition written out in this crate. A user's text gets into it only through `write_xpath_literal`.
    Fixed(Cow<'static, str>, Precedence),
    /// That the attribute has the word, which has no apostrophe. It is the commonest test by far, so it is printed without a tree.
    /// With `is_guarded`, a `contains()` that a browser finds false sooner comes first.
    HasWord {
        attribute: &'a str,
        word: &'a str,
        is_guarded: bool,
    },
    /// A test that only an extension function can make. The sxd dialect replaces it.
    Native(Native),
    Extension(&'static str, Vec<XPath<'a>>, Type),
}

/// A test of the context node that is made in Rust.
#[derive(Clone, Debug)]
pub(crate) enum Native {
    Name(Name),
    Test(Test),
}

#[derive(Clone)]
pub(super) struct XPathStep<'a> {
    pub motion: XPathMotion<'a>,
    pub predicates: Vec<XPath<'a>>,
}

#[derive(Clone)]
pub(super) enum XPathMotion<'a> {
    Root,
    /// An axis of XPath's own, and whether to write its name even where it has an abbreviation.
    Axis(Axis, XPathTest<'a>, bool),
    /// Only the first step can be printed as one.
    Group(Box<XPath<'a>>),
}

#[derive(Clone, PartialEq)]
pub(super) enum XPathTest<'a> {
    Name(&'a str),
    Any,
    Node,
    Text,
    Comment,
    Instruction(Option<&'a str>),
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    Or,
    And,
    Equality,
    Relational,
    Additive,
    Multiplicative,
    Unary,
    Union,
    Path,
    Primary,
}

impl<'a> XPathStep<'a> {
    pub const ANYWHERE: Self = Self::new(Axis::DescendantOrSelf, XPathTest::Node);

    pub const fn new(axis: Axis, test: XPathTest<'a>) -> Self {
        Self { motion: XPathMotion::Axis(axis, test, false), predicates: Vec::new() }
    }

    pub fn group(inner: XPath<'a>) -> Self {
        Self { motion: XPathMotion::Group(Box::new(inner)), predicates: Vec::new() }
    }

    pub fn with(mut self, predicate: XPath<'a>) -> Self {
        self.predicates.push(predicate);
        self
    }

    /// Makes `p` into `*[position][self::p]`.
    pub fn count_before_name(&mut self, position: XPath<'a>) {
        if let XPathMotion::Axis(_, test @ XPathTest::Name(_), _) = &mut self.motion {
            let name = std::mem::replace(test, XPathTest::Any);
            self.predicates.insert(0, Self::new(Axis::Itself, name).into_path());
        }
        self.predicates.insert(0, position);
    }

    pub fn into_path(self) -> XPath<'a> {
        XPath::Path(vec![self])
    }
}

impl<'a> XPath<'a> {
    pub const CONTEXT: Self = Self::Path(Vec::new());

    pub fn literal(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Literal(text.into())
    }

    pub fn call<const N: usize>(function: Function, arguments: [Self; N]) -> Self {
        Self::Call(function, arguments.into())
    }

    pub fn boolean(truth: bool) -> Self {
        Self::call(if truth { Function::True } else { Function::False }, [])
    }

    pub fn compare(self, comparison: Comparison, other: Self) -> Self {
        Self::Compare(comparison, Box::new(self), Box::new(other))
    }

    pub fn equals(self, other: Self) -> Self {
        self.compare(Comparison::Equal, other)
    }

    pub fn apply(self, operator: Operator, other: Self) -> Self {
        Self::Arithmetic(Box::new(self), vec![(operator, other)])
    }

    pub fn minus(self, amount: i64) -> Self {
        if amount == 0 { self } else { self.apply(Operator::Subtract, Self::Number(amount as f64)) }
    }

    /// The opposite condition. It need not be a boolean.
    pub fn not(self) -> Self {
        match self {
            Self::Call(Function::Not, mut inner) => inner.remove(0),
            Self::Path(mut steps) => {
                steps.last_mut().into_iter().for_each(stop_at_nearest);
                Self::call(Function::Not, [Self::Path(steps)])
            }
            other => Self::call(Function::Not, [other]),
        }
    }

    pub fn all(mut conditions: Vec<Self>) -> Self {
        if conditions.len() > 1 {
            Self::And(conditions)
        } else {
            conditions.pop().unwrap_or_else(|| Self::boolean(true))
        }
    }

    pub fn any(mut conditions: Vec<Self>) -> Self {
        if conditions.len() > 1 {
            Self::Or(conditions)
        } else {
            conditions.pop().unwrap_or_else(|| Self::boolean(false))
        }
    }

    pub fn value_type(&self) -> Type {
        match self {
            Self::Path(_) | Self::Union(_) => Type::Nodes,
            Self::Or(_) | Self::And(_) | Self::Compare(..) | Self::HasWord { .. } | Self::Native(_) => {
                Type::Boolean
            }
            Self::Arithmetic(..) | Self::Negate(_) | Self::Number(_) => Type::Number,
            Self::Call(function, _) => function.result(),
            Self::Literal(_) => Type::String,
            Self::Variable(_, of) | Self::Extension(.., of) => *of,
            Self::Fixed(..) => Type::Any,
        }
    }
}

/// `not(preceding-sibling::*[1])`: without the `[1]`, lxml sorts all the nodes, in cubic time over a list.
fn stop_at_nearest(step: &mut XPathStep<'_>) {
    let is_picked = step.predicates.iter().any(|predicate| predicate.value_type() == Type::Number);
    if matches!(step.motion, XPathMotion::Axis(Axis::PrecedingSibling | Axis::Preceding, ..)) && !is_picked {
        step.predicates.push(XPath::Number(1.0));
    }
}
