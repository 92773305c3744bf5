//! Comparisons. Each rule raises one idiom of XPath to a test, or gives `None`.

use super::logic::{any_of, not};
use super::paths::gives_one;
use super::{Normaliser, Purpose, Subject, case, idioms};
use crate::compile::ir::{Axis, Comparison, Expr, Function, Kind, Match, Step, Type};
use crate::diagnostic::Span;

impl Normaliser<'_> {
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
        if one != near || one != many {
            return None;
        }
        if none == one {
            return Some(Kind::Boolean(one).at(span));
        }
        Some(compared.when(one, self.truth(left.kind.clone().at(span), subject)))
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
        if self.purpose != Purpose::Translation {
            return None;
        }
        let is_equal = compared.is_equal()?;
        let each = case::as_translate(left, Match::Equals, right.as_str()?)?.into_iter();
        let tests = each.map(|[operand, text]| self.compare(Comparison::Equal, operand, text, subject, span));
        Some(compared.when(is_equal, any_of(tests, span)))
    }

    /// `contains(lower-case(.),'a')` is `contains(translate(.,'A','a'),'a')`.
    pub(super) fn part_in_any_case(
        &self,
        function: Function,
        arguments: &[Expr],
        span: Span,
    ) -> Option<Expr> {
        if self.purpose != Purpose::Translation {
            return None;
        }
        let how = idioms::match_of(function)?;
        let each = case::as_translate(&arguments[0], how, arguments[1].as_str()?)?.into_iter();
        Some(any_of(each.map(|arguments| idioms::string_test(function, arguments.into(), span)), span))
    }

    /// `string(@a)='b'` is `@a='b'`, and `local-name()='a'` a test of the name. A number, as in
    /// `string-length(@a)=''`, would turn the string into a number, so only a string counts.
    fn computed_with_string(&self, compared: Compared<'_>) -> Option<Expr> {
        let Compared { left, right, subject, span, .. } = compared;
        if left.value_type() != Type::String {
            return None;
        }
        let (is_equal, text) = (compared.is_equal()?, right.as_str()?);
        let test = match idioms::attribute_equality(left, text, span) {
            Some(test) => test,
            None if subject.is_element() => {
                Step::named(Axis::Itself, self.name_equal_to(left, text, true)?, span).into_path()
            }
            None => return None,
        };
        Some(compared.when(is_equal, test))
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

    /// The condition if `holds`, or else its opposite.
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
