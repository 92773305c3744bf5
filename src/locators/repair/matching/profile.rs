//! What each element of a page is compared by: hashes of its attributes, its words and its subtree.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::weights::token;
use crate::locators::page::controls::button_value;
use crate::locators::page::words::{has_digit, is_test_id, is_utility, looks_generated};
use crate::locators::page::{Entry, Outline};

/// How many of the words within an element stand for all of them.
pub(super) const SAMPLED: usize = 32;
/// How many words of one text or value are read.
const WORDS: usize = 24;

/// Hashes with their weights, sorted.
pub(super) type Bag = Vec<(u64, f32)>;

#[derive(Default)]
pub(super) struct Profile {
    pub attributes: Bag,
    /// The words of a short text.
    pub text: Bag,
    /// The lowest hashes of the uncommon words and addresses within it: a fair sample of them.
    pub content: Vec<u64>,
    /// An id, a test id or a field's name that somebody chose.
    pub identity: Option<u64>,
    /// The hashes of its whole values and classes that just one other element of the two pages has.
    pub keys: Vec<u64>,
    /// The hash of its tag and its words, if just one other element of the two pages has those.
    pub wording: Option<u64>,
    /// The same for equal subtrees.
    pub subtree: u64,
    /// The same for equal absolute paths.
    pub path: u64,
}

fn hash(value: impl Hash) -> u64 {
    // The sample takes the lowest hashes, so their high bits must be mixed.
    FxBuildHasher.hash_one(value).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Scripts without spaces give a word for each character.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let runs =
        text.split(|c: char| !c.is_alphanumeric()).flat_map(|run| run.split_inclusive(|c| c >= '\u{2E80}'));
    runs.filter(|word| !word.is_empty()).take(WORDS)
}

fn word_hash(word: &str) -> u64 {
    hash(word.bytes().fold(0_u64, |all, byte| all.wrapping_mul(257) ^ u64::from(byte.to_ascii_lowercase())))
}

/// An address without its scheme, and without parameters unless they are most of it.
fn core(address: &str) -> &str {
    let rest = address.split_once("//").map_or(address, |(_, rest)| rest);
    rest.split_once('?')
        .map(|(path, _)| path)
        .filter(|path| path.len() > 24)
        .unwrap_or(rest)
        .trim_end_matches('/')
}

/// Half of a value's weight is for all of it, and half is shared by its words.
fn add_value(bag: &mut Bag, name: &str, value: &str, weight: f32) {
    let share = weight / 2.0 / words(value).count() as f32;
    bag.push((hash((name, value)), weight / 2.0));
    bag.extend(words(value).map(|word| (hash((name, word_hash(word))), share)));
}

impl Profile {
    fn of(entry: &Entry<'_>) -> Self {
        let mut profile = Self::default();
        for (name, value) in entry.element.items() {
            let is_chosen = !value.is_empty() && !looks_generated(value);
            let is_key = name == "id" || name == "name" || is_test_id(&name);
            if is_key && is_chosen && !has_digit(value) && (profile.identity.is_none() || name != "name") {
                profile.identity = Some(hash((&name, value)));
            }
            let weight = match &*name {
                "class" => continue,
                _ if is_key && is_chosen => token::KEY,
                "href" | "src" | "action" | "aria-label" | "alt" | "title" | "placeholder" | "for" => {
                    token::CONTENT_ATTRIBUTE
                }
                "type" | "role" | "value" => token::KIND_ATTRIBUTE,
                _ if is_chosen => token::CHOSEN_VALUE,
                _ => token::GENERATED_VALUE,
            };
            if value != "#" && !value.is_empty() {
                add_value(&mut profile.attributes, &name, value, weight);
                profile.keys.extend((weight >= token::CHOSEN_VALUE).then(|| hash((&*name, value))));
            }
            profile.content.extend(
                matches!(&*name, "href" | "src" | "name" | "alt" | "value").then(|| hash(core(value))),
            );
        }
        let share = token::CLASSES / (entry.element.classes().count() as f32).sqrt();
        for class in entry.element.classes() {
            let weight =
                if looks_generated(class) || is_utility(class) { token::UTILITY_CLASS } else { token::CLASS };
            add_value(&mut profile.attributes, "class", class, weight * share);
            profile.keys.extend((weight >= token::CHOSEN_VALUE).then(|| hash(("class", class))));
        }
        // An icon says what it is in an attribute.
        let is_blank = entry.text.as_deref() == Some("");
        let label = ["aria-label", "alt", "title"].into_iter().find_map(|name| entry.element.get(name));
        let texts = match entry.text {
            Some(_) if is_blank => Vec::from_iter(label),
            Some(_) => entry.element.itertext().collect(),
            None => Vec::new(),
        };
        profile.text = texts
            .into_iter()
            .chain(button_value(entry.element))
            .flat_map(words)
            .map(|word| (word_hash(word), if has_digit(word) { token::FIGURE } else { token::WORD }))
            .collect();
        for bag in [&mut profile.attributes, &mut profile.text] {
            bag.sort_unstable_by_key(|(token, _)| *token);
            bag.dedup_by_key(|(token, _)| *token);
        }
        let is_worded = profile.text.iter().any(|(_, weight)| *weight == token::WORD);
        profile.wording = is_worded
            .then(|| profile.text.iter().fold(hash(entry.tag), |all, (token, _)| hash((all, token))));
        profile
    }
}

