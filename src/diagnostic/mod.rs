//! Errors, warnings, and the advice in them.

mod advice;
mod diff;
mod error;
mod interface;
mod python;
mod span;
mod warning;

pub(crate) use advice::{Advice, Control, advice, offered};
pub(crate) use diff::diff;
pub(crate) use error::{CLOSE, likeness};
pub use error::{Error, ErrorKind, Result};
pub use interface::Interface;
pub(crate) use python::python_expression;
pub(crate) use span::Span;
pub use warning::Warning;
