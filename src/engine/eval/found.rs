//! The nodes that a query selected.

use std::sync::Arc;

use crate::engine::document::index::{Id, Index};
use crate::engine::document::tree::RawNode;

/// Each once, in document order, or in Playwright's where its locator meets shadow roots. The index's numbers become nodes only when they are read.
#[derive(Clone)]
pub(crate) enum Found<'d> {
    Numbered(Arc<Index<'d>>, Vec<Id>),
    Listed(Vec<RawNode<'d>>),
}

impl<'d> Found<'d> {
    pub fn len(&self) -> usize {
        match self {
            Self::Numbered(_, ids) => ids.len(),
            Self::Listed(nodes) => nodes.len(),
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = RawNode<'d>> + ExactSizeIterator {
        (0..self.len()).map(|place| self.at(place))
    }

    pub fn at(&self, place: usize) -> RawNode<'d> {
        match self {
            Self::Numbered(index, ids) => index.node(ids[place]),
            Self::Listed(nodes) => nodes[place],
        }
    }
}
