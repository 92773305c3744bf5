//! What the memory's files hold. Every later release reads these, so a field may be added with a default, but never changed.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::locators::repair::Rename;
use crate::{Query, RepairStatus, Result};

/// WebDriver's strategy and value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
pub(super) struct By {
    pub by: String,
    pub value: String,
}

impl By {
    pub const CSS: &str = "css selector";
    pub const XPATH: &str = "xpath";

    pub fn new(by: &str, value: &str) -> Self {
        Self { by: by.to_owned(), value: value.to_owned() }
    }

    /// Whether its value is a name or a text, and no query.
    pub fn is_simple(&self) -> bool {
        matches!(&*self.by, "id" | "name" | "class name" | "tag name" | "link text" | "partial link text")
    }

    /// The query for the same elements. For a link's text it is only near, since the driver reads that as rendered.
    pub fn query(&self) -> Result<Query> {
        crate::browser::live::query_of(&self.by, &self.value)
    }

    pub fn longest_word(&self) -> &str {
        self.value
            .split(|c: char| !c.is_ascii_alphanumeric())
            .max_by_key(|word| word.len())
            .unwrap_or_default()
    }

    pub fn of(query: &Query) -> Self {
        Self::new(crate::browser::live::strategy_of(query), query.as_str())
    }

    /// The locators that say that query: in this one's strategy if that can, and as it is.
    pub fn like(&self, query: &Query) -> Vec<Self> {
        self.in_same_strategy(query).into_iter().chain([Self::of(query)]).collect()
    }

    fn in_same_strategy(&self, query: &Query) -> Option<Self> {
        const MARK: &str = "value";
        if !self.is_simple() {
            return None;
        }
        let form = Self::new(&self.by, MARK).query().ok()?;
        let (before, after) = form.as_str().split_once(MARK)?;
        let value = query.as_str().strip_prefix(before)?.strip_suffix(after)?;
        let is_word = self.by.contains("link") || !value.contains([' ', '"', '\\', '[', '.', '#', ':', '>']);
        let simple = Self::new(&self.by, value);
        (is_word && simple.query().ok()? == *query).then_some(simple)
    }

    /// The locator in that strategy, if this is CSS that says no more. Java sends a relative locator's parts as CSS.
    pub fn simplified(&self, by: &str) -> Option<Self> {
        if self.by != Self::CSS {
            return None;
        }
        let css = &self.value;
        let word = match by {
            "id" => css.strip_prefix('#')?,
            "class name" => css.strip_prefix('.')?,
            "name" => css.strip_prefix("*[name='")?.strip_suffix("']")?,
            _ => return None,
        };
        let word = word.replace("\\-", "-");
        word.chars().all(|c| c.is_alphanumeric() || "-_".contains(c)).then(|| Self::new(by, &word))
    }

    pub fn hash(&self) -> String {
        hash(&[&self.by, &self.value])
    }
}

impl fmt::Display for By {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} `{}`", if self.by == Self::CSS { "css" } else { &self.by }, self.value)
    }
}

/// A name for some texts that is the same on every machine.
pub(super) fn hash(parts: &[&str]) -> String {
    hash_of(parts.join("\0").as_bytes())
}

pub(super) fn hash_of(bytes: &[u8]) -> String {
    sha1_smol::Sha1::from(bytes).digest().to_string()[..20].to_owned()
}

/// A call in the suite's own code.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Frame {
    /// From the working directory. For Java, from the root of the packages.
    pub file: String,
    pub line: usize,
    pub function: String,
    /// The classes of the object whose method this is, its own first.
    pub classes: Vec<String>,
}

/// `file:line` of the innermost call.
pub(super) fn site(frames: &[Frame]) -> String {
    frames
        .first()
        .map_or_else(|| "an unknown place".to_owned(), |frame| format!("{}:{}", frame.file, frame.line))
}

/// What one locator found in one test, when that last passed.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Record {
    /// When the run that wrote it started, in milliseconds since 1970.
    pub run: u64,
    /// The hash of the locator, and the locator without what was typed.
    pub locator: String,
    pub by: Option<By>,
    pub test: String,
    pub sightings: Vec<Sighting>,
    /// The calls, each as its frames' lines, at which it found nothing though the test passed.
    pub absences: Vec<Vec<usize>>,
    /// The same calls in full.
    pub misses: Vec<Absence>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Absence {
    pub place: String,
    pub call: Vec<Frame>,
    /// Whether the call still found nothing at its last try, as in a wait for an element to go away.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_final: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Sighting {
    /// The hash of the address's path, without its numbers.
    pub place: String,
    /// The hash of what `glance.js` saw.
    pub glance: String,
    /// The hash of what may change from run to run: the figures, the number of matches and the last of them.
    pub details: String,
    /// The name of the page's file, and numbers of its rows.
    pub page: String,
    pub start: Option<usize>,
    pub elements: Vec<usize>,
    /// The calls that saw this.
    pub calls: Vec<Vec<Frame>>,
}

