//! What a person decides. One rename is one decision, however many locators it touches.

use rustc_hash::FxHashMap;

use super::Fixes;
use super::item::{Change, Choice, Item, Plan};
use super::settle::CLASH;
use crate::browser::upkeep::records::hash;
use crate::locators::repair::Rename;
use crate::{Error, ErrorKind, Result};

/// How many digits of its hash name a decision, unless another starts with the same.
const ID_LENGTH: usize = 8;

pub(super) struct Decision {
    /// It depends only on what is decided, so it outlives other runs and edits.
    pub id: String,
    /// The numbers of its items. Those that a run has met come first.
    pub members: Vec<usize>,
}

/// The renames that the choice comes down to. There are none if it does something else, such as leave a part out.
pub(super) fn renames<'a>(item: &'a Item, choice: &Choice) -> &'a [Rename] {
    let candidate = item.candidate(choice);
    if candidate.drops.is_empty() { &candidate.renames } else { &[] }
}

/// A hash that is the same for the choices of two items if to take one is to take the other.
fn essence(item: &Item, choice: &Choice) -> String {
    let mut parts: Vec<_> = renames(item, choice)
        .iter()
        .map(|Rename { old, new }| hash(&[&old.attribute, &old.value, &new.attribute, &new.value]))
        .collect();
    parts.sort();
    parts.dedup();
    if parts.is_empty() {
        parts = vec![item.finding().locator.hash(), choice.locator.hash()];
    }
    hash(&[&parts.concat()])
}

pub(super) fn group(items: &[Item]) -> Vec<Decision> {
    let (mut decisions, mut places) = (Vec::<Decision>::new(), FxHashMap::default());
    for (number, item) in items.iter().enumerate().filter(|(_, item)| item.is_unsure()) {
        let id =
            item.choices.first().map_or_else(|| item.finding().locator.hash(), |first| essence(item, first));
        let place = *places.entry(id.clone()).or_insert(decisions.len());
        if place == decisions.len() {
            decisions.push(Decision { id, members: Vec::new() });
        }
        decisions[place].members.push(number);
    }
    let mut namesakes = FxHashMap::<String, usize>::default();
    for decision in &decisions {
        *namesakes.entry(decision.id[..ID_LENGTH].to_owned()).or_default() += 1;
    }
    for decision in &mut decisions {
        decision.members.sort_by_key(|member| items[*member].finding().is_inferred);
        if namesakes[&decision.id[..ID_LENGTH]] == 1 {
            decision.id.truncate(ID_LENGTH);
        }
    }
    decisions
}

/// One candidate of a decision.
pub(super) struct Proposal<'a> {
    /// The candidate of the decision's first item.
    pub lead: &'a Choice,
    /// Each item that has the same candidate, by its number.
    pub choices: Vec<(usize, &'a Choice)>,
}

impl Proposal<'_> {
    pub fn can_be_written(&self) -> bool {
        self.choices.iter().any(|(_, choice)| choice.change.is_ok())
    }
}

impl Fixes {
    /// The ids of the decisions that are open, and that have a candidate that can be written.
    pub fn decisions(&self) -> Vec<String> {
        let has_candidate = |decision: &&Decision| {
            self.proposals(&self.open_members(decision)).iter().any(Proposal::can_be_written)
        };
        self.decisions.iter().filter(has_candidate).map(|decision| decision.id.clone()).collect()
    }

    pub(super) fn open_members(&self, decision: &Decision) -> Vec<usize> {
        decision.members.iter().copied().filter(|member| self.items[*member].is_unsure()).collect()
    }

