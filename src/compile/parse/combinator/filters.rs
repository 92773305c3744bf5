//! The filters of the combinator language: by an attribute's value, by text, and by state.

use super::compile::TermCompiler;
use super::{TextMethod, words_of};
use crate::compile::ir::{
    Aria, Axis, Comparison, Expr, Form, Function, Kind, Match, NodeTest, Space, Step, Test, Trait, ValueCase,
    Wording,
};
use crate::diagnostic::{Error, Result, Span, Warning};
use crate::markup::{collapse, is_space, matchable};

impl TermCompiler<'_> {
    pub(super) fn value_test(&mut self, name: &str, how: Match, text: &str, span: Span) -> Result<Expr> {
        let name = self.name(name, Space::None, span)?;
        if how == Match::Word && (text.is_empty() || text.contains(|c: char| c.is_ascii_whitespace())) {
            self.warnings.push(
                Warning::new("not-one-word", format!("{text:?} is not one word, so it never matches"))
                    .at(span)
                    .with_help("give each word on its own"),
            );
            return Ok(Kind::Boolean(false).at(span));
        }
        let fits_any_value = text.is_empty() && how != Match::Equals;
        let test = if fits_any_value {
            Test::has_attribute(name)
        } else {
            Test::attribute(name, how, text, ValueCase::Exact)
        };
        Ok(test.at(span))
    }

    pub(super) fn text_test(&mut self, method: TextMethod, text: &str, span: Span) -> Expr {
        let aria = |test| Test::Aria(test).at(span);
        let never_matches = match method {
            TextMethod::Named => return aria(Aria::Name(Match::Equals, matchable(text))),
            TextMethod::NameContains => return aria(Aria::Name(Match::Contains, matchable(text))),
            TextMethod::Labelled => return aria(Aria::Label(matchable(text))),
            TextMethod::Is => collapse(text) != text,
            TextMethod::Contains => text.contains("  ") || text.contains(|c| is_space(c) && c != ' '),
            TextMethod::Equals | TextMethod::OwnEquals => false,
        };
        if never_matches {
            let (name, collapsed) = (method.name(), collapse(text));
            let message = format!("`{name}` collapses the page's white space, so {text:?} never matches");
            self.warnings.push(
                Warning::new("uncollapsed-text", message).at(span).with_help(format!("write {collapsed:?}")),
            );
        }
        let operand = match method {
            TextMethod::Equals => Kind::Path(Vec::new()).at(span),
            TextMethod::OwnEquals => Step::along(Axis::Child, NodeTest::Text, span).into_path(),
            _ => Kind::Call(Function::NormalizeSpace, Vec::new()).at(span),
        };
        let text = Kind::String(text.to_owned()).at(span);
        match method {
            TextMethod::Contains => Kind::Call(Function::Contains, vec![operand, text]).at(span),
            _ => Kind::Compare(Comparison::Equal, Box::new(operand), Box::new(text)).at(span),
        }
    }
}

/// `.by_text('a')` and its like. A test id must always be the whole value.
pub(super) fn worded_test(method: &str, wording: &Wording, span: Span) -> Expr {
    let wording = match &wording.0 {
        Form::Text { text, .. } if method == "by_test_id" => &Wording::exact(text),
        _ => wording,
    };
    Test::Aria(Aria::says(words_of(method), wording)).at(span)
}

/// `.state(checked=True)`
pub(super) fn state_test(name: &str, value: &str, span: Span) -> Result<Expr> {
    let is_unseen = (name, value) == ("visible", "false");
    let state = Trait::new(name, if is_unseen { "true" } else { value }).ok_or_else(|| {
        Error::syntax(format!("there is no state `{name}` with the value {value}"), span)
            .with_help(format!("the states are {}", Trait::NAMES.join(", ")))
    })?;
    let test = Test::Aria(Aria::Trait(state)).at(span);
    Ok(if is_unseen { test.negated() } else { test })
}
