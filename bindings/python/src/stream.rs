//! A stream must stay on one thread, so it gets its own, and hands its documents over.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, PoisonError};

use elkweri::Document;
use pyo3::prelude::*;

use crate::errors::{Result, Said, worded};
use crate::page::{Options, Page};

/// How many elements may wait to be asked for.
const AHEAD: usize = 16;

#[pyclass(frozen, module = "elkweri._native")]
pub struct Stream(Mutex<Receiver<elkweri::Result<Item>>>);

enum Item {
    Document(Box<Document>),
    Warnings(Vec<Said>),
}

#[pymethods]
impl Stream {
    #[new]
    fn new(path: PathBuf, tag: String, options: Options) -> PyResult<Self> {
        let (loader, (sender, receiver)) = (options.loader()?, sync_channel(AHEAD));
        // Once the receiver is dropped, sending fails and the thread ends.
        std::thread::Builder::new().spawn(move || match loader.stream_file(path, &tag) {
            Err(error) => drop(sender.send(Err(error))),
            Ok(mut stream) => {
                let sent =
                    stream.try_for_each(|next| sender.send(next.map(|own| Item::Document(Box::new(own)))));
                drop(sent.and_then(|()| sender.send(Ok(Item::Warnings(worded(&stream.warnings(), ""))))));
            }
        })?;
        Ok(Self(Mutex::new(receiver)))
    }

    /// The next element's page, or else the warnings of the whole stream.
    fn advance(&self, py: Python<'_>) -> Result<(Option<Page>, Vec<Said>)> {
        let next = py.detach(|| self.0.lock().unwrap_or_else(PoisonError::into_inner).recv());
        Ok(match next.unwrap_or(Ok(Item::Warnings(Vec::new())))? {
            Item::Document(document) => (Some((*document).into()), Vec::new()),
            Item::Warnings(warnings) => (None, warnings),
        })
    }
}
