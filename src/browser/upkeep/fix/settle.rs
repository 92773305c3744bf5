//! Gives each locator of the source its status, and the edits that mend it.

use std::collections::BTreeMap;

use super::gather::Suite;
use crate::RepairStatus::{self, Changed, Conflict, Gone, Late, Repaired, Unsure, Untraced};
use crate::browser::upkeep::diagnose::finds_again;
use crate::browser::upkeep::records::{By, Failure, Finding, site};
use crate::browser::upkeep::source::{Edit, Sources, Trace};

/// One test's finding, by the numbers of its suite and its failure.
pub(super) struct Witness {
    pub suite: usize,
    pub failure: usize,
    pub finding: Finding,
    trace: Result<Trace, String>,
    is_stale: bool,
}

/// A new locator, and the edits that write it.
#[derive(Clone)]
pub(super) struct Change {
    pub new: By,
    pub edits: Vec<Edit>,
}

/// One locator of the source.
pub(super) struct Item {
    pub place: String,
    /// The file that has it, or that made the call.
    pub file: Option<usize>,
    pub tests: Vec<String>,
    /// The one that decides the status comes first.
    pub witnesses: Vec<Witness>,
    pub status: RepairStatus,
    pub reason: String,
    pub change: Option<Change>,
    /// For each candidate of an unsure locator, how to write it, or why that cannot be done.
    pub choices: Vec<Result<Change, String>>,
}

impl Item {
    pub fn finding(&self) -> &Finding {
        &self.witnesses[0].finding
    }

    pub fn leave(&mut self, status: RepairStatus, reason: String) {
        (self.status, self.reason, self.change) = (status, reason, None);
    }
}

pub(super) fn items(suites: &[Suite], sources: &Sources) -> Vec<Item> {
    let mut groups = BTreeMap::<_, Vec<Witness>>::new();
    for (number, suite) in suites.iter().enumerate() {
        for (place, (_, failure)) in suite.failures.iter().enumerate() {
            for finding in &failure.findings {
                let is_stale = finding.files.iter().chain(&finding.literal).any(|stamp| {
                    let frame = crate::browser::upkeep::records::Frame {
                        file: stamp.file.clone(),
                        ..Default::default()
                    };
                    sources
                        .file_of(&suite.base, &frame)
                        .is_some_and(|file| !sources.files()[file].has_hash(&stamp.hash))
                });
                let trace = sources.trace(&suite.base, &finding.locator, &finding.frames, is_stale);
                // It has been mended by hand, or by an earlier `fix`.
                if trace.is_err()
                    && (is_stale
                        || finding.is_inferred
                            && finding.renames.is_empty()
                            && !sources.mention(&finding.locator))
                {
                    continue;
                }
                let main = trace.as_ref().ok().and_then(Trace::main);
                let key = (main, main.is_none().then(|| (site(&finding.frames), finding.locator.hash())));
                groups.entry(key).or_default().push(Witness {
                    suite: number,
                    failure: place,
                    finding: finding.clone(),
                    trace,
                    is_stale,
                });
            }
        }
    }
    let mut items: Vec<_> = groups.into_values().map(|witnesses| item(witnesses, suites, sources)).collect();
    let overlap = |a: &Edit, b: &Edit| {
        a != b
            && a.file == b.file
            && a.range.start <= b.range.end
            && b.range.start <= a.range.end
            && (a.range.start < b.range.end && b.range.start < a.range.end || a.range == b.range)
    };
    let edits: Vec<Vec<Edit>> =
        items.iter().map(|item| item.change.iter().flat_map(|own| own.edits.clone()).collect()).collect();
    for (item, own) in items.iter_mut().zip(&edits) {
        if edits.iter().flatten().any(|other| own.iter().any(|edit| overlap(edit, other))) {
            item.leave(
                Conflict,
                "it shares a string with another locator, which needs another change".to_owned(),
            );
        }
    }
    items
}

