//! What a start tag is read against: the doctype's declarations, and the prefixes of the open elements.

use std::borrow::Cow;

use quick_xml::events::BytesStart;
use quick_xml::events::attributes::AttrError;
use rustc_hash::{FxHashMap, FxHashSet};

use super::dtd::{self, Declaration};
use super::entities::Entities;
use super::{Fault, with_line_feeds};
use crate::diagnostic::{Error, Result};
use crate::engine::document::names::TreeName;
use crate::engine::document::prefixes::{Bindings, Prefixes};
use crate::engine::document::read::part::has_local_name;
use crate::engine::document::read::{Loader, NODE_BYTES, check_attributes};
use crate::markup::{XHTML, XML, XMLNS, is_ncname, is_space};

/// An attribute's name as written, and its value.
pub(super) type Attribute<'t> = (Cow<'t, str>, Cow<'t, str>);

struct Rule {
    name: String,
    is_tokens: bool,
    default: Option<String>,
}

pub(super) struct Scope {
    pub entities: Entities,
    pub prefixes: Prefixes,
    pub bindings: Bindings,
    /// The attributes of the last tag from which a reference was left out.
    pub incomplete: Vec<String>,
    rules: FxHashMap<String, Vec<Rule>>,
    /// The pairs of an element and an attribute that have a rule. The first declaration binds.
    ruled: FxHashSet<(String, String)>,
}

impl Scope {
    pub fn new(loader: &Loader) -> Self {
        Self {
            entities: Entities::new(loader),
            prefixes: Prefixes::default(),
            bindings: Bindings::default(),
            incomplete: Vec::new(),
            rules: FxHashMap::default(),
            ruled: FxHashSet::default(),
        }
    }

    /// Reads the doctype that `text` starts with, and gives its length.
    pub fn read_doctype(&mut self, text: &str) -> Result<usize, Fault> {
        let invalid =
            |rest: &str| (Error::document("this is not valid in a doctype"), text.len() - rest.len());
        let (rest, doctype) = dtd::doctype(text).map_err(invalid)?;
        self.entities.has_doctype = true;
        self.entities.knows_html |= doctype.name.eq_ignore_ascii_case("html");
        self.declare(doctype.declarations).map_err(|error| (error, 0))?;
        doctype.external_id.into_iter().for_each(|id| self.entities.pass_over(id));
        Ok(text.len() - rest.len())
    }

    fn declare(&mut self, declarations: Vec<Declaration<'_>>) -> Result<()> {
        for declaration in declarations {
            match declaration {
                Declaration::Entity(name, definition) => self.entities.declare(name, definition)?,
                Declaration::Parameter(name, definition) => {
                    self.entities.declare(&format!("%{name}"), definition)?
                }
                Declaration::Reference(name) => {
                    let Some(text) = self.entities.enter_parameter(name)? else { continue };
                    let invalid = || Error::document(format!("`%{name};` does not hold whole declarations"));
                    self.declare(dtd::declarations(&text).ok_or_else(invalid)?)?;
                    self.entities.leave();
                }
                Declaration::Attributes(element, rules) => {
                    let new = rules
                        .into_iter()
                        .filter(|rule| self.ruled.insert((element.to_owned(), rule.name.to_owned())));
                    self.rules.entry(element.to_owned()).or_default().extend(new.map(|rule| Rule {
                        name: rule.name.to_owned(),
                        is_tokens: rule.is_tokens,
                        default: rule.default.map(|default| with_line_feeds(default).into_owned()),
                    }));
                }
                Declaration::Other => {}
            }
        }
        Ok(())
    }

    /// Puts the tag's declarations in force until `prefixes.close()`, and gives its attributes.
    /// The offset of a fault is from the tag's `<`.
    pub fn open<'t>(&mut self, tag: &'t BytesStart<'_>) -> Result<Vec<Attribute<'t>>, Fault> {
        self.incomplete.clear();
        let mut attributes = match tag.attributes_raw() {
            "" => Vec::new(),
            // A bad name is the first thing to say.
            _ => self
                .written_attributes(tag)
                .map_err(|fault| split_name(tag.name().0).err().map_or(fault, |error| (error, 0)))?,
        };
        self.apply_rules(tag.name().0, &mut attributes).map_err(|error| (error, 0))?;
        self.prefixes.open();
        self.entities.knows_html |= attributes.iter().any(|(_, value)| value == XHTML);
        for (name, uri) in attributes.iter().filter(|(name, _)| name.starts_with("xmlns")) {
            let prefix = match (&**name, name.strip_prefix("xmlns:"), &**uri) {
                (_, Some("xml"), XML) => continue,
                (_, Some("xml" | "xmlns"), _)
                | (_, Some(_), "" | XML | XMLNS)
                | ("xmlns", _, XML | XMLNS) => {
                    return Err((Error::document(format!("`{name}` cannot be {uri:?}")), 0));
                }
                (_, Some(prefix), _) => prefix,
                ("xmlns", ..) => "",
                _ => continue,
            };
            self.prefixes.declare(prefix, uri);
            self.bindings.add(prefix, uri);
        }
        Ok(attributes)
    }

