//! A string as a file spells it: which bytes stand for each character, and how to spell others there.

use std::ops::Range;

use crate::Binding;
use crate::compile::binding::escaped;

/// How a string holds the characters that it cannot have as they are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Escapes {
    Python,
    /// Also Kotlin's, and those of a properties file.
    Java,
    Json,
    /// YAML's and TOML's, which have no surrogates.
    CodePoints,
    Robot,
    /// The quote is doubled, as in YAML.
    Doubling,
    /// It has no escapes.
    Raw,
    /// It has none, and can be trusted with nothing but the characters of a word.
    WordOnly,
    /// Its characters cannot be placed one by one, as in a value that is folded over lines.
    Opaque,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Quoting {
    pub escapes: Escapes,
    pub quote: Option<char>,
    /// What has a meaning of its own there: it is doubled if it is a brace, and else escaped or refused.
    pub special: &'static str,
    /// What may not stand there at all, even in an escape.
    pub barred: &'static str,
}

#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub letters: Vec<(char, Range<usize>)>,
    pub quoting: Quoting,
    /// Other quotes that the whole string may be given, if its own cannot hold a text.
    pub requoting: Option<Quoting>,
}

impl Literal {
    /// Reads that part of a file, which lies between the quotes.
    pub fn read(text: &str, content: Range<usize>, quoting: Quoting) -> Self {
        let (mut letters, mut place) = (Vec::new(), content.start);
        while let Some(c) = text[place..content.end].chars().next() {
            let rest = &text[place + c.len_utf8()..content.end];
            let (letter, more) = match c {
                _ if quoting.doubles(c) && rest.starts_with(c) => (Some(c), 1),
                '\r' if rest.starts_with('\n') => (Some('\n'), 1),
                '\\' if quoting.has_backslashes() => unescape(rest, quoting.escapes),
                _ => (Some(c), 0),
            };
            let end = place + c.len_utf8() + more;
            letters.extend(letter.map(|letter| (letter, place..end)));
            place = end;
        }
        Self { letters, quoting, requoting: None }
    }

    /// A string whose value a parser has given. If it is not spelled as `quoting` says, it can only change as a whole.
    pub fn parsed(text: &str, content: Range<usize>, quoting: Quoting, value: &str) -> Self {
        let literal = Self::read(text, content.clone(), quoting);
        if literal.value() == value {
            return literal;
        }
        let letters = value.chars().zip(content.start..).map(|(c, place)| (c, place..place + 1)).collect();
        Self { letters, quoting: Quoting::bare(Escapes::Opaque), requoting: None }
    }

    pub fn value(&self) -> String {
        self.letters.iter().map(|(c, _)| c).collect()
    }
}

/// What follows a backslash: the character, if any, and how many bytes it takes.
fn unescape(rest: &str, escapes: Escapes) -> (Option<char>, usize) {
    let number = |digits: usize| u32::from_str_radix(rest.get(1..=digits)?, 16).ok();
    let low_surrogate =
        || u32::from_str_radix(rest.get(5..11)?.strip_prefix("\\u")?, 16).ok()?.checked_sub(0xDC00);
    let has_code_points = matches!(escapes, Escapes::Python | Escapes::CodePoints | Escapes::Robot);
    match rest.chars().next() {
        Some('u') => match (number(4), low_surrogate()) {
            (Some(high @ 0xD800..0xDC00), Some(low)) if !has_code_points => {
                (char::from_u32(0x10000 + ((high - 0xD800) << 10) + low), 11)
            }
            (Some(code), _) => (Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)), 5),
            (None, _) => (Some('\\'), 0),
        },
        Some('U') if has_code_points && number(8).is_some() => (number(8).and_then(char::from_u32), 9),
        Some('x') if has_code_points && number(2).is_some() => (number(2).and_then(char::from_u32), 3),
        Some('n') => (Some('\n'), 1),
        Some('t') => (Some('\t'), 1),
        Some('r') => (Some('\r'), 1),
        Some('\n') => (None, 1),
        Some('\r') if rest.starts_with("\r\n") => (None, 2),
        Some(c) if escapes == Escapes::Robot => (Some(c), c.len_utf8()),
        Some('s') if escapes == Escapes::Java => (Some(' '), 1),
        // These stand for control characters, which no locator has.
        Some('0'..='7' | 'a' | 'b' | 'f' | 'v' | 'N') => (Some(char::REPLACEMENT_CHARACTER), 1),
        Some(c) if "\\'\"".contains(c) || escapes != Escapes::Python => (Some(c), c.len_utf8()),
        _ => (Some('\\'), 0),
    }
}

