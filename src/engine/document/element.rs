//! Reading an element, with the meanings that Python's ElementTree gives its tag, text and tail.

use std::borrow::Cow;
use std::fmt;

use sxd_document::dom::Attribute;

use super::tree::{self, Child, Key, RawElement};
use super::{Document, Node};
use crate::markup::{Markup, NodeName};

/// An element of a [`Document`]. It is a handle: copies of it are the same element.
///
/// As in ElementTree, an element's children are its child elements, and the text between them
/// belongs to it as its [`text`](Self::text) or to a child as its [`tail`](Self::tail).
///
/// ```
/// use elkweri::Document;
///
/// let document = Document::parse_xml("<p>one <b id='x'>two</b> three</p>")?;
/// let bold = document.root().child(0).expect("there is a child");
/// assert_eq!(document.root().text().as_deref(), Some("one "));
/// assert_eq!((bold.get("id"), bold.tail().as_deref()), (Some("x"), Some(" three")));
///
/// bold.set_tag("em")?;
/// assert_eq!(document.root().to_xml()?, r#"<p>one <em id="x">two</em> three</p>"#);
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Element<'d> {
    pub(crate) document: &'d Document,
    pub(crate) raw: RawElement<'d>,
}

impl<'d> Element<'d> {
    pub(super) fn name(self) -> NodeName<'d> {
        tree::element_name(self.raw, self.document.markup)
    }

    /// A name as ElementTree shows it in XML, and as the source has it in HTML.
    fn shown(self, name: NodeName<'d>) -> Cow<'d, str> {
        match (self.document.markup, name.namespace, name.prefix) {
            (Markup::Xml, Some(uri), _) => format!("{{{uri}}}{}", name.local).into(),
            (Markup::Html, _, Some(_)) => name.qualified().into(),
            _ => name.local.into(),
        }
    }

    /// Whether `wanted`, which is `name`, `{uri}name` or `prefix:name`, is `name`.
    fn answers_to(self, name: NodeName<'_>, wanted: &str) -> bool {
        if self.document.is_lenient {
            return match name.namespace {
                Some(uri) => super::names::split_uri(wanted) == Some((uri, name.local)),
                None => name.local == wanted,
            };
        }
        let html = self.document.markup == Markup::Html;
        let same = |a: &str, b: &str| if html { a.eq_ignore_ascii_case(b) } else { a == b };
        match (super::names::split_uri(wanted), name.prefix.zip(wanted.split_once(':'))) {
            (Some((uri, local)), _) => name.namespace.unwrap_or_default() == uri && same(name.local, local),
            (None, Some((its_prefix, (prefix, local)))) => {
                same(its_prefix, prefix) && same(name.local, local)
            }
            (None, None) => {
                (name.namespace.is_none() || html && name.prefix.is_none()) && same(name.local, wanted)
            }
        }
    }

    /// The document that this belongs to.
    pub fn document(self) -> &'d Document {
        self.document
    }

    /// The name. In XML, one in a namespace is `{uri}name`.
    pub fn tag(self) -> Cow<'d, str> {
        self.shown(self.name())
    }

    /// The name without its namespace or prefix.
    pub fn local_name(self) -> &'d str {
        self.name().local
    }

    /// The namespace's URI.
    pub fn namespace(self) -> Option<&'d str> {
        self.name().namespace
    }

    pub(super) fn attribute(self, name: &str) -> Option<Attribute<'d>> {
        tree::attributes(self.raw)
            .find(|attribute| self.answers_to(tree::attribute_name(*attribute, self.document.markup), name))
    }

    /// The value of the attribute `name`, `{uri}name` or `prefix:name`.
    pub fn get(self, name: &str) -> Option<&'d str> {
        self.attribute(name).map(|attribute| attribute.value())
    }

    /// The attributes' names, in the source's order. Namespace declarations are not among them.
    pub fn keys(self) -> impl Iterator<Item = Cow<'d, str>> {
        self.items().map(|(name, _)| name)
    }

    /// The attributes' names and values.
    pub fn items(self) -> impl Iterator<Item = (Cow<'d, str>, &'d str)> {
        tree::attributes(self.raw).map(move |attribute| {
            (self.shown(tree::attribute_name(attribute, self.document.markup)), attribute.value())
        })
    }

    /// The text before the first child element. For all the text, use [`text_content`](Self::text_content).
    pub fn text(self) -> Option<Cow<'d, str>> {
        self.document.store.with_family(self.raw, |family| text_of(&family.nodes()[family.gap(0)]))
    }

    /// The text after this element's end tag, up to the next element or the parent's end.
    pub fn tail(self) -> Option<Cow<'d, str>> {
        let store = &self.document.store;
        let Some(parent) = self.parent() else {
            return store.loose_tails.borrow().get(&Key::of(self.raw)).cloned().map(Cow::from);
        };
        store.with_family(parent.raw, |family| {
            text_of(&family.nodes()[family.gap(family.place_of(self.raw)? + 1)])
        })
    }

    /// All the text within the element.
    pub fn text_content(self) -> Cow<'d, str> {
        tree::text(self.raw.into())
    }

    /// Each piece of text within the element, in document order.
    pub fn itertext(self) -> impl Iterator<Item = &'d str> {
        tree::descendants(self.raw.into())
            .filter_map(Child::text)
            .map(|text| text.text())
            .filter(|text| !text.is_empty())
    }

    /// The number of child elements.
    pub fn len(self) -> usize {
        self.document.store.with_family(self.raw, |family| family.len())
    }

    /// Whether there are no child elements.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The child element at `index`, from 0.
    pub fn child(self, index: usize) -> Option<Self> {
        let child = self
            .document
            .store
            .with_family(self.raw, |family| family.nodes()[family.place_at(index)?].element());
        child.map(|child| self.document.element(child))
    }

    /// The child elements as they are now; editing does not disturb the iteration.
    pub fn children(self) -> std::vec::IntoIter<Self> {
        let children = self.raw.children().into_iter().filter_map(Child::element);
        children.map(|child| self.document.element(child)).collect::<Vec<_>>().into_iter()
    }

    /// The first `most` elements that a path of children with these tags leads to. It needs no index, and stops early.
    ///
    /// ```
    /// let order = elkweri::Document::parse_xml("<order><line><sum>1</sum></line><line><sum>2</sum></line></order>")?;
    /// assert_eq!(order.root().along(&["line", "sum"], 1)[0].text_content(), "1");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn along(self, tags: &[impl AsRef<str>], most: usize) -> Vec<Self> {
        self.descend(tags.len(), most, |level, name| self.answers_to(name, tags[level].as_ref()))
    }

    /// The first `most` elements that lie `depth` levels down, by way of names that each pass the test for their level.
    pub(crate) fn descend(
        self,
        depth: usize,
        most: usize,
        passes: impl Fn(usize, NodeName<'d>) -> bool,
    ) -> Vec<Self> {
        // Each open element, with the place among its children to go on from.
        let (mut found, mut open) = (Vec::new(), vec![(self, 0)]);
        while found.len() < most
            && let Some((element, start)) = open.pop()
        {
            let level = open.len();
            if level == depth {
                found.push(element);
                continue;
            }
            let next = self.document.store.with_family(element.raw, |family| {
                (start..family.nodes().len()).find_map(|place| {
                    let child = self.document.element(family.nodes()[place].element()?);
                    passes(level, child.name()).then_some((child, place))
                })
            });
            if let Some((child, place)) = next {
                open.extend([(element, place + 1), (child, 0)]);
            }
        }
        found
    }

    /// The parent element.
    pub fn parent(self) -> Option<Self> {
        tree::parent_element(self.raw).map(|parent| self.document.element(parent))
    }

    /// The element after this one in its parent.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<dl><dt>Tea</dt> <dd>4.20</dd></dl>")?;
    /// assert_eq!(page.one("dt")?.next_sibling(), Some(page.one("dd")?));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn next_sibling(self) -> Option<Self> {
        self.parent()?.child(self.index()? + 1)
    }

    /// The element before this one in its parent.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<dl><dt>Tea</dt> <dd>4.20</dd></dl>")?;
    /// assert_eq!(page.one("dd")?.previous_sibling(), Some(page.one("dt")?));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn previous_sibling(self) -> Option<Self> {
        self.parent()?.child(self.index()?.checked_sub(1)?)
    }

    /// The place among its parent's child elements, from 0.
    pub fn index(self) -> Option<usize> {
        self.document.store.with_family(self.parent()?.raw, |family| family.index_of(self.raw))
    }

    /// The words of the `class` attribute.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<p class='note  new'>")?;
    /// assert!(page.one("p")?.classes().eq(["note", "new"]));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn classes(self) -> impl Iterator<Item = &'d str> {
        self.raw.attribute_value("class").unwrap_or_default().split_ascii_whitespace()
    }

    /// Whether that is one of its [`classes`](Self::classes), in the same letter case.
    ///
    /// ```
    /// assert!(elkweri::Document::parse_html("<p class='note new'>")?.one("p")?.has_class("new"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn has_class(self, class: &str) -> bool {
        self.classes().any(|word| word == class)
    }

    /// This element and all the elements within it, in document order.
    pub fn iter(self) -> impl Iterator<Item = Self> {
        tree::elements(self.raw.into()).map(move |element| self.document.element(element))
    }

    /// Those of [`iter`](Self::iter) that have this tag. `*` is any.
    pub fn iter_tag(self, tag: &str) -> impl Iterator<Item = Self> {
        self.iter().filter(move |element| tag == "*" || self.answers_to(element.name(), tag))
    }

    /// For a `<template>`, an element that holds its content. As in a browser, the content is
    /// outside the page's tree, and only a search from this element finds it.
    pub fn template_content(self) -> Option<Self> {
        self.outside().filter(|holder| holder.local_name() == "template")
    }

    /// What holds a template's content, or a host's shadow root.
    pub(super) fn outside(self) -> Option<Self> {
        self.document.store.content(self.raw).map(|holder| self.document.element(holder))
    }

    /// An absolute XPath that selects just this element, with no prefixes bound.
    pub fn path(self) -> String {
        Node::from(self).path()
    }
}

pub(super) fn text_of<'d>(nodes: &[Child<'d>]) -> Option<Cow<'d, str>> {
    tree::join(
        nodes.iter().filter_map(|node| node.text()).map(|text| text.text()).filter(|text| !text.is_empty()),
    )
}

impl<'d> IntoIterator for Element<'d> {
    type Item = Self;
    type IntoIter = std::vec::IntoIter<Self>;

    fn into_iter(self) -> Self::IntoIter {
        self.children()
    }
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.raw == other.raw
    }
}

impl Eq for Element<'_> {}

impl std::hash::Hash for Element<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.raw.hash(state);
    }
}

/// The start tag.
impl fmt::Debug for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}", self.name().qualified())?;
        for attribute in tree::attributes(self.raw) {
            write!(
                f,
                " {}={:?}",
                tree::attribute_name(attribute, self.document.markup).qualified(),
                attribute.value()
            )?;
        }
        f.write_str(">")
    }
}
