//! The children of one element. sxd can only copy out the whole list, so a long one is kept.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashMap;

use super::tree::{Child, Key, RawElement};

pub(super) struct Family<'d> {
    nodes: Vec<Child<'d>>,
    /// The places of the elements in `nodes`.
    elements: Vec<usize>,
    /// Built once a few searches have shown that more will come.
    places: OnceCell<FxHashMap<Key, usize>>,
    searches: Cell<u8>,
}

impl<'d> Family<'d> {
    pub fn new(nodes: Vec<Child<'d>>) -> Self {
        let elements = (0..nodes.len()).filter(|place| nodes[*place].element().is_some()).collect();
        Self { nodes, elements, places: OnceCell::new(), searches: Cell::new(0) }
    }

    pub fn push(&mut self, child: Child<'d>) {
        if let Child::Element(element) = child {
            if let Some(places) = self.places.get_mut() {
                places.insert(Key::of(element), self.nodes.len());
            }
            self.elements.push(self.nodes.len());
        }
        self.nodes.push(child);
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
        let key = Key::of(element);
        self.searches.set(self.searches.get().saturating_add(1));
        if self.searches.get() < 8 {
            return self.elements.iter().copied().rfind(|place| Key::of(self.nodes[*place]) == key);
        }
        let places = self.places.get_or_init(|| {
            self.elements.iter().map(|place| (Key::of(self.nodes[*place]), *place)).collect()
        });
        places.get(&key).copied()
    }

    /// The number of a child element.
    pub fn index_of(&self, element: RawElement<'_>) -> Option<usize> {
        self.elements.binary_search(&self.place_of(element)?).ok()
    }

    /// The places from `start` up to the next element: an element's text, or a child's tail.
    pub fn gap(&self, start: usize) -> std::ops::Range<usize> {
        start
            ..self.place_at(self.elements.partition_point(|place| *place < start)).unwrap_or(self.nodes.len())
    }
}
