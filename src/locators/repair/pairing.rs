//! The two pages side by side.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::Matching;
use crate::locators::page::Outline;
use crate::{Document, Element, Suggester};

/// A page with more elements is compared only in part: its long lists are folded.
pub(super) const MOST_UNFOLDED: usize = 20_000;
/// A page that has more even then is not compared.
pub(super) const MOST_ELEMENTS: usize = 60_000;
/// A list is long from this many items. So many are kept at each end, and around each item that matters.
const LONG_LIST: usize = 100;
const NEAR: usize = 8;

/// An element of the old page and one of the new, by their numbers.
pub(super) type Pair = (usize, usize);

pub(super) struct Pairing<'d> {
    pub old: Outline<'d>,
    pub new: Rc<Outline<'d>>,
    pub matching: Matching,
    suggester: OnceCell<Suggester<'d>>,
}

/// The outline without the items of long lists that `matters` refuses. `None` if it is too large even so.
fn folded<'d>(
    page: &'d Document,
    mut matters: impl FnMut(&[Element<'d>], usize) -> bool,
) -> Option<Outline<'d>> {
    let mut size = 0;
    let outline = Outline::folded(page, |all, place| {
        let is_kept = size < MOST_ELEMENTS && (all.len() < LONG_LIST || matters(all, place));
        size += usize::from(is_kept);
        is_kept
    });
    (size < MOST_ELEMENTS).then_some(outline)
}

impl<'d> Pairing<'d> {
    pub fn whole([old, new]: [&'d Document; 2]) -> Self {
        Self::of(Outline::new(old), Outline::new(new))
    }

    /// Of each long list, it keeps the items that hold these elements, and those that may be their counterparts.
    pub fn around([old, new]: [&'d Document; 2], elements: &[Element<'d>]) -> Option<Self> {
        let ancestors_or_self =
            |element: &Element<'d>| std::iter::successors(Some(*element), |inner| inner.parent());
        let holders: FxHashSet<_> = elements.iter().flat_map(ancestors_or_self).collect();
        let is_at_end = |count: usize, place: usize| place < NEAR || place + NEAR >= count;
        let keys = |item: Element<'d>| {
            [item.get("id"), item.itertext().map(str::trim).find(|text| !text.is_empty())]
                .into_iter()
                .flatten()
        };
        // The places of the items that are kept, and for each of their keys how many more new items may have it.
        let (mut places, mut sought) = (FxHashSet::default(), FxHashMap::default());
        let before = folded(old, |all, place| {
            let near = &all[place.saturating_sub(NEAR)..all.len().min(place + NEAR)];
            let is_kept = is_at_end(all.len(), place) || near.iter().any(|item| holders.contains(item));
            if is_kept {
                places.insert(place);
                sought.extend(keys(all[place]).map(|key| (key, NEAR)));
            }
            is_kept
        })?;
        let after = folded(new, |all, place| {
            if is_at_end(all.len(), place) || places.contains(&place) {
                return true;
            }
            for key in keys(all[place]) {
                if let Some(left @ 1..) = sought.get_mut(key) {
                    *left -= 1;
                    return true;
                }
            }
            false
        })?;
        Some(Self::of(before, after))
    }

    fn of(old: Outline<'d>, new: Outline<'d>) -> Self {
        let matching = Matching::new(&old, &new);
        Self { old, new: Rc::new(new), matching, suggester: OnceCell::new() }
    }

    pub fn elements(&self, (one, other): Pair) -> [Element<'d>; 2] {
        [self.old[one].element, self.new[other].element]
    }

    /// For a locator that no edit mends.
    pub fn suggester(&self) -> &Suggester<'d> {
        self.suggester.get_or_init(|| Suggester::on(self.new[0].element.document(), Rc::clone(&self.new)))
    }
}
