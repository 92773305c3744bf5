//! What may take the place of a lost hook, and whether that change is of a harmless kind.

use super::{Account, cost};
use crate::Element;
use crate::compile::ir::Expr;
use crate::locators::page::appearance::{Appearance, difference, heading_over, role};
use crate::locators::page::words::{is_utility, looks_generated, parts};
use crate::locators::page::{Outline, controls};
use crate::locators::repair::hooks::{Hook, How, Rename};
use crate::locators::repair::pairing::{Pair, Pairing};

/// The roles of what a test finds in order to look within it.
const CONTAINERS: [&str; 7] = ["table", "grid", "row", "list", "form", "dialog", "navigation"];
/// How many of the elements that have a hook are looked at.
const HOLDERS: usize = 200;

/// The hooks of the new element that may say what the lost one said. Of marks, only those that it has gained do.
pub(super) fn successors(lost: &Hook, old: Option<Element<'_>>, new: Element<'_>) -> Vec<Hook> {
    let is_gained = |hook: &Hook| !old.is_some_and(|old| hook.holds(old));
    let mut all = Hook::all_of(new);
    all.retain(|hook| match lost.is_name() {
        true => hook.is_name() || hook.value == lost.value,
        false => (hook.may_replace(lost) || hook.value == lost.value) && is_gained(hook),
    });
    if lost.how != How::Word && (&*lost.attribute, lost.how) != ("class", How::Part) {
        all.extend(
            new.get(&lost.attribute)
                .map(|value| Hook { how: How::Whole, ..Hook::new(&lost.attribute, value) }),
        );
    }
    // The same test of the same attribute keeps more of the user's spelling.
    for hook in &mut all {
        if hook.attribute == lost.attribute && lost.how == How::Part {
            hook.how = How::Part;
        }
    }
    let is_chosen = |hook: &Hook| {
        !looks_generated(&hook.value) || looks_generated(&lost.value) || !hook.is_name() && !hook.is_mark()
    };
    all.retain(|hook| hook.is_writable() && is_chosen(hook));
    all.sort();
    all.dedup();
    all
}

/// How far a new hook sets apart the elements that the lost one did, from 0 to 1.
pub(super) struct Agreement {
    /// The share of its holders that are not known to have lacked the lost hook, on them and around them.
    pub precision: f32,
    /// The smaller number of holders, by the larger.
    pub balance: f32,
}

impl Pairing<'_> {
    pub(super) fn agreement(&self, Rename { old, new }: &Rename) -> Agreement {
        let holders = |page: &Outline<'_>, hook: &Hook| -> Vec<usize> {
            (0..page.len()).filter(|number| hook.holds(page[*number].element)).take(HOLDERS).collect()
        };
        let (before, after) = (holders(&self.old, old), holders(&self.new, new));
        let had_it = |origin: usize| {
            let is_kin = |holder: &usize| {
                self.old.contains(*holder, origin) || self.old[*holder].parent == Some(origin)
            };
            before.iter().any(is_kin)
        };
        let known = after.iter().filter(|holder| self.matching.origin(**holder).is_none_or(had_it)).count();
        let share = |part: usize, all: usize| part as f32 / all.max(1) as f32;
        Agreement {
            precision: share(known, after.len()),
            balance: share(before.len().min(after.len()), before.len().max(after.len())),
        }
    }

    /// What a change of hooks costs, wherever the new one is.
    pub(super) fn cost_of(&self, rename: &Rename, agreement: &Agreement) -> u32 {
        let Rename { old, new } = rename;
        let (was, is) = (parts(&old.value), parts(&new.value));
        let shared = was.iter().filter(|word| is.contains(word)).count();
        let other_words = 1.0 - 2.0 * shared as f32 / (was.len() + is.len()).max(1) as f32;
        let other_elements = 1.0 - agreement.precision * (1.0 + agreement.balance) / 2.0;
        let is_same_test = (&old.attribute, old.how) == (&new.attribute, new.how);
        let is_style = new.attribute == "class" && is_utility(&new.value) && !is_utility(&old.value);
        (if is_same_test { cost::VALUE } else { cost::ATTRIBUTE })
            + (cost::OTHER_WORDS * other_words + cost::OTHER_ELEMENTS * other_elements) as u32
            + if is_style { cost::STYLE } else { 0 }
    }

    /// The account of a hook that has become another on the same element. `holds_target` is whether that element is
    /// around the one that the locator finds.
    pub(super) fn account_of(&self, rename: Rename, pair: Pair, holds_target: bool) -> Account {
        let [old, new] = self.elements(pair);
        let is_gone = !rename.old.is_in(new.document());
        let doubt = if !rename.old.is_name() && !rename.old.is_respelled_as(&rename.new) {
            Some(format!("its {rename}"))
        } else if !is_gone {
            Some(format!("its {rename}, and the page still has the old one"))
        } else if rename.new.is_in(old.document()) {
            Some(format!("its {rename}, which the old page had too"))
        } else {
            self.doubt_of_name(&rename, pair, holds_target).map(|doubt| format!("its {rename}, {doubt}"))
        };
        // What a user sees is never renamed on a whole page. Nor is a hook for which an old one stands in.
        let is_of_programmers = rename.old.is_name() || rename.old.is_mark() || rename.old.attribute == "for";
        let is_renamed = is_gone && is_of_programmers && !rename.new.holds(old);
        Account {
            renames: Vec::from_iter(is_renamed.then_some(rename)),
            doubts: Vec::from_iter(doubt),
            ..Account::default()
        }
    }

    fn doubt_of_name(&self, rename: &Rename, pair: Pair, holds_target: bool) -> Option<String> {
        let [old, new] = self.elements(pair);
        if !rename.old.is_respelled_as(&rename.new) {
            let is_named_control = self.old[pair.0].control.is_some() && !controls::name(old).is_empty();
            let is_container = holds_target || CONTAINERS.contains(&role(old)) && !old.is_empty();
            if !rename.new.is_name() || rename.old.how != How::Whole || !is_named_control && !is_container {
                return Some("which may tell how it is".to_owned());
            } else if !rename.old.has_numbers_of(&rename.new) {
                return Some("with another number".to_owned());
            }
        }
        let mut differences = Vec::new();
        if holds_target {
            differences = Appearance::of(&self.old, pair.0).differences(&Appearance::of(&self.new, pair.1));
        }
        let (was, is) = (heading_over(&self.old, pair.0), heading_over(&self.new, pair.1));
        differences.extend((was != is).then(|| difference("heading", &was, &is)));
        differences.into_iter().next().or_else(|| restyling(old, new)).map(|change| format!("and {change}"))
    }
}

