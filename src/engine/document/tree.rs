//! Reading the sxd-document tree without recursion, and the conventions by which it holds a DOM.
//!
//! - In an HTML document, an HTML element has no namespace in the tree.
//! - A namespace declaration is an attribute in the `xmlns` namespace, as in the DOM.
//! - The doctype is a processing instruction whose target no real one can have.
//! - A template's content lies outside the tree, under an element that the store keeps. So does a shadow root's template.
//! - An element that has moved or been copied has the prefixes of its old place registered with sxd, but not declared.
//! - No text node is empty or next to another.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use sxd_document::dom;
pub(crate) use sxd_document::dom::{ChildOfElement as Child, Element as RawElement};
pub(crate) use sxd_xpath::nodeset::Node as RawNode;

use crate::markup::{Markup, NodeName, XHTML, XMLNS};

const DOCTYPE: &str = "!DOCTYPE";

pub(super) fn doctype_marker(dom: dom::Document<'_>) -> dom::ProcessingInstruction<'_> {
    dom.create_processing_instruction(DOCTYPE, None)
}

pub(crate) fn is_doctype(instruction: dom::ProcessingInstruction<'_>) -> bool {
    instruction.target() == DOCTYPE
}

pub(crate) fn is_declaration(attribute: dom::Attribute<'_>) -> bool {
    attribute.name().namespace_uri() == Some(XMLNS)
}

/// The attributes of an element, without its namespace declarations.
pub(crate) fn attributes(element: RawElement<'_>) -> impl Iterator<Item = dom::Attribute<'_>> {
    element.attributes().into_iter().filter(|attribute| !is_declaration(*attribute))
}

/// What identifies a node for as long as its document lives, without borrowing the document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    /// sxd hashes a node by its address, and shows that address in no other way.
    pub fn of<'d>(node: impl Into<RawNode<'d>>) -> Self {
        struct LastWord(u64);
        impl Hasher for LastWord {
            fn finish(&self) -> u64 {
                self.0
            }
            fn write(&mut self, _: &[u8]) {}
            fn write_usize(&mut self, word: usize) {
                self.0 = word as u64;
            }
        }
        let mut hasher = LastWord(0);
        node.into().hash(&mut hasher);
        Self(hasher.finish())
    }
}

