//! The steps and conditions that locators are made of, as IR. A back end prints them.

use super::Entry;
use crate::compile::ir::{
    Axis, Case, Comparison, Expr, Function, Kind, Match, Motion, Name, Space, Step, Test, ValueCase,
};
use crate::compile::parse::Parsed;
use crate::diagnostic::Span;
use crate::markup::{Markup, XHTML, is_spellable};
use crate::{Language, Query, Result, Translation};

/// What is built here was never a part of a text.
pub(crate) const UNWRITTEN: Span = Span { start: 0, end: 0 };

/// The test for elements with the tag of this one. In HTML it is that of CSS, which asks for no namespace.
pub(crate) fn name_of(entry: &Entry<'_>) -> Name {
    let (markup, namespace) = (entry.element.document().markup(), entry.element.namespace());
    let is_lower_case = !entry.tag.contains(char::is_uppercase);
    match (markup, namespace) {
        (Markup::Html, Some(XHTML)) if is_lower_case && is_spellable(entry.tag) => {
            Name::new(Space::Any, entry.tag, Case::Any)
        }
        (Markup::Xml, None) => Name::new(Space::None, entry.tag, Case::Exact),
        _ => Name::new(Space::Any, entry.tag, Case::Exact),
    }
}

pub(crate) fn child(name: Name, conditions: impl IntoIterator<Item = Expr>) -> Step {
    conditions.into_iter().fold(Step::named(Axis::Child, name, UNWRITTEN), Step::with)
}

/// The steps, with the first of them taken along that axis. As after `//`, a descendant's position is among its siblings.
pub(crate) fn along(axis: Axis, mut steps: Vec<Step>) -> Vec<Step> {
    if axis == Axis::Descendant {
        steps.insert(0, Step::anywhere(UNWRITTEN));
    } else {
        steps[0] = steps[0].clone().along_instead(axis);
    }
    steps
}

pub(crate) fn path(steps: Vec<Step>) -> Expr {
    Kind::Path(steps).at(UNWRITTEN)
}

/// The path that reaches the first step along that axis, from the document.
pub(crate) fn in_page(axis: Axis, steps: Vec<Step>) -> Expr {
    path([vec![Step::new(Motion::Root, UNWRITTEN)], along(axis, steps)].concat())
}

fn attribute_name(name: &str, markup: Markup) -> Name {
    if markup == Markup::Html && name.contains(char::is_uppercase) {
        Name::new(Space::None, name, Case::Any)
    } else {
        Name::attribute(name)
    }
}

/// `[type="submit"]`, or `[disabled]` for an empty value.
pub(crate) fn attribute(name: &str, how: Match, value: &str, markup: Markup) -> Expr {
    let name = attribute_name(name, markup);
    let test = match value {
        "" => Test::has_attribute(name),
        _ => Test::attribute(name, how, value, ValueCase::Exact),
    };
    test.at(UNWRITTEN)
}

fn equals(left: Expr, right: Expr) -> Expr {
    Kind::Compare(Comparison::Equal, Box::new(left), Box::new(right)).at(UNWRITTEN)
}

fn text_and(literal: &str) -> [Expr; 2] {
    [Kind::Call(Function::NormalizeSpace, Vec::new()), Kind::String(literal.to_owned())]
        .map(|kind| kind.at(UNWRITTEN))
}

/// `normalize-space()='Save'`
pub(crate) fn text_is(text: &str) -> Expr {
    let [read, literal] = text_and(text);
    equals(read, literal)
}

/// `contains(normalize-space(),'Save')`
pub(crate) fn text_has(part: &str) -> Expr {
    Kind::Call(Function::Contains, text_and(part).into()).at(UNWRITTEN)
}

/// `@id=//label[normalize-space()='Email']/@for`
pub(crate) fn labelled(label: &Entry<'_>, text: &str) -> Expr {
    let read = |name| Step::named(Axis::Attribute, Name::attribute(name), UNWRITTEN);
    let labels = in_page(Axis::Descendant, vec![child(name_of(label), [text_is(text)]), read("for")]);
    equals(read("id").into_path(), labels)
}

/// `count(.//*)=3`
pub(crate) fn has_descendants(count: usize) -> Expr {
    let descendants = Step::named(Axis::Descendant, Name::ANY, UNWRITTEN).into_path();
    equals(
        Kind::Call(Function::Count, vec![descendants]).at(UNWRITTEN),
        Kind::Number(count as f64).at(UNWRITTEN),
    )
}

/// `[2]`
pub(crate) fn position(place: usize) -> Expr {
    Kind::Number(place as f64).at(UNWRITTEN)
}

pub(crate) fn query(expr: Expr) -> Result<Query> {
    Query::new("", Language::XPath, &[], Ok(Parsed { expr, warnings: Vec::new() }))
}

/// The very text that the user gets, as a query.
pub(crate) fn reread(translation: &Translation) -> Result<Query> {
    Query::parse_live(Language::named(translation.target().as_str())?, translation.as_str(), &[])
}
