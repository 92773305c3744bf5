//! What the watcher asks of the page. Any failure of the driver gives `None`, since watching must never fail a test.

use std::time::Duration;

use base64::Engine;
use serde::Deserialize;
use serde_json::{Value, json};

use super::diagnose::Now;
use super::events::WatchOrder;
use super::records::{By, Finding, hash};
use super::trial::SuiteSearch;
use crate::browser::conversation::{Pauses, Reply, Wire};
use crate::browser::live::protocol::{Carry, Report, Survey, script};

/// A page with more elements is remembered only around what was found, since copying it would change the test's timing.
pub(super) const MOST_REMEMBERED: usize = 1500;
/// A page with more is not copied even after a failure.
pub(super) const MOST_COMPARED: usize = 60_000;
/// A script is given no more of a search's elements than this.
const MOST_ELEMENTS: usize = 200;
/// WebDriver's key for an element's id.
const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";

/// The cheap look at what a search found, as the hashes of a [`Sighting`](super::records::Sighting).
pub(super) struct Glance {
    pub is_outside: bool,
    pub place: String,
    pub glance: String,
    pub details: String,
}

/// What `picture.js` gives.
#[derive(Deserialize)]
struct View {
    /// How many of the screenshot's pixels make one of the page's. It is not known in a frame of another origin.
    density: Option<f64>,
    boxes: Vec<[i32; 4]>,
    /// Where the page was scrolled to.
    offsets: Value,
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
    let plain = By::of(&by.query().ok()?);
    (plain.by == By::CSS || plain.by == By::XPATH).then_some(plain)
}

/// The width and the height of a PNG in Base64. They are the last eight of its first 24 bytes.
fn size_of(png: &str) -> Option<[u32; 2]> {
    let header = base64::prelude::BASE64_STANDARD.decode(png.get(..32)?).ok()?;
    let number_at = |start: usize| Some(u32::from_be_bytes(*header.get(start..)?.first_chunk()?));
    Some([number_at(16)?, number_at(20)?])
}

fn text_of(reply: Reply) -> Option<String> {
    match reply.value {
        Value::String(text) => Some(text),
        _ => None,
    }
}

/// Asks the page of a search.
#[derive(Clone)]
pub(super) struct Probe(pub Wire<WatchOrder>);

impl Probe {
    async fn send(&self, search: &SuiteSearch, script: String) -> Reply {
        let elements = search.elements.iter().take(MOST_ELEMENTS).map(|id| json!({ELEMENT: id}));
        let arguments = [search.start.clone(), elements.collect()];
        let driver = search.driver.clone();
        self.0.exchange(WatchOrder::Script { driver, search: search.search, script, arguments }).await
    }

    async fn execute(&self, search: &SuiteSearch, script: String) -> Option<String> {
        text_of(self.send(search, script).await)
    }

    /// Whether the driver runs no scripts at all, as in a native app.
    pub async fn is_pageless(&self, search: &SuiteSearch) -> bool {
        let reply = self.send(search, "return [typeof document]".to_owned()).await;
        !reply.foreign && text_of(reply).is_none()
    }

    /// The ids of all that the driver finds.
    pub async fn find(&self, driver: &str, locator: &By) -> Option<Vec<String>> {
        let By { by, value } = locator.clone();
        let reply = self.0.exchange(WatchOrder::Find { driver: driver.to_owned(), by, value }).await;
        reply.error.is_none().then_some(reply.elements)
    }

    pub async fn glance(&self, search: &SuiteSearch) -> Option<Glance> {
        let source = concat!(include_str!("glance.js"), "\nreturn glance(arguments[0], arguments[1]);");
        let reply = self.execute(search, source.to_owned()).await?;
        let mut lines = reply.splitn(4, '\n');
        let (is_outside, place) = (lines.next()? == "true", place_of(lines.next()?));
        // Four digits are too few to tell a typed figure by.
        let details = hash(&[lines.next()?, &search.count.to_string()])[..4].to_owned();
        Some(Glance { is_outside, place, details, glance: hash(&[lines.next().unwrap_or_default()]) })
    }

    /// The whole page if it has at most that many elements, and else its part around what the search found.
    pub async fn look(&self, search: &SuiteSearch, most: usize) -> Option<Now> {
        let states =
            search.locator.query().map(|query| crate::browser::live::states_of(&[query])).unwrap_or_default();
        let carry = Carry::Numbered(Vec::new());
        let request =
            Survey { rendering: true, record: true, states, carry, most: Some(most), ..Survey::default() };
        let mut reply = Report::parse(&self.execute(search, request.script()).await?).ok()?;
        Some(Now { raw: reply.snapshot.take()?, reply })
    }

    /// Whether the search's own locator finds something within that time.
    pub async fn finds_within(&self, search: &SuiteSearch, time: Duration) -> bool {
        let Some(by) = plain(&search.locator) else { return false };
        let counting = script("", &format!("[`${{dom().runPlain({}, arguments[0]).length}}`]", json!(by)));
        let deadline = self.0.elapsed().saturating_add(time);
        let mut pauses = Pauses::default();
        while self.0.elapsed() < deadline {
            if self
                .0
                .exchange(WatchOrder::Sleep { seconds: pauses.next().as_secs_f64() })
                .await
                .error
                .is_some()
            {
                break;
            }
            if self.execute(search, counting.clone()).await.is_some_and(|count| count != "0") {
                return true;
            }
        }
        false
    }

    /// Adds a screenshot with the first candidate in view, and where each candidate is in it.
    pub async fn illustrate(&self, search: &SuiteSearch, finding: &mut Finding) {
        if std::env::var("ELKWERI_SCREENSHOTS").is_ok_and(|set| matches!(&*set, "0" | "off" | "false" | "no"))
        {
            return;
        }
        let locators = finding.candidates.iter().map(|candidate| {
            candidate.locator.iter().chain(&candidate.others).find_map(plain).unwrap_or_default()
        });
        let locators = json!(Vec::from_iter(locators));
        let picture = |offsets: &Value| {
            script(include_str!("picture.js"), &format!("picture({locators}, {offsets}, arguments[0])"))
        };
        let view = self.execute(search, picture(&Value::Null)).await;
        let screenshot = WatchOrder::Screenshot { driver: search.driver.clone(), search: search.search };
        finding.screenshot = text_of(self.0.exchange(screenshot).await);
        let Some(view) = view.and_then(|json| serde_json::from_str::<View>(&json).ok()) else { return };
        self.execute(search, picture(&view.offsets)).await;
        // No size that the page knows is that of the screenshot both with scroll bars and under mobile emulation.
        if let (Some(density), Some(size)) = (view.density, finding.screenshot.as_deref().and_then(size_of)) {
            finding.window = size.map(|pixels| (f64::from(pixels) / density).round() as u32);
            for (candidate, bounds) in finding.candidates.iter_mut().zip(view.boxes) {
                candidate.bounds = bounds;
            }
        }
    }
}
