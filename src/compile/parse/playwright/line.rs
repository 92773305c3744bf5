//! What stands around a locator in a line that Playwright's recorder wrote: `await`, an action, or an assertion.

use nom::Parser;
use nom::combinator::opt;

use super::literal;
use super::tokens::{after, is_same, name};
use crate::compile::parse::combinator::string::string as python_string;
use crate::compile::parse::scan::{Scan, Source, skip_space};

/// Each takes no other locator, so a line with one of them is about one locator.
#[rustfmt::skip]
const ACTIONS: &[&str] = &[
    "blur", "check", "clear", "click", "dblclick", "fill", "focus", "hover", "press", "pressSequentially",
    "scrollIntoViewIfNeeded", "selectOption", "selectText", "setChecked", "setInputFiles", "tap", "type", "uncheck",
    "waitFor",
];

/// What may follow the locator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Nothing,
    Action,
    Assertion,
}

/// The rest from the locator on. Without `page.` it is no line of a test, but a bare locator.
pub(super) fn opening(text: &str) -> (&str, Ending) {
    let rest = after(text, &["await"]).unwrap_or(text);
    let assertion = ["expect", "Expect", "assertThat"].into_iter().find_map(|call| after(rest, &[call, "("]));
    match assertion {
        Some(rest) => (rest, Ending::Assertion),
        None if after_page(rest).is_some() => (rest, Ending::Action),
        None => (text, Ending::Nothing),
    }
}

/// The rest after `page.`, `self.page.` or C#'s `Page.`. The recorder calls a second tab `page1`.
pub(super) fn after_page(input: &str) -> Option<&str> {
    let input = after(input, &["this", "."]).or_else(|| after(input, &["self", "."])).unwrap_or(input);
    let (rest, word) = name(input).ok()?;
    let is_page = matches!(word.trim_end_matches(|letter: char| letter.is_ascii_digit()), "page" | "Page");
    if is_page { after(rest, &["."]) } else { None }
}

/// Whether an action's name comes next. In C# it ends with `Async`.
pub(super) fn is_at_action(input: &str) -> bool {
    name(input).is_ok_and(|(_, word)| {
        ACTIONS.iter().any(|action| is_same(word.strip_suffix("Async").unwrap_or(word), action))
    })
}

/// Skips what follows the locator.
pub(super) fn closing<'a>(source: &Source<'a>, input: &'a str, ending: Ending) -> Scan<'a, ()> {
    match ending {
        Ending::Action if after(input, &["."]).is_some() => skip_call(source, input),
        Ending::Action | Ending::Nothing => Ok((input, ())),
        Ending::Assertion => {
            let (mut rest, _) = source.close(")", input)?;
            while after(rest, &["."]).is_some() {
                (rest, ()) = skip_call(source, rest)?;
            }
            Ok((rest, ()))
        }
    }
}

/// `.fill('a)')` or `.not`
fn skip_call<'a>(source: &Source<'a>, input: &'a str) -> Scan<'a, ()> {
    let (rest, _) = source.require("a call", source.close(".", input)?.0, name)?;
    let Some(mut rest) = after(rest, &["("]) else { return Ok((rest, ())) };
    let mut open_brackets = 1;
    while open_brackets > 0 {
        rest = skip_space(rest);
        if let Some(after_literal) = skip_literal(source, rest) {
            rest = after_literal;
            continue;
        }
        let mut letters = rest.chars();
        match letters.next().ok_or_else(|| source.expected("`)`", rest))? {
            '(' => open_brackets += 1,
            ')' => open_brackets -= 1,
            _ => {}
        }
        rest = letters.as_str();
    }
    Ok((rest, ()))
}

fn skip_literal<'a>(source: &Source<'a>, input: &'a str) -> Option<&'a str> {
    if let Ok((rest, Some(Ok(_)))) = opt(literal::pattern).parse(input) {
        return Some(rest);
    }
    python_string(source, input).or_else(|_| literal::string(source, input)).ok().map(|(rest, _)| rest)
}
