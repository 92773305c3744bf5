//! A chain of Playwright's. Its matches are a list in Playwright's own order, which XPath's sets cannot be.

use super::{Among, Expr, Kind, Motion, Step, Test};
use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub(crate) enum Stage {
    /// For each of the list in turn, what the expression selects from it.
    Step(Expr, Reach),
    /// One of the list, counted from 0 or back from -1.
    Nth(i64, Span),
    /// Those of the list that the expression selects from the chain's start.
    Within(Expr),
    /// Those that it does not.
    Without(Expr),
}

/// How a stage meets shadow roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// It stays in the root that it starts in, as XPath does.
    Light,
    /// It enters them, and a host is the parent of its root's children. It lists one root after another.
    Piercing,
    /// The same, but it lists as a walk of the tree does, with a host's children before its root's.
    Merging,
}

impl Stage {
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Step(expr, _) | Self::Within(expr) | Self::Without(expr) => Some(expr),
            Self::Nth(..) => None,
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Step(expr, _) | Self::Within(expr) | Self::Without(expr) => expr.span,
            Self::Nth(_, span) => *span,
        }
    }
}

impl Expr {
    /// Puts all of it at one place, for a query that was read from a string within another.
    pub fn move_to(&mut self, span: Span) {
        let step = |step: &mut Step| {
            step.span = span;
            if let Motion::Group(inner) = &mut step.motion {
                inner.move_to(span);
            }
            step.predicates.iter_mut().for_each(|predicate| predicate.move_to(span));
        };
        self.span = span;
        match &mut self.kind {
            Kind::Path(steps) => steps.iter_mut().for_each(step),
            Kind::Selector { elements, then } => elements.iter_mut().chain(then).for_each(step),
            Kind::Union(all) | Kind::Or(all) | Kind::And(all) | Kind::Call(_, all) => {
                all.iter_mut().for_each(|operand| operand.move_to(span));
            }
            Kind::Not(inner)
            | Kind::Negate(inner)
            | Kind::Test(Test::Matches(inner) | Test::Sibling(_, Among::Matching(inner))) => {
                inner.move_to(span);
            }
            Kind::Compare(_, left, right) => {
                [left, right].into_iter().for_each(|operand| operand.move_to(span))
            }
            Kind::Arithmetic(first, rest) => {
                first.move_to(span);
                rest.iter_mut().for_each(|(_, operand)| operand.move_to(span));
            }
            Kind::Listed(stages) => {
                for stage in stages {
                    match stage {
                        Stage::Step(expr, _) | Stage::Within(expr) | Stage::Without(expr) => {
                            expr.move_to(span)
                        }
                        Stage::Nth(_, place) => *place = span,
                    }
                }
            }
            Kind::String(_)
            | Kind::Number(_)
            | Kind::Boolean(_)
            | Kind::Variable(_)
            | Kind::Slot(..)
            | Kind::Test(_) => {}
        }
    }
}
