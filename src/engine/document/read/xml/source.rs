//! The text that XML was read from, kept so that a save can change only what was edited.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::diagnostic::Result;
use crate::engine::document::Document;
use crate::engine::document::read::labels::encoding_named;
use crate::engine::document::read::{Loader, encoding};
use crate::engine::document::tree::Key;

/// Where the tree and its text do not go in step.
#[derive(Default)]
pub(in crate::engine::document) struct Gaps {
    /// The nodes, other than texts, that entities made.
    pub from_entities: FxHashSet<Key>,
    /// The references in content that were left out.
    pub left_out: Vec<Unread>,
    /// The elements that have one in their content or an attribute, and those that have one among the words of their tail.
    pub holders: FxHashSet<Key>,
    pub tails: FxHashSet<Key>,
    /// The attributes that have one, each by its element and its name.
    pub attributes: FxHashSet<(Key, String)>,
}

/// A reference to an entity that only another file defines.
pub(in crate::engine::document) struct Unread {
    pub name: String,
    /// Its offset in the source, and in the text that it is a part of.
    pub offset: usize,
    pub place: usize,
}

pub(in crate::engine::document) struct Source {
    pub text: Arc<str>,
    pub gaps: Gaps,
    pub(super) loader: Loader,
    /// Whether a byte-order mark came before the text.
    pub has_mark: bool,
    /// Whether the bytes were found to be UTF-8, whatever their declaration says.
    pub(in crate::engine::document::read) is_utf8: bool,
}

impl Source {
    /// The same text, for a document that is made of copies.
    pub fn shared(&self) -> Self {
        Self { text: Arc::clone(&self.text), gaps: Gaps::default(), loader: self.loader.clone(), ..*self }
    }

    /// The tree as it was before any edit.
    pub fn read_again(&self) -> Result<Document> {
        self.read_alike(&self.text)
    }

    /// Another text, under the same limits.
    pub fn read_alike(&self, text: &str) -> Result<Document> {
        super::parse_strictly(text, &self.loader)
    }

    /// `text` as the content of a file in UTF-8. Its declaration changes only if it would be untrue.
    pub fn as_file(&self, mut text: String) -> String {
        let is_as_read = self.has_mark || self.is_utf8 && text == *self.text;
        if !is_as_read && let Some(label) = encoding::xml_label(&text) {
            // The declaration can stay if the bytes in its encoding are UTF-8 too, and read back as this text.
            let same = match encoding_named(label) {
                Some(declared) if declared.is_ascii_compatible() => {
                    let bytes = declared.encode(&text).0;
                    let reads_back = declared.decode_without_bom_handling(&bytes).0 == text;
                    if reads_back { String::from_utf8(bytes.into_owned()).ok() } else { None }
                }
                Some(_) => None,
                None => (self.is_utf8 && text.is_ascii()).then(|| text.clone()),
            };
            if let Some(same) = same {
                text = same;
            } else {
                let start = label.as_ptr().addr() - text.as_ptr().addr();
                text.replace_range(start..start + label.len(), "UTF-8");
            }
        }
        if self.has_mark { format!("\u{FEFF}{text}") } else { text }
    }
}
