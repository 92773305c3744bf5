//! Reads a chain of calls. One function for each rule of the first half of `grammar/playwright.ebnf`.

use std::cell::Cell;

use nom::Parser;
use nom::character::complete::i64;
use nom::combinator::opt;

use super::line::{self, Ending};
use super::literal;
use super::tokens::{after, is_same, name, variable};
use crate::compile::chain::{Chain, ChainCall, METHODS, Value};
use crate::compile::parse::combinator::string::string as python_string;
use crate::compile::parse::scan::{Scan, Source, skip_space, symbol};
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, Result, Span};

/// The names that Python gives to a call's one argument.
const ARGUMENT_NAMES: [&str; 7] =
    ["text", "role", "selector", "selector_or_locator", "test_id", "index", "locator"];

/// Whose rules the strings follow. Java's and C#'s are near enough to JavaScript's.
#[derive(Clone, Copy)]
enum Strings {
    Python,
    JavaScript,
}

pub(crate) fn read(text: &str) -> Result<Chain> {
    let text = text.trim_end().strip_suffix(';').unwrap_or(text);
    let mut grammar = Grammar { source: Source::new(text), strings: Cell::new(None), doubt: Cell::new(None) };
    let chain = grammar.line(text)?;
    match (grammar.doubt.take(), grammar.strings.get()) {
        (None, _) => Ok(chain),
        (Some(span), None) => {
            Err(Error::syntax("Python and JavaScript read an escape in this string differently", span)
                .with_help("write `\\\\` for a backslash, which both read alike"))
        }
        (Some(_), Some(_)) => {
            grammar.source = Source::new(text);
            grammar.line(text)
        }
    }
}

struct Grammar<'a> {
    source: Source<'a>,
    /// Once something has shown the language.
    strings: Cell<Option<Strings>>,
    /// A string that was read before that, and whose text depends on it.
    doubt: Cell<Option<Span>>,
}

impl<'a> Grammar<'a> {
    fn shows(&self, strings: Strings) {
        self.strings.set(self.strings.get().or(Some(strings)));
    }

    fn line(&self, text: &'a str) -> Result<Chain> {
        let (rest, ending) = line::opening(text);
        let whole = self.chain(rest, ending).and_then(|(rest, chain)| {
            let (rest, ()) = line::closing(&self.source, rest, ending)?;
            Ok((rest, chain))
        });
        self.source.finish(whole, "`.` and a call, or the end of the locator")
    }

