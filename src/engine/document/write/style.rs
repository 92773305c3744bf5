//! The choices that a writer makes where neither the tree nor its source does.

use rustc_hash::FxHashSet;

use super::tags::Tags;
use crate::diagnostic::Result;
use crate::engine::document::Element;
use crate::engine::document::lenient::StandIn;
use crate::engine::document::tree::{self, Child, Event};
use crate::markup::{Markup, is_ncname};

#[derive(Clone, Debug, Default)]
pub(super) struct Style<'a> {
    /// Pairs of a prefix and a namespace, for names that have no prefix of their own.
    pub prefixes: Vec<(&'a str, &'a str)>,
    /// The namespace whose elements are written without a prefix, whatever they had.
    pub default_namespace: Option<&'a str>,
    /// The declarations to add to the outermost element.
    pub hoisted: Vec<(String, String)>,
    /// Whether an empty element gets an end tag.
    pub has_long_empty_elements: bool,
    /// Whether a text that was read as CDATA is written so.
    pub keeps_cdata: bool,
}

impl<'a> Style<'a> {
    pub fn prefix_for(&self, uri: &str) -> Option<&'a str> {
        self.prefixes.iter().find(|(_, known)| *known == uri).map(|(prefix, _)| *prefix)
    }

    pub fn namespace_for(&self, prefix: &str) -> Option<&'a str> {
        self.prefixes.iter().find(|(known, _)| *known == prefix).map(|(_, uri)| *uri)
    }

    /// The style with a declaration for each namespace within `top` that has none. As in ElementTree, they are
    /// numbered in order of use, and sorted by prefix.
    pub fn hoisting(&self, top: Element<'_>) -> Result<Self> {
        if top.document.markup == Markup::Html {
            return Ok(self.clone());
        }
        let mut trial = Tags::new(top.document, self);
        let mut declares_default = None;
        for event in tree::walk_with(vec![top.raw.into()], |element| element.children()) {
            match event {
                Event::Start(Child::Element(element)) if StandIn::of(element).is_none() => {
                    let tag = trial.open(element)?;
                    let has_default = tag.attributes.iter().any(|(name, _)| name == "xmlns");
                    declares_default.get_or_insert(has_default && trial.taken.contains(""));
                }
                Event::End(element) if StandIn::of(element).is_none() => trial.close(),
                _ => {}
            }
        }

        let mut hoisted: Vec<(String, String)> = Vec::new();
        let (mut taken, mut seen) = (trial.taken, FxHashSet::default());
        // A default namespace further in only hides the outermost one.
        if declares_default != Some(true) {
            taken.remove("");
        }
        let default = if taken.contains("") { None } else { self.default_namespace };
        for uri in default.into_iter().chain(trial.unbound.iter().map(String::as_str)) {
            if !seen.insert(uri) {
                continue;
            }
            let wanted = if Some(uri) == default { Some("") } else { self.prefix_for(uri) };
            let wanted = wanted.filter(|prefix| prefix.is_empty() || is_ncname(prefix)).map(str::to_owned);
            let numbered = (hoisted.len()..).map(|number| format!("ns{number}"));
            let prefix =
                wanted.into_iter().chain(numbered).find(|prefix| !taken.contains(prefix)).unwrap_or_default();
            taken.insert(prefix.clone());
            hoisted.push((prefix, uri.to_owned()));
        }
        hoisted.sort();
        Ok(Self { hoisted, ..self.clone() })
    }
}
