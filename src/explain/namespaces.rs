//! The commonest reason that a query finds nothing in XML: a default namespace.

use crate::diagnostic::{Control, Span, Warning, advice};
use crate::document::{Document, Element};
use crate::ir::{Space, Step};
use crate::markup::Markup;
use crate::parse::Language;
use crate::query::Query;
use crate::search::Start;

impl Document {
    /// For a query that finds nothing: if that is only because this document has a default
    /// namespace, a warning that shows the binding and the query which do find something.
    pub fn namespace_hint(&self, query: &Query) -> Option<Warning> {
        default_namespace(&self.start(), query)
    }
}

impl Element<'_> {
    /// [`Document::namespace_hint`] for a search from this element.
    ///
    /// ```
    /// let map = elkweri::Document::parse_xml("<url xmlns='urn:map'><loc/></url>")?;
    /// assert!(map.root().namespace_hint(&elkweri::Query::xpath("loc")?).is_some());
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn namespace_hint(self, query: &Query) -> Option<Warning> {
        default_namespace(&self.start(), query)
    }
}

pub(super) fn default_namespace(start: &Start<'_>, query: &Query) -> Option<Warning> {
    if start.document.markup() != Markup::Xml
        || !matches!(query.language(), Language::XPath | Language::Etree)
    {
        return None;
    }
    // Not a walk of the tree, since a loop may ask at each element that it misses.
    let uris = start.document.namespaces_of("");
    if uris.is_empty() {
        return None;
    }
    let as_it_is = start.evaluate(query).ok()?;
    let uri = uris.into_iter().find(|uri| {
        let within = query.with_bindings(&[("", uri)]).and_then(|within| start.evaluate(&within));
        // `Debug` tells nodes apart well enough here, and takes NaN to equal itself.
        within.is_ok_and(|value| {
            !matches!(&value, crate::Value::Nodes(nodes) if nodes.is_empty())
                && format!("{value:?}") != format!("{as_it_is:?}")
        })
    })?;
    let prefix =
        ["d", "doc", "default"].into_iter().find(|prefix| !query.as_str().contains(&format!("{prefix}:")))?;
    let message = format!(
        "the document has the default namespace {uri}, and a name without a prefix means no namespace"
    );
    Some(Warning::new("default-namespace", message).at(query.parsed().span).with_help(advice![
        "pass ",
        Control::Namespace(prefix.into(), uri.clone()),
        format!(" and write `{}`, or keep the query and pass ", with_prefix(query, prefix)),
        Control::Namespace(String::new(), uri)
    ]))
}

fn with_prefix(query: &Query, prefix: &str) -> String {
    let text = query.as_str();
    let name_start = |step: &Step| {
        let local = step
            .element_name()
            .filter(|name| matches!(name.space, Space::Unprefixed | Space::Bare))?
            .local
            .as_deref()?;
        let Span { end, .. } = step.span;
        text.get(..end as usize)?.strip_suffix(local).filter(|before| !before.ends_with('}')).map(str::len)
    };
    let mut places = Vec::new();
    query
        .parsed()
        .walk(&mut |expr| places.extend(expr.steps().unwrap_or_default().iter().filter_map(name_start)));
    places.sort_unstable();
    let mut prefixed = text.to_owned();
    places.into_iter().rev().for_each(|place| prefixed.insert_str(place, &format!("{prefix}:")));
    prefixed
}
