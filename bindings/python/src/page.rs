//! A document that any thread may use.

use std::cmp::Ordering;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use elkweri::bridge::stoppable;
use elkweri::{Document, Loader, Markup, Serializer};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::{PyBytes, PyString};

use crate::element::Element;
use crate::errors::{Error, Result, Said, worded};
use crate::interrupt::{interruptibly, is_interrupted};
use crate::query::markup;

/// A long query takes the interpreter's lock to ask for signals, so nobody may wait for a page while holding that.
#[pyclass(frozen, module = "elkweri._native")]
#[derive(Clone)]
pub struct Page(pub Arc<Mutex<Document>>);

/// The kind of markup, the encoding, scripting, recovery and the limit on size.
#[derive(FromPyObject)]
pub struct Options(Option<String>, Option<String>, bool, bool, Option<usize>);

impl Options {
    pub fn loader(self) -> PyResult<Loader> {
        let Self(kind, encoding, scripting, recover, max_size) = self;
        let mut loader = Loader::new().scripting(scripting).recover(recover);
        if let Some(bytes) = max_size {
            loader = loader.max_size(bytes);
        }
        if let Some(kind) = kind {
            loader = loader.markup(markup(&kind)?);
        }
        if let Some(label) = encoding {
            loader = loader.encoding(&label).map_err(Error::from)?;
        }
        Ok(loader)
    }
}

impl From<Document> for Page {
    fn from(document: Document) -> Self {
        Self(Arc::new(Mutex::new(document)))
    }
}

impl Page {
    pub fn lock(&self) -> MutexGuard<'_, Document> {
        match self.0.try_lock() {
            Ok(guard) => guard,
            Err(_) => {
                Python::attach(|py| self.0.lock_py_attached(py)).unwrap_or_else(PoisonError::into_inner)
            }
        }
    }

    /// For work that may be long: other threads run meanwhile.
    pub fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Document) -> elkweri::Result<T> + Send,
    ) -> Result<T> {
        Ok(py.detach(|| stoppable(is_interrupted, || work(&self.lock())))?)
    }

    /// The locks are taken in the order of their addresses, so that two threads cannot each wait for the other.
    pub fn with_both<T>(
        one: &Self,
        other: &Self,
        work: impl FnOnce(&Document, &Document) -> elkweri::Result<T>,
    ) -> elkweri::Result<T> {
        match Arc::as_ptr(&one.0).cmp(&Arc::as_ptr(&other.0)) {
            Ordering::Equal => {
                let both = one.lock();
                work(&both, &both)
            }
            Ordering::Less => work(&one.lock(), &other.lock()),
            Ordering::Greater => {
                let second = other.lock();
                work(&one.lock(), &second)
            }
        }
    }

    pub fn element(&self, element: elkweri::Element<'_>) -> Element {
        Element { page: self.clone(), handle: element.handle() }
    }
}

fn load(py: Python<'_>, source: &Bound<'_, PyAny>, options: Options) -> PyResult<Document> {
    let loader = options.loader()?;
    let loaded = if let Ok(text) = source.cast::<PyString>() {
        let text = text.to_string_lossy();
        py.detach(|| loader.parse(&text))
    } else {
        let bytes = source.cast::<PyBytes>()?.as_bytes();
        py.detach(|| loader.decode(bytes))
    };
    Ok(loaded.map_err(Error::from)?)
}

#[pymethods]
impl Page {
    #[new]
    fn new(py: Python<'_>, source: &Bound<'_, PyAny>, options: Options) -> PyResult<Self> {
        Ok(load(py, source, options)?.into())
    }

    /// A page with ElementTree's rules.
    #[staticmethod]
    fn lenient(py: Python<'_>, source: &Bound<'_, PyAny>, options: Options) -> PyResult<Self> {
        let document = load(py, source, options)?;
        Ok(py.detach(|| document.into_lenient()).map_err(Error::from)?.into())
    }

    /// Such a page for new elements.
    #[staticmethod]
    fn blank() -> Result<Self> {
        Ok(Document::new(Markup::Xml, "blank")?.into_lenient()?.into())
    }

    #[staticmethod]
    fn replace_file(py: Python<'_>, path: PathBuf, content: &[u8]) -> Result<()> {
        Ok(py.detach(|| Serializer::save(path, content))?)
    }

    fn has_source(&self) -> bool {
        self.lock().has_source()
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<Self> {
        let loader = options.loader()?;
        // A pipe may stay silent for ever.
        let is_file = path.is_file();
        let open = move || loader.open(path);
        Ok(if is_file { py.detach(open) } else { interruptibly(py, open)? }.map_err(Error::from)?.into())
    }

    fn markup(&self) -> &'static str {
        if self.lock().markup() == Markup::Xml { "xml" } else { "html" }
    }

    fn warnings(&self) -> Vec<Said> {
        worded(self.lock().warnings(), "")
    }

    #[staticmethod]
    fn with_root(kind: &str, tag: &str) -> PyResult<Self> {
        Ok(Document::new(markup(kind)?, tag).map_err(Error::from)?.into())
    }

    fn revision(&self) -> u64 {
        self.lock().revision()
    }

    pub fn root(&self) -> Element {
        self.element(self.lock().root())
    }

    fn create_element(&self, tag: &str) -> Result<Element> {
        Ok(self.element(self.lock().create_element(tag)?))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        self.with(py, |document| document.save(path))
    }

    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.with(py, |document| document.write_to(&mut bytes))?;
        Ok(bytes)
    }

    fn __eq__(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
