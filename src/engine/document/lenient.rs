//! ElementTree's looser model: a tree that takes any name and any text, and is checked when it is written.
//!
//! - A name is held as it was given. So `xmlns` and `xsi:type` are plain attributes, until a writer gives them their meaning.
//! - A comment or a processing instruction that is a child is a stand-in: an element with a tag that XML cannot have.
//! - A long list of children may have empty texts, so that a tail can come and go in constant time.

use super::names::{TreeName, split_uri};
use super::tree::{self, RawElement};
use super::{Document, Element};
use crate::diagnostic::Result;
use crate::markup::{Markup, XML, XMLNS};

impl Document {
    /// The document with the rules of Python's ElementTree. An edit takes any name and any text, and what XML
    /// cannot hold is refused when it is written. Names are read back just as they were given, and the root can be moved.
    ///
    /// HTML becomes XML in no namespace, with each template's content as its children.
    ///
    /// ```
    /// let map = elkweri::Document::parse_xml("<urlset/>")?.into_lenient()?;
    /// map.root().sub_element("image:image")?;
    /// assert!(map.root().to_xml().is_err());
    /// map.root().set("xmlns:image", "urn:image")?;
    /// assert_eq!(map.root().to_xml()?, r#"<urlset xmlns:image="urn:image"><image:image/></urlset>"#);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn into_lenient(self) -> Result<Self> {
        if self.markup == Markup::Xml {
            return Ok(Self { is_lenient: true, ..self });
        }
        let mut lenient = Self { is_lenient: true, ..Self::around(super::Store::empty(), Markup::Xml) };
        let (root, top) = (lenient.import(self.root())?.raw, lenient.store.dom().root());
        if !self.doctype.is_empty() {
            top.append_child(tree::doctype_marker(top.document()));
        }
        top.append_child(root);
        (lenient.doctype, lenient.warnings) = (self.doctype, self.warnings);
        Ok(lenient)
    }

    /// Whether it has the rules of [`into_lenient`](Self::into_lenient).
    pub fn is_lenient(&self) -> bool {
        self.is_lenient
    }
}

impl Element<'_> {
    /// In a [lenient](Document::into_lenient) document, the tag of an element that is written as a comment with its text.
    pub const COMMENT: &'static str = "\0comment";
    /// Likewise for a processing instruction, whose text starts with its target.
    pub const INSTRUCTION: &'static str = "\0instruction";
    /// Likewise for an element of which only the content is written.
    pub const NO_TAG: &'static str = "\0none";
    /// Before `{uri}name` in an attribute's value, this has it written as `prefix:name`.
    pub const QUALIFIED: &'static str = "\0name";
}

/// What an element is written as, if not as an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StandIn {
    Comment,
    Instruction,
    Content,
}

impl StandIn {
    pub fn of(element: RawElement<'_>) -> Option<Self> {
        match element.name().local_part() {
            Element::COMMENT => Some(Self::Comment),
            Element::INSTRUCTION => Some(Self::Instruction),
            Element::NO_TAG => Some(Self::Content),
            _ => None,
        }
    }
}

/// A name that reads back as `given`.
pub(super) fn name_as_given(given: &str) -> TreeName<'_> {
    match split_uri(given) {
        Some(("" | XMLNS, _)) | None => TreeName { namespace: None, prefix: None, local: given.into() },
        Some((uri, local)) => {
            TreeName { namespace: Some(uri), prefix: (uri == XML).then_some("xml"), local: local.into() }
        }
    }
}

/// The name that a strict document needs for one that was given as `prefix:name` on or within `element`.
pub(super) fn resolved(given: &str, element: RawElement<'_>) -> Option<String> {
    let (prefix, local) = given.split_once(':')?;
    Some(format!("{{{}}}{local}", element.namespace_uri_for_prefix(prefix)?))
}

/// The namespace that an `xmlns` attribute, given on or around the element, puts it in.
pub(super) fn given_default(element: RawElement<'_>) -> Option<&str> {
    tree::upwards(element).find_map(|ancestor| ancestor.attribute_value("xmlns"))
}
