//! Follows a locator's route to its elements, and decides what follows a try that failed.

use std::time::Duration;

use serde_json::Value;

use super::Failure;
use super::patience::Patience;
use super::request::{Call, Request};
use super::route::{Leg, Route, Router, Scope, Term, described};
use super::searcher::Searcher;
use super::tab::{Approach, Located, Tab};
use super::watcher::Watcher;
use super::wire::{Fault, Setback, Stop, Try};
use crate::browser::conversation::Reply;
use crate::browser::live::Goal;
use crate::{Expected, Interface, Markup, Query, Result, Warning};

pub(super) struct Finder {
    pub tab: Tab,
    pub patience: Patience,
    pub route: Route,
    /// Where a drag ends.
    pub destination: Option<Route>,
    pub watcher: Option<Watcher>,
    searcher: Searcher,
    attempt: Attempt,
}

/// What one try has found so far.
#[derive(Default)]
struct Attempt {
    trail: Vec<Stretch>,
    /// How many of those the watcher has been offered.
    reported: usize,
    /// How many matches a place in the route would have needed.
    shortfall: Option<Expected>,
}

/// Terms that were searched as one, with their matches.
#[derive(Clone)]
pub(super) struct Stretch {
    pub scope: Scope,
    pub terms: Vec<Term>,
    pub found: Vec<String>,
    /// Whether more legs follow in the same page, so that several matches are no fault.
    pub is_followed: bool,
}

impl Finder {
    pub fn new(request: &Request, queries: Vec<Query>, interface: Interface, tab: Tab) -> Result<Self> {
        let mut router = Router::new(queries);
        let route = router.route(&request.path, "start")?;
        let destination = match &request.call {
            Call::DragTo { target } => Some(router.route(target, "target")?),
            _ => None,
        };
        router.finish()?;
        let timeout = Duration::try_from_secs_f64(request.timeout).unwrap_or(Duration::MAX);
        Ok(Self {
            tab,
            patience: Patience::new(timeout, Duration::ZERO),
            route,
            destination,
            watcher: request.watched.then(|| Watcher::new(&request.call)),
            searcher: Searcher::new(interface, request.whole_page),
            attempt: Attempt::default(),
        })
    }

    /// What is doubtful in the queries that the user wrote, each with its query's text.
    pub fn warnings(&self) -> Vec<(Warning, String)> {
        let mut all = Vec::new();
        for leg in self.route.legs.iter().chain(self.destination.iter().flat_map(|route| &route.legs)) {
            let Leg::Search(Term { strategy, number: Some(number) }) = leg else { continue };
            let Some(query) = strategy.likeness() else { continue };
            let warnings = match number {
                0 => self.searcher.search(&self.route.scope, vec![query.clone()], Goal::All).warnings(),
                _ => query.warnings(Markup::Html),
            };
            all.extend(warnings.into_iter().map(|warning| (warning, query.as_str().to_owned())));
        }
        all
    }

    pub fn described(&self) -> String {
        described(&self.route.legs)
    }

    /// Returns when it is time for the next try.
    pub async fn recover(&mut self, stop: Stop) -> Result<(), Fault> {
        match stop {
            Stop::Fault(fault) => return Err(fault),
            Stop::Setback(setback) if self.patience.bears(&setback, &self.tab) => {
                self.patience.pause(&mut self.tab).await?;
            }
            Stop::Setback(Setback::Stale(message)) if !self.route.scope.nodes.is_empty() => {
                return Err(Fault::Raise(Failure::Driver, message));
            }
            Stop::Setback(setback) => {
                if let Some(watcher) = &mut self.watcher {
                    watcher.has_waited = !self.patience.timeout.is_zero();
                }
                match self.report().await {
                    Err(Stop::Healed) => self.start_again().await?,
                    Err(Stop::Fault(fault)) => return Err(fault),
                    Ok(()) | Err(Stop::Setback(_)) => return Err(Fault::Late(setback)),
                }
            }
            Stop::Healed => self.start_again().await?,
        }
        self.attempt = Attempt::default();
        self.searcher.aimed = None;
        Ok(())
    }

