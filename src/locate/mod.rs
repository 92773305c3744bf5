//! Stable locators for elements, and repairs for those that broke.

mod outline;
mod repair;
mod suggest;
mod weights;
mod words;

pub use repair::{Repair, RepairStatus, Repairer};
pub use suggest::{Suggester, Suggestion};
#[cfg(feature = "upkeep")]
pub(crate) use {repair::Fate, words::looks_generated};
