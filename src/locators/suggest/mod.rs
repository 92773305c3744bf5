//! Suggests locators that single an element out, and are likely to go on doing so.

mod census;
mod drafts;
mod marks;
mod path;
mod playwright;
mod weights;

use std::fmt;

use crate::locators::page::Outline;
use crate::{Document, Element, Error, ErrorKind, Query, Result, Target, Translation, Translator};
use drafts::Drafter;
use path::{Condition, Path, Step, Way};
use weights::cost;

/// How many locators are offered, and how many drafts are run on the page to find them.
const OFFERED: usize = 3;
const TRIED: usize = 12;

/// Suggests locators for the elements of one page, as it is when this is made.
///
/// ```
/// use elkweri::{Document, Suggester};
///
/// let page = Document::parse_html("<input id=':r5:' name=email><input id=':r6:' name=phone>")?;
/// let best = &Suggester::new(&page).suggest(page.one("input[1]")?)?[0];
/// assert_eq!((best.translation.as_str(), best.reason.as_str()), (r#"input[name="phone"]"#, "by its name"));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[must_use]
pub struct Suggester<'d> {
    document: &'d Document,
    drafter: Drafter<'d>,
    target: Target,
}

/// A locator from a [`Suggester`]. It has been run on the page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The XPath or the selector.
    pub translation: Translation,
    /// What it goes by.
    pub reason: String,
}

pub(crate) struct Alternative {
    pub translation: Translation,
    pub is_positional: bool,
}

impl<'d> Suggester<'d> {
    /// Surveys the page once. Locators are CSS where that can say them, and otherwise XPath.
    pub fn new(document: &'d Document) -> Self {
        Self::on(document, Outline::new(document))
    }

    pub(crate) fn on(document: &'d Document, outline: Outline<'d>) -> Self {
        Self { document, drafter: Drafter::new(outline), target: Target::Auto }
    }

    /// Gives locators only in this language.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Up to three locators that select just this element, the best first.
    pub fn suggest(&self, element: Element<'d>) -> Result<Vec<Suggestion>> {
        if self.target == Target::Playwright {
            self.for_playwright(element)
        } else {
            self.best(element, OFFERED)
        }
    }

    pub(crate) fn outline(&self) -> &Outline<'d> {
        &self.drafter.outline
    }

    fn best(&self, element: Element<'d>, count: usize) -> Result<Vec<Suggestion>> {
        let number = self.outline().number(element).ok_or_else(|| {
            Error::new(
                ErrorKind::Evaluation,
                format!("{element:?} is not in the page's tree, so no locator finds it"),
            )
        })?;
        let mut found: Vec<Suggestion> = Vec::new();
        let drafts = self.drafter.drafts(number).into_iter();
        let translated = drafts.filter_map(|draft| Some((self.translated(&draft.path)?, draft)));
        let mut first_cost = None;
        for (translation, draft) in translated.take(TRIED) {
            // Beside a good locator, a poor one is no help.
            if found.len() == count
                || first_cost.is_some_and(|first| draft.cost > first + cost::MOST_ABOVE_BEST)
            {
                break;
            }
            let reason = format!("by {}", draft.reason);
            if found.iter().all(|known| known.reason != reason) && self.selects(&translation, &[element]) {
                first_cost.get_or_insert(draft.cost);
                found.push(Suggestion { translation, reason });
            }
        }
        if found.is_empty() {
            found.push(self.by_path(number)?);
        }
        Ok(found)
    }

    /// The last resort, which needs no name.
    fn by_path(&self, number: usize) -> Result<Suggestion> {
        let outline = self.outline();
        let translation = self.translator().translate(self.absolute(number).in_page(Way::Child)?)?;
        match self.selects(&translation, &[outline[number].element]) {
            true => Ok(Suggestion {
                translation,
                reason: "by its position alone, which any change may break".to_owned(),
            }),
            false => Err(Error::new(
                ErrorKind::Evaluation,
                "the page has been edited since the `Suggester` was made",
            )),
        }
    }

    fn absolute(&self, number: usize) -> Path {
        let step = |inner: usize| Step::ANY.with([Condition::Position(self.outline()[inner].position)]);
        self.outline()
            .ancestors(number)
            .fold(step(number).into(), |path, above| Path::from(step(above)).then(Way::Child, path))
    }

    /// Locators in CSS and in XPath that may find these elements, from `scope` or from the page. None has been run.
    pub(crate) fn alternatives(
        &self,
        elements: &[Element<'d>],
        scope: Option<Element<'d>>,
    ) -> Vec<Alternative> {
        let outline = self.outline();
        let Some(number) = elements.first().and_then(|first| outline.number(*first)) else {
            return Vec::new();
        };
        let around = scope
            .and_then(|scope| outline.number(scope))
            .filter(|scope| outline.ancestors(number).any(|above| above == *scope));
        let drafts = match around {
            Some(scope) => self.drafter.inside(number, scope),
            None => {
                let drafts = if elements.len() == 1 {
                    self.drafter.drafts(number)
                } else {
                    self.drafter.shared(number)
                };
                drafts.into_iter().map(|draft| (Way::Descendant, draft)).collect()
            }
        };
        let last = (Way::Child, self.absolute(number), f64::INFINITY);
        let paths = drafts
            .into_iter()
            .map(|(way, draft)| (way, draft.path, draft.cost))
            .chain(around.is_none().then_some(last));
        let in_both = |(way, path, own): (Way, Path, f64)| {
            let query = if around.is_some() { path.in_element(way) } else { path.in_page(way) };
            [Target::Css, Target::XPath].map(|target| {
                let translator =
                    Translator::new(target).markup(self.document.markup()).relative(around.is_some());
                Some(Alternative {
                    translation: translator.translate(query.clone()).ok()?,
                    is_positional: own >= cost::POSITION,
                })
            })
        };
        paths.flat_map(in_both).flatten().collect()
    }

    fn translator(&self) -> Translator {
        Translator::new(self.target).markup(self.document.markup())
    }

    fn translated(&self, path: &Path) -> Option<Translation> {
        self.translator().translate(path.in_page(Way::Descendant)).ok()
    }

    /// Runs the very text that the user gets.
    fn selects(&self, translation: &Translation, elements: &[Element<'d>]) -> bool {
        let parse = match translation.target() {
            Target::Css => Query::css,
            Target::Playwright => Query::playwright,
            _ => Query::xpath,
        };
        parse(translation.as_str())
            .and_then(|query| self.document.all(query))
            .is_ok_and(|found| found == elements)
    }
}

impl fmt::Debug for Suggester<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suggester").field("document", self.document).finish_non_exhaustive()
    }
}
