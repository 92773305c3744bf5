//! The selectors whose conditions stand in brackets, as in `role=button[name="Save" i][pressed]`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{anychar, char, none_of, one_of};
use nom::combinator::{opt, recognize, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};

use super::literal;
use super::stages::{RoleSearch, search};
use crate::compile::ir::{Form, Match, Stage, Wording, Words};
use crate::compile::parse::scan::{Scan, skip_space, symbol};
use crate::diagnostic::{Error, Result, Span};

/// Who wrote the selector. In Playwright's own, `[name="Save"i]` takes any part of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    User,
    Playwright,
}

/// The text between the quotes at its two ends, where a backslash only keeps the next letter.
pub(super) fn unquoted(text: &str) -> Option<String> {
    let inside = ['"', '\''].iter().find_map(|quote| text.strip_prefix(*quote)?.strip_suffix(*quote))?;
    let (mut letters, mut plain) = (inside.chars(), String::new());
    while let Some(letter) = letters.next() {
        plain.push(if letter == '\\' { letters.next().unwrap_or(letter) } else { letter });
    }
    Some(plain)
}

fn word(input: &str) -> Scan<'_, &str> {
    let is_part =
        |letter: char| letter.is_ascii_alphanumeric() || !letter.is_ascii() || "-_+.".contains(letter);
    take_while1(is_part).parse(skip_space(input))
}

fn quoted(input: &str) -> Scan<'_, String> {
    let between = |quote: char, end: &'static str| {
        delimited(char(quote), many0(alt((preceded(char('\\'), anychar), none_of(end)))), char(quote))
    };
    alt((between('"', "\""), between('\'', "'"))).map(String::from_iter).parse(skip_space(input))
}

/// What follows the name in `[name="Save" i]`.
fn comparison(input: &str, source: Source) -> Scan<'_, Result<Wording>> {
    let (rest, how) = alt((
        value(Match::Equals, tag("=")),
        value(Match::Contains, tag("*=")),
        value(Match::StartsWith, tag("^=")),
        value(Match::EndsWith, tag("$=")),
        value(Match::Word, tag("~=")),
        value(Match::Dash, tag("|=")),
    ))
    .parse(skip_space(input))?;
    if let (rest, Some(pattern)) = opt(literal::pattern).parse(rest)? {
        return Ok((rest, pattern.map(Wording::from)));
    }
    let (rest, text) = alt((quoted, word.map(str::to_owned))).parse(rest)?;
    let (rest, flag) = opt(recognize(one_of("iIsS"))).parse(skip_space(rest))?;
    let any_case = matches!(flag, Some("i" | "I"));
    let how =
        if source == Source::Playwright && any_case && how == Match::Equals { Match::Contains } else { how };
    Ok((rest, Ok(Wording(Form::Text { how, text, any_case }))))
}

/// A bracket's name, and what it is compared with.
type Condition<'a> = (&'a str, Option<Wording>);

fn conditions(input: &str, source: Source) -> Option<Result<Vec<Condition<'_>>>> {
    let bracket = delimited(symbol("["), (word, opt(|input| comparison(input, source))), symbol("]"));
    let (rest, all) = many0(bracket).parse(input).ok()?;
    let all = all.into_iter().map(|(name, wording)| Ok((name, wording.transpose()?)));
    skip_space(rest).is_empty().then(|| all.collect())
}

/// The value of a state. `[pressed]` is `[pressed=true]`.
fn setting(wording: Option<&Wording>) -> Option<&str> {
    match wording {
        None => Some("true"),
        Some(Wording(Form::Text { how: Match::Equals, text, .. })) => Some(text),
        Some(_) => None,
    }
}

pub(super) fn by_role(text: &str, source: Source, span: Span) -> Result<Stage> {
    let invalid = || {
        Error::syntax(format!("`role={text}` is not valid"), span)
            .with_help("write it as `role=button[name=\"Save\"]`")
    };
    let (rest, role) = word(text).map_err(|_| invalid())?;
    let conditions = conditions(rest, source).ok_or_else(invalid)??;
    let hidden = conditions.iter().rfind(|(name, _)| *name == "include-hidden");
    let takes_hidden = hidden.is_some_and(|(_, wording)| setting(wording.as_ref()) == Some("true"));
    let mut search = RoleSearch::new(role, takes_hidden, span, span)?;
    for (name, wording) in &conditions {
        match (*name, wording) {
            ("name" | "description", Some(wording)) => search.add_text(name, wording, span),
            ("include-hidden", _) => {}
            _ => search.add_state(name, setting(wording.as_ref()).ok_or_else(invalid)?, span)?,
        }
    }
    Ok(search.into_stage(span))
}

/// `[placeholder="Search"i]`
pub(super) fn by_attribute(text: &str, span: Span) -> Result<Stage> {
    let invalid = || Error::syntax(format!("`{text}` is no attribute with a value"), span);
    match &conditions(text, Source::Playwright).ok_or_else(invalid)??[..] {
        [(name, Some(wording))] => Ok(search(Words::Attribute(name.to_ascii_lowercase()), wording, span)),
        _ => Err(invalid()),
    }
}
