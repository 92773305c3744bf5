//! The variants of a link's tag, of the way to it, and of its position.

use super::{Change, Editor, Variant, cost};
use crate::compile::ir::{Among, Axis, Expr, Function, Kind, Series, Test};
use crate::locators::page::Outline;
use crate::locators::page::appearance::role;
use crate::locators::page::items::is_marked_as_item;
use crate::locators::page::steps::{self, UNWRITTEN};
use crate::locators::repair::binding::{WRAPPERS, leads};
use crate::locators::repair::locator::{Condition, Link};

/// How far a position that is not among siblings is moved.
const SHIFTS: [i64; 6] = [1, -1, 2, -2, 3, -3];

/// The one place that a condition asks for.
fn asked_place(condition: &Expr) -> Option<Series> {
    let series = match &condition.kind {
        Kind::Test(Test::Sibling(series, Among::Elements | Among::SameType) | Test::Position(series)) => {
            *series
        }
        Kind::Number(place) => Series::only(*place as i64, false),
        Kind::Call(Function::Last, _) => Series::only(1, true),
        _ => return None,
    };
    series.single().is_some().then_some(series)
}

impl Editor<'_, '_> {
    pub(super) fn path_parts(&self, place: usize) -> Vec<Vec<Variant>> {
        let (link, (old, new)) = (self.link(place), self.bound[place]);
        let Some(new) = new else { return vec![self.omissions(place)] };
        let mut parts = vec![self.routes(place, new), vec![self.retagging(place, new)]];
        for (number, condition) in link.conditions.iter().enumerate() {
            parts.extend(condition.is_position().then(|| self.positions(place, number, new)));
        }
        // A browser's tools leave out the position of an element that has no sibling with its tag.
        let pairing = self.binder.pairing;
        let has_gained_like = pairing.old[old].of_type.1 == 1 && pairing.new[new].of_type.1 > 1;
        let is_step_of_path =
            self.binder.locator.is_path() && link.axis == Axis::Child && link.conditions.is_empty();
        if has_gained_like && is_step_of_path && !(self.is_list && self.is_last(place)) {
            let added = Variant::new(cost::PATH, place, Change::Add(self.position_of(new, link)));
            parts.push(vec![Variant::default(), added.doubting(self.displacement(old, new, false))]);
        }
        parts
    }

    /// A container that is no longer around the element. It was only a part of the way if it had no role and has
    /// gone, or if it stood in a path from the root.
    fn omissions(&self, place: usize) -> Vec<Variant> {
        let (locator, link, old) = (self.binder.locator, self.link(place), self.bound[place].0);
        let mut omitted = Variant::new(cost::PATH, place, Change::Omit);
        let has_role = !link.tag.is_empty() && !role(self.binder.pairing.old[old].element).is_empty();
        let is_left = link.is_bare() && self.binder.pairing.matching.pair(old).is_some();
        if (has_role || is_left) && !locator.is_absolute() {
            omitted = omitted.dropping(link.tag.clone());
        }
        let position = link.conditions.iter().find(|condition| condition.is_position());
        let next = (place + 1..self.bound.len()).find_map(|next| Some((next, self.bound[next].1?)));
        let (Some(position), Some((next, new))) = (position, next) else { return vec![omitted] };
        if !self.binder.pairing.old.is_item(old) {
            return vec![omitted];
        }
        // What the item held may have become the item: `li:first-child a` gives `a:first-child`.
        let from_end = asked_place(&position.expr).is_some_and(|series| series.from_end);
        let mut moved = omitted.clone().doubting(self.displacement(old, new, from_end));
        if !self.link(next).is_positional() {
            moved = moved.and(next, Change::Add(self.position_of(new, self.link(next))));
        }
        vec![moved, omitted.dropping(self.spelled(position))]
    }

