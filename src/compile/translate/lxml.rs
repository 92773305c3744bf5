//! CSS as XPath for lxml's HTML tree, in the manner of cssselect and parsel.

use crate::compile::ir::{Axis, Expr, Kind, NodeTest, Origin, Series, Step, Test};
use crate::compile::lower::{Setting, xpath::to_xpath};
use crate::compile::normalise::{Purpose, normalise};
use crate::compile::parse::Language;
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
    let query = ParsedQuery::parse(Language::Css, selector, &[])?;
    query.check_markup_decides()?;
    query.check_prefixes()?;
    let (markup, origin) = (Markup::Html, Origin::Element);
    let paths = Expr::union(query.expr().branches().iter().map(from_element).collect(), query.expr().span);
    let translate = || {
        let expr = normalise(&paths, markup, origin, Purpose::Search, &[])?;
        to_xpath(&expr, Setting { markup, origin, strict: false, is_flat: true })
    };
    translate().map(|(text, _)| text).map_err(|error: Error| query.blame(error))
}

/// `a b` is `descendant-or-self::a//b`.
fn from_element(selector: &Expr) -> Expr {
    let Kind::Selector { elements, then } = &selector.kind else { return selector.clone() };
    let mut steps = [&elements[..], then].concat();
    let any = Step::along(Axis::DescendantOrSelf, NodeTest::ANY, selector.span);
    let goes_sideways =
        matches!(elements.get(1).and_then(Step::axis), Some(Axis::Next | Axis::FollowingSibling));
    match elements.first() {
        // `::text` is of the element and of all within it.
        None => steps[0] = any,
        // `:scope > a` is `descendant-or-self::*[1]/a`.
        Some(first) if first.has_scope() => {
            let is_first = Test::Position(Series::only(1, false)).at(first.span);
            steps[0] = any.with(is_first).with(first.at_scope().into_path());
        }
        // In `a + b`, the element's own siblings are outside it.
        Some(first) if goes_sideways => {
            drop(steps.splice(..1, [any, first.clone().along_instead(Axis::Child)]))
        }
        Some(first) => steps[0] = first.clone().along_instead(Axis::DescendantOrSelf),
    }
    Kind::Path(steps).at(selector.span)
}
