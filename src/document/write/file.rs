//! Replaces a file whole or not at all, and keeps all else about it that the system allows.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const MAX_SYMBOLIC_LINKS: usize = 40;

pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = followed(path)?;
    let existing = fs::metadata(&path).ok();
    match &existing {
        Some(existing) if !existing.is_file() => return Err(io::Error::other("it is not a regular file")),
        Some(existing) if existing.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // A rename asks only for the right to write the folder.
        Some(_) => drop(File::options().write(true).open(&path)?),
        None => {}
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created like any other file, so that a new one gets the usual permissions.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(existing) = &existing {
        keep_owner(file.as_file(), existing);
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    if !existing.as_ref().is_some_and(has_other_names) {
        return file.persist(path).map(drop).map_err(|error| error.error);
    }
    // Only writing in place keeps hard links. The whole copy stays until that has worked.
    let old = fs::read(&path)?;
    overwrite(&path, bytes).or_else(|error| match overwrite(&path, &old) {
        Ok(()) => Err(error),
        Err(_) => {
            Err(io::Error::other(format!("{error}; the new content is in {}", file.keep()?.1.display())))
        }
    })
}

/// Where symbolic links lead, though no file may be there yet.
fn followed(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMBOLIC_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("its symbolic links form a circle"))
}

fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Only root may give a file away, but its owner may still choose the group.
#[cfg(unix)]
fn keep_owner(file: &File, existing: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(existing.uid()), Some(existing.gid()))
        .or_else(|_| fchown(file, None, Some(existing.gid())));
}

#[cfg(unix)]
fn has_other_names(existing: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(existing) > 1
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}
