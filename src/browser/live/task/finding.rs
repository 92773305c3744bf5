//! Follows a locator's path: its queries, its places and its frames.

use std::ops::Range;

use serde::Deserialize;
use serde_json::{Value, json};

use super::Failure;
use super::pointer::{POINTER, aiming_too};
use super::request::{Link, Path};
use super::run::Run;
use super::wire::{Command, Reply, Stop, Try};
use crate::browser::live::protocol::Marks;
use crate::browser::live::{Context, Goal, Search, Step, strategy_of};
use crate::{Expected, Query};

/// A path, with the name of its start and the number of its first query.
#[derive(Clone)]
pub(super) struct Route {
    pub path: Path,
    pub start: &'static str,
    pub first: usize,
}

/// Queries that follow each other, and so are one search.
#[derive(Clone)]
pub(super) struct Stretch {
    pub context: Context,
    pub start: Option<String>,
    pub queries: Range<usize>,
}

/// What the frames on the way must be ready for.
#[derive(Clone, Copy, Default)]
pub(super) struct Purpose {
    pub is_pointed: bool,
    pub presses: usize,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Entrance {
    is_frame: bool,
    hidden: bool,
    is_top: bool,
    marks: Marks,
}

impl Route {
    pub fn stretch(&self) -> Stretch {
        let start = (self.path.context != Context::Driver).then(|| self.start.to_owned());
        Stretch { context: self.path.context, start, queries: self.first..self.first }
    }

    /// The links up to its last frame.
    pub fn frames(&self) -> &[Link] {
        &self.path.links
            [..self.path.links.iter().rposition(|link| *link == Link::Frame).map_or(0, |last| last + 1)]
    }

    pub fn described(&self, queries: &[Query]) -> String {
        let mut queries = queries[self.first..].iter();
        self.path.links.iter().fold(String::new(), |so_far, link| match link {
            Link::Query => {
                let own = queries.next().map(|query| format!("`{query}`")).unwrap_or_default();
                if so_far.is_empty() { own } else { format!("{own} within {so_far}") }
            }
            Link::Frame => format!("the frame {so_far}"),
            Link::Nth(0) => format!("the first {so_far}"),
            Link::Nth(-1) => format!("the last {so_far}"),
            Link::Nth(place) => format!("the {so_far} at place {place}"),
        })
    }
}

impl Run {
    pub fn search(&self, stretch: &Stretch, goal: Goal) -> Search {
        let search = Search::new(self.queries[stretch.queries.clone()].to_vec(), stretch.context, goal);
        if self.whole_page { search.with_whole_page() } else { search }
    }

    /// The matches, and whether the driver searched and so has had its implicit wait.
    pub async fn matches(&mut self, stretch: &Stretch, goal: Goal) -> Try<(Vec<String>, bool)> {
        let (search, start) = (self.search(stretch, goal), &stretch.start);
        let (mut step, mut carried) = (search.step(None)?, Vec::new());
        loop {
            match step {
                Step::Script { script } => {
                    let aiming = self.aiming.take();
                    let script = aiming.map_or(script.clone(), |aiming| aiming_too(&script, &aiming));
                    let reply = self
                        .wire
                        .send(Command::Script { script, start: start.clone(), elements: Vec::new() })
                        .await?;
                    let (text, aimed) = reply.text()?.split_once('\n').unwrap_or((reply.text()?, ""));
                    if let Some((only, rest)) = reply.elements.split_first().filter(|_| !aimed.is_empty()) {
                        self.ahead = Some((
                            only.clone(),
                            Reply { value: aimed.into(), elements: rest.to_vec(), ..Reply::default() },
                        ));
                    }
                    step = search.step(Some(text))?;
                    carried = reply.elements;
                }
                Step::Driver { by, value } => {
                    return Ok((
                        self.wire.send(Command::Find { start: start.clone(), by, value }).await?.elements,
                        true,
                    ));
                }
                Step::Found { elements, .. } => {
                    let found: Option<_> =
                        elements.into_iter().map(|place| carried.get(place).cloned()).collect();
                    return Ok((
                        found.ok_or(Stop::Upset("the page to give its elements".to_owned()))?,
                        false,
                    ));
                }
                Step::Wait { awaited } => return Err(Stop::Upset(awaited)),
            }
        }
    }

    /// The matches. It leaves the driver in their frame, and `depth` says how deep that is.
    pub async fn resolve(
        &mut self,
        route: &Route,
        links: &[Link],
        mut stretch: Stretch,
        purpose: Purpose,
    ) -> Try<Vec<String>> {
        let mut found = Vec::new();
        for (place, link) in links.iter().enumerate() {
            match *link {
                Link::Query => {
                    stretch.queries.end += 1;
                    let is_last = links.get(place + 1) != Some(&Link::Query);
                    if is_last || self.watched {
                        found = self.matches(&stretch, Goal::All).await?.0;
                        self.trail.push((stretch.clone(), found.clone()));
                    }
                    // A watcher knows a search only from one start.
                    if let ([only], false) = (&found[..], is_last || !self.watched) {
                        stretch = within(Some(only), &stretch);
                    }
                }
                Link::Nth(place) => {
                    let from_start = if place < 0 { place + found.len() as i64 } else { place };
                    let Some(only) = usize::try_from(from_start).ok().and_then(|own| found.get(own)).cloned()
                    else {
                        self.shortfall =
                            Some(((if place < 0 { -place } else { place + 1 } as usize)..).into());
                        return Ok(Vec::new());
                    };
                    stretch = within(Some(&only), &stretch);
                    found = vec![only];
                }
                Link::Frame if found.is_empty() => return Ok(found),
                Link::Frame => {
                    let frame = self.only(std::mem::take(&mut found), route)?;
                    self.enter(frame, purpose).await?;
                    stretch = within(None, &stretch);
                }
            }
        }
        Ok(found)
    }

