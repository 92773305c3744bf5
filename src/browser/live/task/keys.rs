//! The names of keys, which are Playwright's, and WebDriver's characters for them.

use std::ops::RangeInclusive;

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

/// The keys for which WebDriver has no character, with their `keyCode`. A script plays their events.
#[rustfmt::skip]
const SCRIPTED: [(&str, u8); 12] = [
    ("AltGraph", 225), ("AudioVolumeDown", 174), ("AudioVolumeMute", 173), ("AudioVolumeUp", 175), ("CapsLock", 20),
    ("ContextMenu", 93), ("MediaPlayPause", 179), ("MediaTrackNext", 176), ("MediaTrackPrevious", 177),
    ("NumLock", 144), ("PrintScreen", 44), ("ScrollLock", 145),
];

/// Shift, Control, Alt and Meta on the left, and then on the right.
pub(super) const MODIFIERS: [char; 8] =
    ['\u{E008}', '\u{E009}', '\u{E00A}', '\u{E03D}', '\u{E050}', '\u{E051}', '\u{E052}', '\u{E053}'];
/// How a `KeyboardEvent` calls them.
const MODIFIER_FLAGS: [&str; 4] = ["shiftKey", "ctrlKey", "altKey", "metaKey"];
/// WebDriver's characters for the keys that have a name.
const SPECIAL: RangeInclusive<char> = '\u{E000}'..='\u{E05D}';

/// WebDriver's character for the key of that name.
pub(super) fn key(name: &str, is_mac: bool) -> Option<char> {
    let name = match name {
        "ControlOrMeta" if is_mac => "Meta",
        "ControlOrMeta" => "Control",
        _ => name,
    };
    let after = |start: &str| name.strip_prefix(start)?.parse::<char>().ok();
    let numbered = |start: &str, numbers: RangeInclusive<u32>, first: u32| {
        let number = name.strip_prefix(start)?.parse().ok().filter(|number| numbers.contains(number))?;
        char::from_u32(first + number - numbers.start())
    };
    let named = NAMED.iter().find(|(known, _)| *known == name).map(|(_, key)| *key);
    named
        .or_else(|| name.parse().ok())
        .or_else(|| after("Key").filter(char::is_ascii_uppercase).map(|letter| letter.to_ascii_lowercase()))
        .or_else(|| after("Digit").filter(char::is_ascii_digit))
        .or_else(|| numbered("F", 1..=12, 0xE031))
        .or_else(|| numbered("Numpad", 0..=9, 0xE01A))
}

/// A key that is held during a click.
pub(super) fn modifier(name: &str, is_mac: bool) -> Result<char> {
    key(name, is_mac).filter(|key| MODIFIERS.contains(key)).ok_or_else(|| {
        Error::new(ErrorKind::Syntax, format!("{name:?} is no modifier"))
            .with_help("use `Alt`, `Control`, `ControlOrMeta`, `Meta` or `Shift`")
    })
}

fn flag_of(key: char) -> Option<&'static str> {
    let place = MODIFIERS.iter().position(|modifier| *modifier == key)?;
    Some(MODIFIER_FLAGS[place % MODIFIER_FLAGS.len()])
}

/// Keys that are held together, such as `Shift+Tab` or `Control++`.
pub(super) struct Chord {
    /// In the order in which they go down.
    pub keys: Vec<char>,
    /// A last key that WebDriver cannot press.
    pub scripted: Option<(&'static str, u8)>,
}

impl Chord {
    pub fn parse(text: &str, is_mac: bool) -> Result<Self> {
        let mut chord = Self { keys: Vec::new(), scripted: None };
        for name in names(text) {
            if let Some((scripted, _)) = chord.scripted {
                return Err(Error::new(
                    ErrorKind::Syntax,
                    format!("WebDriver cannot hold `{scripted}` down"),
                ));
            }
            chord.scripted = SCRIPTED.into_iter().find(|(scripted, _)| *scripted == name);
            if chord.scripted.is_none() {
                chord.keys.push(key(name, is_mac).ok_or_else(|| unknown(name))?);
            }
        }
        // A driver adds Shift to a capital, and `Control+Z` would then redo.
        if chord.is_command() && !chord.flags().contains(&"shiftKey") {
            chord.keys.iter_mut().for_each(char::make_ascii_lowercase);
        }
        Ok(chord)
    }

    /// Its modifiers, as a `KeyboardEvent` calls them.
    pub fn flags(&self) -> Vec<&'static str> {
        self.keys.iter().copied().filter_map(flag_of).collect()
    }

    /// Whether Control, Alt or Meta is held.
    pub fn is_command(&self) -> bool {
        self.flags().iter().any(|flag| *flag != "shiftKey")
    }

    /// Whether it has a letter, a digit or a sign.
    pub fn has_character(&self) -> bool {
        self.keys.iter().any(|key| !SPECIAL.contains(key) && *key != ' ')
    }
}

/// The parts between the plus signs. A part may itself be a plus.
fn names(text: &str) -> Vec<&str> {
    let (mut names, mut rest) = (Vec::new(), text);
    while let Some((plus, _)) = rest.char_indices().skip(1).find(|(_, letter)| *letter == '+') {
        names.push(&rest[..plus]);
        rest = &rest[plus + 1..];
    }
    names.push(rest);
    names
}

fn unknown(name: &str) -> Error {
    Error::new(ErrorKind::Syntax, format!("no key is named {name:?}"))
        .with_help("a key is one character, or a name such as `Enter`, `ArrowLeft` or `Control`")
        .suggest(name, NAMED.iter().map(|(known, _)| *known).chain(SCRIPTED.map(|(known, _)| known)))
}
