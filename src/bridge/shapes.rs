//! Results as plain data.

use std::ops::Range;

use serde::Serialize;

use crate::{Binding, Cell, Element, Error, Interface, Repair, RepairStatus, Result, Translation, Warning};

/// Java and JavaScript index their strings by UTF-16 units. The others count characters.
fn span_in(query: &str, span: Option<Range<usize>>, interface: Interface) -> Option<[usize; 2]> {
    let width = |c: char| {
        if matches!(interface, Interface::Java | Interface::JavaScript | Interface::Playground) {
            c.len_utf16()
        } else {
            1
        }
    };
    let offset =
        |end| query.char_indices().take_while(|(place, _)| *place < end).map(|(_, c)| width(c)).sum();
    span.map(|span| [offset(span.start), offset(span.end)])
}

/// An [`Error`], worded for one interface.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// The name of its [`ErrorKind`](crate::ErrorKind).
    pub kind: &'static str,
    /// What was wrong.
    pub message: String,
    /// The start and the end of the fault in the query.
    pub span: Option<[usize; 2]>,
    /// What to do instead.
    pub help: Option<String>,
}

impl Fault {
    /// The error as that interface shows it.
    pub fn new(error: &Error, interface: Interface) -> Self {
        let error = error.clone().worded_for(interface);
        Self {
            kind: error.kind().as_str(),
            message: error.message().to_owned(),
            span: span_in(error.query().unwrap_or_default(), error.span(), interface),
            help: error.help().map(str::to_owned),
        }
    }
}

/// A [`Warning`], worded for one interface.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The stable name of its kind.
    pub code: &'static str,
    /// What is doubtful.
    pub message: String,
    /// The start and the end of the doubt in the query.
    pub span: Option<[usize; 2]>,
    /// What to do instead.
    pub help: Option<String>,
}

impl Diagnostic {
    /// Each of the warnings about `query`, as that interface shows it.
    pub fn all(warnings: &[Warning], query: &str, interface: Interface) -> Vec<Self> {
        let one = |warning: &Warning| Self {
            code: warning.code(),
            message: warning.message().to_owned(),
            span: span_in(query, warning.span(), interface),
            help: warning.worded_for(interface).help().map(str::to_owned),
        };
        warnings.iter().map(one).collect()
    }
}

/// A translation, a suggestion or a candidate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Locator {
    /// `css` or `xpath`.
    pub to: &'static str,
    /// Its text, or its source code.
    pub result: String,
    /// What it goes by.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The absolute XPath of its element.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
}

impl Locator {
    /// The translation as it is, or as source code for a Selenium binding.
    pub fn new(translation: &Translation, emit: Option<Binding>) -> Result<Self> {
        let result =
            emit.map_or_else(|| Ok(translation.to_string()), |binding| translation.locator(binding))?;
        Ok(Self { to: translation.target().as_str(), result, reason: None, path: None })
    }

    /// The locator with its element, and why it was chosen.
    #[must_use]
    pub fn of(self, element: Element<'_>, reason: &str) -> Self {
        Self { reason: Some(reason.to_owned()), path: Some(element.path()), ..self }
    }
}

/// A [`Repair`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mended {
    /// The query's text.
    pub query: String,
    /// The name of its [`RepairStatus`].
    pub status: String,
    /// The locator, if it is unchanged or repaired.
    #[serde(flatten)]
    pub locator: Option<Locator>,
    /// The evidence, or why there is no answer.
    pub reason: String,
    /// The elements that may be meant, if it is unsure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub candidates: Option<Vec<Locator>>,
}

impl Mended {
    /// The repair of `query`, with its locators as they are or as source code.
    pub fn new(query: &str, repair: &Repair<'_>, emit: Option<Binding>) -> Result<Self> {
        let locator =
            repair.translation.as_ref().map(|translation| Locator::new(translation, emit)).transpose()?;
        let path = repair.elements.first().map(|first| first.path());
        let candidates = repair.candidates.iter().map(|(element, suggestion)| {
            Ok(Locator::new(&suggestion.translation, emit)?.of(*element, &suggestion.reason))
        });
        Ok(Self {
            query: query.to_owned(),
            status: repair.status.to_string(),
            locator: locator.map(|locator| Locator { path, ..locator }),
            reason: repair.reason.clone(),
            candidates: (repair.status == RepairStatus::Unsure).then(|| candidates.collect()).transpose()?,
        })
    }
}

/// A whole number has no decimal point, and a missing value is null.
impl Serialize for Cell {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Missing => serializer.serialize_none(),
            Self::Text(text) => text.serialize(serializer),
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                (*number as i64).serialize(serializer)
            }
            Self::Number(number) => number.serialize(serializer),
            Self::Boolean(truth) => truth.serialize(serializer),
            Self::List(cells) => cells.serialize(serializer),
        }
    }
}
