//! Turns a new locator into edits of the strings that spell the old one, and reads them back.

use std::collections::BTreeMap;
use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::literal::Literal;
use super::origin::Origin;
use super::strategy::spell;
use super::syntax::{Node, Term, Tree};
use super::values::Letter;
use super::{NodeId, Sources, Trace};
use crate::browser::upkeep::records::By;
use crate::locators::repair::BLANK;

/// How many names and expressions may lie between a string and the strategy that changes with it.
const LONGEST_WAY_TO_STRATEGY: usize = 8;

/// New text for some bytes of a string, or of a name such as `By.ID`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::browser::upkeep) struct Edit {
    pub node: NodeId,
    pub range: Range<usize>,
    pub text: String,
    /// The characters that the text must be read as.
    meaning: String,
}

impl Edit {
    /// An edit that is yet to be spelled.
    fn meaning(node: NodeId, range: Range<usize>, meaning: String) -> Self {
        Self { node, range, text: meaning.clone(), meaning }
    }

    /// Whether the two cannot both be made.
    pub fn clashes_with(&self, other: &Self) -> bool {
        let overlap = self.range.start < other.range.end && other.range.start < self.range.end;
        self != other
            && self.node.file == other.node.file
            && (overlap || self.range.start == other.range.start)
    }
}

/// In the order of the text. Several locators may ask for the same edit.
fn in_order<'a>(edits: impl IntoIterator<Item = &'a Edit>) -> Vec<&'a Edit> {
    let mut edits: Vec<_> = edits.into_iter().collect();
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    edits.dedup();
    edits
}

/// The text with the edits made. None of them may clash with another.
pub(in crate::browser::upkeep) fn apply<'a>(text: &str, edits: impl IntoIterator<Item = &'a Edit>) -> String {
    let (mut edited, mut place) = (String::new(), 0);
    for edit in in_order(edits) {
        edited.extend([&text[place..edit.range.start], &edit.text]);
        place = edit.range.end;
    }
    edited + &text[place..]
}

/// The value that a string must have after its edits.
fn value_after(literal: &Literal, edits: &[&Edit]) -> String {
    let (mut value, mut letters) = (String::new(), literal.letters.iter().peekable());
    for edit in edits {
        while let Some((c, range)) = letters.next_if(|(_, range)| range.start < edit.range.end) {
            if range.start < edit.range.start {
                value.push(*c);
            }
        }
        value += &edit.meaning;
    }
    value.extend(letters.map(|(c, _)| c));
    value
}

/// Whether a node of the new file is the old one, but for its edits.
fn is_as_meant(old: &Node, new: &Node, edits: &[&Edit]) -> bool {
    let is_same_term = match (&old.term, &new.term) {
        (Term::Text(old), Term::Text(new)) => value_after(old, edits) == new.value(),
        (old, new) => {
            std::mem::discriminant(old) == std::mem::discriminant(new)
                && (old.name() == new.name() || !edits.is_empty())
        }
    };
    is_same_term && old.parent == new.parent
}

fn keys(tree: &Tree) -> impl Iterator<Item = (&[String], usize)> {
    tree.entries.iter().map(|entry| (&entry.keys[..], entry.node))
}

/// The runs of letters and digits, and each other character by itself.
fn tokens(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    letters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric()).map(String::from_iter).collect()
}

/// The ranges of characters that differ, each with its new text.
fn differences(old: &str, new: &str) -> Vec<(Range<usize>, String)> {
    let (old, new) = (tokens(old), tokens(new));
    let offset = |token: usize| old[..token].iter().map(|token| token.chars().count()).sum::<usize>();
    let hunks = capture_diff_slices(Algorithm::Myers, &old, &new).into_iter().map(|hunk| hunk.as_tag_tuple());
    let changed = hunks.filter(|(tag, ..)| *tag != DiffTag::Equal);
    changed.map(|(_, from, to)| (offset(from.start)..offset(from.end), new[to].concat())).collect()
}

/// The one range of characters that has all the differences, with its new text.
fn whole_difference(old: &str, new: &str) -> (Range<usize>, String) {
    let (old, new) = (tokens(old), tokens(new));
    let start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let end =
        old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(old, new)| old == new).count();
    let offset = |token: usize| old[..token].iter().map(|token| token.chars().count()).sum::<usize>();
    (offset(start)..offset(old.len() - end), new[start..new.len() - end].concat())
}

