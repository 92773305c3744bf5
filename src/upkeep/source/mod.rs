//! Finds the string in a suite's source that a search used: at the call, or in a page object elsewhere.

mod file;
mod tokens;

pub(super) use file::File;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::records::{By, Frame, Literal};
use tokens::{Kind, Statement, Token};

const BUILT: &str = "it is built at run time, or read from data";
const AMBIGUOUS: &str = "several strings in the source could be it";
/// A larger file was generated.
const LARGEST: u64 = 2 << 20;

/// The Python and Java files under a folder. They are read on first need.
pub(super) struct Sources {
    root: PathBuf,
    files: OnceCell<Vec<(String, File)>>,
}

fn is_foreign(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_output = matches!(&*name, "target" | "build")
        && ["pom.xml", "Cargo.toml", "build.gradle", "build.gradle.kts"]
            .iter()
            .any(|own| entry.path().with_file_name(own).exists());
    let is_installed =
        matches!(&*name, "node_modules" | "site-packages") || entry.path().join("pyvenv.cfg").exists();
    entry.depth() > 0 && entry.file_type().is_dir() && (name.starts_with('.') || is_output || is_installed)
}

/// A string with the locator's value.
struct Spot<'a> {
    name: &'a str,
    file: &'a File,
    statement: &'a Statement,
    place: usize,
}

/// A frame, and what the source says there.
struct Call<'a> {
    frame: &'a Frame,
    name: &'a str,
    statement: &'a Statement,
    /// The words and strings of the statement, and those of its whole function.
    words: FxHashSet<&'a str>,
    nearby: FxHashSet<&'a str>,
}

fn words<'a>(file: &'a File, tokens: &'a [Token]) -> impl Iterator<Item = &'a str> {
    tokens.iter().filter_map(|token| match &token.kind {
        Kind::Word => Some(file.spelled(token)),
        Kind::Text(value) => value.as_deref(),
        Kind::Sign => None,
    })
}

impl Sources {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), files: OnceCell::new() }
    }

    fn files(&self) -> &[(String, File)] {
        self.files.get_or_init(|| {
            let entries = WalkDir::new(&self.root)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(|entry| !is_foreign(entry))
                .flatten();
            let read = |entry: DirEntry| {
                let is_source = entry.path().extension().is_some_and(|own| own == "py" || own == "java");
                entry.metadata().ok().filter(|own| is_source && own.is_file() && own.len() <= LARGEST)?;
                Some((
                    entry.path().strip_prefix(&self.root).ok()?.to_str()?.replace('\\', "/"),
                    File::read(entry.path())?,
                ))
            };
            entries.filter_map(read).collect()
        })
    }

    fn call<'a>(&'a self, frame: &'a Frame) -> Option<Call<'a>> {
        let is_its = |name: &str| {
            name == frame.file || frame.file.ends_with(".java") && name.ends_with(&format!("/{}", frame.file))
        };
        let (name, file) = self.files().iter().find(|(name, _)| is_its(name))?;
        let covers = |own: &&Statement| {
            (own.tokens[0].line..=own.tokens[own.tokens.len() - 1].line).contains(&frame.line)
        };
        // Java may have several statements on a line. The last is the most likely to have the call.
        let on_line: Vec<_> = file.statements.iter().filter(covers).collect();
        let statement = *on_line.iter().max_by_key(|own| own.function.is_some())?;
        let same_function = file.statements.iter().filter(|own| {
            own.function.is_some() && (&own.class, &own.function) == (&statement.class, &statement.function)
        });
        let nearby = same_function.flat_map(|own| words(file, &own.tokens)).collect();
        Some(Call {
            frame,
            name,
            statement,
            words: on_line.iter().flat_map(|own| words(file, &own.tokens)).collect(),
            nearby,
        })
    }

    /// The literal, or why there is none to change.
    pub fn trace(&self, locator: &By, frames: &[Frame]) -> Result<Literal, &'static str> {
        let calls: Vec<_> = frames.iter().filter_map(|frame| self.call(frame)).collect();
        if calls.is_empty() {
            return Err("its source is not under the folder that the tests ran in");
        }
        let mut ranked = Vec::new();
        for (name, file) in self.files() {
            for statement in &file.statements {
                let places = (0..statement.tokens.len()).filter(|place| matches!(&statement.tokens[*place].kind, Kind::Text(Some(value)) if *value == locator.value));
                let spots = places
                    .map(|place| Spot { name, file, statement, place })
                    .filter(|spot| spot.may_be(locator));
                ranked.extend(spots.filter_map(|spot| Some((spot.rank(&calls)?, spot))));
            }
        }
        ranked.sort_by_key(|(rank, _)| std::cmp::Reverse(*rank));
        match &ranked[..] {
            [] => Err(BUILT),
            [(best, _), (second, _), ..] if best == second => Err(AMBIGUOUS),
            [(_, spot), ..] => {
                let token = &spot.statement.tokens[spot.place];
                Ok(Literal {
                    file: spot.name.to_owned(),
                    start: token.range.start,
                    line: token.line,
                    hash: spot.file.hash.clone(),
                })
            }
        }
    }
}

