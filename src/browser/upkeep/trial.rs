//! What one test has done with one locator, beside what the memory says that it did before.

use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::Value;

use super::records::{Absence, By, Finding, Frame, Record, Sighting, hash};

/// A locator in a loop is checked for this many different elements.
const MOST_SIGHTINGS: usize = 8;
/// A loop that also missed at first while the test passed is taken for broken only after this long.
const POLLING: Duration = Duration::from_secs(2);
/// While a wait polls in vain, the page is looked at no more often than this.
const BETWEEN_LOOKS: Duration = Duration::from_millis(500);

/// A search that the suite has just made.
#[derive(Clone, Default, Deserialize)]
pub(super) struct SuiteSearch {
    /// The binding's name for it, by which a [`Browser`](super::Browser) knows its driver, start and elements.
    #[serde(default)]
    pub search: u64,
    #[serde(flatten)]
    pub locator: By,
    /// Whether it asked for all the matches, and whether it started at an element or a shadow root.
    pub many: bool,
    pub scoped: bool,
    pub count: usize,
    /// The suite's own calls that led to it, the innermost first.
    pub frames: Vec<Frame>,
    #[serde(default)]
    pub wait: Wait,
    /// Whether the call is known to wait for nothing to be there.
    #[serde(default)]
    pub awaits_absence: bool,
    /// The session of its driver, WebDriver's reference to its start, and the ids of its elements.
    #[serde(default)]
    pub driver: String,
    #[serde(default)]
    pub start: Value,
    #[serde(default)]
    pub elements: Vec<String>,
}

/// Whether a search is a poll of a wait.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(from = "Option<f64>")]
pub(super) enum Wait {
    #[default]
    No,
    /// It is, but the binding cannot tell how long the wait lasts.
    Unknown,
    Left(Duration),
}

/// An event has the seconds that are left, or a negative number if they are not known.
impl From<Option<f64>> for Wait {
    fn from(seconds: Option<f64>) -> Self {
        seconds.map_or(Self::No, |left| Duration::try_from_secs_f64(left).map_or(Self::Unknown, Self::Left))
    }
}

impl SuiteSearch {
    /// Lines move with every edit, and hosts and ports with every machine, so neither is a part of this.
    pub fn key(&self) -> String {
        let (file, function) = self.frames.first().map_or(("", ""), |frame| (&frame.file, &frame.function));
        hash(&[&self.locator.hash(), file, function, &format!("{} {}", self.many, self.scoped)])
    }

    /// Whether this search is made at the call that once saw that.
    fn has_seen(&self, sighting: &Sighting) -> bool {
        sighting.calls.iter().any(|call| lines(call) == lines(&self.frames))
    }
}

fn lines(frames: &[Frame]) -> Vec<usize> {
    frames.iter().map(|frame| frame.line).collect()
}

/// The last search, if it found nothing.
pub(super) struct LastMiss {
    pub search: SuiteSearch,
    pub since: Instant,
    pub diagnosed: Option<Instant>,
    /// Whether the page has been looked at since the last poll.
    pub is_settled: bool,
}

/// A search that may have found another element. It is looked into only if the test fails.
pub(super) struct Doubt {
    pub search: SuiteSearch,
    /// The number of the known sighting that it should have repeated.
    pub sighting: usize,
}

#[derive(Default)]
pub(super) struct Trial {
    /// From this test's last pass, or else borrowed from another test that uses the locator.
    pub known: Record,
    pub is_borrowed: bool,
    /// Whether this test's record, or a page that it names, could not be read.
    pub is_damaged: bool,
    /// The numbers of the known sightings that this run has come past.
    pub passed: Vec<usize>,
    pub seen: Record,
    pub miss: Option<LastMiss>,
    /// Of searches that found another element, or that were given another locator.
    pub findings: Vec<Finding>,
    /// Of the miss.
    pub missing: Option<Finding>,
    /// Whether the miss was on a page that is nothing like the remembered one, as in an outage.
    pub is_off_course: bool,
    pub doubts: Vec<Doubt>,
    /// What came of the doubts. It counts only once the test is known to have failed.
    pub suspicions: Vec<Finding>,
    pub is_working: bool,
    /// Whether a search went on with a repair or a candidate.
    pub is_replaced: bool,
}

impl Trial {
    pub fn is_full(&self) -> bool {
        self.seen.sightings.len() + self.findings.len() >= MOST_SIGHTINGS
    }

    /// The search has found something.
    pub fn hit(&mut self, search: &SuiteSearch) {
        (self.miss, self.missing) = (None, None);
        self.mark_last_try(search, false);
    }

    pub fn saw(&mut self, mut sighting: Sighting, frames: &[Frame]) {
        let is_same = |seen: &&mut Sighting| seen.glance == sighting.glance && seen.place == sighting.place;
        let Some(seen) = self.seen.sightings.iter_mut().find(is_same) else {
            sighting.calls = vec![frames.to_vec()];
            return self.seen.sightings.push(sighting);
        };
        if seen.calls.len() < MOST_SIGHTINGS && !seen.calls.iter().any(|call| call == frames) {
            seen.calls.push(frames.to_vec());
        }
    }

