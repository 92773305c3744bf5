//! Runs one search: through our engine, or as Selenium would.

use std::time::Duration;

use serde_json::{Value, json};

use super::route::{Pair, Scope, Strategy, Term};
use super::tab::Tab;
use super::wire::{Stop, Try};
use crate::browser::conversation::Reply;
use crate::browser::live::protocol::{POINTER, STATES, script};
use crate::browser::live::{Context, Goal, Search, Step};
use crate::{Interface, Query};

pub(super) struct Searcher {
    pub interface: Interface,
    whole_page: bool,
    /// How the next search should aim at its one candidate.
    pub aiming: Option<Value>,
    /// That candidate, and the reply of its aim.
    pub aimed: Option<(String, Reply)>,
}

impl Searcher {
    pub fn new(interface: Interface, whole_page: bool) -> Self {
        Self { interface, whole_page, aiming: None, aimed: None }
    }

    pub fn search(&self, scope: &Scope, queries: Vec<Query>, goal: Goal) -> Search {
        let mut search = Search::new(queries, scope.context, goal);
        if self.whole_page {
            search = search.with_whole_page();
        }
        if scope.nodes.len() > 1 { search.with_several_starts() } else { search }
    }

    pub async fn run_terms(&mut self, tab: &Tab, scope: &Scope, terms: &[Term]) -> Try<Vec<String>> {
        if let [Term { strategy: Strategy::Selenium(pair), .. }] = terms {
            return self.run_pair(tab, scope, pair).await;
        }
        let queries = terms.iter().filter_map(|term| term.strategy.query().cloned()).collect();
        Ok(self.run_queries(tab, scope, queries, Goal::All).await?.0)
    }

    /// The matches, and whether the driver searched and so has had its implicit wait.
    pub async fn run_queries(
        &mut self,
        tab: &Tab,
        scope: &Scope,
        queries: Vec<Query>,
        goal: Goal,
    ) -> Try<(Vec<String>, bool)> {
        let search = self.search(scope, queries, goal);
        let (mut step, mut carried) = (search.step(None)?, Vec::new());
        loop {
            match step {
                Step::Script { script } => {
                    let reply = self.run_script(tab, script, scope).await?;
                    step = search.step(Some(reply.text()?))?;
                    carried = reply.elements;
                }
                Step::Driver { by, value } => {
                    return Ok((tab.find(scope.nodes.first(), by, &value).await?, true));
                }
                Step::Found { elements, .. } => {
                    let found: Option<_> =
                        elements.into_iter().map(|place| carried.get(place).cloned()).collect();
                    return Ok((found.ok_or_else(|| Stop::upset("the page to give its elements"))?, false));
                }
                Step::Wait { awaited } => return Err(Stop::upset(awaited)),
            }
        }
    }

    async fn run_pair(&mut self, tab: &Tab, scope: &Scope, pair: &Pair) -> Try<Vec<String>> {
        let Some((by, value)) = pair.selector(self.interface) else {
            return self.ask_driver(tab, scope, pair).await;
        };
        let call = format!("select({}, arguments[0], arguments[1])", json!({"by": by, "value": value}));
        let reply = self.run_script(tab, script(include_str!("../selector.js"), &call), scope).await?;
        let is_valid: bool = reply.json()?;
        if is_valid {
            return Ok(reply.elements);
        }
        Ok(self.run_queries(tab, scope, vec![pair.query.clone()?], Goal::All).await?.0)
    }

    /// The locator does its own waiting, so the driver's implicit wait is off meanwhile.
    async fn ask_driver(&self, tab: &Tab, scope: &Scope, pair: &Pair) -> Try<Vec<String>> {
        let implicit_wait = tab.implicit_wait().await?;
        if implicit_wait.is_zero() {
            return self.ask_driver_from_each(tab, scope, pair).await;
        }
        tab.set_implicit_wait(Duration::ZERO).await?;
        let found = self.ask_driver_from_each(tab, scope, pair).await;
        tab.set_implicit_wait(implicit_wait).await?;
        found
    }

    async fn ask_driver_from_each(&self, tab: &Tab, scope: &Scope, pair: &Pair) -> Try<Vec<String>> {
        if scope.context == Context::Driver {
            return tab.find(None, &pair.by, &pair.value).await;
        }
        let mut all = Vec::new();
        for start in &scope.nodes {
            for element in tab.find(Some(start), &pair.by, &pair.value).await? {
                if !all.contains(&element) {
                    all.push(element);
                }
            }
        }
        Ok(all)
    }

    /// Runs a search's script. If an aim is wanted and there is just one candidate, the same script aims at it.
    async fn run_script(&mut self, tab: &Tab, search: String, scope: &Scope) -> Try<Reply> {
        let Some(aiming) = self.aiming.take() else {
            return tab.search(search, &scope.nodes).await;
        };
        let aim = script(&[STATES, POINTER].concat(), &format!("pointer().aimAfter(found, {aiming})"));
        let both =
            format!("const found = (() => {{{search}}})();\nif (found[1].length !== 1) return found;\n{aim}");
        let mut reply = tab.search(both, &scope.nodes).await?;
        if let (Some((searched, aimed)), [candidate, anchor @ ..]) =
            (reply.text()?.split_once('\n'), &reply.elements[..])
        {
            let aimed = Reply { value: aimed.into(), elements: anchor.to_vec(), ..Reply::default() };
            self.aimed = Some((candidate.clone(), aimed));
            reply = Reply { value: searched.into(), elements: vec![candidate.clone()], ..Reply::default() };
        }
        Ok(reply)
    }
}
