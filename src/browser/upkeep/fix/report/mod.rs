//! The report: one HTML page without a script. This makes its cards, and `page.html` lays them out and escapes their texts.

mod code;
mod picture;

use minijinja::Environment;
use minijinja::value::Serde;
use serde::Serialize;

use super::Fixes;
use super::decisions::Decision;
use super::item::{Change, Item, Plan};
use super::listing::by_file;
use crate::RepairStatus::{self, Changed, Conflict, Gone, Late, Repaired, Unsure, Untraced};
use crate::browser::upkeep::records::By;
use crate::browser::upkeep::source::apply;
use code::Code;
use picture::{Picture, Screenshots};

/// What needs a person comes first.
const STATUSES: [RepairStatus; 7] = [Unsure, Gone, Conflict, Untraced, Changed, Late, Repaired];
/// The label of a card whose change is in the source.
const WRITTEN: &str = "written";

#[derive(Serialize)]
struct Page<'a> {
    style: &'static str,
    summary: String,
    gaps: Vec<String>,
    /// Each label that a card has, and how many have it.
    totals: Vec<(String, usize)>,
    cards: Vec<Card<'a>>,
    screenshots: Vec<&'a str>,
}

/// A decision, or a locator that is not unsure.
#[derive(Serialize)]
struct Card<'a> {
    label: String,
    place: &'a str,
    reason: &'a str,
    id: Option<&'a str>,
    renames: Option<String>,
    old: Locator<'a>,
    before: &'a str,
    surroundings: &'a str,
    instead: Option<&'a str>,
    repair: Option<Locator<'a>>,
    candidates: Vec<Offer<'a>>,
    diff: Vec<Hunk<'a>>,
    command: Option<String>,
    /// The other locators of the decision.
    others: Vec<Other<'a>>,
    /// The tests in which it has another verdict.
    dissents: Vec<Dissent<'a>>,
    twins: Vec<&'a str>,
    picture: Option<Picture>,
    tests: String,
}

#[derive(Serialize)]
struct Locator<'a> {
    by: &'a str,
    value: Code,
}

impl<'a> From<&'a By> for Locator<'a> {
    fn from(locator: &'a By) -> Self {
        Self { by: &locator.by, value: Code::new(&locator.value) }
    }
}

/// An element that may be the old one.
#[derive(Default, Serialize)]
struct Offer<'a> {
    /// It has one if it can be chosen.
    number: Option<usize>,
    locator: Option<Locator<'a>>,
    element: &'a str,
    cautions: Vec<String>,
    diff: Vec<Hunk<'a>>,
    command: Option<String>,
    command_by_place: Option<String>,
}

#[derive(Serialize)]
struct Other<'a> {
    place: &'a str,
    old: Locator<'a>,
    reason: &'a str,
}

#[derive(Serialize)]
struct Dissent<'a> {
    test: &'a str,
    verdict: RepairStatus,
    repair: Option<Locator<'a>>,
}

/// The lines of one file that go and come.
#[derive(Serialize)]
struct Hunk<'a> {
    file: &'a str,
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    is_new: bool,
    text: Code,
}

pub(super) fn page(fixes: &Fixes) -> String {
    let mut maker = CardMaker { fixes, screenshots: Screenshots::default() };
    let mut cards: Vec<_> =
        fixes.decisions.iter().filter_map(|decision| maker.of_decision(decision)).collect();
    cards.extend(fixes.items.iter().filter(|item| !item.is_unsure()).map(|item| maker.of_item(item)));
    let labels: Vec<_> = STATUSES.iter().map(RepairStatus::to_string).chain([WRITTEN.to_owned()]).collect();
    cards.sort_by_key(|card| labels.iter().position(|label| *label == card.label));
    let count = |label: &str| cards.iter().filter(|card| card.label == label).count();
    let gaps = fixes.gaps();
    let page = Page {
        style: include_str!("page.css"),
        summary: summary(count(WRITTEN), count(&Repaired.to_string()), cards.len(), gaps.is_empty()),
        gaps,
        totals: labels
            .iter()
            .map(|label| (label.clone(), count(label)))
            .filter(|(_, count)| *count > 0)
            .collect(),
        cards,
        screenshots: maker.screenshots.all,
    };
    let html = Environment::new().render_named_str("page.html", include_str!("page.html"), Serde(&page));
    html.expect("the template is fixed, and its values are plain data").replace('\0', "\u{FFFD}")
}

