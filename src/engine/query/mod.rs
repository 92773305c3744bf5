//! A parsed query, whatever language it came from.

mod doubts;
mod mend;
mod scope;

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::compile::ir::{Expr, Function, Kind, Origin, Test, needs_browser};
use crate::compile::normalise::{Purpose, normalise};
use crate::compile::parse::{self, Language, Namespaces, Parsed};
use crate::diagnostic::{Control, Error, Result, Warning, advice};
use crate::engine::document::Document;
use crate::engine::eval::{Mode, Program, stays_within};
use crate::engine::query::mend::Typed;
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

#[derive(Clone)]
struct Inner {
    text: Arc<str>,
    language: Language,
    parsed: Parsed,
    namespaces: Vec<(String, String)>,
    variables: Vec<(String, Kind)>,
    indexed: bool,
    enters_shadows: bool,
    /// Whether [`Query::at_match`] has been applied.
    is_at_match: bool,
    /// The refusal, anywhere but on a live page, of a pseudo-class that only a browser can answer.
    needs_browser: Option<Error>,
    unbound: Option<Arc<Unbound>>,
    /// One for each origin in XML, HTML and HTML in quirks mode.
    programs: [OnceLock<Result<Arc<Program>>>; 6],
}

/// The prefixes that a document must supply, and the error where there is none that does.
struct Unbound {
    prefixes: Vec<String>,
    error: Error,
    /// The query as last completed, with the namespaces that it was given.
    last: Mutex<Option<(Vec<String>, Query)>>,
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
        query.check_markup_decides().map(|()| query)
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
        let bound = Namespaces::new(namespaces);
        let error = match parse::parse(language, text, &bound) {
            Err(error) => error,
            parsed => return Self::new(text, language, namespaces, parsed),
        };
        let advised = Typed::new(language, text, &bound).advise(error).in_query(&text.into());
        let Some((parsed, prefixes)) = parse::parse_open(language, text, namespaces) else {
            return Err(advised);
        };
        let unbound = Some(Arc::new(Unbound { prefixes, error: advised, last: Mutex::default() }));
        let inner = Arc::unwrap_or_clone(Self::new(text, language, namespaces, Ok(parsed))?.0);
        Ok(Self(Arc::new(Inner { unbound, ..inner })))
    }

    pub(crate) fn new(
        text: &str,
        language: Language,
        namespaces: &[(&str, &str)],
        parsed: Result<Parsed>,
    ) -> Result<Self> {
        let text = Arc::from(text);
        let parsed = parsed.map_err(|error| error.in_query(&text))?;
        let namespaces =
            namespaces.iter().map(|(prefix, uri)| ((*prefix).to_owned(), (*uri).to_owned())).collect();
        let (mut enters_shadows, mut refusal) = (language == Language::Playwright, None);
        parsed.expr.walk(&mut |expr| match &expr.kind {
            Kind::Test(Test::Aria(_)) | Kind::Listed(_) => enters_shadows = true,
            Kind::Test(Test::Browser(state)) if refusal.is_none() => {
                refusal = Some(needs_browser(state, expr.span).in_query(&text))
            }
            _ => {}
        });
        Ok(Self(Arc::new(Inner {
            is_at_match: false,
            enters_shadows,
            needs_browser: refusal,
            text,
            language,
            parsed,
            namespaces,
            variables: Vec::new(),
            indexed: true,
            unbound: None,
            programs: Default::default(),
        })))
    }

    /// The query with a value for XPath's `$name`. The value is data, and is never parsed.
    #[must_use]
    pub fn bind(self, name: &str, value: impl Into<Variable>) -> Self {
        let mut inner = Arc::unwrap_or_clone(self.0);
        inner.variables.push((name.to_owned(), value.into().0));
        let unbound = inner.unbound.as_deref().map(|Unbound { prefixes, error, .. }| {
            Arc::new(Unbound { prefixes: prefixes.clone(), error: error.clone(), last: Mutex::default() })
        });
        Self(Arc::new(Inner { programs: Default::default(), unbound, ..inner }))
    }

    /// The query, to be run by sxd-xpath alone. That is much slower, and is the reference that the index is held to.
    #[must_use]
    pub fn without_index(self) -> Self {
        Self(Arc::new(Inner { indexed: false, ..Arc::unwrap_or_clone(self.0) }))
    }

    /// The query as a field reads it. In CSS, `:scope` and a bare `::attr()` are then the element that it starts at,
    /// though `querySelectorAll` never finds that.
    pub(crate) fn at_match(self) -> Self {
        if self.language() != Language::Css {
            return self;
        }
        let mut inner = Arc::unwrap_or_clone(self.0);
        let branches = inner
            .parsed
            .expr
            .branches()
            .iter()
            .map(|branch| scope::from_itself(branch, &inner.text))
            .collect();
        inner.parsed.expr = Expr::union(branches, inner.parsed.expr.span);
        Self(Arc::new(Inner { is_at_match: true, programs: Default::default(), ..inner }))
    }

    /// What in the query is valid, but almost surely a mistake for this kind of document.
    pub fn warnings(&self, markup: Markup) -> Vec<Warning> {
        if self.language() == Language::Playwright {
            return Vec::new();
        }
        let bound = Namespaces::new(&self.bindings());
        let doubts =
            doubts::doubts(Typed::new(self.language(), self.as_str(), &bound), self.parsed(), markup);
        [self.0.parsed.warnings.clone(), doubts].concat()
    }

    pub(crate) fn has_prefixes(&self) -> bool {
        !self.0.namespaces.is_empty()
    }

    fn bindings(&self) -> Vec<(&str, &str)> {
        self.0.namespaces.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).collect()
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
        let normal =
            normalise(self.parsed(), Markup::Xml, Origin::Element, Purpose::Search, &self.0.variables);
        normal.is_ok_and(|expr| !stays_within(&expr, 0) || expr.any(&mut |inner| is_inherited(inner)))
    }

    /// The query's text.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// The language that it was written in.
    pub fn language(&self) -> Language {
        self.0.language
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
        let inner = Arc::unwrap_or_clone(Self::parse_live(self.language(), text, namespaces)?.0);
        let query =
            Self(Arc::new(Inner { variables: self.0.variables.clone(), indexed: self.0.indexed, ..inner }));
        Ok(if self.0.is_at_match { query.at_match() } else { query })
    }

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
        let mut last = unbound.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, query)) = last.as_ref().filter(|(known, _)| *known == uris) {
            return Ok(query.clone());
        }
        let pairs: Vec<_> =
            unbound.prefixes.iter().zip(&uris).map(|(prefix, uri)| (&**prefix, &**uri)).collect();
        let query = self.with_bindings(&pairs)?;
        Ok(last.insert((uris, query)).1.clone())
    }

    pub(crate) fn mode(&self, first_only: bool) -> Mode {
        Mode { indexed: self.0.indexed, first_only, enters_shadows: self.enters_shadows() }
    }

    /// A query with a role, a label or a name is about what the user sees, which shadow roots are a part of.
    pub(crate) fn enters_shadows(&self) -> bool {
        self.0.enters_shadows
    }

    pub(crate) fn entering_shadows(self) -> Self {
        Self(Arc::new(Inner { enters_shadows: true, ..Arc::unwrap_or_clone(self.0) }))
    }

    fn check_markup_decides(&self) -> Result<()> {
        self.0.needs_browser.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn parsed(&self) -> &Expr {
        &self.0.parsed.expr
    }

    /// Makes an error show this query.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_query(&self.0.text)
    }

    pub(crate) fn normalised(&self, markup: Markup, origin: Origin, purpose: Purpose) -> Result<Expr> {
        self.check_prefixes()?;
        if purpose == Purpose::Translation {
            self.check_markup_decides()?;
        }
        normalise(self.parsed(), markup, origin, purpose, &self.0.variables)
    }

    /// Fails if a prefix is left for a document to bind.
    pub(crate) fn check_prefixes(&self) -> Result<()> {
        self.0.unbound.as_ref().map_or(Ok(()), |unbound| Err(unbound.error.clone()))
    }

    pub(crate) fn program(&self, document: &Document, origin: Origin) -> Result<Arc<Program>> {
        if let Some(unbound) = &self.0.unbound {
            return self.completed(unbound, document)?.program(document, origin);
        }
        if document.store.facts.is_none() {
            self.check_markup_decides()?;
        }
        let markup = document.markup();
        let (kind, purpose) = match document.is_in_quirks_mode() {
            true => (2, Purpose::SearchInQuirks),
            false => (usize::from(markup == Markup::Xml), Purpose::Search),
        };
        let cell = &self.0.programs[2 * kind + usize::from(origin == Origin::Element)];
        let program = cell
            .get_or_init(|| Program::new(self.normalised(markup, origin, purpose)?, markup).map(Arc::new));
        program.clone().map_err(|error| self.blame(error))
    }
}

