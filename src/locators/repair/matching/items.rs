//! Controls in repeated items, such as the Delete button of a row. Such a control belongs to its item.

use rustc_hash::FxHashSet;

use super::profile::{Side, words};
use crate::locators::page::words::has_digit;

/// How far above a control its item may be, and how many of the item's texts are read.
const LEVELS: usize = 6;
const TEXTS: usize = 32;

/// The nearest ancestor whose neighbour holds a look-alike of the element, and how many levels up that is.
fn item_of(side: &Side<'_, '_>, number: usize) -> Option<(usize, usize)> {
    let (outline, alike) = (side.outline, side.lookalikes(number));
    let holds_one = |item: usize| {
        alike
            .get(alike.partition_point(|other| *other <= item))
            .is_some_and(|other| *other < outline[item].end)
    };
    outline.ancestors(number).take(LEVELS).enumerate().find(|(_, item)| {
        [-1, 1]
            .into_iter()
            .filter_map(|offset| outline.sibling(*item, offset))
            .any(|other| outline[other].tag == outline[*item].tag && holds_one(other))
    })
}

fn words_of(side: &Side<'_, '_>, item: usize) -> FxHashSet<String> {
    side.outline[item]
        .element
        .itertext()
        .filter(|text| !text.trim().is_empty())
        .take(TEXTS)
        .flat_map(words)
        .map(str::to_lowercase)
        .collect()
}

/// Whether the old element is a control in an item, and the new one's item lacks what told that from its neighbours.
pub(super) fn is_of_another_item(
    old: &Side<'_, '_>,
    new: &Side<'_, '_>,
    (one, other): (usize, usize),
) -> bool {
    let entry = &old.outline[one];
    let is_control = matches!(entry.tag, "a" | "button" | "input" | "select" | "textarea" | "label")
        || entry.element.get("role").is_some();
    let Some((level, item)) = item_of(old, one).filter(|_| is_control) else { return false };
    let mut telling = words_of(old, item);
    for neighbour in [-2, -1, 1, 2].into_iter().filter_map(|offset| old.outline.sibling(item, offset)) {
        let theirs = words_of(old, neighbour);
        telling.retain(|word| !theirs.contains(word));
    }
    // Prices and dates change while the item stays.
    if !telling.iter().all(|word| has_digit(word)) {
        telling.retain(|word| !has_digit(word));
    }
    let counterpart =
        item_of(new, other).map(|(_, item)| item).or_else(|| new.outline.ancestors(other).nth(level));
    let kept = counterpart.map_or(0, |item| words_of(new, item).intersection(&telling).count());
    2 * kept < telling.len()
}
