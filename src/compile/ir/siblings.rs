//! Restates positions within a step as positions among siblings, which need no context node.

use super::{Among, Axis, Expr, Kind, Motion, NodeTest, Series, Step, Test};
use crate::markup::Markup;

/// Each positional predicate takes in all those before it, so their number is bounded.
const MOST_POSITIONS: usize = 8;

impl Step {
    /// The same `child` step without positional predicates, if there is one.
    pub fn by_siblings(&self, markup: Markup) -> Option<Self> {
        let positions = self.predicates.iter().filter(|predicate| predicate.is_positional()).count();
        if self.axis() != Some(Axis::Child) || self.element_name().is_none() || positions > MOST_POSITIONS {
            return None;
        }
        let mut step = Self::new(self.motion.clone(), self.span);
        for predicate in &self.predicates {
            if !predicate.is_positional() {
                step.predicates.push(predicate.clone());
                continue;
            }
            let among = step.as_siblings(markup);
            let restated = restate(predicate, &|series| Test::Sibling(series, among.clone()))?;
            if matches!((&restated.kind, among), (Kind::Test(_), Among::Matching(_))) {
                // Being one of the matching siblings says all that came before.
                step = Self::along(Axis::Child, NodeTest::ANY, self.span);
            }
            step.predicates.push(restated);
        }
        Some(step)
    }

    /// The siblings that pass this step's name test and predicates, seen from one of them.
    pub fn as_siblings(&self, markup: Markup) -> Among {
        let Motion::Axis(_, test) = &self.motion else { return Among::Elements };
        if self.predicates.is_empty() && self.takes_any_element() {
            Among::Elements
        } else if self.predicates.is_empty()
            && self.element_name().is_some_and(|name| name.is_one_type(markup))
        {
            Among::SameType
        } else {
            let itself = Self::along(Axis::Itself, test.clone(), self.span);
            Among::Matching(Box::new(Self { predicates: self.predicates.clone(), ..itself }.into_path()))
        }
    }
}

fn restate(condition: &Expr, test: &dyn Fn(Series) -> Test) -> Option<Expr> {
    let each = |all: &[Expr]| all.iter().map(|one| restate(one, test)).collect::<Option<_>>();
    let kind = match &condition.kind {
        Kind::Test(Test::Position(series)) => Kind::Test(test(*series)),
        Kind::Not(inner) => Kind::Not(Box::new(restate(inner, test)?)),
        Kind::And(all) => Kind::And(each(all)?),
        Kind::Or(all) => Kind::Or(each(all)?),
        _ if condition.is_positional() => return None,
        other => other.clone(),
    };
    Some(kind.at(condition.span))
}
