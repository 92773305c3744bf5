//! What a browser knows of a page beyond its markup. It is kept beside the tree, so that no query reads it by mistake.

use rustc_hash::FxHashMap;

use super::rendering::Display;
use super::tree::Key;

/// Two states that no pseudo-class names: a custom element that a label can be for, and an element that has an area.
pub(crate) const FORM_ASSOCIATED: &str = "form-associated";
pub(crate) const VISIBLE: &str = "visible";

pub(crate) struct Facts {
    pub elements: FxHashMap<Key, Fact>,
    /// The dialog outside which all is inert.
    pub modal: Option<Key>,
    /// Takes nothing for hidden, to find what a query would match otherwise.
    pub ignores_hiding: bool,
}

pub(crate) struct Fact {
    /// `None` is `display: none`.
    pub display: Option<Display>,
    pub is_invisible: bool,
    pub is_inert: bool,
    /// Whether `content-visibility` hides its content.
    pub is_shut: bool,
    /// The text of `::before` and of `::after`.
    pub generated: [String; 2],
    /// What a field holds now.
    pub value: Option<String>,
    pub is_selected: bool,
    /// Those of the query's pseudo-classes that it matches.
    pub states: Vec<String>,
    /// The slot that shows it, and the one that shows its own texts.
    pub slot: Option<Key>,
    pub text_slot: Option<Key>,
}
