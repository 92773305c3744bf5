//! Gherkin, in any of its languages: the quoted parts of steps, and the cells of tables.
//!
//! A step must still fit its pattern, which is not known here. So a text in quotes gets no such quote, and one without
//! quotes gets only the characters of a word.

use super::super::literal::{Escapes, Literal, Quoting};
use super::{Entries, Malformed};

/// Runners differ on backslashes, and `<` may start a placeholder.
const CELL: Quoting = Quoting { barred: "|\\<", ..Quoting::bare(Escapes::Raw) };
const IN_DOUBLE_QUOTES: Quoting = Quoting { quote: Some('"'), ..CELL };
const IN_SINGLE_QUOTES: Quoting = Quoting { quote: Some('\''), ..CELL };
const UNQUOTED: Quoting = Quoting::bare(Escapes::WordOnly);

/// Splits at each such character that has no backslash before it, and gives what lies between two of them.
fn between(line: &str, mark: char) -> Vec<&str> {
    let marks = line.match_indices(mark).map(|(offset, _)| offset);
    let marks: Vec<_> = marks.filter(|offset| !line[..*offset].ends_with('\\')).collect();
    marks.windows(2).map(|pair| &line[pair[0] + 1..pair[1]]).collect()
}

/// What a cell may hold, given the steps that have its placeholder.
fn quoting_within(steps: &[&str], placeholder: &str) -> Quoting {
    let is_always_in = |quote: char| {
        steps.iter().all(|step| {
            step.match_indices(placeholder).all(|(offset, _)| step[..offset].matches(quote).count() % 2 == 1)
        })
    };
    match steps {
        [] => CELL,
        _ if is_always_in('"') => IN_DOUBLE_QUOTES,
        _ if is_always_in('\'') => IN_SINGLE_QUOTES,
        _ => UNQUOTED,
    }
}

pub(super) fn read(out: &mut Entries<'_>) -> Result<(), Malformed> {
    let (mut steps, mut header, mut open_fence) = (Vec::<&str>::new(), None, None);
    let mut has_examples = false;
    for line in out.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let fence = ["\"\"\"", "```"].into_iter().find(|fence| line.starts_with(fence));
        match (open_fence, fence) {
            (Some(_), _) if fence == open_fence => open_fence = None,
            (Some(_), _) => {}
            (None, Some(_)) => open_fence = fence,
            (None, None) if line.starts_with('|') => {
                let cells: Vec<_> = between(line, '|').into_iter().map(str::trim).collect();
                let names: &Vec<_> = header.get_or_insert_with(|| cells.clone());
                for (name, cell) in names.iter().zip(cells) {
                    has_examples |= add_cell(out, &steps, name, cell);
                }
            }
            (None, None) => {
                header = None;
                // A placeholder after the examples is the next outline's.
                if has_examples && line.contains('<') {
                    (steps, has_examples) = (Vec::new(), false);
                }
                steps.push(line);
                for quoted in between(line, '"').into_iter().step_by(2) {
                    let span = out.range_of(quoted);
                    let (line, literal) =
                        (out.line_at(span.start), Literal::read(out.text, span.clone(), IN_DOUBLE_QUOTES));
                    out.add(Vec::new(), span, literal).steps = vec![line];
                }
            }
        }
    }
    Ok(())
}

/// Adds a cell of the column `name`, and tells whether it is an example of an outline. If not, it is the last step's.
fn add_cell(out: &mut Entries<'_>, steps: &[&str], name: &str, cell: &str) -> bool {
    let placeholder = format!("<{name}>");
    let users: Vec<_> = steps.iter().copied().filter(|step| step.contains(&placeholder)).collect();
    let owners = if users.is_empty() { &steps[steps.len().saturating_sub(1)..] } else { &users[..] };
    let lines = owners.iter().map(|step| out.line_at(out.range_of(step).start)).collect();
    let span = out.range_of(cell);
    let literal = Literal::read(out.text, span.clone(), quoting_within(&users, &placeholder));
    out.add(vec![name.to_owned()], span, literal).steps = lines;
    !users.is_empty()
}
