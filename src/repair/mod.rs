//! Finds what became of a query's elements in a later version of its page.

mod items;
mod likeness;
mod matching;
mod profile;

use std::fmt;

use crate::suggest::outline::Outline;
use crate::{
    Document, Element, Error, ErrorKind, IntoQuery, Query, Result, Suggester, Suggestion, Target, Translation,
};
use matching::{Matching, Verdict};

/// Checks queries that worked on one version of a page against a later one.
///
/// ```
/// use elkweri::{Document, Query, RepairStatus, Repairer};
///
/// let old = Document::parse_html("<form><button>Save</button><button>Delete</button></form>")?;
/// let new = Document::parse_html("<form><button>Delete</button><button>Save</button></form>")?;
/// let repair = Repairer::new(&old, &new).repair(Query::xpath("//form/button[1]")?)?;
/// assert_eq!(repair.status, RepairStatus::Repaired);
/// assert_eq!(repair.translation.map(String::from).as_deref(), Some("//button[normalize-space()='Save']"));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[must_use]
pub struct Repairer<'d> {
    pages: [&'d Document; 2],
    old: Outline<'d>,
    suggester: Suggester<'d>,
    matching: Matching,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RepairStatus {
    /// The query still finds the same elements.
    Unchanged,
    /// It does not, and a new locator does.
    Repaired,
    /// The evidence does not settle which element it is.
    Unsure,
    /// No element of the new page is like it, but those with a better counterpart.
    Gone,
}

/// What became of one element.
pub(crate) enum Fate<'d> {
    /// Its counterpart, and the evidence.
    Sure(Element<'d>, String),
    /// The likeliest first, each with its evidence, and why none is sure.
    Unsure(Vec<(Element<'d>, String)>, &'static str),
    Gone,
}

impl<'d> Repair<'d> {
    fn without_locator(status: RepairStatus, reason: String) -> Self {
        Self { status, translation: None, elements: Vec::new(), reason, candidates: Vec::new() }
    }
}

impl<'d> Repairer<'d> {
    /// Matches the two pages once. Locators are CSS where that can say them, and otherwise XPath.
    pub fn new(old: &'d Document, new: &'d Document) -> Self {
        let (outline, suggester) = (Outline::new(old), Suggester::new(new));
        Self {
            pages: [old, new],
            matching: Matching::new(&outline, suggester.outline()),
            old: outline,
            suggester,
        }
    }

    /// Gives locators only in this language.
    pub fn target(self, target: Target) -> Self {
        Self { suggester: self.suggester.target(target), ..self }
    }

    /// It is an error if the query finds no element on the old page.
    pub fn repair(&self, query: impl IntoQuery) -> Result<Repair<'d>> {
        let query = query.into_query()?;
        let (before, now) = (self.pages[0].all(&query)?, self.pages[1].all(&query)?);
        if before.is_empty() {
            return Err(Error::new(ErrorKind::Count, "the query finds nothing on the old page")
                .with_help("give the page on which it worked first, and the new page second"));
        }

        let (mut counterparts, mut evidence, mut gone) = (Vec::new(), String::new(), 0);
        for element in &before {
            match self.fate(*element) {
                Fate::Sure(other, described) => {
                    counterparts.push(other);
                    evidence = described;
                }
                Fate::Unsure(candidates, why) => return self.unsure(why.to_owned(), candidates),
                Fate::Gone => gone += 1,
            }
        }
        counterparts.sort_by_key(|other| self.suggester.outline().number(*other));
        let so_far = match now.len() {
            0 => "the query finds nothing now".to_owned(),
            1 if before.len() == 1 => "the query now finds another element".to_owned(),
            count => format!("the query now finds {count}"),
        };
        if counterparts.is_empty() {
            return Ok(Repair::without_locator(
                RepairStatus::Gone,
                format!("nothing on the new page is its counterpart, and {so_far}"),
            ));
        }
        let elements = counterparts;
        let listed =
            || elements.iter().take(3).map(|other| (*other, "it is one of them".to_owned())).collect();
        if gone > 0 {
            return self.unsure(
                format!("{gone} of its {} elements have no counterpart, and {so_far}", before.len()),
                listed(),
            );
        }
        if before.len() > 1 {
            evidence = format!("each of its {} elements has a counterpart", before.len());
        }
        let (status, reason) = match elements == now {
            true => (RepairStatus::Unchanged, evidence),
            false => (RepairStatus::Repaired, format!("{so_far}; {evidence}")),
        };
        match self.locator(&query, &elements)? {
            None if status == RepairStatus::Repaired => {
                self.unsure(format!("{so_far}, and no one locator finds just its elements"), listed())
            }
            None => {
                Err(self.suggester.translator().strict(true).translate(&query).err().unwrap_or_else(|| {
                    Error::new(ErrorKind::Untranslatable, "no locator finds just these elements")
                }))
            }
            translation => Ok(Repair { status, translation, elements, reason, candidates: Vec::new() }),
        }
    }

    pub(crate) fn fate(&self, old: Element<'d>) -> Fate<'d> {
        let element = |other: usize| self.suggester.outline()[other].element;
        match self.old.number(old).map_or(Verdict::Gone, |one| self.matching.verdict(one)) {
            Verdict::Sure(other, evidence) => Fate::Sure(element(other), evidence),
            Verdict::Unsure(all, why) => Fate::Unsure(
                all.into_iter().map(|(other, evidence)| (element(other), evidence)).collect(),
                why,
            ),
            Verdict::Gone => Fate::Gone,
        }
    }

    #[cfg_attr(not(feature = "upkeep"), expect(dead_code))]
    pub(crate) fn suggester(&self) -> &Suggester<'d> {
        &self.suggester
    }

    /// The query's own translation where that still serves.
    fn locator(&self, query: &Query, elements: &[Element<'d>]) -> Result<Option<Translation>> {
        let mut own = [false, true]
            .into_iter()
            .filter_map(|strict| self.suggester.translator().strict(strict).translate(query).ok());
        let is_same = self.pages[1].all(query)? == elements;
        let suggested = match (
            is_same.then(|| own.find(|own| self.suggester.selects(own, elements))).flatten(),
            elements,
        ) {
            (Some(own), _) => return Ok(Some(own)),
            (None, [only]) => self.suggester.best(*only, 1)?.pop(),
            (None, _) => self.suggester.for_all(elements),
        };
        Ok(suggested.map(|suggestion| suggestion.translation))
    }

    fn unsure(&self, reason: String, candidates: Vec<(Element<'d>, String)>) -> Result<Repair<'d>> {
        let mut repair = Repair::without_locator(RepairStatus::Unsure, reason);
        for (element, reason) in candidates {
            repair.candidates.extend(
                self.suggester.best(element, 1)?.pop().map(|best| (element, Suggestion { reason, ..best })),
            );
        }
        Ok(repair)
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
        })
    }
}
