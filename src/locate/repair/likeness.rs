//! How alike two elements are: in themselves, and in their places.

use super::profile::{Bag, SAMPLED, Side};

/// From where a signal counts as similar, and as the same.
const SIMILAR: f32 = 0.35;
const SAME: f32 = 0.85;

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
    if shared == 0.0 { 0.0 } else { 1.4 * shared / (a + b) + 0.3 * shared / a.min(b) }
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
        let is_control = |tag| matches!(tag, "a" | "button" | "input");
        let kin = if is_control(first.tag) && is_control(second.tag) { 0.5 } else { 0.0 };
        let shares_key = a.keys.iter().any(|key| b.keys.contains(key));
        let text = match (&first.text, &second.text) {
            _ if a.wording.is_some() && a.wording == b.wording => signal(1.0, 6.0),
            (Some(_), Some(_)) if !a.text.is_empty() || !b.text.is_empty() => {
                // The words of a wrapper are its children's, and count there too.
                let weight = if is_control(first.tag) || first.children.is_empty() { 2.0 } else { 0.5 };
                signal(overlap(&a.text, &b.text), weight + 2.0 * total(&a.text).max(total(&b.text)).min(1.0))
            }
            _ if a.content.is_empty() && b.content.is_empty() => signal(first.text == second.text, 0.5),
            _ => signal(
                resemblance(&a.content, &b.content),
                if first.text.is_some() && second.text.is_some() { 1.0 } else { 3.0 },
            ),
        };
        let is_worded = |bag: &Bag| bag.iter().any(|(_, weight)| *weight == 1.0);
        let is_reworded = (is_control(first.tag) || first.children.len() <= 1)
            && is_worded(&a.text)
            && is_worded(&b.text)
            && text.holds < 0.6
            && !shares_key;
        let around = [old.surroundings(one), new.surroundings(other)];
        Self {
            tag: signal(
                if first.tag == second.tag { 1.0 } else { kin },
                if first.tag == second.tag { 1.0 } else { 2.0 },
            ),
            identity: match a.identity.zip(b.identity) {
                Some((a, b)) => signal(a == b, if a == b { 8.0 } else { 1.5 }),
                None => Signal::default(),
            },
            attributes: match total(&a.attributes).max(total(&b.attributes)) {
                0.0 => signal(1.0, 0.5),
                most => signal(overlap(&a.attributes, &b.attributes), (1.0 + most).min(3.5)),
            },
            text,
            is_reworded,
            shares_key,
            surroundings: signal(
                resemblance(around[0], around[1]),
                if around.iter().all(|words| words.is_empty()) { 0.0 } else { 1.5 },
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
        let levels = before.ancestors(one).take(4).enumerate().find_map(|(up, above)| {
            Some(up + after.ancestors(other).take(4).position(|over| Some(over) == paired[above])?)
        });
        let is_root = one == 0 && other == 0;
        self.parent =
            signal(levels.map_or(f32::from(is_root), |levels| 1.0 / (1.0 + 0.4 * levels as f32)), 2.0);
        let beside = |offset| match (before.sibling(one, offset), after.sibling(other, offset)) {
            (None, None) => 0.7 * self.parent.holds,
            (Some(a), b) => f32::from(b.is_some() && paired[a] == b),
            (None, Some(_)) => 0.0,
        };
        let has_same_path = old.profiles[one].path == new.profiles[other].path;
        self.siblings = signal(0.45 * (beside(-1) + beside(1)) + 0.1 * f32::from(has_same_path), 1.5);
        let children = &before[one].children[..before[one].children.len().min(16)];
        let kept = children.iter().filter_map(|child| paired[*child]).map(|child| {
            match after[child].parent == Some(other) {
                true => 1.0,
                false => 0.5 * f32::from((other..after[other].end).contains(&child)),
            }
        });
        let count = (children.len() + after[other].children.len().min(16)) as f32;
        self.children = if count == 0.0 {
            Signal::default()
        } else {
            signal((2.0 * kept.sum::<f32>() / count).min(1.0), if children.is_empty() { 0.5 } else { 2.0 })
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
    pub fn is_refilled(&self) -> bool {
        let differs = |signal: Signal| signal.weight >= 1.0 && signal.holds < SIMILAR;
        differs(self.text) && differs(self.surroundings) && self.identity.holds == 0.0 && !self.shares_key
    }

    /// Such as `same text, tag; similar attributes; other parent`.
    pub fn described(&self) -> String {
        let groups = [("same", SAME..2.0), ("similar", SIMILAR..SAME), ("other", 0.0..SIMILAR)].map(
            |(word, range)| {
                let signals = self
                    .named()
                    .into_iter()
                    .filter(|(_, signal)| signal.weight >= 1.0 && range.contains(&signal.holds));
                let names: Vec<_> = signals.map(|(name, _)| name).collect();
                (!names.is_empty()).then(|| format!("{word} {}", names.join(", ")))
            },
        );
        groups.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}
