//! CSS selectors, from cssparser's tokens. One function for each rule of `grammar/css.ebnf`.

mod playwright;
mod pseudo;
mod pseudo_elements;
mod tokens;

pub(crate) use playwright::{parse_for_playwright, start_at_scope};
pub(crate) use pseudo::is_pseudo_class;

use cssparser::{Delimiter, Parser, Token};

use super::{Namespaces, Parsed};
use crate::compile::ir::limits::check_nesting;
use crate::compile::ir::{
    Axis, Case, Expr, Kind, Match, Motion, Name, NodeTest, Space, Step, Test, ValueCase,
};
use crate::diagnostic::{Error, ErrorKind, Result, Span, Warning};
use tokens::{eat, expected, next_including_whitespace, offset, peek, since, unwrapped, whole};

pub(super) fn parse(text: &str, namespaces: &Namespaces<'_>) -> Result<Parsed> {
    let mut grammar =
        Grammar { namespaces, warnings: Vec::new(), depth: 0, in_has: false, is_playwright: false };
    let selectors = grammar.list(&mut Parser::new(text), Grammar::selector)?;
    Ok(Parsed { expr: Expr::union(selectors, Span::new(0, text.len())), warnings: grammar.warnings })
}

struct Grammar<'a> {
    namespaces: &'a Namespaces<'a>,
    warnings: Vec<Warning>,
    depth: usize,
    in_has: bool,
    is_playwright: bool,
}

type CssRule<'a> = fn(&mut Grammar<'a>, &mut Parser<'_>) -> Result<Expr>;

impl<'a> Grammar<'a> {
    fn list(&mut self, input: &mut Parser<'_>, item: CssRule<'a>) -> Result<Vec<Expr>> {
        let mut items = vec![self.item(input, item)?];
        while input.next().is_ok() {
            items.push(self.item(input, item)?);
        }
        Ok(items)
    }

    /// The list of `:is()` and `:where()`, from which a browser drops each invalid selector.
    fn forgiving_list(&mut self, input: &mut Parser<'_>) -> Result<Vec<Expr>> {
        let mut items = Vec::new();
        loop {
            let start = input.position();
            match self.item(input, Self::complex_selector) {
                Ok(item) => items.push(item),
                Err(error) if error.kind() == ErrorKind::Syntax => {
                    let dropped = input.slice_from(start).trim();
                    if !dropped.is_empty() {
                        let reason = error.message();
                        self.warnings.push(
                            Warning::new(
                                "ignored-selector",
                                format!("`{dropped}` is ignored, as in a browser: {reason}"),
                            )
                            .at(since(start.byte_index(), input)),
                        );
                    }
                }
                Err(error) => return Err(error),
            }
            if input.next().is_err() {
                return Ok(items);
            }
        }
    }

    /// Reads all up to the next comma.
    fn item(&mut self, input: &mut Parser<'_>, rule: CssRule<'a>) -> Result<Expr> {
        let start = offset(input);
        let item =
            input.parse_until_before(Delimiter::Comma, |input| whole(input, |input| rule(self, input)));
        item.map_err(|error| unwrapped(error, start))
    }

