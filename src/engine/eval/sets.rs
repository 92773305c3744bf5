//! Sets of nodes. A set is a sorted `Vec` without repeats, which is document order.

use crate::engine::document::index::Id;

/// One bit for each node of the index.
pub(super) struct Marks(Vec<u64>);

impl Marks {
    pub fn new(nodes: usize) -> Self {
        Self(vec![0; nodes.div_ceil(64)])
    }

    pub fn of(nodes: usize, ids: impl IntoIterator<Item = Id>) -> Self {
        let mut marks = Self::new(nodes);
        for id in ids {
            marks.insert(id);
        }
        marks
    }

    /// Whether the node was not marked before.
    pub fn insert(&mut self, id: Id) -> bool {
        let is_new = !self.contains(id);
        self.0[id as usize / 64] |= 1 << (id % 64);
        is_new
    }

    pub fn contains(&self, id: Id) -> bool {
        self.0[id as usize / 64] & 1 << (id % 64) != 0
    }
}

/// The set of `ids`, which may be in any order and repeat. `nodes` is the size of the index.
pub(super) fn set_of(mut ids: Vec<Id>, nodes: usize) -> Vec<Id> {
    if ids.is_sorted() || ids.len() < nodes / 512 + 16 {
        ids.sort_unstable();
        ids.dedup();
        return ids;
    }
    let marks = Marks::of(nodes, ids.drain(..));
    for (mut word, base) in marks.0.into_iter().zip((0..).step_by(64)) {
        while word != 0 {
            ids.push(base + word.trailing_zeros());
            word &= word - 1;
        }
    }
    ids
}

/// Those of `set` that are in `other` if `wanted`, or those that are not.
pub(super) fn sieve(mut set: Vec<Id>, other: &[Id], wanted: bool) -> Vec<Id> {
    if set.len() < other.len() / 32 {
        set.retain(|id| other.binary_search(id).is_ok() == wanted);
        return set;
    }
    let mut next = 0;
    set.retain(|id| {
        while other.get(next).is_some_and(|other| other < id) {
            next += 1;
        }
        (other.get(next) == Some(id)) == wanted
    });
    set
}

/// The place in `set` of the first node that is not before `id`.
pub(super) fn place_of(set: &[Id], id: Id) -> usize {
    set.partition_point(|other| *other < id)
}

/// Searches a sorted list outwards from the last place found, which is near when the keys come in order.
pub(super) struct Finger<'a, T> {
    sorted: &'a [T],
    place: usize,
}

impl<'a, T: Ord + Copy> Finger<'a, T> {
    pub fn new(sorted: &'a [T]) -> Self {
        Self { sorted, place: 0 }
    }

    /// The place of the first entry that is not before `key`.
    pub fn place_of(&mut self, key: T) -> usize {
        let (mut low, mut high, mut stride) = (self.place, self.place, 1);
        while low > 0 && self.sorted[low - 1] >= key {
            (high, low, stride) = (low - 1, low.saturating_sub(stride), stride * 2);
        }
        while high < self.sorted.len() && self.sorted[high] < key {
            (low, high, stride) = (high + 1, (high + stride).min(self.sorted.len()), stride * 2);
        }
        self.place = low + self.sorted[low..high].partition_point(|other| *other < key);
        self.place
    }

    /// The places of the entries from `start` up to `end`.
    pub fn between(&mut self, start: T, end: T) -> std::ops::Range<usize> {
        self.place_of(start)..self.place_of(end)
    }
}
