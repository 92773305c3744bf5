//! One file of a suite: its text, in whatever encoding, and its tree.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use super::data::Format;
use super::syntax::{Grammar, Tree};
use super::{java, kotlin, python};
use crate::browser::upkeep::records::hash_of;

#[derive(Clone, Copy)]
enum Kind {
    Program(&'static Grammar),
    Data(Format),
}

struct Content {
    text: String,
    /// With `None`, each character of `text` stands for a byte.
    encoding: Option<&'static Encoding>,
}

pub(in crate::browser::upkeep) struct File {
    /// From the folder of the sources, with `/`.
    pub name: String,
    pub path: PathBuf,
    kind: Kind,
    hashes: OnceCell<[String; 2]>,
    content: OnceCell<Content>,
    tree: OnceCell<Tree>,
}

/// The encoding that a comment in the first two lines names, as Python reads it.
fn coding_line(bytes: &[u8]) -> Option<&'static Encoding> {
    let lines = bytes.split(|byte| *byte == b'\n').take(2).map(String::from_utf8_lossy);
    lines.filter(|line| line.trim_start().starts_with('#')).find_map(|line| {
        let rest = line.split_once("coding")?.1.strip_prefix([':', '='])?.trim_start();
        let label = rest.split(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c)).next()?;
        let spellings = [
            label.to_owned(),
            label.replace('_', "-"),
            label.replace(['_', '-'], ""),
            label.replace("cp932", "sjis"),
        ];
        spellings.iter().find_map(|label| Encoding::for_label(label.as_bytes()))
    })
}

/// The last part of a path.
pub(super) fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

impl File {
    /// `None` for a kind of file that is not read.
    pub fn new(path: &Path, name: String) -> Option<Self> {
        let kind = match path.extension()?.to_str()? {
            "py" => Kind::Program(&python::GRAMMAR),
            "java" => Kind::Program(&java::GRAMMAR),
            "kt" => Kind::Program(&kotlin::GRAMMAR),
            other => Kind::Data(Format::of(other)?),
        };
        Some(Self {
            name,
            path: path.to_owned(),
            kind,
            hashes: OnceCell::new(),
            content: OnceCell::new(),
            tree: OnceCell::new(),
        })
    }

    pub(super) fn is_program(&self) -> bool {
        matches!(self.kind, Kind::Program(_))
    }

    pub(super) fn format(&self) -> Option<Format> {
        if let Kind::Data(format) = self.kind { Some(format) } else { None }
    }

    /// Its folder, or one that many levels further up, with a `/` at its end unless it is the top.
    pub(super) fn folder_above(&self, levels: usize) -> &str {
        self.name.rmatch_indices('/').nth(levels).map_or("", |(slash, _)| &self.name[..=slash])
    }

    fn content(&self) -> &Content {
        self.content.get_or_init(|| {
            let bytes = std::fs::read(&self.path).unwrap_or_default();
            let declared = if self.name.ends_with(".py") { coding_line(&bytes) } else { None };
            let encoding = declared.unwrap_or(UTF_8);
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
            match text.filter(|text| encoding.encode(text).0 == bytes) {
                Some(text) => Content { text: text.into_owned(), encoding: Some(encoding) },
                None => Content { text: bytes.iter().copied().map(char::from).collect(), encoding: None },
            }
        })
    }

    pub fn text(&self) -> &str {
        &self.content().text
    }

    /// Otherwise only ASCII may be added to it.
    pub(super) fn is_utf8(&self) -> bool {
        self.content().encoding == Some(UTF_8)
    }

    /// The same in a checkout on any system.
    pub fn hash(text: &str) -> String {
        hash_of(text.replace("\r\n", "\n").as_bytes())
    }

    pub fn has_hash(&self, hash: &str) -> bool {
        // The first release hashed the bytes.
        let hashes =
            self.hashes.get_or_init(|| [Self::hash(self.text()), hash_of(&self.encoded(self.text()))]);
        hashes.iter().any(|known| known == hash)
    }

    pub fn encoded(&self, text: &str) -> Vec<u8> {
        match self.content().encoding {
            Some(encoding) => encoding.encode(text).0.into_owned(),
            None => text.chars().map(|c| c as u8).collect(),
        }
    }

    pub(super) fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| self.parse(self.text()))
    }

    /// Reads a text in this file's language.
    pub(super) fn parse(&self, text: &str) -> Tree {
        match self.kind {
            Kind::Program(grammar) => Tree::parse(text, grammar),
            Kind::Data(format) => format.parse(text),
        }
    }
}
