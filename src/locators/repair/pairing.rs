//! The two pages side by side, and what became of each element.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::{Matching, Verdict};
use super::names::{Control, Name, gist};
use crate::locators::page::Outline;
use crate::{Document, Element, Suggester};

/// A page with more elements is compared only in part: its long lists are folded.
pub(super) const MOST_UNFOLDED: usize = 20_000;
/// A page that has more even then is not compared.
pub(super) const MOST_ELEMENTS: usize = 60_000;
/// A list is long from this many items. So many are kept at each end, and around each item that matters.
const LONG_LIST: usize = 100;
const NEAR: usize = 8;

type Controls = FxHashMap<(Control, String), Vec<usize>>;

pub(super) struct Pairing<'d> {
    pub old: Outline<'d>,
    pub suggester: Suggester<'d>,
    pub matching: Matching,
    /// Each page's controls, by their kind and the gist of their name.
    controls: OnceCell<[Controls; 2]>,
}

impl<'d> Pairing<'d> {
    pub fn whole([old, new]: [&'d Document; 2]) -> Self {
        Self::of(Outline::new(old), new, Outline::new(new))
    }

    /// Of each long list, it keeps the items that hold these elements, and those that may be their counterparts.
    pub fn around([old, new]: [&'d Document; 2], elements: &[Element<'d>]) -> Option<Self> {
        let lines = elements.iter().flat_map(|own| std::iter::successors(Some(*own), |inner| inner.parent()));
        let lines: FxHashSet<_> = lines.collect();
        let is_at_end = |all: &[Element<'_>], place: usize| {
            all.len() < LONG_LIST || place < NEAR || place + NEAR >= all.len()
        };
        let key = |item: Element<'d>| item.itertext().map(str::trim).find(|text| !text.is_empty());
        let (mut places, mut keys, mut room) = (FxHashSet::default(), FxHashMap::default(), MOST_ELEMENTS);
        let mut spend = |keeps: bool| keeps && room.checked_sub(1).inspect(|left| room = *left).is_some();
        let before = Outline::folded(old, |all, place| {
            let is_near = || {
                all[place.saturating_sub(NEAR)..all.len().min(place + NEAR)]
                    .iter()
                    .any(|own| lines.contains(own))
            };
            let keeps = is_at_end(all, place) || is_near();
            if keeps && all.len() >= LONG_LIST {
                places.insert(place);
                keys.extend(
                    [key(all[place]), all[place].get("id")].into_iter().flatten().map(|key| (key, NEAR)),
                );
            }
            spend(keeps)
        });
        let mut room = MOST_ELEMENTS;
        let after = Outline::folded(new, |all, place| {
            let mut is_sought = |key: Option<&'d str>| {
                let left = key.and_then(|key| keys.get_mut(key)).filter(|left| **left > 0);
                left.map(|left| *left -= 1).is_some()
            };
            let keeps = is_at_end(all, place)
                || places.contains(&place)
                || is_sought(all[place].get("id"))
                || is_sought(key(all[place]));
            keeps && room.checked_sub(1).inspect(|left| room = *left).is_some()
        });
        (before.len().max(after.len()) <= MOST_ELEMENTS).then(|| Self::of(before, new, after))
    }

    fn of(old: Outline<'d>, page: &'d Document, new: Outline<'d>) -> Self {
        let matching = Matching::new(&old, &new);
        Self { old, suggester: Suggester::on(page, new), matching, controls: OnceCell::new() }
    }

    pub fn later(&self) -> &Outline<'d> {
        self.suggester.outline()
    }

    pub fn elements(&self, (one, other): (usize, usize)) -> [Element<'d>; 2] {
        [self.old[one].element, self.later()[other].element]
    }

    /// Its best pair, unless that is weak or says something else while another control has taken over its name.
    pub fn fate(&self, one: usize) -> Verdict {
        let verdict = self.matching.verdict(one);
        let element = self.old[one].element;
        let is_kept =
            |other: usize| Name::of(element).change(&Name::of(self.later()[other].element)).is_none();
        if Control::of(element).is_none() || matches!(verdict, Verdict::Sure(other, _) if is_kept(other)) {
            return verdict;
        }
        let is_free = |other: &usize| {
            let rival = self.matching.origin(*other).filter(|rival| *rival != one);
            rival.is_none_or(|rival| Control::of(self.old[rival].element).is_none() || !self.is_sure(rival))
        };
        match self.namesake(element).filter(is_free) {
            Some(other) => Verdict::Sure(other, "it is the only such control with its name".to_owned()),
            None => verdict,
        }
    }

    fn is_sure(&self, one: usize) -> bool {
        let keeps_name = |other| {
            let [old, new] = self.elements((one, other));
            Name::of(old).change(&Name::of(new)).is_none()
        };
        matches!(self.matching.verdict(one), Verdict::Sure(other, _) if keeps_name(other))
    }

    /// The one control of the new page with its kind and name, if it was alone in having those.
    fn namesake(&self, element: Element<'d>) -> Option<usize> {
        let key = |element: Element<'_>| Some((Control::of(element)?, gist(Name::of(element).text())));
        let [old, new] = self.controls.get_or_init(|| {
            [&self.old, self.later()].map(|outline| {
                let mut controls = Controls::default();
                for (number, entry) in outline.entries.iter().enumerate() {
                    if let Some(key) = key(entry.element) {
                        controls.entry(key).or_default().push(number);
                    }
                }
                controls
            })
        });
        let key = key(element).filter(|(_, name)| !name.is_empty())?;
        match (&old.get(&key)?[..], &new.get(&key)?[..]) {
            ([_], [other]) => Some(*other),
            _ => None,
        }
    }
}
