//! Records: for each match, the values of some named queries that start at it.

use std::fmt;
use std::sync::Arc;

use crate::compile::translate::leaves_element_at;
use crate::markup::collapse;
use crate::{Error, ErrorKind, IntoQuery, Markup, Node, Query, Result, Selection, Value, Warning};

/// The named queries that make a [`Record`] of each match.
///
/// ```
/// use elkweri::{Cell, Document, Fields};
///
/// let page = Document::parse_html("<li><b>Assam</b> <i>black</i> <i>malty</i><li><i>green</i>")?;
/// let fields = Fields::new().field("name", "b")?.list("tags", "i")?;
/// let records = page.select("li")?.records(&fields)?;
/// assert_eq!(records[0].get("name").and_then(Cell::as_str), Some("Assam"));
/// assert_eq!(records[1].get("name"), Some(&Cell::Missing));
/// assert_eq!(records[1].get("tags"), Some(&Cell::List(vec![Cell::Text("green".into())])));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fields {
    names: Arc<[String]>,
    /// Each query, and whether all its results are wanted.
    queries: Vec<(Query, bool)>,
    #[cfg(feature = "url")]
    base: Option<crate::Base>,
}

/// The values of one match's [`Fields`], in their order.
#[derive(Clone, PartialEq)]
pub struct Record {
    pub(super) names: Arc<[String]>,
    pub(super) cells: Vec<Cell>,
}

/// A value in a [`Record`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// The query found nothing.
    Missing,
    /// An element's readable text on one line, any other node's value, or XPath's string.
    Text(String),
    /// XPath's number.
    Number(f64),
    /// XPath's boolean.
    Boolean(bool),
    /// All the results of a [`list`](Fields::list).
    List(Vec<Cell>),
}

impl Fields {
    /// No fields yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a field for the query's first result.
    pub fn field(self, name: &str, query: impl IntoQuery) -> Result<Self> {
        self.add(name, query, false)
    }

    /// Adds a field for all of the query's results.
    pub fn list(self, name: &str, query: impl IntoQuery) -> Result<Self> {
        self.add(name, query, true)
    }

    /// Makes addresses absolute, through the page's own `<base>`.
    #[cfg(feature = "url")]
    pub fn base(self, base: crate::Base) -> Self {
        Self { base: Some(base), ..self }
    }

    /// Each field's name and query.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Query)> {
        self.names.iter().zip(&self.queries).map(|(name, (query, _))| (name.as_str(), query))
    }

    /// What is doubtful in the fields, for these matches and the records that they gave.
    pub fn warnings(&self, matches: &Selection<'_>, records: &[Record]) -> Vec<Warning> {
        let mut all = Vec::new();
        for (place, (name, query)) in self.iter().enumerate() {
            let mut of_field = doubts(query, matches);
            let is_filled = |record: &Record| record.cells.get(place).is_some_and(Cell::is_filled);
            if !records.is_empty() && !records.iter().any(is_filled) {
                of_field.extend(
                    matches.get(0).and_then(Node::as_element).and_then(|first| first.namespace_hint(query)),
                );
                all.push(found_nothing(name));
            }
            all.extend(of_field.into_iter().map(|warning| warning.about(&format!("the field `{name}`"))));
        }
        all
    }

    fn add(mut self, name: &str, query: impl IntoQuery, is_list: bool) -> Result<Self> {
        let is_allowed = |c: char| c.is_alphanumeric() || "_-. ".contains(c);
        let is_valid = !name.is_empty() && name.trim() == name && name.chars().all(is_allowed);
        if !is_valid {
            return Err(Error::new(ErrorKind::Syntax, format!("{name:?} is not a valid name for a field"))
                .with_help("a name has letters, digits, spaces, `_`, `-` and `.`"));
        }
        if self.names.iter().any(|known| known == name) {
            return Err(Error::new(ErrorKind::Syntax, format!("the field `{name}` is given twice")));
        }
        self.queries.push((query.into_query().map_err(|error| in_field(error, name))?.at_match(), is_list));
        self.names = self.names.iter().cloned().chain([name.to_owned()]).collect();
        Ok(self)
    }
}

/// What is doubtful in a field's query, such as `//a`, which is the same for every record.
fn doubts(query: &Query, matches: &Selection<'_>) -> Vec<Warning> {
    let mut all = query.warnings(matches.document.markup());
    all.extend(query.parsed().searches_page().then(|| leaves_element_at(query.parsed().span)));
    let is_xml = matches.document.markup() == Markup::Xml;
    all.extend(is_xml.then(|| matches.select(query).ok()?.mixed_namespaces(query)).flatten());
    all
}

pub(crate) fn found_nothing(field: &str) -> Warning {
    Warning::new("empty-field", format!("the field `{field}` found nothing in any record"))
}

fn in_field(error: Error, name: &str) -> Error {
    error.about(&format!("the field `{name}`"))
}

impl Selection<'_> {
    /// A record for each node. See [`Fields`].
    pub fn records(&self, fields: &Fields) -> Result<Vec<Record>> {
        #[cfg(feature = "url")]
        let base = fields.base.as_ref().map(|base| base.within(self.document));
        let text = |node: Node<'_>| {
            #[cfg(feature = "url")]
            if let Some(address) = base.as_ref().and_then(|base| base.address_of(node)) {
                return Cell::Text(address);
            }
            let text = node.readable_text();
            Cell::Text(if node.as_element().is_some() { collapse(&text) } else { text })
        };
        let blank =
            |_| Record { names: Arc::clone(&fields.names), cells: Vec::with_capacity(fields.queries.len()) };
        let (mut records, start): (Vec<_>, _) = ((0..self.len()).map(blank).collect(), self.start());
        for (name, (query, is_list)) in fields.names.iter().zip(&fields.queries) {
            let values = start.evaluate_apart(query, !is_list).map_err(|error| in_field(error, name))?;
            for (record, value) in records.iter_mut().zip(values) {
                let cell = match value {
                    Value::Nodes(nodes) if *is_list => Cell::List(nodes.iter().map(text).collect()),
                    Value::Nodes(nodes) => nodes.get(0).map_or(Cell::Missing, text),
                    Value::String(text) => Cell::Text(text),
                    Value::Number(number) => Cell::Number(number),
                    Value::Boolean(truth) => Cell::Boolean(truth),
                };
                record.cells.push(if *is_list && !matches!(cell, Cell::List(_)) {
                    Cell::List(vec![cell])
                } else {
                    cell
                });
            }
        }
        Ok(records)
    }
}

impl Record {
    /// The value of the field `name`, if there is such a field.
    pub fn get(&self, name: &str) -> Option<&Cell> {
        self.iter().find(|(field, _)| *field == name).map(|(_, cell)| cell)
    }

    /// Each field's name and value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Cell)> {
        self.names.iter().map(String::as_str).zip(&self.cells)
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl Cell {
    pub(crate) fn is_filled(&self) -> bool {
        *self != Self::Missing && *self != Self::List(Vec::new())
    }

    /// The text, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}
