//! Gives each locator of the source its plan, and the edits that mend it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::gather::{Suite, broken_since};
use super::item::{Change, Choice, Item, Plan, Witness};
use super::working::KnownUses;
use crate::RepairStatus::{self, Changed, Conflict, Gone, Late, Repaired, Unsure};
use crate::browser::upkeep::records::{By, Candidate, Failure, Finding, Frame, site};
use crate::browser::upkeep::source::{Lines, NodeId, Sources, Trace, Untraced};

const STALE: &str = "the file has changed since the run: run the tests again";
pub(super) const CLASH: &str = "it shares a string with another locator, which needs another change";
/// How many twins an item lists.
const MOST_TWINS: usize = 20;

/// Why a change is not made.
struct Refusal {
    status: RepairStatus,
    reason: String,
}

impl Refusal {
    fn new(status: RepairStatus, reason: impl ToString) -> Self {
        Self { status, reason: reason.to_string() }
    }

    fn shared_with(place: &str) -> Self {
        Self::new(Conflict, format!("its string is also used at {place}, which needs another locator"))
    }
}

/// What the findings of one item have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Call { site: String, locator: String },
    String(NodeId),
}

struct Settler<'a> {
    suites: &'a [Suite],
    sources: &'a Sources,
    known_uses: KnownUses<'a>,
}

pub(super) fn items(suites: &[Suite], sources: &Sources) -> Vec<Item> {
    let settler = Settler { suites, sources, known_uses: KnownUses::new(suites, sources) };
    let mut groups = BTreeMap::<Subject, Vec<Witness>>::new();
    for (number, suite) in suites.iter().enumerate() {
        for (key, failure) in &suite.failures {
            for witness in
                failure.findings.iter().filter_map(|finding| settler.witness(number, key, failure, finding))
            {
                let subject = match &witness.trace {
                    Ok(trace) => Subject::String(trace.main),
                    Err(_) => Subject::Call {
                        site: site(&witness.finding.frames),
                        locator: witness.finding.locator.hash(),
                    },
                };
                groups.entry(subject).or_default().push(witness);
            }
        }
    }
    sources.read_back_in_bulk(groups.values().flatten().flat_map(likely_changes));
    let mut items: Vec<_> = groups.into_values().map(|witnesses| settler.item(witnesses)).collect();
    for number in clashing(&items) {
        (items[number].plan, items[number].reason) = (Plan::Open(Conflict), CLASH.to_owned());
    }
    settler.add_twins(&mut items);
    items
}

/// The items whose changes cannot be made with another's.
fn clashing(items: &[Item]) -> FxHashSet<usize> {
    let mut by_node = FxHashMap::<NodeId, FxHashMap<_, Vec<usize>>>::default();
    for (number, item) in items.iter().enumerate() {
        for edit in item.change().into_iter().flat_map(|change| &change.edits) {
            by_node.entry(edit.node).or_default().entry(edit).or_default().push(number);
        }
    }
    let mut clashing = FxHashSet::default();
    for edits in by_node.values() {
        for (edit, numbers) in edits {
            if edits.keys().any(|other| edit.clashes_with(other)) {
                clashing.extend(numbers);
            }
        }
    }
    clashing
}

fn locators_of(candidate: &Candidate) -> impl Iterator<Item = &By> {
    candidate.locator.iter().chain(&candidate.others)
}

/// Each locator that may take the place of the finding's.
fn successors(finding: &Finding) -> impl Iterator<Item = &By> {
    finding.repairs.iter().chain(finding.candidates.iter().flat_map(locators_of))
}

/// The new locators that will be tried first for the witness.
fn likely_changes(Witness { finding, trace, .. }: &Witness) -> impl Iterator<Item = (&Trace, &By)> {
    let candidates = finding.candidates.iter().flat_map(|candidate| &candidate.locator);
    finding.repairs.first().into_iter().chain(candidates).filter_map(|new| Some((trace.as_ref().ok()?, new)))
}

