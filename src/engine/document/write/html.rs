//! HTML's serialisation, with a refusal wherever the text would be read back as markup.

use std::cell::Cell;

use html5ever::tokenizer::states::{RawKind, State};
use html5ever::tokenizer::{BufferQueue, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts};

use super::{escape, escaped_in_text};
use crate::diagnostic::{Error, Result};
use crate::engine::document::Document;
use crate::engine::document::tree::{self, Child, Event, RawElement, RawNode};
use crate::markup::{Markup, XHTML, is_void};

/// How the parser reads what follows a start tag.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Normal,
    Void,
    /// Text with references.
    Text,
    /// Text without references, up to the end tag.
    Raw,
    /// Text to the end of the file.
    Plain,
}

/// Without `is_checked`, all is written as a browser's `outerHTML` has it, however it would be read back.
pub(super) fn write(document: &Document, node: RawNode<'_>, is_checked: bool) -> Result<String> {
    // Only a whole page speaks for the bytes that it is written in.
    let is_page = node.parent().is_none_or(|parent| parent.root().is_some());
    let mut writer =
        Writer { document, is_page, is_checked, out: String::new(), open: Vec::new(), has_ended: false };
    for event in document.events(node, Markup::Html) {
        match event {
            Event::Start(child) => writer.start(child)?,
            Event::End(element) => writer.end(element),
        }
    }
    Ok(writer.out)
}

struct Writer<'d> {
    document: &'d Document,
    is_page: bool,
    is_checked: bool,
    out: String,
    open: Vec<(&'d str, Content)>,
    /// Whether a `<plaintext>` has ended, after which nothing can be written.
    has_ended: bool,
}

fn unsafe_in(tag: &str, what: &str) -> Error {
    Error::document(format!("HTML cannot write {what} inside `<{tag}>`"))
}

impl<'d> Writer<'d> {
    /// The name of an element that the HTML parser will take for one of its own.
    fn html_tag(&self, element: RawElement<'d>) -> Option<String> {
        let name = tree::element_name(element, self.document.markup);
        matches!(name.namespace, None | Some(XHTML)).then(|| name.local.to_ascii_lowercase())
    }

    fn content_of(&self, tag: Option<&str>) -> Content {
        match tag.unwrap_or_default() {
            tag if is_void(tag) => Content::Void,
            "script" | "style" | "xmp" | "iframe" | "noembed" | "noframes" => Content::Raw,
            "noscript" if self.document.scripting => Content::Raw,
            "textarea" | "title" => Content::Text,
            "plaintext" => Content::Plain,
            _ => Content::Normal,
        }
    }

    fn start(&mut self, child: Child<'d>) -> Result<()> {
        let (parent, content) = self.open.last().copied().unwrap_or(("", Content::Normal));
        match (child, content) {
            (Child::Text(text), Content::Raw | Content::Plain) if !self.is_checked => {
                self.out.push_str(text.text())
            }
            (Child::Element(element), _) if !self.is_checked => self.start_tag(element)?,
            _ if self.has_ended => {
                return Err(Error::document("HTML cannot write anything after `<plaintext>`"));
            }
            (_, Content::Void) => return Err(unsafe_in(parent, "content")),
            (Child::Text(text), Content::Raw | Content::Plain) => {
                if content == Content::Raw && !stays_raw(parent, text.text()) {
                    return Err(unsafe_in(parent, "text that would move the end tag").with_help(format!(
                        "write `<\\/{parent}` for `</{parent}`, and `\\x3C!--` for `<!--`"
                    )));
                }
                self.out.push_str(text.text());
            }
            (Child::Text(text), _) => escape(text.text(), escaped, &mut self.out),
            (_, Content::Text | Content::Raw | Content::Plain) => {
                return Err(unsafe_in(parent, "anything but text"));
            }
            (Child::Element(element), _) => self.start_tag(element)?,
            (Child::Comment(comment), _) => {
                let text = comment.text();
                if text.starts_with('>')
                    || text.starts_with("->")
                    || text.contains("-->")
                    || text.contains("--!>")
                {
                    return Err(Error::document(format!("HTML cannot write the comment {text:?}")));
                }
                self.out.extend(["<!--", text, "-->"]);
            }
            (Child::ProcessingInstruction(marker), _) if tree::is_doctype(marker) => {
                self.out.push_str(self.document.doctype_in(Markup::Html))
            }
            (Child::ProcessingInstruction(instruction), _) => {
                let data = instruction.value().unwrap_or_default();
                if data.contains('>') {
                    return Err(unsafe_in(&format!("?{}", instruction.target()), "`>`"));
                }
                self.out.extend(["<?", instruction.target(), " ", data, "?>"]);
            }
        }
        Ok(())
    }

