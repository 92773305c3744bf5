//! The index: a tree's nodes numbered in document order, with lists of them by name, id and class.

mod build;
mod lookups;

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sxd_document::dom;

pub(super) use build::Shadows;
use lookups::Lookups;

use super::facts::Facts;
use super::tree::{self, Child, Key, RawNode};
use crate::markup::NodeName;

/// A node's number. An element's attributes come directly after it, then its content.
pub(crate) type Headers = FxHashMap<Id, [Vec<Id>; 2]>;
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

/// A node in 32 bytes. sxd-xpath's own type has room for a namespace node, and takes 56.
#[derive(Clone, Copy)]
enum CompactNode<'d> {
    Root(dom::Root<'d>),
    Attribute(dom::Attribute<'d>),
    Child(Child<'d>),
}

impl<'d> From<CompactNode<'d>> for RawNode<'d> {
    fn from(compact: CompactNode<'d>) -> Self {
        match compact {
            CompactNode::Root(root) => root.into(),
            CompactNode::Attribute(attribute) => attribute.into(),
            CompactNode::Child(child) => child.into(),
        }
    }
}

/// Strings laid end to end, with the offset at which each node's starts.
struct Strings {
    all: String,
    starts: Vec<usize>,
    /// Where each node's text ends, if shadow roots make that differ from where the next node's starts.
    ends: Vec<usize>,
}

/// A name that comes from references alone, and the elements that it was read from.
pub(crate) struct SharedName {
    pub name: Arc<str>,
    pub sources: FxHashSet<Id>,
}

/// For each node: the element before it, its position among elements, and its number of child elements.
struct Siblings {
    previous_element: Vec<Id>,
    positions: Vec<u32>,
    child_elements: Vec<u32>,
}

/// Each fact has its own array, and the rarer ones are built on first need, so that a query reads little memory.
pub(crate) struct Index<'d> {
    nodes: Vec<CompactNode<'d>>,
    shapes: Vec<Shape>,
    label_of: Vec<u32>,
    parents: Vec<Id>,
    /// The first node after each subtree.
    ends: Vec<Id>,
    labels: Vec<Label<'d>>,
    by_label: Vec<Vec<Id>>,
    lookups: Lookups,
    by_key: OnceCell<FxHashMap<Key, Id>>,
    siblings: OnceCell<Siblings>,
    texts: OnceCell<Strings>,
    attribute_values: OnceCell<Strings>,
    /// How many values have been read from the tree, where they lie scattered.
    reads: Cell<usize>,
    /// Pairs of a control and one of its labels, sorted. `aria` fills it.
    pub labelled: OnceCell<Vec<(Id, Id)>>,
    /// For each table, the headers of each cell's column and row. `aria` fills it.
    pub headers: RefCell<FxHashMap<Id, Headers>>,
    /// By the root and the value of `aria-labelledby`. `aria` fills it.
    pub shared_names: RefCell<FxHashMap<(Id, String), SharedName>>,
    /// For each node, the shadow root that it is in, or 0. Empty if no shadow root is indexed.
    roots: Vec<Id>,
    pub facts: Option<Arc<Facts>>,
}

impl<'d> Index<'d> {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether this covers a whole tree, and not just a subtree.
    pub fn is_whole(&self) -> bool {
        self.node(0).parent().is_none()
    }

