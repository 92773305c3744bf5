//! Tags that the tree builder drops, such as a `<tr>` outside a table. A page notes them, and a fragment keeps them.
//!
//! The tree builder takes any part of a table at the start of a `<template>`. So a fragment's stray part is given
//! to it again within one, a *wrapper*, which is taken out once the tree is built.

use std::cell::{Cell, RefCell};

use html5ever::tokenizer::{Tag, TagKind, Token, TokenSink, TokenSinkResult};
use html5ever::{Attribute, LocalName, QualName, local_name, ns};
use sxd_document::dom;

use super::sink::Found;
use crate::engine::document::dropped::DroppedTag;
use crate::engine::document::store::Contents;
use crate::engine::document::tree::{self, Child, Key, RawElement, RawNode};

/// How many dropped tags are noted.
const NOTED: usize = 64;
/// The attribute of a wrapper. The tokenizer gives no name with a capital, so no markup can spell it.
const WRAPPER: &str = "Wrapper";
/// The tree builder drops `head` and `body` in a fragment, but not under these names.
const DISGUISES: [(&str, &str); 2] = [("head", "Head"), ("body", "Body")];

/// Stands between the tokenizer and the tree builder.
pub(super) struct StrayFilter<'a, B> {
    pub builder: B,
    found: &'a Found,
    is_fragment: bool,
    /// Within a table no part of one is dropped, so most tags need no closer look.
    open_tables: Cell<usize>,
    wrapper: RefCell<Option<Wrapper>>,
}

/// The wrapper that is open.
struct Wrapper {
    /// The tag whose end closes it.
    part: LocalName,
    /// How many of the markup's templates are open within it.
    open_templates: usize,
}

impl<'a, B: TokenSink> StrayFilter<'a, B> {
    pub fn new(builder: B, found: &'a Found, is_fragment: bool) -> Self {
        Self { builder, found, is_fragment, open_tables: Cell::new(0), wrapper: RefCell::new(None) }
    }

    fn pass(&self, tag: Tag) -> TokenSinkResult<B::Handle> {
        self.builder.process_token(Token::TagToken(tag), 1)
    }

    /// Passes a start tag that has no raw text after it, and says whether it gave an element.
    fn is_taken(&self, tag: &Tag) -> bool {
        let before = self.found.elements.get();
        let _ = self.pass(tag.clone());
        self.found.elements.get() > before
    }

    fn start(&self, tag: Tag) -> TokenSinkResult<B::Handle> {
        let is_loose_part = self.open_tables.get() == 0 && is_table_part(&tag.name);
        if is_loose_part || tag.name == local_name!("form") {
            if !self.is_taken(&tag) {
                if is_loose_part && self.is_fragment { self.wrap(tag) } else { self.note(tag) }
            }
            return TokenSinkResult::Continue;
        }
        if tag.name == local_name!("table") {
            self.open_tables.set(self.open_tables.get() + 1);
        } else if tag.name == local_name!("template")
            && let Some(wrapper) = &mut *self.wrapper.borrow_mut()
        {
            wrapper.open_templates += 1;
        }
        self.pass(tag)
    }

    fn end_tag(&self, tag: Tag) -> TokenSinkResult<B::Handle> {
        if tag.name == local_name!("table") {
            self.open_tables.set(self.open_tables.get().saturating_sub(1));
        } else if tag.name == local_name!("template") {
            if !self.is_in_inner_template() {
                self.close_wrapper();
            } else if let Some(wrapper) = &mut *self.wrapper.borrow_mut() {
                wrapper.open_templates -= 1;
            }
        }
        let is_wrapped_part = self.wrapper.borrow().as_ref().is_some_and(|wrapper| wrapper.part == tag.name);
        let result = self.pass(tag);
        if is_wrapped_part && self.open_tables.get() == 0 && !self.is_in_inner_template() {
            self.close_wrapper();
        }
        result
    }

