//! CSS that starts at a record's own element.

use crate::compile::ir::{Axis, Expr, Kind, Step};

/// `:scope + dd` is `self::*/following-sibling::*[1]/self::dd`, and `::attr(id)` is `@id`. Any other selector stays.
pub(super) fn from_itself(selector: &Expr, text: &str) -> Expr {
    let Kind::Selector { elements, then } = &selector.kind else { return selector.clone() };
    let is_bare = text.get(selector.span.range()).is_some_and(|written| written.starts_with("::"));
    let steps: Vec<Step> = match (&elements[..], &then[..]) {
        ([], [_, attribute]) if is_bare && attribute.axis() == Some(Axis::Attribute) => {
            vec![attribute.clone()]
        }
        ([first, rest @ ..], _) if first.has_scope() => [&[first.at_scope()], rest, then].concat(),
        _ => return selector.clone(),
    };
    Kind::Path(steps).at(selector.span)
}
