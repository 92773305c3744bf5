//! The states that a screen reader announces: checked, pressed, expanded, selected, disabled, and a level.

use super::View;
use crate::compile::ir::{Setting, Trait};
use crate::engine::document::facts::VISIBLE;
use crate::engine::document::index::Id;
use crate::engine::document::state::States;

#[rustfmt::skip]
const TAKES_DISABLED: &[&str] = &[
    "application", "button", "checkbox", "columnheader", "combobox", "grid", "gridcell", "group", "link", "listbox", "menu",
    "menubar", "menuitem", "menuitemcheckbox", "menuitemradio", "option", "radio", "radiogroup", "row", "rowheader",
    "scrollbar", "searchbox", "separator", "slider", "spinbutton", "switch", "tab", "tablist", "textbox", "toolbar", "tree",
    "treegrid", "treeitem",
];
#[rustfmt::skip]
const TAKES_INVALID: &[&str] = &[
    "application", "checkbox", "columnheader", "combobox", "gridcell", "listbox", "radiogroup", "rowheader", "searchbox",
    "slider", "spinbutton", "switch", "textbox", "tree",
];
#[rustfmt::skip]
const TAKES_REQUIRED: &[&str] = &[
    "checkbox", "columnheader", "combobox", "gridcell", "listbox", "radiogroup", "rowheader", "searchbox", "spinbutton",
    "switch", "textbox", "tree", "treegrid",
];

impl View<'_, '_> {
    pub fn has_trait(self, wanted: Trait, id: Id, states: &States) -> bool {
        self.state_like(wanted, id, states) == Some(wanted)
    }

    /// Each state that the role can have, by its name and its value, in the order of a snapshot.
    pub fn announced(self, id: Id, role: &str, states: &States) -> Vec<(&'static str, String)> {
        let of_kind = |kind: Trait| {
            let takes_it = kind.roles().unwrap_or(TAKES_DISABLED).contains(&role);
            if takes_it { self.state_like(kind, id, states).map(Trait::parts) } else { None }
        };
        let all = [
            of_kind(Trait::Checked(Setting::On)),
            of_kind(Trait::Disabled(true)),
            of_kind(Trait::Expanded(true)),
            TAKES_INVALID.contains(&role).then(|| ("invalid", self.invalidity(id).to_owned())),
            of_kind(Trait::Level(1)),
            of_kind(Trait::Pressed(Setting::On)),
            TAKES_REQUIRED.contains(&role).then(|| ("required", self.is_required(id).to_string())),
            of_kind(Trait::Selected(true)),
        ];
        all.into_iter().flatten().collect()
    }

    /// The element's own state of the same kind, if it has one.
    fn state_like(self, kind: Trait, id: Id, states: &States) -> Option<Trait> {
        let (page, tag) = (self.page, self.page.tag(id));
        let is_true = |attribute| page.is(id, attribute, &["true"]);
        Some(match kind {
            Trait::Checked(_) if tag == "input" && page.is(id, "type", &["checkbox", "radio"]) => {
                Trait::Checked(self.checkedness(id, states))
            }
            Trait::Expanded(_) if tag == "details" => Trait::Expanded(page.get(id, "open").is_some()),
            Trait::Selected(_) if tag == "option" => Trait::Selected(self.is_chosen(id, states)),
            Trait::Level(_) if matches!(tag, "h1" | "h2" | "h3" | "h4" | "h5" | "h6") => {
                Trait::Level(tag[1..].parse().ok()?)
            }
            _ if kind.roles().is_some_and(|roles| !self.has_any_role(id, roles)) => return None,
            Trait::Checked(_) => Trait::Checked(self.setting(id, "aria-checked")),
            Trait::Pressed(_) => Trait::Pressed(self.setting(id, "aria-pressed")),
            Trait::Expanded(_) => {
                page.get(id, "aria-expanded").map(|_| Trait::Expanded(is_true("aria-expanded")))?
            }
            Trait::Selected(_) => Trait::Selected(is_true("aria-selected")),
            Trait::Level(_) => Trait::Level(
                page.get(id, "aria-level").and_then(|level| level.trim().parse().ok()).unwrap_or(0),
            ),
            Trait::Disabled(_) => {
                Trait::Disabled(self.is_disabled_control(id) || self.is_said_to_be_disabled(id))
            }
            Trait::Visible => {
                let is_visible =
                    if page.fact(id).is_some() { page.has_state(id, VISIBLE) } else { !page.is_unseen(id) };
                return is_visible.then_some(Trait::Visible);
            }
        })
    }

    fn has_any_role(self, id: Id, roles: &[&str]) -> bool {
        self.role(id).is_some_and(|role| roles.contains(&role))
    }

    fn setting(self, id: Id, attribute: &str) -> Setting {
        if self.page.is(id, attribute, &["true"]) {
            Setting::On
        } else if self.page.is(id, attribute, &["mixed"]) {
            Setting::Mixed
        } else {
            Setting::Off
        }
    }

    fn checkedness(self, input: Id, states: &States) -> Setting {
        if self.page.is(input, "type", &["checkbox"]) && self.page.has_state(input, "indeterminate") {
            Setting::Mixed
        } else if self.is_chosen(input, states) {
            Setting::On
        } else {
            Setting::Off
        }
    }

    /// CSS's `:checked`.
    fn is_chosen(self, id: Id, states: &States) -> bool {
        match self.page.fact(id) {
            Some(_) => self.page.has_state(id, "checked"),
            None => states.is_checked(self.page.element(id)),
        }
    }

    /// Unlike in CSS, an option is not disabled by its `select`.
    fn is_disabled_control(self, id: Id) -> bool {
        let (page, tag) = (self.page, self.page.tag(id));
        let has_disabled = |element: Id| page.get(element, "disabled").is_some();
        let nearest_disabled = |tag: &str| {
            let mut within_root =
                page.self_and_holders(id).take_while(|above| page.is_in_same_root(*above, id));
            within_root.find(|above| page.tag(*above) == tag && has_disabled(*above))
        };
        let is_in_legend = |fieldset: Id| {
            let legend = page.children(fieldset).find(|child| page.tag(*child) == "legend");
            legend.is_some_and(|legend| (legend..page.index.end(legend)).contains(&id))
        };
        matches!(tag, "button" | "input" | "optgroup" | "option" | "select" | "textarea")
            && (has_disabled(id)
                || nearest_disabled("optgroup").is_some()
                || nearest_disabled("fieldset").is_some_and(|fieldset| !is_in_legend(fieldset)))
    }

    fn is_said_to_be_disabled(self, id: Id) -> bool {
        let page = self.page;
        let nearest =
            page.self_and_holders(id).find(|above| page.is(*above, "aria-disabled", &["true", "false"]));
        nearest.is_some_and(|above| page.is(above, "aria-disabled", &["true"]))
            && self.has_any_role(id, TAKES_DISABLED)
    }

    fn invalidity(self, id: Id) -> &'static str {
        let named = ["false", "grammar", "spelling"]
            .into_iter()
            .find(|word| self.page.is(id, "aria-invalid", &[word]));
        named.unwrap_or(if self.page.filled(id, "aria-invalid").is_some() { "true" } else { "false" })
    }

    fn is_required(self, id: Id) -> bool {
        let page = self.page;
        let is_field = matches!(page.tag(id), "input" | "select" | "textarea");
        is_field && page.get(id, "required").is_some() || page.is(id, "aria-required", &["true"])
    }
}
