//! Raises arithmetic on `position()`, `last()` and counts of siblings to An+B.

use super::logic::{all_of, not, position, sibling};
use super::{Normaliser, Subject};
use crate::compile::ir::{Among, Axis, Comparison, Expr, Function, Kind, Operator, Series, Step};
use crate::diagnostic::Span;

/// A sum of whole multiples of `position()`, `last()`, a count of siblings, and 1.
#[derive(Default)]
struct Sum {
    position: i64,
    last: i64,
    siblings: Option<(i64, bool, Among)>,
    constant: i64,
}

/// `sign * n + constant`, where n is a position that counts from 1.
struct Counter {
    sign: i64,
    constant: i64,
    from_end: bool,
    /// `None` is the position within the step.
    among: Option<Among>,
}

impl Normaliser<'_> {
    /// `position()<3` is `-n+2`, and `count(preceding-sibling::*) mod 2=0` is `:nth-child(odd)`.
    pub(super) fn position_comparison(
        &self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
        subject: Subject<'_>,
        span: Span,
    ) -> Option<Expr> {
        let mut sum = Sum::default();
        let equal_or_not =
            |test| if comparison == Comparison::NotEqual { not(test, subject, span) } else { test };
        if let Kind::Arithmetic(dividend, rest) = &left.kind
            && let [(Operator::Modulo, divisor)] = &rest[..]
            && comparison.is_equality()
        {
            self.add(&mut sum, 1, dividend, subject)?;
            let (divisor, remainder) =
                (whole(divisor).filter(|n| *n > 0)?, whole(right).filter(|n| *n >= 0)?);
            let counter = sum.counter().filter(|counter| counter.sign == 1)?;
            let first = remainder - counter.constant;
            // A negative dividend leaves a negative remainder, unless it leaves none.
            let first = if remainder == 0 { first.rem_euclid(divisor) } else { first };
            let (step, first) = if remainder < divisor { (divisor, first) } else { (0, 0) };
            return Some(equal_or_not(counter.test(step, first, span)));
        }
        self.add(&mut sum, 1, left, subject)?;
        match right.as_number().filter(|number| !number.is_nan()) {
            Some(number) => {
                let number = number.clamp(-Series::FAR as f64, Series::FAR as f64);
                sum.constant -= match comparison {
                    Comparison::Less | Comparison::GreaterOrEqual => number.ceil() as i64,
                    Comparison::LessOrEqual | Comparison::Greater => number.floor() as i64,
                    _ if number.fract() == 0.0 => number as i64,
                    _ => return Some(equal_or_not(Kind::Boolean(false).at(span))),
                };
            }
            None => self.add(&mut sum, -1, right, subject)?,
        }
        if let Sum { position: 0, last: 1, siblings: None, constant: -1 } = sum {
            // Whether the step has one node or several.
            let alone = all_of([false, true].map(|from_end| position(Series::only(1, from_end), span)), span);
            return match comparison {
                Comparison::Equal | Comparison::LessOrEqual => Some(alone),
                Comparison::NotEqual | Comparison::Greater => Some(not(alone, subject, span)),
                _ => None,
            };
        }
        let counter = sum.counter()?;
        let bound = -counter.constant * counter.sign;
        let (step, first) = match if counter.sign == 1 { comparison } else { comparison.flipped() } {
            Comparison::Equal | Comparison::NotEqual => (0, bound),
            Comparison::Less => (-1, bound - 1),
            Comparison::LessOrEqual => (-1, bound),
            Comparison::Greater => (1, bound + 1),
            Comparison::GreaterOrEqual => (1, bound),
        };
        Some(equal_or_not(counter.test(step, first, span)))
    }

    /// Adds `sign * term`, if the term is one that a sum can hold.
    fn add(&self, sum: &mut Sum, sign: i64, term: &Expr, subject: Subject<'_>) -> Option<()> {
        match &term.kind {
            Kind::Number(_) => sum.constant += sign * whole(term)?,
            Kind::Call(Function::Position, _) => sum.position += sign,
            Kind::Call(Function::Last, _) => sum.last += sign,
            Kind::Call(Function::Count, arguments) if sum.siblings.is_none() => {
                let (from_end, among) = self.counted_siblings(arguments[0].steps()?, subject)?;
                sum.siblings = Some((sign, from_end, among));
            }
            Kind::Arithmetic(first, rest) if rest.iter().all(|(operator, _)| operator.is_additive()) => {
                self.add(sum, sign, first, subject)?;
                for (operator, operand) in rest {
                    self.add(sum, if *operator == Operator::Add { sign } else { -sign }, operand, subject)?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// If the path selects the earlier or later of some siblings that the context node is one of:
    /// whether the later, and which siblings.
    pub(super) fn counted_siblings(&self, steps: &[Step], subject: Subject<'_>) -> Option<(bool, Among)> {
        let ([step], Subject::Element(subject_name)) = (steps, subject) else { return None };
        let (axis, name) = (step.axis()?, step.element_name()?);
        let is_sideways = matches!(axis, Axis::FollowingSibling | Axis::PrecedingSibling);
        let takes_subject = step.predicates.is_empty() && (name.is_any() || name == subject_name);
        if !is_sideways || !takes_subject {
            return None;
        }
        match step.as_siblings(self.markup) {
            Among::Matching(_) => None,
            among => Some((axis == Axis::FollowingSibling, among)),
        }
    }
}

impl Sum {
    fn counter(self) -> Option<Counter> {
        let (sign, from_end, among) = match (self.position, self.last, self.siblings) {
            (sign @ (1 | -1), 0, None) => {
                return Some(Counter { sign, constant: self.constant, from_end: false, among: None });
            }
            (position, sign @ (1 | -1), None) if position == -sign => (sign, true, None),
            (0, 0, Some((sign, from_end, among))) => (sign, from_end, Some(among)),
            _ => return None,
        };
        // `last() - position()` and a count of siblings both start at 0.
        Some(Counter { sign, constant: self.constant - sign, from_end, among })
    }
}

impl Counter {
    fn test(self, step: i64, first: i64, span: Span) -> Expr {
        let series = Series::new(step, first.min(Series::FAR), self.from_end);
        self.among.map_or_else(|| position(series, span), |among| sibling(series, among, span))
    }
}

fn whole(expr: &Expr) -> Option<i64> {
    expr.as_number().filter(|number| number.fract() == 0.0 && number.abs() < 1e8).map(|number| number as i64)
}
