//! Builds the sxd tree from quick-xml's events, and makes the well-formedness checks that it leaves out.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::errors::{Error as XmlError, IllFormedError};
use quick_xml::events::attributes::AttrError;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use sxd_document::dom;

use super::dtd::{self, AttributeRule, Declaration};
use super::entities::{Entities, unended};
use super::{Loader, NODE_BYTES, check_attributes, position};
use crate::document::Document;
use crate::document::names::TreeName;
use crate::document::prefixes::Prefixes;
use crate::document::store::{Contents, Store};
use crate::document::tree::{self, Child, RawElement};
use crate::error::{Error, ErrorKind, Result};
use crate::markup::{Markup, XHTML, XML, XMLNS, is_ncname, is_space, is_xml_char};

pub(super) fn parse(text: &str, loader: &Loader) -> Result<Document> {
    let text: Cow<'_, str> =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
    let (mut doctype, mut warnings) = (String::new(), Vec::new());
    let store = Store::build(|dom| {
        let mut builder = Builder::new(dom, loader, &text);
        builder.document().map_err(|error| builder.located(error))?;
        (doctype, warnings) = (builder.doctype.to_owned(), builder.entities.warnings);
        Ok(Contents::default())
    })?;
    Ok(Document { doctype, warnings, ..Document::around(store, Markup::Xml) })
}

struct Builder<'q, 'a> {
    dom: dom::Document<'q>,
    loader: &'a Loader,
    source: &'a str,
    /// Where in the source the markup that is being read starts.
    offset: usize,
    /// The open elements, each with the offset of its start tag.
    open: Vec<(RawElement<'q>, usize)>,
    has_root: bool,
    text: String,
    doctype: &'a str,
    prefixes: Prefixes,
    entities: Entities<'a>,
    attribute_rules: FxHashMap<&'a str, Vec<AttributeRule<'a>>>,
}

impl<'q, 'a> Builder<'q, 'a> {
    fn new(dom: dom::Document<'q>, loader: &'a Loader, source: &'a str) -> Self {
        Self {
            dom,
            loader,
            source,
            offset: 0,
            open: Vec::new(),
            has_root: false,
            text: String::new(),
            doctype: "",
            prefixes: Prefixes::default(),
            entities: Entities::new(loader),
            attribute_rules: FxHashMap::default(),
        }
    }

    fn located(&self, error: Error) -> Error {
        if error.kind() != ErrorKind::Document {
            return error;
        }
        let (line, column) = position(self.source, self.offset);
        Error::document(format!("malformed XML at line {line}, column {column}: {}", error.message()))
            .with_help("if this is HTML, or should be read as leniently, pass `--html`")
    }

