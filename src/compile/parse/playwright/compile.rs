//! Gives a chain of calls its meaning in the IR.

use super::selector::{self, Part};
use super::stages::{RoleSearch, filter, joined, says, search, visible};
use crate::compile::chain::{Chain, ChainCall, Value};
use crate::compile::ir::limits::check_nesting;
use crate::compile::ir::{Expr, Kind, Reach, Stage, Wording, Words};
use crate::diagnostic::{Error, Result, Span};

/// `test_id` is the attribute that `getByTestId` reads.
pub(super) fn compile(chain: &Chain, test_id: &str) -> Result<Expr> {
    Builder { test_id, stages: Vec::new(), depth: 0, is_from_start: true, span: Span::default() }.expr(chain)
}

struct Builder<'a> {
    test_id: &'a str,
    stages: Vec<Stage>,
    /// How deep the IR nests here.
    depth: usize,
    /// Whether the chain searches from where the whole query does.
    is_from_start: bool,
    /// Of the calls so far.
    span: Span,
}

impl Builder<'_> {
    /// For a chain that is an argument of this one.
    fn inner(&self, is_from_start: bool) -> Self {
        Self { stages: Vec::new(), depth: self.depth + 1, is_from_start, ..*self }
    }

    fn expr(mut self, chain: &Chain) -> Result<Expr> {
        self.chain(chain)?;
        Ok(joined(self.stages, self.span))
    }

    fn stages(mut self, chain: &Chain) -> Result<Vec<Stage>> {
        self.chain(chain)?;
        Ok(self.stages)
    }

    fn chain(&mut self, chain: &Chain) -> Result<()> {
        for (place, call) in chain.0.iter().enumerate() {
            self.span = Span { end: call.span.end, ..chain.0[0].span };
            let is_last = place + 1 == chain.0.len() && call.options.is_empty();
            self.call(call, is_last)?;
        }
        Ok(())
    }

    fn deepen(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        check_nesting(self.depth, span)
    }

    fn call(&mut self, call: &ChainCall, is_last: bool) -> Result<()> {
        let (method, span) = (call.method, call.span);
        if self.stages.is_empty() && method != "locator" && !method.starts_with("getBy") {
            return Err(Error::syntax(format!("`{method}` needs a locator before it"), span));
        }
        check_nesting(self.depth, span)?;
        match (method, &call.argument) {
            ("locator", Some((Value::Text(text), span))) => self.selector(text, is_last, *span)?,
            ("locator", Some((Value::Chain(inner), span))) => {
                let stages = self.inner(self.is_at_start()).stages(inner)?;
                self.stages.push(Stage::Step(Kind::Listed(stages).at(*span), Reach::Piercing));
            }
            ("getByRole", Some((Value::Text(word), word_span))) => {
                self.stages.push(by_role(call, word, *word_span)?);
                return Ok(());
            }
            (_, Some((value @ (Value::Text(_) | Value::Pattern(_)), _)))
                if method.starts_with("getBy") && method != "getByRole" =>
            {
                let wording = wording(value, call.is_set("exact") || method == "getByTestId", span)?;
                self.stages.push(search(self.words_of(method), &wording, span));
            }
            ("or", Some((Value::Chain(other), _))) => self.or(other, span)?,
            ("and", Some((Value::Chain(other), _))) => self.and(other, span)?,
            ("first", None) => self.nth(0, span)?,
            ("last", None) => self.nth(-1, span)?,
            ("nth", Some((Value::Number(index), _))) => self.nth(*index, span)?,
            ("filter", None) | ("describe", Some((Value::Text(_), _))) => {}
            (_, Some((_, span))) => {
                return Err(Error::syntax(format!("`{method}` cannot take this argument"), *span));
            }
            (_, None) => return Err(Error::syntax(format!("`{method}` needs an argument"), span)),
        }
        call.options.iter().try_for_each(|(name, value, span)| self.option(name, value, *span))
    }

    fn is_at_start(&self) -> bool {
        self.is_from_start && self.stages.is_empty()
    }

    fn words_of(&self, method: &str) -> Words {
        let attribute = |name: &str| Words::Attribute(name.to_ascii_lowercase());
        match method {
            "getByText" => Words::SmallestText,
            "getByLabel" => Words::Label,
            "getByPlaceholder" => attribute("placeholder"),
            "getByAltText" => attribute("alt"),
            "getByTitle" => attribute("title"),
            _ => attribute(self.test_id),
        }
    }

    fn selector(&mut self, text: &str, is_last: bool, span: Span) -> Result<()> {
        for part in selector::parts(text, self.is_at_start(), is_last, span)? {
            match part {
                Part::Stage(Stage::Nth(index, _)) => self.nth(index, span)?,
                Part::Stage(stage) => self.stages.push(stage),
                Part::Call(call) => self.call(&call, false)?,
            }
        }
        Ok(())
    }

    fn nth(&mut self, index: i64, span: Span) -> Result<()> {
        if self.stages.is_empty() {
            return Err(Error::syntax("`nth=` needs a selector before it", span));
        }
        self.stages.push(Stage::Nth(index, span));
        self.deepen(span)
    }

    /// A run of them is one union.
    fn or(&mut self, other: &Chain, span: Span) -> Result<()> {
        let other = self.inner(self.is_from_start).expr(other)?;
        if let [Stage::Step(Expr { kind: Kind::Union(branches), span }, Reach::Merging)] =
            &mut self.stages[..]
        {
            branches.push(other);
            *span = self.span;
            return Ok(());
        }
        let both = vec![joined(std::mem::take(&mut self.stages), self.span), other];
        self.stages.push(Stage::Step(Kind::Union(both).at(self.span), Reach::Merging));
        self.deepen(span)
    }

    /// The matches come in the order of the other side.
    fn and(&mut self, other: &Chain, span: Span) -> Result<()> {
        self.deepen(span)?;
        let other = self.inner(self.is_from_start).stages(other)?;
        let before = joined(std::mem::replace(&mut self.stages, other), self.span);
        self.stages.push(Stage::Within(before));
        Ok(())
    }

    fn option(&mut self, name: &str, value: &Value, span: Span) -> Result<()> {
        let is_wanted = !name.starts_with("hasNot");
        let stage = match (name, value) {
            ("exact", Value::Truth(_)) => return Ok(()),
            ("hasText" | "hasNotText", Value::Text(text)) if text.is_empty() => return Ok(()),
            ("hasText" | "hasNotText", _) => {
                filter(says(Words::Text, &wording(value, false, span)?, span), is_wanted)
            }
            ("has" | "hasNot", Value::Chain(inner)) => {
                filter(self.inner(false).expr(inner)?.kind.at(span), is_wanted)
            }
            ("visible", Value::Truth(truth)) => filter(visible(span), *truth),
            _ => return Err(wrong_value(name, span)),
        };
        self.stages.push(stage);
        Ok(())
    }
}

