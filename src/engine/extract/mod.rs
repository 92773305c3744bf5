//! Extracting: with the queries known beforehand, only what they can depend on is built.

mod part;

pub(crate) use part::{Demand, part_for};

use std::sync::Arc;

use crate::compile::ir::Type;
use crate::compile::reads::Content;
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::engine::document::{Document, Loader, Part};
use crate::engine::query::{IntoQuery, Query};

/// Named queries, whose texts it takes from any number of documents. That is quicker than loading each
/// document, and needs less memory, since it builds only what the queries can depend on.
///
/// ```
/// let extractor = elkweri::Extractor::new([("links", "a['href']"), ("title", "title")])?;
/// let found = extractor.extract("<title>Teas</title><p><a href=/assam>Assam</a>")?;
/// assert_eq!(found["links"], ["/assam"]);
/// assert_eq!(found["title"], ["Teas"]);
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Extractor {
    queries: Arc<[(String, Query)]>,
    /// `None` if the queries may depend on anything.
    part: Option<Arc<Part>>,
    loader: Loader,
}

/// What an [`Extractor`] found: for each name, the [`texts`](crate::Selection::texts) of its query.
#[derive(Clone, Debug)]
pub struct Extracted {
    queries: Arc<[(String, Query)]>,
    texts: Vec<Vec<String>>,
    warnings: Vec<Warning>,
}

impl Extractor {
    /// From pairs of a name and a query that selects nodes.
    pub fn new(named: impl IntoIterator<Item = (impl Into<String>, impl IntoQuery)>) -> Result<Self> {
        let mut queries: Vec<(String, Query)> = Vec::new();
        for (name, query) in named {
            let name = name.into();
            if queries.iter().any(|(known, _)| *known == name) {
                return Err(Error::new(ErrorKind::Syntax, format!("{} is given twice", described(&name))));
            }
            let query =
                query.into_query().and_then(for_nodes).map_err(|error| error.about(&described(&name)))?;
            queries.push((name, query));
        }
        let part = part_for(
            queries.iter().map(|(_, query)| Demand { queries: vec![query], content: Content::Nodes }),
        );
        Ok(Self { queries: queries.into(), part, loader: Loader::new() })
    }

    /// Reads with this loader's options and limits.
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// From text, which is read as [`Loader::parse`] reads it.
    pub fn extract(&self, text: &str) -> Result<Extracted> {
        self.search(&self.loader.only(self.part.clone()).parse(text)?)
    }

    /// From bytes, which are read as [`Loader::decode`] reads them.
    pub fn extract_bytes(&self, bytes: &[u8]) -> Result<Extracted> {
        self.search(&self.loader.only(self.part.clone()).decode(bytes)?)
    }

    fn search(&self, document: &Document) -> Result<Extracted> {
        let (mut texts, mut warnings) = (Vec::new(), document.warnings().to_vec());
        for (name, query) in self.queries.iter() {
            let start = document.start();
            let found = start.select(query, false).map_err(|error| error.about(&described(name)))?;
            let hint = if found.is_empty() { start.hint(query) } else { found.mixed_namespaces(query) };
            let doubts = start.doubts(query).into_iter().chain(hint);
            warnings.extend(doubts.map(|warning| warning.about(&described(name))));
            texts.push(found.texts().into_iter().map(String::from).collect());
        }
        Ok(Extracted { queries: Arc::clone(&self.queries), texts, warnings })
    }
}

fn for_nodes(query: Query) -> Result<Query> {
    match query.parsed().value_type() {
        Type::Nodes => Ok(query),
        other => {
            let message =
                format!("this gives {}, and an extractor takes the texts of nodes", other.described());
            let error = Error::new(ErrorKind::Evaluation, message).at(query.parsed().span);
            Err(query.blame(error.with_help("select the nodes, and compute the value from their texts")))
        }
    }
}

fn described(name: &str) -> String {
    format!("the query `{name}`")
}

impl Extracted {
    /// The texts for `name`, if there is such a query.
    pub fn get(&self, name: &str) -> Option<&[String]> {
        self.iter().find(|(known, _)| *known == name).map(|(_, texts)| texts)
    }

    /// Each name with its texts, in the order that the queries were given in.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[String])> {
        self.queries.iter().zip(&self.texts).map(|((name, _), texts)| (name.as_str(), texts.as_slice()))
    }

    /// What is doubtful in the document or in the queries, such as a default namespace that a query misses.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// As [`get`](Extracted::get), but it panics if there is no such query.
impl std::ops::Index<&str> for Extracted {
    type Output = [String];

    fn index(&self, name: &str) -> &[String] {
        self.get(name).unwrap_or_else(|| panic!("the extractor has no query `{name}`"))
    }
}