    fn start_tag(&mut self, element: RawElement<'d>) -> Result<()> {
        let (name, tag) = (element.name().local_part(), self.html_tag(element));
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(Error::document(format!(
                "HTML cannot write the tag `{name}`, which does not start with a letter"
            )));
        }
        let content = self.content_of(tag.as_deref());
        // Within SVG or MathML the parser reads no raw text, whatever the element's namespace was.
        let in_foreign =
            tree::parent_element(element).filter(|_| !self.open.is_empty()).is_some_and(|parent| {
                self.html_tag(parent).is_none_or(|tag| tag == "svg" || tag == "math")
                    && !matches!(
                        parent.name().local_part(),
                        "foreignObject"
                            | "desc"
                            | "title"
                            | "mi"
                            | "mo"
                            | "mn"
                            | "ms"
                            | "mtext"
                            | "annotation-xml"
                    )
            });
        let content = if in_foreign && content != Content::Void { Content::Normal } else { content };
        self.out.extend(["<", name]);
        let declares_type = element
            .attribute_value("http-equiv")
            .is_some_and(|name| name.eq_ignore_ascii_case("content-type"));
        for attribute in element.attributes() {
            let name = tree::attribute_name(attribute, self.document.markup).qualified();
            let value = match name.as_str() {
                _ if !self.is_page || tag.as_deref() != Some("meta") => attribute.value(),
                "charset" if !attribute.value().eq_ignore_ascii_case("utf-8") => "utf-8",
                "content"
                    if declares_type
                        && !attribute.value().to_ascii_lowercase().ends_with("charset=utf-8") =>
                {
                    "text/html; charset=utf-8"
                }
                _ => attribute.value(),
            };
            self.out.extend([" ", &name, "=\""]);
            escape(value, |c| if c == '"' { Some("&quot;") } else { escaped(c) }, &mut self.out);
            self.out.push('"');
        }
        self.out.push('>');
        // The parser drops a line feed directly after these tags.
        if matches!(tag.as_deref(), Some("pre" | "textarea" | "listing"))
            && element
                .children()
                .first()
                .and_then(|first| first.text())
                .is_some_and(|first| first.text().starts_with('\n'))
        {
            self.out.push('\n');
        }
        self.open.push((name, content));
        Ok(())
    }

    fn end(&mut self, element: RawElement<'d>) {
        match self.open.pop() {
            Some((_, Content::Plain)) if self.is_checked => self.has_ended = true,
            Some((_, Content::Void)) => {}
            _ if self.has_ended => {}
            _ => self.out.extend(["</", element.name().local_part(), ">"]),
        }
    }
}

fn escaped(c: char) -> Option<&'static str> {
    if c == '\u{A0}' { Some("&nbsp;") } else { escaped_in_text(c) }
}

/// Whether the parser would read all of `text`, and no more, as the content of `tag`.
fn stays_raw(tag: &str, text: &str) -> bool {
    #[derive(Default)]
    struct Tags(Cell<usize>);
    impl TokenSink for Tags {
        type Handle = ();
        fn process_token(&self, token: Token, _: u64) -> TokenSinkResult<()> {
            self.0.set(self.0.get() + usize::from(matches!(token, Token::TagToken(_))));
            TokenSinkResult::Continue
        }
    }
    if !text.contains("</") && !text.contains("<!--") {
        return true;
    }
    let tag = tag.to_ascii_lowercase();
    let kind = if tag == "script" { RawKind::ScriptData } else { RawKind::Rawtext };
    let options = TokenizerOpts {
        initial_state: Some(State::RawData(kind)),
        last_start_tag_name: Some(tag.clone()),
        ..TokenizerOpts::default()
    };
    let tokenizer = Tokenizer::new(Tags::default(), options);
    let tags_after = |piece: &str| {
        let input = BufferQueue::default();
        input.push_back(piece.into());
        let _ = tokenizer.feed(&input);
        tokenizer.sink.0.get()
    };
    // The filler closes a tag that the text leaves open, inside either kind of quote or none.
    tags_after(text) == 0 && tags_after("<\">'>\">") == 0 && tags_after(&format!("</{tag}>")) == 1
}
