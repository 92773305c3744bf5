//! Writing with options. Whatever they are, what a file held is kept, or the write is refused.

use std::path::Path;

use super::charset::{Charset, is_same_label, relabelled, split_declaration};
use super::html::Checks;
use super::style::Style;
use super::{faithful, file, html, unread, xml};
use crate::diagnostic::{Error, Result};
use crate::engine::document::Element;
use crate::markup::{Markup, is_space};

/// Writes with the options of ElementTree's `write` and `tostring`. It gives text, which the caller encodes.
///
/// ```
/// use elkweri::{Document, Serializer};
///
/// let menu = Document::parse_xml("<!-- licence -->\n<menu  id='1'>café</menu>")?;
/// let ascii = Serializer::new().encoding("us-ascii", &|_| false);
/// assert_eq!(ascii.file(menu.root())?, "<!-- licence -->\n<menu  id='1'>caf&#233;</menu>");
/// assert_eq!(ascii.element(menu.root())?, r#"<menu id="1">caf&#233;</menu>"#);
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Serializer<'a> {
    markup: Option<Markup>,
    charset: Option<Charset<'a>>,
    declaration: Option<bool>,
    style: Style<'a>,
}

impl<'a> Serializer<'a> {
    /// Writes in the document's markup, for UTF-8.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes HTML or XML, whatever the document is.
    pub fn markup(self, markup: Markup) -> Self {
        Self { markup: Some(markup), ..self }
    }

    /// Writes for the encoding with this label. `holds` says which characters beyond ASCII it has; the others become references.
    /// A declaration or a `<meta>` is changed to name it.
    pub fn encoding(self, label: &'a str, holds: &'a dyn Fn(char) -> bool) -> Self {
        Self { charset: Some(Charset { label, holds }), ..self }
    }

    /// Writes an XML declaration, or none. By default a file keeps its own, and gets one if its encoding needs that.
    pub fn declaration(self, is_wanted: bool) -> Self {
        Self { declaration: Some(is_wanted), ..self }
    }

    /// Uses this prefix for a namespace that the tree does not declare. The empty one makes it the default.
    pub fn prefix(mut self, prefix: &'a str, uri: &'a str) -> Self {
        self.style.prefixes.push((prefix, uri));
        self
    }

    /// Writes the elements of this namespace without a prefix, and refuses those that are in none.
    pub fn default_namespace(mut self, uri: &'a str) -> Self {
        self.style.default_namespace = Some(uri);
        self
    }

    /// Writes `<a></a>` for `<a/>`.
    pub fn long_empty_elements(mut self) -> Self {
        self.style.has_long_empty_elements = true;
        self
    }

    /// The element with its tail, spelled anew. It is refused if a reference to an entity that was not read would be lost.
    pub fn element(&self, element: Element<'_>) -> Result<String> {
        element.document.store.remove_padding();
        element.check_complete()?;
        let mut text = match self.markup_of(element) {
            Markup::Html => html::write(element.document, element.raw.into(), Checks::All, self.charset)?,
            Markup::Xml => self.declared(xml::write(
                element.document,
                element.raw.into(),
                &self.style.hoisting(element)?,
            )?),
        };
        text.push_str(&xml::escaped_text(&element.tail().unwrap_or_default())?);
        self.fitted(text, element)
    }

    /// A file that has this element as its root. The root of XML that was parsed, or a copy of it, is written as
    /// [`Document::save`](crate::Document::save) does: with its doctype, and in its own spelling.
    pub fn file(&self, root: Element<'_>) -> Result<String> {
        let (document, tail) = (root.document, root.tail().unwrap_or_default());
        document.store.remove_padding();
        document.check_decoded()?;
        if !tail.chars().all(is_space) {
            return Err(Error::document(format!(
                "a file cannot have the text {tail:?} after its root element"
            ))
            .with_help("remove the element's tail"));
        }
        if self.markup_of(root) == Markup::Html {
            root.check_complete()?;
            let whole = if root.is_root() { document.store.dom().root().into() } else { root.raw.into() };
            return self.fitted(html::write(document, whole, Checks::All, self.charset)? + &*tail, root);
        }
        let style = Style { keeps_cdata: true, ..self.style.hoisting(root)? };
        let source = if root.is_root_of_source() { document.source.as_ref() } else { None };
        let Some(source) = source else {
            root.check_complete()?;
            return self.fitted(self.declared(xml::write(document, root.raw.into(), &style)?) + &*tail, root);
        };
        unread::check_copies(root)?;
        let mut text = self.redeclared(faithful::write(root, source, &style)?);
        // A file that ends its last line needs no tail for that.
        if !text.ends_with(is_space) {
            text.push_str(&tail);
        }
        match self.charset {
            None => Ok(source.as_file(text)),
            Some(charset) if source.has_mark && is_same_label(charset.label, "utf-8") => {
                Ok(format!("\u{FEFF}{text}"))
            }
            Some(_) => self.fitted(text, root),
        }
    }

    /// Puts the encoded text in a file, with all the care of [`Document::save`](crate::Document::save).
    pub fn save(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
        let path = path.as_ref();
        let outcome = if file::is_packed(path) {
            file::packed(bytes).and_then(|packed| file::replace(path, &packed))
        } else {
            file::replace(path, bytes)
        };
        outcome.map_err(|error| Error::io(format_args!("write {}", path.display()), error))
    }

    fn markup_of(&self, element: Element<'_>) -> Markup {
        self.markup.unwrap_or(element.document.markup)
    }

    /// ElementTree puts references into a comment, where they mean nothing. A parsed document's comments are spared that.
    fn fitted(&self, text: String, element: Element<'_>) -> Result<String> {
        let may_change_comments = element.document.source.is_none();
        match (self.charset, self.markup_of(element)) {
            (None, _) => Ok(text),
            (Some(charset), Markup::Html) => Ok(charset.fit_html(&text)),
            (Some(charset), Markup::Xml) => charset.fit_xml(text, may_change_comments),
        }
    }

    /// XML that has no declaration, with one if that is wanted.
    fn declared(&self, xml: String) -> String {
        if !self.declaration.unwrap_or_else(|| self.charset.is_some_and(Charset::needs_declaration)) {
            return xml;
        }
        let label = self.charset.map_or("utf-8", |charset| charset.label);
        let line_end = if faithful::has_returns(&xml) { "\r\n" } else { "\n" };
        format!("<?xml version='1.0' encoding='{label}'?>{line_end}{xml}")
    }

    /// XML that may have a declaration, with a true one or with none.
    fn redeclared(&self, xml: String) -> String {
        match (split_declaration(&xml), self.charset) {
            (None, _) => self.declared(xml),
            (Some((_, rest)), _) if self.declaration == Some(false) => {
                rest.trim_start_matches(is_space).to_owned()
            }
            (Some((declaration, rest)), Some(charset)) => relabelled(declaration, charset) + rest,
            (Some(_), None) => xml,
        }
    }
}
