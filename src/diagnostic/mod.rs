//! Errors, warnings, and the advice in them.

mod error;
pub(crate) mod interface;

pub(crate) use error::{CLOSE, Span, likeness};
pub use error::{Error, ErrorKind, Result, Warning};
pub use interface::Interface;
