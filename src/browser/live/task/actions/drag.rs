//! A drag: a press on one element, and the release on another.

use serde_json::json;

use super::pointer::{Aim, Hover, stopped};
use crate::browser::live::task::finder::Finder;
use crate::browser::live::task::gesture::Gesture;
use crate::browser::live::task::request::Button;
use crate::browser::live::task::route::{Route, Scope, described, split_at_frame};
use crate::browser::live::task::stages::{Acted, Action, Delivery, Hand};
use crate::browser::live::task::tab::{Approach, Located};
use crate::browser::live::task::wire::{Fault, Stop, Try};

/// So many pixels start a drag.
const NUDGE: i64 = 8;

/// It ends at the finder's destination.
pub(crate) struct Drag;

/// The driver is in the frame of the element that is dragged.
async fn destination(finder: &mut Finder) -> Try<Located> {
    let Route { scope, legs } = finder.destination.clone().expect("a drag has a destination");
    let (frames, within) = split_at_frame(&legs);
    if described(frames) != described(split_at_frame(&finder.route.legs).0) {
        return Err(Stop::refused("a drag cannot go from one frame to another".to_owned()));
    }
    let scope = if frames.is_empty() { scope } else { Scope::PAGE };
    let found = finder.follow(scope, within, Approach::Pointing).await?;
    let destination = finder.only(found, described(&legs))?;
    finder.report().await?;
    Ok(destination)
}

impl Action for Drag {
    type Plan = (Aim, Located);
    type Receipt = ();

    fn approach(&self) -> Approach {
        Approach::Pointing
    }

    async fn prepare(&self, finder: &mut Finder, source: &Located) -> Try<(Aim, Located)> {
        let destination = destination(finder).await?;
        let from = Aim::read(finder.aim(source, &json!({"purpose": "hover", "presses": 1})).await?, source)?;
        if from.gecko && from.draggable {
            finder.tab.verdict().await;
            return Err(Stop::refused(
                "Firefox's driver cannot drag an element that is `draggable`".to_owned(),
            ));
        }
        Ok((from, destination))
    }

    async fn act(&self, hand: Hand<'_>, source: &Located, (from, destination): (Aim, Located)) -> Acted<()> {
        let release = || Gesture::default().button_up(Button::Left);
        // Chromium starts a drag only at a move that comes in the same command as the press.
        let nudge = if from.point[0] < NUDGE { NUDGE } else { -NUDGE };
        let pressed = hand
            .perform(from.approach(from.approach(from.gesture(), 0).button_down(Button::Left), nudge))
            .await;
        if pressed.error.is_some() {
            hand.perform(release()).await;
            return Err(Fault::of(pressed));
        }
        if let Some(withheld) = stopped(&hand.tab.verdict().await, source) {
            hand.perform(release()).await;
            return Ok(Delivery::Withheld(withheld));
        }
        let call = format!("aim(arguments[1][0], {})", Hover::aiming());
        let aimed = hand.tab.point(&call, std::slice::from_ref(&destination.element)).await;
        let to = match aimed.and_then(|reply| Aim::read(reply, &destination)) {
            Ok(to) => to,
            Err(stop) => {
                hand.perform(release()).await;
                return Err(given_up(stop));
            }
        };
        // Many libraries start a drag at the first move, and find its target at the next.
        let moves =
            [1, 0, 0].into_iter().fold(Gesture::default(), |gesture, nudge| to.approach(gesture, nudge));
        let released = hand.perform(moves.button_up(Button::Left)).await;
        if released.error.is_some() { Err(Fault::of(released)) } else { Ok(Delivery::Taken(())) }
    }
}

fn given_up(stop: Stop) -> Fault {
    match stop {
        Stop::Fault(fault) => fault,
        Stop::Setback(setback) => {
            Fault::refused(format!("the drag was given up, since it needs {}", setback.awaited()))
        }
        Stop::Healed => Fault::refused("the drag was given up".to_owned()),
    }
}
