//! What follows a backslash, in each language.

use super::dialect::{Dialect, Flags, Mode};
use super::letters::{Folding, Letters};
use super::read::Reader;
use super::tree::{Edge, Node};
use super::{invalid, unsupported};
use crate::diagnostic::Result;

/// What may stand in a class.
pub(super) enum Member {
    Code(u32),
    Class(Letters),
}

const BELL: u32 = 7;
const BACKSPACE: u32 = 8;
const VERTICAL_TAB: u32 = 11;
const FORM_FEED: u32 = 12;
const ESCAPE: u32 = 27;

/// Java's names for classes of ASCII, which Rust's engines have in lower case.
const POSIX_CLASSES: [&str; 13] = [
    "Lower", "Upper", "ASCII", "Alpha", "Digit", "Alnum", "Punct", "Graph", "Print", "Blank", "Cntrl",
    "XDigit", "Space",
];

impl Reader<'_> {
    /// Outside a class.
    pub fn escape(&mut self) -> Result<Node> {
        let mode = self.mode;
        let is_javascript = mode.dialect == Dialect::JavaScript;
        if self.eat("b") {
            if mode.is_java() && self.rest.starts_with("{g}") {
                return Err(unsupported(r"`\b{g}`"));
            }
            mode.word_boundary(true)
        } else if self.eat("B") {
            mode.word_boundary(false)
        } else if !is_javascript && self.eat("A") {
            Ok(Node::Edge(Edge::Start))
        } else if mode.is_java() && self.eat("Z") {
            Ok(Mode { flags: Flags { is_multiline: false, ..mode.flags }, ..mode }.end())
        } else if !is_javascript && (self.eat("z") || self.eat("Z")) {
            Ok(Node::Edge(Edge::End))
        } else if mode.dialect != Dialect::Python && self.eat("k<") {
            self.named_reference('>')
        } else if let Some(group) = self.group_number() {
            self.reference(group)
        } else {
            let member = self.escaped_member()?;
            Ok(Node::Letters(self.letters_of(member)))
        }
    }

    /// The number in `\1`. With three digits or more, the languages disagree on whether it is one.
    fn group_number(&mut self) -> Option<usize> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(length);
        if digits.starts_with('0') || length > 2 {
            return None;
        }
        let number = digits.parse().ok()?;
        self.rest = rest;
        Some(number)
    }

    pub fn escaped_member(&mut self) -> Result<Member> {
        let letter = self.next().ok_or_else(|| invalid("it ends with a backslash"))?;
        if let Some(letters) = self.escaped_class(letter)? {
            return Ok(Member::Class(letters));
        }
        match (self.escaped_code(letter), self.mode.dialect) {
            (Some(code), _) if code <= char::MAX.into() => Ok(Member::Code(code)),
            // JavaScript would read Python's `\A` or Java's `\Q` as a plain letter, which nobody means.
            (_, Dialect::JavaScript) => {
                Err(invalid(format!(r"`\{letter}` has no meaning there in JavaScript, whose syntax this is")))
            }
            _ => Err(unsupported(format!(r"`\{letter}`"))),
        }
    }

    /// `\d`, `\W` or `\p{L}`
    fn escaped_class(&mut self, letter: char) -> Result<Option<Letters>> {
        let mode = self.mode;
        let has_properties = mode.is_java() || mode.dialect == Dialect::JavaScript && mode.flags.is_unicode;
        let signed = |letters: Letters| if letter.is_ascii_uppercase() { letters.negated() } else { letters };
        Ok(Some(match letter.to_ascii_lowercase() {
            'd' => signed(mode.digits()),
            'w' => signed(mode.word_letters()),
            's' => signed(mode.spaces()),
            'h' if mode.is_java() => signed(Letters::known(r"[\t\x{180e}\p{Zs}]")),
            'v' if mode.is_java() => signed(Letters::known(r"[\n-\r\x{85}\x{2028}\x{2029}]")),
            'p' if has_properties && self.eat("{") => {
                let name = self.until('}')?;
                let letters = if mode.is_java() { java_property(name, mode) } else { property(name) };
                let letters = letters.ok_or_else(|| unsupported(format!(r"`\{letter}{{{name}}}`")))?;
                signed(letters).folded(if mode.is_java() { Folding::None } else { mode.folding() })
            }
            _ => return Ok(None),
        }))
    }

    /// `\n`, `\x41` or `\.`
    fn escaped_code(&mut self, letter: char) -> Option<u32> {
        let Mode { dialect, flags } = self.mode;
        let (is_python, is_java) = (dialect == Dialect::Python, self.mode.is_java());
        match letter {
            't' => Some('\t'.into()),
            'n' => Some('\n'.into()),
            'r' => Some('\r'.into()),
            'v' => Some(VERTICAL_TAB),
            'f' => Some(FORM_FEED),
            'b' => Some(BACKSPACE),
            'a' if is_python || is_java => Some(BELL),
            'e' if is_java => Some(ESCAPE),
            '0' if !self.rest.starts_with(|next: char| next.is_ascii_digit()) => Some(0),
            'c' if is_java => self.next().filter(char::is_ascii_uppercase).map(|name| u32::from(name) % 32),
            'c' if !is_python => {
                self.next().filter(char::is_ascii_alphabetic).map(|name| u32::from(name) % 32)
            }
            'x' if is_java && self.eat("{") => self.hexadecimal_in_braces(),
            'x' => self.hexadecimal(2),
            'U' if is_python => self.hexadecimal(8),
            'u' if is_python || self.mode.counts_units() => self.hexadecimal(4),
            'u' if flags.is_unicode && self.eat("{") => self.hexadecimal_in_braces(),
            'u' => self.hexadecimal(4).map(|unit| self.with_second_half(unit).unwrap_or(unit)),
            _ if letter.is_ascii_alphanumeric() => None,
            _ => Some(self.code_of(letter)),
        }
    }

    fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        let (digits, rest) = self.rest.split_at_checked(length)?;
        self.rest = rest;
        from_hexadecimal(digits)
    }

    fn hexadecimal_in_braces(&mut self) -> Option<u32> {
        from_hexadecimal(self.until('}').ok()?)
    }

    /// The letter of `\ud83d\ude00`, after its first half.
    fn with_second_half(&mut self, first: u32) -> Option<u32> {
        let (digits, rest) = self.rest.strip_prefix(r"\u")?.split_at_checked(4)?;
        let units = [u16::try_from(first).ok()?, u16::try_from(from_hexadecimal(digits)?).ok()?];
        let letter = char::decode_utf16(units).next()?.ok().filter(|letter| letter.len_utf16() == 2)?;
        self.rest = rest;
        Some(letter.into())
    }
}

fn from_hexadecimal(digits: &str) -> Option<u32> {
    if digits.starts_with('+') { None } else { u32::from_str_radix(digits, 16).ok() }
}

fn property(name: &str) -> Option<Letters> {
    Letters::parse(&format!(r"\p{{{name}}}"))
}

/// A general category such as `Lu`, a script such as `IsGreek`, or a class of ASCII such as `Alpha`.
fn java_property(name: &str, mode: Mode) -> Option<Letters> {
    let bare = name.strip_prefix("Is").unwrap_or(name);
    if POSIX_CLASSES.contains(&name) {
        let letters = Letters::parse(&format!("[[:{}:]]", name.to_ascii_lowercase()))?;
        let folding = if mode.flags.ignores_case { Folding::Ascii } else { Folding::None };
        (!mode.flags.is_unicode).then(|| letters.folded(folding))
    } else if mode.flags.ignores_case && ["Lu", "Ll", "Lt"].contains(&bare) {
        property("gc=LC")
    } else if bare.len() <= 2 {
        property(&format!("gc={bare}"))
    } else {
        property(&format!("sc={}", name.strip_prefix("Is")?))
    }
}
