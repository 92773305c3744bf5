//! Deep copies, within a document and between documents.

use super::names::TreeName;
use super::tree::{self, Child, Key, RawElement};
use super::{Document, Element};
use crate::diagnostic::Result;
use crate::markup::{Markup, NodeName, XHTML};

impl<'d> Element<'d> {
    /// A copy of the element, its content and its tail. It is in no place until it is appended or inserted.
    pub fn copy(self) -> Self {
        self.document.import(self).expect("a document can hold all that it holds")
    }

    /// Whether its source has a reference that the tree does not hold.
    fn has_unread(self) -> bool {
        let (store, key) = (&self.document.store, Key::of(self.raw));
        let is_cleared = store.is_edited() && store.origin(self.raw).is_none();
        store.incomplete.borrow().contains(&key)
            || !is_cleared && self.document.source.as_ref().is_some_and(|own| own.gaps.holders.contains(&key))
    }
}

impl Document {
    /// A copy, for this document, of an element of any document, with its content and its tail.
    ///
    /// Between HTML and XML it fails on a name or a character that this document cannot hold.
    pub fn import(&self, source: Element<'_>) -> Result<Element<'_>> {
        let top = self.copy_tag(source, None)?;
        self.copy_content(source, top)?;
        tree::keep_prefixes(source.raw, top.raw);
        if source.document.source.as_ref().is_some_and(|own| own.gaps.tails.contains(&Key::of(source.raw))) {
            self.store.incomplete.borrow_mut().insert(Key::of(top.raw));
        }
        if let Some(tail) = source.tail() {
            self.store
                .loose_tails
                .borrow_mut()
                .insert(Key::of(top.raw), self.checked(source, &tail)?.to_owned());
        }
        Ok(top)
    }

    /// Fills `target`, which is empty.
    pub(super) fn copy_content<'d>(&'d self, source: Element<'_>, target: Element<'d>) -> Result<()> {
        let dom = self.store.dom();
        let mut pending = vec![(source, target)];
        while let Some((source, target)) = pending.pop() {
            let mut children = source.raw.children();
            match (source.outside(), target.outside()) {
                (Some(from), Some(to)) => pending.push((from, to)),
                (Some(from), None) if self.markup == Markup::Html => {
                    pending
                        .push((from, self.element(self.store.create_content(target.raw, from.local_name()))));
                }
                (Some(from), None) => drop(children.splice(..0, from.raw.children())),
                (None, _) => {}
            }
            let mut copies = Vec::with_capacity(children.len());
            for child in children {
                copies.push(match child {
                    Child::Element(element) => {
                        let element = source.document.element(element);
                        let copy = self.copy_tag(element, Some(target.raw))?;
                        pending.push((element, copy));
                        copy.raw.into()
                    }
                    Child::Text(text) => dom.create_text(self.checked(source, text.text())?).into(),
                    Child::Comment(comment) => {
                        dom.create_comment(self.checked(source, comment.text())?).into()
                    }
                    Child::ProcessingInstruction(instruction) => {
                        dom.create_processing_instruction(instruction.target(), instruction.value()).into()
                    }
                });
            }
            self.store.set_children(target.raw, &copies);
        }
        Ok(())
    }

    fn checked<'a>(&self, source: Element<'_>, text: &'a str) -> Result<&'a str> {
        if source.document.markup != self.markup {
            self.check_text(text)?;
        }
        Ok(text)
    }

    fn copy_tag<'d>(&'d self, source: Element<'_>, parent: Option<RawElement<'d>>) -> Result<Element<'d>> {
        let same_markup = source.document.markup == self.markup;
        let as_it_is = |name: NodeName<'_>| {
            name.namespace
                .filter(|uri| *uri != XHTML)
                .map_or_else(|| name.local.to_owned(), |uri| format!("{{{uri}}}{}", name.local))
        };
        let (name, tag) = (source.raw.name(), as_it_is(source.name()));
        let copy = self.create(&match same_markup {
            true => TreeName {
                namespace: name.namespace_uri(),
                prefix: source.raw.preferred_prefix(),
                local: name.local_part().into(),
            },
            false => self.element_name(&tag, None, parent)?,
        });
        if source.has_unread() {
            self.store.incomplete.borrow_mut().insert(Key::of(copy.raw));
        }
        for attribute in source.raw.attributes() {
            let name = tree::attribute_name(attribute, source.document.markup);
            let value = self.checked(source, attribute.value())?;
            if same_markup {
                TreeName { namespace: name.namespace, prefix: name.prefix, local: name.local.into() }
                    .set_on(copy.raw, value);
            } else if !tree::is_declaration(attribute) && name.local != "xmlns" {
                let name = if self.markup == Markup::Html { name.qualified() } else { as_it_is(name) };
                self.attribute_name(&name, copy.raw)?.set_on(copy.raw, value);
            }
        }
        Ok(copy)
    }
}
