//! Pseudo-elements: scrapers' `::text` and `::attr()`, and the refusal of the others.

use cssparser::{Parser, Token};

use super::Grammar;
use super::tokens::{eat, next_including_whitespace, offset, since};
use crate::compile::ir::{Axis, Case, Name, NodeTest, Space, Step};
use crate::diagnostic::{Error, Result, Span};

pub(super) fn no_element(name: &str, span: Span) -> Error {
    Error::untranslatable(format!("the pseudo-element `::{name}` is not a node of the document"), span)
        .with_help("select the element that it belongs to; `::text` and `::attr(name)` select its text and attributes")
}

/// The steps for a closing `::text` or `::attr(name)`.
///
/// As in Scrapy's parsel, `a ::text` and `a *::text` take in the text of `a` itself as well,
/// so their last compound is taken off `elements`.
pub(super) fn pseudo_element(
    grammar: &mut Grammar<'_>,
    input: &mut Parser<'_>,
    elements: &mut Vec<Step>,
) -> Result<Vec<Step>> {
    let start = offset(input);
    if !(eat(input, &Token::Colon) && eat(input, &Token::Colon)) {
        return Ok(Vec::new());
    }
    let (axis, test) = match next_including_whitespace(input) {
        Some(Token::Ident(name)) if name.eq_ignore_ascii_case("text") => (Axis::Child, NodeTest::Text),
        Some(Token::Function(name)) if name.eq_ignore_ascii_case("attr") => (
            Axis::Attribute,
            NodeTest::Name(as_spelled(grammar.block(input, |grammar, input| grammar.attribute_name(input))?)),
        ),
        Some(Token::Ident(name) | Token::Function(name)) => {
            return Err(no_element(&name, since(start, input)));
        }
        _ => return Err(Error::syntax("expected `text` or `attr(name)` after `::`", since(start, input))),
    };
    let any_descendant = |step: &mut Step| {
        step.axis() == Some(Axis::Descendant) && step.predicates.is_empty() && step.takes_any_element()
    };
    let anywhere = elements.pop_if(any_descendant).map(|step| Step::anywhere(step.span));
    Ok(anywhere.into_iter().chain([Step::along(axis, test, since(start, input))]).collect())
}

/// `::attr(xlink\:href)` reads the attribute that the page spells so, though the parser has put it in a namespace.
fn as_spelled(attribute: Name) -> Name {
    let has_prefix =
        attribute.local.as_deref().is_some_and(|local| local.find(':').is_some_and(|colon| colon > 0));
    if attribute.space == Space::None && has_prefix {
        Name { space: Space::Bare, case: Case::Qualified, ..attribute }
    } else {
        attribute
    }
}
