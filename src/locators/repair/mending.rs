//! Runs the edits of a locator on the new page, and keeps the smallest that find its elements.

use super::binding::Binder;
use super::edits::{Account, Editor, renames_within};
use super::hooks::{BLANK, Hook};
use super::judge::MOST_MEMBERS;
use super::locator::{Locator, with_renames};
use super::pairing::{Pair, Pairing};
use super::{Case, Wanted};
use crate::locators::page::{controls, steps};
use crate::{Element, Language, Markup, Query, Target, Translator};

/// How many edits are kept for one element, and how much more than the best the others may cost.
const KEPT: usize = 2;
const MOST_ABOVE_BEST: u32 = 15;

/// The elements that a repair must find.
pub(super) struct Aim<'d> {
    wanted: Wanted,
    /// The first of them, and what it was.
    target: Pair,
    /// All of them, in document order.
    elements: Vec<Element<'d>>,
    /// How many elements the old locator matched, though the test may have taken only the first.
    count: usize,
    is_list: bool,
}

/// How well what a locator finds meets the aim.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    /// Its list has gained or lost members.
    Loose,
}

impl<'d> Aim<'d> {
    pub fn new(pairing: &Pairing<'d>, case: &Case<'_, 'd>, pairs: &[Pair]) -> Self {
        let mut others: Vec<_> = pairs.iter().map(|(_, other)| *other).collect();
        others.sort_unstable();
        others.dedup();
        let matches = match (case.wanted, case.scopes[0]) {
            (Wanted::First, Some(scope)) => scope.all(case.query).unwrap_or_default(),
            (Wanted::First, None) => pairing.old[0].element.document().all(case.query).unwrap_or_default(),
            _ => Vec::new(),
        };
        Self {
            wanted: case.wanted,
            target: pairs[0],
            elements: others.into_iter().map(|other| pairing.new[other].element).collect(),
            count: matches.len().max(case.before.len()),
            is_list: case.wanted == Wanted::All || case.before.len() > 1,
        }
    }

