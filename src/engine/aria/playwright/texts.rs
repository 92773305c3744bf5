//! The texts that Playwright's locators read.

use super::{Hidden, View};
use crate::compile::ir::{Wording, Words};
use crate::compile::pattern::Budget;
use crate::diagnostic::Result;
use crate::engine::document::index::Id;
use crate::engine::document::tree;

impl View<'_, '_> {
    fn has_no_text(self, id: Id) -> bool {
        matches!(self.page.tag(id), "script" | "style" | "noscript" | "head")
    }

    /// A host's own children come before its shadow root.
    fn parts(self, id: Id) -> Vec<Id> {
        let index = self.page.index;
        let mut parts: Vec<_> = index.children(id).collect();
        if parts.first().is_some_and(|first| index.is_shadow_root(*first)) {
            parts.rotate_left(1);
        }
        parts
    }

    /// The text of an `input` that is a button.
    fn caption(self, id: Id) -> Option<String> {
        let page = self.page;
        (page.tag(id) == "input" && page.is(id, "type", &["submit", "button", "reset"]))
            .then(|| self.value(id))
    }

    fn whole_text(self, id: Id) -> String {
        let index = self.page.index;
        let (mut text, mut pending) = (String::new(), vec![id]);
        while let Some(next) = pending.pop() {
            let is_element = index.is_element(next);
            if index.is_text(next) {
                text += tree::own_value(index.node(next));
            } else if is_element && let Some(caption) = self.caption(next) {
                text += &caption;
            } else if !is_element || !self.has_no_text(next) {
                pending.extend(self.parts(next).into_iter().rev());
            }
        }
        text
    }

    fn whole_texts(self, all: impl IntoIterator<Item = Id>) -> Vec<String> {
        all.into_iter().map(|id| self.whole_text(id)).collect()
    }

    /// The runs of text between its child elements.
    fn own_texts(self, id: Id) -> Vec<String> {
        let index = self.page.index;
        let children: Vec<_> = index.children(id).collect();
        let runs = children.split(|child| index.is_element(*child)).map(|run| {
            let texts = run.iter().filter(|child| index.is_text(**child));
            texts.map(|text| tree::own_value(index.node(*text))).collect::<String>()
        });
        let runs: Vec<_> = runs.filter(|run| !run.is_empty()).chain(self.caption(id)).collect();
        if runs.is_empty() { vec![String::new()] } else { runs }
    }

    fn label_texts(self, id: Id) -> Vec<String> {
        let page = self.page;
        let referenced = self.whole_texts(page.listed(id, "aria-labelledby"));
        match page.filled(id, "aria-label") {
            _ if !referenced.is_empty() => referenced,
            Some(given) => vec![given.to_owned()],
            None => self.whole_texts(page.labels(id)),
        }
    }

    /// Those that a test of these words compares.
    pub fn texts(self, words: &Words, id: Id) -> Vec<String> {
        let page = self.page;
        let is_unread =
            || self.has_no_text(id) || page.self_and_holders(id).any(|above| page.tag(above) == "head");
        match words {
            Words::SmallestText | Words::OwnText if is_unread() => Vec::new(),
            Words::Text if is_unread() => vec![String::new()],
            Words::Text | Words::SmallestText => vec![self.whole_text(id)],
            Words::OwnText => self.own_texts(id),
            Words::Name => vec![self.name(id, Hidden::Skipped)],
            Words::NameWithHidden => vec![self.name(id, Hidden::Read)],
            Words::Description => vec![self.description(id, Hidden::Skipped)],
            Words::DescriptionWithHidden => vec![self.description(id, Hidden::Read)],
            Words::Attribute(name) => page.get(id, name).map(str::to_owned).into_iter().collect(),
            Words::Label => self.label_texts(id),
            Words::Row | Words::Column => self.whole_texts(page.headers(id, *words == Words::Row)),
        }
    }

    pub fn says(self, words: &Words, wording: &Wording, id: Id, budget: &Budget) -> Result<bool> {
        let index = self.page.index;
        if !wording.fits_any(words, self.texts(words, id), budget)? {
            return Ok(false);
        }
        if *words != Words::SmallestText {
            return Ok(true);
        }
        let parts =
            index.children(id).filter(|child| index.is_element(*child) || index.is_shadow_root(*child));
        Ok(!wording.fits_any(words, parts.map(|part| self.whole_text(part)), budget)?)
    }
}
