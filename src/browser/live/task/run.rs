//! Tries a call until it succeeds or its time is over.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::{Value, json};

use super::finding::{Purpose, Route, Stretch};
use super::request::{Call, Link, Request};
use super::wire::{Command, Reply, Stop, Try, Wire};
use super::{Failure, Next};
use crate::browser::conversation::Pauses;
use crate::browser::live::Goal;
use crate::{Error, ErrorKind, Expected, Interface, Query, Result, Warning};

/// An element that the page drops during a script is gone at the next try. A stale start stays stale.
const UPSETS: usize = 20;

pub(super) struct Run {
    pub wire: Wire,
    pub interface: Interface,
    pub route: Route,
    pub queries: Vec<Query>,
    call: Call,
    timeout: Duration,
    pub watched: bool,
    pub whole_page: bool,
    /// Whether the call is about all the matches.
    pub takes_many: bool,
    /// This try's searches with their matches, and how many of them a watcher could have heard of.
    pub trail: Vec<(Stretch, Vec<String>)>,
    pub reported: usize,
    /// How many matches a place in the path would have needed.
    pub shortfall: Option<Expected>,
    /// For each query that the watcher has heard of, whether it had found something.
    pub told: BTreeMap<usize, bool>,
    pub notes: Vec<String>,
    /// How many frames the driver has been taken into, and whether the pages around them have a guard.
    pub depth: usize,
    pub is_guarded: bool,
    pub began_at_top: bool,
    /// How the next search should aim at its one candidate, and that candidate with the reply.
    pub aiming: Option<String>,
    pub ahead: Option<(String, Reply)>,
    /// Whether a click has been made, so that only its effect is awaited.
    pub has_acted: bool,
}

pub(super) fn gives(value: impl Into<Value>) -> Next {
    Next::Done { value: value.into(), elements: Vec::new() }
}

fn elements(elements: Vec<String>) -> Next {
    Next::Done { value: Value::Null, elements }
}

impl Run {
    pub fn new(request: Request, queries: Vec<Query>, interface: Interface, wire: Wire) -> Result<Self> {
        let Request { path, call, timeout, watched, whole_page } = request;
        let invalid = |why: &str| Err(Error::new(ErrorKind::Syntax, why));
        let target = if let Call::DragTo { target } = &call { Some(target) } else { None };
        let paths = || [&path].into_iter().chain(target);
        if paths().flat_map(|own| &own.links).filter(|link| **link == Link::Query).count() != queries.len()
            || paths().any(|own| own.links.first() != Some(&Link::Query))
        {
            return invalid("the path does not fit its queries");
        }
        if paths().any(|own| {
            own.links.last() == Some(&Link::Frame)
                || own.links.windows(2).any(|two| two[0] == Link::Frame && two[1] != Link::Query)
        }) {
            return invalid("a frame is no element: locate something within it");
        }
        if timeout.is_nan() || timeout < 0.0 {
            return invalid("a timeout cannot be negative");
        }
        match &call {
            Call::Press { key } => drop(super::keys::chord(key, false)?),
            Call::Expect(assertion) => assertion.check()?,
            _ => {}
        }
        let takes_many =
            matches!(call, Call::FindAll | Call::All | Call::Count | Call::WaitUntilGone | Call::IsVisible)
                || matches!(&call, Call::Expect(own) if own.takes_many());
        Ok(Self {
            wire,
            interface,
            route: Route { path, start: "start", first: 0 },
            queries,
            call,
            timeout: Duration::try_from_secs_f64(timeout).unwrap_or(Duration::MAX),
            watched,
            whole_page,
            takes_many,
            trail: Vec::new(),
            reported: 0,
            shortfall: None,
            told: BTreeMap::new(),
            notes: Vec::new(),
            depth: 0,
            is_guarded: false,
            began_at_top: false,
            aiming: None,
            ahead: None,
            has_acted: false,
        })
    }

