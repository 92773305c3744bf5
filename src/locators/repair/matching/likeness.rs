//! How alike two elements are: in themselves, and in their places.

use super::profile::{Bag, SAMPLED, Side};
use super::weights::{degree, signal, token};

/// How many levels of ancestors, and how many children, are compared.
const LEVELS: usize = 4;
const CHILDREN: usize = 16;

/// Signals, each with how far it holds from 0 to 1, and its weight.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    pub tag: Signal,
    pub identity: Signal,
    pub attributes: Signal,
    pub text: Signal,
    pub surroundings: Signal,
    pub parent: Signal,
    pub siblings: Signal,
    pub children: Signal,
    /// Whether it says something else now, and nothing but its place ties it to the other.
    pub is_reworded: bool,
    /// Whether they have a value or a class that no other element has.
    shares_key: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Signal {
    pub holds: f32,
    pub weight: f32,
}

fn signal(holds: impl Into<f32>, weight: f32) -> Signal {
    Signal { holds: holds.into(), weight }
}

fn total(bag: &Bag) -> f32 {
    bag.iter().map(|(_, weight)| weight).sum()
}

/// Between the share of both bags and the share of the smaller, since pages gain and lose detail.
fn overlap(a: &Bag, b: &Bag) -> f32 {
    let shared = a.iter().filter_map(|(token, weight)| {
        b.binary_search_by_key(token, |(other, _)| *other).ok().map(|place| weight.min(b[place].1))
    });
    let (shared, a, b) = (shared.sum::<f32>(), total(a), total(b));
    if shared == 0.0 {
        0.0
    } else {
        degree::OF_BOTH * shared / (a + b) + degree::OF_SMALLER * shared / a.min(b)
    }
}

/// The share of words that two samples have in common, as far as both reach.
fn resemblance(a: &[u64], b: &[u64]) -> f32 {
    let reach = [a, b].map(|sample| sample.get(SAMPLED - 1).copied().unwrap_or(u64::MAX));
    let [a, b] =
        [a, b].map(|sample| &sample[..sample.partition_point(|token| *token <= reach[0].min(reach[1]))]);
    2.0 * a.iter().filter(|token| b.binary_search(token).is_ok()).count() as f32
        / (a.len() + b.len()).max(1) as f32
}

impl Evidence {
    /// What needs no other pair to be known.
    pub fn of(old: &Side<'_, '_>, new: &Side<'_, '_>, (one, other): (usize, usize)) -> Self {
        let (a, b) = (&old.profiles[one], &new.profiles[other]);
        let (first, second) = (&old.outline[one], &new.outline[other]);
        let is_control = first.control.is_some();
        let kindred = if is_control && second.control.is_some() { degree::KINDRED_TAG } else { 0.0 };
        let shares_key = a.keys.iter().any(|key| b.keys.contains(key));
        let text = match (&first.text, &second.text) {
            _ if a.wording.is_some() && a.wording == b.wording => signal(1.0, signal::UNIQUE_WORDING),
            (Some(_), Some(_)) if !a.text.is_empty() || !b.text.is_empty() => {
                let weight = if is_control || first.children.is_empty() {
                    signal::OWN_TEXT
                } else {
                    signal::WRAPPER_TEXT
                };
                signal(
                    overlap(&a.text, &b.text),
                    weight + signal::ANY_WORDS * total(&a.text).max(total(&b.text)).min(1.0),
                )
            }
            _ if a.content.is_empty() && b.content.is_empty() => {
                signal(first.text == second.text, signal::ABSENCE)
            }
            _ => signal(
                resemblance(&a.content, &b.content),
                if first.text.is_some() && second.text.is_some() {
                    signal::SHORT_CONTENT
                } else {
                    signal::LONG_CONTENT
                },
            ),
        };
        let is_worded = |bag: &Bag| bag.iter().any(|(_, weight)| *weight == token::WORD);
        let is_reworded = (is_control || first.children.len() <= 1)
            && is_worded(&a.text)
            && is_worded(&b.text)
            && text.holds < degree::SAME_WORDING
            && !shares_key;
        let around = [old.surroundings(one), new.surroundings(other)];
        Self {
            tag: signal(
                if first.tag == second.tag { 1.0 } else { kindred },
                if first.tag == second.tag { signal::SAME_TAG } else { signal::OTHER_TAG },
            ),
            identity: match a.identity.zip(b.identity) {
                Some((a, b)) => {
                    signal(a == b, if a == b { signal::SAME_IDENTITY } else { signal::OTHER_IDENTITY })
                }
                None => Signal::default(),
            },
            attributes: match total(&a.attributes).max(total(&b.attributes)) {
                0.0 => signal(1.0, signal::ABSENCE),
                most => signal(
                    overlap(&a.attributes, &b.attributes),
                    (signal::LEAST_ATTRIBUTES + most).min(signal::MOST_ATTRIBUTES),
                ),
            },
            text,
            is_reworded,
            shares_key,
            surroundings: signal(
                resemblance(around[0], around[1]),
                if around.iter().all(|words| words.is_empty()) { 0.0 } else { signal::SURROUNDINGS },
            ),
            ..Self::default()
        }
    }

