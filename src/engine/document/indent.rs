//! Lays out an element's content in indented lines.

use super::Element;
use super::tree::{self, Child};
use crate::diagnostic::{Error, Result};
use crate::markup::{XML, is_space};

impl Element<'_> {
    /// Puts each child on a line of its own, indented by `space` for each level, as ElementTree's `indent` does.
    /// Only white space changes, and none within `xml:space="preserve"` or HTML's `pre`.
    ///
    /// ```
    /// let document = elkweri::Document::parse_xml("<a><b>text</b><c/></a>")?;
    /// document.root().indent("  ")?;
    /// assert_eq!(document.root().to_xml()?, "<a>\n  <b>text</b>\n  <c/>\n</a>");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn indent(self, space: &str) -> Result<()> {
        self.indent_from(space, 0)
    }

    /// As [`indent`](Self::indent), for an element that is itself indented by `level`.
    pub fn indent_from(self, space: &str, level: usize) -> Result<()> {
        if !self.document.is_lenient && !space.chars().all(is_space) {
            return Err(Error::document(format!("{space:?} is not white space, and cannot indent")));
        }
        let store = &self.document.store;
        store.will_change();
        let mut pending = vec![(self.raw, level)];
        while let Some((element, level)) = pending.pop() {
            let mut children = element.children();
            if children.iter().all(|child| child.text().is_some())
                || element.attribute_value((XML, "space")) == Some("preserve")
                || tree::html_tag(element, self.document.markup) == Some("pre")
            {
                continue;
            }
            children.retain(|child| child.text().is_none_or(|text| !text.text().chars().all(is_space)));
            let line = |level| Child::from(store.dom().create_text(&format!("\n{}", space.repeat(level))));
            let mut nodes = Vec::new();
            for child in children.into_iter().map(Some).chain([None]) {
                let meets_text = nodes
                    .last()
                    .copied()
                    .into_iter()
                    .chain(child)
                    .any(|node: Child<'_>| node.text().is_some());
                nodes.extend((!meets_text).then(|| line(level + usize::from(child.is_some()))));
                nodes.extend(child);
                pending.extend(child.and_then(Child::element).map(|child| (child, level + 1)));
            }
            store.set_children(element, &nodes);
        }
        Ok(())
    }
}
