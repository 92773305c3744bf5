//! The documents to read.

use std::io;
use std::path::{Path, PathBuf};

use crate::{Document, ErrorKind, Loader, Markup};
use ignore::WalkBuilder;

use crate::cli::report::Failure;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The files, with each folder replaced by the HTML and XML files within it. A folder that cannot
/// be read, or that has none, stays in the list, so that its error comes in its turn.
pub fn expanded(paths: &[PathBuf]) -> Vec<PathBuf> {
    let within = |folder: &PathBuf| -> Vec<PathBuf> {
        let entries = WalkBuilder::new(folder).standard_filters(false).sort_by_file_name(Ord::cmp).build();
        let wanted = entries.filter_map(|entry| match entry {
            Ok(entry) => {
                Some(entry.into_path()).filter(|path| Markup::of_path(path).is_some() && path.is_file())
            }
            Err(error) => path_of(error),
        });
        wanted.collect()
    };
    let each = |path: &PathBuf| {
        (!is_stdin(path) && path.is_dir()).then(|| within(path)).filter(|files| !files.is_empty())
    };
    paths.iter().flat_map(|path| each(path).unwrap_or_else(|| vec![path.clone()])).collect()
}

fn path_of(error: ignore::Error) -> Option<PathBuf> {
    match error {
        ignore::Error::WithPath { path, .. } => Some(path),
        ignore::Error::WithDepth { err, .. } => path_of(*err),
        _ => None,
    }
}

pub fn load(loader: &Loader, path: &Path) -> Result<Document, Failure> {
    let (loader, bytes) = read(loader, path)?;
    Ok(loader.decode(&bytes)?)
}

/// The bytes, with the loader for a file of that name.
pub fn read(loader: &Loader, path: &Path) -> Result<(Loader, Vec<u8>), Failure> {
    if !is_stdin(path) && path.read_dir().is_ok() {
        return Err(Failure::Own(
            ErrorKind::Io,
            "this is a folder, and no HTML or XML file was found to read".to_owned(),
        ));
    }
    if is_stdin(path) {
        return Ok((loader.clone(), loader.bytes_of(io::stdin().lock())?));
    }
    Ok(loader.bytes_of_file(path)?)
}
