//! Finds what became of a query's elements in a later version of its page.
//!
//! `matching` pairs the elements of the two pages, and `fates` follows one of them. `locator` reads the query as links,
//! and `binding` finds each link's element on both pages. `edits` changes the links, and `mending` runs the results.
//! `judge` then gives the verdict, by the rule of `docs/locators.md`.

mod binding;
mod edits;
mod fates;
mod hooks;
mod judge;
mod locator;
mod matching;
mod mending;
mod pairing;

use std::cell::OnceCell;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::locators::page::steps;
use crate::{
    Document, Element, Error, ErrorKind, IntoQuery, Query, Result, Suggestion, Target, Translation,
    Translator,
};
#[cfg(feature = "upkeep")]
pub(crate) use hooks::BLANK;
pub(crate) use hooks::Rename;
use judge::{Judge, MOST_MEMBERS};
use pairing::{MOST_ELEMENTS, MOST_UNFOLDED, Pairing};

/// Checks queries that worked on one version of a page against a later one.
///
/// A repair is the smallest edit of the query that finds its elements again. It is sure only if a user could not tell
/// them from the old ones, the edit drops nothing, and each change is of a harmless kind. Any other is a candidate.
///
/// ```
/// use elkweri::{Document, Query, RepairStatus, Repairer};
///
/// let old = Document::parse_html("<form><button id=save>Save</button></form><p class=paid>Order 7")?;
/// let new = Document::parse_html("<form><button id=store>Save</button></form><p class=due>Order 7")?;
/// let repairer = Repairer::new(&old, &new);
/// let button = repairer.repair(Query::css("form #save")?)?;
/// assert_eq!(button.translation.map(String::from).as_deref(), Some("form #store"));
/// let order = repairer.repair(Query::css("p.paid")?)?;
/// assert_eq!((order.status, order.candidates[0].1.translation.as_str()), (RepairStatus::Unsure, "p.due"));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[must_use]
pub struct Repairer<'d> {
    pages: [&'d Document; 2],
    target: Target,
    /// `None` for large pages, which are paired anew around each query's elements.
    whole: OnceCell<Option<Pairing<'d>>>,
}

/// What a [`Repairer`] found out about a query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair<'d> {
    /// The verdict.
    pub status: RepairStatus,
    /// A locator for the new page, if the query is unchanged or repaired.
    pub translation: Option<Translation>,
    /// What that locator finds.
    pub elements: Vec<Element<'d>>,
    /// The evidence, or why there is no answer.
    pub reason: String,
    /// If it is unsure, the elements that may be meant, the likeliest first. Each reason says what its locator drops,
    /// and gives the evidence. A locator for a list finds the whole list, and comes with its first member.
    pub candidates: Vec<(Element<'d>, Suggestion)>,
}

/// The verdict in a [`Repair`]. `Display` gives it in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RepairStatus {
    /// The query still finds the same elements.
    Unchanged,
    /// It does not, and a new locator does.
    Repaired,
    /// The evidence does not settle which element it is, or the change may be a bug.
    #[default]
    Unsure,
    /// No element of the new page is like it, but those with a better counterpart.
    Gone,
    /// Only in a watched suite: the locator is right, but its element came after the search.
    Late,
    /// Only in a watched suite: it has a repair, but the source has no one string to change.
    Untraced,
    /// Only in a watched suite: its string has other uses, which the repair would break.
    Conflict,
    /// Only in a watched suite: its file was edited after the run.
    Changed,
}

/// How a locator's matches are used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    First,
    /// As a list, whose length the test may check.
    All,
    /// It is not known, so they must be just the same.
    Same,
}

/// Runs a query from an element or the page, on the new page as it really is.
pub(crate) type Run<'a, 'd> = &'a dyn Fn(&Query, Option<Element<'d>>) -> Option<Vec<Element<'d>>>;

/// A locator, with what it found and what it finds.
pub(crate) struct Case<'a, 'd> {
    pub query: &'a Query,
    pub wanted: Wanted,
    /// Where the search starts on each page.
    pub scopes: [Option<Element<'d>>; 2],
    pub before: Vec<Element<'d>>,
    pub found: Vec<Element<'d>>,
    pub run: Run<'a, 'd>,
}

#[cfg_attr(not(feature = "upkeep"), expect(dead_code))]
pub(crate) struct Outcome<'d> {
    pub status: RepairStatus,
    pub reason: String,
    /// Whether the locator finds its counterparts or the likeliest candidate, though that may not be sure.
    pub is_found: bool,
    /// The repair, or the candidates from the best down.
    pub offers: Vec<Offer<'d>>,
}

/// A repair or a candidate.
#[cfg_attr(not(feature = "upkeep"), expect(dead_code))]
pub(crate) struct Offer<'d> {
    /// What it finds, or the first of that.
    pub element: Element<'d>,
    /// Ways to write it, the best first.
    pub locators: Vec<Query>,
    pub renames: Vec<Rename>,
    /// The steps and conditions of the old locator that it leaves out.
    pub drops: Vec<String>,
    /// Whether a user could not tell what it finds from what the old locator found.
    pub is_same_to_user: bool,
    pub reason: String,
}

impl Outcome<'_> {
    fn new(status: RepairStatus, reason: String) -> Self {
        Self { status, reason, is_found: false, offers: Vec::new() }
    }
}