fn wrong_value(option: &str, span: Span) -> Error {
    Error::syntax(format!("`{option}` cannot take this value"), span)
}

fn wording(value: &Value, is_exact: bool, span: Span) -> Result<Wording> {
    match value {
        Value::Text(text) if is_exact => Ok(Wording::exact(text)),
        Value::Text(text) => Ok(text.as_str().into()),
        Value::Pattern(pattern) => Ok(pattern.clone().into()),
        _ => Err(Error::syntax("expected a string or a regular expression", span)),
    }
}

fn by_role(call: &ChainCall, word: &str, word_span: Span) -> Result<Stage> {
    let up_to_word = Span { end: word_span.end, ..call.span };
    let mut search = RoleSearch::new(word, call.is_set("includeHidden"), word_span, up_to_word)?;
    for (name, value, span) in &call.options {
        match (*name, value) {
            ("exact" | "includeHidden", Value::Truth(_)) => {}
            ("exact" | "includeHidden", _) => return Err(wrong_value(name, *span)),
            ("name" | "description", _) => {
                search.add_text(name, &wording(value, call.is_set("exact"), *span)?, *span)
            }
            (_, Value::Truth(truth)) => search.add_state(name, &truth.to_string(), *span)?,
            (_, Value::Number(number)) => search.add_state(name, &number.to_string(), *span)?,
            (_, Value::Text(text)) if text == "mixed" => search.add_state(name, text, *span)?,
            _ => return Err(wrong_value(name, *span)),
        }
    }
    Ok(search.into_stage(call.span))
}
