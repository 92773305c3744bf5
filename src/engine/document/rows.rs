//! Builds a tree that a browser reports. Scripts make trees and names that no markup can spell, so nothing is checked.

use sxd_document::{QName, dom};

use super::facts::{Fact, Facts};
use super::store::{Contents, Store};
use super::tree::{self, Key, RawElement};
use super::{Document, shadow};
use crate::diagnostic::{Error, Result};
use crate::markup::{Markup, XHTML, XMLNS};

/// A qualified name. The empty namespace is none.
#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    pub space: &'a str,
    pub name: &'a str,
}

pub(crate) enum Content<'a> {
    /// The document itself, or a node that was left out.
    Nothing,
    Text(&'a str),
    Comment(&'a str),
    ShadowRoot,
    Element(Name<'a>, Vec<(Name<'a>, &'a str)>, Box<Fact>),
}

/// A node. Its parent and its slot are the numbers of earlier rows, and row 0 is the document.
pub(crate) struct Row<'a> {
    pub parent: usize,
    pub slot: Option<usize>,
    pub content: Content<'a>,
}

pub(crate) struct Setting {
    pub markup: Markup,
    pub quirks: bool,
    pub modal: Option<usize>,
    pub ignores_hiding: bool,
}

impl Document {
    /// The document, and for each row its element, or what holds its shadow root's content.
    pub(crate) fn from_rows<'a>(
        rows: impl Iterator<Item = Row<'a>>,
        setting: Setting,
    ) -> Result<(Self, Vec<Option<Key>>)> {
        let Setting { markup, quirks, modal, ignores_hiding } = setting;
        let mut facts = Facts { elements: Default::default(), modal: None, ignores_hiding };
        let mut keys = Vec::new();
        let store = Store::build(|dom| {
            let (mut made, mut contents): (Vec<Option<RawElement<'_>>>, _) =
                (Vec::new(), Contents::default());
            for row in rows {
                let parent = made.get(row.parent).copied().flatten();
                let slot = row.slot.and_then(|slot| *made.get(slot)?).map(Key::of);
                made.push(match (row.content, parent) {
                    (Content::Element(name, attributes, fact), _) => {
                        let element = create(dom, name, &attributes, markup);
                        match parent {
                            Some(parent) => parent.append_child(element),
                            None if row.parent == 0 => dom.root().append_child(element),
                            None => return Err(Error::document("an element of the snapshot has no parent")),
                        }
                        facts.elements.insert(Key::of(element), Fact { slot, ..*fact });
                        Some(element)
                    }
                    (Content::ShadowRoot, Some(host)) => Some(shadow::attach_open(host, &mut contents)),
                    (Content::Text(text), Some(parent)) if !text.is_empty() => {
                        parent.append_child(dom.create_text(text));
                        if let Some(fact) = facts.elements.get_mut(&Key::of(parent)) {
                            fact.text_slot = fact.text_slot.or(slot);
                        }
                        None
                    }
                    (Content::Comment(text), Some(parent)) => {
                        parent.append_child(dom.create_comment(text));
                        None
                    }
                    _ => None,
                });
            }
            for &element in made.iter().flatten() {
                let children = element.children();
                if children.windows(2).any(|pair| pair[0].text().is_some() && pair[1].text().is_some()) {
                    tree::set_children(element, &children);
                }
            }
            // A script may have removed the root element, which every document here has.
            if dom.root().children().is_empty() {
                dom.root().append_child(dom.create_element("html"));
            }
            keys = made.iter().map(|element| element.map(Key::of)).collect();
            Ok(contents)
        })?;
        facts.modal = modal.and_then(|modal| *keys.get(modal)?);
        Ok((Self { quirks, scripting: true, ..Self::around(store.with_facts(facts), markup) }, keys))
    }
}

fn create<'q>(
    dom: dom::Document<'q>,
    name: Name<'_>,
    attributes: &[(Name<'_>, &str)],
    markup: Markup,
) -> RawElement<'q> {
    let space = match name.space {
        XHTML if markup == Markup::Html => None,
        "" if markup == Markup::Xml => None,
        space => Some(space),
    };
    let element = dom.create_element(QName::with_namespace_uri(space, name.name));
    for (Name { space, name }, value) in attributes {
        if space.is_empty() {
            element.set_attribute_value(*name, value);
            continue;
        }
        let (prefix, local) =
            name.split_once(':').map_or((None, *name), |(prefix, local)| (Some(prefix), local));
        element.set_attribute_value((*space, local), value).set_preferred_prefix(prefix);
        if *space == XMLNS {
            element.register_prefix(if prefix.is_some() { local } else { "" }, value);
        }
    }
    element
}
