//! Gives an element a new list of children, and keeps each comment beside the child that it is about.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Element;
use super::tree::{Child, RawElement};
use crate::diagnostic::Result;
use crate::markup::is_space;

/// A child element with the nodes that go where it goes.
struct Seat<'d> {
    /// The comments and processing instructions that introduce it, with the white space after each.
    leading: Vec<Child<'d>>,
    element: RawElement<'d>,
    trailing: Vec<Child<'d>>,
}

/// All the children of an element.
struct Seating<'d> {
    opening: Vec<Child<'d>>,
    seats: Vec<Seat<'d>>,
    /// The comments that introduce no element.
    closing: Vec<Child<'d>>,
}

impl<'d> Seating<'d> {
    fn of(parent: RawElement<'d>) -> Self {
        let mut seating = Self { opening: Vec::new(), seats: Vec::new(), closing: Vec::new() };
        let mut gap = Vec::new();
        for node in parent.children() {
            match node {
                Child::Element(element) => {
                    let leading = seating.close_gap(std::mem::take(&mut gap));
                    seating.seats.push(Seat { leading, element, trailing: Vec::new() });
                }
                other => gap.push(other),
            }
        }
        seating.closing = seating.close_gap(gap);
        seating
    }

    /// Gives the start of the gap to what came before it, and returns the rest.
    fn close_gap(&mut self, mut gap: Vec<Child<'d>>) -> Vec<Child<'d>> {
        let rest = gap.split_off(start_of_introduction(&gap));
        *self.seats.last_mut().map_or(&mut self.opening, |seat| &mut seat.trailing) = gap;
        rest
    }
}

/// Where the comments begin that are about what follows a gap: after its last words, and after its first line, if it has more.
fn start_of_introduction(gap: &[Child<'_>]) -> usize {
    let has = |node: &Child<'_>, is_wanted: fn(char) -> bool| {
        node.text().is_some_and(|text| text.text().contains(is_wanted))
    };
    let last_words = gap.iter().rposition(|node| has(node, |c| !is_space(c)));
    let first_line_end = gap.iter().position(|node| has(node, |c| c == '\n'));
    let earliest = last_words.max(first_line_end).unwrap_or(0);
    (earliest..gap.len()).find(|place| gap[*place].text().is_none()).unwrap_or(gap.len())
}

impl<'d> Element<'d> {
    /// Makes these the children, as assigning to a slice does in ElementTree. Each comes with its tail from wherever it was.
    /// A comment moves with the child that it stands before, or on the same line with, and stays if that is removed.
    ///
    /// ```
    /// let list = elkweri::Document::parse_xml("<r><b/><!-- about a --><a/></r>")?;
    /// list.root().set_children(list.root().children().rev())?;
    /// assert_eq!(list.root().to_xml()?, "<r><!-- about a --><a/><b/></r>");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn set_children(self, children: impl IntoIterator<Item = Self>) -> Result<()> {
        let mut children: Vec<Self> = children.into_iter().collect();
        children.iter().try_for_each(|child| self.check_child(*child))?;
        // One that is given twice ends up in its later place.
        let mut wanted = FxHashSet::default();
        children.reverse();
        children.retain(|child| wanted.insert(child.raw));
        children.reverse();

        let newcomers: Vec<Self> =
            children.iter().copied().filter(|child| child.parent() != Some(self)).collect();
        self.detach(&newcomers);
        let Seating { opening: mut nodes, seats, closing } = Seating::of(self.raw);
        let mut placed: FxHashMap<RawElement<'d>, Seat<'d>> = FxHashMap::default();
        for newcomer in newcomers {
            let trailing = self.take_loose_tail(newcomer).into_iter().collect();
            placed.insert(newcomer.raw, Seat { leading: Vec::new(), element: newcomer.raw, trailing });
        }
        // What removed children leave behind goes before the next child that stays.
        let mut left_behind = Vec::new();
        for (index, mut seat) in seats.into_iter().enumerate() {
            left_behind.append(&mut seat.leading);
            if wanted.contains(&seat.element) {
                placed.insert(seat.element, Seat { leading: std::mem::take(&mut left_behind), ..seat });
                continue;
            }
            let successor = children.get(index).filter(|child| child.parent().is_none());
            if let Some(successor) = successor.and_then(|child| placed.get_mut(&child.raw)) {
                successor.leading.append(&mut left_behind);
            }
            left_behind.extend(self.part_with_tail(seat.element, &seat.trailing));
        }
        for seat in children.iter().filter_map(|child| placed.remove(&child.raw)) {
            nodes.extend(seat.leading.into_iter().chain([seat.element.into()]).chain(seat.trailing));
        }
        nodes.extend(left_behind.into_iter().chain(closing));
        self.document.store.set_children(self.raw, &nodes);
        Ok(())
    }
}