    /// The page on which this call has missed, in this run or in the remembered one.
    pub fn place_of_miss(&self, search: &SuiteSearch) -> Option<&str> {
        let mut misses = self.seen.misses.iter().chain(&self.known.misses);
        misses.find(|miss| miss.call == search.frames).map(|miss| miss.place.as_str())
    }

    /// The search has found nothing on that page.
    pub fn missed(&mut self, search: &SuiteSearch, place: String) {
        if !self.seen.absences.contains(&lines(&search.frames)) {
            self.seen.absences.push(lines(&search.frames));
            self.seen.misses.push(Absence { place, call: search.frames.clone(), is_final: true });
        }
        self.mark_last_try(search, true);
        let earlier = self.miss.take().filter(|miss| miss.search.frames == search.frames);
        let (since, diagnosed) = earlier.map_or((Instant::now(), None), |miss| (miss.since, miss.diagnosed));
        self.miss = Some(LastMiss { search: search.clone(), since, diagnosed, is_settled: false });
    }

    fn mark_last_try(&mut self, search: &SuiteSearch, has_missed: bool) {
        if let Some(miss) = self.seen.misses.iter_mut().find(|miss| miss.call == search.frames) {
            miss.is_final = has_missed;
        }
    }

    /// The numbers of the sightings that a search may be meant to find, the likeliest first.
    /// There is none where the suite expects a miss.
    pub fn awaited(&self, search: &SuiteSearch, place: Option<&str>) -> Vec<usize> {
        let is_absence = search.count == 0 && self.has_missed_before(search);
        // Another test's memory cannot tell a check of absence from a broken locator, nor one page's element from another's.
        let may_borrow = |sighting: &Sighting| {
            (search.count > 0 || !search.many) && place.is_none_or(|place| place == sighting.place)
        };
        let is_open = |(number, sighting): &(usize, &Sighting)| {
            !self.passed.contains(number)
                && (!is_absence || search.has_seen(sighting))
                && (!self.is_borrowed || may_borrow(sighting))
        };
        let known = || self.known.sightings.iter().enumerate();
        let mut open: Vec<_> = known().filter(is_open).collect();
        // One element may be searched for at several calls, as by a wait and then by a click.
        if open.is_empty() && search.count == 0 && !is_absence && !self.is_borrowed {
            open.extend(known().filter(|(_, sighting)| search.has_seen(sighting)));
        }
        open.sort_by_key(|(_, sighting)| (place != Some(&sighting.place), !search.has_seen(sighting)));
        open.into_iter().map(|(number, _)| number).collect()
    }

    /// Whether this call also found nothing, at first or for good, while the test passed.
    pub fn has_missed_before(&self, search: &SuiteSearch) -> bool {
        self.known.absences.contains(&lines(&search.frames))
    }

    /// Whether it is right for this call to end with nothing: it checks an absence, or waits for an element to go.
    pub fn expects_nothing(&self, search: &SuiteSearch) -> bool {
        let awaits_element = search.wait != Wait::No
            && self.known.sightings.iter().any(|sighting| sighting.calls.contains(&search.frames));
        self.ends_with_nothing(search) || self.has_missed_before(search) && !awaits_element
    }

    /// Whether this call is known to wait for an element to go away.
    pub fn awaits_departure(&self, search: &SuiteSearch) -> bool {
        self.ends_with_nothing(search)
            && self.known.sightings.iter().any(|sighting| search.has_seen(sighting))
    }

    fn ends_with_nothing(&self, search: &SuiteSearch) -> bool {
        let is_final = |miss: &Absence| miss.is_final && lines(&miss.call) == lines(&search.frames);
        search.awaits_absence || self.known.misses.iter().any(is_final)
    }

    /// Whether this call has found something in this run.
    pub fn has_found(&self, search: &SuiteSearch) -> bool {
        self.seen.sightings.iter().any(|sighting| search.has_seen(sighting))
    }

    /// The finding of a miss whose element is still there, under another name.
    pub fn silent_miss(&self) -> Option<&Finding> {
        self.missing.as_ref().filter(|finding| finding.is_of_same_element())
    }

    /// Whether the miss is worth a look before the test has ended.
    pub fn is_due(&self) -> bool {
        self.miss.as_ref().is_some_and(|miss| {
            let may_yet_come = miss.search.wait == Wait::No
                && self.has_missed_before(&miss.search)
                && !self.awaits_departure(&miss.search)
                && miss.since.elapsed() < POLLING;
            !may_yet_come && miss.diagnosed.is_none_or(|time| time.elapsed() >= BETWEEN_LOOKS)
        })
    }
}
