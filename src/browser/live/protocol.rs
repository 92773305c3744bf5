//! What is asked of `page.js`, and what it answers.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::snapshot::Snapshot;
use crate::{Error, ErrorKind, Result};

pub(super) const STATES: &str = include_str!("states.js");
pub(super) const GUARD: &str = include_str!("guard.js");
pub(super) const POINTER: &str =
    concat!(include_str!("reach.js"), include_str!("guard.js"), include_str!("pointer.js"));

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Survey {
    /// How many scripts this search has run before. The reply repeats it, so that a search needs no state.
    pub turn: usize,
    pub plain: Option<Plain>,
    /// `None` asks for the whole page.
    pub wants: Option<Vec<Want>>,
    /// Whether the text or the name of the starting element is read.
    pub deep_start: bool,
    /// Whether styles, values and open shadow roots are wanted.
    pub rendering: bool,
    /// The pseudo-classes to test on each element.
    pub states: Vec<String>,
    pub carry: Carry,
    pub inspect: Option<&'static str>,
    /// Whether the pages of frames are wanted too.
    pub frames: bool,
    /// Whether this is for a suite's memory, which needs the values that it must not keep.
    pub record: bool,
    /// Of a page with more elements than this, only those around the given ones are sent.
    pub most: Option<usize>,
}

/// A locator that is exact on an HTML page. There, the script takes no snapshot.
#[derive(Serialize)]
pub(crate) struct Plain {
    pub by: &'static str,
    pub value: String,
    /// Whether it is exact in quirks mode too.
    pub quirks: bool,
    /// Whether the script runs it, or leaves that to the driver.
    pub run: bool,
}

/// Elements that a step of the query may reach. `page.js` describes the fields.
#[derive(Serialize)]
pub(crate) struct Want {
    pub selector: String,
    pub deep: bool,
    pub result: bool,
    pub name: Option<Letters>,
}

#[derive(Clone, Serialize)]
pub(crate) struct Letters {
    pub text: String,
    pub whole: bool,
}

/// Which of the snapshot's elements come back as WebDriver's elements.
#[derive(Default, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Carry {
    /// Those that may be the answer, if they are few.
    #[default]
    Few,
    All,
    #[serde(untagged)]
    Numbered(Vec<usize>),
}

impl Survey {
    /// For WebDriver's "execute script". Its arguments are the start or null, and perhaps a list of elements.
    pub fn script(&self) -> String {
        let request = serde_json::to_string(self).expect("a request is plain data");
        let survey = |tools: &[&str], more: &str| {
            let source = [tools, &[include_str!("page.js")]].concat().concat();
            script(&source, &format!("survey({request}, arguments[0], arguments[1], {more})"))
        };
        if self.inspect.is_some() {
            survey(&[STATES, POINTER, include_str!("older.js")], "older()")
        } else if self.states.iter().any(|state| state == crate::engine::document::facts::VISIBLE) {
            survey(&[STATES], "states()")
        } else {
            survey(&[], "{}")
        }
    }
}

/// A script that gives the value of `call`. Its comments are left out, since the browser is sent it at each use.
pub(crate) fn script(source: &str, call: &str) -> String {
    let lines = include_str!("dom.js").lines().chain(source.lines()).map(str::trim_start);
    let is_comment = |line: &&str| {
        line.starts_with("//")
            || line.starts_with('*')
            || line.starts_with("/*") && !line.trim_end_matches("*/").contains("*/")
    };
    lines
        .filter(|line| !is_comment(line))
        .flat_map(|line| [line, "\n"])
        .chain(["return ", call, ";"])
        .collect()
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Report {
    pub turn: usize,
    /// `None` where the plain locator is exact.
    pub snapshot: Option<Snapshot>,
    /// These are numbers of the snapshot's rows.
    pub start: Option<usize>,
    pub carried: Vec<usize>,
    pub given: Vec<usize>,
    /// One for each element that is carried.
    pub inspected: Vec<Inspection>,
    pub path: String,
}

impl Report {
    pub fn parse(json: &str) -> Result<Self> {
        serde_json::from_str(json).map_err(|cause| {
            Error::new(ErrorKind::Evaluation, format!("the page's reply cannot be read: {cause}"))
        })
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Inspection {
    pub hidden: bool,
    pub disabled: bool,
    pub read_only: bool,
    pub moving: bool,
    /// What lies over the element. It has no tag if the element is out of the window.
    pub cover: Option<Marks>,
    /// Whether a click lands on what the element shows through a slot, or on its label.
    pub indirect: bool,
    /// Its `type`.
    pub kind: String,
    pub mac: bool,
}

impl Inspection {
    /// What the element has yet to do, before it can be acted on. It completes "to".
    pub fn obstacle(&self) -> Option<String> {
        let flags = [
            (self.hidden, "be shown"),
            (self.disabled, "be enabled"),
            (self.read_only, "be a field that can be edited"),
            (self.moving, "stop moving"),
        ];
        if let Some((_, lacking)) = flags.into_iter().find(|(holds, _)| *holds) {
            return Some(lacking.to_owned());
        }
        Some(match self.cover.as_ref()? {
            Marks([tag, ..]) if tag.is_empty() => "come into the window".to_owned(),
            cover => format!("be no longer covered by {cover}"),
        })
    }
}

/// An element's tag, id and class. It is shown as a start tag.
#[derive(Default, Deserialize)]
pub(crate) struct Marks([String; 3]);

impl fmt::Display for Marks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [tag, id, class] = &self.0;
        write!(f, "<{tag}")?;
        for (name, value) in [("id", id), ("class", class)] {
            if !value.is_empty() {
                write!(f, " {name}={value:?}")?;
            }
        }
        write!(f, ">")
    }
}
