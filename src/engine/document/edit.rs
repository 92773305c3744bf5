//! Editing. Each edit checks all that could fail before it changes anything.

use rustc_hash::FxHashSet;

use super::element::text_of;
use super::names::TreeName;
use super::store::{LONG_FAMILY, NewChild};
use super::tree::{self, Child, Key, RawElement};
use super::write::common_ends;
use super::{Document, Element, NodeKind};
use crate::diagnostic::{Control, Error, Result, advice};
use crate::markup::{XML, XMLNS, is_ncname, is_space};

impl Document {
    /// A new element, which is in no place until it is appended or inserted.
    pub fn create_element(&self, tag: &str) -> Result<Element<'_>> {
        Ok(self.create(&self.element_name(tag, None, None)?))
    }

    pub(super) fn create(&self, name: &TreeName<'_>) -> Element<'_> {
        let element = self.element(self.store.create_element(name.expanded()));
        element.finish_naming(name);
        element
    }
}

impl<'d> Element<'d> {
    /// What follows from a new name: its prefix or default namespace, and a template's content.
    fn finish_naming(self, name: &TreeName<'_>) {
        self.raw.set_preferred_prefix(name.prefix);
        if let (None, Some(uri)) = (name.prefix, name.namespace) {
            self.document.bindings.borrow_mut().add("", uri);
        }
        if self.name().on_html && self.local_name() == "template" && self.outside().is_none() {
            self.document.store.create_content(self.raw, "template");
        }
    }

    /// Appends a new element and gives it.
    pub fn sub_element(self, tag: &str) -> Result<Self> {
        let child = self.document.create(&self.document.element_name(tag, Some(self.raw), Some(self.raw))?);
        self.document.store.will_change();
        self.document.store.push(self.raw, NewChild::Element(child.raw));
        Ok(child)
    }