pub(crate) fn element_name(element: RawElement<'_>, markup: Markup) -> NodeName<'_> {
    let name = element.name();
    let on_html = markup == Markup::Html && name.namespace_uri().is_none();
    let namespace = if on_html { Some(XHTML) } else { name.namespace_uri() };
    NodeName { namespace, prefix: element.preferred_prefix(), local: name.local_part(), on_html }
}

pub(crate) fn attribute_name(attribute: dom::Attribute<'_>, markup: Markup) -> NodeName<'_> {
    let name = attribute.name();
    let on_html = attribute.parent().is_some_and(|element| element_name(element, markup).on_html);
    NodeName {
        namespace: name.namespace_uri(),
        prefix: attribute.preferred_prefix(),
        local: name.local_part(),
        on_html,
    }
}

/// The name of a node as XPath sees it.
pub(crate) fn name(node: RawNode<'_>, markup: Markup) -> Option<NodeName<'_>> {
    let plain = |local| Some(NodeName { namespace: None, prefix: None, local, on_html: false });
    match node {
        RawNode::Element(element) => Some(element_name(element, markup)),
        RawNode::Attribute(attribute) if !is_declaration(attribute) => {
            Some(attribute_name(attribute, markup))
        }
        RawNode::ProcessingInstruction(instruction) if !is_doctype(instruction) => {
            plain(instruction.target())
        }
        // `xmlns=""` takes a namespace out of scope.
        RawNode::Namespace(namespace) if !namespace.uri.is_empty() => plain(namespace.prefix),
        _ => None,
    }
}

/// The local name of an HTML element, in either kind of document.
pub(crate) fn html_tag(element: RawElement<'_>, markup: Markup) -> Option<&str> {
    let name = element_name(element, markup);
    (name.namespace == Some(XHTML)).then_some(name.local)
}

pub(crate) fn parent_element(element: RawElement<'_>) -> Option<RawElement<'_>> {
    element.parent()?.element()
}

/// The element, then its ancestors.
pub(crate) fn upwards(element: RawElement<'_>) -> impl Iterator<Item = RawElement<'_>> {
    std::iter::successors(Some(element), |element| parent_element(*element))
}

/// Notes on `target` what the prefixes around `source` stand for, since a value such as `xsi:type` may use one.
pub(super) fn keep_prefixes(source: RawElement<'_>, target: RawElement<'_>) {
    for namespace in
        source.namespaces_in_scope().into_iter().filter(|namespace| !matches!(namespace.prefix(), "" | "xml"))
    {
        target.register_prefix(namespace.prefix(), namespace.uri());
    }
}

/// The document, or the top of a subtree that is not in it.
pub(crate) fn top(node: RawNode<'_>) -> RawNode<'_> {
    std::iter::successors(Some(node), RawNode::parent).last().unwrap_or(node)
}

pub(crate) fn children(node: RawNode<'_>) -> Vec<Child<'_>> {
    match node {
        RawNode::Root(root) => root.children().into_iter().map(Child::from).collect(),
        RawNode::Element(element) => element.children(),
        _ => Vec::new(),
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Event<'d> {
    /// A node. If it is an element, its content and its `End` follow.
    Start(Child<'d>),
    End(RawElement<'d>),
}

/// Walks `nodes` and all below them in document order, asking `content` for each element's children.
pub(crate) fn walk_with<'d>(
    nodes: Vec<Child<'d>>,
    content: impl Fn(RawElement<'d>) -> Vec<Child<'d>>,
) -> impl Iterator<Item = Event<'d>> {
    let mut current = nodes.into_iter();
    let mut open = Vec::new();
    std::iter::from_fn(move || match current.next() {
        Some(child) => {
            if let Child::Element(element) = child {
                open.push((element, std::mem::replace(&mut current, content(element).into_iter())));
            }
            Some(Event::Start(child))
        }
        None => open.pop().map(|(element, rest)| {
            current = rest;
            Event::End(element)
        }),
    })
}

pub(crate) fn descendants(node: RawNode<'_>) -> impl Iterator<Item = Child<'_>> {
    walk_with(children(node), |element| element.children()).filter_map(|event| match event {
        Event::Start(child) => Some(child),
        Event::End(_) => None,
    })
}

/// The elements of a subtree, its top included.
pub(crate) fn elements(node: RawNode<'_>) -> impl Iterator<Item = RawElement<'_>> {
    node.element().into_iter().chain(descendants(node).filter_map(Child::element))
}

pub(crate) fn join<'d>(mut texts: impl Iterator<Item = &'d str>) -> Option<Cow<'d, str>> {
    let first = Cow::from(texts.next()?);
    Some(texts.fold(first, |all, text| all + text))
}

/// XPath's string value.
pub(crate) fn text(node: RawNode<'_>) -> Cow<'_, str> {
    match node {
        RawNode::Root(_) | RawNode::Element(_) => {
            join(descendants(node).filter_map(Child::text).map(|text| text.text())).unwrap_or_default()
        }
        _ => own_value(node).into(),
    }
}

/// The string value of a node that has no children.
pub(crate) fn own_value(node: RawNode<'_>) -> &str {
    match node {
        RawNode::Attribute(attribute) => attribute.value(),
        RawNode::Text(text) => text.text(),
        RawNode::Comment(comment) => comment.text(),
        RawNode::ProcessingInstruction(instruction) => instruction.value().unwrap_or_default(),
        RawNode::Namespace(namespace) => namespace.uri,
        RawNode::Root(_) | RawNode::Element(_) => "",
    }
}

/// Makes `nodes` the children of `parent`, with adjacent text merged.
pub(super) fn set_children<'d>(parent: RawElement<'d>, nodes: &[Child<'d>]) {
    parent.clear_children();
    for run in nodes.chunk_by(|a, b| a.text().is_some() && b.text().is_some()) {
        match run {
            [one] => parent.append_child(*one),
            _ => {
                let text: String =
                    run.iter().filter_map(|child| child.text()).map(|text| text.text()).collect();
                parent.append_child(parent.document().create_text(&text));
            }
        }
    }
}

/// Each node's place in document order, for one tree.
pub(crate) struct Order(FxHashMap<Key, usize>);

impl Order {
    pub fn of(top: RawNode<'_>) -> Self {
        let nodes = std::iter::once(top).chain(descendants(top).map(Into::into)).flat_map(|node| {
            let attributes = node.element().map(|element| element.attributes()).unwrap_or_default();
            std::iter::once(node).chain(attributes.into_iter().map(RawNode::from))
        });
        Self(nodes.enumerate().map(|(place, node)| (Key::of(node), place)).collect())
    }

    /// A key to sort by. Namespace nodes come directly after their element.
    pub fn place<'d>(&self, node: RawNode<'d>) -> (Option<usize>, Option<&'d str>) {
        match node {
            RawNode::Namespace(namespace) => {
                (self.0.get(&Key::of(namespace.parent)).copied(), Some(namespace.prefix))
            }
            _ => (self.0.get(&Key::of(node)).copied(), None),
        }
    }
}
