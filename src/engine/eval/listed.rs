//! Runs a chain of Playwright's, whose matches have an order of their own.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::executor::Executor;
use super::plan::{Hop, Listing, Nodes, Output, Plan, Source, Travel};
use super::{Found, Outcome};
use crate::compile::ir::Reach;
use crate::diagnostic::Result;
use crate::engine::document::index::Id;

impl<'d> Executor<'_, 'd> {
    /// The set that the chain gives from any of the contexts.
    pub(super) fn chained(&self, stages: &[Listing], contexts: &[Id]) -> Result<Vec<Id>> {
        if let [Listing::Step(nodes, Reach::Piercing | Reach::Merging)] = stages {
            return self.select(nodes, contexts, false);
        }
        let each = contexts.iter().map(|context| self.list(stages, *context));
        Ok(self.set(each.collect::<Result<Vec<_>>>()?.concat()))
    }

    /// What a whole query of Playwright's gives, as Playwright lists it. Each hop of its path is one stage.
    pub(super) fn run_as_list(&self, plan: &Plan, starts: Vec<Id>) -> Result<Outcome<'d>> {
        let Output::Nodes(nodes) = &plan.output else { return self.run(plan, starts, false) };
        let list = match &nodes.source {
            Source::Path(hops) if !nodes.is_absolute => hops
                .iter()
                .try_fold(starts, |list, hop| from_each(list, |context| self.hop_in_order(hop, context)))?,
            _ => from_each(starts, |start| self.in_order(nodes, Reach::Piercing, start))?,
        };
        Ok(Outcome::Nodes(Found::Numbered(Arc::clone(self.index), list)))
    }

    fn hop_in_order(&self, hop: &Hop, context: Id) -> Result<Vec<Id>> {
        let mut found = self.take(hop, &[context], false)?;
        if let Travel::Group(nodes) = &hop.travel
            && found.len() > 1
        {
            let mut list = self.in_order(nodes, Reach::Piercing, context)?;
            list.retain(|id| found.binary_search(id).is_ok());
            return Ok(list);
        }
        found.sort_by_key(|id| self.index.root_of(*id));
        Ok(found)
    }

    fn list(&self, stages: &[Listing], start: Id) -> Result<Vec<Id>> {
        let mut list = vec![start];
        for stage in stages {
            super::patience::check()?;
            match stage {
                Listing::Step(nodes, reach) => {
                    list = from_each(list, |context| self.in_order(nodes, *reach, context))?
                }
                Listing::Nth(index) => {
                    let place = usize::try_from(if *index < 0 { index + list.len() as i64 } else { *index });
                    list = place.ok().and_then(|place| list.get(place)).copied().into_iter().collect();
                }
                Listing::Within(nodes) | Listing::Without(nodes) => {
                    let others = self.select(nodes, &[start], false)?;
                    list.retain(|id| others.binary_search(id).is_ok() == matches!(stage, Listing::Within(_)));
                }
            }
        }
        Ok(list)
    }

    fn in_order(&self, nodes: &Nodes, reach: Reach, context: Id) -> Result<Vec<Id>> {
        let index = self.index;
        let root = (reach == Reach::Light && index.has_shadows()).then(|| index.root_of(context));
        let mut found = match &nodes.source {
            Source::Listed(inner) if reach == Reach::Piercing => return self.list(inner, context),
            _ => Executor { root, ..*self }.select(nodes, &[context], false)?,
        };
        match reach {
            _ if !index.has_shadows() => {}
            Reach::Light => found.retain(|id| index.root_of(*id) == index.root_of(context)),
            Reach::Piercing => found.sort_by_key(|id| index.root_of(*id)),
            Reach::Merging => found.sort_by_cached_key(|id| self.place_in_walk(*id)),
        }
        Ok(found)
    }

    /// The way down to a node, with each shadow root after its host's children.
    fn place_in_walk(&self, id: Id) -> Vec<Id> {
        let upwards = std::iter::successors(Some(id), |node| self.index.parent(*node));
        let mut way: Vec<_> =
            upwards.map(|node| if self.index.is_shadow_root(node) { Id::MAX } else { node }).collect();
        way.reverse();
        way
    }
}

/// What is found from each of the list in turn, each once.
fn from_each(list: Vec<Id>, find: impl Fn(Id) -> Result<Vec<Id>>) -> Result<Vec<Id>> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for context in list {
        found.extend(find(context)?.into_iter().filter(|id| seen.insert(*id)));
    }
    Ok(found)
}
