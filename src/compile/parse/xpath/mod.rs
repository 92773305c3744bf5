//! XPath 1.0. One function for each rule of `grammar/xpath.ebnf`.

mod checks;
mod tokens;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, value, verify};
use nom::multi::many0;
use nom::sequence::{preceded, terminated};
use sxd_document::XmlChar;

use super::namespaces::{Namespaces, with_html_spelling};
use super::scan::{Scan, Source, skip_space, symbol};
use crate::compile::ir::{
    Axis, Case, Comparison, Expr, Function, Kind, Motion, Name, NodeTest, Operator, Space, Step,
};
use crate::diagnostic::{Error, Result};
use checks::{call, check_height, function_named, need_nodes};
use tokens::{NODE_TYPES, by_whole_name, ncname, number, operator, qname};

pub(super) fn parse(text: &str, namespaces: &Namespaces<'_>) -> Result<Expr> {
    let grammar = XPathGrammar { source: Source::new(text), namespaces };
    let expr = grammar.source.finish(grammar.or_expr(text), "an operator or the end of the query")?;
    check_height(&expr)?;
    Ok(expr)
}

struct XPathGrammar<'a> {
    source: Source<'a>,
    namespaces: &'a Namespaces<'a>,
}

type XPathRule<'a> = fn(&XPathGrammar<'a>, &'a str) -> Scan<'a, Expr>;

impl<'a> XPathGrammar<'a> {
    /// An expression inside brackets.
    fn expr(&self, input: &'a str) -> Scan<'a, Expr> {
        self.source.nested(input, |input| self.or_expr(input))
    }

    fn or_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        self.list(input, "or", Self::and_expr, Kind::Or)
    }

