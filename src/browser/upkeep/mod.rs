//! Keeps a Selenium suite alive through a redesign.
//!
//! A [`Watch`] hears of each search that the suite makes, and remembers what was found while the tests pass.
//! When one fails, it says which locator broke, and stores the repair. [`Fixes`] then puts the repairs into
//! the suite's source. `docs/upkeep.md` describes the folder and its format.

mod diagnose;
mod events;
mod fix;
mod lessons;
mod memory;
mod privacy;
mod probe;
mod records;
mod renames;
mod secrets;
mod source;
mod traps;
mod trial;
mod watch;
mod watcher;

pub use fix::Fixes;
pub use watch::{Browser, Watch};
