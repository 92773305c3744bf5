//! Notes on tags that are in the markup and not on the page, since the HTML parser dropped them.

use super::trace::Tracer;
use crate::compile::ir::{Axis, Expr, NodeTest, Step};
use crate::diagnostic::{Control, Result, Warning, advice};
use crate::engine::document::Document;
use crate::engine::document::dropped::DroppedTag;
use crate::markup::Markup;

/// A note on the first of the dropped tags whose name is wanted.
pub(crate) fn dropped_tag(document: &Document, is_wanted: impl Fn(&str) -> bool) -> Option<Warning> {
    document.dropped_tags.iter().find(|tag| is_wanted(&tag.name)).map(note)
}

fn note(tag: &DroppedTag) -> Warning {
    let message =
        format!("the markup has a `<{}>` that the HTML parser drops, since {}", tag.name, tag.cause());
    let warning = Warning::new("dropped-tag", message);
    if tag.is_form() {
        warning
    } else {
        warning.with_help(advice!["read a part of a page with ", Control::Fragment])
    }
}

impl Tracer<'_, '_> {
    /// Adds a note if the step names a tag that was dropped, or if that tag alone would meet its conditions.
    pub(super) fn note_dropped(&self, step: &Step, conditions: &[Expr]) -> Result<()> {
        let wanted = step.element_name().and_then(|name| name.local.as_deref());
        for tag in &self.document.dropped_tags {
            let is_meant = match wanted {
                Some(name) => name.eq_ignore_ascii_case(&tag.name),
                None => !conditions.is_empty() && self.would_meet(tag, conditions)?,
            };
            if is_meant {
                self.notes.borrow_mut().push(note(tag));
                break;
            }
        }
        Ok(())
    }

    fn would_meet(&self, tag: &DroppedTag, conditions: &[Expr]) -> Result<bool> {
        let page = Document::new(Markup::Html, "html")?;
        let element = page.root().sub_element(&tag.name)?;
        for (name, value) in &tag.attributes {
            // The parser allows names that an edit does not, and such an attribute is left out.
            let _ = element.set(name, value);
        }
        let itself = Step {
            predicates: conditions.to_vec(),
            ..Step::along(Axis::Itself, NodeTest::ANY, Default::default())
        };
        Ok(!Tracer::new(&page, self.query).select(itself.into_path(), &[element.raw.into()])?.is_empty())
    }
}
