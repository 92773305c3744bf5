//! The dialect for sxd-xpath: every fault of that engine is compiled around here.
//! `eval::functions` supplies the functions that the result calls.
//!
//! | Fault | Instead |
//! | --- | --- |
//! | `!=`, `<` and `>` are wrong for node-sets | `compare()` |
//! | Conversions accept `1e3`, give `-0`, recurse over the subtree and order the whole document | explicit `string()` and `number()` |
//! | `[1.5]` matches | `position()=` |
//! | `(…)[n]` orders the whole document | `each()` |
//! | `following::` from an attribute misses its element's content | `each()` |
//! | It counts characters where a browser counts UTF-16 units | `units()` and `chars()` |
//! | Long chains of operators recurse | balanced trees, `fold()` |
//! | After a comma it reads `div` as an operator | named axes |
//!
//! The tree also holds things that XPath must not see: namespace declarations as attributes, and
//! the doctype as a processing instruction.

use super::tree::{Native, XPath, XPathMotion, XPathStep, XPathTest};
use super::{Dialect, Lowering};
use crate::compile::ir::{Axis, Comparison, Expr, Function, Name, Operator, Origin, Type};
use crate::compile::lower::Setting;
use crate::diagnostic::Result;
use crate::markup::Markup;

/// Chains up to this long are left as they are.
const SHORT: usize = 4;

/// The XPaths for one query, and what the extension functions in them refer to by number.
#[derive(Debug, Default)]
pub(crate) struct Script {
    pub xpaths: Vec<String>,
    pub natives: Vec<Native>,
    pub legs: Vec<Leg>,
}

/// A part of a path that `each()` runs from every node in turn: XPaths by their number.
#[derive(Debug)]
pub(crate) struct Leg {
    pub select: usize,
    /// Applied to the selected nodes in document order, with `at()` for `position()` and `size()` for `last()`.
    pub predicates: Vec<usize>,
}

pub(crate) fn slot_name(slot: usize) -> String {
    format!("s{slot}")
}

impl Script {
    /// Adds the XPath for `expr`, and gives its number.
    pub fn add(&mut self, expr: &Expr, markup: Markup) -> Result<usize> {
        let setting = Setting { markup, origin: Origin::Element, strict: true, is_flat: false };
        let tree = Lowering::new(setting, Dialect::Sxd, false).value(expr, None)?;
        let mut rewriter = SxdRewriter { script: self, markup, is_hosted: false };
        let tree = rewriter.rewrite(tree);
        Ok(rewriter.register(&tree))
    }
}

struct SxdRewriter<'s> {
    script: &'s mut Script,
    markup: Markup,
    /// Whether `each()`, and not sxd-xpath, knows the context position.
    is_hosted: bool,
}