    pub fn node(&self, id: Id) -> RawNode<'d> {
        self.nodes[id as usize].into()
    }

    pub fn has_shadows(&self) -> bool {
        !self.roots.is_empty()
    }

    /// The shadow root that the node is in, or the top.
    pub fn root_of(&self, id: Id) -> Id {
        self.roots.get(id as usize).copied().unwrap_or(0)
    }

    pub fn is_shadow_root(&self, id: Id) -> bool {
        self.shapes[id as usize] == Shape::Other && self.node(id).element().is_some()
    }

    pub fn id_of(&self, node: RawNode<'_>) -> Option<Id> {
        let key = Key::of(node);
        if key == Key::of(self.node(0)) {
            return Some(0);
        }
        // A search from the root element is too common to pay for the map.
        if let Some(root) = self
            .children(0)
            .take(4)
            .find(|id| self.is_element(*id))
            .filter(|id| Key::of(self.node(*id)) == key)
        {
            return node.namespace().is_none().then_some(root);
        }
        if node.namespace().is_none() { self.id_of_key(key) } else { None }
    }

    pub fn id_of_key(&self, key: Key) -> Option<Id> {
        let by_key = self
            .by_key
            .get_or_init(|| self.nodes.iter().zip(0..).map(|(node, id)| (Key::of(*node), id)).collect());
        by_key.get(&key).copied()
    }

    pub fn labels(&self) -> &[Label<'d>] {
        &self.labels
    }

    /// The node's place in [`Self::labels`].
    pub fn label(&self, id: Id) -> usize {
        self.label_of[id as usize] as usize
    }

    pub fn with_label(&self, label: usize) -> &[Id] {
        &self.by_label[label]
    }

    pub fn is_element(&self, id: Id) -> bool {
        self.shapes[id as usize] == Shape::Element
    }

    pub fn is_attribute(&self, id: Id) -> bool {
        self.shapes[id as usize] == Shape::Attribute
    }

    pub fn is_text(&self, id: Id) -> bool {
        self.shapes[id as usize] == Shape::Text
    }

    pub fn parent(&self, id: Id) -> Option<Id> {
        Some(self.parents[id as usize]).filter(|parent| *parent != NONE)
    }

    pub fn end(&self, id: Id) -> Id {
        self.ends[id as usize]
    }

    pub fn attributes(&self, id: Id) -> impl Iterator<Item = Id> {
        (id + 1..self.len() as Id).take_while(move |next| self.is_attribute(*next) && self.is_element(id))
    }

    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        self.run(self.attributes(id).last().unwrap_or(id) + 1..self.end(id))
    }

    /// The parent of a node that can have siblings.
    pub fn sibling_parent(&self, id: Id) -> Option<Id> {
        if self.is_attribute(id) { None } else { self.parent(id) }
    }

    pub fn following_siblings(&self, id: Id) -> impl Iterator<Item = Id> {
        self.run(self.end(id)..self.sibling_parent(id).map_or(0, |parent| self.end(parent)))
    }

    /// From the nearest.
    pub fn preceding_siblings(&self, id: Id) -> impl Iterator<Item = Id> {
        let previous = |id: &Id| {
            let parent = self.sibling_parent(*id)?;
            let upwards = std::iter::successors(Some(id - 1), |inner| self.parent(*inner));
            upwards.take_while(|inner| *inner != parent).last().filter(|last| !self.is_attribute(*last))
        };
        std::iter::successors(previous(&id), previous)
    }

    /// The siblings that fill `range`.
    fn run(&self, range: Range<Id>) -> impl Iterator<Item = Id> {
        let within = move |id| (id < range.end).then_some(id);
        std::iter::successors(within(range.start), move |id| within(self.end(*id)))
    }

    fn siblings(&self) -> &Siblings {
        self.siblings.get_or_init(|| {
            let (mut previous_element, mut last_element) = (vec![NONE; self.len()], vec![NONE; self.len()]);
            let (mut positions, mut child_elements) = (vec![0; self.len()], vec![0; self.len()]);
            for id in (1..self.len()).filter(|id| self.shapes[*id] != Shape::Attribute) {
                let parent = self.parents[id] as usize;
                previous_element[id] = last_element[parent];
                if self.shapes[id] == Shape::Element {
                    child_elements[parent] += 1;
                    (positions[id], last_element[parent]) = (child_elements[parent], id as Id);
                }
            }
            Siblings { previous_element, positions, child_elements }
        })
    }

    pub fn previous_element(&self, id: Id) -> Option<Id> {
        Some(self.siblings().previous_element[id as usize]).filter(|previous| *previous != NONE)
    }

    /// An element's position among its parent's child elements, from 1 at the start or at the end.
    pub fn element_position(&self, id: Id, from_end: bool) -> usize {
        let Siblings { positions, child_elements, .. } = self.siblings();
        match (positions[id as usize], from_end) {
            (0, _) => 1,
            (position, false) => position as usize,
            (position, true) => (child_elements[self.parents[id as usize] as usize] + 1 - position) as usize,
        }
    }

    /// XPath's string value, in constant time.
    pub fn text(&self, id: Id) -> &str {
        let (cell, shape, end) = match self.shapes[id as usize] {
            Shape::Attribute => (&self.attribute_values, Shape::Attribute, id + 1),
            Shape::Other if self.node(id).root().is_none() && !self.is_shadow_root(id) => {
                return tree::own_value(self.node(id));
            }
            _ => (&self.texts, Shape::Text, self.end(id)),
        };
        let strings = match cell.get() {
            Some(strings) => strings,
            // A copy pays only once about as many have been read as there are.
            None if self.shapes[id as usize] == shape && self.reads.get() < self.len() / 2 => {
                self.reads.set(self.reads.get() + 1);
                return tree::own_value(self.node(id));
            }
            None => cell.get_or_init(|| self.strings(shape)),
        };
        let end = strings.ends.get(id as usize).unwrap_or(&strings.starts[end as usize]);
        &strings.all[strings.starts[id as usize]..*end]
    }

    /// The same as `text`, for as long as the document lives.
    pub fn lasting_text(&self, id: Id) -> Cow<'d, str> {
        let texts = || {
            (id..self.end(id))
                .filter(|inner| self.is_text(*inner))
                .map(|inner| tree::own_value(self.node(inner)))
        };
        match (self.is_element(id) && !self.has_shadows(), texts().nth(1)) {
            (true, None) => texts().next().unwrap_or_default().into(),
            (true, Some(_)) => {
                let mut all = String::with_capacity(texts().map(str::len).sum());
                all.extend(texts());
                all.into()
            }
            (false, _) => tree::text(self.node(id)),
        }
    }

    fn strings(&self, of: Shape) -> Strings {
        if of == Shape::Text && self.has_shadows() {
            return self.texts_by_root();
        }
        let (mut all, mut starts) = (String::new(), Vec::with_capacity(self.len() + 1));
        for (node, shape) in self.nodes.iter().zip(&self.shapes) {
            starts.push(all.len());
            if *shape == of {
                all.push_str(tree::own_value((*node).into()));
            }
        }
        starts.push(all.len());
        Strings { all, starts, ends: Vec::new() }
    }

    /// An element's text leaves out its shadow root's, so each root's texts lie together.
    fn texts_by_root(&self) -> Strings {
        let mut order: Vec<Id> = (0..self.len() as Id).collect();
        order.sort_by_key(|id| self.root_of(*id));
        let mut strings =
            Strings { all: String::new(), starts: vec![0; self.len() + 1], ends: vec![0; self.len()] };
        for &id in &order {
            strings.starts[id as usize] = strings.all.len();
            if self.is_text(id) {
                strings.all.push_str(tree::own_value(self.node(id)));
            }
            strings.ends[id as usize] = strings.all.len();
        }
        for id in (1..self.len()).rev().filter(|id| !self.is_shadow_root(*id as Id)) {
            let parent = self.parents[id] as usize;
            strings.ends[parent] = strings.ends[parent].max(strings.ends[id]);
        }
        strings
    }
}
