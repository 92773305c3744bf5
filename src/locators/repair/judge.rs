//! Decides whether a locator still works, and how it is mended. `repair` and a watched suite both ask here.

use super::claims::{Pair, is_item, item_around};
use super::edits::Editor;
use super::hooks::{BLANK, Rename};
use super::matching::Verdict;
use super::pairing::Pairing;
use super::reading::Reading;
use super::{Case, Outcome, RepairStatus, Wanted};
use crate::{Element, Language, Query, Target, Translator};

/// How many locators and candidates are given.
const KEPT: usize = 4;
/// Of a longer list, only so many members are followed.
pub(super) const MOST_MEMBERS: usize = 200;

pub(super) struct Judge<'a, 'd> {
    pub pairing: &'a Pairing<'d>,
    pub case: &'a Case<'a, 'd>,
}

/// The elements that a repair must find.
struct Aim<'d> {
    target: Pair,
    /// The counterparts of all that the test used, in document order.
    used: Vec<Element<'d>>,
    /// Those of the old locator's further matches, where the test took the first.
    further: Vec<Element<'d>>,
    is_list: bool,
}

fn parsed(text: &str, language: Target) -> Option<Query> {
    let language = if language == Target::Css { Language::Css } else { Language::XPath };
    Query::parse_live(language, text, &[]).ok()
}

