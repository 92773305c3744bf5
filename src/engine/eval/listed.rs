//! Runs a chain of Playwright's, whose matches have an order of their own.

use rustc_hash::FxHashSet;

use super::executor::Executor;
use super::plan::{Listing, Nodes, Source};
use super::sets::sieve;
use crate::compile::ir::Reach;
use crate::diagnostic::Result;
use crate::engine::document::index::Id;

impl Executor<'_, '_> {
    /// The set that the chain gives from any of the contexts.
    pub(super) fn chained(&self, stages: &[Listing], contexts: &[Id]) -> Result<Vec<Id>> {
        if let [Listing::Step(nodes, Reach::Piercing | Reach::Merging)] = stages {
            return self.select(nodes, contexts, false);
        }
        let each = contexts.iter().map(|context| self.list(stages, *context));
        Ok(self.set(each.collect::<Result<Vec<_>>>()?.concat()))
    }

    fn list(&self, stages: &[Listing], start: Id) -> Result<Vec<Id>> {
        let mut list = vec![start];
        for stage in stages {
            super::patience::check()?;
            match stage {
                Listing::Step(nodes, reach) => {
                    let mut seen = FxHashSet::default();
                    for context in std::mem::take(&mut list) {
                        list.extend(
                            self.in_order(nodes, *reach, context)?.into_iter().filter(|id| seen.insert(*id)),
                        );
                    }
                }
                Listing::Nth(index) => {
                    let place = if *index < 0 { index + list.len() as i64 } else { *index };
                    list = usize::try_from(place)
                        .ok()
                        .and_then(|place| list.get(place))
                        .copied()
                        .into_iter()
                        .collect();
                }
                Listing::Within(nodes) => {
                    let kept = sieve(self.set(list.clone()), &self.select(nodes, &[start], false)?, true);
                    list.retain(|id| kept.binary_search(id).is_ok());
                }
            }
        }
        Ok(list)
    }

    fn in_order(&self, nodes: &Nodes, reach: Reach, context: Id) -> Result<Vec<Id>> {
        let index = self.index;
        let root = (reach == Reach::Light && index.has_shadows()).then(|| index.root_of(context));
        let mut found = match &nodes.source {
            Source::Listed(inner) if reach != Reach::Merging => return self.list(inner, context),
            _ => Executor { root, ..*self }.select(nodes, &[context], false)?,
        };
        match reach {
            _ if !index.has_shadows() => {}
            Reach::Light => {}
            Reach::Piercing => found.sort_by_key(|id| index.root_of(*id)),
            Reach::Merging => found.sort_by_cached_key(|id| {
                let line = std::iter::successors(Some(*id), |own| index.parent(*own));
                let mut key: Vec<_> =
                    line.map(|own| if index.is_shadow_root(own) { Id::MAX } else { own }).collect();
                key.reverse();
                key
            }),
        }
        Ok(found)
    }
}
