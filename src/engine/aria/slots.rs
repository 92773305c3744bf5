//! The tree as it is rendered: a host shows its shadow root, and a slot shows what is assigned to it.

use super::page::Page;
use crate::engine::document::index::Id;
use crate::engine::document::tree::{self, Key};

impl Page<'_, '_> {
    fn shadow_root(self, host: Id) -> Option<Id> {
        if !self.index.has_shadows() {
            return None;
        }
        self.index.children(host).next().filter(|first| self.index.is_shadow_root(*first))
    }

    /// The slot that shows a child of a host.
    fn slot_of(self, child: Id) -> Option<Id> {
        let host = self.index.parent(child)?;
        let root = self.shadow_root(host).filter(|root| *root != child)?;
        let mut slots = (root + 1..self.index.end(root)).filter(|id| {
            self.index.is_element(*id) && self.index.root_of(*id) == root && self.tag(*id) == "slot"
        });
        let is_element = self.index.is_element(child);
        if let Some(fact) = self.fact(if is_element { child } else { host }) {
            // A script may assign slots by hand, whatever their names.
            let assigned = if is_element { fact.slot } else { fact.text_slot }?;
            return slots.find(|slot| Key::of(self.element(*slot)) == assigned);
        }
        let wanted = if is_element { self.get(child, "slot").unwrap_or_default() } else { "" };
        slots.find(|slot| self.get(*slot, "name").unwrap_or_default() == wanted)
    }

    /// Whether it is a child of a host that has no slot for it.
    pub(super) fn is_unslotted(self, id: Id) -> bool {
        self.index.parent(id).is_some_and(|host| self.shadow_root(host).is_some())
            && self.slot_of(id).is_none()
    }

    /// The elements that it is rendered within, from the nearest.
    pub(super) fn ancestors(self, id: Id) -> impl Iterator<Item = Id> {
        let above = move |id: Id| self.slot_of(id).or_else(|| self.index.parent(id));
        std::iter::successors(above(id), move |id| above(*id)).filter(move |id| self.index.is_element(*id))
    }

    /// The nodes that are rendered within it.
    pub(super) fn rendered_children(self, id: Id) -> Vec<Id> {
        let root = self.index.root_of(id);
        if self.tag(id) == "slot"
            && let Some(host) = self.index.parent(root)
        {
            let can_be_assigned = |child: &Id| self.index.is_element(*child) || self.index.is_text(*child);
            let assigned: Vec<_> = self
                .index
                .children(host)
                .filter(can_be_assigned)
                .filter(|child| self.slot_of(*child) == Some(id))
                .collect();
            if !assigned.is_empty() {
                return assigned;
            }
        }
        self.index.children(self.shadow_root(id).unwrap_or(id)).collect()
    }

    /// All the text that is rendered within it, hidden or not.
    pub(super) fn rendered_text(self, id: Id) -> String {
        let (mut text, mut pending) = (String::new(), vec![id]);
        while let Some(next) = pending.pop() {
            if self.index.is_element(next) {
                pending.extend(self.rendered_children(next).into_iter().rev());
            } else if self.index.is_text(next) {
                text.push_str(tree::own_value(self.index.node(next)));
            }
        }
        text
    }
}
