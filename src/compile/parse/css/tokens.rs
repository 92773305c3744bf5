//! Reading cssparser's tokens, with positions and with errors that say what was expected.

use cssparser::{ParseError, ParseErrorKind, Parser, Token};

use crate::diagnostic::{Error, Result, Span};

pub(super) fn offset(input: &Parser<'_>) -> usize {
    input.position().byte_index()
}

pub(super) fn since(start: usize, input: &Parser<'_>) -> Span {
    Span::new(start, offset(input))
}

#[inline]
pub(super) fn next_including_whitespace<'i>(input: &mut Parser<'i>) -> Option<Token<'i>> {
    input.next_including_whitespace().ok().cloned()
}

pub(super) fn peek<'i>(input: &mut Parser<'i>) -> Option<Token<'i>> {
    let before = input.state();
    let token = next_including_whitespace(input);
    input.reset(&before);
    token
}

/// Reads the token if it comes next, and tells whether it did.
pub(super) fn eat(input: &mut Parser<'_>, token: &Token<'_>) -> bool {
    let before = input.state();
    let is_next = input.next_including_whitespace().is_ok_and(|next| next == token);
    if !is_next {
        input.reset(&before);
    }
    is_next
}

/// The error for the next token.
pub(super) fn expected(what: &str, input: &mut Parser<'_>) -> Error {
    input.skip_whitespace();
    let start = input.position();
    let message = match input.next() {
        Ok(_) => format!("expected {what}, found `{}`", input.slice_from(start).trim_end()),
        Err(_) => format!("expected {what}, but the selector ends here"),
    };
    Error::syntax(message, since(start.byte_index(), input))
}

/// Runs a rule that must read all of its input.
pub(super) fn whole<T>(
    input: &mut Parser<'_>,
    rule: impl FnOnce(&mut Parser<'_>) -> Result<T>,
) -> Result<T, ParseError<Error>> {
    let parsed = rule(input).map_err(ParseError::custom)?;
    if input.is_exhausted() {
        Ok(parsed)
    } else {
        Err(ParseError::custom(expected("the end of the selector", input)))
    }
}

/// Our error out of cssparser's.
pub(super) fn unwrapped(error: ParseError<Error>, start: usize) -> Error {
    match error.kind {
        ParseErrorKind::Custom(error) => error,
        ParseErrorKind::Basic(_) => Error::syntax("this is not a selector", Span::new(start, start)),
    }
}
