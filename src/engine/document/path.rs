//! The absolute XPath of a node.

use std::cell::RefMut;

use rustc_hash::FxHashMap;

use super::Document;
use super::tree::{self, Child, Key, RawNode};
use crate::markup::{Markup, is_spellable, write_xpath_literal};

/// Remembers the steps to all siblings at once, so that the paths of a long list take linear time.
pub(crate) struct Paths<'d> {
    document: &'d Document,
    markup: Markup,
    steps: RefMut<'d, FxHashMap<Key, String>>,
}

impl<'d> Paths<'d> {
    pub fn new(document: &'d Document) -> Self {
        Self { document, markup: document.markup, steps: document.store.path_steps.borrow_mut() }
    }

    pub fn of(&mut self, node: RawNode<'d>) -> String {
        let host_of = |node| self.document.store.host_of(node).map(RawNode::from);
        let lineage: Vec<_> =
            std::iter::successors(Some(node), |node| node.parent().or_else(|| host_of(*node))).collect();
        let mut path = String::new();
        for pair in lineage.windows(2).rev() {
            if pair[0].parent().is_none() {
                path.push_str("/#shadow-root");
                continue;
            }
            path.push('/');
            self.write_step(pair[0], pair[1], &mut path);
        }
        if path.is_empty() { "/".to_owned() } else { path }
    }

    fn write_step(&mut self, node: RawNode<'_>, parent: RawNode<'_>, path: &mut String) {
        let (RawNode::Attribute(_) | RawNode::Namespace(_), Some(name)) =
            (node, tree::name(node, self.markup))
        else {
            if !self.steps.contains_key(&Key::of(node)) {
                self.name_children(parent);
            }
            return path.extend(self.steps.get(&Key::of(node)).map(String::as_str));
        };
        path.push_str(if node.attribute().is_some() { "@" } else { "namespace::" });
        // In HTML, Firefox reads the name test `@viewBox` as `@viewbox`.
        let keeps_case = self.markup == Markup::Xml || !name.local.contains(|c: char| c.is_ascii_uppercase());
        if name.namespace.is_none() && is_spellable(name.local) && keeps_case {
            return path.push_str(name.local);
        }
        path.push_str("*[name()=");
        write_xpath_literal(&name.qualified(), path);
        path.push(']');
    }

    fn name_children(&mut self, parent: RawNode<'_>) {
        let children = tree::children(parent);
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let mut count = |test| *counts.entry(test).and_modify(|count| *count += 1).or_insert(1);
        let numbered: Vec<_> = children
            .iter()
            .map(|child| {
                let among_nodes = count("node()");
                let among_elements = child.element().map_or(0, |_| count("*"));
                match self.node_test(*child) {
                    "node()" => ("node()", among_nodes),
                    "*" => ("*", among_elements),
                    test => (test, count(test)),
                }
            })
            .collect();
        for (child, (test, position)) in children.iter().zip(numbered) {
            let step = if counts[test] == 1 { test.to_owned() } else { format!("{test}[{position}]") };
            self.steps.insert(Key::of(*child), step);
        }
    }

    fn node_test<'n>(&self, child: Child<'n>) -> &'n str {
        match child {
            Child::Element(element) => {
                let name = tree::element_name(element, self.markup);
                if (name.on_html || name.namespace.is_none()) && is_spellable(name.local) {
                    name.local
                } else {
                    "*"
                }
            }
            Child::Text(_) => "text()",
            Child::Comment(_) => "comment()",
            Child::ProcessingInstruction(marker) if tree::is_doctype(marker) => "node()",
            Child::ProcessingInstruction(_) => "processing-instruction()",
        }
    }
}
