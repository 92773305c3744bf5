//! The strings and the regular expression literals of JavaScript and Java.

use nom::Parser;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, one_of};

use super::tokens::variable;
use crate::compile::parse::scan::{Scan, Source, skip_space};
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, ErrorKind, Result};

pub(super) fn string<'a>(source: &Source<'a>, input: &'a str) -> Scan<'a, String> {
    let (mut rest, quote) = one_of("'\"`").parse(skip_space(input))?;
    let mut units = Vec::<u16>::new();
    loop {
        let mut letters = rest.chars();
        match letters.next() {
            Some(letter) if letter == quote => {
                return Ok((letters.as_str(), String::from_utf16_lossy(&units)));
            }
            Some('$') if quote == '`' && rest.starts_with("${") => {
                return Err(variable(source.span(rest, &rest[2..])).into());
            }
            Some('\\') => {
                let (after, code) = escape(letters.as_str()).ok_or_else(|| {
                    Error::syntax("this escape is not valid", source.span(rest, letters.as_str()))
                })?;
                match code.map(|code| (code, char::from_u32(code))) {
                    Some((_, Some(letter))) => units.extend(letter.encode_utf16(&mut [0; 2]).iter()),
                    Some((half, None)) => units.push(half as u16),
                    None => {}
                }
                letters = after.chars();
            }
            Some(letter) => units.extend(letter.encode_utf16(&mut [0; 2]).iter()),
            None => {
                let error = Error::syntax("the string has no closing quote", source.span(input, rest));
                return Err(error.with_help(format!("end it with {quote}")).into());
            }
        }
        rest = letters.as_str();
    }
}

/// What follows a backslash. A line break there gives nothing.
fn escape(input: &str) -> Option<(&str, Option<u32>)> {
    let letter = input.chars().next()?;
    let rest = &input[letter.len_utf8()..];
    let (digits, rest) = match letter {
        'u' if rest.starts_with('{') => rest[1..].split_once('}')?,
        'u' => rest.split_at_checked(4)?,
        'x' => rest.split_at_checked(2)?,
        '1'..='9' => return None,
        '\n' => return Some((rest, None)),
        _ => return Some((rest, Some(control_named(letter).unwrap_or(letter).into()))),
    };
    Some((rest, Some(u32::from_str_radix(digits, 16).ok().filter(|code| *code <= 0x10FFFF)?)))
}

fn control_named(letter: char) -> Option<char> {
    Some(match letter {
        '0' => '\0',
        'b' => '\u{8}',
        't' => '\t',
        'n' => '\n',
        'v' => '\u{b}',
        'f' => '\u{c}',
        'r' => '\r',
        _ => return None,
    })
}

/// `/…/flags`. The error has no place yet.
pub(super) fn pattern(input: &str) -> Scan<'_, Result<Pattern>> {
    let (body, _) = char('/').parse(skip_space(input))?;
    let (mut is_escaped, mut is_in_class) = (false, false);
    let end = body.find(|letter| {
        let is_end = letter == '/' && !is_escaped && !is_in_class;
        is_in_class = if is_escaped { is_in_class } else { letter == '[' || is_in_class && letter != ']' };
        is_escaped = letter == '\\' && !is_escaped;
        is_end
    });
    let Some(end) = end else {
        return Ok(("", Err(Error::new(ErrorKind::Syntax, "the regular expression has no closing `/`"))));
    };
    let (rest, flags) = take_while(|letter: char| letter.is_ascii_alphabetic()).parse(&body[end + 1..])?;
    Ok((rest, Pattern::new(&body[..end], flags)))
}
