//! The string that `locator()` takes: the second half of `grammar/playwright.ebnf`. All of it has the string's span.

use super::brackets::{self, Source};
use super::scoped::by_css;
use super::stages::{filter, says, search, visible};
use crate::compile::chain::{Chain, ChainCall, Value};
use crate::compile::ir::{Axis, Kind, NodeTest, Reach, Stage, Step, Type, Wording, Words};
use crate::compile::parse::{Namespaces, xpath};
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, Result, Span};

/// What stands between two `>>`.
pub(super) enum Part {
    Stage(Stage),
    /// An engine that holds another selector, as the call that means the same.
    Call(ChainCall),
}

/// `is_start` says that it searches from where the whole query does, and `is_last` that nothing follows it.
pub(super) fn parts(text: &str, is_start: bool, is_last: bool, span: Span) -> Result<Vec<Part>> {
    let texts = split(text);
    let mut parts = Vec::new();
    for (place, text) in texts.iter().enumerate() {
        let (engine, body) = engine_of(text.trim());
        let captured = engine.strip_prefix('*');
        let part = part(captured.unwrap_or(engine), body, is_start && place == 0, span);
        parts.push(part.map_err(|error| error.at(span))?);
        if captured.is_some() {
            if !is_last {
                let error = Error::untranslatable(
                    "a `*` before an engine is read only in a locator's last call",
                    span,
                );
                return Err(error.with_help("use `filter({ has: … })`"));
            }
            // The parts after it only say what it must hold.
            let rest = &texts[place + 1..];
            parts.extend((!rest.is_empty()).then(|| Part::Call(nested("has", rest.join(">>"), span))));
            break;
        }
    }
    Ok(parts)
}

