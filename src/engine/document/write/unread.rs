//! References to entities that only another file defines. The tree does not hold them, but a save must keep each in its place.

use crate::diagnostic::{Error, Result};
use crate::engine::document::Element;
use crate::engine::document::read::Unread;
use crate::engine::document::tree::Key;

pub(super) fn lost(what: &str) -> Error {
    Error::document(format!("a save would lose or misplace {what}, which was not read")).with_help(
        "declare the entity in the file's own doctype, or drop the reference by clearing its element",
    )
}

/// A copy from another document has only what the tree holds. So has the tail of any copy.
pub(super) fn check_copies(top: Element<'_>) -> Result<()> {
    let incomplete = &top.document.store.copies.borrow().incomplete;
    if incomplete.is_empty() {
        return Ok(());
    }
    match top.iter().find(|element| incomplete.contains(&Key::of(element.raw))) {
        Some(copy) => Err(lost(&format!("an entity in the original of {copy:?}"))),
        None => Ok(()),
    }
}

impl Element<'_> {
    /// Fails if the element or its tail has a reference to an entity that was not read. The tree lacks those, so only its own file can keep them.
    ///
    /// ```
    /// let topic = elkweri::Document::parse_xml("<!DOCTYPE p SYSTEM 'p.dtd'><p>5&thinsp;kg</p>")?;
    /// assert!(topic.root().check_complete().is_err());
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn check_complete(self) -> Result<()> {
        check_copies(self)?;
        let has_unread =
            |element: &Self| element.has_unread() || element.has_unread_tail() && element.tail().is_some();
        match self.iter().find(has_unread) {
            Some(holder) => Err(Error::document(format!(
                "this would lose an entity in or after {holder:?}, which was not read"
            ))
            .with_help("write the whole file as XML, or declare the entity in the file's own doctype")),
            None => Ok(()),
        }
    }
}

/// How many bytes two texts share at their start, and then at their end.
pub(in crate::engine::document) fn common_ends(old: &str, new: &str) -> (usize, usize) {
    let length = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
    let start: usize = old.chars().zip(new.chars()).map_while(length).sum();
    (start, old[start..].chars().rev().zip(new[start..].chars().rev()).map_while(length).sum())
}

/// Where a reference in `old` belongs in `new`. That is known at either end, and outside the part that changed.
pub(super) fn place_in(new: &str, old: &str, unread: &Unread) -> Result<usize> {
    let (start, end) = common_ends(old, new);
    let after = old.len().saturating_sub(unread.place);
    if unread.place <= start {
        Ok(unread.place)
    } else if after <= end {
        Ok(new.len() - after)
    } else {
        Err(lost(&format!("`&{};` in a text that was edited on both sides of it", unread.name)))
    }
}
