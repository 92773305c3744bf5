//! Finds what became of a query's elements in a later version of its page.

mod claims;
mod edits;
mod hooks;
mod judge;
mod matching;
mod menus;
mod names;
mod pairing;
mod positions;
mod reading;
mod signs;

use std::cell::OnceCell;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{
    Document, Element, Error, ErrorKind, IntoQuery, Query, Result, Suggestion, Target, Translation,
    Translator,
};
pub(crate) use hooks::{BLANK, Rename};
use judge::{Judge, MOST_MEMBERS};
use pairing::{MOST_ELEMENTS, MOST_UNFOLDED, Pairing};

/// Checks queries that worked on one version of a page against a later one.
///
/// A repair is the smallest edit of the query that finds its elements again. It may replace a hook, such as an id.
/// It keeps each claim, such as a text, a state or an item's place, and is unsure if one no longer holds.
///
/// ```
/// use elkweri::{Document, Query, RepairStatus, Repairer};
///
/// let old = Document::parse_html("<form><button>Save</button><button>Delete</button></form>")?;
/// let new = Document::parse_html("<form><button>Delete</button><button>Save</button></form>")?;
/// let repair = Repairer::new(&old, &new).repair(Query::xpath("//form/button[1]")?)?;
/// assert_eq!(repair.status, RepairStatus::Repaired);
/// assert_eq!(repair.translation.map(String::from).as_deref(), Some("//form/button[2]"));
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
    /// If it is unsure, the elements that may be meant, the likeliest first. Each reason is the evidence for it.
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
    /// The evidence does not settle which element it is, or a claim of the query no longer holds.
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
    /// Whether the locator finds its counterparts or the likeliest candidate, though a claim may have failed.
    pub is_found: bool,
    /// The counterparts, and locators in CSS or XPath that find them, the best first.
    pub elements: Vec<Element<'d>>,
    pub locators: Vec<Query>,
    pub renames: Vec<Rename>,
    /// Each with its locators and its evidence.
    pub candidates: Vec<(Element<'d>, Vec<Query>, String)>,
}

impl Outcome<'_> {
    fn new(status: RepairStatus, reason: String) -> Self {
        let (elements, locators, renames, candidates) = Default::default();
        Self { status, reason, is_found: false, elements, locators, renames, candidates }
    }
}

/// The query in CSS or XPath with those hooks renamed. `None` if it has none of them.
#[cfg(feature = "upkeep")]
pub(crate) fn renamed(query: &Query, renames: &[Rename]) -> Option<String> {
    let successor = |hook: &hooks::Hook| {
        let rename = renames
            .iter()
            .find(|own| (&own.old.attribute, &own.old.value) == (&hook.attribute, &hook.value))?;
        let is_same_test = rename.new.attribute == hook.attribute && rename.new.how == rename.old.how;
        Some(hooks::Hook { how: if is_same_test { hook.how } else { rename.new.how }, ..rename.new.clone() })
    };
    let text =
        reading::Reading::new(query.clone()).with_hooks(query.parsed(), 0..query.as_str().len(), successor);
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
        let Outcome { mut status, mut reason, locators, candidates, .. } = self.judge(&case);
        let translation = match status {
            RepairStatus::Unchanged => Some(self.exactly(&query)?),
            _ => locators.iter().find_map(|locator| self.exactly(locator).ok()).map(|own| self.shortest(own)),
        };
        if status == RepairStatus::Repaired && translation.is_none() {
            status = RepairStatus::Unsure;
            reason = format!("its repair `{}` cannot be said in {}", locators[0], self.target.as_str());
        }
        let elements = translation.as_ref().map(|own| page.all(own.query())).transpose()?.unwrap_or_default();
        let candidates = candidates.into_iter().filter_map(|(element, locators, reason)| {
            let translation = locators.iter().find_map(|locator| self.exactly(locator).ok())?;
            Some((element, Suggestion { translation, reason }))
        });
        Ok(Repair { status, translation, elements, reason, candidates: candidates.collect() })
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
    fn shortest(&self, translation: Translation) -> Translation {
        let is_word = |text: &str| text.chars().all(|own| own.is_alphanumeric() || "-_".contains(own));
        let is_translated =
            translation.target() == Target::Css && translation.query().language() != crate::Language::Css;
        let id = translation
            .as_str()
            .split_once('#')
            .filter(|(tag, id)| is_translated && is_word(tag) && is_word(id));
        let short = id.and_then(|(_, id)| Query::css(&format!("#{id}")).ok());
        let is_same =
            |own: &Query| self.pages[1].all(own).ok() == self.pages[1].all(translation.query()).ok();
        short.filter(is_same).and_then(|own| self.exactly(&own).ok()).unwrap_or(translation)
    }

    /// The query in the target language, such that it finds the same on the new page.
    fn exactly(&self, query: &Query) -> Result<Translation> {
        let page = self.pages[1];
        let translator = Translator::new(self.target).markup(page.markup());
        if let Some(verbatim) = translator.verbatim(query) {
            return Ok(verbatim);
        }
        let short = translator.translate(query)?;
        let language = crate::Language::named(short.target().as_str())?;
        let found = page.all(Query::parse_as(language, short.as_str(), &[]));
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
