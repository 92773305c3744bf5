//! The namespace prefixes in scope while XML is read or written.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::markup::XML;

/// For each prefix, the first four namespaces that a document binds it to anywhere.
/// The empty prefix has the default namespaces.
#[derive(Clone, Default)]
pub(super) struct Bindings(Arc<BTreeMap<String, Vec<String>>>);

impl Bindings {
    pub fn add(&mut self, prefix: &str, uri: &str) {
        let known = self.of(prefix);
        if known.len() < 4 && !uri.is_empty() && known.iter().all(|known| known != uri) {
            Arc::make_mut(&mut self.0).entry(prefix.to_owned()).or_default().push(uri.to_owned());
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn of(&self, prefix: &str) -> &[String] {
        self.0.get(prefix).map_or(&[], Vec::as_slice)
    }
}

#[derive(Default)]
pub(super) struct Prefixes {
    /// For each prefix, its URIs from the outermost. The empty prefix is the default namespace.
    bound: BTreeMap<Rc<str>, Vec<Rc<str>>>,
    /// The prefixes that the open elements declare, and where each element's begin.
    declared: Vec<Rc<str>>,
    starts: Vec<usize>,
}

impl Prefixes {
    pub fn open(&mut self) {
        self.starts.push(self.declared.len());
    }

    /// Whether no element is open.
    pub fn is_outermost(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn close(&mut self) {
        for prefix in self.declared.drain(self.starts.pop().unwrap_or_default()..) {
            if self.bound.get_mut(&prefix).is_some_and(|uris| {
                uris.pop();
                uris.is_empty()
            }) {
                self.bound.remove(&prefix);
            }
        }
    }

    pub fn declare(&mut self, prefix: &str, uri: &str) {
        self.declared.push(prefix.into());
        self.bound.entry(prefix.into()).or_default().push(uri.into());
    }

    pub fn get(&self, prefix: &str) -> Option<&str> {
        let uri = if prefix == "xml" { XML } else { self.bound.get(prefix)?.last()? };
        (!uri.is_empty()).then_some(uri)
    }

    pub fn in_force(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bound.keys().filter_map(|prefix| Some((&**prefix, self.get(prefix)?)))
    }

    /// A prefix, other than the empty one, that stands for `uri`.
    pub fn find(&self, uri: &str) -> Option<&str> {
        self.bound
            .keys()
            .map(|prefix| &**prefix)
            .chain(["xml"])
            .find(|prefix| !prefix.is_empty() && self.get(prefix) == Some(uri))
    }
}