    /// The ways from the last link that has an element, or from the start, to this link's element.
    fn routes(&self, place: usize, to: usize) -> Vec<Variant> {
        let (locator, page, link) = (self.binder.locator, &*self.binder.pairing.new, self.link(place));
        let above = self.bound[..place].iter().rev().find_map(|(_, new)| *new);
        let from = above.or(self.binder.scope());
        let follows_link = place == 0 || self.bound[place - 1].1.is_some();
        let is_direct =
            from.map_or(link.axis != Axis::Child || to == 0, |from| leads(page, from, link.axis, to));
        let is_kept = follows_link && (is_direct || place == 0 && !link.goes_down());
        let mut all = Vec::from_iter(is_kept.then(Variant::default));
        if !link.goes_down() {
            // A field that followed its label may now be within a wrapper that does.
            let mut wrappers = page.ancestors(to).take(WRAPPERS);
            if let Some(wrapper) =
                wrappers.find(|wrapper| from.is_some_and(|from| leads(page, from, link.axis, *wrapper)))
            {
                let mut wrapper = self.tagged(wrapper);
                if !locator.syntax.is_css() {
                    wrapper.conditions.push(locator.syntax.condition(steps::position(1)));
                }
                all.push(Variant::new(cost::PATH, place, Change::Wrap(wrapper, Axis::Descendant)));
            }
            return all;
        }
        if !(is_kept && link.axis == Axis::Descendant) {
            let is_child = link.axis == Axis::Child && from.is_some() && from == page[to].parent;
            let (cost, axis) =
                if is_child { (cost::PATH, Axis::Child) } else { (cost::OTHER_PATH, Axis::Descendant) };
            all.push(Variant::new(cost, place, Change::Axis(axis)));
        }
        let mut between: Vec<_> = page.ancestors(to).take_while(|above| Some(*above) != from).collect();
        between.reverse();
        if locator.is_path() && link.axis == Axis::Child && from.is_some() && !between.is_empty() {
            let steps = between.into_iter().map(|above| self.exact_link(above)).collect();
            all.push(
                Variant::new(cost::PATH, place, Change::Insert(steps)).and(place, Change::Axis(Axis::Child)),
            );
        } else if link.is_positional()
            && let Some(wrapper) = page.wrappers(to).last().filter(|wrapper| between.contains(wrapper))
        {
            // Each item has been put into an element of its own, which now has the position.
            let wrap = Change::Wrap(self.exact_link(wrapper), Axis::Descendant);
            all.push(Variant::new(cost::OTHER_PATH, place, Change::Axis(Axis::Descendant)).and(place, wrap));
        }
        all
    }

    pub(super) fn tagged(&self, new: usize) -> Link {
        self.binder.locator.syntax.link(steps::name_of(&self.binder.pairing.new[new]))
    }

    /// A step to just that child.
    fn exact_link(&self, new: usize) -> Link {
        let mut link = self.tagged(new);
        if self.binder.pairing.new[new].of_type.1 > 1 {
            link.conditions.push(self.position_of(new, &link));
        }
        link
    }

    /// The link with its new element's tag. The role of the last link's is a part of what a user perceives.
    fn retagging(&self, place: usize, new: usize) -> Variant {
        let (pairing, link, old) = (self.binder.pairing, self.link(place), self.bound[place].0);
        let [was, is] = pairing.elements((old, new));
        let mut variant = match link.takes_tag(is.local_name()) {
            true => Variant::default(),
            false => Variant::new(cost::PATH, place, Change::Tag(self.tagged(new))),
        };
        let is_chosen = !self.is_last(place) && !self.binder.locator.is_absolute();
        if is_chosen && !variant.changes.is_empty() && role(was) != role(is) {
            variant = variant.doubting(format!("its `{}` is now a `{}`", was.local_name(), is.local_name()));
        }
        variant.doubting(self.departure(old, new))
    }

    /// The doubt if both containers are on both pages, and the element has gone from the one to the other.
    fn departure(&self, old: usize, new: usize) -> Option<String> {
        let pairing = self.binder.pairing;
        let (same, origin) = pairing.matching.pair(old).zip(pairing.matching.origin(new))?;
        let are_apart = |page: &Outline<'_>, a, b| !page.contains(a, b) && !page.contains(b, a);
        let has_left = are_apart(&pairing.new, same, new) && are_apart(&pairing.old, origin, old);
        has_left.then(|| format!("it is now in another `{}`", pairing.new[new].tag))
    }

