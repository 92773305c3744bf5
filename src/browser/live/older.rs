//! The deprecated goals of a [`Search`]: `One`, `Click`, `Fill` and `Gone`, and the bridge's call `live`.
//!
//! With these, the caller waits and acts by itself. They are released, so they stay as they are. Nothing of ours
//! uses them, since a task does all of that.
#![allow(deprecated)]

use serde_json::{Value, json};

use super::protocol::{Carry, Inspection, Report};
use super::search::{Goal, PATIENCE, Search, Step};
use crate::{Expected, Interface, Result};

/// What a deprecated goal asks of the matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    One,
    Click,
    Fill,
    Gone,
}

impl Demand {
    pub fn of(goal: Goal) -> Option<Self> {
        match goal {
            Goal::Find | Goal::All => None,
            Goal::One => Some(Self::One),
            Goal::Click => Some(Self::Click),
            Goal::Fill => Some(Self::Fill),
            Goal::Gone => Some(Self::Gone),
        }
    }

    pub fn expected(self) -> Expected {
        if self == Self::Gone { 0.into() } else { 1.into() }
    }

    /// The purpose for which `older.js` inspects the matches.
    pub fn inspection(self) -> Option<&'static str> {
        match self {
            Self::One => None,
            Self::Click => Some("click"),
            Self::Fill => Some("fill"),
            Self::Gone => Some("shown"),
        }
    }

    pub fn conclude(self, search: &Search, answer: Vec<usize>, reply: &Report) -> Step {
        if self != Self::Gone && answer.len() != 1 {
            return Step::Wait { awaited: format!("exactly one match of {}", search.described()) };
        }
        match self {
            Self::One => search.conclude(answer, reply),
            Self::Click | Self::Fill => conclude_for_action(search, answer[0], reply),
            Self::Gone => {
                let is_shown =
                    |place: &usize| reply.inspected.get(*place).is_some_and(|inspected| !inspected.hidden);
                match search.conclude(answer, reply) {
                    Step::Found { elements, .. } if elements.iter().any(is_shown) => {
                        Step::Wait { awaited: format!("{} to be gone", search.described()) }
                    }
                    step => step,
                }
            }
        }
    }
}

/// The page inspects an element only once it carries no other.
fn conclude_for_action(search: &Search, only: usize, reply: &Report) -> Step {
    let place = reply.carried.iter().position(|number| *number == only);
    match (place, &reply.inspected[..]) {
        (Some(place), [inspected]) => match inspected.obstacle() {
            Some(lacking) => Step::Wait { awaited: format!("{} to {lacking}", search.described()) },
            None => Step::Found {
                elements: vec![place],
                by_pointer: inspected.indirect,
                selecting_keys: selecting_keys(inspected),
            },
        },
        _ if reply.turn < PATIENCE => search.ask(reply.turn + 1, Carry::Numbered(vec![only])),
        _ => Step::unsettled(),
    }
}

/// "Select all". WebDriver's own "clear" sends no `input` event, so frameworks put the old value back.
fn selecting_keys(inspected: &Inspection) -> Option<String> {
    const WITHOUT_TEXT: [&str; 6] = ["date", "datetime-local", "file", "month", "time", "week"];
    const CONTROL: char = '\u{E009}';
    const COMMAND: char = '\u{E03D}';
    let modifier = if inspected.mac { COMMAND } else { CONTROL };
    (!WITHOUT_TEXT.contains(&&*inspected.kind.to_ascii_lowercase())).then(|| format!("{modifier}a"))
}

impl Step {
    /// The matches, with nothing in the deprecated fields.
    pub(super) fn found(elements: Vec<usize>) -> Self {
        Self::Found { elements, by_pointer: false, selecting_keys: None }
    }
}

/// The bridge's call `live`: the next step of a search, or of its explanation.
pub(crate) fn answer(
    search: &Search,
    reply: Option<&str>,
    explain: bool,
    interface: Interface,
) -> Result<Value> {
    Ok(match (explain, reply) {
        (false, reply) => json!(search.step(reply)?),
        (true, None) => search.explanation_script().into(),
        (true, Some(reply)) => search.explain(reply, interface)?.into(),
    })
}
