//! Going through the text of a query that does not parse.

use crate::compile::parse::Language;

/// The length of the string that `text` starts with, its quotes included.
pub(super) fn string_length(text: &str, language: Language) -> usize {
    let has_escapes = matches!(language, Language::Css | Language::Elkweri);
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((place, byte)) = bytes.next() {
        if byte == text.as_bytes()[0] {
            return place + 1;
        } else if byte == b'\\' && has_escapes {
            bytes.next();
        }
    }
    text.len()
}

/// Goes through a selector, and lets `rewrite` replace what starts at each place outside strings and
/// escapes. It gives the replacement and the length of what that replaces.
pub(super) fn rewritten(
    text: &str,
    language: Language,
    mut rewrite: impl FnMut(&str, &str) -> Option<(String, usize)>,
) -> String {
    if language != Language::Css {
        return text.to_owned();
    }
    let (mut out, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let kept = match first {
            '"' | '\'' => string_length(rest, language),
            '\\' => rest.chars().take(2).map(char::len_utf8).sum(),
            '[' => bracket_length(rest),
            _ => first.len_utf8(),
        };
        let (new, length) = rewrite(&out, rest).unwrap_or_else(|| (rest[..kept].to_owned(), kept));
        out.push_str(&new);
        rest = &rest[length..];
    }
    out + rest
}

/// The length of the `[…]` that `text` starts with, counting the brackets within it.
pub(super) fn bracket_length(text: &str) -> usize {
    let (mut depth, mut place) = (0, 0);
    while let Some(byte) = text.as_bytes().get(place) {
        depth += i32::from(*byte == b'[') - i32::from(*byte == b']');
        place += if matches!(byte, b'"' | b'\'') { string_length(&text[place..], Language::Css) } else { 1 };
        if depth == 0 {
            break;
        }
    }
    place
}
