//! Why a query finds too little or too much in XML: a default namespace, or a name in two namespaces.

use crate::compile::ir::{Kind, Space, Step};
use crate::compile::parse::Language;
use crate::diagnostic::{Control, Span, Warning, advice};
use crate::engine::document::{Document, Element, tree};
use crate::engine::query::Query;
use crate::engine::search::{Selection, StartNodes};
use crate::markup::{Markup, NodeName};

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

impl Selection<'_> {
    /// For the query that gave this selection: a warning if a name without a prefix has matched in two namespaces.
    ///
    /// ```
    /// let map = elkweri::Document::parse_xml("<url xmlns='urn:map' xmlns:image='urn:i'><loc/><image:loc/></url>")?;
    /// let query = elkweri::Query::parse("loc")?;
    /// assert!(map.select(&query)?.mixed_namespaces(&query).is_some());
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn mixed_namespaces(&self, query: &Query) -> Option<Warning> {
        let is_plain =
            matches!(query.language(), Language::Elkweri | Language::Css) && !query.as_str().contains("*|");
        if self.document.markup() != Markup::Xml || !is_plain {
            return None;
        }
        let mut names = Vec::new();
        query.parsed().walk(&mut |expr| {
            let (Kind::Path(steps) | Kind::Selector { elements: steps, .. }) = &expr.kind else { return };
            names.extend(
                steps
                    .iter()
                    .filter_map(Step::element_name)
                    .filter(|name| name.space == Space::Any)
                    .filter_map(|name| name.local.as_deref()),
            );
        });
        let mut firsts = vec![None; names.len()];
        let elements =
            self.nodes.iter().filter_map(|node| node.element().or_else(|| node.parent()?.element()));
        elements.map(|element| tree::element_name(element, Markup::Xml)).find_map(|name| {
            let first: NodeName<'_> =
                *firsts[names.iter().position(|local| *local == name.local)?].get_or_insert(name);
            if first.namespace == name.namespace {
                return None;
            }
            let [one, other] = [first, name].map(|name| {
                format!("`{}` in {}", name.qualified(), name.namespace.unwrap_or("no namespace"))
            });
            let binding = Control::Namespace(String::new(), first.namespace.unwrap_or_default().to_owned());
            let warning =
                Warning::new("two-namespaces", format!("`{}` matches both {one} and {other}", name.local));
            Some(warning.with_help(advice!["for just the first, pass ", binding]))
        })
    }
}

pub(super) fn default_namespace(start: &StartNodes<'_>, query: &Query) -> Option<Warning> {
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
