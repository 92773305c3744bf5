//! Builds the sxd tree from quick-xml's events, and makes the well-formedness checks that it leaves out.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::errors::{Error as XmlError, IllFormedError};
use quick_xml::events::{BytesStart, Event};
use sxd_document::dom;

use super::entities::unended;
use super::open::{self, OpenElement};
use super::scope::{Attribute, Scope};
use super::source::{Gaps, Unread};
use super::with_line_feeds;
use crate::diagnostic::{Error, Result};
use crate::engine::document::read::{Keep, NODE_BYTES, Part};
use crate::engine::document::store::Sections;
use crate::engine::document::tree::{self, Child, Key, RawElement};
use crate::markup::{XMLNS, is_ncname, is_space, is_xml_char};

pub(super) struct Builder<'q, 'a> {
    dom: dom::Document<'q>,
    scope: &'a mut Scope,
    source: &'a str,
    has_returns: bool,
    has_brackets: bool,
    /// Where in the source the markup that is being read starts.
    pub offset: usize,
    open: Vec<OpenElement<'q>>,
    /// `None` builds the whole document.
    part: Option<Arc<Part>>,
    /// The element whose tail is being read.
    last_closed: Option<RawElement<'q>>,
    has_root: bool,
    text: String,
    /// The places in `text` of its CDATA sections.
    sections: Vec<Range<usize>>,
    pub cdata: Sections,
    /// Whether a reference was left out of `text`.
    has_unread: bool,
    pub doctype: &'a str,
    pub gaps: Gaps,
    pub nodes: usize,
}

impl<'q, 'a> Builder<'q, 'a> {
    pub fn new(dom: dom::Document<'q>, scope: &'a mut Scope, source: &'a str) -> Self {
        Self {
            dom,
            part: scope.entities.loader.part.clone(),
            scope,
            source,
            has_returns: memchr::memchr(b'\r', source.as_bytes()).is_some(),
            has_brackets: memchr::memchr(b']', source.as_bytes()).is_some(),
            offset: 0,
            open: Vec::new(),
            last_closed: None,
            has_root: false,
            text: String::new(),
            sections: Vec::new(),
            cdata: Sections::default(),
            has_unread: false,
            doctype: "",
            gaps: Gaps::default(),
            nodes: 0,
        }
    }

