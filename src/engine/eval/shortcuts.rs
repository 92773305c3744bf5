//! Simple queries on an edited tree, answered without a new index. So a loop of finding and editing is not quadratic.

use super::engine::Engine;
use super::executor::Executor;
use super::plan::Plan;
use super::{Found, Mode, Outcome};
use crate::compile::ir::{Axis, Expr, Kind, Name, Step, Test};
use crate::diagnostic::Result;
use crate::engine::document::tree::RawNode;
use crate::engine::document::{Document, OldIndex};

/// What is known of a query that only steps down to elements, by their names and attributes.
#[derive(Debug)]
pub(super) struct Shortcut {
    /// The name at each level, if each step is to children and has no condition.
    child_names: Option<Vec<Name>>,
    reads_attributes: bool,
}

impl Shortcut {
    pub fn of(expr: &Expr) -> Option<Self> {
        let steps = expr.steps()?;
        let is_plain = |step: &Step| {
            let goes_down = step.is_anywhere()
                || step.element_name().is_some()
                    && matches!(step.axis(), Some(Axis::Child | Axis::Descendant));
            goes_down
                && step.predicates.iter().all(|test| matches!(test.kind, Kind::Test(Test::Attribute(_))))
        };
        if !steps.iter().all(is_plain) || steps.last()?.is_anywhere() {
            return None;
        }
        let child_name = |step: &Step| {
            let is_bare_child = step.axis() == Some(Axis::Child) && step.predicates.is_empty();
            if is_bare_child { step.element_name().cloned() } else { None }
        };
        Some(Self {
            child_names: steps.iter().map(child_name).collect(),
            reads_attributes: steps.iter().any(|step| !step.predicates.is_empty()),
        })
    }

    /// The matches from `start`, or `None` if they need an index of the tree as it is now.
    pub fn run<'d>(
        &self,
        document: &'d Document,
        start: RawNode<'d>,
        plan: &Plan,
        mode: Mode,
    ) -> Option<Result<Vec<RawNode<'d>>>> {
        if !document.store.is_edited() || document.store.is_rendered(mode.enters_shadows) {
            return None;
        }
        let most = if mode.first_only { 1 } else { usize::MAX };
        if let (Some(names), Some(start)) = (&self.child_names, start.element()) {
            let found =
                document.element(start).descend(names.len(), most, |level, name| names[level].matches(name));
            return Some(Ok(found.into_iter().map(|element| element.raw.into()).collect()));
        }
        // Removing elements can only take matches away, and leaves the others as they are.
        let search = |old: OldIndex<'_, 'd>| {
            let engine = Engine::new(document, &plan.script, start);
            let first_only = mode.first_only && old.is_removed.is_none();
            let outcome = Executor::new(old.index, &engine).run(plan, vec![old.start], first_only)?;
            let Outcome::Nodes(Found::Numbered(_, ids)) = outcome else { return Ok(Vec::new()) };
            let is_kept = |id: &u32| old.is_removed.is_none_or(|is_removed| !is_removed[*id as usize]);
            Ok(ids.into_iter().filter(is_kept).take(most).collect())
        };
        document.store.search_pruned(start, self.reads_attributes, search)
    }
}
