//! Pseudo-classes.

use cssparser::{CowRcStr, Parser, ToCss, Token, parse_nth};

use super::Grammar;
use super::pseudo_elements::no_element;
use super::tokens::{expected, next_including_whitespace, since};
use crate::compile::ir::{
    Among, Aria, Axis, Expr, Function, Kind, Name, Series, Space, State, Step, Test, Trait,
};
use crate::diagnostic::{Error, Result, Span};
use crate::markup::is_language_tag;

#[rustfmt::skip]
const SUPPORTED: &[&str] = &[
    "root", "scope", "empty", "link", "any-link", "checked", "enabled", "disabled", "required", "optional",
    "first-child", "last-child", "only-child", "first-of-type", "last-of-type", "only-of-type",
    "is", "where", "not", "has", "lang", "contains", "nth-child", "nth-last-child", "nth-of-type", "nth-last-of-type",
    "open", "default", "read-only", "read-write", "placeholder-shown", "in-range", "out-of-range", "dir",
];

/// Valid in a browser, so `:is()` must refuse them and not drop them.
#[rustfmt::skip]
const OF_THE_BROWSER: &[&str] = &[
    "active", "active-view-transition", "active-view-transition-type", "autofill", "blank", "buffering", "current",
    "defined", "focus", "focus-visible", "focus-within", "fullscreen", "future", "has-slotted", "heading", "host",
    "host-context", "hover", "indeterminate", "interest-source", "interest-target", "invalid", "local-link",
    "modal", "muted", "past", "paused", "picture-in-picture", "playing", "popover-open", "seeking", "stalled",
    "state", "target", "target-after", "target-before", "target-current", "target-within", "user-invalid",
    "user-valid", "valid", "visited", "volume-locked", "window-inactive", "xr-overlay",
];

/// Those that a search of a live page asks each element about. Chromium and Firefox both have them.
#[rustfmt::skip]
const ASKED_OF_THE_BROWSER: &[&str] = &[
    "active", "autofill", "defined", "focus", "focus-visible", "focus-within", "fullscreen", "hover",
    "indeterminate", "invalid", "modal", "popover-open", "target", "user-invalid", "user-valid", "valid", "visited",
];

pub(crate) fn is_pseudo_class(name: &str) -> bool {
    SUPPORTED.contains(&name) || OF_THE_BROWSER.contains(&name) || name.starts_with("-webkit-")
}

/// Chromium matches nothing for an An+B with a number outside this range.
const NTH_RANGE: std::ops::Range<i64> = -(1 << 30)..1 << 30;

/// Reads what follows the colon at `start`.
pub(super) fn pseudo_class(grammar: &mut Grammar<'_>, input: &mut Parser<'_>, start: usize) -> Result<Kind> {
    let token = next_including_whitespace(input);
    let span = since(start, input);
    match token {
        Some(Token::Ident(name)) => {
            let name = name.to_ascii_lowercase();
            if grammar.is_playwright && name == "visible" {
                return Ok(Kind::Test(Test::Aria(Aria::Trait(Trait::Visible))));
            }
            let of_browser =
                || ASKED_OF_THE_BROWSER.contains(&&*name).then(|| Kind::Test(Test::Browser(name.clone())));
            plain(&name, span).or_else(of_browser).ok_or_else(|| unknown(grammar, &name, span))
        }
        Some(Token::Function(name)) => {
            let name = name.to_ascii_lowercase();
            grammar.block(input, |grammar, input| functional(grammar, &name, input, span))
        }
        Some(Token::Colon) => Err(Error::syntax("a pseudo-element can only end a whole selector", span)),
        _ => Err(Error::syntax("expected a pseudo-class after `:`", span)),
    }
}

fn plain(name: &str, span: Span) -> Option<Kind> {
    let among = || if name.ends_with("-child") { Among::Elements } else { Among::SameType };
    let edge = |from_end| Test::Sibling(Series::only(1, from_end), among());
    Some(Kind::Test(match name {
        "root" => Test::Root,
        "scope" => Test::Scope,
        "empty" => Test::Empty,
        // A browser treats every link as unvisited in `querySelectorAll`.
        "link" | "any-link" => Test::State(State::Link),
        "checked" => Test::State(State::Checked),
        "enabled" => Test::State(State::Enabled),
        "disabled" => Test::State(State::Disabled),
        "required" => Test::State(State::Required),
        "optional" => Test::State(State::Optional),
        "open" => Test::State(State::Open),
        "default" => Test::State(State::Default),
        "read-only" => Test::State(State::ReadOnly),
        "read-write" => Test::State(State::ReadWrite),
        "placeholder-shown" => Test::State(State::PlaceholderShown),
        "in-range" => Test::State(State::InRange),
        "out-of-range" => Test::State(State::OutOfRange),
        "first-child" | "first-of-type" => edge(false),
        "last-child" | "last-of-type" => edge(true),
        "only-child" | "only-of-type" => {
            return Some(Kind::And(vec![edge(false).at(span), edge(true).at(span)]));
        }
        _ => return None,
    }))
}

