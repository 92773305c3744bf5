//! One try of an assertion: what it reads of the page, and how it words what it saw.

use serde_json::Value;

use super::assertion::{Assertion, Subject, Wanted};
use super::finder::Finder;
use super::tab::{Approach, Tab};
use super::wire::{Stop, Try};
use crate::browser::live::protocol::{Carry, Report, Survey};
use crate::browser::live::snapshot::Snapshot;
use crate::engine::aria::SNAPSHOT_STATES;

/// How much of what was seen a message quotes.
const QUOTED: usize = 400;

/// What one look at the page has shown.
struct Finding {
    /// With the assertion's `not`.
    holds: bool,
    /// It follows "but".
    seen: String,
}

pub(super) async fn expect(assertion: &Assertion, finder: &mut Finder) -> Try<()> {
    let (name, finding) = match assertion.that {
        Subject::Url => ("the page".to_owned(), compare(assertion, &finder.tab.url().await?)?),
        Subject::Title => ("the page".to_owned(), compare(assertion, &finder.tab.title().await?)?),
        _ => {
            let found = finder.all(Approach::Reading).await?;
            (finder.described(), judge(assertion, &found, &finder.tab).await?)
        }
    };
    if finding.holds {
        return finder.report().await;
    }
    let not = if assertion.not { "not " } else { "" };
    Err(Stop::wait(format!("{name} {not}to {}, but {}", assertion.claim(), finding.seen)))
}

async fn judge(assertion: &Assertion, found: &[String], tab: &Tab) -> Try<Finding> {
    let count = format!("it has {} match{}", found.len(), if found.len() == 1 { "" } else { "es" });
    if let Some(Wanted::Count(wanted)) = assertion.wanted {
        return Ok(Finding { holds: (found.len() == wanted) != assertion.not, seen: count });
    }
    if assertion.is_of_list() {
        return compare(assertion, &read(assertion, found, tab).await?.into());
    }
    let [element] = found else {
        return Ok(Finding { holds: found.is_empty() && assertion.holds_of_nothing(), seen: count });
    };
    if let Some(template) = assertion.template()? {
        let (snapshot, number) = snapshot_of(element, SNAPSHOT_STATES, tab).await?;
        let mismatch = template.mismatch(snapshot.page()?.element(number)?)?;
        let holds = mismatch.is_some() == assertion.not;
        return Ok(Finding {
            holds,
            seen: mismatch.map_or("it does".to_owned(), |diff| format!("it differs\n\n{diff}")),
        });
    }
    match assertion.that {
        Subject::AccessibleName => compare(assertion, &name_of(element, tab).await?.into()),
        _ => compare(assertion, &read(assertion, found, tab).await?.pop().unwrap_or_default()),
    }
}

async fn read(assertion: &Assertion, elements: &[String], tab: &Tab) -> Try<Vec<Value>> {
    let what = match (assertion.state(), assertion.that) {
        (Some((state, _)), _) => state,
        (_, Subject::Value) => "value",
        (_, Subject::Values) => "values",
        (_, Subject::Attribute) => "attribute",
        (_, Subject::Css) => "css",
        (_, Subject::Class | Subject::ContainClass) => "class",
        _ => "text",
    };
    tab.read(elements, what, &assertion.name).await
}

fn compare(assertion: &Assertion, seen: &Value) -> Try<Finding> {
    // Neither the assertion nor its opposite holds of an element that cannot have the state.
    if seen.is_null() && assertion.that != Subject::Attribute {
        return Ok(Finding { holds: false, seen: "it is no such control".to_owned() });
    }
    let has = format!("it has {}", quoted(seen));
    let (fits, seen) = match (assertion.state(), &assertion.wanted) {
        (Some((state, wanted)), _) => {
            (*seen == wanted, format!("it is {}{state}", if *seen == true { "" } else { "not " }))
        }
        (None, Some(wanted)) => (assertion.fits(seen, wanted)?, has),
        (None, None) => (!seen.is_null(), has),
    };
    Ok(Finding { holds: fits != assertion.not, seen })
}

fn quoted(seen: &Value) -> String {
    let text = match seen {
        Value::Null => "none".to_owned(),
        Value::String(text) => format!("{text:?}"),
        Value::Array(all) => format!("[{}]", all.iter().map(quoted).collect::<Vec<_>>().join(", ")),
        other => other.to_string(),
    };
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// The element with all that its name and its content are made of, and the number of its row.
async fn snapshot_of(element: &String, states: &[&str], tab: &Tab) -> Try<(Snapshot, usize)> {
    let request = Survey {
        wants: Some(Vec::new()),
        deep_start: true,
        rendering: true,
        states: states.iter().map(|state| (*state).to_owned()).collect(),
        carry: Carry::Numbered(Vec::new()),
        ..Survey::default()
    };
    let reply = Report::parse(tab.search(request.script(), std::slice::from_ref(element)).await?.text()?)?;
    reply.snapshot.zip(reply.start).ok_or_else(|| Stop::upset("the page to keep the element"))
}

/// What is hidden has no name. What is only inert, as behind a modal dialog, keeps it.
async fn name_of(element: &String, tab: &Tab) -> Try<String> {
    let (snapshot, number) = snapshot_of(element, &[], tab).await?;
    let page = snapshot.without_inertness().page()?;
    let element = page.element(number)?;
    Ok(if element.hiding().is_some() { String::new() } else { element.accessible_name() })
}
