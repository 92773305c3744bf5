//! A search of a browser's page. Its steps cross as JSON.

use elkweri::Interface;
use elkweri::live::Search;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::{from_value, json};

use crate::errors::{Result, Said, worded};
use crate::query::Query;

#[pyclass(frozen, module = "elkweri._native")]
pub struct Live(Search, String);

#[pymethods]
impl Live {
    #[new]
    fn new(chain: Vec<PyRef<'_, Query>>, context: &str, goal: &str, whole_page: bool) -> PyResult<Self> {
        let (context, goal) =
            from_value(json!([context, goal])).map_err(|cause| PyValueError::new_err(cause.to_string()))?;
        let search = Search::new(chain.iter().map(|query| query.0.clone()).collect(), context, goal);
        let text = chain.last().map(|query| query.0.to_string()).unwrap_or_default();
        Ok(Self(if whole_page { search.with_whole_page() } else { search }, text))
    }

    fn warnings(&self) -> Vec<Said> {
        worded(&self.0.warnings(), &self.1)
    }

    fn step(&self, py: Python<'_>, reply: Option<&str>) -> Result<String> {
        Ok(json!(py.detach(|| self.0.step(reply))?).to_string())
    }

    fn explanation_script(&self) -> String {
        self.0.explanation_script()
    }

    fn explain(&self, py: Python<'_>, reply: &str) -> Result<String> {
        Ok(py.detach(|| self.0.explain(reply, Interface::Python))?)
    }
}
