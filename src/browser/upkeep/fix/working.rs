//! The searches that the memory knows, by the strings that they are made of. A change must not break one that works.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::gather::{StoredSearch, Suite};
use super::item::Change;
use crate::browser::upkeep::diagnose::finds_again;
use crate::browser::upkeep::records::{By, Frame, Sighting, site};
use crate::browser::upkeep::source::{NodeId, Sources, Trace};

/// A call that found something when its test last passed.
struct KnownUse<'a> {
    suite: &'a Suite,
    search: &'a StoredSearch,
    sighting: &'a Sighting,
    call: &'a [Frame],
    /// Its place in [`Traced::traces`].
    trace: usize,
}

#[derive(Default)]
struct Traced<'a> {
    traces: Vec<Trace>,
    by_node: FxHashMap<NodeId, Vec<KnownUse<'a>>>,
}

pub(super) struct KnownUses<'a> {
    suites: &'a [Suite],
    sources: &'a Sources,
    traced: OnceCell<Traced<'a>>,
}

impl<'a> KnownUses<'a> {
    pub fn new(suites: &'a [Suite], sources: &'a Sources) -> Self {
        Self { suites, sources, traced: OnceCell::new() }
    }

    fn traced(&self) -> &Traced<'a> {
        self.traced.get_or_init(|| {
            let mut traced = Traced::default();
            for suite in self.suites {
                for search in suite.searches.iter().filter(|search| !search.locator.value.is_empty()) {
                    for sighting in &search.record.sightings {
                        sighting
                            .calls
                            .iter()
                            .for_each(|call| traced.add(self.sources, suite, search, sighting, call));
                    }
                }
            }
            traced
        })
    }

    /// Whether a watched run has used the string.
    pub fn has(&self, literal: NodeId) -> bool {
        self.traced().by_node.contains_key(&literal)
    }

    /// The place of a call that has worked since the run `since`, and that this change of `old` would break.
    pub fn broken_by(&self, old: &By, change: &Change, since: u64) -> Option<String> {
        let traced = self.traced();
        let is_broken = |known: &KnownUse<'_>| {
            let survives = || {
                let page = known.suite.memory.page(&known.sighting.page);
                known.search.locator == *old
                    && page.is_some_and(|page| finds_again(&page, known.sighting, &change.new))
            };
            let is_changed = change.edits.iter().any(|edit| traced.traces[known.trace].is_changed_by(edit));
            is_changed && known.suite.has_worked(known.search, since) && !survives()
        };
        let mut sharing = change.edits.iter().filter_map(|edit| traced.by_node.get(&edit.node)).flatten();
        sharing
            .find(|known| is_broken(known))
            .map(|known| site(&known.call[known.call.len().saturating_sub(1)..]))
    }
}

impl<'a> Traced<'a> {
    fn add(
        &mut self,
        sources: &Sources,
        suite: &'a Suite,
        search: &'a StoredSearch,
        sighting: &'a Sighting,
        call: &'a [Frame],
    ) {
        let Ok(trace) = sources.trace_remembered(&suite.base, &search.locator, call) else { return };
        for node in trace.nodes() {
            let known = KnownUse { suite, search, sighting, call, trace: self.traces.len() };
            self.by_node.entry(node).or_default().push(known);
        }
        self.traces.push(trace);
    }
}