    fn chain(&self, input: &'a str, ending: Ending) -> Scan<'a, Chain> {
        let (mut rest, mut calls) = (line::after_page(input).unwrap_or(input), Vec::new());
        loop {
            let (after_call, call) = self.call(rest, calls.is_empty())?;
            calls.push(call);
            match after(after_call, &["."]) {
                Some(next) if !(ending == Ending::Action && line::is_at_action(next)) => rest = next,
                _ => return Ok((after_call, Chain(calls))),
            }
        }
    }

    fn call(&self, input: &'a str, is_first: bool) -> Scan<'a, ChainCall> {
        let (rest, word) =
            self.source.require("a call such as `getByRole(…)` or `locator(…)`", input, name)?;
        let (span, arguments) = (self.source.span(input, rest), after(rest, &["("]));
        let Some((method, _)) = METHODS.into_iter().find(|(known, _)| is_same(word, known)) else {
            return Err(unknown_call(word, is_first && arguments.is_none(), span).into());
        };
        if word.contains(char::is_uppercase) {
            self.shows(Strings::JavaScript);
        } else if word.contains('_') || arguments.is_none() {
            self.shows(Strings::Python);
        }
        let mut call = ChainCall { method, argument: None, options: Vec::new(), span };
        let mut rest = match arguments {
            Some(arguments) => arguments,
            None if matches!(method, "first" | "last") => return Ok((rest, call)),
            None => return Err(self.source.expected("`(`", rest).into()),
        };
        loop {
            if let Some(rest) = after(rest, &[")"]) {
                return Ok((rest, ChainCall { span: self.source.span(input, rest), ..call }));
            }
            (rest, ()) = self.argument(rest, &mut call)?;
            if after(rest, &[")"]).is_none() {
                (rest, _) = self.source.require("`,` or `)`", rest, symbol(","))?;
            }
        }
    }

    fn argument(&self, input: &'a str, call: &mut ChainCall) -> Scan<'a, ()> {
        if let Some(rest) = after(input, &["{"]) {
            return self.object(rest, ":", call);
        }
        if let Some(class) = after(input, &["new"])
            && pattern_maker(input).is_none()
        {
            return self.options_class(class, call);
        }
        let mut start = input;
        if let Ok((rest, key)) = name(input)
            && let Some(rest) = after(rest, &["="])
        {
            if !ARGUMENT_NAMES.contains(&key) {
                self.shows(Strings::Python);
                return self.option(key, input, rest, call);
            }
            start = rest;
        }
        let (rest, value) = self.value(start)?;
        let span = self.source.span(input, rest);
        if call.argument.replace((value, span)).is_some() {
            return Err(Error::syntax(
                format!("`{}` takes one argument, and then options by name", call.method),
                span,
            )
            .into());
        }
        Ok((rest, ()))
    }

    /// Reads the value of the option `key`, which was written from `start` on.
    fn option(&self, key: &str, start: &'a str, input: &'a str, call: &mut ChainCall) -> Scan<'a, ()> {
        let (rest, value) = self.value(input)?;
        let span = self.source.span(start, rest);
        // C# has `NameRegex` and `NameString` beside `Name`.
        let bare_key = key.strip_suffix("Regex").or(key.strip_suffix("String")).unwrap_or(key);
        let Some(known) = call.known_options().iter().find(|known| is_same(bare_key, known)) else {
            let error =
                Error::syntax(format!("`{}` has no option `{key}` that is known here", call.method), span);
            return Err(error.suggest(key, call.known_options().iter().copied()).into());
        };
        call.options.retain(|(earlier, ..)| earlier != known);
        call.options.push((known, value, span));
        Ok((rest, ()))
    }

    /// What follows the `{` of JavaScript's `{ name: 'a' }` or C#'s `{ Name = "a" }`.
    fn object(&self, mut rest: &'a str, sign: &'static str, call: &mut ChainCall) -> Scan<'a, ()> {
        self.shows(Strings::JavaScript);
        loop {
            if let Some(rest) = after(rest, &["}"]) {
                return Ok((rest, ()));
            }
            let (after_key, key) = match opt(|input| literal::string(&self.source, input)).parse(rest)? {
                (after_key, Some(key)) => (after_key, key),
                _ => self.source.require("an option's name", rest, name.map(str::to_owned))?,
            };
            let value =
                after(after_key, &[sign]).ok_or_else(|| variable(self.source.span(rest, after_key)))?;
            (rest, ()) = self.option(&key, rest, value, call)?;
            match after(rest, &[","]) {
                Some(next) => rest = next,
                None => return Ok((self.source.close("}", rest)?.0, ())),
            }
        }
    }

    /// What follows the `new` of Java's `new Page.GetByRoleOptions().setName("a")` or C#'s `new() { Name = "a" }`.
    fn options_class(&self, input: &'a str, call: &mut ChainCall) -> Scan<'a, ()> {
        self.shows(Strings::JavaScript);
        let after_class =
            skip_space(input).trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '.');
        let after_brackets = after(after_class, &["(", ")"]);
        if let Some(rest) = after(after_brackets.unwrap_or(after_class), &["{"]) {
            return self.object(rest, "=", call);
        }
        let mut rest = after_brackets.ok_or_else(|| self.source.expected("`()`", after_class))?;
        while let Some(start) = after(rest, &["."]) {
            let (after_setter, setter) = self.source.require("a setter", start, name)?;
            let (value, _) = self.source.close("(", after_setter)?;
            let (after_value, ()) = self.option(setter.trim_start_matches("set"), start, value, call)?;
            (rest, _) = self.source.close(")", after_value)?;
        }
        Ok((rest, ()))
    }

    fn value(&self, input: &'a str) -> Scan<'a, Value> {
        if let (rest, Some(text)) = opt(|input| self.string(input)).parse(input)? {
            return Ok((rest, Value::Text(text)));
        }
        if let (rest, Some(pattern)) = opt(literal::pattern).parse(input)? {
            self.shows(Strings::JavaScript);
            let pattern = pattern.map_err(|error| error.at(self.source.span(input, rest)))?;
            return Ok((rest, Value::Pattern(pattern)));
        }
        if let (rest, Some(number)) = opt(i64).parse(skip_space(input))? {
            return Ok((rest, Value::Number(number)));
        }
        if let Some((rest, strings)) = pattern_maker(input) {
            self.shows(strings);
            return self.pattern(input, rest);
        }
        if let Some((rest, role)) = after(input, &["AriaRole", "."]).and_then(|rest| name(rest).ok()) {
            return Ok((rest, Value::Text(role.to_lowercase())));
        }
        match name(input) {
            Ok((rest, "true" | "True")) => Ok((rest, Value::Truth(true))),
            Ok((rest, "false" | "False")) => Ok((rest, Value::Truth(false))),
            Ok(_) => {
                let (rest, chain) = self.source.nested(input, |input| self.chain(input, Ending::Nothing))?;
                Ok((rest, Value::Chain(chain)))
            }
            Err(_) => Err(self.source.expected("a string, a regular expression or a locator", input).into()),
        }
    }

    /// Playwright hands the source to JavaScript, whichever language made the pattern.
    fn pattern(&self, start: &'a str, input: &'a str) -> Scan<'a, Value> {
        let (mut rest, text) = self.source.require("a string", input, |input| self.string(input))?;
        let (mut flags, mut joint) = (String::new(), ",");
        while let Some(next) = after(rest, &[joint]).filter(|next| after(next, &[")"]).is_none()) {
            let (after_flag, flag) = self.flag(after(next, &["flags", "="]).unwrap_or(next))?;
            flags += &flag;
            (rest, joint) = (after_flag, "|");
        }
        let (rest, _) = self.source.close(")", after(rest, &[","]).unwrap_or(rest))?;
        let pattern = Pattern::new(&text, &flags).map_err(|error| error.at(self.source.span(start, rest)))?;
        Ok((rest, Value::Pattern(pattern)))
    }

    /// As JavaScript's letters.
    fn flag(&self, input: &'a str) -> Scan<'a, String> {
        let classes = ["re", "Pattern", "RegexOptions"];
        match classes.into_iter().find_map(|class| name(after(input, &[class, "."])?).ok()) {
            Some((rest, "I" | "IGNORECASE" | "CASE_INSENSITIVE" | "IgnoreCase")) => {
                Ok((rest, "i".to_owned()))
            }
            Some((rest, "M" | "MULTILINE" | "Multiline")) => Ok((rest, "m".to_owned())),
            Some((rest, "S" | "DOTALL" | "Singleline")) => Ok((rest, "s".to_owned())),
            _ => self.source.require("a flag that Playwright takes", input, |input| self.string(input)),
        }
    }

    fn string(&self, input: &'a str) -> Scan<'a, String> {
        let (in_python, in_javascript) =
            (python_string(&self.source, input), literal::string(&self.source, input));
        match (self.strings.get(), in_python, in_javascript) {
            (Some(Strings::Python), string, _) | (Some(Strings::JavaScript), _, string) => string,
            (None, Ok((rest, text)), Ok((other_rest, other_text))) if rest == other_rest => {
                let literal = &input[..input.len() - rest.len()];
                if text != other_text && literal.contains(r"\U000") {
                    // Only Python has this escape for an emoji.
                    self.shows(Strings::Python);
                } else if text != other_text {
                    self.doubt.set(Some(self.source.span(input, rest)));
                }
                Ok((rest, text))
            }
            (None, string @ Ok(_), _) => string.inspect(|_| self.shows(Strings::Python)),
            (None, _, string) => string.inspect(|_| self.shows(Strings::JavaScript)),
        }
    }
}

/// The rest after `re.compile(` or its like.
fn pattern_maker(input: &str) -> Option<(&str, Strings)> {
    let makers: [(&[&str], Strings); 4] = [
        (&["re", ".", "compile", "("], Strings::Python),
        (&["Pattern", ".", "compile", "("], Strings::JavaScript),
        (&["new", "RegExp", "("], Strings::JavaScript),
        (&["new", "Regex", "("], Strings::JavaScript),
    ];
    makers.into_iter().find_map(|(tokens, strings)| Some((after(input, tokens)?, strings)))
}

fn unknown_call(word: &str, may_be_variable: bool, span: Span) -> Error {
    let error = Error::syntax(format!("`{word}` is no call that is known here"), span);
    if word.to_lowercase().contains("frame") {
        error.with_help("a query stays in one page: enter the frame with `locate(…).frame()`")
    } else if may_be_variable {
        variable(span)
    } else {
        error
            .with_help("give just the locator, without its action")
            .suggest(word, METHODS.map(|(known, _)| known))
    }
}
