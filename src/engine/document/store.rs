//! Owns the sxd tree together with what is kept about it, and drops that when the tree changes.
//!
//! The cell lends its handles out for as long as the document is borrowed, but cannot take such a
//! handle back in. `Kept::handle_of` finds the cell's own handle for it.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sxd_document::{Package, QName, dom};

use super::copy::Copies;
use super::facts::Facts;
use super::family::Family;
use super::index::{Id, Index, Shadows};
use super::shadow;
use super::tree::{self, Child, Key, Order, RawElement, RawNode};
use crate::diagnostic::Result;
use crate::markup::Markup;

/// For each template, the element that holds its content; for each shadow host, the one that holds its template.
pub(super) type Contents<'d> = FxHashMap<Key, RawElement<'d>>;

/// For each text that was read with CDATA sections, their places in it.
pub(super) type Sections = FxHashMap<Key, Vec<Range<usize>>>;

/// A list of children is kept from this length.
pub(super) const LONG_FAMILY: usize = 32;

self_cell::self_cell! {
    struct Tree {
        owner: Package,
        #[not_covariant]
        dependent: Kept,
    }
}

struct Kept<'q> {
    dom: dom::Document<'q>,
    contents: RefCell<Contents<'q>>,
    /// The reverse of `contents`, built with `elements`.
    templates: RefCell<Contents<'q>>,
    /// Every element. Built before the first edit, while all can still be reached.
    elements: OnceCell<RefCell<FxHashMap<Key, RawElement<'q>>>>,
    families: RefCell<FxHashMap<Key, Family<'q>>>,
    index: RefCell<Option<Arc<Index<'q>>>>,
    /// The index that takes in open shadow roots.
    composed: RefCell<Option<Arc<Index<'q>>>>,
    /// The index that roles and names were last read from. It outlives the edits that change neither the tree's shape nor its labels.
    for_names: RefCell<Option<Arc<Index<'q>>>>,
    pruned: RefCell<Option<Pruned<'q>>>,
}

/// An index, and what has become of its tree since. An edit that adds, moves or renames an element ends it.
struct Pruned<'q> {
    index: Arc<Index<'q>>,
    is_removed: Vec<bool>,
    has_removals: bool,
    /// Whether an attribute or a text has changed.
    has_stale_values: bool,
}

/// An index from before the last edits, and the start of a search in it.
pub(crate) struct OldIndex<'a, 'd> {
    pub index: &'a Arc<Index<'d>>,
    pub start: Id,
    /// For each node, whether it has been removed since. `None` if none has.
    pub is_removed: Option<&'a [bool]>,
}

