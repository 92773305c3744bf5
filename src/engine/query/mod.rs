//! The public [`Query`]: what the compiler parsed, and the programs that run it.

mod convert;
mod translate;

pub use convert::{IntoQuery, Variable};

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::compile::ir::{Expr, Function, Kind, Origin, Test};
use crate::compile::normalise::{Purpose, normalise};
use crate::compile::parse::{self, Language, Parsed};
use crate::compile::query::{ParsedQuery, Unbound};
use crate::diagnostic::{Control, Error, Result, Warning, advice};
use crate::engine::document::Document;
use crate::engine::eval::{Mode, Program, stays_within};
use crate::markup::Markup;

/// A parsed query. It is cheap to clone, can be shared between threads, and is compiled once for all documents.
///
/// ```
/// use elkweri::Query;
///
/// let query = Query::parse("page // h2 + p")?;
/// assert_eq!(query.to_css()?, "h2 + p");
/// assert_eq!(Query::xpath("//img/parent::a")?.to_css()?, "a:has(> img)");
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone)]
pub struct Query(Arc<Inner>);

struct Inner {
    source: Arc<ParsedQuery>,
    indexed: bool,
    enters_shadows: bool,
    /// The query as a document last completed its prefixes, with the namespaces that it was given.
    completed: Mutex<Option<(Vec<String>, Query)>>,
    /// One for each origin in HTML, XML and HTML in quirks mode.
    programs: [OnceLock<Result<Arc<Program>>>; 6],
}

