//! Gives a chain of calls its meaning in the IR.

use super::selector;
use crate::compile::chain::{Call, Chain, Value};
use crate::compile::ir::limits::check_nesting;
use crate::compile::ir::{Aria, Axis, Expr, Kind, NodeTest, Reach, Stage, Step, Test, Trait, Wording, Words};
use crate::compile::parse::combinator::role;
use crate::diagnostic::{Error, Result, Span};

pub(super) struct Compiler<'a> {
    pub test_id: &'a str,
}

/// The elements on that axis that pass the tests.
pub(super) fn stage(axis: Axis, tests: impl IntoIterator<Item = Expr>, span: Span) -> Stage {
    let step = Step {
        predicates: tests.into_iter().collect(),
        ..Step::along(axis, NodeTest::ANY, Span { end: span.start, ..span })
    };
    Stage::Step(Kind::Path(vec![step]).at(span), Reach::Piercing)
}

pub(super) fn says(words: Words, wording: &Wording, span: Span) -> Expr {
    Test::Aria(Aria::says(words, wording)).at(span)
}

pub(super) fn visible(is_wanted: bool, span: Span) -> Expr {
    let test = Test::Aria(Aria::Trait(Trait::Visible)).at(span);
    if is_wanted { test } else { test.negated() }
}

/// A state as `getByRole` and `role=` take it.
pub(super) fn state(role: &str, name: &str, value: &str, span: Span) -> Result<Expr> {
    let own = Trait::new(name, value).filter(|own| *own != Trait::Visible);
    let own =
        own.ok_or_else(|| Error::syntax(format!("a role cannot have `{value}` as its `{name}`"), span))?;
    match own.roles().filter(|roles| !roles.contains(&role)) {
        Some(roles) => {
            Err(Error::syntax(format!("only these roles have `{name}`: {}", roles.join(", ")), span))
        }
        None => Ok(Test::Aria(Aria::Trait(own)).at(span)),
    }
}

/// Up to its last place, a chain is one list. The stages after that are ordinary steps, unless shadow roots mean something else to them.
fn joined(mut stages: Vec<Stage>, span: Span) -> Expr {
    let counted =
        stages.iter().rposition(|stage| !matches!(stage, Stage::Step(..))).map_or(0, |last| last + 1);
    let rest = stages.split_off(counted);
    let end = |stage: &Stage| match stage {
        Stage::Step(own, _) | Stage::Within(own) => own.span,
        Stage::Nth(_, span) => *span,
    };
    let list = stages
        .last()
        .map(|last| span.start.min(end(last).start))
        .map(|start| Span { start, ..end(&stages[stages.len() - 1]) });
    let mut steps = Vec::from_iter(list.map(|span| Step::group(Kind::Listed(stages).at(span))));
    for stage in rest {
        let (span, Stage::Step(expr, reach)) = (end(&stage), stage) else { continue };
        match expr.kind {
            Kind::Path(own) if reach != Reach::Light && !has_children(&own) => steps.extend(own),
            kind => steps.push(Step::group(Kind::Listed(vec![Stage::Step(kind.at(span), reach)]).at(span))),
        }
    }
    Kind::Path(steps).at(span)
}

fn has_children(steps: &[Step]) -> bool {
    let is_child = |step: &Step| step.axis() == Some(Axis::Child);
    steps.iter().any(|step| is_child(step) || step.children().any(|own| own.any_step(&is_child)))
}

