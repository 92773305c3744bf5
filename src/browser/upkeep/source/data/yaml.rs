//! YAML. PyYAML and SnakeYAML read version 1.1, so a value must mean the same in that and in 1.2.

use std::ops::Range;

use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::super::literal::{Escapes, Literal, Quoting};
use super::{Entries, Malformed, inside};

const DOUBLE: Quoting = Quoting::within('"', Escapes::CodePoints);
const SINGLE: Quoting = Quoting::within('\'', Escapes::Doubling);
const PLAIN: Quoting = Quoting::bare(Escapes::Raw);
/// Within `[…]` or `{…}`, version 1.1 also ends a plain value at these.
const PLAIN_IN_FLOW: Quoting = Quoting { barred: "?:", ..PLAIN };

/// The plain words that are no strings, in either version.
const RESERVED: [&str; 16] = [
    "", "~", "null", "true", "false", "yes", "no", "on", "off", "y", "n", "=", "<<", ".inf", "-.inf", ".nan",
];
/// All that a number or a date is written with.
const NUMERIC: &str = "0123456789abcdefABCDEFxo_:.+-tTZ ";

/// A collection that has begun.
struct Collection {
    is_flow: bool,
    expects: Expects,
}

enum Expects {
    Item,
    Key,
    ValueOf(String),
}

pub(super) fn read(out: &mut Entries<'_>) -> Result<(), Malformed> {
    let text = out.text;
    // The parser counts characters.
    let offsets: Vec<_> = text.char_indices().map(|(offset, _)| offset).collect();
    let offset = |index: usize| offsets.get(index).copied().unwrap_or(text.len());
    let (mut open, mut anchors) = (Vec::<Collection>::new(), FxHashMap::default());
    for event in Parser::new_from_str(text) {
        let (event, span) = event.or(Err(Malformed))?;
        let span = offset(span.start.index())..offset(span.end.index().max(span.start.index()));
        let span = span.end - without_properties(&text[span.clone()]).len()..span.end;
        let is_in_flow = open.last().is_some_and(|collection| collection.is_flow);
        let is_flow = is_in_flow || text[span.start..].starts_with(['[', '{']);
        let is_key = open.last().is_some_and(|collection| matches!(collection.expects, Expects::Key));
        match event {
            Event::SequenceStart(..) => open.push(Collection { is_flow, expects: Expects::Item }),
            Event::MappingStart(..) => open.push(Collection { is_flow, expects: Expects::Key }),
            Event::SequenceEnd | Event::MappingEnd => {
                open.pop();
                end_node(&mut open, "");
            }
            Event::Scalar(value, style, anchor, _) => {
                if !is_key && (style != ScalarStyle::Plain || is_string(&value)) {
                    let (span, literal) = scalar(text, span, style, is_in_flow, &value).ok_or(Malformed)?;
                    anchors.insert(anchor, out.add(keys(&open), span, literal).node);
                }
                end_node(&mut open, &value);
            }
            Event::Alias(anchor) => {
                if let Some(node) = anchors.get(&anchor) {
                    out.add_alias(keys(&open), *node);
                }
                end_node(&mut open, "");
            }
            _ => {}
        }
    }
    Ok(())
}

/// A node without the anchor and the tag before it.
fn without_properties(mut node: &str) -> &str {
    while node.starts_with(['&', '!']) {
        node = node.split_once(char::is_whitespace).map_or("", |(_, rest)| rest.trim_start());
    }
    node
}

/// In a mapping, keys and values take turns.
fn end_node(open: &mut [Collection], text: &str) {
    let Some(collection) = open.last_mut() else { return };
    collection.expects = match collection.expects {
        Expects::Item => Expects::Item,
        Expects::Key => Expects::ValueOf(text.to_owned()),
        Expects::ValueOf(_) => Expects::Key,
    };
}

fn keys(open: &[Collection]) -> Vec<String> {
    let key = |collection: &Collection| match &collection.expects {
        Expects::ValueOf(key) => Some(key.clone()),
        _ => None,
    };
    open.iter().filter_map(key).collect()
}

fn is_string(plain: &str) -> bool {
    let starts_as_number =
        plain.trim_start_matches(['+', '-', '.', '_']).starts_with(|c: char| c.is_ascii_digit());
    let is_number = starts_as_number && plain.chars().all(|c| NUMERIC.contains(c));
    !is_number && !RESERVED.contains(&plain.to_lowercase().trim_start_matches('+'))
}

/// The scalar, and its range with its quotes.
fn scalar(
    text: &str,
    span: Range<usize>,
    style: ScalarStyle,
    is_in_flow: bool,
    value: &str,
) -> Option<(Range<usize>, Literal)> {
    let (span, content, quoting) = match style {
        ScalarStyle::Plain => (span.clone(), span, if is_in_flow { PLAIN_IN_FLOW } else { PLAIN }),
        ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted => {
            let quoting = if style == ScalarStyle::SingleQuoted { SINGLE } else { DOUBLE };
            let span = span.start..span.start + quoted_length(&text[span.start..])?;
            (span.clone(), inside(&span, 1), quoting)
        }
        // A block takes no quotes. One line of it can be changed where it stands.
        ScalarStyle::Literal | ScalarStyle::Folded => {
            let start = text[span.clone()].find(value).map(|start| span.start + start);
            let content = start.map_or(span, |start| start..start + value.len());
            return Some((content.clone(), Literal::parsed(text, content, PLAIN, value)));
        }
    };
    Some((span, Literal { requoting: Some(DOUBLE), ..Literal::parsed(text, content, quoting, value) }))
}

/// The length of the quoted scalar that the text starts with. The parser's span may also have a comment after it.
fn quoted_length(text: &str) -> Option<usize> {
    let mut rest = text.char_indices().peekable();
    let (_, quote) = rest.next().filter(|(_, first)| "'\"".contains(*first))?;
    while let Some((offset, c)) = rest.next() {
        let is_doubled = c == '\'' && rest.peek().is_some_and(|(_, next)| *next == '\'');
        let is_escape = if quote == '"' { c == '\\' } else { is_doubled };
        if is_escape {
            rest.next();
        } else if c == quote {
            return Some(offset + 1);
        }
    }
    None
}
