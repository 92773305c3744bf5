//! Selenium's relative locators, as in `{"root": {"tag name": "p"}, "filters": [{"kind": "above", "args": [{"id": "go"}]}]}`.
//!
//! The driver runs one as a script, so each plain locator in it is searched for once more, and watched by itself.

use serde_json::{Value, json};

use super::SuiteWatcher;
use crate::browser::upkeep::events::WatchAnswer;
use crate::browser::upkeep::records::By;
use crate::browser::upkeep::trial::SuiteSearch;

/// A plain locator within a relative one.
struct RelativePart {
    /// Where it is, as a JSON pointer.
    pointer: String,
    locator: By,
    /// The root takes all its matches, and an anchor the first.
    many: bool,
}

/// Those of the root and the anchors at that pointer. An anchor may also be an element, or a relative locator itself.
fn parts(whole: &Value, pointer: &str) -> Vec<RelativePart> {
    let filters = whole.pointer(&format!("{pointer}/filters")).and_then(Value::as_array);
    let mut places = vec![(format!("{pointer}/root"), true)];
    for (number, filter) in filters.into_iter().flatten().enumerate() {
        let arguments = 0..filter["args"].as_array().map_or(0, Vec::len);
        places
            .extend(arguments.map(|argument| (format!("{pointer}/filters/{number}/args/{argument}"), false)));
    }
    let mut all = Vec::new();
    for (pointer, many) in places {
        let entry = whole.pointer(&pointer).and_then(Value::as_object).and_then(|part| part.iter().next());
        match entry {
            Some((key, _)) if key == "relative" => all.extend(parts(whole, &format!("{pointer}/relative"))),
            Some((by, Value::String(value))) => {
                let locator = By::new(by, value);
                if locator.is_simple() || by == By::CSS || by == By::XPATH {
                    all.push(RelativePart { pointer, locator, many });
                }
            }
            _ => {}
        }
    }
    all
}

impl SuiteWatcher {
    /// `call` has what all the parts share. The answer has the relative locator anew if a part was replaced.
    pub(super) async fn searched_relatively(
        &mut self,
        mut relative: Value,
        call: &SuiteSearch,
    ) -> WatchAnswer {
        let (mut notes, mut is_replaced) = (Vec::new(), false);
        for RelativePart { pointer, locator, many } in parts(&relative, "") {
            let Some(mut elements) = self.probe.find(&call.driver, &locator).await else { continue };
            if !many {
                elements.truncate(1);
            }
            let search = SuiteSearch { locator, many, count: elements.len(), elements, ..call.clone() };
            let answer = self.searched(&search).await;
            notes.extend(answer.notes);
            if let (Some(By { by, value }), Some(part)) = (answer.heal, relative.pointer_mut(&pointer)) {
                *part = json!({by: value});
                is_replaced = true;
            }
        }
        WatchAnswer { relative: is_replaced.then_some(relative), notes, ..WatchAnswer::default() }
    }
}
