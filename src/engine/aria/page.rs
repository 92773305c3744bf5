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
        self.fact(id).is_some_and(|fact| fact.states.iter().any(|reported| reported == state))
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
        self.get(id, attribute)
            .is_some_and(|written| values.iter().any(|value| written.eq_ignore_ascii_case(value)))
    }

    pub(super) fn children(self, id: Id) -> impl Iterator<Item = Id> {
        self.index.children(id).filter(|child| self.index.is_element(*child))
    }

    /// The element and those that it is within in the markup, from the nearest. A shadow root is within its host.
    pub(super) fn self_and_holders(self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), move |node| self.index.parent(*node))
            .filter(move |node| self.index.is_element(*node))
    }

    pub(super) fn is_in_same_root(self, one: Id, other: Id) -> bool {
        self.index.root_of(one) == self.index.root_of(other)
    }

    /// The text of `::before` and of `::after`.
    pub(super) fn generated_texts(self, id: Id) -> [&'a str; 2] {
        self.fact(id).map_or(["", ""], |fact| fact.generated.each_ref().map(String::as_str))
    }

    /// `by_markup` is the option that the markup chooses in a `select` for one choice.
    pub(super) fn is_chosen_option(self, id: Id, by_markup: Option<RawElement<'d>>) -> bool {
        match (self.fact(id), by_markup) {
            (Some(fact), _) => fact.is_selected,
            (None, Some(chosen)) => self.element(id) == chosen,
            (None, None) => self.tag(id) == "option" && self.get(id, "selected").is_some(),
        }
    }

    /// Those in the element's own root.
    pub(super) fn descendants(self, id: Id) -> impl Iterator<Item = Id> {
        (id + 1..self.index.end(id))
            .filter(move |inner| self.index.is_element(*inner) && self.is_in_same_root(*inner, id))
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
        if wanted.is_empty() { None } else { self.with_id(near, wanted).next() }
    }

    /// The elements that an attribute lists by id.
    pub(super) fn listed(self, id: Id, attribute: &str) -> impl Iterator<Item = Id> {
        words(self.get(id, attribute).unwrap_or_default()).filter_map(move |wanted| self.by_id(id, wanted))
    }
}
