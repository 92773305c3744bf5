//! Queries that are known before a page is read.

use elkweri::bridge::stoppable;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};

use crate::errors::{Error, Result, Said, worded};
use crate::interrupt::is_interrupted;
use crate::page::Options;
use crate::query::Query;

#[pyclass(frozen, module = "elkweri._native")]
pub struct Extractor(elkweri::Extractor);

#[pymethods]
impl Extractor {
    #[new]
    fn new(queries: Vec<(String, PyRef<'_, Query>)>) -> Result<Self> {
        Ok(Self(elkweri::Extractor::new(queries.iter().map(|(name, query)| (name, &query.0)))?))
    }

    /// The texts by name, and the warnings.
    fn extract<'py>(
        &self,
        py: Python<'py>,
        source: &Bound<'py, PyAny>,
        options: Options,
    ) -> PyResult<(Bound<'py, PyDict>, Vec<Said>)> {
        let extractor = self.0.clone().loader(options.loader()?);
        let extracted = if let Ok(text) = source.cast::<PyString>() {
            let text = text.to_string_lossy();
            py.detach(|| stoppable(is_interrupted, || extractor.extract(&text)))
        } else {
            let bytes = source.cast::<PyBytes>()?.as_bytes();
            py.detach(|| stoppable(is_interrupted, || extractor.extract_bytes(bytes)))
        };
        let (extracted, by_name) = (extracted.map_err(Error::from)?, PyDict::new(py));
        for (name, texts) in extracted.iter() {
            by_name.set_item(name, texts)?;
        }
        Ok((by_name, worded(extracted.warnings(), "")))
    }
}
