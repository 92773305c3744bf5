//! Roles, labels and accessible names, from the markup or from what a browser reports.

mod cells;
mod hiding;
mod labels;
mod names;
mod page;
mod playwright;
mod roles;
mod slots;
mod snapshot;

pub(crate) use page::Page;
pub(crate) use snapshot::{Outline, SNAPSHOT_STATES, Template};

use crate::compile::ir::{Aria, Words};
use crate::compile::pattern::Budget;
use crate::diagnostic::Result;
use crate::engine::document::Element;
use crate::engine::document::index::{Id, Index};
use crate::engine::document::state::States;
use crate::engine::document::tree::{self, RawElement};
use crate::markup::roles::LABELABLE;
use playwright::View;

impl Page<'_, '_> {
    /// Whether any node passes the test.
    pub fn passes(self, test: &Aria, id: Id, states: &States, budget: &Budget) -> Result<bool> {
        let view = View { page: self };
        Ok(self.index.is_element(id)
            && match test {
                Aria::Role(role) => self.role(id) == Some(role) && !self.is_hidden(id),
                Aria::Name(how, text) => how.holds(&self.matchable_name(id), text),
                Aria::Label(text) => self.label_texts(id).contains(text),
                Aria::Cast { role, takes_hidden } => view.has_role(role, *takes_hidden, id),
                Aria::Says(words, wording) => view.says(words, wording, id, budget)?,
                Aria::Trait(state) => view.has_trait(*state, id, states),
            })
    }

    /// Those that a test of these words compares.
    pub fn texts(self, words: &Words, id: Id) -> Vec<String> {
        View { page: self }.texts(words, id)
    }
}

impl<'d> Element<'d> {
    /// The ARIA role, written or implied, whether or not the element is hidden.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<a href=/>Home</a><input type=search><abbr>a</abbr>")?;
    /// let roles: Vec<_> = page.select("body / x")?.elements().into_iter().map(|element| element.role()).collect();
    /// assert_eq!(roles, [Some("link"), Some("searchbox"), None]);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn role(self) -> Option<&'static str> {
        self.on_least_page(|page, id| page.role(id))
    }

    /// The name that a screen reader gives the element, with its white space collapsed. It is empty if there is none.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<label>Email <input></label>")?;
    /// assert_eq!(page.select("input")?.elements()[0].accessible_name(), "Email");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn accessible_name(self) -> String {
        self.on_least_page(|page, id| page.name(id))
    }

    /// The outermost element that hides this one, and how it does.
    pub(crate) fn hiding(self) -> Option<(Self, &'static str)> {
        self.on_page(|page, id| {
            page.hiding(id).map(|(cause, how)| (self.document.element(page.element(cause)), how))
        })
    }

    /// So that a loop of reading names and editing need not index the whole tree at each turn.
    fn on_least_page<R>(self, read: impl FnOnce(Page<'_, 'd>, Id) -> R) -> R {
        let (store, markup) = (&self.document.store, self.document.markup());
        if !store.lacks_names_index() || store.is_rendered(true) || self.looks_aside() {
            return self.on_page(read);
        }
        let index = Index::around(self.raw, markup);
        read(Page { index: &index, markup }, index.id_of(self.raw.into()).expect("the index is around it"))
    }

    /// Whether its role or its name may depend on more than its ancestors and its content.
    fn looks_aside(self) -> bool {
        let refers = |inner: RawElement<'_>| {
            let has = |name: &str| inner.attribute(name).is_some();
            ["aria-labelledby", "aria-owns", "list"].into_iter().any(has)
                || has("id") && LABELABLE.contains(&inner.name().local_part())
        };
        self.local_name() == "th"
            || tree::upwards(self.raw).any(|above| above.name().local_part() == "label")
            || tree::elements(self.raw.into()).any(refers)
    }

    pub(crate) fn on_page<R>(self, read: impl FnOnce(Page<'_, 'd>, Id) -> R) -> R {
        let markup = self.document.markup();
        let index = self.document.store.names_index(self.raw.into(), markup);
        read(
            Page { index: &index, markup },
            index.id_of(self.raw.into()).expect("the index is of this element's tree"),
        )
    }
}
