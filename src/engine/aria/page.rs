//! The tree as roles and names look at it: through the index, which finds an id or a sibling at once.

use crate::engine::document::facts::Fact;
use crate::engine::document::index::{Id, Index};
use crate::engine::document::tree::{self, Key, RawElement};
use crate::markup::{Markup, words};

/// Each method takes the number of an element.
#[derive(Clone, Copy)]
pub(crate) struct Page<'a, 'd> {
    pub index: &'a Index<'d>,
    pub markup: Markup,
}

impl<'a, 'd> Page<'a, 'd> {
    pub(super) fn element(self, id: Id) -> RawElement<'d> {
        self.index.node(id).element().expect("callers give the number of an element")
    }

    /// What the browser said of it, on a live page.
    pub(super) fn fact(self, id: Id) -> Option<&'a Fact> {
        self.index.facts.as_ref()?.elements.get(&Key::of(self.element(id)))
    }

    /// Whether the browser said so of it.
    pub(super) fn has_state(self, id: Id, state: &str) -> bool {
        self.fact(id).is_some_and(|fact| fact.states.iter().any(|own| own == state))
    }

    /// The name of an HTML element, and otherwise the empty string.
    pub(super) fn tag(self, id: Id) -> &'d str {
        tree::html_tag(self.element(id), self.markup).unwrap_or_default()
    }

    pub(super) fn get(self, id: Id, attribute: &str) -> Option<&'d str> {
        self.element(id).attribute_value(attribute)
    }

    /// An attribute's value, unless it is blank.
    pub(super) fn filled(self, id: Id, attribute: &str) -> Option<&'d str> {
        self.get(id, attribute).filter(|value| words(value).next().is_some())
    }

    pub(super) fn is(self, id: Id, attribute: &str, values: &[&str]) -> bool {
        self.get(id, attribute).is_some_and(|own| values.iter().any(|value| own.eq_ignore_ascii_case(value)))
    }

    pub(super) fn children(self, id: Id) -> impl Iterator<Item = Id> {
        self.index.children(id).filter(|child| self.index.is_element(*child))
    }

    /// Those in the element's own root.
    pub(super) fn descendants(self, id: Id) -> impl Iterator<Item = Id> {
        (id + 1..self.index.end(id)).filter(move |inner| {
            self.index.is_element(*inner) && self.index.root_of(*inner) == self.index.root_of(id)
        })
    }

    /// The elements with this id in the root of `near`.
    pub(super) fn with_id(self, near: Id, wanted: &str) -> impl Iterator<Item = Id> {
        let (root, all) = (self.index.root_of(near), self.index.with_id(wanted));
        let within = all[all.partition_point(|id| *id < root)..]
            .iter()
            .copied()
            .take_while(move |id| *id < self.index.end(root));
        within.filter(move |id| self.index.root_of(*id) == root && self.get(*id, "id") == Some(wanted))
    }

    /// The first of them.
    pub(super) fn by_id(self, near: Id, wanted: &str) -> Option<Id> {
        self.with_id(near, wanted).next().filter(|_| !wanted.is_empty())
    }

    /// The elements that an attribute lists by id.
    pub(super) fn listed(self, id: Id, attribute: &str) -> impl Iterator<Item = Id> {
        words(self.get(id, attribute).unwrap_or_default()).filter_map(move |wanted| self.by_id(id, wanted))
    }
}
