//! Errors and warnings, as `elkweri.errors` defines them.

use std::error::Error as _;

use elkweri::bridge::{Diagnostic, Fault};
use elkweri::{Interface, Warning};
use pyo3::prelude::*;

pub type Result<T> = std::result::Result<T, Error>;

pub struct Error(elkweri::Error);

impl From<elkweri::Error> for Error {
    fn from(error: elkweri::Error) -> Self {
        Self(error.worded_for(Interface::Python))
    }
}

impl From<Error> for PyErr {
    fn from(Error(error): Error) -> Self {
        let number = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>()?.raw_os_error());
        let fault = Fault::new(&error, Interface::Python);
        let parts = (fault.kind, error.to_string(), fault.message, fault.help, number, fault.span);
        Python::attach(|py| {
            // An interrupt is the cause of the error, and is what the user must see.
            if let Some(interrupt) = PyErr::take(py) {
                return interrupt;
            }
            let made = py.import("elkweri.errors").and_then(|errors| errors.call_method1("make", parts));
            made.map_or_else(|failure| failure, Self::from_value)
        })
    }
}

/// A warning's code, message, span and help.
pub type Said = (&'static str, String, Option<[usize; 2]>, Option<String>);

pub fn worded(warnings: &[Warning], query: &str) -> Vec<Said> {
    let all = Diagnostic::all(warnings, query, Interface::Python);
    all.into_iter().map(|said| (said.code, said.message, said.span, said.help)).collect()
}
