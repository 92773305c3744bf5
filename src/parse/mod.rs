//! The front ends: one for each language, each giving the IR.

pub(crate) mod combinator;
mod css;
mod etree;
mod scan;
mod xpath;

pub(crate) use css::is_pseudo_class;

use std::collections::BTreeMap;

use crate::error::{Error, Result, Span, Warning};
use crate::ir::{Expr, Space};
use crate::limits::check_length;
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
}

/// The namespaces that prefixes in a query stand for. The empty prefix is for elements without one.
#[derive(Default)]
pub(crate) struct Namespaces<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Namespaces<'a> {
    pub fn new(bindings: &[(&'a str, &'a str)]) -> Self {
        Self(bindings.iter().copied().collect())
    }

    fn get(&self, prefix: &str) -> Option<Space> {
        self.0.get(prefix).map(|uri| Space::uri(uri))
    }

    fn resolve(&self, prefix: &str, span: Span) -> Result<Space> {
        self.get(prefix).ok_or_else(|| {
            Error::syntax(format!("the namespace prefix `{prefix}` is not bound"), span)
                .with_help(format!("bind it with `--ns {prefix}=URI`"))
                .suggest(prefix, self.0.keys().copied())
        })
    }
}

/// A query in the IR, before normalising.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    pub expr: Expr,
    pub warnings: Vec<Warning>,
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
        Language::Etree => etree::parse(text, namespaces).map(quiet),
    }
}
