//! Builds the sxd tree directly from html5ever's tree builder.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use encoding_rs::Encoding;
use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, ExpandedName, QualName, local_name, ns};
use rustc_hash::{FxHashMap, FxHashSet};
use sxd_document::{QName, dom};

use super::item::{Handle, Item};
use super::needs::Needs;
use super::partial::{Partial, Tree};
use crate::diagnostic::{Error, Result};
use crate::engine::document::dropped::DroppedTag;
use crate::engine::document::read::{Keep, Loader, NODE_BYTES, check_attributes, encoding};
use crate::engine::document::shadow;
use crate::engine::document::state::ParsedForms;
use crate::engine::document::store::Contents;
use crate::engine::document::tree::{self, Child, Event, Key, RawElement};

const LONG_TEXT: usize = 64;

#[derive(Default)]
pub(super) struct Found {
    pub error: RefCell<Option<Error>>,
    pub doctype: RefCell<String>,
    pub encoding: Cell<Option<&'static Encoding>>,
    pub selected_content: Cell<bool>,
    /// Whether a part of the page has turned out not to be enough.
    pub needs_whole: Cell<bool>,
    pub quirks: Cell<bool>,
    pub nodes: Cell<usize>,
    pub forms: RefCell<ParsedForms>,
    pub elements: Cell<usize>,
    pub dropped: RefCell<Vec<DroppedTag>>,
}

pub(super) struct Sink<'q, 'a> {
    dom: dom::Document<'q>,
    loader: &'a Loader,
    found: &'a Found,
    document: Handle<'q>,
    contents: RefCell<Contents<'q>>,
    /// sxd keeps every string that it is given, so a text is gathered here until it is whole.
    text: RefCell<StrTendril>,
    /// sxd hashes all its strings again whenever its table grows, so the long ones go in last.
    long_texts: RefCell<Vec<(dom::Text<'q>, StrTendril)>>,
    text_parent: Cell<Option<RawElement<'q>>>,
    /// sxd can only append, so a node that belongs before a table is moved there at the end.
    fostered: RefCell<FxHashMap<Key, Key>>,
    /// The elements with fostered children or adjacent texts.
    untidy: RefCell<FxHashSet<RawElement<'q>>>,
    /// How many more elements and attributes the input could spell out. Any beyond that are expansion.
    allowance: Cell<isize>,
    after_question_mark: Cell<bool>,
    partial: Option<Partial<'q, 'a>>,
}

impl<'q, 'a> Sink<'q, 'a> {
    pub fn new(
        dom: dom::Document<'q>,
        loader: &'a Loader,
        found: &'a Found,
        needs: &'a Needs<'a>,
        length: usize,
    ) -> Self {
        let document = Item::nameless(None);
        if loader.part.is_some() {
            document.keep.set(Keep::Element);
        }
        Self {
            dom,
            loader,
            found,
            document,
            contents: RefCell::default(),
            text: RefCell::default(),
            long_texts: RefCell::default(),
            text_parent: Cell::new(None),
            fostered: RefCell::default(),
            untidy: RefCell::default(),
            allowance: Cell::new(length as isize / 2 + 3),
            after_question_mark: Cell::new(false),
            partial: loader.part.as_deref().map(|part| Partial::new(part, needs, &found.needs_whole)),
        }
    }

    /// Whether all checks so far have passed.
    #[inline]
    fn passes(&self, check: Result<()>) -> bool {
        let mut error = self.found.error.borrow_mut();
        if let Err(found) = check {
            error.get_or_insert(found);
        }
        error.is_none()
    }

    fn count(&self, nodes: usize) {
        self.found.nodes.set(self.found.nodes.get() + nodes);
    }

    fn will_move(&self, element: &Handle<'q>) {
        self.flush_text();
        if let Some(partial) = &self.partial {
            partial.will_move(element, self);
        }
    }

    fn gather_text(&self, parent: &Handle<'q>, text: StrTendril) {
        let Some(element) = parent.element() else { return };
        if self.text_parent.get() == Some(element) {
            return self.text.borrow_mut().push_tendril(&text);
        }
        self.flush_text();
        self.text_parent.set(Some(element));
        self.text.replace(text);
        if parent.ends_in_text.replace(true) {
            self.untidy.borrow_mut().insert(element);
        }
    }

