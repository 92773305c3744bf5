//! The conversation between a binding and the watcher. The watcher does no I/O with the browser itself.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;

use super::events::WatchOrder;
use super::memory::Memory;
use super::watcher::{SuiteWatcher, WatchMode};
use crate::browser::conversation::{Conversation, Reply, Turn, Wire};
use crate::{Error, ErrorKind, Interface, Result};

/// What a [`Watch`] asks of the binding. `search` names an earlier search. `None` is any failure of the driver.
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

/// Where the conversation stands.
enum Phase {
    /// The watcher has not begun, or a fault of its own has ended it. The next event starts one.
    Stopped,
    AwaitsEvent(Talk),
    AwaitsReply(Talk),
}

type Talk = Conversation<WatchOrder, Infallible>;

/// Watches the searches of one thread's tests. It changes no result, unless it is asked to heal or to explore.
pub struct Watch {
    root: PathBuf,
    run: u64,
    mode: WatchMode,
    interface: Interface,
    began: Instant,
    state: Phase,
}

/// Callers rely on this. A panic leaves the phase `Stopped`, and the next event starts a new conversation.
impl std::panic::UnwindSafe for Watch {}

impl Watch {
    /// `root` is the working directory. `run` is when the run started, in milliseconds since 1970.
    pub fn new(root: &Path, run: u64, heals: bool, interface: Interface) -> Self {
        let mode = if heals { WatchMode::Heal } else { WatchMode::Watch };
        let mut watch = Self {
            root: root.to_owned(),
            run,
            mode,
            interface,
            began: Instant::now(),
            state: Phase::Stopped,
        };
        watch.advance(Reply::default());
        watch
    }

    /// Takes one event as JSON, and gives `{"heal": null or {"by", "value"}, "notes": […]}`.
    ///
    /// | `event` | Other fields | When |
    /// | --- | --- | --- |
    /// | `explore` | | before the first test, to heal and also to go on with each first candidate |
    /// | `begin` | `test`, and perhaps `home`: its `file` and `function` | before a test's set-up |
    /// | `searched` | `search`, `by`, `value`, `many`, `scoped`, `count`, `frames`, and perhaps `wait` and `driver` | after each search |
    /// | `sending` | `command`, `parameters` | before each other command of the driver |
    /// | `typed` | `text` | when a text is entered in another way |
    /// | `failed` | | after a failure, before the teardown if that can be |
    /// | `judging` | | while the test can still be failed. If it needed a candidate, the answer has a `failure`. |
    /// | `end` | `passed` | after the teardown |
    /// | `close` | | after the last test |
    pub fn hear(&mut self, event: &str, browser: &mut dyn Browser) -> Result<String> {
        let mut step = self.begin(event)?;
        loop {
            let text = match step {
                WatchOrder::Done(answer) => return Ok(as_json(&answer)),
                WatchOrder::Refuse { reason } => return Err(invalid("event", reason)),
                WatchOrder::Script { search, script, .. } => browser.execute(search, &script),
                WatchOrder::Screenshot { search, .. } => browser.screenshot(search),
                WatchOrder::Find { .. } => None,
                WatchOrder::Sleep { seconds } => {
                    browser.pause(Duration::from_secs_f64(seconds));
                    Some(String::new())
                }
            };
            step = self.advance(match text {
                Some(text) => Reply { value: text.into(), ..Reply::default() },
                None => Reply { error: Some("failed".to_owned()), ..Reply::default() },
            });
        }
    }

    /// For our own bindings, which keep no searches. It takes an event, and gives the first step as JSON.
    #[doc(hidden)]
    pub fn tell(&mut self, event: &str) -> Result<String> {
        match self.begin(event)? {
            WatchOrder::Refuse { reason } => Err(invalid("event", reason)),
            step => Ok(as_json(&step)),
        }
    }

    /// Takes the reply to the last step, and gives the next.
    #[doc(hidden)]
    pub fn resume(&mut self, reply: &str) -> Result<String> {
        match self.state {
            Phase::AwaitsReply(_) => Ok(as_json(&self.advance(parsed("reply", reply)?))),
            _ => Err(invalid("reply", "nothing was asked")),
        }
    }

    fn begin(&mut self, event: &str) -> Result<WatchOrder> {
        // Ctrl-C may have taken the binding out of the last event.
        while !matches!(self.state, Phase::AwaitsEvent(_)) {
            self.advance(Reply { error: Some("interrupted".to_owned()), foreign: true, ..Reply::default() });
        }
        Ok(self.advance(Reply { value: parsed("event", event)?, ..Reply::default() }))
    }

    fn advance(&mut self, reply: Reply) -> WatchOrder {
        let mut talk = match std::mem::replace(&mut self.state, Phase::Stopped) {
            Phase::AwaitsEvent(talk) | Phase::AwaitsReply(talk) => talk,
            Phase::Stopped => {
                let wire = Wire::default();
                let watcher =
                    SuiteWatcher::new(&self.root, self.run, self.mode, self.interface, wire.clone());
                Conversation::over(wire, watcher.listen())
            }
        };
        let Turn::Ask(step) =
            talk.resume(reply, self.began.elapsed()).expect("a watcher never stops listening");
        self.state = match step {
            WatchOrder::Done(_) | WatchOrder::Refuse { .. } => Phase::AwaitsEvent(talk),
            _ => Phase::AwaitsReply(talk),
        };
        step
    }
}

fn invalid(what: &str, reason: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Syntax, format!("the {what} is not valid: {reason}"))
}

fn parsed<T: DeserializeOwned>(what: &str, json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|cause| invalid(what, cause))
}

fn as_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("a step is plain data")
}

impl std::fmt::Debug for Watch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watch").field("folder", &Memory::within(&self.root).folder).finish_non_exhaustive()
    }
}
