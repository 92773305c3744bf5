//! Prints an outline as YAML, and quotes what Playwright quotes.

use super::outline::{Child, Entry, Outline};

/// A longer name is left out, since a key of YAML has at most 1,024 characters.
const LONGEST_NAME: usize = 900;

pub(super) fn yaml(outline: &Outline) -> String {
    let mut lines = Vec::new();
    let mut pending: Vec<_> = outline.0[0].children.iter().rev().map(|child| (0, child)).collect();
    while let Some((depth, child)) = pending.pop() {
        let indent = "  ".repeat(depth);
        let entry = match child {
            Child::Text(text) => {
                lines.push(format!("{indent}- text: {}", value(text)));
                continue;
            }
            Child::Entry(place) => &outline.0[*place],
        };
        let key = key(entry);
        let properties = [("url", &entry.url), ("placeholder", &entry.placeholder)];
        let properties: Vec<_> =
            properties.iter().filter_map(|(name, text)| Some((name, text.as_ref()?))).collect();
        match (&properties[..], &entry.children[..]) {
            ([], []) => lines.push(format!("{indent}- {key}")),
            ([], [Child::Text(only)]) => lines.push(format!("{indent}- {key}: {}", value(only))),
            (_, children) => {
                lines.push(format!("{indent}- {key}:"));
                lines.extend(
                    properties.iter().map(|(name, text)| format!("{indent}  - /{name}: {}", value(text))),
                );
                pending.extend(children.iter().rev().map(|child| (depth + 1, child)));
            }
        }
    }
    lines.join("\n")
}

/// `checkbox "Green" [checked]`
fn key(entry: &Entry) -> String {
    let mut key = entry.role.to_owned();
    if (1..=LONGEST_NAME).contains(&entry.name.encode_utf16().count()) {
        key += &format!(" {}", serde_json::Value::from(entry.name.as_str()));
    }
    for (state, setting) in &entry.states {
        match setting.as_str() {
            "false" | "0" => {}
            "true" => key += &format!(" [{state}]"),
            _ => key += &format!(" [{state}={setting}]"),
        }
    }
    if needs_quotes(&key) { format!("'{}'", key.replace('\'', "''")) } else { key }
}

fn value(text: &str) -> String {
    if !needs_quotes(text) {
        return text.to_owned();
    }
    let escaped = text.chars().map(|letter| match letter {
        '"' | '\\' | '\n' | '\r' | '\t' => letter.escape_default().to_string(),
        '\u{8}' => r"\b".to_owned(),
        '\u{c}' => r"\f".to_owned(),
        _ if letter.is_control() => format!(r"\x{:02x}", u32::from(letter)),
        _ => letter.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn needs_quotes(text: &str) -> bool {
    let is_space = |letter: char| letter.is_whitespace() || letter == '\u{feff}';
    let mut neighbours = text.chars().zip(text.chars().skip(1));
    let starts_a_value_or_comment =
        neighbours.any(|(one, next)| one == ':' && is_space(next) || is_space(one) && next == '#');
    let has_marked_end = text.trim_matches(is_space) != text
        || text.starts_with(['-', '&', '*', '[', ']', ',', '?', '!', '>', '|', '@', '"', '\'', '#', '%'])
        || text.ends_with(':');
    let has_marked_letter =
        text.contains(|letter: char| letter.is_control() && letter != '\t' || "{}`".contains(letter));
    starts_a_value_or_comment || has_marked_end || has_marked_letter || reads_as_another_type(text)
}

/// Whether YAML or JavaScript would take it for a number, a truth value or nothing.
fn reads_as_another_type(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    let has_base = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().any(|(prefix, base)| {
        lower
            .strip_prefix(prefix)
            .is_some_and(|digits| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(base)))
    });
    let is_decimal = text.contains(|letter: char| letter.is_ascii_digit()) && text.parse::<f64>().is_ok();
    let is_word =
        ["", "~", "null", "true", "false", "yes", "no", "y", "n", "on", "off"].contains(&lower.as_str());
    let is_unbounded = matches!(text, "Infinity" | "+Infinity")
        || matches!(lower.as_str(), ".inf" | "+.inf" | ".nan" | "+.nan");
    has_base || is_decimal || is_word || is_unbounded
}
