//! Prints an XPath: the one place for quoting and parentheses.

use std::fmt::Write;

use super::tree::{Precedence, XPath, XPathMotion, XPathStep, XPathTest};
use crate::compile::ir::Axis;
use crate::markup::write_xpath_literal;

impl XPath<'_> {
    fn precedence(&self) -> Precedence {
        match self {
            // A lone `/` would take a following `*` or `or` for a step.
            Self::Path(steps) if matches!(steps[..], [XPathStep { motion: XPathMotion::Root, .. }]) => {
                Precedence::Or
            }
            Self::Path(_) => Precedence::Path,
            Self::Union(_) => Precedence::Union,
            Self::Or(_) => Precedence::Or,
            Self::And(_) | Self::HasWord { is_guarded: true, .. } => Precedence::And,
            Self::Compare(comparison, ..) if comparison.is_equality() => Precedence::Equality,
            Self::Compare(..) => Precedence::Relational,
            Self::Arithmetic(_, rest) if rest.iter().any(|(operator, _)| operator.is_additive()) => {
                Precedence::Additive
            }
            Self::Arithmetic(..) => Precedence::Multiplicative,
            Self::Number(number) if !number.is_finite() => Precedence::Multiplicative,
            Self::Number(number) if number.is_sign_negative() => Precedence::Unary,
            Self::Negate(_) => Precedence::Unary,
            Self::Fixed(_, precedence) => *precedence,
            _ => Precedence::Primary,
        }
    }

    pub fn print(&self) -> String {
        let mut out = String::with_capacity(512);
        self.write(Precedence::Or, &mut out);
        out
    }

    fn write(&self, lowest: Precedence, out: &mut String) {
        let precedence = self.precedence();
        if precedence < lowest {
            out.push('(');
        }
        match self {
            Self::Path(steps) => write_path(steps, out),
            Self::Union(all) => write_list(all, " | ", Precedence::Path, out),
            Self::Or(all) => write_list(all, " or ", Precedence::And, out),
            Self::And(all) => write_list(all, " and ", Precedence::Equality, out),
            Self::Compare(comparison, left, right) => {
                left.write(Precedence::Additive, out);
                out.push_str(comparison.symbol());
                right.write(Precedence::Additive, out);
            }
            Self::Arithmetic(first, rest) => {
                first.write(precedence, out);
                for (operator, operand) in rest {
                    // A hyphen would run into a name.
                    let space = if operator.is_additive() && out.ends_with(')') { "" } else { " " };
                    out.extend([space, operator.symbol(), space]);
                    operand.write(
                        if operator.is_additive() { Precedence::Multiplicative } else { Precedence::Unary },
                        out,
                    );
                }
            }
            Self::Negate(inner) => {
                out.push('-');
                inner.write(Precedence::Path, out);
            }
            Self::Call(function, arguments) => write_call(function.name(), arguments, out),
            Self::Extension(name, arguments, _) => write_call(name, arguments, out),
            Self::Literal(text) => write_xpath_literal(text, out),
            Self::Number(number) if number.is_infinite() => {
                out.push_str(if *number > 0.0 { "1 div 0" } else { "-1 div 0" })
            }
            Self::Number(number) if number.is_nan() => out.push_str("0 div 0"),
            Self::Number(number) if number.fract() == 0.0 && (0.5..1e9).contains(number) => {
                write!(out, "{}", *number as u32).expect("writing to a string cannot fail")
            }
            Self::Number(number) => write!(out, "{number}").expect("writing to a string cannot fail"),
            Self::Variable(name, _) => out.extend(["$", name]),
            Self::Fixed(text, _) => out.push_str(text),
            Self::HasWord { attribute, word, is_guarded } => {
                if *is_guarded {
                    out.extend(["contains(@", attribute, ",'", word, "') and "]);
                }
                out.extend(["contains(concat(' ',normalize-space(@", attribute, "),' '),' ", word, " ')"]);
            }
            Self::Native(_) => {
                unreachable!("only the sxd dialect asks for native tests, and it replaces them")
            }
        }
        if precedence < lowest {
            out.push(')');
        }
    }
}

fn write_list(all: &[XPath<'_>], separator: &str, lowest: Precedence, out: &mut String) {
    for (place, one) in all.iter().enumerate() {
        if place > 0 {
            out.push_str(separator);
        }
        one.write(lowest, out);
    }
}

fn write_call(name: &str, arguments: &[XPath<'_>], out: &mut String) {
    out.push_str(name);
    out.push('(');
    write_list(arguments, ",", Precedence::Or, out);
    out.push(')');
}

fn write_path(steps: &[XPathStep<'_>], out: &mut String) {
    let is_anywhere = |step: &XPathStep<'_>| {
        matches!(step.motion, XPathMotion::Axis(Axis::DescendantOrSelf, XPathTest::Node, false))
            && step.predicates.is_empty()
    };
    let mut abbreviated = false;
    for (place, step) in steps.iter().enumerate() {
        if place > 0 {
            out.push('/');
        }
        abbreviated = !abbreviated && place + 1 < steps.len() && is_anywhere(step);
        match &step.motion {
            _ if abbreviated => out.push_str(if place == 0 { "./" } else { "" }),
            XPathMotion::Root => out.push_str(if steps.len() == 1 { "/" } else { "" }),
            XPathMotion::Group(inner) => inner.write(Precedence::Primary, out),
            XPathMotion::Axis(Axis::Itself, XPathTest::Node, false) if step.predicates.is_empty() => {
                out.push('.')
            }
            XPathMotion::Axis(Axis::Parent, XPathTest::Node, false) if step.predicates.is_empty() => {
                out.push_str("..")
            }
            XPathMotion::Axis(axis, test, named) => {
                match (axis, named) {
                    (Axis::Child, false) => {}
                    (Axis::Attribute, false) => out.push('@'),
                    _ => out.extend([axis.name(), "::"]),
                }
                write_test(test, out);
            }
        }
        for predicate in &step.predicates {
            out.push('[');
            predicate.write(Precedence::Or, out);
            out.push(']');
        }
    }
    if steps.is_empty() {
        out.push('.');
    }
}

fn write_test(test: &XPathTest<'_>, out: &mut String) {
    match test {
        XPathTest::Name(name) => out.push_str(name),
        XPathTest::Any => out.push('*'),
        XPathTest::Node => out.push_str("node()"),
        XPathTest::Text => out.push_str("text()"),
        XPathTest::Comment => out.push_str("comment()"),
        XPathTest::Instruction(target) => {
            write_call("processing-instruction", target.map(XPath::literal).as_slice(), out)
        }
    }
}
