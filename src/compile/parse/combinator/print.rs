//! Writes a term that was built in Rust as text, so that errors and explanations can point into it.

use super::grammar::{keyword_name, name};
use super::string::quote;
use super::{Head, LOOKUPS, Operation, Term};
use crate::compile::ir::Form;
use crate::diagnostic::Span;

/// The precedence of calls and subscripts, above every combinator's.
const TIGHTEST: u8 = 5;

/// The text of `term`. Sets the term's spans to their places in it.
pub(crate) fn print(term: &mut Term) -> String {
    let mut out = String::new();
    write_term(term, 0, &mut out);
    out
}

fn precedence(operation: &Operation) -> u8 {
    match operation {
        Operation::Binary(combinator, _) => combinator.precedence(),
        _ => TIGHTEST,
    }
}

fn write_term(term: &mut Term, lowest: u8, out: &mut String) {
    // What has been written goes in parentheses when the next operation binds tighter than the last.
    let levels: Vec<u8> =
        term.operations.iter().map(|(operation, _)| precedence(operation)).chain([lowest]).collect();
    out.extend(levels.windows(2).filter(|pair| pair[0] < pair[1]).map(|_| '('));
    let start = out.len();
    write_head(&term.head, out);
    term.span = Span::new(start, out.len());
    for ((operation, span), pair) in term.operations.iter_mut().zip(levels.windows(2)) {
        if pair[0] < TIGHTEST {
            out.push(' ');
        }
        let start = out.len();
        write_operation(operation, out);
        *span = Span::new(start, out.len());
        if pair[0] < pair[1] {
            out.push(')');
        }
    }
}

fn write_head(head: &Head, out: &mut String) {
    match head {
        Head::Page => out.push_str("page"),
        Head::Scope => out.push_str("scope"),
        Head::Any => out.push('x'),
        Head::AnyField => out.push_str("any_field"),
        Head::Role(role) => out.push_str(&format!("role({})", quote(role))),
        Head::Tag(tag) => {
            let reserved = matches!(tag.as_str(), "page" | "scope" | "x" | "any_field" | "tag");
            if !reserved && matches!(name(tag), Ok((_, word)) if word == tag) {
                out.push_str(tag);
            } else {
                out.push_str(&format!("tag({})", quote(tag)));
            }
        }
    }
}

fn write_operation(operation: &mut Operation, out: &mut String) {
    let mut call = |method: &str, argument: &mut Term| {
        out.extend([".", method, "("]);
        write_term(argument, 0, out);
        ")".to_owned()
    };
    let text = match operation {
        Operation::Has(argument) => call("has", argument),
        Operation::Not(argument) => call("not_", argument),
        Operation::Closest(argument) => call("closest", argument),
        Operation::Binary(combinator, right) => {
            out.extend([combinator.symbol(), " "]);
            return write_term(right, combinator.precedence() + 1, out);
        }
        Operation::Id(id) => format!("({})", quote(&format!("#{id}"))),
        Operation::Class(class) => format!("({})", quote(&format!(".{class}"))),
        Operation::Present(name, present) => {
            format!("({}={})", keyword(name), if *present { "True" } else { "False" })
        }
        Operation::Value(name, how, value) => {
            let lookup =
                LOOKUPS.iter().find(|(_, known)| known == how).map(|(lookup, _)| format!("__{lookup}"));
            format!("({}{}={})", keyword(name), lookup.unwrap_or_default(), quote(value))
        }
        Operation::Index(index) => format!("[{index}]"),
        Operation::Position(index) => format!(".position({index})"),
        Operation::Attribute(name) => format!("[{}]", quote(name)),
        Operation::Text(method, text) => format!(".{}({})", method.name(), quote(text)),
        Operation::Says(method, wording) => match &wording.0 {
            Form::Text { text, any_case, .. } => {
                format!(".{method}({}{})", quote(text), if *any_case { "" } else { ", exact=True" })
            }
            Form::Pattern(pattern) if pattern.flags().is_empty() => {
                format!(".{method}(re({}))", quote(pattern.source()))
            }
            Form::Pattern(pattern) => {
                format!(".{method}(re({}, '{}'))", quote(pattern.source()), pattern.flags())
            }
        },
        Operation::State(name, value) => match &**value {
            "true" => format!(".state({}=True)", keyword(name)),
            "false" => format!(".state({}=False)", keyword(name)),
            _ if value.parse::<u32>().is_ok() => format!(".state({}={value})", keyword(name)),
            _ => format!(".state({}={})", keyword(name), quote(value)),
        },
        Operation::Embedded(language, text) => {
            format!(".{}({})", language.name(), quote(text))
        }
        Operation::Parent => ".parent()".to_owned(),
    };
    out.push_str(&text);
}

fn keyword(name: &str) -> String {
    let plain = matches!(keyword_name(name), Ok((_, word)) if word == name)
        && !name.contains("__")
        && !name.ends_with('_');
    if plain { name.to_owned() } else { quote(name) }
}
