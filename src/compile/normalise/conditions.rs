//! Expressions of which only the truth matters.

use super::logic::{all_of, any_of, not, position, sibling};
use super::names::intersect;
use super::paths::path_expr;
use super::{Normaliser, Subject, idioms};
use crate::compile::ir::{
    Among, Axis, Comparison, Expr, Function, Kind, Motion, Name, NodeTest, Origin, Series, Step, Test, Type,
};
use crate::diagnostic::Span;

impl Normaliser<'_> {
    pub(super) fn predicate(&self, expr: &Expr, subject: Subject<'_>) -> Expr {
        if !matches!(expr.value_type(), Type::Number | Type::Any) {
            return self.condition(expr, subject);
        }
        let value = self.value(expr, subject);
        match value.value_type() {
            Type::Number => self.compare(
                Comparison::Equal,
                Kind::Call(Function::Position, Vec::new()).at(expr.span),
                value,
                subject,
                expr.span,
            ),
            Type::Any => value,
            _ => self.truth(value, subject),
        }
    }

    /// An expression that is true when `expr` is, and that is not a number.
    pub(super) fn condition(&self, expr: &Expr, subject: Subject<'_>) -> Expr {
        let span = expr.span;
        match &expr.kind {
            Kind::Or(all) => any_of(all.iter().map(|one| self.condition(one, subject)), span),
            Kind::And(all) => all_of(all.iter().map(|one| self.condition(one, subject)), span),
            Kind::Not(inner) => not(self.condition(inner, subject), subject, span),
            Kind::Call(Function::Boolean, arguments) => self.condition(&arguments[0], subject),
            Kind::Call(function, arguments) if function.result() == Type::Boolean => {
                let arguments = self.values(arguments, subject);
                self.part_in_any_case(*function, &arguments, span)
                    .unwrap_or_else(|| idioms::string_test(*function, arguments, span))
            }
            Kind::Compare(comparison, left, right) => self.compare(
                *comparison,
                self.value(left, subject),
                self.value(right, subject),
                subject,
                span,
            ),
            Kind::Test(test) => self.test(test, subject, span),
            Kind::Boolean(_) => expr.clone(),
            _ => self.truth(self.value(expr, subject), subject),
        }
    }

    /// The condition for a normalised value.
    pub(super) fn truth(&self, value: Expr, subject: Subject<'_>) -> Expr {
        let span = value.span;
        match value.kind {
            Kind::Path(steps) => self.exists(steps, subject, span),
            Kind::Union(branches) => {
                any_of(branches.into_iter().map(|branch| self.truth(branch, subject)), span)
            }
            Kind::String(text) => Kind::Boolean(!text.is_empty()).at(span),
            Kind::Number(number) => Kind::Boolean(number != 0.0 && !number.is_nan()).at(span),
            Kind::Call(Function::Count | Function::Boolean, mut arguments) => {
                self.truth(arguments.remove(0), subject)
            }
            _ => match idioms::has_text(&value) {
                Some(test) => test,
                None if matches!(value.value_type(), Type::Number | Type::Any) => {
                    Kind::Call(Function::Boolean, vec![value]).at(span)
                }
                None => value,
            },
        }
    }

    /// The condition that a normalised path selects something.
    pub(super) fn exists(&self, mut steps: Vec<Step>, subject: Subject<'_>, span: Span) -> Expr {
        if steps.iter().any(Step::is_dead) {
            return Kind::Boolean(false).at(span);
        }
        let Some(last) = steps.last_mut() else { return Kind::Boolean(true).at(span) };
        // There is a first or a last node whenever there is any.
        last.predicates.pop_if(|test| test.as_position().is_some_and(|series| series.contains(1, 1)));
        if let Some(test) = idioms::attribute_step(last, span) {
            let itself = Step::along(Axis::Itself, NodeTest::Node, last.span).with(test);
            steps.pop();
            self.append(&mut steps, itself);
        }
        if says_nothing_new(&steps[0], subject) {
            let mut all = steps.remove(0).predicates;
            all.push(self.exists(steps, subject, span));
            return all_of(all, span);
        }
        match self.counted_siblings(&steps, subject) {
            Some((from_end, among)) => Test::Sibling(Series::only(1, from_end), among).at(span).negated(),
            None => path_expr(steps, span),
        }
    }

    fn test(&self, test: &Test, subject: Subject<'_>, span: Span) -> Expr {
        match test {
            Test::Attribute(test) => Test::Attribute(self.attribute_test(test, span)).at(span),
            Test::AttributeOrDeclaration(test) => match self.attribute_test(test, span) {
                test if test.name.may_be_declaration(self.markup) => {
                    Test::AttributeOrDeclaration(test).at(span)
                }
                test => Test::Attribute(test).at(span),
            },
            Test::Position(series) => position(*series, span),
            Test::Sibling(series, Among::Matching(condition)) => {
                let condition = self.condition(condition, Subject::Element(&Name::ANY));
                match (&condition.kind, series.constant()) {
                    (Kind::Boolean(true), _) => sibling(*series, Among::Elements, span),
                    (Kind::Boolean(false), _) | (_, Some(true)) => condition.kind.at(span),
                    _ => sibling(*series, Among::Matching(Box::new(condition)), span),
                }
            }
            Test::Sibling(series, among) => sibling(*series, among.clone(), span),
            Test::Matches(paths) => {
                let matches = |path: &Expr| {
                    let path = self.value(path, Subject::Unknown);
                    match path.steps().and_then(|steps| self.reversed(steps)) {
                        Some(steps) => self.exists(steps, subject, path.span),
                        None => Test::Matches(Box::new(path)).at(span),
                    }
                };
                any_of(paths.branches().iter().map(matches), span)
            }
            Test::Scope if self.origin == Origin::Document => Test::Root.at(span),
            other => other.clone().at(span),
        }
    }
}

/// Whether `step` stays on the context node and tests nothing but its predicates.
fn says_nothing_new(step: &Step, subject: Subject<'_>) -> bool {
    let Motion::Axis(Axis::Itself, test) = &step.motion else { return false };
    let is_implied = match (test, subject) {
        (NodeTest::Node, _) => true,
        (NodeTest::Name(name), Subject::Element(_)) if name.is_any() => true,
        (_, Subject::Element(known)) if !known.is_any() => {
            let known = NodeTest::Name(known.clone());
            intersect(&known, test) == Some(known)
        }
        _ => false,
    };
    is_implied && !step.is_positional()
}
