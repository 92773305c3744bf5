//! A page's elements as numbers in document order, with the facts that are asked of each many times.

use rustc_hash::FxHashMap;

use crate::markup::collapse;
use crate::{Document, Element};

/// A longer text is no name of anything.
const LONGEST_TEXT: usize = 160;
/// Nor is one that this many elements hold.
const MOST_ELEMENTS: usize = 16;

pub(crate) struct Entry<'d> {
    pub element: Element<'d>,
    pub tag: &'d str,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// The place among the parent's children.
    pub index: usize,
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
}

impl<'d> Outline<'d> {
    pub fn new(document: &'d Document) -> Self {
        let mut outline = Self { entries: Vec::new(), numbers: FxHashMap::default() };
        let mut counts = FxHashMap::<_, usize>::default();
        for (number, element) in document.root().iter().enumerate() {
            let parent = element.parent().and_then(|parent| outline.number(parent));
            let index = parent.map_or(0, |parent| outline.entries[parent].children.len());
            if let Some(parent) = parent {
                outline.entries[parent].children.push(number);
            }
            let count = counts.entry((parent, element.local_name())).or_default();
            *count += 1;
            let (tag, children) = (element.local_name(), Vec::new());
            outline.entries.push(Entry {
                element,
                tag,
                parent,
                children,
                index,
                of_type: (*count, 0),
                end: number + 1,
                text: None,
            });
            outline.numbers.insert(element, number);
        }
        for number in (0..outline.entries.len()).rev() {
            let Entry { parent, tag, .. } = outline[number];
            outline.entries[number].of_type.1 = counts[&(parent, tag)];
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
