//! Groups within a path: dissolves each into plain steps where that selects the same.

use super::paths::{ANY_ELEMENT, gives_one, path_expr};
use super::{Normaliser, Subject};
use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Series, Step};
use crate::diagnostic::Span;

/// Bounds the rewrites that nest what the query wrote flat.
const MOST_NESTED_STEPS: usize = 8;

impl Normaliser<'_> {
    /// Adds a step that is a group. `a/(b/c)` is `a/b/c`.
    pub(super) fn append_group(&self, path: &mut Vec<Step>, group: Step) {
        let is_positional = group.is_positional();
        let Step { motion: Motion::Group(mut inner), predicates, span, .. } = group else { return };
        if !path.is_empty()
            && let Some(step) = self.union_as_step(&inner, span)
        {
            *inner = step.into_path();
        }
        if is_positional && !path.is_empty() && is_one_node(path) && nested_groups(path) < MOST_NESTED_STEPS {
            // From a single node, counting from each starting point is counting over the whole path.
            let span = path[0].span.to(span);
            self.append(path, Step::group(*inner));
            *inner = path_expr(std::mem::take(path), span);
        }
        let mut steps = match inner.kind {
            Kind::Path(steps) if !is_positional || counts_like_last_step(&steps) => steps,
            Kind::Path(steps) if !path.is_empty() && picks_branch_by_branch(&steps, &predicates) => {
                self.pick_at_each_step(steps, &predicates[0])
            }
            kind => {
                *inner = kind.at(inner.span);
                return path.push(Step { predicates, ..Step::new(Motion::Group(inner), span) });
            }
        };
        if steps.last().is_none_or(|last| matches!(last.motion, Motion::Root)) {
            steps.push(Step::along(Axis::Itself, NodeTest::Node, span));
        }
        if let Some(last) = steps.last_mut() {
            predicates.into_iter().for_each(|predicate| self.filter(last, predicate));
        }
        if matches!(steps[0].motion, Motion::Root) && !path.is_empty() {
            return self.append_absolute(path, steps, span);
        }
        steps.into_iter().for_each(|step| self.append(path, step));
    }

    /// In `li/(//a)` the second path stays a group: it selects every `a`, but only if there is an `li`.
    fn append_absolute(&self, path: &mut Vec<Step>, steps: Vec<Step>, span: Span) {
        let mut absolute = Vec::with_capacity(steps.len());
        steps.into_iter().for_each(|step| self.append(&mut absolute, step));
        match path[..] {
            [Step { motion: Motion::Root, .. }] => *path = absolute,
            _ => path.push(Step::group(Kind::Path(absolute).at(span))),
        }
    }

    /// `p | ul` as `*[self::p or self::ul]`.
    fn union_as_step(&self, union: &Expr, span: Span) -> Option<Step> {
        let Kind::Union(branches) = &union.kind else { return None };
        let axis = branches.first()?.steps()?.first()?.axis()?;
        let alternatives = branches.iter().map(|branch| match branch.steps()? {
            [step] if step.axis() == Some(axis) && !step.is_positional() => {
                let motion = Motion::Axis(Axis::Itself, NodeTest::Name(step.element_name()?.clone()));
                Some(self.exists(
                    vec![Step { motion, ..step.clone() }],
                    Subject::Element(&ANY_ELEMENT),
                    branch.span,
                ))
            }
            _ => None,
        });
        let mut step = Step::along(axis, NodeTest::ANY, span);
        self.filter(&mut step, super::logic::any_of(alternatives.collect::<Option<Vec<_>>>()?, span));
        Some(step)
    }

    /// The first of `li/a` is the first `a` of the first `li` that has one: `li[a][1]/a`, before the last `[1]`.
    fn pick_at_each_step(&self, mut steps: Vec<Step>, position: &Expr) -> Vec<Step> {
        for place in 0..steps.len() - 1 {
            let rest = self.exists(steps[place + 1..].to_vec(), Subject::Unknown, steps[place + 1].span);
            self.filter(&mut steps[place], rest);
            self.filter(&mut steps[place], position.clone());
        }
        steps
    }
}

/// Whether the path gives at most one node. The document has one element as its child.
fn is_one_node(path: &[Step]) -> bool {
    let below_root = |step: &Step| step.axis() == Some(Axis::Child) && step.element_name().is_some();
    match path {
        [Step { motion: Motion::Root, .. }, first, rest @ ..] if below_root(first) => {
            rest.iter().all(gives_one)
        }
        [Step { motion: Motion::Root, .. }, rest @ ..] | rest => rest.iter().all(gives_one),
    }
}

/// How many groups the path starts with, one within another.
fn nested_groups(path: &[Step]) -> usize {
    match path.first().map(|step| &step.motion) {
        Some(Motion::Group(inner)) => 1 + inner.steps().map_or(MOST_NESTED_STEPS, nested_groups),
        _ => 0,
    }
}

/// Whether `(path)[n]` is `path[n]`.
fn counts_like_last_step(steps: &[Step]) -> bool {
    steps.split_last().is_some_and(|(last, before)| {
        is_one_node(before) && (last.axis().is_some_and(|axis| !axis.is_reverse()) || gives_one(last))
    })
}

/// Whether the first or last node of the path lies in the first or last subtree that has any.
fn picks_branch_by_branch(steps: &[Step], predicates: &[Expr]) -> bool {
    let Some((last, before)) = steps.split_last() else { return false };
    let to_subtrees = |(place, step): (usize, &Step)| {
        step.axis() == Some(Axis::Child)
            || place == 0 && matches!(step.axis(), Some(Axis::FollowingSibling | Axis::Next))
    };
    let is_simple = |step: &Step| {
        !step
            .children()
            .any(|child| child.any(&mut |inner| inner.steps().is_some_and(|steps| steps.len() > 1)))
    };
    predicates[0].as_position().and_then(Series::single) == Some(1)
        && steps.len() <= MOST_NESTED_STEPS
        && matches!(last.axis(), Some(Axis::Child | Axis::Descendant | Axis::Attribute))
        && before.iter().enumerate().all(to_subtrees)
        && steps[1..].iter().all(is_simple)
}
