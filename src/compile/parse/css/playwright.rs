//! What Playwright adds to CSS.

use cssparser::Parser;

use super::{Grammar, expected};
use crate::Pattern;
use crate::compile::ir::{Aria, Axis, Expr, Kind, Test, Wording, Words};
use crate::compile::parse::Namespaces;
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
    match expr.any(&mut |own| matches!(own.kind, Kind::Test(Test::Scope))) {
        true => Err(Error::untranslatable("`:scope` is read only at the start of a selector", expr.span)),
        false => Ok(expr),
    }
}

/// Makes `:scope > a` start at the element itself.
pub(crate) fn start_at_scope(steps: &mut [crate::compile::ir::Step]) {
    let is_scope = |test: &Expr| matches!(test.kind, Kind::Test(Test::Scope));
    if let Some(first) = steps
        .first_mut()
        .filter(|own| own.axis() == Some(Axis::Descendant) && own.predicates.iter().any(is_scope))
    {
        first.predicates.retain(|test| !is_scope(test));
        *first = first.clone().along_instead(Axis::Itself);
    }
}

/// `None` for a pseudo-class that is not Playwright's own.
pub(super) fn functional(name: &str, input: &mut Parser<'_>, span: Span) -> Result<Option<Kind>> {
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
        "nth-match" => {
            return Err(Error::untranslatable("`:nth-match()` is not read", span)
                .with_help("use `.nth()`, which counts from 0"));
        }
        "light" | "contains" => {
            return Err(Error::syntax(format!("`:{name}()` is not read in Playwright's CSS"), span));
        }
        _ => return Ok(None),
    };
    Ok(Some(Kind::Test(Test::Aria(Aria::says(words, &wording)))))
}
