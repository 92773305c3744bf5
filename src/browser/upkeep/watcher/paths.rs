//! Names the suite's files from the working directory, whichever links either was reached through.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::browser::upkeep::records::Frame;

/// How many of the suite's calls are kept for one search.
const MOST_CALLS: usize = 8;

pub(super) struct FileNames {
    given_root: PathBuf,
    real_root: PathBuf,
    /// The local name of each file that has been met.
    names: FxHashMap<String, String>,
}

impl FileNames {
    pub fn new(root: &Path) -> Self {
        let real_root = root.canonicalize().unwrap_or_else(|_| root.to_owned());
        Self { given_root: root.to_owned(), real_root, names: FxHashMap::default() }
    }

    pub fn real_root(&self) -> &Path {
        &self.real_root
    }

    /// The innermost calls of a search.
    pub fn stack(&mut self, frames: Vec<Frame>) -> Vec<Frame> {
        frames.into_iter().take(MOST_CALLS).map(|frame| self.localised(frame)).collect()
    }

    pub fn localised(&mut self, frame: Frame) -> Frame {
        if !self.names.contains_key(&frame.file) {
            self.names.insert(frame.file.clone(), self.local_name(Path::new(&frame.file)));
        }
        Frame { file: self.names[&frame.file].clone(), ..frame }
    }

    fn local_name(&self, path: &Path) -> String {
        let real = if path.is_absolute() { path.canonicalize().ok() } else { None };
        let local = real.as_deref().into_iter().chain([path]).find_map(|spelling| {
            [&self.given_root, &self.real_root].iter().find_map(|root| spelling.strip_prefix(root).ok())
        });
        local.unwrap_or(path).to_string_lossy().replace('\\', "/")
    }
}
