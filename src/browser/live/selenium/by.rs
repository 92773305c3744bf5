//! Queries as thirtyfour's locators.

use thirtyfour::By;

use crate::compile::translate::{Target, Translation, Translator};
use crate::diagnostic::{Error, Result};
use crate::engine::query::IntoQuery;

/// The locator for searching from the driver: CSS where that is exact, otherwise XPath.
pub fn by(query: impl IntoQuery) -> Result<By> {
    Translator::new(Target::Auto).translate(query)?.try_into()
}

/// The locator for searching from an element. A query that starts at the page is refused.
pub fn by_within(query: impl IntoQuery) -> Result<By> {
    Translator::new(Target::Auto).relative(true).translate(query)?.try_into()
}

/// For a translation with other options.
impl TryFrom<Translation> for By {
    type Error = Error;

    fn try_from(translation: Translation) -> Result<Self> {
        translation.check_finds_elements()?;
        translation.check_starts_at_element()?;
        let locator = if translation.target() == Target::Css { Self::Css } else { Self::XPath };
        Ok(locator(String::from(translation)))
    }
}