    /// The candidates of the first of these items, each with its like in the others.
    pub(super) fn proposals(&self, members: &[usize]) -> Vec<Proposal<'_>> {
        let Some((&first, others)) = members.split_first() else { return Vec::new() };
        let proposal = |lead| {
            let wanted = essence(&self.items[first], lead);
            let like = |&member: &usize| {
                let item = &self.items[member];
                Some((member, item.choices.iter().find(|choice| essence(item, choice) == wanted)?))
            };
            Proposal {
                lead,
                choices: [(first, lead)].into_iter().chain(others.iter().filter_map(like)).collect(),
            }
        };
        self.items[first].choices.iter().map(proposal).collect()
    }

    /// Takes the first candidate of a decision as its repair. `choice` is its id, or `ID:N` for the Nth.
    /// The `FILE:LINE` of one of its locators may stand for the id, unless another decision is there too.
    pub fn accept(&mut self, choice: &str) -> Result<()> {
        let choice = choice.replace('\\', "/");
        let choice = choice.trim_start_matches("./");
        self.take(choice).map_err(|why| {
            let error = Error::new(ErrorKind::Evaluation, format!("cannot accept {choice}: {why}"));
            error.with_help("`elkweri fix` lists each decision with its command")
        })
    }

    fn take(&mut self, choice: &str) -> Result<(), String> {
        let numbered =
            choice.rsplit_once(':').and_then(|(name, number)| Some((name, number.parse::<usize>().ok()?)));
        let (name, number) = numbered.filter(|(name, _)| !self.named(name).is_empty()).unwrap_or((choice, 1));
        let members = self.members_named(name)?;
        let proposals = self.proposals(&members);
        let Some(proposal) = proposals.get(number.wrapping_sub(1)) else {
            return Err(match proposals.len() {
                1 => "it has one candidate".to_owned(),
                count => format!("it has {count} candidates"),
            });
        };
        let outcomes = proposal.choices.iter().map(|(member, choice)| (*member, choice.change.clone()));
        let (mut is_any_taken, mut refusals) = (false, Vec::new());
        for (member, change) in outcomes.collect::<Vec<_>>() {
            match change.and_then(|change| self.take_for(member, change)) {
                Ok(()) => is_any_taken = true,
                Err(why) => refusals.push(why),
            }
        }
        if is_any_taken { Ok(()) } else { Err(refusals.swap_remove(0)) }
    }

    fn take_for(&mut self, member: usize, change: Change) -> Result<(), String> {
        // A sure repair counts even if it is not written now.
        if self.items.iter().filter_map(Item::change).any(|planned| planned.clashes_with(&change)) {
            return Err(CLASH.to_owned());
        }
        let item = &mut self.items[member];
        (item.plan, item.reason) = (Plan::Accepted(change), "it was accepted".to_owned());
        Ok(())
    }

    /// The decisions that have that id, or a locator at that place.
    pub(super) fn named(&self, name: &str) -> Vec<&Decision> {
        let is_there = |member: &usize| self.items[*member].place == name;
        self.decisions
            .iter()
            .filter(|decision| decision.id == name || decision.members.iter().any(is_there))
            .collect()
    }

    /// The items that an id or a place stands for. The first is the one whose candidates are counted.
    fn members_named(&self, name: &str) -> Result<Vec<usize>, String> {
        let decision = match self.named(name)[..] {
            [] => return Err("no decision has that id, and no unsure locator is there".to_owned()),
            [decision] => decision,
            ref several => {
                let told = |decision: &&Decision| {
                    let item = decision
                        .members
                        .iter()
                        .map(|member| &self.items[*member])
                        .find(|item| item.place == name);
                    item.map(|item| format!("{} for {}", decision.id, item.finding().locator))
                };
                let ids: Vec<_> = several.iter().filter_map(told).collect();
                return Err(format!("several decisions are on that line, so give an id: {}", ids.join(", ")));
            }
        };
        if decision.id == name {
            return Ok(decision.members.clone());
        }
        let (mut there, elsewhere): (Vec<usize>, Vec<usize>) =
            decision.members.iter().partition(|member| self.items[**member].place == name);
        let item = &self.items[there[0]];
        // A rename is made everywhere, or a check of absence would keep the old name.
        if item.choices.first().is_some_and(|first| !renames(item, first).is_empty()) {
            there.extend(elsewhere);
        }
        Ok(there)
    }
}
