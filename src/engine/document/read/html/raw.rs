//! Where the text of a script, a style, a title and their like ends.

use memchr::{memchr_iter, memchr2};

/// Whether `bytes` start with `opening`, then `name` in any case, then something that ends a name.
fn is_tag(bytes: &[u8], opening: &[u8], name: &str) -> bool {
    bytes.strip_prefix(opening).and_then(|rest| rest.split_at_checked(name.len())).is_some_and(
        |(written, rest)| {
            written.eq_ignore_ascii_case(name.as_bytes())
                && matches!(rest.first(), Some(b'\t' | b'\n' | 0x0C | b' ' | b'/' | b'>'))
        },
    )
}

pub(super) fn text_length(bytes: &[u8], name: &str) -> usize {
    memchr_iter(b'<', bytes).find(|place| is_tag(&bytes[*place..], b"</", name)).unwrap_or(bytes.len())
}

/// Within `<!--`, a `<script>` takes the next end tag for its own.
pub(super) fn script_length(bytes: &[u8]) -> usize {
    enum Within {
        Script,
        Comment,
        InnerScript,
    }
    let (mut within, mut place) = (Within::Script, 0);
    while let Some(distance) = match within {
        Within::Script => memchr::memchr(b'<', &bytes[place..]),
        _ => memchr2(b'<', b'>', &bytes[place..]),
    } {
        let (before, rest) = bytes.split_at(place + distance);
        within = match within {
            Within::InnerScript if is_tag(rest, b"</", "script") => Within::Comment,
            _ if is_tag(rest, b"</", "script") => return before.len(),
            Within::Script if rest.starts_with(b"<!--") => Within::Comment,
            Within::Comment if is_tag(rest, b"<", "script") => Within::InnerScript,
            _ if rest[0] == b'>' && before.ends_with(b"--") => Within::Script,
            same => same,
        };
        place = before.len() + 1;
    }
    bytes.len()
}
