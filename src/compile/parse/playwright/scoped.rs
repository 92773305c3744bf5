//! Playwright's CSS as a stage. Unlike a browser, Playwright keeps every part of a selector within the element that it
//! searches from, also the parts inside `:is()` and `:not()`. In `:has()`, that element is the subject.

use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Reach, Stage, Step, Test};
use crate::compile::parse::css;
use crate::diagnostic::{Error, Result, Span};

/// `is_start` says that it searches from where the whole query does.
pub(super) fn by_css(text: &str, is_start: bool, span: Span) -> Result<Stage> {
    let mut expr = css::parse_for_playwright(text)?;
    expr.move_to(span);
    let reach = if is_list(&expr) { Reach::Merging } else { Reach::Piercing };
    let branches = expr.branches().iter().map(|branch| {
        let mut steps = branch.steps().unwrap_or_default().to_vec();
        let scope = Scope::of(&steps);
        // From the page, `:scope` is its root element.
        if is_start && scope == Scope::Parent {
            steps.insert(0, Step::new(Motion::Scope, span));
        }
        confined(steps, scope, span)
    });
    Ok(Stage::Step(Expr::union(branches.collect::<Result<_>>()?, span), reach))
}

/// `a, b` or `:is(a, b)`, whose matches Playwright sorts.
fn is_list(expr: &Expr) -> bool {
    let has_branches =
        |test: &Expr| matches!(&test.kind, Kind::Test(Test::Matches(inner)) if inner.branches().len() > 1);
    let is_only_lists = |last: &Step| {
        last.element_name().is_some_and(|name| name.is_any())
            && !last.predicates.is_empty()
            && last.predicates.iter().all(has_branches)
    };
    expr.steps().is_none_or(|steps| steps.last().is_some_and(is_only_lists))
}

/// What the parts of a selector must lie within.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Start,
    /// After `:scope`, or a combinator at the start.
    Parent,
}

impl Scope {
    fn of(steps: &[Step]) -> Self {
        match steps.first().and_then(Step::axis) {
            Some(Axis::Descendant) | None => Self::Start,
            Some(_) => Self::Parent,
        }
    }
}

/// `li:not(ul > .k) a` as: the `li`s, without what `ul > .k` finds from the same start, and then the `a`s in them.
fn confined(steps: Vec<Step>, scope: Scope, span: Span) -> Result<Expr> {
    let mut path = Vec::new();
    for mut step in steps {
        let mut sieves = Vec::new();
        for test in std::mem::take(&mut step.predicates) {
            match as_sieve(&test, scope)? {
                Some(sieve) => sieves.push(sieve),
                None => step.predicates.push(with_confined_has(test)?),
            }
        }
        path.push(step);
        if !sieves.is_empty() {
            let so_far = Stage::Step(Kind::Path(path).at(span), Reach::Piercing);
            path = vec![Step::group(Kind::Listed([vec![so_far], sieves].concat()).at(span))];
        }
    }
    Ok(Kind::Path(path).at(span))
}

/// `:has()` is the only test that is a choice among paths.
fn with_confined_has(test: Expr) -> Result<Expr> {
    let Kind::Or(paths) = &test.kind else { return Ok(test) };
    Ok(Kind::Or(paths.iter().map(confined_path).collect::<Result<_>>()?).at(test.span))
}

fn confined_path(path: &Expr) -> Result<Expr> {
    let steps = path.steps().unwrap_or_default();
    confined(steps.to_vec(), Scope::of(steps), path.span)
}

/// The stage for a test whose answer depends on the scope: one with a combinator, or `:nth-match()`.
fn as_sieve(test: &Expr, scope: Scope) -> Result<Option<Stage>> {
    let (inner, is_wanted) = match &test.kind {
        Kind::Not(inner) => (&**inner, false),
        _ => (test, true),
    };
    let Kind::Test(Test::Matches(selectors)) = &inner.kind else { return Ok(None) };
    if !inner.any(&mut depends_on_scope) {
        return Ok(None);
    }
    let found = selectors.branches().iter().map(|selector| from_scope(selector, scope));
    let found = Stage::Step(Expr::union(found.collect::<Result<_>>()?, test.span), Reach::Piercing);
    let found = Kind::Listed(vec![found]).at(test.span);
    Ok(Some(if is_wanted { Stage::Within(found) } else { Stage::Without(found) }))
}

fn depends_on_scope(test: &Expr) -> bool {
    let Kind::Test(Test::Matches(selectors)) = &test.kind else { return false };
    let is_compound =
        |selector: &Expr| matches!(selector.steps(), Some([_root, only]) if only.axis().is_some());
    !selectors.branches().iter().all(is_compound)
}

/// A selector that starts at the document, as a path from the scope.
fn from_scope(selector: &Expr, scope: Scope) -> Result<Expr> {
    let span = selector.span;
    let steps = selector.steps().and_then(|steps| steps.get(1..)).unwrap_or_default();
    let is_counted = |expr: &Expr| matches!(expr.kind, Kind::Listed(_));
    if scope == Scope::Parent && selector.any(&mut |expr| is_counted(expr)) {
        let error =
            Error::untranslatable("`:nth-match()` is not read after `:scope` or a leading combinator", span);
        return Err(error.with_help("use `.nth()`, which counts from 0"));
    }
    let path = match steps {
        [Step { motion: Motion::Group(list), .. }] => confined_list(list)?,
        _ => confined(steps.to_vec(), Scope::Start, span)?,
    };
    if scope == Scope::Start {
        return Ok(path);
    }
    // The document has no parent, and is its own scope.
    let either = [Axis::Parent, Axis::Itself].map(|axis| Step::along(axis, NodeTest::Node, span).into_path());
    Ok(Kind::Path(vec![Step::group(Kind::Union(either.into()).at(span)), Step::group(path)]).at(span))
}

/// The selectors and the place of `:nth-match()`.
fn confined_list(list: &Expr) -> Result<Expr> {
    let Kind::Listed(stages) = &list.kind else { return Ok(list.clone()) };
    let each = stages.iter().map(|stage| match stage {
        Stage::Step(selectors, reach) => {
            let branches = selectors.branches().iter().map(confined_path).collect::<Result<_>>()?;
            Ok(Stage::Step(Expr::union(branches, list.span), *reach))
        }
        other => Ok(other.clone()),
    });
    Ok(Kind::Listed(each.collect::<Result<_>>()?).at(list.span))
}