/// The same locator with its other kind of quote, if it has just one kind.
fn with_other_quotes(locator: &By) -> Option<By> {
    let value = &locator.value;
    let (quote, other) = if value.contains('"') { ('"', '\'') } else { ('\'', '"') };
    let is_plain = value.contains(quote) && !value.contains([other, '\\']);
    let has_strings = locator.by == By::CSS || locator.by == By::XPATH;
    (is_plain && has_strings).then(|| By::new(&locator.by, &value.replace(quote, &other.to_string())))
}

impl Origin {
    /// The edit that gives that range of characters another text, if one string has all of the range.
    fn edit(&self, range: Range<usize>, text: &str) -> Option<Edit> {
        let letter = |place: usize| self.letters.get(place)?.as_ref();
        let (first, bytes) = if range.is_empty() {
            match range.start.checked_sub(1).and_then(letter) {
                Some(before) => (before, before.range.end..before.range.end),
                None => letter(range.start).map(|after| (after, after.range.start..after.range.start))?,
            }
        } else {
            let letters: Vec<&Letter> = range.map(letter).collect::<Option<_>>()?;
            let is_unbroken = |pair: &[&Letter]| {
                pair[0].literal == pair[1].literal && pair[0].range.end <= pair[1].range.start
            };
            if !letters.windows(2).all(is_unbroken) {
                return None;
            }
            (letters[0], letters[0].range.start..letters[letters.len() - 1].range.end)
        };
        Some(Edit::meaning(first.literal, bytes, first.reserved.protect(text)?))
    }
}

impl Sources {
    /// The edits that turn the traced locator into another, and that one as they spell it. Or why there are none.
    pub fn edits(&self, trace: &Trace, new: &By) -> Result<(By, Vec<Edit>), String> {
        let attempt = |new: &By| {
            let each = trace.origins.iter().map(|origin| self.edits_of(origin, new));
            Ok((new.clone(), each.collect::<Result<Vec<_>, String>>()?.concat()))
        };
        attempt(new).or_else(|why| {
            // What only the run knew may have the other quote in it.
            match with_other_quotes(new) {
                Some(respelled) if trace.is_all_written() => attempt(&respelled).or(Err(why)),
                _ => Err(why),
            }
        })
    }

