//! Each context node's own list of nodes, for positions and counts.
//!
//! On most axes those lists are slices of one shared list, so they cost no more than their union.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::sets::Finger;
use crate::compile::ir::Series;
use crate::diagnostic::Error;
use crate::engine::document::index::Id;

/// How many entries the lists of several contexts may have before the contexts are taken in halves.
const MOST_ENTRIES: usize = 1 << 22;

pub(super) enum Unfinished {
    /// Try again with fewer contexts.
    TooLarge,
    Failed(Error),
}

impl From<Error> for Unfinished {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Attempt<T> = Result<T, Unfinished>;

#[derive(Default)]
pub(super) struct Sequences {
    pub pool: Vec<Id>,
    /// For each context, its nodes in `pool`, in document order.
    pub ranges: Vec<Range<usize>>,
}

impl Sequences {
    /// The same list for each of `count` contexts.
    pub fn shared(pool: Vec<Id>, count: usize) -> Self {
        Self { ranges: vec![0..pool.len(); count], pool }
    }

    pub fn get(&self, context: usize) -> &[Id] {
        &self.pool[self.ranges[context].clone()]
    }

    pub fn push(&mut self, nodes: impl IntoIterator<Item = Id>) -> Attempt<()> {
        let start = self.pool.len();
        self.pool.extend(nodes);
        self.ranges.push(start..self.pool.len());
        if start > MOST_ENTRIES && self.ranges.len() > 1 { Err(Unfinished::TooLarge) } else { Ok(()) }
    }

    /// Replaces each list. Contexts that share a list, as siblings do after `..`, share its replacement.
    pub fn map(&self, replace: impl Fn(&[Id]) -> Vec<Id>) -> Attempt<Self> {
        let (mut mapped, mut shared) = (Self::default(), FxHashMap::default());
        for (context, range) in self.ranges.iter().enumerate() {
            match *shared.entry(range).or_insert(context) {
                first if first == context => mapped.push(replace(self.get(context)))?,
                first => mapped.ranges.push(mapped.ranges[first].clone()),
            }
        }
        Ok(mapped)
    }

    /// The entries that are in some list, in no order.
    pub fn entries(&self) -> Vec<Id> {
        let mut reach = vec![0; self.pool.len() + 1];
        self.ranges.iter().for_each(|range| reach[range.start] = reach[range.start].max(range.end));
        let mut end = 0;
        let covered = self.pool.iter().zip(reach).enumerate().filter(|(place, (_, reach))| {
            end = end.max(*reach);
            *place < end
        });
        covered.map(|(_, (id, _))| *id).collect()
    }

    /// Keeps the nodes that are in `set`.
    pub fn retain(&mut self, set: &[Id]) {
        let mut kept_before = Vec::with_capacity(self.pool.len() + 1);
        let (mut kept, mut finger) = (0, Finger::new(set));
        self.pool.retain(|id| {
            let keep = set.get(finger.place_of(*id)) == Some(id);
            kept_before.push(kept);
            kept += usize::from(keep);
            keep
        });
        kept_before.push(kept);
        self.ranges.iter_mut().for_each(|range| *range = kept_before[range.start]..kept_before[range.end]);
    }

    /// Keeps the positions that are in all of `window`, whose series count in document order.
    pub fn narrow(mut self, window: &[Series]) -> Attempt<Self> {
        let gapped: Vec<_> = window.iter().filter(|series| series.step.abs() > 1).collect();
        let stride = if let [only] = gapped[..] { only.step.unsigned_abs() as usize } else { 0 };
        let mut picked = Self::default();
        for range in &mut self.ranges {
            let (start, count) = (range.start, range.len());
            for series in window {
                let first = usize::try_from(series.first).unwrap_or(usize::MAX);
                let (low, high) = match series.step {
                    0 => (first - 1, first),
                    ..0 => (0, first),
                    _ => (first - 1, count),
                };
                let (low, high) = (low.min(count), high.min(count));
                let (low, high) = if series.from_end { (count - high, count - low) } else { (low, high) };
                range.start = range.start.max(start + low);
                range.end = range.end.min(start + high).max(range.start);
            }
            let mut places = range
                .clone()
                .filter(|place| window.iter().all(|series| series.contains(place - start + 1, count)));
            match gapped.len() {
                0 => {}
                1 => range.start = places.next().unwrap_or(range.end),
                _ => picked.push(places.map(|place| self.pool[place]))?,
            }
        }
        Ok(match gapped.len() {
            0 => self,
            1 => self.strided(stride),
            _ => picked,
        })
    }

    /// Keeps the first of each list and every `stride`th after it. With the pool sorted by remainder, those are slices again.
    fn strided(self, stride: usize) -> Self {
        let stride = stride.min(self.pool.len()).max(1);
        let (mut pool, mut starts) = (Vec::with_capacity(self.pool.len()), Vec::with_capacity(stride));
        for remainder in 0..stride {
            starts.push(pool.len());
            pool.extend(self.pool.iter().skip(remainder).step_by(stride));
        }
        let slice = |range: &Range<usize>| {
            let start =
                if range.is_empty() { 0 } else { starts[range.start % stride] + range.start / stride };
            start..start + range.len().div_ceil(stride)
        };
        Self { ranges: self.ranges.iter().map(slice).collect(), pool }
    }

    /// Whether `expand` would stay within the bound on memory.
    pub fn can_expand<'a>(&self, run: impl Fn(Id) -> &'a [Id]) -> bool {
        self.pool.iter().map(|id| run(*id).len()).sum::<usize>() <= MOST_ENTRIES
    }

    /// Replaces each node by a run of nodes. The runs of each list must keep document order.
    pub fn expand<'a>(&self, run: impl Fn(Id) -> &'a [Id]) -> Self {
        let (mut pool, mut starts) = (Vec::new(), vec![0]);
        for id in &self.pool {
            pool.extend(run(*id));
            starts.push(pool.len());
        }
        Self {
            ranges: self.ranges.iter().map(|range| starts[range.start]..starts[range.end]).collect(),
            pool,
        }
    }
}

/// Runs `attempt` on the contexts, or on ever smaller parts of them until their lists fit.
pub(super) fn in_parts(contexts: &[Id], attempt: &mut dyn FnMut(&[Id]) -> Attempt<()>) -> Result<(), Error> {
    let (mut rest, mut size) = (contexts, contexts.len());
    while !rest.is_empty() {
        let (part, after) = rest.split_at(size.min(rest.len()));
        match attempt(part) {
            Ok(()) => rest = after,
            Err(Unfinished::Failed(error)) => return Err(error),
            Err(Unfinished::TooLarge) if part.len() > 1 => size = part.len().div_ceil(4),
            Err(Unfinished::TooLarge) => {
                return Err(Error::limit(
                    "the query's intermediate results are past the limit for this document",
                ));
            }
        }
    }
    Ok(())
}
