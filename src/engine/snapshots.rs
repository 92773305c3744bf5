//! An element's ARIA snapshot. It stands above `aria`, which outlines it, and `form`, which knows a field's value.

use crate::diagnostic::Result;
use crate::engine::aria::{Outline, Template};
use crate::engine::document::Element;
use crate::engine::form::sanitised;

impl Element<'_> {
    /// The roles, names and states of the element and of all within it, as Playwright's `aria_snapshot()` writes them.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<nav><h2>Teas</h2><label><input type=checkbox checked> Green</label></nav>")?;
    /// assert_eq!(
    ///     page.select("nav")?.elements()[0].aria_snapshot(),
    ///     "- navigation:\n  - heading \"Teas\" [level=2]\n  - checkbox \"Green\" [checked]\n  - text: Green"
    /// );
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn aria_snapshot(self) -> String {
        Outline::of(self, sanitised).to_yaml()
    }
}

impl Template {
    /// `None` if the element fits. Otherwise a diff, with `-` for the template's lines and `+` for the element's.
    pub fn mismatch(&self, element: Element<'_>) -> Result<Option<String>> {
        Outline::of(element, sanitised).diff_from(self)
    }
}
