//! CSS as XPath for lxml's HTML tree, in the manner of cssselect and parsel.

use crate::compile::ir::{Axis, Expr, Kind, NodeTest, Origin, Series, Step, Test};
use crate::compile::lower::{Setting, xpath::to_xpath};
use crate::compile::normalise::{Purpose, normalise};
use crate::compile::parse::Language;
use crate::compile::query::ParsedQuery;
use crate::diagnostic::Result;
use crate::markup::Markup;

/// The XPath for a CSS selector on lxml's HTML tree, which has lower-case names and no namespaces.
/// As with cssselect, the selector may match the element that the search starts from.
///
/// ```
/// assert_eq!(elkweri::css_to_lxml_xpath("SVG > a::attr(href)")?, "descendant-or-self::svg/a/@href");
/// # Ok::<(), elkweri::Error>(())
/// ```
pub fn css_to_lxml_xpath(selector: &str) -> Result<String> {
    let query = ParsedQuery::parse(Language::Css, selector, &[])?;
    query.check_markup_decides()?;
    query.check_prefixes()?;
    let (markup, origin) = (Markup::Html, Origin::Element);
    let expr = query.into_expr();
    let paths = match expr.kind {
        Kind::Union(branches) => Kind::Union(branches.into_iter().map(from_element).collect()).at(expr.span),
        _ => from_element(expr),
    };
    let setting = Setting { markup, origin, strict: false, is_flat: true };
    let lowered =
        normalise(&paths, markup, origin, Purpose::Search, &[]).and_then(|expr| to_xpath(&expr, setting));
    lowered.map(|(text, _)| text).map_err(|error| error.in_query(&selector.into()))
}

/// `a b` is `descendant-or-self::a//b`.
fn from_element(selector: Expr) -> Expr {
    let Kind::Selector { elements: mut steps, then } = selector.kind else { return selector };
    let any = Step::along(Axis::DescendantOrSelf, NodeTest::ANY, selector.span);
    let goes_sideways =
        matches!(steps.get(1).and_then(Step::axis), Some(Axis::Next | Axis::FollowingSibling));
    let has_elements = !steps.is_empty();
    steps.extend(then);
    let first = steps.remove(0);
    let start = if !has_elements {
        // `::text` is of the element and of all within it.
        any
    } else if first.has_scope() {
        // `:scope > a` is `descendant-or-self::*[1]/a`.
        any.with(Test::Position(Series::only(1, false)).at(first.span)).with(first.at_scope().into_path())
    } else if goes_sideways {
        // In `a + b`, the element's own siblings are outside it.
        steps.insert(0, first.along_instead(Axis::Child));
        any
    } else {
        first.along_instead(Axis::DescendantOrSelf)
    };
    steps.insert(0, start);
    Kind::Path(steps).at(selector.span)
}
