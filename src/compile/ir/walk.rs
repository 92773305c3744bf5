//! Going through the expressions within an expression.

use super::{Among, Expr, Kind, Stage, Step, Test};

impl Expr {
    /// Whether `test` holds for an expression directly inside this one.
    pub fn any_child<'a>(&'a self, test: &mut dyn FnMut(&'a Self) -> bool) -> bool {
        match &self.kind {
            Kind::Path(steps) => steps.iter().flat_map(Step::children).any(test),
            Kind::Selector { elements, then } => {
                elements.iter().chain(then).flat_map(Step::children).any(test)
            }
            Kind::Listed(stages) => stages.iter().filter_map(Stage::expr).any(test),
            Kind::Union(all) | Kind::Or(all) | Kind::And(all) | Kind::Call(_, all) => all.iter().any(test),
            Kind::Not(inner)
            | Kind::Negate(inner)
            | Kind::Test(Test::Matches(inner) | Test::Sibling(_, Among::Matching(inner))) => test(inner),
            Kind::Compare(_, left, right) => test(left) || test(right),
            Kind::Arithmetic(first, rest) => test(first) || rest.iter().any(|(_, operand)| test(operand)),
            Kind::String(_)
            | Kind::Number(_)
            | Kind::Boolean(_)
            | Kind::Variable(_)
            | Kind::Slot(..)
            | Kind::Test(_) => false,
        }
    }

    /// Calls `visit` on each expression directly inside this one.
    pub fn for_each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        self.any_child(&mut |child| {
            visit(child);
            false
        });
    }

    /// Whether `test` holds for this expression or any within it.
    pub fn any<'a>(&'a self, test: &mut dyn FnMut(&'a Self) -> bool) -> bool {
        test(self) || self.any_child(&mut |child| child.any(test))
    }

    /// Calls `visit` on this expression and each within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        self.any(&mut |expr| {
            visit(expr);
            false
        });
    }

    /// Whether `test` holds for a step of any path within this expression.
    pub fn any_step(&self, test: &dyn Fn(&Step) -> bool) -> bool {
        self.any(&mut |expr| expr.steps().is_some_and(|steps| steps.iter().any(test)))
    }
}
