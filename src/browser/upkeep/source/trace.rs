//! Picks the strings that one search was given, and turns a repair into edits of them.

use std::ops::Range;

use rustc_hash::FxHashSet;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::data::Format;
use super::evaluate::{Context, Evaluator};
use super::file::Kind;
use super::literal::{Escapes, Quoting};
use super::strategy::{Spelling, Strategy, looks_like_locator, spell};
use super::syntax::Term;
use super::uses::takes_data;
use super::values::{Letter, Text, Value, formatted};
use super::{Ref, Sources};
use crate::Binding;
use crate::browser::upkeep::records::{By, Frame};
use crate::locators::repair::BLANK;

/// How many places a reason names.
const NAMED: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::browser::upkeep) struct Edit {
    pub file: usize,
    pub range: Range<usize>,
    pub text: String,
}

/// A locator, and where the source spells each of its characters.
#[derive(Clone, PartialEq)]
pub(in crate::browser::upkeep) struct Trace {
    locator: By,
    /// `None` for a character that only the run knew.
    letters: Vec<Option<Letter>>,
    strategy: Option<Strategy>,
    /// Whether the run told of it as CSS, so that its repairs are CSS too.
    is_simplified: bool,
}

/// For each character of the value, its letter in the text. A blank in the value stands for anything.
fn align(
    value: &[char],
    text: &[Option<Letter>],
    failed: &mut FxHashSet<(usize, usize)>,
) -> Option<Vec<Option<Letter>>> {
    let same = value
        .iter()
        .zip(text)
        .take_while(|(c, own)| **c != BLANK && own.as_ref().is_some_and(|own| own.c == **c))
        .count();
    let (start, value, text) = (&text[..same], &value[same..], &text[same..]);
    if !failed.insert((value.len(), text.len())) {
        return None;
    }
    let blank =
        value.iter().skip(1).position(|c| *c == BLANK).filter(|_| value[0] == BLANK).map(|end| end + 2);
    let rest = match (text.first(), blank) {
        (None, _) => value.is_empty().then(Vec::new),
        (Some(None), _) => (0..=value.len()).find_map(|taken| {
            Some([vec![None; taken], align(&value[taken..], &text[1..], failed)?].concat())
        }),
        (Some(Some(_)), Some(length)) => (1..=text.len()).find_map(|taken| {
            Some([vec![None; length], align(&value[length..], &text[taken..], failed)?].concat())
        }),
        (Some(Some(own)), None) if value.first() == Some(&own.c) => {
            align(&value[1..], &text[1..], failed).map(|rest| [vec![Some(own.clone())], rest].concat())
        }
        _ => None,
    };
    Some([start, &rest?].concat())
}

/// `css=#a` or `id:a`, as its strategy and the rest.
fn unprefixed(text: &Text) -> Option<(Strategy, Text)> {
    let is_mark = |own: &Option<Letter>| own.as_ref().is_some_and(|own| "=:>|".contains(own.c));
    let word: Vec<_> = text[..text.iter().position(is_mark)?].iter().cloned().collect::<Option<_>>()?;
    let (spelled, first, last) =
        (word.iter().map(|own| own.c).collect::<String>(), word.first()?, word.last()?);
    let strategy =
        Strategy::spelled(&spelled, Spelling::Key, first.literal, first.range.start..last.range.end);
    let rest = text[word.len()..]
        .iter()
        .skip_while(|own| is_mark(own) || own.as_ref().is_some_and(|own| own.c == ' '));
    Some((strategy.or_else(|| Strategy::named(spelled.trim()))?, rest.cloned().collect()))
}

impl Trace {
    fn new(locator: &By, strategy: Option<Strategy>, text: &Text) -> Option<Self> {
        let simplified = strategy.as_ref().and_then(|own| locator.simplified(own.by));
        let locator = simplified.as_ref().unwrap_or(locator);
        let value: Vec<_> = locator.value.chars().collect();
        let letters = align(&value, text, &mut FxHashSet::default())?;
        strategy.as_ref().is_none_or(|own| own.by == locator.by).then(|| Self {
            locator: locator.clone(),
            letters,
            strategy,
            is_simplified: simplified.is_some(),
        })
    }

