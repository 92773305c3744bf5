//! Why a condition has no form in CSS.

use super::refuse;
use crate::compile::ir::{Axis, Expr, Function, Kind, Step, Type};
use crate::diagnostic::Error;

/// What a condition computes with.
#[derive(Default)]
struct Operands {
    variable: bool,
    position: bool,
    text: bool,
    attribute: bool,
    number: bool,
}

impl Operands {
    /// The predicates within a path are no operands.
    fn note(&mut self, expr: &Expr) {
        match &expr.kind {
            Kind::Path(steps) if steps.last().and_then(Step::axis) == Some(Axis::Attribute) => {
                self.attribute = true
            }
            Kind::Path(_) => self.text = true,
            Kind::Call(Function::Position | Function::Last, _) => self.position = true,
            Kind::Call(function, arguments) if arguments.is_empty() => {
                self.text |= function.parameter(0) != Type::Nodes
            }
            Kind::Variable(_) => self.variable = true,
            Kind::Compare(comparison, _, right) => {
                self.number |= !comparison.is_equality() || right.value_type() == Type::Number;
            }
            _ => {}
        }
        if expr.steps().is_none() {
            expr.for_each_child(&mut |child| self.note(child));
        }
    }
}

/// The refusal, with the most telling reason.
pub(super) fn cannot_test(condition: &Expr) -> Error {
    let mut operands = Operands::default();
    operands.note(condition);
    operands.position |= condition.any(&mut |expr| expr.arguments_of(Function::Count).is_some());
    let reason = match operands {
        Operands { variable: true, .. } => "CSS has no variables",
        Operands { position: true, .. } => "CSS cannot compute with positions and counts",
        Operands { text: true, .. } => "CSS cannot test text",
        Operands { attribute: true, number: true, .. } => "CSS cannot compare numbers",
        Operands { attribute: true, .. } => "CSS cannot compare an attribute in this way",
        Operands { .. } => "CSS has no form for this test",
    };
    refuse(reason, condition.span)
}
