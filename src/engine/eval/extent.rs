//! How much of the tree a query can depend on, which decides how much of it is indexed after an edit.

use crate::compile::ir::{Among, Expr, Function, Kind, Motion, Test};

/// Whether `expr` looks only into the subtree of the start, from a node at least `depth` below it.
pub(crate) fn stays_within(expr: &Expr, mut depth: usize) -> bool {
    match &expr.kind {
        Kind::Path(steps) => steps.iter().all(|step| {
            let group_stays = !matches!(&step.motion, Motion::Group(inner) if !stays_within(inner, depth));
            group_stays
                && step.least_descent(depth).is_some_and(|below| {
                    depth = below;
                    step.predicates.iter().all(|predicate| stays_within(predicate, below))
                })
        }),
        Kind::Test(Test::Sibling(_, Among::Elements | Among::SameType) | Test::Root) => depth > 0,
        Kind::Test(Test::Sibling(_, Among::Matching(condition))) => {
            depth > 0 && stays_within(condition, depth)
        }
        Kind::Call(Function::Id, _) | Kind::Listed(_) | Kind::Test(Test::Aria(_)) => false,
        _ => !expr.any_child(&mut |child| !stays_within(child, depth)),
    }
}
