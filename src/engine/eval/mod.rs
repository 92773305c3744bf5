//! Runs a normalised query on a document.
//!
//! `engine` hands XPath to sxd-xpath. Given the whole query, it is the reference. Otherwise `plan`
//! gives the steps to the index and leaves sxd-xpath the values that must be computed.

mod axes;
mod engine;
mod execute;
mod executor;
mod filter;
mod found;
mod functions;
mod listed;
mod patience;
mod plan;
pub(crate) mod pseudo_classes;
mod residual;
mod sequences;
mod sets;
mod shortcuts;

pub(crate) use found::Found;
pub(crate) use functions::number_to_string;
pub use patience::stoppable;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use sxd_xpath::Value;

use crate::compile::ir::{Among, Aria, Expr, Function, Kind, Motion, Test};
use crate::compile::lower::xpath::sxd::Script;
use crate::diagnostic::{Control, Error, ErrorKind, Result, advice};
use crate::engine::document::Document;
use crate::engine::document::index::Index;
use crate::engine::document::tree::{self, RawNode};
use crate::markup::Markup;
use engine::Engine;
use executor::Executor;
use plan::Plan;
use shortcuts::Shortcut;

/// A query made ready for any number of documents of one kind.
#[derive(Debug)]
pub(crate) struct Program {
    pub expr: Expr,
    markup: Markup,
    /// `None` for the few queries that the index cannot help with.
    plan: Option<Plan>,
    /// The whole query for sxd-xpath, and its number in the script.
    whole: OnceLock<Result<(Arc<Script>, usize)>>,
    /// Whether it has a part that XPath cannot say, or that can fail.
    needs_index: bool,
    uses_scope: bool,
    stays_within: bool,
    shortcut: Option<Shortcut>,
}

pub(crate) enum Outcome<'d> {
    Nodes(Found<'d>),
    String(String),
    Number(f64),
    Boolean(bool),
}

#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub indexed: bool,
    /// Whether the nodes after the first may be left out.
    pub first_only: bool,
    /// Whether a step to descendants enters open shadow roots.
    pub enters_shadows: bool,
    /// Whether matches across shadow roots come in Playwright's order.
    pub is_playwrights: bool,
}

impl Program {
    pub fn new(expr: Expr, markup: Markup) -> Result<Self> {
        let mut unbound = None;
        expr.walk(&mut |expr| {
            if let Kind::Variable(name) = &expr.kind {
                unbound.get_or_insert((name, expr.span));
            }
        });
        if let Some((name, span)) = unbound {
            return Err(Error::new(ErrorKind::Evaluation, format!("the variable `${name}` has no value"))
                .at(span)
                .with_help(advice!["give it one with ", Control::Variable]));
        }
        Ok(Self {
            plan: Plan::new(&expr, markup)?,
            whole: OnceLock::new(),
            needs_index: expr
                .any(&mut |own| matches!(own.kind, Kind::Listed(_) | Kind::Test(Test::Aria(Aria::Says(..))))),
            uses_scope: expr.any(&mut |expr| matches!(expr.kind, Kind::Test(Test::Scope))),
            stays_within: stays_within(&expr, 0),
            shortcut: Shortcut::of(&expr),
            markup,
            expr,
        })
    }

    /// Whether the index leaves sxd-xpath any work.
    #[cfg(test)]
    pub fn reaches_sxd_xpath(&self) -> bool {
        self.plan.as_ref().is_none_or(|plan| format!("{:?}", plan.goal).contains("Residual {"))
    }

    /// sxd-xpath alone sees neither shadow roots nor what a browser reports.
    fn plan(&self, document: &Document, mode: Mode) -> Option<&Plan> {
        self.plan
            .as_ref()
            .filter(|_| mode.indexed || self.needs_index || document.store.is_rendered(mode.enters_shadows))
    }