    /// The doubt if the element has another place among its like. If it is alone in a wrapper, that is the wrapper's.
    /// In a path from the root nobody chose the positions, and there a menu may gain and lose entries.
    fn displacement(&self, old: usize, new: usize, from_end: bool) -> Option<String> {
        let (before, after) = (&self.binder.pairing.old, &*self.binder.pairing.new);
        if self.binder.locator.is_absolute() && before.is_of_menu(old) && self.keeps_order(old, new) {
            return None;
        }
        let was =
            before.wrappers(old).take_while(|above| self.bound.iter().all(|bound| bound.0 != *above)).last();
        let is = after
            .wrappers(new)
            .take_while(|above| self.bound.iter().all(|bound| bound.1 != Some(*above)))
            .last();
        let (was, is) = (before.rank(was.unwrap_or(old), from_end), after.rank(is.unwrap_or(new), from_end));
        let (tag, end) = (after[new].tag, if from_end { " from the end" } else { "" });
        (was != is).then(|| format!("its `{tag}` is number {is}{end} among its like, and was number {was}"))
    }

    /// Whether each sibling that is still one is on the same side of it, and none has come before the first.
    fn keeps_order(&self, old: usize, new: usize) -> bool {
        let (pairing, parent) = (self.binder.pairing, self.binder.pairing.new[new].parent);
        let siblings = pairing.old[old].parent.iter().flat_map(|parent| &pairing.old[*parent].children);
        let worded = siblings.filter(|one| pairing.old[**one].text.as_deref() != Some(""));
        let mut pairs = worded.filter_map(|one| Some((*one, pairing.matching.pair(*one)?)));
        let was_first = is_marked_as_item(pairing.old[old].element) && pairing.old.rank(old, false) == 1;
        pairs.all(|(one, other)| pairing.new[other].parent != parent || (one < old) == (other < new))
            && (!was_first || pairing.new.rank(new, false) == 1)
    }

    /// The position that tells the element from its siblings, as the first condition of that link.
    pub(super) fn position_of(&self, new: usize, link: &Link) -> Condition {
        let (syntax, entry) = (self.binder.locator.syntax, &self.binder.pairing.new[new]);
        syntax.condition(match syntax.is_css() {
            true => Test::Sibling(Series::only(entry.position as i64, false), Among::Elements).at(UNWRITTEN),
            false => {
                steps::position(if link.name.local.is_some() { entry.of_type.0 } else { entry.position })
            }
        })
    }

    fn positions(&self, place: usize, number: usize, new: usize) -> Vec<Variant> {
        let (syntax, page) = (self.binder.locator.syntax, &*self.binder.pairing.new);
        let (link, old, entry) = (self.link(place), self.bound[place].0, &page[new]);
        let condition = &link.conditions[number];
        let Some(asked) = asked_place(&condition.expr) else { return vec![Variant::default()] };
        let moved = |position: i64, cost: u32| {
            let series = Series::only(position, asked.from_end);
            let test = match &condition.expr.kind {
                Kind::Test(Test::Sibling(_, among)) => Test::Sibling(series, among.clone()),
                _ => Test::Position(series),
            };
            Variant::new(cost, place, Change::Set(number, Some(syntax.condition(test.at(UNWRITTEN)))))
        };
        let is_of_type = match &condition.expr.kind {
            Kind::Test(Test::Sibling(_, among)) => matches!(among, Among::SameType),
            _ if number == 0 && link.goes_down() => link.name.local.is_some(),
            // It counts among the matches of the conditions before it, or along another axis.
            _ => {
                let near =
                    SHIFTS.into_iter().map(|shift| asked.first + shift).filter(|position| *position > 0);
                let shifted = near.zip(cost::OTHER_PATH..).map(|(position, cost)| {
                    moved(position, cost)
                        .doubting(format!("it is match {position}, and was match {}", asked.first))
                });
                return std::iter::once(Variant::default()).chain(shifted).collect();
            }
        };
        let siblings = entry.parent.map_or(1, |parent| page[parent].element.len());
        let (position, count) = if is_of_type { entry.of_type } else { (entry.position, siblings) };
        let position = if asked.from_end { count + 1 - position } else { position } as i64;
        let variant = if position == asked.first { Variant::default() } else { moved(position, cost::PATH) };
        vec![variant.doubting(self.displacement(old, new, asked.from_end))]
    }
}
