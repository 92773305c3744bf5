//! Data files. Each value becomes a binding of its key.

use std::ops::Range;

use super::literal::{Escapes, Literal, Quoting};
use super::syntax::{Term, Tree};
use crate::Binding;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Json,
    Yaml,
    Ini,
    Properties,
    Robot,
    Gherkin,
}

impl Format {
    pub fn of(extension: &str) -> Option<Self> {
        Some(match extension {
            "json" => Self::Json,
            "yaml" | "yml" => Self::Yaml,
            "ini" | "cfg" | "conf" | "toml" => Self::Ini,
            "properties" => Self::Properties,
            "robot" | "resource" => Self::Robot,
            "feature" => Self::Gherkin,
            _ => return None,
        })
    }
}

const JSON: Quoting = Quoting { escapes: Escapes::Of(Binding::JavaScript), quote: Some('"'), special: "" };

/// A key, and where its value is in the line.
type Value<'a> = (&'a str, Range<usize>, Quoting);

pub(super) fn read(text: &str, format: Format) -> Tree {
    let (mut tree, mut start, mut key) = (Tree::empty(), 0, "");
    for (number, whole) in (1..).zip(text.split_inclusive('\n')) {
        let line = whole.trim_end();
        let values = match format {
            Format::Json => json(line, &mut key),
            _ if line.trim_start().starts_with(['#', ';', '!']) => Vec::new(),
            Format::Yaml => yaml(line, &mut key).into_iter().collect(),
            Format::Ini | Format::Properties => setting(line, format).into_iter().collect(),
            Format::Robot => robot(line),
            Format::Gherkin => gherkin(line),
        };
        for (key, range, quoting) in values {
            let range = start + range.start..start + range.end;
            let value = tree.push(
                Term::Text(Literal::read(text, range.clone(), quoting)),
                0,
                range.clone(),
                number..=number,
            );
            let bound =
                Term::Bind { name: key.to_owned(), value: Some(value), is_member: false, class: None };
            tree.push(bound, 0, range, number..=number);
        }
        start += whole.len();
    }
    tree
}

fn bare(escapes: Escapes, special: &'static str) -> Quoting {
    Quoting { escapes, quote: None, special }
}

/// Where `part`, a slice of the line, is in it.
fn place(line: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - line.as_ptr().addr();
    start..start + part.len()
}

/// What stands between each pair of double quotes.
fn quoted(line: &str) -> Vec<Range<usize>> {
    let (mut all, mut start, mut is_escaped) = (Vec::new(), None, false);
    for (place, c) in line.char_indices() {
        if c == '"' && !is_escaped {
            match start.take() {
                Some(start) => all.push(start..place),
                None => start = Some(place + 1),
            }
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    all
}

fn json<'a>(line: &'a str, key: &mut &'a str) -> Vec<Value<'a>> {
    let value = |range: Range<usize>| {
        if line[range.end + 1..].trim_start().starts_with(':') {
            *key = &line[range];
            return None;
        }
        Some((*key, range, JSON))
    };
    quoted(line).into_iter().filter_map(value).collect()
}

/// A value that may be in either kind of quotes.
fn scalar(line: &str, value: &str, unquoted: Quoting) -> Option<(Range<usize>, Quoting)> {
    let start = place(line, value).start;
    Some(match value.chars().next()? {
        '"' => quoted(value).first().map(|own| (start + own.start..start + own.end, JSON))?,
        '\'' => (
            start + 1..start + value.rfind('\'').filter(|end| *end > 0)?,
            Quoting { escapes: Escapes::Doubling, quote: Some('\''), special: "" },
        ),
        _ => (place(line, value), unquoted),
    })
}

fn yaml<'a>(line: &'a str, key: &mut &'a str) -> Option<Value<'a>> {
    let rest = line.trim_start().strip_prefix("- ").unwrap_or(line).trim_start();
    let pair = rest.split_once(": ").or(rest.strip_suffix(':').map(|name| (name, &rest[rest.len()..])));
    let value = match pair.filter(|(name, _)| !name.starts_with(['"', '\'']) || name.ends_with(['"', '\''])) {
        Some((name, value)) => {
            *key = name.trim_matches(['"', '\'']);
            value.trim_start()
        }
        None => rest,
    };
    let value = if value.starts_with(['"', '\'']) { value } else { value.split(" #").next()?.trim_end() };
    // Without quotes, these may start a comment, a list or a key.
    scalar(line, value, bare(Escapes::Raw, "#")).map(|(range, quoting)| (*key, range, quoting))
}

fn setting(line: &str, format: Format) -> Option<Value<'_>> {
    let (key, value) = line.split_once(['=', ':']).filter(|(key, _)| !key.trim_start().starts_with('['))?;
    let (range, quoting) = match format {
        Format::Properties => (place(line, value.trim_start()), bare(Escapes::Properties, "")),
        _ => scalar(line, value.trim_start(), bare(Escapes::Raw, "%"))?,
    };
    Some((key.trim(), range, quoting))
}

/// The first cell is a keyword's or a variable's name.
fn robot(line: &str) -> Vec<Value<'_>> {
    let cells =
        line.split('\t').flat_map(|part| part.split("  ")).map(str::trim).filter(|cell| !cell.is_empty());
    let mut cells = cells.take_while(|cell| !cell.starts_with('#'));
    let key = cells.next().unwrap_or_default().trim_end_matches(['=', ' ']);
    cells.map(|cell| (key, place(line, cell), bare(Escapes::Properties, ""))).collect()
}

fn gherkin(line: &str) -> Vec<Value<'_>> {
    if line.trim_start().starts_with('|') {
        let cells = line.split('|').map(str::trim).filter(|cell| !cell.is_empty());
        return cells.map(|cell| ("", place(line, cell), bare(Escapes::Raw, "|"))).collect();
    }
    quoted(line).into_iter().map(|range| ("", range, Quoting { escapes: Escapes::Raw, ..JSON })).collect()
}