    /// Adds how well the pair fits the pairs around it.
    pub fn place(
        &mut self,
        old: &Side<'_, '_>,
        new: &Side<'_, '_>,
        (one, other): (usize, usize),
        paired: &[Option<usize>],
    ) {
        let (before, after) = (old.outline, new.outline);
        let levels = before.ancestors(one).take(LEVELS).enumerate().find_map(|(up, above)| {
            Some(up + after.ancestors(other).take(LEVELS).position(|over| Some(over) == paired[above])?)
        });
        let is_root = one == 0 && other == 0;
        self.parent = signal(
            levels.map_or(f32::from(is_root), |levels| {
                1.0 / (1.0 + degree::LOSS_FOR_EACH_WRAPPER * levels as f32)
            }),
            signal::PARENT,
        );
        let beside = |offset| match (before.sibling(one, offset), after.sibling(other, offset)) {
            (None, None) => degree::SAME_EDGE * self.parent.holds,
            (Some(a), b) => f32::from(b.is_some() && paired[a] == b),
            (None, Some(_)) => 0.0,
        };
        let has_same_path = old.profiles[one].path == new.profiles[other].path;
        self.siblings = signal(
            degree::EACH_NEIGHBOUR * (beside(-1) + beside(1)) + degree::SAME_PATH * f32::from(has_same_path),
            signal::SIBLINGS,
        );
        let children = &before[one].children[..before[one].children.len().min(CHILDREN)];
        let kept = children.iter().filter_map(|child| paired[*child]).map(|child| {
            match after[child].parent == Some(other) {
                true => 1.0,
                false => degree::WRAPPED_CHILD * f32::from((other..after[other].end).contains(&child)),
            }
        });
        let count = (children.len() + after[other].children.len().min(CHILDREN)) as f32;
        self.children = if count == 0.0 {
            Signal::default()
        } else {
            signal(
                (2.0 * kept.sum::<f32>() / count).min(1.0),
                if children.is_empty() { signal::ABSENCE } else { signal::CHILDREN },
            )
        };
    }

    fn named(&self) -> [(&'static str, Signal); 8] {
        [
            ("id or name", self.identity),
            ("text", self.text),
            ("attributes", self.attributes),
            ("tag", self.tag),
            ("surrounding text", self.surroundings),
            ("parent", self.parent),
            ("neighbours", self.siblings),
            ("children", self.children),
        ]
    }

    /// The weighted mean, from 0 to 1.
    pub fn score(&self) -> f32 {
        let signals = self.named().map(|(_, signal)| signal);
        signals.iter().map(|signal| signal.holds * signal.weight).sum::<f32>()
            / signals.iter().map(|signal| signal.weight).sum::<f32>()
    }

    /// Whether other content stands in it and around it, and nothing but its place ties it to the other.
    pub fn has_other_content(&self) -> bool {
        let differs = |signal: Signal| signal.weight >= signal::NOTABLE && signal.holds < degree::SIMILAR;
        differs(self.text) && differs(self.surroundings) && self.identity.holds == 0.0 && !self.shares_key
    }

    /// Such as `same text, tag; similar attributes; other parent`.
    pub fn described(&self) -> String {
        let groups = [
            ("same", degree::SAME..f32::INFINITY),
            ("similar", degree::SIMILAR..degree::SAME),
            ("other", 0.0..degree::SIMILAR),
        ]
        .map(|(word, range)| {
            let signals = self
                .named()
                .into_iter()
                .filter(|(_, signal)| signal.weight >= signal::NOTABLE && range.contains(&signal.holds));
            let names: Vec<_> = signals.map(|(name, _)| name).collect();
            (!names.is_empty()).then(|| format!("{word} {}", names.join(", ")))
        });
        groups.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}
