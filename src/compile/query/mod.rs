//! A parsed query, whatever language it came from.

mod scope;

use std::sync::Arc;

use crate::compile::doubts::doubts;
use crate::compile::ir::{Expr, Kind, Origin, Test, needs_browser};
use crate::compile::mend::Typed;
use crate::compile::normalise::{Purpose, normalise};
use crate::compile::parse::{self, Language, Namespaces, Parsed};
use crate::diagnostic::{Error, Result, Warning};
use crate::markup::Markup;

/// A query's text and its IR, with the prefixes and the variables that it was given.
#[derive(Clone, Debug)]
pub(crate) struct ParsedQuery {
    text: Arc<str>,
    language: Language,
    parsed: Parsed,
    namespaces: Vec<(String, String)>,
    variables: Vec<(String, Kind)>,
    /// Whether [`ParsedQuery::at_match`] has been applied.
    is_at_match: bool,
    /// Whether the text was printed from an expression.
    pub is_built: bool,
    /// Whether it goes by what a user sees, of which shadow roots are a part.
    enters_shadows: bool,
    /// The refusal, anywhere but on a live page, of a pseudo-class that only a browser can answer.
    needs_browser: Option<Error>,
    unbound: Option<Unbound>,
}

/// The prefixes that a document must supply, and the error where there is none that does.
#[derive(Clone, Debug)]
pub(crate) struct Unbound {
    pub prefixes: Vec<String>,
    pub error: Error,
}

impl ParsedQuery {
    /// A prefix that `namespaces` lacks is no error yet, since a document may supply it.
    pub fn parse(language: Language, text: &str, namespaces: &[(&str, &str)]) -> Result<Self> {
        let bound = Namespaces::new(namespaces);
        let error = match parse::parse(language, text, &bound) {
            Ok(parsed) => return Self::new(text, language, namespaces, Ok(parsed)),
            Err(error) => Typed::new(language, text, &bound).advise(error).in_query(&text.into()),
        };
        let Some((parsed, prefixes)) = parse::parse_open(language, text, namespaces) else {
            return Err(error);
        };
        let query = Self::new(text, language, namespaces, Ok(parsed))?;
        Ok(Self { unbound: Some(Unbound { prefixes, error }), ..query })
    }

    /// From what a front end made of `text`.
    pub fn new(
        text: &str,
        language: Language,
        namespaces: &[(&str, &str)],
        parsed: Result<Parsed>,
    ) -> Result<Self> {
        let text = Arc::from(text);
        let parsed = parsed.map_err(|error| error.in_query(&text))?;
        let (mut enters_shadows, mut refusal) = (language == Language::Playwright, None);
        parsed.expr.walk(&mut |expr| match &expr.kind {
            Kind::Test(Test::Aria(_)) | Kind::Listed(_) => enters_shadows = true,
            Kind::Test(Test::Browser(state)) if refusal.is_none() => {
                refusal = Some(needs_browser(state, expr.span).in_query(&text));
            }
            _ => {}
        });
        let namespaces =
            namespaces.iter().map(|(prefix, uri)| ((*prefix).to_owned(), (*uri).to_owned())).collect();
        Ok(Self {
            text,
            language,
            parsed,
            namespaces,
            variables: Vec::new(),
            is_at_match: false,
            is_built: false,
            enters_shadows,
            needs_browser: refusal,
            unbound: None,
        })
    }

    /// Another text in the same language, with the same variables.
    pub fn parse_alike(&self, text: &str, namespaces: &[(&str, &str)]) -> Result<Self> {
        let query =
            Self { variables: self.variables.clone(), ..Self::parse(self.language, text, namespaces)? };
        Ok(if self.is_at_match { query.at_match() } else { query })
    }

    pub fn built(self) -> Self {
        Self { is_built: true, ..self }
    }

    /// Gives XPath's `$name` a value.
    pub fn bind(mut self, name: &str, value: Kind) -> Self {
        self.variables.push((name.to_owned(), value));
        self
    }

    /// The query as a field reads it. In CSS, `:scope` and a bare `::attr()` are then the element that it starts at,
    /// though `querySelectorAll` never finds that.
    pub fn at_match(mut self) -> Self {
        if self.language == Language::Css {
            let whole = &self.parsed.expr;
            let branches = whole.branches().iter().map(|branch| scope::from_itself(branch, &self.text));
            self.parsed.expr = Expr::union(branches.collect(), whole.span);
            self.is_at_match = true;
        }
        self
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// The IR, before normalising.
    pub fn expr(&self) -> &Expr {
        &self.parsed.expr
    }

    pub fn enters_shadows(&self) -> bool {
        self.enters_shadows
    }

    /// Each prefix, with its namespace.
    pub fn bindings(&self) -> Vec<(&str, &str)> {
        self.namespaces.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).collect()
    }

    pub fn variables(&self) -> &[(String, Kind)] {
        &self.variables
    }

    pub fn unbound(&self) -> Option<&Unbound> {
        self.unbound.as_ref()
    }

    /// What in the query is valid, but almost surely a mistake for this kind of document.
    pub fn warnings(&self, markup: Markup) -> Vec<Warning> {
        if self.language == Language::Playwright {
            return Vec::new();
        }
        let bound = Namespaces::new(&self.bindings());
        let doubts =
            doubts(Typed::new(self.language, &self.text, &bound), self.expr(), markup, self.is_built);
        [self.parsed.warnings.clone(), doubts].concat()
    }

    pub fn normalised(&self, markup: Markup, origin: Origin, purpose: Purpose) -> Result<Expr> {
        self.check_prefixes()?;
        if purpose == Purpose::Translation {
            self.check_markup_decides()?;
        }
        normalise(self.expr(), markup, origin, purpose, &self.variables)
    }

    /// Fails if a prefix is left for a document to bind.
    pub fn check_prefixes(&self) -> Result<()> {
        self.unbound.as_ref().map_or(Ok(()), |unbound| Err(unbound.error.clone()))
    }

    /// Fails if the query asks for a state that only a browser knows.
    pub fn check_markup_decides(&self) -> Result<()> {
        self.needs_browser.clone().map_or(Ok(()), Err)
    }

    /// Makes an error show this query.
    pub fn blame(&self, error: Error) -> Error {
        error.in_query(&self.text)
    }
}

/// Queries are equal if they have the same language, text, prefixes and variables.
impl PartialEq for ParsedQuery {
    fn eq(&self, other: &Self) -> bool {
        // `Debug` takes NaN to equal itself.
        let variables = |query: &Self| format!("{:?}", query.variables);
        (&self.text, self.language, &self.namespaces) == (&other.text, other.language, &other.namespaces)
            && variables(self) == variables(other)
    }
}
