//! The warnings for a query that does not fit the place where its translation will start.

use crate::compile::ir::{Axis, Expr};
use crate::diagnostic::{Control, Span, Warning, advice};

const LEAVES_ELEMENT: &str = "this searches the whole page even from an element";
const STAY_WITHIN: &str = "start with a tag or `scope`, or with `.//` in XPath";

pub(crate) fn leaves_element_at(span: Span) -> Warning {
    Warning::new("leaves-element", LEAVES_ELEMENT).at(span).with_help(STAY_WITHIN)
}

#[cfg(feature = "selenium")]
pub(super) fn refuse_leaving_element(span: Span) -> crate::diagnostic::Error {
    crate::diagnostic::Error::untranslatable(LEAVES_ELEMENT, span).with_help(STAY_WITHIN)
}

/// For `../a` or `following-sibling::a` from the document.
pub(super) fn above_document(query: &Expr) -> Option<Warning> {
    let first = query.steps()?.first().filter(|first| first.axis().is_some_and(leads_off_document))?;
    let warning = Warning::new("above-document", "from the document, this step leads nowhere").at(first.span);
    Some(warning.with_help(advice!["to search from an element, use ", Control::Relative]))
}

/// The document has no parent and no siblings, and nothing comes before or after it.
fn leads_off_document(axis: Axis) -> bool {
    matches!(
        axis,
        Axis::Parent
            | Axis::Ancestor
            | Axis::FollowingSibling
            | Axis::PrecedingSibling
            | Axis::Following
            | Axis::Preceding
    )
}
