//! The folder. Each file is replaced whole, and belongs to one test or is named by its content,
//! so workers need no lock and a killed run leaves what was there.

use std::cell::RefCell;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use rustc_hash::FxHashSet;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::records::{Failure, Record, hash_of};
use crate::browser::live::snapshot::Snapshot;
use crate::engine::document::swap_file;

const VERSION: u32 = 1;
/// Past this, the records that were learnt longest ago go, with their pages.
const MOST_BYTES: u64 = 200 << 20;
const LARGEST_FILE: u64 = 256 << 20;
/// A page is written just before its record, so one that is younger than this may be about to get one.
const GRACE: Duration = Duration::from_secs(60);

#[derive(Deserialize, Serialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

pub(super) struct Memory {
    pub folder: PathBuf,
    /// Nothing here may fail a test, so each trouble becomes a warning.
    pub warnings: RefCell<Vec<String>>,
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn is_packed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "gz")
}

fn stem(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str()?;
    name.strip_suffix(".json").or(name.strip_suffix(".json.gz")).map(str::to_owned)
}

fn content(path: &Path) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    let reader: Box<dyn Read> = if is_packed(path) { Box::new(GzDecoder::new(file)) } else { Box::new(file) };
    let mut bytes = Vec::new();
    reader.take(LARGEST_FILE).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn is_newer(bytes: &[u8]) -> bool {
    serde_json::from_slice::<Header>(bytes).is_ok_and(|header| header.version > VERSION)
}

impl Memory {
    /// `ELKWERI_DIR`, or else `.elkweri` in `root`.
    pub fn within(root: &Path) -> Self {
        let folder =
            std::env::var_os("ELKWERI_DIR").filter(|folder| !folder.is_empty()).unwrap_or(".elkweri".into());
        Self { folder: root.join(folder), warnings: RefCell::default() }
    }

    pub fn warn(&self, path: &Path, trouble: impl std::fmt::Display) {
        let warning = format!("{} {trouble}", path.display());
        if !self.warnings.borrow().contains(&warning) {
            self.warnings.borrow_mut().push(warning);
        }
    }

