//! Lowers the IR to XPath 1.0: for a browser, or in the dialect that sxd-xpath gets right.

mod aria;
mod language;
mod names;
mod paths;
mod positions;
mod print;
mod states;
pub(crate) mod sxd;
mod texts;
mod tree;
mod values;

pub(crate) use tree::Native;
use tree::{XPath, XPathStep, XPathTest};

use super::Setting;
use crate::compile::ir::limits::check_translation;
use crate::compile::ir::{Among, Axis, Expr, Function, Kind, Step, Test, Type, needs_browser};
use crate::diagnostic::{Control, Error, Result, Span, Warning, advice};

pub(crate) fn to_xpath(expr: &Expr, setting: Setting) -> Result<(String, Vec<Warning>)> {
    let mut lowering = Lowering::new(setting, Dialect::Browser, setting.assumes_html(expr));
    let text = lowering.value(expr, None)?.print();
    check_translation(text.len())?;
    Ok((text, lowering.warnings))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Browser,
    Sxd,
}

struct Lowering {
    setting: Setting,
    dialect: Dialect,
    assumes_html: bool,
    /// A lower bound on the length of what has been lowered.
    size: usize,
    warnings: Vec<Warning>,
}

/// The step whose predicate is being lowered, which tells what the context node is.
type SubjectStep<'a> = Option<&'a Step>;

impl Lowering {
    fn new(setting: Setting, dialect: Dialect, assumes_html: bool) -> Self {
        Self { setting, dialect, assumes_html, size: 0, warnings: Vec::new() }
    }

    fn grow(&mut self, bytes: usize) -> Result<()> {
        self.size += bytes;
        check_translation(self.size)
    }

    fn warn(&mut self, warning: Warning) {
        if self.warnings.iter().all(|known| known.message() != warning.message()) {
            self.warnings.push(warning);
        }
    }

    fn value<'a>(&mut self, expr: &'a Expr, subject: SubjectStep<'a>) -> Result<XPath<'a>> {
        let lowered = self.condition(expr, subject)?;
        let lost_type = expr.value_type() == Type::Boolean && lowered.value_type() != Type::Boolean;
        Ok(if lost_type { XPath::call(Function::Boolean, [lowered]) } else { lowered })
    }

