//! What can be told of an expression without a document: what it depends on, and where it leads.

use super::{Expr, Function, Kind, Motion, Step, Test, Type};

impl Expr {
    /// Whether, as a predicate, this depends on the node's place in its step.
    pub fn is_positional(&self) -> bool {
        matches!(self.value_type(), Type::Number | Type::Any) || self.uses_position()
    }

    pub fn uses_position(&self) -> bool {
        match &self.kind {
            Kind::Call(Function::Position | Function::Last, _) | Kind::Test(Test::Position(_)) => true,
            // Only a leading group, as in `id(position())/a`, shares the path's context.
            Kind::Path(steps) => {
                matches!(steps.first(), Some(Step { motion: Motion::Group(inner), .. }) if inner.uses_position())
            }
            Kind::Selector { .. } | Kind::Listed(_) | Kind::Test(_) => false,
            _ => self.any_child(&mut Self::uses_position),
        }
    }

    /// Whether this selects the same nodes whatever the context node.
    pub fn is_absolute(&self) -> bool {
        match &self.kind {
            Kind::Path(steps) => match steps.first().map(|step| &step.motion) {
                Some(Motion::Root) => true,
                Some(Motion::Group(inner)) => inner.is_absolute(),
                _ => false,
            },
            Kind::Union(branches) => branches.iter().all(Self::is_absolute),
            Kind::Call(Function::Id, arguments) => {
                arguments.iter().all(|id| id.as_str().is_some() || id.is_absolute())
            }
            _ => false,
        }
    }

    /// Whether some of the nodes come from a search of the whole page, as in `(//p | a)[1]`.
    pub fn searches_page(&self) -> bool {
        match &self.kind {
            Kind::Path(steps) => steps.iter().any(|step| match &step.motion {
                Motion::Root => true,
                Motion::Group(inner) => inner.searches_page(),
                Motion::Scope | Motion::Axis(..) => false,
            }),
            Kind::Union(all) => all.iter().any(Self::searches_page),
            Kind::Call(Function::Id, _) => true,
            _ => self.value_type() != Type::Nodes && self.any_child(&mut Self::searches_page),
        }
    }

    /// Whether every node that this selects is an element, given whether the context node is one.
    pub fn selects_elements(&self, from_element: bool) -> bool {
        match &self.kind {
            Kind::Path(steps) => {
                steps.iter().fold(from_element, |element, step| step.selects_elements(element))
            }
            Kind::Union(branches) => branches.iter().all(|branch| branch.selects_elements(from_element)),
            kind => matches!(kind, Kind::Call(Function::Id, _) | Kind::Listed(_)),
        }
    }

    /// The fewest levels by which a selected node lies below the context node, or `None` if the
    /// way to it may leave the context node's subtree. Predicates are not looked at.
    pub fn least_descent(&self, mut depth: usize) -> Option<usize> {
        match &self.kind {
            Kind::Path(steps) => {
                for step in steps {
                    depth = step.least_descent(depth)?;
                }
                Some(depth)
            }
            Kind::Union(branches) => {
                branches.iter().map(|branch| branch.least_descent(depth)).min().flatten()
            }
            _ => None,
        }
    }
}