fn summary(written: usize, sure: usize, all: usize, is_complete: bool) -> String {
    let open = all - written - sure;
    match (all, written) {
        (0, _) if is_complete => "No locator is known to be broken.".to_owned(),
        (0, _) => "Nothing can be said of the locators.".to_owned(),
        (_, 0) => format!("{sure} with a sure repair, and {open} to look at."),
        _ if sure == 0 => format!("{written} written to the source, and {open} to look at."),
        _ => format!("{written} written to the source, {sure} with a sure repair, and {open} to look at."),
    }
}

struct CardMaker<'a> {
    fixes: &'a Fixes,
    screenshots: Screenshots<'a>,
}

impl<'a> CardMaker<'a> {
    fn of_item(&mut self, item: &'a Item) -> Card<'a> {
        let finding = item.finding();
        let change = match &item.plan {
            Plan::Sure(change) | Plan::Accepted(change) | Plan::Deferred(change) => Some(change),
            Plan::Open(_) => None,
        };
        let is_written = self.fixes.is_written && item.change().is_some();
        let is_accepted = matches!(item.plan, Plan::Accepted(_));
        // Of an accepted locator's candidates, the others no longer matter.
        let candidates = if is_accepted { &[] } else { &finding.candidates[..] };
        let dissents = item.witnesses.iter().filter(|witness| witness.finding.verdict != finding.verdict);
        Card {
            label: if is_written { WRITTEN.to_owned() } else { item.status().to_string() },
            place: &item.place,
            reason: &item.reason,
            id: None,
            renames: None,
            old: (&finding.locator).into(),
            before: &finding.before,
            surroundings: &finding.surroundings,
            instead: finding.instead.as_deref(),
            repair: change.map(|change| &change.new).or(finding.repairs.first()).map(Locator::from),
            candidates: candidates
                .iter()
                .map(|candidate| Offer { element: &candidate.element, ..Offer::default() })
                .collect(),
            diff: self.diff(change.into_iter()),
            command: (change.is_some() && !is_written && !is_accepted).then(|| self.fixes.commands.write()),
            others: Vec::new(),
            dissents: dissents
                .map(|witness| Dissent {
                    test: &witness.test,
                    verdict: witness.finding.verdict,
                    repair: witness.finding.repairs.first().map(Locator::from),
                })
                .collect(),
            twins: item.twins.iter().map(String::as_str).collect(),
            picture: if is_accepted { None } else { self.screenshots.picture(item) },
            tests: item.tests().join(", "),
        }
    }

    fn of_decision(&mut self, decision: &'a Decision) -> Option<Card<'a>> {
        let (fixes, members) = (self.fixes, self.fixes.open_members(decision));
        let items: Vec<_> = members.iter().map(|member| &fixes.items[*member]).collect();
        let (&lead, others) = items.split_first()?;
        let mut card = self.of_item(lead);
        for (number, proposal) in (1..).zip(fixes.proposals(&members)) {
            let offer = &mut card.candidates[proposal.lead.candidate];
            let locator = proposal.lead.change.as_ref().map_or(&proposal.lead.locator, |change| &change.new);
            (offer.number, offer.locator) = (Some(number), Some(locator.into()));
            offer.cautions = fixes.cautions(&members, &proposal);
            offer.diff = self.diff(proposal.choices.iter().flat_map(|(_, choice)| &choice.change));
            if proposal.can_be_written() {
                offer.command = Some(fixes.commands.accept(&decision.id, number));
                offer.command_by_place =
                    fixes.sole_place(decision).map(|place| fixes.commands.accept(place, number));
            }
        }
        let other = |item: &&'a Item| Other {
            place: &item.place,
            old: (&item.finding().locator).into(),
            reason: &item.reason,
        };
        let mut tests: Vec<_> = items.iter().flat_map(|item| item.tests()).collect();
        card.twins.extend(others.iter().flat_map(|item| &item.twins).map(String::as_str));
        for list in [&mut tests, &mut card.twins] {
            list.sort_unstable();
            list.dedup();
        }
        Some(Card {
            id: Some(&decision.id),
            renames: fixes.renames_told(&members),
            others: others.iter().map(other).collect(),
            tests: tests.join(", "),
            ..card
        })
    }

    fn diff(&self, changes: impl Iterator<Item = &'a Change>) -> Vec<Hunk<'a>> {
        let mut hunks = Vec::new();
        for (file, edits) in by_file(changes) {
            let file = &self.fixes.sources.files()[file];
            let edited = apply(file.text(), edits);
            let diff = similar::TextDiff::from_lines(file.text(), &edited);
            let changed = diff.iter_all_changes().filter(|line| line.tag() != similar::ChangeTag::Equal);
            let lines = changed.map(|line| Line {
                is_new: line.tag() == similar::ChangeTag::Insert,
                text: Code::new(line.value().trim()),
            });
            hunks.push(Hunk { file: &file.name, lines: lines.collect() });
        }
        hunks
    }
}
