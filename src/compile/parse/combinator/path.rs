//! The path of a term while it is being compiled.

use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Step};
use crate::diagnostic::{Error, Result, Span};

/// What a term selects, before the combinator on its left is known.
///
/// A path that starts with a tag starts with a `child` step, whose axis that combinator replaces.
/// One that starts with `page` or `scope` starts with a root, scope or `self` step.
pub(super) struct TermPath {
    pub steps: Vec<Step>,
    pub span: Span,
    /// How deep the IR nests here.
    pub depth: usize,
    pub selects_attributes: bool,
}

impl TermPath {
    pub fn into_expr(self) -> Expr {
        match <[Step; 1]>::try_from(self.steps) {
            Ok([Step { motion: Motion::Group(inner), predicates, .. }]) if predicates.is_empty() => *inner,
            Ok(one) => Kind::Path(one.into()).at(self.span),
            Err(steps) => Kind::Path(steps).at(self.span),
        }
    }

    /// The query on its own: one that starts with a tag searches descendants.
    pub fn searched(mut self) -> Expr {
        let _: Result<()> = each_start(&mut self.steps, &mut |steps| {
            if steps[0].axis() == Some(Axis::Child) {
                steps.insert(0, Step::anywhere(steps[0].span));
            }
            Ok(())
        });
        self.into_expr()
    }

    /// Makes `page` and `scope` stand for the place from which a step is taken, not for an element.
    pub fn before_step(&mut self) {
        match self.steps.as_mut_slice() {
            [Step { motion: Motion::Root, .. }, root_element] if is_bare_root_element(root_element) => {
                self.steps.truncate(1)
            }
            [Step { motion: motion @ Motion::Scope, predicates, .. }] if predicates.is_empty() => {
                *motion = Motion::Axis(Axis::Itself, NodeTest::Node);
            }
            _ => {}
        }
    }

    pub fn filter(&mut self, predicate: Expr) {
        if let Some(last) = self.steps.last_mut() {
            last.predicates.push(predicate);
        }
    }

    /// Makes the whole of it one group, around what `build` makes of it.
    pub fn regroup(&mut self, build: impl FnOnce(Expr) -> Expr) {
        let whole = Self { steps: std::mem::take(&mut self.steps), ..*self }.into_expr();
        self.steps.push(Step::group(build(whole)));
    }
}

/// The step that `page` alone takes to the root element has no width, unlike that of `page / x`.
fn is_bare_root_element(step: &Step) -> bool {
    step.predicates.is_empty() && step.span.start == step.span.end
}

/// Calls `visit` on each path that `steps` start with, inside leading groups too.
pub(super) fn each_start(
    steps: &mut Vec<Step>,
    visit: &mut dyn FnMut(&mut Vec<Step>) -> Result<()>,
) -> Result<()> {
    let Motion::Group(inner) = &mut steps[0].motion else { return visit(steps) };
    let branches = match &mut inner.kind {
        Kind::Union(branches) => branches.as_mut_slice(),
        _ => std::slice::from_mut(&mut **inner),
    };
    branches.iter_mut().try_for_each(|branch| match &mut branch.kind {
        Kind::Path(steps) => each_start(steps, visit),
        _ => Ok(()),
    })
}

/// `.position()` counts within one step. A union of tags is one; a union of paths is not.
pub(super) fn merge_into_one_step(path: &mut TermPath, span: Span) -> Result<()> {
    let Some(Step { motion: Motion::Group(inner), predicates, span: step_span, .. }) = path.steps.last()
    else {
        return Ok(());
    };
    if !matches!(inner.kind, Kind::Union(_)) || predicates.iter().any(Expr::is_positional) {
        return Ok(());
    }
    let is_itself = |branch: &Expr| match branch.steps() {
        Some([step @ Step { motion: Motion::Axis(Axis::Child, test), .. }]) if !step.is_positional() => {
            Some(Step { motion: Motion::Axis(Axis::Itself, test.clone()), ..step.clone() }.into_path())
        }
        _ => None,
    };
    let alternatives: Vec<Expr> =
        inner.branches().iter().map(is_itself).collect::<Option<_>>().ok_or_else(|| {
            Error::syntax("`.position()` counts within one step, but this is a union of paths", span)
                .with_help("count within the whole union with `[n]`, or give each path its own `.position()`")
        })?;
    let mut merged =
        Step::along(Axis::Child, NodeTest::ANY, *step_span).with(Kind::Or(alternatives).at(inner.span));
    merged.predicates.extend_from_slice(predicates);
    path.steps.pop();
    path.steps.push(merged);
    Ok(())
}
