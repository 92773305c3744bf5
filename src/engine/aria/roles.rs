//! Decides an element's role from the table.

use super::page::Page;
use crate::engine::document::index::Id;
use crate::engine::document::state::shows_rows;
use crate::engine::document::tree;
use crate::markup::roles::{Judge, When};
use crate::markup::{XLINK, spaced, words};

impl Page<'_, '_> {
    /// The first word of `role` that applies, or else the role that the element implies.
    pub fn role(self, id: Id) -> Option<&'static str> {
        Casting { page: self, judge: Judge::Chromium }.role(id)
    }

    pub(super) fn playwright_role(self, id: Id) -> Option<&'static str> {
        Casting { page: self, judge: Judge::Playwright }.role(id)
    }
}

#[derive(Clone, Copy)]
struct Casting<'a, 'd> {
    page: Page<'a, 'd>,
    judge: Judge,
}

impl Casting<'_, '_> {
    fn role(self, id: Id) -> Option<&'static str> {
        self.written_roles(id).find(|role| self.holds(self.judge.applies(role), id)).or_else(|| {
            let name = tree::element_name(self.page.element(id), self.page.markup);
            let mut rows = self.judge.implied().iter().filter(|row| row.tags.contains(&name.local));
            rows.find(|row| name.namespace == Some(row.space.uri()) && self.holds(row.when, id))
                .map(|row| row.role)
        })
    }

    /// Playwright looks no further than the first word that it knows.
    fn written_roles(self, id: Id) -> impl Iterator<Item = &'static str> {
        let most = if self.judge == Judge::Playwright { 1 } else { usize::MAX };
        let written = words(self.page.get(id, "role").unwrap_or_default());
        written.filter_map(move |word| self.judge.role_named(word)).take(most)
    }

    fn is_written(self, id: Id, roles: &[&str]) -> bool {
        !roles.is_empty() && self.written_roles(id).any(|role| roles.contains(&role))
    }

    /// Chromium goes up through slots, and Playwright straight to a host.
    fn ancestor(self, id: Id, test: impl Fn(Id) -> bool) -> Option<Id> {
        match self.judge {
            Judge::Chromium => self.page.ancestors(id).find(|above| test(*above)),
            Judge::Playwright => self.page.self_and_holders(id).skip(1).find(|above| test(*above)),
        }
    }

    fn holds(self, when: When, id: Id) -> bool {
        let page = self.page;
        match when {
            When::Always => true,
            When::Not(inner) => !self.holds(*inner, id),
            When::All(all) => all.iter().all(|one| self.holds(*one, id)),
            When::Any(all) => all.iter().any(|one| self.holds(*one, id)),
            When::Tag(tags) => tags.contains(&page.tag(id)),
            When::Has(attributes) => attributes.iter().any(|attribute| page.get(id, attribute).is_some()),
            When::Is(attribute, values) => page.is(id, attribute, values),
            When::Written(roles) => self.is_written(id, roles),
            When::Parent(inner) => {
                self.ancestor(id, |_| true).is_some_and(|parent| self.holds(*inner, parent))
            }
            When::Within(inner) => self.ancestor(id, |above| self.holds(*inner, above)).is_some(),
            When::Inside(tags, roles) => self
                .ancestor(id, |above| tags.contains(&page.tag(above)) || self.is_written(above, roles))
                .is_some(),
            When::Nearest(tags, roles) => self
                .ancestor(id, |above| tags.contains(&page.tag(above)))
                .is_some_and(|above| self.is_written(above, roles)),
            When::Named => {
                page.filled(id, "aria-label").or(page.filled(id, "title")).is_some()
                    || page.listed(id, "aria-labelledby").next().is_some()
            }
            When::Linked => page.element(id).attribute((XLINK, "href")).is_some(),
            When::Suggests => page
                .get(id, "list")
                .is_some_and(|list| page.with_id(id, list).any(|other| page.tag(other) == "datalist")),
            When::Tall => shows_rows(page.element(id)),
            When::BesideData => {
                self.neighbours(id).any(|cell| page.tag(cell) == "td" && self.has_content(cell))
            }
            When::OnlyCell => self.neighbours(id).next().is_none() && self.is_in_only_row(id),
        }
    }

    fn neighbours(self, id: Id) -> impl Iterator<Item = Id> {
        let index = self.page.index;
        let next = index.following_siblings(id).find(|sibling| index.is_element(*sibling));
        index.previous_element(id).into_iter().chain(next)
    }

    /// To Playwright, white space is none.
    fn has_content(self, cell: Id) -> bool {
        let index = self.page.index;
        index.children(cell).any(|child| {
            self.judge == Judge::Chromium
                || index.is_element(child)
                || index.is_text(child) && !spaced(tree::own_value(index.node(child))).is_empty()
        })
    }

    fn is_in_only_row(self, cell: Id) -> bool {
        let page = self.page;
        self.ancestor(cell, |above| page.tag(above) == "table").is_some_and(|table| {
            let parts =
                page.children(table).flat_map(|part| std::iter::once(part).chain(page.children(part)));
            parts.filter(|part| page.tag(*part) == "tr").nth(1).is_none()
        })
    }
}
