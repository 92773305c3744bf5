//! The prefixes that a query is parsed with.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::compile::ir::Space;
use crate::diagnostic::{Control, Error, Result, Span, advice};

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

    /// As `new`, but a prefix that is not bound is noted, and is no error.
    pub(super) fn open(bindings: &[(&'a str, &'a str)]) -> Self {
        Self { unbound: Some(RefCell::default()), ..Self::new(bindings) }
    }

    /// The prefixes that were noted.
    pub(super) fn into_unbound(self) -> Vec<String> {
        self.unbound.into_iter().flat_map(RefCell::into_inner).collect()
    }

    /// What a prefix is bound to, as it was given.
    pub(super) fn given(&self, prefix: &str) -> Option<&'a str> {
        self.bound.get(prefix).copied()
    }

    pub(super) fn get(&self, prefix: &str) -> Option<Space> {
        self.bound.get(prefix).map(|uri| Space::uri(uri))
    }

    pub(super) fn resolve(&self, prefix: &str, span: Span) -> Result<Space> {
        let is_left_to_document = prefix != "xml" && self.get(prefix).is_none();
        if is_left_to_document && let Some(unbound) = &self.unbound {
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
pub(super) fn with_html_spelling(error: Error, spelling: &str) -> Error {
    let for_xml = error.advice().cloned().unwrap_or_default();
    error.with_help(advice![
        for_xml,
        format!("\nin HTML, the colon is a part of the name: write `{spelling}`")
    ])
}
