//! A browser's tree as rows, and the document that they make.

use cssparser::{Parser, Token};
use serde::{Deserialize, Serialize};

use crate::engine::document::facts::Fact;
use crate::engine::document::rendering::Display;
use crate::engine::document::rows::{self, Content, Name};
use crate::markup::XHTML;
use crate::{Document, Element, Error, Handle, Markup, Result};

/// A suite's memory stores this too, so a field may be added, but never renamed.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Snapshot {
    /// The document, and then its nodes in order. A shadow root comes before its host's children.
    pub rows: Vec<Row>,
    pub xml: bool,
    pub quirks: bool,
    pub modal: Option<usize>,
    /// Whether it is only the part of a large page that lies around some elements.
    #[serde(skip_serializing_if = "is_default")]
    pub partial: bool,
    #[serde(skip_serializing)]
    pub frames: Vec<(usize, Snapshot)>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Row {
    pub parent: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub text: Option<String>,
    #[serde(skip_serializing)]
    pub comment: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub shadow: bool,
    /// An element's local name, and its namespace unless that is HTML's.
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub space: Option<String>,
    /// Each is a qualified name, a value and a namespace.
    #[serde(skip_serializing_if = "is_default")]
    pub attributes: Vec<[String; 3]>,
    #[serde(skip_serializing_if = "is_default")]
    pub display: String,
    #[serde(skip_serializing_if = "is_default")]
    pub invisible: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub slot: Option<usize>,
    #[serde(skip_serializing)]
    pub inert: bool,
    #[serde(skip_serializing)]
    pub shut: bool,
    /// The `content` and the `display` of a pseudo-element.
    #[serde(skip_serializing)]
    pub before: Option<[String; 2]>,
    #[serde(skip_serializing)]
    pub after: Option<[String; 2]>,
    #[serde(skip_serializing)]
    pub value: Option<String>,
    #[serde(skip_serializing)]
    pub selected: bool,
    #[serde(skip_serializing)]
    pub states: Vec<String>,
}

impl Row {
    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|[name, ..]| name == attribute).map(|[_, value, _]| value.as_str())
    }

    fn content(&self) -> Content<'_> {
        if let Some(text) = &self.text {
            return Content::Text(text);
        } else if let Some(comment) = &self.comment {
            return Content::Comment(comment);
        } else if self.shadow {
            return Content::ShadowRoot;
        } else if self.name.is_empty() {
            return Content::Nothing;
        }
        let attributes =
            self.attributes.iter().map(|[name, value, space]| (Name { space, name }, value.as_str()));
        let fact = Fact {
            display: display(&self.display),
            is_invisible: self.invisible,
            is_inert: self.inert,
            is_shut: self.shut,
            generated: [&self.before, &self.after]
                .map(|side| side.as_ref().map(|side| self.generated(side)).unwrap_or_default()),
            value: self.value.clone(),
            is_selected: self.selected,
            states: self.states.clone(),
            slot: None,
            text_slot: None,
        };
        let name = Name { space: self.space.as_deref().unwrap_or(XHTML), name: &self.name };
        Content::Element(name, attributes.collect(), Box::new(fact))
    }

    /// What a `content` says: its strings, or those of its alternative text after a `/`.
    fn generated(&self, [content, shown_as]: &[String; 2]) -> String {
        let (mut input, mut text) = (Parser::new(content), String::new());
        let mut stands_apart = shown_as != "inline";
        while let Ok(token) = input.next().cloned() {
            match token {
                Token::QuotedString(string) => text.push_str(&string),
                Token::Delim('/') => (text, stands_apart) = (String::new(), true),
                Token::Function(name) if name.eq_ignore_ascii_case("attr") => {
                    let name = input.parse_nested_block(|inside| {
                        Ok::<_, cssparser::ParseError<()>>(inside.expect_ident_cloned()?)
                    });
                    text.extend(name.ok().and_then(|name| self.get(&name)));
                }
                _ => {}
            }
        }
        if stands_apart && !text.is_empty() { format!(" {text} ") } else { text }
    }
}

fn display(computed: &str) -> Option<Display> {
    match computed {
        "none" => None,
        // What is in no rendered tree has no style at all.
        "" | "inline" | "ruby" => Some(Display::Inline),
        _ if computed.starts_with("inline") => Some(Display::Atomic),
        _ => Some(Display::Block),
    }
}

/// A snapshot as a document.
pub(crate) struct Page {
    pub document: Document,
    /// For each row, its element, or what holds its shadow root's content.
    handles: Vec<Option<Handle>>,
    numbers: rustc_hash::FxHashMap<Handle, usize>,
}

impl Snapshot {
    pub fn page(&self) -> Result<Page> {
        self.build(false)
    }

    /// As if no modal dialog were open, and nothing were `inert`.
    pub fn without_inertness(mut self) -> Self {
        self.modal = None;
        for row in &mut self.rows {
            row.inert = false;
            row.attributes.retain(|[name, ..]| name != "inert");
        }
        self
    }

    /// The page as if nothing on it were hidden.
    pub fn revealed(&self) -> Result<Page> {
        self.build(true)
    }

    fn build(&self, ignores_hiding: bool) -> Result<Page> {
        let markup = if self.xml { Markup::Xml } else { Markup::Html };
        let rows = self.rows.iter().map(|row| rows::Row {
            parent: row.parent,
            slot: row.slot,
            content: row.content(),
        });
        let setting = rows::Setting { markup, quirks: self.quirks, modal: self.modal, ignores_hiding };
        let (document, keys) = Document::from_rows(rows, setting)?;
        let handles: Vec<_> = keys.into_iter().map(|key| key.map(Handle)).collect();
        let numbers =
            handles.iter().enumerate().filter_map(|(number, handle)| Some(((*handle)?, number))).collect();
        Ok(Page { document, handles, numbers })
    }
}

impl Page {
    pub fn element(&self, number: usize) -> Result<Element<'_>> {
        let handle = self.handles.get(number).copied().flatten();
        self.document.resolve(handle.ok_or_else(|| Error::document("the element is not in the page's tree"))?)
    }

    pub fn number(&self, element: Element<'_>) -> Option<usize> {
        self.numbers.get(&element.handle()).copied()
    }
}
