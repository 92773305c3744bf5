//! Builds conditions, folding what is constant.

use super::Subject;
use crate::compile::ir::{Among, Axis, Expr, Kind, Motion, NodeTest, Series, Test};
use crate::diagnostic::Span;

pub(super) fn position(series: Series, span: Span) -> Expr {
    series.constant().map_or(Kind::Test(Test::Position(series)), Kind::Boolean).at(span)
}

pub(super) fn sibling(series: Series, among: Among, span: Span) -> Expr {
    series.constant().map_or(Kind::Test(Test::Sibling(series, among)), Kind::Boolean).at(span)
}

pub(super) fn not(condition: Expr, subject: Subject<'_>, span: Span) -> Expr {
    match condition.kind {
        Kind::Boolean(truth) => Kind::Boolean(!truth).at(span),
        Kind::Not(inner) => inner.kind.at(span),
        _ if subject.is_element() && is_bare_step(&condition, Axis::Parent, &NodeTest::ANY) => {
            Test::Root.at(span)
        }
        Kind::Or(ref both) if subject.is_element() && matches!(&both[..], [a, b] if is_all_content(a, b)) => {
            Test::Empty.at(span)
        }
        _ => Kind::Not(Box::new(condition)).at(span),
    }
}

pub(super) fn any_of(conditions: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    junction(conditions, true, span)
}

pub(super) fn all_of(conditions: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    junction(conditions, false, span)
}

/// `or`, which one true operand decides, or `and`, which one false operand decides.
fn junction(conditions: impl IntoIterator<Item = Expr>, decisive: bool, span: Span) -> Expr {
    let mut operands = Vec::new();
    for condition in conditions {
        match condition.kind {
            Kind::Boolean(truth) if truth == decisive => return Kind::Boolean(truth).at(span),
            Kind::Boolean(_) => {}
            Kind::Or(inner) if decisive => operands.extend(inner),
            Kind::And(inner) if !decisive => operands.extend(inner),
            _ => operands.push(condition),
        }
    }
    match operands.len() {
        0 => Kind::Boolean(!decisive),
        1 => operands.remove(0).kind,
        _ if decisive => Kind::Or(operands),
        _ => Kind::And(operands),
    }
    .at(span)
}

fn is_bare_step(expr: &Expr, axis: Axis, test: &NodeTest) -> bool {
    let Some([step]) = expr.steps() else { return false };
    let Motion::Axis(step_axis, step_test) = &step.motion else { return false };
    *step_axis == axis && step_test == test && step.predicates.is_empty()
}

/// Whether these are `*` and `text()`.
pub(super) fn is_all_content(a: &Expr, b: &Expr) -> bool {
    [(a, b), (b, a)].iter().any(|(a, b)| {
        is_bare_step(a, Axis::Child, &NodeTest::ANY) && is_bare_step(b, Axis::Child, &NodeTest::Text)
    })
}
