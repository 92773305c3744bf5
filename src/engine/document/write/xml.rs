//! XML's serialisation.

use super::tags::Tags;
use super::{escape, escaped_in_text};
use crate::diagnostic::{Error, Result};
use crate::engine::document::Document;
use crate::engine::document::tree::{self, Child, Event, RawElement, RawNode};
use crate::markup::{Markup, is_void, is_xml_char};

pub(super) fn write(document: &Document, node: RawNode<'_>) -> Result<String> {
    let is_whole = node.root().is_some();
    let mut out = if is_whole { "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" } else { "" }.to_owned();
    let (mut tags, mut open) = (Tags::new(document.markup), Vec::new());
    // Whether the last start tag still lacks its `>`.
    let mut in_tag = false;
    for event in document.events(node, Markup::Xml) {
        let closes_itself =
            in_tag && matches!(event, Event::End(element) if may_close_itself(element, document.markup));
        if std::mem::take(&mut in_tag) {
            out.push_str(if closes_itself { "/>" } else { ">" });
        }
        match event {
            Event::Start(Child::Element(element)) => {
                let tag = tags.open(element)?;
                out.extend(["<", &tag.name]);
                for (name, value) in &tag.attributes {
                    out.extend([" ", name, "="]);
                    write_value(value, '"', &mut out);
                }
                open.push(tag.name);
                in_tag = true;
            }
            Event::Start(Child::ProcessingInstruction(marker)) if tree::is_doctype(marker) => {
                out.push_str(document.doctype_in(Markup::Xml));
            }
            Event::Start(leaf) => write_leaf(leaf, &mut out)?,
            Event::End(_) => {
                open.pop().iter().filter(|_| !closes_itself).for_each(|name| out.extend(["</", name, ">"]));
                tags.close();
            }
        }
        if is_whole && open.is_empty() {
            out.push('\n');
        }
    }
    match out.chars().find(|c| !is_xml_char(*c)) {
        Some(c) => Err(Error::document(format!("XML cannot write the character U+{:04X}", u32::from(c)))),
        None => Ok(out),
    }
}

/// An HTML parser takes `<script/>` for a start tag.
pub(super) fn may_close_itself(element: RawElement<'_>, markup: Markup) -> bool {
    tree::html_tag(element, markup).is_none_or(is_void)
}

/// A text, a comment or a processing instruction.
pub(super) fn write_leaf(leaf: Child<'_>, out: &mut String) -> Result<()> {
    match leaf {
        Child::Text(text) => escape(text.text(), escaped_in_text, out),
        Child::Comment(comment) if comment.text().contains("--") || comment.text().ends_with('-') => {
            return Err(Error::document(format!("XML cannot write the comment {:?}", comment.text())));
        }
        Child::Comment(comment) => out.extend(["<!--", comment.text(), "-->"]),
        Child::ProcessingInstruction(instruction) => {
            let data = instruction.value().unwrap_or_default();
            out.extend(["<?", instruction.target(), if data.is_empty() { "" } else { " " }, data, "?>"]);
        }
        Child::Element(_) => {}
    }
    Ok(())
}

/// An attribute's value, with its quotes.
pub(super) fn write_value(value: &str, quote: char, out: &mut String) {
    // A parser would turn bare white space in a value into spaces.
    let escaped = |c| match c {
        '"' if c == quote => Some("&quot;"),
        '\'' if c == quote => Some("&apos;"),
        '\n' => Some("&#10;"),
        '\t' => Some("&#9;"),
        _ => escaped_in_text(c),
    };
    out.push(quote);
    escape(value, escaped, out);
    out.push(quote);
}
