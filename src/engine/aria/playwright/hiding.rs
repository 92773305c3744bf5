//! What is hidden to Playwright, and what stands apart from the text around it. What is only inert is not hidden.

use super::View;
use crate::engine::document::index::Id;
use crate::engine::document::rendering::{Display, display, has_style};
use crate::engine::document::state::shows_rows;
use crate::markup::hiding::{HIDING_STYLES, UNRENDERED};
use crate::markup::{MATHML, SVG};

/// The other elements to which a browser's own style sheet gives `display: none`.
const UNDISPLAYED: [&str; 7] = ["area", "base", "basefont", "link", "meta", "param", "rp"];
const UNDRAWN_IN_SVG: [&str; 5] = ["desc", "metadata", "script", "style", "title"];
/// Boxes within a line whose `display` is `inline` all the same.
const REPLACED: [&str; 6] = ["audio", "canvas", "embed", "iframe", "img", "video"];
/// The other elements whose `display` is not `inline`.
const SET_APART: [&str; 8] = ["col", "colgroup", "rt", "ruby", "slot", "tbody", "tfoot", "thead"];

impl View<'_, '_> {
    pub fn is_hidden(self, id: Id) -> bool {
        let page = self.page;
        let is_inherited = page.fact(id).is_none();
        let is_undrawn = |above: Id| {
            self.has_no_box(above) || (above == id || is_inherited) && page.is_invisible(above, false)
        };
        page.self_and_holders(id).any(|holder| self.is_left_out(holder))
            || self.must_be_drawn(id) && std::iter::once(id).chain(page.ancestors(id)).any(is_undrawn)
    }

    /// The same, given that its parent is not hidden.
    pub fn hides_itself(self, id: Id) -> bool {
        let is_undrawn = || self.has_no_box(id) || self.page.is_invisible(id, false);
        self.is_left_out(id) || self.must_be_drawn(id) && is_undrawn()
    }

    /// Whether the element's own texts are not drawn, though it is.
    pub fn hides_its_text(self, id: Id) -> bool {
        let page = self.page;
        match page.tag(id) {
            "details" => page.get(id, "open").is_none(),
            "option" => page.filled(id, "label").is_some(),
            _ => false,
        }
    }

    /// A browser gives no box to a slot, nor to the options of a list that drops down.
    fn must_be_drawn(self, id: Id) -> bool {
        let page = self.page;
        match page.tag(id) {
            "slot" => false,
            "option" => !page.self_and_holders(id).any(|holder| page.tag(holder) == "select"),
            _ => true,
        }
    }

    fn is_left_out(self, id: Id) -> bool {
        let page = self.page;
        let is_hidden =
            || page.is(id, "aria-hidden", &["true"]) || page.is_unslotted(id) || self.is_undisplayed(id);
        self.is_code(id) || !page.ignores_hiding() && is_hidden()
    }

    pub(super) fn is_code(self, id: Id) -> bool {
        matches!(self.page.element(id).name().local_part(), "script" | "style" | "noscript" | "template")
    }

    fn is_undisplayed(self, id: Id) -> bool {
        let (page, tag) = (self.page, self.page.tag(id));
        if let Some(fact) = page.fact(id) {
            return fact.display.is_none();
        }
        let has = |attribute| page.get(id, attribute).is_some();
        let by_name = match tag {
            "audio" => !has("controls"),
            "dialog" => !has("open"),
            "input" => page.is(id, "type", &["hidden"]),
            _ => UNRENDERED.contains(&tag) || UNDISPLAYED.contains(&tag),
        };
        let by_attribute =
            has("hidden") && !page.is(id, "hidden", &["until-found"]) || has("popover") && !has("open");
        by_name || by_attribute && !tag.is_empty() || has_style(page.element(id), HIDING_STYLES[0])
    }

    fn has_no_box(self, id: Id) -> bool {
        let page = self.page;
        let name = page.element(id).name();
        let draws_no_children = |parent: Id| match page.tag(parent) {
            "canvas" => true,
            "select" => page.get(parent, "multiple").is_none() && !shows_rows(page.element(parent)),
            _ => page.is(parent, "hidden", &["until-found"]),
        };
        !page.ignores_hiding()
            && (name.namespace_uri() == Some(SVG) && UNDRAWN_IN_SVG.contains(&name.local_part())
                || self.is_undisplayed(id)
                || page.is_shut_in(id)
                || page.ancestors(id).next().is_some_and(draws_no_children))
    }

    /// Whether Playwright puts a space on each side of the element's text.
    pub fn stands_apart(self, id: Id) -> bool {
        let (page, tag) = (self.page, self.page.tag(id));
        let (element, name) = (page.element(id), page.element(id).name());
        if matches!(tag, "br" | "ruby") {
            return true;
        }
        if let Some(fact) = page.fact(id) {
            return fact.display != Some(Display::Inline);
        }
        if let Some(written) = page.get(id, "style").and_then(written_display) {
            return !written.eq_ignore_ascii_case("inline");
        }
        match name.namespace_uri() {
            _ if self.is_undisplayed(id) => true,
            Some(SVG) => matches!(name.local_part(), "text" | "foreignObject"),
            Some(MATHML) => true,
            _ => {
                SET_APART.contains(&tag)
                    || display(element, page.markup) != Display::Inline && !REPLACED.contains(&tag)
            }
        }
    }
}

/// The last `display` of a `style` attribute.
fn written_display(style: &str) -> Option<&str> {
    let mut declarations = style.rsplit(';').filter_map(|declaration| declaration.split_once(':'));
    let (_, value) = declarations.find(|(property, _)| property.trim().eq_ignore_ascii_case("display"))?;
    value.split('!').next().map(str::trim)
}