/// How the calls lead to a string, from the weakest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Link {
    /// It is a locator that is defined once for all, and nothing at the calls builds a string.
    Defined,
    /// A call's function uses its name.
    Nearby,
    /// A call uses its name.
    Named,
    /// It stands in a call.
    Argument,
}

impl Spot<'_> {
    fn beside(&self, offset: isize) -> &str {
        let token = self.place.checked_add_signed(offset).and_then(|place| self.statement.tokens.get(place));
        token.map_or("", |token| self.file.spelled(token))
    }

    /// Whether it is a whole value, and is not given with another strategy.
    fn may_be(&self, locator: &By) -> bool {
        let is_part = matches!(self.beside(-1), "+" | "%") || matches!(self.beside(1), "+" | "%" | "." | ":");
        let is_compared = self.beside(-1) == "=" && matches!(self.beside(-2), "=" | "!");
        let is_key = self.beside(-1) == "["
            && self.beside(1) == "]"
            && self.beside(-2).ends_with(char::is_alphanumeric);
        !is_part && !is_compared && !is_key && self.strategy().is_none_or(|by| by == locator.by)
    }

    fn strategy(&self) -> Option<&'static str> {
        self.file.strategy(&self.statement.tokens, self.place).map(|own| own.by)
    }

    /// What the code calls it by: a variable, a key, an annotated field, or the function that returns it.
    fn names(&self) -> Vec<&str> {
        let (tokens, file) = (&self.statement.tokens, self.file);
        let is_name = |at: &usize| {
            let after = tokens.get(at + 1).map_or("", |token| file.spelled(token));
            let is_target =
                tokens[*at].depth == 0 && matches!(after, "=" | ":") && tokens[*at].kind == Kind::Word;
            // A key, or the name of a parameter or of an enum's constant.
            let is_label = tokens[*at].kind != Kind::Word && matches!(after, ":" | ",")
                || after == "("
                    && tokens[*at].depth == 0
                    && !file.spelled(&tokens[*at]).contains(char::is_lowercase);
            is_target || is_label
        };
        let mut names: Vec<_> =
            (0..self.place).filter(is_name).flat_map(|at| words(file, &tokens[at..=at])).collect();
        match file.spelled(&tokens[0]) {
            "@" => names.extend(words(file, &tokens[tokens.len() - 1..])),
            "return" => names.extend(self.statement.function.as_deref()),
            _ => {}
        }
        names
    }

    /// The link, and what breaks a tie: a strategy beside it, and how near its class and its file are to the calls.
    fn rank(&self, calls: &[Call<'_>]) -> Option<(Link, bool, usize, bool, bool)> {
        let own = &self.statement;
        let has_strategy = self.strategy().is_some();
        if let Some(level) = calls.iter().position(|call| std::ptr::eq(call.statement, *own)) {
            return Some((
                Link::Argument,
                has_strategy,
                calls.len() - level,
                calls[level].frame.line == own.tokens[self.place].line,
                true,
            ));
        }
        let is_in_call = |call: &Call<'_>| {
            call.name == self.name
                && (&call.statement.class, &call.statement.function) == (&own.class, &own.function)
        };
        let is_local = own.function.as_ref().is_some_and(|function| *function != own.class)
            && !matches!(self.file.spelled(&own.tokens[0]), "self" | "this" | "return");
        if is_local && !calls.iter().any(is_in_call) {
            return None;
        }
        let names = self.names();
        let builds = |call: &Call<'_>| {
            call.statement.tokens.iter().any(|token| token.kind == Kind::Text(None))
                || call.words.contains("format")
        };
        let link = if calls.iter().any(|call| names.iter().any(|name| call.words.contains(name))) {
            Link::Named
        } else if calls.iter().any(builds) {
            return None;
        } else if calls.iter().any(|call| names.iter().any(|name| call.nearby.contains(name))) {
            Link::Nearby
        } else if has_strategy
            && own.function.is_none()
            && !names.is_empty()
            && !calls
                .iter()
                .any(|call| call.statement.tokens.iter().any(|token| matches!(token.kind, Kind::Text(_))))
        {
            Link::Defined
        } else {
            return None;
        };
        let closeness =
            |call: &Call<'_>| match call.frame.classes.iter().position(|class| *class == own.class) {
                _ if call.words.contains(&*own.class) => usize::MAX,
                Some(level) => usize::MAX - 1 - level,
                None => usize::from(call.nearby.contains(&*own.class)),
            };
        let module = self.name.rsplit('/').next().and_then(|name| name.split('.').next()).unwrap_or_default();
        let is_near = calls.iter().any(|call| call.name == self.name || call.words.contains(module));
        Some((link, is_local, calls.iter().map(closeness).max().unwrap_or_default(), is_near, has_strategy))
    }
}
