//! What the playground shows of a page. It draws this very tree, so an element has the same number on both sides.

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::call::locators;
use crate::{Document, Element, Error, ErrorKind, IntoQuery, Markup, Query, Result, Suggester, Target, tags};

/// Each element in the order of the tree with its parent's number, and whether it is at the top of that one's shadow root.
fn walk(document: &Document) -> Vec<(Element<'_>, Option<usize>, bool)> {
    let (mut all, mut pending) = (Vec::new(), vec![(document.root(), None, false)]);
    while let Some(entry @ (element, ..)) = pending.pop() {
        let inner = element
            .shadow_root()
            .into_iter()
            .flat_map(Element::children)
            .map(|own| (own, Some(all.len()), true));
        let children: Vec<_> =
            inner.chain(element.children().map(|own| (own, Some(all.len()), false))).collect();
        pending.extend(children.into_iter().rev());
        all.push(entry);
    }
    all
}

pub(super) fn tree(document: &Document, has_source: bool) -> Result<Json> {
    let described = |(own, parent, is_shadowed): (Element<'_>, _, _)| {
        let root = own.shadow_root().map(|root| root.text().unwrap_or_default());
        json!([
            parent,
            is_shadowed,
            own.namespace(),
            own.local_name(),
            own.items().collect::<Vec<_>>(),
            own.text(),
            own.tail(),
            root
        ])
    };
    let is_xml = document.markup() == Markup::Xml;
    let source =
        has_source.then(|| if is_xml { document.to_xml() } else { document.to_html() }).transpose()?;
    Ok(
        json!({"xml": is_xml, "source": source, "nodes": walk(document).into_iter().map(described).collect::<Vec<_>>()}),
    )
}

/// Why Selenium would not find the element by a plain locator.
fn caveat(element: Element<'_>) -> Option<&'static str> {
    let line: Vec<_> = std::iter::successors(Some(element), |inner| inner.parent()).collect();
    if line.last() != Some(&element.document().root()) {
        return Some("is in a shadow root, which no plain locator enters");
    }
    let is_html = element.document().markup() == Markup::Html;
    (is_html && line[1..].iter().any(|own| own.local_name() == "noscript"))
        .then_some("is in a `<noscript>`, so a browser that runs scripts does not have it")
}

pub(super) fn numbers(document: &Document, found: &[Element<'_>], listed: usize) -> Json {
    let numbers: FxHashMap<_, _> = walk(document).into_iter().map(|(own, ..)| own).zip(0..).collect();
    json!({
        "numbers": found.iter().map(|own| numbers.get(own)).collect::<Vec<_>>(),
        "paths": found.iter().take(listed).map(|own| own.path()).collect::<Vec<_>>(),
        "caveat": found.iter().find_map(|own| caveat(*own)),
    })
}

/// The element's facts, and the queries that find just it, each with its source in every language.
pub(super) fn described(document: &Document, number: usize) -> Result<Json> {
    let (element, ..) = *walk(document)
        .get(number)
        .ok_or(Error::new(ErrorKind::Evaluation, "the page has no such element"))?;
    let (name, caveat, mut offers) = (element.accessible_name(), caveat(element), Vec::new());
    let by_role = element.role().filter(|_| !name.is_empty()).map(|role| tags::role(role).named(&name));
    if let Some(query) = by_role
        .map(IntoQuery::into_query)
        .transpose()?
        .filter(|own| document.all(own).is_ok_and(|found| found == [element]))
    {
        offers.push(json!({"language": "elkweri", "text": query.as_str(), "reason": "by its role and name", "locators": in_packages(&query)}));
    }
    let is_html = document.markup() == Markup::Html;
    let targets = [(Target::Auto, caveat.is_none(), usize::MAX), (Target::Playwright, is_html, 1)];
    for (target, _, most) in targets.into_iter().filter(|(_, is_wanted, _)| *is_wanted) {
        for own in Suggester::new(document)
            .target(target)
            .suggest(element)
            .unwrap_or_default()
            .into_iter()
            .take(most)
        {
            let (language, text) = (own.translation.target().as_str(), own.translation.as_str());
            offers.push(json!({"language": language, "text": text, "reason": own.reason, "locators": locators(&own.translation)}));
        }
    }
    Ok(
        json!({"tag": element.tag(), "role": element.role(), "name": name, "caveat": caveat, "offers": offers}),
    )
}

/// A query that only our own packages can run.
fn in_packages(query: &Query) -> Json {
    let text = |binding| {
        query.as_str().chars().map(|own| crate::compile::binding::escaped(own, binding)).collect::<String>()
    };
    json!({
        "python": format!("locate(driver, \"{}\")", text(crate::Binding::Python)),
        "java": format!("Elkweri.locate(driver, Query.parse(\"{}\"))", text(crate::Binding::Java)),
        "js": format!("locate(driver, Query.parse(\"{}\"))", text(crate::Binding::JavaScript)),
        "rust": format!("locate(&driver, \"{}\")", text(crate::Binding::Rust)),
    })
}
