//! Explains why a query does not select as many nodes as expected.

mod aria;
mod conditions;
mod dropped;
mod elsewhere;
mod expected;
mod fix;
mod hints;
mod namespaces;
mod steps;
mod surplus;
mod trace;

pub(crate) use conditions::difference;
pub(crate) use dropped::dropped_tag;
pub use expected::Expected;

use std::fmt;

use crate::diagnostic::{Interface, Result, Warning, python_expression};
use crate::engine::document::Node;
use crate::engine::query::Query;
use crate::engine::search::StartNodes;
use trace::Tracer;

/// How many near misses, or surplus matches, are shown.
const SHOWN: usize = 3;
/// How many lines of counts are shown. Earlier ones are left out.
const SHOWN_STAGES: usize = 24;

/// Why a query does not select as many nodes as expected. `Display` gives the report.
///
/// ```
/// use elkweri::Document;
///
/// let page = Document::parse_html("<form><input name=last_name></form>")?;
/// let why = page.explain("form / input(name='lastname')", 1)?.expect("nothing matches");
/// assert_eq!(why.stages.iter().map(|stage| stage.count).collect::<Vec<_>>(), [1, 1, 0]);
/// assert_eq!(why.near_misses[0].difference, r#"its `name` is "last_name", not "lastname""#);
/// assert_eq!(why.fix.as_deref(), Some("form / input(name='last_name')"));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The query's text.
    pub query: String,
    /// How many matches were expected.
    pub expected: Expected,
    /// How many there are.
    pub found: usize,
    /// The count after each step and condition, up to the first that leaves nothing.
    pub stages: Vec<Stage>,
    /// With too few matches, up to three nodes that nearly match, the nearest first.
    pub near_misses: Vec<Sighting>,
    /// With too many matches, the first three.
    pub first_matches: Vec<Sighting>,
    /// What else may be the cause.
    pub warnings: Vec<Warning>,
    /// The query with one small change, if that was found to meet the expectation.
    pub fix: Option<String>,
    /// Whether the query was built as an expression, so that the fix must be one too.
    is_built: bool,
}

/// A step or a condition of a query, in an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// That part of the query.
    pub text: String,
    /// How many nodes are left after it.
    pub count: usize,
    /// Whether the expected matches were lost here.
    pub is_loss: bool,
}

/// A node, in an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sighting {
    /// Its start tag, shortened if it is long.
    pub start_tag: String,
    /// Its absolute XPath. For a node in a template's content, the template's.
    pub path: String,
    /// How it differs from what the query asks for. For a match, what tells it from the others.
    pub difference: String,
}

impl Explanation {
    /// The explanation with its advice worded for that interface.
    #[must_use]
    pub fn worded_for(self, interface: Interface) -> Self {
        let warnings = self.warnings.iter().map(|warning| warning.worded_for(interface)).collect();
        if self.is_built && interface == Interface::Python {
            return Self {
                warnings,
                fix: self.fix.as_deref().map(python_expression),
                is_built: false,
                ..self
            };
        }
        Self { warnings, ..self }
    }

    pub(crate) fn new(start: &StartNodes<'_>, query: &Query, expected: Expected) -> Result<Option<Self>> {
        let found = start.select(query, false)?;
        if expected.contains(found.len()) {
            return Ok(None);
        }
        let too_few = found.len() < expected.least();
        let tracer = Tracer::new(start.document, query);
        let trace = tracer.trace(
            &start.program(query)?.expr,
            &start.nodes,
            if too_few { expected.least() } else { 0 },
        )?;
        let sighting = |node: Node<'_>, place: Node<'_>, difference| Sighting {
            start_tag: shown(node),
            path: place.path(),
            difference,
        };
        let compared: Vec<_> = found.iter().take(surplus::COMPARED).filter_map(Node::as_element).collect();
        let mut misses = trace.misses;
        let matches: rustc_hash::FxHashSet<_> = found.nodes.iter().collect();
        misses.retain(|miss| !matches.contains(&miss.node));
        let misses = steps::nearest(misses, SHOWN);
        let fix = tracer.fix(start, &misses, expected);
        let mut warnings = start.doubts(query);
        let hint = if too_few { namespaces::default_namespace(start, query) } else { None };
        // The hint about a default namespace says all that a note on that namespace would.
        warnings.extend(
            tracer.notes.take().into_iter().filter(|note| hint.is_none() || note.code() != "other-namespace"),
        );
        warnings.extend(hint.or_else(|| start.nothing_searched()));
        Ok(Some(Self {
            query: query.to_string(),
            expected,
            found: found.len(),
            stages: trace.stages,
            fix,
            is_built: query.is_built(),
            near_misses: misses
                .into_iter()
                .map(|miss| {
                    sighting(start.document.node(miss.node), start.document.node(miss.place), miss.difference)
                })
                .collect(),
            first_matches: found
                .iter()
                .take(if too_few { 0 } else { SHOWN })
                .map(|node| {
                    let distinction = match node.as_element() {
                        Some(element) if found.len() > 1 => surplus::distinction(element, &compared),
                        _ => None,
                    };
                    sighting(node, node, distinction.unwrap_or_default())
                })
                .collect(),
            warnings,
        }))
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = if self.expected.is_about_one() { "match" } else { "matches" };
        write!(
            f,
            "expected {} {noun}, found {}: {}\n\n  matches  after",
            self.expected, self.found, self.query
        )?;
        let skipped = self.stages.len().saturating_sub(SHOWN_STAGES);
        if skipped > 0 {
            write!(f, "\n{:>9}  {skipped} earlier steps", "…")?;
        }
        for stage in &self.stages[skipped..] {
            write!(
                f,
                "\n{:>9}  {}{}",
                stage.count,
                stage.text,
                if stage.is_loss { "   <- lost here" } else { "" }
            )?;
        }
        for (title, sightings) in [("near misses", &self.near_misses), ("first matches", &self.first_matches)]
        {
            if !sightings.is_empty() {
                write!(f, "\n\n{title}:")?;
            }
            for sighting in sightings {
                write!(f, "\n  {}\n    at {}", sighting.start_tag, sighting.path)?;
                sighting.difference.lines().try_for_each(|line| write!(f, "\n    {line}"))?;
            }
        }
        let has_no_clue = self.near_misses.is_empty() && self.warnings.is_empty();
        if self.found < self.expected.least() && has_no_clue {
            write!(f, "\n\nnothing on the page is near")?;
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\n\nnote: {warning}"))?;
        self.fix.iter().try_for_each(|fix| write!(f, "\n\nfix: {fix}"))
    }
}

impl std::error::Error for Explanation {}

/// A node's start tag, or its kind and value, on one short line.
pub(crate) fn shown(node: Node<'_>) -> String {
    shortened(&format!("{node:?}"), 160)
}

fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
