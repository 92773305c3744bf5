//! XML's references: characters, and entities that are predefined, declared or HTML's.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dtd::Definition;
use super::with_line_feeds;
use crate::diagnostic::{Error, Result, Warning};
use crate::engine::document::read::{Loader, NODE_BYTES};
use crate::markup::{is_ncname, is_xml_char};

const MAX_NESTING: usize = 32;
const MAX_WARNINGS: usize = 20;
/// What a reference inside an entity counts for, so that entities which expand to nothing end too.
const REFERENCE_BYTES: usize = 32;

#[derive(Clone)]
enum Entity {
    Text(Rc<str>),
    External { id: Rc<str> },
}

pub(super) struct Entities {
    pub loader: Loader,
    /// A parameter entity's name starts with `%`.
    declared: FxHashMap<String, Entity>,
    open: Vec<Rc<str>>,
    pub expanded: usize,
    pub has_doctype: bool,
    /// Whether the doctype goes on in a file that is never fetched.
    is_partial: bool,
    /// Whether HTML's names are known, as they would be from that file.
    pub knows_html: bool,
    /// How many references have been left out.
    pub unread: usize,
    warned: FxHashSet<String>,
    pub warnings: Vec<Warning>,
}

impl Entities {
    pub fn new(loader: &Loader) -> Self {
        Self {
            loader: loader.clone(),
            declared: FxHashMap::default(),
            open: Vec::new(),
            expanded: 0,
            has_doctype: false,
            is_partial: false,
            knows_html: false,
            unread: 0,
            warned: FxHashSet::default(),
            warnings: Vec::new(),
        }
    }

    /// The first declaration counts.
    pub fn declare(&mut self, name: &str, definition: Definition<'_>) -> Result<()> {
        let entity = match definition {
            Definition::External(id) => Entity::External { id: id.into() },
            Definition::Literal(literal) if self.is_inside() => {
                Entity::Text(self.replacement(literal)?.into())
            }
            Definition::Literal(literal) => Entity::Text(self.replacement(&with_line_feeds(literal))?.into()),
        };
        self.declared.entry(name.to_owned()).or_insert(entity);
        Ok(())
    }

    /// Characters and parameter entities are replaced now, and other entities when this one is used.
    fn replacement(&mut self, mut rest: &str) -> Result<String> {
        let mut text = String::new();
        while let Some(place) = rest.find(['&', '%']) {
            text.push_str(&rest[..place]);
            let length = rest[place + 1..].find([';', '&', '%']).map_or(rest.len() - place, |end| end + 1);
            let (reference, after) = rest[place..].split_at(length);
            rest = match (
                reference.strip_prefix("&#"),
                self.declared.get(reference).cloned(),
                after.strip_prefix(';'),
            ) {
                (Some(digits), _, after) => {
                    let after = after.ok_or_else(unended)?;
                    text.push(character(digits)?);
                    after
                }
                (None, Some(Entity::Text(inner)), Some(after)) => {
                    self.charge(inner.len())?;
                    text.push_str(&inner);
                    after
                }
                _ => {
                    text.push_str(reference);
                    after
                }
            };
        }
        Ok(text + rest)
    }

    /// Notes a part of the doctype that is not read. Those of XHTML and MathML are known by their identifiers.
    pub fn pass_over(&mut self, id: &str) {
        let id = id.to_ascii_lowercase();
        self.knows_html |= ["xhtml", "dtd html", "//html", "mathml"].iter().any(|mark| id.contains(mark));
        self.is_partial = true;
    }

    /// The text of `%name;`, for the caller to read and then `leave`.
    pub fn enter_parameter(&mut self, name: &str) -> Result<Option<Rc<str>>> {
        let name = format!("%{name}");
        match self.declared.get(&name).cloned() {
            Some(Entity::Text(text)) => {
                return self.charge(NODE_BYTES).and_then(|()| self.open_declared(&name, text)).map(Some);
            }
            Some(Entity::External { id }) => self.pass_over(&id),
            None => self.pass_over(""),
        }
        Ok(None)
    }

    fn warn(&mut self, name: &str, what: &str) {
        if self.warned.len() < MAX_WARNINGS && self.warned.insert(name.to_owned()) {
            self.warnings.push(Warning::new("undeclared-entity", format!("`&{name:.40};` {what}")));
        }
    }

    pub fn is_inside(&self) -> bool {
        !self.open.is_empty()
    }

    pub fn charge(&mut self, bytes: usize) -> Result<()> {
        self.expanded = self.expanded.saturating_add(bytes);
        self.loader.check_expansion(self.expanded)
    }

