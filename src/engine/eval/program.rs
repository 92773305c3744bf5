//! Chooses how a query is run on a document: by the index and its plan, or by sxd-xpath alone.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;
use sxd_xpath::Value;

use super::Found;
use super::engine::Engine;
use super::executor::Executor;
use super::extent::stays_within;
use super::plan::Plan;
use super::shortcuts::Shortcut;
use crate::compile::ir::{Aria, Expr, Kind, Test};
use crate::compile::lower::xpath::sxd::Script;
use crate::diagnostic::{Control, Error, ErrorKind, Result, advice};
use crate::engine::document::Document;
use crate::engine::document::index::Index;
use crate::engine::document::tree::{self, RawNode};
use crate::markup::Markup;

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
            needs_index: expr.any(&mut |expr| {
                matches!(expr.kind, Kind::Listed(_) | Kind::Test(Test::Aria(Aria::Says(..))))
            }),
            uses_scope: expr.any(&mut Expr::is_scope),
            stays_within: stays_within(&expr, 0),
            shortcut: Shortcut::of(&expr),
            markup,
            expr,
        })
    }

    /// Whether the index leaves sxd-xpath any work.
    #[cfg(test)]
    pub fn reaches_sxd_xpath(&self) -> bool {
        self.plan.as_ref().is_none_or(|plan| format!("{:?}", plan.output).contains("Residual {"))
    }

    /// sxd-xpath alone sees neither shadow roots nor what a browser reports.
    fn plan(&self, document: &Document, mode: Mode) -> Option<&Plan> {
        let uses_index = mode.indexed || self.needs_index || document.store.is_rendered(mode.enters_shadows);
        if uses_index { self.plan.as_ref() } else { None }
    }

    fn index<'d>(
        &self,
        document: &'d Document,
        start: RawNode<'d>,
        within: bool,
        mode: Mode,
    ) -> Arc<Index<'d>> {
        if document.store.is_rendered(mode.enters_shadows) {
            document.store.rendered_index(start, mode.enters_shadows, self.markup)
        } else {
            document.store.index(start, within, self.markup)
        }
    }

    /// The union of what the query selects from each of `starts`. A query for a value takes one start.
    pub fn run<'d>(&self, document: &'d Document, starts: &[RawNode<'d>], mode: Mode) -> Result<Outcome<'d>> {
        let Some(&first) = starts.first() else { return Ok(Outcome::Nodes(Found::Listed(Vec::new()))) };
        // The index has no namespace nodes.
        let plan = if first.namespace().is_none() { self.plan(document, mode) } else { None };
        let is_single = starts.len() == 1;
        if let Some(plan) = plan {
            if is_single
                && let Some(shortcut) = &self.shortcut
                && let Some(found) = shortcut.run(document, first, plan, mode)
            {
                return Ok(Outcome::Nodes(Found::Listed(found?)));
            }
            if is_single || !self.uses_scope {
                let index = self.index(document, first, self.stays_within && is_single, mode);
                if let Some(ids) = starts.iter().map(|start| index.id_of(*start)).collect() {
                    let engine = Engine::new(document, &plan.script, first);
                    if mode.is_playwrights && index.has_shadows() {
                        return Executor::new(&index, &engine).run_as_list(plan, ids);
                    }
                    return Executor::new(&index, &engine).run(plan, ids, mode.first_only);
                }
            }
        }
        if is_single { self.run_whole(document, first) } else { self.run_each(document, starts, mode) }
    }

    /// By sxd-xpath alone.
    fn run_whole<'d>(&self, document: &'d Document, start: RawNode<'d>) -> Result<Outcome<'d>> {
        let whole = self.whole.get_or_init(|| {
            let mut script = Script::default();
            let number = script.add(&self.expr, self.markup)?;
            Ok((Arc::new(script), number))
        });
        let (script, number) = whole.as_ref().map_err(Clone::clone)?;
        let engine = Engine::new(document, script, start);
        Ok(match engine.evaluate(*number, &engine.context(), start)? {
            Value::Nodeset(nodes) => Outcome::Nodes(Found::Listed(engine.ordered(nodes))),
            other => other.into(),
        })
    }

    /// What the query gives from each of `starts` on its expr.
    pub fn run_apart<'d>(
        &self,
        document: &'d Document,
        starts: &[RawNode<'d>],
        mode: Mode,
    ) -> Result<Vec<Outcome<'d>>> {
        if let (Some(plan), [first, _, ..]) = (self.plan(document, mode), starts)
            && !self.uses_scope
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
