//! Writing documents and elements as HTML or XML.

mod charset;
mod faithful;
pub(super) mod file;
mod html;
mod originals;
mod reread;
mod serializer;
mod spelling;
mod style;
mod tags;
mod unread;
mod xml;

pub use serializer::Serializer;
pub(super) use unread::common_ends;

use std::io::Write;
use std::path::Path;

use super::lenient::StandIn;
use super::tree::{self, Child, Event, RawNode};
use super::{Document, Element};
use crate::diagnostic::{Control, Error, Result, advice};
use crate::markup::Markup;
use charset::Charset;
use html::Checks;
use style::Style;

const UTF_8: Charset<'static> = Charset { label: "utf-8", holds: &|_| true };

impl Document {
    /// The document as HTML. A `<meta>` that declares an encoding declares UTF-8.
    ///
    /// It fails on what HTML cannot write safely, such as `</script>` in a script's text.
    pub fn to_html(&self) -> Result<String> {
        self.write(self.store.dom().root().into(), Markup::Html)
    }

    /// The document as XML, with a declaration of UTF-8.
    pub fn to_xml(&self) -> Result<String> {
        self.write(self.store.dom().root().into(), Markup::Xml)
    }

    /// Writes the document in its own markup, in UTF-8. XML keeps the spelling of all that was not edited.
    /// HTML that needs UTF-8 and does not declare it starts with a byte-order mark.
    pub fn write_to(&self, mut writer: impl Write) -> Result<()> {
        writer.write_all(self.to_file()?.as_bytes()).map_err(|error| Error::io("write the document", error))
    }

    /// Writes the document to a file, as [`write_to`](Self::write_to) does. The file is replaced whole or not at all,
    /// and keeps its owner, mode, access list and links. A `.gz` or `.svgz` file is packed. A read-only file is refused.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Serializer::save(path, self.to_file()?.as_bytes())
    }

    fn check_decoded(&self) -> Result<()> {
        if self.warnings.iter().any(|warning| warning.code() == super::read::BAD_BYTES) {
            let message = format!(
                "some bytes were not valid {}, and a save would replace them with U+FFFD",
                self.encoding
            );
            return Err(Error::document(message).with_help(advice![
                "read it in its own encoding with ",
                Control::Encoding(None),
                ", or write the markup of its root"
            ]));
        }
        Ok(())
    }

    fn to_file(&self) -> Result<String> {
        self.store.remove_padding();
        self.check_decoded()?;
        unread::check_copies(self.root())?;
        let (style, whole) =
            (Style { keeps_cdata: true, ..Style::default() }, self.store.dom().root().into());
        let mut text = match (&self.source, self.markup) {
            (Some(source), _) => source.as_file(faithful::write(self.root(), source, &style)?),
            (None, Markup::Xml) => xml::write(self, whole, &style)?,
            (None, Markup::Html) => self.write(whole, Markup::Html)?,
        };
        if self.markup == Markup::Html && !text.is_ascii() && !super::read::declares_encoding(text.as_bytes())
        {
            text.insert(0, '\u{FEFF}');
        }
        Ok(text)
    }

    pub(super) fn write(&self, node: RawNode<'_>, markup: Markup) -> Result<String> {
        self.store.remove_padding();
        match markup {
            Markup::Html => html::write(self, node, Checks::All, Some(UTF_8)),
            Markup::Xml => xml::write(self, node, &Style::default()),
        }
    }

    /// The node in the document's markup. What the parser built is shown even if it cannot be read back.
    pub(super) fn show(&self, node: RawNode<'_>) -> Result<String> {
        self.write(node, self.markup).or_else(|error| match self.markup {
            Markup::Html if !self.store.is_edited() => html::write(self, node, Checks::None, Some(UTF_8)),
            _ => Err(error),
        })
    }

    /// The node and all within it, the content of templates too.
    fn events<'d>(&'d self, node: RawNode<'d>, markup: Markup) -> impl Iterator<Item = Event<'d>> {
        let tops = match node {
            RawNode::Root(_) if self.is_fragment && markup == Markup::Html => self.root().raw.children(),
            RawNode::Element(element) => vec![element.into()],
            RawNode::Comment(comment) => vec![comment.into()],
            RawNode::ProcessingInstruction(instruction) => vec![instruction.into()],
            _ => tree::children(node),
        };
        tree::walk_with(tops, |element| -> Vec<Child<'d>> {
            match self.store.content(element) {
                Some(holder) => [holder.children(), element.children()].concat(),
                None if matches!(StandIn::of(element), Some(StandIn::Comment | StandIn::Instruction)) => {
                    Vec::new()
                }
                None => element.children(),
            }
        })
    }

    /// A doctype that was read in one markup need not be valid in the other.
    fn doctype_in(&self, markup: Markup) -> &str {
        if markup == self.markup { &self.doctype } else { "<!DOCTYPE html>" }
    }
}

impl Element<'_> {
    /// The element as HTML, without its tail. See [`Document::to_html`].
    pub fn to_html(self) -> Result<String> {
        self.document.write(self.raw.into(), Markup::Html)
    }

    /// The element's content in its document's markup, as `innerHTML` gives it.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<p title='a>b'>1 &lt; <b>2</b></p>")?;
    /// assert_eq!(page.one("p")?.inner_html()?, "1 &lt; <b>2</b>");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn inner_html(self) -> Result<String> {
        let mut inner = String::new();
        if self.document.markup == Markup::Xml {
            // Each child on its own, so that it carries the declarations that it needs.
            for child in self.raw.children() {
                match child {
                    Child::Element(element) => {
                        inner.push_str(&self.document.write(element.into(), Markup::Xml)?)
                    }
                    leaf => xml::write_leaf(leaf, &mut inner)?,
                }
            }
            return Ok(inner);
        }
        // A `>` in a value is written as a reference, so the first one ends the start tag.
        let outer = self.document.show(self.raw.into())?;
        let content = outer.split_once('>').map_or("", |(_, content)| content);
        let content = content.strip_suffix(&format!("</{}>", self.local_name())).unwrap_or(content);
        let is_padded =
            matches!(self.local_name(), "pre" | "textarea" | "listing") && content.starts_with("\n\n");
        Ok(content[usize::from(is_padded)..].to_owned())
    }

    /// The element as XML, without its tail, and with the namespace declarations that are in scope.
    pub fn to_xml(self) -> Result<String> {
        self.document.write(self.raw.into(), Markup::Xml)
    }
}

/// Appends `text` with each character for which `escaped` has a replacement replaced.
fn escape(text: &str, escaped: impl Fn(char) -> Option<&'static str>, out: &mut String) {
    let mut done = 0;
    for (place, c) in text.char_indices() {
        if let Some(replacement) = escaped(c) {
            out.extend([&text[done..place], replacement]);
            done = place + c.len_utf8();
        }
    }
    out.push_str(&text[done..]);
}

/// What both markups escape everywhere. A parser would turn a bare carriage return into a line feed.
fn escaped_in_text(c: char) -> Option<&'static str> {
    match c {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '\r' => Some("&#13;"),
        _ => None,
    }
}
