//! Arranges what an axis reached from a set of contexts into a list for each of them.

use super::executor::Executor;
use super::sequences::{Attempt, Sequences};
use super::sets::Finger;
use crate::compile::ir::{Axis, Series};
use crate::engine::document::index::Id;

/// How much of each list, in document order, the next predicate can select from.
#[derive(Clone, Copy)]
pub(super) enum Needed {
    All,
    Head(usize),
    Tail(usize),
}

impl Needed {
    pub fn by(window: &[Series]) -> Self {
        let one_direction = window.windows(2).all(|pair| pair[0].from_end == pair[1].from_end);
        match window
            .iter()
            .filter(|series| one_direction && series.step <= 0)
            .min_by_key(|series| series.first)
        {
            Some(series) if series.from_end => Self::Tail(series.first as usize),
            Some(series) => Self::Head(series.first as usize),
            None => Self::All,
        }
    }

    fn take(self, nodes: impl DoubleEndedIterator<Item = Id>) -> Vec<Id> {
        match self {
            Self::All => nodes.collect(),
            Self::Head(count) => nodes.take(count).collect(),
            Self::Tail(count) => {
                let mut tail: Vec<Id> = nodes.rev().take(count).collect();
                tail.reverse();
                tail
            }
        }
    }
}

impl Executor<'_, '_> {
    /// For each of `contexts`, those of `members` that are on `axis` from it.
    pub(super) fn arrange(
        &self,
        axis: Axis,
        contexts: &[Id],
        mut members: Vec<Id>,
        needed: Needed,
    ) -> Attempt<Sequences> {
        let index = self.index;
        let each = contexts.iter().copied();
        let mut finger = Finger::new(&members);
        let mut only = |id: Option<Id>| id.map_or(0..0, |id| finger.between(id, id + 1));
        let ranges = match axis {
            Axis::Itself => each.map(|id| only(Some(id))).collect(),
            Axis::Parent => each.map(|id| only(index.parent(id))).collect(),
            Axis::Next => each.map(|id| only(self.next_element(id))).collect(),
            Axis::Previous => each.map(|id| only(index.previous_element(id))).collect(),
            Axis::Following => each.map(|id| finger.place_of(index.end(id))..members.len()).collect(),
            Axis::Descendant => each.map(|id| finger.between(id + 1, index.end(id))).collect(),
            Axis::DescendantOrSelf => {
                // An attribute is on this axis only from itself, so attributes go at the end.
                let (nodes, attributes): (Vec<Id>, Vec<Id>) =
                    members.iter().partition(|id| !index.is_attribute(**id));
                let mut fingers = [Finger::new(&nodes), Finger::new(&attributes)];
                let ranges = each.map(|id| {
                    let part = usize::from(index.is_attribute(id));
                    let within = fingers[part].between(id, index.end(id));
                    within.start + part * nodes.len()..within.end + part * nodes.len()
                });
                return Ok(Sequences { ranges: ranges.collect(), pool: [nodes, attributes].concat() });
            }
            Axis::Child
            | Axis::Attribute
            | Axis::Namespace
            | Axis::FollowingSibling
            | Axis::PrecedingSibling => {
                let key = |parent: Id, id: Id| u64::from(parent) << 32 | u64::from(id);
                let mut keys = Vec::with_capacity(members.len());
                keys.extend(members.iter().filter_map(|id| Some(key(index.parent(*id)?, *id))));
                keys.sort();
                members = keys.iter().map(|key| *key as Id).collect();
                let mut fingers = [Finger::new(&keys), Finger::new(&keys)];
                let range = |id| {
                    let (parent, from, to) = match axis {
                        Axis::FollowingSibling => (index.sibling_parent(id)?, id + 1, Id::MAX),
                        Axis::PrecedingSibling => (index.sibling_parent(id)?, 0, id),
                        _ => (id, 0, Id::MAX),
                    };
                    Some(fingers[0].place_of(key(parent, from))..fingers[1].place_of(key(parent, to)))
                };
                each.map(range).map(Option::unwrap_or_default).collect()
            }
            // Of members that do not nest, only the last before a node can be its ancestor.
            Axis::Preceding if self.are_apart(&members) => {
                let before = |id| {
                    let count = finger.place_of(id);
                    0..count - usize::from(members[..count].last().is_some_and(|last| index.end(*last) > id))
                };
                each.map(before).collect()
            }
            Axis::Preceding => {
                let mut lists = Sequences::default();
                for id in each {
                    lists.push(
                        needed.take(
                            members[..finger.place_of(id)]
                                .iter()
                                .copied()
                                .filter(|member| index.end(*member) <= id),
                        ),
                    )?;
                }
                return Ok(lists);
            }
            Axis::Ancestor | Axis::AncestorOrSelf => {
                return self.ancestor_lists(contexts, &members, axis == Axis::AncestorOrSelf, needed);
            }
        };
        Ok(Sequences { pool: members, ranges })
    }

    /// Whether no node of the set is within another.
    pub(super) fn are_apart(&self, set: &[Id]) -> bool {
        set.windows(2).all(|pair| self.index.end(pair[0]) <= pair[1])
    }

    /// Goes through the document once, keeping the members that are open at each context.
    fn ancestor_lists(
        &self,
        contexts: &[Id],
        members: &[Id],
        with_self: bool,
        needed: Needed,
    ) -> Attempt<Sequences> {
        let (mut lists, mut open) = (Sequences::default(), Vec::new());
        let close_before =
            |open: &mut Vec<Id>, id| while open.pop_if(|last| self.index.end(*last) <= id).is_some() {};
        let mut members = members.iter().copied().peekable();
        for &id in contexts {
            while let Some(member) = members.next_if(|member| *member < id + Id::from(with_self)) {
                close_before(&mut open, member);
                open.push(member);
            }
            close_before(&mut open, id);
            lists.push(needed.take(open.iter().copied()))?;
        }
        Ok(lists)
    }
}
