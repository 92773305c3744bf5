//! Runs a normalised query on a document.
//!
//! A `program` chooses the way. `engine` hands XPath to sxd-xpath, and given the whole query it is the reference.
//! Otherwise the `planner` gives the steps to the index, and leaves sxd-xpath the values that must be computed.
//! The `executor` runs that `plan`.

mod arrange;
mod axes;
mod engine;
mod execute;
mod executor;
mod existence;
mod extent;
mod filter;
mod found;
mod functions;
mod listed;
mod patience;
mod plan;
mod planner;
mod program;
pub(crate) mod pseudo_classes;
mod residual;
mod sequences;
mod sets;
mod shortcuts;
mod shortlist;
mod slots;
mod values;

pub(crate) use extent::stays_within;
pub(crate) use found::Found;
pub use patience::stoppable;
pub(crate) use program::{Mode, Outcome, Program};
pub(crate) use values::number_to_string;
