//! The states that a screen reader announces: checked, pressed, expanded, selected, disabled, and a level.

use super::page::Page;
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

impl Page<'_, '_> {
    pub(super) fn has_trait(self, wanted: Trait, id: Id, states: &States) -> bool {
        let (tag, element, is_live) = (self.tag(id), self.element(id), self.fact(id).is_some());
        let has_role = |roles: &[&str]| self.role(id).is_some_and(|role| roles.contains(&role));
        let takes_it = || wanted.roles().is_none_or(has_role);
        let setting = |name: &str| match self.get(id, name) {
            Some("true") => Setting::On,
            Some("mixed") => Setting::Mixed,
            _ => Setting::Off,
        };
        let is_checked = || if is_live { self.has_state(id, "checked") } else { states.is_checked(element) };
        match wanted {
            Trait::Checked(own) if tag == "input" && self.is(id, "type", &["checkbox", "radio"]) => {
                let is_mixed = self.is(id, "type", &["checkbox"]) && self.has_state(id, "indeterminate");
                own == if is_mixed {
                    Setting::Mixed
                } else if is_checked() {
                    Setting::On
                } else {
                    Setting::Off
                }
            }
            Trait::Checked(own) => takes_it() && setting("aria-checked") == own,
            Trait::Pressed(own) => takes_it() && setting("aria-pressed") == own,
            Trait::Expanded(own) if tag == "details" => self.get(id, "open").is_some() == own,
            Trait::Expanded(own) => {
                takes_it() && self.get(id, "aria-expanded").is_some_and(|said| (said == "true") == own)
            }
            Trait::Selected(own) if tag == "option" => is_checked() == own,
            Trait::Selected(own) => takes_it() && self.is(id, "aria-selected", &["true"]) == own,
            Trait::Level(own) => match tag.strip_prefix('h').and_then(|level| level.parse::<u32>().ok()) {
                Some(level) => level == own,
                None => {
                    takes_it()
                        && self.get(id, "aria-level").and_then(|level| level.trim().parse().ok()) == Some(own)
                }
            },
            Trait::Disabled(own) => {
                let is_off = if is_live {
                    self.has_state(id, "disabled")
                } else {
                    states.is_disabled(element) == Some(true)
                };
                let said = self.hosts(id).find(|above| self.is(*above, "aria-disabled", &["true", "false"]));
                let is_said = said.is_some_and(|above| self.is(above, "aria-disabled", &["true"]))
                    && has_role(TAKES_DISABLED);
                (is_off && tag != "fieldset" && !tag.contains('-') || is_said) == own
            }
            Trait::Visible if is_live => self.has_state(id, VISIBLE),
            Trait::Visible => !self.is_unseen(id),
        }
    }
}
