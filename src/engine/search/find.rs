//! ElementTree's `find` family.

use std::borrow::Cow;

use crate::compile::parse::Language;
use crate::diagnostic::Result;
use crate::engine::document::{Element, Node};
use crate::engine::query::Query;

/// A path for [`Element::find`] and its like: ElementPath as text, that text with pairs of a prefix
/// and its namespace, or any parsed [`Query`].
///
/// ```
/// use elkweri::Document;
///
/// let feed = Document::parse_xml("<feed xmlns='urn:f'><entry><title>Hi</title></entry></feed>")?;
/// let namespaces = [("f", "urn:f")];
/// assert_eq!(feed.root().findtext(("f:entry/f:title", namespaces))?.as_deref(), Some("Hi"));
/// assert_eq!(feed.root().findall(".//{*}title")?.len(), 1);
/// # Ok::<(), elkweri::Error>(())
/// ```
pub trait ElementPath {
    /// Parses the path.
    fn to_query(self) -> Result<Query>;
}

impl ElementPath for &str {
    fn to_query(self) -> Result<Query> {
        Query::etree(self)
    }
}

impl ElementPath for &String {
    fn to_query(self) -> Result<Query> {
        Query::etree(self)
    }
}

impl<'a, N: AsRef<[(&'a str, &'a str)]>> ElementPath for (&str, N) {
    fn to_query(self) -> Result<Query> {
        Query::parse_as(Language::Etree, self.0, self.1.as_ref())
    }
}

impl ElementPath for &Query {
    fn to_query(self) -> Result<Query> {
        Ok(self.clone())
    }
}

impl<'d> Element<'d> {
    /// The first element that the path selects from this one.
    pub fn find(self, path: impl ElementPath) -> Result<Option<Self>> {
        Ok(self.first(path.to_query()?)?.and_then(Node::as_element))
    }

    /// All the elements that the path selects, in document order, each once.
    pub fn findall(self, path: impl ElementPath) -> Result<Vec<Self>> {
        Ok(self.select(path.to_query()?)?.elements())
    }

    /// [`findall`](Self::findall) as an iterator.
    pub fn iterfind(self, path: impl ElementPath) -> Result<std::vec::IntoIter<Self>> {
        self.findall(path).map(Vec::into_iter)
    }

    /// The [`text`](Self::text) of the first element that the path selects, which is empty if it has none.
    pub fn findtext(self, path: impl ElementPath) -> Result<Option<Cow<'d, str>>> {
        Ok(self.find(path)?.map(|element| element.text().unwrap_or_default()))
    }
}
