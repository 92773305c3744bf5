//! Selenium's relative locators, as in `{"root": {"tag name": "p"}, "filters": [{"kind": "above", "args": [{"id": "go"}]}]}`.
//!
//! The driver runs one as a script, so each plain locator in it is searched for once more, and watched by itself.

use serde_json::{Value, json};

use super::Watcher;
use crate::browser::upkeep::events::Answer;
use crate::browser::upkeep::records::By;
use crate::browser::upkeep::trial::Search;

/// A plain locator within a relative one.
struct Part {
    /// Where it is, as a JSON pointer.
    pointer: String,
    locator: By,
    /// The root takes all its matches, and an anchor the first.
    many: bool,
}

/// `None` for an anchor that is an element, and for a distance.
fn part_at(relative: &Value, pointer: String, many: bool) -> Option<Part> {
    let (by, value) = relative.pointer(&pointer)?.as_object()?.iter().next()?;
    let locator = By::new(by, value.as_str()?);
    let is_plain = locator.is_simple() || by == By::CSS || by == By::XPATH;
    is_plain.then_some(Part { pointer, locator, many })
}

fn parts(relative: &Value) -> Vec<Part> {
    let mut parts = Vec::from_iter(part_at(relative, "/root".to_owned(), true));
    for (number, filter) in relative["filters"].as_array().into_iter().flatten().enumerate() {
        for argument in 0..filter["args"].as_array().map_or(0, Vec::len) {
            parts.extend(part_at(relative, format!("/filters/{number}/args/{argument}"), false));
        }
    }
    parts
}

impl Watcher {
    /// `call` has what all the parts share. The answer has the relative locator anew if a part was replaced.
    pub(super) async fn searched_relatively(&mut self, mut relative: Value, call: &Search) -> Answer {
        let (mut notes, mut is_replaced) = (Vec::new(), false);
        for Part { pointer, locator, many } in parts(&relative) {
            let Some(mut elements) = self.probe.find(&call.driver, &locator).await else { continue };
            if !many {
                elements.truncate(1);
            }
            let search = Search { locator, many, count: elements.len(), elements, ..call.clone() };
            let answer = self.searched(&search).await;
            notes.extend(answer.notes);
            if let (Some(By { by, value }), Some(part)) = (answer.heal, relative.pointer_mut(&pointer)) {
                *part = json!({by: value});
                is_replaced = true;
            }
        }
        Answer { relative: is_replaced.then_some(relative), notes, ..Answer::default() }
    }
}