impl Query {
    /// Parses the combinator language.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_as(Language::Elkweri, text, &[])
    }

    /// Parses a CSS selector list.
    pub fn css(text: &str) -> Result<Self> {
        Self::parse_as(Language::Css, text, &[])
    }

    /// Parses XPath 1.0.
    pub fn xpath(text: &str) -> Result<Self> {
        Self::parse_as(Language::XPath, text, &[])
    }

    /// Parses ElementPath.
    pub fn etree(text: &str) -> Result<Self> {
        Self::parse_as(Language::Etree, text, &[])
    }

    /// Parses a locator of Playwright's, as it is written in JavaScript, Python or Java.
    ///
    /// ```
    /// let page = elkweri::Document::parse_html("<input placeholder='Search teas'>")?;
    /// page.assert_exists(elkweri::Query::playwright("page.getByPlaceholder('search').first()")?);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn playwright(text: &str) -> Result<Self> {
        Self::parse_as(Language::Playwright, text, &[])
    }

    /// The query with another attribute than `data-testid` for Playwright's `getByTestId`.
    pub fn with_test_id(&self, attribute: &str) -> Result<Self> {
        self.parse_alike(
            self.as_str(),
            &[&self.bindings()[..], &[(parse::playwright::TEST_ID, attribute)]].concat(),
        )
    }

    /// Parses any language, with pairs of a prefix and its namespace. The empty prefix is for elements without one.
    /// A prefix that is not among them takes the namespace that an XML document gives it, if it gives just one.
    pub fn parse_as(language: Language, text: &str, namespaces: &[(&str, &str)]) -> Result<Self> {
        let query = Self::parse_live(language, text, namespaces)?;
        query.0.source.check_markup_decides()?;
        Ok(query)
    }

    /// As [`parse_as`](Self::parse_as), but CSS may have states that only a [live page](crate::live) can answer,
    /// such as `:focus`. Translating such a query, or running it on a file, is refused.
    ///
    /// ```
    /// use elkweri::{Language, Query};
    ///
    /// assert!(Query::css("input:focus").is_err());
    /// assert!(Query::parse_live(Language::Css, "input:focus", &[])?.to_xpath().is_err());
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn parse_live(language: Language, text: &str, namespaces: &[(&str, &str)]) -> Result<Self> {
        ParsedQuery::parse(language, text, namespaces).map(Self::around)
    }

    /// From what a front end made of `text`.
    pub(crate) fn new(
        text: &str,
        language: Language,
        namespaces: &[(&str, &str)],
        parsed: Result<Parsed>,
    ) -> Result<Self> {
        ParsedQuery::new(text, language, namespaces, parsed).map(Self::around)
    }

    fn around(source: impl Into<Arc<ParsedQuery>>) -> Self {
        let source = source.into();
        let enters_shadows = source.enters_shadows();
        Self::with_mode(source, true, enters_shadows)
    }

    fn with_mode(source: Arc<ParsedQuery>, indexed: bool, enters_shadows: bool) -> Self {
        let (completed, programs) = (Mutex::default(), Default::default());
        Self(Arc::new(Inner { source, indexed, enters_shadows, completed, programs }))
    }

    /// The query with a change to what was parsed, to be run in the same way.
    fn changed(self, change: impl FnOnce(ParsedQuery) -> ParsedQuery) -> Self {
        let (source, indexed, enters_shadows) =
            (self.0.source.clone(), self.0.indexed, self.0.enters_shadows);
        // Without another holder, the IR need not be copied.
        drop(self);
        Self::with_mode(Arc::new(change(Arc::unwrap_or_clone(source))), indexed, enters_shadows)
    }

    /// The query with a value for XPath's `$name`. The value is data, and is never parsed.
    #[must_use]
    pub fn bind(self, name: &str, value: impl Into<Variable>) -> Self {
        self.changed(|source| source.bind(name, value.into().0))
    }

    /// The query, to be run by sxd-xpath alone. That is much slower, and is the reference that the index is held to.
    #[must_use]
    pub fn without_index(self) -> Self {
        Self::with_mode(self.0.source.clone(), false, self.0.enters_shadows)
    }

    /// See [`ParsedQuery::at_match`].
    pub(crate) fn at_match(self) -> Self {
        if self.language() == Language::Css { self.changed(ParsedQuery::at_match) } else { self }
    }

    /// What in the query is valid, but almost surely a mistake for this kind of document.
    pub fn warnings(&self, markup: Markup) -> Vec<Warning> {
        self.0.source.warnings(markup)
    }

    fn bindings(&self) -> Vec<(&str, &str)> {
        self.0.source.bindings()
    }

    /// Whether, from an element of XML, the query may look at anything outside that element. On an
    /// element of a [`Stream`](crate::Stream), such a query may not give what it gives in the whole file.
    ///
    /// ```
    /// # use elkweri::Query;
    /// assert!(Query::xpath("//title")?.reaches_outside() && !Query::xpath(".//title")?.reaches_outside());
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn reaches_outside(&self) -> bool {
        let is_inherited = |expr: &Expr| {
            matches!(expr.kind, Kind::Test(Test::Lang(_) | Test::State(_)) | Kind::Call(Function::Lang, _))
        };
        let normal = self.normalised_with_any_prefixes(Markup::Xml, Origin::Element, Purpose::Search);
        normal.is_ok_and(|expr| !stays_within(&expr, 0) || expr.any(&mut |inner| is_inherited(inner)))
    }

    /// The query's text.
    pub fn as_str(&self) -> &str {
        self.0.source.text()
    }

    /// The language that it was written in.
    pub fn language(&self) -> Language {
        self.0.source.language()
    }

    /// The same text read with more bindings, which do not override its own.
    pub(crate) fn with_bindings(&self, more: &[(&str, &str)]) -> Result<Self> {
        self.parse_alike(self.as_str(), &[more, &self.bindings()].concat())
    }

    /// Another text in the same language, with the same prefixes and variables.
    pub(crate) fn rewritten(&self, text: &str) -> Result<Self> {
        self.parse_alike(text, &self.bindings())
    }

    fn parse_alike(&self, text: &str, namespaces: &[(&str, &str)]) -> Result<Self> {
        let query = Self::around(self.0.source.parse_alike(text, namespaces)?);
        Ok(if self.0.indexed { query } else { query.without_index() })
    }

    /// The query with the namespaces that `document` gives its unbound prefixes.
    fn completed(&self, unbound: &Unbound, document: &Document) -> Result<Self> {
        let supplied = |prefix: &String| match &document.namespaces_of(prefix)[..] {
            [] => Err(unbound.error.clone()),
            [only] => Ok(only.clone()),
            [one, other, ..] => Err(unbound.error.clone().with_help(advice![
                format!("the document binds `{prefix}` to both {one} and {other}: choose with "),
                Control::Namespace(prefix.clone(), "URI".into())
            ])),
        };
        let uris = unbound.prefixes.iter().map(supplied).collect::<Result<Vec<_>>>()?;
        let mut last = self.0.completed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, query)) = last.as_ref().filter(|(known, _)| *known == uris) {
            return Ok(query.clone());
        }
        let pairs: Vec<_> =
            unbound.prefixes.iter().zip(&uris).map(|(prefix, uri)| (&**prefix, &**uri)).collect();
        let query = self.with_bindings(&pairs)?;
        Ok(last.insert((uris, query)).1.clone())
    }

    pub(crate) fn mode(&self, first_only: bool) -> Mode {
        Mode {
            indexed: self.0.indexed,
            first_only,
            enters_shadows: self.enters_shadows(),
            is_playwrights: self.language() == Language::Playwright,
        }
    }

    /// A query with a role, a label or a name is about what the user sees, which shadow roots are a part of.
    pub(crate) fn enters_shadows(&self) -> bool {
        self.0.enters_shadows
    }

    pub(crate) fn entering_shadows(self) -> Self {
        Self::with_mode(self.0.source.clone(), self.0.indexed, true)
    }

    pub(crate) fn is_built(&self) -> bool {
        self.0.source.is_built
    }

    /// The IR, before normalising.
    pub(crate) fn parsed(&self) -> &Expr {
        self.0.source.expr()
    }

    /// Makes an error show this query.
    pub(crate) fn blame(&self, error: Error) -> Error {
        self.0.source.blame(error)
    }

    pub(crate) fn normalised(&self, markup: Markup, origin: Origin, purpose: Purpose) -> Result<Expr> {
        self.0.source.normalised(markup, origin, purpose)
    }

    /// For an analysis that ignores namespaces, before a document has bound the prefixes.
    pub(crate) fn normalised_with_any_prefixes(
        &self,
        markup: Markup,
        origin: Origin,
        purpose: Purpose,
    ) -> Result<Expr> {
        normalise(self.parsed(), markup, origin, purpose, self.0.source.variables())
    }

    pub(crate) fn program(&self, document: &Document, origin: Origin) -> Result<Arc<Program>> {
        if let Some(unbound) = self.0.source.unbound() {
            return self.completed(unbound, document)?.program(document, origin);
        }
        if document.store.facts.is_none() {
            self.0.source.check_markup_decides()?;
        }
        let markup = document.markup();
        let (kind, purpose) = match markup {
            _ if document.is_in_quirks_mode() => (2, Purpose::SearchInQuirks),
            Markup::Xml => (1, Purpose::Search),
            Markup::Html => (0, Purpose::Search),
        };
        let cell = &self.0.programs[2 * kind + usize::from(origin == Origin::Element)];
        let program = cell
            .get_or_init(|| Program::new(self.normalised(markup, origin, purpose)?, markup).map(Arc::new));
        program.clone().map_err(|error| self.blame(error))
    }
}

