//! Numbers a tree's nodes in one pass.

use std::cell::{Cell, OnceCell, RefCell};

use rustc_hash::FxHashMap;
use sxd_document::dom;

use super::{CompactNode, Id, Index, Label, Lookups, NONE, Shape};
use crate::engine::document::tree::{self, Child, RawNode};
use crate::markup::{Markup, NodeName};

/// The size of the cache of labels.
const RECENT: usize = 64;

/// How an index takes in shadow roots. Each becomes its host's first child, as a node that is no element.
pub(in crate::engine::document) struct Shadows<'a, 'd> {
    pub root_of: &'a dyn Fn(dom::Element<'d>) -> Option<dom::Element<'d>>,
    /// Whether the top itself holds a shadow root's content.
    pub is_top: bool,
}

impl<'d> Index<'d> {
    pub fn new(top: RawNode<'d>, markup: Markup) -> Self {
        Self::build(top, markup, 0, None)
    }

    /// Of just the element, its ancestors and its content.
    pub fn around(element: dom::Element<'d>, markup: Markup) -> Self {
        let mut builder = Indexer::new(markup, 0);
        let ancestors: Vec<_> = tree::upwards(element).skip(1).collect();
        ancestors.iter().rev().for_each(|above| builder.start(CompactNode::Child((*above).into())));
        builder.add_subtree(element.into(), None);
        ancestors.iter().for_each(|_| builder.end());
        builder.index
    }

    /// `nodes` is about how many there are, or 0. A list that must grow leaves its old memory behind.
    pub(in crate::engine::document) fn build(
        top: RawNode<'d>,
        markup: Markup,
        nodes: usize,
        shadows: Option<Shadows<'_, 'd>>,
    ) -> Self {
        let mut builder = Indexer::new(markup, nodes);
        let shadow_roots = builder.add_subtree(top, shadows);
        builder.finish(&shadow_roots)
    }
}

struct Indexer<'d> {
    index: Index<'d>,
    markup: Markup,
    /// sxd interns strings, so equal names have equal addresses.
    known: FxHashMap<(Shape, bool, [usize; 3]), u32>,
    /// Labels by the address of a name without a namespace, with a bit for an attribute and one for HTML.
    recent: [(usize, u32); RECENT],
    parent: Id,
}

impl<'d> Indexer<'d> {
    fn new(markup: Markup, nodes: usize) -> Self {
        let room = nodes + 32;
        let index = Index {
            nodes: Vec::with_capacity(room),
            shapes: Vec::with_capacity(room),
            label_of: Vec::with_capacity(room),
            parents: Vec::with_capacity(room),
            ends: Vec::with_capacity(room),
            labels: vec![Label::Other, Label::Text, Label::Comment],
            by_label: vec![Vec::new(); 3],
            lookups: Lookups::default(),
            by_key: OnceCell::new(),
            siblings: OnceCell::new(),
            texts: OnceCell::new(),
            attribute_values: OnceCell::new(),
            reads: Cell::new(0),
            labelled: OnceCell::new(),
            headers: Default::default(),
            shared_names: RefCell::default(),
            roots: Vec::new(),
            facts: None,
        };
        Self { index, markup, known: FxHashMap::default(), recent: [(0, 0); RECENT], parent: NONE }
    }

    /// Adds `top` and all that it holds, and gives the shadow roots among them.
    fn add_subtree(&mut self, top: RawNode<'d>, shadows: Option<Shadows<'_, 'd>>) -> Vec<Id> {
        let compact = match top {
            RawNode::Root(root) => CompactNode::Root(root),
            RawNode::Attribute(attribute) => CompactNode::Attribute(attribute),
            RawNode::Element(element) => CompactNode::Child(element.into()),
            RawNode::Text(text) => CompactNode::Child(text.into()),
            RawNode::Comment(comment) => CompactNode::Child(comment.into()),
            RawNode::ProcessingInstruction(instruction) => CompactNode::Child(instruction.into()),
            RawNode::Namespace(namespace) => CompactNode::Child(namespace.parent.into()),
        };
        let (mut open, mut children) = (Vec::new(), tree::children(top).into_iter());
        let mut shadow_roots = Vec::new();
        if shadows.as_ref().is_some_and(|shadows| shadows.is_top) {
            shadow_roots.push(self.start_shadow_root(compact));
        } else {
            self.start(compact);
        }
        let mut just_started = top.element();
        loop {
            if let Some(shadows) = &shadows
                && let Some(root) = just_started.take().and_then(shadows.root_of)
            {
                shadow_roots.push(self.start_shadow_root(CompactNode::Child(root.into())));
                open.push(std::mem::replace(&mut children, root.children().into_iter()));
            }
            match children.next() {
                Some(Child::Element(element)) => {
                    self.start(CompactNode::Child(element.into()));
                    open.push(std::mem::replace(&mut children, element.children().into_iter()));
                    just_started = Some(element);
                }
                Some(text @ Child::Text(_)) => self.push(CompactNode::Child(text), (Shape::Text, 1)),
                Some(child) => self.add(CompactNode::Child(child)),
                None => {
                    self.end();
                    let Some(rest) = open.pop() else { return shadow_roots };
                    children = rest;
                }
            }
        }
    }

