//! `lower-case()` and `upper-case()` as XPath 1.0's `translate()`, which is exact in a comparison with a literal.
//!
//! Only the letters that turn into the literal's need translating. A few turn into several, as `ß`
//! does into `SS`, and each place where one of those could stand gives another literal to compare with.

use std::sync::LazyLock;

use crate::compile::ir::{Expr, Function, Kind, Match};

/// The most literals that one comparison may become.
const MOST_SPELLINGS: usize = 32;

/// Each character that a function changes, with what it becomes.
type Changes = Vec<(char, Vec<char>)>;

static TO_LOWER: LazyLock<Changes> = LazyLock::new(|| changes(char::to_lowercase));
static TO_UPPER: LazyLock<Changes> = LazyLock::new(|| changes(char::to_uppercase));

fn changes<I: Iterator<Item = char>>(convert: fn(char) -> I) -> Changes {
    // No later plane has letter case.
    ('A'..'\u{20000}').filter(|c| convert(*c).ne([*c])).map(|c| (c, convert(c).collect())).collect()
}

/// If `operand` is a call of either function: pairs of a `translate()` and a literal, of which one
/// passes the comparison just when `operand` and `text` do.
pub(super) fn as_translate(operand: &Expr, how: Match, text: &str) -> Option<Vec<[Expr; 2]>> {
    let (function, inner) = conversion(operand)?;
    let changes = if function == Function::LowerCase { &*TO_LOWER } else { &*TO_UPPER };
    let letters: Vec<char> = text.chars().collect();
    // What `Σ` becomes depends on its neighbours, and a browser translates UTF-16 units.
    if letters.iter().any(|c| matches!(c, 'σ' | 'ς') || c.len_utf16() > 1 && c.is_alphabetic()) {
        return None;
    }
    if changes.iter().any(|(from, _)| letters.contains(from)) {
        return Some(Vec::new());
    }
    let single = changes.iter().filter(|(_, into)| into.len() == 1 && letters.contains(&into[0]));
    let (from, to): (String, String) = single.map(|(from, into)| (*from, into[0])).unzip();
    let spellings = spellings(&letters, how, changes)?;
    // Each spelling repeats the operand, which must not double at each level of nesting.
    let nests = |expr: &Expr| {
        matches!(expr.kind, Kind::Or(_))
            && expr.any(&mut |within| within.arguments_of(Function::Translate).is_some())
    };
    if spellings.len() > 1 && inner.any(&mut |expr| nests(expr)) {
        return None;
    }
    let literal = |text: String| Kind::String(text).at(operand.span);
    let translated =
        Kind::Call(Function::Translate, vec![inner, literal(from), literal(to)]).at(operand.span);
    Some(spellings.into_iter().map(|spelling| [translated.clone(), literal(spelling)]).collect())
}

/// The function and its argument. `normalize-space(lower-case(.))` is `lower-case(normalize-space(.))`.
fn conversion(operand: &Expr) -> Option<(Function, Expr)> {
    match &operand.kind {
        Kind::Call(function @ (Function::LowerCase | Function::UpperCase), arguments) => {
            Some((*function, arguments[0].clone()))
        }
        Kind::Call(Function::NormalizeSpace, arguments) => {
            let (function, inner) = conversion(arguments.first()?)?;
            Some((function, Kind::Call(Function::NormalizeSpace, vec![inner]).at(operand.span)))
        }
        _ => None,
    }
}

/// `letters`, and each way to write them with characters that become several. At an end of the
/// literal that the comparison leaves open, such a character may stick out: `contains(…,'ST')` finds `ßT`.
fn spellings(letters: &[char], how: Match, changes: &Changes) -> Option<Vec<String>> {
    let open_start = matches!(how, Match::Contains | Match::EndsWith);
    let open_end = matches!(how, Match::Contains | Match::StartsWith);
    let several: Vec<_> = changes.iter().filter(|(_, into)| into.len() > 1).collect();
    let (mut done, mut pending) = (Vec::new(), vec![(String::new(), 0)]);
    while let Some((mut spelling, start)) = pending.pop() {
        for place in start..letters.len() {
            let rest = &letters[place..];
            for (special, into) in &several {
                let skips = 0..if place == 0 && open_start { into.len() } else { 1 };
                let parts = skips
                    .map(|skip| &into[skip..])
                    .filter(|part| rest.starts_with(part) || open_end && part.starts_with(rest));
                pending.extend(parts.map(|part| (format!("{spelling}{special}"), place + part.len())));
            }
            spelling.push(letters[place]);
            if done.len() + pending.len() >= MOST_SPELLINGS {
                return None;
            }
        }
        if !done.contains(&spelling) {
            done.push(spelling);
        }
    }
    Some(done)
}