    /// Reads the inside of the bracket that was just opened.
    fn block<T>(
        &mut self,
        input: &mut Parser<'_>,
        rule: impl FnOnce(&mut Self, &mut Parser<'_>) -> Result<T>,
    ) -> Result<T> {
        let start = offset(input);
        check_nesting(self.depth + 1, Span::new(start, start))?;
        self.depth += 1;
        let inside = input.parse_nested_block(|input| whole(input, |input| rule(self, input)));
        self.depth -= 1;
        inside.map_err(|error| unwrapped(error, start))
    }

    fn selector(&mut self, input: &mut Parser<'_>) -> Result<Expr> {
        input.skip_whitespace();
        let start = offset(input);
        let mut elements = self.compounds(input, Axis::Descendant, start)?;
        let then = pseudo_elements::pseudo_element(self, input, &mut elements)?;
        Ok(Kind::Selector { elements, then }.at(since(start, input)))
    }

    /// The path from the document to the elements that a selector matches.
    fn complex_selector(&mut self, input: &mut Parser<'_>) -> Result<Expr> {
        input.skip_whitespace();
        let start = offset(input);
        let mut steps = self.compounds(input, Axis::Descendant, start)?;
        steps.insert(0, Step::new(Motion::Root, Span::new(start, start)));
        Ok(Kind::Path(steps).at(since(start, input)))
    }

    fn relative_selector(&mut self, input: &mut Parser<'_>) -> Result<Expr> {
        input.skip_whitespace();
        let start = offset(input);
        let axis = combinator(input).unwrap_or(Axis::Descendant);
        let mut steps = self.compounds(input, axis, start)?;
        if self.is_playwright {
            start_at_scope(&mut steps);
        }
        Ok(Kind::Path(steps).at(since(start, input)))
    }

    fn compounds(&mut self, input: &mut Parser<'_>, mut axis: Axis, mut start: usize) -> Result<Vec<Step>> {
        let mut steps = Vec::with_capacity(4);
        loop {
            steps.push(self.compound_selector(input, axis, start)?);
            let end = offset(input);
            let starts_with_space = match peek(input) {
                None => return Ok(steps),
                Some(token) => matches!(token, Token::WhiteSpace(_)),
            };
            input.skip_whitespace();
            start = offset(input);
            let is_spaced = starts_with_space && start > end;
            axis = match combinator(input) {
                Ok(axis) => axis,
                Err(NoCombinator::OtherToken) if is_spaced => Axis::Descendant,
                Err(_) => return Ok(steps),
            };
        }
    }

    fn compound_selector(&mut self, input: &mut Parser<'_>, axis: Axis, start: usize) -> Result<Step> {
        let name = self.type_selector(input)?;
        let has_type = name.is_some();
        // Within `:is()` and its like, the default namespace does not apply to a compound without a type.
        let default_space = if self.depth == 0 { self.namespaces.get("") } else { None };
        let implied = || Name::any_in(default_space.unwrap_or(Space::Any));
        let mut step = Step::along(axis, NodeTest::Name(name.unwrap_or_else(implied)), since(start, input));
        loop {
            let before = input.state();
            let start = offset(input);
            let kind = match input.next_including_whitespace() {
                Ok(Token::IDHash(id)) => Kind::Test(Test::attribute(
                    Name::attribute("id"),
                    Match::Equals,
                    &**id,
                    ValueCase::AnyInQuirks,
                )),
                Ok(Token::Delim('.')) => match next_including_whitespace(input) {
                    Some(Token::Ident(class)) => {
                        value_test(Name::attribute("class"), Match::Word, &class, ValueCase::AnyInQuirks)
                    }
                    _ => return Err(Error::syntax("expected a class name after `.`", since(start, input))),
                },
                Ok(Token::Delim('&')) => Kind::Test(Test::Scope),
                Ok(Token::SquareBracketBlock) => {
                    with_declarations(self.block(input, Self::attribute_selector)?)
                }
                Ok(Token::Colon) => {
                    if self.depth == 0 && matches!(peek(input), Some(Token::Colon)) {
                        input.reset(&before);
                        return Ok(step);
                    }
                    pseudo::pseudo_class(self, input, start)?
                }
                _ => {
                    input.reset(&before);
                    let is_empty = !has_type && step.predicates.is_empty();
                    return if is_empty { Err(expected("a selector", input)) } else { Ok(step) };
                }
            };
            step.predicates.push(kind.at(since(start, input)));
        }
    }

    fn type_selector(&self, input: &mut Parser<'_>) -> Result<Option<Name>> {
        let unprefixed = self.namespaces.get("").unwrap_or(Space::Any);
        self.qualified_name(input, unprefixed)
    }

    /// `name`, `*`, or either after `prefix|`, `*|` or `|`.
    fn qualified_name(&self, input: &mut Parser<'_>, unprefixed: Space) -> Result<Option<Name>> {
        let name = |space, token| match token {
            Some(Token::Ident(local)) => Some(Name::new(space, &*local, Case::Any)),
            Some(Token::Delim('*')) => Some(Name::any_in(space)),
            _ => None,
        };
        let before = input.state();
        let start = offset(input);
        let first = next_including_whitespace(input);
        let span = since(start, input);
        let space = match &first {
            Some(Token::Delim('|')) => Space::None,
            Some(Token::Ident(_) | Token::Delim('*')) if !eat(input, &Token::Delim('|')) => {
                return Ok(name(unprefixed, first));
            }
            Some(Token::Ident(prefix)) => self.namespaces.resolve(prefix, span)?,
            Some(Token::Delim('*')) => Space::Any,
            _ => {
                input.reset(&before);
                return Ok(None);
            }
        };
        let name = name(space, next_including_whitespace(input));
        name.map(Some).ok_or_else(|| Error::syntax("expected a name after `|`", since(start, input)))
    }

    fn attribute_name(&self, input: &mut Parser<'_>) -> Result<Name> {
        input.skip_whitespace();
        let before = input.state();
        match self.qualified_name(input, Space::None)? {
            Some(name) if name.local.is_some() => Ok(name),
            _ => {
                input.reset(&before);
                Err(expected("an attribute's name", input))
            }
        }
    }

    fn attribute_selector(&mut self, input: &mut Parser<'_>) -> Result<Kind> {
        let name = self.attribute_name(input)?;
        let before = input.state();
        let how = match input.next() {
            Err(_) => return Ok(Kind::Test(Test::has_attribute(name))),
            Ok(Token::Delim('=')) => Match::Equals,
            Ok(Token::IncludeMatch) => Match::Word,
            Ok(Token::DashMatch) => Match::Dash,
            Ok(Token::PrefixMatch) => Match::StartsWith,
            Ok(Token::SuffixMatch) => Match::EndsWith,
            Ok(Token::SubstringMatch) => Match::Contains,
            Ok(_) => {
                input.reset(&before);
                return Err(expected("`]` or an operator such as `=`", input));
            }
        };
        let Ok(text) = input.try_parse(|input| input.expect_ident_or_string().cloned()) else {
            return Err(expected("a value", input).with_help("put the value in quotes"));
        };
        let has_more = !input.is_exhausted();
        let mut flag =
            |letter| has_more && input.try_parse(|input| input.expect_ident_matching(letter)).is_ok();
        let case = if flag("i") {
            ValueCase::Any
        } else if flag("s") {
            ValueCase::Exact
        } else {
            ValueCase::AnyOnHtml
        };
        if has_more && !input.is_exhausted() {
            return Err(expected("`]`", input).with_help("put the value in quotes"));
        }
        Ok(value_test(name, how, &text, case))
    }
}

#[inline(always)]
fn value_test(name: Name, how: Match, text: &str, case: ValueCase) -> Kind {
    let never = match how {
        Match::Equals | Match::Dash => false,
        Match::Word => text.is_empty() || text.contains(|c: char| c.is_ascii_whitespace()),
        _ => text.is_empty(),
    };
    if never { Kind::Boolean(false) } else { Kind::Test(Test::attribute(name, how, text, case)) }
}

/// To CSS, a namespace declaration is an attribute in a namespace of its own.
fn with_declarations(selector: Kind) -> Kind {
    match selector {
        Kind::Test(Test::Attribute(test)) if test.name.space == Space::Any => {
            Kind::Test(Test::AttributeOrDeclaration(test))
        }
        other => other,
    }
}

enum NoCombinator {
    OtherToken,
    EndOfSelector,
}

fn combinator(input: &mut Parser<'_>) -> Result<Axis, NoCombinator> {
    let axis = input.try_parse(|input| match input.next_including_whitespace() {
        Ok(Token::Delim('>')) => Ok(Axis::Child),
        Ok(Token::Delim('+')) => Ok(Axis::Next),
        Ok(Token::Delim('~')) => Ok(Axis::FollowingSibling),
        Ok(_) => Err(NoCombinator::OtherToken),
        Err(_) => Err(NoCombinator::EndOfSelector),
    })?;
    input.skip_whitespace();
    Ok(axis)
}
