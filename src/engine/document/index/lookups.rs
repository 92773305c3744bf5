//! Nodes by their id, their class or their text. A lookup may give others too, so the caller still tests each.

use std::cell::{Cell, OnceCell};
use std::hash::{BuildHasher, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use super::{Id, Index, Label};

/// The table of texts costs about as much as going through all the nodes this many times.
const SCANS_BEFORE_TABLE: usize = 4;
/// How much of a text its hash stands for.
const HASHED_BYTES: usize = 256;

/// Each table is built on first need.
#[derive(Default)]
pub(super) struct Lookups {
    by_id: OnceCell<Table>,
    by_class: OnceCell<Table>,
    by_text: OnceCell<Table>,
    /// How many nodes have been gone through for want of `by_text`.
    scanned: Cell<usize>,
}

/// Nodes in the order of a hash, and then in document order.
struct Table {
    hashes: Vec<u64>,
    nodes: Vec<Id>,
}

impl Table {
    fn of(mut pairs: Vec<(u64, Id)>) -> Self {
        pairs.sort_unstable();
        pairs.dedup();
        let (hashes, nodes) = pairs.into_iter().unzip();
        Self { hashes, nodes }
    }

    fn get(&self, hash: u64) -> &[Id] {
        &self.nodes[self.hashes.partition_point(|other| *other < hash)
            ..self.hashes.partition_point(|other| *other <= hash)]
    }
}

/// The same for texts that differ only in white space.
fn hash_of_text(text: &str) -> u64 {
    let mut hasher = FxHasher::default();
    text.bytes().filter(|byte| *byte > b' ').take(HASHED_BYTES).for_each(|byte| hasher.write_u8(byte));
    hasher.finish()
}

impl Index<'_> {
    /// The nodes whose string value may be `text`, whatever its white space. It is `None` until the table would have
    /// paid for itself, and the caller is then taken to go through `otherwise` nodes.
    pub fn with_text(&self, text: &str, otherwise: usize) -> Option<&[Id]> {
        let Lookups { by_text, scanned, .. } = &self.lookups;
        if scanned.get() <= SCANS_BEFORE_TABLE * self.len() {
            scanned.set(scanned.get() + otherwise);
            return None;
        }
        let table = || Table::of((0..self.len() as Id).map(|id| (hash_of_text(self.text(id)), id)).collect());
        Some(by_text.get_or_init(table).get(hash_of_text(text)))
    }

    /// The elements whose id may be `id`.
    pub fn with_id(&self, id: &str) -> &[Id] {
        self.lookups.by_id.get_or_init(|| self.words("id", std::iter::once)).get(FxBuildHasher.hash_one(id))
    }

    /// The elements that may have the class.
    pub fn with_class(&self, class: &str) -> &[Id] {
        self.lookups
            .by_class
            .get_or_init(|| self.words("class", str::split_ascii_whitespace))
            .get(FxBuildHasher.hash_one(class))
    }

    fn words<'a, I: Iterator<Item = &'a str>>(
        &'a self,
        attribute: &str,
        split: impl Fn(&'a str) -> I,
    ) -> Table {
        let mut pairs = Vec::new();
        for (label, ids) in self.labels.iter().zip(&self.by_label) {
            if matches!(label, Label::Attribute(name) if name.local.eq_ignore_ascii_case(attribute)) {
                for &id in ids {
                    let owner = self.parent(id).into_iter();
                    pairs.extend(owner.flat_map(|owner| {
                        split(self.text(id)).map(move |word| (FxBuildHasher.hash_one(word), owner))
                    }));
                }
            }
        }
        Table::of(pairs)
    }
}