    fn start(&mut self, compact: CompactNode<'d>) {
        let CompactNode::Child(Child::Element(element)) = compact else {
            self.add(compact);
            return self.parent = 0;
        };
        let name = element.name();
        let is_plain = name.namespace_uri().is_none();
        self.add_named(compact, Shape::Element, is_plain.then(|| name.local_part().as_ptr().addr() << 2));
        self.parent = self.index.len() as Id - 1;
        for attribute in element.attributes() {
            let name = attribute.name();
            let key = name.local_part().as_ptr().addr() << 2 | 1 | usize::from(is_plain) << 1;
            if name.namespace_uri().is_none() || !tree::is_declaration(attribute) {
                self.add_named(
                    CompactNode::Attribute(attribute),
                    Shape::Attribute,
                    name.namespace_uri().is_none().then_some(key),
                );
            }
        }
    }

    fn start_shadow_root(&mut self, compact: CompactNode<'d>) -> Id {
        self.push(compact, (Shape::Other, 0));
        self.parent = self.index.len() as Id - 1;
        self.parent
    }

    fn finish(mut self, shadow_roots: &[Id]) -> Index<'d> {
        if !shadow_roots.is_empty() {
            let mut roots = vec![0; self.index.len()];
            shadow_roots.iter().for_each(|root| roots[*root as usize] = *root);
            for id in 1..roots.len() {
                roots[id] = roots[id].max(roots[self.index.parents[id] as usize]);
            }
            self.index.roots = roots;
        }
        self.index
    }

    fn add_named(&mut self, compact: CompactNode<'d>, shape: Shape, key: Option<usize>) {
        let Some(key) = key else { return self.add(compact) };
        let slot = (key ^ key >> 5) / 4 % RECENT;
        if self.recent[slot].0 == key {
            return self.push(compact, (shape, self.recent[slot].1));
        }
        self.add(compact);
        self.recent[slot] = (key, self.index.label_of[self.index.len() - 1]);
    }

    fn end(&mut self) {
        self.index.ends[self.parent as usize] = self.index.len() as Id;
        self.parent = self.index.parents[self.parent as usize];
    }

    fn add(&mut self, compact: CompactNode<'d>) {
        let node = RawNode::from(compact);
        let labelled = match (node, tree::name(node, self.markup)) {
            (RawNode::Text(_), _) => (Shape::Text, 1),
            (RawNode::Comment(_), _) => (Shape::Other, 2),
            (RawNode::Element(_), Some(name)) => self.label(Shape::Element, name, Label::Element(name)),
            (RawNode::Attribute(_), Some(name)) => self.label(Shape::Attribute, name, Label::Attribute(name)),
            (_, Some(name)) => self.label(Shape::Other, name, Label::Instruction(name.local)),
            (_, None) => (Shape::Other, 0),
        };
        self.push(compact, labelled);
    }

    #[inline(always)]
    fn push(&mut self, compact: CompactNode<'d>, (shape, label): (Shape, u32)) {
        let id = self.index.len() as Id;
        self.index.nodes.push(compact);
        self.index.shapes.push(shape);
        self.index.label_of.push(label);
        self.index.parents.push(self.parent);
        self.index.ends.push(id + 1);
        self.index.by_label[label as usize].push(id);
    }

    fn label(&mut self, shape: Shape, name: NodeName<'d>, label: Label<'d>) -> (Shape, u32) {
        let addresses = [
            if name.on_html && shape == Shape::Element { None } else { name.namespace },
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
