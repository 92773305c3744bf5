//! Which elements have each mark.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::marks::{self, Mark};
use crate::locators::page::Outline;

/// Pairs of a mark's hash and an element, sorted. A collision can only make a mark seem commoner.
pub(super) struct Census(Vec<(u64, usize)>);

fn key(tag: &str, mark: &Mark<'_>) -> u64 {
    FxBuildHasher.hash_one((if mark.stands_alone() { "" } else { tag }, mark))
}

impl Census {
    pub fn new(outline: &Outline<'_>) -> Self {
        let entries = outline.entries.iter().enumerate();
        let mut pairs: Vec<_> = entries
            .flat_map(|(number, entry)| {
                marks::counted(entry).map(move |mark| (key(entry.tag, &mark), number))
            })
            .collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self(pairs)
    }

    /// The elements in `range` that have the tag and the mark.
    pub fn having(
        &self,
        tag: &str,
        mark: &Mark<'_>,
        range: Range<usize>,
    ) -> impl ExactSizeIterator<Item = usize> + use<'_> {
        let key = key(tag, mark);
        let [first, last] =
            [range.start, range.end].map(|bound| self.0.partition_point(|pair| *pair < (key, bound)));
        self.0[first..last].iter().map(|(_, number)| *number)
    }
}
