//! The front ends: one for each language, each giving the IR.

pub(crate) mod combinator;
mod css;
mod etree;
mod namespaces;
pub(crate) mod playwright;
mod scan;
mod xpath;

pub(crate) use css::is_pseudo_class;
pub(crate) use namespaces::Namespaces;

use crate::compile::ir::Expr;
use crate::compile::ir::limits::check_length;
use crate::diagnostic::{Error, ErrorKind, Result, Span, Warning};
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
    let open = Namespaces::open(bindings);
    let parsed = parse(language, text, &open).ok()?;
    Some((parsed, open.into_unbound()))
}

pub(crate) fn parse(language: Language, text: &str, namespaces: &Namespaces<'_>) -> Result<Parsed> {
    check_length(text.len())?;
    if text.chars().all(is_space) {
        return Err(Error::syntax("the query is empty", Span::new(0, text.len())));
    }

    let without_warnings = |expr| Parsed { expr, warnings: Vec::new() };
    match language {
        Language::Elkweri => combinator::compile(&combinator::parse(text)?, namespaces),
        Language::Css => css::parse(text, namespaces),
        Language::XPath => xpath::parse(text, namespaces).map(without_warnings),
        Language::Playwright => playwright::parse(text, namespaces.given(playwright::TEST_ID)),
        Language::Etree => etree::parse(text, namespaces).map(without_warnings),
    }
}
