//! Deep copies, within a document and between documents.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lenient::StandIn;
use super::names::TreeName;
use super::store::{Provenance, Store};
use super::tree::{self, Child, Key, RawElement};
use super::{Document, Element, lenient};
use crate::diagnostic::Result;
use crate::markup::{Markup, NodeName, XHTML, XMLNS};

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

    /// A new document with a copy of this element as its root. If this is a root, the copy is saved with the same spelling.
    ///
    /// ```
    /// let template = elkweri::Document::parse_xml("<!-- licence --><a  k='1'/>")?;
    /// let mut saved = Vec::new();
    /// template.root().to_document()?.write_to(&mut saved)?;
    /// assert_eq!(saved, b"<!-- licence --><a  k='1'/>");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn to_document(self) -> Result<Document> {
        let original = self.document;
        let mut copy = Document::around(Store::empty(), original.markup);
        copy.is_lenient = original.is_lenient;
        copy.bindings.clone_from(&original.bindings);
        if self.is_root() || self.is_root_of_source() {
            copy.source = original.source.as_ref().map(|source| Box::new(source.shared()));
            copy.doctype.clone_from(&original.doctype);
            copy.warnings.clone_from(&original.warnings);
            (copy.encoding, copy.scripting, copy.quirks) =
                (original.encoding, original.scripting, original.quirks);
        }
        copy.store.will_change();
        let (root, top) = (copy.import(self)?.raw, copy.store.dom().root());
        if !copy.doctype.is_empty() {
            top.append_child(tree::doctype_marker(top.document()));
        }
        top.append_child(root);
        Ok(copy)
    }

    /// Whether this is the root element of the document's source, or a copy of it.
    pub(super) fn is_root_of_source(self) -> bool {
        let has_its_origin = self.document.store.origin(self.raw).is_some_and(|origin| origin.number == 0);
        self.document.has_source() && (self.is_root() || has_its_origin)
    }

    /// Whether it may have a reference that the tree does not hold.
    pub(super) fn has_unread(self) -> bool {
        let (store, key) = (&self.document.store, Key::of(self.raw));
        let is_holder =
            self.document.source.as_ref().is_some_and(|source| source.gaps.holders.contains(&key));
        let is_cleared = store.is_edited() && store.origin(self.raw).is_none();
        !is_cleared && (is_holder || store.copies.borrow().holders.contains(&key))
    }

    /// Whether its tail may have such a reference among its words.
    pub(super) fn has_unread_tail(self) -> bool {
        let (store, key) = (&self.document.store, Key::of(self.raw));
        store.copies.borrow().tails.contains(&key)
            || self.document.source.as_ref().is_some_and(|source| source.gaps.tails.contains(&key))
    }

    /// Lets a save spell `copy` as this element's subtree is spelled, with its references.
    fn lend_origins(self, copy: Self) {
        let (lender, store) = (&self.document.store, &copy.document.store);
        for unedited in [lender, store].into_iter().filter(|store| !store.is_edited()) {
            unedited.will_change();
        }
        let mut editions = FxHashMap::default();
        for (original, twin) in self.iter().zip(copy.iter()) {
            let Some(origin) = lender.origin(original.raw) else { continue };
            let edition =
                *editions.entry(origin.edition).or_insert_with(|| store.copies.borrow_mut().new_edition());
            store.set_origin(
                twin.raw,
                Provenance { edition, is_top: origin.is_top || original == self, ..origin },
            );
            let (is_holder, has_tail, key) =
                (original.has_unread(), original.has_unread_tail(), Key::of(twin.raw));
            let mut copies = store.copies.borrow_mut();
            copies.holders.extend(is_holder.then_some(key));
            copies.tails.extend(has_tail.then_some(key));
        }
    }
}

impl Document {
    /// Whether both are saved after one source, as a document and its copy are.
    fn shares_source(&self, other: &Self) -> bool {
        self.source.as_ref().zip(other.source.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(&a.text, &b.text))
    }

    /// Whether this document can hold each name and text of the other's as it is.
    fn has_rules_of(&self, other: &Self) -> bool {
        self.markup == other.markup && (self.is_lenient || !other.is_lenient)
    }

