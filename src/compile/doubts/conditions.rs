//! Conditions that are always true, or never.

use super::steps::unprefixed_name;
use crate::compile::ir::{Axis, Comparison, Expr, Function, Kind, Motion, Step};
use crate::diagnostic::Warning;
use crate::markup::Vocabulary;

/// `position-zero`: `li[0]` finds nothing, since XPath counts from 1.
pub(super) fn position_zero(predicate: &Expr) -> Option<Warning> {
    (predicate.as_number() == Some(0.0)).then(|| {
        Warning::new("position-zero", "XPath counts from 1, so `[0]` matches nothing")
            .at(predicate.span)
            .with_help("write `[1]` for the first")
    })
}

/// `absolute-condition`: `//td[//p]` finds every cell of a page that has a `p` anywhere.
pub(super) fn absolute_condition(predicate: &Expr) -> Option<Warning> {
    match &predicate.kind {
        Kind::And(all) | Kind::Or(all) => return all.iter().find_map(absolute_condition),
        Kind::Not(inner) => return absolute_condition(inner),
        _ => {}
    }
    let [Step { motion: Motion::Root, .. }, anywhere, step, ..] = predicate.steps()? else { return None };
    if !anywhere.is_anywhere() {
        return None;
    }
    let name = unprefixed_name(step)?;
    let message =
        "a condition that starts with `//` searches the whole page, so it is the same for every element";
    Some(
        Warning::new("absolute-condition", message)
            .at(predicate.span)
            .with_help(format!("to search within the element, start with `.//{name}`")),
    )
}

/// `lone-string`: `[@a='b' or 'c']` is always true.
pub(super) fn lone_string(operand: &Expr) -> Option<Warning> {
    let text = operand.as_str().filter(|text| !text.is_empty())?;
    let message = format!("the string {text:?} is always true on its own");
    Some(
        Warning::new("lone-string", message)
            .at(operand.span)
            .with_help("repeat the comparison on each side of `or`"),
    )
}

/// `upper-case-name`: `[name()='DIV']` is never true in Chromium.
pub(super) fn upper_case_name(condition: &Expr) -> Option<Warning> {
    let Kind::Compare(Comparison::Equal, left, right) = &condition.kind else { return None };
    let Kind::Call(function @ (Function::Name | Function::LocalName), _) = left.kind else { return None };
    let lower = right.as_str()?.to_ascii_lowercase();
    let is_html_tag = Vocabulary::of(&lower) == Vocabulary::Html || lower == "a";
    (right.as_str()? != lower && is_html_tag).then(|| {
        Warning::new("upper-case-name", format!("`{}()` is in lower case for HTML elements", function.name()))
            .at(right.span)
            .with_help(format!("compare it with '{lower}'"))
    })
}

/// `missing-at`: `button[aria-label='Close']` looks for a child element `<aria-label>`.
pub(super) fn missing_at(condition: &Expr) -> Option<Warning> {
    #[rustfmt::skip]
    const ATTRIBUTES: &[&str] = &[
        "id", "class", "href", "src", "name", "type", "rel", "role", "value", "placeholder", "alt", "for", "action",
        "method", "target", "tabindex", "formcontrolname",
    ];
    let operand = match &condition.kind {
        Kind::Compare(comparison, left, _) if comparison.is_equality() => left,
        Kind::Call(Function::Contains | Function::StartsWith, arguments) => &arguments[0],
        _ => return None,
    };
    let [step] = operand.steps()? else { return None };
    let name = unprefixed_name(step)?;
    let is_attribute_name =
        ATTRIBUTES.contains(&name) || name.starts_with("aria-") || name.starts_with("data-");
    (step.axis() == Some(Axis::Child) && is_attribute_name).then(|| {
        Warning::new("missing-at", format!("`{name}` is a child element here"))
            .at(operand.span)
            .with_help(format!("write `@{name}` for the attribute"))
    })
}
