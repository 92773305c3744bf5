//! Takes out of a snapshot all that must never be stored. Every row keeps its number.

use super::records::hash;
use crate::live::snapshot::{Row, Snapshot};

/// A shorter value is removed from its field, but is too common to be removed wherever it occurs.
const SHORTEST_ECHO: usize = 4;
/// Hidden fields hold plain words too, such as the name of an action.
const SHORTEST_HIDDEN_ECHO: usize = 12;
const ADDRESSES: [&str; 9] =
    ["href", "src", "srcset", "action", "formaction", "poster", "data", "ping", "xlink:href"];
/// The page's author chose these, whatever a user happens to type.
const STRUCTURAL: [&str; 6] = ["id", "class", "name", "for", "type", "role"];

fn kind(row: &Row) -> String {
    row.get("type").unwrap_or_default().to_ascii_lowercase()
}

/// Whether its value is a user's or a secret, and no caption or choice.
fn holds_input(row: &Row) -> bool {
    row.name == "textarea"
        || row.name == "input"
            && !["button", "submit", "reset", "image", "checkbox", "radio"].contains(&&*kind(row))
}

fn is_editable(row: &Row) -> bool {
    row.get("contenteditable").is_some_and(|value| !value.eq_ignore_ascii_case("false"))
}

/// `typed` is what the suite has typed so far, which a later page may show.
pub(super) fn scrubbed(snapshot: &Snapshot, typed: &[String]) -> Snapshot {
    let held = snapshot.rows.iter().filter(|row| holds_input(row)).filter_map(|row| {
        row.value.as_deref().filter(|value| kind(row) != "hidden" || value.len() >= SHORTEST_HIDDEN_ECHO)
    });
    let mut secrets: Vec<&str> = held
        .chain(typed.iter().map(String::as_str))
        .map(str::trim)
        .filter(|secret| secret.len() >= SHORTEST_ECHO)
        .collect();
    secrets.sort_by_key(|secret| (std::cmp::Reverse(secret.len()), *secret));
    secrets.dedup();
    let without_secrets = |text: &str| {
        secrets.iter().fold(text.to_owned(), |text, secret| {
            if text.contains(secret) { text.replace(secret, "…") } else { text }
        })
    };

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
        let kept = row.attributes.iter().filter(|[name, ..]| {
            let is_input =
                matches!(&**name, "value" | "aria-valuenow" | "aria-valuetext") && holds_input(row);
            let is_script = name.starts_with("on") || matches!(&**name, "srcdoc" | "nonce");
            !(is_inside || is_input || is_script || name == "content" && row.name == "meta")
        });
        let attributes = kept.map(|[name, value, space]| {
            let value = without_parameters(value, ADDRESSES.contains(&&**name));
            [
                name.clone(),
                if STRUCTURAL.contains(&&**name) { value } else { without_secrets(&value) },
                space.clone(),
            ]
        });
        clean.rows.push(Row {
            parent: row.parent,
            text: row
                .text
                .as_deref()
                .filter(|_| !is_inside)
                .map(|text| without_secrets(&without_parameters(text, false))),
            shadow: row.shadow,
            name: row.name.clone(),
            space: row.space.clone(),
            attributes: attributes.collect(),
            display: row.display.clone(),
            invisible: row.invisible,
            slot: row.slot,
            ..Row::default()
        });
    }
    clean
}

/// Each address in the text, without its credentials and its port. Its query string becomes four
/// digits of a hash: too few to tell what it was, and enough to tell one link from the next.
fn without_parameters(text: &str, is_address: bool) -> String {
    if is_address
        && ["javascript:", "data:"]
            .iter()
            .any(|scheme| text.trim_start().to_ascii_lowercase().starts_with(scheme))
    {
        return text.split_inclusive(':').next().unwrap_or_default().to_owned();
    }
    let address = |word: &str| {
        let has_parameters =
            |place: &usize| word[*place..].contains('=') || is_address && word[*place..].starts_with('?');
        let (path, parameters) = word.split_at(
            word.find(['?', '#', ';'])
                .filter(|place| has_parameters(place) && (is_address || word[*place..].starts_with('?')))
                .unwrap_or(word.len()),
        );
        let mark =
            if parameters.is_empty() { String::new() } else { format!("?{}", &hash(&[parameters])[..4]) };
        let path = match path.split_once("://") {
            Some((scheme, rest)) => {
                let (authority, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
                let host = authority.rsplit('@').next().unwrap_or_default();
                format!("{scheme}://{}{rest}", host.split(':').next().unwrap_or_default())
            }
            None => path.to_owned(),
        };
        path + mark.as_str()
    };
    match text.contains(['?', '#', ';', '/']) {
        // One address may have spaces in its query string.
        true if is_address && !text.contains(", ") => address(text),
        true => text.split(' ').map(address).collect::<Vec<_>>().join(" "),
        false => text.to_owned(),
    }
}
