//! Follows a run: each command of the driver, and the end of each test.
//!
//! | File | Decides |
//! | --- | --- |
//! | `searches` | what to remember of a search, and when to look at the page |
//! | `comparing` | which remembered page a search is compared with |
//! | `healing` | whether a test goes on with another locator |
//! | `relative` | the same for the parts of a relative locator |
//! | `failures` | what is looked into, and told, when a test fails |
//! | `paths` | how the suite's files are named |

mod comparing;
mod failures;
mod healing;
mod paths;
mod relative;
mod searches;

use std::convert::Infallible;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::events::{WatchAnswer, WatchEvent, WatchOrder};
use super::lessons::{Lessons, TestResult, WatchedTest};
use super::probe::Probe;
use super::secrets::Secrets;
use super::source::Sources;
use super::traps::Traps;
use super::trial::SuiteSearch;
use crate::Interface;
use crate::browser::conversation::Wire;
use healing::Healing;
pub(super) use healing::WatchMode;
use paths::FileNames;

pub(super) struct SuiteWatcher {
    probe: Probe,
    lessons: Lessons,
    paths: FileNames,
    healing: Healing,
    interface: Interface,
    test: Option<WatchedTest>,
    secrets: Secrets,
    traps: Traps,
    /// What to tell at the end of the run.
    notes: Vec<String>,
    /// The drivers that have no page.
    pageless: FxHashSet<String>,
}

impl SuiteWatcher {
    pub fn new(root: &Path, run: u64, mode: WatchMode, interface: Interface, wire: Wire<WatchOrder>) -> Self {
        let paths = FileNames::new(root);
        Self {
            probe: Probe(wire),
            lessons: Lessons::new(Sources::new(paths.real_root()), run),
            paths,
            healing: Healing::new(mode),
            interface,
            test: None,
            secrets: Secrets::default(),
            traps: Traps::default(),
            notes: Vec::new(),
            pageless: FxHashSet::default(),
        }
    }

    /// Each event comes as the reply to the answer before it.
    pub async fn listen(mut self) -> Infallible {
        let mut last = WatchOrder::Done(WatchAnswer::default());
        loop {
            let event = self.probe.0.exchange(last).await.value;
            last = match serde_json::from_value(event) {
                Ok(event) => WatchOrder::Done(self.hear(event).await),
                Err(cause) => WatchOrder::Refuse { reason: cause.to_string() },
            };
        }
    }

    async fn hear(&mut self, event: WatchEvent) -> WatchAnswer {
        let mut answer = WatchAnswer::default();
        match event {
            WatchEvent::Explore => self.healing.mode = WatchMode::Explore,
            WatchEvent::Begin { test, home } => {
                self.end(TestResult::Unknown);
                let home = home.map(|frame| self.paths.localised(frame));
                self.test = Some(WatchedTest { name: test, home, ..WatchedTest::default() });
            }
            WatchEvent::Searched(search) => {
                let search = SuiteSearch { frames: self.paths.stack(search.frames), ..search };
                answer = self.searched(&search).await;
            }
            WatchEvent::Relative { locator, frames, wait, driver } => {
                let frames = self.paths.stack(frames);
                let call = SuiteSearch { frames, wait: wait.into(), driver, ..SuiteSearch::default() };
                answer = self.searched_relatively(locator, &call).await;
            }
            WatchEvent::Typed { text } => self.secrets.typed("a locator", &format!("{text}\n")),
            WatchEvent::Sending { command, parameters } => {
                self.before(&command.to_lowercase()).await;
                self.secrets.sent(&command, &parameters);
            }
            WatchEvent::Failed => answer.notes = self.failed().await,
            WatchEvent::Judging => answer.failure = self.healing.failure(),
            WatchEvent::End { passed: Some(true) } => {
                self.passed().await;
                self.end(TestResult::Passed);
            }
            WatchEvent::End { passed: Some(false) } => self.end(TestResult::Failed),
            WatchEvent::End { passed: None } => self.end(TestResult::Unknown),
            WatchEvent::Close => answer.notes = self.close(),
        }
        answer
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn end(&mut self, outcome: TestResult) {
        if let Some(test) = self.test.take() {
            self.lessons.learn(test, outcome, &self.secrets);
            self.secrets.next_test();
        }
    }

    fn close(&mut self) -> Vec<String> {
        self.end(TestResult::Unknown);
        self.lessons.close();
        let traps = std::mem::take(&mut self.traps);
        self.notes.drain(..).chain(traps.notes()).chain(self.lessons.memory.warnings.take()).collect()
    }
}
