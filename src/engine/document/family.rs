//! The children of one element. sxd can only copy out the whole list, so a long one is kept.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tree::{Child, Key, RawElement};

/// How many searches go through the list before a table of it is worth building.
const SCANS_BEFORE_TABLE: u8 = 32;

pub(super) struct Family<'d> {
    nodes: Vec<Child<'d>>,
    /// The places of the elements in `nodes`.
    elements: Vec<usize>,
    /// Each element's number.
    table: OnceCell<FxHashMap<Key, usize>>,
    scans: Cell<u8>,
    /// The number of the element that was last asked for. A loop asks for one beside it next.
    recent: Cell<usize>,
}

impl<'d> Family<'d> {
    pub fn new(nodes: Vec<Child<'d>>) -> Self {
        let elements = (0..nodes.len()).filter(|place| nodes[*place].element().is_some()).collect();
        Self { nodes, elements, table: OnceCell::new(), scans: Cell::new(0), recent: Cell::new(0) }
    }

    pub fn push(&mut self, child: Child<'d>) {
        if let Child::Element(element) = child {
            if let Some(table) = self.table.get_mut() {
                table.insert(Key::of(element), self.elements.len());
            }
            self.elements.push(self.nodes.len());
        }
        self.nodes.push(child);
    }

    /// Puts `new` in the place of some of the nodes.
    pub fn splice(&mut self, places: Range<usize>, new: &[Child<'d>]) {
        let [first, end] =
            [places.start, places.end].map(|bound| self.elements.partition_point(|place| *place < bound));
        for place in &mut self.elements[end..] {
            *place = *place - places.len() + new.len();
        }
        let added = (0..new.len()).filter(|offset| new[*offset].element().is_some());
        self.elements.splice(first..end, added.map(|offset| places.start + offset));
        self.nodes.splice(places, new.iter().copied());
        self.table.take();
        self.scans.set(0);
    }

    pub fn nodes(&self) -> &[Child<'d>] {
        &self.nodes
    }

    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// The place in `nodes` of the child element number `index`.
    pub fn place_at(&self, index: usize) -> Option<usize> {
        self.elements.get(index).copied()
    }

    pub fn place_of(&self, element: RawElement<'_>) -> Option<usize> {
        self.place_at(self.index_of(element)?)
    }

    /// The number of a child element.
    pub fn index_of(&self, element: RawElement<'_>) -> Option<usize> {
        let (key, recent) = (Key::of(element), self.recent.get());
        let is_at =
            |index: &usize| self.place_at(*index).is_some_and(|place| Key::of(self.nodes[place]) == key);
        let index = [recent, recent + 1, recent.saturating_sub(1)].into_iter().find(is_at).or_else(|| {
            self.scans.set(self.scans.get().saturating_add(1));
            if self.scans.get() < SCANS_BEFORE_TABLE {
                return (0..self.len()).rfind(is_at);
            }
            let table = self.table.get_or_init(|| {
                self.elements.iter().map(|place| Key::of(self.nodes[*place])).zip(0..).collect()
            });
            table.get(&key).copied()
        })?;
        self.recent.set(index);
        Some(index)
    }

    /// The places from `start` up to the next element: an element's text, or a child's tail.
    pub fn gap(&self, start: usize) -> Range<usize> {
        let next_element = self.place_at(self.elements.partition_point(|place| *place < start));
        start..next_element.unwrap_or(self.nodes.len())
    }
}
