//! Loading: from bytes to text, and from text to the tree, within limits.

mod dos;
mod encoding;
mod gzip;
mod html;
mod kind;
mod labels;
mod part;
mod sniff;
pub(super) mod tokens;
mod xml;

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::Document;
use crate::diagnostic::{Control, Error, ErrorKind, Result, Warning, advice};
use crate::markup::Markup;
use encoding::Choice;
pub(super) use encoding::{BAD_BYTES, xml_label};
use kind::Guess;
pub(crate) use part::{Keep, KeepAttribute, Part, TagFilter};
pub use xml::Stream;
pub(super) use xml::{Source, Unread};

const MIB: usize = 1024 * 1024;
/// How much is looked at to tell HTML from XML.
const JUDGED_BYTES: usize = 64 * 1024;
/// sxd compares each new attribute of an element with all the others.
const MAX_ATTRIBUTES: usize = 10_000;
/// What a node counts for against the limit on expansion: about its size in memory.
const NODE_BYTES: usize = 256;

/// Reads documents, with options and limits. [`Document::open`] and its like use the defaults.
///
/// ```
/// use elkweri::{Loader, Markup};
///
/// let page = Loader::new().markup(Markup::Html).encoding("latin1")?.decode(b"<p>caf\xE9")?;
/// assert_eq!(page.select("p")?.texts(), ["café"]);
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Loader {
    markup: Option<Markup>,
    encoding: Option<&'static Encoding>,
    code_page: Option<&'static str>,
    scripting: bool,
    recover: bool,
    scans: bool,
    /// Whether HTML is a fragment whatever it starts with, and whether it is when it starts with a part of a table.
    fragment: bool,
    finds_fragments: bool,
    max_size: usize,
    max_depth: usize,
    max_expansion: usize,
    /// `None` builds the whole document.
    part: Option<Arc<Part>>,
}

impl Markup {
    /// What a file's name says that it holds, as [`Loader::open`] goes by.
    ///
    /// ```
    /// use elkweri::Markup;
    /// assert_eq!(["a.htm", "b.xml.gz", "c.txt"].map(Markup::of_path), [Some(Markup::Html), Some(Markup::Xml), None]);
    /// ```
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        kind::of_path(path.as_ref())
    }
}

impl Default for Loader {
    fn default() -> Self {
        Self {
            markup: None,
            encoding: None,
            code_page: None,
            scripting: false,
            recover: false,
            scans: true,
            fragment: false,
            finds_fragments: true,
            max_size: 512 * MIB,
            max_depth: 4096,
            max_expansion: 64 * MIB,
            part: None,
        }
    }
}

impl Loader {
    /// The defaults: the kind and the encoding are found out, and scripting is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads everything as HTML or as XML, whatever its name or declaration.
    pub fn markup(self, markup: Markup) -> Self {
        Self { markup: Some(markup), ..self }
    }

    /// Reads bytes in this encoding unless they start with a byte-order mark. Labels are those of the web, such as `shift_jis`, or a DOS code page such as `cp850`.
    pub fn encoding(self, label: &str) -> Result<Self> {
        if let Some(code_page) = dos::named(label) {
            return Ok(Self { encoding: None, code_page: Some(code_page), ..self });
        }
        let encoding = labels::encoding_named(label)
            .filter(|encoding| *encoding != encoding_rs::REPLACEMENT)
            .ok_or_else(|| {
                Error::document(format!("there is no encoding {label:?}"))
                    .with_help("use a label such as utf-8, utf-16le, windows-1252, gbk or shift_jis")
            })?;
        Ok(Self { encoding: Some(encoding), code_page: None, ..self })
    }

    /// Parses `<noscript>` as a browser with JavaScript does: its content is text.
    pub fn scripting(self, scripting: bool) -> Self {
        Self { scripting, ..self }
    }

