//! Splits XML into tags and text without checking it, for those who must know only where markup ends.

use memchr::{memchr, memchr3, memmem};
use sxd_document::XmlChar;

use crate::markup::is_space;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine::document) enum Kind {
    Text,
    Start,
    Empty,
    End,
    Comment,
    CData,
    Instruction,
    Doctype,
}

/// The token that `text` starts with, or `None` if more text could change that.
pub(in crate::engine::document) fn first(text: &str) -> Option<(Kind, &str)> {
    let bytes = text.as_bytes();
    let until = |start: usize, end: &str| {
        Some(start + memmem::find(bytes.get(start..)?, end.as_bytes())? + end.len())
    };
    let (kind, length) = match bytes {
        [] | [b'<'] => return None,
        [b'<', b'/', ..] => (Kind::End, memchr(b'>', bytes)? + 1),
        [b'<', b'?', ..] => (Kind::Instruction, until(2, "?>")?),
        [b'<', b'!', b'-', b'-', ..] => (Kind::Comment, until(4, "-->")?),
        [b'<', b'!', b'[', ..] => (Kind::CData, until(3, "]]>")?),
        [b'<', b'!', ..] => (Kind::Doctype, doctype_length(text)?),
        [b'<', ..] if text[1..].starts_with(XmlChar::is_name_start_char) => {
            let length = tag_length(bytes)?;
            (if bytes[length - 2] == b'/' { Kind::Empty } else { Kind::Start }, length)
        }
        _ => (Kind::Text, 1 + memchr(b'<', &bytes[1..])?),
    };
    Some((kind, &text[..length]))
}

/// The tokens up to the first that is not whole.
pub(in crate::engine::document) fn all(mut text: &str) -> impl Iterator<Item = (Kind, &str)> {
    std::iter::from_fn(move || first(text).inspect(|(_, token)| text = &text[token.len()..]))
}

/// The name in a start tag or an end tag.
pub(in crate::engine::document) fn name(tag: &str) -> &str {
    let rest = &tag[if tag.starts_with("</") { 2 } else { 1 }..];
    &rest[..rest
        .bytes()
        .position(|byte| is_space(byte.into()) || byte == b'/' || byte == b'>')
        .unwrap_or(rest.len())]
}

fn tag_length(bytes: &[u8]) -> Option<usize> {
    let mut place = 0;
    loop {
        place += memchr3(b'>', b'"', b'\'', &bytes[place..])? + 1;
        match bytes[place - 1] {
            b'>' => return Some(place),
            quote => place += memchr(quote, &bytes[place..])? + 1,
        }
    }
}

fn doctype_length(text: &str) -> Option<usize> {
    let (mut place, mut in_subset) = (2, false);
    loop {
        place += text[place..].find(['>', '"', '\'', '[', ']', '<'])?;
        let rest = &text[place..];
        place += match rest.as_bytes() {
            [b'>', ..] if !in_subset => return Some(place + 1),
            [quote @ (b'"' | b'\''), after @ ..] => memchr(*quote, after)? + 2,
            [b'<', b'!', b'-', b'-', ..] | [b'<', b'?', ..] => first(rest)?.1.len(),
            [bracket @ (b'[' | b']'), ..] => {
                in_subset = *bracket == b'[';
                1
            }
            _ => 1,
        };
    }
}
