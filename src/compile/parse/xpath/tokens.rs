//! XPath's names, numbers and operators.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::{opt, recognize, verify};
use sxd_document::XmlChar;

use crate::compile::ir::Kind;
use crate::compile::parse::scan::{Scan, mismatch, skip_space, symbol};

pub(super) const NODE_TYPES: [&str; 4] = ["node", "text", "comment", "processing-instruction"];

pub(super) fn ncname(input: &str) -> Scan<'_, &str> {
    recognize((satisfy(XmlChar::is_ncname_start_char), take_while(XmlChar::is_ncname_char)))
        .parse(skip_space(input))
}

/// The step for the attribute of HTML that `input` starts with, such as `v-on:update:value` or `@click`.
pub(super) fn by_whole_name(input: &str) -> String {
    let is_in_name = |c: &char| c.is_ncname_char() || matches!(c, ':' | '@');
    let name: String = skip_space(input).chars().take_while(is_in_name).collect();
    format!("@*[name()='{}']", name.to_ascii_lowercase())
}

pub(super) fn qname(input: &str) -> Scan<'_, &str> {
    recognize((ncname, opt((char(':'), ncname)))).parse(skip_space(input))
}

/// A symbol, or a whole word: `or` does not start `order`.
pub(super) fn operator<'a>(text: &'static str, input: &'a str) -> Scan<'a, &'a str> {
    if text.starts_with(char::is_alphabetic) {
        verify(ncname, |word: &str| word == text).parse(input)
    } else {
        symbol(text).parse(input)
    }
}

pub(super) fn number(input: &str) -> Scan<'_, Kind> {
    // Not `digit0`: at the end of the input, nom 8.0 leaves what it reads out of `recognize`.
    let whole = recognize((digit1, opt((char('.'), take_while(|c: char| c.is_ascii_digit())))));
    let (rest, digits) = alt((whole, recognize((char('.'), digit1)))).parse(skip_space(input))?;
    digits.parse().map_or_else(|_| mismatch(), |number| Ok((rest, Kind::Number(number))))
}
