//! What a query may select besides elements, which a Selenium locator must not.

use super::{Axis, Expr, Kind, Motion, NodeTest, Origin, Step, Type};
use crate::diagnostic::Span;
use crate::markup::Markup;

/// What a set of nodes may hold.
#[derive(Clone, Copy)]
struct Contents {
    /// Something that is no element, and the step that gave it.
    other: Option<(&'static str, Span)>,
    /// The least depth, with the document at 0, where the query itself names a place near the top.
    /// `//span/../../..` may reach the document too, but only on a page that nobody writes it for.
    depth: Option<usize>,
}

impl Contents {
    const ELEMENTS: Self = Self { other: None, depth: None };

    fn document(span: Span) -> Self {
        Self { other: Some(("the document", span)), depth: Some(0) }
    }

    fn or(self, other: Self) -> Self {
        Self { other: self.other.or(other.other), depth: self.depth.into_iter().chain(other.depth).min() }
    }
}

impl Expr {
    /// What this may give that is not an element, and the part that gives it.
    pub fn non_elements(&self, markup: Markup, origin: Origin) -> Option<(&'static str, Span)> {
        if self.value_type() != Type::Nodes {
            return Some((self.value_type().described(), self.span));
        }
        let start =
            if origin == Origin::Document { Contents::document(self.span) } else { Contents::ELEMENTS };
        self.contents(start, markup).other
    }

    fn contents(&self, from: Contents, markup: Markup) -> Contents {
        match &self.kind {
            Kind::Path(steps) => steps.iter().fold(from, |from, step| step.contents(from, markup)),
            Kind::Union(all) => {
                all.iter().map(|one| one.contents(from, markup)).fold(Contents::ELEMENTS, Contents::or)
            }
            _ => Contents::ELEMENTS,
        }
    }
}

impl Step {
    fn contents(&self, from: Contents, markup: Markup) -> Contents {
        let other = |what| Contents { other: Some((what, self.span)), depth: None };
        let reached = match &self.motion {
            Motion::Root => Contents::document(self.span),
            Motion::Scope => Contents::ELEMENTS,
            Motion::Group(inner) => inner.contents(from, markup),
            Motion::Axis(Axis::Attribute | Axis::Namespace, _) => other("attributes"),
            Motion::Axis(axis, NodeTest::Name(_)) => {
                Contents { other: None, depth: self.depth(*axis, from, markup) }
            }
            Motion::Axis(Axis::Itself, NodeTest::Node) => from,
            Motion::Axis(Axis::Parent, NodeTest::Node) => match from.depth {
                Some(1) => Contents::document(self.span),
                depth => Contents { other: None, depth: depth.and_then(|depth| depth.checked_sub(1)) },
            },
            Motion::Axis(Axis::Ancestor | Axis::AncestorOrSelf, NodeTest::Node) => {
                Contents::document(self.span)
            }
            // The root element is among them, so `//..` reaches the document.
            Motion::Axis(Axis::Child | Axis::Descendant | Axis::DescendantOrSelf, NodeTest::Node)
                if self.predicates.is_empty() =>
            {
                Contents { depth: from.depth.map(|depth| depth + 1), ..other("text") }
            }
            Motion::Axis(..) => other("text"),
        };
        let needs_element = |test: &Expr| {
            test.is_attribute_test()
                || test
                    .steps()
                    .and_then(<[Step]>::first)
                    .is_some_and(|first| first.axis() == Some(Axis::Itself) && first.element_name().is_some())
        };
        if reached.other.is_some() && self.predicates.iter().any(needs_element) {
            Contents::ELEMENTS
        } else {
            reached
        }
    }

    /// `/*`, `//*` and `html` are at depth 1, and `body` at 2.
    fn depth(&self, axis: Axis, from: Contents, markup: Markup) -> Option<usize> {
        let name = self.element_name()?;
        let is_any = name.local.is_none() && self.predicates.is_empty();
        let html_tag = if markup == Markup::Html { self.tag() } else { None };
        match (html_tag, axis) {
            (Some("html"), _) => Some(1),
            (Some("head" | "body"), _) => Some(2),
            (_, Axis::Child) => from.depth.map(|depth| depth + 1),
            (_, Axis::Parent) => from.depth.and_then(|depth| depth.checked_sub(1)).filter(|depth| *depth > 0),
            (_, Axis::Descendant | Axis::DescendantOrSelf) if is_any => from.depth.map(|depth| depth + 1),
            (_, Axis::Ancestor | Axis::AncestorOrSelf) if is_any => Some(1),
            _ => None,
        }
    }
}
