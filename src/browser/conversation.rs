//! A conversation with a binding: the core says what to do next, and the binding does it and replies.
//!
//! The steps are written as `async` functions, since those keep their place between two commands. No runtime is
//! involved: [`Conversation::resume`] polls once, and a function is pending only while it awaits a reply.

use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;

/// What a command gave.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Reply {
    /// Its result.
    pub value: Value,
    /// WebDriver's ids of the elements that it found.
    pub elements: Vec<String>,
    /// The name of the error's class or code.
    pub error: Option<String>,
    /// The error's message.
    pub message: String,
    /// Whether the error is not one of WebDriver's, such as a lost connection.
    pub foreign: bool,
}

/// WebDriver's errors, as far as we tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErrorCode {
    /// The element or the shadow root has left its page.
    Stale,
    /// The present frame does not know the element, or a search found none.
    NoSuchElement,
    NoSuchWindow,
    UnexpectedAlert,
    /// The driver would not point at the element.
    Unreachable,
    InvalidArgument,
    /// Another try would end in the same way.
    Lasting,
    /// Anything else, which a page that is loading may cause.
    Passing,
}

/// Each client spells an error in its own way, but always with these letters.
const SPELLINGS: [(ErrorCode, &[&str]); 7] = [
    (ErrorCode::Stale, &["stale", "detached"]),
    (ErrorCode::NoSuchElement, &["nosuchelement", "nosuchshadowroot"]),
    (ErrorCode::NoSuchWindow, &["nosuchwindow"]),
    (ErrorCode::UnexpectedAlert, &["unexpectedalert", "unhandledalert"]),
    (ErrorCode::Unreachable, &["intercepted", "notinteractable", "outofbounds"]),
    (ErrorCode::InvalidArgument, &["invalidargument"]),
    (
        ErrorCode::Lasting,
        &[
            "session",
            "invalidselector",
            "unknowncommand",
            "unknownmethod",
            "unsupported",
            "unreachable",
            "connection",
        ],
    ),
];

impl Reply {
    /// `None` if the command succeeded.
    pub(crate) fn code(&self) -> Option<ErrorCode> {
        let name = self.error.as_ref()?.to_lowercase().replace([' ', '_'], "");
        if self.foreign {
            return Some(ErrorCode::Lasting);
        }
        let known =
            SPELLINGS.iter().find(|(_, spellings)| spellings.iter().any(|letters| name.contains(letters)));
        Some(known.map_or(ErrorCode::Passing, |(code, _)| *code))
    }

    /// The first line of the error's message.
    pub(crate) fn reason(&self) -> &str {
        self.message.lines().next().unwrap_or_default().trim()
    }
}

/// What is on its way between the steps and the binding.
struct Line<Order> {
    order: Option<Order>,
    reply: Option<Reply>,
    elapsed: Duration,
}

/// The steps' end of a conversation. An `Order` is what the binding must do next.
pub(crate) struct Wire<Order>(Arc<Mutex<Line<Order>>>);

impl<Order> Default for Wire<Order> {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Line { order: None, reply: None, elapsed: Duration::ZERO })))
    }
}

impl<Order> Clone for Wire<Order> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<Order> Wire<Order> {
    fn line(&self) -> MutexGuard<'_, Line<Order>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The time that the binding gave with its last reply.
    pub fn elapsed(&self) -> Duration {
        self.line().elapsed
    }

    /// Hands the order to the binding, and gives its reply, even if that is an error.
    pub async fn exchange(&self, order: Order) -> Reply {
        let elapsed = self.elapsed();
        *self.line() = Line { order: Some(order), reply: None, elapsed };
        std::future::poll_fn(|_| self.line().reply.take().map_or(Poll::Pending, Poll::Ready)).await
    }
}

/// Where a conversation stands after a reply.
pub(crate) enum Turn<Order, Outcome> {
    Ask(Order),
    Over(Outcome),
}

/// The binding's end.
pub(crate) struct Conversation<Order, Outcome> {
    wire: Wire<Order>,
    steps: Option<Pin<Box<dyn Future<Output = Outcome> + Send>>>,
}

impl<Order, Outcome> Conversation<Order, Outcome> {
    /// The steps hold a clone of the wire. They begin at the first [`resume`](Self::resume), whose reply is not read.
    pub fn over(wire: Wire<Order>, steps: impl Future<Output = Outcome> + Send + 'static) -> Self {
        Self { wire, steps: Some(Box::pin(steps)) }
    }

    /// Takes the reply to the last order, and the time since the start. `None` if it was over before.
    pub fn resume(&mut self, reply: Reply, elapsed: Duration) -> Option<Turn<Order, Outcome>> {
        *self.wire.line() = Line { order: None, reply: Some(reply), elapsed };
        match self.steps.as_mut()?.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => self.wire.line().order.take().map(Turn::Ask),
            Poll::Ready(outcome) => {
                self.steps = None;
                Some(Turn::Over(outcome))
            }
        }
    }

    pub fn is_over(&self) -> bool {
        self.steps.is_none()
    }
}

/// The pauses between the tries of a wait: short ones first, since most pages are ready soon.
#[derive(Default)]
pub(crate) struct Pauses {
    taken: usize,
}

impl Pauses {
    /// The last one is repeated.
    const MILLISECONDS: [u64; 4] = [5, 20, 50, 100];

    pub fn next(&mut self) -> Duration {
        let place = self.taken.min(Self::MILLISECONDS.len() - 1);
        self.taken += 1;
        Duration::from_millis(Self::MILLISECONDS[place])
    }
}