fn functional(grammar: &mut Grammar<'_>, name: &str, input: &mut Parser<'_>, span: Span) -> Result<Kind> {
    if grammar.is_playwright
        && let Some(of_playwright) = super::playwright::functional(grammar, name, input, span)?
    {
        return Ok(of_playwright);
    }
    Ok(match name {
        "is" | "where" if grammar.is_playwright => {
            matches_any(grammar.list(input, Grammar::complex_selector)?, span).kind
        }
        "is" | "where" if input.try_parse(read_only_or_read_write).is_ok() => {
            Step::named(Axis::Itself, Name::any_in(Space::HTML), span).into_path().kind
        }
        "is" | "where" => matches_any(grammar.forgiving_list(input)?, span).kind,
        "not" => matches_any(grammar.list(input, Grammar::complex_selector)?, span).negated().kind,
        "has" if grammar.in_has && !grammar.is_playwright => {
            return Err(Error::syntax("`:has()` cannot be inside another `:has()`", span)
                .with_help("join them, as in `:has(a b)`, or use XPath"));
        }
        "has" => {
            grammar.in_has = true;
            let paths = grammar.list(input, Grammar::relative_selector);
            grammar.in_has = false;
            Kind::Or(paths?)
        }
        "nth-child" | "nth-last-child" | "nth-of-type" | "nth-last-of-type" => {
            nth(grammar, name, input, span)?
        }
        "lang" => {
            let Ok(range) = input.try_parse(Parser::expect_ident_cloned) else {
                return Err(expected("one language without quotes, such as `en`", input));
            };
            if is_language_tag(&range) {
                Kind::Test(Test::Lang(range.to_ascii_lowercase()))
            } else {
                Kind::Boolean(false)
            }
        }
        "dir" => match &*word(input)?.to_ascii_lowercase() {
            "ltr" => Kind::Test(Test::State(State::LeftToRight)),
            "rtl" => Kind::Test(Test::State(State::RightToLeft)),
            _ => Kind::Boolean(false),
        },
        "state" => {
            Kind::Test(Test::Browser(format!("state({})", Token::Ident(word(input)?).to_css_string())))
        }
        "contains" => {
            let Ok(text) = input.try_parse(|input| input.expect_ident_or_string().cloned()) else {
                return Err(expected("a string in quotes", input));
            };
            Kind::Call(
                Function::Contains,
                vec![Kind::Path(Vec::new()).at(span), Kind::String(text.to_string()).at(span)],
            )
        }
        _ => return Err(unknown(grammar, name, span)),
    })
}

fn word<'i>(input: &mut Parser<'i>) -> Result<CowRcStr<'i>> {
    input.try_parse(Parser::expect_ident_cloned).map_err(|_| expected("one word without quotes", input))
}

fn matches_any(selectors: Vec<Expr>, span: Span) -> Expr {
    Test::Matches(Box::new(Expr::union(selectors, span))).at(span)
}

/// Each HTML element, and no other, is one of the two. The CSS back end writes this for "is HTML".
fn read_only_or_read_write(input: &mut Parser<'_>) -> Result<(), cssparser::BasicParseError> {
    input.expect_colon()?;
    input.expect_ident_matching("read-only")?;
    input.expect_comma()?;
    input.expect_colon()?;
    input.expect_ident_matching("read-write")?;
    input.expect_exhausted()
}

fn nth(grammar: &mut Grammar<'_>, name: &str, input: &mut Parser<'_>, span: Span) -> Result<Kind> {
    let Ok((step, first)) = input.try_parse(parse_nth) else {
        return Err(expected("a position such as `2`, `odd` or `3n+1`", input));
    };
    let of = |input: &mut Parser<'_>| {
        input.expect_ident().ok().filter(|word| &***word == "of").map(drop).ok_or(())
    };
    let among = if name.ends_with("-of-type") {
        Among::SameType
    } else if input.try_parse(of).is_ok() {
        Among::Matching(Box::new(matches_any(grammar.list(input, Grammar::complex_selector)?, span)))
    } else {
        Among::Elements
    };
    let (step, first) = (i64::from(step), i64::from(first));
    if !NTH_RANGE.contains(&step) || !NTH_RANGE.contains(&first) {
        return Ok(Kind::Boolean(false));
    }
    Ok(Kind::Test(Test::Sibling(Series::new(step, first, name.contains("-last-")), among)))
}

fn unknown(grammar: &Grammar<'_>, name: &str, span: Span) -> Error {
    if OF_THE_BROWSER.contains(&name) || name.starts_with("-webkit-") {
        return Error::untranslatable(
            format!("`:{name}` depends on the browser's state, not on the markup alone"),
            span,
        )
        .with_help("select by the markup, and ask the browser for the state");
    }
    if matches!(name, "before" | "after" | "first-line" | "first-letter") && grammar.depth == 0 {
        return no_element(name, span);
    }
    if matches!(name, "visible" | "hidden" | "animated") {
        return Error::syntax(format!("there is no pseudo-class `:{name}`"), span).with_help(
            "markup cannot tell what is visible, since that depends on style sheets and layout: \
             select the element, and ask the browser with `is_displayed()`",
        );
    }
    match (SUPPORTED.contains(&name), plain(name, span)) {
        (true, Some(_)) => Error::syntax(format!("`:{name}` takes no argument"), span),
        (true, None) => Error::syntax(format!("`:{name}` needs an argument in parentheses"), span),
        (false, _) => Error::syntax(format!("there is no pseudo-class `:{name}`"), span)
            .suggest(name, SUPPORTED.iter().copied()),
    }
}
