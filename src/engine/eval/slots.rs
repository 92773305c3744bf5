//! Plans what is left for sxd-xpath: the expression with a variable, or slot, for each part that the index works out.

use super::plan::{Condition, Residual, Slot};
use super::planner::Planner;
use crate::compile::ir::{Comparison, Expr, Function, Kind, Test, Type};
use crate::compile::lower::xpath::sxd::slot_name;
use crate::diagnostic::Result;

impl Planner {
    pub(super) fn residual(&mut self, expr: &Expr) -> Result<Residual> {
        let mut slots = Vec::new();
        let rest = self.with_slots(expr, Type::Any, &mut slots)?;
        let slots = slots.into_iter().enumerate().map(|(number, slot)| (slot_name(number), slot)).collect();
        Ok(Residual { xpath: self.script.add(&rest, self.markup)?, slots })
    }

    /// `expr` with a slot for each part that the index works out. Its value will be converted to `wanted`.
    fn with_slots(&mut self, expr: &Expr, wanted: Type, slots: &mut Vec<Slot>) -> Result<Expr> {
        let mut each = |all: &[Expr]| {
            all.iter().map(|one| self.with_slots(one, Type::Boolean, slots)).collect::<Result<_>>()
        };
        let (slot, of) = match &expr.kind {
            Kind::And(all) => return Ok(Kind::And(each(all)?).at(expr.span)),
            Kind::Or(all) => return Ok(Kind::Or(each(all)?).at(expr.span)),
            _ if expr.value_type() == Type::Nodes => match (self.nodes(expr)?, wanted) {
                (nodes, Type::Boolean) => (Slot::Truth(Condition::Exists(nodes)), Type::Boolean),
                (nodes, Type::String | Type::Number) => (Slot::Text(nodes), Type::String),
                (nodes, Type::Nodes) => (Slot::First(nodes), Type::Nodes),
                (nodes, Type::Any) => (Slot::All(nodes), Type::Nodes),
            },
            Kind::Call(Function::Position, _) => (Slot::Position, Type::Number),
            Kind::Call(Function::Last, _) => (Slot::Size, Type::Number),
            Kind::Call(Function::Count, arguments) => (Slot::Count(self.nodes(&arguments[0])?), Type::Number),
            Kind::Test(Test::Position(series)) => (Slot::InSeries(*series), Type::Boolean),
            Kind::Test(test) => (Slot::Truth(self.test(test)?), Type::Boolean),
            _ => return Ok(self.operands_with_slots(expr, slots)?.at(expr.span)),
        };
        slots.push(slot);
        Ok(Kind::Slot(slots.len() - 1, of).at(expr.span))
    }

    fn operands_with_slots(&mut self, expr: &Expr, slots: &mut Vec<Slot>) -> Result<Kind> {
        let mut with_slots = |operand: &Expr, wanted| self.with_slots(operand, wanted, slots);
        Ok(match &expr.kind {
            Kind::Not(inner) => Kind::Not(Box::new(with_slots(inner, Type::Boolean)?)),
            Kind::Negate(inner) => Kind::Negate(Box::new(with_slots(inner, Type::Number)?)),
            Kind::Arithmetic(first, rest) => {
                let first = Box::new(with_slots(first, Type::Number)?);
                Kind::Arithmetic(
                    first,
                    rest.iter()
                        .map(|(operator, operand)| Ok((*operator, with_slots(operand, Type::Number)?)))
                        .collect::<Result<_>>()?,
                )
            }
            Kind::Compare(comparison, left, right) => {
                // One attribute, or none, compares with a number as its text does, except under `!=`.
                let as_text = |operand: &Expr, other: &Expr| {
                    operand.attribute_read().is_some()
                        && other.value_type() == Type::Number
                        && *comparison != Comparison::NotEqual
                };
                let mut side = |operand, other| {
                    with_slots(operand, if as_text(operand, other) { Type::String } else { Type::Any })
                        .map(Box::new)
                };
                Kind::Compare(*comparison, side(left, right)?, side(right, left)?)
            }
            Kind::Call(function, arguments) => {
                let context = [Kind::Path(Vec::new()).at(expr.span)];
                let arguments = if arguments.is_empty() && function.defaults_to_context() {
                    &context[..]
                } else {
                    arguments
                };
                let wanted = |place| match function {
                    Function::String | Function::Number => Type::String,
                    Function::Sum => Type::Any,
                    _ => function.parameter(place),
                };
                Kind::Call(
                    *function,
                    arguments
                        .iter()
                        .enumerate()
                        .map(|(place, argument)| with_slots(argument, wanted(place)))
                        .collect::<Result<_>>()?,
                )
            }
            other => other.clone(),
        })
    }
}
