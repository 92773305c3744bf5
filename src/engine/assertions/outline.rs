//! Markup by its meaning: a flat list of tags and texts, in which equal markup is spelled alike.

use std::fmt::Write;

use crate::engine::document::tree::{self, Child, Event, RawElement, RawNode};
use crate::engine::document::{Document, Element};
use crate::markup::{Markup, is_void};

/// Deeper lines are indented no further.
const DEEPEST_INDENT: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Token {
    /// The tag, and the attributes in the order of their names.
    Open(String, Vec<(String, String)>),
    Text(String),
    Close,
}

/// Where a token is.
#[derive(Clone, Copy)]
pub(super) struct Place<'d> {
    /// The element of a tag, or the one that holds a text.
    pub node: RawNode<'d>,
    /// Whether white space counts around the token.
    pub keeps_spaces: bool,
}

#[derive(Default)]
pub(super) struct Outline<'d> {
    pub tokens: Vec<Token>,
    pub places: Vec<Place<'d>>,
}

impl<'d> Outline<'d> {
    /// Of these siblings and all within them. `keeps_spaces` says that they stand in a `pre`.
    pub fn new(document: &'d Document, nodes: Vec<Child<'d>>, keeps_spaces: bool) -> Self {
        let mut outline = Self::default();
        let mut preformatted = usize::from(keeps_spaces);
        // Texts are joined across comments.
        let (mut text, mut holder) = (String::new(), None);
        for event in tree::walk_with(nodes, |element| content(document.element(element))) {
            let (token, element) = match event {
                Event::Start(Child::Text(part)) => {
                    text.push_str(part.text());
                    holder = Some(RawNode::from(part).parent().unwrap_or(part.into()));
                    continue;
                }
                Event::Start(Child::Element(element)) => (start_tag(element, document.markup()), element),
                Event::Start(_) => continue,
                Event::End(element) => (Token::Close, element),
            };
            outline.push_text(std::mem::take(&mut text), holder.take(), preformatted > 0);
            let is_preformatted = usize::from(is_preformatted(element));
            let keeps_spaces = preformatted > 0;
            preformatted = if token == Token::Close {
                preformatted - is_preformatted
            } else {
                preformatted + is_preformatted
            };
            outline.push(token, Place { node: element.into(), keeps_spaces });
        }
        outline.push_text(text, holder, keeps_spaces);
        outline
    }

    /// Of an element or a text as it stands in its page, or of a document's content.
    pub fn of_node(document: &'d Document, node: RawNode<'d>) -> Self {
        let nodes = match node {
            RawNode::Element(element) => vec![element.into()],
            RawNode::Text(text) => vec![text.into()],
            _ => tree::children(node),
        };
        let parent = node.parent().and_then(|parent| parent.element());
        Self::new(document, nodes, parent.into_iter().flat_map(tree::upwards).any(is_preformatted))
    }

    fn push(&mut self, token: Token, place: Place<'d>) {
        self.tokens.push(token);
        self.places.push(place);
    }

    /// As in Django, a run of ASCII's white space is one space, and none of Unicode's counts next to a tag.
    fn push_text(&mut self, text: String, holder: Option<RawNode<'d>>, keeps_spaces: bool) {
        let text = match keeps_spaces {
            true => text,
            false => text.trim().split_ascii_whitespace().collect::<Vec<_>>().join(" "),
        };
        if let Some(node) = holder
            && !text.is_empty()
        {
            self.push(Token::Text(text), Place { node, keeps_spaces });
        }
    }
}

/// An element's children, with a template's content or a shadow root's template.
fn content(element: Element<'_>) -> Vec<Child<'_>> {
    let outside = element.document.store.content(element.raw);
    outside.into_iter().chain([element.raw]).flat_map(|holder| holder.children()).collect()
}

fn is_preformatted(element: RawElement<'_>) -> bool {
    matches!(element.name().local_part(), "pre" | "textarea")
}

fn start_tag(element: RawElement<'_>, markup: Markup) -> Token {
    let is_html = markup == Markup::Html;
    // The parser gives SVG's names their capitals only within an `<svg>`.
    let folded = |name: String| if is_html { name.to_ascii_lowercase() } else { name };
    let written =
        element.attributes().into_iter().filter(|attribute| is_html || !tree::is_declaration(*attribute));
    let mut attributes: Vec<_> = written
        .map(|attribute| {
            let name = folded(tree::attribute_name(attribute, markup).qualified());
            let value = plain_value(&name, attribute.value());
            (name, value)
        })
        .collect();
    attributes.sort();
    Token::Open(folded(tree::element_name(element, markup).qualified()), attributes)
}

/// `class="b  a"` is `class="a b"`, and `checked="checked"` is `checked=""`.
fn plain_value(name: &str, value: &str) -> String {
    if name == "class" {
        let mut classes: Vec<_> = value.split_ascii_whitespace().collect();
        classes.sort_unstable();
        classes.join(" ")
    } else if crate::markup::attributes::is_boolean(name) && value.eq_ignore_ascii_case(name) {
        String::new()
    } else {
        value.to_owned()
    }
}

/// The tokens as indented markup, with a line for each tag and text. An element with only a text has one line.
pub(super) fn lines(mut tokens: &[Token]) -> String {
    let (mut out, mut open) = (String::new(), Vec::new());
    loop {
        let (line, rest, opens) = match tokens {
            [] => return out,
            [Token::Open(tag, attributes), Token::Close, rest @ ..] if is_void(tag) => {
                (written_tag(tag, attributes), rest, None)
            }
            [Token::Open(tag, attributes), Token::Close, rest @ ..] => {
                (format!("{}</{tag}>", written_tag(tag, attributes)), rest, None)
            }
            [Token::Open(tag, attributes), Token::Text(text), Token::Close, rest @ ..] => {
                (format!("{}{}</{tag}>", written_tag(tag, attributes), escaped(text)), rest, None)
            }
            [Token::Open(tag, attributes), rest @ ..] => (written_tag(tag, attributes), rest, Some(tag)),
            [Token::Text(text), rest @ ..] if text.trim_matches(' ') != text => {
                (escaped(text).replace(' ', "&#32;"), rest, None)
            }
            [Token::Text(text), rest @ ..] => (escaped(text), rest, None),
            [Token::Close, rest @ ..] => {
                (open.pop().map(|tag| format!("</{tag}>")).unwrap_or_default(), rest, None)
            }
        };
        let _ = writeln!(out, "{}{line}", "  ".repeat(open.len().min(DEEPEST_INDENT)));
        open.extend(opens);
        tokens = rest;
    }
}

fn written_tag(tag: &str, attributes: &[(String, String)]) -> String {
    let written = attributes.iter().map(|(name, value)| match value.is_empty() {
        true => format!(" {name}"),
        false => format!(" {name}=\"{}\"", escaped(value).replace('"', "&quot;")),
    });
    format!("<{tag}{}>", written.collect::<String>())
}

/// The text as markup, with a reference for each character that a reader could not tell from a space, or see at all.
fn escaped(text: &str) -> String {
    let is_unseen = |c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{FEFF}')
    };
    let written = text.chars().map(|c| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '\u{A0}' => "&nbsp;".to_owned(),
        _ if c != ' ' && is_unseen(c) => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    });
    written.collect()
}