    /// Reads XML that has the usual slips, with a warning for each kind that was mended: a bare `&`
    /// or `<`, HTML's entities, control characters, references to surrogates, and a cut-off end.
    ///
    /// ```
    /// let feed = elkweri::Loader::new().recover(true).parse("<rss><link>/?a=1&b=2</link><title>Hi")?;
    /// assert_eq!(feed.select("link | title")?.texts(), ["/?a=1&b=2", "Hi"]);
    /// assert_eq!(feed.warnings().len(), 2);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn recover(self, recover: bool) -> Self {
        Self { recover, ..self }
    }

    /// Splits HTML with html5ever's own tokenizer. That is slower, and is the reference that our scanner is held to.
    ///
    /// ```
    /// let page = elkweri::Loader::new().without_scanner().parse("<p>a&amp;b")?;
    /// assert_eq!(page.root().text_content(), "a&b");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn without_scanner(self) -> Self {
        Self { scans: false, ..self }
    }

    /// Reads HTML as a fragment or as a page, whatever it starts with.
    pub(super) fn html(fragment: bool) -> Self {
        Self { fragment, finds_fragments: false, ..Self::new().markup(Markup::Html) }
    }

    /// Builds at least this part of a document, or all of it for `None`. Such a document is only for searching.
    pub(crate) fn only(&self, part: Option<Arc<Part>>) -> Self {
        Self { part, ..*self }
    }

    /// The most bytes of input, once unpacked. The default is 512 MiB. A tree can take 18 times the size of its XML.
    pub fn max_size(self, bytes: usize) -> Self {
        Self { max_size: bytes, ..self }
    }

    /// The most levels of elements, counting the root as one. The default is 4,096.
    pub fn max_depth(self, levels: usize) -> Self {
        Self { max_depth: levels, ..self }
    }

    /// The most bytes that XML's entities and default attributes, or HTML's reopened formatting
    /// elements, may add. Each node that they add counts as 256 bytes. The default is 64 MiB.
    pub fn max_expansion(self, bytes: usize) -> Self {
        Self { max_expansion: bytes, ..self }
    }

    /// Parses text. An encoding that it declares is ignored.
    pub fn parse(&self, text: &str) -> Result<Document> {
        self.check_size(text.len() as u64)?;
        let unmarked = text.strip_prefix('\u{FEFF}');
        let text = unmarked.unwrap_or(text);
        let mut document = self.as_either(
            || kind::of_text(text),
            |markup| match markup {
                Markup::Html => html::parse(text, self).map(|(document, _)| document),
                Markup::Xml => xml::parse(text, self),
            },
        )?;
        if let Some(source) = &mut document.source {
            (source.has_mark, source.is_utf8) = (unmarked.is_some(), unmarked.is_some());
        }
        Ok(document)
    }

    /// Reads in the markup that was asked for, or else in the one that the content speaks for.
    fn as_either(
        &self,
        guess: impl FnOnce() -> Guess,
        read: impl Fn(Markup) -> Result<Document>,
    ) -> Result<Document> {
        let guess = self.markup.map_or_else(guess, Guess::Sure);
        let as_xml = match guess {
            Guess::Sure(markup) => return read(markup),
            _ => read(Markup::Xml),
        };
        let doubt = match (guess, as_xml) {
            (Guess::LikelyHtml, as_xml) => as_xml.is_ok().then(|| "it is well-formed XML too".to_owned()),
            (_, Err(error)) if error.kind() == ErrorKind::Document => {
                (guess == Guess::LikelyXml).then(|| format!("it looks like {}", error.message()))
            }
            (_, as_xml) => return as_xml,
        };
        let mut page = read(Markup::Html)?;
        page.warnings.extend(doubt.map(|doubt| {
            Warning::new("doubtful-markup", format!("read as HTML, though {doubt}"))
                .with_help(advice!["choose with ", Control::Markup])
        }));
        Ok(page)
    }

    /// Parses bytes, finding their encoding as a browser does. They may be packed with gzip.
    pub fn decode(&self, bytes: &[u8]) -> Result<Document> {
        self.check_size(bytes.len() as u64)?;
        let unpacked = gzip::is_packed(bytes).then(|| gzip::unpack(bytes, self)).transpose()?;
        let bytes = unpacked.as_deref().unwrap_or(bytes);
        if let Some((encoding, text)) = encoding::from_utf32(bytes)? {
            return Ok(Document { encoding, ..self.parse(text.trim_start_matches('\u{FEFF}'))? });
        }
        let certain = encoding::certain(bytes, self.encoding);
        let declared = || {
            let opening = encoding::opening(bytes, None, encoding::OPENING_BYTES);
            let code_page = dos::named(encoding::xml_label(&opening)?)?;
            str::from_utf8(bytes).is_err().then_some(code_page)
        };
        if let Some(encoding) = certain.is_none().then(|| self.code_page.or_else(declared)).flatten() {
            return Ok(Document { encoding, ..self.parse(&dos::decode(encoding, bytes)?)? });
        }
        sniff::refuse_binary(bytes, certain.map(|choice| choice.encoding))?;
        let guess = || kind::of_text(&encoding::opening(bytes, certain, JUDGED_BYTES));
        self.as_either(guess, |markup| self.decode_as(markup, bytes, certain))
    }

    fn decode_as(&self, markup: Markup, bytes: &[u8], certain: Option<Choice>) -> Result<Document> {
        let mut choice = certain.map_or_else(|| encoding::tentative(bytes, markup), Ok)?;
        loop {
            let (text, warnings) = choice.decode(bytes)?;
            let (mut document, declared) = match markup {
                Markup::Html => html::parse(&text, self)?,
                Markup::Xml => (xml::parse(&text, self)?, None),
            };
            match declared {
                // A `<meta>` that comes too late for the first look makes a browser start again.
                Some(late) if choice.may_change() && (late != choice.encoding || !warnings.is_empty()) => {
                    choice = Choice::declared(late)
                }
                _ => {
                    document.encoding = choice.encoding.name();
                    if let Some(source) = &mut document.source {
                        source.has_mark = bytes.starts_with("\u{FEFF}".as_bytes());
                        source.is_utf8 =
                            source.has_mark || choice.encoding == encoding_rs::UTF_8 && certain.is_none();
                    }
                    document.warnings.splice(..0, warnings);
                    return Ok(document);
                }
            }
        }
    }

    /// Reads to the end and parses the bytes.
    pub fn read(&self, reader: impl Read) -> Result<Document> {
        self.decode(&self.bytes_of(reader)?)
    }

    /// Reads a file. A name that ends in `.html` means HTML, and `.xml`, `.svg` or the like XML. Otherwise the content decides.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document> {
        let (loader, bytes) = self.bytes_of_file(path.as_ref())?;
        loader.decode(&bytes)
    }

    pub(crate) fn bytes_of(&self, reader: impl Read) -> Result<Vec<u8>> {
        self.read_named(reader, 0, "the input")
    }

    /// With the loader for a file of that name.
    pub(crate) fn bytes_of_file(&self, path: &Path) -> Result<(Self, Vec<u8>)> {
        let file =
            File::open(path).map_err(|error| Error::io(format_args!("read {}", path.display()), error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        self.check_size(size)?;
        let loader = Self { markup: self.markup.or_else(|| kind::of_path(path)), ..self.clone() };
        Ok((loader, self.read_named(file, size as usize, &path.display().to_string())?))
    }

    fn read_named(&self, reader: impl Read, size: usize, name: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(size);
        let mut reader = reader.take((self.max_size as u64).saturating_add(1));
        reader.read_to_end(&mut bytes).map_err(|error| Error::io(format_args!("read {name}"), error))?;
        Ok(bytes)
    }

    fn check_size(&self, bytes: u64) -> Result<()> {
        self.check_size_of("the document", bytes).map_err(|error| {
            error.with_help(advice![
                Control::Stream,
                " reads XML one element at a time, and ",
                Control::MaxSize,
                " sets this limit; a tree can take 18 times the size of its XML in memory"
            ])
        })
    }

    fn check_size_of(&self, what: &str, bytes: u64) -> Result<()> {
        if bytes > self.max_size as u64 {
            let error =
                Error::limit(format!("{what} is larger than the limit of {}", in_units(self.max_size)));
            return Err(error.with_help(advice![Control::MaxSize, " sets this limit"]));
        }
        Ok(())
    }

    fn check_depth(&self, depth: usize) -> Result<()> {
        if depth > self.max_depth {
            return Err(past_limit(
                format!("nests deeper than the limit of {} elements", self.max_depth),
                Control::MaxDepth,
            ));
        }
        Ok(())
    }

    fn check_expansion(&self, bytes: usize) -> Result<()> {
        if bytes > self.max_expansion {
            return Err(past_limit(
                format!("expands by more than the limit of {}", in_units(self.max_expansion)),
                Control::MaxExpansion,
            ));
        }
        Ok(())
    }
}

fn check_attributes(count: usize) -> Result<()> {
    if count > MAX_ATTRIBUTES {
        return Err(Error::limit(format!(
            "an element has more than the limit of {MAX_ATTRIBUTES} attributes"
        )));
    }
    Ok(())
}

fn past_limit(what: String, setter: Control) -> Error {
    Error::limit(format!("the document {what}")).with_help(advice![setter, " sets this limit"])
}

fn in_units(bytes: usize) -> String {
    if bytes >= MIB && bytes.is_multiple_of(MIB) {
        format!("{} MiB", bytes / MIB)
    } else {
        format!("{bytes} bytes")
    }
}

/// Both markups read each kind of line end as a line feed.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    let (mut out, mut done) = (String::new(), 0);
    for place in memchr::memchr_iter(b'\r', text.as_bytes()) {
        out.extend([&text[done..place], if text[place + 1..].starts_with('\n') { "" } else { "\n" }]);
        done = place + 1;
    }
    if done == 0 { text.into() } else { (out + &text[done..]).into() }
}

/// The line and the column, from 1, of the byte at `offset`.
fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = (0..=offset.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default();
    (
        memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1,
        before.rsplit('\n').next().unwrap_or_default().chars().count() + 1,
    )
}

/// Whether a browser would find a `<meta>` for the encoding at its first look.
pub(super) fn declares_encoding(html: &[u8]) -> bool {
    encoding::prescan(&encoding::opening(html, None, encoding::OPENING_BYTES)).is_some()
}
