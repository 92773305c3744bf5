//! The ini files of Python's `configparser`, whose grammar is one of lines.

use super::super::literal::{Escapes, Literal, Quoting};
use super::{Entries, Malformed, inside};

/// Whether `%` and `$` are doubled depends on the reader's options.
const BARE: Quoting = Quoting { barred: "%$", ..Quoting::bare(Escapes::Raw) };

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_blank_or_comment(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|c| "#;".contains(c))
}

pub(super) fn read(out: &mut Entries<'_>) -> Result<(), Malformed> {
    let text = out.text;
    let (mut lines, mut section) = (text.lines().filter(|line| !is_blank_or_comment(line)).peekable(), None);
    while let Some(line) = lines.next() {
        if let Some((name, _)) = line.trim_start().strip_prefix('[').and_then(|rest| rest.rsplit_once(']')) {
            section = Some(name);
            continue;
        }
        let Some((key, value)) = line.split_once(['=', ':']) else { continue };
        let keys = section.into_iter().chain([key.trim()]).map(str::to_owned).collect();
        // A value goes on in the lines that are indented further. One that does is left out.
        let mut is_continued = false;
        while lines.next_if(|next| indentation(next) > indentation(line)).is_some() {
            is_continued = true;
        }
        if is_continued {
            continue;
        }
        let (value, span) = (value.trim(), out.range_of(value.trim()));
        // Some readers take quotes off, and no locator stands in them.
        let is_in = |quote: &char| value.len() > 1 && value.starts_with(*quote) && value.ends_with(*quote);
        let literal = match ['"', '\''].into_iter().find(is_in) {
            Some(quote) => {
                let quoting = Quoting { barred: "%$\\", ..Quoting::within(quote, Escapes::Raw) };
                Literal::read(text, inside(&span, 1), quoting)
            }
            None => Literal::read(text, span.clone(), BARE),
        };
        out.add(keys, span, literal);
    }
    Ok(())
}
