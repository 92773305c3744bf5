//! Playwright's rules for a match: a template may fit at any depth, and need name only some children, in their order.

use super::outline::{Child, Entry, Outline};
use super::template::{Name, Strictness, Text, Wanted, WantedEntry};
use crate::compile::pattern::Budget;
use crate::diagnostic::Result;
use crate::markup::spaced;

pub(super) fn fits(outline: &Outline, wanted: &Wanted) -> Result<bool> {
    let comparison = Comparison { outline, budget: Budget::default() };
    let top = Child::Entry(0);
    let below = outline.0.iter().flat_map(|entry| &entry.children);
    comparison.any(&mut std::iter::once(&top).chain(below), wanted)
}

struct Comparison<'a> {
    outline: &'a Outline,
    budget: Budget,
}

impl<'a> Comparison<'a> {
    /// Takes from `children` up to the first that fits.
    fn any(&self, children: &mut dyn Iterator<Item = &'a Child>, wanted: &Wanted) -> Result<bool> {
        for child in children {
            if self.child(child, wanted, Strictness::Contain)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `inherited` holds for an entry that has no `/children` of its own.
    fn child(&self, child: &Child, wanted: &Wanted, inherited: Strictness) -> Result<bool> {
        match (child, wanted) {
            (Child::Text(text), Wanted::Text(wanted)) => self.text(text, wanted),
            (Child::Entry(place), Wanted::Entry(wanted)) => {
                let entry = &self.outline.0[*place];
                let strictness = wanted.strictness.unwrap_or(inherited);
                Ok(self.entry(entry, wanted)?
                    && self.children(&entry.children, &wanted.children, strictness)?)
            }
            _ => Ok(false),
        }
    }

    /// All but its children.
    fn entry(&self, entry: &Entry, wanted: &WantedEntry) -> Result<bool> {
        let has_state = |(state, setting): &(String, String)| {
            entry.states.iter().any(|(name, value)| name == state && value == setting)
        };
        if wanted.role.as_ref().is_some_and(|role| role != entry.role) || !wanted.states.iter().all(has_state)
        {
            return Ok(false);
        }
        let has_name = match &wanted.name {
            None => true,
            Some(Name::Whole(name)) => *name == entry.name,
            Some(Name::Pattern(pattern)) => {
                !entry.name.is_empty() && pattern.is_match_within(&entry.name, &self.budget)?
            }
        };
        match &wanted.url {
            Some(url) if has_name => self.text(entry.url.as_deref().unwrap_or_default(), url),
            _ => Ok(has_name),
        }
    }

    fn children(&self, children: &'a [Child], wanted: &[Wanted], strictness: Strictness) -> Result<bool> {
        if strictness != Strictness::Contain && children.len() != wanted.len() {
            return Ok(false);
        }
        let mut rest = children.iter();
        for (place, one) in wanted.iter().enumerate() {
            let is_found = match strictness {
                Strictness::Contain => self.any(&mut rest, one)?,
                Strictness::Equal => self.child(&children[place], one, Strictness::Contain)?,
                Strictness::DeepEqual => self.child(&children[place], one, Strictness::DeepEqual)?,
            };
            if !is_found {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn text(&self, text: &str, wanted: &Text) -> Result<bool> {
        let words = spaced(&wanted.written);
        if words.is_empty() || text == words || text == wanted.written {
            return Ok(true);
        }
        match &wanted.pattern {
            Some(pattern) if !text.is_empty() => pattern.is_match_within(text, &self.budget),
            _ => Ok(false),
        }
    }
}
