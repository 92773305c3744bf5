//! The names in XML's start tags. Prefixes and declarations are kept, and those that an edit left out are added.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use sxd_document::dom::Attribute;

use super::style::Style;
use crate::diagnostic::{Error, Result};
use crate::engine::document::names::split_uri;
use crate::engine::document::prefixes::Prefixes;
use crate::engine::document::tree::{self, Child, RawElement};
use crate::engine::document::{Document, Element};
use crate::markup::{Markup, NodeName, XLINK, XML, is_ncname};

type Attributes<'d> = Vec<(String, Cow<'d, str>)>;

/// What a start tag must say.
pub(super) struct Tag<'d> {
    pub name: String,
    pub attributes: Attributes<'d>,
}

pub(super) struct Tags<'s> {
    markup: Markup,
    is_lenient: bool,
    style: &'s Style<'s>,
    pub prefixes: Prefixes,
    /// For each open element, whether the default namespace came from a plain `xmlns` attribute.
    has_given_default: Vec<bool>,
    /// The declarations that the tag being opened lacks.
    added: Attributes<'static>,
    /// The namespaces that names without a prefix of their own needed a declaration for, in order of use.
    pub unbound: Vec<String>,
    /// Each prefix that the tree binds, anywhere.
    pub taken: FxHashSet<String>,
}

impl<'s> Tags<'s> {
    pub fn new(document: &Document, style: &'s Style<'s>) -> Self {
        Self {
            markup: document.markup,
            is_lenient: document.is_lenient,
            style,
            prefixes: Prefixes::default(),
            has_given_default: Vec::new(),
            added: Vec::new(),
            unbound: Vec::new(),
            taken: FxHashSet::default(),
        }
    }

    pub fn close(&mut self) {
        self.prefixes.close();
        self.has_given_default.pop();
    }