    fn flush_text(&self) {
        let Some(parent) = self.text_parent.take() else { return };
        let text = self.text.take();
        if !text.is_empty() {
            self.count(1);
            let is_long = text.len() > LONG_TEXT;
            let node = self.dom.create_text(if is_long { "" } else { &text });
            parent.append_child(node);
            if is_long {
                self.long_texts.borrow_mut().push((node, text));
            }
        }
    }

    fn set_attributes(&self, element: RawElement<'q>, attributes: impl Iterator<Item = Attribute>) {
        for Attribute { name, value } in attributes {
            let namespace = (name.ns != ns!()).then_some(&*name.ns);
            let attribute =
                element.set_attribute_value(QName::with_namespace_uri(namespace, &name.local), &value);
            if let Some(prefix) = name.prefix.as_deref().filter(|prefix| !prefix.is_empty()) {
                attribute.set_preferred_prefix(Some(prefix));
            }
        }
    }

    /// Whether `template` became the shadow root of `parent`, and so no child of it.
    fn attach_shadow_root(&self, parent: &Handle<'q>, template: &Handle<'q>) -> bool {
        let Some((host, root)) = parent.element().zip(template.element()) else { return false };
        let mut contents = self.contents.borrow_mut();
        let attaches = shadow::attaches(root, host) && !contents.contains_key(&Key::of(host));
        if attaches {
            let holder = self.dom.create_element(shadow::HOLDER);
            holder.append_child(root);
            contents.insert(Key::of(host), holder);
        }
        attaches
    }

    fn tidy(&self, parent: RawElement<'q>) {
        let fostered = self.fostered.borrow();
        let children = parent.children();
        let places: FxHashMap<Key, usize> =
            children.iter().enumerate().map(|(place, child)| (Key::of(*child), place)).collect();
        let mut sorted = children;
        sorted.sort_by_cached_key(|child| {
            match fostered.get(&Key::of(*child)).and_then(|table| places.get(table)) {
                Some(table) => (*table, false),
                None => (places[&Key::of(*child)], true),
            }
        });
        tree::set_children(parent, &sorted);
    }

    /// Depths are only estimates once nodes have moved.
    fn check_true_depth(&self) {
        let mut depth = 0;
        for event in tree::walk_with(tree::children(self.dom.root().into()), |element| element.children()) {
            match event {
                Event::Start(child) => depth += usize::from(child.element().is_some()),
                Event::End(_) => depth -= 1,
            }
            self.passes(self.loader.check_depth(depth));
        }
    }
}

impl<'q> Tree<'q> for Sink<'q, '_> {
    fn build(&self, item: &Handle<'q>, attributes: Vec<Attribute>) {
        self.count(1 + attributes.len());
        let QualName { ns: namespace, local, .. } = &item.name;
        let namespace = (*namespace != ns!(html)).then_some(&**namespace);
        let element = self.dom.create_element(QName::with_namespace_uri(namespace, local));
        self.set_attributes(element, attributes.into_iter());
        item.node.set(Some(element.into()));
    }

    fn link(&self, parent: &Handle<'q>, child: &Handle<'q>) {
        if child.name.local == local_name!("template") && self.attach_shadow_root(parent, child) {
            return;
        }
        self.flush_text();
        parent.ends_in_text.set(false);
        let at_top = Rc::ptr_eq(parent, &self.document);
        match (parent.element(), child.node.get()) {
            (Some(parent), Some(child)) => parent.append_child(child),
            (None, Some(Child::Element(root))) if at_top => self.dom.root().append_child(root),
            (None, Some(Child::Comment(comment))) if at_top => self.dom.root().append_child(comment),
            (None, Some(Child::ProcessingInstruction(instruction))) if at_top => {
                self.dom.root().append_child(instruction)
            }
            _ => {}
        }
    }
}

impl<'q> TreeSink for Sink<'q, '_> {
    type Handle = Handle<'q>;
    type Output = Contents<'q>;
    type ElemName<'n>
        = ExpandedName<'n>
    where
        Self: 'n;

