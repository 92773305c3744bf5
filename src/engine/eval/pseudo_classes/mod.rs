//! The pseudo-classes that the markup decides, as Chromium decides them when it has just loaded the page.

pub(crate) mod direction;
pub(crate) mod range;

use rustc_hash::FxHashSet;

use crate::compile::ir::State;
use crate::engine::document::state::{PerTree, States, has, type_is};
use crate::engine::document::tree::{self, Key, RawElement, RawNode, upwards};
use direction::Directions;

const TYPES_OF_TIME: [&str; 5] = ["date", "month", "week", "time", "datetime-local"];

/// What one search has worked out so far.
#[derive(Default)]
pub(super) struct PseudoClasses {
    open_details: PerTree<FxHashSet<Key>>,
    default_buttons: PerTree<FxHashSet<Key>>,
    directions: Directions,
}

impl PseudoClasses {
    pub fn has(&self, state: State, element: RawElement<'_>, states: &States) -> bool {
        match state {
            State::Link => states.is_link(element),
            State::Checked => states.is_checked(element),
            State::Enabled => states.is_disabled(element) == Some(false),
            State::Disabled => states.is_disabled(element) == Some(true),
            State::Optional => states.is_required(element) == Some(false),
            State::Required => states.is_required(element) == Some(true),
            State::Open => self.is_open(element, states),
            State::Default => self.is_default(element, states),
            State::ReadOnly => is_writable(element, states) == Some(false),
            State::ReadWrite => is_writable(element, states) == Some(true),
            State::PlaceholderShown => shows_placeholder(element, states),
            State::OutOfRange => is_in_range(element, states) == Some(false),
            State::InRange => is_in_range(element, states) == Some(true),
            State::LeftToRight => !self.directions.is_right_to_left(element, states),
            State::RightToLeft => self.directions.is_right_to_left(element, states),
        }
    }

    fn is_open(&self, element: RawElement<'_>, states: &States) -> bool {
        match states.html_tag(element) {
            Some("dialog") => has(element, "open"),
            Some("details") => {
                self.open_details.get(element, |top| open_details(top, states)).contains(&Key::of(element))
            }
            _ => false,
        }
    }

    fn is_default(&self, element: RawElement<'_>, states: &States) -> bool {
        match states.html_tag(element) {
            Some("input") if type_is(element, &["checkbox", "radio"]) => has(element, "checked"),
            Some("option") => has(element, "selected"),
            Some("input" | "button") => self
                .default_buttons
                .get(element, |top| default_buttons(top, states))
                .contains(&Key::of(element)),
            _ => false,
        }
    }
}

/// Of the `<details>` of one name, only the first stays open.
fn open_details(top: RawNode<'_>, states: &States) -> FxHashSet<Key> {
    let mut names = FxHashSet::default();
    tree::elements(top)
        .filter(|element| states.html_tag(*element) == Some("details") && has(*element, "open"))
        .filter(|details| {
            details.attribute_value("name").is_none_or(|name| name.is_empty() || names.insert(name))
        })
        .map(Key::of)
        .collect()
}

/// The first submit button of each form.
fn default_buttons(top: RawNode<'_>, states: &States) -> FxHashSet<Key> {
    let mut forms = FxHashSet::default();
    tree::elements(top)
        .filter(|element| states.is_submit_button(*element))
        .filter(|button| states.form_owner(*button).is_some_and(|form| forms.insert(form)))
        .map(Key::of)
        .collect()
}

fn is_locked(field: RawElement<'_>, states: &States) -> bool {
    has(field, "readonly") || states.is_disabled(field) == Some(true)
}

/// `None` for an element that is not HTML's.
fn is_writable(element: RawElement<'_>, states: &States) -> Option<bool> {
    Some(match states.html_tag(element)? {
        "input" if type_is(element, &State::TYPES_WITHOUT_TEXT) => false,
        "input" | "textarea" => !is_locked(element, states),
        _ => upwards(element)
            .take_while(|ancestor| states.html_tag(*ancestor).is_some())
            .find_map(declares_editable)
            .unwrap_or(false),
    })
}

fn declares_editable(element: RawElement<'_>) -> Option<bool> {
    match &*element.attribute_value("contenteditable")?.to_ascii_lowercase() {
        "" | "true" | "plaintext-only" => Some(true),
        "false" => Some(false),
        _ => None,
    }
}

/// A field shows its placeholder if nothing is left of its value once the browser has cleaned that.
fn shows_placeholder(element: RawElement<'_>, states: &States) -> bool {
    if !has(element, "placeholder") {
        return false;
    }
    let value = element.attribute_value("value").unwrap_or_default();
    match states.html_tag(element) {
        Some("textarea") => tree::text(element.into()).is_empty(),
        Some("input") if type_is(element, &State::TYPES_WITHOUT_TEXT) || type_is(element, &TYPES_OF_TIME) => {
            false
        }
        Some("input") if type_is(element, &["number"]) => !range::is_number(value),
        Some("input") if type_is(element, &["url", "email"]) => value.trim_ascii().is_empty(),
        Some("input") => value.chars().all(|c| matches!(c, '\n' | '\r')),
        _ => false,
    }
}

/// `None` for an element that is neither in range nor out of it.
fn is_in_range(element: RawElement<'_>, states: &States) -> Option<bool> {
    let is_validated = states.html_tag(element) == Some("input")
        && !is_locked(element, states)
        && states.nearest(element, "datalist").is_none();
    if is_validated { range::holds_value(element) } else { None }
}
