//! Refuses the references to a group that the engines do not agree on.

use super::tree::{Group, Node};
use super::unsupported;
use crate::diagnostic::Result;

/// What is around a node.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    is_repeated: bool,
    /// A turn of a repetition may skip the node or match nothing. JavaScript then forgets what it matched before.
    is_unsteady: bool,
    /// JavaScript matches a lookbehind from right to left.
    is_behind: bool,
}

pub(super) fn check(pattern: &Node) -> Result<()> {
    walk(pattern, Surroundings::default(), &mut Vec::new())
}

/// `groups` has what is around each group so far, once that has ended.
fn walk(node: &Node, around: Surroundings, groups: &mut Vec<Option<Surroundings>>) -> Result<()> {
    let within = match node {
        Node::Reference(reference) => {
            return check_reference(around, groups.get(reference.group - 1).copied().flatten());
        }
        Node::Choice(_) => Surroundings { is_unsteady: around.is_unsteady || around.is_repeated, ..around },
        Node::Repetition(count, inner) => {
            let repeats = count.most != Some(1);
            let may_skip = around.is_repeated && count.least == 0;
            Surroundings {
                is_repeated: around.is_repeated || repeats,
                is_unsteady: around.is_unsteady || may_skip || inner.may_be_empty(),
                ..around
            }
        }
        Node::Group(Group::Behind { .. }, _) => Surroundings { is_behind: true, ..around },
        Node::Group(Group::Capture(number), inner) => {
            groups.push(None);
            walk(inner, around, groups)?;
            groups[number - 1] = Some(around);
            return Ok(());
        }
        _ => around,
    };
    node.children().iter().try_for_each(|child| walk(child, within, groups))
}

fn check_reference(reference: Surroundings, group: Option<Surroundings>) -> Result<()> {
    match group {
        None => Err(unsupported("a reference to a group that has not ended before it")),
        Some(group) if group.is_behind || reference.is_behind => {
            Err(unsupported("a reference in a lookbehind, or to a group in one"))
        }
        Some(group) if group.is_unsteady => {
            Err(unsupported("a reference to a group that a repetition may skip or leave empty"))
        }
        Some(_) => Ok(()),
    }
}
