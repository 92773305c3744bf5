//! Steps that can hardly match.

use crate::compile::ir::{Axis, Expr, Motion, NodeTest, Space, Step};
use crate::diagnostic::{Control, Span, Warning, advice};
use crate::markup::{Vocabulary, svg_element_case};

pub(super) fn unprefixed_name(step: &Step) -> Option<&str> {
    step.element_name().filter(|name| name.space == Space::Unprefixed)?.local.as_deref()
}

/// The name that ends the step's span.
fn name_span(step: &Step, name: &str) -> Span {
    Span { start: step.span.end.saturating_sub(name.len() as u32).max(step.span.start), ..step.span }
}

/// `svg-name`: `//svg` finds nothing, since a name in XPath matches only HTML's elements.
pub(super) fn svg_name(step: &Step) -> Option<Warning> {
    let name = unprefixed_name(step)?;
    let lower = name.to_ascii_lowercase();
    let language = match Vocabulary::of(&lower) {
        Vocabulary::Svg => "SVG",
        Vocabulary::MathMl => "MathML",
        Vocabulary::Html | Vocabulary::Either => return None,
    };
    let spelled = svg_element_case(name).unwrap_or(&lower);
    let message = format!("in XPath, `{name}` matches only HTML elements, and this name is {language}'s");
    Some(
        Warning::new("svg-name", message)
            .at(name_span(step, name))
            .with_help(format!("write `*[local-name()='{spelled}']`")),
    )
}

/// `xml-name`: `//android.widget.Button` is for a document whose names keep their case.
pub(super) fn xml_name(step: &Step) -> Option<Warning> {
    let name = unprefixed_name(step)?;
    let lower = name.to_ascii_lowercase();
    let is_of_html = Vocabulary::is_shared(&lower) || name.contains('-');
    (lower != name && !is_of_html && Vocabulary::of(&lower) == Vocabulary::Either).then(|| {
        Warning::new("xml-name", format!("HTML has no `{name}`, and puts names in lower case"))
            .at(name_span(step, name))
            .with_help(advice!["for XML, such as an app's source in Appium, pass ", Control::ForXml])
    })
}

/// `missing-tbody`: `table > tr` finds nothing on a page that the HTML parser built.
pub(super) fn missing_tbody(parent: &Step, child: &Step) -> Option<Warning> {
    let is = |step: &Step, tag: &str| {
        step.element_name()
            .and_then(|name| name.local.as_deref())
            .is_some_and(|local| local.eq_ignore_ascii_case(tag))
    };
    (child.axis() == Some(Axis::Child) && is(parent, "table") && is(child, "tr")).then(|| {
        Warning::new("missing-tbody", "the HTML parser puts a `tbody` between `table` and `tr`")
            .at(parent.span.to(child.span))
            .with_help("name it, or search the table's descendants")
    })
}

/// `above-document`: `/..` finds nothing, since the document has no parent.
pub(super) fn above_document(query: &Expr) -> Option<Warning> {
    let [
        Step { motion: Motion::Root, .. },
        up @ Step { motion: Motion::Axis(Axis::Parent, NodeTest::Node), .. },
        ..,
    ] = query.steps()?
    else {
        return None;
    };
    Some(
        Warning::new("above-document", "the document has no parent")
            .at(up.span)
            .with_help("leave out the first `/`"),
    )
}