    /// A copy, for this document, of an element of any document, with its content and its tail.
    ///
    /// Between HTML and XML it fails on a name or a character that this document cannot hold.
    pub fn import(&self, source: Element<'_>) -> Result<Element<'_>> {
        let top = self.copy_tag(source, None)?;
        self.copy_content(source, top)?;
        tree::keep_prefixes(source.raw, top.raw);
        if self.shares_source(source.document) {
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
                    Child::Element(element)
                        if !self.is_lenient && StandIn::of(element) == Some(StandIn::Comment) =>
                    {
                        dom.create_comment(self.checked(source, &tree::text(element.into()))?).into()
                    }
                    Child::Element(element) => {
                        let element = source.document.element(element);
                        let copy = self.copy_tag(element, Some(target.raw))?;
                        pending.push((element, copy));
                        copy.raw.into()
                    }
                    Child::Text(text) if text.text().is_empty() => continue,
                    Child::Text(text) => {
                        let copy = dom.create_text(self.checked(source, text.text())?);
                        let sections = source.document.store.cdata.borrow().get(&Key::of(text)).cloned();
                        self.store
                            .cdata
                            .borrow_mut()
                            .extend(sections.map(|sections| (Key::of(copy), sections)));
                        copy.into()
                    }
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
        if !self.has_rules_of(source.document) {
            self.check_text(text)?;
        }
        Ok(text)
    }

    fn copy_tag<'d>(&'d self, source: Element<'_>, parent: Option<RawElement<'d>>) -> Result<Element<'d>> {
        let has_same_rules = self.has_rules_of(source.document);
        let copy = if has_same_rules {
            self.create(&name_as_it_is(source))
        } else {
            self.create(&self.element_name(&self.tag_for(source), None, parent)?)
        };
        let is_incomplete = source.document.store.copies.borrow().incomplete.contains(&Key::of(source.raw));
        if is_incomplete || !self.shares_source(source.document) && source.has_unread() {
            self.store.copies.borrow_mut().incomplete.insert(Key::of(copy.raw));
        }
        for attribute in source.raw.attributes() {
            let name = tree::attribute_name(attribute, source.document.markup);
            let value = self.checked(source, attribute.value())?;
            if has_same_rules {
                TreeName { namespace: name.namespace, prefix: name.prefix, local: name.local.into() }
                    .set_on(copy.raw, value);
            } else if let Some(name) = self.attribute_name_for(name, source) {
                self.attribute_name(&name, copy.raw)?.set_on(copy.raw, value);
            }
        }
        Ok(copy)
    }

    /// The tag to give the copy of an element from a document with other rules.
    fn tag_for(&self, source: Element<'_>) -> String {
        let name = source.name();
        match name.namespace {
            _ if self.is_lenient => name.local.to_owned(),
            Some(XHTML) if source.document.markup != self.markup => name.local.to_owned(),
            Some(uri) => format!("{{{uri}}}{}", name.local),
            None if !source.document.is_lenient => name.local.to_owned(),
            None if name.local.contains(':') => {
                lenient::resolved(name.local, source.raw).unwrap_or_else(|| name.local.to_owned())
            }
            None => format!("{{{}}}{}", lenient::given_default(source.raw).unwrap_or_default(), name.local),
        }
    }

    /// Likewise for an attribute. A declaration that has no meaning in this document gets no name.
    fn attribute_name_for(&self, name: NodeName<'_>, owner: Element<'_>) -> Option<String> {
        let is_from_xml = self.markup == Markup::Xml && owner.document.markup == Markup::Xml;
        match name.namespace {
            _ if self.is_lenient => Some(name.qualified()),
            _ if name.local == "xmlns" => None,
            Some(XMLNS) => is_from_xml.then(|| name.qualified()),
            _ if self.markup == Markup::Html => Some(name.qualified()),
            Some(uri) => Some(format!("{{{uri}}}{}", name.local)),
            None if is_from_xml => {
                lenient::resolved(name.local, owner.raw).or_else(|| Some(name.local.to_owned()))
            }
            None => Some(name.local.to_owned()),
        }
    }
}

fn name_as_it_is(element: Element<'_>) -> TreeName<'_> {
    let name = element.raw.name();
    TreeName {
        namespace: name.namespace_uri(),
        prefix: element.raw.preferred_prefix(),
        local: name.local_part().into(),
    }
}
