//! Warnings for queries that are valid but almost surely mistakes.

use crate::diagnostic::Warning;
use crate::ir::{Axis, Comparison, Expr, Function, Kind, Motion, NodeTest, Space, Step};
use crate::markup::{Markup, Vocabulary, svg_element_case};

/// `expr` is as parsed, since normalising folds most of these mistakes away.
pub(crate) fn lint(expr: &Expr, markup: Markup) -> Vec<Warning> {
    let mut found: Vec<Warning> = Vec::new();
    let mut warn = |message: Option<String>| {
        let warning =
            message.map(Warning::new).filter(|warning| found.len() < 10 && !found.contains(warning));
        found.extend(warning);
    };
    let html = markup == Markup::Html;
    expr.walk(&mut |expr| match &expr.kind {
        Kind::Path(steps) | Kind::Selector { elements: steps, .. } => {
            for step in steps {
                warn(html.then(|| foreign_name(step).or_else(|| name_of_xml(step))).flatten());
                step.predicates.iter().for_each(|predicate| warn(position_zero(predicate)));
            }
            steps.windows(2).filter(|_| html).for_each(|pair| warn(missing_tbody(&pair[0], &pair[1])));
        }
        Kind::Or(operands) => operands.iter().for_each(|operand| warn(lone_string(operand))),
        Kind::Compare(Comparison::Equal, left, right) if html => {
            warn(upper_case_name(left, right).or_else(|| missing_at(left)))
        }
        Kind::Call(Function::Contains | Function::StartsWith, arguments) if html => {
            warn(missing_at(&arguments[0]))
        }
        _ => {}
    });
    found
}

fn unprefixed_name(step: &Step) -> Option<&str> {
    step.element_name().filter(|name| name.space == Space::Unprefixed)?.local.as_deref()
}

fn foreign_name(step: &Step) -> Option<String> {
    let name = unprefixed_name(step)?;
    let lower = name.to_ascii_lowercase();
    let language = match Vocabulary::of(&lower) {
        Vocabulary::Svg => "SVG",
        Vocabulary::MathMl => "MathML",
        Vocabulary::Html | Vocabulary::Either => return None,
    };
    let spelled = svg_element_case(name).unwrap_or(&lower);
    Some(format!(
        "in XPath, `{name}` matches only HTML elements, and this name is {language}'s: write `*[local-name()='{spelled}']`"
    ))
}

/// `//android.widget.Button` is for a document whose names keep their case.
fn name_of_xml(step: &Step) -> Option<String> {
    let name = unprefixed_name(step)?;
    let lower = name.to_ascii_lowercase();
    let is_of_html = Vocabulary::is_shared(&lower) || name.contains('-');
    (lower != name && !is_of_html && Vocabulary::of(&lower) == Vocabulary::Either).then(|| {
        format!("HTML has no `{name}`, and puts names in lower case: for XML, such as an app's source in Appium, pass `--xml`")
    })
}

fn missing_tbody(parent: &Step, child: &Step) -> Option<String> {
    let is = |step: &Step, tag: &str| {
        step.element_name()
            .and_then(|name| name.local.as_deref())
            .is_some_and(|own| own.eq_ignore_ascii_case(tag))
    };
    (child.axis() == Some(Axis::Child) && is(parent, "table") && is(child, "tr"))
        .then(|| "the HTML parser puts a `tbody` between `table` and `tr`: name it, or search the table's descendants".to_owned())
}

fn position_zero(predicate: &Expr) -> Option<String> {
    (predicate.as_number() == Some(0.0))
        .then(|| "XPath counts from 1, so `[0]` matches nothing: write `[1]` for the first".to_owned())
}

fn lone_string(operand: &Expr) -> Option<String> {
    let text = operand.as_str().filter(|text| !text.is_empty())?;
    Some(format!("the string {text:?} is always true on its own: repeat the comparison on each side of `or`"))
}

fn upper_case_name(left: &Expr, right: &Expr) -> Option<String> {
    let Kind::Call(function @ (Function::Name | Function::LocalName), _) = left.kind else { return None };
    let lower = right.as_str()?.to_ascii_lowercase();
    (right.as_str()? != lower && (Vocabulary::of(&lower) == Vocabulary::Html || lower == "a")).then(|| {
        format!("`{}()` is in lower case for HTML elements: compare it with '{lower}'", function.name())
    })
}

fn missing_at(operand: &Expr) -> Option<String> {
    let [step @ Step { motion: Motion::Axis(Axis::Child, NodeTest::Name(_)), .. }] = operand.steps()? else {
        return None;
    };
    let name = unprefixed_name(step)
        .filter(|name| matches!(*name, "id" | "class" | "href" | "src" | "name" | "type" | "rel"))?;
    Some(format!("`{name}` is a child element here: write `@{name}` for the attribute"))
}
