//! What became of an element: its pair in the matching, or what its name and the rest of its locator lead to.

use super::hooks::Hook;
use super::matching::Fate;
use super::pairing::{Pair, Pairing};
use crate::compile::ir::{Expr, Kind};
use crate::locators::page::Outline;
use crate::locators::page::appearance::{self, Appearance, difference};
use crate::locators::page::controls::{self, letters};

/// The elements that have one of those names, and all within them.
fn named(page: &Outline<'_>, names: &[Hook]) -> Vec<usize> {
    let has_name = |number: &usize| names.iter().any(|name| name.holds(page[*number].element));
    let mut all: Vec<_> = (0..page.len()).filter(has_name).flat_map(|top| top..page[top].end).collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// What those elements open elsewhere on the page, and all within that.
fn popups(page: &Outline<'_>, openers: &[usize]) -> Vec<usize> {
    let lists = openers
        .iter()
        .flat_map(|opener| ["aria-controls", "aria-owns"].map(|name| page[*opener].element.get(name)));
    let ids: Vec<_> = lists.flatten().flat_map(str::split_whitespace).map(|id| Hook::new("id", id)).collect();
    named(page, &ids).into_iter().filter(|number| openers.binary_search(number).is_err()).collect()
}

impl Pairing<'_> {
    /// Why a locator that still finds the counterpart is not right for certain: that is in another dialog, or is a
    /// control with another name or in another row. Any other text is for the test to check.
    pub fn change_of_meaning(&self, (one, other): Pair) -> Option<String> {
        let changed = |aspect, read: fn(&Outline<'_>, usize) -> String, gist: fn(&str) -> String| {
            let (was, is) = (read(&self.old, one), read(&self.new, other));
            (!was.is_empty() && gist(&was) != gist(&is)).then(|| difference(aspect, &was, &is))
        };
        let Some(kind) = self.old[one].control else { return changed("dialog", appearance::dialog, letters) };
        let is_same_kind = self.new[other].control == Some(kind);
        changed("name", |page, number| controls::caption(page[number].element), letters)
            .or_else(|| changed("dialog", appearance::dialog, letters))
            .or_else(|| changed("row", appearance::row_title, str::to_owned))
            .or_else(|| (!is_same_kind).then(|| "it is no longer that kind of control".to_owned()))
    }

    /// `query` is the locator that found it.
    pub fn fate(&self, one: usize, query: &Expr) -> Fate {
        if !self.is_settled(one)
            && let Some(other) = self.namesake(one)
        {
            return Fate::sure(other, "it is the only such control with its name".to_owned());
        }
        let mut fate = self.matching.fate(one);
        let likeliest = fate.likely.first().map(|(other, _)| *other);
        let is_same = |other: &usize| Appearance::of(&self.old, one) == Appearance::of(&self.new, *other);
        let is_hidden = |other: &usize| self.new[*other].element.hiding().is_some();
        let shown_twin = match likeliest.filter(is_hidden) {
            Some(_) => fate.likely.iter().map(|(other, _)| *other).find(is_same),
            None => None,
        };
        let better = match shown_twin {
            Some(twin) => Some((twin, "it looks the same, and the element most like it is hidden")),
            None => {
                self.lead(one, query, likeliest).map(|lead| (lead, "what is left of the locator leads to it"))
            }
        };
        if let Some((other, evidence)) = better
            && !fate.counterpart().as_ref().is_some_and(is_same)
            && Some(other) != likeliest
        {
            fate.likely.retain(|(known, _)| *known != other);
            fate.likely.insert(0, (other, evidence.to_owned()));
            fate.doubt = Some("no element is much like it");
        }
        fate
    }

    /// Whether the matching is sure of its counterpart, and that means the same.
    fn is_settled(&self, one: usize) -> bool {
        let counterpart = self.matching.fate(one).counterpart();
        counterpart.is_some_and(|other| self.change_of_meaning((one, other)).is_none())
    }

    /// Whether the new element is not known to be another control than this one.
    fn is_free_for(&self, one: usize, other: usize) -> bool {
        let is_taken = |rival| rival != one && self.old[rival].control.is_some() && self.is_settled(rival);
        !self.matching.origin(other).is_some_and(is_taken)
    }

    /// The one control of the new page with its kind and name, if it was alone in having those.
    fn namesake(&self, one: usize) -> Option<usize> {
        let (kind, name) = (self.old[one].control?, controls::caption(self.old[one].element));
        match (self.old.controls_called(kind, &name), self.new.controls_called(kind, &name)) {
            ([_], [other]) if self.is_free_for(one, *other) => Some(*other),
            _ => None,
        }
    }

    /// An element that the locator's names still lead to: one that has them, lies within one that does, or is in a
    /// popup that such an element opens. `None` if there is none, or if `likeliest` is as good.
    fn lead(&self, one: usize, query: &Expr, likeliest: Option<usize>) -> Option<usize> {
        let (old, new, element) = (&self.old, &*self.new, self.old[one].element);
        let steps = match &query.kind {
            Kind::Selector { elements, .. } => elements,
            _ => query.steps()?,
        };
        let names: Vec<_> = Hook::all_in(query).into_iter().filter(Hook::is_name).collect();
        let mut asked: Vec<_> = steps.last()?.predicates.iter().flat_map(Hook::all_in).collect();
        asked.retain(|hook| hook.attribute != "class" && hook.holds(element));
        let is_as_asked = |other: crate::Element<'_>| match asked.is_empty() {
            true => {
                old[one].control.is_some()
                    && other.role() == element.role()
                    && controls::name(other) == controls::name(element)
            }
            false => asked.iter().all(|hook| hook.holds(other)),
        };
        let (before, within) = (named(old, &names), named(new, &names));
        let popups = popups(new, &within);
        let after: Vec<_> = within
            .iter()
            .chain(&popups)
            .copied()
            .filter(|number| is_as_asked(new[*number].element))
            .collect();
        if likeliest.is_some_and(|likeliest| after.contains(&likeliest)) {
            return None;
        }
        // Of several that are as it asks, such as a slider's handles, each keeps its turn.
        let turn = before
            .into_iter()
            .filter(|number| is_as_asked(old[*number].element))
            .position(|number| number == one);
        let has_its_text = |number: &&usize| {
            letters(&new[**number].element.text_content()) == letters(&element.text_content())
        };
        let lead = turn.and_then(|turn| after.get(turn)).or_else(|| popups.iter().find(has_its_text))?;
        self.is_free_for(one, *lead).then_some(*lead)
    }
}
