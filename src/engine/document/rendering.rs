//! How a browser shows an element under its default styles. Style sheets are not read.

use super::tree::{self, Child, RawElement};
use crate::markup::hiding::{HIDING_STYLES, UNRENDERED, UNRENDERED_IN_SVG, WITH_FALLBACK};
use crate::markup::{Markup, SVG, is_space};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Display {
    Inline,
    /// A box within a line, such as an image or a button.
    Atomic,
    Block,
    Row,
    Cell,
}

#[rustfmt::skip]
pub(crate) fn display(element: RawElement<'_>, markup: Markup) -> Display {
    match tree::html_tag(element, markup) {
        Some(
            "address" | "article" | "aside" | "blockquote" | "body" | "caption" | "center" | "dd" | "details"
            | "dialog" | "dir" | "div" | "dl" | "dt" | "fieldset" | "figcaption" | "figure" | "footer" | "form"
            | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "header" | "hgroup" | "hr" | "html" | "legend" | "li"
            | "listing" | "main" | "menu" | "nav" | "ol" | "optgroup" | "option" | "p" | "plaintext" | "pre"
            | "search" | "section" | "summary" | "table" | "ul" | "xmp",
        ) => Display::Block,
        Some(
            "audio" | "button" | "canvas" | "embed" | "iframe" | "img" | "input" | "marquee" | "meter"
            | "progress" | "select" | "textarea" | "video",
        ) => Display::Atomic,
        Some("tr") => Display::Row,
        Some("td" | "th") => Display::Cell,
        None if element.name() == (SVG, "svg").into() => Display::Atomic,
        None if element.name() == (SVG, "text").into() => Display::Block,
        _ => Display::Inline,
    }
}

/// Whether the `style` attribute sets the property to that value, and does not set it again.
pub(crate) fn has_style(element: RawElement<'_>, (property, value): (&str, &str)) -> bool {
    element.attribute_value("style").is_some_and(|style| {
        let style = format!(";{};", style.replace(is_space, "").to_ascii_lowercase());
        let setting = format!(";{property}:{value}");
        style.contains(&format!("{setting}!"))
            || style.contains(&format!("{setting};"))
                && style
                    .split_once(&setting)
                    .is_some_and(|(_, after)| !after.contains(&format!(";{property}:")))
    })
}

/// Whether the element and all within it take no room, whatever its ancestors are like.
pub(crate) fn is_undisplayed(element: RawElement<'_>, markup: Markup) -> bool {
    let has = |name| element.attribute(name).is_some();
    let by_name = match tree::html_tag(element, markup) {
        Some("dialog") => !has("open"),
        Some("input") => {
            element.attribute_value("type").is_some_and(|kind| kind.eq_ignore_ascii_case("hidden"))
        }
        Some(tag) => UNRENDERED.contains(&tag),
        None if element.name().namespace_uri() == Some(SVG) => {
            UNRENDERED_IN_SVG.contains(&element.name().local_part())
        }

        None => false,
    };
    by_name || has("hidden") || has_style(element, HIDING_STYLES[0])
}

/// Whether the parent shows none of its content, or only a summary.
pub(crate) fn is_shut(parent: RawElement<'_>, markup: Markup) -> bool {
    tree::html_tag(parent, markup).is_some_and(|tag| {
        WITH_FALLBACK.contains(&tag) || tag == "details" && parent.attribute("open").is_none()
    })
}

/// The children that the parent leaves to be shown.
pub(crate) fn shown_children(parent: RawElement<'_>, markup: Markup) -> Vec<Child<'_>> {
    let is = |element, tag| tree::html_tag(element, markup) == Some(tag);
    let is_summary = |child: &Child<'_>| {
        is(parent, "details")
            && child.element().is_some_and(|child| tree::html_tag(child, markup) == Some("summary"))
    };
    match is_shut(parent, markup) {
        true => parent.children().into_iter().find(is_summary).into_iter().collect(),
        false => parent.children(),
    }
}
