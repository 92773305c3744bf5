//! Sets of letters, with the rules of letter case and JavaScript's units.

use std::borrow::Cow;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

const SURROGATES: RangeInclusive<u32> = 0xD800..=0xDFFF;
/// A Rust string cannot hold half of a pair of UTF-16, so each half is moved up by this, into a private plane.
const STAND_IN_OFFSET: u32 = 0x10_0000;
const LAST_WITH_CASE: char = '\u{1E943}';
/// Python and Java take all four for one letter.
const TURKISH_I: [char; 4] = ['I', 'i', 'İ', 'ı'];

/// Which letters count as one when case is ignored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Folding {
    None,
    Ascii,
    /// Those with the same [`upper_case`].
    UpperCase,
    /// Unicode's simple case folding.
    Simple,
    WithTurkish,
}

/// JavaScript's rule without `u`: the capital, unless that is several letters, or is ASCII and the letter is not.
pub(super) fn upper_case(letter: char) -> char {
    let mut capitals = letter.to_uppercase();
    match (capitals.next(), capitals.next()) {
        (Some(capital), None) if letter.is_ascii() || !capital.is_ascii() => capital,
        _ => letter,
    }
}

static CAPITALS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let pairs = ('\0'..='\u{FFFF}').map(|letter| (letter, upper_case(letter)));
    pairs.filter(|(letter, capital)| letter != capital).collect()
});

/// The text with two stand-ins for each letter that is two units in UTF-16.
pub(super) fn as_units(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || text.chars().all(|letter| letter.len_utf16() == 1) {
        return text.into();
    }
    let letter = |unit: u32| char::from_u32(unit).or(char::from_u32(unit + STAND_IN_OFFSET));
    text.encode_utf16().map(u32::from).filter_map(letter).collect()
}

/// The unit of a letter of [`as_units`].
pub(super) fn unit_of(letter: char) -> u32 {
    u32::from(letter) % STAND_IN_OFFSET
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Letters(ClassUnicode);

impl Letters {
    pub fn none() -> Self {
        Self(ClassUnicode::empty())
    }

    /// A class in the syntax of Rust's engines.
    pub fn parse(class: &str) -> Option<Self> {
        match regex_syntax::parse(class).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(letters)) => Some(Self(letters)),
            HirKind::Literal(only) => Some(Self::of(str::from_utf8(&only.0).ok()?.chars())),
            _ => None,
        }
    }

    /// One of this crate's own classes.
    pub fn known(class: &'static str) -> Self {
        Self::parse(class).expect("it is a valid class")
    }

    fn of(letters: impl IntoIterator<Item = char>) -> Self {
        Self(ClassUnicode::new(letters.into_iter().map(|letter| ClassUnicodeRange::new(letter, letter))))
    }

    /// The letters with these codes. The halves of pairs are among them only as the stand-ins of [`as_units`].
    pub fn range(codes: RangeInclusive<u32>, counts_units: bool) -> Self {
        let within = |part: RangeInclusive<u32>, offset: u32| {
            let first = char::from_u32(codes.start().max(part.start()) + offset)?;
            let last = char::from_u32(codes.end().min(part.end()) + offset)?;
            (first <= last).then(|| ClassUnicodeRange::new(first, last))
        };
        let below = within(0..=SURROGATES.start() - 1, 0);
        let above = within(SURROGATES.end() + 1..=char::MAX.into(), 0);
        let halves = if counts_units { within(SURROGATES, STAND_IN_OFFSET) } else { None };
        Self(ClassUnicode::new([below, above, halves].into_iter().flatten()))
    }

    pub fn add(&mut self, other: &Self) {
        self.0.union(&other.0);
    }

    pub fn negated(mut self) -> Self {
        self.0.negate();
        self
    }

    pub fn contains(&self, letter: char) -> bool {
        let ranges = self.0.ranges();
        let place = ranges.partition_point(|range| range.end() < letter);
        ranges.get(place).is_some_and(|range| range.start() <= letter)
    }

    /// With each letter that counts as one of these.
    pub fn folded(mut self, folding: Folding) -> Self {
        match folding {
            Folding::None => {}
            Folding::UpperCase if !self.0.is_ascii() => self.add_pairs(&CAPITALS),
            Folding::Ascii | Folding::UpperCase => {
                self.add_pairs(&('a'..='z').zip('A'..='Z').collect::<Vec<_>>());
            }
            Folding::Simple => self.0.case_fold_simple(),
            Folding::WithTurkish => {
                self.0.case_fold_simple();
                if TURKISH_I.iter().any(|letter| self.contains(*letter)) {
                    self.add(&Self::of(TURKISH_I));
                }
            }
        }
        self
    }

    /// Java's rule for a range under `UNICODE_CASE`: with each letter whose capital, or the small letter of that, is in it.
    pub fn with_java_cases(mut self) -> Self {
        let is_member = |letter: &char| {
            let mut capitals = letter.to_uppercase();
            let capital = if capitals.len() == 1 { capitals.next().unwrap_or(*letter) } else { *letter };
            self.contains(capital) || capital.to_lowercase().next().is_some_and(|small| self.contains(small))
        };
        let cased = ('A'..=LAST_WITH_CASE).filter(|letter| letter.is_lowercase() || letter.is_uppercase());
        self.add(&Self::of(cased.filter(is_member)));
        self
    }

    /// Each pair is a letter and its capital, which several letters may share.
    fn add_pairs(&mut self, pairs: &[(char, char)]) {
        let with_letter = pairs.iter().filter(|(letter, _)| self.contains(*letter));
        self.add(&Self::of(with_letter.map(|(_, capital)| *capital)));
        let with_capital = pairs.iter().filter(|(_, capital)| self.contains(*capital));
        self.add(&Self::of(with_capital.map(|(letter, _)| *letter)));
    }
}

/// In the syntax of Rust's engines.
impl fmt::Display for Letters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.ranges() {
            [] => f.write_str(r"[^\s\S]"),
            [only] if only.start() == only.end() => write!(f, r"\x{{{:x}}}", u32::from(only.start())),
            ranges => {
                f.write_str("[")?;
                for range in ranges {
                    write!(f, r"\x{{{:x}}}-\x{{{:x}}}", u32::from(range.start()), u32::from(range.end()))?;
                }
                f.write_str("]")
            }
        }
    }
}
