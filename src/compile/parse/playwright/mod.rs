//! Playwright's locators: a chain of calls in JavaScript, Python or Java, and the selectors within it.

mod calls;
mod compile;
mod literal;
mod selector;

pub(crate) use calls::read;

use super::Parsed;
use crate::diagnostic::Result;

/// The binding that names the attribute of a test id. It travels with the namespaces, and is no valid prefix.
pub const TEST_ID: &str = "@test-id";

pub(super) fn parse(text: &str, test_id: Option<&str>) -> Result<Parsed> {
    let compiler = compile::Compiler { test_id: test_id.unwrap_or("data-testid") };
    Ok(Parsed { expr: compiler.query(&read(text)?)?, warnings: Vec::new() })
}
