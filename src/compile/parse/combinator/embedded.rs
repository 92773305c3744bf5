//! A query in another language, as a step of the combinator language.

use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Reach, Stage, Step, Test, Type};
use crate::compile::parse::css::start_at_scope;
use crate::compile::parse::{Language, Namespaces, parse};
use crate::diagnostic::{Error, Result, Span};

/// What the query finds from any one node. All of it has that span.
pub(super) fn from_element(
    language: Language,
    text: &str,
    namespaces: &Namespaces<'_>,
    span: Span,
) -> Result<Expr> {
    let mut expr = parse(language, text, namespaces).map_err(|error| error.at(span))?.expr;
    expr.move_to(span);
    if expr.value_type() != Type::Nodes {
        return Err(Error::syntax(
            format!("this gives {}, so no query can go on from it", expr.value_type().described()),
            span,
        ));
    }
    let expr = match language {
        Language::Playwright => Kind::Listed(vec![Stage::Step(expr, Reach::Piercing)]).at(span),
        Language::Css => Expr::union(expr.branches().iter().map(selected).collect(), span),
        _ => expr,
    };
    if expr.any(&mut Expr::is_scope) {
        return Err(Error::syntax("here `:scope` is read only at the start of a selector", span));
    }
    Ok(expr)
}

/// As `querySelectorAll` has it: the match is within the element, and the rest of the selector may be anywhere.
fn selected(selector: &Expr) -> Expr {
    let Kind::Selector { elements, then } = &selector.kind else { return selector.clone() };
    let (mut steps, span) = (elements.clone(), selector.span);
    start_at_scope(&mut steps);
    if steps.first().and_then(Step::axis) == Some(Axis::Itself) {
        // From the document, `:scope` is the root element.
        steps.insert(0, Step::new(Motion::Scope, span));
    }
    if steps.len() > 1 && steps[0].axis() == Some(Axis::Descendant) {
        steps.insert(0, Step::new(Motion::Root, span));
        let test = Test::Matches(Box::new(Kind::Path(steps).at(span))).at(span);
        steps = vec![Step::along(Axis::Descendant, NodeTest::ANY, span).with(test)];
    }
    Kind::Path([steps, then.clone()].concat()).at(span)
}