impl SxdRewriter<'_> {
    fn register(&mut self, tree: &XPath<'_>) -> usize {
        self.script.xpaths.push(tree.print());
        self.script.xpaths.len() - 1
    }

    fn rewrite<'a>(&mut self, tree: XPath<'a>) -> XPath<'a> {
        match tree {
            XPath::Path(steps) => self.path(steps),
            XPath::Union(all) => balanced(self.each(all), XPath::Union),
            XPath::Or(all) => balanced(self.each(all), XPath::Or),
            XPath::And(all) => balanced(self.each(all), XPath::And),
            XPath::Compare(comparison, left, right) => {
                compare(comparison, self.rewrite(*left), self.rewrite(*right))
            }
            XPath::Arithmetic(first, rest) => self.arithmetic(*first, rest),
            XPath::Negate(inner) => XPath::Negate(Box::new(self.converted(*inner, Type::Number))),
            XPath::Call(function, arguments) => self.call(function, arguments),
            XPath::Native(native) => {
                self.script.natives.push(native);
                XPath::Extension(
                    "is",
                    vec![XPath::Number((self.script.natives.len() - 1) as f64)],
                    Type::Boolean,
                )
            }
            other => other,
        }
    }

    fn each<'a>(&mut self, all: Vec<XPath<'a>>) -> Vec<XPath<'a>> {
        all.into_iter().map(|one| self.rewrite(one)).collect()
    }

    fn converted<'a>(&mut self, tree: XPath<'a>, to: Type) -> XPath<'a> {
        let tree = self.rewrite(tree);
        match to {
            Type::String if tree.value_type() != to => XPath::call(Function::String, [tree]),
            Type::Number if tree.value_type() != to => XPath::call(Function::Number, [tree]),
            _ => tree,
        }
    }

    fn arithmetic<'a>(&mut self, first: XPath<'a>, rest: Vec<(Operator, XPath<'a>)>) -> XPath<'a> {
        let first = self.converted(first, Type::Number);
        let rest: Vec<_> = rest
            .into_iter()
            .map(|(operator, operand)| (operator, self.converted(operand, Type::Number)))
            .collect();
        if rest.len() <= SHORT {
            return XPath::Arithmetic(Box::new(first), rest);
        }
        let rest =
            rest.into_iter().flat_map(|(operator, operand)| [XPath::literal(operator.symbol()), operand]);
        XPath::Extension("fold", [first].into_iter().chain(rest).collect(), Type::Number)
    }

    fn call<'a>(&mut self, function: Function, mut arguments: Vec<XPath<'a>>) -> XPath<'a> {
        if arguments.is_empty() && function.defaults_to_context() {
            arguments.push(XPath::CONTEXT);
        }
        let in_units = self.markup == Markup::Html
            && matches!(function, Function::StringLength | Function::Substring | Function::Translate);
        let arguments = arguments.into_iter().enumerate().map(|(place, argument)| {
            let argument = self.converted(argument, function.parameter(place));
            let is_plain = matches!(&argument, XPath::Literal(text) if text.is_ascii())
                || argument.value_type() != Type::String;
            if in_units && !is_plain {
                XPath::Extension("units", vec![argument], Type::String)
            } else {
                argument
            }
        });
        let call = match function {
            // sxd-xpath would look for the prefix of `re:test`.
            Function::RegexTest => XPath::Extension("regex-test", arguments.collect(), Type::Boolean),
            _ => XPath::Call(function, arguments.collect()),
        };
        match function {
            Function::Position if self.is_hosted => XPath::Extension("at", Vec::new(), Type::Number),
            Function::Last if self.is_hosted => XPath::Extension("size", Vec::new(), Type::Number),
            Function::Substring | Function::Translate if in_units => {
                XPath::Extension("chars", vec![call], Type::String)
            }
            _ => call,
        }
    }

    fn predicate<'a>(&mut self, predicate: XPath<'a>, is_hosted: bool) -> XPath<'a> {
        let by_position = predicate.value_type() == Type::Number;
        let predicate =
            if by_position { XPath::call(Function::Position, []).equals(predicate) } else { predicate };
        let outer = std::mem::replace(&mut self.is_hosted, is_hosted);
        let predicate = self.rewrite(predicate);
        self.is_hosted = outer;
        predicate
    }

    fn path<'a>(&mut self, steps: Vec<XPathStep<'a>>) -> XPath<'a> {
        // The steps that sxd-xpath takes by itself, then the legs for `each()`.
        let mut start = None;
        let mut legs = Vec::new();
        let mut run = Vec::new();
        let mut may_be_attribute = true;
        for step in steps {
            let from_attribute = may_be_attribute;
            may_be_attribute = match &step.motion {
                XPathMotion::Axis(
                    Axis::Itself | Axis::AncestorOrSelf | Axis::DescendantOrSelf,
                    XPathTest::Node,
                    _,
                ) => from_attribute,
                XPathMotion::Axis(axis, ..) => !axis.names_elements(),
                XPathMotion::Group(_) => true,
                XPathMotion::Root => false,
            };
            let select = match step.motion {
                XPathMotion::Root => {
                    run.push(XPathStep::group(XPath::Extension("root", Vec::new(), Type::Nodes)));
                    continue;
                }
                XPathMotion::Axis(Axis::Following, test, _) if from_attribute => {
                    self.following_from_anywhere(test)
                }
                XPathMotion::Axis(axis, test, _) => {
                    run.push(self.step(axis, test, step.predicates));
                    continue;
                }
                XPathMotion::Group(inner) if start.is_none() && run.is_empty() => {
                    // The first group shares the path's context, and gives one list to count in.
                    let all = self.rewrite(*inner);
                    let predicates = self.hosted_predicates(step.predicates);
                    let filtered = XPath::Extension(
                        "keep",
                        [all].into_iter().chain(predicates.into_iter().map(number)).collect(),
                        Type::Nodes,
                    );
                    run.push(XPathStep::group(filtered));
                    continue;
                }
                XPathMotion::Group(inner) => self.rewrite(*inner),
            };
            self.close_run(&mut run, &mut start, &mut legs);
            let leg =
                Leg { select: self.register(&select), predicates: self.hosted_predicates(step.predicates) };
            legs.push(self.add_leg(leg));
        }
        self.close_run(&mut run, &mut start, &mut legs);
        let start = start.unwrap_or(XPath::CONTEXT);
        if legs.is_empty() {
            start
        } else {
            XPath::Extension("each", [start].into_iter().chain(legs).collect(), Type::Nodes)
        }
    }

    fn close_run<'a>(
        &mut self,
        run: &mut Vec<XPathStep<'a>>,
        start: &mut Option<XPath<'a>>,
        legs: &mut Vec<XPath<'a>>,
    ) {
        let steps = std::mem::take(run);
        if start.is_none() {
            *start = Some(XPath::Path(steps));
        } else if !steps.is_empty() {
            let leg = Leg { select: self.register(&XPath::Path(steps)), predicates: Vec::new() };
            legs.push(self.add_leg(leg));
        }
    }

    fn add_leg(&mut self, leg: Leg) -> XPath<'static> {
        self.script.legs.push(leg);
        number(self.script.legs.len() - 1)
    }

    fn hosted_predicates(&mut self, predicates: Vec<XPath<'_>>) -> Vec<usize> {
        let register = |predicate| {
            let predicate = self.predicate(predicate, true);
            self.register(&predicate)
        };
        predicates.into_iter().map(register).collect()
    }

    fn step<'a>(&mut self, axis: Axis, test: XPathTest<'a>, predicates: Vec<XPath<'a>>) -> XPathStep<'a> {
        // Each of these would also select something that the tree holds but XPath must not see.
        let hides = matches!(
            (axis, &test),
            (Axis::Attribute, XPathTest::Any | XPathTest::Node)
                | (Axis::Namespace, _)
                | (_, XPathTest::Instruction(_))
        );
        let visible = hides.then_some(XPath::Native(Native::Name(Name::ANY)));
        let predicates =
            visible.into_iter().chain(predicates).map(|predicate| self.predicate(predicate, false)).collect();
        XPathStep { motion: XPathMotion::Axis(axis, test, true), predicates }
    }

    fn following_from_anywhere<'a>(&mut self, test: XPathTest<'a>) -> XPath<'a> {
        let owner = XPathStep::group(XPath::Extension("owner", Vec::new(), Type::Nodes));
        let inside_owner = XPath::Path(vec![owner, self.step(Axis::Descendant, test.clone(), Vec::new())]);
        XPath::Union(vec![inside_owner, self.step(Axis::Following, test, Vec::new()).into_path()])
    }
}

fn number<'a>(value: usize) -> XPath<'a> {
    XPath::Number(value as f64)
}

fn compare<'a>(comparison: Comparison, left: XPath<'a>, right: XPath<'a>) -> XPath<'a> {
    match (left.value_type(), right.value_type()) {
        (Type::Number, Type::Number) => left.compare(comparison, right),
        (Type::String, Type::String) if comparison.is_equality() => left.compare(comparison, right),
        _ => {
            XPath::Extension("compare", vec![left, XPath::literal(comparison.symbol()), right], Type::Boolean)
        }
    }
}

fn balanced<'a>(mut all: Vec<XPath<'a>>, join: fn(Vec<XPath<'a>>) -> XPath<'a>) -> XPath<'a> {
    if all.len() <= SHORT {
        return join(all);
    }
    let second = all.split_off(all.len() / 2);
    join(vec![balanced(all, join), balanced(second, join)])
}
