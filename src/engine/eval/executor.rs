//! What one run of a plan works with. The other files of this folder give it its methods.

use std::rc::Rc;
use std::sync::Arc;

use super::engine::Engine;
use super::sets::set_of;
use crate::engine::document::index::{Id, Index};

pub(super) struct Executor<'a, 'd> {
    pub index: &'a Arc<Index<'d>>,
    pub engine: &'a Rc<Engine>,
    /// The one root that steps may reach, for an XPath among Playwright's other stages.
    pub root: Option<Id>,
}

impl<'a, 'd> Executor<'a, 'd> {
    pub fn new(index: &'a Arc<Index<'d>>, engine: &'a Rc<Engine>) -> Self {
        Self { index, engine, root: None }
    }

    pub fn set(&self, ids: Vec<Id>) -> Vec<Id> {
        set_of(ids, self.index.len())
    }
}
