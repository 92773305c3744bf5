//! The pseudo-classes of jQuery and Playwright, in standard terms.

use super::scan::rewritten;
use crate::compile::ir::Origin;
use crate::compile::lower::{Setting, xpath::to_xpath};
use crate::compile::normalise::{Purpose, normalise};
use crate::compile::parse::{self, Language, Namespaces};
use crate::markup::Markup;

pub(super) fn is_pseudo_class(name: &str) -> bool {
    shorthand(name, false).or(shorthand(name, true)).is_some()
        || matches!(
            name,
            "eq" | "first" | "last" | "even" | "odd" | "lt" | "gt" | "visible" | "hidden" | "animated"
        )
}

fn shorthand(name: &str, has_argument: bool) -> Option<String> {
    Some(match (name, has_argument) {
        ("has-text", true) => ":contains".to_owned(),
        (_, true) => return None,
        ("input", _) => ":is(input, select, textarea, button)".to_owned(),
        ("button", _) => ":is(button, input[type=button])".to_owned(),
        ("submit", _) => ":is([type=submit], button:not([type]))".to_owned(),
        ("text", _) => ":is(input[type=text], input:not([type]))".to_owned(),
        ("header", _) => ":is(h1, h2, h3, h4, h5, h6)".to_owned(),
        ("selected", _) => ":is(option:checked)".to_owned(),
        ("parent", _) => ":not(:empty)".to_owned(),
        ("checkbox" | "radio" | "password" | "file" | "image" | "reset", _) => format!("[type={name}]"),
        _ => return None,
    })
}

/// The name of the pseudo-class that `rest` starts with, and what follows it.
fn pseudo_class<'a>(before: &str, rest: &'a str) -> Option<(&'a str, &'a str)> {
    if before.ends_with(':') {
        return None;
    }
    let name = rest.strip_prefix(':')?;
    Some(name.split_at(name.find(|c: char| !c.is_alphanumeric() && c != '-').unwrap_or(name.len())))
}

/// `:checkbox` is `[type=checkbox]`.
pub(super) fn shorthands(text: &str, language: Language) -> String {
    rewritten(text, language, |before, rest| {
        let (name, after) = pseudo_class(before, rest)?;
        Some((shorthand(name, after.starts_with('('))?, 1 + name.len()))
    })
}

/// XPath's predicate for a position that counts from 0.
fn predicate(name: &str, argument: Option<i32>) -> Option<String> {
    Some(match (name, argument.map(i64::from)) {
        ("first", None) => "1".to_owned(),
        ("last", None) | ("eq", Some(-1)) => "last()".to_owned(),
        ("even", None) => "position() mod 2=1".to_owned(),
        ("odd", None) => "position() mod 2=0".to_owned(),
        ("eq", Some(index @ ..0)) => format!("last(){}", index + 1),
        ("eq", Some(index)) => (index + 1).to_string(),
        ("lt", Some(index @ 0..)) => format!("position()<={index}"),
        ("gt", Some(index @ 0..)) => format!("position()>{}", index + 1),
        _ => return None,
    })
}

/// `ul li:eq(1) a` is `(//ul//li)[2]//a`.
pub(super) fn positions(text: &str, namespaces: &Namespaces<'_>) -> Option<String> {
    // Each position is replaced by a U+0000, at which the selector is then cut.
    if text.contains('\0') {
        return None;
    }
    let mut predicates = Vec::new();
    let marked = rewritten(text, Language::Css, |before, rest| {
        let (name, after) = pseudo_class(before, rest)?;
        let argument = after.strip_prefix('(').and_then(|inside| Some(inside.split_once(')')?.0));
        let index = argument.map(|digits| digits.trim().parse()).transpose().ok()?;
        predicates.push(predicate(name, index)?);
        let any = if before.is_empty() || before.ends_with([' ', '>', '+', '~']) { "*" } else { "" };
        Some((format!("{any}\0"), 1 + name.len() + argument.map_or(0, |digits| digits.len() + 2)))
    });
    let translated = |css: &str, origin| {
        let parsed = parse::parse(Language::Css, css, namespaces)
            .ok()
            .filter(|parsed| parsed.expr.branches().len() == 1)?;
        let expr = normalise(&parsed.expr, Markup::Html, origin, Purpose::Translation, &[]).ok()?;
        Some(to_xpath(&expr, Setting { markup: Markup::Html, origin, strict: false, is_flat: false }).ok()?.0)
    };
    let (first, later) = marked.split_once('\0')?;
    let mut xpath = translated(first, Origin::Document)?;
    for (predicate, piece) in predicates.into_iter().zip(later.split('\0')) {
        xpath = format!("({xpath})[{predicate}]");
        if !piece.trim().is_empty() {
            let steps = translated(&format!(":scope{piece}"), Origin::Element)?;
            xpath.extend(["/", steps.strip_prefix("./").unwrap_or(&steps)]);
        }
    }
    Some(xpath)
}
