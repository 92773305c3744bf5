//! What each call does, and what it says when its time runs out.

use serde_json::Value;

use super::actions::{Blur, Check, Click, Drag, Fill, Focus, Hover, Press, Select, Type, Upload};
use super::expect::expect;
use super::finder::Finder;
use super::request::Call;
use super::stages::Performer;
use super::tab::Approach;
use super::wire::{Fault, Setback, Stop, Try};
use super::{Failure, Next};
use crate::Result;

fn gives(value: impl Into<Value>) -> Next {
    Next::Done { value: value.into(), elements: Vec::new() }
}

fn elements(elements: Vec<String>) -> Next {
    Next::Done { value: Value::Null, elements }
}

/// From the first command to the result. It leaves the driver in the frame where it was.
pub(super) async fn run(call: Call, mut finder: Finder, performer: Performer) -> Result<Next> {
    let last = match dispatch(&call, &mut finder, performer).await {
        Ok(done) => Ok(done),
        Err(fault) => fail(fault, &call, &mut finder).await,
    };
    match finder.tab.leave().await {
        Ok(_) => last,
        Err(fault) => fail(fault, &call, &mut finder).await,
    }
}

async fn fail(fault: Fault, call: &Call, finder: &mut Finder) -> Result<Next> {
    match fault {
        Fault::Raise(kind, message) => Ok(Next::Fail { kind, message }),
        Fault::Late(setback) => Ok(give_up(call, finder, &setback).await),
        Fault::Query(error) => Err(error),
    }
}

async fn dispatch(call: &Call, finder: &mut Finder, performer: Performer) -> Result<Next, Fault> {
    let value = match call {
        Call::Click(options) => performer.perform(Click { presses: 1, options }, finder).await,
        Call::Dblclick(options) => performer.perform(Click { presses: 2, options }, finder).await,
        Call::Hover => performer.perform(Hover, finder).await,
        Call::Check { checked } => performer.perform(Check { wanted: *checked }, finder).await,
        Call::DragTo { .. } => performer.perform(Drag, finder).await,
        Call::Fill { text } => performer.perform(Fill::new(text), finder).await,
        Call::Press { key } => performer.perform(Press { key }, finder).await,
        Call::PressSequentially { text } => performer.perform(Type { text }, finder).await,
        Call::SelectOption { options } => performer.perform(Select { choices: options }, finder).await,
        Call::SetInputFiles { files } => performer.perform(Upload { paths: files }, finder).await,
        Call::Focus => performer.perform(Focus, finder).await,
        Call::Blur => performer.perform(Blur, finder).await,
        _ => loop {
            match ask(call, finder).await {
                Ok(done) => return Ok(done),
                Err(stop) => finder.recover(stop).await?,
            }
        },
    };
    value.map(gives)
}

/// One try of a call that only reads.
async fn ask(call: &Call, finder: &mut Finder) -> Try<Next> {
    match call {
        Call::Find => Ok(elements(finder.find().await?.into_iter().take(1).collect())),
        Call::FindAll => finder.find().await.map(elements),
        Call::All => all(finder).await.map(elements),
        Call::Count => Ok(gives(all(finder).await?.len())),
        Call::Element => Ok(elements(vec![finder.one(Approach::Reading, None).await?.element])),
        Call::Explain => {
            finder.all(Approach::Reading).await?;
            Ok(gives(finder.explanation((1..).into()).await))
        }
        Call::WaitUntilGone => {
            let found = finder.all(Approach::Reading).await?;
            if is_any_visible(finder, &found).await? {
                return Err(Stop::wait(format!("{} to be gone", finder.described())));
            }
            finder.report().await.map(|()| gives(()))
        }
        Call::IsVisible => {
            let found = all(finder).await?;
            if found.len() > 1 {
                let why =
                    format!("{} has {} matches, and only one can be asked", finder.described(), found.len());
                return Err(Stop::refused(format!("{why}\n\n{}", finder.explanation(1.into()).await)));
            }
            is_any_visible(finder, &found).await.map(gives)
        }
        Call::Text => {
            let target = finder.one(Approach::Reading, None).await?;
            finder.tab.text(target.element).await.map(gives)
        }
        Call::GetAttribute { name } => {
            let target = finder.one(Approach::Reading, None).await?;
            finder.tab.read_one(&target, "attribute", name).await.map(gives)
        }
        Call::InputValue => state(finder, "value", "field").await,
        Call::IsEnabled => state(finder, "enabled", "element").await,
        Call::IsChecked => state(finder, "checked", "checkbox, radio button or switch").await,
        Call::Expect(assertion) => expect(assertion, finder).await.map(gives),
        action => unreachable!("{action:?} is an action, and is never tried again"),
    }
}

async fn all(finder: &mut Finder) -> Try<Vec<String>> {
    let found = finder.all(Approach::Reading).await?;
    finder.report().await.map(|()| found)
}

async fn is_any_visible(finder: &Finder, elements: &[String]) -> Try<bool> {
    Ok(finder.tab.read(elements, "visible", "").await?.contains(&Value::Bool(true)))
}

/// What only one kind of element has.
async fn state(finder: &mut Finder, what: &str, kind: &str) -> Try<Next> {
    let target = finder.one(Approach::Reading, None).await?;
    match finder.tab.read_one(&target, what, "").await? {
        Value::Null => Err(target.refusal(format!("is no {kind}")).into()),
        value => Ok(gives(value)),
    }
}

async fn give_up(call: &Call, finder: &mut Finder, setback: &Setback) -> Next {
    let is_plain_miss = matches!(setback, Setback::Wait(_));
    let (kind, expected) = match call {
        Call::FindAll if is_plain_miss => return elements(Vec::new()),
        Call::Find if is_plain_miss => {
            return Next::Fail { kind: Failure::Missing, message: finder.explanation((1..).into()).await };
        }
        Call::WaitUntilGone => (Failure::Timeout, 0.into()),
        Call::Expect(assertion) => (Failure::Assertion, assertion.expected_count()),
        _ => (Failure::Timeout, 1.into()),
    };
    let waited = finder.patience.waited_for(setback);
    let message = format!("{waited}\n\n{}", finder.explanation(expected).await);
    Next::Fail { kind, message: message.trim_end().to_owned() }
}