    fn is_in_inner_template(&self) -> bool {
        self.wrapper.borrow().as_ref().is_some_and(|wrapper| wrapper.open_templates > 0)
    }

    fn wrap(&self, part: Tag) {
        if self.is_in_inner_template() {
            return self.note(part);
        }
        self.close_wrapper();
        let mark = Attribute { name: QualName::new(None, ns!(), WRAPPER.into()), value: "".into() };
        let _ = self.pass(template_tag(TagKind::StartTag, vec![mark]));
        self.wrapper.replace(Some(Wrapper { part: part.name.clone(), open_templates: 0 }));
        let is_void = part.name == local_name!("col");
        let _ = self.pass(part);
        if is_void {
            self.close_wrapper();
        }
    }

    fn close_wrapper(&self) {
        if self.wrapper.take().is_some() {
            let _ = self.pass(template_tag(TagKind::EndTag, Vec::new()));
        }
    }

    fn note(&self, tag: Tag) {
        let dropped = &mut *self.found.dropped.borrow_mut();
        if dropped.len() < NOTED {
            let pair = |Attribute { name, value }| (name.local.to_string(), String::from(value));
            let attributes = tag.attrs.into_iter().map(pair).collect();
            dropped.push(DroppedTag { name: tag.name.to_string(), attributes });
        }
    }
}

impl<B: TokenSink> TokenSink for StrayFilter<'_, B> {
    type Handle = B::Handle;

    #[inline]
    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<B::Handle> {
        let mut tag = match token {
            Token::TagToken(tag) if self.is_fragment || is_watched(&tag.name) => tag,
            _ => return self.builder.process_token(token, line),
        };
        if self.is_fragment
            && let Some((_, disguise)) = DISGUISES.iter().find(|(name, _)| **name == *tag.name)
        {
            tag.name = (*disguise).into();
        }
        match tag.kind {
            TagKind::StartTag => self.start(tag),
            TagKind::EndTag => self.end_tag(tag),
        }
    }

    fn end(&self) {
        self.builder.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.builder.adjusted_current_node_present_but_not_in_html_namespace()
    }
}

/// In a page, any other tag is just passed on.
fn is_watched(name: &LocalName) -> bool {
    is_table_part(name) || matches!(*name, local_name!("table") | local_name!("form"))
}

#[rustfmt::skip]
fn is_table_part(name: &LocalName) -> bool {
    matches!(
        *name,
        local_name!("tr") | local_name!("td") | local_name!("th") | local_name!("tbody") | local_name!("thead")
        | local_name!("tfoot") | local_name!("caption") | local_name!("colgroup") | local_name!("col")
    )
}

fn template_tag(kind: TagKind, attrs: Vec<Attribute>) -> Tag {
    Tag { kind, name: local_name!("template"), self_closing: false, attrs, had_duplicate_attributes: false }
}

/// Puts each wrapper's content in its place, and gives `head` and `body` their names back.
pub(super) fn finish_fragment<'d>(dom: dom::Document<'d>, contents: &mut Contents<'d>) {
    let tops = contents.values().map(|holder| RawNode::from(*holder)).chain([dom.root().into()]);
    let elements: Vec<_> = tops.flat_map(tree::elements).collect();
    let is_wrapper = |element: &RawElement<'d>| element.attribute(WRAPPER).is_some();
    for element in elements {
        let disguised = DISGUISES.iter().find(|(_, disguise)| *disguise == element.name().local_part());
        if let Some((name, _)) = disguised {
            element.set_name(*name);
        }
        let children = element.children();
        if children.iter().filter_map(|child| child.element()).any(|child| is_wrapper(&child)) {
            let unwrapped = |child: Child<'d>| {
                let wrapper = child.element().filter(is_wrapper);
                let holder = wrapper.and_then(|wrapper| contents.remove(&Key::of(wrapper)));
                holder.map_or_else(|| vec![child], |holder| holder.children())
            };
            tree::set_children(element, &children.into_iter().flat_map(unwrapped).collect::<Vec<_>>());
        }
    }
}
