//! Playwright's `get_by_…` and `filter`, on a locator.

use serde_json::{Map, Value, json};

use super::{Frame, Locator};
use crate::Wording;
use crate::browser::live::task::{Conditions, Link};
use crate::compile::ir::{Form, Match};

/// A text as Playwright's calls take it, and whether it is exact.
fn argument(wording: Wording) -> (Value, bool) {
    match wording.0 {
        Form::Text { how, text, .. } => (text.into(), how == Match::Equals),
        Form::Pattern(pattern) => (json!({"pattern": pattern.source(), "flags": pattern.flags()}), false),
    }
}

fn get_by_text(method: &str, wording: Wording) -> Link {
    let (argument, is_exact) = argument(wording);
    let mut options = Map::new();
    if is_exact {
        options.insert("exact".to_owned(), true.into());
    }
    Link::GetBy { method: method.to_owned(), argument, options }
}

/// A role with Playwright's options, for [`Locator::get_by_role`]. A role's name alone converts to it.
#[derive(Clone, Debug)]
#[must_use]
pub struct ByRole {
    role: String,
    options: Map<String, Value>,
}

impl From<&str> for ByRole {
    fn from(role: &str) -> Self {
        Self { role: role.to_owned(), options: Map::new() }
    }
}

impl ByRole {
    fn with(mut self, option: &str, value: impl Into<Value>) -> Self {
        self.options.insert(option.to_owned(), value.into());
        self
    }

    /// With an accessible name that fits.
    pub fn name(self, name: impl Into<Wording>) -> Self {
        let (name, is_exact) = argument(name.into());
        self.with("name", name).with("exact", is_exact)
    }

    /// In a state: `checked`, `disabled`, `expanded`, `pressed` or `selected`.
    pub fn state(self, state: &str, is_set: bool) -> Self {
        self.with(state, is_set)
    }

    /// At this level, as of a heading.
    pub fn level(self, level: u32) -> Self {
        self.with("level", level)
    }

    /// Even if it is hidden.
    pub fn include_hidden(self) -> Self {
        self.with("includeHidden", true)
    }
}

/// Which matches [`Locator::filter`] keeps.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Filter<'a> {
    /// Those with this text anywhere within them, in any letter case.
    HasText(&'a str),
    /// The others.
    HasNotText(&'a str),
    /// Those whose text matches.
    Matches(&'a crate::Pattern),
    /// Those from which this locator finds something.
    Has(&'a Locator),
    /// The others.
    HasNot(&'a Locator),
    /// Those that are visible, or else those that are not.
    Visible(bool),
}

impl Locator {
    fn scope(&self) -> &Self {
        self
    }

    /// A locator for some of the matches.
    pub fn filter(&self, filter: Filter<'_>) -> Self {
        let with = |option: &str, value: Value| Conditions {
            options: Map::from_iter([(option.to_owned(), value)]),
            ..Conditions::default()
        };
        let links = |inner: &Self| Some(inner.path.links.clone());
        let mut filtered = self.then(Link::Filter(match filter {
            Filter::HasText(text) => with("hasText", text.into()),
            Filter::HasNotText(text) => with("hasNotText", text.into()),
            Filter::Matches(pattern) => with("hasText", argument(pattern.clone().into()).0),
            Filter::Visible(is_visible) => with("visible", is_visible.into()),
            Filter::Has(inner) => Conditions { has: links(inner), ..Conditions::default() },
            Filter::HasNot(inner) => Conditions { has_not: links(inner), ..Conditions::default() },
        }));
        if let Filter::Has(inner) | Filter::HasNot(inner) = filter {
            filtered.queries.extend(inner.queries.iter().cloned());
        }
        filtered
    }
}

impl Frame {
    fn scope(&self) -> &Locator {
        &self.0
    }
}

/// The searches that a locator and a frame share.
macro_rules! get_by {
    ($type:ident) => {
        impl $type {
            /// Playwright's `getByRole`.
            pub fn get_by_role(&self, role: impl Into<ByRole>) -> Locator {
                let ByRole { role, options } = role.into();
                self.scope().then(Link::GetBy {
                    method: "getByRole".to_owned(),
                    argument: role.into(),
                    options,
                })
            }

            /// Playwright's `getByText`: the smallest elements whose text fits.
            pub fn get_by_text(&self, text: impl Into<Wording>) -> Locator {
                self.scope().then(get_by_text("getByText", text.into()))
            }

            /// Playwright's `getByLabel`: the elements whose label fits.
            pub fn get_by_label(&self, text: impl Into<Wording>) -> Locator {
                self.scope().then(get_by_text("getByLabel", text.into()))
            }

            /// Playwright's `getByPlaceholder`: the fields whose `placeholder` fits.
            pub fn get_by_placeholder(&self, text: impl Into<Wording>) -> Locator {
                self.scope().then(get_by_text("getByPlaceholder", text.into()))
            }

            /// Playwright's `getByAltText`: the elements whose `alt` fits.
            pub fn get_by_alt_text(&self, text: impl Into<Wording>) -> Locator {
                self.scope().then(get_by_text("getByAltText", text.into()))
            }

            /// Playwright's `getByTitle`: the elements whose `title` fits.
            pub fn get_by_title(&self, text: impl Into<Wording>) -> Locator {
                self.scope().then(get_by_text("getByTitle", text.into()))
            }

            /// Playwright's `getByTestId`: the elements whose whole `data-testid` is this, or matches.
            pub fn get_by_test_id(&self, id: impl Into<Wording>) -> Locator {
                let (argument, _) = argument(id.into());
                self.scope().then(Link::GetBy {
                    method: "getByTestId".to_owned(),
                    argument,
                    options: Map::new(),
                })
            }
        }
    };
}

get_by!(Locator);
get_by!(Frame);