    async fn start_again(&mut self) -> Result<(), Fault> {
        self.patience = Patience::new(self.patience.timeout, self.tab.elapsed());
        self.tab.leave().await.map(drop)
    }

    /// The matches now. It leaves the driver in their frame.
    pub async fn all(&mut self, approach: Approach) -> Try<Vec<String>> {
        let Route { scope, legs } = self.route.clone();
        self.follow(scope, &legs, approach).await
    }

    /// The one match. With `aiming`, the search may also aim at it, and [`aim`](Self::aim) then costs nothing.
    pub async fn one(&mut self, approach: Approach, aiming: Option<Value>) -> Try<Located> {
        if self.route.legs.len() == 1 && self.watcher.is_none() {
            self.searcher.aiming = aiming;
        }
        let found = self.all(approach).await;
        self.searcher.aiming = None;
        let is_match =
            |candidate: &String| found.as_ref().is_ok_and(|found| found == std::slice::from_ref(candidate));
        if self.searcher.aimed.take_if(|(candidate, _)| !is_match(candidate)).is_some() {
            // That ends the guard which the aim has set.
            self.tab.verdict().await;
        }
        let target = self.only(found?, self.described())?;
        self.report().await?;
        Ok(target)
    }

    pub fn only(&self, found: Vec<String>, name: String) -> Try<Located> {
        match <[String; 1]>::try_from(found) {
            Ok([element]) => Ok(Located { element, name, frames: self.tab.frames().to_vec() }),
            Err(_) => Err(Stop::wait(format!("exactly one match of {name}"))),
        }
    }

    /// What `aim` of `pointer.js` says of the element.
    pub async fn aim(&mut self, target: &Located, aiming: &Value) -> Try<Reply> {
        match self.searcher.aimed.take() {
            Some((_, reply)) => Ok(reply),
            None => {
                self.tab
                    .point(&format!("aim(arguments[1][0], {aiming})"), std::slice::from_ref(&target.element))
                    .await
            }
        }
    }

    /// As Selenium's own search: if there is no match, the wait is as long as the driver's implicit wait.
    pub async fn find(&mut self) -> Try<Vec<String>> {
        let Route { scope, legs } = self.route.clone();
        let terms: Vec<_> = legs
            .into_iter()
            .filter_map(|leg| if let Leg::Search(term) = leg { Some(term) } else { None })
            .collect();
        let queries = terms.iter().filter_map(|term| term.strategy.query().cloned()).collect();
        let (found, has_waited) = self.searcher.run_queries(&self.tab, &scope, queries, Goal::Find).await?;
        self.attempt.trail.push(Stretch { scope, terms, found: found.clone(), is_followed: false });
        if !found.is_empty() {
            return self.report().await.map(|()| found);
        }
        if !has_waited && self.patience.timeout.is_zero() {
            self.patience.timeout = self.tab.implicit_wait().await?;
        }
        Err(Stop::wait(String::new()))
    }

    /// What the legs lead to. Queries that follow each other are one search.
    pub async fn follow(&mut self, mut scope: Scope, legs: &[Leg], approach: Approach) -> Try<Vec<String>> {
        let (mut found, mut terms) = (Vec::new(), Vec::new());
        for (place, leg) in legs.iter().enumerate() {
            let next = legs.get(place + 1);
            match leg {
                Leg::Search(term) => {
                    terms.push(term.clone());
                    let joins_next = leg.query().is_some() && next.and_then(Leg::query).is_some();
                    if joins_next && self.watcher.is_none() {
                        continue;
                    }
                    found = self.searcher.run_terms(&self.tab, &scope, &terms).await?;
                    let is_followed = next.is_some_and(|next| !matches!(next, Leg::Frame));
                    let stretch = Stretch {
                        scope: scope.clone(),
                        terms: terms.clone(),
                        found: found.clone(),
                        is_followed,
                    };
                    self.attempt.trail.push(stretch);
                    // A watcher knows a search only from one start.
                    if joins_next && found.len() != 1 {
                        continue;
                    }
                }
                Leg::Nth(place) => found = self.pick(&found, *place).into_iter().collect(),
                Leg::Has { inner, is_wanted } => {
                    let holds = self.find_from_each(&found, inner).await?;
                    let kept = found.into_iter().zip(holds).filter(|(_, holds)| holds == is_wanted);
                    found = kept.map(|(element, _)| element).collect();
                }
                Leg::Frame => {
                    let frame = self.only(std::mem::take(&mut found), described(&legs[..place]))?;
                    self.report().await?;
                    self.tab.enter(&frame.element, approach).await?;
                    scope = Scope::PAGE;
                    continue;
                }
            }
            if found.is_empty() {
                break;
            }
            scope = Scope::elements(found.clone());
            terms.clear();
        }
        Ok(found)
    }

