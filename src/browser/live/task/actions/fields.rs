//! What a script changes in a field: its text, its options and its focus.
//!
//! One script looks whether the field is ready and then changes it, so that nothing can come in between.

use serde::Deserialize;
use serde_json::{Value, json};

use super::files::{self, FileField};
use crate::browser::live::protocol::Inspection;
use crate::browser::live::task::Failure;
use crate::browser::live::task::finder::Finder;
use crate::browser::live::task::request::Choice;
use crate::browser::live::task::stages::{Acted, Action, Delivery, Hand, Withheld};
use crate::browser::live::task::tab::{Located, Tab};
use crate::browser::live::task::wire::{Fault, Setback, Stop, Try};

/// How many of a list's options a message names.
const LISTED: usize = 12;

/// What a function of `fields.js` gives.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Change {
    #[serde(flatten)]
    pub inspection: Inspection,
    unfocused: bool,
    /// Why it can never be done.
    refused: Option<Refusal>,
    /// The option that cannot be chosen yet.
    lacking: Option<Lack>,
    /// The values that were chosen.
    values: Vec<String>,
    /// The text that a field had before, if it still has that and not the new one.
    kept: Option<Kept>,
    /// A script gives nothing if the page opens an alert or is replaced. By then it has made its change.
    #[serde(skip)]
    pub is_cut_short: bool,
}

#[derive(Deserialize)]
#[serde(tag = "why", rename_all = "camelCase")]
enum Refusal {
    NoText { kind: String },
    CannotHold { kind: String },
    TooLong { most: usize },
    LostFocus,
    FileField,
    NoSelect { tag: String },
    OnlyOne,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Lack {
    /// Among the choices.
    place: usize,
    disabled: bool,
    labels: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Kept {
    text: String,
    secret: bool,
}

/// Calls a function of `fields.js` on the element. It is withheld if the function finds the element not ready.
pub(super) async fn change(
    hand: &Hand<'_>,
    target: &Located,
    function: &str,
    argument: Value,
) -> Acted<Change> {
    let reply = hand.change(function, &argument, std::slice::from_ref(&target.element)).await;
    if reply.error.is_some() {
        return hand.after_error(reply).await;
    }
    let change: Change = reply.json().unwrap_or(Change { is_cut_short: true, ..Change::default() });
    let lacking =
        if change.unfocused { Some("take the focus".to_owned()) } else { change.inspection.obstacle() };
    Ok(match lacking {
        Some(lacking) => Delivery::Withheld(Withheld::Unready(target.awaited(lacking))),
        None => Delivery::Taken(change),
    })
}

impl Refusal {
    /// It follows the locator's name. `text` is what was to be filled in.
    fn worded(&self, text: &str) -> String {
        match self {
            Self::NoText { kind } => format!("is a {kind}, which takes no text"),
            Self::CannotHold { .. } if text.contains('\n') => {
                "has one line, and the text has a line break".to_owned()
            }
            Self::CannotHold { kind } if kind == "password" => {
                "is a field of type password, which cannot hold that text".to_owned()
            }
            Self::CannotHold { kind } => format!("is a field of type {kind}, which cannot hold {text:?}"),
            Self::TooLong { most } => format!("takes at most {most} characters"),
            Self::LostFocus => "lost the focus before it took the text".to_owned(),
            Self::FileField => "is a file field, which `set_input_files` with no files empties".to_owned(),
            Self::NoSelect { tag } => format!("is a <{tag}>, and only a <select> has options"),
            Self::OnlyOne => "takes only one option".to_owned(),
        }
    }
}

pub(crate) struct Fill {
    text: String,
}

impl Fill {
    pub fn new(text: &str) -> Self {
        Self { text: text.replace("\r\n", "\n").replace('\r', "\n") }
    }

    /// A mask may make the old text of the new one. Otherwise the page has undone the input.
    fn is_undone(&self, kept: &Kept) -> bool {
        let letters = |text: &str| -> String {
            text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
        };
        kept.secret || letters(&kept.text) != letters(&self.text)
    }

    /// As in Selenium, a file field takes its paths as a text.
    async fn upload(&self, hand: Hand<'_>, target: &Located) -> Acted<Option<Kept>> {
        let paths: Vec<_> = self.text.lines().map(str::to_owned).collect();
        match FileField::of(target, &paths, hand.tab).await {
            Ok(field) => {
                match files::give(hand, &field, &paths).await {
                    Err(Fault::Raise(Failure::Driver, why)) => Err(target
                        .refusal(format!("is a file field, and did not take the text as a path: {why}"))),
                    outcome => Ok(outcome?.map(|()| None)),
                }
            }
            Err(Stop::Fault(fault)) => Err(fault),
            // The script has left the field alone.
            Err(_) => Ok(Delivery::Withheld(Withheld::Unready(target.awaited("take files")))),
        }
    }
}

impl Action for Fill {
    type Plan = ();
    type Receipt = Option<Kept>;

    async fn prepare(&self, finder: &mut Finder, _: &Located) -> Try<()> {
        if finder.watcher.is_some() { finder.tab.typed(&self.text).await } else { Ok(()) }
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, (): ()) -> Acted<Option<Kept>> {
        match change(&hand, target, "fill", json!(self.text)).await? {
            Delivery::Taken(Change { refused: Some(Refusal::FileField), .. }) if !self.text.is_empty() => {
                self.upload(hand, target).await
            }
            Delivery::Taken(Change { refused: Some(refusal), .. }) => {
                Err(target.refusal(refusal.worded(&self.text)))
            }
            delivery => Ok(delivery.map(|change| change.kept.filter(|kept| self.is_undone(kept)))),
        }
    }

    /// A framework may put the old text back at first, and the new one once its state has changed.
    async fn check(&self, tab: &mut Tab, target: &Located, kept: &Option<Kept>) -> Try<Value> {
        let Some(kept) = kept else { return Ok(Value::Null) };
        let keeps_it = match tab.read_one(target, "content", "").await {
            Err(Stop::Setback(Setback::Stale(_))) => {
                return Err(target.refusal("left the page without taking the text").into());
            }
            content => content? == kept.text,
        };
        if !keeps_it {
            return Ok(Value::Null);
        }
        let old = if kept.secret { "its old one".to_owned() } else { format!("{:?}", kept.text) };
        Err(Stop::wait(target.awaited(format!("take the text, but it keeps {old}"))))
    }
}

pub(crate) struct Select<'a> {
    pub choices: &'a [Choice],
}

impl Select<'_> {
    fn awaited(&self, target: &Located, lack: &Lack) -> String {
        let option = match self.choices.get(lack.place) {
            Some(Choice::Any(text) | Choice::Value(text) | Choice::Label(text)) => {
                format!("the option {text:?}")
            }
            Some(Choice::Index(place)) => format!("the option at place {place}"),
            None => "the option".to_owned(),
        };
        if lack.disabled {
            return format!("{option} of {}", target.awaited("be enabled"));
        }
        target
            .awaited(format!("have {option}, but it has {:?}", &lack.labels[..lack.labels.len().min(LISTED)]))
    }
}

