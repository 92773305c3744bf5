//! Python's string literals.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::one_of;
use nom::combinator::opt;
use nom::multi::many1;

use crate::compile::parse::scan::{Scan, Source, skip_space};
use crate::diagnostic::Error;

/// One literal, or several in a row, which Python joins.
pub(crate) fn string<'a>(source: &Source<'a>, input: &'a str) -> Scan<'a, String> {
    many1(|input| literal(source, input)).map(|parts| parts.concat()).parse(input)
}

fn literal<'a>(source: &Source<'a>, input: &'a str) -> Scan<'a, String> {
    let quotes = alt((tag("'''"), tag("\"\"\""), tag("'"), tag("\"")));
    let (mut rest, (prefix, quote)) = (opt(one_of("rRuU")), quotes).parse(skip_space(input))?;
    let raw = matches!(prefix, Some('r' | 'R'));
    let mut text = String::new();
    loop {
        if let Some(after) = rest.strip_prefix(quote) {
            return Ok((after, text));
        }
        let mut chars = rest.chars();
        match (chars.next(), chars.clone().next()) {
            (Some('\\'), Some(next)) if raw => text.extend(['\\', chars.next().unwrap_or(next)]),
            (Some('\\'), Some(_)) => chars = escape(source, rest, &mut text)?.0.chars(),
            (Some(c), _) => text.push(c),
            (None, _) => {
                return Err(Error::syntax("the string has no closing quote", source.span(input, rest))
                    .with_help(format!("end it with {quote}"))
                    .into());
            }
        }
        rest = chars.as_str();
    }
}

/// `input` starts with a backslash.
fn escape<'a>(source: &Source<'a>, input: &'a str, text: &mut String) -> Scan<'a, ()> {
    let mut chars = input[1..].chars();
    let letter = chars.next();
    let (digits_from, least, most, radix) = match letter {
        Some('0'..='7') => (&input[1..], 1, 3, 8),
        Some('x') => (chars.as_str(), 2, 2, 16),
        Some('u') => (chars.as_str(), 4, 4, 16),
        Some('U') => (chars.as_str(), 8, 8, 16),
        Some('N') => {
            return Err(Error::syntax(
                "characters cannot be given by name",
                source.span(input, chars.as_str()),
            )
            .with_help("write the character itself, or its code: `\\u00e9`")
            .into());
        }
        _ => {
            match letter.map(|letter| (letter, "abfnrtv".find(letter))) {
                Some((_, Some(place))) => {
                    text.push(['\x07', '\x08', '\x0c', '\n', '\r', '\t', '\x0b'][place])
                }
                Some((c @ ('\\' | '\'' | '"'), _)) => text.push(c),
                Some(('\n', _)) | None => {}
                // Python keeps the backslash of an escape that it does not know.
                Some((c, _)) => text.extend(['\\', c]),
            }
            return Ok((chars.as_str(), ()));
        }
    };
    let (rest, digits) = take_while_m_n(0, most, |c: char| c.is_digit(radix)).parse(digits_from)?;
    let span = source.span(input, rest);
    if digits.len() < least {
        return Err(Error::syntax(format!("this escape needs {least} hexadecimal digits"), span).into());
    }
    let code = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
    text.push(code.ok_or_else(|| {
        Error::syntax("this is not the code of a character", span)
            .with_help("write a character past U+FFFF as itself, or with `\\U` and 8 digits")
    })?);
    Ok((rest, ()))
}

/// The literal that reads back as `text`.
pub(crate) fn quote(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let mut literal = String::from(quote);
    for c in text.chars() {
        match c {
            '\n' => literal.push_str("\\n"),
            _ if c == quote || c == '\\' => literal.extend(['\\', c]),
            _ if c.is_control() => literal.push_str(&format!("\\x{:02x}", u32::from(c))),
            _ => literal.push(c),
        }
    }
    literal.push(quote);
    literal
}
