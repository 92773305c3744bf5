//! Python and Java source as statements of words, strings and signs. That is all that finding a locator needs.

use std::ops::Range;

use crate::Binding;

#[derive(PartialEq)]
pub(super) enum Kind {
    Word,
    /// A string's value, or `None` for one that is filled in at run time.
    Text(Option<String>),
    Sign,
}

pub(super) struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
    pub line: usize,
    /// How many brackets are open around it.
    pub depth: usize,
}

pub(super) struct Statement {
    pub tokens: Vec<Token>,
    /// The innermost class and function around it.
    pub class: String,
    pub function: Option<String>,
}

struct Scope {
    /// In Python, the indentation of its first line.
    indent: usize,
    class: String,
    function: Option<String>,
}

pub(super) fn statements(text: &str, language: Binding) -> Vec<Statement> {
    let is_java = language == Binding::Java;
    let (mut all, mut tokens, mut scopes) = (Vec::new(), Vec::<Token>::new(), Vec::new());
    let (mut place, mut line, mut depth) = (0, 1, 0_usize);
    while let Some(first) = text[place..].chars().next() {
        let rest = &text[place..];
        let through = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let (kind, length) = match first {
            '#' if !is_java => (None, rest.find('\n').unwrap_or(rest.len())),
            '/' if is_java && rest.starts_with("//") => (None, through("\n")),
            '/' if is_java && rest.starts_with("/*") => (None, through("*/")),
            '\\' => (None, if rest[1..].starts_with(['\r', '\n']) { through("\n") } else { 1 }),
            _ if first.is_whitespace() || first == '\u{FEFF}' => (None, first.len_utf8()),
            _ => token(rest, is_java),
        };
        let is_sign = kind == Some(Kind::Sign);
        let ends = if is_java {
            is_sign && (first == ';' && depth == 0 || matches!(first, '{' | '}'))
        } else {
            first == '\n' && depth == 0
        };
        if ends {
            finish(text, std::mem::take(&mut tokens), is_java.then_some(first), &mut scopes, &mut all);
            depth = 0;
        } else if let Some(kind) = kind {
            depth = depth.saturating_sub(usize::from(is_sign && matches!(first, ')' | ']' | '}')));
            push(text, &mut tokens, Token { kind, range: place..place + length, line, depth });
            depth += usize::from(is_sign && matches!(first, '(' | '[' | '{'));
        }
        line += rest[..length].matches('\n').count();
        place += length;
    }
    finish(text, tokens, is_java.then_some(';'), &mut scopes, &mut all);
    all
}

/// A string that is written in pieces, side by side or with `+`, is one token.
fn push(text: &str, tokens: &mut Vec<Token>, token: Token) {
    let plus = usize::from(tokens.last().is_some_and(|last| &text[last.range.clone()] == "+"));
    if let Kind::Text(Some(more)) = &token.kind
        && let Some(place) = tokens.len().checked_sub(1 + plus)
        && let Token { kind: Kind::Text(Some(value)), range, .. } = &mut tokens[place]
        && text[range.end..token.range.start].chars().all(|c| c.is_whitespace() || matches!(c, '+' | '\\'))
    {
        value.push_str(more);
        range.end = token.range.end;
        tokens.truncate(place + 1);
    } else {
        tokens.push(token);
    }
}

