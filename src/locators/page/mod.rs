//! The model of a page that `suggest` and `repair` share: its elements as numbers in document order, with the facts
//! that are asked of each many times.

pub(crate) mod appearance;
pub(crate) mod controls;
pub(crate) mod items;
pub(crate) mod steps;
pub(crate) mod words;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::markup::collapse;
use crate::{Document, Element, Markup};
use controls::{Captions, Control};

/// A longer text is no name of anything.
const LONGEST_TEXT: usize = 160;
/// Nor is one that this many elements hold.
const MOST_ELEMENTS: usize = 16;

pub(crate) struct Entry<'d> {
    pub element: Element<'d>,
    pub tag: &'d str,
    pub control: Option<Control>,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// The place among the parent's `children`.
    pub index: usize,
    /// The place among all its children in the page, from 1.
    pub position: usize,
    /// The place among those of them that have its tag, from 1, and their number.
    pub of_type: (usize, usize),
    /// The first element after the subtree.
    pub end: usize,
    /// All the text within it, collapsed, if that is short.
    pub text: Option<String>,
}

pub(crate) struct Outline<'d> {
    pub entries: Vec<Entry<'d>>,
    numbers: FxHashMap<Element<'d>, usize>,
    captions: OnceCell<Captions>,
}

impl<'d> Outline<'d> {
    pub fn new(document: &'d Document) -> Self {
        Self::folded(document, |_, _| true)
    }

    /// Without the elements that `keeps` refuses. It is given some siblings, and the place of one.
    pub fn folded(document: &'d Document, mut keeps: impl FnMut(&[Element<'d>], usize) -> bool) -> Self {
        let mut outline =
            Self { entries: Vec::new(), numbers: FxHashMap::default(), captions: OnceCell::new() };
        let mut pending = vec![(document.root(), None::<usize>, 1, (1, 1))];
        let mut counts = FxHashMap::<&str, usize>::default();
        while let Some((element, parent, position, of_type)) = pending.pop() {
            let number = outline.entries.len();
            let index = parent.map_or(0, |parent| outline.entries[parent].children.len());
            if let Some(parent) = parent {
                outline.entries[parent].children.push(number);
            }
            let (tag, children, end) = (element.local_name(), Vec::new(), number + 1);
            let control = Control::of(element);
            let entry =
                Entry { element, tag, control, parent, children, index, position, of_type, end, text: None };
            outline.entries.push(entry);
            outline.numbers.insert(element, number);

            let (children, start): (Vec<_>, _) = (element.children().collect(), pending.len());
            counts.clear();
            for (place, child) in children.iter().enumerate() {
                let count = counts.entry(child.local_name()).or_default();
                *count += 1;
                if keeps(&children, place) {
                    pending.push((*child, Some(number), place + 1, (*count, 0)));
                }
            }
            for (child, _, _, of_type) in &mut pending[start..] {
                of_type.1 = counts[child.local_name()];
            }
            pending[start..].reverse();
        }
        for number in (0..outline.entries.len()).rev() {
            let Entry { element, children, .. } = &outline[number];
            let end = children.last().map_or(number + 1, |last| outline[*last].end);
            let is_short =
                end - number <= MOST_ELEMENTS && children.iter().all(|child| outline[*child].text.is_some());
            let text =
                is_short.then(|| collapse(&element.text_content())).filter(|text| text.len() <= LONGEST_TEXT);
            (outline.entries[number].end, outline.entries[number].text) = (end, text);
        }
        outline
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// `None` for an element that is not in the page's tree.
    pub fn number(&self, element: Element<'d>) -> Option<usize> {
        self.numbers.get(&element).copied()
    }

    pub fn ancestors(&self, number: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self[number].parent, |above| self[*above].parent)
    }

    pub fn ancestors_or_self(&self, number: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(number), |inner| self[*inner].parent)
    }

    /// Whether it is an `html`, a `head` or a `body` that the parser put around a part of a page.
    pub fn is_made_up(&self, number: usize) -> bool {
        let (entry, document) = (&self[number], self[0].element.document());
        if document.markup() != Markup::Html || !matches!(entry.tag, "html" | "head" | "body") {
            return false;
        }
        let child =
            |parent: usize, tag| self[parent].children.iter().copied().find(|child| self[*child].tag == tag);
        let has_title = child(0, "head").and_then(|head| child(head, "title")).is_some();
        let is_part = child(0, "head").is_none() || document.is_in_quirks_mode() && !has_title;
        is_part && entry.element.keys().next().is_none()
    }

    /// Whether `inner` is that element, or is within it.
    pub fn contains(&self, outer: usize, inner: usize) -> bool {
        (outer..self[outer].end).contains(&inner)
    }

    /// The sibling that many places after it.
    pub fn sibling(&self, number: usize, offset: isize) -> Option<usize> {
        self[self[number].parent?].children.get(self[number].index.checked_add_signed(offset)?).copied()
    }
}

impl<'d> std::ops::Index<usize> for Outline<'d> {
    type Output = Entry<'d>;

    fn index(&self, number: usize) -> &Entry<'d> {
        &self.entries[number]
    }
}
