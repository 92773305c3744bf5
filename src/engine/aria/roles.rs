//! Decides an element's role from the table.

use super::page::Page;
use crate::engine::document::index::Id;
use crate::engine::document::state::shows_rows;
use crate::engine::document::tree;
use crate::markup::roles::{IMPLIED, When, applies, role_named};
use crate::markup::{XLINK, words};

impl Page<'_, '_> {
    /// The first word of `role` that applies, or else the role that the element implies.
    pub fn role(self, id: Id) -> Option<&'static str> {
        self.written_roles(id).find(|role| self.holds(applies(role), id)).or_else(|| {
            let name = tree::element_name(self.element(id), self.markup);
            let mut rows = IMPLIED.iter().filter(|row| row.tags.contains(&name.local));
            rows.find(|row| name.namespace == Some(row.space.uri()) && self.holds(row.when, id))
                .map(|row| row.role)
        })
    }

    fn written_roles(self, id: Id) -> impl Iterator<Item = &'static str> {
        words(self.get(id, "role").unwrap_or_default()).filter_map(role_named)
    }

    fn holds(self, when: When, id: Id) -> bool {
        let has_role = |id, roles: &[&str]| {
            !roles.is_empty() && self.written_roles(id).any(|role| roles.contains(&role))
        };
        match when {
            When::Always => true,
            When::Not(inner) => !self.holds(*inner, id),
            When::All(all) => all.iter().all(|one| self.holds(*one, id)),
            When::Any(all) => all.iter().any(|one| self.holds(*one, id)),
            When::Tag(tags) => tags.contains(&self.tag(id)),
            When::Has(attributes) => attributes.iter().any(|attribute| self.get(id, attribute).is_some()),
            When::Is(attribute, values) => self.is(id, attribute, values),
            When::Inside(tags, roles) => {
                self.ancestors(id).any(|above| tags.contains(&self.tag(above)) || has_role(above, roles))
            }
            When::Nearest(tags, roles) => self
                .ancestors(id)
                .find(|above| tags.contains(&self.tag(*above)))
                .is_some_and(|above| has_role(above, roles)),
            When::Named => {
                self.filled(id, "aria-label").or(self.filled(id, "title")).is_some()
                    || self.listed(id, "aria-labelledby").next().is_some()
            }
            When::Linked => self.element(id).attribute((XLINK, "href")).is_some(),
            When::Suggests => self
                .get(id, "list")
                .is_some_and(|list| self.with_id(id, list).any(|other| self.tag(other) == "datalist")),
            When::Tall => shows_rows(self.element(id)),
            When::BesideData => self.is_beside_data(id),
        }
    }

    fn is_beside_data(self, id: Id) -> bool {
        let next = self.index.following_siblings(id).find(|sibling| self.index.is_element(*sibling));
        let mut neighbours = self.index.previous_element(id).into_iter().chain(next);
        neighbours.any(|cell| self.tag(cell) == "td" && self.index.children(cell).next().is_some())
    }
}