    /// Of a string that no strategy stands beside.
    fn bare(locator: &By, text: &Text) -> Option<Self> {
        let prefixed =
            unprefixed(text).and_then(|(strategy, rest)| Self::new(locator, Some(strategy), &rest));
        prefixed.or_else(|| Self::new(locator, None, text))
    }

    fn written(&self) -> usize {
        self.letters.iter().flatten().count()
    }

    pub fn literals(&self) -> Vec<Ref> {
        let mut all: Vec<_> = self.letters.iter().flatten().map(|own| own.literal).collect();
        all.dedup();
        all
    }

    /// The string that spells the most of it.
    pub fn main(&self) -> Option<Ref> {
        self.literals()
            .into_iter()
            .rev()
            .max_by_key(|literal| self.letters.iter().flatten().filter(|own| own.literal == *literal).count())
    }

    /// Whether the edits change this locator too.
    pub fn is_touched(&self, edits: &[Edit]) -> bool {
        let spots = self.letters.iter().flatten().map(|own| (own.literal.file, &own.range));
        let strategy =
            self.strategy.iter().flat_map(|own| &own.written).map(|(at, range, _)| (at.file, range));
        spots.chain(strategy).any(|(file, range)| {
            edits.iter().any(|edit| {
                edit.file == file && edit.range.start <= range.end && range.start <= edit.range.end
            })
        })
    }
}

impl Sources {
    /// Where the source has the locator, or why that is not known. With `is_loose`, lines may have moved since the run.
    pub fn trace(&self, base: &str, locator: &By, frames: &[Frame], is_loose: bool) -> Result<Trace, String> {
        let known: Vec<_> =
            frames.iter().filter_map(|frame| Some((frame, self.file_of(base, frame)?))).collect();
        if known.is_empty() {
            let extension = frames.first().and_then(|frame| frame.file.rsplit_once('.')).map(|(_, own)| own);
            return Err(
                match extension
                    .filter(|own| !matches!(*own, "py" | "java" | "kt") && Format::of(own).is_none())
                {
                    Some(extension) => format!(
                        "`fix` reads Python, Java and Kotlin, and this call is in a .{extension} file"
                    ),
                    None => {
                        "its source is not under this folder: run `fix` at the top of the project".to_owned()
                    }
                },
            );
        }
        let evaluator = Evaluator::new(self, known, is_loose);
        let mut best = Vec::new();
        for level in 0..evaluator.frames.len() {
            best = self.given_at(&evaluator, level, locator);
            if !best.is_empty() {
                break;
            }
        }
        if best.iter().all(|own| own.written() < own.letters.len()) {
            best.extend(self.in_data(&evaluator, locator));
        }
        let most = best.iter().map(Trace::written).max().unwrap_or_default();
        best.retain(|own| own.written() == most && most > 0);
        let mut places: Vec<_> = best.iter().map(Trace::literals).collect();
        places.sort();
        places.dedup();
        match &places[..] {
            [] => Err("it is built at run time, or read from data that does not tell it from other values"
                .to_owned()),
            [_] => Ok(best.swap_remove(0)),
            all => {
                let places: Vec<_> = all.iter().take(NAMED).map(|own| self.place(own[0])).collect();
                Err(format!("several strings could be it: {}", places.join(", ")))
            }
        }
    }

    /// What the calls of one frame may have searched with.
    fn given_at(&self, evaluator: &Evaluator<'_>, level: usize, locator: &By) -> Vec<Trace> {
        let (context, mut named, mut bare) = (Context::Frame(level), Vec::new(), Vec::new());
        for (at, call) in evaluator.calls_at(level) {
            let arguments = evaluator.arguments(at, call, &context);
            let mut locators = evaluator.locators(at, call, &arguments);
            let held = call.receiver.into_iter().flat_map(|own| evaluator.values(at.with(own), &context));
            held.for_each(|own| own.locators(&mut locators));
            named.extend(
                locators
                    .into_iter()
                    .filter_map(|(strategy, text)| Trace::new(locator, Some(strategy), &text)),
            );
            // A library may take a selector alone, and a strategy may come from anywhere.
            let place = usize::from(call.name.starts_with("find_element") && arguments.len() == 2);
            let is_selector = !locator.is_simple()
                && (!takes_data(&call.name)
                    || self.callees(at, call).is_empty() && looks_like_locator(&locator.value));
            for value in arguments.get(place).into_iter().flat_map(|(_, values)| values) {
                let Value::Text(text) = value else { continue };
                bare.extend(
                    Trace::bare(locator, text)
                        .filter(|own| place == 1 || is_selector || own.strategy.is_some()),
                );
            }
        }
        if named.iter().any(|own| own.written() > 0) || bare.is_empty() { named } else { bare }
    }