    /// Appends a text, a comment, or a processing instruction whose text starts with its target.
    ///
    /// ```
    /// let document = elkweri::Document::parse_xml("<a><b/></a>")?;
    /// document.root().append_node(elkweri::NodeKind::Comment, " generated ")?;
    /// assert_eq!(document.root().to_xml()?, "<a><b/><!-- generated --></a>");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn append_node(self, kind: NodeKind, text: &str) -> Result<()> {
        self.document.check_text(text)?;
        let store = &self.document.store;
        let (target, data) = text.split_once(is_space).unwrap_or((text, ""));
        let node = match kind {
            NodeKind::Text if text.is_empty() => return Ok(()),
            NodeKind::Text => NewChild::Text(text),
            NodeKind::Comment => NewChild::Comment(text),
            NodeKind::ProcessingInstruction if is_ncname(target) && !data.contains("?>") => {
                NewChild::Instruction(target, data)
            }
            _ => return Err(Error::document(format!("{text:?} cannot be appended as {kind:?}"))),
        };
        store.will_change_content();
        match store.with_family(self.raw, |family| family.nodes().last()?.text()) {
            Some(last) if kind == NodeKind::Text => last.set_text(&[last.text(), text].concat()),
            _ => store.push(self.raw, node),
        }
        Ok(())
    }

    /// Renames the element, to `name` or `{uri}name`.
    pub fn set_tag(self, tag: &str) -> Result<()> {
        let name = self.document.element_name(tag, Some(self.raw), tree::parent_element(self.raw))?;
        self.document.store.will_change();
        self.raw.set_name(name.expanded());
        self.finish_naming(&name);
        Ok(())
    }

    /// Sets an attribute. One that exists keeps its place. In XML, `xmlns:prefix` declares a prefix.
    pub fn set(self, name: &str, value: &str) -> Result<()> {
        let name = self.document.attribute_name(name, self.raw)?;
        self.document.check_text(value)?;
        if name.namespace == Some(XMLNS) && matches!(value, "" | XML | XMLNS) {
            return Err(Error::document(format!("a prefix cannot stand for {value:?}")));
        }
        self.will_change_attribute(&name.local);
        if name.namespace == Some(XMLNS) && name.prefix.is_some() {
            self.document.bindings.borrow_mut().add(&name.local, value);
        }
        // sxd moves an attribute to the end when it is set, so those after it are set again.
        let mut later =
            self.raw.attributes().into_iter().skip_while(|attribute| attribute.name() != name.expanded());
        let prefix = later.next().and_then(|old| old.preferred_prefix()).or(name.prefix);
        let later: Vec<_> = later.collect();
        TreeName { prefix, namespace: name.namespace, local: name.local.clone() }.set_on(self.raw, value);
        for attribute in later {
            self.raw
                .set_attribute_value(attribute.name(), attribute.value())
                .set_preferred_prefix(attribute.preferred_prefix());
        }
        Ok(())
    }

    fn will_change_attribute(self, name: &str) {
        if matches!(name, "id" | "for" | "type" | "shadowrootmode") {
            self.document.store.will_change_content();
        } else {
            self.document.store.will_change_value();
        }
    }

    /// Removes an attribute, and gives the value that it had.
    pub fn remove_attribute(self, name: &str) -> Option<&'d str> {
        let attribute = self.attribute(name)?;
        self.will_change_attribute(attribute.name().local_part());
        attribute.remove_from_parent();
        Some(attribute.value())
    }

    /// Sets the text before the first child element. The empty string removes it.
    pub fn set_text(self, text: &str) -> Result<()> {
        self.document.check_text(text)?;
        self.fill_gap(None, text);
        Ok(())
    }

    /// Sets the text after this element. The empty string removes it.
    pub fn set_tail(self, text: &str) -> Result<()> {
        self.document.check_text(text)?;
        let mut loose_tails = self.document.store.loose_tails.borrow_mut();
        match self.parent() {
            Some(parent) => parent.fill_gap(Some(self.raw), text),
            None if text.is_empty() => drop(loose_tails.remove(&Key::of(self.raw))),
            None if self.is_root() && !self.document.is_lenient => {
                return Err(Error::document("no text can follow the root element"));
            }
            None => drop(loose_tails.insert(Key::of(self.raw), text.to_owned())),
        }
        Ok(())
    }

    /// Replaces the text at the start, or after the child `after`. Comments there stay, and so does the text that is the same on either side of them.
    fn fill_gap(self, after: Option<RawElement<'d>>, text: &str) {
        let store = &self.document.store;
        store.will_change_value();
        let (gap, old, length) = store.with_family(self.raw, |family| {
            let gap = family.gap(after.and_then(|after| family.place_of(after)).map_or(0, |place| place + 1));
            (gap.clone(), family.nodes()[gap].to_vec(), family.nodes().len())
        });
        let old_texts: Vec<_> = old.iter().filter_map(|node| node.text()).collect();
        if old_texts.len() != usize::from(!text.is_empty()) {
            store.will_change_content();
        }
        let may_pad = self.document.is_lenient && length >= LONG_FAMILY;
        match old_texts[..] {
            [] if text.is_empty() => {}
            [] if gap.start == length => store.push(self.raw, NewChild::Text(text)),
            [only] if only.text() == text => {}
            [only] if !text.is_empty() || may_pad => {
                store.cdata.borrow_mut().remove(&Key::of(only));
                only.set_text(text);
                if text.is_empty() {
                    store.note_padding(self.raw);
                }
            }
            _ => {
                let mut nodes = self.raw.children();
                nodes.splice(gap, self.refilled(&old, text));
                store.set_children(self.raw, &if may_pad { self.padded(&nodes) } else { nodes });
            }
        }
    }

    /// The children, with an empty text between each two elements that have none.
    fn padded(self, nodes: &[Child<'d>]) -> Vec<Child<'d>> {
        self.document.store.note_padding(self.raw);
        let mut padded: Vec<Child<'d>> = Vec::with_capacity(2 * nodes.len());
        for node in nodes {
            if node.element().is_some() && padded.last().is_some_and(|last| last.element().is_some()) {
                padded.push(self.raw.document().create_text("").into());
            }
            padded.push(*node);
        }
        padded
    }

    /// The texts and comments of a gap, changed as little as possible so that their text is `text`.
    fn refilled(self, gap: &[Child<'d>], text: &str) -> Vec<Child<'d>> {
        let old = text_of(gap).unwrap_or_default();
        let (start, end) = common_ends(&old, text);
        let (mut nodes, mut offset, mut done) = (Vec::new(), 0, 0);
        for node in gap {
            if let Some(piece) = node.text() {
                offset += piece.text().len();
                continue;
            }
            let place = match offset {
                _ if offset <= start && offset < old.len() && offset > 0 => offset,
                _ if old.len() - offset <= end && offset > 0 => text.len() - (old.len() - offset),
                0 if !old.is_empty() => 0,
                _ => text.len() - end,
            }
            .max(done);
            nodes.extend(self.new_text(&text[done..place]).into_iter().chain([*node]));
            done = place;
        }
        nodes.extend(self.new_text(&text[done..]));
        nodes
    }

    fn new_text(self, text: &str) -> Option<Child<'d>> {
        (!text.is_empty()).then(|| self.raw.document().create_text(text).into())
    }

    /// The tail of an element that has no parent, as a node to put after it.
    pub(super) fn take_loose_tail(self, child: Self) -> Option<Child<'d>> {
        self.new_text(&self.document.store.loose_tails.borrow_mut().remove(&Key::of(child.raw))?)
    }

    /// Makes `child` the last child. It moves here, with its tail, from wherever it was.
    pub fn append(self, child: Self) -> Result<()> {
        self.extend([child])
    }

    /// Appends each of `children`, or, if one cannot be appended, none.
    pub fn extend(self, children: impl IntoIterator<Item = Self>) -> Result<()> {
        let children: Vec<Self> = children.into_iter().collect();
        children.iter().try_for_each(|child| self.check_child(*child))?;
        let store = &self.document.store;
        self.detach(&children);
        for child in children {
            // One that is given twice ends up in its later place.
            self.detach(&[child]);
            let tail = store.loose_tails.borrow_mut().remove(&Key::of(child.raw));
            store.push(self.raw, NewChild::Element(child.raw));
            if let Some(tail) = tail {
                store.push(self.raw, NewChild::Text(&tail));
            }
        }
        Ok(())
    }

    /// Makes `child` the child at `index`. It moves here, with its tail, from wherever it was.
    pub fn insert(self, index: usize, child: Self) -> Result<()> {
        self.check_child(child)?;
        let others = self.len() - usize::from(child.parent() == Some(self));
        if index > others {
            return Err(Error::document(format!(
                "cannot insert at {index}, past the end of {others} children"
            )));
        }
        if index == others {
            return self.append(child);
        }
        self.detach(&[child]);
        let store = &self.document.store;
        let place = store.with_family(self.raw, |family| family.place_at(index)).unwrap_or_default();
        let tail = store.loose_tails.borrow_mut().remove(&Key::of(child.raw));
        let new: Vec<_> =
            [NewChild::Element(child.raw)].into_iter().chain(tail.as_deref().map(NewChild::Text)).collect();
        store.splice(self.raw, place..place, &new);
        Ok(())
    }

    /// Puts `new` in the place of the child `old`. Each keeps its own tail.
    pub fn replace(self, old: Self, new: Self) -> Result<()> {
        self.check_is_child(old)?;
        self.check_child(new)?;
        if old != new {
            self.detach(&[new]);
            self.insert(old.index().unwrap_or_default(), new)?;
            self.detach(&[old]);
        }
        Ok(())
    }

    /// Removes `child` together with its tail, as ElementTree does. It can be put back anywhere.
    pub fn remove(self, child: Self) -> Result<()> {
        self.remove_all([child])
    }

    /// Removes each of `children` with its tail, or, if one is no child, none. It goes through the children once.
    ///
    /// ```
    /// let list = elkweri::Document::parse_xml("<ul><li/><li/></ul>")?;
    /// list.root().remove_all(list.root().children())?;
    /// assert!(list.root().is_empty());
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn remove_all(self, children: impl IntoIterator<Item = Self>) -> Result<()> {
        let children: Vec<Self> = children.into_iter().collect();
        children.iter().try_for_each(|child| self.check_is_child(*child))?;
        self.document.store.removing(children.iter().map(|child| child.raw), || self.detach(&children));
        Ok(())
    }

    /// Removes `child`, and leaves the text after it in place, as the DOM does.
    ///
    /// ```
    /// let document = elkweri::Document::parse_xml("<p>one<sup>1</sup> two</p>")?;
    /// document.root().remove_keeping_tail(document.one("sup")?)?;
    /// assert_eq!(document.root().to_xml()?, "<p>one two</p>");
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn remove_keeping_tail(self, child: Self) -> Result<()> {
        self.check_is_child(child)?;
        self.document.store.will_change();
        let mut nodes = self.raw.children();
        nodes.retain(|node| node.element() != Some(child.raw));
        self.document.store.set_children(self.raw, &nodes);
        Ok(())
    }

    /// Removes all content and all attributes, and the tail, as ElementTree does.
    pub fn clear(self) {
        self.clear_keeping_tail();
        self.document.store.loose_tails.borrow_mut().remove(&Key::of(self.raw));
        if let Some(parent) = self.parent() {
            parent.fill_gap(Some(self.raw), "");
        }
    }

    /// Removes all content and all attributes.
    pub fn clear_keeping_tail(self) {
        let store = &self.document.store;
        for holder in self.outside().into_iter().chain([self]) {
            self.detach(holder.children().as_slice());
            store.set_children(holder.raw, &[]);
        }
        tree::attributes(self.raw).for_each(|attribute| attribute.remove_from_parent());
        // A save then drops the references that the tree does not hold, too.
        store.forget_origin(self.raw);
    }

    pub(super) fn is_root(self) -> bool {
        self.raw.parent().is_some_and(|parent| parent.root().is_some())
    }

    fn check_is_child(self, child: Self) -> Result<()> {
        if child.parent() == Some(self) {
            Ok(())
        } else {
            Err(Error::document(format!("{child:?} is not a child of {self:?}")))
        }
    }

    pub(super) fn check_child(self, child: Self) -> Result<()> {
        let store = &self.document.store;
        // A template's content is outside the tree, but a cycle through it would be one all the same.
        let up =
            |element: &RawElement<'d>| tree::parent_element(*element).or_else(|| store.template_of(*element));
        if !std::ptr::eq(self.document, child.document) {
            Err(Error::document(format!("{child:?} belongs to another document"))
                .with_help(advice!["copy it here with ", Control::Import]))
        } else if std::iter::successors(Some(self.raw), up).any(|ancestor| ancestor == child.raw) {
            Err(Error::document(format!("{child:?} cannot be put inside itself")))
        } else if child.is_root() && !self.document.is_lenient || store.template_of(child.raw).is_some() {
            Err(Error::document(format!("{child:?} is a root and cannot be moved"))
                .with_help("move its children, or a `copy` of it"))
        } else {
            Ok(())
        }
    }

    /// The quick way to take one element out, unless a comment follows it. Gives whether it could.
    fn unlink(self, element: Self) -> bool {
        let Some(parent) = element.parent() else { return true };
        let store = &self.document.store;
        let (gap, after) = store.with_family(parent.raw, |family| {
            let gap = family.gap(family.place_of(element.raw).map_or(0, |place| place + 1));
            (gap.clone(), family.nodes()[gap].to_vec())
        });
        if after.iter().any(|node| node.text().is_none()) {
            return false;
        }
        self.part_with_tail(element.raw, &after);
        store.splice(parent.raw, gap.start - 1..gap.end, &[]);
        true
    }

    /// Takes the elements and their tails out of their parents, going through each parent once.
    pub(super) fn detach(self, elements: &[Self]) {
        let store = &self.document.store;
        store.will_change();
        if let Some(root) = elements.iter().find(|element| element.is_root()) {
            root.raw.remove_from_parent();
            // A document always has a root.
            store.dom().root().append_child(store.create_element(Self::NO_TAG.into()));
        }
        if let [only] = elements
            && self.unlink(*only)
        {
            return;
        }
        let parents: FxHashSet<_> =
            elements.iter().filter_map(|element| tree::parent_element(element.raw)).collect();
        let leaving: FxHashSet<_> = elements.iter().map(|element| element.raw).collect();
        for parent in parents {
            let mut staying = Vec::new();
            for run in parent.children().chunk_by(|_, next| next.element().is_none()) {
                match run[0].element().filter(|first| leaving.contains(first)) {
                    Some(element) => staying.extend(self.part_with_tail(element, &run[1..])),
                    None => staying.extend(run),
                }
            }
            store.set_children(parent, &staying);
        }
    }

    /// Gives an element that is about to leave its parent the tail and the prefixes that it takes along.
    /// Returns those of the nodes `after` it that stay: comments, and the white space that lays out what follows them.
    pub(super) fn part_with_tail(self, element: RawElement<'d>, after: &[Child<'d>]) -> Vec<Child<'d>> {
        let (mut tail, mut staying) = (Vec::new(), Vec::new());
        for (place, node) in after.iter().enumerate() {
            let is_tail = node.text().is_some_and(|text| place == 0 || !text.text().chars().all(is_space));
            if is_tail { tail.push(*node) } else { staying.push(*node) }
        }
        if let Some(tail) = text_of(&tail) {
            self.document.store.loose_tails.borrow_mut().insert(Key::of(element), tail.into_owned());
        }
        tree::keep_prefixes(element, element);
        staying
    }
}
