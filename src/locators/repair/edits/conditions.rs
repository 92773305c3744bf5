//! The variants of a condition that no longer holds. It is replaced by one of its kind, and dropped only at last.

use super::renames::successors;
use super::{Change, Editor, Variant, cost};
use crate::compile::ir::{Axis, Expr, Match, Motion, Name, NodeTest, Step, TextTest};
use crate::locators::page::controls::button_value;
use crate::locators::page::steps;
use crate::locators::page::words::{is_utility, looks_generated};
use crate::locators::repair::hooks::{BLANK, Hook, How, Rename};
use crate::locators::repair::locator::{Condition, Link};
use crate::markup::collapse;

/// How many replacements of one hook are tried, and how many hooks are tried to tell an element from others.
const REPLACEMENTS: usize = 5;
const ADDITIONS: usize = 3;
/// How many elements within a link's are looked at for the hook that it has lost.
const DESCENDANTS: usize = 12;
/// A hook replaces a lost one only if at least this share of its holders may have had that.
const LEAST_PRECISION: f32 = 0.5;
/// On another element it must also have about as many holders.
const LEAST_BALANCE: f32 = 0.5;

/// A condition, by the place of its link and its own place there.
#[derive(Clone, Copy)]
struct Slot {
    place: usize,
    number: usize,
}

impl Slot {
    fn set(self, cost: u32, condition: Option<Condition>) -> Variant {
        Variant::new(cost, self.place, Change::Set(self.number, condition))
    }
}

/// Where the hook that replaces a lost one stands.
#[derive(Clone, Copy)]
enum Host {
    Same,
    /// On the element of the link at that place.
    Link(usize),
    Within,
    Parent,
}

impl Editor<'_, '_> {
    pub(super) fn condition_parts(&self, place: usize) -> Vec<Vec<Variant>> {
        let lost = self
            .link(place)
            .conditions
            .iter()
            .enumerate()
            .filter(|(_, condition)| self.is_lost(place, condition));
        let variants = |(number, condition): (usize, &Condition)| {
            let slot = Slot { place, number };
            let mut all = self.removals(slot);
            all.extend(Hook::of(&condition.expr).iter().flat_map(|hook| self.replacements(slot, hook)));
            all.extend(self.restatement(slot));
            all
        };
        lost.map(variants).collect()
    }

    fn is_lost(&self, place: usize, condition: &Condition) -> bool {
        !condition.is_position() && !self.bound[place].1.is_some_and(|new| self.binder.holds(condition, new))
    }

    fn condition(&self, slot: Slot) -> &Condition {
        &self.link(slot.place).conditions[slot.number]
    }

    fn lowered(&self, expr: Expr) -> Condition {
        self.binder.locator.syntax.condition(expr)
    }

    fn hooked(&self, hook: &Hook) -> Condition {
        self.lowered(hook.to_expr(self.binder.locator.syntax.markup))
    }

    pub(super) fn spelled(&self, condition: &Condition) -> String {
        let spelling = condition.spelling.clone().unwrap_or_default();
        if self.binder.locator.syntax.is_css() { spelling } else { format!("[{spelling}]") }
    }

    /// The link without the condition. In CSS it may then need a tag.
    fn without(&self, slot: Slot, cost: u32) -> Variant {
        let (link, new) = (self.link(slot.place), self.bound[slot.place].1);
        match new {
            Some(new) if link.tag.is_empty() && link.conditions.len() == 1 => {
                slot.set(cost, None).and(slot.place, Change::Tag(self.tagged(new)))
            }
            _ => slot.set(cost, None),
        }
    }

    /// The link without the condition. If that would leave nothing but a tag, another condition is better than none.
    fn removals(&self, slot: Slot) -> Vec<Variant> {
        let mut all = vec![self.without(slot, cost::ATTRIBUTE)];
        if self.link(slot.place).conditions.len() == 1 {
            let others = self.distinctions(slot.place).into_iter().zip(cost::VALUE..);
            all.extend(others.map(|(other, cost)| slot.set(cost, Some(other))));
        }
        all.into_iter().map(|variant| variant.dropping(self.spelled(self.condition(slot)))).collect()
    }

