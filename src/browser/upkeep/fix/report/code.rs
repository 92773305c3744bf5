//! Source code on a page, where some of its strings may run from right to left.

use serde::Serialize;

/// The characters that would turn the text around them, unseen.
const DIRECTION_MARKS: [std::ops::RangeInclusive<char>; 2] =
    ['\u{202A}'..='\u{202E}', '\u{2066}'..='\u{2069}'];

/// The pieces of a text that must each be laid out by itself, from left to right.
#[derive(Serialize)]
pub(super) struct Code(Vec<String>);

impl Code {
    /// In `'אב'][2]` or `'אב', 'גד'`, a browser would turn the syntax around with the letters.
    /// So a piece ends where such a string does, unless a Latin letter follows, which has the same effect.
    pub fn new(text: &str) -> Self {
        let (mut pieces, mut piece, mut may_run_leftwards) = (Vec::new(), String::new(), false);
        for (offset, c) in text.char_indices() {
            if c.is_alphabetic() {
                may_run_leftwards = !c.is_ascii();
            }
            let is_syntax = "'\"[]()>=#".contains(c);
            let next_word = || text[offset..].chars().find(|next| next.is_alphanumeric());
            if may_run_leftwards && is_syntax && next_word().is_some_and(|next| !next.is_ascii_alphabetic()) {
                pieces.push(std::mem::take(&mut piece));
                may_run_leftwards = false;
            }
            if DIRECTION_MARKS.iter().any(|marks| marks.contains(&c)) {
                piece.extend(c.escape_unicode());
            } else {
                piece.push(c);
            }
        }
        pieces.push(piece);
        Self(pieces)
    }
}
