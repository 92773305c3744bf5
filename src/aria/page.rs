//! The tree as roles and names look at it: through the index, which finds an id or a sibling at once.

use crate::document::index::{Id, Index};
use crate::document::rendering::{HIDING_STYLES, has_style, is_shut, is_undisplayed};
use crate::document::tree::{self, RawElement};
use crate::markup::{Markup, words};

/// Each method takes the number of an element.
#[derive(Clone, Copy)]
pub(crate) struct Page<'a, 'd> {
    pub index: &'a Index<'d>,
    pub markup: Markup,
}

impl<'d> Page<'_, 'd> {
    pub(super) fn element(self, id: Id) -> RawElement<'d> {
        self.index.node(id).element().expect("callers give the number of an element")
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

    pub(super) fn ancestors(self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self.index.parent(id), |id| self.index.parent(*id))
            .filter(|id| self.index.is_element(*id))
    }

    pub(super) fn children(self, id: Id) -> impl Iterator<Item = Id> {
        self.index.children(id).filter(|child| self.index.is_element(*child))
    }

    pub(super) fn descendants(self, id: Id) -> impl Iterator<Item = Id> {
        (id + 1..self.index.end(id)).filter(|inner| self.index.is_element(*inner))
    }

    /// The first element with this id.
    pub(super) fn by_id(self, wanted: &str) -> Option<Id> {
        self.index
            .with_id(wanted)
            .iter()
            .copied()
            .find(|id| !wanted.is_empty() && self.get(*id, "id") == Some(wanted))
    }

    /// The elements that an attribute lists by id.
    pub(super) fn listed(self, id: Id, attribute: &str) -> impl Iterator<Item = Id> {
        words(self.get(id, attribute).unwrap_or_default()).filter_map(move |wanted| self.by_id(wanted))
    }

    /// Whether the element hides itself and all within it, or its parent does not show it.
    pub(super) fn is_left_out(self, id: Id) -> bool {
        let is_shut_in = |parent: Id| {
            is_shut(self.element(parent), self.markup)
                && (self.tag(id) != "summary"
                    || self.tag(parent) != "details"
                    || self.children(parent).find(|child| self.tag(*child) == "summary") != Some(id))
        };
        self.is(id, "aria-hidden", &["true"])
            || self.get(id, "inert").is_some()
            || is_undisplayed(self.element(id), self.markup)
            || self.ancestors(id).next().is_some_and(is_shut_in)
    }

    /// Whether the markup hides the element.
    pub fn is_hidden(self, id: Id) -> bool {
        let hides = |id| self.is_left_out(id) || has_style(self.element(id), HIDING_STYLES[1]);
        hides(id) || self.ancestors(id).any(hides)
    }
}
