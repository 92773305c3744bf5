//! A string as a file spells it: which bytes stand for each character, and how to spell others there.

use std::ops::Range;

use crate::Binding;
use crate::compile::binding::escaped;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Escapes {
    /// With backslashes, as in that language.
    Of(Binding),
    /// None at all.
    Raw,
    /// The quote is doubled, as in YAML.
    Doubling,
    /// With backslashes, and no quotes.
    Properties,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Quoting {
    pub escapes: Escapes,
    pub quote: Option<char>,
    /// What has a meaning of its own there: it is doubled if it is a brace, and else escaped or refused.
    pub special: &'static str,
}

#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub letters: Vec<(char, Range<usize>)>,
    pub quoting: Quoting,
}

impl Literal {
    /// Reads that part of a file, which lies between the quotes.
    pub fn read(text: &str, content: Range<usize>, quoting: Quoting) -> Self {
        let (mut letters, mut place) = (Vec::<(char, Range<usize>)>::new(), content.start);
        while let Some(c) = text[place..content.end].chars().next() {
            let rest = &text[place + c.len_utf8()..content.end];
            let is_doubled = "{}".contains(c) && quoting.special.contains(c)
                || quoting.escapes == Escapes::Doubling && quoting.quote == Some(c);
            let (letter, more) = match quoting.escapes {
                _ if is_doubled && rest.starts_with(c) => (Some(c), 1),
                _ if c == '\r' && rest.starts_with('\n') => (Some('\n'), 1),
                Escapes::Of(_) | Escapes::Properties if c == '\\' => escape(rest, quoting.escapes),
                _ => (Some(c), 0),
            };
            let end = place + c.len_utf8() + more;
            letters.extend(letter.map(|letter| (letter, place..end)));
            place = end;
        }
        Self { letters, quoting }
    }

    pub fn value(&self) -> String {
        self.letters.iter().map(|(c, _)| c).collect()
    }
}

/// What follows a backslash: the character, if any, and how many bytes it takes.
fn escape(rest: &str, escapes: Escapes) -> (Option<char>, usize) {
    let number = |digits: usize| u32::from_str_radix(rest.get(1..=digits)?, 16).ok();
    let is_python = escapes == Escapes::Of(Binding::Python);
    let low = || u32::from_str_radix(rest.get(5..11)?.strip_prefix("\\u")?, 16).ok()?.checked_sub(0xDC00);
    match rest.chars().next() {
        Some('u') => match (number(4), low()) {
            (Some(high @ 0xD800..0xDC00), Some(low)) => {
                (char::from_u32(0x10000 + ((high - 0xD800) << 10) + low), 11)
            }
            (Some(code), _) => (char::from_u32(code), 5),
            (None, _) => (Some('\\'), 0),
        },
        Some('U') if is_python && number(8).is_some() => (number(8).and_then(char::from_u32), 9),
        Some('x') if is_python && number(2).is_some() => (number(2).and_then(char::from_u32), 3),
        Some('n') => (Some('\n'), 1),
        Some('t') => (Some('\t'), 1),
        Some('r') => (Some('\r'), 1),
        Some('\n') => (None, 1),
        Some('\r') if rest.starts_with("\r\n") => (None, 2),
        Some('s') if escapes == Escapes::Of(Binding::Java) => (Some(' '), 1),
        Some(c) if "\\'\"".contains(c) || !is_python => (Some(c), c.len_utf8()),
        _ => (Some('\\'), 0),
    }
}

impl Quoting {
    /// `None` if such a string cannot hold the text.
    pub fn spell(self, text: &str, is_utf8: bool) -> Option<String> {
        let spell = |c: char| {
            let is_special = self.special.contains(c) || self.quote == Some(c);
            Some(match self.escapes {
                _ if "{}".contains(c) && is_special => format!("{c}{c}"),
                Escapes::Doubling if is_special => format!("{c}{c}"),
                Escapes::Raw | Escapes::Doubling => {
                    Some(c).filter(|c| !is_special && !c.is_control() && (is_utf8 || c.is_ascii()))?.into()
                }
                _ if is_special => format!("\\{c}"),
                _ if c == '"' || c == '\'' => c.into(),
                Escapes::Of(Binding::Python) if !is_utf8 && ('\u{80}'..='\u{FFFF}').contains(&c) => {
                    escaped(c, Binding::Java)
                }
                Escapes::Of(Binding::Python) if c >= '\u{10000}' => format!("\\U{:08x}", u32::from(c)),
                Escapes::Of(language) if is_utf8 => escaped(c, language),
                _ => escaped(c, Binding::Java),
            })
        };
        text.chars().map(spell).collect()
    }
}
