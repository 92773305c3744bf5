//! What the suite has typed, and the one filter that keeps it out of all that is stored.

use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};
use rustc_hash::FxHashSet;
use serde_json::Value;

use crate::browser::live::snapshot::Snapshot;
use crate::locators::page::words::parts;
use crate::locators::repair::BLANK;

/// A shorter text is removed from its field, but is too common to be removed wherever it occurs.
const SHORTEST: usize = 4;
/// Of a long text, each piece of this many characters is looked for, since a page may show only its start.
const LONGEST: usize = 32;
const MOST_TEXTS: usize = 4096;
const BACKSPACE: char = '\u{E003}';
const MODIFIERS: [char; 6] = ['\u{E000}', '\u{E008}', '\u{E009}', '\u{E00A}', '\u{E03D}', '\u{E050}'];
const NAMING: [&str; 5] = ["id", "class", "name", "for", "type"];

struct Typed {
    text: String,
    /// The number of the field's filling within the present test.
    turn: Option<usize>,
}

#[derive(Default)]
pub(super) struct Secrets {
    typed: Vec<Typed>,
    /// What has been typed into one place so far, perhaps key by key, and that place.
    line: String,
    target: String,
    run: String,
    turns: usize,
    /// Words that the application's programmers use in their own names, such as `password` or `admin`.
    vocabulary: FxHashSet<String>,
}

impl Secrets {
    /// Takes what a WebDriver command types, by its name in any of Selenium's clients.
    pub fn sent(&mut self, command: &str, parameters: &Value) {
        let command = command.to_lowercase();
        let joined = |list: &Value| {
            list.as_array().map(|all| all.iter().filter_map(Value::as_str).collect::<String>())
        };
        if command.contains("keys") || command.contains("alert") {
            let text =
                parameters["text"].as_str().map(str::to_owned).or_else(|| joined(&parameters["value"]));
            self.typed(parameters["id"].as_str().unwrap_or("a prompt"), &text.unwrap_or_default());
        } else if command.contains("actions") {
            let actions = parameters["actions"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|source| source["actions"].as_array());
            let sources: Vec<_> = actions.collect();
            for tick in 0..sources.iter().map(|source| source.len()).max().unwrap_or_default() {
                for action in sources.iter().filter_map(|source| source.get(tick)) {
                    match action["type"].as_str() {
                        Some("keyDown") => {
                            self.press("the keyboard", action["value"].as_str().unwrap_or_default())
                        }
                        Some("pointerDown") => self.end_line(),
                        _ => {}
                    }
                }
            }
            self.keep(self.line.clone());
        } else if let Some((_, rest)) = parameters["url"].as_str().and_then(|url| url.split_once("://")) {
            let authority = rest.split('/').next().unwrap_or_default();
            let credentials = authority.rsplit_once('@').map_or("", |(credentials, _)| credentials);
            self.typed("an address", &format!("{}\n", credentials.replace(':', "\n")));
        } else if command.contains("clear") || command.contains("click") {
            self.end_line();
        }
    }

    pub fn typed(&mut self, target: &str, text: &str) {
        // The page may have emptied the field meanwhile, so a run of single keys is also a text of its own.
        if text.chars().count() == 1 {
            self.run += text;
            self.keep(self.run.replace(is_key, ""));
        } else {
            self.run.clear();
        }
        self.press(target, text);
        for piece in text.split(is_key) {
            self.keep(piece.to_owned());
        }
        self.keep(self.line.clone());
    }

    fn press(&mut self, target: &str, keys: &str) {
        if self.target != target {
            self.end_line();
            target.clone_into(&mut self.target);
        }
        for key in keys.chars() {
            match key {
                BACKSPACE => {
                    self.keep(self.line.clone());
                    self.line.pop();
                }
                '\u{E00D}' => self.line.push(' '),
                _ if MODIFIERS.contains(&key) => {}
                _ if is_key(key) => self.end_line(),
                _ => self.line.push(key),
            }
        }
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        self.run.clear();
        self.turns += usize::from(!line.is_empty());
        self.keep_as(line, self.turns.saturating_sub(1));
    }

    fn keep(&mut self, text: String) {
        self.keep_as(text, self.turns);
    }

    fn keep_as(&mut self, text: String, turn: usize) {
        let text = text.trim().to_owned();
        match self.typed.iter_mut().find(|typed| typed.text == text) {
            Some(known) => known.turn = known.turn.or(Some(turn)),
            None if text.chars().count() < SHORTEST || self.vocabulary.contains(&text.to_lowercase()) => {}
            None => self.typed.push(Typed { text, turn: Some(turn) }),
        }
        self.typed.drain(..self.typed.len().saturating_sub(MOST_TEXTS));
    }

    pub fn next_test(&mut self) {
        self.end_line();
        self.turns = 0;
        self.typed.iter_mut().for_each(|typed| typed.turn = None);
    }

    /// A word that was in a programmer's name before it was typed is no secret.
    pub fn know(&mut self, name: &str) {
        if name.chars().all(|c| c.is_ascii_alphabetic() || " -_#.".contains(c)) {
            let is_new =
                |word: &String| !self.typed.iter().any(|typed| typed.text.eq_ignore_ascii_case(word));
            let words: Vec<_> = parts(name).into_iter().filter(is_new).collect();
            self.vocabulary.extend(words);
        }
    }

