//! An action happens once. It has three stages, and each is given only what it may use.
//!
//! | Stage | Is given | So it can | If it fails |
//! | --- | --- | --- | --- |
//! | `prepare` | a [`Finder`] | search and read | it is tried again |
//! | `act` | a [`Hand`] | send input and read | the call raises |
//! | `check` | a [`Tab`] and the element | read | it is tried again |
//!
//! `act` gives a [`Fault`], which has no way to say "try again". It goes back to the first stage only with a
//! [`Withheld`], which is the page's own word that the action has not happened.

use std::time::Duration;

use serde_json::Value;

use super::finder::Finder;
use super::gesture::Gesture;
use super::tab::{Approach, Located, Tab};
use super::wire::{Command, Fault, Setback, Stop, Try, Wire};
use super::{Failure, Next};
use crate::browser::conversation::{ErrorCode, Reply};

pub(super) trait Action {
    /// What the first stage has learnt, such as where to click.
    type Plan;
    /// What the second stage has learnt.
    type Receipt;

    fn approach(&self) -> Approach {
        Approach::Reading
    }

    /// How `pointer.js` should aim. The search does that too if it can, which saves a round trip.
    fn aiming(&self) -> Option<Value> {
        None
    }

    /// Whether the element is ready.
    async fn prepare(&self, finder: &mut Finder, target: &Located) -> Try<Self::Plan>;

    /// Sends the input.
    async fn act(&self, hand: Hand<'_>, target: &Located, plan: Self::Plan) -> Acted<Self::Receipt>;

    /// Whether the element shows the effect, and what the call gives.
    async fn check(&self, _tab: &mut Tab, _target: &Located, _receipt: &Self::Receipt) -> Try<Value> {
        Ok(Value::Null)
    }
}

pub(super) type Acted<Receipt> = Result<Delivery<Receipt>, Fault>;

pub(super) enum Delivery<Receipt> {
    Taken(Receipt),
    Withheld(Withheld),
}

impl<Receipt> Delivery<Receipt> {
    pub fn map<Other>(self, convert: impl FnOnce(Receipt) -> Other) -> Delivery<Other> {
        match self {
            Self::Taken(receipt) => Delivery::Taken(convert(receipt)),
            Self::Withheld(withheld) => Delivery::Withheld(withheld),
        }
    }
}

/// How we know that an action has not happened.
pub(super) enum Withheld {
    /// The script that would have made the change found the element not ready. The text says what is awaited.
    Unready(String),
    /// The guard stopped the press. The pointer may have changed the element so that the locator now finds
    /// another, so the action stays with this one.
    Stopped(String),
    /// The driver did not know the element, on a page that is older than the command. So it never ran that.
    Stale(String),
}

/// The only way to send input. It lives for one `act`.
pub(super) struct Hand<'a> {
    wire: &'a Wire,
    pub tab: &'a mut Tab,
    /// The task's time when it was made.
    began: Duration,
}

impl Hand<'_> {
    async fn send(&self, command: Command) -> Reply {
        self.wire.exchange(Next::Send(command)).await
    }

    pub async fn perform(&self, gesture: Gesture) -> Reply {
        self.send(Command::Actions { actions: gesture.into_actions() }).await
    }

    /// The driver's own click.
    pub async fn click(&self, element: &str) -> Reply {
        self.send(Command::Click { element: element.to_owned() }).await
    }

    /// The driver's own typing, which gives a file field its paths.
    pub async fn send_keys(&self, element: &str, text: String) -> Reply {
        self.send(Command::Keys { element: element.to_owned(), text }).await
    }

    /// Calls a function of `fields.js` with the argument, and with the element if there is one.
    pub async fn change(&self, function: &str, argument: &Value, elements: &[String]) -> Reply {
        let call = format!("fields().{function}({argument}, arguments[1][0])");
        self.send(Command::call(include_str!("../fields.js"), &call, elements)).await
    }

    /// What an error of the action's first input means. The input may have been delivered before most errors,
    /// and a driver also calls an element stale if the input itself has made the page load another.
    pub async fn after_error<Receipt>(&self, reply: Reply) -> Acted<Receipt> {
        let is_unknown = matches!(reply.code(), Some(ErrorCode::Stale | ErrorCode::NoSuchElement));
        // The input may also have replaced the frame that it went to, and the age of the page would not show that.
        if is_unknown && self.tab.frames().is_empty() && self.tab.has_page_since(self.began).await {
            Ok(Delivery::Withheld(Withheld::Stale(reply.message)))
        } else {
            Err(Fault::of(reply))
        }
    }
}

/// Takes an action through its stages. That uses it up.
pub(super) struct Performer(Wire);

impl Performer {
    pub fn new(wire: Wire) -> Self {
        Self(wire)
    }

    pub async fn perform<A: Action>(self, action: A, finder: &mut Finder) -> Result<Value, Fault> {
        let mut pointed_at = None;
        let (target, receipt) = loop {
            let (target, plan) = wait_until_ready(&action, finder, pointed_at.take()).await?;
            let hand = Hand { wire: &self.0, began: finder.tab.elapsed(), tab: &mut finder.tab };
            let setback = match action.act(hand, &target, plan).await? {
                Delivery::Taken(receipt) => break (target, receipt),
                Delivery::Withheld(Withheld::Unready(awaited)) => Setback::Wait(awaited),
                Delivery::Withheld(Withheld::Stale(message)) => Setback::Stale(message),
                Delivery::Withheld(Withheld::Stopped(awaited)) => {
                    pointed_at = Some(target);
                    Setback::Wait(awaited)
                }
            };
            finder.recover(Stop::Setback(setback)).await?;
        };
        let Finder { tab, patience, .. } = finder;
        loop {
            match action.check(tab, &target, &receipt).await {
                Ok(value) => return Ok(value),
                Err(Stop::Fault(fault)) => return Err(fault),
                Err(Stop::Setback(setback)) if !patience.bears(&setback, tab) => {
                    return Err(Fault::Raise(Failure::Timeout, patience.waited_for(&setback)));
                }
                Err(Stop::Setback(_) | Stop::Healed) => patience.pause(tab).await?,
            }
        }
    }
}

/// The first stage. It stays with an element that the pointer has been on, for as long as that is in the page.
async fn wait_until_ready<A: Action>(
    action: &A,
    finder: &mut Finder,
    mut pointed_at: Option<Located>,
) -> Result<(Located, A::Plan), Fault> {
    loop {
        let found = match &pointed_at {
            Some(target) => finder.tab.return_to(target, action.approach()).await.map(|()| target.clone()),
            None => finder.one(action.approach(), action.aiming()).await,
        };
        let stop = match found {
            Ok(target) => match action.prepare(finder, &target).await {
                Ok(plan) => return Ok((target, plan)),
                Err(stop) => stop,
            },
            Err(stop) => stop,
        };
        if matches!(stop, Stop::Setback(Setback::Stale(_))) {
            pointed_at = None;
        }
        finder.recover(stop).await?;
    }
}
