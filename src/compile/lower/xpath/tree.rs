//! XPath 1.0 as a tree, and its printer: the one place for quoting and parentheses.

use std::borrow::Cow;
use std::fmt::Write;

use crate::compile::ir::{Axis, Comparison, Function, Name, Operator, Test, Type};
use crate::markup::write_xpath_literal;

#[derive(Clone)]
pub(super) enum XPath<'a> {
    Path(Vec<XPathStep<'a>>),
    Union(Vec<XPath<'a>>),
    Or(Vec<XPath<'a>>),
    And(Vec<XPath<'a>>),
    Compare(Comparison, Box<XPath<'a>>, Box<XPath<'a>>),
    Arithmetic(Box<XPath<'a>>, Vec<(Operator, XPath<'a>)>),
    Negate(Box<XPath<'a>>),
    Call(Function, Vec<XPath<'a>>),
    Literal(Cow<'a, str>),
    Number(f64),
    Variable(Cow<'a, str>, Type),
    /// A condition written out in this crate. A user's text gets into it only through `write_xpath_literal`.
    Fixed(Cow<'static, str>, Precedence),
    /// That the attribute has the word, which has no apostrophe. It is the commonest test by far, so it is printed without a tree.
    /// With `is_guarded`, a `contains()` that a browser finds false sooner comes first.
    HasWord {
        attribute: &'a str,
        word: &'a str,
        is_guarded: bool,
    },
    /// A test that only an extension function can make. The sxd dialect replaces it.
    Native(Native),
    Extension(&'static str, Vec<XPath<'a>>, Type),
}

/// A test of the context node that is made in Rust.
#[derive(Clone, Debug)]
pub(crate) enum Native {
    Name(Name),
    Test(Test),
}

#[derive(Clone)]
pub(super) struct XPathStep<'a> {
    pub motion: XPathMotion<'a>,
    pub predicates: Vec<XPath<'a>>,
}

#[derive(Clone)]
pub(super) enum XPathMotion<'a> {
    Root,
    /// An axis of XPath's own, and whether to write its name even where it has an abbreviation.
    Axis(Axis, XPathTest<'a>, bool),
    /// Only the first step can be printed as one.
    Group(Box<XPath<'a>>),
}

#[derive(Clone, PartialEq)]
pub(super) enum XPathTest<'a> {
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

impl<'a> XPathStep<'a> {
    pub const ANYWHERE: Self = Self::new(Axis::DescendantOrSelf, XPathTest::Node);

    pub const fn new(axis: Axis, test: XPathTest<'a>) -> Self {
        Self { motion: XPathMotion::Axis(axis, test, false), predicates: Vec::new() }
    }

    pub fn group(inner: XPath<'a>) -> Self {
        Self { motion: XPathMotion::Group(Box::new(inner)), predicates: Vec::new() }
    }

    pub fn with(mut self, predicate: XPath<'a>) -> Self {
        self.predicates.push(predicate);
        self
    }

    /// Makes `p` into `*[position][self::p]`.
    pub fn count_before_name(&mut self, position: XPath<'a>) {
        if let XPathMotion::Axis(_, test @ XPathTest::Name(_), _) = &mut self.motion {
            let name = std::mem::replace(test, XPathTest::Any);
            self.predicates.insert(0, Self::new(Axis::Itself, name).into_path());
        }
        self.predicates.insert(0, position);
    }

    pub fn into_path(self) -> XPath<'a> {
        XPath::Path(vec![self])
    }
}

impl<'a> XPath<'a> {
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
            Self::Path(mut steps) => {
                steps.last_mut().into_iter().for_each(stop_at_nearest);
                Self::call(Function::Not, [Self::Path(steps)])
            }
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
            Self::Or(_) | Self::And(_) | Self::Compare(..) | Self::HasWord { .. } | Self::Native(_) => {
                Type::Boolean
            }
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
        if own < lowest {
            out.push(')');
        }
    }
}

/// `not(preceding-sibling::*[1])`: without the `[1]`, lxml sorts all the nodes, in cubic time over a list.
fn stop_at_nearest(step: &mut XPathStep<'_>) {
    let is_picked = step.predicates.iter().any(|predicate| predicate.value_type() == Type::Number);
    if matches!(step.motion, XPathMotion::Axis(Axis::PrecedingSibling | Axis::Preceding, ..)) && !is_picked {
        step.predicates.push(XPath::Number(1.0));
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
