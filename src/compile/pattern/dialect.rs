//! What the flags, the classes such as `\w`, and the edges of a line mean in each language.

use super::letters::{Folding, Letters};
use super::tree::{Edge, Node};
use super::{invalid, unsupported};
use crate::diagnostic::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    JavaScript,
    Python,
    Java { release: Option<u32> },
}

/// The bits of the flags of `re`.
pub(super) mod python {
    pub const IGNORECASE: u32 = 2;
    pub const LOCALE: u32 = 4;
    pub const MULTILINE: u32 = 8;
    pub const DOTALL: u32 = 16;
    pub const VERBOSE: u32 = 64;
    pub const ASCII: u32 = 256;
    pub const NAMES: &[(u32, &str)] = &[
        (IGNORECASE, "IGNORECASE"),
        (MULTILINE, "MULTILINE"),
        (DOTALL, "DOTALL"),
        (VERBOSE, "VERBOSE"),
        (ASCII, "ASCII"),
    ];
}

/// The bits of the flags of `java.util.regex.Pattern`.
pub(super) mod java {
    pub const UNIX_LINES: u32 = 1;
    pub const CASE_INSENSITIVE: u32 = 2;
    pub const COMMENTS: u32 = 4;
    pub const MULTILINE: u32 = 8;
    pub const LITERAL: u32 = 16;
    pub const DOTALL: u32 = 32;
    pub const UNICODE_CASE: u32 = 64;
    pub const CANON_EQ: u32 = 128;
    pub const UNICODE_CHARACTER_CLASS: u32 = 256;
    pub const NAMES: &[(u32, &str)] = &[
        (UNIX_LINES, "UNIX_LINES"),
        (CASE_INSENSITIVE, "CASE_INSENSITIVE"),
        (MULTILINE, "MULTILINE"),
        (LITERAL, "LITERAL"),
        (DOTALL, "DOTALL"),
        (UNICODE_CASE, "UNICODE_CASE"),
        (UNICODE_CHARACTER_CLASS, "UNICODE_CHARACTER_CLASS"),
    ];
    /// From this release on, `\b` goes by `\w`. Before it, it went by the letters and digits of any script.
    pub const ASCII_BOUNDARY_SINCE: u32 = 19;
}