/// `ending` is the sign that ends a statement of Java.
fn finish(
    text: &str,
    tokens: Vec<Token>,
    ending: Option<char>,
    scopes: &mut Vec<Scope>,
    all: &mut Vec<Statement>,
) {
    let spelled = |token: &Token| &text[token.range.clone()];
    let indent = tokens
        .first()
        .map(|first| first.range.start - text[..first.range.start].rfind('\n').map_or(0, |end| end + 1));
    while ending.is_none() && scopes.last().zip(indent).is_some_and(|(scope, indent)| scope.indent >= indent)
    {
        scopes.pop();
    }
    let (class, function) =
        scopes.last().map(|scope| (scope.class.clone(), scope.function.clone())).unwrap_or_default();
    let named_by = |keywords: &[&str]| {
        let pair = tokens.windows(2).find(|pair| {
            pair[0].depth == 0 && keywords.contains(&spelled(&pair[0])) && pair[1].kind == Kind::Word
        })?;
        Some(spelled(&pair[1]).to_owned())
    };
    let method = || {
        let is_call =
            |three: &&[Token]| three[2].depth == 0 && spelled(&three[2]) == "(" && spelled(&three[0]) != "@";
        tokens.windows(3).find(is_call).map(|three| spelled(&three[1]).to_owned())
    };
    let opened = match (
        ending,
        named_by(if ending.is_some() { &["class", "interface", "enum", "record"] } else { &["class"] }),
    ) {
        (None | Some('{'), Some(name)) => Some((name, None)),
        (Some('{'), None) => Some((class.clone(), function.clone().or_else(method))),
        (None, None) => named_by(&["def"]).map(|name| (class.clone(), Some(name))),
        _ => None,
    };
    if ending == Some('}') {
        scopes.pop();
    }
    scopes.extend(opened.map(|(class, function)| Scope {
        indent: indent.unwrap_or_default(),
        class,
        function,
    }));
    if !tokens.is_empty() {
        all.push(Statement { tokens, class, function });
    }
}

fn token(rest: &str, is_java: bool) -> (Option<Kind>, usize) {
    let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').unwrap_or(rest.len());
    let prefix = rest[..word].to_ascii_lowercase();
    let is_prefix = word == 0 || !is_java && word <= 2 && prefix.chars().all(|c| "rubft".contains(c));
    let Some(quote) = rest[word..].chars().next().filter(|c| is_prefix && matches!(c, '"' | '\'')) else {
        return if word > 0 {
            (Some(Kind::Word), word)
        } else {
            (Some(Kind::Sign), rest.chars().next().map_or(1, char::len_utf8))
        };
    };
    let triple = quote.to_string().repeat(3);
    let fence = if rest[word..].starts_with(&triple) { &triple[..] } else { &triple[..1] };
    let body = &rest[word + fence.len()..];
    let mut chars = body.char_indices();
    while let Some((end, c)) = chars.next() {
        if c == '\\' {
            chars.next();
        } else if body[end..].starts_with(fence) {
            let is_filled_in = prefix.contains(['f', 't', 'b']) || is_java && fence != "\"";
            let value = if prefix.contains('r') { body[..end].to_owned() } else { unescaped(&body[..end]) };
            return (Some(Kind::Text((!is_filled_in).then_some(value))), word + 2 * fence.len() + end);
        } else if c == '\n' && fence.len() == 1 {
            return (Some(Kind::Text(None)), word + 1 + end);
        }
    }
    (Some(Kind::Text(None)), rest.len())
}

/// The escapes that the two languages share, and Python's. A pair of `\u` may be one character.
fn unescaped(mut body: &str) -> String {
    let mut units: Vec<u16> = Vec::new();
    while let Some((plain, escape)) = body.split_once('\\') {
        units.extend(plain.encode_utf16());
        let code = |digits: usize| {
            escape
                .get(1..=digits)
                .and_then(|own| u32::from_str_radix(own, 16).ok())
                .map(|code| (Some(code), 1 + digits))
        };
        let simple = |c: char| Some((Some(u32::from(c)), 1));
        let known = match escape.chars().next() {
            Some('n') => simple('\n'),
            Some('t') => simple('\t'),
            Some('r') => simple('\r'),
            Some(own @ ('\\' | '"' | '\'')) => simple(own),
            Some('\n') => Some((None, 1)),
            Some('x') => code(2),
            Some('u') => code(4),
            Some('U') => code(8),
            _ => None,
        };
        let (code, length) = known.unwrap_or((Some(u32::from('\\')), 0));
        match code.map(|code| (code, char::from_u32(code))) {
            Some((_, Some(c))) => units.extend(c.encode_utf16(&mut [0; 2]).iter()),
            Some((surrogate, None)) => units.push(surrogate as u16),
            None => {}
        }
        body = &escape[length..];
    }
    units.extend(body.encode_utf16());
    String::from_utf16_lossy(&units)
}