    fn pick(&mut self, found: &[String], place: i64) -> Option<String> {
        let distance = usize::try_from(place.unsigned_abs()).unwrap_or(usize::MAX);
        let (index, needed) = match place {
            0.. => (Some(distance), distance.saturating_add(1)),
            _ => (found.len().checked_sub(distance), distance),
        };
        let picked = index.and_then(|index| found.get(index)).cloned();
        if picked.is_none() {
            self.attempt.shortfall = Some((needed..).into());
        }
        picked
    }

    /// For each element, whether the legs find something from it. Queries alone need just one script.
    async fn find_from_each(&mut self, elements: &[String], legs: &[Leg]) -> Try<Vec<bool>> {
        let queries: Option<Vec<_>> = legs.iter().map(|leg| leg.query().cloned()).collect();
        if let (Some(queries), [_, _, ..]) = (queries, elements) {
            let search = self.searcher.search(&Scope::elements(elements.to_vec()), queries, Goal::All);
            let reply = self.tab.search(search.script_for_each(), elements).await?;
            return Ok(search.finds_from_each(reply.text()?)?);
        }
        // These searches are no part of the locator's own trail.
        let (outer, watcher) = (std::mem::take(&mut self.attempt), self.watcher.take());
        let mut holds = Ok(Vec::new());
        for element in elements {
            let Ok(so_far) = &mut holds else { break };
            match Box::pin(self.follow(Scope::elements(vec![element.clone()]), legs, Approach::Reading)).await
            {
                Ok(found) => so_far.push(!found.is_empty()),
                Err(stop) => holds = Err(stop),
            }
        }
        (self.attempt, self.watcher) = (outer, watcher);
        holds
    }

    /// Tells the watcher of the searches so far, once each has its last result. It may heal one of them.
    pub async fn report(&mut self) -> Try<()> {
        let Some(watcher) = &mut self.watcher else { return Ok(()) };
        let unreported = &self.attempt.trail[self.attempt.reported..];
        self.attempt.reported = self.attempt.trail.len();
        for stretch in unreported {
            let Some(healed) = watcher.tell(stretch, &self.tab).await? else { continue };
            let destination = self.destination.iter_mut().flat_map(|route| &mut route.legs);
            for leg in self.route.legs.iter_mut().chain(destination) {
                if matches!(leg, Leg::Search(term) if term.number == healed.number) {
                    *leg = Leg::Search(healed.clone());
                }
            }
            return Err(Stop::Healed);
        }
        Ok(())
    }

    /// Why the last search has too few or too many matches, and what a watcher has to add.
    pub async fn explanation(&mut self, expected: Expected) -> String {
        let trail = &self.attempt.trail;
        let explained = match trail.iter().find(|stretch| stretch.found.is_empty()).or(trail.last()) {
            Some(stretch) => self.explain(stretch, self.attempt.shortfall.unwrap_or(expected)).await,
            None => None,
        };
        let notes = self.watcher.iter_mut().flat_map(|watcher| watcher.notes.drain(..));
        explained.into_iter().chain(notes).collect::<Vec<_>>().join("\n\n")
    }

    /// `None` if the page cannot be asked.
    async fn explain(&self, stretch: &Stretch, expected: Expected) -> Option<String> {
        let queries =
            stretch.terms.iter().map(|term| term.strategy.likeness().cloned()).collect::<Option<_>>()?;
        let search = self.searcher.search(&stretch.scope, queries, Goal::All);
        let reply = self.tab.search(search.explanation_script(), &stretch.scope.nodes).await.ok()?;
        search.explain_for(reply.text().ok()?, expected, self.searcher.interface).ok()
    }
}
