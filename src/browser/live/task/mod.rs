//! The one conversation with the browser. It decides each step of a search, a wait, an action and an assertion.

mod expect;
mod fields;
mod finding;
mod keys;
mod pointer;
mod request;
mod run;
mod wire;

use std::time::Duration;

use serde::Serialize;

use crate::browser::conversation::{Conversation, Turn};
use crate::{Error, ErrorKind, Interface, Query, Result, Warning};
pub use request::{Assertion, Call, Choice, Link, Path, Request, Subject, Wanted};
pub use wire::{Command, Reply};

/// What the binding must do next.
#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "next", rename_all = "snake_case")]
pub enum Next {
    /// Execute the command, and resume with its reply.
    Send(Command),
    /// Resume after that long.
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
    /// The driver's own error of the last reply that had one.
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
        let wire = wire::Wire::default();
        let run = run::Run::new(request, queries, interface, wire.clone())?;
        Ok(Self { warnings: run.warnings(), conversation: Conversation::over(wire, run.finish()) })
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