/// Parses the combinator language.
impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Parses the combinator language.
impl TryFrom<&str> for Query {
    type Error = Error;

    fn try_from(text: &str) -> Result<Self> {
        Self::parse(text)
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
        // `Debug` takes NaN to equal itself.
        let parts =
            |Self(inner): &Self| (inner.language, inner.namespaces.clone(), format!("{:?}", inner.variables));
        self.as_str() == other.as_str() && parts(self) == parts(other)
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
        f.debug_tuple("Query").field(&self.0.language).field(&self.as_str()).finish()
    }
}

/// A string, a number or a boolean, for [`Query::bind`].
#[derive(Clone, Debug)]
pub struct Variable(Kind);

macro_rules! variable_from {
    ($($type:ty => $kind:ident),*) => {$(
        impl From<$type> for Variable {
            fn from(value: $type) -> Self {
                Self(Kind::$kind(value.into()))
            }
        }
    )*};
}

variable_from!(&str => String, &String => String, String => String, f64 => Number, i32 => Number, u32 => Number, bool => Boolean);

/// Whatever can be searched with: a [`Query`], an [`Expr`](crate::Expr), or text in the combinator language.
pub trait IntoQuery {
    /// Parses or compiles the query.
    fn into_query(self) -> Result<Query>;
}

impl IntoQuery for Query {
    fn into_query(self) -> Result<Query> {
        Ok(self)
    }
}

/// So that a parse can be passed on as it is.
impl IntoQuery for Result<Query> {
    fn into_query(self) -> Self {
        self
    }
}

impl IntoQuery for &Query {
    fn into_query(self) -> Result<Query> {
        Ok(self.clone())
    }
}

impl IntoQuery for &str {
    fn into_query(self) -> Result<Query> {
        Query::parse(self)
    }
}

impl IntoQuery for &String {
    fn into_query(self) -> Result<Query> {
        Query::parse(self)
    }
}

impl IntoQuery for String {
    fn into_query(self) -> Result<Query> {
        Query::parse(&self)
    }
}
