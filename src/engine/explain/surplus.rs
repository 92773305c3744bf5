//! What tells the matches apart, when there are too many.

use super::conditions::quoted;
use crate::engine::document::Element;

/// How many other matches each is compared with, and how many ancestors are looked at.
pub(super) const COMPARED: usize = 200;
const ANCESTORS: usize = 8;

/// The first thing that is true of `element` and of none of the other `matches`.
pub(super) fn distinction<'d>(element: Element<'d>, matches: &[Element<'d>]) -> Option<String> {
    let others = || matches.iter().copied().filter(|other| *other != element);
    let is_hidden = |element: Element<'_>| element.on_page(|page, id| page.is_hidden(id));
    if others().all(|other| is_hidden(other) != is_hidden(element)) {
        return Some(
            if is_hidden(element) { "only it is hidden" } else { "only it is not hidden" }.to_owned(),
        );
    }
    let text =
        short_text(element).filter(|text| others().all(|other| short_text(other).as_ref() != Some(text)));
    if let Some(text) = text {
        return Some(format!("only it has the text {}", quoted(&text)));
    }
    if let Some((name, value)) =
        element.items().find(|(name, value)| others().all(|other| other.get(name) != Some(value)))
    {
        return Some(format!("only it has `{name}` {}", quoted(value)));
    }
    let lineage = |element| std::iter::successors(Element::parent(element), |inner| inner.parent());
    let unshared_ancestors = lineage(element)
        .take(ANCESTORS)
        .take_while(|above| others().all(|other| !lineage(other).any(|theirs| theirs == *above)));
    let top = unshared_ancestors.last()?;
    let shown = super::shown(top.into());
    Some(match short_text(top).filter(|around| Some(around) != short_text(element).as_ref()) {
        Some(around) => format!("only it is within {shown}, whose text is {}", quoted(&around)),
        None => format!("only it is within {shown}"),
    })
}

fn short_text(element: Element<'_>) -> Option<String> {
    let text = element.iter().nth(64).is_none().then(|| crate::markup::collapse(&element.readable_text()))?;
    (!text.is_empty()).then_some(text)
}
