//! The words and signs of a chain of calls.

use nom::Parser;
use nom::bytes::complete::take_while1;

use crate::compile::parse::scan::{Scan, skip_space, symbol};
use crate::diagnostic::{Error, Span};

pub(super) fn name(input: &str) -> Scan<'_, &str> {
    take_while1(|letter: char| letter.is_alphanumeric() || letter == '_' || letter == '$')
        .parse(skip_space(input))
}

/// The rest after these tokens.
pub(super) fn after<'a>(input: &'a str, tokens: &[&'static str]) -> Option<&'a str> {
    tokens.iter().try_fold(input, |rest, token| match name(rest) {
        Ok((rest, word)) => (word == *token).then_some(rest),
        Err(_) => symbol(token).parse(rest).ok().map(|(rest, _)| rest),
    })
}

/// Whether it is JavaScript's name as any of the languages spells it.
pub(super) fn is_same(written: &str, known: &str) -> bool {
    written.replace('_', "").eq_ignore_ascii_case(known)
}

pub(super) fn variable(span: Span) -> Error {
    Error::syntax("a variable cannot be read, since only the running test knows its value", span)
        .with_help("write the value in its place")
}