impl Action for Select<'_> {
    type Plan = ();
    type Receipt = Vec<String>;

    async fn prepare(&self, _: &mut Finder, _: &Located) -> Try<()> {
        Ok(())
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, (): ()) -> Acted<Vec<String>> {
        match change(&hand, target, "select", json!(self.choices)).await? {
            Delivery::Taken(Change { refused: Some(refusal), .. }) => Err(target.refusal(refusal.worded(""))),
            Delivery::Taken(Change { lacking: Some(lack), .. }) => {
                Ok(Delivery::Withheld(Withheld::Unready(self.awaited(target, &lack))))
            }
            delivery => Ok(delivery.map(|change| change.values)),
        }
    }

    async fn check(&self, _: &mut Tab, _: &Located, values: &Vec<String>) -> Try<Value> {
        Ok(json!(values))
    }
}

pub(crate) struct Focus;

impl Action for Focus {
    type Plan = ();
    type Receipt = ();

    async fn prepare(&self, _: &mut Finder, _: &Located) -> Try<()> {
        Ok(())
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, (): ()) -> Acted<()> {
        Ok(change(&hand, target, "focus", json!("focus")).await?.map(drop))
    }
}

pub(crate) struct Blur;

impl Action for Blur {
    type Plan = ();
    type Receipt = ();

    async fn prepare(&self, _: &mut Finder, _: &Located) -> Try<()> {
        Ok(())
    }

    async fn act(&self, hand: Hand<'_>, target: &Located, (): ()) -> Acted<()> {
        Ok(change(&hand, target, "blur", Value::Null).await?.map(drop))
    }
}