/// The query's text with those hooks renamed. `None` if it has none of them.
#[cfg(feature = "upkeep")]
pub(crate) fn renamed(query: &Query, renames: &[Rename]) -> Option<String> {
    let successor = |hook: &hooks::Hook| {
        let is_of_hook =
            |rename: &&Rename| (&rename.old.attribute, &rename.old.value) == (&hook.attribute, &hook.value);
        let Rename { old, new } = renames.iter().find(is_of_hook)?;
        let is_same_test = (&old.attribute, old.how) == (&new.attribute, new.how);
        Some(hooks::Hook { how: if is_same_test { hook.how } else { new.how }, ..new.clone() })
    };
    let text = locator::with_renames(query, crate::Markup::Html, successor);
    (text != query.as_str()).then_some(text)
}

impl<'d> Repairer<'d> {
    /// The two pages are matched once, on first need. Locators keep the query's language where they can.
    pub fn new(old: &'d Document, new: &'d Document) -> Self {
        Self { pages: [old, new], target: Target::Auto, whole: OnceCell::new() }
    }

    /// Gives locators only in this language.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// It is an error if the query finds no element on the old page.
    pub fn repair(&self, query: impl IntoQuery) -> Result<Repair<'d>> {
        let (query, page) = (query.into_query()?, self.pages[1]);
        let (before, found) = (self.pages[0].all(&query)?, page.all(&query)?);
        if before.is_empty() {
            return Err(Error::new(ErrorKind::Count, "the query finds nothing on the old page")
                .with_help("give the page on which it worked first, and the new page second"));
        }
        let run = |query: &Query, start: Option<Element<'d>>| {
            start.map_or_else(|| page.all(query), |start| start.all(query)).ok()
        };
        let case = Case { query: &query, wanted: Wanted::Same, scopes: [None; 2], before, found, run: &run };
        let Outcome { mut status, mut reason, offers, .. } = self.judge(&case);
        let said = |offer: &Offer<'d>| offer.locators.iter().find_map(|locator| self.exactly(locator).ok());
        let translation = match status {
            RepairStatus::Unchanged => Some(self.exactly(&query)?),
            RepairStatus::Repaired => said(&offers[0]).map(|repair| self.shortest(&query, repair)),
            _ => None,
        };
        let mut candidates = Vec::new();
        if status == RepairStatus::Unsure {
            for offer in &offers {
                let suggestion = |translation| Suggestion { translation, reason: offer.reason.clone() };
                candidates.extend(said(offer).map(|translation| (offer.element, suggestion(translation))));
            }
        } else if status == RepairStatus::Repaired && translation.is_none() {
            status = RepairStatus::Unsure;
            reason =
                format!("its repair `{}` cannot be said in {}", offers[0].locators[0], self.target.as_str());
        }
        let elements =
            translation.as_ref().map(|said| page.all(said.query())).transpose()?.unwrap_or_default();
        Ok(Repair { status, translation, elements, reason, candidates })
    }

    pub(crate) fn judge(&self, case: &Case<'_, 'd>) -> Outcome<'d> {
        let is_small = || self.pages.iter().all(|page| page.root().iter().nth(MOST_UNFOLDED).is_none());
        if let Some(pairing) = self.whole.get_or_init(|| is_small().then(|| Pairing::whole(self.pages))) {
            return Judge { pairing, case }.outcome();
        }
        match Pairing::around(self.pages, &case.before[..case.before.len().min(MOST_MEMBERS)]) {
            Some(pairing) => Judge { pairing: &pairing, case }.outcome(),
            None => {
                let reason = format!(
                    "a page has over {MOST_ELEMENTS} elements outside its long lists, which is too many to compare"
                );
                Outcome::new(RepairStatus::Unsure, reason)
            }
        }
    }

    /// A query that had to be translated has no spelling to keep, and there a tag before an id adds nothing.
    fn shortest(&self, old: &Query, repair: Translation) -> Translation {
        let page = self.pages[1];
        let by_id = || {
            let plain = locator::Locator::read(&steps::reread(&repair).ok()?, page.markup())?;
            let [link] = &plain.links[..] else { return None };
            let [condition] = &link.conditions[..] else { return None };
            let short = Query::css(condition.spelling.as_deref().filter(|id| id.starts_with('#'))?).ok()?;
            (page.all(&short).ok()? == page.all(repair.query()).ok()?).then(|| self.exactly(&short).ok())?
        };
        if old.language() == crate::Language::Css { repair } else { by_id().unwrap_or(repair) }
    }

    /// The query in the target language, such that it finds the same on the new page.
    fn exactly(&self, query: &Query) -> Result<Translation> {
        let page = self.pages[1];
        let translator = Translator::new(self.target).markup(page.markup());
        if let Some(verbatim) = translator.verbatim(query) {
            return Ok(verbatim);
        }
        let short = translator.translate(query)?;
        let found = page.all(steps::reread(&short));
        if found.ok() == page.all(query).ok() { Ok(short) } else { translator.strict(true).translate(query) }
    }
}

impl fmt::Debug for Repairer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repairer").field("pages", &self.pages).finish_non_exhaustive()
    }
}

impl fmt::Display for RepairStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unchanged => "unchanged",
            Self::Repaired => "repaired",
            Self::Unsure => "unsure",
            Self::Gone => "gone",
            Self::Late => "late",
            Self::Untraced => "untraced",
            Self::Conflict => "conflict",
            Self::Changed => "changed",
        })
    }
}
