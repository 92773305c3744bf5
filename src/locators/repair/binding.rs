//! The element that each link of a locator stood for on the old page, and the one that it stands for on the new.

use super::Case;
use super::hooks::{BLANK, Hook};
use super::locator::{Condition, Link, Locator};
use super::pairing::{Pair, Pairing};
use crate::Element;
use crate::compile::ir::Axis;
use crate::locators::page::Outline;
use crate::locators::page::words::parts;

/// How many elements are tried for the links of one locator.
const TRIES: usize = 2000;
/// How many new wrappers may stand between an element and the sibling that it followed.
pub(super) const WRAPPERS: usize = 2;

/// A link's old element, and its new one unless that container has gone.
pub(super) type Bound = (usize, Option<usize>);

/// Whether the axis leads from one element to the other.
pub(super) fn leads(page: &Outline<'_>, from: usize, axis: Axis, to: usize) -> bool {
    let are_siblings = page[from].parent == page[to].parent;
    match axis {
        Axis::Itself => from == to,
        Axis::Child => page[to].parent == Some(from),
        Axis::Descendant => from != to && page.contains(from, to),
        Axis::DescendantOrSelf => page.contains(from, to),
        Axis::Next => are_siblings && page[from].position + 1 == page[to].position,
        Axis::FollowingSibling => are_siblings && from < to,
        Axis::Following => page[from].end <= to,
        Axis::Attribute | Axis::Namespace => false,
        back => leads(page, to, back.inverse(), from),
    }
}

/// The elements from which the axis leads to this one, the nearest first.
fn sources(page: &Outline<'_>, axis: Axis, to: usize) -> Vec<usize> {
    if matches!(axis, Axis::Child | Axis::Descendant) {
        return page.ancestors(to).filter(|from| leads(page, *from, axis, to)).collect();
    }
    let mut all: Vec<_> = (0..page.len()).filter(|from| leads(page, *from, axis, to)).collect();
    all.sort_by_key(|from| from.abs_diff(to));
    all
}

/// Whether an element of the old page met the condition. A stored page may have a blank where a hook was.
fn held(condition: &Condition, element: Element<'_>) -> bool {
    let is_blanked = |hook: Hook| element.get(&hook.attribute).is_some_and(|value| value.contains(BLANK));
    condition.expr.is_positional()
        || condition.test().is_some_and(|test| element.exists(test).unwrap_or(false))
        || Hook::of(&condition.expr).is_some_and(is_blanked)
}

/// The old element of each of those links, when the last stood for `number`.
fn chain(
    page: &Outline<'_>,
    links: &[Link],
    number: usize,
    fits: &mut dyn FnMut(&Link, usize) -> bool,
) -> Option<Vec<usize>> {
    let (last, before) = links.split_last()?;
    let mut elements = match before.last() {
        None => Vec::new(),
        Some(link) => sources(page, last.axis, number)
            .into_iter()
            .find_map(|from| if fits(link, from) { chain(page, before, from, fits) } else { None })?,
    };
    elements.push(number);
    Some(elements)
}

pub(super) struct Binder<'a, 'd> {
    pub pairing: &'a Pairing<'d>,
    pub case: &'a Case<'a, 'd>,
    pub locator: &'a Locator,
}

impl Binder<'_, '_> {
    /// The elements of each link, when the last one's are `target`.
    pub fn bind(&self, target: Pair) -> Option<Vec<Bound>> {
        let links = &self.locator.links;
        let mut bound: Vec<Bound> = self.olds(target.0)?.into_iter().map(|old| (old, None)).collect();
        let (mut below, mut axis) = (target.1, links.last()?.axis);
        bound.last_mut()?.1 = Some(below);
        for (link, (old, new)) in links.iter().zip(&mut bound).rev().skip(1) {
            *new = self.counterpart(link, *old, axis, below);
            if let Some(found) = *new {
                (below, axis) = (found, link.axis);
            }
        }
        Some(bound)
    }

