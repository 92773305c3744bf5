//! HTML's character references.

use html5ever::data::{C1_REPLACEMENTS, NAMED_ENTITIES};
use html5ever::tendril::StrTendril;
use memchr::memchr;

pub(super) fn decoded(mut rest: &str, in_attribute: bool) -> StrTendril {
    let mut out = StrTendril::with_capacity(rest.len() as u32);
    while let Some(place) = memchr(b'&', rest.as_bytes()) {
        out.push_slice(&rest[..place]);
        rest = &rest[place + 1..];
        let (characters, length) =
            numeric(rest).or_else(|| named(rest, in_attribute)).unwrap_or(([Some('&'), None], 0));
        characters.into_iter().flatten().for_each(|c| out.push_char(c));
        rest = &rest[length..];
    }
    out.push_slice(rest);
    out
}

/// Whether the text starts with a number that lacks its `;`.
pub(super) fn starts_unended(text: &str) -> bool {
    text.strip_prefix('&').and_then(numeric).is_some_and(|(_, length)| text.as_bytes()[length] != b';')
}

/// What follows the `&` stands for these characters, and is this long.
type Reference = ([Option<char>; 2], usize);

fn numeric(text: &str) -> Option<Reference> {
    let after = text.strip_prefix('#')?;
    let (digits, radix) = after.strip_prefix(['x', 'X']).map_or((after, 10), |digits| (digits, 16));
    let values = digits.chars().map_while(|c| c.to_digit(radix));
    let (code, count) = values.fold((0_u32, 0), |(code, count), digit| {
        (code.saturating_mul(radix).saturating_add(digit), count + 1)
    });
    let character = match code {
        0 => None,
        0x80..=0x9F => C1_REPLACEMENTS[code as usize - 0x80].or(char::from_u32(code)),
        _ => char::from_u32(code),
    };
    let length = text.len() - digits.len() + count + usize::from(digits[count..].starts_with(';'));
    (count > 0).then_some(([character.or(Some(char::REPLACEMENT_CHARACTER)), None], length))
}

/// The longest name that the text starts with. The table has each beginning of a name too, without characters.
fn named(text: &str, in_attribute: bool) -> Option<Reference> {
    let letters = text.bytes().take(32).take_while(u8::is_ascii_alphanumeric).count();
    let look_up = |length: usize| NAMED_ENTITIES.get(&text[..length]).map(|codes| (*codes, length));
    let ended = text[letters..].starts_with(';').then(|| look_up(letters + 1)).flatten();
    let unended = || (1..=letters).map_while(look_up).filter(|((first, _), _)| *first != 0).last();
    let ((first, second), length) = ended.or_else(unended)?;
    // `?a=1&copy=2` is an address.
    let runs_on =
        ended.is_none() && text[length..].starts_with(|c: char| c == '=' || c.is_ascii_alphanumeric());
    (!(in_attribute && runs_on))
        .then(|| ([first, second].map(|code| char::from_u32(code).filter(|c| *c != '\0')), length))
}
