//! Turns what queries depend on into the part of a document that a loader must build.

use std::sync::Arc;

use crate::compile::ir::{AttributeTest, Axis, Expr, Kind, Match, Name, Origin, Step, Test};
use crate::compile::normalise::Purpose;
use crate::compile::reads::{Content, Reads};
use crate::engine::document::{Keep, KeepAttribute, Part, TagFilter};
use crate::engine::query::Query;
use crate::markup::Markup;
use crate::markup::attributes::is_boolean;

/// Each tag meets each filter, so with more than these it is quicker to build everything.
const MOST_FILTERS: usize = 64;

/// The queries are known before the document is.
const KINDS_OF_DOCUMENT: [(Markup, Purpose); 3] = [
    (Markup::Html, Purpose::Search),
    (Markup::Html, Purpose::SearchInQuirks),
    (Markup::Xml, Purpose::Search),
];

/// A search, and what is done with its matches.
pub(crate) struct Demand<'q> {
    /// Each starts at the matches of the one before.
    pub queries: Vec<&'q Query>,
    /// How much is read within the last one's matches.
    pub content: Content,
}

/// `None` is the whole document.
pub(crate) fn part_for<'q>(demands: impl IntoIterator<Item = Demand<'q>>) -> Option<Arc<Part>> {
    let mut part = Part::default();
    for Demand { queries, content } in demands {
        for (markup, purpose) in KINDS_OF_DOCUMENT {
            // A query that cannot be settled for this kind fails on it, whatever was built.
            let Some(chain) = normalised(&queries, markup, purpose) else { continue };
            let reads = Reads::of(&chain, content).ok()?;
            let goes_by_rendering = reads.rendering || queries.iter().any(|query| query.enters_shadows());
            let reads_whole_document = reads.start != Content::Unread;
            if goes_by_rendering || reads_whole_document {
                return None;
            }
            add(&reads, &mut part);
        }
        if part.elements.len() > MOST_FILTERS {
            return None;
        }
    }
    Some(Arc::new(part))
}

fn normalised(queries: &[&Query], markup: Markup, purpose: Purpose) -> Option<Vec<Expr>> {
    let origins = std::iter::once(Origin::Document).chain(std::iter::repeat(Origin::Element));
    let each = queries.iter().zip(origins);
    each.map(|(query, origin)| query.normalised_with_any_prefixes(markup, origin, purpose).ok()).collect()
}

fn add(reads: &Reads<'_>, part: &mut Part) {
    if reads.every_element {
        push_new(&mut part.elements, (any_tag(), Keep::Element));
    }
    for needed in &reads.steps {
        let keep = match needed.content {
            Content::Unread => Keep::Element,
            Content::Nodes => Keep::Nodes,
            Content::Markup => Keep::Markup,
        };
        push_new(&mut part.elements, (of_step(needed.step), keep));
    }
    for needed in &reads.attributes {
        let keep = if needed.is_value_read { KeepAttribute::Value } else { KeepAttribute::Name };
        push_new(&mut part.attributes, (local_name(needed.name), keep));
    }
}

fn push_new<T: PartialEq>(all: &mut Vec<T>, one: T) {
    if !all.contains(&one) {
        all.push(one);
    }
}

fn any_tag() -> TagFilter {
    TagFilter::All(Vec::new())
}

/// A filter that at least the step's elements pass.
fn of_step(step: &Step) -> TagFilter {
    let name = step.element_name().and_then(local_name).map(TagFilter::Name);
    let mut filters: Vec<_> = name.into_iter().chain(step.filters().map(of_condition)).collect();
    filters.retain(|filter| *filter != any_tag());
    if filters.len() == 1 { filters.remove(0) } else { TagFilter::All(filters) }
}

fn of_condition(condition: &Expr) -> TagFilter {
    match &condition.kind {
        Kind::Test(Test::Attribute(test)) => of_attribute(test),
        Kind::And(all) => TagFilter::All(all.iter().map(of_condition).collect()),
        Kind::Or(all) => TagFilter::Any(all.iter().map(of_condition).collect()),
        Kind::Path(steps) => match steps.first() {
            Some(first) if first.axis() == Some(Axis::Itself) => of_step(first),
            _ => any_tag(),
        },
        _ => any_tag(),
    }
}

/// It also passes what the query was probably meant to find, so that a hint needs no more of the page:
/// `class="b a"` for `[class='a b']`, and a bare `checked` for `[checked='checked']`.
fn of_attribute(test: &AttributeTest) -> TagFilter {
    let Some(name) = local_name(&test.name) else { return any_tag() };
    let pieces = match &test.value {
        Some(value) if value.how != Match::Differs && !is_boolean(&name) => {
            value.text.split_ascii_whitespace().map(str::to_ascii_lowercase).collect()
        }
        _ => Vec::new(),
    };
    TagFilter::Attribute { name, pieces }
}

/// `None` for `*`.
fn local_name(name: &Name) -> Option<String> {
    name.local.as_deref()?.rsplit(':').next().map(str::to_ascii_lowercase)
}

#[cfg(test)]
mod tests {
    use super::{Content, Demand, Query, part_for};
    use crate::engine::document::Loader;

    fn built(selector: &str, content: Content, page: &str) -> String {
        let part = part_for([Demand { queries: vec![&Query::css(selector).unwrap()], content }]);
        let document = Loader::new().only(part).parse(page).unwrap();
        document.node(document.root().raw.into()).to_markup().unwrap()
    }

    #[test]
    fn only_matches_and_their_ancestors_are_built() {
        let page =
            "<!DOCTYPE html><h1>T</h1><div id=d>a<hr><p class=on lang=en>b<i id=i>c</i></p><p>d</p></div>";
        let body = |selector, content| {
            built(selector, content, page).replace("<html><body>", "").replace("</body></html>", "")
        };
        assert_eq!(body("p.on", Content::Unread), r#"<div><p class="on"></p></div>"#);
        assert_eq!(body("p.on", Content::Nodes), r#"<div><p class="on">b<i>c</i></p></div>"#);
        assert_eq!(
            body("p.on", Content::Markup),
            r#"<div><p class="on" lang="en">b<i id="i">c</i></p></div>"#
        );
    }

    #[test]
    fn xml_is_built_in_the_same_way() {
        let xml = "<?xml version='1.0'?><r v='1'>a<s n='1'><!--c--><t n='2'>b</t></s><u><v/></u></r>";
        assert_eq!(built("t", Content::Nodes, xml), "<r><s><t>b</t></s></r>");
    }
}