    fn index<'d>(
        &self,
        document: &'d Document,
        start: RawNode<'d>,
        within: bool,
        mode: Mode,
    ) -> Arc<Index<'d>> {
        match document.store.is_rendered(mode.enters_shadows) {
            true => document.store.rendered_index(start, mode.enters_shadows, self.markup),
            false => document.store.index(start, within, self.markup),
        }
    }

    /// The union of what the query selects from each of `starts`. A query for a value takes one start.
    pub fn run<'d>(&self, document: &'d Document, starts: &[RawNode<'d>], mode: Mode) -> Result<Outcome<'d>> {
        let Some(&first) = starts.first() else { return Ok(Outcome::Nodes(Found::Listed(Vec::new()))) };
        let plan = self.plan(document, mode).filter(|_| first.namespace().is_none());
        if let (Some(shortcut), Some(plan), [_]) = (&self.shortcut, plan, starts)
            && let Some(found) = shortcut.run(document, first, plan, mode)
        {
            return Ok(Outcome::Nodes(Found::Listed(found?)));
        }
        if let Some(plan) = plan.filter(|_| starts.len() == 1 || !self.uses_scope) {
            let index = self.index(document, first, self.stays_within && starts.len() == 1, mode);
            if let Some(ids) = starts.iter().map(|start| index.id_of(*start)).collect() {
                let engine = Engine::new(document, &plan.script, first);
                if mode.is_playwrights && index.has_shadows() {
                    return Executor::new(&index, &engine).run_as_list(plan, ids);
                }
                return Executor::new(&index, &engine).run(plan, ids, mode.first_only);
            }
        }
        if starts.len() > 1 {
            return self.run_each(document, starts, mode);
        }
        let whole = self.whole.get_or_init(|| {
            let mut script = Script::default();
            let number = script.add(&self.expr, self.markup)?;
            Ok((Arc::new(script), number))
        });
        let (script, number) = whole.as_ref().map_err(Clone::clone)?;
        let engine = Engine::new(document, script, first);
        Ok(match engine.evaluate(*number, &engine.context(), first)? {
            Value::Nodeset(nodes) => Outcome::Nodes(Found::Listed(engine.ordered(nodes))),
            other => other.into(),
        })
    }

    /// What the query gives from each of `starts` on its own.
    pub fn run_apart<'d>(
        &self,
        document: &'d Document,
        starts: &[RawNode<'d>],
        mode: Mode,
    ) -> Result<Vec<Outcome<'d>>> {
        if let (Some(plan), [first, _, ..]) = (self.plan(document, mode).filter(|_| !self.uses_scope), starts)
        {
            let index = self.index(document, *first, false, mode);
            let ids: Option<Vec<_>> = starts.iter().map(|start| index.id_of(*start)).collect();
            if let Some(ids) = ids.filter(|ids| ids.is_sorted()) {
                let engine = Engine::new(document, &plan.script, *first);
                return Executor::new(&index, &engine).run_apart(plan, &ids, mode.first_only);
            }
        }
        starts.iter().map(|start| self.run(document, &[*start], mode)).collect()
    }

    /// After edits the starts may lie in several trees, which come in the order of their first start.
    fn run_each<'d>(
        &self,
        document: &'d Document,
        starts: &[RawNode<'d>],
        mode: Mode,
    ) -> Result<Outcome<'d>> {
        let mut trees: Vec<(RawNode<'d>, FxHashSet<RawNode<'d>>)> = Vec::new();
        for &start in starts {
            let Outcome::Nodes(found) = self.run(document, &[start], mode)? else { continue };
            let top = tree::top(start);
            match trees.iter_mut().find(|(known, _)| *known == top) {
                Some((_, nodes)) => nodes.extend(found.iter()),
                None => trees.push((top, found.iter().collect())),
            }
        }
        let script = Arc::default();
        let ordered =
            trees.into_iter().flat_map(|(top, nodes)| Engine::new(document, &script, top).ordered(nodes));
        Ok(Outcome::Nodes(Found::Listed(ordered.collect())))
    }
}

impl<'d> From<Value<'d>> for Outcome<'d> {
    fn from(value: Value<'d>) -> Self {
        match value {
            Value::Boolean(truth) => Self::Boolean(truth),
            Value::Number(number) => Self::Number(number),
            other => Self::String(other.into_string()),
        }
    }
}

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
