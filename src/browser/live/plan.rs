//! Turns what a query depends on into selectors, so that a browser sends only that part of its page.

use super::protocol::{Letters, Want};
use crate::compile::ir::{Aria, AttributeTest, Axis, Expr, Kind, Match, Space, Step, Test, Words};
use crate::compile::reads::{Content, NeededStep, Reads};
use crate::markup::matchable;
use crate::markup::roles::{LABELABLE, input_types_for, tags_for, words_for};
use crate::markup::{foreign_attribute_case, is_spellable, svg_element_case};

/// What to send for queries that each start at the matches of the one before, and whether the
/// text or the name of the first one's start is read. `None` is the whole page.
pub(super) fn wants(chain: &[Expr]) -> Option<(Vec<Want>, bool)> {
    let reads = Reads::of(chain, Content::Unread).ok()?;
    if reads.every_element {
        return None;
    }
    let wants = reads.steps.iter().map(want).collect::<Option<_>>()?;
    Some((wants, reads.start != Content::Unread))
}

fn want(&NeededStep { step, content, is_result }: &NeededStep<'_>) -> Option<Want> {
    let deep = content != Content::Unread;
    Some(Want { selector: selector(step)?, deep, result: is_result, name: letters(step) })
}

fn letters(step: &Step) -> Option<Letters> {
    step.filters().find_map(|filter| {
        let (text, whole) = match &filter.kind {
            Kind::Test(Test::Aria(Aria::Name(how, text))) => (text, *how == Match::Equals),
            Kind::Test(Test::Aria(Aria::Label(text))) => (text, false),
            _ => return None,
        };
        // The script takes these two for white space, or for damaged text.
        Some(Letters {
            text: matchable(text).replace([' ', '\u{FEFF}', '\u{FFFD}'], ""),
            whole: whole && !text.contains('\u{FFFD}'),
        })
    })
}

/// A selector for at least the elements that pass the step. `None` if nothing narrows them down.
fn selector(step: &Step) -> Option<String> {
    let tag = step.element_name()?.local.as_deref().filter(|name| is_plain(name));
    let tag = tag.map(|tag| format!(":is({tag}, {})", svg_element_case(tag).unwrap_or(tag)));
    let parts: String = tag.into_iter().chain(step.filters().filter_map(narrowing)).collect();
    (!parts.is_empty()).then_some(parts)
}

fn is_plain(name: &str) -> bool {
    is_spellable(name) && !name.contains('.')
}

fn narrowing(condition: &Expr) -> Option<String> {
    let any = |all: Vec<String>| Some(format!(":is({})", all.join(", ")));
    match &condition.kind {
        Kind::Test(Test::Attribute(test)) => attribute(test),
        Kind::Test(Test::Aria(Aria::Says(Words::Attribute(name), _))) if is_plain(name) => {
            Some(format!("[{name}]"))
        }
        Kind::Test(Test::Aria(Aria::Role(role) | Aria::Cast { role, .. })) => {
            let tags = tags_for(role).into_iter().flat_map(|tag| implying(tag, role));
            any(tags.chain(words_for(role).map(|word| format!("[role*={word} i]"))).collect())
        }
        Kind::Test(Test::Aria(Aria::Label(_) | Aria::Says(Words::Label, _))) => Some(format!(
            ":is({}, [aria-label], [aria-labelledby], :enabled, :disabled)",
            LABELABLE.join(", ")
        )),
        Kind::Test(Test::State(state)) => Some(format!(":{}", state.name())),
        Kind::Test(Test::Browser(state)) => Some(format!(":{state}")),
        Kind::Or(all) => any(all.iter().map(narrowing).collect::<Option<_>>()?),
        Kind::Path(steps) => match &steps[..] {
            [step] if step.axis() == Some(Axis::Itself) => selector(step),
            _ => None,
        },
        _ => None,
    }
}

/// `input[type=checkbox i]`. With fewer candidates, a search can more often aim at its one match at once.
fn implying(tag: &str, role: &str) -> Vec<String> {
    match input_types_for(role) {
        Some(types) if tag == "input" => types.iter().map(|kind| format!("input[type={kind} i]")).collect(),
        _ => vec![tag.to_owned()],
    }
}

fn attribute(test: &AttributeTest) -> Option<String> {
    let name =
        test.name.local.as_deref().filter(|name| is_plain(name) && foreign_attribute_case(name).is_none());
    if test.name.space != Space::None {
        return None;
    }
    let mut selector = format!("[{}", name?);
    if let Some(value) = test.value.as_ref().filter(|value| {
        value.how != Match::Differs && !value.text.is_empty() && !value.text.contains('\u{FFFD}')
    }) {
        selector.push_str("*=");
        cssparser::serialize_string(&value.text, &mut selector).ok()?;
        selector.push_str(" i");
    }
    Some(selector + "]")
}