    pub fn only(&self, found: Vec<String>, route: &Route) -> Try<String> {
        let [only] = found
            .try_into()
            .map_err(|_| Stop::Wait(format!("exactly one match of {}", route.described(&self.queries))))?;
        Ok(only)
    }

    async fn enter(&mut self, frame: String, purpose: Purpose) -> Try<()> {
        self.report().await?;
        let call = format!("pointer().enter(arguments[1][0], {}, {})", purpose.is_pointed, purpose.presses);
        let entrance: Entrance =
            self.wire.call(POINTER, &call, std::slice::from_ref(&frame)).await?.json()?;
        let marks = &entrance.marks;
        if !entrance.is_frame {
            return Err(Stop::Fail(Failure::Refused, format!("{marks} is no frame")));
        }
        if entrance.hidden {
            return Err(Stop::Wait(format!("the frame {marks} to be shown")));
        }
        self.is_guarded = purpose.presses > 0;
        if self.depth == 0 {
            self.began_at_top = entrance.is_top;
        }
        self.wire.send(Command::Frame { element: Some(frame) }).await?;
        self.depth += 1;
        Ok(())
    }

    /// Puts the driver back where it was, and gives what a press has hit in the pages around the frame.
    pub async fn leave(&mut self) -> Try<Option<Marks>> {
        let (depth, is_guarded) = (std::mem::take(&mut self.depth), std::mem::take(&mut self.is_guarded));
        if depth > 0 && self.wire.has_alert().await {
            if !self.began_at_top {
                let why = "an alert is open, and to leave the frame would dismiss it: answer it, and switch back yourself";
                return Err(Stop::Fail(Failure::Alert, why.to_owned()));
            }
            return self.wire.send(Command::Window).await.map(|_| None);
        }
        let mut cover = None;
        for _ in 0..depth {
            // The step may have removed the frame, or closed the window.
            let reply = self.wire.ask(Command::Frame { element: None }).await;
            if reply.error.is_some() {
                if self.began_at_top {
                    self.wire.ask(Command::Window).await;
                }
                break;
            }
            if is_guarded {
                cover = cover.or(self.verdict().await.cover);
            }
        }
        Ok(cover)
    }

    /// Tells the watcher of the searches so far, once each has its last result. It may heal one of them.
    pub async fn report(&mut self) -> Try<()> {
        let trail: Vec<_> = self.trail.iter().skip(self.reported).filter(|_| self.watched).cloned().collect();
        self.reported = self.trail.len();
        let last = trail.len().saturating_sub(1);
        for (place, (stretch, found)) in trail.into_iter().enumerate() {
            let number = stretch.queries.start;
            let is_told = self.told.get(&number).is_some_and(|had_found| *had_found || found.is_empty());
            if stretch.queries.len() != 1 || is_told {
                continue;
            }
            self.told.insert(number, !found.is_empty());
            let query = &self.queries[number];
            let many = self.takes_many || place < last || self.is_picked(number);
            let count = if many { found.len() } else { found.len().min(1) };
            let event =
                json!({"by": strategy_of(query), "value": query.as_str(), "many": many, "count": count});
            let elements = found[..count].to_vec();
            let answer = self
                .wire
                .send(Command::Searched { query: number, start: stretch.start, elements, event })
                .await?
                .value;
            self.notes.extend(
                answer["notes"].as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned),
            );
            if let (Some(by), Some(value)) = (answer["heal"]["by"].as_str(), answer["heal"]["value"].as_str())
            {
                self.queries[number] = crate::browser::live::query_of(by, value)?;
                self.told.insert(number, true);
                return Err(Stop::Healed);
            }
        }
        Ok(())
    }

    fn is_picked(&self, number: usize) -> bool {
        let mut places = self.route.path.links.iter().enumerate().filter(|(_, link)| **link == Link::Query);
        places
            .nth(number)
            .is_some_and(|(place, _)| matches!(self.route.path.links.get(place + 1), Some(Link::Nth(_))))
    }

    /// Why the last search has too few or too many matches. It is empty if the page cannot be asked.
    pub async fn explanation(&mut self, expected: Expected) -> String {
        let Some(stretch) = self
            .trail
            .iter()
            .find(|(_, found)| found.is_empty())
            .or(self.trail.last())
            .map(|own| own.0.clone())
        else {
            return String::new();
        };
        let search = self.search(&stretch, Goal::All);
        let command = Command::Script {
            script: search.explanation_script(),
            start: stretch.start,
            elements: Vec::new(),
        };
        let reply = self.wire.ask(command).await;
        let explained = reply.text().ok().and_then(|text| {
            search.explain_for(text, self.shortfall.unwrap_or(expected), self.interface).ok()
        });
        explained.into_iter().chain(self.notes.drain(..)).collect::<Vec<_>>().join("\n\n")
    }
}

/// The search that follows one, from an element or from a frame's page.
fn within(element: Option<&String>, before: &Stretch) -> Stretch {
    let context = if element.is_some() { Context::Element } else { Context::Driver };
    Stretch { context, start: element.cloned(), queries: before.queries.end..before.queries.end }
}