    fn finish(self) -> Contents<'q> {
        self.flush_text();
        let mut long_texts = self.long_texts.take();
        long_texts.sort_unstable_by_key(|(_, text)| text.len());
        long_texts.into_iter().for_each(|(node, text)| node.set_text(&text));
        let untidy = self.untidy.take();
        if !untidy.is_empty() {
            untidy.into_iter().for_each(|parent| self.tidy(parent));
            self.check_true_depth();
        }
        self.contents.take()
    }

    /// This error is all that tells `<?a b?>` from `<!--?a b?-->`: html5ever gives both as a comment.
    fn parse_error(&self, message: Cow<'static, str>) {
        if message == "Saw ? in state TagOpen" {
            self.after_question_mark.set(true);
        }
    }

    fn get_document(&self) -> Handle<'q> {
        Rc::clone(&self.document)
    }

    fn elem_name<'n>(&'n self, target: &'n Handle<'q>) -> ExpandedName<'n> {
        target.name.expanded()
    }

    fn create_element(&self, name: QualName, attributes: Vec<Attribute>, flags: ElementFlags) -> Handle<'q> {
        self.allowance.set(self.allowance.get() - 1 - attributes.len() as isize);
        let expansion = usize::try_from(-self.allowance.get()).unwrap_or(0) * NODE_BYTES;
        if !self.passes(self.loader.check_expansion(expansion).and(check_attributes(attributes.len()))) {
            return Item::new(None, name, false);
        }
        self.found.elements.set(self.found.elements.get() + 1);
        if name.local == local_name!("meta") && self.found.encoding.get().is_none() {
            self.found.encoding.set(encoding::of_meta(&attributes));
        }
        if name.local == local_name!("selectedcontent") {
            self.found.selected_content.set(true);
        }
        let item = Item::new(None, name, flags.mathml_annotation_xml_integration_point);
        match &self.partial {
            Some(partial) => partial.create(&item, attributes, self),
            None => self.build(&item, attributes),
        }
        if flags.template
            && let Some(template) = item.element()
        {
            self.contents.borrow_mut().insert(Key::of(template), self.dom.create_element("template"));
        }
        item
    }

    fn create_comment(&self, text: StrTendril) -> Handle<'q> {
        self.count(1);
        match self.after_question_mark.take().then(|| processing_instruction(&text)).flatten() {
            Some((target, data)) => self.create_pi(target.into(), data.into()),
            None => Item::nameless(Some(self.dom.create_comment(&text).into())),
        }
    }

    fn create_pi(&self, target: StrTendril, data: StrTendril) -> Handle<'q> {
        Item::nameless(Some(self.dom.create_processing_instruction(&target, Some(&data)).into()))
    }

    fn append(&self, parent: &Handle<'q>, child: NodeOrText<Handle<'q>>) {
        let child = match child {
            NodeOrText::AppendNode(child) => child,
            NodeOrText::AppendText(text) if parent.keep.get().has_content() => {
                return self.gather_text(parent, text);
            }
            NodeOrText::AppendText(_) => return,
        };
        if !child.is_leaf() && (parent.depth.get() > 0 || Rc::ptr_eq(parent, &self.document)) {
            child.depth.set(parent.depth.get() + 1);
            self.passes(self.loader.check_depth(child.depth.get()));
        }
        if self.partial.as_ref().is_none_or(|partial| partial.admits(parent, &child, self)) {
            self.link(parent, &child);
        }
    }

    fn append_before_sibling(&self, sibling: &Handle<'q>, child: NodeOrText<Handle<'q>>) {
        self.will_move(sibling);
        let Some((table, parent)) =
            sibling.element().and_then(|table| Some((table, tree::parent_element(table)?)))
        else {
            return;
        };
        let node = match child {
            NodeOrText::AppendText(text) => (!text.is_empty()).then(|| self.dom.create_text(&text).into()),
            NodeOrText::AppendNode(child) => {
                child.depth.set(sibling.depth.get());
                if let Some(partial) = &self.partial {
                    partial.will_foster(&child, sibling, self);
                }
                child.node.get()
            }
        };
        if let Some(node) = node {
            parent.append_child(node);
            self.fostered.borrow_mut().insert(Key::of(node), Key::of(table));
            self.untidy.borrow_mut().insert(parent);
        }
    }

    fn append_based_on_parent_node(
        &self,
        table: &Handle<'q>,
        below: &Handle<'q>,
        child: NodeOrText<Handle<'q>>,
    ) {
        self.will_move(table);
        match table.element().and_then(tree::parent_element) {
            Some(_) => self.append_before_sibling(table, child),
            None => self.append(below, child),
        }
    }

    fn associate_with_form(
        &self,
        control: &Handle<'q>,
        form: &Handle<'q>,
        _: (&Handle<'q>, Option<&Handle<'q>>),
    ) {
        if let Some((control, form)) = control.element().zip(form.element()) {
            self.found.forms.borrow_mut().insert(Key::of(control), Key::of(form));
        }
    }

    fn append_doctype_to_document(&self, name: StrTendril, public: StrTendril, system: StrTendril) {
        let quoted = |id: &str| if id.contains('"') { format!(" '{id}'") } else { format!(" \"{id}\"") };
        let ids = match (public.is_empty(), system.is_empty()) {
            (true, true) => String::new(),
            (true, false) => format!(" SYSTEM{}", quoted(&system)),
            (false, true) => format!(" PUBLIC{}", quoted(&public)),
            (false, false) => format!(" PUBLIC{}{}", quoted(&public), quoted(&system)),
        };
        self.found.doctype.replace(format!("<!DOCTYPE {name}{ids}>"));
        self.dom.root().append_child(tree::doctype_marker(self.dom));
    }

    fn get_template_contents(&self, template: &Handle<'q>) -> Handle<'q> {
        let holder =
            template.element().and_then(|template| self.contents.borrow().get(&Key::of(template)).copied());
        let handle = Item::nameless(holder.map(Child::from));
        handle.depth.set(template.depth.get());
        handle.keep.set(template.keep.get());
        // This handle is new each time, so it cannot know what came before.
        handle.ends_in_text.set(true);
        handle
    }

    fn same_node(&self, a: &Handle<'q>, b: &Handle<'q>) -> bool {
        Rc::ptr_eq(a, b)
    }

    fn set_quirks_mode(&self, mode: QuirksMode) {
        self.found.quirks.set(mode == QuirksMode::Quirks);
    }

    fn add_attrs_if_missing(&self, target: &Handle<'q>, attributes: Vec<Attribute>) {
        if let Some(partial) = &self.partial {
            partial.will_add(&attributes);
        }
        if let Some(element) = target.element()
            && self.passes(check_attributes(element.attributes().len() + attributes.len()))
        {
            self.set_attributes(
                element,
                attributes.into_iter().filter(|new| element.attribute(&*new.name.local).is_none()),
            );
        }
    }

    fn remove_from_parent(&self, target: &Handle<'q>) {
        self.will_move(target);
        if let Some(element) = target.element() {
            self.untidy.borrow_mut().extend(tree::parent_element(element));
            self.fostered.borrow_mut().remove(&Key::of(element));
            element.remove_from_parent();
        }
    }

    fn reparent_children(&self, from: &Handle<'q>, to: &Handle<'q>) {
        self.will_move(from);
        self.will_move(to);
        if let Some((from, to)) = from.element().zip(to.element()) {
            let children = from.children();
            from.clear_children();
            to.append_children(children);
            self.untidy.borrow_mut().insert(to);
        }
    }

    fn is_mathml_annotation_xml_integration_point(&self, handle: &Handle<'q>) -> bool {
        handle.is_integration_point
    }

    /// html5ever would drop the template, which has to be written back. `attach_shadow_root` keeps it.
    fn allow_declarative_shadow_roots(&self, _: &Handle<'q>) -> bool {
        false
    }
}

/// The target and the data of `?target data?`, if Chromium reads it as a processing instruction.
fn processing_instruction(comment: &str) -> Option<(&str, &str)> {
    let inside = comment
        .strip_prefix('?')
        .filter(|inside| inside.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'))?;
    let (target, data) =
        inside.split_at(inside.find(|c: char| c == '?' || c.is_ascii_whitespace()).unwrap_or(inside.len()));
    let is_name = target.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'));
    let is_reserved = target.eq_ignore_ascii_case("xml") || target.eq_ignore_ascii_case("xml-stylesheet");
    (is_name && !is_reserved).then(|| (target, data.strip_suffix('?').unwrap_or(data).trim_ascii_start()))
}
