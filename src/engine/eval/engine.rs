//! Runs a script's XPaths on sxd-xpath.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sxd_xpath::{Context, Factory, Value, XPath};

use super::pseudo_classes::PseudoClasses;
use crate::compile::ir::limits::MAX_NESTING;
use crate::compile::ir::{Aria, Function, Test};
use crate::compile::lower::xpath::Native;
use crate::compile::lower::xpath::sxd::Script;
use crate::compile::pattern::{Budget, Pattern};
use crate::compile::regexes::pattern_of;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::engine::aria::Page;
use crate::engine::document::Document;
use crate::engine::document::facts::Facts;
use crate::engine::document::index::{Id, Index};
use crate::engine::document::state::States;
use crate::engine::document::tree::{self, Key, Order, RawNode};
use crate::markup::{Markup, is_language_tag};

/// How many scripts each thread keeps compiled.
const KEPT_SCRIPTS: usize = 1024;
/// How many patterns a run keeps compiled. A query can compute another one for each node.
const KEPT_PATTERNS: usize = 64;
/// Without optimisation, sxd's parser takes half of this, and the dialect writes several brackets for each of the query's.
const STACK_PER_BRACKET: usize = 32 * 1024;

/// sxd's compiled XPaths cannot cross threads, so each thread has its own.
struct Compiled {
    /// Held so that no other script takes its address.
    script: Arc<Script>,
    xpaths: Vec<OnceCell<XPath>>,
}

thread_local! {
    static COMPILED: RefCell<FxHashMap<*const Script, Rc<Compiled>>> = RefCell::default();
}

fn compiled(script: &Arc<Script>) -> Rc<Compiled> {
    let fresh = || {
        Rc::new(Compiled {
            script: Arc::clone(script),
            xpaths: script.xpaths.iter().map(|_| OnceCell::new()).collect(),
        })
    };
    if script.xpaths.is_empty() {
        return fresh();
    }
    COMPILED.with_borrow_mut(|kept| {
        if kept.len() >= KEPT_SCRIPTS {
            kept.clear();
        }
        Rc::clone(kept.entry(Arc::as_ptr(script)).or_insert_with(fresh))
    })
}

/// A function, and the source and the flags that it was given.
type PatternKey = (Function, String, String);

/// What one run shares with its extension functions, which cannot borrow the document.
pub(super) struct Engine {
    compiled: Rc<Compiled>,
    pub markup: Markup,
    start: Key,
    order: Arc<OnceCell<Order>>,
    pub states: States,
    pub budget: Budget,
    pseudo_classes: PseudoClasses,
    facts: Option<Arc<Facts>>,
    /// For each test of roles or names that has been asked for, the elements that pass it.
    passing: RefCell<Vec<(Aria, FxHashSet<Key>)>>,
    /// The patterns of `matches()` and `re:test()` that were used last.
    patterns: RefCell<Vec<(PatternKey, Pattern)>>,
    /// What made an extension function fail. sxd-xpath would pass on only its text.
    failure: Cell<Option<Error>>,
    /// The context position and size in the predicate that `each()` or `keep()` is running.
    pub place: Cell<(usize, usize)>,
}

impl Engine {
    pub fn new(document: &Document, script: &Arc<Script>, start: RawNode<'_>) -> Rc<Self> {
        Rc::new(Self {
            compiled: compiled(script),
            markup: document.markup(),
            start: Key::of(start),
            order: document.store.order(tree::top(start)),
            states: States::of(document),
            pseudo_classes: PseudoClasses::default(),
            facts: document.store.facts.clone(),
            budget: Budget::default(),
            passing: RefCell::default(),
            patterns: RefCell::default(),
            failure: Cell::new(None),
            place: Cell::new((1, 1)),
        })
    }

    pub fn script(&self) -> &Script {
        &self.compiled.script
    }

    pub fn evaluate<'d>(&self, number: usize, context: &Context<'d>, node: RawNode<'d>) -> Result<Value<'d>> {
        super::patience::check()?;
        let failed = |cause: &dyn std::fmt::Display| {
            Error::new(ErrorKind::Evaluation, format!("sxd-xpath failed: {cause}"))
        };
        let cell = &self.compiled.xpaths[number];
        let xpath = match cell.get() {
            Some(xpath) => xpath,
            None => {
                let text = &self.script().xpaths[number];
                let stack = (text.matches(['(', '[']).count().min(8 * MAX_NESTING) + 2) * STACK_PER_BRACKET;
                let built = stacker::maybe_grow(stack, stack, || Factory::new().build(text))
                    .map_err(|cause| failed(&cause))?;
                let built = built.ok_or_else(|| failed(&"the XPath is empty"))?;
                cell.get_or_init(|| built)
            }
        };
        xpath.evaluate(context, node).map_err(|cause| self.failure.take().unwrap_or_else(|| failed(&cause)))
    }

