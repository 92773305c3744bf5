//! Hands sxd-xpath what is left of an expression, with the index's answers as its variables.

use sxd_xpath::Value;

use super::executor::Executor;
use super::plan::{Nodes, Residual, Slot, Source};
use super::sequences::{Attempt, Sequences, Unfinished, in_parts};
use super::sets::place_of;
use crate::compile::ir::Series;
use crate::compile::ir::limits::MAX_NESTING;
use crate::diagnostic::Result;
use crate::engine::document::index::Id;

/// How many candidates are computed at a time.
const BATCH: usize = 1 << 16;

/// A context node, with its position and the size of its list.
#[derive(Clone, Copy)]
pub(super) struct Focus {
    id: Id,
    position: usize,
    size: usize,
}

impl Focus {
    /// Each node as a context of its own, outside any step.
    pub fn each(ids: &[Id]) -> Vec<Self> {
        ids.iter().map(|id| Self { id: *id, position: 1, size: 1 }).collect()
    }
}

/// A slot's answers for a set of nodes.
enum Column<'p> {
    Position,
    Size,
    InSeries(Series),
    Truth(Vec<Id>),
    Count(Vec<usize>),
    Text(Vec<Option<Id>>),
    First(Vec<Option<Id>>),
    Lists(Sequences),
    /// Node-sets that would fill the memory, so that each is selected when it is needed.
    OneByOne(&'p Nodes),
}

impl<'d> Executor<'_, 'd> {
    /// The residual's value in each context, converted.
    pub(super) fn compute<T>(
        &self,
        residual: &Residual,
        focuses: &[Focus],
        convert: impl Fn(Value<'d>) -> T,
    ) -> Result<Vec<T>> {
        if focuses.is_empty() {
            return Ok(Vec::new());
        }
        let ids = self.set(focuses.iter().map(|focus| focus.id).collect());
        let columns =
            residual.slots.iter().map(|(_, slot)| self.column(slot, &ids)).collect::<Result<Vec<_>>>()?;
        let mut context = self.engine.context();
        let mut values = Vec::with_capacity(focuses.len());
        for focus in focuses {
            for ((name, slot), column) in residual.slots.iter().zip(&columns) {
                let is_constant = matches!(slot, Slot::Count(nodes) | Slot::Text(nodes) | Slot::First(nodes) | Slot::All(nodes) if nodes.is_absolute);
                if values.is_empty() || !is_constant {
                    context.set_variable(name.as_str(), self.cell(column, *focus, place_of(&ids, focus.id))?);
                }
            }
            values.push(convert(self.engine.evaluate(
                residual.xpath,
                &context,
                self.index.node(focus.id),
            )?));
        }
        Ok(values)
    }

    fn column<'p>(&self, slot: &'p Slot, ids: &[Id]) -> Result<Column<'p>> {
        Ok(match slot {
            Slot::Position => Column::Position,
            Slot::Size => Column::Size,
            Slot::InSeries(series) => Column::InSeries(*series),
            Slot::Truth(condition) => Column::Truth(self.keep(condition, ids.to_vec())?),
            Slot::Count(nodes) => Column::Count(self.summaries(nodes, ids, <[Id]>::len)?),
            Slot::Text(nodes) => Column::Text(self.firsts(nodes, ids)?),
            Slot::First(nodes) => Column::First(self.firsts(nodes, ids)?),
            Slot::All(nodes) => match self.lists(nodes, ids) {
                Ok(lists) => Column::Lists(lists),
                Err(Unfinished::TooLarge) => Column::OneByOne(nodes),
                Err(Unfinished::Failed(error)) => return Err(error),
            },
        })
    }

    fn cell(&self, column: &Column<'_>, focus: Focus, row: usize) -> Result<Value<'d>> {
        let node_set = |ids: &[Id]| Value::Nodeset(ids.iter().map(|id| self.index.node(*id)).collect());
        Ok(match column {
            Column::Position => (focus.position as f64).into(),
            Column::Size => (focus.size as f64).into(),
            Column::InSeries(series) => series.contains(focus.position, focus.size).into(),
            Column::Truth(met) => met.binary_search(&focus.id).is_ok().into(),
            Column::Count(counts) => (counts[row] as f64).into(),
            Column::Text(firsts) => firsts[row].map_or("", |id| self.index.text(id)).into(),
            Column::First(firsts) => node_set(firsts[row].as_slice()),
            Column::Lists(lists) => node_set(lists.get(row)),
            Column::OneByOne(nodes) => node_set(&self.select(nodes, &[focus.id], false)?),
        })
    }

    /// For each of `contexts`, the first node that is selected from it.
    pub(super) fn firsts(&self, nodes: &Nodes, contexts: &[Id]) -> Result<Vec<Option<Id>>> {
        if nodes.is_absolute || contexts.len() == 1 {
            return Ok(vec![self.select(nodes, contexts, true)?.first().copied(); contexts.len()]);
        }
        match &nodes.source {
            // Each hop is a level of recursion, and a path may be as long as its query.
            Source::Path(hops) if hops.len() <= MAX_NESTING => self.firsts_along(hops, contexts),
            _ => self.summaries(nodes, contexts, |list| list.first().copied()),
        }
    }

    fn summaries<T>(&self, nodes: &Nodes, contexts: &[Id], summary: impl Fn(&[Id]) -> T) -> Result<Vec<T>> {
        let mut all = Vec::with_capacity(contexts.len());
        in_parts(contexts, &mut |part| {
            let lists = self.lists(nodes, part)?;
            all.extend((0..part.len()).map(|context| summary(lists.get(context))));
            Ok(())
        })?;
        Ok(all)
    }

    /// Applies a predicate that computes with positions to each list.
    pub(super) fn keep_computed(
        &self,
        residual: &Residual,
        lists: &Sequences,
        is_reverse: bool,
    ) -> Attempt<Sequences> {
        let mut kept = Sequences::default();
        let mut next = 0;
        while next < lists.ranges.len() {
            let (first, mut focuses) = (next, Vec::new());
            while next < lists.ranges.len() && focuses.len() < BATCH {
                let size = lists.get(next).len();
                let focus = |(place, id): (usize, &Id)| Focus {
                    id: *id,
                    position: if is_reverse { size - place } else { place + 1 },
                    size,
                };
                focuses.extend(lists.get(next).iter().enumerate().map(focus));
                next += 1;
            }
            let mut verdicts = self.compute(residual, &focuses, |value| value.boolean())?.into_iter();
            for context in first..next {
                let judged = lists.get(context).iter().zip(verdicts.by_ref());
                kept.push(judged.filter(|(_, passes)| *passes).map(|(id, _)| *id))?;
            }
        }
        Ok(kept)
    }
}