    /// With `is_stored`, the page has been through the filter, so what is left in its names has been public before.
    pub fn know_page(&mut self, page: &Snapshot, is_stored: bool) {
        let named =
            page.rows.iter().flat_map(|row| &row.attributes).filter(|[name, ..]| NAMING.contains(&&**name));
        let names: FxHashSet<_> = named.flat_map(|[_, value, _]| value.split(' ')).collect();
        if is_stored {
            let words: FxHashSet<_> = names.iter().flat_map(|name| parts(name)).collect();
            self.typed.retain(|typed| {
                let is_word = typed.text.chars().all(|c| c.is_ascii_alphabetic());
                !(is_word && words.contains(&typed.text.to_lowercase()))
            });
        }
        names.into_iter().for_each(|name| self.know(name));
    }

    /// `more` are texts that were not typed, but that a field holds.
    pub fn filter<'a>(&'a self, more: impl Iterator<Item = &'a str>) -> Filter {
        let texts =
            self.typed.iter().map(|typed| (&*typed.text, typed.turn)).chain(more.map(|text| (text, None)));
        let mut patterns: [(Vec<String>, Vec<Option<usize>>); 2] = Default::default();
        // A slug may leave out the letters beyond ASCII.
        let slugged = |(text, turn): (&str, _)| {
            let plain = (!text.is_ascii()).then(|| text.replace(|c: char| !c.is_ascii(), ""));
            plain.into_iter().chain([text.to_owned()]).map(move |spelling| (spelling, turn))
        };
        for (text, turn) in texts.flat_map(slugged) {
            for (has_signs, (all, turns)) in [true, false].into_iter().zip(&mut patterns) {
                let letters: Vec<char> = folded(&text, has_signs).0.chars().collect();
                for piece in std::iter::once(&letters[..])
                    .chain(letters.chunks_exact(LONGEST))
                    .filter(|piece| piece.len() >= SHORTEST)
                {
                    all.push(String::from_iter(piece));
                    turns.push(turn);
                }
            }
        }
        Filter(patterns.map(|(all, turns)| {
            let finder = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(all);
            (finder.expect("the texts are few and short enough"), turns)
        }))
    }
}

/// WebDriver's special keys lie in the private use area.
fn is_key(c: char) -> bool {
    matches!(c, '\n' | '\t' | '\u{E000}'..='\u{E05D}')
}

fn first_character(text: &str) -> Option<(char, usize)> {
    text.chars().next().map(|c| (c, c.len_utf8()))
}

/// The character at the start of the text, which may be escaped as in an address, JSON or HTML, and its length there.
fn unescaped(text: &str) -> Option<(char, usize)> {
    let hex = |range: Range<usize>| u32::from_str_radix(text.get(range)?, 16).ok();
    let escaped = || match text.as_bytes() {
        [b'%', ..] => (1..=4).find_map(|count| {
            let bytes = (0..count).map(|place| {
                let byte = hex(3 * place + 1..3 * place + 3)?;
                text.get(3 * place..)?.starts_with('%').then_some(byte as u8)
            });
            Some((String::from_utf8(bytes.collect::<Option<_>>()?).ok()?.chars().next()?, 3 * count))
        }),
        [b'\\', b'u', ..] => {
            let is_pair = text.get(6..8) == Some("\\u");
            let units = [hex(2..6), if is_pair { hex(8..12) } else { None }];
            let c = char::decode_utf16(units.into_iter().flatten().map(|unit| unit as u16)).next()?.ok()?;
            Some((c, 6 * c.len_utf16()))
        }
        [b'\\', sign @ (b'"' | b'\\' | b'/' | b'\''), ..] => Some((char::from(*sign), 2)),
        [b'&', ..] => {
            [("&amp;", '&'), ("&lt;", '<'), ("&gt;", '>'), ("&quot;", '"'), ("&#39;", '\''), ("&#x27;", '\'')]
                .into_iter()
                .find_map(|(name, c)| text.starts_with(name).then_some((c, name.len())))
        }
        _ => None,
    };
    escaped().or_else(|| first_character(text))
}

/// The text without its escapes and its case, and perhaps without its signs. For each byte, where that came from.
fn folded(text: &str, has_signs: bool) -> (String, Vec<Range<usize>>) {
    let (mut out, mut places, mut place) = (String::new(), Vec::new(), 0);
    let next = if has_signs { first_character } else { unescaped };
    while let Some((c, length)) = next(&text[place..]) {
        if has_signs || c.is_alphanumeric() {
            out.extend(c.to_lowercase());
            places.resize(out.len(), place..place + length);
        }
        place += length;
    }
    (out, places)
}

/// Finds typed texts as they are, and by their letters alone, which any encoding or slug of them keeps.
pub(super) struct Filter([(AhoCorasick, Vec<Option<usize>>); 2]);

impl Filter {
    /// Each typed text becomes a blank. Its letter tells it from the test's other texts, and says nothing of it.
    pub fn blanked(&self, text: &str) -> String {
        let mut found = Vec::new();
        for (has_signs, (finder, turns)) in
            [true, false].into_iter().zip(&self.0).filter(|(_, (_, turns))| !turns.is_empty())
        {
            let (plain, places) = folded(text, has_signs);
            found.extend(
                finder
                    .find_iter(&plain)
                    .map(|hit| (places[hit.start()].start..places[hit.end() - 1].end, turns[hit.pattern()])),
            );
        }
        found.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
        let (mut out, mut done) = (String::new(), 0);
        for (range, turn) in found {
            if range.start >= done {
                let letter = turn.map(|turn| char::from(b'a' + (turn % 26) as u8));
                out.push_str(&text[done..range.start]);
                out.extend([BLANK].into_iter().chain(letter).chain([BLANK]));
            }
            done = done.max(range.end);
        }
        out + &text[done..]
    }
}
