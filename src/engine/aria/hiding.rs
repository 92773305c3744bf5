//! What is hidden: by the markup in a file, and by the rendered page in a browser.

use super::page::Page;
use crate::engine::document::index::Id;
use crate::engine::document::rendering::{Display, display, has_style, is_shut, is_undisplayed};
use crate::engine::document::tree::Key;
use crate::markup::SVG;
use crate::markup::hiding::{HIDING_STYLES, UNRENDERED, UNRENDERED_IN_SVG};

impl Page<'_, '_> {
    pub(super) fn ignores_hiding(self) -> bool {
        self.index.facts.as_ref().is_some_and(|facts| facts.ignores_hiding)
    }

    pub(super) fn display(self, id: Id) -> Display {
        let by_default = display(self.element(id), self.markup);
        match self.fact(id).map(|fact| fact.display) {
            // An image is a box of its own, though its `display` is inline.
            Some(Some(Display::Inline)) if by_default == Display::Atomic => by_default,
            Some(Some(computed)) => computed,
            _ if self.index.has_shadows() && self.tag(id) == "slot" => Display::Block,
            _ => by_default,
        }
    }

    /// Whether it shows none of its content, or only a summary.
    pub(super) fn is_shut(self, id: Id) -> bool {
        !self.ignores_hiding()
            && (is_shut(self.element(id), self.markup) || self.fact(id).is_some_and(|fact| fact.is_shut))
    }

    fn is_undisplayed(self, id: Id) -> bool {
        let Some(fact) = self.fact(id) else { return is_undisplayed(self.element(id), self.markup) };
        let name = self.element(id).name();
        // An area of an image map is shown by its image, whatever its own `display`.
        fact.display.is_none() && self.tag(id) != "area"
            || self.tag(id) != "datalist" && UNRENDERED.contains(&self.tag(id))
            || name.namespace_uri() == Some(SVG) && UNRENDERED_IN_SVG.contains(&name.local_part())
    }

    /// How the element hides itself and all within it, or how its parent does not show it.
    pub(super) fn omission(self, id: Id) -> Option<&'static str> {
        if !self.ignores_hiding() && self.is(id, "aria-hidden", &["true"]) {
            Some("has `aria-hidden`")
        } else {
            self.undrawn(id)
        }
    }

    /// Whether the eye does not see it, whatever a screen reader does.
    pub(super) fn is_unseen(self, id: Id) -> bool {
        let mut lineage = std::iter::once(id).chain(self.ancestors(id));
        let is_inherited = self.fact(id).is_none();
        lineage.any(|above| {
            self.undrawn(above).is_some() || (is_inherited || above == id) && self.is_invisible(above, false)
        })
    }

    /// Whether its parent shows none of its content, or only another element as its summary.
    pub(super) fn is_shut_in(self, id: Id) -> bool {
        self.ancestors(id).next().is_some_and(|parent| {
            let is_summary = || {
                self.tag(parent) == "details"
                    && self.children(parent).find(|child| self.tag(*child) == "summary") == Some(id)
            };
            self.is_shut(parent) && !(self.tag(id) == "summary" && is_summary())
        })
    }

    fn undrawn(self, id: Id) -> Option<&'static str> {
        if self.ignores_hiding() {
            None
        } else if self.is_undisplayed(id) {
            Some("has `display: none`")
        } else if self.is_unslotted(id) {
            Some("is in no slot of its host")
        } else if self.is_shut_in(id) {
            Some("is within a closed element")
        } else {
            None
        }
    }

    pub(super) fn is_inert(self, id: Id) -> bool {
        !self.ignores_hiding() && self.get(id, "inert").is_some()
    }

    /// Its `visibility`, given that of its parent.
    pub(super) fn is_invisible(self, id: Id, inherited: bool) -> bool {
        match self.fact(id) {
            Some(fact) => fact.is_invisible && !self.ignores_hiding(),
            None => {
                has_style(self.element(id), HIDING_STYLES[1])
                    || inherited && !has_style(self.element(id), ("visibility", "visible"))
            }
        }
    }

    /// The outermost element that hides this one, and how it does.
    pub fn hiding(self, id: Id) -> Option<(Id, &'static str)> {
        let lineage = || std::iter::once(id).chain(self.ancestors(id));
        if let Some(omitted) = lineage().filter_map(|above| Some((above, self.omission(above)?))).last() {
            return Some(omitted);
        }
        let invisible = match self.fact(id) {
            Some(_) => lineage().take_while(|above| self.is_invisible(*above, false)).last(),
            None => lineage().filter(|above| self.is_invisible(*above, false)).last(),
        };
        if let Some(invisible) = invisible {
            return Some((invisible, "has `visibility: hidden`"));
        }
        let modal =
            self.index.facts.as_ref().filter(|facts| !facts.ignores_hiding).and_then(|facts| facts.modal);
        for above in lineage() {
            if self.is_inert(above) {
                return Some((above, "is inert"));
            } else if Some(Key::of(self.element(above))) == modal {
                return None;
            }
        }
        match modal {
            Some(modal) => Some((
                self.index.id_of_key(modal).unwrap_or(id),
                "is a modal dialog, and makes the rest inert",
            )),
            None => {
                let is_inert = self.fact(id).is_some_and(|fact| fact.is_inert) && !self.ignores_hiding();
                is_inert.then_some((id, "is inert"))
            }
        }
    }

    pub fn is_hidden(self, id: Id) -> bool {
        self.hiding(id).is_some()
    }
}
