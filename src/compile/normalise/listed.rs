//! A chain of Playwright's as a path, for a page without shadow roots.

use super::{Normaliser, Purpose, Subject};
use crate::compile::ir::{Axis, Expr, Kind, Motion, NodeTest, Series, Stage, Step, Test};
use crate::diagnostic::Span;

impl Normaliser<'_> {
    /// It stays a list for a search, and where the list's order matters and is not the document's.
    pub(super) fn listed(&self, stages: &[Stage], subject: Subject<'_>, span: Span) -> Expr {
        let is_from_page = matches!(subject, Subject::Document);
        if let Some(path) =
            as_path(stages, is_from_page, span).filter(|_| self.purpose == Purpose::Translation)
        {
            return self.value(&path, subject);
        }
        let settled = stages.iter().enumerate().map(|(place, stage)| match stage {
            Stage::Step(expr, reach) => {
                Stage::Step(self.value(expr, if place == 0 { subject } else { Subject::Unknown }), *reach)
            }
            Stage::Within(expr) => Stage::Within(self.value(expr, subject)),
            Stage::Nth(..) => stage.clone(),
        });
        Kind::Listed(settled.collect()).at(span)
    }
}

fn as_path(stages: &[Stage], is_from_page: bool, span: Span) -> Option<Expr> {
    let (mut steps, mut is_single, mut is_ordered) = (Vec::<Step>::new(), true, true);
    for stage in stages {
        match stage {
            Stage::Step(expr, _) => {
                let is_filter = matches!(expr.steps(), Some([only]) if only.axis() == Some(Axis::Itself));
                let is_inner_list = expr.any(&mut |own| matches!(&own.kind, Kind::Listed(inner) if as_path(inner, false, span).is_none()));
                is_ordered &=
                    is_filter || !is_inner_list && (is_single || expr.branches().iter().all(keeps_order));
                is_single &= is_filter;
                steps.push(Step::group(expr.clone()));
            }
            Stage::Nth(index, span) if is_ordered => {
                let so_far = Kind::Path(std::mem::take(&mut steps)).at(*span);
                steps.push(Step::group(so_far).with(Test::Position(Series::index(*index)).at(*span)));
                is_single = true;
            }
            Stage::Within(other) if is_from_page => {
                let whole =
                    Kind::Path(vec![Step::new(Motion::Root, span), Step::group(other.clone())]).at(span);
                steps.push(
                    Step::along(Axis::Itself, NodeTest::ANY, span)
                        .with(Test::Matches(Box::new(whole)).at(span)),
                );
            }
            Stage::Nth(..) | Stage::Within(_) => return None,
        }
    }
    Some(Kind::Path(steps).at(span))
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
