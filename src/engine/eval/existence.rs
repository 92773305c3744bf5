//! Whether a path selects anything, for many contexts at once.

use super::arrange::Needed;
use super::executor::Executor;
use super::plan::{Hop, Nodes, Source, Travel};
use super::sequences::{Attempt, Sequences, in_parts};
use super::sets::sieve;
use crate::compile::ir::Axis;
use crate::diagnostic::Result;
use crate::engine::document::index::Id;

impl Executor<'_, '_> {
    /// Those of `contexts` from which something is selected.
    pub fn having(&self, nodes: &Nodes, contexts: Vec<Id>) -> Result<Vec<Id>> {
        if nodes.is_absolute || contexts.len() == 1 {
            return Ok(if self.select(nodes, &contexts, true)?.is_empty() { Vec::new() } else { contexts });
        }
        let mut found = Vec::new();
        in_parts(&contexts, &mut |part| {
            found.extend(match &nodes.source {
                Source::Path(hops) => self.having_path(hops, part)?,
                _ => with_any(part, &self.lists(nodes, part)?),
            });
            Ok(())
        })?;
        Ok(found)
    }

    /// Goes forwards from all the contexts at once, then back from the nodes that were reached.
    fn having_path(&self, hops: &[Hop], contexts: &[Id]) -> Attempt<Vec<Id>> {
        enum Taken {
            Plainly(Axis),
            ByLists(Sequences),
        }
        let mut trail = Vec::with_capacity(hops.len());
        let mut alive = contexts.to_vec();
        for hop in hops {
            let (taken, reached) = match hop.travel {
                Travel::Axis(axis, _) if hop.counted.is_empty() => {
                    (Taken::Plainly(axis), self.members(hop, &alive, false)?)
                }
                _ => {
                    let lists = self.hop_lists(hop, &alive)?;
                    let reached = self.set(lists.entries());
                    (Taken::ByLists(lists), reached)
                }
            };
            if reached.is_empty() {
                return Ok(reached);
            }
            trail.push((std::mem::replace(&mut alive, reached), taken));
        }
        trail.into_iter().rev().try_fold(alive, |alive, (from, taken)| match taken {
            Taken::Plainly(Axis::Itself) => Ok(alive),
            Taken::Plainly(Axis::Child | Axis::Attribute) => Ok(sieve(
                from,
                &self.set(alive.into_iter().filter_map(|id| self.index.parent(id)).collect()),
                true,
            )),
            Taken::Plainly(axis) => Ok(with_any(&from, &self.arrange(axis, &from, alive, Needed::Tail(1))?)),
            Taken::ByLists(mut lists) => {
                lists.retain(&alive);
                Ok(with_any(&from, &lists))
            }
        })
    }
}

fn with_any(contexts: &[Id], lists: &Sequences) -> Vec<Id> {
    contexts
        .iter()
        .zip(&lists.ranges)
        .filter(|(_, range)| range.start < range.end)
        .map(|(id, _)| *id)
        .collect()
}
