//! Axes for a whole set of context nodes at once, each in time linear in what it touches.

use super::executor::Executor;
use super::plan::Condition;
use super::sets::Marks;
use super::shortlist::{Accepted, FEW};
use crate::compile::ir::{Axis, NodeTest};
use crate::engine::document::index::Id;

impl Executor<'_, '_> {
    /// Those that pass `test`, of the few nodes that are nearest on a long axis. They are in document order.
    pub(super) fn nearby(&self, axis: Axis, test: &NodeTest, context: Id) -> Vec<Id> {
        let index = self.index;
        let mut near: Vec<Id> = match axis {
            Axis::Child => index.children(context).take(FEW).collect(),
            Axis::FollowingSibling => index.following_siblings(context).take(FEW).collect(),
            Axis::PrecedingSibling => index.preceding_siblings(context).take(FEW).collect(),
            Axis::Following => (index.end(context)..index.len() as Id).take(FEW).collect(),
            Axis::Preceding => (0..context).rev().take(FEW).filter(|id| index.end(*id) <= context).collect(),
            _ => return Vec::new(),
        };
        let accepted = self.accepted(test, false);
        near.retain(|id| self.passes(&accepted, *id) && !index.is_attribute(*id));
        self.set(near)
    }

    /// The nodes on `axis` from any of `contexts` that pass `test`. Some that cannot pass `filters` may be left out.
    pub(super) fn reach(
        &self,
        axis: Axis,
        test: &NodeTest,
        filters: &[Condition],
        contexts: &[Id],
    ) -> Vec<Id> {
        let index = self.index;
        let accepted = self.accepted(test, axis == Axis::Attribute);
        let (Some(&first), Some(&last)) = (contexts.first(), contexts.last()) else { return Vec::new() };
        if accepted.is_empty() {
            return Vec::new();
        }
        let each = contexts.iter().copied();
        let passes = |id: &Id| self.passes(&accepted, *id);
        let mapped = |to: &dyn Fn(Id) -> Option<Id>| {
            let mut found = Vec::with_capacity(contexts.len());
            found.extend(each.clone().filter_map(to).filter(passes));
            found
        };
        let mut found = match axis {
            Axis::Itself => mapped(&Some),
            Axis::Parent => mapped(&|id| index.parent(id)),
            Axis::Attribute => each.clone().flat_map(|id| index.attributes(id)).filter(passes).collect(),
            Axis::Next => mapped(&|id| self.next_element(id)),
            Axis::Previous => mapped(&|id| index.previous_element(id)),
            Axis::Namespace => Vec::new(),
            Axis::Child => self.children(&accepted, filters, contexts),
            Axis::Descendant | Axis::DescendantOrSelf => self.descendants(&accepted, filters, contexts),
            Axis::Following => {
                let start = each.clone().map(|id| index.end(id)).min().unwrap_or(first);
                self.in_ranges(&accepted, filters, std::slice::from_ref(&(start..index.len() as Id)))
            }
            Axis::Preceding => {
                let mut found = self.in_ranges(&accepted, filters, std::slice::from_ref(&(0..last)));
                found.retain(|id| index.end(*id) <= last);
                found
            }
            Axis::Ancestor | Axis::AncestorOrSelf => self.ancestors(&accepted, contexts),
            Axis::FollowingSibling => self.later_siblings(&accepted, contexts),
            Axis::PrecedingSibling => self.earlier_siblings(&accepted, contexts),
        };
        if matches!(axis, Axis::AncestorOrSelf | Axis::DescendantOrSelf) {
            found.extend(each.filter(passes));
        }
        self.set(found)
    }

    fn children(&self, accepted: &Accepted, filters: &[Condition], parents: &[Id]) -> Vec<Id> {
        let index = self.index;
        let Some(list) = self.likely_children(accepted, filters, parents) else {
            let children = parents.iter().flat_map(|parent| index.children(*parent));
            return children.filter(|child| self.passes(accepted, *child)).collect();
        };
        let (parents, all_pass) =
            (Marks::of(index.len(), parents.iter().copied()), self.is_label_list(accepted, &list));
        let mut found = list.into_owned();
        found.retain(|id| {
            index.parent(*id).is_some_and(|parent| parents.contains(parent))
                && (all_pass || self.passes(accepted, *id) && !index.is_attribute(*id))
        });
        found
    }

    /// A context inside an earlier one adds no descendants.
    fn descendants(&self, accepted: &Accepted, filters: &[Condition], contexts: &[Id]) -> Vec<Id> {
        let (mut subtrees, mut covered) = (Vec::with_capacity(contexts.len()), 0);
        for &context in contexts {
            if context >= covered {
                covered = self.index.end(context);
                subtrees.push(context + 1..covered);
            }
        }
        self.in_ranges(accepted, filters, &subtrees)
    }

    fn ancestors(&self, accepted: &Accepted, contexts: &[Id]) -> Vec<Id> {
        let (mut seen, mut found) = (Marks::new(self.index.len()), Vec::new());
        for &context in contexts {
            let ancestors = std::iter::successors(self.index.parent(context), |id| self.index.parent(*id));
            found.extend(ancestors.take_while(|id| seen.insert(*id)).filter(|id| self.passes(accepted, *id)));
        }
        found
    }

    /// Within each parent, only the first context matters.
    fn later_siblings(&self, accepted: &Accepted, contexts: &[Id]) -> Vec<Id> {
        let (mut parents, mut found) = (Marks::new(self.index.len()), Vec::new());
        for &context in contexts {
            if self.index.sibling_parent(context).is_some_and(|parent| parents.insert(parent)) {
                found.extend(self.index.following_siblings(context).filter(|id| self.passes(accepted, *id)));
            }
        }
        found
    }

    /// Within each parent, only the last context matters.
    fn earlier_siblings(&self, accepted: &Accepted, contexts: &[Id]) -> Vec<Id> {
        let (mut parents, mut found) = (Marks::new(self.index.len()), Vec::new());
        for &context in contexts.iter().rev() {
            if let Some(parent) = self.index.sibling_parent(context).filter(|parent| parents.insert(*parent))
            {
                let earlier = self.index.children(parent).take_while(|sibling| *sibling < context);
                found.extend(earlier.filter(|id| self.passes(accepted, *id)));
            }
        }
        found
    }

    pub(super) fn next_element(&self, id: Id) -> Option<Id> {
        self.index.following_siblings(id).find(|sibling| self.index.is_element(*sibling))
    }
}
