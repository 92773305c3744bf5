//! Errors and warnings, as `elkweri.errors` defines them.

use std::error::Error as _;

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
        let parts = (error.kind().as_str(), error.to_string(), error.message(), error.help(), number);
        Python::attach(|py| {
            let made = py.import("elkweri.errors").and_then(|errors| errors.call_method1("make", parts));
            made.map_or_else(|failure| failure, Self::from_value)
        })
    }
}

pub fn worded(warnings: impl IntoIterator<Item = Warning>) -> Vec<String> {
    warnings.into_iter().map(|warning| warning.worded_for(Interface::Python).to_string()).collect()
}
