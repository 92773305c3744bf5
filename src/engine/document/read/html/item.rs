//! What html5ever's tree builder holds for a node.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use html5ever::{Attribute, QualName, local_name, ns};

use super::needs::TextClaim;
use crate::engine::document::read::Keep;
use crate::engine::document::tree::{Child, RawElement};

pub(super) struct Item<'q> {
    /// `None` is the document, an element that has not been built, or any node once a limit has been passed.
    pub node: Cell<Option<Child<'q>>>,
    pub name: QualName,
    /// 0 until the node is in the tree.
    pub depth: Cell<usize>,
    pub ends_in_text: Cell<bool>,
    pub is_integration_point: bool,
    pub keep: Cell<Keep>,
    pub standing: Cell<Standing>,
    /// Until the element is built.
    pub attributes: Cell<Vec<Attribute>>,
    pub text_claim: OnceCell<TextClaim>,
}

/// Where only a part of the page is built, an element may never be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Built,
    /// It has no parent yet.
    New,
    /// It has a parent, and is built only if something within it is.
    Waiting,
}

pub(super) type Handle<'q> = Rc<Item<'q>>;

impl<'q> Item<'q> {
    pub fn new(node: Option<Child<'q>>, name: QualName, is_integration_point: bool) -> Handle<'q> {
        Rc::new(Self {
            node: Cell::new(node),
            name,
            depth: Cell::new(0),
            ends_in_text: Cell::new(false),
            is_integration_point,
            keep: Cell::new(Keep::Markup),
            standing: Cell::new(Standing::Built),
            attributes: Cell::default(),
            text_claim: OnceCell::new(),
        })
    }

    pub fn nameless(node: Option<Child<'q>>) -> Handle<'q> {
        Self::new(node, QualName::new(None, ns!(), local_name!("")), false)
    }

    pub fn element(&self) -> Option<RawElement<'q>> {
        self.node.get()?.element()
    }

    /// Whether this is a comment or a processing instruction.
    pub fn is_leaf(&self) -> bool {
        self.node.get().is_some_and(|node| node.element().is_none())
    }
}
