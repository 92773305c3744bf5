//! A chain of Playwright's as a path, for a page without shadow roots.

use super::{Normaliser, Purpose, Subject};
use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Reach, Series, Stage, Step, Test};
use crate::diagnostic::Span;

impl Normaliser<'_> {
    /// It stays a list for a search, and where the list's order matters and is not the document's.
    pub(super) fn listed(&self, stages: &[Stage], subject: Subject<'_>, span: Span) -> Expr {
        let is_from_page = matches!(subject, Subject::Document);
        if self.purpose == Purpose::Translation
            && let Some(path) = as_path(stages, is_from_page, span)
        {
            return self.value(&path, subject);
        }
        let settled = stages.iter().enumerate().map(|(place, stage)| match stage {
            Stage::Step(expr, reach) => {
                Stage::Step(self.value(expr, if place == 0 { subject } else { Subject::Unknown }), *reach)
            }
            Stage::Within(expr) => Stage::Within(self.value(expr, subject)),
            Stage::Without(expr) => Stage::Without(self.value(expr, subject)),
            Stage::Nth(..) => stage.clone(),
        });
        Kind::Listed(settled.collect()).at(span)
    }
}

fn as_path(stages: &[Stage], is_from_page: bool, span: Span) -> Option<Expr> {
    let mut steps = Vec::new();
    let mut order = Order::Single;
    for stage in stages {
        match stage {
            Stage::Step(expr, _) => steps.push(Step::group(expr.clone())),
            Stage::Nth(index, span) if order != Order::Playwrights => {
                let so_far = Kind::Path(std::mem::take(&mut steps)).at(*span);
                steps.push(Step::group(so_far).with(Test::Position(Series::index(*index)).at(*span)));
            }
            Stage::Within(other) | Stage::Without(other) if is_from_page => {
                let whole =
                    Kind::Path(vec![Step::new(Motion::Root, span), Step::group(other.clone())]).at(span);
                let test = Test::Matches(Box::new(whole)).at(span);
                let test = if matches!(stage, Stage::Within(_)) { test } else { test.negated() };
                steps.push(Step::along(Axis::Itself, NodeTest::ANY, span).with(test));
            }
            Stage::Nth(..) | Stage::Within(_) | Stage::Without(_) => return None,
        }
        order = order.after(stage);
    }
    Some(Kind::Path(steps).at(span))
}

/// What is known of a list.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// It has one element at most.
    Single,
    Documents,
    Playwrights,
}

impl Order {
    fn after(self, stage: &Stage) -> Self {
        let (expr, reach) = match stage {
            Stage::Step(expr, reach) => (expr, *reach),
            Stage::Nth(..) => return Self::Single,
            Stage::Within(_) | Stage::Without(_) => return self,
        };
        let is_filter = matches!(expr.steps(), Some([only]) if only.axis() == Some(Axis::Itself));
        match (self, &expr.kind) {
            _ if is_filter => self,
            (Self::Single, Kind::Listed(inner)) if reach != Reach::Merging => {
                inner.iter().fold(self, Self::after)
            }
            (Self::Single, _) => Self::Documents,
            (Self::Documents, _) if expr.branches().iter().all(keeps_order) => Self::Documents,
            _ => Self::Playwrights,
        }
    }
}

/// Whether all that it finds from an element is within that, and is also found from the element's ancestors.
fn keeps_order(expr: &Expr) -> bool {
    let steps = expr.steps().unwrap_or_default();
    let first = steps.iter().find(|step| step.axis() != Some(Axis::Itself) || !step.predicates.is_empty());
    let searches = |step: &Step| {
        matches!(step.axis(), Some(Axis::Descendant | Axis::DescendantOrSelf)) && !step.is_positional()
    };
    first.is_some_and(searches) && expr.least_descent(0).is_some()
}
