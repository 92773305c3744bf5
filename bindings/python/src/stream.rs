//! A stream must stay on one thread, so it gets its own, and hands its documents over.

use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use elkweri::Document;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{Error, Said, worded};
use crate::interrupt::receive;
use crate::page::{Options, Page};

/// How many elements may wait to be asked for.
const AHEAD: usize = 16;

#[pyclass(frozen, module = "elkweri._native")]
pub struct Stream {
    items: Mutex<Receiver<elkweri::Result<Item>>>,
    /// For a file object, what gives its next bytes. Only the caller's thread calls that.
    read: Option<Py<PyAny>>,
    pieces: SyncSender<Vec<u8>>,
    /// A forked child has no copy of the thread.
    process: u32,
}

enum Item {
    Document(Box<Document>),
    Warnings(Vec<Said>),
    Hungry,
}

/// The bytes of a file object, as the caller's thread hands them over.
struct Fed {
    items: SyncSender<elkweri::Result<Item>>,
    pieces: Receiver<Vec<u8>>,
    piece: io::Cursor<Vec<u8>>,
}

impl Read for Fed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            let next = self.items.send(Ok(Item::Hungry)).ok().and_then(|()| self.pieces.recv().ok());
            self.piece = io::Cursor::new(next.ok_or(io::ErrorKind::BrokenPipe)?);
        }
        self.piece.read(buffer)
    }
}

#[derive(FromPyObject)]
enum Source {
    Path(PathBuf),
    Read(Py<PyAny>),
}

#[pymethods]
impl Stream {
    #[new]
    fn new(source: Source, tag: String, options: Options) -> PyResult<Self> {
        let (loader, (sender, items), (pieces, to_read)) =
            (options.loader()?, sync_channel(AHEAD), sync_channel(1));
        let (path, read) = match source {
            Source::Path(path) => (Some(path), None),
            Source::Read(read) => (None, Some(read)),
        };
        // Once the receiver is dropped, sending fails and the thread ends.
        std::thread::Builder::new().spawn(move || {
            let opened = match path {
                Some(path) => loader.stream_file(path, &tag),
                None => loader.stream(
                    Fed { items: sender.clone(), pieces: to_read, piece: io::Cursor::default() },
                    &tag,
                ),
            };
            let mut stream = match opened {
                Ok(stream) => stream,
                Err(error) => return sender.send(Err(error)).is_ok(),
            };
            stream.all(|next| sender.send(next.map(|document| Item::Document(Box::new(document)))).is_ok())
                && sender.send(Ok(Item::Warnings(worded(&stream.warnings(), "")))).is_ok()
        })?;
        Ok(Self { items: Mutex::new(items), read, pieces, process: std::process::id() })
    }

    /// The next element's page, or else the warnings of the whole stream.
    fn advance(&self, py: Python<'_>) -> PyResult<(Option<Page>, Vec<Said>)> {
        if self.process != std::process::id() {
            let message = "the stream was opened before a fork: open it in the process that reads it";
            return Err(PyErr::from_value(
                py.import("elkweri.errors")?.call_method1("make", ("io", message, message))?,
            ));
        }
        loop {
            match (receive(py, &self.items)?.transpose().map_err(Error::from)?, &self.read) {
                (Some(Item::Document(document)), _) => return Ok((Some((*document).into()), Vec::new())),
                (Some(Item::Warnings(warnings)), _) => return Ok((None, warnings)),
                (Some(Item::Hungry), Some(read)) => {
                    drop(self.pieces.send(read.bind(py).call0()?.cast::<PyBytes>()?.as_bytes().to_vec()))
                }
                _ => return Ok((None, Vec::new())),
            }
        }
    }
}
