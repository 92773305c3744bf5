//! What `fix` prints: the diff, the decisions and all else that is left, and the same as JSON.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::Fixes;
use super::decisions::{Decision, Proposal, renames};
use super::item::{Change, Item, Plan};
use crate::RepairStatus;
use crate::browser::upkeep::source::{Edit, apply};

/// The edits of those changes, by the numbers of their files.
pub(super) fn by_file<'a>(changes: impl Iterator<Item = &'a Change>) -> BTreeMap<usize, Vec<&'a Edit>> {
    let mut edits = BTreeMap::<usize, Vec<&Edit>>::new();
    for edit in changes.flat_map(|change| &change.edits) {
        edits.entry(edit.node.file).or_default().push(edit);
    }
    edits
}

fn headline(item: &Item) -> String {
    format!("{}: {}: {}: {}", item.place, item.status(), item.finding().locator, item.reason)
}

impl Fixes {
    /// The changes as a unified diff.
    pub fn diff(&self) -> String {
        self.diff_of(self.items.iter().filter_map(Item::change), 3)
    }

    fn diff_of<'a>(&self, changes: impl Iterator<Item = &'a Change>, context: usize) -> String {
        let of_file = |(file, edits): (usize, Vec<&Edit>)| {
            let file = &self.sources.files()[file];
            let edited = apply(file.text(), edits);
            let diff = similar::TextDiff::from_lines(file.text(), &edited);
            let (old, new) = (format!("a/{}", file.name), format!("b/{}", file.name));
            diff.unified_diff().context_radius(context).header(&old, &new).to_string()
        };
        by_file(changes).into_iter().map(of_file).collect()
    }

    /// For each decision, and each other locator that is left alone: its place, why, and what is known of it.
    pub fn left(&self) -> Vec<String> {
        let is_other = |item: &&Item| matches!(item.plan, Plan::Open(status) if status != RepairStatus::Unsure && status != RepairStatus::Late);
        let others = self.items.iter().filter(is_other).map(|item| match item.finding().repairs.first() {
            Some(repair) => format!("{}\n  maybe {repair}", headline(item)),
            None => headline(item),
        });
        let offer = |decision: &Decision, number: usize, _: &Proposal<'_>| {
            let mut text = format!("\n    to take it: {}", self.commands.accept(&decision.id, number));
            text.extend(
                self.sole_place(decision)
                    .map(|place| format!("\n    or: {}", self.commands.accept(place, number))),
            );
            text
        };
        others.chain(self.decisions.iter().filter_map(|decision| self.told(decision, offer))).collect()
    }

    /// The open decision with that id, and the diff of each of its candidates.
    pub fn describe(&self, id: &str) -> Option<String> {
        let offer = |_: &Decision, number: usize, proposal: &Proposal<'_>| {
            let diff = self.diff_of(proposal.choices.iter().flat_map(|(_, choice)| &choice.change), 0);
            let lines = diff.lines().filter(|line| !line.starts_with("@@") && !line.starts_with("--- a/"));
            let indented =
                lines.map(|line| format!("\n      {}", line.strip_prefix("+++ b/").unwrap_or(line)));
            format!("\n    to take it, answer {number}:{}", indented.collect::<String>())
        };
        self.told(self.decisions.iter().find(|decision| decision.id == id)?, offer)
    }

    /// The place of a decision that is one locator, if no other decision is there.
    pub(super) fn sole_place(&self, decision: &Decision) -> Option<&str> {
        let [member] = decision.members[..] else { return None };
        // Items are in the order of the source, so those of one line are neighbours.
        let place = &self.items[member].place;
        let before = self.items[..member].iter().rev().take_while(|item| item.place == *place);
        let after = self.items[member + 1..].iter().take_while(|item| item.place == *place);
        (!before.chain(after).any(Item::is_unsure)).then_some(place)
    }

    /// The renames that the first candidate of these items makes, in words.
    pub(super) fn renames_told(&self, members: &[usize]) -> Option<String> {
        let item = &self.items[*members.first()?];
        let told = renames(item, item.choices.first()?)
            .iter()
            .map(|rename| format!("the {} may now be the {}", rename.old, rename.new));
        Some(told.collect::<Vec<_>>().join(", and ")).filter(|told| !told.is_empty())
    }

    /// What a person should know before taking the candidate.
    pub(super) fn cautions(&self, members: &[usize], proposal: &Proposal<'_>) -> Vec<String> {
        let drops = &self.items[members[0]].candidate(proposal.lead).drops;
        let mut cautions: Vec<_> = drops
            .iter()
            .map(|part| format!("it drops `{part}`, which the test then no longer checks"))
            .collect();
        for (member, choice) in &proposal.choices {
            let place = &self.items[*member].place;
            if let Err(why) = &choice.change {
                cautions.push(format!("{place} must be changed by hand: {why}"));
            }
            if !choice.unsuited.is_empty() {
                cautions.push(format!(
                    "{place} is also used in {}, where this is no candidate",
                    choice.unsuited.join(", ")
                ));
            }
        }
        let is_left_out = |member: &&usize| proposal.choices.iter().all(|(included, _)| included != *member);
        cautions.extend(
            members
                .iter()
                .filter(is_left_out)
                .map(|member| format!("it leaves {} open", self.items[*member].place)),
        );
        cautions
    }

    /// `offer` says how to take a candidate that can be written.
    fn told(
        &self,
        decision: &Decision,
        offer: impl Fn(&Decision, usize, &Proposal<'_>) -> String,
    ) -> Option<String> {
        let members = self.open_members(decision);
        let lead = &self.items[*members.first()?];
        let mut lines: Vec<_> = members.iter().map(|member| headline(&self.items[*member])).collect();
        if members.len() > 1 {
            let subject =
                self.renames_told(&members).map(|renames| format!(": {renames}")).unwrap_or_default();
            lines.push(format!("  these {} are one decision{subject}", members.len()));
        }
        let mut text = lines.join("\n");
        for (number, proposal) in (1..).zip(self.proposals(&members)) {
            let locator = proposal.lead.change.as_ref().map_or(&proposal.lead.locator, |change| &change.new);
            text += &format!("\n  maybe {locator}, for {}", lead.candidate(proposal.lead).element);
            text.extend(self.cautions(&members, &proposal).iter().map(|caution| format!("\n    {caution}")));
            if proposal.can_be_written() {
                text += &offer(decision, number, &proposal);
            }
        }
        Some(text)
    }

    /// What the memory cannot tell, the searches that came too early, and the twins of broken locators.
    pub fn warnings(&self) -> Vec<String> {
        let late = self.items.iter().filter(|item| item.status() == RepairStatus::Late);
        let late = late.map(|item| format!("{}: {}: {}", item.place, item.finding().locator, item.reason));
        let mut twins = BTreeSet::new();
        for item in &self.items {
            let locator = &item.finding().locator;
            twins.extend(item.twins.iter().map(|twin| {
                format!("{twin}: {locator} is also here, where no watched run has come: check it")
            }));
        }
        self.gaps().into_iter().chain(late).chain(twins).collect()
    }

    /// One object for each locator. `docs/upkeep-reference.md` lists the fields.
    pub fn to_json(&self) -> Vec<Value> {
        let ids = self
            .decisions
            .iter()
            .flat_map(|decision| decision.members.iter().map(|member| (*member, &decision.id)));
        let ids: BTreeMap<_, _> = ids.collect();
        let line = |(number, item): (usize, &Item)| {
            let finding = item.finding();
            let candidates = if finding.is_sure() { &[] } else { &finding.candidates[..] };
            let candidates: Vec<_> =
                candidates.iter().filter_map(|candidate| candidate.locator.as_ref()).collect();
            let (file, line) = item.place.rsplit_once(':').unwrap_or((&item.place, ""));
            json!({
                "file": file, "line": line.parse::<usize>().ok(), "status": item.status(), "old": finding.locator,
                "new": item.change().map(|change| &change.new), "reason": item.reason, "candidates": candidates,
                "tests": item.tests(), "repairs": finding.repairs, "decision": ids.get(&number), "twins": item.twins,
            })
        };
        let is_listed =
            |item: &Item| !matches!(item.plan, Plan::Open(RepairStatus::Late) | Plan::Deferred(_));
        self.items.iter().enumerate().filter(|(_, item)| is_listed(item)).map(line).collect()
    }
}
