//! Runs a query one step and one condition at a time, to find where the matches are lost.

use std::cell::RefCell;

use super::{Stage, shortened};
use crate::compile::ir::{Axis, Expr, Motion, NodeTest, Step};
use crate::diagnostic::{Result, Span, Warning};
use crate::engine::document::Document;
use crate::engine::document::tree::RawNode;
use crate::engine::eval::{Mode, Outcome, Program};
use crate::engine::query::Query;
use crate::markup::collapse;

/// Near misses are looked for in this many branches of a union.
const DIAGNOSED_BRANCHES: usize = 8;
/// A position is tested by running its step again, so a step's predicates after this many are one stage.
const SEPARATE_PREDICATES: usize = 32;

pub(super) struct Tracer<'a, 'd> {
    pub document: &'d Document,
    pub query: &'a Query,
    /// What is found out on the way that is about no one node.
    pub notes: RefCell<Vec<Warning>>,
}

/// A node that nearly matches.
pub(super) struct Miss<'d> {
    pub node: RawNode<'d>,
    /// The node in the page at which it is.
    pub place: RawNode<'d>,
    /// Above 1, it differs in one of the usual ways; below, this is how alike its value or name is.
    pub nearness: f64,
    pub difference: String,
    /// Queries that may find it.
    pub fixes: Vec<String>,
}

impl<'d> Miss<'d> {
    pub fn new(node: RawNode<'d>, nearness: f64, difference: String) -> Self {
        Self { node, place: node, nearness, difference, fixes: Vec::new() }
    }

    pub fn fixed_by(mut self, fixes: impl IntoIterator<Item = String>) -> Self {
        self.fixes.extend(fixes);
        self
    }
}

#[derive(Default)]
pub(super) struct Trace<'d> {
    pub stages: Vec<Stage>,
    pub misses: Vec<Miss<'d>>,
}

/// The stage at which the count last fell below what is wanted.
pub(super) struct Loss<'e, 'd> {
    stage: usize,
    pub step: &'e Step,
    pub contexts: Vec<RawNode<'d>>,
    /// The number of the predicate, and the nodes that it turned away. `None` is the step itself.
    pub predicate: Option<(usize, Vec<RawNode<'d>>)>,
}

impl<'a, 'd> Tracer<'a, 'd> {
    pub fn new(document: &'d Document, query: &'a Query) -> Self {
        Self { document, query, notes: RefCell::default() }
    }

