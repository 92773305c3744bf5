//! Runs a plan's paths on the index: for a set of contexts at once, or as a list for each.

use std::sync::Arc;

use sxd_xpath::Value;

use super::arrange::Needed;
use super::executor::Executor;
use super::plan::{Counted, Hop, Ids, Listing, Nodes, Output, Plan, Source, Travel};
use super::residual::Focus;
use super::sequences::{Attempt, Sequences, in_parts};
use super::sets::place_of;
use super::{Found, Outcome};
use crate::compile::ir::{Axis, Reach, Series};
use crate::diagnostic::Result;
use crate::engine::document::index::Id;
use crate::markup::words;

impl<'d> Executor<'_, 'd> {
    pub fn run(&self, plan: &Plan, starts: Vec<Id>, first_only: bool) -> Result<Outcome<'d>> {
        let starts = self.set(starts);
        Ok(match &plan.output {
            Output::Nodes(nodes) => Outcome::Nodes(Found::Numbered(
                Arc::clone(self.index),
                self.select(nodes, &starts, first_only)?,
            )),
            Output::Value(residual) => {
                self.compute(residual, &Focus::each(&starts[..1]), Outcome::from)?.remove(0)
            }
        })
    }

    /// What each of `starts`, which are a set, gives on its own. With `first_only`, only its first node.
    pub fn run_apart(&self, plan: &Plan, starts: &[Id], first_only: bool) -> Result<Vec<Outcome<'d>>> {
        let nodes = match &plan.output {
            Output::Nodes(nodes) => nodes,
            Output::Value(residual) => return self.compute(residual, &Focus::each(starts), Outcome::from),
        };
        if first_only {
            let listed = |first: Option<Id>| {
                Outcome::Nodes(Found::Listed(first.map(|id| self.index.node(id)).into_iter().collect()))
            };
            return Ok(self.firsts(nodes, starts)?.into_iter().map(listed).collect());
        }
        let mut outcomes = Vec::with_capacity(starts.len());
        in_parts(starts, &mut |part| {
            let lists = self.lists(nodes, part)?;
            let found = |context| lists.get(context).iter().map(|id| self.index.node(*id)).collect();
            outcomes.extend((0..part.len()).map(|context| Outcome::Nodes(Found::Listed(found(context)))));
            Ok(())
        })?;
        Ok(outcomes)
    }

    /// The nodes that are selected from any of `contexts`. With `first_only`, later ones may be missing.
    pub fn select(&self, nodes: &Nodes, contexts: &[Id], first_only: bool) -> Result<Vec<Id>> {
        let contexts = if nodes.is_absolute { &contexts[..contexts.len().min(1)] } else { contexts };
        match &nodes.source {
            Source::Path(hops) => {
                hops.iter().enumerate().try_fold(contexts.to_vec(), |from, (place, hop)| {
                    if from.is_empty() {
                        Ok(from)
                    } else {
                        self.take(hop, &from, first_only && place + 1 == hops.len())
                    }
                })
            }
            Source::Union(branches) => branches.iter().try_fold(Vec::new(), |mut all, branch| {
                all.extend(self.select(branch, contexts, first_only)?);
                Ok(self.set(all))
            }),
            Source::Listed(stages) => self.chained(stages, contexts),
            Source::Ids(_) => self.union_of_lists(contexts, |part| self.lists(nodes, part)),
        }
    }

    pub(super) fn take(&self, hop: &Hop, contexts: &[Id], first_only: bool) -> Result<Vec<Id>> {
        let takes_first =
            matches!(&hop.counted[..], [Counted::Window(window)] if window[..] == [Series::only(1, false)]);
        let in_document_order = !matches!(hop.travel, Travel::Axis(axis, _) if axis.is_reverse());
        let wants_nearest = takes_first || hop.counted.is_empty() && first_only && in_document_order;
        // So that a loop over a long list need not go through the rest of it at each turn.
        if wants_nearest
            && self.root.is_none()
            && let (Travel::Axis(axis, test), [context]) = (&hop.travel, contexts)
        {
            let near = self.keep_all(&hop.filters, self.nearby(*axis, test, *context))?;
            if let Some(nearest) = if in_document_order { near.first() } else { near.last() } {
                return Ok(vec![*nearest]);
            }
        }
        match &hop.counted[..] {
            [] => self.members(hop, contexts, first_only),
            _ if takes_first && in_document_order && contexts.len() == 1 => {
                Ok(self.members(hop, contexts, true)?.into_iter().take(1).collect())
            }
            _ => self.union_of_lists(contexts, |part| self.hop_lists(hop, part)),
        }
    }

    fn union_of_lists(
        &self,
        contexts: &[Id],
        lists: impl Fn(&[Id]) -> Attempt<Sequences>,
    ) -> Result<Vec<Id>> {
        let mut all = Vec::new();
        in_parts(contexts, &mut |part| {
            all.extend(lists(part)?.entries());
            all = self.set(std::mem::take(&mut all));
            Ok(())
        })?;
        Ok(all)
    }

    /// What a hop reaches before any predicate counts.
    pub(super) fn members(&self, hop: &Hop, contexts: &[Id], first_only: bool) -> Result<Vec<Id>> {
        super::patience::check()?;
        let mut candidates = match &hop.travel {
            Travel::Root => vec![0],
            Travel::Axis(axis, test) => self.reach(*axis, test, &hop.filters, contexts),
            Travel::Group(inner) => self.select(inner, contexts, first_only && hop.filters.is_empty())?,
        };
        if let Some(root) = self.root {
            candidates.retain(|id| self.index.root_of(*id) == root);
        }
        if !first_only {
            return self.keep_all(&hop.filters, candidates);
        }
        // Test ever longer runs of candidates, up to the first that has a match.
        let (mut rest, mut size) = (&candidates[..], 16);
        loop {
            let (run, after) = rest.split_at(rest.len().min(size));
            let found = self.keep_all(&hop.filters, run.to_vec())?;
            if !found.is_empty() || after.is_empty() {
                return Ok(found);
            }
            (rest, size) = (after, size * 8);
        }
    }

    /// For each of `contexts`, the nodes that are selected from it.
    pub fn lists(&self, nodes: &Nodes, contexts: &[Id]) -> Attempt<Sequences> {
        match &nodes.source {
            Source::Ids(ids) => self.id_lists(ids, contexts),
            _ if nodes.is_absolute || contexts.len() == 1 => {
                Ok(Sequences::shared(self.select(nodes, contexts, false)?, contexts.len()))
            }
            Source::Path(hops) => {
                let Some((first, rest)) = hops.split_first() else {
                    return Ok(Sequences {
                        pool: contexts.to_vec(),
                        ranges: (0..contexts.len()).map(|place| place..place + 1).collect(),
                    });
                };
                rest.iter().try_fold(self.hop_lists(first, contexts)?, |lists, hop| {
                    let middle = self.set(lists.entries());
                    let onward = self.hop_lists(hop, &middle)?;
                    let keeps_order = match hop.travel {
                        Travel::Axis(Axis::Attribute | Axis::Itself, _) => true,
                        Travel::Axis(Axis::Child | Axis::Descendant, _) => self.are_apart(&middle),
                        _ => false,
                    };
                    let run = |id| middle.binary_search(&id).map_or(&[][..], |place| onward.get(place));
                    if keeps_order && lists.can_expand(run) {
                        return Ok(lists.expand(run));
                    }
                    lists.map(|list| {
                        self.set(
                            list.iter().flat_map(|id| onward.get(place_of(&middle, *id))).copied().collect(),
                        )
                    })
                })
            }
            Source::Listed(stages) => match &stages[..] {
                [Listing::Step(inner, Reach::Piercing | Reach::Merging)] => self.lists(inner, contexts),
                _ => {
                    let mut lists = Sequences::default();
                    for context in contexts {
                        lists.push(self.chained(stages, &[*context])?)?;
                    }
                    Ok(lists)
                }
            },
            Source::Union(branches) => {
                branches.iter().try_fold(Sequences::shared(Vec::new(), contexts.len()), |lists, branch| {
                    let more = self.lists(branch, contexts)?;
                    self.gather(contexts.len(), |context| [lists.get(context), more.get(context)].concat())
                })
            }
        }
    }

    /// For each of `contexts`, the first node that the hops lead to. The lists of all that they lead to may be far too long to make.
    pub(super) fn firsts_along(&self, hops: &[Hop], contexts: &[Id]) -> Result<Vec<Option<Id>>> {
        let Some((hop, rest)) = hops.split_first() else {
            return Ok(contexts.iter().copied().map(Some).collect());
        };
        let mut firsts = Vec::with_capacity(contexts.len());
        in_parts(contexts, &mut |part| {
            let lists = self.hop_lists(hop, part)?;
            if rest.is_empty() {
                firsts.extend((0..part.len()).map(|context| lists.get(context).first().copied()));
                return Ok(());
            }
            let middle = self.set(lists.entries());
            let onward = self.firsts_along(rest, &middle)?;
            let least = lists.map(|list| {
                list.iter().filter_map(|id| onward[place_of(&middle, *id)]).min().into_iter().collect()
            })?;
            firsts.extend((0..part.len()).map(|context| least.get(context).first().copied()));
            Ok(())
        })?;
        Ok(firsts)
    }

    fn gather(&self, contexts: usize, nodes: impl Fn(usize) -> Vec<Id>) -> Attempt<Sequences> {
        let mut lists = Sequences::default();
        (0..contexts).try_for_each(|context| lists.push(self.set(nodes(context))))?;
        Ok(lists)
    }

    fn id_lists(&self, ids: &Ids, contexts: &[Id]) -> Attempt<Sequences> {
        let has_id = |element: Id, id: &str| {
            self.index
                .node(element)
                .element()
                .is_some_and(|element| element.attribute_value("id") == Some(id))
        };
        let look_up = |ids: &str| {
            words(ids)
                .filter_map(|id| self.index.with_id(id).iter().copied().find(|element| has_id(*element, id)))
                .collect::<Vec<_>>()
        };
        match ids {
            Ids::Given(ids) => Ok(Sequences::shared(self.set(look_up(ids)), contexts.len())),
            Ids::TextOf(nodes) => {
                let lists = self.lists(nodes, contexts)?;
                self.gather(contexts.len(), |context| {
                    lists.get(context).iter().flat_map(|id| look_up(self.index.text(*id))).collect()
                })
            }
            Ids::Computed(residual) => {
                let texts = self.compute(residual, &Focus::each(contexts), Value::into_string)?;
                self.gather(contexts.len(), |context| look_up(&texts[context]))
            }
        }
    }

    pub(super) fn hop_lists(&self, hop: &Hop, contexts: &[Id]) -> Attempt<Sequences> {
        let is_reverse = matches!(hop.travel, Travel::Axis(axis, _) if axis.is_reverse());
        let in_document_order = |window: &[Series]| -> Vec<Series> {
            window
                .iter()
                .map(|series| Series { from_end: series.from_end != is_reverse, ..*series })
                .collect()
        };
        let mut lists = match &hop.travel {
            Travel::Root => Sequences::shared(vec![0], contexts.len()),
            Travel::Axis(axis, _) => {
                let needed = match hop.counted.first() {
                    Some(Counted::Window(window)) => Needed::by(&in_document_order(window)),
                    _ => Needed::All,
                };
                self.arrange(*axis, contexts, self.members(hop, contexts, false)?, needed)?
            }
            Travel::Group(inner) => {
                let mut lists = self.lists(inner, contexts)?;
                if !hop.filters.is_empty() {
                    lists.retain(&self.keep_all(&hop.filters, self.set(lists.entries()))?);
                }
                lists
            }
        };
        // `closest` stays within its root. A step up that counts nothing is `//` turned round, and may leave it.
        if self.index.has_shadows()
            && matches!(hop.travel, Travel::Axis(Axis::AncestorOrSelf, _))
            && !hop.counted.is_empty()
        {
            let is_near =
                |context: usize, id: Id| self.index.root_of(id) == self.index.root_of(contexts[context]);
            lists = self.gather(contexts.len(), |context| {
                lists.get(context).iter().copied().filter(|id| is_near(context, *id)).collect()
            })?;
        }
        for counted in &hop.counted {
            match counted {
                Counted::Window(window) => lists = lists.narrow(&in_document_order(window))?,
                Counted::Filter(condition) => lists.retain(&self.keep(condition, self.set(lists.entries()))?),
                Counted::Computed(residual) => lists = self.keep_computed(residual, &lists, is_reverse)?,
            }
        }
        Ok(lists)
    }
}