/// It splits at `>>`, but not within quotes. In the plain words after `text=`, a quote is only a letter.
fn split(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut quote) = (Vec::new(), 0, None);
    let mut letters = text.char_indices();
    while let Some((place, letter)) = letters.next() {
        let is_in_words = || {
            let after_engine = text[start..place].trim_start().strip_prefix("text");
            after_engine
                .and_then(|rest| rest.trim_start().strip_prefix('='))
                .is_some_and(|words| !words.is_empty())
        };
        match letter {
            '\\' => _ = letters.next(),
            _ if quote == Some(letter) => quote = None,
            '"' | '\'' | '`' if quote.is_none() && !is_in_words() => quote = Some(letter),
            '>' if quote.is_none() && text[place..].starts_with(">>") => {
                parts.push(&text[start..place]);
                start = place + ">>".len();
                letters.next();
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

/// The engine that a part names or implies, and what it gives that.
fn engine_of(text: &str) -> (&str, &str) {
    let is_engine = |name: &str| {
        !name.is_empty()
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-+:*".contains(letter))
    };
    match text.split_once('=') {
        Some((name, body)) if is_engine(name.trim()) => (name.trim(), body),
        _ if brackets::unquoted(text).is_some() => ("text", text),
        _ if text.trim_start_matches('(').starts_with("//") || text.starts_with("..") => ("xpath", text),
        _ => match text.strip_prefix(":light(").and_then(|rest| rest.strip_suffix(')')) {
            Some(inner) => ("css:light", inner),
            None => ("css", text),
        },
    }
}

fn invalid(engine: &str, body: &str, span: Span) -> Error {
    Error::syntax(format!("`{engine}=` cannot take `{body}`"), span)
}

fn part(engine: &str, body: &str, is_start: bool, span: Span) -> Result<Part> {
    if let Some(internal) = engine.strip_prefix("internal:") {
        return internal_part(internal, body, span);
    }
    let light = engine.strip_suffix(":light").filter(|engine| !matches!(*engine, "role" | "nth" | "visible"));
    let stage = match light.unwrap_or(engine) {
        "css" => by_css(body, is_start, span)?,
        "xpath" => by_xpath(body, span)?,
        "role" => brackets::by_role(body, Source::User, span)?,
        "text" => by_text(body, span)?,
        name @ ("id" | "data-testid" | "data-test-id" | "data-test") => {
            search(Words::Attribute(name.to_owned()), &Wording::exact(body), span)
        }
        "nth" | "visible" if is_start => {
            return Err(Error::syntax(format!("`{engine}=` needs a selector before it"), span));
        }
        "nth" => Stage::Nth(body.trim().parse().map_err(|_| invalid(engine, body, span))?, span),
        "visible" => filter(visible(span), body.parse().map_err(|_| invalid(engine, body, span))?),
        _ => return Err(unknown(engine, span)),
    };
    Ok(Part::Stage(match stage {
        Stage::Step(expr, _) if light.is_some() => Stage::Step(expr, Reach::Light),
        other => other,
    }))
}

fn unknown(engine: &str, span: Span) -> Error {
    Error::syntax(format!("the selector engine `{engine}` is not known here"), span)
        .with_help("the known ones are css, xpath, text, role, id, data-testid, nth and visible")
}

/// The engines in which Playwright itself spells its calls, as its traces and its recorder's JSON show them.
fn internal_part(engine: &str, body: &str, span: Span) -> Result<Part> {
    let invalid = || invalid(&format!("internal:{engine}"), body, span);
    let string = || serde_json::from_str::<String>(body).map_err(|_| invalid());
    let wording = || internal_wording(body)?.ok_or_else(invalid);
    Ok(match engine {
        "role" => Part::Stage(brackets::by_role(body, Source::Playwright, span)?),
        "attr" | "testid" => Part::Stage(brackets::by_attribute(body, span)?),
        "text" => Part::Stage(search(Words::SmallestText, &wording()?, span)),
        "label" => Part::Stage(search(Words::Label, &wording()?, span)),
        "has-text" | "has-not-text" => {
            Part::Stage(filter(says(Words::Text, &wording()?, span), engine == "has-text"))
        }
        "has" => Part::Call(nested("has", string()?, span)),
        "has-not" => Part::Call(nested("hasNot", string()?, span)),
        "and" => Part::Call(nested("and", string()?, span)),
        "or" => Part::Call(nested("or", string()?, span)),
        "chain" => Part::Call(nested("locator", string()?, span)),
        "describe" => Part::Call(call("describe", Some(Value::Text(string()?)), span)),
        _ => return Err(unknown(&format!("internal:{engine}"), span)),
    })
}

fn call(method: &'static str, argument: Option<Value>, span: Span) -> ChainCall {
    ChainCall { method, argument: argument.map(|value| (value, span)), options: Vec::new(), span }
}

/// The call that gives a selector to a method, or to an option of `filter`.
fn nested(name: &'static str, selector: String, span: Span) -> ChainCall {
    let inner = Value::Chain(Chain(vec![call("locator", Some(Value::Text(selector)), span)]));
    match name {
        "has" | "hasNot" => ChainCall { options: vec![(name, inner, span)], ..call("filter", None, span) },
        method => call(method, Some(inner), span),
    }
}

fn as_pattern(text: &str) -> Result<Option<Wording>> {
    let Some((source, flags)) = text.strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) else {
        return Ok(None);
    };
    Ok(Some(Pattern::new(source, flags)?.into()))
}

/// `/Go/i`, `"Go"i` for any part, `"Go"s` or `"Go"` for the whole, or plain words.
fn internal_wording(text: &str) -> Result<Option<Wording>> {
    if !text.starts_with('"') {
        return Ok(as_pattern(text)?.or_else(|| Some(text.into())));
    }
    let string = serde_json::from_str::<String>(text.strip_suffix(['i', 's']).unwrap_or(text)).ok();
    Ok(string.map(|string| if text.ends_with('i') { string.into() } else { Wording::exact(string) }))
}

fn by_text(text: &str, span: Span) -> Result<Stage> {
    Ok(match (as_pattern(text)?, brackets::unquoted(text)) {
        (Some(pattern), _) => search(Words::SmallestText, &pattern, span),
        (None, Some(whole)) => search(Words::OwnText, &Wording::exact(whole), span),
        (None, None) => search(Words::SmallestText, &text.into(), span),
    })
}

fn by_xpath(text: &str, span: Span) -> Result<Stage> {
    let dot = if text.starts_with('/') { "." } else { "" };
    let mut expr = xpath::parse(&format!("{dot}{text}"), &Namespaces::default())?;
    expr.move_to(span);
    if expr.value_type() != Type::Nodes {
        let gives = expr.value_type().described();
        return Err(Error::syntax(format!("the XPath gives {gives}, and no elements"), span));
    }
    let mut steps = expr.steps().map_or_else(|| vec![Step::group(expr.clone())], <[Step]>::to_vec);
    if !expr.selects_elements(false) {
        steps.push(Step::along(Axis::Itself, NodeTest::ANY, span));
    }
    Ok(Stage::Step(Kind::Path(steps).at(span), Reach::Light))
}
