//! One file of a suite: its text, in whatever encoding, and its tree.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use super::data::{self, Format};
use super::syntax::{Grammar, Tree};
use super::{java, kotlin, python};
use crate::browser::upkeep::records::hash_of;

#[derive(Clone, Copy)]
pub(super) enum Kind {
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
    pub(super) kind: Kind,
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

impl File {
    /// `None` for a kind of file that is not read.
    pub fn new(path: &Path, name: String) -> Option<Self> {
        let kind = match path.extension()?.to_str()? {
            "py" => Kind::Program(&python::GRAMMAR),
            "java" => Kind::Program(&java::GRAMMAR),
            "kt" => Kind::Program(&kotlin::GRAMMAR),
            other => Kind::Data(Format::of(other)?),
        };
        Some(Self { name, path: path.to_owned(), kind, content: OnceCell::new(), tree: OnceCell::new() })
    }

    pub(super) fn is_program(&self) -> bool {
        matches!(self.kind, Kind::Program(_))
    }

    fn content(&self) -> &Content {
        self.content.get_or_init(|| {
            let bytes = std::fs::read(&self.path).unwrap_or_default();
            let encoding = coding_line(&bytes).filter(|_| self.name.ends_with(".py")).unwrap_or(UTF_8);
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
        Self::hash(self.text()) == hash || hash_of(&self.encoded(self.text())) == hash
    }

    pub fn encoded(&self, text: &str) -> Vec<u8> {
        match self.content().encoding {
            Some(encoding) => encoding.encode(text).0.into_owned(),
            None => text.chars().map(|c| c as u8).collect(),
        }
    }

    pub(super) fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| match self.kind {
            Kind::Program(grammar) => Tree::parse(self.text(), grammar),
            Kind::Data(format) => data::read(self.text(), format),
        })
    }
}