impl<'q> Kept<'q> {
    fn elements(&self) -> &RefCell<FxHashMap<Key, RawElement<'q>>> {
        self.elements.get_or_init(|| {
            let contents = self.contents.borrow();
            let tops = contents.values().map(|holder| RawNode::from(*holder)).chain([self.dom.root().into()]);
            let all: FxHashMap<_, _> =
                tops.flat_map(tree::elements).map(|element| (Key::of(element), element)).collect();
            self.templates.replace(
                contents
                    .iter()
                    .filter_map(|(key, holder)| Some((Key::of(*holder), *all.get(key)?)))
                    .collect(),
            );
            RefCell::new(all)
        })
    }

    /// The index from before the last edits, or else the present one, which an edit is about to outdate.
    fn take_pruned(&self) -> Option<Pruned<'q>> {
        match (self.index.take(), self.pruned.take()) {
            (Some(index), older) if older.is_none() || index.is_whole() => Some(Pruned {
                is_removed: vec![false; index.len()],
                index,
                has_removals: false,
                has_stale_values: false,
            }),
            (_, older) => older,
        }
    }

    fn handle_of(&self, element: RawElement<'_>) -> RawElement<'q> {
        self.elements().borrow()[&Key::of(element)]
    }

    fn child(&self, node: NewChild<'_>) -> Child<'q> {
        match node {
            NewChild::Element(element) => self.handle_of(element).into(),
            NewChild::Text(text) => self.dom.create_text(text).into(),
            NewChild::Comment(text) => self.dom.create_comment(text).into(),
            NewChild::Instruction(target, data) => {
                self.dom.create_processing_instruction(target, Some(data)).into()
            }
        }
    }

    fn create(&self, name: QName<'_>) -> RawElement<'q> {
        let element = self.dom.create_element(name);
        self.elements().borrow_mut().insert(Key::of(element), element);
        element
    }
}

pub(crate) struct Store {
    tree: Tree,
    order: RefCell<Arc<OnceCell<Order>>>,
    /// The tails of elements that have no parent.
    pub(super) loose_tails: RefCell<FxHashMap<Key, String>>,
    pub(super) cdata: RefCell<Sections>,
    /// The elements that may have empty texts among their children.
    padded: RefCell<FxHashSet<Key>>,
    /// How many more nodes may go into indexes of subtrees before one of the whole tree is cheaper.
    subtree_budget: Cell<usize>,
    /// From the first edit on, where each element stands in the source.
    origins: OnceCell<RefCell<FxHashMap<Key, Provenance>>>,
    /// Each node's step in its absolute path, for the families that have been asked about.
    pub(super) path_steps: RefCell<FxHashMap<Key, String>>,
    pub(super) copies: RefCell<Copies>,
    /// How many edits there have been.
    pub(super) revision: Cell<u64>,
    has_shadows: Cell<bool>,
    /// About how many nodes were read.
    pub(super) nodes: usize,
    /// For a browser's page.
    pub facts: Option<Arc<Facts>>,
}

/// The element of the source that a save spells an element after.
#[derive(Clone, Copy)]
pub(super) struct Provenance {
    /// Its place in document order, before any edit.
    pub number: usize,
    /// 0 for the element itself. Each copy of a subtree is an edition of its own, which has all the references again.
    pub edition: u64,
    /// Whether this is the top of a copy, and so never stood among the source's siblings.
    pub is_top: bool,
}

impl Provenance {
    fn at(number: usize) -> Self {
        Self { number, edition: 0, is_top: false }
    }
}

/// What can be put among an element's children.
#[derive(Clone, Copy)]
pub(super) enum NewChild<'a> {
    Element(RawElement<'a>),
    Text(&'a str),
    Comment(&'a str),
    /// The target and the data.
    Instruction(&'a str, &'a str),
}

impl Store {
    pub(super) fn build(
        fill: impl for<'q> FnOnce(dom::Document<'q>) -> Result<Contents<'q>>,
    ) -> Result<Self> {
        let tree = Tree::try_new(Package::new(), |package| {
            let dom = package.as_document();
            let contents = RefCell::new(fill(dom)?);
            Ok::<_, crate::Error>(Kept {
                dom,
                contents,
                templates: RefCell::default(),
                elements: OnceCell::new(),
                families: RefCell::default(),
                index: RefCell::default(),
                composed: RefCell::default(),
                for_names: RefCell::default(),
                pruned: RefCell::default(),
            })
        })?;
        let has_shadows = tree.with_dependent(|_, kept| {
            kept.contents.borrow().values().any(|holder| holder.name().local_part() == shadow::HOLDER)
        });
        Ok(Self {
            tree,
            has_shadows: has_shadows.into(),
            facts: None,
            nodes: 0,
            revision: Cell::new(0),
            copies: RefCell::default(),
            path_steps: RefCell::default(),
            order: RefCell::default(),
            loose_tails: RefCell::default(),
            cdata: RefCell::default(),
            padded: RefCell::default(),
            subtree_budget: Cell::new(0),
            origins: OnceCell::new(),
        })
    }

    pub(super) fn empty() -> Self {
        Self::build(|_| Ok(Contents::default())).expect("there is nothing to fail")
    }

    pub(super) fn with_facts(self, facts: Facts) -> Self {
        Self { facts: Some(Arc::new(facts)), ..self }
    }

    pub fn dom(&self) -> dom::Document<'_> {
        self.tree.borrow_owner().as_document()
    }

    /// To be called before every edit.
    pub(super) fn will_change(&self) {
        self.tree.with_dependent(|_, kept| drop((kept.index.take(), kept.pruned.take())));
        self.will_change_content();
    }

    /// Enough before an edit that leaves each element in its place, with its name.
    pub(super) fn will_change_content(&self) {
        self.will_change_value();
        self.path_steps.take();
        self.tree.with_dependent(|_, kept| drop(kept.for_names.take()));
    }

    /// Enough before an edit of a text that stays in its place, or of an attribute that ties no label to a control.
    pub(super) fn will_change_value(&self) {
        self.revision.set(self.revision.get() + 1);
        self.origins.get_or_init(|| {
            RefCell::new(
                tree::elements(self.dom().root().into())
                    .map(Key::of)
                    .zip((0..).map(Provenance::at))
                    .collect(),
            )
        });
        self.tree.with_dependent(|_, kept| {
            self.subtree_budget.set(4 * kept.elements().borrow().len());
            kept.pruned.replace(kept.take_pruned().map(|pruned| Pruned { has_stale_values: true, ..pruned }));
            kept.composed.take();
            if let Some(index) = kept.for_names.borrow().as_ref() {
                index.shared_names.borrow_mut().clear();
            }
        });
        if self.order.borrow().get().is_some() {
            self.order.take();
        }
    }

    pub fn is_edited(&self) -> bool {
        self.origins.get().is_some()
    }

    /// In an edited tree, the origin of an element that was there before, or that is a copy of one.
    pub(super) fn origin(&self, element: RawElement<'_>) -> Option<Provenance> {
        self.origins.get()?.borrow().get(&Key::of(element)).copied()
    }

    pub(super) fn set_origin(&self, element: RawElement<'_>, origin: Provenance) {
        self.origins.get().map(|origins| origins.borrow_mut().insert(Key::of(element), origin));
    }

    pub(super) fn forget_origin(&self, element: RawElement<'_>) {
        self.copies.borrow_mut().incomplete.remove(&Key::of(element));
        self.origins.get().map(|origins| origins.borrow_mut().remove(&Key::of(element)));
    }

    pub fn element(&self, key: Key) -> Option<RawElement<'_>> {
        self.tree.with_dependent(|_, kept| kept.elements().borrow().get(&key).copied())
    }

    pub(super) fn create_element(&self, name: QName<'_>) -> RawElement<'_> {
        self.tree.with_dependent(|_, kept| kept.create(name))
    }

    /// The element whose children are the content of `template`.
    pub fn content(&self, template: RawElement<'_>) -> Option<RawElement<'_>> {
        self.tree.with_dependent(|_, kept| kept.contents.borrow().get(&Key::of(template)).copied())
    }

    /// The template whose content `holder` holds.
    pub(super) fn template_of(&self, holder: RawElement<'_>) -> Option<RawElement<'_>> {
        self.tree.with_dependent(|_, kept| {
            kept.elements();
            kept.templates.borrow().get(&Key::of(holder)).copied()
        })
    }

    pub(super) fn create_content(&self, template: RawElement<'_>, name: &str) -> RawElement<'_> {
        self.tree.with_dependent(|_, kept| {
            self.has_shadows.set(self.has_shadows.get() || name == shadow::HOLDER);
            let holder = kept.create(QName::new(name));
            kept.contents.borrow_mut().insert(Key::of(template), holder);
            kept.templates.borrow_mut().insert(Key::of(holder), kept.handle_of(template));
            holder
        })
    }

    pub(super) fn with_family<'d, R>(
        &'d self,
        parent: RawElement<'d>,
        read: impl FnOnce(&Family<'d>) -> R,
    ) -> R {
        self.tree.with_dependent(|_, kept| {
            let key = Key::of(parent);
            if !kept.families.borrow().contains_key(&key) {
                let children = parent.children();
                if children.len() < LONG_FAMILY {
                    return read(&Family::new(children));
                }
                kept.families.borrow_mut().insert(key, Family::new(kept.handle_of(parent).children()));
            }
            read(&kept.families.borrow()[&key])
        })
    }

    /// Takes constant time, unlike `set_children`. Text must not follow text.
    pub(super) fn push(&self, parent: RawElement<'_>, child: NewChild<'_>) {
        self.tree.with_dependent(|_, kept| {
            let child = kept.child(child);
            kept.handle_of(parent).append_child(child);
            if let Some(family) = kept.families.borrow_mut().get_mut(&Key::of(parent)) {
                family.push(child);
            }
        });
    }

    /// Puts `new` in the place of some children. sxd can only append or go through the whole list, so this does that once.
    pub(super) fn splice(&self, parent: RawElement<'_>, places: Range<usize>, new: &[NewChild<'_>]) {
        self.tree.with_dependent(|_, kept| {
            let (parent, mut families) = (kept.handle_of(parent), kept.families.borrow_mut());
            let mut family =
                families.remove(&Key::of(parent)).unwrap_or_else(|| Family::new(parent.children()));
            let new: Vec<_> = new.iter().map(|node| kept.child(*node)).collect();
            family.nodes()[places.clone()].iter().for_each(|old| parent.remove_child(*old));
            family.splice(places, &new);
            if !new.is_empty() {
                parent.replace_children(family.nodes().iter().copied());
            }
            if family.nodes().len() >= LONG_FAMILY {
                families.insert(Key::of(parent), family);
            }
        });
    }

    /// Notes that there may be empty texts among the children, until `remove_padding`.
    pub(super) fn note_padding(&self, parent: RawElement<'_>) {
        self.padded.borrow_mut().insert(Key::of(parent));
    }

    /// To be called before the tree is searched or written.
    pub(super) fn remove_padding(&self) {
        for parent in self.padded.take().into_iter().filter_map(|key| self.element(key)) {
            let mut nodes = parent.children();
            nodes.retain(|node| node.text().is_none_or(|text| !text.text().is_empty()));
            self.set_children(parent, &nodes);
        }
    }

    pub(super) fn set_children<'d>(&self, parent: RawElement<'d>, nodes: &[Child<'d>]) {
        self.forget_family(parent);
        tree::set_children(parent, nodes);
    }

    fn forget_family(&self, parent: RawElement<'_>) {
        self.tree.with_dependent(|_, kept| drop(kept.families.borrow_mut().remove(&Key::of(parent))));
    }

    /// Runs an edit that only removes these elements, and keeps the index from before it.
    pub(super) fn removing<'d>(&self, elements: impl Iterator<Item = RawElement<'d>>, edit: impl FnOnce()) {
        self.tree.with_dependent(|_, kept| {
            let mut pruned = kept.take_pruned();
            if let Some(Pruned { index, is_removed, has_removals, .. }) = &mut pruned {
                *has_removals = true;
                for id in elements.filter_map(|element| index.id_of(element.into())) {
                    is_removed[id as usize..index.end(id) as usize].fill(true);
                }
            }
            edit();
            kept.pruned.replace(pruned);
        })
    }

    /// What `search` finds in an index from before the last edits, if that still tells which elements there are.
    /// A search that `reads_values` also needs their attributes to be as they were.
    pub fn search_pruned<'d>(
        &'d self,
        start: RawNode<'d>,
        reads_values: bool,
        search: impl FnOnce(OldIndex<'_, 'd>) -> Result<Vec<Id>>,
    ) -> Option<Result<Vec<RawNode<'d>>>> {
        self.tree.with_dependent(|_, kept| {
            let pruned = kept.pruned.borrow();
            let pruned = pruned.as_ref().filter(|pruned| !(reads_values && pruned.has_stale_values))?;
            let index: Arc<Index<'d>> = Arc::<Index<'_>>::clone(&pruned.index);
            let start = index.id_of(start).filter(|id| !pruned.is_removed[*id as usize])?;
            let is_removed = pruned.has_removals.then_some(&*pruned.is_removed);
            let found = search(OldIndex { index: &index, start, is_removed });
            Some(found.map(|ids| ids.into_iter().map(|id| index.node(id)).collect()))
        })
    }

    /// Where the order of the tree under `top` is, or will be once it is needed.
    pub fn order(&self, top: RawNode<'_>) -> Arc<OnceCell<Order>> {
        self.remove_padding();
        if top.root().is_some() { Arc::clone(&self.order.borrow()) } else { Arc::default() }
    }

    /// The host of the open shadow root whose content `top` holds.
    pub(super) fn host_of(&self, top: RawNode<'_>) -> Option<RawElement<'_>> {
        if !self.has_shadows.get() {
            return None;
        }
        let holder = top.element()?;
        let host = self.template_of(tree::parent_element(self.template_of(holder)?)?)?;
        self.tree
            .with_dependent(|_, kept| shadow::open_root(host, &kept.contents.borrow()).is_some())
            .then_some(host)
    }

    fn expected_nodes(&self, top: RawNode<'_>) -> usize {
        if top.root().is_some() { self.nodes } else { 0 }
    }

    /// Whether a search that enters shadow roots, or one that does not, needs the index of `rendered_index`.
    pub fn is_rendered(&self, enters_shadows: bool) -> bool {
        self.facts.is_some() || enters_shadows && self.has_shadows.get()
    }

    /// An index of the whole tree around `node`, which knows the browser's facts, and shadow roots for what they are.
    #[expect(clippy::arc_with_non_send_sync, reason = "see the argument for `Document: Send`")]
    pub fn rendered_index<'d>(
        &'d self,
        node: RawNode<'d>,
        enters_shadows: bool,
        markup: Markup,
    ) -> Arc<Index<'d>> {
        self.tree.with_dependent(|_, kept| -> Arc<Index<'d>> {
            let cache = if enters_shadows { &kept.composed } else { &kept.index };
            if let Some(index) = cache.borrow().as_ref().filter(|index| index.id_of(node).is_some()) {
                return Arc::clone(index);
            }
            let mut top = tree::top(node);
            while enters_shadows && let Some(host) = self.host_of(top) {
                top = tree::top(host.into());
            }
            let kept_top = match top {
                RawNode::Root(_) => kept.dom.root().into(),
                RawNode::Element(element) => kept.handle_of(element).into(),
                loose => return Arc::new(Index::new(loose, markup)),
            };
            let root_of =
                |host| if enters_shadows { shadow::open_root(host, &kept.contents.borrow()) } else { None };
            let mut index = Index::build(
                kept_top,
                markup,
                self.expected_nodes(kept_top),
                Some(Shadows { root_of: &root_of, is_top: self.host_of(top).is_some() }),
            );
            index.facts.clone_from(&self.facts);
            Arc::<Index<'_>>::clone(cache.borrow_mut().insert(Arc::new(index)))
        })
    }

    /// Whether an edit has dropped the index that `names_index` gave.
    pub fn lacks_names_index(&self) -> bool {
        self.is_edited() && self.tree.with_dependent(|_, kept| kept.for_names.borrow().is_none())
    }

    /// An index for reading the role or the name of `node`. Its attributes and texts may be out of date, so those are read from the tree.
    pub fn names_index<'d>(&'d self, node: RawNode<'d>, markup: Markup) -> Arc<Index<'d>> {
        self.tree.with_dependent(|_, kept| -> Arc<Index<'d>> {
            if let Some(index) = kept.for_names.borrow().as_ref().filter(|index| index.id_of(node).is_some())
            {
                return Arc::clone(index);
            }
            let (index, cache) = match self.is_rendered(true) {
                true => (self.rendered_index(node, true, markup), &kept.composed),
                false => (self.index(node, false, markup), &kept.index),
            };
            kept.for_names.replace(cache.borrow().clone());
            index
        })
    }

    /// An index that holds `node`. If the search stays `within` the node, then after an edit that
    /// may be an index of its subtree, so that a loop of finding and editing is not quadratic.
    #[expect(clippy::arc_with_non_send_sync, reason = "see the argument for `Document: Send`")]
    pub fn index<'d>(&'d self, node: RawNode<'d>, within: bool, markup: Markup) -> Arc<Index<'d>> {
        self.remove_padding();
        self.tree.with_dependent(|_, kept| -> Arc<Index<'d>> {
            if let Some(index) = kept.index.borrow().as_ref()
                && (within || index.is_whole())
                && index.id_of(node).is_some()
            {
                return Arc::clone(index);
            }
            let subtree = if within && self.subtree_budget.get() > 0 { node.element() } else { None };
            let top = match subtree.map_or_else(|| tree::top(node), RawNode::from) {
                RawNode::Root(_) => kept.dom.root().into(),
                RawNode::Element(element) => kept.handle_of(element).into(),
                loose => return Arc::new(Index::new(loose, markup)),
            };
            let index = Arc::new(Index::build(top, markup, self.expected_nodes(top), None));
            self.subtree_budget.set(self.subtree_budget.get().saturating_sub(index.len()));
            kept.index.replace(Some(Arc::clone(&index)));
            index
        })
    }
}
