//! The kinds of HTML's attributes.

/// Whether the attribute is true by being there, whatever its value.
#[rustfmt::skip]
pub(crate) fn is_boolean(attribute: &str) -> bool {
    matches!(
        attribute,
        "allowfullscreen" | "async" | "autofocus" | "autoplay" | "checked" | "controls" | "default" | "defer"
        | "disabled" | "formnovalidate" | "hidden" | "inert" | "ismap" | "itemscope" | "loop" | "multiple"
        | "muted" | "nomodule" | "novalidate" | "open" | "playsinline" | "readonly" | "required" | "reversed"
        | "selected" | "truespeed"
    )
}

/// Whether the attribute's value is a set of words.
pub(crate) fn is_word_list(attribute: &str) -> bool {
    matches!(attribute, "class" | "rel" | "rev" | "headers" | "accesskey" | "sandbox")
}
