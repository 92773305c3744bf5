//! The stages and the tests that both calls and selector strings are made of.

use crate::compile::ir::{Aria, Axis, Expr, Kind, NodeTest, Reach, Stage, Step, Test, Trait, Wording, Words};
use crate::compile::parse::combinator::role;
use crate::diagnostic::{Error, Result, Span};
use crate::markup::roles::role_for_playwright;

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

/// A search by a text may find the element that it starts at. One by a label or an attribute may not.
pub(super) fn search(words: Words, wording: &Wording, span: Span) -> Stage {
    let is_text = matches!(words, Words::SmallestText | Words::OwnText);
    stage(if is_text { Axis::DescendantOrSelf } else { Axis::Descendant }, [says(words, wording, span)], span)
}

pub(super) fn filter(test: Expr, is_wanted: bool) -> Stage {
    let span = test.span;
    stage(Axis::Itself, [if is_wanted { test } else { test.negated() }], span)
}

pub(super) fn visible(span: Span) -> Expr {
    Test::Aria(Aria::Trait(Trait::Visible)).at(span)
}

/// What `getByRole` and `role=` ask of an element.
pub(super) struct RoleSearch {
    role: &'static str,
    takes_hidden: bool,
    tests: Vec<Expr>,
}

impl RoleSearch {
    pub fn new(word: &str, takes_hidden: bool, word_span: Span, span: Span) -> Result<Self> {
        let role = role_for_playwright(word).map_or_else(|| role(&word.to_lowercase(), word_span), Ok)?;
        Ok(Self { role, takes_hidden, tests: vec![Test::Aria(Aria::Cast { role, takes_hidden }).at(span)] })
    }

    /// `option` is `name` or `description`.
    pub fn add_text(&mut self, option: &str, wording: &Wording, span: Span) {
        let words = match (option, self.takes_hidden) {
            ("name", false) => Words::Name,
            ("name", true) => Words::NameWithHidden,
            (_, false) => Words::Description,
            (_, true) => Words::DescriptionWithHidden,
        };
        self.tests.push(says(words, wording, span));
    }

    pub fn add_state(&mut self, name: &str, value: &str, span: Span) -> Result<()> {
        let state = Trait::new(name, value).filter(|state| *state != Trait::Visible);
        let state = state
            .ok_or_else(|| Error::syntax(format!("a role cannot have `{value}` as its `{name}`"), span))?;
        if let Some(roles) = state.roles().filter(|roles| !roles.contains(&self.role)) {
            return Err(Error::syntax(format!("only these roles have `{name}`: {}", roles.join(", ")), span));
        }
        self.tests.push(Test::Aria(Aria::Trait(state)).at(span));
        Ok(())
    }

    pub fn into_stage(self, span: Span) -> Stage {
        stage(Axis::Descendant, self.tests, span)
    }
}

/// Up to its last place, a chain is one list. Each stage after that is one step of a path.
pub(super) fn joined(mut stages: Vec<Stage>, span: Span) -> Expr {
    let counted =
        stages.iter().rposition(|stage| !matches!(stage, Stage::Step(..))).map_or(0, |last| last + 1);
    let rest = stages.split_off(counted);
    let mut steps = Vec::new();
    if let Some(last) = stages.last().map(Stage::span) {
        let list_span = Span { start: span.start.min(last.start), ..last };
        steps.push(Step::group(Kind::Listed(stages).at(list_span)));
    }
    steps.extend(rest.into_iter().map(into_step));
    Kind::Path(steps).at(span)
}

/// A stage stays a list of its own if shadow roots mean anything else to it than to a step to descendants.
fn into_step(stage: Stage) -> Step {
    let is_child = |step: &Step| step.axis() == Some(Axis::Child);
    if let Stage::Step(expr, Reach::Piercing) = &stage
        && let Some([only]) = expr.steps()
        && !expr.any_step(&is_child)
    {
        return only.clone();
    }
    let span = stage.span();
    Step::group(Kind::Listed(vec![stage]).at(span))
}
