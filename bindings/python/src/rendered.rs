//! What a test reads from rendered HTML, besides its matches.

use elkweri::Document;
use pyo3::prelude::*;

use crate::element::Element;
use crate::errors::Result;
use crate::page::Page;

#[pyfunction]
pub fn fragment(py: Python<'_>, text: &Bound<'_, pyo3::types::PyString>) -> Result<Page> {
    let text = text.to_string_lossy();
    Ok(py.detach(|| Document::parse_fragment(&text))?.into())
}

#[pyfunction]
pub fn form_data(
    py: Python<'_>,
    form: &Element,
    submitter: Option<&Element>,
) -> Result<Vec<(String, String)>> {
    form.page.with(py, |document| {
        let submitter = submitter.map(|button| document.resolve(button.handle)).transpose()?;
        document.resolve(form.handle)?.form_data(submitter)
    })
}

#[pyfunction]
pub fn aria_snapshot(py: Python<'_>, element: &Element) -> Result<String> {
    element.page.with(py, |document| Ok(document.resolve(element.handle)?.aria_snapshot()))
}

#[pyfunction]
pub fn template_content(py: Python<'_>, template: &Element) -> Result<Option<Element>> {
    template.page.with(py, |document| {
        Ok(document.resolve(template.handle)?.template_content().map(|holder| template.page.element(holder)))
    })
}
