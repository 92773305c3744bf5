//! A query of the combinator language as a Python expression. The two differ in the names that they allow.

use crate::markup::Vocabulary;

#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "and", "as", "assert", "async", "await", "break", "class", "continue", "def", "del", "elif", "else", "except",
    "finally", "for", "from", "global", "if", "import", "in", "is", "lambda", "nonlocal", "not", "or", "pass",
    "raise", "return", "try", "while", "with", "yield", "None",
];
/// The words of the language that are no tags.
const WORDS: [&str; 8] = ["page", "scope", "x", "any_field", "role", "tag", "True", "False"];

/// `my-card(aria-busy='true', for='a')` is `tag('my-card')(**{'aria-busy': 'true'}, for_='a')`.
pub(crate) fn python_expression(query: &str) -> String {
    let tokens = tokens(query);
    let (mut out, mut rest) = (String::new(), &tokens[..]);
    loop {
        let (written, after) = match rest {
            [] => return out,
            [name, lookup, "=", value, after @ ..] if is_string(name) && is_word(lookup) => {
                (format!("**{{{name} '{lookup}': {value}}}"), after)
            }
            [name, "=", value, after @ ..] => (keyword_argument(name, value), after),
            [".", method, after @ ..] => (format!(".{method}"), after),
            ["re", "(", source, ",", " ", flags, ")", after @ ..] => {
                let flags = flags.chars().filter(|flag| "ims".contains(*flag));
                let flags: Vec<_> = flags.map(|flag| format!("re.{}", flag.to_ascii_uppercase())).collect();
                let flags = if flags.is_empty() { "0".to_owned() } else { flags.join(" | ") };
                (format!("re.compile({source}, {flags})"), after)
            }
            ["re", "(", after @ ..] => ("re.compile(".to_owned(), after),
            [word, after @ ..] if needs_tag_call(word) => (format!("tag('{word}')"), after),
            [token, after @ ..] => ((*token).to_owned(), after),
        };
        out.push_str(&written);
        rest = after;
    }
}

fn keyword_argument(name: &str, value: &str) -> String {
    if is_string(name) {
        format!("**{{{name}: {value}}}")
    } else if name.contains(['-', ':']) {
        format!("**{{'{name}': {value}}}")
    } else if RESERVED.contains(&name) {
        format!("{name}_={value}")
    } else {
        format!("{name}={value}")
    }
}

/// Whether the word is a tag that `elkweri.tags` does not have under that name.
fn needs_tag_call(word: &str) -> bool {
    let is_tag = word.starts_with(|c: char| c.is_alphabetic() || c == '_') && !WORDS.contains(&word);
    let is_of_html = Vocabulary::of(word) == Vocabulary::Html || Vocabulary::is_shared(word);
    is_tag && (!is_of_html || RESERVED.contains(&word))
}

fn is_string(token: &str) -> bool {
    token.starts_with(['\'', '"'])
}

fn is_word(token: &str) -> bool {
    token.starts_with(is_word_char)
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | ':')
}

/// Each string, each word, and each other character.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let length = match first {
            '\'' | '"' => string_length(text, first),
            _ if is_word_char(first) => text.find(|c| !is_word_char(c)).unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        let (token, rest) = text.split_at(length);
        tokens.push(token);
        text = rest;
    }
    tokens
}

fn string_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((place, c)) = characters.next() {
        if c == quote {
            return place + 1;
        }
        if c == '\\' {
            characters.next();
        }
    }
    text.len()
}
