//! XML's serialisation.

use super::style::Style;
use super::tags::Tags;
use super::{escape, escaped_in_text};
use crate::diagnostic::{Error, Result};
use crate::engine::document::Document;
use crate::engine::document::lenient::StandIn;
use crate::engine::document::tree::{self, Child, Event, Key, RawElement, RawNode};
use crate::markup::{Markup, is_ncname, is_space, is_void, is_xml_char};

pub(super) fn write(document: &Document, node: RawNode<'_>, style: &Style<'_>) -> Result<String> {
    let is_whole = node.root().is_some();
    let mut out = if is_whole { "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" } else { "" }.to_owned();
    let (mut tags, mut open) = (Tags::new(document, style), Vec::new());
    // Whether the last start tag still lacks its `>`.
    let mut in_tag = false;
    for event in document.events(node, Markup::Xml) {
        let closes_itself = in_tag
            && !style.has_long_empty_elements
            && matches!(event, Event::End(element) if may_close_itself(element, document));
        if std::mem::take(&mut in_tag) {
            out.push_str(if closes_itself { "/>" } else { ">" });
        }
        match event {
            Event::Start(Child::Element(element)) if StandIn::of(element).is_none() => {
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
            Event::Start(leaf) if style.keeps_cdata => write_leaf_as_read(document, leaf, &mut out)?,
            Event::Start(leaf) => write_leaf(leaf, &mut out)?,
            Event::End(element) if StandIn::of(element).is_some() => {}
            Event::End(_) => {
                let name = open.pop().unwrap_or_default();
                if !closes_itself {
                    out.extend(["</", &name, ">"]);
                }
                tags.close();
            }
        }
        if is_whole && open.is_empty() {
            out.push('\n');
        }
    }
    check_characters(&out).map(|()| out)
}

pub(super) fn check_characters(text: &str) -> Result<()> {
    match text.chars().find(|c| !is_xml_char(*c)) {
        Some(c) => Err(Error::document(format!("XML cannot write the character U+{:04X}", u32::from(c)))),
        None => Ok(()),
    }
}

pub(super) fn escaped_text(text: &str) -> Result<String> {
    let mut out = String::new();
    escape(text, escaped_in_text, &mut out);
    check_characters(text).map(|()| out)
}

/// An HTML parser takes `<script/>` for a start tag.
pub(super) fn may_close_itself(element: RawElement<'_>, document: &Document) -> bool {
    tree::html_tag(element, document.markup).is_none_or(is_void)
}

/// A text, a comment or a processing instruction, or what stands in for one.
pub(super) fn write_leaf(leaf: Child<'_>, out: &mut String) -> Result<()> {
    match leaf {
        Child::Text(text) => escape(text.text(), escaped_in_text, out),
        Child::Comment(comment) => write_comment(comment.text(), out)?,
        Child::ProcessingInstruction(instruction) => {
            let data = instruction.value().unwrap_or_default();
            out.extend(["<?", instruction.target(), if data.is_empty() { "" } else { " " }, data, "?>"]);
        }
        Child::Element(element) => match StandIn::of(element) {
            Some(StandIn::Comment) => write_comment(&tree::text(element.into()), out)?,
            Some(StandIn::Instruction) => write_instruction(&tree::text(element.into()), out)?,
            Some(StandIn::Content) | None => {}
        },
    }
    Ok(())
}

/// As `write_leaf`, but a text has the CDATA sections that it was read with.
pub(super) fn write_leaf_as_read(document: &Document, leaf: Child<'_>, out: &mut String) -> Result<()> {
    let cdata = document.store.cdata.borrow();
    let (Child::Text(text), Some(sections)) = (leaf, cdata.get(&Key::of(leaf))) else {
        return write_leaf(leaf, out);
    };
    let (text, mut done) = (text.text(), 0);
    for section in sections {
        escape(&text[done..section.start], escaped_in_text, out);
        out.extend(["<![CDATA[", &text[section.clone()], "]]>"]);
        done = section.end;
    }
    escape(&text[done..], escaped_in_text, out);
    Ok(())
}

fn write_comment(text: &str, out: &mut String) -> Result<()> {
    if text.contains("--") || text.ends_with('-') {
        return Err(Error::document(format!("XML cannot write the comment {text:?}")));
    }
    out.extend(["<!--", text, "-->"]);
    Ok(())
}

/// `text` has the target and the data.
fn write_instruction(text: &str, out: &mut String) -> Result<()> {
    if text.contains("?>") || !text.split(is_space).next().is_some_and(is_ncname) {
        return Err(Error::document(format!("XML cannot write the processing instruction {text:?}")));
    }
    out.extend(["<?", text, "?>"]);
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