/// The names of the flags that are set.
pub(super) fn names(bits: u32, known: &[(u32, &'static str)]) -> Vec<&'static str> {
    known.iter().filter(|(bit, _)| bits & bit != 0).map(|(_, name)| *name).collect()
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub ignores_case: bool,
    pub is_multiline: bool,
    pub dot_takes_all: bool,
    /// JavaScript's `u`, Python's default, and Java's `UNICODE_CHARACTER_CLASS`.
    pub is_unicode: bool,
    /// Java's `UNICODE_CASE`.
    pub has_unicode_case: bool,
    pub has_unix_lines: bool,
    pub is_verbose: bool,
    pub is_sticky: bool,
    pub is_literal: bool,
}

impl Flags {
    pub fn of_javascript(letters: &str) -> Result<Self> {
        if let Some(flag) = letters.chars().find(|flag| !"dgimsuy".contains(*flag)) {
            return Err(invalid(format!("`{flag}` is no flag that is known here")));
        }
        Ok(Self {
            ignores_case: letters.contains('i'),
            is_multiline: letters.contains('m'),
            dot_takes_all: letters.contains('s'),
            is_unicode: letters.contains('u'),
            is_sticky: letters.contains('y'),
            ..Self::default()
        })
    }

    pub fn of_python(bits: u32) -> Result<Self> {
        let has = |flag: u32| bits & flag != 0;
        if has(python::LOCALE) {
            return Err(unsupported("`re.LOCALE`"));
        }
        Ok(Self {
            ignores_case: has(python::IGNORECASE),
            is_multiline: has(python::MULTILINE),
            dot_takes_all: has(python::DOTALL),
            is_unicode: !has(python::ASCII),
            is_verbose: has(python::VERBOSE),
            ..Self::default()
        })
    }

    pub fn of_java(bits: u32) -> Result<Self> {
        let has = |flag: u32| bits & flag != 0;
        if has(java::COMMENTS | java::CANON_EQ) {
            return Err(unsupported("`COMMENTS` or `CANON_EQ`"));
        }
        Ok(Self {
            ignores_case: has(java::CASE_INSENSITIVE),
            is_multiline: has(java::MULTILINE),
            dot_takes_all: has(java::DOTALL),
            is_unicode: has(java::UNICODE_CHARACTER_CLASS),
            has_unicode_case: has(java::UNICODE_CASE | java::UNICODE_CHARACTER_CLASS),
            has_unix_lines: has(java::UNIX_LINES),
            is_literal: has(java::LITERAL),
            ..Self::default()
        })
    }

    /// Sets or clears a flag by its letter in `(?i)`.
    pub fn switch(&mut self, dialect: Dialect, letter: char, is_on: bool) -> Result<()> {
        match (letter, dialect) {
            ('i', _) => self.ignores_case = is_on,
            ('m', _) => self.is_multiline = is_on,
            ('s', _) => self.dot_takes_all = is_on,
            ('x', Dialect::Python) => self.is_verbose = is_on,
            ('a' | 'u', Dialect::Python) => self.is_unicode = letter == 'u',
            ('d', Dialect::Java { .. }) => self.has_unix_lines = is_on,
            ('u', Dialect::Java { .. }) => self.has_unicode_case = is_on,
            ('U', Dialect::Java { .. }) => (self.is_unicode, self.has_unicode_case) = (is_on, is_on),
            _ => return Err(unsupported(format!("a group that starts with `(?{letter}`"))),
        }
        Ok(())
    }
}

/// A language with the flags that hold at some place of a pattern.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub dialect: Dialect,
    pub flags: Flags,
}

const ASCII_WORD: &str = "[0-9A-Za-z_]";
const ASCII_SPACE: &str = r"[\t-\r ]";
const JAVA_LINE_START: &str = r"(?:\A|(?<=[\n\x{85}\x{2028}\x{2029}])|(?<=\r)(?!\n))(?!\z)";
const JAVA_LINE_END: &str = r"(?:\z|(?=[\r\x{85}\x{2028}\x{2029}])|(?<!\r)(?=\n))";
const JAVA_LAST_LINE_END: &str = r"(?:\z|(?=(?:\r\n|[\r\x{85}\x{2028}\x{2029}])\z)|(?<!\r)(?=\n\z))";

impl Mode {
    pub fn is_java(self) -> bool {
        matches!(self.dialect, Dialect::Java { .. })
    }

    /// Whether a letter beyond the first 65,536, such as an emoji, counts as two.
    pub fn counts_units(self) -> bool {
        self.dialect == Dialect::JavaScript && !self.flags.is_unicode
    }

    pub fn folding(self) -> Folding {
        match self.dialect {
            _ if !self.flags.ignores_case => Folding::None,
            Dialect::JavaScript if self.flags.is_unicode => Folding::Simple,
            Dialect::JavaScript => Folding::UpperCase,
            Dialect::Python if self.flags.is_unicode => Folding::WithTurkish,
            Dialect::Java { .. } if self.flags.has_unicode_case => Folding::WithTurkish,
            Dialect::Python | Dialect::Java { .. } => Folding::Ascii,
        }
    }

    pub fn digits(self) -> Letters {
        let is_of_any_script = self.flags.is_unicode && self.dialect != Dialect::JavaScript;
        Letters::known(if is_of_any_script { r"\p{Nd}" } else { "[0-9]" })
    }

    pub fn word_letters(self) -> Letters {
        match (self.dialect, self.flags.is_unicode) {
            (Dialect::JavaScript, _) => Letters::known(ASCII_WORD).folded(self.folding()),
            (_, false) => Letters::known(ASCII_WORD),
            (Dialect::Python, true) => Letters::known(r"[\p{L}\p{N}_]"),
            (Dialect::Java { .. }, true) => Letters::known(r"\w"),
        }
    }

    pub fn spaces(self) -> Letters {
        Letters::known(match (self.dialect, self.flags.is_unicode) {
            (Dialect::JavaScript, _) => r"[\s\x{feff}--\x{85}]",
            (_, false) => ASCII_SPACE,
            (Dialect::Python, true) => r"[\s\x1c-\x1f]",
            (Dialect::Java { .. }, true) => r"\s",
        })
    }

    /// What `.` matches.
    pub fn any_letter(self) -> Letters {
        Letters::known(match self.dialect {
            _ if self.flags.dot_takes_all => "(?s:.)",
            Dialect::JavaScript => r"[^\n\r\x{2028}\x{2029}]",
            Dialect::Java { .. } if !self.flags.has_unix_lines => r"[^\n\r\x{85}\x{2028}\x{2029}]",
            Dialect::Python | Dialect::Java { .. } => r"[^\n]",
        })
    }

    /// `^`
    pub fn start(self) -> Node {
        Node::Edge(match self.dialect {
            _ if !self.flags.is_multiline => Edge::Start,
            Dialect::JavaScript => Edge::Around(r"(?<![^\n\r\x{2028}\x{2029}])"),
            Dialect::Python => Edge::Around(r"(?<![^\n])"),
            Dialect::Java { .. } if self.flags.has_unix_lines => Edge::Around(r"(?<![^\n])(?!\z)"),
            Dialect::Java { .. } => Edge::Around(JAVA_LINE_START),
        })
    }

    /// `$`. In Python and Java it also holds before a line break that ends the text.
    pub fn end(self) -> Node {
        let has_java_lines = self.is_java() && !self.flags.has_unix_lines;
        Node::Edge(match (self.dialect, self.flags.is_multiline) {
            (Dialect::JavaScript, false) => Edge::End,
            (Dialect::JavaScript, true) => Edge::Around(r"(?![^\n\r\x{2028}\x{2029}])"),
            (_, false) if has_java_lines => Edge::Around(JAVA_LAST_LINE_END),
            (_, true) if has_java_lines => Edge::Around(JAVA_LINE_END),
            (_, false) => Edge::Around(r"(?=\n?\z)"),
            (_, true) => Edge::Around(r"(?![^\n])"),
        })
    }

    /// `\b`, or `\B`.
    pub fn word_boundary(self, is_wanted: bool) -> Result<Node> {
        let letters = match self.dialect {
            Dialect::Java { release } if !self.flags.is_unicode => {
                let release = release.ok_or_else(|| unsupported(r"`\b` from an unknown release of Java"))?;
                Letters::known(if release < java::ASCII_BOUNDARY_SINCE {
                    r"[\p{L}\p{Nd}_]"
                } else {
                    ASCII_WORD
                })
            }
            _ => self.word_letters(),
        };
        let is_ascii = letters == Letters::known(ASCII_WORD);
        Ok(Node::Edge(if is_ascii && is_wanted {
            Edge::AsciiWord
        } else {
            Edge::Word { letters, is_wanted }
        }))
    }
}
