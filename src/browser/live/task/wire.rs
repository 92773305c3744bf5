//! The commands that a binding executes, and the ways in which a step can end without a result.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Failure, Next};
use crate::Error;
use crate::browser::conversation::{self, ErrorCode, Reply};
use crate::browser::live::protocol::{STATES, script};

pub(super) type Wire = conversation::Wire<Next>;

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
        by: String,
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
    SetImplicitWait {
        milliseconds: u64,
    },
    /// Gives the address of the window's page.
    Url,
    /// Gives its title.
    Title,
    /// Gives whether this is a folder on the test's own machine.
    IsFolder {
        path: String,
    },
    /// Gives a file of the test's own machine, in Base64.
    Read {
        path: String,
    },
    /// Tells the watcher of a search by the link of that number, and gives its answer. The links `query` and `by`
    /// are counted from the left, also within filters.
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

impl Command {
    /// Calls a function of `states.js`, or of the other source, which builds on it.
    pub(super) fn call(source: &str, call: &str, elements: &[String]) -> Self {
        Self::Script {
            script: script(&[STATES, source].concat(), call),
            start: None,
            elements: elements.to_vec(),
        }
    }
}

/// What ends a call. Nothing is tried again after it.
#[derive(Debug)]
pub(super) enum Fault {
    Raise(Failure, String),
    /// The time ran out before the locator had what was needed.
    Late(Setback),
    Query(Error),
}

/// Why one try has no result, though the next may have.
#[derive(Debug)]
pub(super) enum Setback {
    /// Not yet. The text completes "waited 5 s for".
    Wait(String),
    /// The same, since the page changed under a command. It deserves a few tries even when the time is over.
    Upset(String),
    /// The same, since an element that the command named is no longer in the page. It holds the driver's message.
    Stale(String),
}

/// Why a step that may be repeated has no result.
#[derive(Debug)]
pub(super) enum Stop {
    Setback(Setback),
    /// A query has been healed, so the wait starts again.
    Healed,
    Fault(Fault),
}

/// The result of a step that may be repeated.
pub(super) type Try<T> = Result<T, Stop>;

impl Fault {
    pub fn refused(why: String) -> Self {
        Self::Raise(Failure::Refused, why)
    }

    /// For a reply that is an error.
    pub fn of(reply: Reply) -> Self {
        if reply.code() == Some(ErrorCode::UnexpectedAlert) {
            let reason = reply.reason();
            Self::Raise(
                Failure::Alert,
                format!("an alert is in the way: answer it before the next step ({reason})"),
            )
        } else {
            Self::Raise(Failure::Driver, reply.message)
        }
    }
}

impl Setback {
    /// It completes "waited 5 s for".
    pub fn awaited(&self) -> String {
        match self {
            Self::Wait(awaited) | Self::Upset(awaited) => awaited.clone(),
            Self::Stale(message) => {
                format!("the page to stop changing ({})", message.lines().next().unwrap_or_default().trim())
            }
        }
    }
}

impl Stop {
    pub fn wait(awaited: String) -> Self {
        Self::Setback(Setback::Wait(awaited))
    }

    pub fn upset(awaited: impl Into<String>) -> Self {
        Self::Setback(Setback::Upset(awaited.into()))
    }

    pub fn refused(why: String) -> Self {
        Self::Fault(Fault::refused(why))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Query(error)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error.into())
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Reply {
    /// What an error means for a command that only reads.
    pub(super) fn checked(self) -> Try<Self> {
        Err(match self.code() {
            None => return Ok(self),
            Some(ErrorCode::Stale | ErrorCode::NoSuchElement) => Stop::Setback(Setback::Stale(self.message)),
            Some(ErrorCode::Passing | ErrorCode::Unreachable) => {
                Stop::upset(format!("the page to stop changing ({})", self.reason()))
            }
            Some(_) => Fault::of(self).into(),
        })
    }

    /// A script gives null if the page is replaced meanwhile, or if an alert opens.
    pub(super) fn text(&self) -> Try<&str> {
        self.value.as_str().ok_or_else(|| Stop::upset("the page to answer"))
    }

    pub(super) fn json<T: DeserializeOwned>(&self) -> Try<T> {
        serde_json::from_str(self.text()?)
            .map_err(|cause| Stop::upset(format!("the page to give a whole answer ({cause})")))
    }
}
