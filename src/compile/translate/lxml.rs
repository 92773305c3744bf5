//! CSS as XPath for lxml's HTML tree, in the manner of cssselect and parsel.

use crate::compile::ir::{Axis, Expr, Kind, NodeTest, Origin, Series, Step, Test};
use crate::compile::lower::{Setting, xpath::to_xpath};
use crate::compile::normalise::{Purpose, normalise};
use crate::compile::parse::{Language, Namespaces, parse};
use crate::compile::query::ParsedQuery;
use crate::diagnostic::{Error, Result};
use crate::markup::Markup;

/// The XPath for a CSS selector on lxml's HTML tree, which has lower-case names and no namespaces.
/// As with cssselect, the selector may match the element that the search starts from.
///
/// ```
/// assert_eq!(elkweri::css_to_lxml_xpath("SVG > a::attr(href)")?, "descendant-or-self::svg/a/@href");
/// # Ok::<(), elkweri::Error>(())
/// ```
pub fn css_to_lxml_xpath(selector: &str) -> Result<String> {
    let parsed = parse(Language::Css, selector, &Namespaces::new(&[]));
    parsed.and_then(|parsed| lowered(parsed.expr)).map_err(|error| advised(error, selector))
}

/// A whole query has better advice than the parser alone. Making one takes time, so only a failure does.
fn advised(error: Error, selector: &str) -> Error {
    let checked = ParsedQuery::parse(Language::Css, selector, &[])
        .and_then(|query| query.check_markup_decides().and_then(|()| query.check_prefixes()));
    checked.err().unwrap_or_else(|| error.in_query(&selector.into()))
}

fn lowered(expr: Expr) -> Result<String> {
    let (markup, origin) = (Markup::Html, Origin::Element);
    let paths = match expr.kind {
        Kind::Union(branches) => Kind::Union(branches.into_iter().map(from_element).collect()).at(expr.span),
        _ => from_element(expr),
    };
    let setting = Setting { markup, origin, strict: false, is_flat: true };
    let (text, _) = to_xpath(&normalise(&paths, markup, origin, Purpose::Search, &[])?, setting)?;
    Ok(text)
}

/// `a b` is `descendant-or-self::a//b`.
fn from_element(selector: Expr) -> Expr {
    let Kind::Selector { elements: mut steps, then } = selector.kind else { return selector };
    let any = || Step::along(Axis::DescendantOrSelf, NodeTest::ANY, selector.span);
    let goes_sideways =
        matches!(steps.get(1).and_then(Step::axis), Some(Axis::Next | Axis::FollowingSibling));
    match steps.first_mut() {
        // `::text` is of the element and of all within it.
        None => steps.extend(std::iter::once(any()).chain(then.into_iter().skip(1))),
        Some(first) => {
            if first.has_scope() {
                // `:scope > a` is `descendant-or-self::*[1]/a`.
                let only_first = Test::Position(Series::only(1, false)).at(first.span);
                *first = any().with(only_first).with(first.at_scope().into_path());
            } else if goes_sideways {
                // In `a + b`, the element's own siblings are outside it.
                first.set_axis(Axis::Child);
                steps.insert(0, any());
            } else {
                first.set_axis(Axis::DescendantOrSelf);
            }
            steps.extend(then);
        }
    }
    Kind::Path(steps).at(selector.span)
}
