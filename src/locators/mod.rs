//! Locators: it suggests stable ones for an element, and repairs those that a later page has broken.

pub(crate) mod page;
pub(crate) mod repair;
pub(crate) mod suggest;