    pub fn warnings(&self) -> Vec<(Warning, String)> {
        let of = |(number, query): (usize, &Query)| {
            let stretch = Stretch { queries: number..number + 1, ..self.route.stretch() };
            let all = if number == 0 {
                self.search(&stretch, Goal::All).warnings()
            } else {
                query.warnings(crate::Markup::Html)
            };
            all.into_iter().map(|warning| (warning, query.as_str().to_owned())).collect::<Vec<_>>()
        };
        self.queries.iter().enumerate().flat_map(of).collect()
    }

    pub fn described(&self) -> String {
        self.route.described(&self.queries)
    }

    pub async fn finish(mut self) -> Result<Next> {
        let call = self.call.clone();
        let (mut began, mut pauses, mut upsets) = (Duration::ZERO, Pauses::default(), 0);
        loop {
            (self.trail, self.reported, self.shortfall) = Default::default();
            let mut outcome = self.attempt(&call).await;
            upsets = if matches!(outcome, Err(Stop::Upset(_))) { upsets + 1 } else { 0 };
            let is_late =
                self.wire.elapsed().saturating_sub(began) >= self.timeout && !(1..UPSETS).contains(&upsets);
            if let (Err(Stop::Wait(awaited) | Stop::Upset(awaited)), true) = (&outcome, is_late) {
                outcome = self.give_up(&call, awaited.clone(), upsets > 0).await;
            }
            match (self.leave().await, &outcome) {
                (Err(stop), _) => outcome = Err(stop),
                (Ok(Some(cover)), Ok(_) | Err(Stop::Fail(Failure::Refused, _))) => {
                    self.has_acted = false;
                    let awaited = format!("{} to be no longer covered by {}", self.described(), cover);
                    outcome = Err(if is_late {
                        Stop::Fail(Failure::Timeout, self.waited(&awaited))
                    } else {
                        Stop::Wait(awaited)
                    });
                }
                _ => {}
            }
            if let Err(Stop::Wait(_) | Stop::Upset(_)) = outcome {
                let pause = pauses.next();
                let left = self.timeout.saturating_sub(self.wire.elapsed().saturating_sub(began));
                outcome =
                    self.wire.sleep(if upsets > 0 { pause } else { pause.min(left) }).await.and(outcome);
            }
            match outcome {
                Ok(done) => return Ok(done),
                Err(Stop::Fail(kind, message)) => return Ok(Next::Fail { kind, message }),
                Err(Stop::Query(error)) => return Err(error),
                Err(Stop::Healed) => began = self.wire.elapsed(),
                Err(Stop::Wait(_) | Stop::Upset(_)) => {}
            }
        }
    }

    fn waited(&self, awaited: &str) -> String {
        format!("waited {} s for {awaited}", self.timeout.as_secs_f64())
    }

    async fn give_up(&mut self, call: &Call, awaited: String, is_upset: bool) -> Try<Next> {
        if is_upset
            && self.route.stretch().start.is_some()
            && (awaited.contains("stale") || awaited.contains("detached"))
        {
            return Err(Stop::Fail(Failure::Driver, awaited));
        }
        self.report().await?;
        let (kind, expected) = match call {
            Call::FindAll if !is_upset => return Ok(elements(Vec::new())),
            Call::Find if !is_upset => {
                return Err(Stop::Fail(Failure::Missing, self.explanation((1..).into()).await));
            }
            Call::WaitUntilGone => (Failure::Timeout, 0.into()),
            Call::Expect(assertion) => (Failure::Assertion, assertion.expected_count()),
            _ => (Failure::Timeout, 1.into()),
        };
        let explanation = self.explanation(expected).await;
        Err(Stop::Fail(kind, format!("{}\n\n{explanation}", self.waited(&awaited)).trim_end().to_owned()))
    }

    pub async fn all(&mut self, purpose: Purpose) -> Try<Vec<String>> {
        let route = self.route.clone();
        self.resolve(&route, &route.path.links, route.stretch(), purpose).await
    }

    pub async fn one(&mut self, purpose: Purpose) -> Try<String> {
        let found = self.all(purpose).await?;
        let only = self.only(found, &self.route)?;
        self.report().await.map(|()| only)
    }

