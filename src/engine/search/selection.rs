//! What a query gives.

use std::borrow::Cow;
use std::fmt;

use crate::engine::document::{Document, Element, Node, Paths};
use crate::engine::eval::{Found, number_to_string};

/// The nodes that a query selected, in document order. It can be queried further.
///
/// ```
/// use elkweri::Document;
///
/// let page = Document::parse_html("<p><a href=/a>A</a></p><p><a href=/b>B</a> <b>new</b></p>")?;
/// let paragraphs = page.select("p < b")?;
/// assert_eq!(paragraphs.select("x")?.tags(), ["a", "b"]);
/// assert_eq!(paragraphs.select("a")?.values("href"), ["/b"]);
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone)]
pub struct Selection<'d> {
    pub(crate) document: &'d Document,
    pub(crate) nodes: Found<'d>,
}

impl<'d> Selection<'d> {
    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether nothing was selected.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The node at `index`, from 0.
    pub fn get(&self, index: usize) -> Option<Node<'d>> {
        (index < self.len()).then(|| self.document.node(self.nodes.at(index)))
    }

    /// The nodes.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Node<'d>> + ExactSizeIterator {
        self.nodes.iter().map(|node| self.document.node(node))
    }

    /// Those of the nodes that are elements.
    pub fn elements(&self) -> Vec<Element<'d>> {
        self.iter().filter_map(Node::as_element).collect()
    }

    /// The [`tag`](Element::tag) of each element.
    pub fn tags(&self) -> Vec<Cow<'d, str>> {
        self.iter().filter_map(Node::as_element).map(Element::tag).collect()
    }

    /// The value of the attribute `name` of each element that has it.
    pub fn values(&self, name: &str) -> Vec<&'d str> {
        self.iter().filter_map(|node| node.as_element()?.get(name)).collect()
    }

    /// The [`text`](Node::text) of each node: all the text within an element, or an attribute's value.
    pub fn texts(&self) -> Vec<Cow<'d, str>> {
        match &self.nodes {
            // An edit since the search has left the index behind.
            Found::Numbered(index, ids) if !self.document.store.is_edited() => {
                ids.iter().map(|id| index.lasting_text(*id)).collect()
            }
            _ => self.iter().map(Node::text).collect(),
        }
    }

    /// The first of the [`texts`](Self::texts).
    pub fn first_text(&self) -> Option<Cow<'d, str>> {
        self.get(0).map(Node::text)
    }

    /// The [`path`](Node::path) of each node.
    pub fn paths(&self) -> Vec<String> {
        let mut paths = Paths::new(self.document);
        self.nodes.iter().map(|node| paths.of(node)).collect()
    }
}

impl<'d> IntoIterator for Selection<'d> {
    type Item = Node<'d>;
    type IntoIter = std::vec::IntoIter<Node<'d>>;

    fn into_iter(self) -> Self::IntoIter {
        (&self).into_iter()
    }
}

impl<'d> IntoIterator for &Selection<'d> {
    type Item = Node<'d>;
    type IntoIter = std::vec::IntoIter<Node<'d>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter().collect::<Vec<_>>().into_iter()
    }
}

impl<'d> From<Node<'d>> for Selection<'d> {
    fn from(node: Node<'d>) -> Self {
        Self { document: node.document, nodes: Found::Listed(vec![node.raw]) }
    }
}

impl<'d> From<Element<'d>> for Selection<'d> {
    fn from(element: Element<'d>) -> Self {
        Node::from(element).into()
    }
}

impl PartialEq for Selection<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Selection<'_> {}

impl fmt::Debug for Selection<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The value of an XPath. `Display` gives it as XPath's `string()` does.
///
/// ```
/// use elkweri::{Document, Query, Value};
///
/// let list = Document::parse_xml("<list><n>1.5</n><n>2</n></list>")?;
/// assert_eq!(list.evaluate(Query::xpath("sum(//n)")?)?, Value::Number(3.5));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "these are XPath's four types")]
pub enum Value<'d> {
    Nodes(Selection<'d>),
    String(String),
    Number(f64),
    Boolean(bool),
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nodes(nodes) => f.write_str(&nodes.get(0).map(Node::text).unwrap_or_default()),
            Self::String(text) => f.write_str(text),
            Self::Number(number) => f.write_str(&number_to_string(*number)),
            Self::Boolean(truth) => truth.fmt(f),
        }
    }
}
