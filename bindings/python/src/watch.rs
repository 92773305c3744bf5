//! The watch over a suite's searches. Its events, steps and replies cross as JSON.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use elkweri::{Interface, upkeep};
use pyo3::prelude::*;

use crate::errors::Error;

#[pyclass(module = "elkweri._native")]
pub struct Watch(Mutex<upkeep::Watch>);

impl Watch {
    fn core(&mut self) -> &mut upkeep::Watch {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new(root: PathBuf, run: u64, heals: bool) -> Self {
        Self(upkeep::Watch::new(&root, run, heals, Interface::Python).into())
    }

    fn tell(&mut self, event: &str) -> PyResult<String> {
        Ok(self.core().tell(event).map_err(Error::from)?)
    }

    fn resume(&mut self, reply: &str) -> PyResult<String> {
        Ok(self.core().resume(reply).map_err(Error::from)?)
    }
}