    /// For an extension function to return. `evaluate` then fails with the error itself.
    pub fn fail(&self, error: Error) -> sxd_xpath::function::Error {
        let message = error.message().to_owned();
        self.failure.set(Some(error));
        sxd_xpath::function::Error::Other(message)
    }

    pub fn pattern(&self, function: Function, source: String, flags: String) -> Result<Pattern> {
        let (mut patterns, key) = (self.patterns.borrow_mut(), (function, source, flags));
        if let Some((_, pattern)) = patterns.iter().find(|(known, _)| *known == key) {
            return Ok(pattern.clone());
        }
        let pattern = pattern_of(function, &key.1, &key.2)?;
        patterns.truncate(KEPT_PATTERNS - 1);
        patterns.insert(0, (key, pattern.clone()));
        Ok(pattern)
    }

    /// The document is numbered once, and only if there is something to sort.
    pub fn ordered<'d>(&self, nodes: impl IntoIterator<Item = RawNode<'d>>) -> Vec<RawNode<'d>> {
        let mut nodes: Vec<_> = nodes.into_iter().collect();
        if let [first, _, ..] = nodes[..] {
            let order = self.order.get_or_init(|| Order::of(tree::top(first)));
            nodes.sort_by_cached_key(|node| order.place(*node));
        }
        nodes
    }

    pub fn native(&self, native: &Native, node: RawNode<'_>) -> bool {
        match native {
            Native::Name(name) => tree::name(node, self.markup).is_some_and(|found| name.matches(found)),
            Native::Test(test) => self.test(test, node),
        }
    }

    /// An extension function cannot keep an index, so the whole tree is tested at once.
    fn passes(&self, test: &Aria, node: RawNode<'_>) -> bool {
        let mut passing = self.passing.borrow_mut();
        let place = passing.iter().position(|(known, _)| known == test).unwrap_or_else(|| {
            let index = &Index::new(tree::top(node), self.markup);
            let ids = (0..index.len() as Id).filter(|id| {
                Page { index, markup: self.markup }
                    .passes(test, *id, &self.states, &self.budget)
                    .unwrap_or_default()
            });
            passing.push((test.clone(), ids.map(|id| Key::of(index.node(id))).collect()));
            passing.len() - 1
        });
        passing[place].1.contains(&Key::of(node))
    }

    /// The tests that need more than XPath. The index leaves them to this too.
    pub fn test(&self, test: &Test, node: RawNode<'_>) -> bool {
        let RawNode::Element(element) = node else { return false };
        let fact = self.facts.as_ref().and_then(|facts| facts.elements.get(&Key::of(element)));
        let has_state = |name: &str| fact.is_some_and(|fact| fact.states.iter().any(|state| state == name));
        match test {
            Test::Browser(state) => has_state(state),
            Test::State(state) if fact.is_some() => has_state(state.name()),
            Test::Scope => Key::of(element) == self.start,
            Test::AttributeOrDeclaration(test) => element.attributes().into_iter().any(|attribute| {
                let name = tree::attribute_name(attribute, self.markup);
                test.name.matches(name)
                    && test.value.as_ref().is_none_or(|value| value.matches(attribute.value(), name.on_html))
            }),
            Test::Aria(test) => self.passes(test, node),
            Test::State(state) => self.pseudo_classes.has(*state, element, &self.states),
            Test::Lang(range) => {
                let language = self.states.language(element);
                is_within(&language, range) && is_language_tag(&language)
            }
            Test::Sibling(series, _) => {
                let [before, after] =
                    [element.preceding_siblings(), element.following_siblings()].map(|siblings| {
                        siblings
                            .iter()
                            .filter(|other| {
                                other.element().is_some_and(|other| other.name() == element.name())
                            })
                            .count()
                    });
                series.contains(before + 1, before + 1 + after)
            }
            Test::Attribute(_) | Test::Position(_) | Test::Matches(_) | Test::Root | Test::Empty => {
                unreachable!("XPath and the index both make these tests themselves")
            }
        }
    }
}

/// Whether `language` is `range` or a sublanguage of it.
pub(super) fn is_within(language: &str, range: &str) -> bool {
    language.split_at_checked(range.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-'))
    })
}
