//! Reads a chain of calls. One function for each rule of the first half of `grammar/playwright.ebnf`.

use std::cell::Cell;

use nom::Parser;
use nom::bytes::complete::take_while1;
use nom::character::complete::i64;
use nom::combinator::opt;

use super::literal;
use crate::Pattern;
use crate::compile::chain::{Call, Chain, METHODS, Value};
use crate::compile::parse::combinator::string::string as python_string;
use crate::compile::parse::scan::{Scan, Source, skip_space, symbol};
use crate::diagnostic::{Error, Result, Span};

pub(crate) fn read(text: &str) -> Result<Chain> {
    let text = text.trim_end().strip_suffix(';').unwrap_or(text);
    let mut grammar =
        Grammar { source: Source::new(text), is_python: Cell::new(None), doubt: Cell::new(None) };
    let chain = grammar.source.finish(grammar.chain(text), "`.` and a call, or the end of the locator")?;
    match (grammar.doubt.take(), grammar.is_python.get()) {
        (None, _) => Ok(chain),
        (Some(span), None) => {
            Err(Error::syntax("Python and JavaScript read an escape in this string differently", span)
                .with_help("write `\\\\` for a backslash, which both read alike"))
        }
        (Some(_), Some(_)) => {
            grammar.source = Source::new(text);
            grammar.source.finish(grammar.chain(text), "")
        }
    }
}

pub(super) fn variable(span: Span) -> Error {
    Error::syntax("a variable cannot be read, since only the running test knows its value", span)
        .with_help("write the value in its place")
}

struct Grammar<'a> {
    source: Source<'a>,
    /// Once something has shown the language.
    is_python: Cell<Option<bool>>,
    /// A string that was read before that, and whose text depends on it.
    doubt: Cell<Option<Span>>,
}

fn name(input: &str) -> Scan<'_, &str> {
    take_while1(|letter: char| letter.is_alphanumeric() || letter == '_' || letter == '$')
        .parse(skip_space(input))
}