fn item(mut witnesses: Vec<Witness>, suites: &[Suite], sources: &Sources) -> Item {
    let rank = |own: &Witness| {
        (
            [Unsure, Gone, Repaired, Late].iter().position(|status| *status == own.finding.verdict),
            own.finding.is_inferred,
        )
    };
    witnesses.sort_by_key(rank);
    // What a run has seen counts for more than what was inferred.
    if witnesses.iter().any(|own| !own.finding.is_inferred && own.finding.is_sure()) {
        witnesses.retain(|own| !own.finding.is_inferred || own.finding.is_sure());
    }
    let failure = |own: &Witness| &suites[own.suite].failures[own.failure].1;
    let mut tests: Vec<_> = witnesses.iter().map(|own| failure(own).test.clone()).collect();
    tests.sort();
    tests.dedup();
    let (first, base) = (&witnesses[0], &suites[witnesses[0].suite].base);
    let (main, call) = (first.trace.as_ref().ok().and_then(Trace::main), first.finding.frames.first());
    let file = main.map(|own| own.file).or_else(|| sources.file_of(base, call?));
    let place = match (main, file.zip(call)) {
        (Some(main), _) => sources.place(main),
        (None, Some((file, call))) => format!("{}:{}", sources.files()[file].name, call.line),
        (None, None) => site(&first.finding.frames),
    };
    let choose = |locators: Vec<&By>| -> Result<Change, String> {
        let trace = first
            .trace
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|own| if first.is_stale { Err(STALE.to_owned()) } else { Ok(own) })?;
        let tried: Vec<_> = locators
            .into_iter()
            .map(|new| Ok(Change { new: new.clone(), edits: sources.edits(trace, new)? }))
            .collect();
        tried
            .iter()
            .find(|own| own.is_ok())
            .or(tried.first())
            .cloned()
            .unwrap_or(Err("no locator finds just that element".to_owned()))
    };
    let candidates = first
        .finding
        .candidates
        .iter()
        .filter(|own| first.finding.verdict == Unsure && own.locator.is_some());
    let choices = candidates.map(|own| choose(own.locator.iter().chain(&own.others).collect())).collect();
    let (status, reason, change) = match first.finding.verdict {
        Repaired => match settle(&witnesses, suites, failure(first), sources) {
            Ok(change) => (Repaired, first.finding.reason.clone(), Some(change)),
            Err((status, reason)) => (status, reason, None),
        },
        status => {
            let others = witnesses
                .iter()
                .filter(|own| own.finding.is_sure())
                .map(|own| &*failure(own).test)
                .collect::<Vec<_>>()
                .join(", ");
            let also =
                if others.is_empty() { others } else { format!("; but it has a sure repair in {others}") };
            (status, format!("{}{also}", first.finding.reason), None)
        }
    };
    Item { place, file, tests, witnesses, status, reason, change, choices }
}

const STALE: &str = "the file has changed since the run: run the tests again";

/// The first repair that the source can take, and that suits every use of its strings.
fn settle(
    witnesses: &[Witness],
    suites: &[Suite],
    failure: &Failure,
    sources: &Sources,
) -> Result<Change, (RepairStatus, String)> {
    let first = &witnesses[0];
    let trace = first.trace.as_ref().map_err(|why| (Untraced, why.clone()))?;
    if witnesses.iter().any(|own| own.is_stale) {
        return Err((Changed, STALE.to_owned()));
    }
    let mut refusal = None;
    for new in &first.finding.repairs {
        let tried = sources.edits(trace, new).map_err(|why| (Untraced, why)).and_then(|edits| {
            let agrees = |own: &&Witness| {
                let is_same = |new: &By| {
                    own.trace
                        .as_ref()
                        .is_ok_and(|trace| sources.edits(trace, new).is_ok_and(|own| own == edits))
                };
                !own.finding.is_sure() || own.finding.repairs.iter().any(is_same)
            };
            let other = witnesses.iter().find(|own| !agrees(own)).map(|own| site(&own.finding.frames));
            match other.or_else(|| broken_use(&first.finding.locator, new, &edits, suites, failure, sources))
            {
                Some(other) => Err((
                    Conflict,
                    format!("its string is also used at {other}, which needs another locator"),
                )),
                None => Ok(Change { new: new.clone(), edits }),
            }
        });
        match tried {
            Ok(change) => return Ok(change),
            Err(why) => refusal = refusal.or(Some(why)),
        }
    }
    Err(refusal.unwrap_or((Unsure, "no locator finds just its elements".to_owned())))
}

/// A call that still works, and that these edits would break.
fn broken_use(
    old: &By,
    new: &By,
    edits: &[Edit],
    suites: &[Suite],
    failure: &Failure,
    sources: &Sources,
) -> Option<String> {
    let changed: Vec<_> =
        edits.iter().map(|edit| &sources.files()[edit.file].text()[edit.range.clone()]).collect();
    for suite in suites {
        for entry @ (_, _, record) in &suite.records {
            let Some(by) = record.by.as_ref().or((record.locator == old.hash()).then_some(old)) else {
                continue;
            };
            if by != old && !changed.iter().any(|part| by.value.contains(part))
                || !suite.works(entry, failure)
            {
                continue;
            }
            for sighting in &record.sightings {
                let is_touched = |call: &&Vec<_>| {
                    sources.trace(&suite.base, by, call, false).is_ok_and(|own| own.is_touched(edits))
                };
                let survives = || {
                    by == old
                        && suite
                            .memory
                            .page(&sighting.page)
                            .is_some_and(|page| finds_again(&page, sighting, new))
                };
                if let Some(call) = sighting.calls.iter().find(is_touched).filter(|_| !survives()) {
                    return Some(site(&call[call.len().saturating_sub(1)..]));
                }
            }
        }
    }
    None
}
