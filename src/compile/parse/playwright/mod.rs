//! Playwright's locators: a chain of calls in JavaScript, Python, Java or C#, and the selectors within it.

mod brackets;
mod calls;
mod compile;
mod line;
mod literal;
mod scoped;
mod selector;
mod stages;
mod tokens;

pub(crate) use calls::read;

use super::Parsed;
use crate::diagnostic::Result;

/// The binding that names the attribute of a test id. It travels with the namespaces, and is no valid prefix.
pub const TEST_ID: &str = "@test-id";

pub(super) fn parse(text: &str, test_id: Option<&str>) -> Result<Parsed> {
    let expr = compile::compile(&read(text)?, test_id.unwrap_or("data-testid"))?;
    Ok(Parsed { expr, warnings: Vec::new() })
}