    /// Whether a test that is given those gets what it got.
    pub fn is_found(&self, found: &[Element<'d>]) -> bool {
        match self.wanted {
            Wanted::First => found.first() == self.elements.first(),
            Wanted::All if self.count > MOST_MEMBERS => found.starts_with(&self.elements),
            _ => self.fit(found) == Some(Fit::Exact),
        }
    }

    pub fn is_among(&self, found: &[Element<'d>]) -> bool {
        self.elements.iter().all(|element| found.contains(element))
    }

    fn fit(&self, found: &[Element<'d>]) -> Option<Fit> {
        let is_followed = self.wanted == Wanted::First || self.count > MOST_MEMBERS || found == self.elements;
        if found.len() == self.count && found.starts_with(&self.elements) && is_followed {
            return Some(Fit::Exact);
        }
        let shape = |element: Element<'d>| {
            std::iter::successors(Some(element), |inner| inner.parent()).map(Element::local_name)
        };
        let is_member =
            |other: &Element<'d>| self.elements.iter().any(|member| shape(*member).eq(shape(*other)));
        let is_loose = match self.wanted {
            Wanted::First => self.is_found(found),
            _ => {
                let kept = self.elements.iter().filter(|member| found.contains(member)).count();
                self.is_list && 2 * kept > self.elements.len() && found.iter().all(is_member)
            }
        };
        is_loose.then_some(Fit::Loose)
    }
}

/// An edit that has been run on the new page.
pub(super) struct Mend {
    /// It in each language that can say it, that of the old locator first.
    pub locators: Vec<Query>,
    pub account: Account,
    fit: Fit,
}

impl Mend {
    pub fn is_sure(&self) -> bool {
        self.account.is_harmless() && self.fit == Fit::Exact
    }
}

pub(super) struct Mender<'a, 'd> {
    pub pairing: &'a Pairing<'d>,
    pub case: &'a Case<'a, 'd>,
    pub aim: Aim<'d>,
}

impl Mender<'_, '_> {
    /// The best first. One that drops something comes after all that do not.
    pub fn mends(&self) -> Vec<Mend> {
        let query = self.case.query;
        let is_plain = matches!(query.language(), Language::Css | Language::XPath);
        let chain = match is_plain {
            true => Locator::read(query, self.markup()),
            false if query.enters_shadows() => None,
            false => {
                self.translated(query, Target::Auto).and_then(|plain| Locator::read(&plain, self.markup()))
            }
        };
        let mut mends = Vec::from_iter(self.reworded());
        let mut edited = chain.map(|locator| self.edited(&locator)).unwrap_or_default();
        if !is_plain || edited.iter().all(|mend| !mend.account.drops.is_empty()) {
            mends.extend(self.renamed());
        }
        edited.retain(|mend| mends.iter().all(|known| known.locators != mend.locators));
        mends.extend(edited);
        if mends.is_empty() {
            mends.extend(self.written_anew());
        }
        mends.sort_by_key(|mend| (!mend.account.drops.is_empty(), mend.fit));
        mends.truncate(KEPT);
        for mend in &mut mends {
            let other =
                if mend.locators[0].language() == Language::Css { Target::XPath } else { Target::Css };
            let translated = self.translated(&mend.locators[0], other);
            mend.locators.extend(translated.filter(|translated| self.fit(translated) == Some(mend.fit)));
        }
        mends
    }

    fn markup(&self) -> Markup {
        self.pairing.old[0].element.document().markup()
    }

    fn translated(&self, query: &Query, target: Target) -> Option<Query> {
        let translator =
            Translator::new(target).markup(self.markup()).relative(self.case.scopes[1].is_some());
        steps::reread(&translator.translate(query).ok()?).ok()
    }

    fn fit(&self, query: &Query) -> Option<Fit> {
        self.aim.fit(&(self.case.run)(query, self.case.scopes[1])?)
    }

    fn tried(&self, query: Query, account: Account) -> Option<Mend> {
        Some(Mend { fit: self.fit(&query)?, locators: vec![query], account })
    }

    fn edited(&self, locator: &Locator) -> Vec<Mend> {
        let binder = Binder { pairing: self.pairing, case: self.case, locator };
        let Some(bound) = binder.bind(self.aim.target) else { return Vec::new() };
        let editor = Editor { binder, bound, is_list: self.aim.is_list };
        let mut mends: Vec<Mend> = Vec::new();
        for (edit, account) in editor.edits() {
            let exact = mends.iter().find(|mend| mend.fit == Fit::Exact);
            let is_far_worse = exact.is_some_and(|best| account.cost > best.account.cost + MOST_ABOVE_BEST);
            let drops_more = mends.first().is_some_and(|best| account.drops.len() > best.account.drops.len());
            if is_far_worse || drops_more {
                break;
            }
            let Some(query) = edit.to_query(self.case.scopes[1].is_some()) else { continue };
            // Another way through the same containers is no other choice.
            let is_known = |mend: &Mend, known: &Mend| {
                known.fit <= mend.fit
                    && (known.account.doubts == mend.account.doubts || known.locators == mend.locators)
                    && known.account.renames == mend.account.renames
            };
            let mend = self.tried(query, account);
            mends.extend(mend.filter(|mend| !mends.iter().any(|known| is_known(mend, known))));
        }
        mends
    }

    /// The query in its own form and language, if renames are enough. They may lie deep in it, as in `tr[td[@id='a']]`.
    fn renamed(&self) -> Option<Mend> {
        let query = self.case.query;
        let (renames, account) = renames_within(self.pairing, query.parsed(), self.aim.target);
        let renamed =
            |hook: &Hook| renames.iter().find(|rename| rename.old == *hook).map(|rename| rename.new.clone());
        self.tried(query.rewritten(&with_renames(query, self.markup(), renamed)).ok()?, account)
    }

    /// The same if the element's new words are enough.
    fn reworded(&self) -> Option<Mend> {
        let elements = self.pairing.elements(self.aim.target);
        let mut text = self.case.query.as_str().to_owned();
        for [old, new] in [elements.map(controls::name), elements.map(controls::shown_text)] {
            if !old.is_empty() && !new.contains(['\'', '"', '\\', BLANK]) {
                text = text.replace(&format!("'{old}'"), &format!("'{new}'"));
                text = text.replace(&format!("\"{old}\""), &format!("\"{new}\""));
            }
        }
        let account = Account { doubts: vec!["it has other words".to_owned()], ..Account::default() };
        if text == self.case.query.as_str() {
            return None;
        }
        self.tried(self.case.query.rewritten(&text).ok()?, account)
    }

    /// What `suggest` would give, which keeps nothing of the old locator.
    fn written_anew(&self) -> Option<Mend> {
        let (page, target) = (&self.pairing.new, self.aim.target.1);
        let scope = self.case.scopes[1].and_then(|scope| page.number(scope));
        let scope = scope.filter(|scope| *scope != target && page.contains(*scope, target));
        let language =
            if self.case.query.language() == Language::XPath { Target::XPath } else { Target::Auto };
        let account = Account { drops: vec![self.case.query.as_str().to_owned()], ..Account::default() };
        let paths = self.pairing.suggester().paths(target, scope, self.aim.is_list).into_iter();
        let queries = paths.filter_map(|path| self.translated(&steps::query(path).ok()?, language));
        let mends = queries.filter(|query| !query.as_str().contains(BLANK));
        mends.filter_map(|query| self.tried(query, account.clone())).min_by_key(|mend| mend.fit)
    }
}
