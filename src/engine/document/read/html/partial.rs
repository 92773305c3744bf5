//! Builds only a [`Part`] of the page, though the tree builder still sees every tag.
//!
//! An element that is not needed *waits*, and is built only if something within it is. The waiting elements
//! are the innermost open ones, so they form one chain. Before the tree builder moves anything, the chain is built.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use html5ever::{Attribute, LocalName, local_name};
use rustc_hash::FxHashMap;

use super::item::{Handle, Standing};
use super::needs::{Needs, is_formatting};
use crate::engine::document::read::{Keep, Part};

/// After this many copies, the tree builder gives up closing a misnested `<a>`. Only then can several be open.
const MOST_COPIES: usize = 8;

/// What is done to the tree itself.
pub(super) trait Tree<'q> {
    fn build(&self, element: &Handle<'q>, attributes: Vec<Attribute>);
    fn link(&self, parent: &Handle<'q>, child: &Handle<'q>);
}

pub(super) struct Partial<'q, 'a> {
    part: &'a Part,
    needs: &'a Needs<'a>,
    /// For each tag so far, whether any filter can pass it.
    may_keep: RefCell<FxHashMap<LocalName, bool>>,
    /// An element that has been built, then each waiting element within the one before.
    chain: RefCell<Vec<Handle<'q>>>,
    /// How many copies of formatting elements have been made since the last other element.
    copies: Cell<usize>,
    /// Set when something that was left out turns out to be needed.
    needs_whole: &'a Cell<bool>,
}

impl<'q, 'a> Partial<'q, 'a> {
    pub fn new(part: &'a Part, needs: &'a Needs<'a>, needs_whole: &'a Cell<bool>) -> Self {
        Self {
            part,
            needs,
            may_keep: RefCell::default(),
            chain: RefCell::default(),
            copies: Cell::new(0),
            needs_whole,
        }
    }

    pub fn create(&self, element: &Handle<'q>, attributes: Vec<Attribute>, tree: &impl Tree<'q>) {
        self.keep(element, self.keep_of(&element.name.local, &attributes));
        if is_formatting(&element.name.local) {
            self.claim_text(element);
        } else {
            self.copies.set(0);
        }
        match element.name.local {
            // The tree builder comes back to these, or asks about them.
            local_name!("html") | local_name!("body") | local_name!("template") => {
                self.keep(element, element.keep.get().max(Keep::Element));
                tree.build(element, attributes);
            }
            // It gets a copy of an option.
            local_name!("selectedcontent") => self.needs_whole.set(true),
            _ => {
                element.standing.set(Standing::New);
                element.attributes.set(attributes);
            }
        }
    }

    fn keep_of(&self, tag: &LocalName, attributes: &[Attribute]) -> Keep {
        if !*self.may_keep.borrow_mut().entry(tag.clone()).or_insert_with(|| self.part.may_keep(tag)) {
            return Keep::Nothing;
        }
        self.part.keep_of(tag, attributes.iter().map(|attribute| (&*attribute.name.local, &*attribute.value)))
    }

    fn keep(&self, element: &Handle<'q>, keep: Keep) {
        element.keep.set(keep);
        if keep.has_content() {
            self.claim_text(element);
        }
    }

    fn claim_text(&self, element: &Handle<'q>) {
        element.text_claim.get_or_init(|| self.needs.claim_text());
    }

    /// Whether `child` is to be linked to `parent` now. If so, both have been built.
    pub fn admits(&self, parent: &Handle<'q>, child: &Handle<'q>, tree: &impl Tree<'q>) -> bool {
        if child.is_leaf() {
            return parent.keep.get().has_content();
        }
        self.end_chain_at(parent, tree);
        self.keep(child, child.keep.get().within(parent.keep.get()));
        if child.keep.get() == Keep::Nothing && child.standing.get() == Standing::New {
            child.standing.set(Standing::Waiting);
            let mut chain = self.chain.borrow_mut();
            if chain.is_empty() {
                chain.push(Rc::clone(parent));
            }
            chain.push(Rc::clone(child));
            return false;
        }
        self.build_chain(tree);
        self.build(child, tree);
        true
    }

    /// The waiting elements within `parent` have been closed, and are not needed.
    fn end_chain_at(&self, parent: &Handle<'q>, tree: &impl Tree<'q>) {
        if parent.standing.get() == Standing::New {
            return self.will_move(parent, tree);
        }
        let mut chain = self.chain.borrow_mut();
        while chain.pop_if(|last| !Rc::ptr_eq(last, parent)).is_some() {}
        if chain.is_empty() && parent.standing.get() == Standing::Waiting {
            self.needs_whole.set(true);
        }
    }

    /// To be called for each element that misnested markup moves, or moves something to.
    pub fn will_move(&self, element: &Handle<'q>, tree: &impl Tree<'q>) {
        self.build_chain(tree);
        match element.standing.get() {
            Standing::Built => {}
            // What it will end up within is not known yet.
            Standing::New => {
                self.keep(element, Keep::Markup);
                self.copies.set(self.copies.get() + 1);
                if self.copies.get() >= MOST_COPIES {
                    self.needs_whole.set(true);
                }
                self.build(element, tree);
            }
            Standing::Waiting => self.needs_whole.set(true),
        }
    }

    /// For an element that is put before a table. The table keeps as much as its parent does, or more.
    pub fn will_foster(&self, element: &Handle<'q>, table: &Handle<'q>, tree: &impl Tree<'q>) {
        self.keep(element, element.keep.get().within(table.keep.get()));
        self.build(element, tree);
    }

    /// A second `<body>` gives the first its attributes, which may make a match of it after its content has gone by.
    pub fn will_add(&self, attributes: &[Attribute]) {
        if attributes.iter().any(|attribute| self.part.has_attribute(&attribute.name.local)) {
            self.needs_whole.set(true);
        }
    }

    fn build_chain(&self, tree: &impl Tree<'q>) {
        let mut chain = self.chain.borrow_mut();
        for pair in chain.windows(2) {
            self.build(&pair[1], tree);
            tree.link(&pair[0], &pair[1]);
        }
        chain.clear();
    }

    fn build(&self, element: &Handle<'q>, tree: &impl Tree<'q>) {
        if element.standing.replace(Standing::Built) == Standing::Built {
            return;
        }
        let mut attributes = element.attributes.take();
        if element.keep.get() != Keep::Markup {
            attributes.retain(|attribute| self.part.has_attribute(&attribute.name.local));
        }
        tree.build(element, attributes);
    }
}
