//! Queries on a browser's running page. There is no browser I/O here: a [`Search`] hands out a script, and takes the reply.
//!
//! ```
//! use elkweri::live::{Context, Goal, Search, Step};
//!
//! let search = Search::new(vec![elkweri::Query::css("nav a")?], Context::Driver, Goal::Find);
//! assert_eq!(search.step(None)?, Step::Driver { by: "css selector", value: "nav a".into() });
//! # Ok::<(), elkweri::Error>(())
//! ```

mod misses;
pub(crate) mod older;
mod plan;
pub(crate) mod protocol;
mod search;
#[cfg(feature = "selenium")]
#[doc(hidden)]
pub mod selenium;
pub(crate) mod snapshot;
mod strategy;
#[doc(hidden)]
pub mod task;

#[cfg(feature = "upkeep")]
pub(crate) use search::states_of;
pub use search::{Context, Goal, Search, Step};
pub use strategy::query_of;
pub(crate) use strategy::strategy_of;
