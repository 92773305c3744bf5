//! Pairs the elements of two versions of a page, each with at most one of the other.

mod likeness;
mod profile;
mod weights;

use rustc_hash::FxHashMap;

use crate::locators::page::Outline;
use likeness::Evidence;
use profile::{Profile, Side};
use weights::score::{LEAD, PLAUSIBLE, SURE};
use weights::{degree, token};

/// A subtree of this many elements that each page has once is the same, wherever it is.
const TELLING_SIZE: usize = 6;
/// What more elements than this share proposes none of them.
const RARE: usize = 8;
/// How many are proposed for an element by what they share with it.
const PROPOSED: usize = 6;
/// Each round judges places by the pairs of the one before.
const ROUNDS: usize = 5;
/// How many elements are given for one.
const LIKELY: usize = 3;

/// What became of an element.
#[derive(Default)]
pub(super) struct Fate {
    /// The new elements that it may be, the likeliest first, each with the evidence. There is none if it is gone.
    pub likely: Vec<(usize, String)>,
    /// Why the first is not its counterpart for certain.
    pub doubt: Option<&'static str>,
}

impl Fate {
    pub fn sure(other: usize, evidence: String) -> Self {
        Self { likely: vec![(other, evidence)], doubt: None }
    }

    pub fn counterpart(&self) -> Option<usize> {
        if self.doubt.is_some() { None } else { self.likely.first().map(|(other, _)| *other) }
    }
}

pub(super) struct Matching {
    paired: Vec<Option<usize>>,
    /// The reverse of `paired`.
    origins: Vec<Option<usize>>,
    /// For each old element, the new ones that it may be. Empty within a subtree that is unchanged.
    candidates: Vec<Vec<(usize, Evidence)>>,
    /// For each old element, whether its pair rests only on its place among its like.
    is_doubtful: Vec<bool>,
}

impl Matching {
    pub fn new(old: &Outline<'_>, new: &Outline<'_>) -> Self {
        let (mut old, mut new) = (Side::new(old), Side::new(new));
        Side::weigh([&mut old, &mut new]);
        let unchanged = unchanged(&old, &new);
        let size = old.profiles.len();
        let mut matching = Self {
            paired: unchanged.clone(),
            origins: Vec::new(),
            candidates: vec![Vec::new(); size],
            is_doubtful: vec![false; size],
        };
        let open: Vec<_> = (0..size).filter(|one| unchanged[*one].is_none()).collect();
        matching.assign(&unchanged, new.profiles.len());
        let is_free: Vec<_> = matching.origins.iter().map(Option::is_none).collect();
        let proposer = Proposer::new(&new, &is_free);
        let mut seen = FxHashMap::default();
        for round in 0..ROUNDS {
            for &one in &open {
                let proposed = match round {
                    0 => proposer.propose(&old.profiles[one], &mut seen),
                    _ => matching.neighbouring(old.outline, new.outline, one),
                };
                let known = &mut matching.candidates[one];
                for other in proposed.into_iter().filter(|other| is_free[*other]) {
                    if known.iter().all(|(candidate, _)| *candidate != other) {
                        known.push((other, Evidence::of(&old, &new, (one, other))));
                    }
                }
                if round > 0 {
                    for (other, evidence) in known {
                        evidence.place(&old, &new, (one, *other), &matching.paired);
                    }
                }
            }
            let before = matching.paired.clone();
            matching.assign(&unchanged, new.profiles.len());
            if round > 0 && before == matching.paired {
                break;
            }
        }
        matching.mark_doubts(&old, &new, &open);
        matching
    }

    /// The best pairs are made first.
    fn assign(&mut self, unchanged: &[Option<usize>], new_size: usize) {
        (self.paired, self.origins) = (unchanged.to_vec(), vec![None; new_size]);
        let each = self.candidates.iter().enumerate();
        let mut pairs: Vec<_> = each
            .flat_map(|(one, all)| all.iter().map(move |(other, evidence)| (evidence.score(), one, *other)))
            .collect();
        pairs.retain(|(score, ..)| *score >= PLAUSIBLE);
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (one, other) in unchanged.iter().enumerate() {
            if let Some(other) = other {
                self.origins[*other] = Some(one);
            }
        }
        for (_, one, other) in pairs {
            if self.paired[one].is_none() && self.origins[other].is_none() {
                (self.paired[one], self.origins[other]) = (Some(other), Some(one));
            }
        }
    }

    /// The elements that stand where the counterparts of its parent, its siblings and its children lead.
    fn neighbouring(&self, old: &Outline<'_>, new: &Outline<'_>, one: usize) -> Vec<usize> {
        let beside = [-1, 1]
            .into_iter()
            .filter_map(|offset| new.sibling(self.paired[old.sibling(one, offset)?]?, -offset));
        let above = old[one]
            .children
            .iter()
            .take(4)
            .filter_map(|child| self.paired[*child])
            .flat_map(|child| new.ancestors(child).take(2));
        let below = old[one].parent.and_then(|parent| self.paired[parent]).into_iter().flat_map(|parent| {
            let children = &new[parent].children;
            let near = children.iter().skip(old[one].index.min(children.len()).saturating_sub(3)).take(7);
            // A new wrapper may have come between.
            near.flat_map(|child| std::iter::once(child).chain(new[*child].children.iter().take(2))).copied()
        });
        let is_likely = |other: &usize| {
            self.origins[*other].is_none()
                || new[*other].tag == old[one].tag && new[*other].index == old[one].index
        };
        beside.chain(above).chain(below.filter(is_likely)).collect()
    }

