//! HTML's serialisation, with a refusal wherever the text would be read back as markup.

use std::cell::Cell;

use html5ever::tokenizer::states::{RawKind, State};
use html5ever::tokenizer::{BufferQueue, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts};

use super::charset::{Charset, is_same_label};
use super::{escape, escaped_in_text};
use crate::diagnostic::{Error, Result};
use crate::engine::document::Document;
use crate::engine::document::lenient::StandIn;
use crate::engine::document::names::is_html_name;
use crate::engine::document::tree::{self, Child, Event, RawElement, RawNode};
use crate::markup::{Markup, XHTML, is_void};

/// How the parser reads what follows a start tag.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parsing {
    Normal,
    Void,
    /// Text with references.
    Text,
    /// Text without references, up to the end tag.
    Raw,
    /// Text to the end of the file.
    Plain,
}

/// Whether to refuse what would be read back as something else.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Checks {
    All,
    /// All is written as a browser's `outerHTML` has it.
    None,
}

/// `charset` is the encoding that the text is for, if it will be encoded.
pub(super) fn write(
    document: &Document,
    node: RawNode<'_>,
    checks: Checks,
    charset: Option<Charset<'_>>,
) -> Result<String> {
    // Only a whole page speaks for the bytes that it is written in.
    let is_page = node.parent().is_none_or(|parent| parent.root().is_some());
    let is_checked = checks == Checks::All;
    let mut writer = HtmlWriter {
        document,
        is_page,
        is_checked,
        charset,
        out: String::new(),
        open: Vec::new(),
        has_ended: false,
    };
    for event in document.events(node, Markup::Html) {
        match event {
            Event::End(element) if StandIn::of(element).is_some() => {}
            Event::Start(Child::Element(element)) if StandIn::of(element) == Some(StandIn::Content) => {}
            Event::Start(child) => writer.start(child)?,
            Event::End(element) => writer.end(element),
        }
    }
    if document.is_lenient && writer.out.contains('\0') {
        return Err(Error::document("HTML cannot write the character U+0000"));
    }
    Ok(writer.out)
}

struct HtmlWriter<'d> {
    document: &'d Document,
    is_page: bool,
    is_checked: bool,
    charset: Option<Charset<'d>>,
    out: String,
    open: Vec<(&'d str, Parsing)>,
    /// Whether a `<plaintext>` has ended, after which nothing can be written.
    has_ended: bool,
}

/// Whether the parser reads HTML within this element of SVG or MathML.
fn holds_html(element: RawElement<'_>) -> bool {
    matches!(
        element.name().local_part(),
        "foreignObject" | "desc" | "title" | "mi" | "mo" | "mn" | "ms" | "mtext" | "annotation-xml"
    )
}

fn unsafe_in(tag: &str, what: &str) -> Error {
    Error::document(format!("HTML cannot write {what} inside `<{tag}>`"))
}

impl<'d> HtmlWriter<'d> {
    /// The name of an element that the HTML parser will take for one of its own.
    fn html_tag(&self, element: RawElement<'d>) -> Option<String> {
        let name = tree::element_name(element, self.document.markup);
        matches!(name.namespace, None | Some(XHTML)).then(|| name.local.to_ascii_lowercase())
    }

    fn content_of(&self, tag: Option<&str>) -> Parsing {
        match tag.unwrap_or_default() {
            tag if is_void(tag) => Parsing::Void,
            // ElementTree goes by HTML 4, which had this one too.
            "isindex" if self.document.is_lenient => Parsing::Void,
            "script" | "style" | "xmp" | "iframe" | "noembed" | "noframes" => Parsing::Raw,
            "noscript" if self.document.scripting => Parsing::Raw,
            "textarea" | "title" => Parsing::Text,
            "plaintext" => Parsing::Plain,
            _ => Parsing::Normal,
        }
    }

    fn start(&mut self, child: Child<'d>) -> Result<()> {
        let (parent, content) = self.open.last().copied().unwrap_or(("", Parsing::Normal));
        match (child, content) {
            (Child::Text(text), Parsing::Raw | Parsing::Plain) if !self.is_checked => {
                self.out.push_str(text.text())
            }
            (Child::Element(element), _) if !self.is_checked => self.start_tag(element)?,
            _ if self.has_ended => {
                return Err(Error::document("HTML cannot write anything after `<plaintext>`"));
            }
            (_, Parsing::Void) => return Err(unsafe_in(parent, "content")),
            (Child::Text(text), Parsing::Raw | Parsing::Plain) => {
                if content == Parsing::Raw && !stays_raw(parent, text.text()) {
                    return Err(unsafe_in(parent, "text that would move the end tag").with_help(format!(
                        "write `<\\/{parent}` for `</{parent}`, and `\\x3C!--` for `<!--`"
                    )));
                }
                self.check_fits(text.text(), &format!("`<{parent}>`"))?;
                self.out.push_str(text.text());
            }
            (Child::Text(text), _) => self.push_escaped(text.text(), false),
            (_, Parsing::Text | Parsing::Raw | Parsing::Plain) => {
                return Err(unsafe_in(parent, "anything but text"));
            }
            (Child::Element(element), _) => match StandIn::of(element) {
                Some(StandIn::Comment) => self.comment(&tree::text(element.into()))?,
                Some(_) => self.instruction(&tree::text(element.into()))?,
                None => self.start_tag(element)?,
            },
            (Child::Comment(comment), _) => self.comment(comment.text())?,
            (Child::ProcessingInstruction(marker), _) if tree::is_doctype(marker) => {
                self.out.push_str(self.document.doctype_in(Markup::Html))
            }
            (Child::ProcessingInstruction(instruction), _) => {
                self.instruction(&[instruction.target(), instruction.value().unwrap_or_default()].join(" "))?;
            }
        }
        Ok(())
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        if text.starts_with('>') || text.starts_with("->") || text.contains("-->") || text.contains("--!>") {
            return Err(Error::document(format!("HTML cannot write the comment {text:?}")));
        }
        self.out.extend(["<!--", text, "-->"]);
        Ok(())
    }

