//! Where `getByRole` does not find what our `role()` finds, which follows Chromium.

use super::calls::as_aria;
use crate::compile::ir::{Aria, Expr};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::markup::roles::Judge;

/// Each role that Playwright gives to more elements of ordinary pages, and those elements.
const WIDER: [(&str, &str); 3] = [
    ("complementary", "an `aside` without a name in an article or a section"),
    ("img", "an `svg`"),
    ("textbox", "a field for a date, a time or a colour"),
];

/// Refuses a role for which Playwright would miss most matches.
pub(super) fn check(role: &str, has_name: bool, span: Span) -> Result<()> {
    let why = match role {
        "form" if !has_name => "to Playwright, a form has that role only if it has a name".to_owned(),
        "generic" | "none" => {
            format!("Playwright gives the role `{role}` only to an element that has it written")
        }
        _ if Judge::Playwright.role_named(role).is_none() => {
            format!("Playwright does not know the role `{role}`")
        }
        _ => return Ok(()),
    };
    Err(Error::untranslatable(why, span).with_help("select it by its tag or its attributes"))
}

pub(crate) fn warnings(query: &Expr) -> Vec<Warning> {
    let mut warnings = Vec::new();
    query.walk(&mut |test| {
        if let Some(Aria::Role(role)) = as_aria(test)
            && let Some((_, more)) = WIDER.iter().find(|(wider, _)| wider == role)
        {
            let message = format!("to Playwright, {more} has the role `{role}` too");
            warnings.push(Warning::new("playwright-role", message).at(test.span));
        }
    });
    warnings
}
