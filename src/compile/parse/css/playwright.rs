//! What Playwright adds to CSS.

use cssparser::Parser;

use super::{Grammar, expected};
use crate::compile::ir::{Aria, Axis, Expr, Kind, Motion, Reach, Stage, Step, Test, Wording, Words};
use crate::compile::parse::Namespaces;
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, Result, Span};

/// Paths from the element that the search starts at. Unlike in a browser, every part of a selector lies within that.
pub(crate) fn parse_for_playwright(text: &str) -> Result<Expr> {
    let namespaces = Namespaces::default();
    let mut grammar = Grammar {
        namespaces: &namespaces,
        warnings: Vec::new(),
        depth: 0,
        in_has: false,
        is_playwright: true,
    };
    let expr = Expr::union(
        grammar.list(&mut Parser::new(text), Grammar::relative_selector)?,
        Span::new(0, text.len()),
    );
    if expr.any(&mut |part| matches!(part.kind, Kind::Test(Test::Scope))) {
        return Err(Error::untranslatable("`:scope` is read only at the start of a selector", expr.span));
    }
    Ok(expr)
}

/// Makes `:scope > a` start at the element itself.
pub(crate) fn start_at_scope(steps: &mut [Step]) {
    let is_scope = |test: &Expr| matches!(test.kind, Kind::Test(Test::Scope));
    if let Some(first) = steps
        .first_mut()
        .filter(|first| first.axis() == Some(Axis::Descendant) && first.predicates.iter().any(is_scope))
    {
        first.predicates.retain(|test| !is_scope(test));
        *first = first.clone().along_instead(Axis::Itself);
    }
}

/// `None` for a pseudo-class that is not Playwright's own.
pub(super) fn functional(
    grammar: &mut Grammar<'_>,
    name: &str,
    input: &mut Parser<'_>,
    span: Span,
) -> Result<Option<Kind>> {
    let string = |input: &mut Parser<'_>| match input.try_parse(|input| input.expect_string_cloned()) {
        Ok(text) => Ok(text.to_string()),
        Err(_) => Err(expected("a string in quotes", input)),
    };
    let (words, wording) = match name {
        "has-text" => (Words::Text, string(input)?.into()),
        "text" => (Words::SmallestText, string(input)?.into()),
        "text-is" => (Words::OwnText, Wording::exact(string(input)?)),
        "text-matches" => {
            let source = string(input)?;
            let flags =
                if input.try_parse(Parser::expect_comma).is_ok() { string(input)? } else { String::new() };
            (Words::SmallestText, Pattern::new(&source, &flags)?.into())
        }
        "left-of" | "right-of" | "above" | "below" | "near" => {
            return Err(Error::untranslatable(format!("`:{name}()` depends on the page's layout"), span)
                .with_help("find the element by what it is within, or by its label"));
        }
        "nth-match" => return nth_match(grammar, input, span).map(Some),
        "light" | "contains" => {
            return Err(Error::syntax(format!("`:{name}()` is not read in Playwright's CSS"), span));
        }
        _ => return Ok(None),
    };
    Ok(Some(Kind::Test(Test::Aria(Aria::says(words, &wording)))))
}

/// `:nth-match(a, b, 2)` is the second of all that `a, b` finds.
fn nth_match(grammar: &mut Grammar<'_>, input: &mut Parser<'_>, span: Span) -> Result<Kind> {
    let mut selectors = Vec::new();
    let place = loop {
        selectors.push(grammar.item(input, Grammar::relative_selector)?);
        if input.try_parse(Parser::expect_comma).is_err() {
            return Err(expected("`,` and a place that counts from 1", input));
        }
        if let Ok(place) = input.try_parse(Parser::expect_integer) {
            break i64::from(place);
        }
    };
    if place < 1 {
        return Err(Error::syntax("`:nth-match()` counts from 1", span));
    }
    let reach = if selectors.len() > 1 { Reach::Merging } else { Reach::Piercing };
    let list =
        Kind::Listed(vec![Stage::Step(Expr::union(selectors, span), reach), Stage::Nth(place - 1, span)]);
    let from_document = Kind::Path(vec![Step::new(Motion::Root, span), Step::group(list.at(span))]);
    Ok(Kind::Test(Test::Matches(Box::new(from_document.at(span)))))
}
