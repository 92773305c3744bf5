//! The open elements. Where only a part of the document is built, one may wait until something within it is needed.

use sxd_document::dom;

use crate::engine::document::names::TreeName;
use crate::engine::document::read::Keep;
use crate::engine::document::tree::{self, RawElement};
use crate::markup::Markup;

pub(super) struct OpenElement<'q> {
    tag: StartTag<'q>,
    pub keep: Keep,
    /// Of its start tag.
    pub offset: usize,
}

enum StartTag<'q> {
    Built(RawElement<'q>),
    /// Its name, and its attributes.
    Waiting(OwnedName, Vec<(OwnedName, String)>),
}

/// An inner element may give the prefix another meaning, so a waiting name holds its namespace.
struct OwnedName {
    namespace: Option<String>,
    prefix: Option<String>,
    local: String,
}

impl OwnedName {
    fn of(name: &TreeName<'_>) -> Self {
        let owned = |part: Option<&str>| part.map(str::to_owned);
        Self { namespace: owned(name.namespace), prefix: owned(name.prefix), local: name.local.to_string() }
    }

    fn borrowed(&self) -> TreeName<'_> {
        TreeName {
            namespace: self.namespace.as_deref(),
            prefix: self.prefix.as_deref(),
            local: self.local.as_str().into(),
        }
    }
}

impl<'q> OpenElement<'q> {
    pub fn new(dom: dom::Document<'q>, name: &TreeName<'_>, keep: Keep, offset: usize) -> Self {
        let tag = match keep {
            Keep::Nothing => StartTag::Waiting(OwnedName::of(name), Vec::new()),
            _ => StartTag::Built(create(dom, name)),
        };
        Self { tag, keep, offset }
    }

    pub fn set(&mut self, name: &TreeName<'_>, value: &str) {
        match &mut self.tag {
            StartTag::Built(element) => name.set_on(*element, value),
            StartTag::Waiting(_, attributes) => attributes.push((OwnedName::of(name), value.to_owned())),
        }
    }

    pub fn built(&self) -> Option<RawElement<'q>> {
        match self.tag {
            StartTag::Built(element) => Some(element),
            StartTag::Waiting(..) => None,
        }
    }

    pub fn qualified_name(&self) -> String {
        match &self.tag {
            StartTag::Built(element) => tree::element_name(*element, Markup::Xml).qualified(),
            StartTag::Waiting(OwnedName { prefix: Some(prefix), local, .. }, _) => {
                format!("{prefix}:{local}")
            }
            StartTag::Waiting(name, _) => name.local.clone(),
        }
    }
}

/// Builds those that wait, and gives the innermost. The root never waits.
pub(super) fn build_all<'q>(open: &mut [OpenElement<'q>]) -> Option<RawElement<'q>> {
    let last_built = open.iter().rposition(|element| element.built().is_some())?;
    let mut parent = open[last_built].built()?;
    for inner in &mut open[last_built + 1..] {
        if let StartTag::Waiting(name, attributes) = &inner.tag {
            let element = create(parent.document(), &name.borrowed());
            attributes.iter().for_each(|(name, value)| name.borrowed().set_on(element, value));
            parent.append_child(element);
            (inner.tag, parent) = (StartTag::Built(element), element);
        }
    }
    Some(parent)
}

fn create<'q>(dom: dom::Document<'q>, name: &TreeName<'_>) -> RawElement<'q> {
    let element = dom.create_element(name.expanded());
    if name.prefix.is_some() {
        element.set_preferred_prefix(name.prefix);
    }
    element
}
