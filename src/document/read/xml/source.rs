//! The text that XML was read from, kept so that a save can change only what was edited.

use rustc_hash::FxHashSet;

use crate::diagnostic::Result;
use crate::document::Document;
use crate::document::read::labels::encoding_named;
use crate::document::read::{Loader, encoding};
use crate::document::tree::Key;

/// Where the tree and its text do not go in step.
#[derive(Default)]
pub(in crate::document) struct Gaps {
    /// The nodes, other than texts, that entities made.
    pub from_entities: FxHashSet<Key>,
    /// The offsets and names of the references in content that were left out.
    pub left_out: Vec<(usize, String)>,
}

pub(in crate::document) struct Source {
    pub text: Box<str>,
    pub gaps: Gaps,
    pub(super) loader: Loader,
    pub(in crate::document::read) has_mark: bool,
    /// Whether the bytes were found to be UTF-8, whatever their declaration says.
    pub(in crate::document::read) is_utf8: bool,
}

impl Source {
    /// The tree as it was before any edit.
    pub fn read_again(&self) -> Result<Document> {
        super::parse_strictly(&self.text, &self.loader)
    }

    /// `text` as the content of a file in UTF-8. Its declaration changes only if it would be untrue.
    pub fn as_file(&self, mut text: String) -> String {
        if let Some(label) = encoding::xml_label(&text).filter(|_| !self.is_utf8) {
            let declared = encoding_named(label).filter(|encoding| encoding.is_ascii_compatible());
            let encoded = declared.map(|encoding| encoding.encode(&text));
            if let Some((bytes, _, false)) = encoded
                && let Ok(same) = String::from_utf8(bytes.into_owned())
            {
                text = same;
            } else {
                let start = label.as_ptr().addr() - text.as_ptr().addr();
                text.replace_range(start..start + label.len(), "UTF-8");
            }
        }
        if self.has_mark { format!("\u{FEFF}{text}") } else { text }
    }
}