    /// A state, a text or a value of each element, by its name in `states.js`.
    pub async fn read(&self, elements: &[String], what: &str, name: &str) -> Try<Vec<Value>> {
        if elements.is_empty() {
            return Ok(Vec::new());
        }
        self.wire
            .call("", &format!("states().read(arguments[1], {}, {})", json!(what), json!(name)), elements)
            .await?
            .json()
    }

    /// What only one kind of element has.
    async fn question(&mut self, what: &str, kind: &str) -> Try<Next> {
        let only = self.one(Purpose::default()).await?;
        let answer = self.read(&[only], what, "").await?.pop().filter(|own| !own.is_null());
        answer
            .map(gives)
            .ok_or_else(|| Stop::Fail(Failure::Refused, format!("{} is no {kind}", self.described())))
    }

    async fn find(&mut self, is_first: bool) -> Try<Next> {
        let stretch = Stretch { queries: 0..self.queries.len(), ..self.route.stretch() };
        let (mut found, has_waited) = self.matches(&stretch, Goal::Find).await?;
        self.trail.push((stretch, found.clone()));
        if found.is_empty() {
            if !has_waited && self.timeout.is_zero() {
                let patience =
                    self.wire.send(Command::ImplicitWait).await?.value.as_f64().unwrap_or_default();
                self.timeout = Duration::try_from_secs_f64(patience / 1000.0).unwrap_or_default();
            }
            return Err(Stop::Wait(String::new()));
        }
        found.truncate(if is_first { 1 } else { found.len() });
        self.report().await.map(|()| elements(found))
    }

    async fn attempt(&mut self, call: &Call) -> Try<Next> {
        let plain = Purpose::default();
        match call {
            Call::Find | Call::FindAll => self.find(matches!(call, Call::Find)).await,
            Call::All | Call::Count => {
                let found = self.all(plain).await?;
                self.report().await?;
                Ok(if matches!(call, Call::All) { elements(found) } else { gives(found.len()) })
            }
            Call::Element => Ok(elements(vec![self.one(plain).await?])),
            Call::Explain => {
                self.all(plain).await?;
                Ok(gives(self.explanation((1..).into()).await))
            }
            Call::WaitUntilGone => {
                let found = self.all(plain).await?;
                if self.read(&found, "visible", "").await?.contains(&Value::Bool(true)) {
                    return Err(Stop::Wait(format!("{} to be gone", self.described())));
                }
                self.report().await.map(|()| gives(()))
            }
            Call::IsVisible => {
                let found = self.all(plain).await?;
                self.report().await?;
                if found.len() > 1 {
                    let why = format!(
                        "{} has {} matches, and only one can be asked",
                        self.described(),
                        found.len()
                    );
                    return Err(Stop::Fail(
                        Failure::Refused,
                        format!("{why}\n\n{}", self.explanation(1.into()).await),
                    ));
                }
                Ok(gives(self.read(&found, "visible", "").await?.contains(&Value::Bool(true))))
            }
            Call::Text => {
                let element = self.one(plain).await?;
                Ok(gives(self.wire.send(Command::Text { element }).await?.text()?))
            }
            Call::GetAttribute { name } => {
                let only = self.one(plain).await?;
                Ok(gives(self.read(&[only], "attribute", name).await?.pop()))
            }
            Call::InputValue => self.question("value", "field").await,
            Call::IsEnabled => self.question("enabled", "element").await,
            Call::IsChecked => self.question("checked", "checkbox, radio button or switch").await,
            Call::Click => self.click(1, None).await,
            Call::Dblclick => self.click(2, None).await,
            Call::Hover => self.click(0, None).await,
            Call::Check { checked } => self.check(*checked).await,
            Call::DragTo { target } => self.drag(target).await,
            Call::Fill { text } => self.fill(text).await,
            Call::Press { key } => self.press(key).await,
            Call::PressSequentially { text } => self.type_keys(text).await,
            Call::SelectOption { options } => self.select(options).await,
            Call::SetInputFiles { files } => self.upload(files).await,
            Call::Focus => self.focus(false).await.map(|_| gives(())),
            Call::Blur => self.blur().await,
            Call::Expect(assertion) => self.expect(assertion).await,
        }
    }
}
