//! The combinator language as Rust expressions.

mod keywords;
mod operators;
mod perceived;
pub mod tags;

use std::fmt;

use crate::compile::ir::Match;
use crate::compile::ir::limits::{MAX_NESTING, check_length, too_deep};
use crate::compile::parse::combinator::{Combinator, Head, Operation, Term, TextMethod, compile, print};
use crate::compile::parse::{Language, Namespaces};
use crate::compile::query::ParsedQuery;
use crate::diagnostic::{Result, Span};

/// A query in the combinator language, built from the functions in [`tags`]. `Display` gives its text.
///
/// | Text | Operator | Method |
/// | --- | --- | --- |
/// | `a / b` | `a / b` | [`child`](Self::child) |
/// | `a // b` | `a >> b` | [`descendant`](Self::descendant) |
/// | `a + b` | `a + b` | [`next_sibling`](Self::next_sibling) |
/// | `a ^ b` | `a ^ b` | [`later_sibling`](Self::later_sibling) |
/// | `a \| b` | `a \| b` | [`union`](Self::union) |
/// | `a < b` | `a << b` | [`with_child`](Self::with_child) |
///
/// Rust's `<<` binds as tightly as `>>`, and tighter than `^` and `|`, while the text's `<` binds
/// loosest: put its right side in parentheses if that has one of those three.
///
/// Every string is data, and is never parsed.
///
/// ```
/// use elkweri::tags::*;
///
/// let query = page() >> div().id("main") / p() << span() / a();
/// assert_eq!(query.to_string(), "page // (div('#main') / p) < span / a");
/// assert_eq!(query.to_css()?, "div#main > p:has(> span > a)");
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Expr {
    term: Term,
    /// How deep the arguments nest. Past the limit they are left out, and the expression cannot be compiled.
    depth: usize,
}

impl Expr {
    fn new(head: Head) -> Self {
        Self { term: Term::new(head, Span::default()), depth: 0 }
    }

    fn then(mut self, operation: Operation) -> Self {
        self.term.operations.push((operation, Span::default()));
        self
    }

    fn with(mut self, argument: impl Into<Self>, operation: impl FnOnce(Term) -> Operation) -> Self {
        let argument = argument.into();
        self.depth = self.depth.max(argument.depth + 1);
        if self.depth > MAX_NESTING { self } else { self.then(operation(argument.term)) }
    }

    fn combine(self, combinator: Combinator, right: impl Into<Self>) -> Self {
        self.with(right, |right| Operation::Binary(combinator, right))
    }

    fn compare(self, name: impl Into<String>, how: Match, value: impl Into<String>) -> Self {
        self.then(Operation::Value(name.into(), how, value.into()))
    }

    /// `self / right`: children.
    pub fn child(self, right: impl Into<Self>) -> Self {
        self.combine(Combinator::Child, right)
    }

    /// `self >> right`: descendants.
    pub fn descendant(self, right: impl Into<Self>) -> Self {
        self.combine(Combinator::Descendant, right)
    }

    /// `self + right`: the element directly after, if it matches.
    pub fn next_sibling(self, right: impl Into<Self>) -> Self {
        self.combine(Combinator::Next, right)
    }

    /// `self ^ right`: later siblings.
    pub fn later_sibling(self, right: impl Into<Self>) -> Self {
        self.combine(Combinator::Later, right)
    }

    /// `self | right`: both, in document order, once each.
    pub fn union(self, right: impl Into<Self>) -> Self {
        self.combine(Combinator::Union, right)
    }

    /// `self << right`: those that have such a child.
    pub fn with_child(self, right: impl Into<Self>) -> Self {
        self.combine(Combinator::WithChild, right)
    }

    /// Those with this id.
    pub fn id(self, id: impl Into<String>) -> Self {
        self.then(Operation::Id(id.into()))
    }

    /// Those that have this class.
    pub fn class(self, class: impl Into<String>) -> Self {
        self.then(Operation::Class(class.into()))
    }

    /// Those whose attribute `name` is `value`.
    pub fn attr(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.compare(name, Match::Equals, value)
    }

    /// Those whose attribute `name` contains `value`.
    pub fn attr_contains(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.compare(name, Match::Contains, value)
    }

    /// Those whose attribute `name` starts with `value`.
    pub fn attr_starts_with(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.compare(name, Match::StartsWith, value)
    }

    /// Those whose attribute `name` ends with `value`.
    pub fn attr_ends_with(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.compare(name, Match::EndsWith, value)
    }

