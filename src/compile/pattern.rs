//! Regular expressions, with JavaScript's syntax and meaning. A match cannot hang: past a limit, it is an error.

use std::fmt::{self, Write};
use std::sync::Arc;

use fancy_regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind, Result};

const MOST_BACKTRACKS: usize = 2_000_000;
const WORD: &str = "0-9A-Za-z_";
const SPACE: &str = r"\t-\r \x{a0}\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}";
const LINE_END: &str = r"\n\r\x{2028}\x{2029}";

/// A regular expression as JavaScript reads it.
#[derive(Clone, Deserialize, Serialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Pattern {
    written: Written,
    compiled: Arc<Regex>,
}

#[derive(Clone, PartialEq, Eq, Hash, Deserialize, Serialize)]
struct Written {
    pattern: String,
    #[serde(default)]
    flags: String,
}

impl Pattern {
    /// `flags` has any of JavaScript's `i`, `m`, `s`, `u` and `y`. `g` and `d` change nothing here.
    ///
    /// ```
    /// let price = elkweri::Pattern::new(r"^total: \d+$", "i")?;
    /// assert!(price.is_match("Total: 12")?);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn new(pattern: &str, flags: &str) -> Result<Self> {
        let invalid = |why: String| {
            Error::new(ErrorKind::Syntax, format!("the regular expression is not valid: {why}"))
        };
        if let Some(flag) = flags.chars().find(|flag| !"dgimsuy".contains(*flag)) {
            return Err(invalid(format!("`{flag}` is no flag that is known here")));
        }
        let body = Rewriter { rest: pattern, flags, out: String::new() }.all().map_err(invalid)?;
        let [case, start] =
            [('i', "(?i)"), ('y', r"\A")].map(|(flag, own)| if flags.contains(flag) { own } else { "" });
        let build = |text: &str| RegexBuilder::new(text).backtrack_limit(MOST_BACKTRACKS).build();
        // Alone first, since the group around it would balance `a)(b`.
        let compiled = build(&format!("{case}{body}"))
            .and_then(
                |own| if start.is_empty() { Ok(own) } else { build(&format!("{case}{start}(?:{body})")) },
            )
            .map_err(|cause| match cause {
                fancy_regex::Error::ParseError(_, why) => invalid(why.to_string().to_lowercase()),
                other => invalid(other.to_string().to_lowercase()),
            })?;
        let flags = "imsuy".chars().filter(|flag| flags.contains(*flag)).collect();
        Ok(Self { written: Written { pattern: pattern.to_owned(), flags }, compiled: Arc::new(compiled) })
    }

    /// Whether it matches anywhere in the text.
    pub fn is_match(&self, text: &str) -> Result<bool> {
        self.compiled.is_match(text).map_err(|_| {
            Error::limit(format!("the regular expression {self} takes too many steps"))
                .with_help("take out a repetition that stands within another")
        })
    }

    /// The text between the slashes.
    pub fn source(&self) -> &str {
        &self.written.pattern
    }

    /// The letters after them.
    pub fn flags(&self) -> &str {
        &self.written.flags
    }
}

/// Writes a pattern in the syntax of Rust's engines.
struct Rewriter<'a> {
    rest: &'a str,
    flags: &'a str,
    out: String,
}

enum Piece {
    Letter(u32),
    Class(String),
}

