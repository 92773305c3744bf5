//! The index: a tree's nodes numbered in document order, with lists of them by name, id and class.

use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::tree::{self, Child, Event, Key, RawNode};
use crate::markup::{Markup, NodeName};

/// A node's number. An element's attributes come directly after it, then its content.
pub(crate) type Id = u32;

const NONE: Id = Id::MAX;

/// All that a node test can tell about a node. Nodes with the same label are listed together.
#[derive(Clone, Copy)]
pub(crate) enum Label<'d> {
    /// The document and the doctype.
    Other,
    Text,
    Comment,
    Instruction(&'d str),
    Element(NodeName<'d>),
    Attribute(NodeName<'d>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Element,
    Attribute,
    Text,
    Other,
}

#[derive(Clone, Copy)]
struct Entry {
    label: u32,
    parent: Id,
    /// The first node after the subtree.
    end: Id,
    previous_element: Id,
    /// The position among the parent's child elements, from 1.
    ordinal: u32,
    child_elements: u32,
    shape: Shape,
}

/// Elements by the hash of a word. A lookup may give others too, so the caller still tests each.
struct Words {
    hashes: Vec<u64>,
    elements: Vec<Id>,
}

pub(crate) struct Index<'d> {
    nodes: Vec<RawNode<'d>>,
    entries: Vec<Entry>,
    labels: Vec<Label<'d>>,
    by_label: Vec<Vec<Id>>,
    by_id: OnceCell<Words>,
    by_class: OnceCell<Words>,
    by_key: OnceCell<FxHashMap<Key, Id>>,
    /// All the text, and for each node how much of it comes before.
    text: OnceCell<(String, Vec<usize>)>,
}

impl<'d> Index<'d> {
    pub fn new(top: RawNode<'d>, markup: Markup) -> Self {
        let mut builder = Builder {
            index: Self {
                nodes: Vec::new(),
                entries: Vec::new(),
                labels: vec![Label::Other, Label::Text, Label::Comment],
                by_label: vec![Vec::new(); 3],
                by_id: OnceCell::new(),
                by_class: OnceCell::new(),
                by_key: OnceCell::new(),
                text: OnceCell::new(),
            },
            markup,
            known: FxHashMap::default(),
            parent: NONE,
            previous_element: NONE,
        };
        builder.start(top);
        for event in tree::walk_with(tree::children(top), |element| element.children()) {
            match event {
                Event::Start(child @ Child::Element(_)) => builder.start(child.into()),
                Event::Start(child) => drop(builder.add(child.into())),
                Event::End(_) => builder.end(),
            }
        }
        builder.end();
        builder.index
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether this covers a whole tree, and not just a subtree.
    pub fn is_whole(&self) -> bool {
        self.nodes[0].parent().is_none()
    }

    pub fn node(&self, id: Id) -> RawNode<'d> {
        self.nodes[id as usize]
    }

    pub fn id_of(&self, node: RawNode<'_>) -> Option<Id> {
        let key = Key::of(node);
        if key == Key::of(self.nodes[0]) {
            return Some(0);
        }
        let by_key = self
            .by_key
            .get_or_init(|| self.nodes.iter().zip(0..).map(|(node, id)| (Key::of(*node), id)).collect());
        by_key.get(&key).copied().filter(|_| node.namespace().is_none())
    }

    fn entry(&self, id: Id) -> &Entry {
        &self.entries[id as usize]
    }

    pub fn labels(&self) -> &[Label<'d>] {
        &self.labels
    }

    /// The node's place in [`Self::labels`].
    pub fn label(&self, id: Id) -> usize {
        self.entry(id).label as usize
    }

    pub fn with_label(&self, label: usize) -> &[Id] {
        &self.by_label[label]
    }

    pub fn is_element(&self, id: Id) -> bool {
        self.entry(id).shape == Shape::Element
    }

    pub fn is_attribute(&self, id: Id) -> bool {
        self.entry(id).shape == Shape::Attribute
    }

    pub fn is_text(&self, id: Id) -> bool {
        self.entry(id).shape == Shape::Text
    }

    pub fn parent(&self, id: Id) -> Option<Id> {
        Some(self.entry(id).parent).filter(|parent| *parent != NONE)
    }

    pub fn end(&self, id: Id) -> Id {
        self.entry(id).end
    }

    pub fn attributes(&self, id: Id) -> impl Iterator<Item = Id> {
        (id + 1..self.end(id)).take_while(|next| self.is_attribute(*next))
    }

    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        self.run(self.attributes(id).last().unwrap_or(id) + 1..self.end(id))
    }

    /// The parent of a node that can have siblings.
    pub fn sibling_parent(&self, id: Id) -> Option<Id> {
        self.parent(id).filter(|_| !self.is_attribute(id))
    }

    pub fn following_siblings(&self, id: Id) -> impl Iterator<Item = Id> {
        self.run(self.end(id)..self.sibling_parent(id).map_or(0, |parent| self.end(parent)))
    }

    /// The siblings that fill `range`.
    fn run(&self, range: Range<Id>) -> impl Iterator<Item = Id> {
        let within = move |id| (id < range.end).then_some(id);
        std::iter::successors(within(range.start), move |id| within(self.end(*id)))
    }

    pub fn previous_element(&self, id: Id) -> Option<Id> {
        Some(self.entry(id).previous_element).filter(|previous| *previous != NONE)
    }

    /// An element's position among its parent's child elements, and their number.
    pub fn element_position(&self, id: Id) -> (usize, usize) {
        self.parent(id).map_or((1, 1), |parent| {
            (self.entry(id).ordinal as usize, self.entry(parent).child_elements as usize)
        })
    }

    /// XPath's string value, in constant time.
    pub fn text(&self, id: Id) -> &str {
        let (RawNode::Root(_) | RawNode::Element(_)) = self.nodes[id as usize] else {
            return tree::own_value(self.node(id));
        };
        let (text, starts) = self.text.get_or_init(|| {
            let (mut text, mut starts) = (String::new(), Vec::with_capacity(self.len() + 1));
            for node in &self.nodes {
                starts.push(text.len());
                text.push_str(node.text().map_or("", |node| node.text()));
            }
            starts.push(text.len());
            (text, starts)
        });
        &text[starts[id as usize]..starts[self.end(id) as usize]]
    }

    /// The elements whose id may be `id`.
    pub fn with_id(&self, id: &str) -> &[Id] {
        self.by_id.get_or_init(|| self.words("id", std::iter::once)).get(id)
    }

    /// The elements that may have the class.
    pub fn with_class(&self, class: &str) -> &[Id] {
        self.by_class.get_or_init(|| self.words("class", str::split_ascii_whitespace)).get(class)
    }

    fn words<'a, I: Iterator<Item = &'a str>>(
        &'a self,
        attribute: &str,
        split: impl Fn(&'a str) -> I,
    ) -> Words {
        let mut pairs = Vec::new();
        for (label, ids) in self.labels.iter().zip(&self.by_label) {
            if matches!(label, Label::Attribute(name) if name.local.eq_ignore_ascii_case(attribute)) {
                for &id in ids {
                    let owner = self.parent(id).into_iter();
                    pairs.extend(owner.flat_map(|owner| {
                        split(self.text(id)).map(move |word| (FxBuildHasher.hash_one(word), owner))
                    }));
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        let (hashes, elements) = pairs.into_iter().unzip();
        Words { hashes, elements }
    }
}

impl Words {
    fn get(&self, word: &str) -> &[Id] {
        let hash = FxBuildHasher.hash_one(word);
        &self.elements[self.hashes.partition_point(|other| *other < hash)
            ..self.hashes.partition_point(|other| *other <= hash)]
    }
}

struct Builder<'d> {
    index: Index<'d>,
    markup: Markup,
    /// sxd interns strings, so equal names have equal addresses.
    known: FxHashMap<(Shape, bool, [usize; 3]), u32>,
    parent: Id,
    previous_element: Id,
}

impl<'d> Builder<'d> {
    fn start(&mut self, node: RawNode<'d>) {
        self.parent = self.add(node);
        self.previous_element = NONE;
        for attribute in node.element().into_iter().flat_map(tree::attributes) {
            self.add(attribute.into());
        }
    }

    fn end(&mut self) {
        let end = self.index.len() as Id;
        let entry = &mut self.index.entries[self.parent as usize];
        entry.end = end;
        (self.previous_element, self.parent) = (self.parent, entry.parent);
    }

    fn add(&mut self, node: RawNode<'d>) -> Id {
        let id = self.index.len() as Id;
        let (shape, label) = match (node, tree::name(node, self.markup)) {
            (RawNode::Text(_), _) => (Shape::Text, 1),
            (RawNode::Comment(_), _) => (Shape::Other, 2),
            (RawNode::Element(_), Some(name)) => self.label(Shape::Element, name, Label::Element(name)),
            (RawNode::Attribute(_), Some(name)) => self.label(Shape::Attribute, name, Label::Attribute(name)),
            (_, Some(name)) => self.label(Shape::Other, name, Label::Instruction(name.local)),
            (_, None) => (Shape::Other, 0),
        };
        let ordinal =
            self.index.entries.get_mut(self.parent as usize).filter(|_| shape == Shape::Element).map_or(
                0,
                |parent| {
                    parent.child_elements += 1;
                    parent.child_elements
                },
            );
        let (parent, previous_element) = (self.parent, self.previous_element);
        self.index.entries.push(Entry {
            label,
            parent,
            end: id + 1,
            previous_element,
            ordinal,
            child_elements: 0,
            shape,
        });
        self.index.nodes.push(node);
        self.index.by_label[label as usize].push(id);
        id
    }

    fn label(&mut self, shape: Shape, name: NodeName<'d>, label: Label<'d>) -> (Shape, u32) {
        let addresses = [
            name.namespace.filter(|_| !name.on_html || shape != Shape::Element),
            name.prefix,
            Some(name.local),
        ];
        let key = (shape, name.on_html, addresses.map(|part| part.map_or(0, |part| part.as_ptr().addr())));
        let number = self.known.entry(key).or_insert_with(|| {
            self.index.labels.push(label);
            self.index.by_label.push(Vec::new());
            self.index.labels.len() as u32 - 1
        });
        (shape, *number)
    }
}
