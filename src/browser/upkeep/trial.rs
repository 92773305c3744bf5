//! What one test has done with one locator, beside what the memory says that it did before.

use std::time::{Duration, Instant};

use serde::Deserialize;

use super::records::{Absence, By, Finding, Frame, Record, Sighting, hash};

/// A locator in a loop is checked for this many different elements.
const MOST_SIGHTINGS: usize = 8;
/// A loop that also missed at first while the test passed is taken for broken only after this long.
const POLLING: Duration = Duration::from_secs(2);

/// A search that the suite has just made.
#[derive(Clone, Deserialize)]
pub(super) struct Search {
    /// The binding's name for it, by which the [`Browser`](super::Browser) knows its driver, start and elements.
    pub search: u64,
    #[serde(flatten)]
    pub locator: By,
    /// Whether it asked for all the matches, and whether it started at an element or a shadow root.
    pub many: bool,
    pub scoped: bool,
    pub count: usize,
    /// The suite's own calls that led to it, the innermost first.
    pub frames: Vec<Frame>,
    /// If it is a poll of a wait, the seconds that are left of that. They are negative if the binding cannot tell.
    #[serde(default)]
    pub wait: Option<f64>,
    /// The session of its driver.
    #[serde(default)]
    pub driver: String,
}

impl Search {
    /// Lines move with every edit, and hosts and ports with every machine, so neither is a part of this.
    pub fn key(&self) -> String {
        let (file, function) = self.frames.first().map_or(("", ""), |frame| (&frame.file, &frame.function));
        hash(&[&self.locator.hash(), file, function, &format!("{} {}", self.many, self.scoped)])
    }

    fn lines(&self) -> Vec<usize> {
        lines(&self.frames)
    }
}

fn lines(frames: &[Frame]) -> Vec<usize> {
    frames.iter().map(|frame| frame.line).collect()
}

/// The last search, if it found nothing.
pub(super) struct Miss {
    pub search: Search,
    pub since: Instant,
    pub diagnosed: Option<Instant>,
    /// Whether the page has been looked at since the last poll.
    pub is_settled: bool,
}

#[derive(Default)]
pub(super) struct Trial {
    /// From this test's last pass, or else borrowed from another test that uses the locator.
    pub known: Record,
    pub is_borrowed: bool,
    /// The places in `known` of the sightings that this run has come past.
    pub passed: Vec<usize>,
    pub seen: Record,
    pub miss: Option<Miss>,
    /// Of searches that found another element, or that were healed.
    pub findings: Vec<Finding>,
    /// Of the miss.
    pub missing: Option<Finding>,
    /// Searches that may have found something else, each with its sighting. They are looked into if the test fails.
    pub doubts: Vec<(Search, usize)>,
    /// What came of that. It counts only once the test is known to have failed.
    pub suspicions: Vec<Finding>,
    pub is_working: bool,
}

impl Trial {
    pub fn is_full(&self) -> bool {
        self.seen.sightings.len() + self.findings.len() >= MOST_SIGHTINGS
    }

    pub fn saw(&mut self, mut sighting: Sighting, frames: &[Frame]) {
        match self
            .seen
            .sightings
            .iter_mut()
            .find(|own| own.glance == sighting.glance && own.place == sighting.place)
        {
            Some(own) if own.calls.len() == MOST_SIGHTINGS || own.calls.iter().any(|call| call == frames) => {
            }
            Some(own) => own.calls.push(frames.to_vec()),
            None => {
                sighting.calls = vec![frames.to_vec()];
                self.seen.sightings.push(sighting);
            }
        }
    }

    /// `place` is asked for only if the call has not missed before.
    pub fn missed(&mut self, search: &Search, place: impl FnOnce() -> String) {
        if !self.seen.absences.contains(&search.lines()) {
            self.seen.absences.push(search.lines());
            self.seen.misses.push(Absence { place: place(), call: search.frames.clone(), is_final: false });
        }
        let earlier = self.miss.take().filter(|miss| miss.search.frames == search.frames);
        let (since, diagnosed) = earlier.map_or((Instant::now(), None), |miss| (miss.since, miss.diagnosed));
        self.miss = Some(Miss { search: search.clone(), since, diagnosed, is_settled: false });
    }

    /// The sightings that a search may be meant to find, the likeliest first. There is none where the suite expects a miss.
    pub fn awaited(&self, search: &Search, place: Option<&str>) -> Vec<usize> {
        let is_of_call =
            |sighting: &Sighting| sighting.calls.iter().any(|call| lines(call) == search.lines());
        let is_absence = search.count == 0 && self.is_absent_too(search);
        // Another test's memory cannot tell a check of absence from a broken locator, nor one page's element from another's.
        let may_borrow = |sighting: &Sighting| {
            (search.count > 0 || !search.many) && place.is_none_or(|place| place == sighting.place)
        };
        let all = self.known.sightings.iter().enumerate();
        let mut open: Vec<_> = all
            .filter(|(number, sighting)| {
                !self.passed.contains(number)
                    && (!is_absence || is_of_call(sighting))
                    && (!self.is_borrowed || may_borrow(sighting))
            })
            .collect();
        // One element may be searched for at several calls, as by a wait and then by a click.
        if open.is_empty() && search.count == 0 && !is_absence && !self.is_borrowed {
            open.extend(self.known.sightings.iter().enumerate().filter(|(_, own)| is_of_call(own)));
        }
        open.sort_by_key(|(_, sighting)| (place != Some(&sighting.place), !is_of_call(sighting)));
        open.into_iter().map(|(number, _)| number).collect()
    }

    /// Whether this call also found nothing, at first or for good, while the test passed.
    pub fn is_absent_too(&self, search: &Search) -> bool {
        self.known.absences.contains(&search.lines())
    }

    /// Whether the miss is worth a look before the test has ended.
    pub fn is_due(&self) -> bool {
        self.miss.as_ref().is_some_and(|miss| {
            let is_patient = miss.search.wait.is_none()
                && self.is_absent_too(&miss.search)
                && miss.since.elapsed() < POLLING;
            !is_patient && miss.diagnosed.is_none_or(|time| time.elapsed() >= POLLING / 4)
        })
    }
}