    /// More conditions that the link's element may be known by, the most lasting first. A list shares only classes.
    fn distinctions(&self, place: usize) -> Vec<Condition> {
        let (page, is_list) = (&self.binder.pairing.new, self.is_list && self.is_last(place));
        let Some(new) = self.bound[place].1 else { return Vec::new() };
        let mut hooks = Hook::all_of(page[new].element);
        hooks.retain(|hook| {
            if hook.attribute == "class" { !is_utility(&hook.value) } else { hook.is_name() && !is_list }
        });
        hooks.retain(|hook| !looks_generated(&hook.value));
        let mut all: Vec<_> = hooks.iter().take(ADDITIONS).map(|hook| self.hooked(hook)).collect();
        // A container is known by its first text.
        let is_worded =
            |inner: &usize| page[*inner].children.is_empty() && page[*inner].text.as_deref() != Some("");
        let worded =
            if page[new].control.is_some() { Some(new) } else { (new..page[new].end).find(is_worded) };
        let text = worded.and_then(|worded| page[worded].text.as_deref()).unwrap_or_default();
        if !is_list && !text.is_empty() && !text.contains(BLANK) {
            let within =
                steps::along(Axis::Descendant, vec![steps::child(Name::ANY, [steps::text_is(text)])]);
            all.push(self.lowered(if worded == Some(new) {
                steps::text_is(text)
            } else {
                steps::path(within)
            }));
        }
        all
    }

    /// More elements may fit the locator than did. To leave those out is never harmless, since they may be the bug.
    pub(super) fn narrowings(&self) -> Vec<Variant> {
        let mut all = vec![Variant::default()];
        for (place, (_, new)) in self.bound.iter().enumerate().rev().take(ADDITIONS) {
            let (link, is_list) = (self.link(place), self.is_list && self.is_last(place));
            let (Some(new), false) = (*new, is_list || link.is_positional()) else { continue };
            let mut additions = self.distinctions(place);
            if link.goes_down() && (self.binder.locator.syntax.is_css() || link.conditions.is_empty()) {
                additions.push(self.position_of(new, link));
            }
            for added in additions {
                let variant = Variant::new(cost::ADDED + all.len() as u32, place, Change::Add(added));
                all.push(variant.doubting("other elements fit it too".to_owned()));
            }
        }
        all
    }

    /// The elements on which a lost hook's successor may stand, each with what it was on the old page.
    fn hosts(&self, place: usize) -> Vec<(Host, Option<usize>, usize)> {
        let pairing = self.binder.pairing;
        let of_links = self.bound.iter().enumerate().filter_map(|(other, (old, new))| {
            Some((if other == place { Host::Same } else { Host::Link(other) }, Some(*old), (*new)?))
        });
        let mut all: Vec<_> = of_links.collect();
        if let Some(new) = self.bound[place].1 {
            let within = (new + 1..pairing.new[new].end).take(DESCENDANTS).map(|inner| (Host::Within, inner));
            let others = within.chain(pairing.new[new].parent.map(|parent| (Host::Parent, parent)));
            let others = others.filter(|(_, number)| self.bound.iter().all(|(_, new)| *new != Some(*number)));
            all.extend(others.map(|(host, number)| (host, pairing.matching.origin(number), number)));
        }
        all
    }

    /// `.modal.in` gives `.modal.show`, `li.active > a` gives `li > a.active`, and `.has-error` gives `:has(> .is-invalid)`.
    fn replacements(&self, slot: Slot, lost: &Hook) -> Vec<Variant> {
        let (pairing, mut all) = (self.binder.pairing, Vec::new());
        for (host, old, new) in self.hosts(slot.place) {
            let (was, is) = (old.map(|old| pairing.old[old].element), pairing.new[new].element);
            // Elsewhere it is the very hook that has moved, or a mark that something within has gained for no other.
            let is_intact =
                |other| self.link(other).conditions.iter().all(|known| !self.is_lost(other, known));
            let is_below = match host {
                Host::Link(other) => {
                    other > slot.place && self.bound[slot.place].1.is_some() && is_intact(other)
                }
                _ => matches!(host, Host::Within),
            };
            let is_successor = |hook: &Hook| {
                let is_same = hook.attribute == lost.attribute && hook.value == lost.value.trim();
                let is_mark = is_below && hook.may_replace(lost) && !looks_generated(&hook.value);
                (is_same || is_mark) && !was.is_some_and(|was| hook.holds(was))
            };
            let hooks = match host {
                Host::Same => successors(lost, was, is),
                _ => Hook::all_of(is).into_iter().filter(is_successor).collect(),
            };
            let renames = hooks.into_iter().map(|hook| Rename { old: lost.clone(), new: hook });
            all.extend(renames.filter_map(|rename| self.replacement(slot, &rename, host, new)));
        }
        all.sort_by_key(|variant| variant.account.cost);
        all.truncate(REPLACEMENTS);
        all
    }

