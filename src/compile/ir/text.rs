//! Recognises the strings that conditions read, and their comparisons with a literal.

use super::{Axis, Comparison, Expr, Function, Kind, Match, Motion, Name, NodeTest, Step, Type};

/// A condition such as `.='a'`, `td!='a'` or `contains(normalize-space(b),'a')`.
pub(crate) struct TextTest<'a> {
    /// Whose text is tested; `None` is the context node.
    pub nodes: Option<(Quantifier, &'a Expr)>,
    pub collapsed: bool,
    pub how: Match,
    pub text: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Any,
    /// The first in document order, or the empty string if there is none.
    First,
}

impl<'a> TextTest<'a> {
    pub fn of(condition: &'a Expr) -> Option<Self> {
        match &condition.kind {
            Kind::Compare(comparison, left, right) if comparison.is_equality() => {
                let (operand, text) =
                    right.as_str().map(|text| (left, text)).or(left.as_str().map(|text| (right, text)))?;
                let how = if *comparison == Comparison::Equal { Match::Equals } else { Match::Differs };
                Self::new(operand, Quantifier::Any, how, text)
            }
            Kind::Call(Function::Contains, arguments) => {
                Self::new(&arguments[0], Quantifier::First, Match::Contains, arguments[1].as_str()?)
            }
            Kind::Call(Function::StartsWith, arguments) => {
                Self::new(&arguments[0], Quantifier::First, Match::StartsWith, arguments[1].as_str()?)
            }
            Kind::Call(Function::NormalizeSpace | Function::String, _) => {
                Self::new(condition, Quantifier::First, Match::Differs, "")
            }
            _ => None,
        }
    }

    fn new(operand: &'a Expr, quantifier: Quantifier, how: Match, text: &'a str) -> Option<Self> {
        let (nodes, quantifier, collapsed) = match &operand.kind {
            Kind::Call(Function::NormalizeSpace, arguments) => (arguments.first(), Quantifier::First, true),
            Kind::Call(Function::String, arguments) => (arguments.first(), Quantifier::First, false),
            _ => (Some(operand), quantifier, false),
        };
        let nodes = nodes.filter(|nodes| nodes.steps().is_none_or(|steps| !steps.is_empty()));
        nodes.is_none_or(|nodes| nodes.value_type() == Type::Nodes).then(|| Self {
            nodes: nodes.map(|nodes| (quantifier, nodes)),
            collapsed,
            how,
            text,
        })
    }
}

impl Expr {
    /// The one attribute whose value this is as a string: `@a` or `string(@a)`.
    pub fn attribute_read(&self) -> Option<&Name> {
        match self.arguments_of(Function::String).and_then(<[Self]>::first).unwrap_or(self).steps()? {
            [Step { motion: Motion::Axis(Axis::Attribute, NodeTest::Name(name)), predicates, .. }] => {
                (predicates.is_empty() && name.is_unique()).then_some(name)
            }
            _ => None,
        }
    }

    /// The `s` of `concat(' ', s, ' ')`.
    pub fn padded(&self) -> Option<&Self> {
        let [before, inner, after] = self.arguments_of(Function::Concat)? else { return None };
        (before.as_str() == Some(" ") && after.as_str() == Some(" ")).then_some(inner)
    }
}