    /// As `value`, except that a boolean may become a path that is as true.
    fn condition<'a>(&mut self, expr: &'a Expr, subject: SubjectStep<'a>) -> Result<XPath<'a>> {
        self.grow(1 + expr.as_str().map_or(0, str::len))?;
        let is_for_browser = self.dialect == Dialect::Browser;
        let mut each =
            |all: &'a [Expr], lower: fn(&mut Self, &'a Expr, SubjectStep<'a>) -> Result<XPath<'a>>| {
                all.iter().map(|one| lower(self, one, subject)).collect::<Result<Vec<_>>>()
            };
        Ok(match &expr.kind {
            Kind::Path(steps) | Kind::Selector { elements: steps, .. } => self.path(steps, subject)?,
            Kind::Listed(_) => return Err(super::refuse_order(expr.span)),
            Kind::Union(all) => XPath::Union(each(all, Self::value)?),
            Kind::Or(all) => XPath::Or(each(all, Self::condition)?),
            Kind::And(all) => XPath::And(each(all, Self::condition)?),
            Kind::Call(Function::EndsWith, arguments) if is_for_browser => {
                self.ends_with(arguments, subject)?
            }
            Kind::Call(function @ (Function::LowerCase | Function::UpperCase), _) if is_for_browser => {
                let reason = format!(
                    "XPath 1.0 can say `{}()` only in some comparisons with a literal",
                    function.name()
                );
                return Err(Error::untranslatable(reason, expr.span).with_help(advice![
                    "use `translate()` with the letters that matter; ",
                    Control::Select,
                    " runs the query as it is"
                ]));
            }
            Kind::Call(function @ (Function::Matches | Function::RegexTest | Function::StringJoin), _)
                if is_for_browser =>
            {
                let reason = format!("XPath 1.0 cannot say `{}()`", function.name());
                return Err(Error::untranslatable(reason, expr.span)
                    .with_help(advice![Control::Select, " runs the query as it is"]));
            }
            Kind::Call(function, arguments) => XPath::Call(*function, each(arguments, Self::value)?),
            Kind::Not(inner) => self.condition(inner, subject)?.not(),
            Kind::Compare(comparison, left, right) => {
                let (left, right) = (self.value(left, subject)?, self.value(right, subject)?);
                names::lacks_namespace(*comparison, &left, &right)
                    .unwrap_or_else(|| left.compare(*comparison, right))
            }
            Kind::Arithmetic(first, rest) => {
                let first = Box::new(self.value(first, subject)?);
                let rest =
                    rest.iter().map(|(operator, operand)| Ok((*operator, self.value(operand, subject)?)));
                XPath::Arithmetic(first, rest.collect::<Result<_>>()?)
            }
            Kind::Negate(inner) => XPath::Negate(Box::new(self.value(inner, subject)?)),
            Kind::String(text) => XPath::literal(text),
            Kind::Number(number) => XPath::Number(*number),
            Kind::Boolean(truth) => XPath::boolean(*truth),
            Kind::Variable(name) => {
                self.warn(
                    Warning::new("unbound-variable", format!("a browser cannot give `${name}` a value"))
                        .at(expr.span)
                        .with_help("put the value in the query"),
                );
                XPath::Variable(name.into(), Type::Any)
            }
            Kind::Slot(slot, of) => XPath::Variable(sxd::slot_name(*slot).into(), *of),
            Kind::Test(test) => self.test(test, subject, expr.span)?,
        })
    }

    fn test<'a>(&mut self, test: &'a Test, subject: SubjectStep<'a>, span: Span) -> Result<XPath<'a>> {
        let child = |test| XPathStep::new(Axis::Child, test).into_path();
        Ok(match test {
            Test::Attribute(test) => self.attribute_test(test, subject, span)?,
            Test::Position(series) => positions::position(*series),
            Test::Matches(path) => {
                let with_context = XPath::Union(vec![XPath::CONTEXT, self.value(path, None)?]);
                XPath::call(Function::Count, [with_context])
                    .equals(XPath::call(Function::Count, [self.value(path, None)?]))
            }
            Test::Root => XPathStep::new(Axis::Parent, XPathTest::Any).into_path().not(),
            Test::Empty => XPath::Or(vec![child(XPathTest::Any), child(XPathTest::Text)]).not(),
            Test::Sibling(_, Among::SameType)
            | Test::Lang(_)
            | Test::State(_)
            | Test::Browser(_)
            | Test::Aria(_)
            | Test::Scope
            | Test::AttributeOrDeclaration(_)
                if self.dialect == Dialect::Sxd =>
            {
                XPath::Native(Native::Test(test.clone()))
            }
            Test::Sibling(series, among) => self.sibling(*series, among, subject, span)?,
            Test::AttributeOrDeclaration(_) => {
                return Err(Error::untranslatable(
                    "`*|` also finds a namespace declaration of this name, which XPath cannot see",
                    span,
                )
                .with_help(advice![
                    "leave out `*|`, or give the attribute's prefix; ",
                    Control::Select,
                    " runs the query as it is"
                ]));
            }
            Test::Browser(state) => return Err(needs_browser(state, span)),
            Test::Aria(test) => self.aria(test, span)?,
            Test::Lang(range) => self.lang(range)?,
            Test::State(state) => self.state(*state, subject, span)?,
            Test::Scope => {
                return Err(Error::untranslatable(
                    "XPath 1.0 cannot refer to the starting element from inside a predicate",
                    span,
                )
                .with_help(advice![
                    "start with `:scope >` or `:scope `, and do not go back up to it; ",
                    Control::Select,
                    " runs the query as it is"
                ]));
            }
        })
    }
}
