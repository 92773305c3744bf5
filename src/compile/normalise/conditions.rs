//! Expressions of which only the truth matters.

use super::logic::{all_of, any_of, not, position, sibling};
use super::names::intersect;
use super::paths::{gives_one, path_expr};
use super::{Normaliser, Purpose, Subject, case, idioms};
use crate::compile::ir::{
    Among, Axis, Comparison, Expr, Function, Kind, Match, Motion, Name, NodeTest, Origin, Series, Step, Test,
    Type,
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
        last.predicates
            .pop_if(|test| matches!(test.kind, Kind::Test(Test::Position(series)) if series.contains(1, 1)));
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

    pub(super) fn compare(
        &self,
        comparison: Comparison,
        left: Expr,
        right: Expr,
        subject: Subject<'_>,
        span: Span,
    ) -> Expr {
        let is_literal =
            |side: &Expr| matches!(side.kind, Kind::String(_) | Kind::Number(_) | Kind::Boolean(_));
        if is_literal(&left) && !is_literal(&right) {
            return self.compare(comparison.flipped(), right, left, subject, span);
        }
        if let Some(test) = self.position_comparison(comparison, &left, &right, subject, span) {
            return test;
        }
        let compared = Compared { comparison, left: &left, right: &right, subject, span };
        let raised = compared
            .of_literals()
            .or_else(|| self.count_as_presence(compared))
            .or_else(|| self.with_boolean(compared))
            .or_else(|| self.attributes_with_string(compared))
            .or_else(|| self.equal_in_any_case(compared))
            .or_else(|| self.computed_with_string(compared));
        raised.unwrap_or_else(|| Kind::Compare(comparison, Box::new(left), Box::new(right)).at(span))
    }

    /// `count(a)>0` is `a`, and `string-length(@a)=0` is `not(@a!='')`.
    fn count_as_presence(&self, compared: Compared<'_>) -> Option<Expr> {
        let Compared { comparison, left, right, subject, span } = compared;
        let (number, counted) = (right.as_number()?, left.arguments_of(Function::Count));
        if counted.is_none() && idioms::length_of_attribute(left).is_none() {
            return None;
        }
        let steps = counted.and_then(|nodes| nodes[0].steps());
        let most = if steps.is_some_and(|steps| steps.iter().all(gives_one)) { 1.0 } else { f64::INFINITY };
        let [none, one, near, many] =
            [0.0, 1.0, number.ceil().clamp(1.0, most), most].map(|count| comparison.holds(&count, &number));
        // Only whether there is any matters, if all counts from 1 compare alike.
        (one == near && one == many).then(|| match none == one {
            true => Kind::Boolean(one).at(span),
            false => compared.when(one, self.truth(left.kind.clone().at(span), subject)),
        })
    }

    /// `a=false()` is `not(a)`.
    fn with_boolean(&self, compared: Compared<'_>) -> Option<Expr> {
        let (is_equal, Kind::Boolean(truth)) = (compared.is_equal()?, &compared.right.kind) else {
            return None;
        };
        let left = compared.left.kind.clone().at(compared.span);
        Some(compared.when(*truth == is_equal, self.truth(left, compared.subject)))
    }

    /// `a/@b='c'` is `a/@b[.='c']`.
    fn attributes_with_string(&self, compared: Compared<'_>) -> Option<Expr> {
        let Compared { comparison, left, right, subject, span } = compared;
        let ends_in_attribute =
            |path: &Expr| path.steps().and_then(<[Step]>::last).and_then(Step::axis) == Some(Axis::Attribute);
        if !comparison.is_equality()
            || right.as_str().is_none()
            || !left.branches().iter().all(ends_in_attribute)
        {
            return None;
        }
        let itself = Box::new(Kind::Path(Vec::new()).at(span));
        let test = Kind::Compare(comparison, itself, Box::new(right.clone())).at(span);
        let each = left.branches().iter().filter_map(Expr::steps).map(|steps| {
            let mut steps = steps.to_vec();
            steps.last_mut().into_iter().for_each(|last| last.predicates.push(test.clone()));
            self.exists(steps, subject, span)
        });
        Some(any_of(each, span))
    }

    /// `lower-case(.)='a'` is `translate(.,'A','a')='a'`.
    fn equal_in_any_case(&self, compared: Compared<'_>) -> Option<Expr> {
        let Compared { left, right, subject, span, .. } = compared;
        let is_equal = compared.is_equal().filter(|_| self.purpose == Purpose::Translation)?;
        let each = case::as_translate(left, Match::Equals, right.as_str()?)?.into_iter();
        let tests = each.map(|[operand, text]| self.compare(Comparison::Equal, operand, text, subject, span));
        Some(compared.when(is_equal, any_of(tests, span)))
    }

    /// `contains(lower-case(.),'a')` is `contains(translate(.,'A','a'),'a')`.
    fn part_in_any_case(&self, function: Function, arguments: &[Expr], span: Span) -> Option<Expr> {
        let how = idioms::match_of(function).filter(|_| self.purpose == Purpose::Translation)?;
        let each = case::as_translate(&arguments[0], how, arguments[1].as_str()?)?.into_iter();
        Some(any_of(each.map(|arguments| idioms::string_test(function, arguments.into(), span)), span))
    }

    /// `string(@a)='b'` is `@a='b'`, and `local-name()='a'` a test of the name. A number, as in
    /// `string-length(@a)=''`, would turn the string into a number, so only a string counts.
    fn computed_with_string(&self, compared: Compared<'_>) -> Option<Expr> {
        let Compared { left, right, subject, span, .. } = compared;
        let (is_equal, text) =
            (compared.is_equal()?, right.as_str().filter(|_| left.value_type() == Type::String)?);
        let by_name = || {
            let name = self.name_equal_to(left, text, true).filter(|_| subject.is_element())?;
            Some(Step::named(Axis::Itself, name, span).into_path())
        };
        idioms::attribute_equality(left, text, span)
            .or_else(by_name)
            .map(|test| compared.when(is_equal, test))
    }
}

/// A comparison of normalised operands. If just one is a literal, it is on the right.
#[derive(Clone, Copy)]
struct Compared<'a> {
    comparison: Comparison,
    left: &'a Expr,
    right: &'a Expr,
    subject: Subject<'a>,
    span: Span,
}

impl Compared<'_> {
    /// `None` for `<` and its like.
    fn is_equal(self) -> Option<bool> {
        self.comparison.is_equality().then_some(self.comparison == Comparison::Equal)
    }

    fn when(self, holds: bool, condition: Expr) -> Expr {
        if holds { condition } else { not(condition, self.subject, self.span) }
    }

    /// `1<2` is `true()`.
    fn of_literals(self) -> Option<Expr> {
        let holds = match (&self.left.kind, &self.right.kind) {
            (Kind::Number(left), Kind::Number(right)) => self.comparison.holds(left, right),
            (Kind::String(left), Kind::String(right)) => self.is_equal()? == (left == right),
            _ => return None,
        };
        Some(Kind::Boolean(holds).at(self.span))
    }
}

/// Whether `step` stays on the context node and tests nothing but its predicates.
fn says_nothing_new(step: &Step, subject: Subject<'_>) -> bool {
    let Motion::Axis(Axis::Itself, test) = &step.motion else { return false };
    let known = match (test, subject) {
        (NodeTest::Node, _) => true,
        (NodeTest::Name(name), Subject::Element(_)) if name.is_any() => true,
        (_, Subject::Element(own)) if !own.is_any() => {
            let own = NodeTest::Name(own.clone());
            intersect(&own, test) == Some(own)
        }
        _ => false,
    };
    known && !step.is_positional()
}
