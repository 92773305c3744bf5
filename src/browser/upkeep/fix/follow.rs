//! The searches that must change with a finding, though no run has seen them fail.
//!
//! A test stops at its first broken locator, and a check of absence never fails. So each stored search on the page of a
//! finding follows it, if it is the same search or has a hook that was renamed.

use aho_corasick::AhoCorasick;
use rustc_hash::{FxHashMap, FxHashSet};

use super::gather::{StoredSearch, Suite, broken_since};
use crate::RepairStatus;
use crate::browser::upkeep::records::{By, Candidate, Failure, Finding, Frame, Sighting};
use crate::locators::repair::Rename;

/// What a follower's candidate says in the place of an element.
const ABSENT: &str = "nothing, as it should";
const NOT_MET: &str = "its element, which this run did not come to";

/// A finding that others may follow.
#[derive(Clone, Copy)]
struct Leader<'a> {
    test: &'a str,
    finding: &'a Finding,
    since: u64,
}

impl<'a> Leader<'a> {
    /// Those of its repair, or else of its first candidate.
    fn renames(self) -> &'a [Rename] {
        if self.finding.is_sure() {
            return &self.finding.renames;
        }
        let first = self.finding.candidates.iter().find(|candidate| candidate.locator.is_some());
        first.map_or(&[], |candidate| &candidate.renames)
    }
}

struct Leaders<'a> {
    suite: &'a Suite,
    /// By the locator, the page and the glance at its elements.
    by_search: FxHashMap<(&'a By, &'a str, &'a str), Leader<'a>>,
    renames: Vec<(&'a Rename, Leader<'a>)>,
    /// Finds the old name of each of `renames` in a locator.
    old_names: Option<AhoCorasick>,
}

pub(super) fn add_followers(suite: &mut Suite) {
    let leaders = Leaders::new(suite);
    let mut followers = Vec::new();
    for search in suite.searches.iter().filter(|search| !search.locator.value.is_empty()) {
        let found = leaders.followers(search).into_iter();
        followers.extend(found.map(|finding| (search.test.clone(), search.record.test.clone(), finding)));
    }
    for (key, test, follower) in followers {
        let findings =
            &mut suite.failures.entry(key).or_insert_with(|| Failure { test, ..Failure::default() }).findings;
        if !findings.iter().any(|known| known.locator == follower.locator && known.frames == follower.frames)
        {
            findings.push(Finding { is_inferred: true, ..follower });
        }
    }
}

impl<'a> Leaders<'a> {
    fn new(suite: &'a Suite) -> Self {
        let mut all = Vec::new();
        for (test, failure) in &suite.failures {
            let is_leader = |finding: &&Finding| {
                matches!(finding.verdict, RepairStatus::Repaired | RepairStatus::Unsure)
                    && !finding.place.is_empty()
            };
            let since = broken_since(failure);
            all.extend(failure.findings.iter().filter(is_leader).map(|finding| Leader {
                test,
                finding,
                since,
            }));
        }
        // Where findings disagree, the sure one counts, and then the one that renames less.
        all.sort_by_key(|leader| (!leader.finding.is_sure(), leader.renames().len()));
        let mut by_search = FxHashMap::default();
        for leader in &all {
            let finding = leader.finding;
            by_search.entry((&finding.locator, &*finding.place, &*finding.glance)).or_insert(*leader);
        }
        let renames: Vec<_> =
            all.iter().flat_map(|leader| leader.renames().iter().map(|rename| (rename, *leader))).collect();
        let old_names = AhoCorasick::new(renames.iter().map(|(rename, _)| &rename.old.value)).ok();
        Self { suite, by_search, renames, old_names }
    }

    fn followers(&self, search: &StoredSearch) -> Vec<Finding> {
        let (renames, record) = (self.renames_in(&search.locator), &search.record);
        let mut followers = Vec::new();
        for sighting in &record.sightings {
            followers.extend(
                sighting.calls.iter().filter_map(|call| self.of_sighting(search, sighting, call, &renames)),
            );
        }
        for miss in &record.misses {
            let has_found = record.sightings.iter().any(|sighting| sighting.calls.contains(&miss.call));
            if has_found && !miss.is_final {
                continue;
            }
            // If it found its element after the change, the old name is still right for it.
            let is_open = |leader: Leader<'_>| !has_found || !self.suite.has_worked(search, leader.since);
            let is_near =
                |leader: Leader<'_>| leader.finding.place == miss.place || leader.test == search.test;
            let near = renamed(&search.locator, &miss.call, &renames, ABSENT, |leader| {
                is_open(leader) && is_near(leader)
            });
            let far = || {
                renamed(&search.locator, &miss.call, &renames, ABSENT, |_| !has_found).map(on_another_page)
            };
            followers.extend(near.map(on_same_page).or_else(far));
        }
        followers
    }

