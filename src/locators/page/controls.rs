//! What a control is, and what it says.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Outline;
use crate::Element;
use crate::markup::{collapse, spaced};

/// How many levels up the words before a field without a label are looked for, and how long they may be.
const LEVELS_TO_CAPTION: usize = 3;
const LONGEST_CAPTION: usize = 80;

/// Something that a user presses, fills in or chooses. Controls of one kind can stand for each other after a redesign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Control {
    Pressed,
    Field,
    Toggle,
    Choice,
}

impl Control {
    pub fn of(element: Element<'_>) -> Option<Self> {
        let kind = element.get("type").unwrap_or_default().to_ascii_lowercase();
        Some(match (element.get("role").unwrap_or_default(), element.local_name(), &*kind) {
            ("checkbox" | "switch" | "menuitemcheckbox", ..) => Self::Toggle,
            ("radio" | "option" | "menuitemradio", ..) => Self::Choice,
            ("textbox" | "searchbox" | "combobox" | "listbox" | "spinbutton" | "slider", ..) => Self::Field,
            ("button" | "link" | "menuitem" | "tab" | "treeitem", ..) => Self::Pressed,
            (_, "input", "hidden") => return None,
            (_, "input", "checkbox") => Self::Toggle,
            (_, "input", "radio") | (_, "option", _) => Self::Choice,
            (_, "input", "submit" | "button" | "reset" | "image") | (_, "a" | "button" | "summary", _) => {
                Self::Pressed
            }
            (_, "input" | "select" | "textarea", _) => Self::Field,
            _ => return None,
        })
    }
}

/// The caption of an `<input>` that is a button.
pub(crate) fn button_value(element: Element<'_>) -> Option<&str> {
    let is_button = element.local_name() == "input" && Control::of(element) == Some(Control::Pressed);
    if is_button { element.get("value") } else { None }
}

/// All the text that the element shows, on one line.
pub(crate) fn shown_text(element: Element<'_>) -> String {
    button_value(element).map_or_else(|| spaced(&element.readable_text()), spaced)
}

/// Its accessible name. A control that has none goes by its text, or by the words that stand for a label.
pub(crate) fn name(element: Element<'_>) -> String {
    let spoken = spaced(&element.accessible_name());
    match Control::of(element) {
        _ if !spoken.is_empty() => spoken,
        Some(Control::Pressed) => shown_text(element),
        Some(Control::Field) => words_before(element).unwrap_or_default(),
        Some(Control::Toggle | Control::Choice) => short(element.tail())
            .or_else(|| short(Some(element.next_sibling()?.text_content())))
            .unwrap_or_default(),
        None => spoken,
    }
}

/// What a control is called by those who see it: the words on it, or else its name.
pub(crate) fn caption(element: Element<'_>) -> String {
    let shown =
        if Control::of(element) == Some(Control::Pressed) { shown_text(element) } else { String::new() };
    if shown.contains(char::is_alphanumeric) { shown } else { name(element) }
}

/// A text without its case, signs and figures, which a style or the day's data may change. Signs alone are kept.
pub(crate) fn letters(text: &str) -> String {
    let letters: String = text.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect();
    if letters.is_empty() { text.replace(char::is_numeric, "") } else { letters }
}

/// A page's controls, by their kind and their caption without its case and signs.
pub(super) type Captions = FxHashMap<(Control, String), Vec<usize>>;

impl Outline<'_> {
    pub fn controls_called(&self, kind: Control, called: &str) -> &[usize] {
        let key = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let captions = self.captions.get_or_init(|| {
            let mut captions = Captions::default();
            for (number, entry) in self.entries.iter().enumerate() {
                if let Some(kind) = entry.control {
                    captions.entry((kind, key(&caption(entry.element)))).or_default().push(number);
                }
            }
            captions.retain(|(_, called), _| !called.is_empty());
            captions
        });
        captions.get(&(kind, key(called))).map_or(&[], Vec::as_slice)
    }
}

fn short(text: Option<Cow<'_, str>>) -> Option<String> {
    Some(collapse(&text?)).filter(|text| (1..=LONGEST_CAPTION).contains(&text.len()))
}

fn words_before(field: Element<'_>) -> Option<String> {
    for inner in std::iter::successors(Some(field), |inner| inner.parent()).take(LEVELS_TO_CAPTION) {
        if let Some(before) = inner.previous_sibling() {
            let holds_control = before.iter().any(|element| Control::of(element).is_some());
            let text = if holds_control { None } else { Some(before.text_content()) };
            return short(before.tail()).or_else(|| short(text));
        }
        if let Some(text) = short(inner.parent()?.text()) {
            return Some(text);
        }
    }
    None
}
