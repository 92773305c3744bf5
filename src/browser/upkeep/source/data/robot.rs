//! Robot Framework's files, in the format with spaces or with pipes. Each cell after a statement's first is an entry.

use super::super::literal::{Escapes, Literal, Quoting};
use super::{Entries, Malformed};

const CELL: Quoting = Quoting::bare(Escapes::Robot);
/// A new `=` would make a named argument of it.
const POSITIONAL: Quoting = Quoting { special: "=", ..CELL };

/// The cells of a line, up to its comment.
fn cells(line: &str) -> Vec<&str> {
    let has_pipes = line.starts_with("| ") || line.starts_with("|\t");
    let (mut cells, mut start) = (Vec::new(), 0);
    let letters: Vec<_> = line.char_indices().collect();
    let is_space = |place: usize| letters.get(place).is_none_or(|(_, c)| c.is_whitespace());
    for (place, &(offset, c)) in letters.iter().enumerate() {
        let is_separator = if has_pipes {
            c == '|' && (place == 0 || is_space(place - 1)) && is_space(place + 1)
        } else {
            c == '\t' || is_space(place) && is_space(place + 1)
        };
        if is_separator {
            cells.push(line[start..offset].trim());
            start = offset + c.len_utf8();
        }
    }
    cells.push(line[start..].trim());
    cells.into_iter().filter(|cell| !cell.is_empty()).take_while(|cell| !cell.starts_with('#')).collect()
}

/// Each statement's cells. A line that starts with `...` goes on with the one before it.
fn statements(text: &str) -> Vec<Vec<&str>> {
    let mut statements = Vec::<Vec<&str>>::new();
    for cells in text.lines().map(cells) {
        match (&cells[..], statements.last_mut()) {
            (["...", rest @ ..], Some(statement)) => statement.extend(rest),
            ([], _) => {}
            _ => statements.push(cells),
        }
    }
    statements
}

pub(super) fn read(out: &mut Entries<'_>) -> Result<(), Malformed> {
    let mut section = "comments".to_owned();
    for statement in statements(out.text) {
        let Some((&first, arguments)) = statement.split_first() else { continue };
        if first.starts_with('*') {
            section = first.trim_matches(['*', ' ']).to_lowercase();
        }
        if section.starts_with("comment")
            || first.trim_matches(['[', ']']).eq_ignore_ascii_case("documentation")
        {
            continue;
        }
        let key = first.trim_end_matches(['=', ' ']);
        let first_line = out.line_at(out.range_of(first).start);
        for cell in arguments {
            let is_positional = !section.starts_with("variable") && !cell.contains('=');
            let span = out.range_of(cell);
            let literal =
                Literal::read(out.text, span.clone(), if is_positional { POSITIONAL } else { CELL });
            out.add(vec![key.to_owned()], span, literal).steps = vec![first_line];
        }
    }
    Ok(())
}