/// What was wrong with one test's locators, when it last ran.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Failure {
    pub test: String,
    /// The working directory of the run.
    pub root: String,
    /// When the first run that met it started.
    pub run: u64,
    /// The test's own file and name.
    pub home: Option<Frame>,
    pub findings: Vec<Finding>,
    /// The searches that found nothing, and that the memory had nothing to compare with. Each `reason` says why.
    pub unjudged: Vec<Finding>,
    /// The keys of the locators that still found their elements.
    pub working: Vec<String>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Finding {
    pub locator: By,
    pub frames: Vec<Frame>,
    /// The run in which it last worked.
    pub since: u64,
    /// The last run that met it. The first release did not write this.
    pub run: u64,
    pub verdict: RepairStatus,
    /// Those of the sighting.
    pub place: String,
    pub glance: String,
    /// The element that it found then, and the one that it finds now.
    pub before: String,
    /// What it stood among then.
    pub surroundings: String,
    pub instead: Option<String>,
    /// Where the locator loses its element.
    pub cause: String,
    /// The evidence for the repair, or why there is none.
    pub reason: String,
    /// Locators that find the counterpart, the best first.
    pub repairs: Vec<By>,
    /// What the sure repair renames.
    pub renames: Vec<Rename>,
    /// The counterpart, or the elements that may be it.
    pub candidates: Vec<Candidate>,
    /// The width and the height of what the screenshot shows, in the units of `bounds`. They are 0 if not known.
    pub window: [u32; 2],
    /// A PNG in Base64.
    pub screenshot: Option<String>,
    /// Whether it follows from another locator's repair, and no run has met it.
    pub is_inferred: bool,
    /// The hashes of the frames' files at the time of the run.
    pub files: Vec<Stamp>,
    /// The same of the one file that had the locator. Only the first release wrote this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub literal: Option<Stamp>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Candidate {
    pub element: String,
    pub locator: Option<By>,
    /// For a source that cannot take that one.
    pub others: Vec<By>,
    /// What its locator renames.
    pub renames: Vec<Rename>,
    /// The steps and conditions of the old locator that it leaves out, as the user wrote them.
    pub drops: Vec<String>,
    /// Whether a user could not tell it from the old element.
    pub is_same_to_user: bool,
    /// The evidence for it, and what differs.
    pub reason: String,
    /// Its left, top, width and height in the screenshot. They are 0 if it is not to be seen there.
    pub bounds: [i32; 4],
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Stamp {
    pub file: String,
    pub hash: String,
}

impl Finding {
    pub fn is_sure(&self) -> bool {
        self.verdict == RepairStatus::Repaired
    }

    /// Whether its best answer is an element that a user could not tell from the old one, with nothing dropped.
    pub fn is_of_same_element(&self) -> bool {
        let is_same = |first: &Candidate| first.is_same_to_user && first.drops.is_empty();
        self.is_sure() || self.verdict == RepairStatus::Unsure && self.candidates.first().is_some_and(is_same)
    }

    /// Whether the two are of the same search, though its line may have moved.
    pub fn is_of_same_search(&self, other: &Self) -> bool {
        let function =
            |finding: &Self| finding.frames.first().map(|frame| (frame.file.clone(), frame.function.clone()));
        self.locator == other.locator && function(self) == function(other)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = match self.instead {
            Some(_) if self.instead.as_ref() == Some(&self.before) => "finds other elements",
            Some(_) => "finds another element",
            None => "finds nothing",
        };
        write!(f, "{}: {} {problem}\n  before   {}", site(&self.frames), self.locator, self.before)?;
        if let Some(instead) = &self.instead {
            write!(f, "\n  now      {instead}")?;
        }
        if !self.cause.is_empty() {
            write!(f, "\n  why      {}", self.cause)?;
        }
        match (self.verdict, self.repairs.first().zip(self.candidates.first())) {
            (RepairStatus::Repaired, Some((repair, counterpart))) => {
                write!(f, "\n  repair   {repair}, for {}\n  because  {}", counterpart.element, self.reason)
            }
            (verdict, _) => {
                write!(f, "\n  {verdict:<8} {}", self.reason)?;
                for candidate in &self.candidates {
                    if let Some(locator) = &candidate.locator {
                        write!(f, "\n  maybe    {locator}, for {}", candidate.element)?;
                    }
                }
                Ok(())
            }
        }
    }
}
