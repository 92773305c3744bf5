//! The document: an sxd-document tree that HTML or XML is read into. It knows nothing of queries.

mod arrange;
#[cfg(feature = "url")]
mod base;
mod copy;
pub(crate) mod dropped;
mod edit;
mod element;
pub(crate) mod facts;
mod family;
mod indent;
pub(crate) mod index;
mod lenient;
mod names;
mod node;

mod path;
mod prefixes;
mod read;
mod readable;
pub(crate) mod rendering;
pub(crate) mod rows;
mod shadow;
pub(crate) mod state;
mod store;
pub(crate) mod tree;
mod write;

#[cfg(feature = "url")]
pub use base::Base;
pub use element::Element;
pub use node::{Node, NodeKind};
pub(crate) use path::Paths;
pub(crate) use read::{Keep, KeepAttribute, Part, TagFilter};
pub use read::{Loader, Stream};
pub(crate) use store::OldIndex;
pub use write::Serializer;
#[cfg(feature = "upkeep")]
pub(crate) use write::file::{check_replaceable, replace_if as replace_file_if, swap as swap_file};

use std::cell::RefCell;
use std::fmt;
use std::path::Path;

use crate::diagnostic::{Result, Warning};
use crate::markup::Markup;
use store::Store;

/// An HTML or XML document, to query, walk, edit and write.
///
/// It can move to another thread and be held across an `await`. It is edited through shared references,
/// so threads cannot share it, and its elements stay where they were borrowed. A [`Query`](crate::Query) can be shared.
///
/// ```
/// use elkweri::Document;
///
/// let page = Document::parse_html("<ul><li>one<li class=on>two</ul>")?;
/// assert_eq!(page.select("ul / li('.on')")?.texts(), ["two"]);
/// # Ok::<(), elkweri::Error>(())
/// ```
pub struct Document {
    pub(crate) store: Store,
    markup: Markup,
    /// Whether `<noscript>` holds text.
    scripting: bool,
    quirks: bool,
    parsed_forms: std::sync::Arc<state::ParsedForms>,
    /// Whether the root element only holds a piece of HTML, and is not written.
    is_fragment: bool,
    /// See [`Document::into_lenient`].
    is_lenient: bool,
    /// The text of the doctype. The tree holds a marker in its place.
    doctype: String,
    encoding: &'static str,
    warnings: Vec<Warning>,
    /// The first start tags that the HTML parser dropped.
    pub(crate) dropped_tags: Vec<dropped::DroppedTag>,
    source: Option<Box<read::Source>>,
    bindings: RefCell<prefixes::Bindings>,
}

// SAFETY: Only `store` is not `Send`, because of sxd-document's raw pointers and references to its cells.
// - In sxd-document 0.3.2 they all point into the arenas and the string pool of one `Package`, which uses
//   no `Rc` and nothing global or local to a thread. The store owns that package on the heap, together
//   with every handle that it keeps. No edit links two packages: `import` copies.
// - Every handle outside the store borrows the document, so none can be used once it has moved.
// - A `Selection` can still be dropped then, and it shares an index with the store. That is counted
//   by an `Arc`, and dropping an index frees only its own lists, without reading the tree.
// - The store's other shared part, the document order, is an `Arc` too, and holds only numbers.
#[expect(unsafe_code, reason = "sxd-document's tree is made of raw pointers")]
unsafe impl Send for Document {}

impl Document {
    fn around(store: Store, markup: Markup) -> Self {
        Self {
            store,
            markup,
            scripting: false,
            quirks: false,
            parsed_forms: Default::default(),
            is_fragment: false,
            is_lenient: false,
            doctype: String::new(),
            encoding: "UTF-8",
            warnings: Vec::new(),
            dropped_tags: Vec::new(),
            source: None,
            bindings: RefCell::default(),
        }
    }

    /// A new document with just a root element. For HTML that is `html`, and there is a doctype.
    pub fn new(markup: Markup, root_tag: &str) -> Result<Self> {
        let mut document = Self::around(Store::empty(), markup);
        let root = document.create_element(root_tag)?.raw;
        if markup == Markup::Html {
            if root.name().local_part() != "html" {
                return Err(crate::Error::document(format!(
                    "the root of an HTML document is `html`, not `{root_tag}`"
                )));
            }
            root.document().root().append_child(tree::doctype_marker(root.document()));
        }
        root.document().root().append_child(root);
        if markup == Markup::Html {
            document.doctype = "<!DOCTYPE html>".to_owned();
        }
        Ok(document)
    }

    /// Parses HTML as a browser without scripting does. It fails only past a limit of the [`Loader`].
    pub fn parse_html(text: &str) -> Result<Self> {
        Loader::html(false).parse(text)
    }

    /// Parses a piece of HTML, keeping what a page would drop, such as a `<tr>` without its table.
    /// The root is an `html` element that holds the piece and is not written.
    ///
    /// ```
    /// let row = elkweri::Document::parse_fragment("<tr><td>pear</td></tr>")?;
    /// assert_eq!(row.select("tr / td")?.texts(), ["pear"]);
    /// assert_eq!(row.to_html()?, "<tr><td>pear</td></tr>");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn parse_fragment(text: &str) -> Result<Self> {
        Loader::html(true).parse(text)
    }

    /// Parses XML.
    pub fn parse_xml(text: &str) -> Result<Self> {
        Loader::new().markup(Markup::Xml).parse(text)
    }

    /// Reads a file in any encoding: as HTML or XML, by its name or else by its content.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Loader::new().open(path)
    }

    /// The root element.
    pub fn root(&self) -> Element<'_> {
        let root = self.store.dom().root().children().into_iter().find_map(|child| child.element());
        self.element(root.expect("parsing gives a root element, and no edit removes it"))
    }

    /// Whether this is HTML or XML.
    pub fn markup(&self) -> Markup {
        self.markup
    }

    /// Whether it has a source whose spelling a save keeps, as XML that was parsed has.
    pub fn has_source(&self) -> bool {
        self.source.is_some()
    }

    /// Whether a browser shows this page in quirks mode, for want of a modern doctype.
    pub(crate) fn is_in_quirks_mode(&self) -> bool {
        self.quirks
    }

    /// The name of the encoding that the document was read in.
    pub fn encoding(&self) -> &'static str {
        self.encoding
    }

    /// What may have gone wrong in reading it, such as bytes that are invalid in its encoding.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A number that changes with each edit, so that a result can be kept until then.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<p>")?;
    /// let before = page.revision();
    /// page.one("p")?.set("id", "a")?;
    /// assert_ne!(page.revision(), before);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn revision(&self) -> u64 {
        self.store.revision.get()
    }

    /// Up to four of the namespaces that the document has bound the prefix to.
    pub(crate) fn namespaces_of(&self, prefix: &str) -> Vec<String> {
        self.bindings.borrow().of(prefix).to_vec()
    }

    pub(crate) fn element<'d>(&'d self, raw: tree::RawElement<'d>) -> Element<'d> {
        Element { document: self, raw }
    }

    pub(crate) fn node<'d>(&'d self, raw: tree::RawNode<'d>) -> Node<'d> {
        Node { document: self, raw }
    }
}

/// Parses HTML or XML, as the content says.
impl std::str::FromStr for Document {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        Loader::new().parse(text)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("markup", &self.markup)
            .field("root", &self.root())
            .finish_non_exhaustive()
    }
}
