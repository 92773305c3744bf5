//! One call of a locator, as a conversation with the browser: a search, a question, an assertion or an action.
//!
//! A `Route` says where the elements are, a `Finder` follows it, and a `Tab` reads the page. All of that may be
//! repeated until the time is over. An action may not, and `stages` sees to that.

mod actions;
mod arguments;
mod assertion;
mod calls;
mod expect;
mod finder;
mod gesture;
mod keys;
mod patience;
mod request;
mod route;
mod searcher;
mod stages;
mod tab;
mod watcher;
mod wire;

use std::time::Duration;

use serde::Serialize;

pub use crate::browser::conversation::Reply;
use crate::browser::conversation::{Conversation, Turn};
use crate::{Error, ErrorKind, Interface, Query, Result, Warning};
pub use assertion::{Assertion, Subject, Wanted};
pub use request::{Button, Call, Choice, ClickOptions, Conditions, Link, Path, Request};
pub use wire::Command;

/// What the binding must do next.
#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "next", rename_all = "snake_case")]
pub enum Next {
    /// Execute the command, and resume with its reply.
    Send(Command),
    /// Resume after that long.
    ///
    /// A driver has one current frame, so the tasks of one driver must take turns. A task has the driver from its
    /// first command to its result, but for these pauses, in which the driver is in the frame where it began.
    Sleep { seconds: f64 },
    /// The call gives this value, or the elements with these ids.
    Done { value: serde_json::Value, elements: Vec<String> },
    /// The call raises.
    Fail { kind: Failure, message: String },
}

/// Which of its language's errors a binding raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Failure {
    Timeout,
    Assertion,
    /// No element was found.
    Missing,
    /// The element cannot do that, however long one waits.
    Refused,
    Alert,
    /// The driver's own error, of the reply that had this message.
    Driver,
}

/// One call of a locator, from its first command to its result.
pub struct Task {
    conversation: Conversation<Next, Result<Next>>,
    warnings: Vec<(Warning, String)>,
}

impl Task {
    /// The request's paths take the `queries` in turn.
    pub fn new(request: Request, queries: Vec<Query>, interface: Interface) -> Result<Self> {
        arguments::check(&request)?;
        let wire = wire::Wire::default();
        let finder = finder::Finder::new(&request, queries, interface, tab::Tab::new(wire.clone()))?;
        let warnings = finder.warnings();
        let steps = calls::run(request.call, finder, stages::Performer::new(wire.clone()));
        Ok(Self { warnings, conversation: Conversation::over(wire, steps) })
    }

    /// What is doubtful in the queries, each with its query's text.
    pub fn warnings(&self) -> &[(Warning, String)] {
        &self.warnings
    }

    /// Takes the reply to the last command, and the time since the task began. An error is a query's.
    pub fn resume(&mut self, reply: Reply, elapsed: Duration) -> Result<Next> {
        match self.conversation.resume(reply, elapsed) {
            Some(Turn::Ask(next)) => Ok(next),
            Some(Turn::Over(outcome)) => outcome,
            None => Err(Error::new(ErrorKind::Evaluation, "the task is over")),
        }
    }

    /// Whether it has given its result.
    pub fn is_over(&self) -> bool {
        self.conversation.is_over()
    }
}

impl std::fmt::Debug for Task {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Task").field("is_over", &self.is_over()).finish_non_exhaustive()
    }
}
