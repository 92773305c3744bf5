//! The intermediate representation: XPath's expression tree, plus tests that keep their meaning.

mod function;
pub(crate) mod limits;
mod listed;
mod name;
mod outcome;
mod siblings;
mod step;
mod test;
mod text;
mod wording;

pub(crate) use function::Function;
pub(crate) use listed::{Reach, Stage};
pub(crate) use name::{Case, Name, Space};
pub(crate) use step::{Axis, Motion, NodeTest, Step};
pub(crate) use test::{
    Among, Aria, AttributeTest, Match, Series, State, Test, ValueCase, ValueTest, needs_browser,
};
pub(crate) use text::{Quantifier, TextTest};
pub use wording::Wording;
pub(crate) use wording::{Form, Setting, Trait, Words};

use crate::diagnostic::Span;

/// Where a search starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Document,
    Element,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// Steps from the context node; with none, the context node.
    Path(Vec<Step>),
    /// A CSS selector, then the steps of `::text` or `::attr()`. From an element it does not
    /// mean what the path would, so normalising turns it into the path for each origin.
    Selector {
        elements: Vec<Step>,
        then: Vec<Step>,
    },
    /// A chain of Playwright's, from the context node.
    Listed(Vec<Stage>),
    Union(Vec<Expr>),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Not(Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Operators of one precedence, applied from the left. Flat, so that a long chain is not deep.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    Negate(Box<Expr>),
    Call(Function, Vec<Expr>),
    String(String),
    Number(f64),
    Boolean(bool),
    Variable(String),
    /// A value that the index works out for each candidate and hands to sxd-xpath.
    Slot(usize, Type),
    Test(Test),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Nodes,
    String,
    Number,
    Boolean,
    /// The type of a variable without a value, or of a parameter that takes anything.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Type {
    pub fn described(self) -> &'static str {
        match self {
            Self::Nodes => "nodes",
            Self::String => "a string",
            Self::Number => "a number",
            Self::Boolean => "a boolean",
            Self::Any => "a variable's string, number or boolean",
        }
    }
}

impl Comparison {
    /// Longer symbols come before their prefixes, so that a parser can try them in order.
    pub const ALL: [Self; 6] =
        [Self::Equal, Self::NotEqual, Self::LessOrEqual, Self::Less, Self::GreaterOrEqual, Self::Greater];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The comparison that says the same of the operands in the other order.
    pub fn flipped(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    pub fn holds<T: PartialOrd + ?Sized>(self, left: &T, right: &T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

impl Operator {
    pub const ALL: [Self; 5] = [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Modulo];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "div",
            Self::Modulo => "mod",
        }
    }

    pub fn is_additive(self) -> bool {
        matches!(self, Self::Add | Self::Subtract)
    }
}

impl Kind {
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }
}

impl Expr {
    pub fn value_type(&self) -> Type {
        match &self.kind {
            Kind::Path(_) | Kind::Selector { .. } | Kind::Listed(_) | Kind::Union(_) => Type::Nodes,
            Kind::Or(_)
            | Kind::And(_)
            | Kind::Not(_)
            | Kind::Compare(..)
            | Kind::Boolean(_)
            | Kind::Test(_) => Type::Boolean,
            Kind::Arithmetic(..) | Kind::Negate(_) | Kind::Number(_) => Type::Number,
            Kind::String(_) => Type::String,
            Kind::Call(function, _) => function.result(),
            Kind::Variable(_) => Type::Any,
            Kind::Slot(_, of) => *of,
        }
    }

    /// The union of `branches`, or the branch itself if there is just one.
    pub fn union(mut branches: Vec<Self>, span: Span) -> Self {
        if branches.len() == 1 { branches.remove(0) } else { Kind::Union(branches).at(span) }
    }

