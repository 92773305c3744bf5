//! The front ends: one for each language, each giving the IR.

pub(crate) mod combinator;
mod css;
mod etree;
pub(crate) mod playwright;
mod scan;
mod xpath;

pub(crate) use css::is_pseudo_class;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::compile::ir::limits::check_length;
use crate::compile::ir::{Expr, Space};
use crate::diagnostic::{Control, Error, ErrorKind, Result, Span, Warning, advice};
use crate::markup::is_space;

/// The languages that a query can be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// The combinator language: `page // p < span`.
    #[default]
    Elkweri,
    /// CSS selectors: `p:has(> span)`.
    Css,
    /// XPath 1.0: `//p[span]`.
    XPath,
    /// ElementPath, of Python's ElementTree: `.//p[span]`.
    Etree,
    /// Playwright's locators, in JavaScript, Python or Java: `getByRole('button', { name: 'Save' })`.
    Playwright,
}

impl Language {
    const ALL: [Self; 5] = [Self::Elkweri, Self::Css, Self::XPath, Self::Etree, Self::Playwright];

    /// The word that the bindings and a suite's memory have for it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Elkweri => "elkweri",
            Self::Css => "css",
            Self::XPath => "xpath",
            Self::Etree => "etree",
            Self::Playwright => "playwright",
        }
    }

    /// The language with that [`name`](Self::name).
    pub(crate) fn named(word: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|language| language.name() == word).ok_or_else(|| {
            let names = Self::ALL.map(|language| format!("'{}'", language.name()));
            Error::new(ErrorKind::Syntax, format!("'{word}' is not one of {}", names.join(", ")))
        })
    }
}

/// The namespaces that prefixes in a query stand for. The empty prefix is for elements without one.
#[derive(Default)]
pub(crate) struct Namespaces<'a> {
    bound: BTreeMap<&'a str, &'a str>,
    /// If there is a list, a prefix that is not bound goes into it, and is no error.
    unbound: Option<RefCell<BTreeSet<String>>>,
}

impl<'a> Namespaces<'a> {
    pub fn new(bindings: &[(&'a str, &'a str)]) -> Self {
        Self { bound: bindings.iter().copied().collect(), unbound: None }
    }

    fn get(&self, prefix: &str) -> Option<Space> {
        self.bound.get(prefix).map(|uri| Space::uri(uri))
    }

    fn resolve(&self, prefix: &str, span: Span) -> Result<Space> {
        if let Some(unbound) = self.unbound.as_ref().filter(|_| prefix != "xml" && self.get(prefix).is_none())
        {
            unbound.borrow_mut().insert(prefix.to_owned());
            return Ok(Space::uri(prefix));
        }
        self.get(prefix).ok_or_else(|| {
            Error::syntax(format!("the namespace prefix `{prefix}` is not bound"), span)
                .with_help(advice!["bind it with ", Control::Namespace(prefix.into(), "URI".into())])
                .suggest(prefix, self.bound.keys().copied())
        })
    }
}

/// Adds to the error for an attribute's unbound prefix, since in HTML a colon is just a part of the name.
fn with_html_spelling(error: Error, spelling: &str) -> Error {
    let for_xml = error.advice().cloned().unwrap_or_default();
    error.with_help(advice![
        for_xml,
        format!("\nin HTML, the colon is a part of the name: write `{spelling}`")
    ])
}

/// A query in the IR, before normalising.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    pub expr: Expr,
    pub warnings: Vec<Warning>,
}

/// A query that lacks only the bindings of some prefixes, and those prefixes.
pub(crate) fn parse_open(
    language: Language,
    text: &str,
    bindings: &[(&str, &str)],
) -> Option<(Parsed, Vec<String>)> {
    let open = Namespaces { unbound: Some(RefCell::default()), ..Namespaces::new(bindings) };
    let parsed = parse(language, text, &open).ok()?;
    Some((parsed, open.unbound?.into_inner().into_iter().collect()))
}

pub(crate) fn parse(language: Language, text: &str, namespaces: &Namespaces<'_>) -> Result<Parsed> {
    check_length(text.len())?;
    if text.chars().all(is_space) {
        return Err(Error::syntax("the query is empty", Span::new(0, text.len())));
    }

    let quiet = |expr| Parsed { expr, warnings: Vec::new() };
    match language {
        Language::Elkweri => combinator::compile(&combinator::parse(text)?, namespaces),
        Language::Css => css::parse(text, namespaces),
        Language::XPath => xpath::parse(text, namespaces).map(quiet),
        Language::Playwright => playwright::parse(text, namespaces.bound.get(playwright::TEST_ID).copied()),
        Language::Etree => etree::parse(text, namespaces).map(quiet),
    }
}
