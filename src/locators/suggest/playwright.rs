//! The locators that a user of Playwright would write: by role, label or test id first.

use super::{OFFERED, Suggester, Suggestion};
use crate::compile::chain::{Chain, ChainCall, Value};
use crate::compile::ir::Words;
use crate::locators::page::items::is_marked_as_item;
use crate::markup::spaced;
use crate::{Element, Query, Result, Target, Translator};

const LONGEST_TEXT: usize = 80;
/// How many of the elements around it are tried as its scope, and how many texts of a row.
const SCOPES: usize = 8;
const TEXTS: usize = 3;

/// Each call that may find the element, with what it goes by.
fn calls(element: Element<'_>) -> Vec<(ChainCall, &'static str)> {
    let text = |text: &str| Value::Text(text.to_owned());
    let is_short = |text: &String| !text.is_empty() && text.chars().count() <= LONGEST_TEXT;
    let read = |words: Words| {
        element.on_page(|page, id| page.texts(&words, id)).iter().map(|text| spaced(text)).find(is_short)
    };
    let both =
        |call: ChainCall, reason| [(call.clone(), reason), (call.with("exact", Value::Truth(true)), reason)];
    let role = element
        .role()
        .filter(|role| !matches!(*role, "generic" | "none" | "paragraph"))
        .map(|role| ChainCall::new("getByRole", text(role)));
    let named = role
        .clone()
        .zip(read(Words::Name))
        .map(|(call, name)| both(call.with("name", text(&name)), "its role and name"));
    let mut all: Vec<_> = named.into_iter().flatten().collect();
    all.extend(
        read(Words::Label)
            .into_iter()
            .flat_map(|label| both(ChainCall::new("getByLabel", text(&label)), "its label")),
    );
    all.extend(element.get("data-testid").map(|id| (ChainCall::new("getByTestId", text(id)), "its test id")));
    for (method, name, reason) in [
        ("getByPlaceholder", "placeholder", "its placeholder"),
        ("getByAltText", "alt", "its alternative text"),
        ("getByTitle", "title", "its title"),
    ] {
        all.extend(
            element
                .get(name)
                .map(str::to_owned)
                .filter(is_short)
                .into_iter()
                .flat_map(|value| both(ChainCall::new(method, text(&value)), reason)),
        );
    }
    all.extend(
        read(Words::Text)
            .into_iter()
            .flat_map(|words| both(ChainCall::new("getByText", text(&words)), "its text")),
    );
    all.extend(role.map(|call| (call, "its role")));
    all
}

/// The chains that may find an element around another: as any element, or as a row by its words.
fn scopes(around: Element<'_>) -> Vec<Vec<ChainCall>> {
    let role = if is_marked_as_item(around) { around.role() } else { None };
    let texts =
        around.itertext().map(spaced).filter(|text| (1..=LONGEST_TEXT).contains(&text.len())).take(TEXTS);
    let by_words = texts.filter_map(|text| {
        Some(vec![
            ChainCall::new("getByRole", Value::Text(role?.to_owned())),
            ChainCall::new("filter", None).with("hasText", Value::Text(text)),
        ])
    });
    let by_itself =
        calls(around).into_iter().filter(|(call, _)| matches!(call.method, "getByRole" | "getByTestId"));
    by_words.chain(by_itself.map(|(call, _)| vec![call])).collect()
}

impl<'d> Suggester<'d> {
    pub(super) fn for_playwright(&self, element: Element<'d>) -> Result<Vec<Suggestion>> {
        let (last_calls, translator) =
            (calls(element), Translator::new(Target::Playwright).markup(self.document.markup()));
        let above = std::iter::successors(element.parent(), |inner| inner.parent()).take(SCOPES);
        let mut found = Vec::<Suggestion>::new();
        for scope in [Vec::new()].into_iter().chain(above.flat_map(scopes)) {
            for (call, reason) in &last_calls {
                let reason =
                    format!("by {reason}{}", if scope.is_empty() { "" } else { ", within what it is in" });
                if found.len() == OFFERED || found.iter().any(|known| known.reason == reason) {
                    continue;
                }
                let query = Query::playwright(
                    &Chain([&scope[..], std::slice::from_ref(call)].concat()).source(None),
                )?;
                if self.document.all(&query)? == [element] {
                    found.push(Suggestion { translation: translator.translate(query)?, reason });
                }
            }
            if !found.is_empty() {
                return Ok(found);
            }
        }
        self.best(element, OFFERED)
    }
}
