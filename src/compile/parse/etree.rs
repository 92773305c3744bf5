//! ElementPath as in Python 3.11. One function for each rule of `grammar/etree.ebnf`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_till1};
use nom::character::complete::{char, digit1};
use nom::combinator::{opt, value};
use nom::sequence::{delimited, preceded};

use super::Namespaces;
use super::scan::{Scan, Source, skip_space, symbol};
use crate::compile::ir::{
    Among, Axis, Case, Comparison, Expr, Kind, Motion, Name, NodeTest, Series, Space, Step, Test,
};
use crate::diagnostic::{Error, Result, Span};

pub(super) fn parse(text: &str, namespaces: &Namespaces<'_>) -> Result<Expr> {
    let grammar = ElementPathGrammar { source: Source::new(text), namespaces };
    let steps = grammar.source.finish(grammar.path(text), "`/`, `[` or the end of the query")?;
    Ok(Kind::Path(steps).at(Span::new(0, text.len())))
}

struct ElementPathGrammar<'a> {
    source: Source<'a>,
    namespaces: &'a Namespaces<'a>,
}

impl<'a> ElementPathGrammar<'a> {
    fn path(&self, input: &'a str) -> Scan<'a, Vec<Step>> {
        if let Ok((rest, _)) = symbol("/").parse(input) {
            return Err(Error::syntax("ElementPath cannot start with `/`", self.source.span(input, rest))
                .with_help("a path starts at an element: write `./` or `.//`")
                .into());
        }
        let mut steps = vec![Step::new(Motion::Scope, self.source.span(input, input))];
        // How far below the starting element the path is sure to be. Python sees nothing above that element.
        let mut depth = 0_usize;
        let (mut start, mut rest, mut axis) = (input, input, Axis::Child);
        loop {
            let (after, mut step) = self.step(axis, rest)?;
            step.span = self.source.span(start, after);
            let below_scope = Test::Scope.at(step.span).negated();
            match step.axis() {
                Some(Axis::Parent) if depth == 0 => {
                    steps
                        .push(Step::along(Axis::Itself, NodeTest::Node, step.span).with(below_scope.clone()));
                }
                _ => depth = step.least_descent(depth).unwrap_or(0),
            }
            (rest, step.predicates) = self.predicates(after)?;
            if depth == 0
                && step.predicates.iter().any(|test| matches!(test.kind, Kind::Test(Test::Sibling(..))))
            {
                step.predicates.push(below_scope);
            }
            steps.push(step);
            start = rest;
            match alt((value(Axis::Descendant, symbol("//")), value(Axis::Child, symbol("/")))).parse(rest) {
                Ok(next) => (rest, axis) = next,
                Err(_) => return Ok((rest, steps)),
            }
        }
    }

    fn step(&self, axis: Axis, input: &'a str) -> Scan<'a, Step> {
        let span = Span::default();
        match skip_space(input).chars().next() {
            // Python reads a trailing `/` as `/*`.
            None => Ok((input, Step::along(axis, NodeTest::ANY, span))),
            Some('[') if axis == Axis::Child => Ok((input, Step::along(Axis::Itself, NodeTest::Node, span))),
            Some('.') if axis == Axis::Child => {
                let up = value(Step::along(Axis::Parent, NodeTest::ANY, span), symbol(".."));
                alt((up, value(Step::along(Axis::Itself, NodeTest::Node, span), symbol(".")))).parse(input)
            }
            Some('@') => Err(self
                .source
                .expected("a tag", input)
                .with_help("ElementPath selects only elements: test the attribute with `[@name]`")
                .into()),
            _ => {
                let (rest, name) = self.source.require("a tag or `*`", input, |input| self.tag(input))?;
                Ok((rest, Step::named(axis, name, span)))
            }
        }
    }

    fn tag(&self, input: &'a str) -> Scan<'a, Name> {
        let (rest, (space, local)) = self.name(input)?;
        let space = match space {
            None if local == "*" => Space::Any,
            None => self.namespaces.get("").unwrap_or(Space::None),
            Some(space) => space,
        };
        let space = if space == Space::None { Space::Bare } else { space };
        Ok((rest, if local == "*" { Name::any_in(space) } else { Name::new(space, local, Case::Any) }))
    }

    fn name(&self, input: &'a str) -> Scan<'a, (Option<Space>, &'a str)> {
        let mut word = take_till1(|c: char| c.is_whitespace() || "/[]()@!='\"{}|".contains(c));
        if let Ok((rest, _)) = symbol("{").parse(input) {
            let (rest, uri) = take_till(|c| c == '}').parse(rest)?;
            let (rest, _) = self.source.close("}", rest)?;
            let (rest, local) = self.source.require("a name or `*`", rest, word)?;
            return Ok((rest, (Some(if uri == "*" { Space::Any } else { Space::uri(uri) }), local)));
        }
        let (rest, name) = word.parse(skip_space(input))?;
        let span = self.source.span(input, rest);
        if name.starts_with('.') || name.contains("::") {
            return Err(Error::syntax(format!("expected a name, found `{name}`"), span).into());
        }
        match name.split_once(':') {
            Some((prefix, local)) => Ok((rest, (Some(self.namespaces.resolve(prefix, span)?), local))),
            None => Ok((rest, (None, name))),
        }
    }

    fn predicates(&self, mut rest: &'a str) -> Scan<'a, Vec<Expr>> {
        let mut predicates = Vec::new();
        while let Ok((inside, _)) = symbol("[").parse(rest) {
            let either = alt((|input| self.position(input), |input| self.comparison(input)));
            let (after, kind) = self.source.require("`@name`, a tag, `.` or a position", inside, either)?;
            predicates.push(kind.at(self.source.span(inside, after)));
            rest = self.source.close("]", after)?.0;
        }
        Ok((rest, predicates))
    }

    fn position(&self, input: &'a str) -> Scan<'a, Kind> {
        let count = |digits: &str| digits.parse::<i64>().unwrap_or(Series::FAR).min(Series::FAR);
        let back = opt(preceded(symbol("-"), |input| digit1(skip_space(input))));
        let (rest, position) = match (symbol("last"), symbol("("), symbol(")"), back).parse(input) {
            Ok((rest, (.., None))) => (rest, Some(Series::only(1, true))),
            Ok((rest, (.., Some(back)))) => {
                (rest, (count(back) > 0).then(|| Series::only(count(back) + 1, true)))
            }
            Err(_) => {
                let (rest, (sign, digits)) = (opt(tag("-")), digit1).parse(skip_space(input))?;
                (rest, (sign.is_none() && count(digits) > 0).then(|| Series::only(count(digits), false)))
            }
        };
        let series = position.ok_or_else(|| {
            Error::syntax("a position counts from 1, or back from `last()`", self.source.span(input, rest))
                .with_help(
                    "write `[1]` for the first, `[last()]` for the last, `[last()-1]` for the one before it",
                )
        })?;
        Ok((rest, Kind::Test(Test::Sibling(series, Among::SameType))))
    }

    fn comparison(&self, input: &'a str) -> Scan<'a, Kind> {
        let (rest, step) = if let Ok((rest, _)) = symbol("@").parse(input) {
            let (rest, (space, local)) =
                self.source.require("an attribute's name", rest, |input| self.name(input))?;
            let name = Name::new(space.unwrap_or(Space::None), local, Case::Any);
            (rest, Some(Step::named(Axis::Attribute, name, self.source.span(input, rest))))
        } else if let Ok((rest, _)) = symbol(".").parse(input) {
            (rest, None)
        } else {
            let (rest, name) = self.tag(input)?;
            (rest, Some(Step::named(Axis::Child, name, self.source.span(input, rest))))
        };
        let mut sign =
            alt((value(Comparison::Equal, symbol("=")), value(Comparison::NotEqual, symbol("!="))));
        let nodes_span = self.source.span(input, rest);
        let (rest, comparison) = match (sign.parse(rest), &step) {
            (Ok(found), _) => found,
            (Err(_), Some(step)) => return Ok((rest, step.clone().into_path().kind)),
            (Err(_), None) => return Err(self.source.expected("`=` or `!=`", rest).into()),
        };
        let quoted = |quote| delimited(char(quote), take_till(move |c| c == quote), char(quote));
        let (after, text) =
            self.source.require("a string in quotes", skip_space(rest), alt((quoted('\''), quoted('"'))))?;
        let nodes = Kind::Path(step.into_iter().collect()).at(nodes_span);
        let text = Kind::String(text.to_owned()).at(self.source.span(rest, after));
        Ok((after, Kind::Compare(comparison, Box::new(nodes), Box::new(text))))
    }
}
