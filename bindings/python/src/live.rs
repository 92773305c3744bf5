//! A conversation with a browser. Its commands and replies cross as JSON.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use elkweri::Interface;
use elkweri::live::task::{self, Request};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{Error, Said, worded};
use crate::query::Query;

#[pyclass(module = "elkweri._native")]
pub struct Task(Mutex<task::Task>);

fn read<T: for<'a> serde::Deserialize<'a>>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|cause| PyValueError::new_err(cause.to_string()))
}

impl Task {
    fn task(&mut self) -> &mut task::Task {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Task {
    #[new]
    fn new(request: &str, queries: Vec<PyRef<'_, Query>>) -> PyResult<Self> {
        let queries = queries.iter().map(|query| query.0.clone()).collect();
        let task = Request::parse(read(request)?)
            .and_then(|request| task::Task::new(request, queries, Interface::Python));
        Ok(Self(task.map_err(Error::from)?.into()))
    }

    fn warnings(&mut self) -> Vec<Said> {
        let all = self.task().warnings().iter();
        all.flat_map(|(warning, query)| worded(std::slice::from_ref(warning), query)).collect()
    }

    fn resume(&mut self, py: Python<'_>, reply: &str, seconds: f64) -> PyResult<String> {
        let (task, reply) = (self.task(), read(reply)?);
        let next = py.detach(|| task.resume(reply, Duration::try_from_secs_f64(seconds).unwrap_or_default()));
        Ok(serde_json::json!(next.map_err(Error::from)?).to_string())
    }
}
