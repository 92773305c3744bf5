//! Keys: a script gives the element the focus, and then they are real input.

use serde_json::json;

use super::fields::{Change, change};
use crate::browser::conversation::{ErrorCode, Reply};
use crate::browser::live::task::Failure;
use crate::browser::live::task::finder::Finder;
use crate::browser::live::task::gesture::{Device, Gesture};
use crate::browser::live::task::keys::{Chord, key};
use crate::browser::live::task::stages::{Acted, Action, Delivery, Hand};
use crate::browser::live::task::tab::Located;
use crate::browser::live::task::wire::{Fault, Try};

/// `purpose` is one of those that `focus` of `fields.js` knows.
async fn focus(hand: &Hand<'_>, target: &Located, purpose: &str) -> Acted<Change> {
    match change(hand, target, "focus", json!(purpose)).await? {
        Delivery::Taken(Change { is_cut_short: true, .. }) if hand.tab.has_alert().await => {
            Err(Fault::Raise(
                Failure::Alert,
                format!("{} opened an alert as it took the focus, so no key was pressed", target.name),
            ))
        }
        Delivery::Taken(Change { is_cut_short: true, .. }) => {
            Err(target.refusal("left the page as it took the focus"))
        }
        delivery => Ok(delivery),
    }
}

/// The last key may close the window.
fn after_last_key(reply: Reply) -> Acted<()> {
    match reply.code() {
        None | Some(ErrorCode::NoSuchWindow) => Ok(Delivery::Taken(())),
        Some(_) => Err(Fault::of(reply)),
    }
}

pub(crate) struct Press<'a> {
    pub key: &'a str,
}

impl Action for Press<'_> {
    type Plan = ();
    type Receipt = ();

    async fn prepare(&self, _: &mut Finder, _: &Located) -> Try<()> {
        Ok(())
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, (): ()) -> Acted<()> {
        // Which key `ControlOrMeta` is, only the page can say. It makes no difference to the purpose.
        let chord = Chord::parse(self.key, false)?;
        let purpose = match (chord.is_command(), chord.has_character()) {
            (true, _) => "shortcut",
            (false, true) => "text",
            (false, false) => "key",
        };
        let is_mac = match focus(&hand, target, purpose).await? {
            Delivery::Taken(change) => change.inspection.mac,
            Delivery::Withheld(withheld) => return Ok(Delivery::Withheld(withheld)),
        };
        let chord = Chord::parse(self.key, is_mac)?;
        if let Some((name, code)) = chord.scripted {
            return after_last_key(
                hand.change("strike", &json!({"key": name, "keyCode": code, "held": chord.flags()}), &[])
                    .await,
            );
        }
        let device = if chord.flags().is_empty() { Device::SharedKeyboard } else { Device::PrivateKeyboard };
        after_last_key(
            hand.perform(
                Gesture::after_release().keys_down(device, &chord.keys).keys_up(device, &chord.keys),
            )
            .await,
        )
    }
}

/// One key for each character.
pub(crate) struct Type<'a> {
    pub text: &'a str,
}

/// As much of a text as one command can type.
enum Burst {
    Keys(Vec<char>),
    /// A tab or the like, whose key would do something else than to type it.
    Insertion(char),
}

/// A driver drops the keys after one that opens an alert, and does not say so. So the last key goes alone: an
/// alert before it has cut the text short, and one after it has not.
fn bursts(text: &str) -> Vec<Burst> {
    let mut bursts = Vec::new();
    for (place, letter) in text.char_indices() {
        let is_last = place + letter.len_utf8() == text.len();
        let stroke = key(letter.encode_utf8(&mut [0; 4]), false).unwrap_or(letter);
        match bursts.last_mut() {
            _ if letter.is_control() && !matches!(letter, '\n' | '\r') => {
                bursts.push(Burst::Insertion(letter))
            }
            Some(Burst::Keys(keys)) if !is_last => keys.push(stroke),
            _ => bursts.push(Burst::Keys(vec![stroke])),
        }
    }
    bursts
}

impl Burst {
    async fn send(&self, hand: &Hand<'_>, start: Gesture) -> Reply {
        let stroke = |gesture: Gesture, key: &char| {
            gesture.keys_down(Device::SharedKeyboard, &[*key]).keys_up(Device::SharedKeyboard, &[*key])
        };
        match self {
            Self::Keys(keys) => hand.perform(keys.iter().fold(start, stroke)).await,
            Self::Insertion(letter) => hand.change("insert", &json!(letter), &[]).await,
        }
    }
}

impl Action for Type<'_> {
    type Plan = ();
    type Receipt = ();

    async fn prepare(&self, _: &mut Finder, _: &Located) -> Try<()> {
        Ok(())
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, (): ()) -> Acted<()> {
        if let Delivery::Withheld(withheld) = focus(&hand, target, "text").await? {
            return Ok(Delivery::Withheld(withheld));
        }
        let bursts = bursts(&self.text.replace("\r\n", "\n"));
        let Some((last, earlier)) = bursts.split_last() else { return Ok(Delivery::Taken(())) };
        let mut start = Gesture::after_release();
        for burst in earlier {
            let reply = burst.send(&hand, std::mem::take(&mut start)).await;
            if reply.error.is_some() {
                return Err(Fault::of(reply));
            }
            if hand.tab.has_alert().await {
                let why = format!(
                    "an alert opened before {} had all of its keys: answer it, and type the rest",
                    target.name
                );
                return Err(Fault::Raise(Failure::Alert, why));
            }
        }
        after_last_key(last.send(&hand, start).await)
    }
}