    /// Puts the element's declarations in force until `close`.
    pub fn open<'d>(&mut self, element: RawElement<'d>) -> Result<Tag<'d>> {
        let mut name = tree::element_name(element, self.markup);
        if name.namespace == self.style.default_namespace {
            name.prefix = None;
        }
        let (attributes, is_outermost) = (self.attributes_of(element, name), self.prefixes.is_outermost());
        self.prefixes.open();
        let mut declares_default = false;
        for attribute in &attributes {
            if let Some(prefix) = self.declared_prefix(*attribute) {
                declares_default |= prefix.is_empty();
                self.prefixes.declare(prefix, attribute.value());
                self.take(prefix);
            }
        }
        let inherits_given = !declares_default && self.has_given_default.last() == Some(&true);
        self.has_given_default
            .push(inherits_given || self.is_lenient && element.attribute("xmlns").is_some());
        if is_outermost {
            for (prefix, uri) in &self.style.hoisted {
                declares_default |= prefix.is_empty();
                self.declare(prefix, uri);
            }
        }

        let tag = self.element_name(name, element, declares_default)?;
        if self.markup == Markup::Xml {
            self.declare_used(element, tag.split_once(':').map(|(prefix, _)| prefix));
        }
        let mut written = Vec::new();
        for attribute in attributes {
            let name = tree::attribute_name(attribute, self.markup);
            let name = match self.declared_prefix(attribute) {
                Some(_) => name.qualified(),
                None => self.attribute_name(name, element)?,
            };
            written.push((name, self.value(attribute.value(), element)?));
        }
        if self.is_lenient {
            self.merge_repeated(&mut written);
        }
        let mut attributes: Attributes<'d> = std::mem::take(&mut self.added);
        attributes.append(&mut written);
        Ok(Tag { name: tag, attributes })
    }

    /// The attributes to write, with one declaration at most for each prefix.
    fn attributes_of<'d>(&self, element: RawElement<'d>, name: NodeName<'_>) -> Vec<Attribute<'d>> {
        let mut attributes = element.attributes();
        // An element that is written without its ancestors takes over their declarations.
        if self.prefixes.is_outermost() {
            let around = tree::upwards(element).skip(1).flat_map(|ancestor| ancestor.attributes());
            attributes.extend(around.filter(|attribute| tree::is_declaration(*attribute)));
        }
        let mut declared = FxHashSet::default();
        attributes.retain(|attribute| match self.declared_prefix(*attribute) {
            Some(prefix) => !self.is_overruled(*attribute, prefix, element, name) && declared.insert(prefix),
            None => attribute.name() != "xmlns".into(),
        });
        attributes
    }

    /// Whether a declaration must give way: to the element's name, to one that was set later, or to the style.
    fn is_overruled(
        &self,
        declaration: Attribute<'_>,
        prefix: &str,
        element: RawElement<'_>,
        name: NodeName<'_>,
    ) -> bool {
        let uri = declaration.value();
        if declaration.name() == "xmlns".into() {
            return false;
        }
        let governs_name = match name.prefix {
            Some(prefix_of_name) => prefix == prefix_of_name,
            None => prefix.is_empty() && name.namespace.is_none(),
        };
        let given = if self.is_lenient { element.attribute_value(&*declaration_name(prefix)) } else { None };
        let styled = if prefix.is_empty() { self.style.default_namespace } else { None };
        governs_name && uri != name.namespace.unwrap_or_default()
            || given.or(styled).is_some_and(|wanted| wanted != uri)
    }

    /// The prefix that an attribute declares, which is empty for the default namespace.
    fn declared_prefix<'d>(&self, attribute: Attribute<'d>) -> Option<&'d str> {
        let local = attribute.name().local_part();
        if tree::is_declaration(attribute) {
            return Some(if attribute.preferred_prefix().is_some() { local } else { "" });
        }
        if self.is_lenient && attribute.name() == "xmlns".into() {
            return Some("");
        }
        // HTML and lenient XML hold `xmlns:og` as one name.
        local.strip_prefix("xmlns:").filter(|prefix| is_ncname(prefix) && !attribute.value().is_empty())
    }

    /// Declares each prefix that a value or a text uses, and that meant something else where the element came from.
    fn declare_used(&mut self, element: RawElement<'_>, prefix_of_tag: Option<&str>) {
        let text = match element.children()[..] {
            [Child::Text(only)] => Some(only.text()),
            _ => None,
        };
        let values = tree::attributes(element).map(|attribute| attribute.value());
        let used = values.flat_map(|value| prefixes_of_names(value).chain(listed_prefixes(value, element)));
        for prefix in used.chain(text.into_iter().flat_map(prefixes_of_names)) {
            if Some(prefix) != prefix_of_tag
                && let Some(uri) = element.namespace_uri_for_prefix(prefix)
                && self.prefixes.get(prefix) != Some(uri)
            {
                self.take(prefix);
                self.declare(prefix, uri);
            }
        }
    }

    fn element_name(
        &mut self,
        name: NodeName<'_>,
        element: RawElement<'_>,
        declares_default: bool,
    ) -> Result<String> {
        let Some(uri) = name.namespace else { return self.bare_element_name(name.local, element) };
        let wanted = name.prefix.unwrap_or_default();
        let prefix = match (name.prefix, self.prefixes.find(uri)) {
            _ if self.prefixes.get(wanted) == Some(uri) => wanted.to_owned(),
            (Some(prefix), _) => {
                self.take(prefix);
                self.declare(prefix, uri)
            }
            (None, Some(known)) => known.to_owned(),
            (None, None) => {
                self.note_unbound(uri);
                if declares_default { self.declare_new(uri) } else { self.declare("", uri) }
            }
        };
        qualify(&prefix, name.local)
    }

    /// The name of an element that is in no namespace in the tree.
    fn bare_element_name(&mut self, local: &str, element: RawElement<'_>) -> Result<String> {
        if self.is_lenient && local.contains(':') {
            return self.given_name(local, element);
        }
        if self.style.default_namespace.is_some() {
            return Err(Error::document("cannot use non-qualified names with default_namespace option"));
        }
        // As in ElementTree, it joins a default namespace that the user has asked for.
        let may_join =
            |uri| self.has_given_default.last() == Some(&true) || self.style.prefix_for(uri) == Some("");
        if self.prefixes.get("").is_some_and(|uri| !may_join(uri)) {
            self.declare("", "");
        }
        qualify("", local)
    }

    fn attribute_name(&mut self, name: NodeName<'_>, element: RawElement<'_>) -> Result<String> {
        let Some(uri) = name.namespace else {
            return match name.local.split_once(':') {
                Some(_) if self.is_lenient => self.given_name(name.local, element),
                // HTML holds `xml:lang` as one name.
                Some(("xml", local)) => qualify("xml", local),
                _ => qualify("", name.local),
            };
        };
        let wanted = name.prefix.or((uri == XLINK).then_some("xlink"));
        let prefix = match (wanted, self.prefixes.find(uri)) {
            (Some(wanted), _) if self.prefixes.get(wanted) == Some(uri) => wanted.to_owned(),
            (_, Some(known)) => known.to_owned(),
            (_, None) => {
                match name.prefix {
                    Some(prefix) => self.take(prefix),
                    None => self.note_unbound(uri),
                }
                match wanted {
                    Some(wanted) if self.prefixes.get(wanted).is_none() => self.declare(wanted, uri),
                    _ => self.declare_new(uri),
                }
            }
        };
        qualify(&prefix, name.local)
    }

    /// A name that a lenient document holds as `prefix:name`.
    fn given_name(&mut self, name: &str, element: RawElement<'_>) -> Result<String> {
        let (prefix, local) =
            name.split_once(':').filter(|(prefix, _)| is_ncname(prefix)).ok_or_else(|| unwritable(name))?;
        if self.prefixes.get(prefix).is_none() {
            let style = self.style;
            let uri = element
                .namespace_uri_for_prefix(prefix)
                .or_else(|| style.namespace_for(prefix))
                .ok_or_else(|| {
                    Error::document(format!("the prefix of {name:?} is not declared")).with_help(format!(
                        "set `xmlns:{prefix}` on the element or around it, or write `{{uri}}{local}`"
                    ))
                })?;
            if style.namespace_for(prefix) == Some(uri) {
                self.note_unbound(uri);
            } else {
                self.take(prefix);
            }
            self.declare(prefix, uri);
        }
        qualify(prefix, local)
    }

    fn value<'d>(&mut self, value: &'d str, element: RawElement<'_>) -> Result<Cow<'d, str>> {
        let Some(name) = value.strip_prefix(Element::QUALIFIED) else { return Ok(value.into()) };
        let Some((uri, local)) = split_uri(name) else { return Ok(name.into()) };
        if self.prefixes.get("") == Some(uri) {
            return Ok(local.into());
        }
        let name =
            NodeName { namespace: Some(uri), prefix: (uri == XML).then_some("xml"), local, on_html: false };
        self.attribute_name(name, element).map(Cow::from)
    }

    /// `xsi:type` and `{uri}type` may turn out to be one attribute. It keeps its first place, and takes its last value.
    fn merge_repeated(&self, attributes: &mut Attributes<'_>) {
        let is_same = |a: &str, b: &str| match (a.split_once(':'), b.split_once(':')) {
            (Some((a, a_local)), Some((b, b_local))) => {
                a_local == b_local && self.prefixes.get(a) == self.prefixes.get(b)
            }
            _ => false,
        };
        for later in (0..attributes.len()).rev() {
            let name = &attributes[later].0;
            if name.contains(':')
                && let Some(first) = attributes[..later].iter().position(|(other, _)| is_same(name, other))
            {
                attributes[first].1 = attributes.remove(later).1;
            }
        }
    }

    fn take(&mut self, prefix: &str) {
        if !self.taken.contains(prefix) {
            self.taken.insert(prefix.to_owned());
        }
    }

    fn note_unbound(&mut self, uri: &str) {
        if self.unbound.last().is_none_or(|last| last != uri) {
            self.unbound.push(uri.to_owned());
        }
    }

    fn declare(&mut self, prefix: &str, uri: &str) -> String {
        self.prefixes.declare(prefix, uri);
        self.added.push((declaration_name(prefix), uri.to_owned().into()));
        prefix.to_owned()
    }

    fn declare_new(&mut self, uri: &str) -> String {
        let unused =
            (0..).map(|number| format!("ns{number}")).find(|prefix| self.prefixes.get(prefix).is_none());
        self.declare(&unused.unwrap_or_default(), uri)
    }
}

