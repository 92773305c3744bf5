//! Slips of typing that happen to parse. Each rule gives the query that was meant.

use crate::compile::ir::{Axis, Expr, Function, Kind, Space, Test};
use crate::compile::mend::{Correction, Typed, straight_quotes};
use crate::compile::parse::Language;
use crate::diagnostic::Span;
use crate::markup::{Markup, Vocabulary};

/// The warning's code, the place of the slip, and its correction.
type Slip = (&'static str, Span, Correction);

pub(super) fn likely(typed: Typed<'_>, expr: &Expr, markup: Markup) -> Option<Slip> {
    let is_html = markup == Markup::Html;
    match typed.language {
        Language::Elkweri if is_html => node_test(typed).or_else(|| underscores(typed, expr)),
        Language::Elkweri => node_test(typed),
        Language::XPath if is_html => language_prefix(typed).or_else(|| missing_quotes(typed, expr)),
        Language::XPath => language_prefix(typed),
        Language::Css => curly_quotes(typed),
        Language::Etree | Language::Playwright => None,
    }
}

fn whole(typed: Typed<'_>) -> Span {
    Span::new(0, typed.text.len())
}

fn replaced(
    typed: Typed<'_>,
    code: &'static str,
    mut edits: Vec<(Span, String)>,
    reason: &'static str,
) -> Option<Slip> {
    edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    let mut text = typed.text.to_owned();
    for (span, new) in &edits {
        text.replace_range(span.range(), new);
    }
    Some((code, edits.last()?.0, Correction { language: typed.language, text, reasons: vec![reason] }))
}

/// `language-prefix`: to XPath, `xpath=//a` is a comparison.
fn language_prefix(typed: Typed<'_>) -> Option<Slip> {
    Some(("language-prefix", whole(typed), typed.without_prefix()?))
}

/// `node-test`: `h1/text()` is XPath. In the combinator language, `text` is a tag.
fn node_test(typed: Typed<'_>) -> Option<Slip> {
    let path = typed.text.trim();
    let last = path.rsplit_once('/')?.1.trim_start();
    let from_page =
        path.strip_prefix("page").filter(|rest| rest.trim_start().starts_with('/')).map(str::trim_start);
    ["text()", "node()", "comment()"].iter().any(|test| last.starts_with(test)).then(|| {
        let text = from_page.map_or_else(|| format!("//{path}"), str::to_owned);
        let reasons = vec!["here the last step is a tag, so `text()` finds `<text>` elements"];
        ("node-test", whole(typed), Correction { language: Language::XPath, text, reasons })
    })
}

/// `underscore`: `div(data_testid='x')` looks for an attribute with an underscore, which pages do not have.
fn underscores(typed: Typed<'_>, expr: &Expr) -> Option<Slip> {
    const HYPHENATED: [&str; 6] = ["data_", "aria_", "hx_", "ng_", "http_equiv", "accept_charset"];
    let mut edits = Vec::new();
    expr.walk(&mut |expr| {
        if let Kind::Test(Test::Attribute(test)) = &expr.kind
            && let Some(name) = test.name.local.as_deref()
            && HYPHENATED.iter().any(|start| name.starts_with(start))
            && let Some((before, _)) =
                typed.text.get(expr.span.range()).and_then(|filter| filter.split_once(name))
            && !before.ends_with(['\'', '"'])
        {
            let start = expr.span.start as usize + before.len();
            edits.push((Span::new(start, start + name.len()), name.replace('_', "-")));
        }
    });
    replaced(typed, "underscore", edits, "an underscore in an attribute's name is not read as a hyphen")
}

/// A correction of some other slip, with its underscores corrected too. `meant` is its parsed form.
pub(super) fn with_hyphens(correction: Correction, typed: Typed<'_>, meant: &Expr) -> Correction {
    match underscores(Typed { text: &correction.text, ..typed }, meant) {
        Some((_, _, further)) if correction.language == Language::Elkweri => {
            Correction { reasons: [correction.reasons, further.reasons].concat(), ..further }
        }
        _ => correction,
    }
}

/// `missing-quotes`: `[@type=text]` compares the attribute with a child element `<text>`.
fn missing_quotes(typed: Typed<'_>, expr: &Expr) -> Option<Slip> {
    let mut edits = Vec::new();
    expr.walk(&mut |expr| {
        let (subject, word) = match &expr.kind {
            Kind::Compare(comparison, left, right) if comparison.is_equality() => (&**left, &**right),
            Kind::Call(Function::Contains | Function::StartsWith, arguments) => {
                (&arguments[0], &arguments[1])
            }
            _ => return,
        };
        let Some([step]) = word.steps() else { return };
        let name = step.element_name().filter(|name| name.space == Space::Unprefixed);
        let of_attribute =
            matches!(subject.steps(), Some([.., last]) if last.axis() == Some(Axis::Attribute));
        if let Some(name) = name.and_then(|name| name.local.as_deref())
            && typed.text.get(word.span.range()) == Some(name)
            && (of_attribute || name != "a" && Vocabulary::of(name) != Vocabulary::Html)
        {
            edits.push((word.span, format!("'{name}'")));
        }
    });
    replaced(typed, "missing-quotes", edits, "a word without quotes is a child element")
}

/// `curly-quotes`: to CSS, `[name=“q”]` has the quotes in its value.
fn curly_quotes(typed: Typed<'_>) -> Option<Slip> {
    let text =
        typed.text.contains(['“', '‘', '”', '’']).then(|| straight_quotes(typed.text, typed.language))?;
    let reasons = vec!["curly quotes count as part of the value"];
    (text != typed.text)
        .then(|| ("curly-quotes", whole(typed), Correction { language: typed.language, text, reasons }))
}
