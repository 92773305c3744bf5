//! Keeps of a snapshot only what matching needs. Every row keeps its number.

use rustc_hash::FxHashSet;

use super::records::{By, Finding, hash};
use super::secrets::{Filter, Secrets};
use crate::browser::live::snapshot::{Row, Snapshot};
use crate::locators::page::words::{is_test_id, looks_generated};

/// Hidden fields hold plain words too, such as the name of an action.
const SHORTEST_HIDDEN_ECHO: usize = 12;
const LONGEST_DATA: usize = 48;
/// The page's author chose these, whatever a field happens to hold.
#[rustfmt::skip]
const STRUCTURAL: [&str; 22] = [
    "id", "class", "name", "for", "type", "role", "rel", "lang", "slot", "scope", "colspan", "rowspan", "method",
    "list", "tabindex", "itemprop", "formcontrolname", "ng-model", "ng-reflect-name", "aria-labelledby",
    "aria-controls", "aria-owns",
];
const ADDRESSES: [&str; 5] = ["href", "src", "action", "formaction", "xlink:href"];
const WORDS: [&str; 5] = ["alt", "title", "placeholder", "label", "aria-label"];
#[rustfmt::skip]
const STATES: [&str; 21] = [
    "checked", "selected", "disabled", "readonly", "required", "multiple", "hidden", "open", "inert",
    "contenteditable", "aria-checked", "aria-selected", "aria-disabled", "aria-expanded", "aria-pressed",
    "aria-hidden", "aria-current", "aria-invalid", "aria-busy", "aria-level", "aria-modal",
];

fn kind(row: &Row) -> String {
    row.get("type").unwrap_or_default().to_ascii_lowercase()
}

/// Whether its value is a caption or a choice, and no user's text.
fn offers_value(row: &Row) -> bool {
    matches!(&*row.name, "button" | "option")
        || row.name == "input"
            && ["button", "submit", "reset", "image", "checkbox", "radio"].contains(&&*kind(row))
}

fn is_editable(row: &Row) -> bool {
    row.get("contenteditable").is_some_and(|value| !value.eq_ignore_ascii_case("false"))
}

/// A short `data-` attribute may name a row, unless its name or its shape says that it is a value or a key.
fn is_naming_data(name: &str, value: &str) -> bool {
    let private =
        ["value", "token", "secret", "pass", "key", "csrf", "auth", "session", "nonce", "signature"];
    let is_plain = |c: char| c.is_alphanumeric() || " -_.".contains(c);
    name.starts_with("data-")
        && !private.iter().any(|word| name.contains(word))
        && value.len() <= LONGEST_DATA
        && value.chars().all(is_plain)
        && (!looks_generated(value) || value.chars().all(|c| c.is_ascii_digit()))
}

pub(super) fn scrubbed(snapshot: &Snapshot, secrets: &Secrets) -> Snapshot {
    let held = snapshot.rows.iter().filter(|row| !offers_value(row)).filter_map(|row| {
        let of_custom_element = if row.name.contains('-') { row.get("value") } else { None };
        let value = row.value.as_deref().or(of_custom_element);
        value.filter(|value| kind(row) != "hidden" || value.len() >= SHORTEST_HIDDEN_ECHO)
    });
    let (typed, all) = (secrets.filter(std::iter::empty()), secrets.filter(held));
    let ids: FxHashSet<_> = snapshot.rows.iter().filter_map(|row| row.get("id")).collect();
    let mut clean =
        Snapshot { rows: Vec::with_capacity(snapshot.rows.len()), frames: Vec::new(), ..*snapshot };
    let mut is_private = Vec::with_capacity(snapshot.rows.len());
    for row in &snapshot.rows {
        let is_inside = is_private.get(row.parent) == Some(&true);
        is_private.push(
            is_inside
                || is_editable(row)
                || matches!(&*row.name, "script" | "style" | "textarea" | "noscript"),
        );
        let kept = |[name, value, space]: &[String; 3]| {
            let key = name.as_str();
            let is_caption = WORDS.contains(&key) || key == "value" && offers_value(row);
            let value = if STRUCTURAL.contains(&key) || STATES.contains(&key) || is_test_id(key) {
                typed.blanked(value)
            } else if ADDRESSES.contains(&key) {
                all.blanked(&address(value, &ids))
            } else if is_caption || is_naming_data(key, value) {
                prose(value, &all)
            } else {
                return None;
            };
            Some([name.clone(), value, space.clone()])
        };
        let (text, attributes) = if is_inside {
            (None, Vec::new())
        } else {
            (
                row.text.as_deref().map(|text| prose(text, &all)),
                row.attributes.iter().filter_map(kept).collect(),
            )
        };
        clean.rows.push(Row {
            parent: row.parent,
            text,
            shadow: row.shadow,
            name: row.name.clone(),
            space: row.space.clone(),
            attributes,
            display: row.display.clone(),
            invisible: row.invisible,
            slot: row.slot,
            ..Row::default()
        });
    }
    clean
}