impl AsRef<str> for Query {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

/// Queries are equal if they have the same language, text, prefixes and variables.
impl PartialEq for Query {
    fn eq(&self, other: &Self) -> bool {
        self.0.source == other.0.source
    }
}

impl Eq for Query {}

impl std::hash::Hash for Query {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.language(), self.as_str()).hash(state);
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Query").field(&self.language()).field(&self.as_str()).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::fs;

    use super::{Document, Language, Origin, Query};

    /// It prints the figure that `docs/architecture.md` gives.
    #[test]
    #[ignore = "needs ../shared"]
    fn few_of_the_shared_queries_reach_sxd_xpath() {
        let mut queries = BTreeSet::new();
        for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/corpus/cases")).unwrap() {
            for line in fs::read_to_string(file.unwrap().path()).unwrap().lines() {
                let case: serde_json::Value = serde_json::from_str(line).unwrap();
                queries.insert(["language", "query"].map(|key| case[key].as_str().unwrap().to_owned()));
            }
        }
        let page = Document::parse_html("").unwrap();
        let planned = |[language, text]: &[String; 2]| {
            let query = Query::parse_as(Language::named(language).unwrap(), text, &[]).ok()?;
            query.program(&page, Origin::Document).ok()
        };
        let programs: Vec<_> = queries.iter().filter_map(planned).collect();
        let reaching = programs.iter().filter(|program| program.reaches_sxd_xpath()).count();
        println!("{reaching} of {} queries reach sxd-xpath", programs.len());
        assert!(reaching > 0 && reaching * 5 < programs.len());
    }
}