impl Compiler<'_> {
    pub fn query(&self, chain: &Chain) -> Result<Expr> {
        self.expr(chain, 0)
    }

    fn expr(&self, chain: &Chain, depth: usize) -> Result<Expr> {
        Ok(joined(self.stages(chain, depth)?, whole(chain)))
    }

    fn stages(&self, chain: &Chain, mut depth: usize) -> Result<Vec<Stage>> {
        let mut stages = Vec::new();
        for call in &chain.0 {
            let (span, so_far) = (call.span, Span { end: call.span.end, ..chain.0[0].span });
            let is_search = call.method == "locator" || call.method.starts_with("getBy");
            if stages.is_empty() && !is_search {
                return Err(Error::syntax(format!("`{}` needs a locator before it", call.method), span));
            }
            depth += usize::from(matches!(call.method, "and" | "or" | "first" | "last" | "nth"));
            check_nesting(depth, span)?;
            match (call.method, call.argument.as_ref().map(|(value, span)| (value, *span))) {
                ("locator", Some((Value::Text(text), span))) => {
                    let more = selector::stages(text, stages.is_empty() && depth == 0, span)?;
                    depth += more.iter().filter(|own| matches!(own, Stage::Nth(..))).count();
                    check_nesting(depth, span)?;
                    stages.extend(more);
                }
                ("locator", Some((Value::Chain(inner), span))) => {
                    stages.push(Stage::Step(
                        Kind::Listed(self.stages(inner, depth + 1)?).at(span),
                        Reach::Piercing,
                    ));
                }
                ("getByRole", Some((Value::Text(word), _))) => stages.push(by_role(call, word)?),
                (method, Some((value @ (Value::Text(_) | Value::Pattern(_)), _)))
                    if method.starts_with("getBy") && method != "getByRole" =>
                {
                    let attribute =
                        |name: &str| (Axis::Descendant, Words::Attribute(name.to_ascii_lowercase()));
                    let (axis, words) = match method {
                        "getByText" => (Axis::DescendantOrSelf, Words::SmallestText),
                        "getByLabel" => (Axis::Descendant, Words::Label),
                        "getByPlaceholder" => attribute("placeholder"),
                        "getByAltText" => attribute("alt"),
                        "getByTitle" => attribute("title"),
                        _ => attribute(self.test_id),
                    };
                    let wording = wording(value, call.is_set("exact") || method == "getByTestId", span)?;
                    stages.push(stage(axis, [says(words, &wording, span)], span));
                }
                ("or", Some((Value::Chain(other), _))) => {
                    let both = vec![joined(stages, so_far), self.expr(other, depth + 1)?];
                    stages = vec![Stage::Step(Kind::Union(both).at(so_far), Reach::Merging)];
                }
                ("and", Some((Value::Chain(other), _))) => {
                    let before =
                        joined(std::mem::replace(&mut stages, self.stages(other, depth + 1)?), so_far);
                    stages.push(Stage::Within(before));
                }
                ("first", None) => stages.push(Stage::Nth(0, span)),
                ("last", None) => stages.push(Stage::Nth(-1, span)),
                ("nth", Some((Value::Number(index), _))) => stages.push(Stage::Nth(*index, span)),
                ("filter", None) | ("describe", Some((Value::Text(_), _))) => {}
                (method, argument) => {
                    let why =
                        if argument.is_some() { "cannot take this argument" } else { "needs an argument" };
                    return Err(Error::syntax(
                        format!("`{method}` {why}"),
                        argument.map_or(span, |(_, span)| span),
                    ));
                }
            }
            for (name, value, span) in &call.options {
                let test = match (*name, value) {
                    ("hasText" | "hasNotText", Value::Text(text)) if text.is_empty() => continue,
                    ("hasText" | "hasNotText", _) => says(Words::Text, &wording(value, false, *span)?, *span),
                    ("has" | "hasNot", Value::Chain(inner)) => self.expr(inner, depth + 1)?.kind.at(*span),
                    ("visible", Value::Truth(truth)) => visible(*truth, *span),
                    ("exact" | "includeHidden", Value::Truth(_)) => continue,
                    _ if call.method == "getByRole" && !matches!(*name, "exact" | "includeHidden") => {
                        continue;
                    }
                    _ => return Err(Error::syntax(format!("`{name}` cannot take this value"), *span)),
                };
                stages.push(stage(
                    Axis::Itself,
                    [if name.starts_with("hasNot") { test.negated() } else { test }],
                    *span,
                ));
            }
        }
        Ok(stages)
    }
}

fn whole(chain: &Chain) -> Span {
    chain.0.iter().map(|call| call.span).reduce(Span::to).unwrap_or_default()
}

fn wording(value: &Value, is_exact: bool, span: Span) -> Result<Wording> {
    match value {
        Value::Text(text) if is_exact => Ok(Wording::exact(text)),
        Value::Text(text) => Ok(text.as_str().into()),
        Value::Pattern(pattern) => Ok(pattern.clone().into()),
        _ => Err(Error::syntax("expected a string or a regular expression", span)),
    }
}

fn by_role(call: &Call, word: &str) -> Result<Stage> {
    let word_span = call.argument.as_ref().map_or(call.span, |(_, span)| *span);
    let role = role(&word.to_lowercase(), word_span)?;
    let cast = Aria::Cast { role, takes_hidden: call.is_set("includeHidden") };
    let mut tests = vec![Test::Aria(cast).at(Span { end: word_span.end, ..call.span })];
    for (name, value, span) in &call.options {
        tests.push(match (*name, value) {
            ("exact" | "includeHidden", _) => continue,
            ("name", _) => says(Words::Name, &wording(value, call.is_set("exact"), *span)?, *span),
            (_, Value::Truth(truth)) => state(role, name, &truth.to_string(), *span)?,
            (_, Value::Number(number)) => state(role, name, &number.to_string(), *span)?,
            (_, Value::Text(text)) if text == "mixed" => state(role, name, text, *span)?,
            _ => return Err(Error::syntax(format!("`{name}` cannot take this value"), *span)),
        });
    }
    Ok(stage(Axis::Descendant, tests, call.span))
}
