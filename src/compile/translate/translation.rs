//! The result of translating.

use std::fmt;
use std::sync::Arc;

use super::Target;
use crate::compile::ir::Origin;
use crate::compile::normalise::Purpose;
use crate::compile::query::ParsedQuery;
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::markup::Markup;

/// An XPath or a CSS selector that selects exactly what its query does. `Display` gives the text.
#[derive(Clone, Debug)]
pub struct Translation {
    pub(super) query: Arc<ParsedQuery>,
    pub(super) markup: Markup,
    pub(super) target: Target,
    pub(super) text: String,
    pub(super) warnings: Vec<Warning>,
    pub(super) origin: Origin,
    #[cfg_attr(not(feature = "selenium"), expect(dead_code))]
    pub(super) leaves_element: bool,
}

impl Translation {
    /// The XPath or the selector.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn source(&self) -> &Arc<ParsedQuery> {
        &self.query
    }

    /// Which language it is in: never [`Target::Auto`].
    pub fn target(&self) -> Target {
        self.target
    }

    /// The query's own warnings, and what the translation assumes.
    pub fn warnings(&self) -> Vec<Warning> {
        [self.query.warnings(self.markup), self.warnings.clone()].concat()
    }

    /// The strategy and the value that WebDriver finds elements by. It is refused if the query gives anything but elements.
    ///
    /// ```
    /// let translation = elkweri::Translator::new(elkweri::Target::Auto).translate("nav / a")?;
    /// assert_eq!(translation.by()?, ("css selector", "nav > a"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn by(&self) -> Result<(&'static str, &str)> {
        if self.target == Target::Playwright {
            return Err(Error::new(
                ErrorKind::Untranslatable,
                "a locator of Playwright's is none of WebDriver's",
            ));
        }
        self.check_finds_elements()?;
        Ok((if self.target == Target::Css { "css selector" } else { "xpath" }, &self.text))
    }

    /// Selenium throws on a locator that finds anything but elements.
    pub(crate) fn check_finds_elements(&self) -> Result<()> {
        let expr = self.query.normalised(self.markup, self.origin, Purpose::Translation)?;
        let Some((what, span)) = expr.non_elements(self.markup, self.origin) else { return Ok(()) };
        let error = Error::untranslatable(
            format!("a Selenium locator finds elements, but this can give {what}"),
            span,
        );
        Err(self.query.blame(error.with_help(
            "locate the element, with `*` in place of `node()`, then read its attribute or text through the driver",
        )))
    }

    #[cfg(feature = "selenium")]
    pub(crate) fn check_starts_at_element(&self) -> Result<()> {
        if self.leaves_element {
            return Err(self.query.blame(super::warnings::refuse_leaving_element(self.query.expr().span)));
        }
        Ok(())
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl AsRef<str> for Translation {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

/// Translations are equal if they have the same target and text.
impl PartialEq for Translation {
    fn eq(&self, other: &Self) -> bool {
        (self.target, &self.text) == (other.target, &other.text)
    }
}

impl Eq for Translation {}

impl std::hash::Hash for Translation {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.target, &self.text).hash(state);
    }
}

impl From<Translation> for String {
    fn from(translation: Translation) -> Self {
        translation.text
    }
}
