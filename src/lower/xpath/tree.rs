//! XPath 1.0 as a tree, and its printer: the one place for quoting and parentheses.

use std::borrow::Cow;
use std::fmt::Write;

use crate::ir::{Axis, Comparison, Function, Name, Operator, Test, Type};
use crate::markup::write_xpath_literal;

#[derive(Clone)]
pub(super) enum X<'a> {
    Path(Vec<XStep<'a>>),
    Union(Vec<X<'a>>),
    Or(Vec<X<'a>>),
    And(Vec<X<'a>>),
    Compare(Comparison, Box<X<'a>>, Box<X<'a>>),
    Arithmetic(Box<X<'a>>, Vec<(Operator, X<'a>)>),
    Negate(Box<X<'a>>),
    Call(Function, Vec<X<'a>>),
    Literal(Cow<'a, str>),
    Number(f64),
    Variable(Cow<'a, str>, Type),
    /// A condition written out in this crate. It never holds a user's text.
    Fixed(Cow<'static, str>, Precedence),
    /// A test that only an extension function can make. The sxd dialect replaces it.
    Native(Native),
    Extension(&'static str, Vec<X<'a>>, Type),
}

/// A test of the context node that is made in Rust.
#[derive(Clone, Debug)]
pub(crate) enum Native {
    Name(Name),
    Test(Test),
}

#[derive(Clone)]
pub(super) struct XStep<'a> {
    pub motion: XMotion<'a>,
    pub predicates: Vec<X<'a>>,
}

#[derive(Clone)]
pub(super) enum XMotion<'a> {
    Root,
    /// An axis of XPath's own, and whether to write its name even where it has an abbreviation.
    Axis(Axis, XTest<'a>, bool),
    /// Only the first step can be printed as one.
    Group(Box<X<'a>>),
}

#[derive(Clone, PartialEq)]
pub(super) enum XTest<'a> {
    Name(&'a str),
    Any,
    Node,
    Text,
    Comment,
    Instruction(Option<&'a str>),
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    Or,
    And,
    Equality,
    Relational,
    Additive,
    Multiplicative,
    Unary,
    Union,
    Path,
    Primary,
}

impl<'a> XStep<'a> {
    pub const ANYWHERE: Self = Self::new(Axis::DescendantOrSelf, XTest::Node);

    pub const fn new(axis: Axis, test: XTest<'a>) -> Self {
        Self { motion: XMotion::Axis(axis, test, false), predicates: Vec::new() }
    }

    pub fn group(inner: X<'a>) -> Self {
        Self { motion: XMotion::Group(Box::new(inner)), predicates: Vec::new() }
    }

    pub fn with(mut self, predicate: X<'a>) -> Self {
        self.predicates.push(predicate);
        self
    }

    pub fn into_path(self) -> X<'a> {
        X::Path(vec![self])
    }
}

impl<'a> X<'a> {
    pub const CONTEXT: Self = Self::Path(Vec::new());

    pub fn literal(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Literal(text.into())
    }

    pub fn call<const N: usize>(function: Function, arguments: [Self; N]) -> Self {
        Self::Call(function, arguments.into())
    }

    pub fn boolean(truth: bool) -> Self {
        Self::call(if truth { Function::True } else { Function::False }, [])
    }

    pub fn compare(self, comparison: Comparison, other: Self) -> Self {
        Self::Compare(comparison, Box::new(self), Box::new(other))
    }

    pub fn equals(self, other: Self) -> Self {
        self.compare(Comparison::Equal, other)
    }

    pub fn apply(self, operator: Operator, other: Self) -> Self {
        Self::Arithmetic(Box::new(self), vec![(operator, other)])
    }

    pub fn minus(self, amount: i64) -> Self {
        if amount == 0 { self } else { self.apply(Operator::Subtract, Self::Number(amount as f64)) }
    }

    /// The opposite condition. It need not be a boolean.
    pub fn not(self) -> Self {
        match self {
            Self::Call(Function::Not, mut inner) => inner.remove(0),
            other => Self::call(Function::Not, [other]),
        }
    }

    pub fn all(mut conditions: Vec<Self>) -> Self {
        if conditions.len() > 1 {
            Self::And(conditions)
        } else {
            conditions.pop().unwrap_or_else(|| Self::boolean(true))
        }
    }

    pub fn any(mut conditions: Vec<Self>) -> Self {
        if conditions.len() > 1 {
            Self::Or(conditions)
        } else {
            conditions.pop().unwrap_or_else(|| Self::boolean(false))
        }
    }

    pub fn value_type(&self) -> Type {
        match self {
            Self::Path(_) | Self::Union(_) => Type::Nodes,
            Self::Or(_) | Self::And(_) | Self::Compare(..) | Self::Native(_) => Type::Boolean,
            Self::Arithmetic(..) | Self::Negate(_) | Self::Number(_) => Type::Number,
            Self::Call(function, _) => function.result(),
            Self::Literal(_) => Type::String,
            Self::Variable(_, of) | Self::Extension(.., of) => *of,
            Self::Fixed(..) => Type::Any,
        }
    }

    fn precedence(&self) -> Precedence {
        match self {
            // A lone `/` would take a following `*` or `or` for a step.
            Self::Path(steps) if matches!(steps[..], [XStep { motion: XMotion::Root, .. }]) => Precedence::Or,
            Self::Path(_) => Precedence::Path,
            Self::Union(_) => Precedence::Union,
            Self::Or(_) => Precedence::Or,
            Self::And(_) => Precedence::And,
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
        let mut out = String::with_capacity(128);
        self.write(Precedence::Or, &mut out);
        out
    }

    fn write(&self, lowest: Precedence, out: &mut String) {
        let own = self.precedence();
        if own < lowest {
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
                first.write(own, out);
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
            Self::Number(number) => write!(out, "{number}").expect("writing to a string cannot fail"),
            Self::Variable(name, _) => out.extend(["$", name]),
            Self::Fixed(text, _) => out.push_str(text),
            Self::Native(_) => {
                unreachable!("only the sxd dialect asks for native tests, and it replaces them")
            }
        }
        if own < lowest {
            out.push(')');
        }
    }
}

fn write_list(all: &[X<'_>], separator: &str, lowest: Precedence, out: &mut String) {
    for (place, one) in all.iter().enumerate() {
        if place > 0 {
            out.push_str(separator);
        }
        one.write(lowest, out);
    }
}

fn write_call(name: &str, arguments: &[X<'_>], out: &mut String) {
    out.push_str(name);
    out.push('(');
    write_list(arguments, ",", Precedence::Or, out);
    out.push(')');
}

fn write_path(steps: &[XStep<'_>], out: &mut String) {
    let is_anywhere = |step: &XStep<'_>| {
        matches!(step.motion, XMotion::Axis(Axis::DescendantOrSelf, XTest::Node, false))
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
            XMotion::Root => out.push_str(if steps.len() == 1 { "/" } else { "" }),
            XMotion::Group(inner) => inner.write(Precedence::Primary, out),
            XMotion::Axis(Axis::Itself, XTest::Node, false) if step.predicates.is_empty() => out.push('.'),
            XMotion::Axis(Axis::Parent, XTest::Node, false) if step.predicates.is_empty() => {
                out.push_str("..")
            }
            XMotion::Axis(axis, test, named) => {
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

fn write_test(test: &XTest<'_>, out: &mut String) {
    match test {
        XTest::Name(name) => out.push_str(name),
        XTest::Any => out.push('*'),
        XTest::Node => out.push_str("node()"),
        XTest::Text => out.push_str("text()"),
        XTest::Comment => out.push_str("comment()"),
        XTest::Instruction(target) => {
            write_call("processing-instruction", target.map(X::literal).as_slice(), out)
        }
    }
}