    fn document(&mut self) -> Result<()> {
        if let Some((offset, c)) = self.source.char_indices().find(|(_, c)| !is_xml_char(*c)) {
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
            if !self.entities.is_inside() {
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
                Event::Text(text) if text.contains("]]>") => {
                    return Err(Error::document("`]]>` must be written `]]&gt;` in text"));
                }
                Event::Text(text) if self.open.is_empty() => {
                    let rest = text.trim_start_matches(is_space);
                    self.offset += text.len() - rest.len();
                    self.check_inside_root(rest.is_empty())?;
                }
                Event::Text(text) => self.text.push_str(&text),
                Event::CData(text) => self.check_inside_root(false).map(|()| self.text.push_str(&text))?,
                Event::GeneralRef(name) => self.reference(&name)?,
                Event::Comment(text) => self.add(self.dom.create_comment(&text).into())?,
                Event::PI(instruction)
                    if is_ncname(instruction.target())
                        && !instruction.target().eq_ignore_ascii_case("xml") =>
                {
                    let data = instruction.content().trim_start_matches(is_space);
                    self.add(
                        self.dom.create_processing_instruction(instruction.target(), Some(data)).into(),
                    )?;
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
            Some((element, offset)) => {
                self.offset = *offset;
                Err(Error::document(format!(
                    "`<{}>` is never closed",
                    tree::element_name(*element, Markup::Xml).qualified()
                )))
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
        let (rest, declarations) = dtd::doctype(&self.source[self.offset..]).map_err(|rest| {
            self.offset = self.source.len() - rest.len();
            Error::document("this is not valid in a doctype")
        })?;
        for declaration in declarations {
            match declaration {
                Declaration::Entity(name, value) => self.entities.declare(name, value)?,
                Declaration::Attributes(element, rules) => {
                    self.attribute_rules.entry(element).or_default().extend(rules)
                }
                Declaration::Other => {}
            }
        }
        let end = self.source.len() - rest.len();
        self.doctype = &self.source[self.offset..end];
        self.entities.knows_html = true;
        self.add(tree::doctype_marker(self.dom).into())?;
        Ok(end)
    }

    fn reference(&mut self, name: &str) -> Result<()> {
        self.check_inside_root(false)?;
        if let Some(text) = self.entities.enter(name, &mut self.text)? {
            if text.contains(['<', '&']) {
                self.content(&text)?;
            } else {
                self.text.push_str(&text);
            }
            self.entities.leave();
        }
        Ok(())
    }

    fn flush_text(&mut self) {
        if let Some((parent, _)) = self.open.last().filter(|_| !self.text.is_empty()) {
            parent.append_child(self.dom.create_text(&self.text));
        }
        self.text.clear();
    }

    fn add(&mut self, child: Child<'q>) -> Result<()> {
        if self.entities.is_inside() {
            self.entities.charge(NODE_BYTES)?;
        }
        self.flush_text();
        let root = self.dom.root();
        match (self.open.last(), child) {
            (Some((parent, _)), _) => parent.append_child(child),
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

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        self.loader.check_depth(self.open.len() + 1)?;
        split_name(tag.name().0)?;
        self.entities.knows_html |= tag.attributes_raw().contains(XHTML);
        let start = self.offset;
        let attributes = self.attributes(tag)?;
        self.offset = start;
        self.prefixes.open();
        for (name, uri) in &attributes {
            match (*name, name.strip_prefix("xmlns:"), &**uri) {
                (_, Some("xml"), XML) => {}
                (_, Some("xml" | "xmlns"), _)
                | (_, Some(_), "" | XML | XMLNS)
                | ("xmlns", _, XML | XMLNS) => {
                    return Err(Error::document(format!("`{name}` cannot be {uri:?}")));
                }
                (_, Some(prefix), _) => self.prefixes.declare(prefix, uri),
                ("xmlns", ..) => self.prefixes.declare("", uri),
                _ => {}
            }
        }
        let name = self.resolve(tag.name().0, true)?;
        let element = self.dom.create_element(name.expanded());
        element.set_preferred_prefix(name.prefix);
        let mut namespace_bytes = name.namespace.map_or(0, str::len);

        for (written, value) in &attributes {
            let name = self.resolve(written, false)?;
            if element.attribute(name.expanded()).is_some() {
                return Err(Error::document(format!("the attribute `{written}` is given twice")));
            }
            namespace_bytes = namespace_bytes.max(name.namespace.map_or(0, str::len));
            name.set_on(element, value);
        }
        // sxd reads a namespace anew for each name in it, so a huge one is a kind of expansion.
        self.entities.charge(namespace_bytes.saturating_sub(NODE_BYTES) * (attributes.len() + 1))?;
        self.add(element.into())?;
        self.open.push((element, self.offset));
        Ok(())
    }

    fn end(&mut self) {
        self.flush_text();
        self.open.pop();
        self.prefixes.close();
    }

    /// The attributes as written, then those that the doctype gives a default.
    fn attributes<'t>(&mut self, tag: &'t BytesStart<'_>) -> Result<Vec<(&'t str, Cow<'t, str>)>>
    where
        'a: 't,
    {
        let mut all = Vec::new();
        let raw = tag.attributes_raw();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| match error {
                AttrError::ExpectedEq(_) | AttrError::ExpectedValue(_) => {
                    Error::document("an attribute has no value")
                }
                _ => Error::document("an attribute's value is not in quotes"),
            })?;
            let name = attribute.key.0;
            if !raw[..name.as_ptr().addr() - raw.as_ptr().addr()].ends_with(is_space) {
                return Err(Error::document(format!("there is no space before the attribute `{name}`")));
            }
            if !self.entities.is_inside() {
                self.offset = name.as_ptr().addr() - self.source.as_ptr().addr();
            }
            let value = match attribute.value {
                Cow::Borrowed(value) => self.entities.attribute_value(value)?,
                Cow::Owned(value) => self.entities.attribute_value(&value)?.into_owned().into(),
            };
            all.push((name, value));
            check_attributes(all.len())?;
            if self.entities.is_inside() {
                self.entities.charge(NODE_BYTES / 2)?;
            }
        }
        let rules = self.attribute_rules.get(tag.name().0).map_or(&[][..], Vec::as_slice);
        // Going through a long list of rules for each element is work that the input does not spell out.
        self.entities.charge(rules.len().saturating_sub(64) * (all.len() + 1))?;
        for rule in rules {
            let place = all.iter().position(|(name, _)| *name == rule.name);
            if let (None, Some(default)) = (place, rule.default) {
                self.entities.charge(NODE_BYTES / 2 + default.len() + all.len())?;
                all.push((rule.name, self.entities.attribute_value(default)?));
            }
            let place = place.or(rule.default.map(|_| all.len() - 1));
            if let Some((_, value)) = place.filter(|_| rule.is_tokens).map(|place| &mut all[place]) {
                *value =
                    value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" ").into();
            }
        }
        Ok(all)
    }

    fn resolve<'n>(&'n self, written: &'n str, of_element: bool) -> Result<TreeName<'n>> {
        let (prefix, local) = split_name(written)?;
        let namespace = match (prefix, local) {
            (Some("xmlns"), _) | (None, "xmlns") if !of_element => Some(XMLNS),
            (Some(prefix), _) => Some(
                self.prefixes
                    .get(prefix)
                    .ok_or_else(|| Error::document(format!("the prefix `{prefix}` is not declared")))?,
            ),
            (None, _) => self.prefixes.get("").filter(|_| of_element),
        };
        Ok(TreeName { namespace, prefix, local: local.into() })
    }
}

/// The prefix and the local name.
fn split_name(written: &str) -> Result<(Option<&str>, &str)> {
    let (prefix, local) =
        written.split_once(':').map_or((None, written), |(prefix, local)| (Some(prefix), local));
    match written {
        _ if is_ncname(local) && prefix.is_none_or(is_ncname) => Ok((prefix, local)),
        "" => Err(Error::document("this `<` starts no tag, and must be written `&lt;`")),
        _ => Err(Error::document(format!("`{written:.40}` is not a valid name"))),
    }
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