/// The rest after these tokens.
fn after<'a>(input: &'a str, tokens: &[&'static str]) -> Option<&'a str> {
    tokens.iter().try_fold(input, |rest, token| match name(rest) {
        Ok((rest, word)) => (word == *token).then_some(rest),
        Err(_) => symbol(token).parse(rest).ok().map(|(rest, _)| rest),
    })
}

fn is_same(written: &str, known: &str) -> bool {
    written.replace('_', "").eq_ignore_ascii_case(known)
}

impl<'a> Grammar<'a> {
    fn shows(&self, is_python: bool) {
        self.is_python.set(self.is_python.get().or(Some(is_python)));
    }

    fn chain(&self, input: &'a str) -> Scan<'a, Chain> {
        let starts: [&[&str]; 3] = [&["page", "."], &["this", ".", "page", "."], &["self", ".", "page", "."]];
        let (mut rest, mut calls) =
            (starts.iter().find_map(|start| after(input, start)).unwrap_or(input), Vec::new());
        loop {
            let (next, call) = self.call(rest, calls.is_empty())?;
            calls.push(call);
            match after(next, &["."]) {
                Some(next) => rest = next,
                None => return Ok((next, Chain(calls))),
            }
        }
    }

    fn call(&self, input: &'a str, is_first: bool) -> Scan<'a, Call> {
        let (rest, word) =
            self.source.require("a call such as `getByRole(…)` or `locator(…)`", input, name)?;
        let (span, open) = (self.source.span(input, rest), after(rest, &["("]));
        let Some((method, options)) = METHODS.into_iter().find(|(known, _)| is_same(word, known)) else {
            let error = Error::syntax(format!("`{word}` is no call that is known here"), span);
            return Err(match word.to_lowercase().contains("frame") {
                true => {
                    error.with_help("a query stays in one page: enter the frame with `locate(…).frame()`")
                }
                false if is_first && open.is_none() => variable(span),
                false => error
                    .with_help("give just the locator, without its action")
                    .suggest(word, METHODS.map(|(known, _)| known)),
            }
            .into());
        };
        if word.contains('_') || open.is_none() || word.contains(char::is_uppercase) {
            self.shows(!word.contains(char::is_uppercase));
        }
        let mut call = Call { method, argument: None, options: Vec::new(), span };
        let Some(mut rest) = open else {
            return if matches!(method, "first" | "last") {
                Ok((rest, call))
            } else {
                Err(self.source.expected("`(`", rest).into())
            };
        };
        loop {
            if let Some(rest) = after(rest, &[")"]) {
                return Ok((rest, Call { span: self.source.span(input, rest), ..call }));
            }
            rest = self.argument(rest, &mut call, options)?.0;
            if after(rest, &[")"]).is_none() {
                rest = self.source.require("`,` or `)`", rest, symbol(","))?.0;
            }
        }
    }

    fn argument(&self, input: &'a str, call: &mut Call, options: &[&'static str]) -> Scan<'a, ()> {
        let mut option = |key: &str, start: &'a str, before: &'a str| {
            let (rest, value) = self.value(before)?;
            let span = self.source.span(start, rest);
            let known = options.iter().find(|known| is_same(key, known)).ok_or_else(|| {
                Error::syntax(format!("`{}` has no option `{key}` that is known here", call.method), span)
                    .suggest(key, options.iter().copied())
            })?;
            call.options.retain(|(own, ..)| own != known);
            call.options.push((known, value, span));
            Ok::<_, nom::Err<_>>(rest)
        };
        if let Some(mut rest) = after(input, &["{"]) {
            self.shows(false);
            while after(rest, &["}"]).is_none() {
                let quoted = opt(|own| literal::string(&self.source, own)).parse(rest)?;
                let (next, key) = match quoted {
                    (next, Some(key)) => (next, key),
                    _ => self.source.require("an option's name", rest, name.map(str::to_owned))?,
                };
                rest = option(
                    &key,
                    rest,
                    after(next, &[":"]).ok_or_else(|| variable(self.source.span(rest, next)))?,
                )?;
                rest = after(rest, &[","]).map_or_else(|| self.source.close("}", rest).map(|_| rest), Ok)?;
            }
            return Ok((self.source.close("}", rest)?.0, ()));
        }
        if let Some(class) = after(input, &["new"]).filter(|rest| after(rest, &["RegExp"]).is_none()) {
            self.shows(false);
            let rest = skip_space(class)
                .trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '.');
            let mut rest = after(rest, &["(", ")"]).ok_or_else(|| self.source.expected("`()`", rest))?;
            while let Some(start) = after(rest, &["."]) {
                let (next, setter) = self.source.require("a setter", start, name)?;
                let next = option(setter.trim_start_matches("set"), start, self.source.close("(", next)?.0)?;
                rest = self.source.close(")", next)?.0;
            }
            return Ok((rest, ()));
        }
        let keyword = name(input).ok().and_then(|(rest, key)| Some((key, after(rest, &["="])?)));
        let is_main = |key: &str| {
            ["text", "role", "selector", "selector_or_locator", "test_id", "index", "locator"].contains(&key)
        };
        if let Some((key, rest)) = keyword.filter(|(key, _)| !is_main(key)) {
            self.shows(true);
            return Ok((option(key, input, rest)?, ()));
        }
        let (rest, value) = self.value(keyword.map_or(input, |(_, rest)| rest))?;
        let span = self.source.span(input, rest);
        match call.argument.replace((value, span)) {
            Some(_) => Err(Error::syntax(
                format!("`{}` takes one argument, and then options by name", call.method),
                span,
            )
            .into()),
            None => Ok((rest, ())),
        }
    }

    fn value(&self, input: &'a str) -> Scan<'a, Value> {
        if let (rest, Some(text)) = opt(|own| self.string(own)).parse(input)? {
            return Ok((rest, Value::Text(text)));
        }
        if let (rest, Some(pattern)) = opt(literal::pattern).parse(input)? {
            self.shows(false);
            return Ok((
                rest,
                Value::Pattern(pattern.map_err(|error| error.at(self.source.span(input, rest)))?),
            ));
        }
        if let (rest, Some(number)) = opt(i64).parse(skip_space(input))? {
            return Ok((rest, Value::Number(number)));
        }
        let makers: [&[&str]; 3] =
            [&["re", ".", "compile", "("], &["Pattern", ".", "compile", "("], &["new", "RegExp", "("]];
        if let Some((place, rest)) =
            makers.iter().enumerate().find_map(|(place, own)| Some((place, after(input, own)?)))
        {
            self.shows(place == 0);
            return self.pattern(input, rest);
        }
        if let Some((rest, role)) = after(input, &["AriaRole", "."]).and_then(|rest| name(rest).ok()) {
            return Ok((rest, Value::Text(role.to_lowercase())));
        }
        match name(input) {
            Ok((rest, word @ ("true" | "false" | "True" | "False"))) => {
                Ok((rest, Value::Truth(word.eq_ignore_ascii_case("true"))))
            }
            Ok(_) => self
                .source
                .nested(input, |input| self.chain(input))
                .map(|(rest, chain)| (rest, Value::Chain(chain))),
            Err(_) => Err(self.source.expected("a string, a regular expression or a locator", input).into()),
        }
    }

    fn pattern(&self, start: &'a str, input: &'a str) -> Scan<'a, Value> {
        let (mut rest, text) = self.source.require("a string", input, |own| self.string(own))?;
        let (mut flags, mut joint) = (String::new(), ",");
        while let Some(next) = after(rest, &[joint]).filter(|next| after(next, &[")"]).is_none()) {
            let next = after(next, &["flags", "="]).unwrap_or(next);
            let constant = ["re", "Pattern"].into_iter().find_map(|own| name(after(next, &[own, "."])?).ok());
            let (after_flag, flag) = match constant {
                Some((rest, "I" | "IGNORECASE" | "CASE_INSENSITIVE")) => (rest, "i".to_owned()),
                Some((rest, "M" | "MULTILINE")) => (rest, "m".to_owned()),
                Some((rest, "S" | "DOTALL")) => (rest, "s".to_owned()),
                _ => self.source.require("a flag that Playwright takes", next, |own| self.string(own))?,
            };
            (rest, joint, flags) = (after_flag, "|", flags + flag.as_str());
        }
        let (rest, _) = self.source.close(")", after(rest, &[","]).unwrap_or(rest))?;
        let pattern = Pattern::new(&text, &flags).map_err(|error| error.at(self.source.span(start, rest)))?;
        Ok((rest, Value::Pattern(pattern)))
    }

    fn string(&self, input: &'a str) -> Scan<'a, String> {
        let (in_python, elsewhere) =
            (python_string(&self.source, input), literal::string(&self.source, input));
        match (self.is_python.get(), in_python, elsewhere) {
            (Some(true), own, _) | (Some(false), _, own) => own,
            (None, Ok((rest, text)), Ok((other_rest, other))) if rest == other_rest => {
                if text != other {
                    self.doubt.set(Some(self.source.span(input, rest)));
                }
                Ok((rest, text))
            }
            (None, own @ Ok(_), _) => own.inspect(|_| self.shows(true)),
            (None, _, own) => own.inspect(|_| self.shows(false)),
        }
    }
}
