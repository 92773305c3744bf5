//! A page as Playwright sees it. It works out roles, names and states by rules of its own, and does not ask the browser.

mod hiding;
mod names;
mod states;
mod texts;

pub(super) use names::Hidden;

use super::page::Page;
use crate::engine::document::index::Id;

#[derive(Clone, Copy)]
pub(super) struct View<'a, 'd> {
    pub page: Page<'a, 'd>,
}

impl View<'_, '_> {
    pub fn role(self, id: Id) -> Option<&'static str> {
        self.page.playwright_role(id)
    }

    /// What `getByRole` asks.
    pub fn has_role(self, role: &str, takes_hidden: bool, id: Id) -> bool {
        self.role(id) == Some(role) && (takes_hidden || !self.is_hidden(id))
    }

    /// An input's type in lower case, and otherwise the empty string.
    pub fn input_type(self, id: Id) -> String {
        match self.page.tag(id) {
            "input" => self.page.get(id, "type").unwrap_or("text").to_ascii_lowercase(),
            _ => String::new(),
        }
    }

    /// What an `input` or a `textarea` holds.
    pub fn value(self, id: Id) -> String {
        let page = self.page;
        match page.fact(id).and_then(|fact| fact.value.as_ref()) {
            Some(value) => value.clone(),
            None if page.tag(id) == "textarea" => page.rendered_text(id),
            None => page.get(id, "value").unwrap_or_default().to_owned(),
        }
    }
}
