//! Follows a run: each command of the driver, and the end of each test.
//!
//! | File | Decides |
//! | --- | --- |
//! | `searches` | what to remember of a search, and when to look at the page |
//! | `comparing` | which remembered page a search is compared with |
//! | `healing` | whether a test goes on with another locator |
//! | `relative` | the same for the parts of a relative locator |
//! | `failures` | what is looked into, and told, when a test fails |

mod comparing;
mod failures;
mod healing;
mod paths;
mod relative;
mod searches;

use std::convert::Infallible;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::events::{Answer, Event, Step};
use super::lessons::{Lessons, Outcome, Test};
use super::probe::Probe;
use super::secrets::Secrets;
use super::source::Sources;
use super::traps::Traps;
use super::trial::Search;
use crate::Interface;
use crate::browser::conversation::Wire;
use healing::Healing;
pub(super) use healing::Mode;
use paths::Paths;

pub(super) struct Watcher {
    probe: Probe,
    lessons: Lessons,
    paths: Paths,
    healing: Healing,
    interface: Interface,
    test: Option<Test>,
    secrets: Secrets,
    traps: Traps,
    /// What to tell at the end of the run.
    notes: Vec<String>,
    /// The drivers that have no page.
    pageless: FxHashSet<String>,
}

impl Watcher {
    pub fn new(root: &Path, run: u64, mode: Mode, interface: Interface, wire: Wire<Step>) -> Self {
        let paths = Paths::new(root);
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
        let mut last = Step::Done(Answer::default());
        loop {
            let event = self.probe.0.exchange(last).await.value;
            last = match serde_json::from_value(event) {
                Ok(event) => Step::Done(self.hear(event).await),
                Err(cause) => Step::Refuse { reason: cause.to_string() },
            };
        }
    }

    async fn hear(&mut self, event: Event) -> Answer {
        let mut answer = Answer::default();
        match event {
            Event::Explore => self.healing.mode = Mode::Explore,
            Event::Begin { test, home } => {
                self.end(Outcome::Unknown);
                let home = home.map(|frame| self.paths.localised(frame));
                self.test = Some(Test { name: test, home, ..Test::default() });
            }
            Event::Searched(search) => {
                let search = Search { frames: self.paths.stack(search.frames), ..search };
                answer = self.searched(&search).await;
            }
            Event::Relative { locator, frames, wait, driver } => {
                let frames = self.paths.stack(frames);
                let call = Search { frames, wait: wait.into(), driver, ..Search::default() };
                answer = self.searched_relatively(locator, &call).await;
            }
            Event::Typed { text } => self.secrets.typed("a locator", &format!("{text}\n")),
            Event::Sending { command, parameters } => {
                self.before(&command.to_lowercase()).await;
                self.secrets.sent(&command, &parameters);
            }
            Event::Failed => answer.notes = self.failed().await,
            Event::Judging => answer.failure = self.healing.failure(),
            Event::End { passed: Some(true) } => {
                self.passed().await;
                self.end(Outcome::Passed);
            }
            Event::End { passed: Some(false) } => self.end(Outcome::Failed),
            Event::End { passed: None } => self.end(Outcome::Unknown),
            Event::Close => answer.notes = self.close(),
        }
        answer
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn end(&mut self, outcome: Outcome) {
        if let Some(test) = self.test.take() {
            self.lessons.learn(test, outcome, &self.secrets);
            self.secrets.next_test();
        }
    }

    fn close(&mut self) -> Vec<String> {
        self.end(Outcome::Unknown);
        self.lessons.close();
        let traps = std::mem::take(&mut self.traps);
        self.notes.drain(..).chain(traps.notes()).chain(self.lessons.memory.warnings.take()).collect()
    }
}