    fn and_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        self.list(input, "and", Self::equality_expr, Kind::And)
    }

    fn equality_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        self.comparisons(input, true, Self::relational_expr)
    }

    fn relational_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        self.comparisons(input, false, Self::additive_expr)
    }

    fn additive_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        self.arithmetic(input, true, Self::multiplicative_expr)
    }

    fn multiplicative_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        self.arithmetic(input, false, Self::unary_expr)
    }

    fn list(
        &self,
        input: &'a str,
        by: &'static str,
        item: XPathRule<'a>,
        kind: fn(Vec<Expr>) -> Kind,
    ) -> Scan<'a, Expr> {
        let (mut rest, first) = item(self, input)?;
        if operator(by, rest).is_err() {
            return Ok((rest, first));
        }
        let mut items = vec![first];
        while let Ok((after, _)) = operator(by, rest) {
            let (after, next) = item(self, after)?;
            items.push(next);
            rest = after;
        }
        Ok((rest, kind(items).at(self.source.span(input, rest))))
    }

    fn comparisons(&self, input: &'a str, equality: bool, operand: XPathRule<'a>) -> Scan<'a, Expr> {
        let (mut rest, mut left) = operand(self, input)?;
        let of_level =
            || Comparison::ALL.into_iter().filter(|comparison| comparison.is_equality() == equality);
        while let Some((after, comparison)) =
            of_level().find_map(|known| Some((operator(known.symbol(), rest).ok()?.0, known)))
        {
            let (after, right) = operand(self, after)?;
            rest = after;
            let span = self.source.span(input, rest);
            let chained = matches!(left.kind, Kind::Compare(..));
            left = Kind::Compare(comparison, Box::new(left), Box::new(right)).at(span);
            if chained {
                check_height(&left)?;
            }
        }
        Ok((rest, left))
    }

    fn arithmetic(&self, input: &'a str, additive: bool, operand: XPathRule<'a>) -> Scan<'a, Expr> {
        let (mut rest, first) = operand(self, input)?;
        let of_level = || Operator::ALL.into_iter().filter(|operator| operator.is_additive() == additive);
        let mut others = Vec::new();
        while let Some((after, found)) =
            of_level().find_map(|known| Some((operator(known.symbol(), rest).ok()?.0, known)))
        {
            let (after, next) = operand(self, after)?;
            others.push((found, next));
            rest = after;
        }
        if others.is_empty() {
            return Ok((rest, first));
        }
        Ok((rest, Kind::Arithmetic(Box::new(first), others).at(self.source.span(input, rest))))
    }

    fn unary_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        let (rest, signs) = many0(symbol("-")).parse(input)?;
        let (rest, operand) = self.union_expr(rest)?;
        let kind = match signs.len() {
            0 => return Ok((rest, operand)),
            count if count % 2 == 0 => Kind::Call(Function::Number, vec![operand]),
            _ => Kind::Negate(Box::new(operand)),
        };
        Ok((rest, kind.at(self.source.span(input, rest))))
    }

    fn union_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        let (rest, expr) = self.list(input, "|", Self::path_expr, Kind::Union)?;
        if let Kind::Union(branches) = &expr.kind {
            branches.iter().try_for_each(|branch| need_nodes(branch, "`|`"))?;
        }
        Ok((rest, expr))
    }

    fn path_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        let (rest, steps) = match opt(|input| self.primary_expr(input)).parse(input)? {
            (rest, Some(primary)) if !skip_space(rest).starts_with(['[', '/']) => return Ok((rest, primary)),
            (rest, Some(primary)) => self.filter_expr(primary, rest)?,
            (_, None) => self.location_path(input)?,
        };
        Ok((rest, Kind::Path(steps).at(self.source.span(input, rest))))
    }

    fn filter_expr(&self, primary: Expr, input: &'a str) -> Scan<'a, Vec<Step>> {
        need_nodes(&primary, "a path or a predicate")?;
        let (rest, predicates) = self.predicates(input)?;
        self.later_steps(vec![Step { predicates, ..Step::group(primary) }], rest)
    }

    fn location_path(&self, input: &'a str) -> Scan<'a, Vec<Step>> {
        let Ok((after, _)) = symbol("/").parse(input) else {
            let (rest, first) = self.source.require("an expression", input, |input| self.step(input))?;
            return self.later_steps(vec![first], rest);
        };
        let root = vec![Step::new(Motion::Root, self.source.span(input, after))];
        let goes_on = |c: char| matches!(c, '.' | '@' | '*') || c.is_ncname_start_char();
        if after.starts_with('/') || skip_space(after).starts_with(goes_on) {
            self.later_steps(root, input)
        } else {
            Ok((after, root))
        }
    }

    fn later_steps(&self, mut steps: Vec<Step>, mut rest: &'a str) -> Scan<'a, Vec<Step>> {
        while let Ok((after, slashes)) = alt((symbol("//"), symbol("/"))).parse(rest) {
            let span = self.source.span(rest, after);
            if slashes == "//" {
                steps.push(Step::anywhere(span));
            }
            let (after, step) =
                self.source.require("a step such as `p`, `*` or `@id`", after, |input| self.step(input))?;
            steps.push(Step { span: span.to(step.span), ..step });
            rest = after;
        }
        Ok((rest, steps))
    }

    fn step(&self, input: &'a str) -> Scan<'a, Step> {
        if let Ok((rest, axis)) =
            alt((value(Axis::Parent, symbol("..")), value(Axis::Itself, symbol(".")))).parse(input)
        {
            return Ok((rest, Step::along(axis, NodeTest::Node, self.source.span(input, rest))));
        }
        let (rest, axis) = opt(|input| self.axis_specifier(input)).parse(input)?;
        if axis == Some(Axis::Attribute) && rest.starts_with([':', '@']) {
            let help = format!("XPath cannot spell this name: write `{}`", by_whole_name(rest));
            return Err(self.source.expected("a name or `*`", rest).with_help(help).into());
        }
        let (rest, test) = match axis {
            Some(axis) => self.source.require("a name or `*`", rest, |input| self.node_test(axis, input))?,
            None => self.node_test(Axis::Child, rest)?,
        };
        let step = Step::along(axis.unwrap_or(Axis::Child), test, self.source.span(input, rest));
        let (rest, predicates) = self.predicates(rest)?;
        Ok((rest, Step { predicates, ..step }))
    }

    fn axis_specifier(&self, input: &'a str) -> Scan<'a, Axis> {
        if let Ok((rest, _)) = symbol("@").parse(input) {
            return Ok((rest, Axis::Attribute));
        }
        let (after_name, name) = ncname(input)?;
        let (rest, _) = symbol("::").parse(after_name)?;
        let axis = Axis::OF_XPATH.into_iter().find(|axis| axis.name() == name).ok_or_else(|| {
            Error::syntax(format!("there is no axis `{name}`"), self.source.span(input, after_name))
                .suggest(name, Axis::OF_XPATH.map(Axis::name))
        })?;
        Ok((rest, axis))
    }

    fn node_test(&self, axis: Axis, input: &'a str) -> Scan<'a, NodeTest> {
        let Ok((rest, name)) = terminated(ncname, symbol("(")).parse(input) else {
            return self.name_test(axis, input).map(|(rest, name)| (rest, NodeTest::Name(name)));
        };
        let (rest, test) = match name {
            "node" => (rest, NodeTest::Node),
            "text" => (rest, NodeTest::Text),
            "comment" => (rest, NodeTest::Comment),
            "processing-instruction" => {
                let (rest, target) = opt(|input| self.literal(input)).parse(rest)?;
                (rest, NodeTest::Instruction(target.map(str::to_owned)))
            }
            _ => {
                let span = self.source.span(input, &skip_space(input)[name.len()..]);
                return Err(Error::syntax("a function call cannot be a step in XPath 1.0", span)
                    .with_help(format!("put the path inside the call: `{name}(…)`"))
                    .suggest(name, NODE_TYPES)
                    .into());
            }
        };
        let (rest, _) = self.source.close(")", rest)?;
        Ok((rest, test))
    }

    fn name_test(&self, axis: Axis, input: &'a str) -> Scan<'a, Name> {
        if let Ok((rest, _)) = symbol("*").parse(input) {
            return Ok((rest, Name::ANY));
        }
        let (after_first, first) = ncname(input)?;
        let Ok((rest, local)) = preceded(char(':'), alt((tag("*"), ncname))).parse(after_first) else {
            let space = if axis.names_elements() {
                self.namespaces.get("").unwrap_or(Space::Unprefixed)
            } else {
                Space::None
            };
            return Ok((after_first, Name::new(space, first, Case::AnyOnHtml)));
        };
        let space = match self.namespaces.resolve(first, self.source.span(input, after_first)) {
            Err(_) if first == "xml" => Space::ImplicitXml,
            Err(error) if axis == Axis::Attribute && local != "*" => {
                return Err(with_html_spelling(error, &by_whole_name(input)).into());
            }
            resolved => resolved?,
        };
        Ok((rest, if local == "*" { Name::any_in(space) } else { Name::new(space, local, Case::AnyOnHtml) }))
    }

    fn predicates(&self, mut rest: &'a str) -> Scan<'a, Vec<Expr>> {
        let mut predicates = Vec::new();
        while let Ok((after, _)) = symbol("[").parse(rest) {
            let (after, predicate) = self.expr(after)?;
            predicates.push(predicate);
            rest = self.source.close("]", after)?.0;
        }
        Ok((rest, predicates))
    }

    fn primary_expr(&self, input: &'a str) -> Scan<'a, Expr> {
        let (rest, kind) = match skip_space(input).split_at_checked(1) {
            Some(("(", rest)) => {
                let (rest, inner) = self.expr(rest)?;
                (self.source.close(")", rest)?.0, inner.kind)
            }
            Some(("$", rest)) => {
                let (rest, name) = self.source.require("a variable's name", rest, qname)?;
                (rest, Kind::Variable(name.to_owned()))
            }
            Some(("'" | "\"", _)) => {
                self.literal(input).map(|(rest, text)| (rest, Kind::String(text.to_owned())))?
            }
            _ => number(input).or_else(|_| self.function_call(input))?,
        };
        Ok((rest, kind.at(self.source.span(input, rest))))
    }

    fn literal(&self, input: &'a str) -> Scan<'a, &'a str> {
        let (rest, quote) = one_of("'\"").parse(skip_space(input))?;
        let (text, rest) = rest.split_once(quote).ok_or_else(|| {
            Error::syntax("the string has no closing quote", self.source.span(input, ""))
                .with_help("XPath has no escapes: put the other kind of quote around a string that has one")
        })?;
        Ok((rest, text))
    }

    fn function_call(&self, input: &'a str) -> Scan<'a, Kind> {
        let (after_name, name) = verify(qname, |name: &str| !NODE_TYPES.contains(&name)).parse(input)?;
        let (mut rest, _) = symbol("(").parse(after_name)?;
        let function = function_named(name, self.namespaces, self.source.span(input, after_name))?;
        let mut arguments = Vec::new();
        while symbol(")").parse(rest).is_err() {
            if !arguments.is_empty() {
                rest = self.source.require("`,` or `)`", rest, symbol(","))?.0;
            }
            let (after, argument) = self.expr(rest)?;
            arguments.push(argument);
            rest = after;
        }
        let (rest, _) = self.source.close(")", rest)?;
        Ok((rest, call(function, arguments, self.source.span(input, rest))?))
    }
}
