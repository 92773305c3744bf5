//! Finds the candidates for a step in the index's lists, by name, id, class or text, where that beats a walk.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::executor::Executor;
use super::plan::Condition;
use super::sets::{Finger, place_of};
use crate::compile::ir::{AttributeTest, Match, Name, NodeTest, ValueCase};
use crate::engine::document::index::{Id, Label};

/// How many nodes are quickly gone through one by one.
pub(super) const FEW: usize = 32;

/// The labels that pass a node test.
pub(super) struct Accepted {
    by_label: Vec<bool>,
    labels: Vec<usize>,
}

impl Accepted {
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }
}

impl Executor<'_, '_> {
    pub(super) fn accepted(&self, test: &NodeTest, on_attributes: bool) -> Accepted {
        self.accepting(|label| match (test, label) {
            (NodeTest::Name(name), Label::Element(element)) => !on_attributes && name.matches(*element),
            (NodeTest::Name(name), Label::Attribute(attribute)) => on_attributes && name.matches(*attribute),
            (NodeTest::Instruction(target), Label::Instruction(found)) => {
                target.as_ref().is_none_or(|target| target == found)
            }
            (NodeTest::Node, _) | (NodeTest::Text, Label::Text) | (NodeTest::Comment, Label::Comment) => true,
            _ => false,
        })
    }

    pub(super) fn attributes_named(&self, name: &Name) -> Accepted {
        self.accepting(|label| matches!(label, Label::Attribute(attribute) if name.matches(*attribute)))
    }

    fn accepting(&self, test: impl Fn(&Label<'_>) -> bool) -> Accepted {
        let by_label: Vec<bool> = self.index.labels().iter().map(test).collect();
        Accepted { labels: (0..by_label.len()).filter(|label| by_label[*label]).collect(), by_label }
    }

    pub(super) fn passes(&self, accepted: &Accepted, id: Id) -> bool {
        accepted.by_label[self.index.label(id)]
    }

    pub(super) fn count(&self, accepted: &Accepted) -> usize {
        accepted.labels.iter().map(|label| self.index.with_label(*label).len()).sum()
    }

    /// All the accepted nodes within `range`.
    pub(super) fn listed(&self, accepted: &Accepted, range: &Range<Id>) -> Cow<'_, [Id]> {
        let list = |label: &usize| within(self.index.with_label(*label), range);
        match &accepted.labels[..] {
            [only] => list(only).into(),
            several => self.set(several.iter().flat_map(list).copied().collect()).into(),
        }
    }