/// A page with a profile of each element.
pub(super) struct Side<'a, 'd> {
    pub outline: &'a Outline<'d>,
    pub profiles: Vec<Profile>,
    /// How many elements have each subtree.
    pub copies: FxHashMap<u64, usize>,
    sibling_copies: FxHashMap<(Option<usize>, u64), usize>,
}

impl<'a, 'd> Side<'a, 'd> {
    pub fn new(outline: &'a Outline<'d>) -> Self {
        let mut profiles: Vec<_> = outline.entries.iter().map(Profile::of).collect();
        let (mut copies, mut sibling_copies) = (FxHashMap::default(), FxHashMap::default());
        for (number, entry) in outline.entries.iter().enumerate() {
            profiles[number].path =
                hash((entry.parent.map(|parent| profiles[parent].path), entry.tag, entry.of_type.0));
        }
        for (number, entry) in outline.entries.iter().enumerate().rev() {
            let tails = entry.children.iter().map(|child| outline[*child].element.tail());
            let texts: Vec<_> = std::iter::once(entry.element.text()).chain(tails).flatten().collect();
            let children = entry.children.iter().fold(0, |all, child| hash((all, profiles[*child].subtree)));
            let attributes = entry.element.items().fold(0_u64, |all, pair| all.wrapping_add(hash(pair)));
            let profile = &mut profiles[number];
            profile.subtree = texts
                .iter()
                .fold(hash((entry.tag, attributes, children)), |all, text| hash((all, text.trim())));
            *copies.entry(profile.subtree).or_default() += 1;
            *sibling_copies.entry((entry.parent, profile.subtree)).or_default() += 1;
            if !matches!(entry.tag, "script" | "style") {
                profile.content.extend(texts.iter().flat_map(|text| words(text)).map(word_hash));
            }
        }
        Self { outline, profiles, copies, sibling_copies }
    }

    /// How many children of its parent are equal to it, itself among them.
    pub fn equal_siblings(&self, number: usize) -> usize {
        self.sibling_copies[&(self.outline[number].parent, self.profiles[number].subtree)]
    }

    /// Makes what is rare on both pages weigh most, and takes the samples.
    pub fn weigh(sides: [&mut Side<'_, '_>; 2]) {
        let (mut counts, mut in_content) =
            (FxHashMap::<u64, u32>::default(), FxHashMap::<u64, u32>::default());
        for profile in sides.iter().flat_map(|side| &side.profiles) {
            profile.attributes.iter().for_each(|(token, _)| *counts.entry(*token).or_default() += 1);
            profile.wording.iter().for_each(|token| *counts.entry(*token).or_default() += 1);
            profile.content.iter().for_each(|token| *in_content.entry(*token).or_default() += 1);
        }
        let rarity = |count: u32| 1.0 / (1.0 + token::COMMONNESS * (count.max(2) as f32 / 2.0).ln());
        for side in sides {
            for number in (0..side.profiles.len()).rev() {
                let entry = &side.outline[number];
                let mut content = std::mem::take(&mut side.profiles[number].content);
                // What each row of a list repeats says nothing about which row it is.
                let rows = side
                    .outline
                    .ancestors(number)
                    .take(4)
                    .map(|above| side.outline[above].children.len())
                    .max();
                let most = (rows.unwrap_or_default() as u32).clamp(3, 24);
                content.retain(|token| in_content[token] <= most);
                content.extend(entry.children.iter().flat_map(|child| &side.profiles[*child].content));
                content.sort_unstable();
                content.dedup();
                content.truncate(SAMPLED);
                let profile = &mut side.profiles[number];
                profile.content = content;
                profile.wording.take_if(|token| counts[token] != 2);
                profile.keys.retain(|key| counts.get(key) == Some(&2));
                profile.attributes.iter_mut().for_each(|(token, weight)| *weight *= rarity(counts[token]));
            }
        }
    }

    /// The sample of the smallest part of the page that holds the element and says more than it does.
    pub fn surroundings(&self, number: usize) -> &[u64] {
        let size = self.profiles[number].content.len();
        let above = self.outline.ancestors(number).take(6).map(|above| &self.profiles[above].content);
        above.into_iter().find(|content| content.len() > size || size == SAMPLED).map_or(&[], Vec::as_slice)
    }
}
