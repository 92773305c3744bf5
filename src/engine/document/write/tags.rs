//! The names in XML's start tags. Prefixes and declarations are kept, and those that an edit left out are added.

use std::borrow::Cow;

use sxd_document::dom::Attribute;

use crate::diagnostic::{Error, Result};
use crate::engine::document::prefixes::Prefixes;
use crate::engine::document::tree::{self, Child, RawElement};
use crate::markup::{Markup, NodeName, XLINK, is_ncname};

type Attributes<'d> = Vec<(String, Cow<'d, str>)>;

/// What a start tag must say.
pub(super) struct Tag<'d> {
    pub name: String,
    pub attributes: Attributes<'d>,
}

pub(super) struct Tags {
    markup: Markup,
    pub prefixes: Prefixes,
}

impl Tags {
    pub fn new(markup: Markup) -> Self {
        Self { markup, prefixes: Prefixes::default() }
    }

    pub fn close(&mut self) {
        self.prefixes.close();
    }

    /// Puts the element's declarations in force until `close`.
    pub fn open<'d>(&mut self, element: RawElement<'d>) -> Result<Tag<'d>> {
        let name = tree::element_name(element, self.markup);
        let attributes = element.attributes();
        // An element that is written without its ancestors takes over their declarations.
        let inherited = tree::upwards(element)
            .skip(1)
            .take_while(|_| self.prefixes.is_outermost())
            .flat_map(|ancestor| ancestor.attributes());
        let all: Vec<_> = attributes
            .iter()
            .copied()
            .chain(inherited.filter(|attribute| tree::is_declaration(*attribute)))
            .collect();
        let mut declared = rustc_hash::FxHashSet::default();
        // The element's own name wins over a declaration that an edit has made untrue.
        let own = |prefix| {
            prefix == name.prefix.unwrap_or_default() && (name.prefix.is_some() || name.namespace.is_none())
        };
        let all: Vec<_> = all
            .into_iter()
            .filter(|attribute| match declared_prefix(*attribute) {
                Some(prefix) => {
                    (!own(prefix) || attribute.value() == name.namespace.unwrap_or_default())
                        && declared.insert(prefix)
                }
                None => true,
            })
            .filter(|attribute| {
                tree::is_declaration(*attribute)
                    || attribute.name().local_part() != "xmlns"
                    || attribute.name().namespace_uri().is_some()
            })
            .collect();
        self.prefixes.open();
        for attribute in &all {
            declared_prefix(*attribute)
                .into_iter()
                .for_each(|prefix| self.prefixes.declare(prefix, attribute.value()));
        }
        let mut added = Vec::new();
        let tag = self.element_name(name, declared.contains(""), &mut added)?;
        if self.markup == Markup::Xml {
            self.declare_used(element, name.prefix, &mut added);
        }
        let mut written = Vec::new();
        for attribute in all {
            let name = tree::attribute_name(attribute, self.markup);
            let name = if declared_prefix(attribute).is_some() {
                name.qualified()
            } else {
                self.attribute_name(name, &mut added)?
            };
            written.push((name, attribute.value().into()));
        }
        added.append(&mut written);
        Ok(Tag { name: tag, attributes: added })
    }

    /// Declares each prefix that a value or a text uses, and that meant something else where the element came from.
    fn declare_used(&mut self, element: RawElement<'_>, own: Option<&str>, added: &mut Attributes<'_>) {
        let children = element.children();
        let text = match children[..] {
            [Child::Text(only)] => Some(only.text()),
            _ => None,
        };
        for value in tree::attributes(element)
            .map(|attribute| attribute.value())
            .chain(text)
            .filter(|value| value.contains(':'))
        {
            let names = value
                .split(|c: char| !c.is_alphanumeric() && !"_-.:".contains(c))
                .filter_map(|word| word.rsplit("::").next()?.split_once(':'));
            for (prefix, _) in
                names.filter(|(prefix, local)| is_ncname(local) && !prefix.is_empty() && Some(*prefix) != own)
            {
                if let Some(uri) = element
                    .namespace_uri_for_prefix(prefix)
                    .filter(|uri| self.prefixes.get(prefix) != Some(uri))
                {
                    self.declare(prefix, uri, added);
                }
            }
        }
    }

    fn element_name(
        &mut self,
        name: NodeName<'_>,
        declares_default: bool,
        added: &mut Attributes<'_>,
    ) -> Result<String> {
        let wanted = name.prefix.unwrap_or_default();
        let known = name.namespace.filter(|_| name.prefix.is_none()).and_then(|uri| self.prefixes.find(uri));
        let prefix = match (known, name.namespace) {
            _ if self.prefixes.get(wanted) == name.namespace => wanted.to_owned(),
            (Some(known), _) => known.to_owned(),
            (None, Some(uri)) if name.prefix.is_none() && declares_default => self.declare_new(uri, added),
            (None, uri) => self.declare(wanted, uri.unwrap_or_default(), added),
        };
        qualify(&prefix, name.local)
    }

    fn attribute_name(&mut self, name: NodeName<'_>, added: &mut Attributes<'_>) -> Result<String> {
        let Some(uri) = name.namespace else {
            // HTML holds `xml:lang` as one name.
            return name
                .local
                .strip_prefix("xml:")
                .map_or_else(|| qualify("", name.local), |local| qualify("xml", local));
        };
        let wanted = name.prefix.or((uri == XLINK).then_some("xlink"));
        let prefix = match (wanted, self.prefixes.find(uri)) {
            (Some(wanted), _) if self.prefixes.get(wanted) == Some(uri) => wanted.to_owned(),
            (_, Some(known)) => known.to_owned(),
            (Some(wanted), None) if self.prefixes.get(wanted).is_none() => self.declare(wanted, uri, added),
            _ => self.declare_new(uri, added),
        };
        qualify(&prefix, name.local)
    }

    fn declare(&mut self, prefix: &str, uri: &str, added: &mut Attributes<'_>) -> String {
        self.prefixes.declare(prefix, uri);
        added.push((
            ["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix].concat(),
            uri.to_owned().into(),
        ));
        prefix.to_owned()
    }

    fn declare_new(&mut self, uri: &str, added: &mut Attributes<'_>) -> String {
        let unused =
            (0..).map(|number| format!("ns{number}")).find(|prefix| self.prefixes.get(prefix).is_none());
        self.declare(&unused.unwrap_or_default(), uri, added)
    }
}

/// The prefix that an attribute declares, which is empty for the default namespace.
fn declared_prefix(attribute: Attribute<'_>) -> Option<&str> {
    let local = attribute.name().local_part();
    match tree::is_declaration(attribute) {
        true => Some(if attribute.preferred_prefix().is_some() { local } else { "" }),
        // HTML holds `xmlns:og` as one name.
        false => {
            local.strip_prefix("xmlns:").filter(|prefix| is_ncname(prefix) && !attribute.value().is_empty())
        }
    }
}

fn qualify(prefix: &str, local: &str) -> Result<String> {
    if !is_ncname(local) {
        return Err(Error::document(format!("XML cannot write the name `{local}`")));
    }
    Ok(if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") })
}