    /// One of several equal elements is known only by what is around it, or by its place if their number is the same.
    fn mark_doubts(&mut self, old: &Side<'_, '_>, new: &Side<'_, '_>, open: &[usize]) {
        for &one in open {
            let Some((other, evidence)) =
                self.candidates[one].iter().find(|(other, _)| Some(*other) == self.paired[one])
            else {
                continue;
            };
            let (subtree, parent) = (old.profiles[one].subtree, old.outline[one].parent);
            let is_recounted = subtree == new.profiles[*other].subtree
                && old.equal_siblings(one) != new.equal_siblings(*other);
            let has_copies = old.copies[&subtree] > 1 || new.copies[&new.profiles[*other].subtree] > 1;
            let is_elsewhere =
                evidence.surroundings.weight > 0.0 && evidence.surroundings.holds < degree::UNRELATED;
            self.is_doubtful[one] = is_recounted
                || has_copies && (is_elsewhere || parent.is_some_and(|parent| self.is_doubtful[parent]));
        }
    }

    /// The element's best pair, however doubtful.
    pub fn pair(&self, one: usize) -> Option<usize> {
        self.paired[one]
    }

    /// The reverse of [`pair`](Self::pair).
    pub fn origin(&self, other: usize) -> Option<usize> {
        self.origins[other]
    }

    pub fn fate(&self, one: usize) -> Fate {
        let Some(other) = self.paired[one] else { return Fate::default() };
        let mut free: Vec<_> = self.candidates[one].iter().collect();
        free.retain(|(candidate, evidence)| {
            self.origins[*candidate].is_none_or(|origin| origin == one) && evidence.score() >= PLAUSIBLE
        });
        free.sort_by(|a, b| (b.0 == other).cmp(&(a.0 == other)).then(b.1.score().total_cmp(&a.1.score())));
        let Some((_, evidence)) = free.first() else {
            return Fate::sure(other, "it is in a part of the page that is unchanged".to_owned());
        };
        let doubt = if self.is_doubtful[one] {
            Some("it is one of several equal elements, and what told them apart has changed")
        } else if evidence.is_reworded {
            Some("the element in its place has another text")
        } else if evidence.has_other_content() {
            Some("the element most like it has other content")
        } else if evidence.score() < SURE {
            Some("no element is much like it")
        } else if free.get(1).is_some_and(|(_, rival)| rival.score() > evidence.score() - LEAD) {
            Some("several elements are about as like it")
        } else {
            None
        };
        Fate {
            likely: free
                .iter()
                .take(LIKELY)
                .map(|(other, evidence)| (*other, evidence.described()))
                .collect(),
            doubt,
        }
    }
}

/// The pairs within subtrees that both pages have just once.
fn unchanged(old: &Side<'_, '_>, new: &Side<'_, '_>) -> Vec<Option<usize>> {
    let places: FxHashMap<u64, usize> = new.profiles.iter().map(|profile| profile.subtree).zip(0..).collect();
    let mut paired = vec![None; old.profiles.len()];
    for (one, profile) in old.profiles.iter().enumerate() {
        let size = old.outline[one].end - one;
        let is_unique = old.copies[&profile.subtree] == 1 && new.copies.get(&profile.subtree) == Some(&1);
        if paired[one].is_none() && is_unique && (size >= TELLING_SIZE || one == 0) {
            let other = places[&profile.subtree];
            (0..size.min(new.outline[other].end - other))
                .for_each(|offset| paired[one + offset] = Some(other + offset));
        }
    }
    paired
}

/// The new elements by each hash that they have.
struct Proposer(FxHashMap<u64, Vec<usize>>);

fn tokens(profile: &Profile) -> impl Iterator<Item = u64> {
    let whole_text =
        profile.text.iter().map(|(token, _)| *token).reduce(|all, token| all.rotate_left(7) ^ token);
    let attributes = profile
        .attributes
        .iter()
        .filter(|(_, weight)| *weight > token::LEAST_TO_PROPOSE)
        .map(|(token, _)| *token);
    attributes
        .chain(profile.content.iter().copied().take(8))
        .chain(whole_text)
        .chain([profile.path, profile.subtree])
}

impl Proposer {
    fn new(new: &Side<'_, '_>, is_free: &[bool]) -> Self {
        let mut having = FxHashMap::<u64, Vec<usize>>::default();
        for (other, profile) in new.profiles.iter().enumerate().filter(|(other, _)| is_free[*other]) {
            tokens(profile).for_each(|token| having.entry(token).or_default().push(other));
        }
        Self(having)
    }

    /// Those that share the most that is rare. For the nth of several equal subtrees, the nth comes first.
    fn propose(&self, profile: &Profile, seen: &mut FxHashMap<u64, usize>) -> Vec<usize> {
        let mut votes = FxHashMap::<usize, f32>::default();
        for having in
            tokens(profile).filter_map(|token| self.0.get(&token)).filter(|having| having.len() <= RARE)
        {
            having.iter().for_each(|other| *votes.entry(*other).or_default() += 1.0 / having.len() as f32);
        }
        let mut best: Vec<_> = votes.into_iter().collect();
        best.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let nth = *seen.entry(profile.subtree).and_modify(|count| *count += 1).or_insert(0);
        let equal = self.0.get(&profile.subtree).and_then(|equal| equal.get(nth));
        equal.copied().into_iter().chain(best.into_iter().take(PROPOSED).map(|(other, _)| other)).collect()
    }
}
