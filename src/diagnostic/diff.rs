//! The lines in which two texts differ.

use similar::{Algorithm, ChangeTag, capture_diff_slices, group_diff_ops};

/// How many equal lines are shown on each side of a change.
const CONTEXT: usize = 3;
/// How many lines are compared from the first that differs. The time grows with the square of this.
const COMPARED: usize = 2000;
/// How many lines of a diff are shown.
const SHOWN: usize = 200;
const LEFT_OUT: &str = "  …";

/// The changed lines and a few around them: `- ` starts one that was expected, and `+ ` one that was found.
pub(crate) fn diff(expected: &str, found: &str) -> String {
    let equal_lines = expected.lines().zip(found.lines()).take_while(|(one, other)| one == other).count();
    let [expected, found]: [Vec<&str>; 2] =
        [expected, found].map(|text| text.lines().take(equal_lines + COMPARED).collect());
    let mut lines = Vec::new();
    let mut shown_up_to = 0;
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Myers, &expected, &found), CONTEXT) {
        if hunk.first().is_some_and(|first| first.old_range().start > shown_up_to) {
            lines.push(LEFT_OUT.to_owned());
        }
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&expected, &found)) {
            let sign = match change.tag() {
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
                ChangeTag::Equal => ' ',
            };
            lines.push(format!("{sign} {}", change.value()));
            shown_up_to = change.old_index().map_or(shown_up_to, |index| index + 1);
        }
    }
    if lines.len() > SHOWN || shown_up_to < expected.len() {
        lines.truncate(SHOWN);
        lines.push(LEFT_OUT.to_owned());
    }
    lines.join("\n")
}
