//! Slips that any language gets: quotes from a word processor, and a programming language's operators.

use super::scan::string_length;
use crate::compile::parse::Language;
use crate::markup::write_xpath_literal;

/// `text` with `rewrite` applied to each part that is not a string.
pub(super) fn outside_strings(
    mut text: &str,
    language: Language,
    rewrite: impl Fn(&str) -> String,
) -> String {
    let mut out = String::new();
    while let Some(start) = text.find(['\'', '"']) {
        let end = start + string_length(&text[start..], language);
        out.extend([&rewrite(&text[..start]), &text[start..end]]);
        text = &text[end..];
    }
    out + rewrite(text).as_str()
}

/// `[a=“b”]` is `[a="b"]`. The apostrophe in `“it’s”` is text.
pub(crate) fn straight_quotes(text: &str, language: Language) -> String {
    outside_strings(text, language, |code| {
        let chars: Vec<char> = code.chars().collect();
        let is_letter = |place: usize| chars.get(place).is_some_and(|c| c.is_alphanumeric());
        let straight = |(place, c): (usize, &char)| match c {
            '“' | '”' | '„' => '"',
            '‘' | '’' if !(is_letter(place.wrapping_sub(1)) && is_letter(place + 1)) => '\'',
            other => *other,
        };
        chars.iter().enumerate().map(straight).collect()
    })
}

/// `[.='Don't go']` is `[.="Don't go"]`: a string ends at a quote after which the query can go on.
pub(super) fn inner_quotes(mut text: &str, language: Language) -> String {
    let goes_on = |rest: &str| {
        let rest = rest.trim_start().to_ascii_lowercase();
        rest.is_empty()
            || ["]", ")", ",", "|", "=", "!=", "&&", "and ", "or ", "i]", "__"]
                .iter()
                .any(|next| rest.starts_with(next))
    };
    let mut out = String::new();
    while let Some(start) = text.find(['\'', '"']) {
        out.push_str(&text[..start]);
        let string = &text[start..];
        let length = string_length(string, language);
        let quotes = string.match_indices(&string[..1]).map(|(place, _)| place + 1);
        let meant =
            quotes.filter(|end| *end >= length).find(|end| goes_on(&string[*end..])).unwrap_or(length);
        match language {
            _ if meant == length => out.push_str(&string[..length]),
            Language::XPath | Language::Etree | Language::Playwright => {
                write_xpath_literal(&string[1..meant - 1], &mut out)
            }
            _ => out.push_str(&double_quoted(&string[1..meant - 1])),
        }
        text = &string[meant..];
    }
    out + text
}

pub(super) fn double_quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\\\""))
}

/// `@a=='b' && @c` is `@a='b' and @c`.
pub(super) fn operators(text: &str, language: Language) -> String {
    const OF_XPATH: &[(&str, &str)] = &[
        ("<>", "!="),
        (" && ", " and "),
        ("&&", " and "),
        (" & ", " and "),
        (" || ", " or "),
        ("||", " or "),
        (" AND ", " and "),
        (" And ", " and "),
        (" OR ", " or "),
        (" Or ", " or "),
        ("NOT(", "not("),
        ("!(", "not("),
    ];
    const OF_CSS: &[(&str, &str)] = &[(" && ", "]["), ("&&", "]["), (" and ", "]["), (" AND ", "][")];
    const OF_COMBINATORS: &[(&str, &str)] = &[(" && ", ", "), (" and ", ", "), (" AND ", ", "), ("||", "|")];
    let of_language = match language {
        Language::XPath => OF_XPATH,
        Language::Elkweri => OF_COMBINATORS,
        Language::Css | Language::Etree | Language::Playwright => OF_CSS,
    };
    let all = [("!==", "!="), ("===", "="), ("==", "=")].iter().chain(of_language);
    outside_strings(text, language, |code| {
        all.clone().fold(code.to_owned(), |code, (typed, meant)| code.replace(typed, meant))
    })
}
