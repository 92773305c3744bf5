//! Settles a query for one kind of document and one origin, and raises XPath's idioms to the IR's tests.
//!
//! Both back ends and the planner read the result, so each idiom is recognised once.

mod case;
mod comparisons;
mod conditions;
mod groups;
mod idioms;
mod listed;
mod logic;
mod names;
mod paths;
mod positions;
mod selectors;

use std::cell::Cell;

use crate::compile::ir::{Expr, Function, Kind, Name, Origin, Type};
use crate::diagnostic::{Error, Result, Span};
use crate::markup::Markup;

/// What a query is settled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// For pages that are not known.
    Translation,
    Search,
    /// For a page that a browser shows in quirks mode.
    SearchInQuirks,
}

pub(crate) fn normalise(
    expr: &Expr,
    markup: Markup,
    origin: Origin,
    purpose: Purpose,
    variables: &[(String, Kind)],
) -> Result<Expr> {
    let normaliser = Normaliser { markup, origin, purpose, variables, unbound_prefix: Cell::new(None) };
    let normal =
        normaliser.value(expr, if origin == Origin::Document { Subject::Document } else { Subject::Unknown });
    match normaliser.unbound_prefix.get() {
        None => Ok(normal),
        Some(span) => Err(Error::syntax("the namespace prefix `xml` is not bound in HTML", span)
            .with_help("write `@*[name()='xml:lang']`")),
    }
}

struct Normaliser<'a> {
    markup: Markup,
    origin: Origin,
    purpose: Purpose,
    variables: &'a [(String, Kind)],
    unbound_prefix: Cell<Option<Span>>,
}

/// What is known of the context node.
#[derive(Clone, Copy)]
enum Subject<'a> {
    Document,
    Element(&'a Name),
    Unknown,
}

impl Subject<'_> {
    fn is_element(self) -> bool {
        matches!(self, Self::Element(_))
    }
}

impl Normaliser<'_> {
    /// An expression of the same type and value.
    fn value(&self, expr: &Expr, subject: Subject<'_>) -> Expr {
        let boxed = |inner| Box::new(self.value(inner, subject));
        let kind = match &expr.kind {
            _ if expr.value_type() == Type::Boolean => {
                let condition = self.condition(expr, subject);
                if condition.value_type() == Type::Boolean {
                    condition.kind
                } else {
                    Kind::Call(Function::Boolean, vec![condition])
                }
            }
            Kind::Path(steps) => return paths::path_expr(self.path(steps, subject), expr.span),
            Kind::Selector { elements, then } => Kind::Path(self.selector(elements, then, expr.span)),
            Kind::Listed(stages) => return self.listed(stages, subject, expr.span),
            Kind::Union(branches) => {
                let mut flat = Vec::with_capacity(branches.len());
                for branch in branches.iter().map(|branch| self.value(branch, subject)) {
                    match branch.kind {
                        Kind::Union(inner) => flat.extend(inner),
                        _ => flat.push(branch),
                    }
                }
                Kind::Union(flat)
            }
            Kind::Arithmetic(first, rest) => Kind::Arithmetic(
                boxed(first),
                rest.iter().map(|(operator, operand)| (*operator, self.value(operand, subject))).collect(),
            ),
            Kind::Negate(inner) => {
                let inner = boxed(inner);
                inner.as_number().map_or(Kind::Negate(inner), |number| Kind::Number(-number))
            }
            // In HTML no element has a prefix, and Firefox gives its `name()` in upper case.
            Kind::Call(Function::Name, arguments) if self.names_html_element(arguments, subject) => {
                Kind::Call(Function::LocalName, self.values(arguments, subject))
            }
            Kind::Call(function, arguments) => idioms::fold_call(*function, self.values(arguments, subject)),
            Kind::Variable(name) => self.variable(name).unwrap_or(&expr.kind).clone(),
            other => other.clone(),
        };
        kind.at(expr.span)
    }

    fn names_html_element(&self, arguments: &[Expr], subject: Subject<'_>) -> bool {
        self.markup == Markup::Html
            && arguments
                .first()
                .map_or(subject.is_element(), |nodes| nodes.selects_elements(subject.is_element()))
    }

    fn values(&self, all: &[Expr], subject: Subject<'_>) -> Vec<Expr> {
        all.iter().map(|one| self.value(one, subject)).collect()
    }

    fn variable(&self, name: &str) -> Option<&Kind> {
        self.variables.iter().rfind(|(bound, _)| bound == name).map(|(_, value)| value)
    }
}