    /// A stored page lacks some attributes and all of a browser's states, so a second try goes by the tags alone.
    fn olds(&self, target: usize) -> Option<Vec<usize>> {
        let page = &self.pairing.old;
        [true, false].into_iter().find_map(|is_strict| {
            let mut tries = 0;
            chain(page, &self.locator.links, target, &mut |link, number| {
                let meets = || link.conditions.iter().all(|condition| held(condition, page[number].element));
                tries += 1;
                tries <= TRIES && link.takes_tag(page[number].tag) && (!is_strict || meets())
            })
        })
    }

    /// Whether an element of the new page meets the condition.
    pub fn holds(&self, condition: &Condition, number: usize) -> bool {
        let element = self.pairing.new[number].element;
        let found = condition.test().and_then(|test| (self.case.run)(&test, Some(element)));
        found.is_some_and(|found| !found.is_empty())
    }

    /// The element of the new page that the search starts at, if the links stay within that.
    pub fn scope(&self) -> Option<usize> {
        if self.locator.searches_page() { None } else { self.pairing.new.number(self.case.scopes[1]?) }
    }

    /// The link's new element, from which the axis leads to `below`, or would but for new wrappers.
    fn counterpart(&self, link: &Link, old: usize, axis: Axis, below: usize) -> Option<usize> {
        let (pairing, page) = (self.pairing, &*self.pairing.new);
        let is_tagged = |number: &usize| link.takes_tag(page[*number].tag);
        let meets = |number: &usize| {
            link.conditions.iter().all(|condition| condition.is_position() || self.holds(condition, *number))
        };
        let paired = pairing.matching.pair(old);
        if !matches!(axis, Axis::Child | Axis::Descendant) {
            let reaches = |from: &usize| {
                page.ancestors_or_self(below).take(1 + WRAPPERS).any(|to| leads(page, *from, axis, to))
            };
            let nearest = paired.filter(reaches).into_iter().chain(sources(page, axis, below));
            return nearest.min_by_key(|number| !(is_tagged(number) && meets(number)));
        }
        let is_in_scope = |above: &usize| !link.goes_down() || Some(*above) > self.scope();
        let ancestors: Vec<_> = page.ancestors(below).take_while(is_in_scope).collect();
        let paired = paired.filter(|paired| ancestors.contains(paired));
        // What was around the link's element is not its counterpart.
        let was_around = |origin| origin != old && pairing.old.contains(origin, old);
        let mut free = ancestors
            .iter()
            .copied()
            .take_while(|above| !pairing.matching.origin(*above).is_some_and(was_around));
        if !link.is_bare() {
            let fitting = paired.into_iter().chain(ancestors.iter().copied()).filter(meets);
            let fitting = fitting.min_by_key(|number| !is_tagged(number));
            return fitting.or(paired).or_else(|| free.find(|number| self.shares_word(link, *number)));
        }
        if matches!(pairing.old[old].tag, "html" | "body") {
            return ancestors.iter().copied().find(is_tagged);
        }
        let reach = if link.axis == Axis::Child { 1 } else { ancestors.len() };
        let tagged = paired.into_iter().chain(free.clone().take(reach)).find(is_tagged);
        tagged.or(paired).or_else(|| free.find(|number| pairing.old.is_item(old) && page.is_item(*number)))
    }

    /// Whether a hook of the element has a word of one of the link's, as `modal-footer` has of `modal-body`.
    fn shares_word(&self, link: &Link, number: usize) -> bool {
        let asked = link.conditions.iter().flat_map(|condition| Hook::all_in(&condition.expr));
        let words: Vec<_> = asked.flat_map(|hook| parts(&hook.value)).collect();
        let hooks = Hook::all_of(self.pairing.new[number].element);
        hooks.iter().flat_map(|hook| parts(&hook.value)).any(|word| words.contains(&word))
    }
}
