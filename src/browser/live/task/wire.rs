//! The commands that a binding executes, their replies, and what each of the driver's errors means.

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Failure, Next};
use crate::Error;
pub use crate::browser::conversation::Reply;
use crate::browser::conversation::{self, ErrorCode};

/// An element is named by WebDriver's id. `start` and `target` name where the locator and a drag's target start.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub enum Command {
    /// Its two arguments are the start or null, and the elements. It gives a text and a list of elements.
    Script {
        script: String,
        start: Option<String>,
        elements: Vec<String>,
    },
    /// The driver's own search for all matches.
    Find {
        start: Option<String>,
        by: &'static str,
        value: String,
    },
    Click {
        element: String,
    },
    Text {
        element: String,
    },
    Keys {
        element: String,
        text: String,
    },
    Actions {
        actions: Value,
    },
    /// Without an element, it switches to the parent frame.
    Frame {
        element: Option<String>,
    },
    /// Switches to the present window, which leaves every frame and does not touch an alert.
    Window,
    /// Gives the alert's text.
    Alert,
    /// Gives the implicit wait in milliseconds.
    ImplicitWait,
    /// Gives a file of the test's own machine, in Base64.
    Read {
        path: String,
    },
    /// Tells the watcher of a search by the task's query of that number, and gives its answer.
    Searched {
        query: usize,
        start: Option<String>,
        elements: Vec<String>,
        event: Value,
    },
    /// Tells the watcher of a text that no key has typed.
    Typed {
        text: String,
    },
}

/// Why a step has no result.
#[derive(Debug)]
pub(super) enum Stop {
    /// Not yet. The text completes "waited 5 s for".
    Wait(String),
    /// The same, since the page changed under a command. It deserves a few tries even when the time is over.
    Upset(String),
    /// A query has been healed, so the call starts again.
    Healed,
    Fail(Failure, String),
    Query(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Query(error)
    }
}

pub(super) type Try<T> = Result<T, Stop>;

impl Reply {
    /// Whether it is an error whose name has these letters, as each client spells it in its own way.
    pub(super) fn is(&self, name: &str) -> bool {
        self.error.as_ref().is_some_and(|own| own.to_lowercase().replace([' ', '_'], "").contains(name))
    }

    pub(super) fn checked(self) -> Try<Self> {
        let reason = self.reason();
        Err(match self.code() {
            None => return Ok(self),
            Some(ErrorCode::UnexpectedAlert) => Stop::Fail(
                Failure::Alert,
                format!("an alert is in the way: answer it before the next step ({reason})"),
            ),
            Some(ErrorCode::Lasting | ErrorCode::NoSuchWindow | ErrorCode::InvalidArgument) => {
                Stop::Fail(Failure::Driver, self.message)
            }
            Some(ErrorCode::Unreachable) => {
                Stop::Wait(format!("the browser to accept the action ({reason})"))
            }
            Some(ErrorCode::Stale | ErrorCode::NoSuchElement | ErrorCode::Passing) => {
                Stop::Upset(format!("the page to stop changing ({reason})"))
            }
        })
    }

    /// A script gives null if the page is replaced meanwhile, or if an alert opens.
    pub(super) fn text(&self) -> Try<&str> {
        self.value.as_str().ok_or_else(|| Stop::Upset("the page to answer".to_owned()))
    }

    pub(super) fn json<T: DeserializeOwned>(&self) -> Try<T> {
        serde_json::from_str(self.text()?)
            .map_err(|cause| Stop::Upset(format!("the page to give a whole answer ({cause})")))
    }
}

pub(super) type Wire = conversation::Wire<Next>;

impl Wire {
    pub(super) async fn sleep(&self, time: Duration) -> Try<()> {
        self.exchange(Next::Sleep { seconds: time.as_secs_f64() }).await.checked().map(drop)
    }

    /// The reply, even if it is an error.
    pub(super) async fn ask(&self, command: Command) -> Reply {
        self.exchange(Next::Send(command)).await
    }

    pub(super) async fn send(&self, command: Command) -> Try<Reply> {
        self.ask(command).await.checked()
    }

    pub(super) async fn has_alert(&self) -> bool {
        self.ask(Command::Alert).await.error.is_none()
    }

    /// Calls a function of `states.js`, or of the other source that builds on it.
    pub(super) async fn call(&self, source: &str, call: &str, elements: &[String]) -> Try<Reply> {
        let script =
            crate::browser::live::protocol::script(&[include_str!("../states.js"), source].concat(), call);
        self.send(Command::Script { script, start: None, elements: elements.to_vec() }).await
    }
}
