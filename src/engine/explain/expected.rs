//! How many matches are expected.

use std::fmt;
use std::ops::{RangeFrom, RangeInclusive};

/// A number of matches: made from `3`, `1..` or `2..=4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expected {
    least: usize,
    most: usize,
}

impl Expected {
    /// Whether this many matches are as expected.
    pub fn contains(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }

    pub(crate) fn between(least: usize, most: Option<usize>) -> Self {
        Self { least, most: most.unwrap_or(usize::MAX) }
    }

    pub(crate) fn least(self) -> usize {
        self.least
    }

    pub(crate) fn most(self) -> Option<usize> {
        (self.most < usize::MAX).then_some(self.most)
    }

    pub(crate) fn is_about_one(self) -> bool {
        self.least == 1 && matches!(self.most, 1 | usize::MAX)
    }
}

impl From<usize> for Expected {
    fn from(count: usize) -> Self {
        (count..=count).into()
    }
}

impl From<RangeFrom<usize>> for Expected {
    fn from(range: RangeFrom<usize>) -> Self {
        (range.start..=usize::MAX).into()
    }
}

impl From<RangeInclusive<usize>> for Expected {
    fn from(range: RangeInclusive<usize>) -> Self {
        Self { least: *range.start(), most: *range.end() }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.most {
            usize::MAX => write!(f, "at least {}", self.least),
            most if most == self.least => write!(f, "{most}"),
            most => write!(f, "{} to {most}", self.least),
        }
    }
}
