//! What a binding for another language stands on. A Rust program has no need of it.
//!
//! The shapes of results are decided here once, so that the command's JSON and every package agree.

mod call;
mod names;
mod preview;
mod probe;
mod select;
mod shapes;
mod shelf;
mod source;

pub use crate::engine::eval::stoppable;
pub use call::call;
pub use names::{language, markup, target, wording};
pub use probe::{Asserted, Probe};
pub use shapes::{Diagnostic, Fault, Locator, Mended};
