//! Checks that what is written under a doctype's declarations reads back as the tree.

use sxd_document::dom::Attribute;

use super::originals::Originals;
use crate::diagnostic::{Error, Result};
use crate::engine::document::lenient::StandIn;
use crate::engine::document::tree::{self, Child, RawElement};
use crate::engine::document::{Document, Element};

pub(super) fn check(root: Element<'_>, reread: &Document, originals: &Originals<'_>) -> Result<()> {
    let document = root.document;
    let written = tree::elements(root.raw.into()).filter(|element| StandIn::of(*element).is_none());
    for (element, twin) in written.zip(tree::elements(reread.root().raw.into())) {
        let original =
            document.store.origin(element).and_then(|origin| originals.elements.get(origin.number)?.as_ref());
        let had = |name| {
            original.is_some_and(|original| {
                original.element.name() == element.name() && original.element.attribute(name).is_some()
            })
        };
        let differs = tree::attributes(element)
            .filter(|attribute| !is_respelled(*attribute, element))
            .find(|attribute| twin.attribute_value(attribute.name()) != Some(attribute.value()));
        // A new element takes the defaults, as any other does.
        let returns = tree::attributes(twin)
            .find(|attribute| element.attribute(attribute.name()).is_none() && had(attribute.name()));
        // The writer may have given a bare name of a lenient document its namespace.
        let is_name_free = document.is_lenient && element.name().namespace_uri().is_none();
        let is_same = (is_name_free || element.name() == twin.name()) && texts(element) == texts(twin);
        let changed = match differs.or(returns) {
            Some(attribute) => format!("the attribute `{}`", attribute.name().local_part()),
            None if is_same => continue,
            None => "the name or the text".to_owned(),
        };
        let error = Error::document(format!(
            "the doctype would change {changed} of {:?} when the file is read",
            document.element(element)
        ));
        return Err(error.with_help("give it a value that the doctype's declarations leave as it is"));
    }
    Ok(())
}

/// Whether an attribute of a lenient document is read back under another name, or with another value.
fn is_respelled(attribute: Attribute<'_>, element: RawElement<'_>) -> bool {
    let name = attribute.name().local_part();
    let is_replaced = || {
        attribute
            .preferred_prefix()
            .is_some_and(|prefix| element.attribute(&*format!("{prefix}:{name}")).is_some())
    };
    name == "xmlns"
        || name.contains(':')
        || attribute.value().starts_with(Element::QUALIFIED)
        || is_replaced()
}

fn texts(element: RawElement<'_>) -> Vec<Option<&str>> {
    element.children().into_iter().map(|child| Child::text(child).map(|text| text.text())).collect()
}
