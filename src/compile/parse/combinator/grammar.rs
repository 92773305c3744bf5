//! Reads the combinator language. One function for each rule of `grammar/elkweri.ebnf`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::{opt, recognize};
use nom::sequence::{preceded, terminated};

use super::string::string;
use super::{
    Combinator, EMBEDDED, Head, LOOKUPS, Operation, Term, TextMethod, WORDED, embedded_language,
    worded_method,
};
use crate::compile::ir::{Match, Wording};
use crate::compile::parse::scan::{Scan, Source, mismatch, skip_space, symbol};
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, Result, Span};

pub(crate) fn parse(text: &str) -> Result<Term> {
    let grammar = CombinatorGrammar { source: Source::new(text) };
    grammar.source.finish(grammar.query(0, text), "`/`, `//`, `+`, `^`, `|`, `<` or the end of the query")
}

struct CombinatorGrammar<'a> {
    source: Source<'a>,
}

impl<'a> CombinatorGrammar<'a> {
    /// All the binary rules: operands joined by combinators of precedence `lowest` or higher.
    fn query(&self, lowest: u8, input: &'a str) -> Scan<'a, Term> {
        let (mut rest, mut term) = self.operand(input)?;
        while let Some((after, combinator)) =
            combinator(rest).filter(|(_, found)| found.precedence() >= lowest)
        {
            let (after, right) = self.query(combinator.precedence() + 1, after)?;
            term.operations.push((Operation::Binary(combinator, right), self.source.span(rest, after)));
            rest = after;
        }
        Ok((rest, term))
    }

    fn inner_query(&self, input: &'a str) -> Scan<'a, Term> {
        self.source.nested(input, |input| self.query(0, input))
    }

    fn operand(&self, input: &'a str) -> Scan<'a, Term> {
        let (mut rest, mut term) =
            self.source.require("a tag such as `p`, or `page`", input, |input| self.atom(input))?;
        loop {
            let (after, operation) = match skip_space(rest).split_at_checked(1) {
                Some(("(", inside)) => {
                    rest = self.filters(&mut term, inside)?.0;
                    continue;
                }
                Some(("[", inside)) => self.subscript(inside)?,
                Some((".", inside)) => self.method(inside)?,
                _ => return Ok((rest, term)),
            };
            term.operations.push((operation, self.source.span(rest, after)));
            rest = after;
        }
    }

    fn atom(&self, input: &'a str) -> Scan<'a, Term> {
        if let Ok((rest, _)) = symbol("(").parse(input) {
            let (rest, term) = self.inner_query(rest)?;
            return Ok((self.source.close(")", rest)?.0, term));
        }
        let (rest, word) = name(input)?;
        if word == "role"
            && let Some((rest, role)) = self.role(rest)
        {
            let mut term = Term::new(Head::Role(role), Span::default());
            let rest = self.filters(&mut term, opt(symbol(",")).parse(rest)?.0)?.0;
            term.span = self.source.span(input, rest);
            return Ok((rest, term));
        }
        let (rest, head) = match word {
            "page" => (rest, Head::Page),
            "scope" => (rest, Head::Scope),
            "x" => (rest, Head::Any),
            "any_field" => (rest, Head::AnyField),
            "tag" => {
                let (rest, _) = self.source.require("`('name')`", rest, symbol("("))?;
                let (rest, name) = self.string(rest)?;
                (self.close_call(rest)?.0, Head::Tag(name))
            }
            _ => (rest, Head::Tag(word.to_owned())),
        };
        Ok((rest, Term::new(head, self.source.span(input, rest))))
    }

    /// `('button'`, where that starts no filter of the element `<role>`.
    fn role(&self, input: &'a str) -> Option<(&'a str, String)> {
        let (rest, role) = string(&self.source, symbol("(").parse(input).ok()?.0).ok()?;
        (!role.starts_with(['#', '.']) && skip_space(rest).starts_with([')', ','])).then_some((rest, role))
    }

    fn filters(&self, term: &mut Term, mut rest: &'a str) -> Scan<'a, ()> {
        loop {
            if let Ok((rest, _)) = symbol(")").parse(rest) {
                return Ok((rest, ()));
            }
            let either = alt((|input| self.keyword(input), |input| self.id_or_class(input)));
            let (after, filter) =
                self.source.require("`'#id'`, `'.class'` or `name='value'`", rest, either)?;
            term.operations.push((filter, self.source.span(rest, after)));
            rest = match symbol(")").parse(after) {
                Ok(_) => after,
                Err(_) => self.source.require("`,` or `)`", after, symbol(","))?.0,
            };
        }
    }

    fn id_or_class(&self, input: &'a str) -> Scan<'a, Operation> {
        let (rest, text) = string(&self.source, input)?;
        match text.split_at_checked(1) {
            Some(("#", id)) if !id.is_empty() => Ok((rest, Operation::Id(id.to_owned()))),
            Some((".", class)) if !class.is_empty() => Ok((rest, Operation::Class(class.to_owned()))),
            _ => Err(Error::syntax("expected `'#id'` or `'.class'`", self.source.span(input, rest))
                .with_help("to test text, write `.text_is('…')`; to test an attribute, `name='…'`")
                .into()),
        }
    }

    fn keyword(&self, input: &'a str) -> Scan<'a, Operation> {
        let (rest, quoted) =
            opt(terminated(|input| string(&self.source, input), symbol("="))).parse(input)?;
        let (rest, (attribute, how)) = match quoted {
            Some(attribute) => (rest, (attribute, Match::Equals)),
            None => {
                let (rest, quoted) = opt(|input| string(&self.source, input)).parse(input)?;
                let (after_name, word) = keyword_name(rest)?;
                let found = split_lookup(quoted, word, self.source.span(input, after_name))?;
                (self.source.require("`=` and a value", after_name, symbol("="))?.0, found)
            }
        };
        if let Ok((after, word @ ("True" | "False"))) = name(rest)
            && how == Match::Equals
        {
            return Ok((after, Operation::Present(attribute, word == "True")));
        }
        let value = alt((|input| string(&self.source, input), integer.map(str::to_owned)));
        let wanted =
            if how == Match::Equals { "a string in quotes, `True` or `False`" } else { "a string in quotes" };
        let (rest, value) = self.source.require(wanted, rest, value)?;
        Ok((rest, Operation::Value(attribute, how, value)))
    }

    fn subscript(&self, input: &'a str) -> Scan<'a, Operation> {
        let attribute = (|input| string(&self.source, input)).map(Operation::Attribute);
        let either = alt((index.map(Operation::Index), attribute));
        let (rest, operation) =
            self.source.require("a number or an attribute's name in quotes", input, either)?;
        Ok((self.source.close("]", rest)?.0, operation))
    }

    fn method(&self, input: &'a str) -> Scan<'a, Operation> {
        let (after_name, method) = self.source.require("a method such as `has`", input, name)?;
        if !methods().any(|known| known == method) {
            return Err(no_method(method, self.source.span(input, after_name)).into());
        }
        let (rest, _) = self.source.require("`(`", after_name, symbol("("))?;
        let (rest, operation) = self.argument(method, rest)?;
        Ok((self.close_call(rest)?.0, operation))
    }

    /// What stands between the parentheses of one of the [`methods`].
    fn argument(&self, method: &str, input: &'a str) -> Scan<'a, Operation> {
        if let Some(method) = worded_method(method) {
            return self.wording(input).map(|(rest, wording)| (rest, Operation::Says(method, wording)));
        }
        if let Some(language) = embedded_language(method) {
            return self.string(input).map(|(rest, text)| (rest, Operation::Embedded(language, text)));
        }
        if let Some(method) = TextMethod::named(method) {
            return self.string(input).map(|(rest, text)| (rest, Operation::Text(method, text)));
        }
        let with_query = |operation: fn(Term) -> Operation| {
            self.inner_query(input).map(|(rest, term)| (rest, operation(term)))
        };
        match method {
            "state" => self.state(input),
            "parent" => Ok((input, Operation::Parent)),
            "position" => self.source.require("a number", input, index.map(Operation::Position)),
            "has" => with_query(Operation::Has),
            "not_" => with_query(Operation::Not),
            "closest" => with_query(Operation::Closest),
            _ => with_query(|term| Operation::Binary(Combinator::Union, term)),
        }
    }

    fn state(&self, input: &'a str) -> Scan<'a, Operation> {
        const WANTED: &str = "a state such as `checked=True`";
        match self.source.require(WANTED, input, |input| self.keyword(input))? {
            (rest, Operation::Present(name, truth)) => Ok((rest, Operation::State(name, truth.to_string()))),
            (rest, Operation::Value(name, Match::Equals, value)) => Ok((rest, Operation::State(name, value))),
            _ => Err(self.source.expected(WANTED, input).into()),
        }
    }

    fn wording(&self, input: &'a str) -> Scan<'a, Wording> {
        if let Ok((rest, _)) = (symbol("re"), symbol("(")).parse(input) {
            let (rest, source) = self.string(rest)?;
            let (rest, flags) =
                opt(preceded(symbol(","), |input| string(&self.source, input))).parse(rest)?;
            let (rest, _) = self.close_call(rest)?;
            let pattern = Pattern::new(&source, &flags.unwrap_or_default());
            return Ok((rest, pattern.map_err(|error| error.at(self.source.span(input, rest)))?.into()));
        }
        let (rest, text) = self
            .source
            .require("a string in quotes, or `re('…')`", input, |input| string(&self.source, input))?;
        let truth = alt((symbol("True"), symbol("False")));
        let (rest, exact) = opt(preceded((symbol(","), symbol("exact"), symbol("=")), truth)).parse(rest)?;
        Ok((rest, if exact == Some("True") { Wording::exact(text) } else { text.into() }))
    }

    fn string(&self, input: &'a str) -> Scan<'a, String> {
        self.source.require("a string in quotes", input, |input| string(&self.source, input))
    }

    fn close_call(&self, input: &'a str) -> Scan<'a, &'a str> {
        self.source.close(")", opt(symbol(",")).parse(input)?.0)
    }
}

fn methods() -> impl Iterator<Item = &'static str> {
    let others = ["has", "not_", "closest", "union", "parent", "position", "state"];
    let embedding = EMBEDDED.map(|(method, _)| method);
    TextMethod::ALL.map(TextMethod::name).into_iter().chain(others).chain(WORDED).chain(embedding)
}

fn no_method(method: &str, span: Span) -> Error {
    let all = methods().collect::<Vec<_>>().join(", ");
    let may_be_meant = |known: &&str| method.contains('_') || !WORDED.contains(known);
    Error::syntax(format!("there is no method `{method}`"), span)
        .with_help(format!("a class is written `('.{method}')`; the methods are {all}"))
        .suggest(method, methods().filter(may_be_meant))
}

fn combinator(input: &str) -> Option<(&str, Combinator)> {
    Combinator::ALL.into_iter().find_map(|known| Some((symbol(known.symbol()).parse(input).ok()?.0, known)))
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-')
}

pub(super) fn name(input: &str) -> Scan<'_, &str> {
    recognize((satisfy(|c| c.is_alphabetic() || c == '_'), take_while(is_name_char))).parse(skip_space(input))
}

pub(super) fn keyword_name(input: &str) -> Scan<'_, &str> {
    recognize((name, take_while(|c| is_name_char(c) || c == ':'))).parse(skip_space(input))
}

fn integer(input: &str) -> Scan<'_, &str> {
    recognize((opt(char('-')), digit1)).parse(skip_space(input))
}

fn index(input: &str) -> Scan<'_, i64> {
    let (rest, digits) = integer(input)?;
    // A number too large for `i64` is past the end of any document all the same.
    digits.parse::<f64>().map_or_else(|_| mismatch(), |number| Ok((rest, number as i64)))
}

/// The attribute and the comparison of `href__contains`, or of `'@click'__contains`.
pub(crate) fn split_lookup(quoted: Option<String>, word: &str, span: Span) -> Result<(String, Match)> {
    let split = word
        .rsplit_once("__")
        .filter(|(name, lookup)| name.is_empty() == quoted.is_some() && !lookup.is_empty());
    let (name, how) = match split {
        Some((name, lookup)) => {
            let (_, how) = LOOKUPS.into_iter().find(|(known, _)| *known == lookup).ok_or_else(|| {
                Error::syntax(format!("there is no comparison `__{lookup}`"), span)
                    .with_help("use `__contains`, `__startswith`, `__endswith` or `__word`, or put the name in quotes")
                    .suggest(lookup, LOOKUPS.map(|(known, _)| known))
            })?;
            (name, how)
        }
        None if quoted.is_some() => {
            return Err(Error::syntax("expected `,`, `=` or `)` after the string", span));
        }
        None => (word, Match::Equals),
    };
    Ok((quoted.unwrap_or_else(|| name.strip_suffix('_').unwrap_or(name).to_owned()), how))
}
