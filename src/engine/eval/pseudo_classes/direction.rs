//! The direction of an element's text, for `:dir()`.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use unicode_bidi::{BidiClass, bidi_class};

use super::TYPES_OF_TIME;
use crate::engine::document::state::{States, type_is};
use crate::engine::document::tree::{self, Child, Event, Key, RawElement, upwards};

/// With the types of time, those of `<input>` whose value does not decide `dir=auto`.
const TYPES_WITHOUT_DIRECTION: [&str; 7] = ["number", "range", "color", "checkbox", "radio", "file", "image"];

#[derive(Clone, Copy)]
enum Declared {
    LeftToRight,
    RightToLeft,
    Auto,
}

#[derive(Default)]
pub(crate) struct Directions {
    /// For each element that goes by its text and has been asked about, whether that runs from right to left.
    by_text: RefCell<FxHashMap<Key, bool>>,
}

impl Directions {
    pub fn is_right_to_left(&self, element: RawElement<'_>, states: &States) -> bool {
        let decided = |element: RawElement<'_>| match (declared(element, states), states.html_tag(element)) {
            (Some(Declared::LeftToRight), _) => Some(false),
            (Some(Declared::RightToLeft), _) => Some(true),
            (Some(Declared::Auto), _) | (None, Some("bdi")) => {
                let mut by_text = self.by_text.borrow_mut();
                Some(
                    *by_text
                        .entry(Key::of(element))
                        .or_insert_with(|| has_right_to_left_text(element, states)),
                )
            }
            (None, Some("input")) if type_is(element, &["tel"]) => Some(false),
            (None, _) => None,
        };
        upwards(element).find_map(decided).unwrap_or(false)
    }
}

/// Only HTML's elements have a `dir`.
fn declared(element: RawElement<'_>, states: &States) -> Option<Declared> {
    states.html_tag(element)?;
    match &*element.attribute_value("dir")?.to_ascii_lowercase() {
        "ltr" => Some(Declared::LeftToRight),
        "rtl" => Some(Declared::RightToLeft),
        "auto" => Some(Declared::Auto),
        _ => None,
    }
}

/// The first letter that has a direction decides. Text in an element with a direction of its own does not count.
fn has_right_to_left_text(element: RawElement<'_>, states: &States) -> bool {
    if states.html_tag(element) == Some("input") {
        let has_text = !type_is(element, &TYPES_WITHOUT_DIRECTION) && !type_is(element, &TYPES_OF_TIME);
        return has_text && element.attribute_value("value").and_then(starts_right_to_left) == Some(true);
    }
    let stands_apart = |inner: RawElement<'_>| {
        declared(inner, states).is_some()
            || matches!(states.html_tag(inner), Some("bdi" | "script" | "style" | "textarea"))
    };
    let mut events =
        tree::walk_with(
            element.children(),
            |inner| if stands_apart(inner) { Vec::new() } else { inner.children() },
        );
    let first = events.find_map(|event| match event {
        Event::Start(Child::Text(text)) => starts_right_to_left(text.text()),
        _ => None,
    });
    first == Some(true)
}

/// `None` if no letter has a direction.
fn starts_right_to_left(text: &str) -> Option<bool> {
    text.chars().find_map(|letter| match bidi_class(letter) {
        BidiClass::L => Some(false),
        BidiClass::R | BidiClass::AL => Some(true),
        _ => None,
    })
}
