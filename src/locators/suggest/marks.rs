//! What an element can be known by, and which cost applies to each.

use std::borrow::Cow;

use super::weights::cost;
use crate::compile::ir::{Expr, Match};
use crate::locators::page::Entry;
use crate::locators::page::controls::Control;
use crate::locators::page::steps;
use crate::locators::page::words::{
    has_digit, has_figure, is_test_id, is_utility, looks_generated, without_figures,
};
use crate::markup::{Markup, is_spellable};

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
    /// How likely it is to change, or `None` if it must not be used.
    pub fn cost(&self, entry: &Entry<'_>) -> Option<f64> {
        let is_caption =
            matches!(entry.tag, "label" | "legend" | "th" | "dt" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6");
        let is_read = is_caption
            || matches!(entry.control, Some(Control::Pressed | Control::Choice))
            || entry.element.get("role").is_some();
        let wordy = |text: &str| (text.len() as f64 - cost::FREE_LENGTH).max(0.0) / cost::LENGTH_STEP;
        let text_cost = if is_read { cost::READ_TEXT } else { cost::TEXT };
        match self {
            Self::Tag => Some(match entry.tag {
                "html" | "body" | "head" | "main" | "title" => cost::SINGLE_TAG,
                "h1" | "nav" | "header" | "footer" | "form" | "dialog" | "aside" | "search" => {
                    cost::LANDMARK_TAG
                }
                _ => cost::TAG,
            }),
            Self::Text(_) | Self::InText(_) if matches!(entry.tag, "script" | "style" | "textarea") => None,
            Self::Text(text) if has_figure(text) => {
                Some(if entry.children.len() > 1 { cost::CONTAINER_FIGURE } else { cost::FIGURE })
            }
            // The text of a container changes whenever a part of it does.
            Self::Text(_) | Self::InText(_) if !is_read && !entry.children.is_empty() => {
                Some(cost::CONTAINER_TEXT)
            }
            Self::Text(text) => {
                let parts = entry.element.itertext().filter(|part| !part.trim().is_empty()).count();
                Some(text_cost + if parts > 1 { cost::TEXT_IN_PIECES } else { 0.0 } + wordy(text))
            }
            Self::InText(text) => Some(text_cost + cost::PART_OF_TEXT + wordy(text)),
            Self::Class(class) if looks_generated(class) || is_utility(class) || class.len() < 3 => None,
            Self::Class(class) => Some(if has_digit(class) { cost::CLASS_WITH_DIGIT } else { cost::CLASS }),
            Self::Attribute(name, value) => Some(attribute_cost(name, value, entry)? + wordy(value)),
            Self::InAttribute(name, part) => {
                Some(attribute_cost(name, part, entry)? + cost::PART_OF_VALUE + wordy(part))
            }
        }
    }

    /// Whether it names the element so well that its tag may change.
    pub fn stands_alone(&self) -> bool {
        matches!(self, Self::Attribute(name, _) if name == "id" || is_test_id(name))
    }

    pub fn condition(&self, markup: Markup) -> Option<Expr> {
        Some(match self {
            Self::Tag => return None,
            Self::Attribute(name, value) => steps::attribute(name, Match::Equals, value, markup),
            Self::Class(class) => steps::attribute("class", Match::Word, class, markup),
            Self::Text(text) => steps::text_is(text),
            Self::InAttribute(name, part) => steps::attribute(name, Match::Contains, part, markup),
            Self::InText(part) => steps::text_has(part),
        })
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
    let is_choice = entry.control.is_some_and(|control| control != Control::Field);
    let is_prose = matches!(name, "aria-label" | "placeholder" | "alt" | "title");
    if value.trim().is_empty() || !is_spellable(name) || value.contains(char::is_control) {
        return None;
    }
    let base = match name {
        _ if is_prose && has_figure(value) => return Some(cost::FIGURE),
        _ if !is_prose && looks_generated(value) => {
            return (name == "href" || is_test_id(name)).then_some(cost::GENERATED);
        }
        _ if is_test_id(name) => cost::TEST_ID,
        "id" => cost::ID,
        "name" | "formcontrolname" | "ng-model" => cost::FIELD_NAME,
        "aria-label" | "for" => cost::LABEL,
        "href" if value == "#" || value.starts_with("javascript:") => return None,
        "href" | "action" if value.contains('?') => cost::ADDRESS_WITH_PARAMETERS,
        "href" | "action" | "placeholder" | "alt" => cost::CONTENT_ATTRIBUTE,
        "value" if is_choice => cost::CONTENT_ATTRIBUTE,
        "title" => cost::TITLE,
        "role" | "type" | "rel" | "itemprop" | "property" | "aria-controls" | "aria-labelledby" | "src" => {
            cost::KIND_ATTRIBUTE
        }
        _ if name.starts_with("data-")
            && !name.starts_with("data-v-")
            && !matches!(value, "true" | "false") =>
        {
            cost::DATA_ATTRIBUTE
        }
        // In XML, any attribute is data that somebody chose.
        _ if entry.element.document().markup() == Markup::Xml => cost::XML_ATTRIBUTE,
        _ => return None,
    };
    // A number in a name is often a position in disguise.
    Some(base + if !is_prose && has_digit(value) { cost::DIGIT_IN_NAME } else { 0.0 })
}
