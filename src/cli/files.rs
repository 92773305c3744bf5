//! The documents to read.

use std::io;
use std::path::Path;

use elkweri::{Document, Interface, Loader};

use crate::report::Failure;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn load(loader: &Loader, path: &Path) -> Result<Document, Failure> {
    let loaded = if is_stdin(path) { loader.read(io::stdin().lock()) } else { loader.open(path) };
    loaded.map_err(|error| Failure::Library(error.worded_for(Interface::Command)))
}