/// Whether every reader takes the character for itself, and not for the end of a line or a cell.
fn is_printable(c: char) -> bool {
    c == ' ' || !c.is_control() && !c.is_whitespace() && c != '\u{FEFF}'
}

/// Whether the character would start a comment or a variable in a cell of Robot Framework, or end the cell.
fn is_robot_syntax(before: Option<char>, c: char, after: Option<char>) -> bool {
    match c {
        '#' => before.is_none_or(|before| before == ' '),
        '$' | '@' | '&' | '%' => after == Some('{'),
        ' ' => before.is_none_or(|before| before == ' '),
        _ => false,
    }
}

impl Quoting {
    pub const fn bare(escapes: Escapes) -> Self {
        Self { escapes, quote: None, special: "", barred: "" }
    }

    pub const fn within(quote: char, escapes: Escapes) -> Self {
        Self { quote: Some(quote), ..Self::bare(escapes) }
    }

    fn has_backslashes(self) -> bool {
        !matches!(self.escapes, Escapes::Doubling | Escapes::Raw | Escapes::WordOnly | Escapes::Opaque)
    }

    fn doubles(self, c: char) -> bool {
        "{}".contains(c) && self.special.contains(c)
            || self.escapes == Escapes::Doubling && self.quote == Some(c)
    }

    /// The text as such a string spells it after the character `before`. `None` if it cannot hold the text.
    pub fn spell(self, before: Option<char>, text: &str, is_utf8: bool) -> Option<String> {
        if self.escapes == Escapes::Opaque {
            return None;
        }
        let (mut spelled, mut before, mut rest) = (String::new(), before, text.chars().peekable());
        while let Some(c) = rest.next() {
            if self.escapes == Escapes::Robot && is_robot_syntax(before, c, rest.peek().copied()) {
                spelled.push('\\');
            }
            spelled += &self.spell_one(c, is_utf8)?;
            before = Some(c);
        }
        (!spelled.contains(|c| self.barred.contains(c))).then_some(spelled)
    }

    fn spell_one(self, c: char, is_utf8: bool) -> Option<String> {
        let is_special = self.special.contains(c) || self.quote == Some(c);
        if self.doubles(c) {
            return Some(format!("{c}{c}"));
        }
        if !self.has_backslashes() {
            let is_word = c.is_alphanumeric() || c == '_';
            let is_safe = if self.escapes == Escapes::WordOnly { is_word } else { is_printable(c) };
            return (is_safe && !is_special && (is_utf8 || c.is_ascii())).then(|| c.into());
        }
        Some(match self.escapes {
            _ if is_special => format!("\\{c}"),
            _ if c == '"' => c.into(),
            Escapes::Java => escaped(c, Binding::Java),
            _ if is_utf8 && c.is_alphanumeric() => c.into(),
            Escapes::Json => escaped(c, Binding::Java),
            _ if c >= '\u{10000}' => format!("\\U{:08x}", u32::from(c)),
            _ => escaped(c, Binding::Java),
        })
    }

    /// The text as a whole string, with its quotes.
    pub fn spell_whole(self, text: &str, is_utf8: bool) -> Option<String> {
        let quote = self.quote.filter(|quote| !self.barred.contains(*quote))?;
        Some(format!("{quote}{}{quote}", self.spell(None, text, is_utf8)?))
    }
}
