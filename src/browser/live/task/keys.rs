//! The names of keys, and WebDriver's actions that press them.

use serde_json::{Value, json};

use crate::{Error, ErrorKind, Result};

#[rustfmt::skip]
const NAMED: [(&str, char); 51] = [
    ("Backspace", '\u{E003}'), ("Tab", '\u{E004}'), ("Enter", '\u{E006}'), ("NumpadEnter", '\u{E007}'),
    ("Shift", '\u{E008}'), ("Control", '\u{E009}'), ("Alt", '\u{E00A}'), ("Meta", '\u{E03D}'),
    ("ShiftLeft", '\u{E008}'), ("ControlLeft", '\u{E009}'), ("AltLeft", '\u{E00A}'), ("MetaLeft", '\u{E03D}'),
    ("ShiftRight", '\u{E050}'), ("ControlRight", '\u{E051}'), ("AltRight", '\u{E052}'), ("MetaRight", '\u{E053}'),
    ("Pause", '\u{E00B}'), ("Escape", '\u{E00C}'), ("PageUp", '\u{E00E}'), ("PageDown", '\u{E00F}'),
    ("End", '\u{E010}'), ("Home", '\u{E011}'), ("ArrowLeft", '\u{E012}'), ("ArrowUp", '\u{E013}'),
    ("ArrowRight", '\u{E014}'), ("ArrowDown", '\u{E015}'), ("Insert", '\u{E016}'), ("Delete", '\u{E017}'),
    ("NumpadMultiply", '\u{E024}'), ("NumpadAdd", '\u{E025}'), ("NumpadSubtract", '\u{E027}'),
    ("NumpadDecimal", '\u{E028}'), ("NumpadDivide", '\u{E029}'), ("Space", ' '), ("Backquote", '`'), ("Minus", '-'),
    ("Equal", '='), ("Backslash", '\\'), ("BracketLeft", '['), ("BracketRight", ']'), ("Semicolon", ';'),
    ("Quote", '\''), ("Comma", ','), ("Period", '.'), ("Slash", '/'), ("Cancel", '\u{E001}'), ("Help", '\u{E002}'),
    ("Clear", '\u{E005}'), ("\n", '\u{E006}'), ("\r", '\u{E006}'), ("\t", '\u{E004}'),
];

fn key(name: &str, is_mac: bool) -> Option<char> {
    let name = match name {
        "ControlOrMeta" if is_mac => "Meta",
        "ControlOrMeta" => "Control",
        _ => name,
    };
    let single = |text: &str| text.parse::<char>().ok();
    let numbered = |start: &str, numbers: std::ops::RangeInclusive<u32>, first: u32| {
        let number = name.strip_prefix(start)?.parse().ok().filter(|own| numbers.contains(own))?;
        char::from_u32(first + number - numbers.start())
    };
    let named = NAMED.iter().find(|(own, _)| *own == name).map(|(_, key)| *key);
    named
        .or_else(|| single(name))
        .or_else(|| {
            single(name.strip_prefix("Key")?)
                .filter(char::is_ascii_uppercase)
                .map(|own| own.to_ascii_lowercase())
        })
        .or_else(|| single(name.strip_prefix("Digit")?).filter(char::is_ascii_digit))
        .or_else(|| numbered("F", 1..=12, 0xE031))
        .or_else(|| numbered("Numpad", 0..=9, 0xE01A))
}

fn keyboard(strokes: impl Iterator<Item = (&'static str, char)>) -> Value {
    let actions: Vec<_> = strokes.map(|(way, key)| json!({"type": way, "value": key})).collect();
    json!([{"type": "key", "id": "key", "actions": actions}])
}

/// Keys that are held together, such as `Shift+Tab` or `Control++`.
pub(super) fn chord(text: &str, is_mac: bool) -> Result<Value> {
    let (mut keys, mut rest) = (Vec::new(), Some(text));
    while let Some(text) = rest {
        let plus = text.char_indices().skip(1).find(|(_, letter)| *letter == '+').map(|(place, _)| place);
        let name = &text[..plus.unwrap_or(text.len())];
        keys.push(key(name, is_mac).ok_or_else(|| {
            Error::new(ErrorKind::Syntax, format!("no key is named {name:?}"))
                .with_help("a key is one character, or a name such as `Enter`, `ArrowLeft` or `Control`")
                .suggest(name, NAMED.map(|(own, _)| own))
        })?);
        rest = plus.map(|plus| &text[plus + 1..]);
    }
    Ok(keyboard(keys.iter().map(|own| ("keyDown", *own)).chain(keys.iter().rev().map(|own| ("keyUp", *own)))))
}

/// One key for each character.
pub(super) fn sequence(text: &str) -> Value {
    let keys = text.chars().map(|letter| key(letter.encode_utf8(&mut [0; 4]), false).unwrap_or(letter));
    keyboard(keys.flat_map(|own| [("keyDown", own), ("keyUp", own)]))
}
