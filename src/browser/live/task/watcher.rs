//! What a task tells the watcher of a suite: each search that the user wrote, once.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::finder::Stretch;
use super::request::Call;
use super::route::{Strategy, Term};
use super::tab::Tab;
use super::wire::Try;
use crate::browser::live::{query_of, strategy_of};

pub(super) struct Watcher {
    /// Whether the call is about all the matches.
    takes_many: bool,
    awaits_absence: bool,
    /// Whether the locator's own wait has run out, so that the watcher need not wait again.
    pub has_waited: bool,
    /// For each term that it has heard of, whether that had found something.
    told: BTreeMap<usize, bool>,
    /// What it wants the user to see with a failure.
    pub notes: Vec<String>,
}

impl Watcher {
    pub fn new(call: &Call) -> Self {
        let (takes_many, awaits_absence) = match call {
            Call::FindAll | Call::All | Call::Count | Call::IsVisible => (true, false),
            Call::WaitUntilGone => (true, true),
            Call::Expect(assertion) => (assertion.takes_many(), assertion.awaits_absence()),
            _ => (false, false),
        };
        Self { takes_many, awaits_absence, has_waited: false, told: BTreeMap::new(), notes: Vec::new() }
    }

    /// Gives the term to search with instead, if the watcher heals this one.
    pub async fn tell(&mut self, stretch: &Stretch, tab: &Tab) -> Try<Option<Term>> {
        let Stretch { scope, terms, found, is_followed } = stretch;
        let ([Term { strategy, number: Some(number) }], [] | [_]) = (&terms[..], &scope.nodes[..]) else {
            return Ok(None);
        };
        let is_news = self.told.get(number).is_none_or(|had_found| !had_found && !found.is_empty());
        if !is_news {
            return Ok(None);
        }
        self.told.insert(*number, !found.is_empty());
        let (by, value) = match strategy {
            Strategy::Query(query) | Strategy::Filter(query, _) => (strategy_of(query), query.as_str()),
            Strategy::Selenium(pair) => (pair.by.as_str(), pair.value.as_str()),
        };
        let many = self.takes_many || *is_followed;
        let count = if many { found.len() } else { found.len().min(1) };
        let mut event = json!({"by": by, "value": value, "many": many, "count": count, "awaits_absence": self.awaits_absence});
        if found.is_empty() && self.has_waited {
            event["wait"] = 0.into();
        }
        let answer =
            tab.searched(*number, scope.nodes.first().cloned(), found[..count].to_vec(), event).await?;
        let notes = answer["notes"].as_array().into_iter().flatten();
        self.notes.extend(notes.filter_map(Value::as_str).map(str::to_owned));
        let (Some(by), Some(value)) = (answer["heal"]["by"].as_str(), answer["heal"]["value"].as_str())
        else {
            return Ok(None);
        };
        self.told.insert(*number, true);
        let strategy = match strategy {
            Strategy::Selenium(_) => Strategy::named(by, value)?,
            _ => Strategy::Query(query_of(by, value)?),
        };
        Ok(Some(Term { strategy, number: Some(*number) }))
    }
}
