//! Replaces a file whole or not at all, and keeps all else about it that the system allows.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

const MAX_SYMBOLIC_LINKS: usize = 40;
/// Windows refuses to replace a file while another program reads it.
const RENAME_TRIES: usize = 20;
const RENAME_PAUSE: Duration = Duration::from_millis(25);

/// Fails if the file is there, and may not be written.
pub(crate) fn check_replaceable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(existing) if existing.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"))
        }
        // A rename asks only for the right to write the folder.
        Ok(_) => File::options().write(true).open(path).map(drop),
        Err(_) => Ok(()),
    }
}

pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace_if(path, bytes, || Ok(()))
}

/// `check` runs at the last moment before the file changes. If it fails, the file stays as it is.
pub(crate) fn replace_if(
    path: &Path,
    bytes: &[u8],
    check: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    let path = followed(path)?;
    check_replaceable(&path)?;
    let existing = fs::metadata(&path).ok();
    let mut options = File::options();
    // A new file gets the usual permissions. A replacement is private until it has those of the old one.
    #[cfg(unix)]
    if existing.is_some() {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let file = write_beside(&path, bytes, &mut options)?;
    let can_replace = existing.is_none_or(|existing| take_place(file.as_file(), &path, &existing).is_ok());
    file.as_file().sync_all()?;
    check()?;
    if can_replace {
        return rename(file, &path);
    }
    // Only writing in place keeps hard links, or an owner that is not ours to give. The whole copy stays until that has worked.
    let old = fs::read(&path)?;
    overwrite(&path, bytes).or_else(|error| match overwrite(&path, &old) {
        Ok(()) => Err(error),
        Err(_) => {
            Err(io::Error::other(format!("{error}; the new content is in {}", file.keep()?.1.display())))
        }
    })
}

/// Replaces a file that only we write, and that may be lost in a power cut. No reader ever sees a part of it.
#[cfg(feature = "upkeep")]
pub(crate) fn swap(path: &Path, bytes: &[u8]) -> io::Result<()> {
    rename(write_beside(path, bytes, &mut File::options())?, path)
}

fn write_beside(path: &Path, bytes: &[u8], options: &mut fs::OpenOptions) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    options.write(true).create_new(true);
    let mut file = tempfile::Builder::new().make_in(folder, |path| options.open(path))?;
    file.write_all(bytes)?;
    Ok(file)
}

fn rename(mut file: NamedTempFile, path: &Path) -> io::Result<()> {
    for _ in 1..RENAME_TRIES {
        match file.persist(path) {
            Err(refused) if refused.error.kind() == io::ErrorKind::PermissionDenied => file = refused.file,
            done => return done.map(drop).map_err(|refused| refused.error),
        }
        std::thread::sleep(RENAME_PAUSE);
    }
    file.persist(path).map(drop).map_err(|refused| refused.error)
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

/// Gives the new file the old one's owner, access list, extended attributes and mode. It fails if that cannot be done.
#[cfg(unix)]
fn take_place(file: &File, old: &Path, existing: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    use xattr::FileExt;

    if existing.nlink() > 1 {
        return Err(io::Error::other("it has other names"));
    }
    fchown(file, Some(existing.uid()), Some(existing.gid()))?;
    let names: Vec<_> = match xattr::list(old) {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Vec::new(),
        listed => listed?.collect(),
    };
    // The folder may have given the new file an access list that the old one lacks.
    for inherited in file.list_xattr().into_iter().flatten().filter(|name| !names.contains(name)) {
        file.remove_xattr(inherited)?;
    }
    for name in names {
        if let Some(value) = xattr::get(old, &name)?
            .filter(|value| file.get_xattr(&name).ok().flatten().as_ref() != Some(value))
        {
            file.set_xattr(name, &value)?;
        }
    }
    file.set_permissions(existing.permissions())
}

/// Elsewhere an access list cannot be copied, so the file is written in place.
#[cfg(not(unix))]
fn take_place(_: &File, _: &Path, _: &Metadata) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Whether the name, or else the file that is there, says gzip.
pub(super) fn is_packed(path: &Path) -> bool {
    let is_named_so = path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("gz") || extension.eq_ignore_ascii_case("svgz")
    });
    let mut start = [0; 2];
    is_named_so
        || path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"\x1F\x8B"
}

pub(super) fn packed(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes)?;
    packer.finish()
}