    /// The shortest list, within `range`, that holds every node which can pass the test and the
    /// filters, unless going through about `otherwise` nodes is less work.
    fn shortlist(
        &self,
        accepted: &Accepted,
        filters: &[Condition],
        range: &Range<Id>,
        otherwise: usize,
    ) -> Option<Cow<'_, [Id]>> {
        if otherwise < 16 {
            return None;
        }
        let named = self.count(accepted);
        if let Some(list) = self.looked_up(filters, range, named, otherwise) {
            return Some(list);
        }
        let attributes = attribute_tests(filters)
            .take(4)
            .map(|test| self.attributes_named(&test.name))
            .min_by_key(|attributes| self.count(attributes));
        if let Some(attributes) =
            attributes.filter(|attributes| self.count(attributes) < named.min(otherwise) / 2)
        {
            // An element's attributes come after it, so these may include those of the node before `range`.
            let attributes = self.listed(&attributes, range);
            let owners = attributes.iter().filter_map(|id| self.index.parent(*id));
            return Some(self.set(owners.filter(|owner| range.contains(owner)).collect()).into());
        }
        let is_one_slice = accepted.labels.len() == 1 && range.len() <= otherwise;
        let is_rare = named < otherwise / 4;
        (is_one_slice || is_rare).then(|| self.listed(accepted, range))
    }

    /// The same, by an id, a class or a rare text. `named` nodes pass the test.
    fn looked_up(
        &self,
        filters: &[Condition],
        range: &Range<Id>,
        named: usize,
        otherwise: usize,
    ) -> Option<Cow<'_, [Id]>> {
        let by_word =
            attribute_tests(filters).filter_map(|test| self.by_word(test)).min_by_key(|list| list.len());
        match by_word.filter(|list| list.len() < named) {
            Some(list) => Some(within(list, range).into()),
            None => Some(within(&self.by_text(filters, named.min(otherwise))?, range).to_vec().into()),
        }
    }

    /// Whether `list` is part of the list of the one accepted label, so that its nodes need no second look.
    pub(super) fn is_label_list(&self, accepted: &Accepted, list: &[Id]) -> bool {
        matches!(accepted.labels[..], [only] if self.index.with_label(only).as_ptr_range().contains(&list.as_ptr()))
    }

    fn by_word(&self, test: &AttributeTest) -> Option<&[Id]> {
        let value = test.value.as_ref().filter(|value| value.case == ValueCase::Exact)?;
        let is_one_word = !value.text.is_empty() && !value.text.contains(|c: char| c.is_ascii_whitespace());
        match value.how {
            Match::Equals if test.name.is_attribute("id") => Some(self.index.with_id(&value.text)),
            Match::Equals | Match::Word | Match::XPathWord
                if test.name.is_attribute("class") && is_one_word =>
            {
                Some(self.index.with_class(&value.text))
            }
            _ => None,
        }
    }

    /// A few nodes among which are all that can pass the filters, if these ask for a rare text or value.
    fn by_text(&self, filters: &[Condition], otherwise: usize) -> Option<Vec<Id>> {
        let lists = filters
            .iter()
            .flat_map(Condition::texts_within)
            .filter_map(|text| self.index.with_text(text, otherwise));
        let holders = lists.min_by_key(|list| list.len()).filter(|list| list.len() < otherwise / 8)?;
        let mut seen = FxHashSet::default();
        for holder in holders {
            let mut upwards = std::iter::successors(Some(*holder), |id| self.index.parent(*id));
            upwards.all(|id| seen.insert(id));
        }
        Some(self.set(seen.into_iter().collect()))
    }

    /// A list with each child of `parents` that can pass, unless going through their children is less work.
    pub(super) fn likely_children(
        &self,
        accepted: &Accepted,
        filters: &[Condition],
        parents: &[Id],
    ) -> Option<Cow<'_, [Id]>> {
        let range = parents[0]..self.index.len() as Id;
        match parents {
            [only] if !filters.is_empty() && self.index.children(*only).nth(FEW).is_some() => {
                let range = *only..self.index.end(*only);
                let rare = self.looked_up(filters, &range, self.count(accepted), range.len());
                rare.filter(|list| list.len() <= FEW)
            }
            _ if parents.len() > 8 => self.shortlist(accepted, filters, &range, parents.len() * 16),
            _ => None,
        }
    }

    /// The accepted nodes, other than attributes, in ranges that are in order and apart.
    pub(super) fn in_ranges(
        &self,
        accepted: &Accepted,
        filters: &[Condition],
        ranges: &[Range<Id>],
    ) -> Vec<Id> {
        let (Some(first), Some(last)) = (ranges.first(), ranges.last()) else { return Vec::new() };
        let (whole, size) = (first.start..last.end, ranges.iter().map(Range::len).sum::<usize>());
        let passes = |id: &Id| self.passes(accepted, *id) && !self.index.is_attribute(*id);
        let mut found = Vec::new();
        let otherwise = if accepted.labels.len() == 1 { size.max(whole.len()) } else { size };
        match self.shortlist(accepted, filters, &whole, otherwise) {
            Some(list) => {
                let is_exact = self.is_label_list(accepted, &list);
                let mut finger = Finger::new(&list);
                found.reserve_exact(list.len().min(size));
                for range in ranges {
                    let inside = list[finger.between(range.start, range.end)].iter().copied();
                    if is_exact { found.extend(inside) } else { found.extend(inside.filter(passes)) }
                }
            }
            None => ranges.iter().for_each(|range| found.extend(range.clone().filter(passes))),
        }
        found
    }
}

fn attribute_tests(filters: &[Condition]) -> impl Iterator<Item = &AttributeTest> {
    filters.iter().filter_map(|filter| match filter {
        Condition::Attribute(test) => Some(test),
        _ => None,
    })
}

fn within<'a>(list: &'a [Id], range: &Range<Id>) -> &'a [Id] {
    let list = &list[place_of(list, range.start)..];
    &list[..place_of(list, range.end)]
}