    /// Appends what `&name;` stands for to `out`, or gives a declared entity's text for the caller
    /// to read and then `leave`.
    pub fn enter(&mut self, name: &str, out: &mut String) -> Result<Option<Rc<str>>> {
        if let Some(digits) = name.strip_prefix('#') {
            out.push(character(digits)?);
        } else if let Some(text) = quick_xml::escape::resolve_xml_entity(name) {
            out.push_str(text);
        } else {
            let is_parameter = name.starts_with('%');
            let declared = if is_parameter { None } else { self.declared.get(name).cloned() };
            match (declared, of_html(name)) {
                (Some(Entity::Text(text)), _) => {
                    return self.open_declared(&format!("&{name}"), text).map(Some);
                }
                (Some(Entity::External { .. }), _) => {
                    self.unread += 1;
                    self.warn(name, "was left out: external entities are never fetched")
                }
                (None, Some(text)) if self.knows_html => out.extend(text),
                (None, _) if self.is_partial && is_ncname(name) => {
                    self.unread += 1;
                    self.warn(
                        name,
                        "was left out: only a DTD outside the file can define it, and that is never fetched",
                    );
                }
                (None, Some(text)) if self.has_doctype => {
                    self.warn(name, "is not declared, and was read as HTML's");
                    out.extend(text);
                }
                (None, _) => {
                    return Err(Error::document(format!("the entity `&{name:.40};` is not declared")));
                }
            }
        }
        Ok(None)
    }

    fn open_declared(&mut self, name: &str, text: Rc<str>) -> Result<Rc<str>> {
        if self.open.iter().any(|open| Rc::ptr_eq(open, &text)) {
            return Err(Error::limit(format!(
                "the entity `{name};` refers to itself, so it expands past any limit"
            )));
        }
        if self.open.len() == MAX_NESTING {
            return Err(Error::limit(format!("entities nest deeper than the limit of {MAX_NESTING}")));
        }
        self.charge(text.len() + if self.is_inside() { REFERENCE_BYTES } else { 0 })?;
        self.open.push(Rc::clone(&text));
        Ok(text)
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// The value for what stands between an attribute's quotes.
    pub fn attribute_value<'v>(&mut self, raw: &'v str) -> Result<Cow<'v, str>> {
        if raw.bytes().all(|byte| byte >= b' ' && byte != b'&' && byte != b'<') {
            return Ok(raw.into());
        }
        let mut value = String::with_capacity(raw.len());
        self.expand_into(&if self.is_inside() { raw.into() } else { with_line_feeds(raw) }, &mut value)?;
        Ok(value.into())
    }

    fn expand_into(&mut self, mut rest: &str, value: &mut String) -> Result<()> {
        while let Some(place) = rest.find(['&', '<', '\t', '\n', '\r']) {
            value.push_str(&rest[..place]);
            let (special, after) = rest[place..].split_at(1);
            rest = after;
            match special {
                "<" => {
                    return Err(Error::document(
                        "an attribute's value has a `<`, which must be written `&lt;`",
                    ));
                }
                "&" => {
                    let (name, after) = rest.split_once(';').ok_or_else(unended)?;
                    rest = after;
                    if let Some(text) = self.enter(name, value)? {
                        self.expand_into(&text, value)?;
                        self.leave();
                    }
                }
                _ => value.push(' '),
            }
        }
        value.push_str(rest);
        Ok(())
    }
}

/// The characters of one of HTML's named entities.
pub(super) fn of_html(name: &str) -> Option<impl Iterator<Item = char> + use<>> {
    let (first, second) = html5ever::data::NAMED_ENTITIES.get(&format!("{name};"))?;
    Some([*first, *second].into_iter().filter(|code| *code != 0).filter_map(char::from_u32))
}

pub(super) fn unended() -> Error {
    Error::document("this `&` starts no reference, and must be written `&amp;`")
}

/// The number in `&#digits;`.
pub(super) fn code_of(digits: &str) -> Option<u32> {
    let code = digits
        .strip_prefix('x')
        .map_or_else(|| digits.parse(), |hexadecimal| u32::from_str_radix(hexadecimal, 16));
    if digits.contains('+') { None } else { code.ok() }
}

pub(super) fn character(digits: &str) -> Result<char> {
    let character = code_of(digits).and_then(char::from_u32).filter(|c| is_xml_char(*c));
    character.ok_or_else(|| Error::document(format!("`&#{digits:.20};` is not a character that XML allows")))
}
