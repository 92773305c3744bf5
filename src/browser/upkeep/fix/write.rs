//! Changes all the files or none, and then brings the memory up to date.

use std::collections::BTreeMap;
use std::io;

use super::Fixes;
use super::item::Item;
use super::listing::by_file;
use crate::browser::upkeep::records::Frame;
use crate::browser::upkeep::source::File;
use crate::engine::document::{check_replaceable, replace_file_if};
use crate::{Error, Result};

/// Fails unless the file on disk has that text.
fn check_content(file: &File, text: &str) -> io::Result<()> {
    if std::fs::read(&file.path)? == file.encoded(text) {
        Ok(())
    } else {
        Err(io::Error::other("it was edited while `fix` ran"))
    }
}

fn replace(file: &File, old: &str, new: &str) -> io::Result<()> {
    replace_file_if(&file.path, &file.encoded(new), || check_content(file, old))
}

fn refused(file: &File, error: io::Error) -> Error {
    Error::io(format_args!("write {}", file.name), error).with_help("no file was changed")
}

/// Gives each file its new text. If one cannot take it, those before it get their old ones back.
fn replace_all(texts: &[(&File, &str)]) -> Result<()> {
    for (file, _) in texts {
        check_replaceable(&file.path)
            .and_then(|()| check_content(file, file.text()))
            .map_err(|error| refused(file, error))?;
    }
    for (done, (file, text)) in texts.iter().enumerate() {
        let Err(error) = replace(file, file.text(), text) else { continue };
        let is_stuck = |(earlier, text): &&(&File, &str)| replace(earlier, text, earlier.text()).is_err();
        let stuck: Vec<_> =
            texts[..done].iter().filter(is_stuck).map(|(earlier, _)| &*earlier.name).collect();
        if stuck.is_empty() {
            return Err(refused(file, error));
        }
        let help = format!("these were changed, and could not be put back: {}", stuck.join(", "));
        return Err(Error::io(format_args!("write {}", file.name), error).with_help(help));
    }
    Ok(())
}

impl Fixes {
    /// Makes all the changes or none, and forgets the findings that they settle.
    pub fn write(&mut self) -> Result<()> {
        let files = self.sources.files();
        let mut texts = BTreeMap::new();
        for (file, edits) in by_file(self.items.iter().filter_map(Item::change)) {
            let unreadable =
                || refused(&files[file], io::Error::other("its changes do not read back as they were meant"));
            texts.insert(file, self.sources.read_back(file, &edits).ok_or_else(unreadable)?);
        }
        if self.is_written || texts.is_empty() {
            return Ok(());
        }
        replace_all(&texts.iter().map(|(file, text)| (&files[*file], text.as_str())).collect::<Vec<_>>())?;
        self.is_written = true;
        self.update_memory(&texts.into_iter().map(|(file, text)| (file, File::hash(&text))).collect());
        Ok(())
    }

    /// `hashes` has those of the files that were written.
    fn update_memory(&self, hashes: &BTreeMap<usize, String>) {
        let mut settled = BTreeMap::<_, Vec<_>>::new();
        for witness in
            self.items.iter().filter(|item| item.change().is_some()).flat_map(|item| &item.witnesses)
        {
            settled.entry((witness.suite, &witness.key)).or_default().push(&witness.finding);
        }
        for (number, suite) in self.suites.iter().enumerate() {
            for (key, failure) in &suite.failures {
                let mut failure = failure.clone();
                for mended in settled.get(&(number, key)).into_iter().flatten() {
                    failure.findings.retain(|finding| {
                        finding.locator != mended.locator || finding.frames != mended.frames
                    });
                }
                // No line of a call has moved, so what is left may still be accepted.
                let stamps = failure
                    .findings
                    .iter_mut()
                    .flat_map(|finding| finding.files.iter_mut().chain(&mut finding.literal));
                for stamp in stamps {
                    let file = self
                        .sources
                        .file_of(&suite.base, &Frame { file: stamp.file.clone(), ..Frame::default() });
                    let unedited = file.filter(|file| self.sources.files()[*file].has_hash(&stamp.hash));
                    if let Some(hash) = unedited.and_then(|file| hashes.get(&file)) {
                        stamp.hash.clone_from(hash);
                    }
                }
                let is_worth_keeping = failure.run > 0 || !failure.findings.is_empty();
                suite.memory.keep_failure(key, is_worth_keeping.then_some(&failure));
            }
        }
    }
}
