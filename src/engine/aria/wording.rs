//! The texts that Playwright's locators read, and what a role is to them.

use super::page::Page;
use crate::Result;
use crate::compile::ir::{Wording, Words};
use crate::engine::document::index::Id;
use crate::engine::document::tree;
use crate::markup::spaced;

impl Page<'_, '_> {
    /// The parent element, or the host of its root.
    pub(super) fn hosts(self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), move |own| self.index.parent(*own))
            .filter(move |own| self.index.is_element(*own))
    }

    fn is_code(self, id: Id) -> bool {
        matches!(self.tag(id), "script" | "style" | "noscript" | "head")
    }

    /// A host's own children come before its shadow root.
    fn parts(self, id: Id) -> Vec<Id> {
        let mut parts: Vec<_> = self.index.children(id).collect();
        if parts.first().is_some_and(|first| self.index.is_shadow_root(*first)) {
            parts.rotate_left(1);
        }
        parts
    }

    fn caption(self, id: Id) -> Option<String> {
        let value = || {
            self.fact(id)
                .and_then(|fact| fact.value.as_deref())
                .or(self.get(id, "value"))
                .unwrap_or_default()
                .to_owned()
        };
        (self.tag(id) == "input" && self.is(id, "type", &["submit", "button"])).then(value)
    }

    fn read_text(self, id: Id) -> String {
        let (mut text, mut pending) = (String::new(), vec![id]);
        while let Some(next) = pending.pop() {
            let is_element = self.index.is_element(next);
            if self.index.is_text(next) {
                text += tree::own_value(self.index.node(next));
            } else if let Some(caption) = is_element.then(|| self.caption(next)).flatten() {
                text += &caption;
            } else if !is_element || !self.is_code(next) {
                pending.extend(self.parts(next).into_iter().rev());
            }
        }
        text
    }

    fn own_texts(self, id: Id) -> Vec<String> {
        let children: Vec<_> = self.index.children(id).collect();
        let runs = children.split(|child| self.index.is_element(*child)).map(|run| {
            run.iter()
                .filter(|own| self.index.is_text(**own))
                .map(|own| tree::own_value(self.index.node(*own)))
                .collect::<String>()
        });
        let runs: Vec<_> = runs.filter(|run| !run.is_empty()).chain(self.caption(id)).collect();
        if runs.is_empty() { vec![String::new()] } else { runs }
    }

    /// Those that a test of these words compares.
    pub fn texts(self, words: &Words, id: Id) -> Vec<String> {
        let read = |all: &mut dyn Iterator<Item = Id>| all.map(|own| self.read_text(own)).collect::<Vec<_>>();
        let is_code = || self.is_code(id) || self.hosts(id).any(|own| self.tag(own) == "head");
        match words {
            Words::SmallestText | Words::OwnText if is_code() => Vec::new(),
            Words::Text if is_code() => vec![String::new()],
            Words::Text | Words::SmallestText => vec![self.read_text(id)],
            Words::OwnText => self.own_texts(id),
            Words::Name => vec![spaced(&self.playwright_name(id))],
            Words::Attribute(name) => self.get(id, name).map(str::to_owned).into_iter().collect(),
            Words::Label => {
                match (read(&mut self.listed(id, "aria-labelledby")), self.filled(id, "aria-label")) {
                    (named, _) if !named.is_empty() => named,
                    (_, Some(given)) => vec![given.to_owned()],
                    _ if self.tag(id).contains('-') => Vec::new(),
                    _ => read(&mut self.labels(id)),
                }
            }
            Words::Row | Words::Column => read(&mut self.headers(id, *words == Words::Row).into_iter()),
        }
    }

    pub(super) fn says(self, words: &Words, wording: &Wording, id: Id) -> Result<bool> {
        let any = |texts: Vec<String>| {
            texts.iter().try_fold(false, |found, text| Ok(found || wording.fits(words, text)?))
        };
        let fits: Result<bool> = any(self.texts(words, id));
        if !fits? {
            return Ok(false);
        }
        let is_inner = |own: &Id| {
            *words == Words::SmallestText && (self.index.is_element(*own) || self.index.is_shadow_root(*own))
        };
        any(self.index.children(id).filter(is_inner).map(|own| self.read_text(own)).collect())
            .map(|found| !found)
    }

    /// To Playwright, what is inert is not hidden, and a plain `<div>` has no role.
    pub(super) fn is_cast_as(self, role: &str, takes_hidden: bool, id: Id) -> bool {
        let is_hidden =
            || self.is_unseen(id) || self.hosts(id).any(|own| self.is(own, "aria-hidden", &["true"]));
        self.role(id) == Some(role)
            && (role != "generic" || self.get(id, "role").is_some())
            && (takes_hidden || !is_hidden())
    }
}
