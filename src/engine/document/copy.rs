//! Deep copies, within a document and between documents.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::TreeName;
use super::store::Origin;
use super::tree::{self, Child, Key, RawElement};
use super::{Document, Element};
use crate::diagnostic::Result;
use crate::markup::{Markup, NodeName, XHTML};

/// What copies have of the references that the tree does not hold.
#[derive(Default)]
pub(super) struct Copies {
    /// Those made within the document, with one in their content or an attribute, and with one in their tail.
    holders: FxHashSet<Key>,
    tails: FxHashSet<Key>,
    /// Those with one that a save cannot write.
    pub incomplete: FxHashSet<Key>,
    editions: u64,
}

impl Copies {
    fn new_edition(&mut self) -> u64 {
        self.editions += 1;
        self.editions
    }
}

impl<'d> Element<'d> {
    /// A copy of the element, its content and its tail. It is in no place until it is appended or inserted.
    pub fn copy(self) -> Self {
        self.document.import(self).expect("a document can hold all that it holds")
    }

    /// Whether it may have a reference that the tree does not hold.
    fn has_unread(self) -> bool {
        let (store, key) = (&self.document.store, Key::of(self.raw));
        let is_holder = self.document.source.as_ref().is_some_and(|own| own.gaps.holders.contains(&key));
        let is_cleared = store.is_edited() && store.origin(self.raw).is_none();
        !is_cleared && (is_holder || store.copies.borrow().holders.contains(&key))
    }

    /// Whether its tail may have such a reference among its words.
    fn has_unread_tail(self) -> bool {
        let (store, key) = (&self.document.store, Key::of(self.raw));
        store.copies.borrow().tails.contains(&key)
            || self.document.source.as_ref().is_some_and(|own| own.gaps.tails.contains(&key))
    }

    /// Lets a save write the references of this element's subtree in `copy` too.
    fn lend_origins(self, copy: Self) {
        let store = &self.document.store;
        if !store.is_edited() {
            store.will_change();
        }
        let mut editions = FxHashMap::default();
        for (own, twin) in self.iter().zip(copy.iter()) {
            let Some(origin) = store.origin(own.raw) else { continue };
            let edition =
                *editions.entry(origin.edition).or_insert_with(|| store.copies.borrow_mut().new_edition());
            store.set_origin(twin.raw, Origin { edition, is_top: origin.is_top || own == self, ..origin });
            let (is_holder, has_tail, key) = (own.has_unread(), own.has_unread_tail(), Key::of(twin.raw));
            let mut copies = store.copies.borrow_mut();
            copies.holders.extend(is_holder.then_some(key));
            copies.tails.extend(has_tail.then_some(key));
        }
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
        if std::ptr::eq(self, source.document)
            && self.source.as_ref().is_some_and(|own| !own.gaps.holders.is_empty())
        {
            source.lend_origins(top);
        }
        if source.has_unread_tail() {
            self.store.copies.borrow_mut().incomplete.insert(Key::of(top.raw));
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
        let is_incomplete = source.document.store.copies.borrow().incomplete.contains(&Key::of(source.raw));
        if is_incomplete || !std::ptr::eq(self, source.document) && source.has_unread() {
            self.store.copies.borrow_mut().incomplete.insert(Key::of(copy.raw));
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
