//! The rules for queries that are valid, but almost surely mistakes. Each query keeps its meaning, and gets a warning.
//!
//! They read the query as it was parsed, since normalising folds most of these mistakes away.

mod conditions;
mod habits;
mod steps;
mod typing;

pub(crate) use habits::HABITS;

use rustc_hash::FxHashSet;

use crate::compile::ir::{Expr, Kind};
use crate::compile::mend::{LONGEST, Typed};
use crate::compile::parse::{self, Language};
use crate::diagnostic::{Warning, advice, offered};
use crate::markup::Markup;

/// After this many warnings, one more counts the rest.
const LISTED: usize = 10;

/// `expr` is the parsed form of `typed`. `is_built` says that its text was printed from an expression.
pub(super) fn doubts(typed: Typed<'_>, expr: &Expr, markup: Markup, is_built: bool) -> Vec<Warning> {
    if typed.text.len() > LONGEST {
        return in_tree(expr, markup);
    }
    let habits = if markup == Markup::Html { habits::habits(typed) } else { habits::Habits::default() };
    let mut warnings = habits.warnings;
    if let Some((code, span, likely)) = habits.corrected.or_else(|| typing::likely(typed, expr, markup))
        && let Ok(meant) = parse::parse(likely.language, &likely.text, typed.namespaces)
    {
        let likely = typing::with_hyphens(likely, typed, &meant.expr);
        let help = match (typed.language, likely.language) {
            (Language::Elkweri, Language::Elkweri) => {
                advice!["write ", offered(likely.text.clone(), is_built)]
            }
            _ => likely.advice(typed.language),
        };
        warnings.push(Warning::new(code, likely.reason()).at(span).with_help(help));
        // The others are about the corrected text, so their own spans do not fit this one.
        warnings.extend(in_tree(&meant.expr, markup).into_iter().map(|other| other.at(expr.span)));
    } else {
        warnings.extend(in_tree(expr, markup));
    }
    warnings
}

fn in_tree(query: &Expr, markup: Markup) -> Vec<Warning> {
    let mut found: Vec<Warning> = steps::above_document(query).into_iter().collect();
    let is_html = markup == Markup::Html;
    query.walk(&mut |expr| match &expr.kind {
        Kind::Path(path) | Kind::Selector { elements: path, .. } => {
            for step in path {
                if is_html {
                    found.extend(steps::svg_name(step).or_else(|| steps::xml_name(step)));
                }
                found.extend(step.predicates.iter().filter_map(conditions::position_zero));
                found.extend(step.predicates.iter().filter_map(conditions::absolute_condition));
            }
            if is_html {
                found.extend(path.windows(2).filter_map(|pair| steps::missing_tbody(&pair[0], &pair[1])));
            }
        }
        Kind::Or(operands) => found.extend(operands.iter().filter_map(conditions::lone_string)),
        _ if is_html => {
            found.extend(conditions::upper_case_name(expr).or_else(|| conditions::missing_at(expr)))
        }
        _ => {}
    });
    let mut seen = FxHashSet::default();
    found.retain(|warning| seen.insert(warning.to_string()));
    if found.len() > LISTED {
        let rest = found.split_off(LISTED).len();
        found.push(
            Warning::new("more-warnings", format!("the query has {rest} more such doubts")).at(query.span),
        );
    }
    found
}