/// A class, a style or a datum that the element or one within it has gained or lost. It may be what the name told.
fn restyling(old: Element<'_>, new: Element<'_>) -> Option<String> {
    let marks = |element: Element<'_>| {
        let styles = element.iter().filter_map(|inner| Some(Hook::new("style", inner.get("style")?)));
        let hooks = element.iter().flat_map(Hook::all_of).filter(Hook::is_mark);
        let mut all: Vec<_> = hooks.filter(|hook| !looks_generated(&hook.attribute)).chain(styles).collect();
        all.sort();
        all.dedup();
        all
    };
    let (before, after) = (marks(old), marks(new));
    let lacks = |all: &[Hook], mark: &Hook| {
        all.binary_search(mark).is_err() && !all.iter().any(|other| mark.is_respelled_as(other))
    };
    let gained =
        after.iter().find(|mark| lacks(&before, mark)).map(|mark| format!("it has gained the {mark}"));
    gained.or_else(|| {
        before.iter().find(|mark| lacks(&after, mark)).map(|mark| format!("it has lost the {mark}"))
    })
}

/// The hooks within an expression, each as it has changed on the element nearest to `near` that had it.
pub(in crate::locators::repair) fn renames_within(
    pairing: &Pairing<'_>,
    expr: &Expr,
    near: Pair,
) -> (Vec<Rename>, Account) {
    let (old, new) = (&pairing.old, &*pairing.new);
    let (mut renames, mut account) = (Vec::new(), Account::default());
    for lost in Hook::all_in(expr) {
        let holders = (0..old.len()).filter(|number| lost.holds(old[*number].element));
        let nearest = holders.min_by_key(|one| {
            (!old.contains(near.0, *one), !old.contains(*one, near.0), one.abs_diff(near.0))
        });
        let Some(one) = nearest else { continue };
        let with_its_tag = || (near.1..new[near.1].end).find(|inner| new[*inner].tag == old[one].tag);
        let other = match pairing.matching.pair(one) {
            _ if one == near.0 => Some(near.1),
            paired if old.contains(near.0, one) => {
                paired.filter(|other| new.contains(near.1, *other)).or_else(with_its_tag)
            }
            paired => paired,
        };
        let Some(other) = other.filter(|other| !lost.holds(new[*other].element)) else { continue };
        let possible = successors(&lost, Some(old[one].element), new[other].element).into_iter();
        let is_free =
            |hook: &Hook| renames.iter().all(|known: &Rename| known.new != *hook || known.old == lost);
        let possible = possible.filter(is_free).map(|new| Rename { old: lost.clone(), new });
        if let Some(rename) =
            possible.min_by_key(|rename| pairing.cost_of(rename, &pairing.agreement(rename)))
        {
            let holds_target = one != near.0 && old.contains(one, near.0);
            account.add(&pairing.account_of(rename.clone(), (one, other), holds_target));
            renames.push(rename);
        }
    }
    (renames, Account { cost: cost::VALUE, ..account })
}