    /// Those whose attribute `name` has `word` among its words.
    pub fn attr_word(self, name: impl Into<String>, word: impl Into<String>) -> Self {
        self.compare(name, Match::Word, word)
    }

    /// Those that have the attribute.
    pub fn has_attr(self, name: impl Into<String>) -> Self {
        self.then(Operation::Present(name.into(), true))
    }

    /// Those that lack the attribute.
    pub fn lacks_attr(self, name: impl Into<String>) -> Self {
        self.then(Operation::Present(name.into(), false))
    }

    /// `q[n]`: of all that this selects from each starting point, the nth, from 0 or back from -1.
    pub fn nth(self, index: i64) -> Self {
        self.then(Operation::Index(index))
    }

    /// The position within the last step, from 0 or back from -1: under `>>`, within each parent.
    pub fn position(self, index: i64) -> Self {
        self.then(Operation::Position(index))
    }

    /// `q['name']`: that attribute of each element that has it. It ends the query.
    pub fn get(self, name: impl Into<String>) -> Self {
        self.then(Operation::Attribute(name.into()))
    }

    /// Those whose whole text is exactly `text`.
    pub fn text_equals(self, text: impl Into<String>) -> Self {
        self.then(Operation::Text(TextMethod::Equals, text.into()))
    }

    /// Those whose text is `text` once its white space is collapsed and trimmed.
    pub fn text_is(self, text: impl Into<String>) -> Self {
        self.then(Operation::Text(TextMethod::Is, text.into()))
    }

    /// Those whose text contains `text` once its white space is collapsed and trimmed.
    pub fn text_contains(self, text: impl Into<String>) -> Self {
        self.then(Operation::Text(TextMethod::Contains, text.into()))
    }

    /// Those with a text node of their own that is exactly `text`.
    pub fn own_text_equals(self, text: impl Into<String>) -> Self {
        self.then(Operation::Text(TextMethod::OwnEquals, text.into()))
    }

    /// Those whose [accessible name](crate::Element::accessible_name) is `name`.
    ///
    /// ```
    /// # use elkweri::{Document, tags::*};
    /// Document::parse_html("<button><img alt=Save></button>")?.assert_exists(role("button").named("Save"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn named(self, name: impl Into<String>) -> Self {
        self.then(Operation::Text(TextMethod::Named, name.into()))
    }

    /// Those whose accessible name contains `text`.
    ///
    /// ```
    /// # use elkweri::{Document, tags::*};
    /// Document::parse_html("<a href=/>Basket (2)</a>")?.assert_exists(role("link").name_contains("Basket"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn name_contains(self, text: impl Into<String>) -> Self {
        self.then(Operation::Text(TextMethod::NameContains, text.into()))
    }

    /// Those with a `<label>` of this text, by `for` or around them, or with this `aria-label`.
    ///
    /// ```
    /// # use elkweri::{Document, tags::*};
    /// Document::parse_html("<label>Email <input></label>")?.assert_exists(any_field().labelled("Email"));
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn labelled(self, text: impl Into<String>) -> Self {
        self.then(Operation::Text(TextMethod::Labelled, text.into()))
    }

    /// Those from which `query` finds something.
    pub fn has(self, query: impl Into<Self>) -> Self {
        self.with(query, Operation::Has)
    }

    /// Those that do not match `query`.
    pub fn not_(self, query: impl Into<Self>) -> Self {
        self.with(query, Operation::Not)
    }

    /// The parent element of each.
    pub fn parent(self) -> Self {
        self.then(Operation::Parent)
    }

    /// For each, the nearest match of `query` among itself and its ancestors.
    pub fn closest(self, query: impl Into<Self>) -> Self {
        self.with(query, Operation::Closest)
    }

    /// Prints the expression, so that errors can point into its text, and compiles it.
    pub(crate) fn compiled(mut self) -> Result<ParsedQuery> {
        if self.depth > MAX_NESTING {
            return Err(too_deep());
        }
        let text = print(&mut self.term);
        check_length(text.len())?;
        ParsedQuery::new(&text, Language::Elkweri, &[], compile(&self.term, &Namespaces::default()))
            .map(ParsedQuery::built)
    }
}

/// Expressions are equal if their texts are.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Expr {}

impl std::hash::Hash for Expr {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.to_string().hash(state);
    }
}

impl From<&Self> for Expr {
    fn from(expr: &Self) -> Self {
        expr.clone()
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print(&mut self.term.clone()))
    }
}
