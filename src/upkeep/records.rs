//! What the memory's files hold. Every later release reads these, so a field may be added with a default, but never changed.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Language, Query, Result};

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

    /// The query for the same elements. For a link's text it is only near, since the driver reads that as rendered.
    pub fn query(&self) -> Result<Query> {
        use crate::IntoQuery;
        use crate::tags::{a, tag, x};
        let value = self.value.as_str();
        match self.by.as_str() {
            Self::XPATH => Query::xpath(value),
            "id" | "name" => x().attr(&self.by, value).into_query(),
            "class name" => x().class(value).into_query(),
            "tag name" => tag(value).into_query(),
            "link text" => a().text_is(value).into_query(),
            "partial link text" => a().text_contains(value).into_query(),
            _ => Query::parse_as(Language::Css, value, &[]),
        }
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
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Record {
    /// When that run started, in milliseconds since 1970.
    pub run: u64,
    /// The hash of the locator. Its text may have been made of what a user typed.
    pub locator: String,
    pub sightings: Vec<Sighting>,
    /// The calls, each as its frames' lines, at which it found nothing though the test passed.
    pub absences: Vec<Vec<usize>>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Sighting {
    /// The hash of the address's path, without its numbers.
    pub place: String,
    /// The hash of what `glance.js` saw.
    pub glance: String,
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
    pub findings: Vec<Finding>,
    /// The keys of the locators that still found their elements.
    pub working: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Repaired,
    #[default]
    Unsure,
    Gone,
    /// The locator is right, but the element came after the search.
    Late,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Finding {
    pub locator: By,
    pub frames: Vec<Frame>,
    /// The run in which it last worked.
    pub since: u64,
    pub verdict: Verdict,
    /// The element that it found then, and the one that it finds now.
    pub before: String,
    pub instead: Option<String>,
    /// Where the locator loses its element.
    pub cause: String,
    /// The evidence for the repair, or why there is none.
    pub reason: String,
    /// Locators that find the counterpart, the best first.
    pub repairs: Vec<By>,
    /// The counterpart, or the elements that may be it.
    pub candidates: Vec<Candidate>,
    pub window: [u32; 2],
    /// A PNG in Base64.
    pub screenshot: Option<String>,
    /// Where the source has the locator, or why that is not known.
    pub literal: Option<Literal>,
    pub untraced: String,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Candidate {
    pub element: String,
    pub locator: Option<By>,
    pub bounds: [i32; 4],
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Literal {
    pub file: String,
    /// The offset of the string in the file's text, and its line.
    pub start: usize,
    pub line: usize,
    /// The hash of the file at the time of the run.
    pub hash: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = if self.instead.is_some() { "finds another element" } else { "finds nothing" };
        write!(f, "{}: {} {problem}\n  before   {}", site(&self.frames), self.locator, self.before)?;
        if let Some(instead) = &self.instead {
            write!(f, "\n  now      {instead}")?;
        }
        if !self.cause.is_empty() {
            write!(f, "\n  why      {}", self.cause)?;
        }
        match (self.verdict, self.repairs.first().zip(self.candidates.first())) {
            (Verdict::Repaired, Some((repair, counterpart))) => {
                write!(f, "\n  repair   {repair}, for {}\n  because  {}", counterpart.element, self.reason)
            }
            (verdict, _) => {
                write!(f, "\n  {:<8} {}", format!("{verdict:?}").to_lowercase(), self.reason)?;
                let located =
                    self.candidates.iter().filter_map(|own| Some((own.locator.as_ref()?, &own.element)));
                located
                    .into_iter()
                    .try_for_each(|(by, element)| write!(f, "\n  maybe    {by}, for {element}"))
            }
        }
    }
}
