//! Java's properties files, as `Properties.load` reads them.

use super::super::literal::{Escapes, Literal, Quoting};
use super::{Entries, Malformed};

const SPACES: [char; 3] = [' ', '\t', '\u{C}'];

/// Whether a backslash at its end joins the next line to it.
fn is_continued(line: &str) -> bool {
    line.bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 1
}

/// A key ends at the first space, `=` or `:` that is not escaped.
fn split(line: &str) -> (&str, &str) {
    let mut is_escaped = false;
    for (offset, c) in line.char_indices() {
        if !is_escaped && (SPACES.contains(&c) || c == '=' || c == ':') {
            let rest = line[offset..].trim_start_matches(SPACES);
            return (
                &line[..offset],
                rest.strip_prefix(['=', ':']).unwrap_or(rest).trim_start_matches(SPACES),
            );
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    (line, &line[line.len()..])
}

pub(super) fn read(out: &mut Entries<'_>) -> Result<(), Malformed> {
    let text = out.text;
    let mut lines = text.lines().map(|line| line.trim_start_matches(SPACES));
    while let Some(line) = lines.next() {
        if line.is_empty() || line.starts_with(['#', '!']) {
            continue;
        }
        let (key, mut part) = split(line);
        let mut span = out.range_of(part);
        let mut literal = Literal::read(text, span.start..span.start, Quoting::bare(Escapes::Java));
        loop {
            span.end = out.range_of(part).end;
            let content = out.range_of(part).start..span.end - usize::from(is_continued(part));
            literal.letters.extend(Literal::read(text, content, literal.quoting).letters);
            let next = if is_continued(part) { lines.next() } else { None };
            let Some(next) = next else { break };
            part = next;
        }
        // Only Java's strings read `\s` as a space.
        for (c, range) in &mut literal.letters {
            if &text[range.clone()] == "\\s" {
                *c = 's';
            }
        }
        out.add(vec![key.replace('\\', "")], span, literal);
    }
    Ok(())
}
