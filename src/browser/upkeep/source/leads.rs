//! Finds a locator in the data files that the suite's code leads to. No other data file is read or changed.
//!
//! A file is led to if the call stack has it, or a Robot Framework file there imports it, or its name went into the
//! value that the search was given. If none of those has the locator, a file that the code on the way names anywhere will do,
//! so long as that code also asks for the value's key.

use rustc_hash::FxHashSet;

use super::data::Format;
use super::evaluate::Evaluator;
use super::file::base_name;
use super::origin::Origin;
use super::strategy::looks_like_locator;
use super::syntax::Entry;
use super::template::Blanks;
use super::values::{Letter, Reserved, Text};
use super::{NodeId, Sources};
use crate::browser::upkeep::records::By;

/// What a file of step definitions imports.
const GHERKIN_RUNNERS: [&str; 3] = ["cucumber", "behave", "pytest_bdd"];

/// How well the code singles out an entry of a data file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Asked {
    /// It is only spelled like the locator.
    Not,
    ByLastKey,
    ByAllKeys,
    /// It belongs to a step of the call stack.
    ByStep,
}

/// A key as all its spellings have it: `${SAVE_BUTTON}` is `savebutton`.
fn normalised(key: &str) -> String {
    key.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The part of a path that does not depend on where it is read from.
fn path_end(word: &str) -> &str {
    let word = word.rsplit(['*', '}', ':']).next().unwrap_or(word);
    word.rsplit("./").next().unwrap_or(word).trim_start_matches('/')
}

impl Sources {
    /// The data files that a string names. If it leads to one from any of these folders, it means no namesake elsewhere.
    fn data_files_named(&self, word: &str, folders: &[&str]) -> Vec<usize> {
        let word = word.replace('\\', "/");
        let end = path_end(&word);
        let exact: Vec<_> =
            folders.iter().filter_map(|folder| self.file_at(&format!("{folder}{end}"))).collect();
        let is_open = word.len() > end.len() || !end.contains('/');
        // A file that is ignored, or is a link, is none of the sources. It is still the one that was meant.
        let is_on_disk = |folder: &&str| self.root.join(format!("{folder}{end}")).is_file();
        if exact.is_empty()
            && Format::of(end.rsplit('.').next().unwrap_or(end)).is_some()
            && folders.iter().any(is_on_disk)
        {
            return Vec::new();
        }
        let mut named = if exact.is_empty() || is_open { self.files_ending(end).to_vec() } else { exact };
        // As `ResourceBundle` names it.
        named.extend(self.files_ending(&format!("{}.properties", end.replace('.', "/"))));
        named.retain(|file| !self.files()[*file].is_program());
        named
    }

    /// The data files that the strings name, also as a folder and a pattern such as `*.yaml`.
    fn data_files_among(&self, words: &FxHashSet<String>, folders: &[&str]) -> Vec<usize> {
        let mut files: Vec<_> = words.iter().flat_map(|word| self.data_files_named(word, folders)).collect();
        let patterns = words.iter().filter_map(|word| base_name(word).rsplit_once("*."));
        let extensions: Vec<_> =
            patterns.map(|(_, extension)| extension).filter(|end| Format::of(end).is_some()).collect();
        if !extensions.is_empty() {
            let parts: FxHashSet<_> = words.iter().flat_map(|word| word.split(['/', '\\'])).collect();
            files.extend((0..self.files().len()).filter(|number| {
                let file = &self.files()[*number];
                let folder = base_name(file.folder_above(0).trim_end_matches('/'));
                let is_in_named_folder = !folder.is_empty() && parts.contains(folder);
                is_in_named_folder
                    && file.name.rsplit_once('.').is_some_and(|(_, end)| extensions.contains(&end))
            }));
        }
        files
    }

    /// The files, and all that Robot Framework's `Resource` and `Variables` bring into them.
    fn with_imports(&self, mut files: Vec<usize>) -> Vec<usize> {
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(number) = files.pop() {
            let file = &self.files()[number];
            if !seen.insert(number) {
                continue;
            }
            all.push(number);
            if file.format() != Some(Format::Robot) {
                continue;
            }
            for entry in &file.tree().entries {
                if entry.keys.iter().any(|key| matches!(&*normalised(key), "resource" | "variables")) {
                    let path = self.value_of(number, entry).replace("${/}", "/");
                    files.extend(self.data_files_named(&path, &[file.folder_above(0)]));
                }
            }
        }
        all
    }

    fn value_of(&self, file: usize, entry: &Entry) -> String {
        self.term(NodeId { file, node: entry.node })
            .as_text()
            .map(|literal| literal.value())
            .unwrap_or_default()
    }

    /// The locator in one entry, whole or as a template that spells more than half of it.
    fn origin_in(&self, file: usize, entry: &Entry, locator: &By) -> Option<Origin> {
        let value = self.value_of(file, entry);
        let is_template = value.contains(['%', '{']);
        if !is_template && !value.contains(locator.longest_word()) {
            return None;
        }
        let text = self.letters(NodeId { file, node: entry.node });
        let templates = if is_template { filled(&text) } else { Vec::new() };
        let mut origins = [text].into_iter().chain(templates).filter_map(|text| Origin::bare(locator, &text));
        origins.find(|origin| 2 * origin.written() > origin.letters.len())
    }
}

/// The text with each blank as a stretch that only the run knew. How it is filled is not known, so it gets no new mark.
fn filled(template: &Text) -> Vec<Text> {
    let is = |place: usize, c: char| matches!(template.get(place), Some(Some(letter)) if letter.c == c);
    let is_dollar = |place: &usize| is(*place, '$') && is(place + 1, '{');
    let braced: Text =
        (0..template.len()).filter(|place| !is_dollar(place)).map(|place| template[place].clone()).collect();
    let guarded =
        |letter: Option<Letter>| letter.map(|letter| Letter { reserved: Reserved::Refused("%{}"), ..letter });
    let texts = [Blanks::Percent.fill(template, &[]), Blanks::Braces.fill(&braced, &[])].concat();
    texts.into_iter().map(|text| text.into_iter().map(guarded).collect()).collect()
}

impl Evaluator<'_> {
    /// The entries that may be the locator. Call it after the search's arguments have been evaluated.
    pub fn origins_in_data(&self, base: &str, locator: &By) -> Vec<Origin> {
        let (sources, trail) = (self.sources, self.trail.borrow());
        let on_stack = self.frames.iter().map(|(_, file)| *file);
        let (programs, mut led): (Vec<_>, Vec<_>) =
            on_stack.partition(|file| sources.files()[*file].is_program());
        led.extend(self.features_unless_known(&led, &programs));
        let programs: FxHashSet<_> = programs.into_iter().chain(trail.files.iter().copied()).collect();
        let folders: Vec<_> =
            programs.iter().map(|file| sources.files()[*file].folder_above(0)).chain([base]).collect();
        let keys = self.asked_keys(&trail.words);

        led.extend(sources.data_files_among(&trail.words, &folders));
        let origins = self.best_entries(&sources.with_imports(led), &keys, Asked::Not, locator);
        if !origins.is_empty() {
            return origins;
        }
        let nodes = programs.iter().flat_map(|file| &sources.tree(*file).nodes);
        let strings = nodes.filter_map(|node| Some(node.term.as_text()?.value())).collect();
        self.best_entries(&sources.data_files_among(&strings, &folders), &keys, Asked::ByLastKey, locator)
    }

    /// If the stack has the steps of a runner that did not tell their feature, it may be any.
    fn features_unless_known(&self, data: &[usize], programs: &[usize]) -> Vec<usize> {
        let files = self.sources.files();
        let has_steps =
            |file: &usize| GHERKIN_RUNNERS.iter().any(|runner| files[*file].text().contains(runner));
        if !data.is_empty() || !programs.iter().any(has_steps) {
            return Vec::new();
        }
        (0..files.len()).filter(|file| files[*file].format() == Some(Format::Gherkin)).collect()
    }

    /// The words on the way, whole and in their dotted parts, and the variables that the steps of the stack have.
    fn asked_keys(&self, words: &FxHashSet<String>) -> FxHashSet<String> {
        let sources = self.sources;
        let mut variables = Vec::new();
        for &(frame, file) in self.frames.iter().filter(|(_, file)| !sources.files()[*file].is_program()) {
            let entries = sources.tree(file).entries.iter().filter(|entry| entry.steps.contains(&frame.line));
            let line = sources.files()[file].text().lines().nth(frame.line.saturating_sub(1));
            for cell in entries.map(|entry| sources.value_of(file, entry)).chain(line.map(str::to_owned)) {
                variables.extend(
                    cell.split("${").skip(1).filter_map(|rest| Some(rest.split_once('}')?.0.to_owned())),
                );
            }
        }
        let whole = words.iter().chain(&variables).map(String::as_str);
        whole
            .flat_map(|word| word.split('.').chain([word]))
            .map(normalised)
            .filter(|key| !key.is_empty())
            .collect()
    }

    fn how_asked(&self, file: usize, entry: &Entry, keys: &FxHashSet<String>) -> Asked {
        let is_asked = |key: &str| keys.contains(&normalised(key));
        let parts = || entry.keys.iter().flat_map(|key| key.split('.'));
        if self.frames.iter().any(|(frame, running)| *running == file && entry.steps.contains(&frame.line)) {
            Asked::ByStep
        } else if !parts().next_back().is_some_and(is_asked) {
            Asked::Not
        } else if parts().all(is_asked) {
            Asked::ByAllKeys
        } else {
            Asked::ByLastKey
        }
    }

    /// Whether the code names one entry by all its keys. Another that is only spelled like the locator is then not meant.
    fn asks_for_an_entry(&self, files: &[usize], keys: &FxHashSet<String>) -> bool {
        let has_steps = |file: usize| {
            matches!(self.sources.files()[file].format(), Some(Format::Robot | Format::Gherkin))
        };
        files.iter().filter(|file| !has_steps(**file)).any(|&file| {
            let mut entries = self.sources.tree(file).entries.iter();
            entries.any(|entry| self.how_asked(file, entry, keys) == Asked::ByAllKeys)
        })
    }

    /// Of the entries that spell the locator, those that the code singles out best.
    fn best_entries(
        &self,
        files: &[usize],
        keys: &FxHashSet<String>,
        least: Asked,
        locator: &By,
    ) -> Vec<Origin> {
        let mut found = Vec::new();
        for &file in files {
            let is_robot = self.sources.files()[file].format() == Some(Format::Robot);
            for entry in &self.sources.tree(file).entries {
                let Some(origin) = self.sources.origin_in(file, entry, locator) else { continue };
                let asked = self.how_asked(file, entry, keys);
                let speaks_for_itself = origin.strategy.is_some() || looks_like_locator(&locator.value);
                // A keyword's argument that is a plain word may as well be a text to type.
                let is_singled_out = asked > Asked::Not && !(is_robot && locator.is_simple());
                if asked >= least && (speaks_for_itself || is_singled_out) {
                    found.push((asked, origin));
                }
            }
        }
        let best = found.iter().map(|(asked, _)| *asked).max();
        if best == Some(Asked::Not) && self.asks_for_an_entry(files, keys) {
            return Vec::new();
        }
        found.into_iter().filter(|(asked, _)| Some(*asked) == best).map(|(_, origin)| origin).collect()
    }
}
