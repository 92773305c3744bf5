//! A binding's search, for what the library's own methods do not give as a value: warnings and assertions.

use serde::Serialize;

use super::Diagnostic;
use super::source::invalid;
use crate::compile::ir::Type;
use crate::engine::assertions::{Assertion, Judgement};
use crate::engine::search::StartNodes;
use crate::{Document, Interface, Query, Result, Selection, Value, Warning};

/// A query, and where it starts.
pub struct Probe<'a> {
    start: StartNodes<'a>,
    query: &'a Query,
}

/// What came of an assertion.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Asserted {
    /// The report, if it does not hold.
    pub failure: Option<String>,
    /// The signs that it holds only by a slip.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Probe<'a> {
    /// From those nodes, or else from the document.
    pub fn new(document: &'a Document, starts: Option<&Selection<'a>>, query: &'a Query) -> Self {
        Self { start: starts.map_or_else(|| document.start(), Selection::start), query }
    }

    /// What is doubtful in the query, on this page.
    pub fn doubts(&self) -> Vec<Warning> {
        self.start.doubts(self.query)
    }

    /// For a query that finds nothing, the slip that is the cause.
    pub fn hint(&self) -> Option<Warning> {
        self.start.hint(self.query)
    }

    /// The string, the number or the boolean from each start. `None` is a query for nodes.
    pub fn values(&self) -> Result<Option<Vec<Value<'a>>>> {
        if self.start.value_type(self.query)? == Type::Nodes {
            return Ok(None);
        }
        self.start.evaluate_apart(self.query, false).map(Some)
    }

    /// Judges an assertion that is given as JSON, such as `{"text": "Tea"}`.
    pub fn assert(&self, assertion: &str, interface: Interface) -> Result<Asserted> {
        let assertion = serde_json::from_str(assertion)
            .map_err(|cause| invalid(format!("the assertion is not valid: {cause}")))?;
        self.judge(&assertion, interface)
    }

    pub(super) fn judge(&self, assertion: &Assertion, interface: Interface) -> Result<Asserted> {
        Ok(match assertion.judge(&self.start, self.query, interface)? {
            Judgement::Holds(_, warnings) => Asserted {
                failure: None,
                warnings: Diagnostic::all(&warnings, self.query.as_str(), interface),
            },
            Judgement::Fails(report) => Asserted { failure: Some(report), warnings: Vec::new() },
        })
    }
}
