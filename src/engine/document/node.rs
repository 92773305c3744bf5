//! Any node that a query can select.

use std::borrow::Cow;
use std::fmt;

use super::tree::{self, RawNode};
use super::{Document, Element, Paths};
use crate::diagnostic::{Error, ErrorKind, Result};

/// An element, an attribute, a text or any other node of a [`Document`].
///
/// ```
/// use elkweri::{Document, NodeKind};
///
/// let page = Document::parse_html("<a href=/home>Home</a>")?;
/// let link = page.first("a['href']")?.expect("there is a link");
/// assert_eq!((link.kind(), &*link.text()), (NodeKind::Attribute, "/home"));
/// assert_eq!(link.path(), "/html/body/a/@href");
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(crate) document: &'d Document,
    pub(crate) raw: RawNode<'d>,
}

/// The kinds of [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the DOM's")]
pub enum NodeKind {
    Document,
    Doctype,
    Element,
    Attribute,
    Text,
    Comment,
    ProcessingInstruction,
    Namespace,
}

impl<'d> Node<'d> {
    /// What kind of node this is.
    pub fn kind(self) -> NodeKind {
        match self.raw {
            RawNode::Root(_) => NodeKind::Document,
            RawNode::Element(_) => NodeKind::Element,
            RawNode::Attribute(_) => NodeKind::Attribute,
            RawNode::Text(_) => NodeKind::Text,
            RawNode::Comment(_) => NodeKind::Comment,
            RawNode::ProcessingInstruction(marker) if tree::is_doctype(marker) => NodeKind::Doctype,
            RawNode::ProcessingInstruction(_) => NodeKind::ProcessingInstruction,
            RawNode::Namespace(_) => NodeKind::Namespace,
        }
    }

    /// The node as an element, if it is one.
    pub fn as_element(self) -> Option<Element<'d>> {
        self.raw.element().map(|element| self.document.element(element))
    }

    /// All the text within an element, or the value of any other node.
    pub fn text(self) -> Cow<'d, str> {
        tree::text(self.raw)
    }

    /// An absolute XPath that selects just this node, with no prefixes bound. XPath cannot enter
    /// a shadow root, so there the path has the step `#shadow-root`, which no XPath engine accepts.
    pub fn path(self) -> String {
        Paths::new(self.document).of(self.raw)
    }

    /// The node in its document's markup. An attribute or a text gives its bare value.
    pub fn to_markup(self) -> Result<String> {
        match self.raw {
            RawNode::Attribute(_) | RawNode::Text(_) | RawNode::Namespace(_) => Ok(self.text().into_owned()),
            _ => self.document.show(self.raw),
        }
    }
}

impl<'d> From<Element<'d>> for Node<'d> {
    fn from(element: Element<'d>) -> Self {
        element.document.node(element.raw.into())
    }
}

impl<'d> TryFrom<Node<'d>> for Element<'d> {
    type Error = Error;

    fn try_from(node: Node<'d>) -> Result<Self> {
        node.as_element().ok_or_else(|| {
            Error::new(ErrorKind::Evaluation, format!("{} is not an element", node.path()))
                .with_help("`select` gives nodes of any kind")
        })
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.raw == other.raw
    }
}

impl Eq for Node<'_> {}

impl std::hash::Hash for Node<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.raw.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_element() {
            Some(element) => element.fmt(f),
            None => write!(f, "{:?}({:?})", self.kind(), self.text()),
        }
    }
}