    fn written_attributes<'t>(&mut self, tag: &'t BytesStart<'_>) -> Result<Vec<Attribute<'t>>, Fault> {
        let (mut all, mut offset) = (Vec::new(), 0);
        let raw = tag.attributes_raw();
        self.entities.knows_html |= raw.len() > XHTML.len() && raw.contains('&') && raw.contains(XHTML);
        let mut read = || -> Result<()> {
            for attribute in tag.attributes().with_checks(false) {
                let attribute = attribute.map_err(|error| match error {
                    AttrError::ExpectedEq(_) | AttrError::ExpectedValue(_) => {
                        Error::document("an attribute has no value")
                    }
                    _ => Error::document("an attribute's value is not in quotes"),
                })?;
                let name = attribute.key.0;
                let before = &raw[..name.as_ptr().addr() - raw.as_ptr().addr()];
                if !before.ends_with(is_space) {
                    return Err(Error::document(format!("there is no space before the attribute `{name}`")));
                }
                offset = 1 + tag.name().0.len() + before.len();
                let unread = self.entities.unread;
                let value = match attribute.value {
                    Cow::Borrowed(value) => self.entities.attribute_value(value)?,
                    Cow::Owned(value) => self.entities.attribute_value(&value)?.into_owned().into(),
                };
                if self.entities.unread > unread {
                    self.incomplete.push(name.to_owned());
                }
                all.push((name.into(), value));
                check_attributes(all.len())?;
                if self.entities.is_inside() {
                    self.entities.charge(NODE_BYTES / 2)?;
                }
            }
            Ok(())
        };
        read().map_err(|error| (error, offset))?;
        Ok(all)
    }

    /// Adds the attributes that the doctype gives a default, and collapses the spaces in lists of tokens.
    fn apply_rules(&mut self, element: &str, all: &mut Vec<Attribute<'_>>) -> Result<()> {
        let Some(rules) = (!self.rules.is_empty()).then(|| self.rules.get(element)).flatten() else {
            return Ok(());
        };
        // Going through a long list of rules for each element is work that the input does not spell out.
        self.entities.charge(rules.len().saturating_sub(64) * (all.len() + 1))?;
        for rule in rules {
            let place = all.iter().position(|(name, _)| *name == rule.name);
            if let (None, Some(default)) = (place, &rule.default) {
                self.entities.charge(NODE_BYTES / 2 + default.len() + all.len())?;
                all.push((
                    rule.name.clone().into(),
                    self.entities.attribute_value(default)?.into_owned().into(),
                ));
            }
            let place = place.or(rule.default.as_ref().map(|_| all.len() - 1));
            if rule.is_tokens
                && let Some((_, value)) = place.map(|place| &mut all[place])
            {
                *value =
                    value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" ").into();
            }
        }
        Ok(())
    }

    /// Two prefixes may stand for one namespace.
    pub fn is_among(&self, name: &TreeName<'_>, attributes: &[Attribute<'_>]) -> bool {
        attributes.iter().any(|(written, _)| {
            has_local_name(written, &name.local)
                && self.resolve(written, false).is_ok_and(|other| other.expanded() == name.expanded())
        })
    }

    pub fn resolve<'n>(&'n self, written: &'n str, of_element: bool) -> Result<TreeName<'n>> {
        let (prefix, local) = split_name(written)?;
        let undeclared = |prefix| Error::document(format!("the prefix `{prefix}` is not declared"));
        let namespace = match (prefix, local) {
            (Some("xmlns"), _) | (None, "xmlns") if !of_element => Some(XMLNS),
            (Some(prefix), _) => Some(self.prefixes.get(prefix).ok_or_else(|| undeclared(prefix))?),
            (None, _) if of_element => self.prefixes.get(""),
            (None, _) => None,
        };
        Ok(TreeName { namespace, prefix, local: local.into() })
    }
}

/// The prefix and the local name.
fn split_name(written: &str) -> Result<(Option<&str>, &str)> {
    if is_ncname(written) {
        return Ok((None, written));
    }
    match written.split_once(':') {
        Some((prefix, local)) if is_ncname(prefix) && is_ncname(local) => Ok((Some(prefix), local)),
        _ if written.is_empty() => Err(Error::document("this `<` starts no tag, and must be written `&lt;`")),
        _ => Err(Error::document(format!("`{written:.40}` is not a valid name"))),
    }
}
