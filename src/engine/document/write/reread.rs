//! Checks that what is written under a doctype's declarations reads back as the tree.

use super::originals::Originals;
use crate::diagnostic::{Error, Result};
use crate::engine::document::Document;
use crate::engine::document::tree::{self, Child, RawElement};

pub(super) fn check(document: &Document, reread: &Document, originals: &Originals<'_>) -> Result<()> {
    let [mut ours, mut theirs] = [document, reread].map(|own| tree::elements(own.root().raw.into()));
    for (element, twin) in ours.by_ref().zip(theirs.by_ref()) {
        let original =
            document.store.origin(element).and_then(|origin| originals.elements.get(origin.number)?.as_ref());
        let had = |name| {
            original.is_some_and(|own| {
                own.element.name() == element.name() && own.element.attribute(name).is_some()
            })
        };
        let differs =
            tree::attributes(element).find(|own| twin.attribute_value(own.name()) != Some(own.value()));
        // A new element takes the defaults, as any other does.
        let returns =
            tree::attributes(twin).find(|own| element.attribute(own.name()).is_none() && had(own.name()));
        let changed =
            match (differs.or(returns), element.name() == twin.name() && texts(element) == texts(twin)) {
                (Some(attribute), _) => format!("the attribute `{}`", attribute.name().local_part()),
                (None, false) => "the name or the text".to_owned(),
                (None, true) => continue,
            };
        let error = Error::document(format!(
            "the doctype would change {changed} of {:?} when the file is read",
            document.element(element)
        ));
        return Err(error.with_help("give it a value that the doctype's declarations leave as it is"));
    }
    Ok(())
}

fn texts(element: RawElement<'_>) -> Vec<Option<&str>> {
    element.children().into_iter().map(|child| Child::text(child).map(|text| text.text())).collect()
}
