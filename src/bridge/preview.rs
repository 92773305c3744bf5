//! What the playground shows of a page. It draws this very tree, so an element has the same number on both sides.

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::call::locators;
use crate::compile::binding::escaped;
use crate::{
    Binding, Document, Element, Error, ErrorKind, IntoQuery, Markup, Result, Suggester, Target, tags,
};

/// The roles whose content a user takes for a part of the control.
#[rustfmt::skip]
const WHOLE_CONTROLS: &[&str] = &[
    "button", "checkbox", "link", "menuitem", "menuitemcheckbox", "menuitemradio", "option", "radio", "switch", "tab",
];

/// An element and its place in the tree.
#[derive(Clone, Copy)]
struct Placed<'d> {
    element: Element<'d>,
    /// The parent's number.
    parent: Option<usize>,
    /// Whether it is at the top of the parent's shadow root.
    is_shadowed: bool,
}

/// Each element, in the order of its number.
fn walk(document: &Document) -> Vec<Placed<'_>> {
    let mut all = Vec::new();
    let mut pending = vec![Placed { element: document.root(), parent: None, is_shadowed: false }];
    while let Some(placed) = pending.pop() {
        let parent = Some(all.len());
        let shadowed = placed.element.shadow_root().into_iter().flat_map(Element::children);
        let mut children: Vec<_> =
            shadowed.map(|element| Placed { element, parent, is_shadowed: true }).collect();
        children.extend(placed.element.children().map(|element| Placed {
            element,
            parent,
            is_shadowed: false,
        }));
        pending.extend(children.into_iter().rev());
        all.push(placed);
    }
    all
}

pub(super) fn tree(document: &Document, has_source: bool) -> Result<Json> {
    let node = |Placed { element, parent, is_shadowed }| {
        json!([
            parent,
            is_shadowed,
            element.namespace(),
            element.local_name(),
            element.items().collect::<Vec<_>>(),
            element.text(),
            element.tail(),
            element.shadow_root().map(|root| root.text().unwrap_or_default()),
        ])
    };
    let is_xml = document.markup() == Markup::Xml;
    let source = match (has_source, is_xml) {
        (false, _) => None,
        (true, true) => Some(document.to_xml()?),
        (true, false) => Some(document.to_html()?),
    };
    let nodes: Vec<_> = walk(document).into_iter().map(node).collect();
    Ok(json!({"xml": is_xml, "source": source, "nodes": nodes}))
}

/// Why Selenium would not find the element by a plain locator.
fn caveat(element: Element<'_>) -> Option<&'static str> {
    let ancestors: Vec<_> = std::iter::successors(element.parent(), |inner| inner.parent()).collect();
    if *ancestors.last().unwrap_or(&element) != element.document().root() {
        return Some("is in a shadow root, which no plain locator enters");
    }
    let is_html = element.document().markup() == Markup::Html;
    if is_html && ancestors.iter().any(|ancestor| ancestor.local_name() == "noscript") {
        return Some("is in a `<noscript>`, so a browser that runs scripts does not have it");
    }
    None
}

pub(super) fn numbers(document: &Document, found: &[Element<'_>], listed: usize) -> Json {
    let numbers: FxHashMap<_, _> = walk(document).into_iter().map(|placed| placed.element).zip(0..).collect();
    json!({
        "numbers": found.iter().map(|element| numbers.get(element)).collect::<Vec<_>>(),
        "paths": found.iter().take(listed).map(|element| element.path()).collect::<Vec<_>>(),
        "caveat": found.iter().find_map(|element| caveat(*element)),
    })
}

/// The number of the nearest control that the element is, or is a part of, as an icon is of its button.
/// Without one, a shape stands for its drawing.
fn control_around(all: &[Placed<'_>], number: usize) -> Option<usize> {
    let is_control = |element: Element<'_>| {
        ["a", "input", "select", "textarea", "summary"].contains(&element.local_name())
            || element.role().is_some_and(|role| WHOLE_CONTROLS.contains(&role))
    };
    let upwards = || std::iter::successors(Some(number), |inner| all[*inner].parent);
    let drawing = || upwards().find(|outer| all[*outer].element.local_name() == "svg");
    // A handler further up is more likely that of a row or a page.
    let clickable_holder =
        || all[drawing()?].parent.filter(|parent| all[*parent].element.get("onclick").is_some());
    upwards().find(|outer| is_control(all[*outer].element)).or_else(clickable_holder).or_else(drawing)
}

/// The element's facts, and the queries that find just it, each with its source in every language.
/// With `or_control`, a part of a control stands for that control.
pub(super) fn described(document: &Document, mut number: usize, or_control: bool) -> Result<Json> {
    let all = walk(document);
    if number >= all.len() {
        return Err(Error::new(ErrorKind::Evaluation, "the page has no such element"));
    }
    if or_control {
        number = control_around(&all, number).unwrap_or(number);
    }
    let element = all[number].element;
    let is_made_up = Suggester::new(document).is_made_up(element);
    let caveat = if is_made_up {
        Some("was added by the parser, and your markup does not have it")
    } else {
        caveat(element)
    };
    let mut offers = Vec::from_iter(offer_by_role(element)?);
    if caveat.is_none() {
        offers.extend(suggested_offers(element, Target::Auto));
    }
    if document.markup() == Markup::Html && !is_made_up {
        offers.extend(suggested_offers(element, Target::Playwright).take(1));
    }
    Ok(json!({
        "number": number,
        "tag": element.tag(),
        "role": element.role(),
        "name": element.accessible_name(),
        "caveat": caveat,
        "offers": offers,
    }))
}

fn suggested_offers(element: Element<'_>, target: Target) -> impl Iterator<Item = Json> {
    let suggestions = Suggester::new(element.document()).target(target).suggest(element).unwrap_or_default();
    suggestions.into_iter().map(|suggestion| {
        let translation = &suggestion.translation;
        json!({
            "language": translation.target().as_str(),
            "text": translation.as_str(),
            "reason": suggestion.reason,
            "locators": locators(translation),
        })
    })
}

/// A query that only our own packages can run.
fn offer_by_role(element: Element<'_>) -> Result<Option<Json>> {
    let name = element.accessible_name();
    let (Some(role), false) = (element.role(), name.is_empty()) else { return Ok(None) };
    let query = tags::role(role).named(&name).into_query()?;
    if !element.document().all(&query).is_ok_and(|found| found == [element]) {
        return Ok(None);
    }
    let text = |binding| query.as_str().chars().map(|letter| escaped(letter, binding)).collect::<String>();
    let locators = json!({
        "python": format!("locate(driver, \"{}\")", text(Binding::Python)),
        "java": format!("Elkweri.locate(driver, Query.parse(\"{}\"))", text(Binding::Java)),
        "js": format!("locate(driver, Query.parse(\"{}\"))", text(Binding::JavaScript)),
        "rust": format!("locate(&driver, \"{}\")", text(Binding::Rust)),
    });
    let reason = "by its role and name";
    Ok(Some(json!({"language": "elkweri", "text": query.as_str(), "reason": reason, "locators": locators})))
}
