//! The regular expressions of XPath's functions. Each has the meaning that its function's users know.

use std::str::Chars;

use crate::compile::ir::Function;
use crate::compile::pattern::Pattern;
use crate::diagnostic::{Error, ErrorKind, Result};

/// The pattern that a call of `matches()` or `re:test()` searches with.
pub(crate) fn pattern_of(function: Function, source: &str, flags: &str) -> Result<Pattern> {
    if function == Function::RegexTest { of_exslt(source, flags) } else { of_xpath(source, flags) }
}

/// As lxml has it: Python's syntax, and `g` changes nothing.
fn of_exslt(source: &str, flags: &str) -> Result<Pattern> {
    check_flags(Function::RegexTest, flags, "gi")?;
    let pattern = Pattern::python(source, 0)?;
    if flags.contains('i') { pattern.ignoring_case(true) } else { Ok(pattern) }
}

/// XPath 2.0 takes its syntax from XML Schema. That is rewritten as JavaScript's.
fn of_xpath(source: &str, flags: &str) -> Result<Pattern> {
    check_flags(Function::Matches, flags, "imsx")?;
    let (mut rest, mut rewritten) = (source.chars(), String::new());
    let (is_multiline, ignores_case) = (flags.contains('m'), flags.contains('i'));
    let mut is_in_class = false;
    while let Some(letter) = rest.next() {
        match letter {
            '\\' => rewritten.push_str(&escape(&mut rest, is_in_class, ignores_case)?),
            '[' if is_in_class => return Err(not_run("a class within a class")),
            '[' | ']' => {
                is_in_class = letter == '[';
                rewritten.push(letter);
            }
            _ if is_in_class => rewritten.push(letter),
            ' ' | '\t' | '\n' | '\r' if flags.contains('x') => {}
            '(' if rest.as_str().starts_with('?') && !rest.as_str().starts_with("?:") => {
                return Err(not_of_xpath("`(?`"));
            }
            '.' if flags.contains('s') => rewritten.push_str(r"[\s\S]"),
            '.' => rewritten.push_str(r"[^\n\r]"),
            // A line feed at the very end starts no line.
            '^' if is_multiline => rewritten.push_str(r"(?:^|(?<=\n)(?!$))"),
            '$' if is_multiline => rewritten.push_str(r"(?:(?=\n)|(?<!\n)$)"),
            _ => rewritten.push(letter),
        }
    }
    Pattern::new(&rewritten, if ignores_case { "iu" } else { "u" })
}

/// What follows a backslash. `\d` takes the digits of any script, and `\w` all but punctuation, spaces and controls.
fn escape(rest: &mut Chars<'_>, is_in_class: bool, ignores_case: bool) -> Result<String> {
    let class = |members: &str| if is_in_class { members.to_owned() } else { format!("[{members}]") };
    let Some(letter) = rest.next() else { return Err(not_of_xpath("a backslash at the end")) };
    Ok(match letter {
        'd' => class(r"\p{Nd}"),
        'D' => class(r"\P{Nd}"),
        'w' => class(r"\p{L}\p{M}\p{N}\p{S}"),
        'W' => class(r"\p{P}\p{Z}\p{C}"),
        's' => class(r" \t\n\r"),
        'S' => class(r"\x00-\x08\x0b\x0c\x0e-\x1f\x21-\u{10ffff}"),
        '-' => r"\x2d".to_owned(),
        'p' | 'P' => format!("\\{letter}{{{}}}", category(rest, ignores_case)?),
        'i' | 'I' | 'c' | 'C' => return Err(not_run(&format!("`\\{letter}`"))),
        _ if r"nrt\|.?*+(){}[]^$".contains(letter) || matches!(letter, '1'..='9') && !is_in_class => {
            format!("\\{letter}")
        }
        _ => return Err(not_of_xpath(&format!("`\\{letter}`"))),
    })
}

/// The `Lu` of `\p{Lu}`. XPath's flag `i` leaves a category as it is, which JavaScript's does not.
fn category<'a>(rest: &mut Chars<'a>, ignores_case: bool) -> Result<&'a str> {
    let braced = rest.as_str().strip_prefix('{').and_then(|inside| inside.split_once('}'));
    let (name, after) = braced.ok_or_else(|| not_of_xpath(r"`\p` without braces"))?;
    *rest = after.chars();
    match name {
        "Lu" | "Ll" | "Lt" if ignores_case => Err(not_run(&format!("`\\p{{{name}}}` and the flag `i`"))),
        _ if name.len() > 2 => Err(not_run(&format!("the block `{name}`"))),
        _ => Ok(name),
    }
}

fn check_flags(function: Function, flags: &str, known: &str) -> Result<()> {
    match flags.chars().find(|flag| !known.contains(*flag)) {
        Some(flag) => {
            Err(Error::new(ErrorKind::Syntax, format!("`{}()` has no flag `{flag}`", function.name()))
                .with_help(format!("give any of the letters `{known}`")))
        }
        None => Ok(()),
    }
}

const USE_PYTHON: &str = "`re:test()` takes a regular expression of Python's";

fn not_of_xpath(what: &str) -> Error {
    Error::new(ErrorKind::Syntax, format!("the regular expressions of `matches()` cannot have {what}"))
        .with_help(USE_PYTHON)
}

fn not_run(what: &str) -> Error {
    Error::limit(format!("`matches()` cannot run a regular expression with {what} here"))
        .with_help(USE_PYTHON)
}