    /// In an entity, a carriage return came from a reference, and stays.
    fn read<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.has_returns && !self.scope.entities.is_inside() { with_line_feeds(text) } else { text.into() }
    }

    fn push_text(&mut self, text: &str) {
        let text = self.read(text);
        self.text.push_str(&text);
    }

    fn push_cdata(&mut self, text: &str) {
        let start = self.text.len();
        self.push_text(text);
        self.sections.push(start..self.text.len());
    }

    pub fn document(&mut self) -> Result<()> {
        if let Some((offset, c)) = forbidden_character(self.source) {
            self.offset = offset;
            return Err(Error::document(format!("XML does not allow the character U+{:04X}", u32::from(c))));
        }
        self.content(self.source)?;
        if self.has_root { Ok(()) } else { Err(Error::document("there is no root element")) }
    }

    /// Reads the document, or an entity's text.
    fn content(&mut self, text: &str) -> Result<()> {
        let outer_depth = self.open.len();
        let (mut reader, mut base) = (reader_of(text), 0);
        loop {
            let start = base + reader.buffer_position() as usize;
            if !self.scope.entities.is_inside() {
                self.offset = start;
                if self.open.is_empty() && text.get(start..).is_some_and(|rest| rest.starts_with("<!DOCTYPE"))
                {
                    base = self.read_doctype()?;
                    reader = reader_of(&text[base..]);
                    continue;
                }
            }
            match reader.read_event().map_err(described)? {
                Event::Start(tag) => self.start(&tag)?,
                Event::Empty(tag) => self.start(&tag).map(|()| self.end())?,
                Event::End(_) => self.end(),
                Event::Text(text)
                    if (self.has_brackets || self.scope.entities.is_inside()) && text.contains("]]>") =>
                {
                    return Err(Error::document("`]]>` must be written `]]&gt;` in text"));
                }
                Event::Text(text) if self.open.is_empty() => {
                    let rest = text.trim_start_matches(is_space);
                    self.offset += text.len() - rest.len();
                    self.check_inside_root(rest.is_empty())?;
                }
                Event::Text(text) => self.push_text(&text),
                Event::CData(text) => self.check_inside_root(false).map(|()| self.push_cdata(&text))?,
                Event::GeneralRef(name) => self.reference(&name)?,
                Event::Comment(text) => {
                    let text = self.read(&text);
                    self.add_leaf(|dom| dom.create_comment(&text).into())?;
                }
                Event::PI(instruction)
                    if is_ncname(instruction.target())
                        && !instruction.target().eq_ignore_ascii_case("xml") =>
                {
                    let data = &*self.read(instruction.content().trim_start_matches(is_space));
                    self.add_leaf(|dom| {
                        dom.create_processing_instruction(instruction.target(), Some(data)).into()
                    })?;
                }
                Event::PI(_) => {
                    return Err(Error::document("this is not a valid name for a processing instruction"));
                }
                Event::Decl(_) if self.source[..self.offset].chars().all(is_space) => {}
                Event::Decl(_) => return Err(Error::document("the XML declaration must come first")),
                Event::DocType(_) => {
                    return Err(Error::document("a doctype is written `<!DOCTYPE`, before the root element"));
                }
                Event::Eof => break,
            }
        }
        match self.open[outer_depth..].last() {
            Some(element) => {
                self.offset = element.offset;
                Err(Error::document(format!("`<{}>` is never closed", element.qualified_name())))
            }
            None => Ok(()),
        }
    }

    fn check_inside_root(&self, is_blank: bool) -> Result<()> {
        if self.open.is_empty() && !is_blank {
            Err(Error::document("there is text outside the root element"))
        } else {
            Ok(())
        }
    }

    /// Gives the offset after the doctype.
    fn read_doctype(&mut self) -> Result<usize> {
        if self.has_root || !self.doctype.is_empty() {
            return Err(Error::document("a doctype comes once, before the root element"));
        }
        let end = self.offset
            + self.scope.read_doctype(&self.source[self.offset..]).map_err(|fault| self.at(fault))?;
        self.doctype = &self.source[self.offset..end];
        self.add_leaf(|dom| tree::doctype_marker(dom).into())?;
        Ok(end)
    }

    fn reference(&mut self, name: &str) -> Result<()> {
        self.check_inside_root(false)?;
        let length = self.text.len();
        if let Some(text) = self.scope.entities.enter(name, &mut self.text)? {
            if text.contains(['<', '&']) {
                self.content(&text)?;
            } else {
                self.text.push_str(&text);
            }
            self.scope.entities.leave();
        } else if self.text.len() == length {
            self.scope.entities.charge(if self.scope.entities.is_inside() { NODE_BYTES } else { 0 })?;
            self.gaps.left_out.push(Unread { name: name.to_owned(), offset: self.offset, place: length });
            self.gaps.holders.extend(self.open.last().and_then(OpenElement::built).map(Key::of));
            self.has_unread = true;
        }
        Ok(())
    }

    fn flush_text(&mut self) {
        // A reference that stands apart from any words belongs to the parent, and not to a tail.
        if std::mem::take(&mut self.has_unread) && !self.text.chars().all(is_space) {
            let closed = self.last_closed.map(Key::of);
            self.gaps.tails.extend(closed.filter(|key| !self.gaps.from_entities.contains(key)));
        }
        if !self.text.is_empty()
            && self.keeps_content()
            && let Some(parent) = self.open.last().and_then(OpenElement::built)
        {
            let text = self.dom.create_text(&self.text);
            parent.append_child(text);
            self.nodes += 1;
            if !self.sections.is_empty() {
                self.cdata.insert(Key::of(text), std::mem::take(&mut self.sections));
            }
        }
        self.sections.clear();
        self.text.clear();
    }

    /// Whether the texts and comments at this place are built.
    fn keeps_content(&self) -> bool {
        self.open.last().is_none_or(|parent| parent.keep.has_content())
    }

    fn add_leaf(&mut self, create: impl FnOnce(dom::Document<'q>) -> Child<'q>) -> Result<()> {
        self.add(self.keeps_content().then(|| create(self.dom)))
    }

    /// `None` is a node that is not built.
    fn add(&mut self, child: Option<Child<'q>>) -> Result<()> {
        if self.scope.entities.is_inside() {
            self.scope.entities.charge(NODE_BYTES)?;
            self.gaps.from_entities.extend(child.map(Key::of));
        }
        self.flush_text();
        let Some(child) = child else { return Ok(()) };
        self.nodes += 1;
        let root = self.dom.root();
        match (open::build_all(&mut self.open), child) {
            (Some(parent), _) => parent.append_child(child),
            (None, Child::Element(_)) if std::mem::replace(&mut self.has_root, true) => {
                return Err(Error::document("there is a second root element"));
            }
            (None, Child::Element(element)) => root.append_child(element),
            (None, Child::Comment(comment)) => root.append_child(comment),
            (None, Child::ProcessingInstruction(instruction)) => root.append_child(instruction),
            (None, Child::Text(_)) => {}
        }
        Ok(())
    }

    fn keep_of(&self, tag: &str, attributes: &[Attribute<'_>]) -> Keep {
        let Some(part) = &self.part else { return Keep::Markup };
        let keep = part.keep_of(tag, attributes.iter().map(|(name, value)| (&**name, &**value)));
        match self.open.last() {
            Some(parent) => keep.within(parent.keep),
            None => keep.max(Keep::Element),
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        self.scope.entities.loader.check_depth(self.open.len() + 1)?;
        let attributes = self.scope.open(tag).map_err(|fault| self.at(fault))?;
        let name = self.scope.resolve(tag.name().0, true)?;
        let mut element =
            OpenElement::new(self.dom, &name, self.keep_of(tag.name().0, &attributes), self.offset);
        let mut namespace_bytes = name.namespace.map_or(0, str::len);

        for (place, (written, value)) in attributes.iter().enumerate() {
            let name = self.scope.resolve(written, false)?;
            if self.scope.is_among(&name, &attributes[..place]) {
                return Err(Error::document(format!("the attribute `{written}` is given twice")));
            }
            namespace_bytes = namespace_bytes.max(name.namespace.map_or(0, str::len));
            if element.keep == Keep::Markup
                || name.namespace == Some(XMLNS)
                || self.part.as_ref().is_some_and(|part| part.has_attribute(written))
            {
                element.set(&name, value);
                self.nodes += 1;
            }
        }
        // sxd reads a namespace anew for each name in it, so a huge one is a kind of expansion.
        self.scope.entities.charge(namespace_bytes.saturating_sub(NODE_BYTES) * (attributes.len() + 1))?;
        self.add(element.built().map(Child::from))?;
        if let Some(key) = element.built().map(Key::of) {
            for name in self.scope.incomplete.drain(..) {
                self.gaps.holders.insert(key);
                self.gaps.attributes.insert((key, name));
            }
        }
        self.last_closed = None;
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self) {
        self.flush_text();
        self.last_closed = self.open.pop().and_then(|element| element.built());
        self.scope.prefixes.close();
    }

    /// Moves on to a fault within the markup that is being read.
    fn at(&mut self, (error, offset): super::Fault) -> Error {
        self.offset += if self.scope.entities.is_inside() { 0 } else { offset };
        error
    }
}

/// Looks closely only at blocks with a control character, or with a byte of U+FFFE or U+FFFF.
fn forbidden_character(text: &str) -> Option<(usize, char)> {
    const BLOCK: usize = 64;
    let is_suspect =
        |byte: u8| (byte < b' ') & (byte != b'\n') & (byte != b'\r') & (byte != b'\t') | (byte == 0xEF);
    let blocks = text.as_bytes().chunks(BLOCK).enumerate();
    let suspects = blocks.filter(|(_, block)| block.iter().fold(false, |any, byte| any | is_suspect(*byte)));
    let offsets = suspects.flat_map(|(number, block)| number * BLOCK..number * BLOCK + block.len());
    offsets
        .filter_map(|offset| Some((offset, text.get(offset..)?.chars().next()?)))
        .find(|(_, c)| !is_xml_char(*c))
}

fn reader_of(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().check_comments = true;
    reader
}

fn described(error: XmlError) -> Error {
    match error {
        XmlError::IllFormed(IllFormedError::UnclosedReference) => unended(),
        XmlError::IllFormed(cause) => Error::document(cause.to_string()),
        XmlError::Syntax(cause) => Error::document(cause.to_string()),
        other => Error::document(other.to_string()),
    }
}