fn prose(text: &str, filter: &Filter) -> String {
    let text = filter.blanked(text);
    let is_address =
        |word: &str| word.contains("://") || word.split_once('?').is_some_and(|(_, rest)| rest.contains('='));
    if !is_address(&text) {
        return text;
    }
    let words = text
        .split(' ')
        .map(|word| if is_address(word) { address(word, &FxHashSet::default()) } else { word.to_owned() });
    words.collect::<Vec<_>>().join(" ")
}

/// The address without its credentials and its port. Its query string, and a fragment that names no element,
/// become four digits of a hash: too few to tell what they were, and enough to tell one link from the next.
fn address(text: &str, ids: &FxHashSet<&str>) -> String {
    if ["javascript:", "data:"]
        .iter()
        .any(|scheme| text.trim_start().to_ascii_lowercase().starts_with(scheme))
    {
        return text.split_inclusive(':').next().unwrap_or_default().to_owned();
    }
    let text = match text.split_once("//").filter(|(scheme, _)| !scheme.contains(['?', '#', '/'])) {
        Some((scheme, rest)) => {
            let (authority, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
            let host = authority.rsplit('@').next().unwrap_or_default();
            format!("{scheme}//{}{rest}", host.split(':').next().unwrap_or_default())
        }
        None => text.to_owned(),
    };
    let (path, rest) = text.split_at(text.find(['?', '#', ';']).unwrap_or(text.len()));
    let is_kept = rest.len() <= 1 || rest.strip_prefix('#').is_some_and(|id| ids.contains(id));
    if is_kept { text } else { format!("{path}?{}", &hash(&[rest])[..4]) }
}

impl By {
    pub fn blanked(&self, filter: &Filter) -> Self {
        Self::new(&self.by, &filter.blanked(&self.value))
    }
}

impl Finding {
    pub fn blank(&mut self, filter: &Filter) {
        let mut texts = vec![&mut self.before, &mut self.surroundings, &mut self.cause, &mut self.reason];
        texts.extend(&mut self.instead);
        let mut locators = vec![&mut self.locator];
        locators.extend(&mut self.repairs);
        let mut renames = Vec::from_iter(&mut self.renames);
        for candidate in &mut self.candidates {
            texts.extend([&mut candidate.element, &mut candidate.reason]);
            texts.extend(&mut candidate.drops);
            locators.extend(candidate.locator.iter_mut().chain(&mut candidate.others));
            renames.extend(&mut candidate.renames);
        }
        texts.extend(locators.into_iter().map(|locator| &mut locator.value));
        texts.extend(renames.into_iter().flat_map(|rename| [&mut rename.old.value, &mut rename.new.value]));
        for text in texts {
            *text = filter.blanked(text);
        }
    }
}

/// A test's parameters may be anything, so its name is stored without them.
pub(super) fn test_name(name: &str, filter: &Filter) -> String {
    match name.split_once('[') {
        Some((start, _)) => format!("{}[…]", filter.blanked(start)),
        None => filter.blanked(name),
    }
}