    pub fn branches(&self) -> &[Self] {
        match &self.kind {
            Kind::Union(branches) => branches,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn steps(&self) -> Option<&[Step]> {
        match &self.kind {
            Kind::Path(steps) => Some(steps),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match &self.kind {
            Kind::String(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<f64> {
        match self.kind {
            Kind::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The arguments, if this is a call of `function`.
    pub fn arguments_of(&self, function: Function) -> Option<&[Self]> {
        match &self.kind {
            Kind::Call(called, arguments) if *called == function => Some(arguments),
            _ => None,
        }
    }

    pub fn negated(self) -> Self {
        let span = self.span;
        Kind::Not(Box::new(self)).at(span)
    }

    /// Whether, as a predicate, this depends on the node's place in its step.
    pub fn is_positional(&self) -> bool {
        matches!(self.value_type(), Type::Number | Type::Any) || self.uses_position()
    }

    pub fn uses_position(&self) -> bool {
        match &self.kind {
            Kind::Call(Function::Position | Function::Last, _) | Kind::Test(Test::Position(_)) => true,
            // Only a leading group, as in `id(position())/a`, shares the path's context.
            Kind::Path(steps) => {
                matches!(steps.first(), Some(Step { motion: Motion::Group(inner), .. }) if inner.uses_position())
            }
            Kind::Selector { .. } | Kind::Listed(_) | Kind::Test(_) => false,
            _ => self.any_child(&mut Self::uses_position),
        }
    }

    /// Whether `test` holds for an expression directly inside this one.
    pub fn any_child<'a>(&'a self, test: &mut dyn FnMut(&'a Self) -> bool) -> bool {
        match &self.kind {
            Kind::Path(steps) => steps.iter().flat_map(Step::children).any(test),
            Kind::Selector { elements, then } => {
                elements.iter().chain(then).flat_map(Step::children).any(test)
            }
            Kind::Listed(stages) => stages.iter().filter_map(Stage::expr).any(test),
            Kind::Union(all) | Kind::Or(all) | Kind::And(all) | Kind::Call(_, all) => all.iter().any(test),
            Kind::Not(inner)
            | Kind::Negate(inner)
            | Kind::Test(Test::Matches(inner) | Test::Sibling(_, Among::Matching(inner))) => test(inner),
            Kind::Compare(_, left, right) => test(left) || test(right),
            Kind::Arithmetic(first, rest) => test(first) || rest.iter().any(|(_, operand)| test(operand)),
            Kind::String(_)
            | Kind::Number(_)
            | Kind::Boolean(_)
            | Kind::Variable(_)
            | Kind::Slot(..)
            | Kind::Test(_) => false,
        }
    }

    /// Whether `test` holds for this expression or any within it.
    pub fn any<'a>(&'a self, test: &mut dyn FnMut(&'a Self) -> bool) -> bool {
        test(self) || self.any_child(&mut |child| child.any(test))
    }

    /// Calls `visit` on this expression and each within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        self.any(&mut |expr| {
            visit(expr);
            false
        });
    }

    /// Whether `test` holds for a step of any path within this expression.
    pub fn any_step(&self, test: &dyn Fn(&Step) -> bool) -> bool {
        self.any(&mut |expr| expr.steps().is_some_and(|steps| steps.iter().any(test)))
    }

    /// Whether this selects the same nodes whatever the context node.
    pub fn is_absolute(&self) -> bool {
        match &self.kind {
            Kind::Path(steps) => match steps.first().map(|step| &step.motion) {
                Some(Motion::Root) => true,
                Some(Motion::Group(inner)) => inner.is_absolute(),
                _ => false,
            },
            Kind::Union(branches) => branches.iter().all(Self::is_absolute),
            Kind::Call(Function::Id, arguments) => {
                arguments.iter().all(|id| id.as_str().is_some() || id.is_absolute())
            }
            _ => false,
        }
    }

    /// Whether some of the nodes come from a search of the whole page, as in `(//p | a)[1]`.
    pub fn searches_page(&self) -> bool {
        match &self.kind {
            Kind::Path(steps) => steps.iter().any(|step| match &step.motion {
                Motion::Root => true,
                Motion::Group(inner) => inner.searches_page(),
                Motion::Scope | Motion::Axis(..) => false,
            }),
            Kind::Union(all) => all.iter().any(Self::searches_page),
            Kind::Call(Function::Id, _) => true,
            _ => self.value_type() != Type::Nodes && self.any_child(&mut Self::searches_page),
        }
    }

    /// Whether every node that this selects is an element, given whether the context node is one.
    pub fn selects_elements(&self, from_element: bool) -> bool {
        match &self.kind {
            Kind::Path(steps) => {
                steps.iter().fold(from_element, |element, step| step.selects_elements(element))
            }
            Kind::Union(branches) => branches.iter().all(|branch| branch.selects_elements(from_element)),
            kind => matches!(kind, Kind::Call(Function::Id, _) | Kind::Listed(_)),
        }
    }

    /// The fewest levels by which a selected node lies below the context node, or `None` if the
    /// way to it may leave the context node's subtree. Predicates are not looked at.
    pub fn least_descent(&self, mut depth: usize) -> Option<usize> {
        match &self.kind {
            Kind::Path(steps) => {
                for step in steps {
                    depth = step.least_descent(depth)?;
                }
                Some(depth)
            }
            Kind::Union(branches) => {
                branches.iter().map(|branch| branch.least_descent(depth)).min().flatten()
            }
            _ => None,
        }
    }
}
