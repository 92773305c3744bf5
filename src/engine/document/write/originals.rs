//! The source of an XML document, cut into the pieces that made its nodes.

use std::iter::Peekable;

use rustc_hash::FxHashMap;

use crate::engine::document::Document;
use crate::engine::document::read::Unread;
use crate::engine::document::read::tokens::{self, Kind};
use crate::engine::document::tree::{self, Child, Key, RawElement};

pub(super) struct Originals<'o> {
    pub document: &'o Document,
    /// What stands before and after the root element.
    pub around: (&'o str, &'o str),
    /// In document order. An element that an entity made has no tags in the source, and is `None`.
    pub elements: Vec<Option<Original<'o>>>,
}

pub(super) struct Original<'o> {
    pub element: RawElement<'o>,
    pub start_tag: &'o str,
    /// Empty after `<a/>`.
    pub end_tag: &'o str,
    pub pieces: Vec<Piece<'o>>,
    /// The number of the parent, and that of the piece which stands for this element.
    pub place: Option<(usize, usize)>,
}

/// A child's start tag, a comment, a processing instruction, or all that stands between two of those.
pub(super) struct Piece<'o> {
    pub text: &'o str,
    pub is_tag: bool,
    pub nodes: Vec<Child<'o>>,
    /// The references in it that the tree does not hold.
    pub left_out: &'o [Unread],
}

impl<'o> Piece<'o> {
    /// Its text, if that has words with a reference among them. Such a reference goes where its text goes.
    pub fn sentence(&self) -> Option<&'o str> {
        let [Child::Text(text)] = self.nodes[..] else { return None };
        Some(text.text()).filter(|text| !self.left_out.is_empty() && !text.trim_ascii().is_empty())
    }
}

impl<'o> Originals<'o> {
    /// `document` is unedited.
    pub fn of(document: &'o Document) -> Option<Self> {
        let source = document.source.as_ref()?;
        let (text, gaps) = (&*source.text, &source.gaps);
        let numbers: FxHashMap<Key, usize> =
            tree::elements(document.root().raw.into()).map(Key::of).zip(0..).collect();
        let mut elements: Vec<Option<Original<'o>>> = (0..numbers.len()).map(|_| None).collect();
        let mut open: Vec<(usize, Peekable<std::vec::IntoIter<Child<'o>>>)> = Vec::new();
        let (mut before, mut end, mut markup_end) = ("", 0, 0);
        for (kind, token) in tokens::all(text) {
            let start = end;
            end += token.len();
            let is_tag = matches!(kind, Kind::Start | Kind::Empty);
            let (element, place) = match open.last_mut() {
                _ if matches!(kind, Kind::Text | Kind::CData) => continue,
                None if !is_tag => continue,
                None => {
                    before = &text[..start];
                    (Some(document.root().raw), None)
                }
                Some((number, children)) => {
                    let parent = elements[*number].as_mut()?;
                    let is_unmarked = |child: &Child<'_>| {
                        child.text().is_some() || gaps.from_entities.contains(&Key::of(*child))
                    };
                    let [first, last] = [markup_end, start]
                        .map(|bound| gaps.left_out.partition_point(|unread| unread.offset < bound));
                    parent.pieces.extend((markup_end < start).then(|| Piece {
                        text: &text[markup_end..start],
                        is_tag: false,
                        nodes: std::iter::from_fn(|| children.next_if(is_unmarked)).collect(),
                        left_out: &gaps.left_out[first..last],
                    }));
                    let child = children.next();
                    match child {
                        Some(child) => parent.pieces.push(Piece {
                            text: token,
                            is_tag,
                            nodes: vec![child],
                            left_out: &[],
                        }),
                        None => parent.end_tag = token,
                    }
                    (child.and_then(Child::element), Some((*number, parent.pieces.len().saturating_sub(1))))
                }
            };
            markup_end = end;
            if let Some(element) = element {
                let number = numbers[&Key::of(element)];
                elements[number] =
                    Some(Original { element, start_tag: token, end_tag: "", pieces: Vec::new(), place });
                open.push((number, element.children().into_iter().peekable()));
            }
            if matches!(kind, Kind::End | Kind::Empty) && open.pop().is_some() && open.is_empty() {
                return Some(Self { document, around: (before, &text[end..]), elements });
            }
        }
        None
    }
}
