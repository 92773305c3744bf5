//! XML's serialisation. Prefixes and declarations are kept, and those that an edit left out are added.

use sxd_document::dom::Attribute;

use super::{escape, escaped_in_text};
use crate::document::Document;
use crate::document::prefixes::Prefixes;
use crate::document::tree::{self, Child, Event, RawElement, RawNode};
use crate::error::{Error, Result};
use crate::markup::{Markup, NodeName, XLINK, is_ncname, is_xml_char};

pub(super) fn write(document: &Document, node: RawNode<'_>) -> Result<String> {
    let is_whole = node.root().is_some();
    let out = if is_whole { "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" } else { "" }.to_owned();
    let mut writer = Writer { document, out, prefixes: Prefixes::default(), open: Vec::new(), in_tag: false };
    for event in document.events(node, Markup::Xml) {
        match event {
            Event::Start(child) => writer.start(child)?,
            Event::End(_) => writer.end(),
        }
        if is_whole && writer.open.is_empty() {
            writer.out.push('\n');
        }
    }
    match writer.out.chars().find(|c| !is_xml_char(*c)) {
        Some(c) => Err(Error::document(format!("XML cannot write the character U+{:04X}", u32::from(c)))),
        None => Ok(writer.out),
    }
}

struct Writer<'d> {
    document: &'d Document,
    out: String,
    prefixes: Prefixes,
    /// The names of the open elements, as written.
    open: Vec<String>,
    /// Whether the last start tag still lacks its `>`.
    in_tag: bool,
}

impl<'d> Writer<'d> {
    fn start(&mut self, child: Child<'d>) -> Result<()> {
        if std::mem::take(&mut self.in_tag) {
            self.out.push('>');
        }
        match child {
            Child::Element(element) => self.start_tag(element)?,
            Child::Text(text) => escape(text.text(), escaped_in_text, &mut self.out),
            Child::Comment(comment) if comment.text().contains("--") || comment.text().ends_with('-') => {
                return Err(Error::document(format!("XML cannot write the comment {:?}", comment.text())));
            }
            Child::Comment(comment) => self.out.extend(["<!--", comment.text(), "-->"]),
            Child::ProcessingInstruction(marker) if tree::is_doctype(marker) => {
                self.out.push_str(self.document.doctype_in(Markup::Xml))
            }
            Child::ProcessingInstruction(instruction) => {
                let data = instruction.value().unwrap_or_default();
                self.out.extend([
                    "<?",
                    instruction.target(),
                    if data.is_empty() { "" } else { " " },
                    data,
                    "?>",
                ]);
            }
        }
        Ok(())
    }

    fn start_tag(&mut self, element: RawElement<'d>) -> Result<()> {
        let name = tree::element_name(element, self.document.markup);
        let attributes = element.attributes();
        // An element that is written without its ancestors takes over their declarations.
        let inherited = tree::upwards(element)
            .skip(1)
            .take_while(|_| self.open.is_empty())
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
        let mut added = String::new();
        let tag = self.element_name(name, declared.contains(""), &mut added)?;
        let mut written = String::new();
        for attribute in all {
            let name = tree::attribute_name(attribute, self.document.markup);
            let name = if declared_prefix(attribute).is_some() {
                name.qualified()
            } else {
                self.attribute_name(name, &mut added)?
            };
            write_attribute(&name, attribute.value(), &mut written);
        }
        self.out.extend(["<", &tag, &added, &written]);
        self.open.push(tag);
        self.in_tag = true;
        Ok(())
    }

    fn element_name(
        &mut self,
        name: NodeName<'_>,
        declares_default: bool,
        added: &mut String,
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

    fn attribute_name(&mut self, name: NodeName<'_>, added: &mut String) -> Result<String> {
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

    fn declare(&mut self, prefix: &str, uri: &str, added: &mut String) -> String {
        self.prefixes.declare(prefix, uri);
        write_attribute(&["xmlns", if prefix.is_empty() { "" } else { ":" }, prefix].concat(), uri, added);
        prefix.to_owned()
    }

    fn declare_new(&mut self, uri: &str, added: &mut String) -> String {
        let unused =
            (0..).map(|number| format!("ns{number}")).find(|prefix| self.prefixes.get(prefix).is_none());
        self.declare(&unused.unwrap_or_default(), uri, added)
    }

    fn end(&mut self) {
        let tag = self.open.pop().unwrap_or_default();
        if std::mem::take(&mut self.in_tag) {
            self.out.push_str("/>")
        } else {
            self.out.extend(["</", &tag, ">"])
        }
        self.prefixes.close();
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

fn write_attribute(name: &str, value: &str, out: &mut String) {
    // A parser would turn bare white space in a value into spaces.
    let escaped = |c| match c {
        '"' => Some("&quot;"),
        '\n' => Some("&#10;"),
        '\t' => Some("&#9;"),
        _ => escaped_in_text(c),
    };
    out.extend([" ", name, "=\""]);
    escape(value, escaped, out);
    out.push('"');
}
