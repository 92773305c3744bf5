//! The one conversation with the browser. It decides each step of a search, a wait, an action and an assertion.
//!
//! The steps are written as `async` functions, since those keep their place between two commands. No runtime is
//! involved: [`Task::resume`] polls once, and a function is pending only while its command awaits a reply.

mod expect;
mod fields;
mod finding;
mod keys;
mod pointer;
mod request;
mod run;
mod wire;

use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use serde::Serialize;

use crate::{Error, ErrorKind, Interface, Query, Result, Warning};
pub use request::{Assertion, Call, Choice, Link, Path, Request, Subject, Wanted};
use wire::Wire;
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

type Steps = Pin<Box<dyn Future<Output = Result<Next>> + Send>>;

/// One call of a locator, from its first command to its result.
pub struct Task {
    wire: Wire,
    steps: Option<Steps>,
    warnings: Vec<(Warning, String)>,
}

impl Task {
    /// The request's paths take the `queries` in turn.
    pub fn new(request: Request, queries: Vec<Query>, interface: Interface) -> Result<Self> {
        let wire = Wire::default();
        let run = run::Run::new(request, queries, interface, wire.clone())?;
        Ok(Self { warnings: run.warnings(), wire, steps: Some(Box::pin(run.finish())) })
    }

    /// What is doubtful in the queries, each with its query's text.
    pub fn warnings(&self) -> &[(Warning, String)] {
        &self.warnings
    }

    /// Takes the reply to the last command, and the time since the task began. An error is a query's.
    pub fn resume(&mut self, reply: Reply, elapsed: Duration) -> Result<Next> {
        let over = || Error::new(ErrorKind::Evaluation, "the task is over");
        self.wire.answer(reply, elapsed);
        match self.steps.as_mut().ok_or_else(over)?.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => self.wire.next().ok_or_else(over),
            Poll::Ready(outcome) => {
                self.steps = None;
                outcome
            }
        }
    }

    /// Whether it has given its result.
    pub fn is_over(&self) -> bool {
        self.steps.is_none()
    }
}

impl std::fmt::Debug for Task {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Task").field("is_over", &self.is_over()).finish_non_exhaustive()
    }
}
