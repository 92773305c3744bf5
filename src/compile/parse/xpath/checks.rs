//! What the grammar cannot say: the limit on nesting, the types of operands, and the functions that there are.

use super::tokens::NODE_TYPES;
use crate::compile::ir::limits::check_nesting;
use crate::compile::ir::{Expr, Function, Kind, Type};
use crate::compile::parse::Namespaces;
use crate::compile::regexes::pattern_of;
use crate::diagnostic::{Error, Result, Span};

/// Operators nest without brackets. Each counts as half a level.
pub(super) fn check_height(expr: &Expr) -> Result<()> {
    check_nesting(height(expr).div_ceil(2), expr.span)
}

fn height(expr: &Expr) -> usize {
    let mut tallest = 0;
    expr.for_each_child(&mut |child| tallest = tallest.max(height(child) + 1));
    tallest
}

pub(super) fn need_nodes(expr: &Expr, user: &str) -> Result<()> {
    match expr.value_type() {
        Type::Nodes => Ok(()),
        other => {
            Err(Error::syntax(format!("{user} needs nodes, but this is {}", other.described()), expr.span))
        }
    }
}

/// lxml's users bind a prefix of their choice to this. Here `re` needs no binding.
const EXSLT_REGEX: &str = "http://exslt.org/regular-expressions";

pub(super) fn function_named(name: &str, namespaces: &Namespaces<'_>, span: Span) -> Result<Function> {
    if name.strip_suffix(":test").is_some_and(|prefix| namespaces.given(prefix) == Some(EXSLT_REGEX)) {
        return Ok(Function::RegexTest);
    }
    Function::ALL.iter().copied().find(|function| function.name() == name).ok_or_else(|| {
        let error = Error::syntax(format!("XPath 1.0 has no function `{name}`"), span);
        match name {
            "replace" | "re:replace" => {
                error.with_help("use `translate()`, `substring-before()` or `substring-after()`")
            }
            "re:match" => error.with_help("`re:test()` tells whether a regular expression matches"),
            _ => error.suggest(name, Function::ALL.iter().map(|function| function.name()).chain(NODE_TYPES)),
        }
    })
}

/// A pattern that is written out is checked here, so that its error has a place and needs no document.
fn check_pattern(function: Function, arguments: &[Expr]) -> Result<()> {
    let flags = arguments.get(2).map_or(Some(""), Expr::as_str);
    if let Some((source, flags)) = arguments[1].as_str().zip(flags) {
        pattern_of(function, source, flags).map_err(|error| error.at(arguments[1].span))?;
    }
    Ok(())
}

pub(super) fn call(function: Function, mut arguments: Vec<Expr>, span: Span) -> Result<Kind> {
    let name = function.name();
    if !function.arity().contains(&arguments.len()) {
        let wanted = match function.arity().into_inner() {
            (1, 1) => "1 argument".to_owned(),
            (least, most) if least == most => format!("{least} arguments"),
            (least, usize::MAX) => format!("at least {least} arguments"),
            (least, most) => format!("{least} or {most} arguments"),
        };
        return Err(Error::syntax(format!("`{name}()` takes {wanted}, not {}", arguments.len()), span));
    }
    if function.parameter(0) == Type::Nodes {
        arguments.iter().try_for_each(|argument| need_nodes(argument, &format!("`{name}()`")))?;
    }
    if matches!(function, Function::Matches | Function::RegexTest) {
        check_pattern(function, &arguments)?;
    }
    Ok(match function {
        Function::Not => Kind::Not(Box::new(arguments.remove(0))),
        Function::True | Function::False => Kind::Boolean(function == Function::True),
        _ => Kind::Call(function, arguments),
    })
}
