//! The string that `locator()` takes: the second half of `grammar/playwright.ebnf`. All of it has the string's span.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::one_of;
use nom::combinator::opt;

use super::compile::{says, stage, state, visible};
use super::literal;
use crate::Pattern;
use crate::compile::ir::{
    Aria, Axis, Expr, Form, Kind, Match, Motion, NodeTest, Reach, Stage, Step, Test, Type, Wording, Words,
};
use crate::compile::parse::combinator::role;
use crate::compile::parse::scan::{Scan, skip_space, symbol};
use crate::compile::parse::{Namespaces, css, xpath};
use crate::diagnostic::{Error, Result, Span};

/// `is_start` says that it searches from where the whole query does.
pub(super) fn stages(text: &str, is_start: bool, span: Span) -> Result<Vec<Stage>> {
    let each = parts(text)
        .into_iter()
        .enumerate()
        .map(|(place, own)| part(own.trim(), is_start && place == 0, span));
    each.collect::<Result<_>>().map_err(|error| error.at(span))
}

/// It splits at `>>`, but not within quotes. In the plain words after `text=`, a quote is only a letter.
fn parts(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut quote, mut is_escaped) = (Vec::new(), 0, None, false);
    for (place, letter) in text.char_indices() {
        let words = text[start.min(place)..place]
            .trim_start()
            .strip_prefix("text")
            .and_then(|rest| rest.trim_start().strip_prefix('='));
        match letter {
            _ if std::mem::take(&mut is_escaped) || place < start => {}
            '\\' => is_escaped = true,
            _ if quote == Some(letter) => quote = None,
            '"' | '\'' | '`' if quote.is_none() && words.is_none_or(str::is_empty) => quote = Some(letter),
            '>' if quote.is_none() && text[place..].starts_with(">>") => {
                parts.push(&text[start..place]);
                start = place + 2;
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

fn unquoted(text: &str) -> Option<String> {
    let inside = ['"', '\''].iter().find_map(|quote| text.strip_prefix(*quote)?.strip_suffix(*quote))?;
    let mut letters = inside.chars();
    Some(
        std::iter::from_fn(|| {
            letters.next().map(|own| if own == '\\' { letters.next().unwrap_or(own) } else { own })
        })
        .collect(),
    )
}

fn part(text: &str, is_start: bool, span: Span) -> Result<Stage> {
    let is_engine = |name: &str| {
        !name.is_empty() && name.chars().all(|own| own.is_ascii_alphanumeric() || "_-+:*".contains(own))
    };
    let (engine, body) = match text.split_once('=').filter(|(name, _)| is_engine(name.trim())) {
        Some((name, body)) => (name.trim(), body),
        None if unquoted(text).is_some() => ("text", text),
        None if text.trim_start_matches('(').starts_with("//") || text.starts_with("..") => ("xpath", text),
        None => ("css", text),
    };
    let invalid = || Error::syntax(format!("`{engine}=` cannot take `{body}`"), span);
    Ok(match engine {
        "css" => by_css(body, is_start, span)?,
        "xpath" => by_xpath(body, span)?,
        "role" => by_role(body, span)?,
        "text" => {
            let pattern = body.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'));
            let test = match (pattern, unquoted(body)) {
                (Some((source, flags)), _) => {
                    says(Words::SmallestText, &Pattern::new(source, flags)?.into(), span)
                }
                (None, Some(text)) => says(Words::OwnText, &Wording::exact(text), span),
                (None, None) => says(Words::SmallestText, &body.into(), span),
            };
            stage(Axis::DescendantOrSelf, [test], span)
        }
        "id" | "data-testid" | "data-test-id" | "data-test" => stage(
            Axis::Descendant,
            [says(Words::Attribute(engine.to_owned()), &Wording::exact(body), span)],
            span,
        ),
        "nth" | "visible" if is_start => {
            return Err(Error::syntax(format!("`{engine}=` needs a selector before it"), span));
        }
        "nth" => Stage::Nth(body.trim().parse().map_err(|_| invalid())?, span),
        "visible" => stage(Axis::Itself, [visible(body.parse().map_err(|_| invalid())?, span)], span),
        _ => {
            let error = Error::syntax(format!("the selector engine `{engine}` is not known here"), span);
            return Err(error
                .with_help("the known ones are css, xpath, text, role, id, data-testid, nth and visible"));
        }
    })
}

fn by_css(text: &str, is_start: bool, span: Span) -> Result<Stage> {
    let mut expr = css::parse_for_playwright(text)?;
    expr.move_to(span);
    let is_complex = |own: &Expr| matches!(&own.kind, Kind::Test(Test::Matches(inner)) if inner.branches().iter().any(|one| one.steps().is_some_and(|steps| steps.len() > 2)));
    if !is_start && expr.any(&mut |own| is_complex(own)) {
        return Err(Error::untranslatable(
            "within another locator, `:is()` and `:not()` are read only without combinators",
            span,
        ));
    }
    let mut branches = expr.branches().to_vec();
    for branch in &mut branches {
        let Kind::Path(steps) = &mut branch.kind else { continue };
        // From the page, `:scope` is its root element.
        if is_start && steps[0].axis() != Some(Axis::Descendant) {
            steps.insert(0, Step::new(Motion::Scope, span));
        }
    }
    let last = branches[0]
        .steps()
        .and_then(<[Step]>::last)
        .filter(|last| last.element_name().is_some_and(|name| name.is_any()));
    let is_list =
        |own: &Expr| matches!(&own.kind, Kind::Test(Test::Matches(inner)) if inner.branches().len() > 1);
    let merges = branches.len() > 1
        || last.is_some_and(|last| !last.predicates.is_empty() && last.predicates.iter().all(is_list));
    Ok(Stage::Step(Expr::union(branches, span), if merges { Reach::Merging } else { Reach::Piercing }))
}

fn by_xpath(text: &str, span: Span) -> Result<Stage> {
    let mut expr = xpath::parse(
        &format!("{}{text}", if text.starts_with('/') { "." } else { "" }),
        &Namespaces::default(),
    )?;
    expr.move_to(span);
    if expr.value_type() != Type::Nodes {
        return Err(Error::syntax(
            format!("the XPath gives {}, and no elements", expr.value_type().described()),
            span,
        ));
    }
    let mut steps = expr.steps().map_or_else(|| vec![Step::group(expr.clone())], <[Step]>::to_vec);
    steps.extend((!expr.selects_elements(false)).then(|| Step::along(Axis::Itself, NodeTest::ANY, span)));
    Ok(Stage::Step(Kind::Path(steps).at(span), Reach::Light))
}

fn word(input: &str) -> Scan<'_, &str> {
    take_while1(|own: char| own.is_alphanumeric() || "-_".contains(own)).parse(skip_space(input))
}

/// What follows the name in `[name="Save" i]`.
fn comparison(input: &str) -> Scan<'_, Result<Wording>> {
    let (rest, operator) = alt((tag("="), tag("*="), tag("^="), tag("$="))).parse(skip_space(input))?;
    if let (rest, Some(pattern)) = opt(literal::pattern).parse(rest)? {
        return Ok((rest, pattern.map(Wording::from)));
    }
    let rest = skip_space(rest);
    let mut is_escaped = false;
    let end = rest.get(1..).filter(|_| rest.starts_with(['"', '\''])).and_then(|inside| {
        inside.find(|own| {
            let is_end = rest.starts_with(own) && !is_escaped;
            is_escaped = own == '\\' && !is_escaped;
            is_end
        })
    });
    let (rest, text) = match end {
        Some(end) => (&rest[end + 2..], unquoted(&rest[..end + 2]).unwrap_or_default()),
        None => word.map(str::to_owned).parse(rest)?,
    };
    let (rest, flag) = opt(one_of("iIsS")).parse(skip_space(rest))?;
    let how = match operator {
        "*=" => Match::Contains,
        "^=" => Match::StartsWith,
        "$=" => Match::EndsWith,
        _ => Match::Equals,
    };
    Ok((rest, Ok(Wording(Form::Text { how, text, any_case: matches!(flag, Some('i' | 'I')) }))))
}

fn by_role(text: &str, span: Span) -> Result<Stage> {
    let invalid = || {
        Error::syntax(format!("`role={text}` is not valid"), span)
            .with_help("write it as `role=button[name=\"Save\"]`")
    };
    let (mut rest, name) = word(text).map_err(|_| invalid())?;
    let (role, mut takes_hidden, mut tests) = (role(&name.to_lowercase(), span)?, false, Vec::new());
    while !skip_space(rest).is_empty() {
        let (after, (_, name, wording, _)) =
            (symbol("["), word, opt(comparison), symbol("]")).parse(rest).map_err(|_| invalid())?;
        let wording = wording.transpose()?;
        let value = match &wording {
            Some(Wording(Form::Text { text, .. })) => text,
            _ => "true",
        };
        match (name, &wording) {
            ("name", Some(wording)) => tests.push(says(Words::Name, wording, span)),
            ("include-hidden", _) => takes_hidden = value == "true",
            _ => tests.push(state(role, name, value, span)?),
        }
        rest = after;
    }
    tests.insert(0, Test::Aria(Aria::Cast { role, takes_hidden }).at(span));
    Ok(stage(Axis::Descendant, tests, span))
}
