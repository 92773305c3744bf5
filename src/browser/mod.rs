//! Browsers: searches and actions on a running page, and the upkeep of a suite. It does no browser I/O itself.

mod conversation;
pub mod live;
#[cfg(feature = "upkeep")]
pub mod upkeep;
