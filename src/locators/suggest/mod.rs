//! Suggests locators that single an element out, and are likely to go on doing so.

mod census;
mod drafts;
mod marks;
mod playwright;
mod weights;

use std::fmt;
use std::rc::Rc;

use crate::compile::ir::{Axis, Expr, Name, Step};
use crate::locators::page::{Outline, steps};
use crate::{Document, Element, Error, ErrorKind, Result, Target, Translation, Translator};
use drafts::{Draft, Drafter};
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

impl<'d> Suggester<'d> {
    /// Surveys the page once. Locators are CSS where that can say them, and otherwise XPath.
    pub fn new(document: &'d Document) -> Self {
        Self::on(document, Rc::new(Outline::new(document)))
    }

    pub(crate) fn on(document: &'d Document, outline: Rc<Outline<'d>>) -> Self {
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

    /// Whether it is an `html`, a `head` or a `body` that the parser put around a part of a page.
    pub(crate) fn is_made_up(&self, element: Element<'d>) -> bool {
        self.outline().number(element).is_some_and(|number| self.outline().is_made_up(number))
    }

    fn outline(&self) -> &Outline<'d> {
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
        let translated = drafts.filter_map(|draft| Some((self.translated(draft.in_page()).ok()?, draft)));
        let mut first_cost = None;
        for (translation, draft) in translated.take(TRIED) {
            // Beside a good locator, a poor one is no help.
            if found.len() == count
                || first_cost.is_some_and(|first| draft.cost > first + cost::MOST_ABOVE_BEST)
            {
                break;
            }
            let reason = format!("by {}", draft.reason);
            if found.iter().all(|known| known.reason != reason) && self.selects(&translation, element) {
                first_cost.get_or_insert(draft.cost);
                found.push(Suggestion { translation, reason });
            }
        }
        if found.is_empty() {
            found.push(self.by_path(number)?);
        }
        Ok(found)
    }

    /// The last resort, which needs no mark.
    fn by_path(&self, number: usize) -> Result<Suggestion> {
        let element = self.outline()[number].element;
        let mut translations =
            self.last_resorts(number).into_iter().filter_map(|path| self.translated(path).ok());
        let reason = "by its position alone, which any change may break".to_owned();
        match translations.find(|translation| self.selects(translation, element)) {
            Some(translation) => Ok(Suggestion { translation, reason }),
            None => Err(Error::new(
                ErrorKind::Evaluation,
                "the page has been edited since the `Suggester` was made",
            )),
        }
    }

    /// The path from the root. In a part of a page, those that do without the root come first.
    fn last_resorts(&self, number: usize) -> Vec<Expr> {
        let outline = self.outline();
        let step = |inner: usize| steps::child(Name::ANY, [steps::position(outline[inner].position)]);
        let mut from_root: Vec<_> = outline.ancestors_or_self(number).map(step).collect();
        from_root.reverse();
        let absolute = steps::in_page(Axis::Child, from_root);
        let Some(wrapper) = outline.ancestors(number).find(|above| outline.is_made_up(*above)) else {
            return vec![absolute];
        };
        let in_part = self.drafter.positions(number, wrapper, None);
        // The part's top may have namesakes within it, and they are all smaller.
        let top = outline.ancestors_or_self(number).find(|inner| outline[*inner].parent == Some(wrapper));
        let mut by_size = in_part.clone();
        by_size[0]
            .predicates
            .extend(top.map(|top| steps::has_descendants(outline[top].element.iter().count() - 1)));
        let namesakes =
            steps::in_page(Axis::Descendant, vec![steps::child(steps::name_of(&outline[number]), [])]);
        let place =
            outline.entries[..=number].iter().filter(|entry| entry.tag == outline[number].tag).count();
        vec![
            steps::in_page(Axis::Descendant, in_part),
            steps::in_page(Axis::Descendant, by_size),
            Step::group(namesakes).with(steps::position(place)).into_path(),
            absolute,
        ]
    }

    /// Paths that may find the element, or with `is_list` its like too, the best first. None has been run.
    /// With a `scope`, they start there.
    pub(crate) fn paths(&self, number: usize, scope: Option<usize>, is_list: bool) -> Vec<Expr> {
        let in_page = |drafts: Vec<Draft>| drafts.iter().map(Draft::in_page).collect::<Vec<_>>();
        match scope {
            Some(scope) => self.drafter.inside(number, scope),
            None if is_list => in_page(self.drafter.shared(number)),
            None => [in_page(self.drafter.drafts(number)), self.last_resorts(number)].concat(),
        }
    }

    fn translated(&self, path: Expr) -> Result<Translation> {
        Translator::new(self.target).markup(self.document.markup()).translate(steps::query(path))
    }

    fn selects(&self, translation: &Translation, element: Element<'d>) -> bool {
        self.document.all(steps::reread(translation)).is_ok_and(|found| found == [element])
    }
}

impl fmt::Debug for Suggester<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Suggester").field("document", self.document).finish_non_exhaustive()
    }
}