fn declaration_name(prefix: &str) -> String {
    ["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix].concat()
}

/// The prefix of each word that may be a qualified name, as in `xsi:type="t:Tea"`.
fn prefixes_of_names(value: &str) -> impl Iterator<Item = &str> {
    let searched = if value.contains(':') { value } else { "" };
    searched
        .split(|c: char| !c.is_alphanumeric() && !"_-.:".contains(c))
        .filter_map(|word| word.rsplit("::").next()?.split_once(':'))
        .filter(|(prefix, local)| !prefix.is_empty() && is_ncname(local))
        .map(|(prefix, _)| prefix)
}

/// The words of a value that has nothing but prefixes, as `mc:Ignorable="w14 wps"` has.
fn listed_prefixes<'v>(value: &'v str, element: RawElement<'_>) -> impl Iterator<Item = &'v str> + use<'v> {
    let is_prefix = |word| is_ncname(word) && element.namespace_uri_for_prefix(word).is_some();
    let list = if value.split_ascii_whitespace().all(is_prefix) { value } else { "" };
    list.split_ascii_whitespace()
}

fn unwritable(name: &str) -> Error {
    Error::document(format!("XML cannot write the name `{name}`"))
}

fn qualify(prefix: &str, local: &str) -> Result<String> {
    if !is_ncname(local) {
        return Err(unwritable(local));
    }
    Ok(if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") })
}