    fn of_sighting(
        &self,
        search: &StoredSearch,
        sighting: &Sighting,
        call: &[Frame],
        renames: &[(&Rename, Leader<'_>)],
    ) -> Option<Finding> {
        let applies = |leader: Leader<'_>| {
            leader.finding.place == sighting.place && !self.suite.has_worked(search, leader.since)
        };
        match self.by_search.get(&(&search.locator, &*sighting.place, &*sighting.glance)) {
            Some(leader) if applies(*leader) => {
                Some(Finding { frames: call.to_vec(), screenshot: None, ..leader.finding.clone() })
            }
            _ => renamed(&search.locator, call, renames, NOT_MET, applies).map(on_same_page),
        }
    }

    /// The renames of hooks that the locator has, in their order.
    fn renames_in(&self, locator: &By) -> Vec<(&'a Rename, Leader<'a>)> {
        let unescaped = locator.value.replace('\\', "");
        let matches = self.old_names.iter().flat_map(|names| names.find_overlapping_iter(&unescaped));
        let mut numbers: Vec<_> = matches.map(|found| found.pattern().as_usize()).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let mut known = FxHashMap::default();
        let mut has_hook = |rename: &'a Rename| {
            let is_renamed = || Finding::of_renames(locator, &[], std::slice::from_ref(rename)).is_some();
            *known.entry(&rename.old).or_insert_with(is_renamed)
        };
        numbers
            .into_iter()
            .map(|number| self.renames[number])
            .filter(|(rename, _)| has_hook(rename))
            .collect()
    }
}

/// The finding for a search with the renames of the leaders that apply. It is sure only if they all are.
fn renamed(
    locator: &By,
    call: &[Frame],
    renames: &[(&Rename, Leader<'_>)],
    element: &str,
    applies: impl Fn(Leader<'_>) -> bool,
) -> Option<Finding> {
    let mut hooks = FxHashSet::default();
    let used: Vec<_> =
        renames.iter().filter(|(rename, leader)| applies(*leader) && hooks.insert(&rename.old)).collect();
    let all: Vec<Rename> = used.iter().map(|(rename, _)| (*rename).clone()).collect();
    let finding = Finding::of_renames(locator, call, &all)?;
    let unsure: Vec<_> = used.iter().filter(|(_, leader)| !leader.finding.is_sure()).collect();
    if unsure.is_empty() {
        return Some(finding);
    }
    // It joins the decision of a leader that makes all those renames. If there is none, it is a decision of its own.
    let has_all = |decided: &&[Rename]| unsure.iter().all(|(rename, _)| decided.contains(rename));
    let joined = unsure.iter().map(|(_, leader)| leader.renames()).find(has_all);
    let decided =
        joined.map_or_else(|| unsure.iter().map(|(rename, _)| (*rename).clone()).collect(), <[_]>::to_vec);
    Some(proposed(finding, element, decided))
}

/// The finding with its repair as a candidate.
fn proposed(mut finding: Finding, element: &str, renames: Vec<Rename>) -> Finding {
    let mut locators = std::mem::take(&mut finding.repairs).into_iter();
    let (locator, others) = (locators.next(), locators.collect());
    finding.candidates =
        vec![Candidate { element: element.to_owned(), locator, others, renames, ..Candidate::default() }];
    Finding { verdict: RepairStatus::Unsure, renames: Vec::new(), ..finding }
}

fn on_same_page(mut finding: Finding) -> Finding {
    if !finding.is_sure() {
        finding.reason = format!("if {}, this search needs the new name too", finding.reason);
    }
    finding
}

/// That other page may still use the old hook, or the new one. So it is a decision of its own.
fn on_another_page(finding: Finding) -> Finding {
    let mut finding = if finding.is_sure() { proposed(finding, ABSENT, Vec::new()) } else { finding };
    finding.candidates.iter_mut().for_each(|candidate| candidate.renames.clear());
    finding.reason =
        format!("on another page {}, so this check of absence may now pass for ever", finding.reason);
    finding
}