    /// The values of data files that may be it. A plain word must be asked for by its key, or have a strategy with it.
    fn in_data(&self, evaluator: &Evaluator<'_>, locator: &By) -> Vec<Trace> {
        let (words, mut all) = (evaluator.words.borrow(), Vec::new());
        let longest = locator.longest_word();
        let lines = evaluator.frames.iter().map(|(frame, file)| {
            (
                *file,
                frame.line,
                self.files()[*file].text().lines().nth(frame.line.saturating_sub(1)).unwrap_or_default(),
            )
        });
        let lines: Vec<_> = lines.filter(|(file, ..)| !self.files()[*file].is_program()).collect();
        for (file, own) in self.files().iter().enumerate() {
            let Kind::Data(format) = own.kind else { continue };
            if !own.text().contains(longest) && !own.text().contains(['%', '{', '<']) {
                continue;
            }
            for node in &own.tree().nodes {
                let Term::Bind { name, value: Some(value), .. } = &node.term else { continue };
                let text = self.letters(Ref { file, node: *value });
                let is_dollar =
                    |pair: &[Option<Letter>]| matches!(pair, [Some(a), Some(b)] if (a.c, b.c) == ('$', '{'));
                let braced: Text = (0..text.len())
                    .filter(|place| !text.get(*place..place + 2).is_some_and(is_dollar))
                    .map(|place| text[place].clone())
                    .collect();
                let templates = [(&text, "%"), (&braced, "{}")]
                    .into_iter()
                    .flat_map(|(text, marks)| formatted(vec![Value::Text(text.clone())], marks, &[]));
                let filled = templates.filter_map(|own| {
                    if let Value::Text(text) = own { Trace::bare(locator, &text) } else { None }
                });
                let is_telling = |own: &Trace| 2 * own.written() > own.letters.len();
                let Some(trace) = Trace::bare(locator, &text).into_iter().chain(filled).find(is_telling)
                else {
                    continue;
                };
                let is_asked = |word: &String| word == name || name.ends_with(&format!(".{word}"));
                let is_on_stack = lines.iter().any(|(own, line, text)| {
                    *own == file && node.lines.contains(line)
                        || name.starts_with('$') && text.contains(&**name)
                });
                let is_keyed = is_on_stack
                    && (format != Format::Robot || trace.strategy.is_some() || !locator.is_simple())
                    || words.iter().any(is_asked);
                if is_keyed || trace.strategy.is_some() || looks_like_locator(&locator.value) {
                    all.push((is_keyed, trace));
                }
            }
        }
        let any_keyed = all.iter().any(|(is_keyed, _)| *is_keyed);
        all.into_iter().filter(|(is_keyed, _)| *is_keyed == any_keyed).map(|(_, trace)| trace).collect()
    }

