//! What the watcher asks of the page.

use std::time::{Duration, Instant};

use serde_json::json;

use super::diagnose::Now;
use super::records::{By, Finding, hash};
use super::trial::Search;
use crate::browser::live::protocol::{Carry, Reply, Request, script};

/// A page with more elements is remembered only around what was found, since copying it would change the test's timing.
pub(super) const MOST_REMEMBERED: usize = 1500;
/// A page with more is not copied even after a failure.
pub(super) const MOST_COMPARED: usize = 60_000;
const PAUSE: Duration = Duration::from_millis(50);

/// What a [`Watch`](super::Watch) asks of the binding. `search` names an earlier search. `None` is any failure of the driver.
pub trait Browser {
    /// Executes the script with two arguments, that search's start or null and its elements, and gives the first item of the result.
    fn execute(&mut self, search: u64, script: &str) -> Option<String>;

    /// A PNG of that search's window, in Base64.
    fn screenshot(&mut self, search: u64) -> Option<String>;

    /// Lets some time pass.
    fn pause(&mut self, time: Duration) {
        std::thread::sleep(time);
    }
}

/// The cheap look at what a search found, as the hashes of a [`Sighting`](super::records::Sighting).
pub(super) struct Glance {
    pub is_outside: bool,
    pub place: String,
    pub glance: String,
    pub details: String,
}

/// Each run may have its own ids in a path, and a file's path is its machine's.
pub(super) fn place_of(path: &str) -> String {
    let parts: Vec<_> = path
        .split('/')
        .map(|part| if part.contains(|c: char| c.is_ascii_digit()) { "" } else { part })
        .collect();
    let is_file = parts.last().is_some_and(|last| last.contains('.'));
    hash(&parts[if is_file { parts.len() - 1 } else { 0 }..])
}

/// A locator as a script runs it.
fn plain(by: &By) -> Option<By> {
    by.query().ok().map(|query| By::of(&query)).filter(|own| own.by == By::CSS || own.by == By::XPATH)
}

impl dyn Browser + '_ {
    pub(super) fn glance(&mut self, search: &Search) -> Option<Glance> {
        let source = concat!(include_str!("glance.js"), "\nreturn glance(arguments[0], arguments[1]);");
        let reply = self.execute(search.search, source)?;
        let mut lines = reply.splitn(4, '\n');
        let (is_outside, place) = (lines.next()? == "true", place_of(lines.next()?));
        // Four digits are too few to tell a typed figure by.
        let details = hash(&[lines.next()?, &search.count.to_string()])[..4].to_owned();
        Some(Glance { is_outside, place, details, glance: hash(&[lines.next().unwrap_or_default()]) })
    }

    /// The whole page if it has at most that many elements, and else its part around what the search found.
    pub(super) fn look(&mut self, search: &Search, most: usize) -> Option<Now> {
        let states =
            search.locator.query().map(|query| crate::browser::live::states_of(&[query])).unwrap_or_default();
        let carry = Carry::Numbered(Vec::new());
        let request =
            Request { rendering: true, record: true, states, carry, most: Some(most), ..Request::default() };
        let mut reply = Reply::parse(&self.execute(search.search, &request.script())?).ok()?;
        Some(Now { raw: reply.snapshot.take()?, reply })
    }

    /// Whether the search's own locator finds something within that time.
    pub(super) fn comes(&mut self, search: &Search, time: Duration) -> bool {
        let Some(by) = plain(&search.locator) else { return false };
        let (source, start) = (
            script("", &format!("[`${{dom().runPlain({}, arguments[0]).length}}`]", json!(by))),
            Instant::now(),
        );
        while start.elapsed() < time {
            self.pause(PAUSE);
            if self.execute(search.search, &source).is_some_and(|count| count != "0") {
                return true;
            }
        }
        false
    }

    /// Adds a screenshot with the first candidate in view, and where each candidate is in it.
    pub(super) fn picture(&mut self, search: &Search, finding: &mut Finding) {
        let each = finding
            .candidates
            .iter()
            .map(|own| own.locator.iter().chain(&own.others).find_map(plain).unwrap_or_default());
        let locators = json!(each.collect::<Vec<_>>());
        let source = |back: serde_json::Value| {
            script(include_str!("picture.js"), &format!("picture({locators}, {back}, arguments[0])"))
        };
        let reply = self.execute(search.search, &source(json!(null)));
        finding.screenshot = self.screenshot(search.search);
        let shown = reply
            .and_then(|own| serde_json::from_str::<([u32; 2], Vec<[i32; 4]>, serde_json::Value)>(&own).ok());
        if let Some((window, boxes, offsets)) = shown {
            finding.window = window;
            finding.candidates.iter_mut().zip(boxes).for_each(|(own, bounds)| own.bounds = bounds);
            self.execute(search.search, &source(offsets));
        }
    }
}
