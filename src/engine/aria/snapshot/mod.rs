//! ARIA snapshots in Playwright's format: an `outline` of roles, names and states, which `write` prints as YAML, and
//! which `matching` holds against a `template`.

mod matching;
mod outline;
mod template;
mod write;

pub(crate) use template::Template;

use super::playwright::View;
use crate::diagnostic::{Result, diff};
use crate::engine::document::Element;
use outline::Outline;

/// The pseudo-classes that a browser must report for a snapshot of a live page.
pub(crate) const SNAPSHOT_STATES: &[&str] = &["checked", "indeterminate"];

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
        write::yaml(&self.outline())
    }

    fn outline(self) -> Outline {
        self.on_page(|page, id| Outline::of(View { page }, id))
    }
}

impl Template {
    /// `None` if the element fits. Otherwise a diff, with `-` for the template's lines and `+` for the element's.
    pub fn mismatch(&self, element: Element<'_>) -> Result<Option<String>> {
        let outline = element.outline();
        Ok((!matching::fits(&outline, &self.root)?).then(|| diff(&self.text, &write::yaml(&outline))))
    }
}
