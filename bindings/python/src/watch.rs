//! The watch over a suite's searches. Its events and answers cross as JSON.

use std::path::PathBuf;

use elkweri::{Interface, upkeep};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::errors::Error;

#[pyclass(module = "elkweri._native")]
pub struct Watch(std::sync::Mutex<upkeep::Watch>);

/// A Python function of a search's number and a script, or `None` for a screenshot.
struct Driver<'a, 'py> {
    ask: &'a Bound<'py, PyAny>,
    /// Such as `KeyboardInterrupt`, which is no failure of the driver and must not be lost.
    interruption: Option<PyErr>,
}

impl Driver<'_, '_> {
    fn ask(&mut self, search: u64, script: Option<&str>) -> Option<String> {
        match self.ask.call1((search, script)) {
            Ok(reply) => {
                reply.cast::<pyo3::types::PyString>().ok().map(|text| text.to_string_lossy().into_owned())
            }
            Err(error) => {
                self.interruption = self
                    .interruption
                    .take()
                    .or((!error.is_instance_of::<PyException>(self.ask.py())).then_some(error));
                None
            }
        }
    }
}

impl upkeep::Browser for Driver<'_, '_> {
    fn execute(&mut self, search: u64, script: &str) -> Option<String> {
        self.ask(search, Some(script))
    }

    fn screenshot(&mut self, search: u64) -> Option<String> {
        self.ask(search, None)
    }

    /// The application under test may be served by another thread of this process.
    fn pause(&mut self, time: std::time::Duration) {
        self.ask.py().detach(|| std::thread::sleep(time));
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new(root: PathBuf, run: u64, heals: bool) -> Self {
        Self(upkeep::Watch::new(&root, run, heals, Interface::Python).into())
    }

    fn hear(&mut self, event: &str, ask: &Bound<'_, PyAny>) -> PyResult<String> {
        let mut driver = Driver { ask, interruption: None };
        let answer =
            self.0.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner).hear(event, &mut driver);
        driver.interruption.map_or(Ok(answer.map_err(Error::from)?), Err)
    }
}