    pub fn select(&self, expr: Expr, contexts: &[RawNode<'d>]) -> Result<Vec<RawNode<'d>>> {
        let mode = Mode { indexed: true, ..self.query.mode(false) };
        match Program::new(expr, self.document.markup())?.run(self.document, contexts, mode)? {
            Outcome::Nodes(nodes) => Ok(nodes.iter().collect()),
            _ => Ok(Vec::new()),
        }
    }

    pub fn meeting(&self, conditions: &[Expr], candidates: &[RawNode<'d>]) -> Result<Vec<RawNode<'d>>> {
        let itself = Step::along(Axis::Itself, NodeTest::Node, Span::default());
        self.select(Step { predicates: conditions.to_vec(), ..itself }.into_path(), candidates)
    }

    pub fn source(&self, span: Span) -> String {
        shortened(&collapse(self.query.as_str().get(span.range()).unwrap_or_default()), 100)
    }

    /// The step's own part of the query: `// p`, and not the conditions or the `later` steps that its span may cover.
    fn step_label(&self, step: &Step, later: &[Step]) -> String {
        let inner =
            step.predicates.iter().map(|predicate| predicate.span).chain(later.iter().map(|step| step.span));
        let cut =
            inner.map(|span| span.start).filter(|start| step.span.range().contains(&(*start as usize))).min();
        let text = self.source(Span { end: cut.unwrap_or(step.span.end), ..step.span });
        // What is cut off may have closed a bracket.
        let text =
            if cut.is_some() { text.trim_end_matches([' ', '(', '[']).replace(" (", " ") } else { text };
        let name = step.element_name().map(|name| name.local.as_deref().unwrap_or("*"));
        match name {
            Some(name) if step.predicates.iter().any(|predicate| is_earlier_step(predicate, step)) => {
                format!("{name}, anywhere")
            }
            _ if text.is_empty() => name.unwrap_or("*").to_owned(),
            Some(name) if text.ends_with(['/', '+', '^', '<', '>', '~']) => format!("{text} {name}"),
            _ => text,
        }
    }

    /// The counts on the way from `contexts`, and the near misses if fewer than `wanted` nodes are left.
    pub fn trace(&self, expr: &Expr, contexts: &[RawNode<'d>], wanted: usize) -> Result<Trace<'d>> {
        let mut trace = Trace::default();
        for (place, branch) in expr.branches().iter().enumerate() {
            let mut loss = None;
            let found = self.follow(branch, contexts.to_vec(), wanted, &mut trace.stages, &mut loss)?;
            if let Some(loss) = loss
                && found.len() < wanted
            {
                trace.stages[loss.stage].is_loss = true;
                if place < DIAGNOSED_BRANCHES {
                    trace.misses.extend(self.near_misses(&loss)?);
                }
            }
        }
        Ok(trace)
    }

    fn follow<'e>(
        &self,
        expr: &'e Expr,
        mut nodes: Vec<RawNode<'d>>,
        wanted: usize,
        stages: &mut Vec<Stage>,
        loss: &mut Option<Loss<'e, 'd>>,
    ) -> Result<Vec<RawNode<'d>>> {
        let Some(steps) = expr.steps() else {
            let found = self.select(expr.clone(), &nodes)?;
            if found.len() < wanted {
                for branch in expr.branches().iter().filter(|branch| branch.steps().is_some()) {
                    self.follow(branch, nodes.clone(), wanted, stages, loss)?;
                }
            }
            stages.push(Stage { text: self.source(expr.span), count: found.len(), is_loss: false });
            return Ok(found);
        };
        for (number, step) in steps.iter().enumerate() {
            let contexts = nodes;
            let up_to = |count: usize| {
                Step { predicates: step.predicates[..count].to_vec(), motion: step.motion.clone(), ..*step }
                    .into_path()
            };
            let mut record = |stages: &mut Vec<Stage>,
                              text: String,
                              before: &[RawNode<'d>],
                              after: &[RawNode<'d>],
                              predicate: Option<usize>| {
                let (count, known) = (after.len(), loss.as_ref().map(|loss| stages[loss.stage].count));
                // A later stage that comes back to the same few nodes only carries an earlier loss along.
                let carries = count > 0 && known == Some(count) && (count > 1 || before.len() == 1);
                let may_lose = predicate.is_none() || count < before.len();
                if count < wanted && may_lose && !carries {
                    let kept: rustc_hash::FxHashSet<_> = after.iter().collect();
                    let rejected = || before.iter().filter(|node| !kept.contains(node)).copied().collect();
                    let predicate = predicate.map(|place| (place, rejected()));
                    *loss = Some(Loss { stage: stages.len(), step, contexts: contexts.clone(), predicate });
                }
                let text = if text.is_empty() { "*".to_owned() } else { text };
                stages.push(Stage { text, count: after.len(), is_loss: false });
            };
            nodes = self.select(up_to(0), &contexts)?;
            let is_silent = matches!(step.motion, Motion::Root) || step.is_anywhere();
            let mut inner_loss = None;
            match &step.motion {
                Motion::Group(inner) if nodes.len() < wanted || inner.steps().is_some() => {
                    self.follow(inner, contexts.clone(), wanted, stages, &mut inner_loss)?;
                }
                _ if is_silent => {}
                _ => record(stages, self.step_label(step, &steps[number + 1..]), &contexts, &nodes, None),
            }
            for (place, predicate) in step.predicates.iter().enumerate() {
                if nodes.is_empty() {
                    break;
                }
                if place == SEPARATE_PREDICATES {
                    let kept = self.select(up_to(step.predicates.len()), &contexts)?;
                    record(
                        stages,
                        self.source(Span { start: predicate.span.start, ..step.whole_span() }),
                        &nodes,
                        &kept,
                        Some(place),
                    );
                    nodes = kept;
                    break;
                }
                let kept = match predicate.is_positional() {
                    true => self.select(up_to(place + 1), &contexts)?,
                    false => self.meeting(std::slice::from_ref(predicate), &nodes)?,
                };
                let span = if is_earlier_step(predicate, step) {
                    predicate.span.to(step.span)
                } else {
                    predicate.span
                };
                record(stages, self.source(span), &nodes, &kept, Some(place));
                nodes = kept;
            }
            *loss = inner_loss.or(loss.take());
            if nodes.is_empty() {
                break;
            }
        }
        Ok(nodes)
    }
}

/// Normalising runs `:lang(fi) > p` as a search for `p` with a condition on its parent.
fn is_earlier_step(predicate: &Expr, step: &Step) -> bool {
    predicate.span.end <= step.span.start
        && matches!(predicate.steps(), Some([up]) if up.axis() == Some(Axis::Parent))
}