    fn replacement(&self, slot: Slot, rename: &Rename, host: Host, new: usize) -> Option<Variant> {
        let (pairing, page) = (self.binder.pairing, &self.binder.pairing.new);
        let agreement = pairing.agreement(rename);
        let (cost, is_moved) = (pairing.cost_of(rename, &agreement), rename.new.value == rename.old.value);
        let is_broader = !is_moved && rename.new.how != How::Whole && agreement.precision < LEAST_PRECISION;
        let variant = match host {
            Host::Same if is_broader => {
                return Some(
                    self.renaming(slot, rename, cost, new).dropping(self.spelled(self.condition(slot))),
                );
            }
            Host::Same => return Some(self.renaming(slot, rename, cost, new)),
            _ if is_broader || !is_moved && agreement.balance < LEAST_BALANCE => return None,
            Host::Link(other) => {
                self.without(slot, cost + cost::MOVED).and(other, Change::Add(self.hooked(&rename.new)))
            }
            Host::Parent => {
                let parent = Link { conditions: vec![self.hooked(&rename.new)], ..self.tagged(new) };
                self.without(slot, cost + cost::MOVED).and(slot.place, Change::Wrap(parent, Axis::Child))
            }
            Host::Within => {
                let between =
                    page.ancestors(new).take_while(|above| Some(*above) != self.bound[slot.place].1);
                let mut down: Vec<_> =
                    between.map(|above| steps::child(steps::name_of(&page[above]), [])).collect();
                down.reverse();
                down.push(steps::child(Name::ANY, [self.hooked(&rename.new).expr]));
                let more = if page[new].control.is_some() { cost::ON_INNER_CONTROL } else { cost::WITHIN };
                slot.set(cost + more, Some(self.lowered(steps::path(down))))
            }
        };
        let (Rename { old: lost, new: gained }, tag) = (rename, page[new].tag);
        Some(variant.doubting(match is_moved {
            true => format!("its {lost} is now on the `{tag}`"),
            false => format!("its {lost} is gone, and the `{tag}` has the {gained}"),
        }))
    }

    fn renaming(&self, slot: Slot, rename: &Rename, cost: u32, new: usize) -> Variant {
        let (link, syntax) = (self.link(slot.place), self.binder.locator.syntax);
        let condition = syntax.renamed(self.condition(slot).spelling.as_deref().unwrap_or_default(), rename);
        let (old, target) = (self.bound[slot.place].0, self.bound[self.bound.len() - 1].0);
        let holds_target = old != target && self.binder.pairing.old.contains(old, target);
        let account = self.binder.pairing.account_of(rename.clone(), (old, new), holds_target);
        // A class that is only a guess goes last, so that the tag and the attributes that still hold stay in one piece.
        let next = link.conditions.get(slot.number + 1).and_then(|next| Hook::of(&next.expr));
        let goes_last = syntax.is_css()
            && !account.is_harmless()
            && rename.new.how == How::Word
            && next.is_some_and(|next| !matches!(&*next.attribute, "class" | "id"));
        let mut variant = match goes_last {
            true => slot.set(cost, None).and(slot.place, Change::Add(condition)),
            false => slot.set(cost, Some(condition)),
        };
        variant.account.add(&account);
        variant
    }

    /// A test of the element's words or of its type, in the form that its new markup needs.
    fn restatement(&self, slot: Slot) -> Option<Variant> {
        let (expr, (old, new)) = (&self.condition(slot).expr, self.bound[slot.place]);
        let ([was, is], markup) =
            (self.binder.pairing.elements((old, new?)), self.binder.locator.syntax.markup);
        let words = |element| button_value(element).map_or_else(|| element.collapsed_text(), collapse);
        let (said, says) = (words(was), words(is));
        let is_text_node = |step: &Step| matches!(step.motion, Motion::Axis(_, NodeTest::Text));
        let (asked, how, is_of_itself) = match (Hook::of(expr), TextTest::of(expr)) {
            // A `button` submits, and an `input` takes text, without saying so.
            (Some(hook), _)
                if hook.attribute == "type" && is.get("type").is_none() && self.is_last(slot.place) =>
            {
                let untyped = steps::attribute("type", Match::Equals, "", markup).negated();
                return Some(slot.set(cost::ATTRIBUTE, Some(self.lowered(untyped))));
            }
            (Some(hook), _) if hook.attribute == "value" && button_value(was).is_some() => {
                (hook.value, Match::Equals, true)
            }
            (None, Some(test)) if test.how != Match::Differs => {
                let is_of_itself = test
                    .nodes
                    .is_none_or(|(_, nodes)| nodes.steps().unwrap_or_default().iter().all(is_text_node));
                (collapse(test.text), test.how, is_of_itself)
            }
            _ => return None,
        };
        let is_part = says.contains(&asked) && (how != Match::Equals || !is_of_itself);
        let restated = match (button_value(is), is_part) {
            _ if says.is_empty() || says.contains(BLANK) => return None,
            (Some(_), _) => steps::attribute("value", Match::Equals, &says, markup),
            (None, true) => steps::text_has(&asked),
            (None, false) => steps::text_is(&says),
        };
        let asks_as_much =
            is_of_itself && said == says && (how == Match::Contains || how == Match::Equals && asked == said);
        let doubt = (!asks_as_much)
            .then(|| format!("`{}` no longer holds of it", self.spelled(self.condition(slot))));
        Some(slot.set(cost::ATTRIBUTE, Some(self.lowered(restated))).doubting(doubt))
    }
}