impl<'d> Judge<'_, 'd> {
    pub fn outcome(&self) -> Outcome<'d> {
        let (pairing, case) = (self.pairing, self.case);
        let element = |other: usize| pairing.later()[other].element;
        let (mut pairs, mut evidence, mut gone) = (Vec::new(), String::new(), 0);
        for old in case.before.iter().take(MOST_MEMBERS) {
            let Some(one) = pairing.old.number(*old) else { return self.gone() };
            match pairing.fate(one) {
                Verdict::Sure(other, described) => {
                    pairs.push((one, other));
                    evidence = described;
                }
                Verdict::Unsure(likely, why) => {
                    let is_found =
                        likely.first().is_some_and(|(other, _)| case.found.contains(&element(*other)));
                    let claim =
                        likely.first().and_then(|(other, _)| self.mend(&self.aim(&[(one, *other)])).err());
                    let likely = likely.into_iter().map(|(other, evidence)| (element(other), evidence));
                    let unsure = self.unsure(claim.unwrap_or_else(|| why.to_owned()), likely.collect());
                    return Outcome { is_found, ..unsure };
                }
                Verdict::Gone => gone += 1,
            }
        }
        if pairs.is_empty() {
            return self.gone();
        }
        let (aim, count) = (self.aim(&pairs), case.before.len());
        let listed = || match &aim.used[..] {
            [only] => vec![(*only, evidence.clone())],
            all => all.iter().take(3).map(|other| (*other, "it is one of them".to_owned())).collect(),
        };
        if gone > 0 {
            return self
                .unsure(format!("{gone} of its {count} elements are gone, and {}", self.so_far()), listed());
        }
        let is_found = self.is_met(&aim, &case.found, true);
        let mended = match is_found {
            true => pairs
                .iter()
                .try_for_each(|pair| pairing.check_name(*pair, false))
                .map(|()| Default::default()),
            false if aim.is_list && self.is_met(&aim, &case.found, false) => {
                Err(format!("{}, and it found {count}", self.so_far()))
            }
            false => {
                pairs.iter().try_for_each(|pair| pairing.check_element(*pair)).and_then(|()| self.mend(&aim))
            }
        };
        let (locators, renames) = match mended {
            Ok((locators, _)) if locators.is_empty() && !is_found => {
                let reason = format!(
                    "{}, and no locator that keeps its claims finds just its elements",
                    self.so_far()
                );
                return self.unsure(reason, listed());
            }
            Ok(mended) => mended,
            Err(claim) => return Outcome { is_found, ..self.unsure(claim, listed()) },
        };
        if count > 1 {
            evidence = format!("each of its {count} elements has a counterpart");
        }
        let (status, reason) = match is_found {
            true => (RepairStatus::Unchanged, evidence),
            false => (RepairStatus::Repaired, format!("{}; {evidence}", self.so_far())),
        };
        Outcome { locators, renames, elements: aim.used, is_found, ..Outcome::new(status, reason) }
    }

    fn so_far(&self) -> String {
        match self.case.found.len() {
            0 => "the query finds nothing now".to_owned(),
            1 if self.case.before.len() == 1 => "the query now finds another element".to_owned(),
            count => format!("the query now finds {count}"),
        }
    }

    fn gone(&self) -> Outcome<'d> {
        Outcome::new(
            RepairStatus::Gone,
            format!("nothing on the new page is its counterpart, and {}", self.so_far()),
        )
    }

    fn unsure(&self, reason: String, likely: Vec<(Element<'d>, String)>) -> Outcome<'d> {
        let located = likely.into_iter().take(KEPT).map(|(element, evidence)| {
            let is_exact = |found: &[Element<'d>]| found == [element];
            let locators =
                [false, true].map(|is_positional| self.written_anew(&[element], is_positional, &is_exact));
            (element, self.restated(element).into_iter().chain(locators.concat()).collect(), evidence)
        });
        Outcome { candidates: located.collect(), ..Outcome::new(RepairStatus::Unsure, reason) }
    }

    fn aim(&self, pairs: &[Pair]) -> Aim<'d> {
        let (pairing, case) = (self.pairing, self.case);
        let mut others: Vec<_> = pairs.iter().map(|(_, other)| *other).collect();
        others.sort_unstable();
        let used = others.into_iter().map(|other| pairing.later()[other].element).collect();
        let page = pairing.old[0].element.document();
        let matches = match (case.wanted, case.scopes[0]) {
            (Wanted::First, Some(scope)) => scope.all(case.query).unwrap_or_default(),
            (Wanted::First, None) => page.all(case.query).unwrap_or_default(),
            _ => Vec::new(),
        };
        let further = matches.into_iter().skip(1).take(KEPT).filter_map(|old| {
            let one = pairing.old.number(old).filter(|one| item_around(&pairing.old, *one).is_some())?;
            Some(pairing.later()[pairing.matching.pair(one)?].element)
        });
        let is_list = case.wanted == Wanted::All || case.before.len() > 1;
        Aim { target: pairs[0], used, further: further.collect(), is_list }
    }

    /// Whether those are the elements aimed at. Unless `is_exact`, a list may have gained members, which its test will see.
    fn is_met(&self, aim: &Aim<'d>, found: &[Element<'d>], is_exact: bool) -> bool {
        let (case, used) = (self.case, &aim.used[..]);
        if case.wanted == Wanted::First {
            return found.first() == used.first();
        }
        if case.before.len() >= MOST_MEMBERS {
            return found.starts_with(used)
                && (case.wanted == Wanted::All || found.len() == case.before.len());
        }
        let shape = |element: Element<'d>| {
            let line = std::iter::successors(Some(element), |inner| inner.parent());
            line.map(Element::local_name).collect::<Vec<_>>()
        };
        let is_member =
            |other: &Element<'d>| used.contains(other) || used.iter().any(|own| shape(*own) == shape(*other));
        found == used
            || !is_exact
                && aim.is_list
                && used.iter().all(|own| found.contains(own))
                && found.iter().all(is_member)
    }

    /// Locators that keep the old one's claims, the best first, and what the best renames. The error is a claim that fails.
    fn mend(&self, aim: &Aim<'d>) -> Result<(Vec<Query>, Vec<Rename>), String> {
        let (pairing, case) = (self.pairing, self.case);
        let item = item_around(&pairing.old, aim.target.0);
        // To take the first of several items is to claim which is the first.
        if let Some(item) = item.filter(|_| !aim.further.is_empty()) {
            let other = item_around(pairing.later(), aim.target.1).unwrap_or(aim.target.1);
            pairing.check_order((item, other), Some(false))?;
        }
        if case.wanted != Wanted::First && !aim.is_list && case.found.contains(&aim.used[0]) {
            let numbers = case.found.iter().filter_map(|own| pairing.later().number(*own));
            if item.is_some()
                && numbers
                    .filter_map(|other| item_around(pairing.later(), other))
                    .filter(|own| is_item(pairing.later(), *own))
                    .count()
                    > 1
            {
                return Err(format!("{}, and it found 1", self.so_far()));
            }
        }
        let is_right = |found: &[Element<'d>]| {
            let is_alone = case.wanted != Wanted::First || found.len() == 1 || !aim.further.is_empty();
            self.is_met(aim, found, case.wanted == Wanted::Same)
                && is_alone
                && aim.further.iter().all(|own| found.contains(own))
        };
        if let Some(renamed) = self.renamed_in_place(aim, &is_right) {
            return Ok(renamed);
        }
        if case.query.enters_shadows() {
            return Err("it no longer has the role, the name or the place that the test asks for".to_owned());
        }
        let own = self
            .plain(case.query, Target::Auto)
            .ok_or("it has no form in CSS or XPath that could be edited")?;
        let mut reading = Reading::new(own);
        let may_narrow = !aim.is_list && aim.further.is_empty();
        let mut edits = Editor { pairing, case, reading: &reading, may_narrow }.edits(aim.target)?;
        if let Some(xpath) = self.plain(&reading.query, Target::XPath).filter(|_| edits.needs_xpath) {
            reading = Reading::new(xpath);
            edits = Editor { pairing, case, reading: &reading, may_narrow }.edits(aim.target)?;
        }
        let edited = edits.of(reading.text()).filter_map(|edited| {
            let query = parsed(&edited.text, reading.language)?;
            is_right(&(case.run)(&query, case.scopes[1])?).then_some((query, edited.renames))
        });
        let (mut locators, mut renames): (Vec<_>, Vec<_>) = edited.take(2).unzip();
        if !edits.has_claims {
            let anew = self.written_anew(&aim.used, false, &is_right);
            let place = if reading.is_absolute() { 0 } else { locators.len() };
            locators.splice(place..place, anew);
            if locators.is_empty() && reading.links.iter().any(|link| link.is_positional()) {
                locators = self.written_anew(&aim.used, true, &is_right);
            }
        }
        let other = if reading.language == Target::Css { Target::XPath } else { Target::Css };
        let translated = locators.first().and_then(|best| self.plain(best, other));
        locators.extend(
            translated.filter(|own| (case.run)(own, case.scopes[1]).is_some_and(|found| is_right(&found))),
        );
        let mut renames = renames.drain(..).next().unwrap_or_default();
        renames.retain(|rename| pairing.later().entries.iter().all(|entry| !rename.old.holds(entry.element)));
        Ok((locators, renames))
    }

    /// A query in another language than CSS and XPath keeps that language if renames are enough.
    fn renamed_in_place(
        &self,
        aim: &Aim<'d>,
        is_right: &dyn Fn(&[Element<'d>]) -> bool,
    ) -> Option<(Vec<Query>, Vec<Rename>)> {
        let (pairing, case) = (self.pairing, self.case);
        let query =
            Some(case.query).filter(|own| !matches!(own.language(), Language::Css | Language::XPath))?;
        let reading = Reading { query: query.clone(), language: Target::Css, links: Vec::new() };
        let edits = Editor { pairing, case, reading: &reading, may_narrow: false }.edits(aim.target).ok()?;
        let edited = edits.of(reading.text()).next()?;
        let query = query.rewritten(&edited.text).ok()?;
        is_right(&(case.run)(&query, case.scopes[1])?).then(|| (vec![query], edited.renames))
    }

    /// The old locator with the element's new text or values in place of those that it asks for.
    fn restated(&self, new: Element<'d>) -> Option<Query> {
        let (old, text) = (*self.case.before.first()?, self.case.query.as_str());
        let values =
            old.items().filter_map(|(name, value)| Some((value.to_owned(), new.get(&name)?.to_owned())));
        let changes = values.chain([(old.collapsed_text(), new.collapsed_text())]);
        let restated = changes.filter(|(_, new)| !new.contains(['\'', '"', '\\', BLANK])).fold(
            text.to_owned(),
            |text, (old, new)| {
                ['\'', '"'].iter().fold(text, |text, quote| {
                    text.replace(&format!("{quote}{old}{quote}"), &format!("{quote}{new}{quote}"))
                })
            },
        );
        let query = self.case.query.rewritten(&restated).ok().filter(|_| restated != text)?;
        ((self.case.run)(&query, self.case.scopes[1])? == [new]).then_some(query)
    }

    /// The query in CSS or XPath. One that is in such a language keeps its spelling.
    fn plain(&self, query: &Query, target: Target) -> Option<Query> {
        match (query.language(), target) {
            (Language::Css, Target::Css | Target::Auto) | (Language::XPath, Target::XPath | Target::Auto) => {
                Some(query.clone())
            }
            _ => {
                let markup = self.pairing.old[0].element.document().markup();
                let translator =
                    Translator::new(target).markup(markup).relative(self.case.scopes[1].is_some());
                let translation = translator.translate(query).ok()?;
                parsed(translation.as_str(), translation.target())
            }
        }
    }

    /// What `suggest` would give: the best in the old locator's language, then the best in the other.
    fn written_anew(
        &self,
        elements: &[Element<'d>],
        is_positional: bool,
        is_right: &dyn Fn(&[Element<'d>]) -> bool,
    ) -> Vec<Query> {
        let case = self.case;
        let drafts = self.pairing.suggester.alternatives(elements, case.scopes[1]);
        let own = if case.query.language() == Language::XPath { Target::XPath } else { Target::Css };
        let best = |is_own: bool| {
            let kind = drafts.iter().filter(|draft| {
                let text = draft.translation.as_str();
                let is_bare =
                    matches!(text.rsplit("//").next(), Some("a" | "button" | "input" | "div" | "span" | "p"))
                        && text.len() < ".//button ".len();
                draft.is_positional == is_positional
                    && (draft.translation.target() == own) == is_own
                    && !text.contains(BLANK)
                    && !is_bare
            });
            kind.filter_map(|draft| parsed(draft.translation.as_str(), draft.translation.target()))
                .find(|query| (case.run)(query, case.scopes[1]).is_some_and(|found| is_right(&found)))
        };
        [true, false].into_iter().filter_map(best).collect()
    }
}
