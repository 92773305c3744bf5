//! Names and values that CSS needs escaped or quoted.

use super::jquery;
use super::scan::{bracket_length, rewritten};
use super::slips::double_quoted;
use crate::compile::parse::{Language, is_pseudo_class};
use crate::markup::Vocabulary;

fn escaped(name: &str) -> String {
    let mut out = String::new();
    let has_escapes = name.contains('\\');
    if !has_escapes && cssparser::serialize_identifier(name, &mut out).is_ok() {
        out
    } else {
        name.to_owned()
    }
}

/// The inside of the attribute selector that `rest` starts with. The brackets of the class `w-[32px]` are none.
fn attribute_selector<'a>(before: &str, rest: &'a str) -> Option<&'a str> {
    if before.ends_with('-') {
        return None;
    }
    let inside = rest.strip_prefix('[')?;
    inside.get(..bracket_length(rest) - 1)?.strip_suffix(']')
}

/// `[name=user[mail]]` is `[name="user[mail]"]`, and `[x-on:click]` is `[x-on\:click]`.
pub(super) fn attributes(text: &str, language: Language) -> String {
    rewritten(text, language, |before, rest| {
        let inside = attribute_selector(before, rest)?;
        let (left, value) =
            inside.split_once('=').map_or((inside, None), |(left, value)| (left, Some(value.trim())));
        let name = left.trim_end_matches(['~', '|', '^', '$', '*', '!']);
        let (operator, name) = (&left[name.len()..], name.trim());
        // `[@id]` is XPath's habit; a framework's `@click` is a name.
        let name = name.strip_prefix('@').filter(|name| !name.starts_with("click")).unwrap_or(name);
        if !name.starts_with(|c: char| c.is_alphabetic() || "_:@".contains(c))
            || name.contains(['|', '(', ' '])
        {
            return None;
        }
        let value = value.map(|value| {
            let is_fine = value.starts_with(['"', '\''])
                || escaped(value.trim_end_matches(" i")) == value.trim_end_matches(" i");
            format!("={}", if is_fine && !value.is_empty() { value.to_owned() } else { double_quoted(value) })
        });
        Some((format!("[{}{operator}{}]", escaped(name), value.unwrap_or_default()), inside.len() + 2))
    })
}

/// jQuery's `[type!=text]` is `:not([type=text])`.
pub(super) fn negated_attributes(text: &str, language: Language) -> String {
    rewritten(text, language, |before, rest| {
        let inside = attribute_selector(before, rest)?;
        let (name, value) = inside.split_once('=')?;
        Some((format!(":not([{}={value}])", name.strip_suffix('!')?), inside.len() + 2))
    })
}

/// `.md:w-1/2` is `.md\:w-1\/2`, and `#1st` is `#\31 st`.
pub(super) fn escaped_names(text: &str, language: Language) -> String {
    rewritten(text, language, |_, rest| {
        let name = rest.strip_prefix(['.', '#'])?;
        let name = &name[..name_length(name)];
        (!name.is_empty()).then(|| (format!("{}{}", &rest[..1], escaped(name)), 1 + name.len()))
    })
}

/// `ac:layout` is `ac\:layout`. After one of HTML's own tags, a colon starts a pseudo-class.
pub(super) fn escaped_tags(text: &str, language: Language) -> String {
    rewritten(text, language, |before, rest| {
        let (prefix, after) = leading_word(rest);
        let (local, after) = leading_word(after.strip_prefix(':')?);
        let is_tag = Vocabulary::of(prefix) == Vocabulary::Html || Vocabulary::is_shared(prefix);
        let is_prefix = starts_compound(before) && !prefix.is_empty() && !is_tag;
        let is_local = !local.is_empty() && !after.starts_with('(') && !is_known_pseudo_class(local);
        (is_prefix && is_local).then(|| (format!("{prefix}\\:{local}"), rest.len() - after.len()))
    })
}

/// The space that ends an escape such as `\32 ` is no combinator.
fn starts_compound(before: &str) -> bool {
    let Some(last) = before.strip_suffix([' ', '>', '+', '~', ',', '(']) else { return before.is_empty() };
    let code =
        if before.ends_with(' ') { last.trim_end_matches(|c: char| c.is_ascii_hexdigit()) } else { last };
    !code.ends_with('\\')
}

fn leading_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_')).unwrap_or(text.len()))
}

/// What older browsers and Soup Sieve call a pseudo-class, and its name here.
const OTHER_NAMES: [(&str, &str); 7] = [
    (":matches(", ":is("),
    (":any(", ":is("),
    (":-moz-any(", ":is("),
    (":-webkit-any(", ":is("),
    (":-moz-any-link", ":any-link"),
    (":-webkit-any-link", ":any-link"),
    (":-soup-contains(", ":contains("),
];

/// `a:matches(.x, .y)` is `a:is(.x, .y)`.
pub(super) fn renamed_pseudo_classes(text: &str, language: Language) -> String {
    rewritten(text, language, |_, rest| {
        let (typed, meant) = OTHER_NAMES.iter().find(|(typed, _)| rest.starts_with(typed))?;
        Some(((*meant).to_owned(), typed.len()))
    })
}

/// How much of `text` was meant as one id or class.
fn name_length(text: &str) -> usize {
    let mut place = 0;
    while let Some(first) = text[place..].chars().next() {
        let rest = &text[place..];
        place += match first {
            '[' if place == 0 || text[..place].ends_with(['-', ':']) => bracket_length(rest),
            '\\' => rest.chars().take(2).map(char::len_utf8).sum(),
            '.' if text[..place].ends_with(char::is_numeric) && rest[1..].starts_with(char::is_numeric) => 1,
            ':' if !are_pseudo_classes(rest) => 1,
            ':' | '.' | '#' | '[' | ',' | '>' | '+' | '~' | '(' | ')' | '"' | '\'' => break,
            _ if first.is_whitespace() => break,
            _ => first.len_utf8(),
        };
    }
    place
}

/// Whether all of a run such as `:hover:first-child` are pseudo-classes, unlike that of `md:hover:underline`.
fn are_pseudo_classes(text: &str) -> bool {
    let run = text.split(|c: char| !(c.is_alphanumeric() || "-_:".contains(c))).next().unwrap_or_default();
    run.split("::").next().unwrap_or_default().split(':').skip(1).all(is_known_pseudo_class)
}

fn is_known_pseudo_class(name: &str) -> bool {
    is_pseudo_class(name) || jquery::is_pseudo_class(name) || matches!(name, "before" | "after")
}

/// `> b` is `:scope > b`.
pub(super) fn leading_combinator(text: &str, language: Language) -> String {
    if language == Language::Css && text.trim_start().starts_with(['>', '+', '~']) {
        format!(":scope {}", text.trim_start())
    } else {
        text.to_owned()
    }
}

/// `k\:item[k\:kind]` is `k|item[k|kind]` in XML, where `k` is a prefix. `None` if it has no such name.
pub(super) fn with_prefixes(text: &str) -> Option<String> {
    let prefixed = rewritten(text, Language::Css, |before, rest| {
        let opening = match attribute_selector(before, rest) {
            Some(_) => "[",
            None if starts_compound(before) => "",
            None => return None,
        };
        let (prefix, after) = leading_word(&rest[opening.len()..]);
        let after = after.strip_prefix("\\:")?;
        let is_prefix = !prefix.is_empty() && prefix.chars().all(char::is_alphanumeric);
        is_prefix.then(|| (format!("{opening}{prefix}|"), rest.len() - after.len()))
    });
    (prefixed != text).then_some(prefixed)
}
