//! What an element can be known by, and the cost of each: how likely it is to change.

use std::borrow::Cow;

use crate::locate::outline::Entry;
use crate::locate::words::{has_digit, has_figure, is_test_id, is_utility, looks_generated, without_figures};
use crate::markup::{Markup, XHTML, is_spellable, write_xpath_literal};

/// A value longer than this makes a locator that nobody can read.
const LONGEST_VALUE: usize = 80;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Mark<'a> {
    Tag,
    Attribute(Cow<'a, str>, &'a str),
    Class(&'a str),
    Text(&'a str),
    /// The census does not count these two.
    InAttribute(Cow<'a, str>, &'a str),
    InText(&'a str),
}

/// The marks that the census counts.
pub(super) fn counted<'a>(entry: &'a Entry<'_>) -> impl Iterator<Item = Mark<'a>> {
    let attributes =
        entry.element.items().filter(|(name, value)| name != "class" && value.len() <= LONGEST_VALUE);
    let text = entry.text.as_deref().filter(|text| (1..=LONGEST_VALUE).contains(&text.len()));
    [Mark::Tag]
        .into_iter()
        .chain(attributes.map(|(name, value)| Mark::Attribute(name, value)))
        .chain(entry.element.classes().map(Mark::Class))
        .chain(text.map(Mark::Text))
}

/// The lasting parts of a text with a count in it, and of an address with parameters.
pub(super) fn partial<'a>(entry: &'a Entry<'_>) -> impl Iterator<Item = Mark<'a>> {
    let text = entry.text.as_deref().filter(|text| has_figure(text)).and_then(without_figures);
    let attributes = entry.element.items().filter_map(|(name, value)| {
        let part = match &*name {
            "href" | "action" | "src" => {
                let path = value.split(['?', '#', ';']).next()?.trim_end_matches('/');
                let mut ends = path.rmatch_indices('/').take(2).map(|(start, _)| &path[start..]);
                let last = ends.next().unwrap_or(path);
                if last.len() < 8 { ends.next().unwrap_or(last) } else { last }
            }
            "aria-label" | "title" | "alt" if has_figure(value) => without_figures(value)?,
            _ => return None,
        };
        (part != value && part.len() >= 4).then_some(Mark::InAttribute(name, part))
    });
    text.map(Mark::InText).into_iter().chain(attributes)
}

impl Mark<'_> {
    /// From 0.5 for a test id to 9 or more for a figure, or `None` if it must not be used.
    pub fn cost(&self, entry: &Entry<'_>) -> Option<f64> {
        let is_read = matches!(
            entry.tag,
            "a" | "button"
                | "label"
                | "option"
                | "summary"
                | "legend"
                | "th"
                | "dt"
                | "h1"
                | "h2"
                | "h3"
                | "h4"
                | "h5"
                | "h6"
        ) || entry.element.get("role").is_some();
        let wordy = |text: &str| (text.len() as f64 - 30.0).max(0.0) / 25.0;
        match self {
            Self::Tag => Some(match entry.tag {
                "html" | "body" | "head" | "main" | "title" => 1.0,
                "h1" | "nav" | "header" | "footer" | "form" | "dialog" | "aside" | "search" => 4.0,
                _ => 6.0,
            }),
            Self::Text(_) | Self::InText(_) if matches!(entry.tag, "script" | "style" | "textarea") => None,
            Self::Text(text) if has_figure(text) => Some(if entry.children.len() > 1 { 13.0 } else { 9.0 }),
            // The text of a container changes whenever a part of it does.
            Self::Text(_) | Self::InText(_) if !is_read && !entry.children.is_empty() => Some(7.0),
            Self::Text(text) => {
                let parts = entry.element.itertext().filter(|part| !part.trim().is_empty()).count();
                Some(if is_read { 2.0 } else { 3.5 } + if parts > 1 { 2.0 } else { 0.0 } + wordy(text))
            }
            Self::InText(text) => Some(if is_read { 3.5 } else { 5.0 } + wordy(text)),
            Self::Class(class) if looks_generated(class) || is_utility(class) || class.len() < 3 => None,
            Self::Class(class) => Some(if has_digit(class) { 4.5 } else { 3.2 }),
            Self::Attribute(name, value) => Some(attribute_cost(name, value, entry)? + wordy(value)),
            Self::InAttribute(name, part) => Some(attribute_cost(name, part, entry)? + 0.8 + wordy(part)),
        }
    }

    /// Whether it names the element so well that its tag may change.
    pub fn stands_alone(&self) -> bool {
        matches!(self, Self::Attribute(name, _) if name == "id" || is_test_id(name))
    }

    pub fn predicate(&self) -> String {
        match self {
            Self::Tag => String::new(),
            Self::Attribute(name, value) => format!("[@{name}={}]", literal(value)),
            Self::Class(class) => format!("[has-class({})]", literal(class)),
            Self::Text(text) => format!("[normalize-space()={}]", literal(text)),
            Self::InAttribute(name, part) => format!("[contains(@{name},{})]", literal(part)),
            Self::InText(part) => format!("[contains(normalize-space(),{})]", literal(part)),
        }
    }

    pub fn described(&self) -> String {
        match self {
            Self::Tag => "tag".to_owned(),
            Self::Attribute(name, _) if is_test_id(name) => "test id".to_owned(),
            Self::Attribute(name, _) | Self::InAttribute(name, _) if name == "href" => "address".to_owned(),
            Self::Attribute(name, _) | Self::InAttribute(name, _) => name.to_string(),
            Self::Class(_) => "class".to_owned(),
            Self::Text(_) => "text".to_owned(),
            Self::InText(_) => "text without its figures".to_owned(),
        }
    }
}

fn attribute_cost(name: &str, value: &str, entry: &Entry<'_>) -> Option<f64> {
    let is_choice = matches!(entry.tag, "option" | "button")
        || matches!(entry.element.get("type"), Some("submit" | "button" | "reset" | "radio" | "checkbox"));
    let is_prose = matches!(name, "aria-label" | "placeholder" | "alt" | "title");
    if value.trim().is_empty() || !is_spellable(name) || value.contains(char::is_control) {
        return None;
    }
    let base = match name {
        _ if is_prose && has_figure(value) => return Some(9.0),
        _ if !is_prose && looks_generated(value) => {
            return (name == "href" || is_test_id(name)).then_some(6.0);
        }
        _ if is_test_id(name) => 0.5,
        "id" => 1.0,
        "name" | "formcontrolname" | "ng-model" => 1.5,
        "aria-label" | "for" => 2.1,
        "href" if value == "#" || value.starts_with("javascript:") => return None,
        "href" | "action" if value.contains('?') => 4.0,
        "href" | "action" | "placeholder" | "alt" => 2.5,
        "value" if is_choice => 2.5,
        "title" => 3.0,
        "role" | "type" | "rel" | "itemprop" | "property" | "aria-controls" | "aria-labelledby" | "src" => {
            4.0
        }
        _ if name.starts_with("data-")
            && !name.starts_with("data-v-")
            && !matches!(value, "true" | "false") =>
        {
            4.2
        }
        // In XML, any attribute is data that somebody chose.
        _ if entry.element.document().markup() == Markup::Xml => 3.0,
        _ => return None,
    };
    // A number in a name is often a position in disguise.
    Some(base + if !is_prose && has_digit(value) { 2.5 } else { 0.0 })
}

pub(super) fn literal(text: &str) -> String {
    let mut literal = String::new();
    write_xpath_literal(text, &mut literal);
    literal
}

/// An XPath node test for the element's name.
pub(super) fn node_test(entry: &Entry<'_>) -> String {
    let plain = (entry.element.document().markup() == Markup::Html).then_some(XHTML);
    match entry.element.namespace() == plain && is_spellable(entry.tag) {
        true => entry.tag.to_owned(),
        false => format!("*[local-name()={}]", literal(entry.tag)),
    }
}