impl Rewriter<'_> {
    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn all(mut self) -> Result<String, String> {
        let mut is_repeated = false;
        while let Some(next) = self.next() {
            let count = self.rest.split_once('}').map(|(count, _)| count).filter(|count| {
                let is_number = |own: &str| own.bytes().all(|byte| byte.is_ascii_digit());
                let (least, most) = count.split_once(',').unwrap_or((count, ""));
                next == '{' && !least.is_empty() && is_number(least) && is_number(most)
            });
            let repeats = count.is_some() || matches!(next, '*' | '+');
            if std::mem::replace(&mut is_repeated, repeats || next == '?') && repeats {
                return Err("a repetition has nothing to repeat".to_owned());
            }
            let is_multiline = self.flags.contains('m');
            let text = match next {
                '{' if count.is_some() => {
                    let count = count.unwrap_or_default().to_owned();
                    self.rest = &self.rest[count.len() + 1..];
                    format!("{{{count}}}")
                }
                '.' if self.flags.contains('s') => "(?s:.)".to_owned(),
                '.' => format!("[^{LINE_END}]"),
                '^' if is_multiline => format!("(?<![^{LINE_END}])"),
                '$' if is_multiline => format!("(?![^{LINE_END}])"),
                '[' => self.class()?,
                '(' if self.rest.starts_with('?') => self.group()?,
                '^' | '$' | '(' | ')' | '|' | '*' | '+' | '?' => next.to_string(),
                '\\' if self.eat("b") => format!("(?:(?<=[{WORD}])(?![{WORD}])|(?<![{WORD}])(?=[{WORD}]))"),
                '\\' if self.eat("B") => format!("(?:(?<=[{WORD}])(?=[{WORD}])|(?<![{WORD}])(?![{WORD}]))"),
                '\\' if self.rest.starts_with(['1', '2', '3', '4', '5', '6', '7', '8', '9']) => {
                    let (number, rest) =
                        self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
                    self.rest = rest;
                    // A group that took no part matches nothing, and does not fail.
                    format!(r"(?({number})\{number}|)")
                }
                '\\' if self.eat("k<") => format!(r"\k<{}>", self.until('>')?),
                '\\' => self.escape()?.to_string(),
                _ => Piece::Letter(next.into()).to_string(),
            };
            self.out += &text;
        }
        Ok(self.out)
    }

    fn until(&mut self, end: char) -> Result<String, String> {
        let (inside, rest) = self.rest.split_once(end).ok_or(format!("a `{end}` is missing"))?;
        self.rest = rest;
        Ok(inside.to_owned())
    }

    fn group(&mut self) -> Result<String, String> {
        match ["?:", "?=", "?!", "?<=", "?<!"].into_iter().find(|start| self.eat(start)) {
            Some(start) => Ok(format!("({start}")),
            None if self.eat("?<") => Ok(format!("(?<{}>", self.until('>')?)),
            None => Err("JavaScript has no group that starts so: give flags beside the pattern".to_owned()),
        }
    }

    fn class(&mut self) -> Result<String, String> {
        let (is_negated, mut inside) = (self.eat("^"), String::new());
        while !self.eat("]") {
            let first = self.member()?;
            let is_range = self.rest.starts_with('-') && !self.rest.starts_with("-]");
            match (&first, is_range.then(|| self.eat("-")).map(|_| self.member()).transpose()?) {
                (Piece::Letter(low), Some(Piece::Letter(high))) if *low > high => {
                    return Err("a range of letters runs backwards".to_owned());
                }
                (Piece::Letter(_), Some(last @ Piece::Letter(_))) => write!(inside, "{first}-{last}"),
                (_, Some(last)) => write!(inside, r"{first}\-{last}"),
                (_, None) => write!(inside, "{first}"),
            }
            .expect("a string takes any text");
        }
        Ok(match (inside.is_empty(), is_negated) {
            (true, true) => "(?s:.)".to_owned(),
            (true, false) => r"[^\s\S]".to_owned(),
            (false, _) => format!("[{}{inside}]", if is_negated { "^" } else { "" }),
        })
    }

    fn member(&mut self) -> Result<Piece, String> {
        match self.next().ok_or("a `]` is missing")? {
            '\\' if self.eat("b") => Ok(Piece::Letter(8)),
            '\\' => self.escape(),
            letter => Ok(Piece::Letter(letter.into())),
        }
    }

    fn hexadecimal(&mut self, digits: usize) -> Option<u32> {
        let text = self.rest.get(..digits).filter(|own| own.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        self.rest = &self.rest[digits..];
        u32::from_str_radix(text, 16).ok()
    }

    fn escape(&mut self) -> Result<Piece, String> {
        let (letter, is_unicode) = (self.next().ok_or("it ends with a backslash")?, self.flags.contains('u'));
        let class = |members: &str| {
            Ok(Piece::Class(format!("[{}{members}]", if letter.is_uppercase() { "^" } else { "" })))
        };
        let code = match letter {
            'd' | 'D' => return class("0-9"),
            'w' | 'W' => return class(WORD),
            's' | 'S' => return class(SPACE),
            'p' | 'P' if is_unicode && self.eat("{") => {
                return Ok(Piece::Class(format!(r"\{letter}{{{}}}", self.until('}')?)));
            }
            't' => Some(9),
            'n' => Some(10),
            'v' => Some(11),
            'f' => Some(12),
            'r' => Some(13),
            '0' if !self.rest.starts_with(|next: char| next.is_ascii_digit()) => Some(0),
            'c' => self.next().filter(char::is_ascii_alphabetic).map(|own| u32::from(own) % 32),
            'x' => self.hexadecimal(2),
            'u' if is_unicode && self.eat("{") => u32::from_str_radix(&self.until('}')?, 16).ok(),
            'u' => match self.hexadecimal(4) {
                Some(high @ 0xD800..=0xDBFF) if self.eat(r"\u") => {
                    let low = self.hexadecimal(4).filter(|low| (0xDC00..=0xDFFF).contains(low));
                    low.map(|low| 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00))
                }
                other => other,
            },
            // JavaScript would read Python's `\A` or Java's `\Q` as a plain letter.
            _ if letter.is_ascii_alphanumeric() => None,
            _ => Some(letter.into()),
        };
        code.filter(|code| char::from_u32(*code).is_some())
            .map(Piece::Letter)
            .ok_or(format!(r"`\{letter}` has no meaning there in JavaScript, whose syntax this is"))
    }
}

impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Letter(code) => write!(f, r"\x{{{code:x}}}"),
            Self::Class(text) => f.write_str(text),
        }
    }
}

impl TryFrom<Written> for Pattern {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        Self::new(&written.pattern, &written.flags).map_err(|error| error.message().to_owned())
    }
}

impl From<Pattern> for Written {
    fn from(pattern: Pattern) -> Self {
        pattern.written
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.written == other.written
    }
}

impl Eq for Pattern {}

impl std::hash::Hash for Pattern {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.written.hash(state);
    }
}

/// As a literal of JavaScript.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.source().is_empty() { "/(?:)" } else { "/" })?;
        let mut is_escaped = false;
        for letter in self.source().chars() {
            let slash = if is_escaped { "" } else { "\\" };
            match letter {
                '/' => write!(f, "{slash}/"),
                '\n' | '\r' | '\u{2028}' | '\u{2029}' => write!(f, "{slash}u{:04x}", u32::from(letter)),
                _ => f.write_char(letter),
            }?;
            is_escaped = letter == '\\' && !is_escaped;
        }
        write!(f, "/{}", self.flags())
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