    /// `text` has the target and the data.
    fn instruction(&mut self, text: &str) -> Result<()> {
        if text.contains('>') {
            return Err(unsafe_in(&format!("?{}", text.split(' ').next().unwrap_or_default()), "`>`"));
        }
        self.out.extend(["<?", text, "?>"]);
        Ok(())
    }

    fn push_escaped(&mut self, text: &str, is_value: bool) {
        // ElementTree uses no named reference that XML lacks.
        let names_spaces = !self.document.is_lenient;
        let escaped = |c| match c {
            '"' if is_value => Some("&quot;"),
            '\u{A0}' if names_spaces => Some("&nbsp;"),
            _ => escaped_in_text(c),
        };
        escape(text, escaped, &mut self.out);
    }

    /// Fails if the encoding lacks a character of `text`, which stands where references are not read.
    fn check_fits(&self, text: &str, place: &str) -> Result<()> {
        let Some(charset) = self.charset else { return Ok(()) };
        match text.chars().find(|c| !c.is_ascii() && !(charset.holds)(*c)) {
            Some(c) => Err(charset.refusal(c, place)),
            None => Ok(()),
        }
    }

    fn check_name(&self, name: &str) -> Result<()> {
        if self.document.is_lenient && !is_html_name(name) {
            return Err(Error::document(format!("HTML cannot write the name `{name}`")));
        }
        self.check_fits(name, "a name")
    }

    /// Within SVG or MathML the parser reads no raw text, whatever the element's namespace was.
    fn is_in_foreign(&self, element: RawElement<'d>) -> bool {
        // A lenient document has no namespaces to tell by, so the whole way up counts.
        let levels = if self.document.is_lenient { self.open.len() } else { self.open.len().min(1) };
        let ancestors = tree::upwards(element).skip(1).take(levels);
        ancestors
            .take_while(|ancestor| !holds_html(*ancestor))
            .any(|ancestor| self.html_tag(ancestor).is_none_or(|tag| tag == "svg" || tag == "math"))
    }

    /// What an attribute of a `<meta>` must say instead, if it names another encoding than the page is written in.
    fn true_encoding(&self, meta: RawElement<'_>, name: &str, value: &str) -> Option<String> {
        // ASCII reads the same in any encoding that a `<meta>` can name.
        let label = self.charset.filter(|charset| self.is_page && !charset.is_ascii())?.label;
        let label = if is_same_label(label, "utf-8") { "utf-8" } else { label };
        let declares_type =
            meta.attribute_value("http-equiv").is_some_and(|name| name.eq_ignore_ascii_case("content-type"));
        let setting = format!("charset={}", label.to_ascii_lowercase());
        match name {
            "charset" if !value.eq_ignore_ascii_case(label) => Some(label.to_owned()),
            "content" if declares_type && !value.to_ascii_lowercase().ends_with(&setting) => {
                Some(format!("text/html; {setting}"))
            }
            _ => None,
        }
    }

    fn start_tag(&mut self, element: RawElement<'d>) -> Result<()> {
        let (name, tag) = (element.name().local_part(), self.html_tag(element));
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(Error::document(format!(
                "HTML cannot write the tag `{name}`, which does not start with a letter"
            )));
        }
        self.check_name(name)?;
        let content = match self.content_of(tag.as_deref()) {
            Parsing::Text | Parsing::Raw | Parsing::Plain if self.is_in_foreign(element) => Parsing::Normal,
            content => content,
        };
        self.out.extend(["<", name]);
        for attribute in element.attributes() {
            let name = tree::attribute_name(attribute, self.document.markup).qualified();
            self.check_name(&name)?;
            let is_meta = tag.as_deref() == Some("meta");
            let corrected =
                if is_meta { self.true_encoding(element, &name, attribute.value()) } else { None };
            self.out.extend([" ", &name, "=\""]);
            self.push_escaped(corrected.as_deref().unwrap_or(attribute.value()), true);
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
            Some((_, Parsing::Plain)) if self.is_checked => self.has_ended = true,
            Some((_, Parsing::Void)) => {}
            _ if self.has_ended => {}
            _ => self.out.extend(["</", element.name().local_part(), ">"]),
        }
    }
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
