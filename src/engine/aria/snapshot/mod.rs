//! ARIA snapshots in Playwright's format: an `outline` of roles, names and states, which `write` prints as YAML, and
//! which `matching` holds against a `template`.

mod matching;
mod outline;
mod template;
mod write;

pub(crate) use outline::Outline;
pub(crate) use template::Template;

use crate::diagnostic::{Result, diff};

/// The pseudo-classes that a browser must report for a snapshot of a live page.
pub(crate) const SNAPSHOT_STATES: &[&str] = &["checked", "indeterminate"];

impl Outline {
    pub fn to_yaml(&self) -> String {
        write::yaml(self)
    }

    /// `None` if it fits the template.
    pub fn diff_from(&self, template: &Template) -> Result<Option<String>> {
        Ok((!matching::fits(self, &template.root)?).then(|| diff(&template.text, &self.to_yaml())))
    }
}