    /// The edits that turn the traced locator into another, or why there are none.
    pub fn edits(&self, trace: &Trace, new: &By) -> Result<Vec<Edit>, String> {
        let simplified = new.simplified(&trace.locator.by).filter(|_| trace.is_simplified);
        let new = simplified.as_ref().unwrap_or(new);
        let [old_words, new_words] = [&trace.locator.value, &new.value].map(|text| {
            let letters: Vec<char> = text.chars().collect();
            letters
                .chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric())
                .map(String::from_iter)
                .collect::<Vec<_>>()
        });
        let offset = |word: usize| old_words[..word].iter().map(|own| own.chars().count()).sum::<usize>();
        let is_whole = trace.literals().len() == 1 && trace.letters.iter().all(Option::is_some);
        let hunks = capture_diff_slices(Algorithm::Myers, &old_words, &new_words)
            .into_iter()
            .map(|own| own.as_tag_tuple());
        let hunks: Vec<_> = match is_whole {
            true => vec![(0..trace.letters.len(), new.value.clone())],
            false => hunks
                .filter(|(tag, ..)| *tag != DiffTag::Equal)
                .map(|(_, old, new)| (offset(old.start)..offset(old.end), new_words[new].concat()))
                .collect(),
        };
        let mut edits = Vec::new();
        for (range, text) in hunks {
            let (literal, edit) = self
                .edit(trace, range, &text)
                .ok_or("the part that must change is not written in one string")?;
            if let Some(other) = self.data_use(literal, &trace.locator.value) {
                return Err(format!(
                    "its string at {} is also used as data, at {}",
                    self.place(literal),
                    self.place(other)
                ));
            }
            edits.push(edit);
        }
        if new.by != trace.locator.by {
            let apart = "the repair needs another strategy, and the source gives that apart from the string";
            edits.push(self.other_strategy(trace, &new.by).ok_or(apart)?);
        }
        Ok(edits)
    }

    fn edit(&self, trace: &Trace, range: Range<usize>, text: &str) -> Option<(Ref, Edit)> {
        let letter = |place: Option<usize>| trace.letters.get(place?)?.as_ref();
        let (first, bytes) = match (letter(range.start.checked_sub(1)), letter(Some(range.start))) {
            (_, Some(first)) if !range.is_empty() => {
                let is_unbroken = |pair: &[Option<Letter>]| matches!(pair, [Some(a), Some(b)] if a.literal == b.literal && a.range.end <= b.range.start);
                trace.letters[range.clone()].windows(2).all(is_unbroken).then_some(())?;
                (first, first.range.start..letter(Some(range.end - 1))?.range.end)
            }
            (Some(before), _) if range.is_empty() => (before, before.range.end..before.range.end),
            (None, Some(after)) if range.is_empty() => (after, after.range.start..after.range.start),
            _ => return None,
        };
        let (Term::Text(literal), file) = (self.term(first.literal), &self.files()[first.literal.file])
        else {
            return None;
        };
        let text: String = text
            .chars()
            .flat_map(|c| std::iter::repeat_n(c, 1 + usize::from(first.doubled.contains(c))))
            .collect();
        let edit = |range: Range<usize>, text: String| {
            Some((first.literal, Edit { file: first.literal.file, range, text }))
        };
        let (quoting, whole) = (literal.quoting, self.node(first.literal).range.clone());
        // Python keeps its kind of quote, unless the other saves escapes.
        let other = if quoting.quote == Some('"') { '\'' } else { '"' };
        let is_plain = quoting.escapes == Escapes::Of(Binding::Python)
            && whole == (bytes.start.saturating_sub(1)..bytes.end + 1);
        if is_plain && quoting.quote.is_some_and(|own| text.contains(own)) && !text.contains(other) {
            let spelled = Quoting { quote: Some(other), ..quoting }.spell(&text, file.is_utf8())?;
            return edit(whole, format!("{other}{spelled}{other}"));
        }
        let is_yaml = matches!(file.kind, Kind::Data(Format::Yaml)) && quoting.quote.is_none();
        if is_yaml
            && bytes == whole
            && (text.contains(": ")
                || text.contains('#')
                || !text.starts_with(|c: char| c.is_alphanumeric() || "/.(".contains(c)))
        {
            return edit(whole, serde_json::to_string(&text).ok()?);
        }
        edit(bytes, quoting.spell(&text, file.is_utf8()).filter(|_| !text.contains(BLANK))?)
    }

    /// The strategy may change only where it stands with this one string, so that no other locator changes with it.
    fn other_strategy(&self, trace: &Trace, by: &str) -> Option<Edit> {
        let (at, range, spelling) = trace.strategy.as_ref()?.written.clone()?;
        let holder = if matches!(self.term(at), Term::Call(_)) { Some(at) } else { self.parent(at) };
        let is_with = |literal: Ref| {
            let up = |own: &Ref| match self.term(*own) {
                Term::Bind { .. } => <[Ref; 1]>::try_from(self.uses(*own)).ok().map(|[only]| only),
                Term::Text(_) | Term::Join(_) | Term::Percent(..) | Term::Name(_) | Term::Member(..) => {
                    self.parent(*own)
                }
                _ => None,
            };
            literal == at
                || std::iter::successors(Some(literal), up).take(2 * NAMED).any(|own| Some(own) == holder)
        };
        let word = spell(by, spelling).filter(|_| trace.literals().into_iter().all(is_with))?;
        Some(Edit { file: at.file, range, text: word.to_owned() })
    }
}