    /// Reads back at once the edits that [`edits`](Self::edits) will try first. A file with many locators is then
    /// parsed a few times, and not once for each.
    pub fn read_back_in_bulk<'a>(&self, changes: impl Iterator<Item = (&'a Trace, &'a By)>) {
        let mut likely = BTreeMap::<NodeId, Vec<Vec<Edit>>>::new();
        for (trace, new) in changes {
            for (node, edits) in trace.origins.iter().flat_map(|origin| self.unspelled(origin, new)).flatten()
            {
                let known = likely.entry(node).or_default();
                let first = self.spellings(node, edits).into_iter().next();
                known.extend(first.filter(|first| !known.contains(first)));
            }
        }
        // A string can take one change at a time.
        let mut rounds = BTreeMap::<_, Vec<Vec<Edit>>>::new();
        for (node, alternatives) in likely {
            for (round, edits) in alternatives.into_iter().enumerate() {
                rounds.entry((node.file, round)).or_default().push(edits);
            }
        }
        for ((file, _), round) in rounds {
            if self.read_back(file, &round.iter().flatten().collect::<Vec<_>>()).is_some() {
                round.into_iter().for_each(|edits| self.index.read_back.set(edits, true));
            }
        }
    }

    /// The edits of each node in the first spelling that reads back.
    fn edits_of(&self, origin: &Origin, new: &By) -> Result<Vec<Edit>, String> {
        let mut all = Vec::new();
        for (node, edits) in self.unspelled(origin, new)? {
            let reads_back = |edits: &Vec<Edit>| {
                self.index
                    .read_back
                    .get_or(edits.clone(), || self.read_back(node.file, &Vec::from_iter(edits)).is_some())
            };
            let unfit = || format!("its string at {} cannot safely hold the new locator", self.place(node));
            all.extend(self.spellings(node, edits).into_iter().find(reads_back).ok_or_else(unfit)?);
        }
        Ok(all)
    }

    /// What must change in each string, and in the name of the strategy.
    fn unspelled(&self, origin: &Origin, new: &By) -> Result<BTreeMap<NodeId, Vec<Edit>>, String> {
        let old = &origin.locator;
        let simplified = if origin.is_simplified { new.simplified(&old.by) } else { None };
        let new = simplified.as_ref().unwrap_or(new);
        let hunks = if origin.is_all_written() && origin.literals().len() == 1 {
            vec![whole_difference(&old.value, &new.value)]
        } else {
            differences(&old.value, &new.value)
        };
        let mut by_node = BTreeMap::<NodeId, Vec<Edit>>::new();
        for (range, text) in hunks {
            if text.contains(BLANK) {
                return Err(
                    "the part that must change has a text that was typed, and so was not stored".to_owned()
                );
            }
            let edit =
                origin.edit(range, &text).ok_or("the part that must change is not written in one string")?;
            if let Some(data_use) = self.data_use(edit.node, &old.value) {
                let (string, data_use) = (self.place(edit.node), self.place(data_use));
                return Err(format!("its string at {string} is also used as data, at {data_use}"));
            }
            by_node.entry(edit.node).or_default().push(edit);
        }
        if new.by != old.by {
            let apart = "the repair needs another strategy, and the source gives that apart from the string";
            let edit = self.other_strategy(origin, &new.by).ok_or(apart)?;
            by_node.entry(edit.node).or_default().push(edit);
        }
        Ok(by_node)
    }

    /// The ways to spell the edits of one node, the best first: within its quotes, or as a whole in others.
    fn spellings(&self, at: NodeId, edits: Vec<Edit>) -> Vec<Vec<Edit>> {
        let Some(literal) = self.term(at).as_text() else { return vec![edits] };
        if edits.iter().any(|edit| edits.iter().any(|other| edit.clashes_with(other))) {
            return Vec::new();
        }
        let is_utf8 = self.files()[at.file].is_utf8();
        let spell_in_place = |edit: &Edit| {
            let before =
                literal.letters.iter().rfind(|(_, range)| range.end <= edit.range.start).map(|(c, _)| *c);
            Some(Edit { text: literal.quoting.spell(before, &edit.meaning, is_utf8)?, ..edit.clone() })
        };
        let in_place: Option<Vec<_>> = edits.iter().map(spell_in_place).collect();

        let value = value_after(literal, &in_order(&edits));
        let has = |quote: Option<char>| quote.is_some_and(|quote| value.contains(quote));
        let saves_escapes =
            literal.requoting.is_some_and(|other| has(literal.quoting.quote) && !has(other.quote));
        let whole = literal.requoting.and_then(|other| other.spell_whole(&value, is_utf8));
        let requoted = whole
            .map(|text| vec![Edit { node: at, range: self.node(at).range.clone(), text, meaning: value }]);

        let spellings = if saves_escapes { [requoted, in_place] } else { [in_place, requoted] };
        spellings.into_iter().flatten().collect()
    }

    /// The file's text after the edits, if it then parses, and just those strings have changed, to just what was meant.
    pub fn read_back(&self, file: usize, edits: &[&Edit]) -> Option<String> {
        let (file, edits) = (&self.files()[file], in_order(edits.iter().copied()));
        if edits.windows(2).any(|pair| pair[0].clashes_with(pair[1])) {
            return None;
        }
        let text = apply(file.text(), edits.iter().copied());
        let (old, new) = (file.tree(), file.parse(&text));
        let mut by_node = BTreeMap::<usize, Vec<&Edit>>::new();
        for edit in edits {
            by_node.entry(edit.node.node).or_default().push(edit);
        }
        let has_same_shape = old.nodes.len() == new.nodes.len() && keys(old).eq(keys(&new));
        let mut pairs = old.nodes.iter().zip(&new.nodes).enumerate();
        let has_meant_values = pairs.all(|(number, (old, new))| {
            is_as_meant(old, new, by_node.get(&number).map_or(&[], Vec::as_slice))
        });
        (has_same_shape && has_meant_values && (old.is_malformed || !new.is_malformed)).then_some(text)
    }

    /// The strategy may change only where it stands with this one string, so that no other locator changes with it.
    fn other_strategy(&self, origin: &Origin, by: &str) -> Option<Edit> {
        let written = origin.strategy.as_ref()?.written.as_ref()?;
        let holder = match self.term(written.node) {
            Term::Call(_) => Some(written.node),
            _ => self.parent(written.node),
        };
        let onwards = |at: &NodeId| match self.term(*at) {
            Term::Bind { .. } => self.only_reader(*at),
            Term::Text(_) | Term::Join(_) | Term::Percent(..) | Term::Name(_) | Term::Member(..) => {
                self.parent(*at)
            }
            _ => None,
        };
        let stands_with_it = |literal: NodeId| {
            let mut way = std::iter::successors(Some(literal), onwards).take(LONGEST_WAY_TO_STRATEGY);
            literal == written.node || way.any(|at| Some(at) == holder)
        };
        let word = spell(by, written.spelling)?;
        let edit = Edit::meaning(written.node, written.range.clone(), word.to_owned());
        origin.literals().into_iter().all(stands_with_it).then_some(edit)
    }
}
