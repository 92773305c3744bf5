//! The edits of a locator that may find its element again, the smallest first.
//!
//! Each part of the locator that no longer holds has some variants, and an edit takes one variant for each part.
//! A variant says what it renames, what it drops, and why it cannot be sure.

mod conditions;
mod paths;
mod renames;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::binding::{Binder, Bound};
use super::hooks::Rename;
use super::locator::{Condition, Link, Locator};
use crate::compile::ir::Axis;
pub(super) use renames::renames_within;

/// How many edited locators are run on the page.
const TRIED: usize = 300;

/// What each change to a locator costs.
mod cost {
    /// Another tag, position or way through containers, and the second best of those.
    pub const PATH: u32 = 10;
    pub const OTHER_PATH: u32 = 20;
    /// Another value of the same attribute, and another attribute.
    pub const VALUE: u32 = 10;
    pub const ATTRIBUTE: u32 = 25;
    /// Added for a hook on another link's element, on a control within, and on anything else within.
    pub const MOVED: u32 = 10;
    pub const ON_INNER_CONTROL: u32 = 25;
    pub const WITHIN: u32 = 35;
    /// Added in proportion, for a hook with other words and for one that other elements have.
    pub const OTHER_WORDS: f32 = 20.0;
    pub const OTHER_ELEMENTS: f32 = 60.0;
    /// Added for a class that only sets a style.
    pub const STYLE: u32 = 5;
    pub const ADDED: u32 = 100;
    pub const DROPPED: u32 = 400;
}

/// What an edit does to the old locator.
#[derive(Clone, Default)]
pub(super) struct Account {
    pub cost: u32,
    pub renames: Vec<Rename>,
    /// The steps and conditions that have no counterpart, as the user wrote them.
    pub drops: Vec<String>,
    /// The changes that are of no harmless kind.
    pub doubts: Vec<String>,
}

impl Account {
    pub fn add(&mut self, other: &Self) {
        fn extend<T: Clone + PartialEq>(all: &mut Vec<T>, more: &[T]) {
            for one in more {
                if !all.contains(one) {
                    all.push(one.clone());
                }
            }
        }
        self.cost += other.cost;
        extend(&mut self.renames, &other.renames);
        extend(&mut self.drops, &other.drops);
        extend(&mut self.doubts, &other.doubts);
    }

    pub fn is_harmless(&self) -> bool {
        self.drops.is_empty() && self.doubts.is_empty()
    }
}

/// A change to one link.
#[derive(Clone)]
enum Change {
    Omit,
    /// It takes the tag of that link.
    Tag(Link),
    /// It is reached along this axis.
    Axis(Axis),
    /// These new links come before it.
    Insert(Vec<Link>),
    /// That link is reached as this one was, and this one from there along the axis.
    Wrap(Link, Axis),
    /// The condition at that place becomes another, or goes.
    Set(usize, Option<Condition>),
    Add(Condition),
}

/// One way to write a part of the locator: changes to the links at those places.
#[derive(Clone, Default)]
struct Variant {
    changes: Vec<(usize, Change)>,
    account: Account,
}

impl Variant {
    fn new(cost: u32, place: usize, change: Change) -> Self {
        Self { changes: vec![(place, change)], account: Account { cost, ..Account::default() } }
    }

    fn and(mut self, place: usize, change: Change) -> Self {
        self.changes.push((place, change));
        self
    }

    fn doubting(mut self, doubt: impl Into<Option<String>>) -> Self {
        self.account.doubts.extend(doubt.into());
        self
    }

    fn dropping(mut self, spelled: String) -> Self {
        self.account.cost += cost::DROPPED;
        self.account.drops.push(spelled);
        self
    }
}

pub(super) struct Editor<'a, 'd> {
    pub binder: Binder<'a, 'd>,
    pub bound: Vec<Bound>,
    /// Whether the locator finds a list, and so must not be made to find less.
    pub is_list: bool,
}

impl Editor<'_, '_> {
    /// The edited locators, by rising cost.
    pub fn edits(&self) -> impl Iterator<Item = (Locator, Account)> {
        let mut parts = Vec::new();
        for place in 0..self.bound.len() {
            parts.extend(self.path_parts(place));
            parts.extend(self.condition_parts(place));
        }
        parts.push(self.narrowings());
        for variants in &mut parts {
            variants.sort_by_key(|variant| variant.account.cost);
        }
        let cost = |parts: &[Vec<Variant>], choice: &[usize]| -> Option<u32> {
            choice.iter().zip(parts).map(|(chosen, all)| Some(all.get(*chosen)?.account.cost)).sum()
        };
        let first = vec![0; parts.len()];
        let mut queue = BinaryHeap::from_iter(cost(&parts, &first).map(|cost| Reverse((cost, first))));
        let mut seen = FxHashSet::default();
        let next = move || {
            let Reverse((_, choice)) = queue.pop()?;
            for part in 0..choice.len() {
                let mut other = choice.clone();
                other[part] += 1;
                if let Some(cost) = cost(&parts, &other)
                    && seen.insert(other.clone())
                {
                    queue.push(Reverse((cost, other)));
                }
            }
            let chosen: Vec<_> = choice.iter().zip(&parts).map(|(chosen, all)| &all[*chosen]).collect();
            Some(self.edited(&chosen))
        };
        std::iter::from_fn(next)
            .take(TRIED)
            .filter(|(locator, _)| !locator.links.iter().any(Link::repeats_itself))
    }

    fn edited(&self, variants: &[&Variant]) -> (Locator, Account) {
        let mut locator = self.binder.locator.clone();
        for (place, mut link) in std::mem::take(&mut locator.links).into_iter().enumerate() {
            let mut conditions: Vec<_> = link.conditions.drain(..).map(Some).collect();
            let mut is_kept = true;
            let changes = variants.iter().flat_map(|variant| &variant.changes);
            for (_, change) in changes.filter(|(changed, _)| *changed == place) {
                match change.clone() {
                    Change::Omit => is_kept = false,
                    Change::Tag(other) => (link.name, link.tag) = (other.name, other.tag),
                    Change::Axis(axis) => (link.axis, link.joint) = (axis, None),
                    Change::Insert(before) => locator.links.extend(before),
                    Change::Wrap(wrapper, axis) => {
                        locator.links.push(Link { axis: link.axis, joint: link.joint.take(), ..wrapper });
                        link.axis = axis;
                    }
                    Change::Set(number, condition) => {
                        let bracket = conditions[number].as_ref().and_then(|old| old.bracket);
                        conditions[number] = condition.map(|new| Condition { bracket, ..new });
                    }
                    Change::Add(condition) => conditions.push(Some(condition)),
                }
            }
            link.conditions = conditions.into_iter().flatten().collect();
            locator.links.extend(is_kept.then_some(link));
        }
        let mut account = Account::default();
        variants.iter().for_each(|variant| account.add(&variant.account));
        (locator, account)
    }

    fn link(&self, place: usize) -> &Link {
        &self.binder.locator.links[place]
    }

    fn is_last(&self, place: usize) -> bool {
        place + 1 == self.bound.len()
    }
}