/// Puts first the witness that decides. A doubt counts for more than a repair, and what a run saw for more than what follows from it.
fn rank(witnesses: &mut Vec<Witness>) {
    let seen = || witnesses.iter().map(|witness| &witness.finding).filter(|finding| !finding.is_inferred);
    let is_last_gone = seen()
        .max_by_key(|finding| (finding.run, finding.verdict != Gone))
        .is_some_and(|last| last.verdict == Gone);
    let order = if is_last_gone { [Gone, Unsure, Repaired, Late] } else { [Unsure, Gone, Repaired, Late] };
    if seen().any(|finding| finding.verdict != Late) {
        let has_doubt = seen().any(|finding| finding.verdict == Unsure);
        witnesses.retain(|witness| !witness.finding.is_inferred || witness.finding.is_sure() || has_doubt);
    }
    witnesses.sort_by_key(|Witness { finding, .. }| {
        let severity = order.iter().position(|status| *status == finding.verdict);
        (severity, finding.is_inferred, std::cmp::Reverse(finding.run), finding.candidates.is_empty())
    });
}

impl Settler<'_> {
    /// `None` if the source no longer has that locator: it was mended by hand, or by an earlier `fix`.
    fn witness(&self, suite: usize, key: &str, failure: &Failure, finding: &Finding) -> Option<Witness> {
        let (sources, base) = (self.sources, &self.suites[suite].base);
        let is_stale = finding.files.iter().chain(&finding.literal).any(|stamp| {
            let file = sources.file_of(base, &Frame { file: stamp.file.clone(), ..Frame::default() });
            file.is_some_and(|file| !sources.files()[file].has_hash(&stamp.hash))
        });
        // A scenario's file has the values of its steps, though no call is made there.
        let scenario = failure
            .home
            .iter()
            .filter(|home| home.file.ends_with(".feature") || home.file.ends_with(".robot"));
        let frames: Vec<_> = finding.frames.iter().chain(scenario).cloned().collect();
        let trace_of = |locator: &By| match (is_stale, finding.is_inferred) {
            (true, _) => sources.trace(base, locator, &frames, Lines::Moved),
            (false, true) => sources.trace_remembered(base, locator, &frames),
            (false, false) => sources.trace(base, locator, &frames, Lines::Exact),
        };
        let trace = trace_of(&finding.locator);
        let is_mended = match &trace {
            Ok(_) | Err(Untraced::UnreadLanguage(_) | Untraced::Ambiguous(_)) => false,
            Err(Untraced::OutsideFolder) => finding.is_inferred,
            Err(Untraced::Absent) if is_stale || finding.is_inferred => true,
            Err(Untraced::Absent | Untraced::Unknown) => {
                successors(finding).any(|new| trace_of(new).is_ok_and(|trace| trace.is_all_written()))
            }
        };
        if is_mended {
            return None;
        }
        let (key, test, since) = (key.to_owned(), failure.test.clone(), broken_since(failure));
        Some(Witness { suite, key, test, since, finding: finding.clone(), trace, is_stale })
    }

    fn item(&self, mut witnesses: Vec<Witness>) -> Item {
        rank(&mut witnesses);
        let (first, finding) = (&witnesses[0], &witnesses[0].finding);
        let (file, place) = self.place(first);
        let (plan, reason) = match finding.verdict {
            Repaired => match self.repair(&witnesses) {
                Ok(change) => (Plan::Sure(change), finding.reason.clone()),
                Err(refusal) => (Plan::Open(refusal.status), refusal.reason),
            },
            status => {
                let sure: Vec<_> = witnesses
                    .iter()
                    .filter(|other| other.finding.is_sure())
                    .map(|other| &*other.test)
                    .collect();
                let also = if sure.is_empty() {
                    String::new()
                } else {
                    format!("; but it has a sure repair in {}", sure.join(", "))
                };
                (Plan::Open(status), format!("{}{also}", finding.reason))
            }
        };
        let candidates = if finding.verdict == Unsure { &finding.candidates[..] } else { &[] };
        let choices = candidates
            .iter()
            .enumerate()
            .filter_map(|(place, candidate)| self.choice(&witnesses, place, candidate))
            .collect();
        Item { place, file, witnesses, plan, reason, choices, twins: Vec::new() }
    }

    /// The file and the `file:line` of its string, or else of its call.
    fn place(&self, witness: &Witness) -> (Option<usize>, String) {
        if let Ok(trace) = &witness.trace {
            return (Some(trace.main.file), self.sources.place(trace.main));
        }
        let call = witness.finding.frames.first();
        let file = call.and_then(|call| self.sources.file_of(&self.suites[witness.suite].base, call));
        match file.zip(call) {
            Some((file, call)) => (Some(file), format!("{}:{}", self.sources.files()[file].name, call.line)),
            None => (None, site(&witness.finding.frames)),
        }
    }

    /// The first sure repair that the source can take, and that suits every use of its strings.
    fn repair(&self, witnesses: &[Witness]) -> Result<Change, Refusal> {
        let attempt = |new: &By| {
            let change = self.change(witnesses, new)?;
            let objects = |other: &&Witness| {
                other.finding.is_sure() && !self.suits(other, &change, other.finding.repairs.iter())
            };
            match witnesses[1..].iter().find(objects) {
                Some(other) => Err(Refusal::shared_with(&site(&other.finding.frames))),
                None => Ok(change),
            }
        };
        first_success(witnesses[0].finding.repairs.iter().map(attempt))
    }

    fn choice(&self, witnesses: &[Witness], place: usize, candidate: &Candidate) -> Option<Choice> {
        let locator = candidate.locator.clone()?;
        let change = first_success(locators_of(candidate).map(|new| self.change(witnesses, new)));
        let mut unsuited = Vec::new();
        if let Ok(change) = &change {
            let others =
                witnesses[1..].iter().filter(|other| !self.suits(other, change, successors(&other.finding)));
            unsuited.extend(others.map(|other| other.test.clone()));
            unsuited.dedup();
        }
        Some(Choice { candidate: place, locator, change: change.map_err(|refusal| refusal.reason), unsuited })
    }

    /// The change that writes the new locator, if it breaks no search that still works.
    fn change(&self, witnesses: &[Witness], new: &By) -> Result<Change, Refusal> {
        let first = &witnesses[0];
        let trace = first.trace.as_ref().map_err(|why| Refusal::new(RepairStatus::Untraced, why))?;
        if witnesses.iter().any(|witness| witness.is_stale) {
            return Err(Refusal::new(Changed, STALE));
        }
        let (new, edits) =
            self.sources.edits(trace, new).map_err(|why| Refusal::new(RepairStatus::Untraced, why))?;
        let change = Change { new, edits };
        match self.known_uses.broken_by(&first.finding.locator, &change, self.since(first)) {
            Some(place) => Err(Refusal::shared_with(&place)),
            None => Ok(change),
        }
    }

    /// The run from which on a search counts as working. A follower has no run of its own, and takes its suite's first broken one.
    fn since(&self, witness: &Witness) -> u64 {
        if witness.finding.is_inferred {
            witness.since.max(self.suites[witness.suite].broken_since)
        } else {
            witness.since
        }
    }

    /// Whether the change gives the witness one of these locators.
    fn suits<'b>(
        &self,
        witness: &Witness,
        change: &Change,
        mut locators: impl Iterator<Item = &'b By>,
    ) -> bool {
        let Ok(trace) = &witness.trace else { return false };
        locators.any(|new| self.sources.edits(trace, new).is_ok_and(|(_, edits)| edits == change.edits))
    }

    fn add_twins(&self, items: &mut [Item]) {
        let traces = items.iter().flat_map(|item| &item.witnesses).flat_map(|witness| &witness.trace);
        let met: FxHashSet<_> = traces.flat_map(Trace::nodes).collect();
        let mut by_locator = FxHashMap::<By, Vec<String>>::default();
        for item in items.iter_mut().filter(|item| item.witnesses[0].trace.is_ok() && item.status() != Late) {
            let twins = by_locator.entry(item.finding().locator.clone()).or_insert_with_key(|locator| {
                let copies = self.sources.copies_of(locator).into_iter();
                let unmet = copies.filter(|copy| !met.contains(copy) && !self.known_uses.has(*copy));
                unmet.take(MOST_TWINS).map(|copy| self.sources.place(copy)).collect()
            });
            item.twins.clone_from(twins);
        }
    }
}

/// The first change, or else the first refusal.
fn first_success(attempts: impl Iterator<Item = Result<Change, Refusal>>) -> Result<Change, Refusal> {
    let mut first_refusal = None;
    for attempt in attempts {
        match attempt {
            Ok(change) => return Ok(change),
            Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
        }
    }
    Err(first_refusal.unwrap_or_else(|| Refusal::new(Unsure, "no locator finds just its elements")))
}
