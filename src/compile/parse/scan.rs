//! What the nom parsers share: positions, white space, and errors that say what was expected.

use std::cell::Cell;

use nom::bytes::complete::{tag, take_while};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::compile::ir::limits::check_nesting;
use crate::diagnostic::{Error, Result, Span};
use crate::markup::is_space;

/// `None` is a mismatch, after which another alternative may be tried.
pub(super) struct ScanError(Option<Error>);

pub(super) type Scan<'a, T> = IResult<&'a str, T, ScanError>;

impl nom::error::ParseError<&str> for ScanError {
    fn from_error_kind(_: &str, _: nom::error::ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: &str, _: nom::error::ErrorKind, other: Self) -> Self {
        other
    }
}

impl From<Error> for nom::Err<ScanError> {
    fn from(error: Error) -> Self {
        Self::Failure(ScanError(Some(error)))
    }
}

pub(super) fn mismatch<'a, T>() -> Scan<'a, T> {
    Err(nom::Err::Error(ScanError(None)))
}

pub(super) fn skip_space(input: &str) -> &str {
    input.trim_start_matches(is_space)
}

/// `text`, after any white space.
pub(super) fn symbol<'a>(text: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = ScanError> {
    preceded(take_while(is_space), tag(text))
}

/// The whole query, of which each parser's input is the rest.
pub(super) struct Source<'a> {
    text: &'a str,
    depth: Cell<usize>,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, depth: Cell::new(0) }
    }

    /// What was read between two rests of the input, without leading white space.
    pub fn span(&self, before: &str, after: &str) -> Span {
        let end = self.text.len() - after.len();
        Span::new((self.text.len() - skip_space(before).len()).min(end), end)
    }

    pub fn expected(&self, what: &str, input: &str) -> Error {
        let input = skip_space(input);
        let Some(first) = input.chars().next() else {
            return Error::syntax(
                format!("expected {what}, but the query ends here"),
                self.span(input, input),
            );
        };
        let word = input.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(input.len());
        let (found, rest) = input.split_at(word.max(first.len_utf8()));
        let found = match first {
            '\'' | '"' | '\\' => found.to_owned(),
            _ => found.chars().take(40).flat_map(char::escape_debug).collect(),
        };
        Error::syntax(format!("expected {what}, found `{found}`"), self.span(input, rest))
    }

    /// Runs `parser`, for which there is no alternative.
    pub fn require<T>(
        &self,
        what: &str,
        input: &'a str,
        mut parser: impl Parser<&'a str, Output = T, Error = ScanError>,
    ) -> Scan<'a, T> {
        match parser.parse(input) {
            Err(nom::Err::Error(_)) => Err(self.expected(what, input).into()),
            other => other,
        }
    }

    /// Reads the bracket `closing`.
    pub fn close(&self, closing: &'static str, input: &'a str) -> Scan<'a, &'a str> {
        symbol(closing).parse(input).map_err(|_| self.expected(&format!("`{closing}`"), input).into())
    }

    /// Runs `parser` one level deeper.
    pub fn nested<T>(&self, input: &'a str, parser: impl FnOnce(&'a str) -> Scan<'a, T>) -> Scan<'a, T> {
        let depth = self.depth.get();
        check_nesting(depth + 1, self.span(input, input))?;
        self.depth.set(depth + 1);
        let result = parser(input);
        self.depth.set(depth);
        result
    }

    /// Takes the result of the start rule. `more` is what could have continued the query.
    pub fn finish<T>(&self, result: Scan<'a, T>, more: &str) -> Result<T> {
        match result {
            Ok((rest, parsed)) if skip_space(rest).is_empty() => Ok(parsed),
            Ok((rest, _)) => Err(self.expected(more, rest)),
            Err(nom::Err::Failure(ScanError(Some(error)))) => Err(error),
            Err(_) => Err(self.expected("a query", self.text)),
        }
    }
}