    fn read<T: DeserializeOwned>(&self, path: &Path) -> Option<T> {
        let bytes = match content(path) {
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return None;
            }
            read => read.unwrap_or_default(),
        };
        if is_newer(&bytes) {
            self.warn(path, "is from a newer release of elkweri, and is left as it is");
            return None;
        }
        let parsed = serde_json::from_slice::<Versioned<T>>(&bytes);
        parsed.inspect_err(|_| self.warn(path, "is damaged, and is ignored")).ok().map(|file| file.content)
    }

    fn write(&self, path: &Path, value: &impl Serialize) {
        let json = serde_json::to_vec(&Versioned { version: VERSION, content: value })
            .expect("records are plain data");
        let attempt = || -> io::Result<()> {
            let folder = path.parent().unwrap_or(&self.folder);
            fs::create_dir_all(folder)?;
            let ignore = self.folder.join(".gitignore");
            if !ignore.exists() {
                fs::write(ignore, "*\n")?;
            }
            if !is_packed(path) {
                return swap_file(path, &json);
            }
            let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::default());
            packer.write_all(&json)?;
            swap_file(path, &packer.finish()?)
        };
        if !content(path).is_ok_and(|old| old == json || is_newer(&old))
            && let Err(error) = attempt()
        {
            self.warn(&self.folder, format_args!("cannot be written: {error}"));
        }
    }

    fn remove(&self, path: &Path) {
        if !content(path).is_ok_and(|old| is_newer(&old)) {
            // It may never have been there, or another worker was first.
            let _ = fs::remove_file(path);
        }
    }

    fn record_path(&self, key: &str, test: &str) -> PathBuf {
        self.folder.join("locators").join(key).join(format!("{test}.json"))
    }

    /// `key` and `test` are hashes.
    pub fn record(&self, key: &str, test: &str) -> Option<Record> {
        self.read(&self.record_path(key, test))
    }

    /// Whether the record's file is there, be it readable or not.
    pub fn has_record_file(&self, key: &str, test: &str) -> bool {
        self.record_path(key, test).exists()
    }

    /// Each test's hash, and its record of that locator.
    pub fn records(&self, key: &str) -> impl Iterator<Item = (String, Record)> {
        entries(&self.folder.join("locators").join(key))
            .into_iter()
            .filter_map(|path| Some((stem(&path)?, self.read(&path)?)))
    }

    pub fn keys(&self) -> Vec<String> {
        entries(&self.folder.join("locators"))
            .iter()
            .filter_map(|path| Some(path.file_name()?.to_str()?.to_owned()))
            .collect()
    }

    pub fn keep_record(&self, key: &str, test: &str, record: &Record) {
        self.write(&self.record_path(key, test), record);
    }

    fn page_path(&self, name: &str) -> PathBuf {
        self.folder
            .join("pages")
            .join(format!("{}.json.gz", name.replace(|c: char| !c.is_ascii_hexdigit(), "")))
    }

    pub fn name_of(page: &Snapshot) -> String {
        hash_of(&serde_json::to_vec(page).expect("a snapshot is plain data"))
    }

    pub fn page(&self, name: &str) -> Option<Snapshot> {
        self.read(&self.page_path(name))
    }

    /// Whether the page's file is there, and whole.
    pub fn has_page(&self, name: &str) -> bool {
        let path = self.page_path(name);
        content(&path)
            .inspect_err(|_| self.warn(&path, "is damaged or missing, and will be taken anew"))
            .is_ok()
    }

    pub fn keep_page(&self, name: &str, page: &Snapshot) {
        self.write(&self.page_path(name), page);
    }

    fn failure_path(&self, test: &str) -> PathBuf {
        self.folder.join("failures").join(format!("{test}.json"))
    }

    pub fn failures(&self) -> Vec<(String, Failure)> {
        entries(&self.folder.join("failures"))
            .iter()
            .filter_map(|path| Some((stem(path)?, self.read(path)?)))
            .collect()
    }

    pub fn failure(&self, test: &str) -> Option<Failure> {
        self.read(&self.failure_path(test))
    }

    pub fn keep_failure(&self, test: &str, failure: Option<&Failure>) {
        match failure {
            Some(failure) => self.write(&self.failure_path(test), failure),
            None => self.remove(&self.failure_path(test)),
        }
    }

    pub fn prune(&self) {
        self.prune_to(MOST_BYTES, GRACE);
    }

    /// Keeps the newest records and failures that fit, and the pages that they need.
    fn prune_to(&self, most: u64, grace: Duration) {
        let size = |path: &Path| fs::metadata(path).map_or(0, |file| file.len());
        let age = |path: &Path| {
            fs::metadata(path)
                .and_then(|file| file.modified())
                .ok()
                .and_then(|time| SystemTime::now().duration_since(time).ok())
        };
        let folders = entries(&self.folder.join("locators"));
        let mut files: Vec<_> = folders
            .iter()
            .chain([&self.folder.join("failures")])
            .flat_map(|folder| entries(folder))
            .collect();
        files.sort_by_cached_key(|path| age(path));
        let (mut total, mut needed) = (0, FxHashSet::default());
        for path in files {
            let bytes = content(&path).unwrap_or_default();
            // What a newer release needs is not known.
            if is_newer(&bytes) {
                return;
            }
            let record = serde_json::from_slice::<Record>(&bytes).unwrap_or_default();
            let pages: FxHashSet<_> = record
                .sightings
                .iter()
                .map(|sighting| self.page_path(&sighting.page))
                .filter(|page| !needed.contains(page))
                .collect();
            total += size(&path) + pages.iter().map(|page| size(page)).sum::<u64>();
            let is_abandoned = stem(&path).is_none() && age(&path) >= Some(grace);
            if total > most || is_abandoned {
                self.remove(&path);
            } else {
                needed.extend(pages);
            }
        }
        for page in entries(&self.folder.join("pages")) {
            if !needed.contains(&page) && (total > most || age(&page) >= Some(grace)) {
                self.remove(&page);
            }
        }
        for folder in folders.iter().filter(|folder| age(folder) >= Some(grace)) {
            // This fails, as it should, unless the folder is empty.
            let _ = fs::remove_dir(folder);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::records::Sighting;
    use super::*;

    #[test]
    fn pruning_keeps_the_newest_records_and_only_their_pages() {
        let folder = tempfile::tempdir().unwrap();
        let memory = Memory { folder: folder.path().into(), warnings: RefCell::default() };
        for (name, days) in [("a", 3), ("b", 2), ("c", 1)] {
            memory.keep_page(name, &Snapshot::default());
            memory.keep_record(
                name,
                "t",
                &Record {
                    sightings: vec![Sighting { page: name.into(), ..Sighting::default() }],
                    ..Record::default()
                },
            );
            let file = fs::File::options().write(true).open(memory.record_path(name, "t")).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400)).unwrap();
        }
        memory.keep_page("d", &Snapshot::default());
        let each = [memory.record_path("a", "t"), memory.page_path("a")]
            .map(|path| fs::metadata(path).unwrap().len());
        memory.prune_to(2 * (each[0] + each[1]), Duration::ZERO);
        assert_eq!(["a", "b", "c"].map(|name| memory.record(name, "t").is_some()), [false, true, true]);
        assert_eq!(["a", "b", "c", "d"].map(|name| memory.page(name).is_some()), [false, true, true, false]);
    }
}
