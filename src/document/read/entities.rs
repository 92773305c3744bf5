//! XML's references: characters, and entities that are predefined, declared or HTML's.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Loader;
use crate::error::{Error, Result, Warning};
use crate::markup::is_xml_char;

const MAX_NESTING: usize = 32;
/// What a reference inside an entity counts for, so that entities which expand to nothing end too.
const REFERENCE_BYTES: usize = 32;

pub(super) struct Entities<'a> {
    loader: &'a Loader,
    /// An external entity has no text.
    declared: FxHashMap<String, Option<Rc<str>>>,
    open: Vec<Rc<str>>,
    expanded: usize,
    /// Whether HTML's names are known, as they would be from the DTD that is never fetched.
    pub knows_html: bool,
    pub warnings: Vec<Warning>,
}

impl<'a> Entities<'a> {
    pub fn new(loader: &'a Loader) -> Self {
        Self {
            loader,
            declared: FxHashMap::default(),
            open: Vec::new(),
            expanded: 0,
            knows_html: false,
            warnings: Vec::new(),
        }
    }

    /// Characters are replaced now, and entities when this one is used. The first declaration counts.
    pub fn declare(&mut self, name: &str, literal: Option<&str>) -> Result<()> {
        let mut text = String::new();
        let mut rest = literal.unwrap_or_default();
        while let Some((before, after)) = rest.split_once("&#") {
            let (digits, after) = after.split_once(';').ok_or_else(unended)?;
            text.push_str(before);
            text.push(character(digits)?);
            rest = after;
        }
        self.declared.entry(name.to_owned()).or_insert_with(|| literal.map(|_| (text + rest).into()));
        Ok(())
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
        } else if let Some(declared) = self.declared.get(name) {
            return match declared.clone() {
                Some(text) => self.open_declared(name, text).map(Some),
                None => {
                    self.warnings.push(Warning::new(format!(
                        "`&{name};` was left out: external entities are never fetched"
                    )));
                    self.declared.insert(name.to_owned(), Some("".into()));
                    Ok(None)
                }
            };
        } else {
            let codes = html5ever::data::NAMED_ENTITIES.get(&format!("{name};")).filter(|_| self.knows_html);
            let (first, second) =
                codes.ok_or_else(|| Error::document(format!("the entity `&{name:.40};` is not declared")))?;
            out.extend([*first, *second].into_iter().filter(|code| *code != 0).filter_map(char::from_u32));
        }
        Ok(None)
    }

    fn open_declared(&mut self, name: &str, text: Rc<str>) -> Result<Rc<str>> {
        if self.open.iter().any(|open| Rc::ptr_eq(open, &text)) {
            return Err(Error::limit(format!(
                "the entity `&{name};` refers to itself, so it expands past any limit"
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
        if !raw.contains(['&', '<', '\t', '\n']) {
            return Ok(raw.into());
        }
        let mut value = String::with_capacity(raw.len());
        self.expand_into(raw, &mut value)?;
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

pub(super) fn unended() -> Error {
    Error::document("this `&` starts no reference, and must be written `&amp;`")
}

fn character(digits: &str) -> Result<char> {
    let code = digits
        .strip_prefix('x')
        .map_or_else(|| digits.parse(), |hexadecimal| u32::from_str_radix(hexadecimal, 16));
    let character =
        code.ok().filter(|_| !digits.contains('+')).and_then(char::from_u32).filter(|c| is_xml_char(*c));
    character.ok_or_else(|| Error::document(format!("`&#{digits:.20};` is not a character that XML allows")))
}
