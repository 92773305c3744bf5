//! CSS selectors as paths: down from the start, or turned round to test an element.

use super::{Normaliser, Subject};
use crate::compile::ir::{Axis, Kind, Motion, NodeTest, Origin, Step, Test};
use crate::diagnostic::Span;

impl Normaliser<'_> {
    /// From an element, a selector picks among its descendants but may match the rest anywhere, as `querySelectorAll` does.
    pub(super) fn selector(&self, elements: &[Step], then: &[Step], span: Span) -> Vec<Step> {
        let root = Step::new(Motion::Root, Span { end: span.start, ..span });
        let mut path = Vec::with_capacity(elements.len() + then.len() + 1);
        let goes_down = |step: &Step| matches!(step.axis(), Some(Axis::Child | Axis::Descendant));
        match (self.origin, elements) {
            (Origin::Document, _) => {
                path.push(root);
                self.extend(&mut path, elements, Subject::Document);
            }
            (Origin::Element, [] | [_]) if !elements.iter().any(Step::has_scope) => {
                self.extend(&mut path, elements, Subject::Unknown)
            }
            (Origin::Element, [scope @ Step { motion: Motion::Axis(_, test), .. }, rest @ ..])
                if scope.has_scope() && rest.first().map_or(!then.is_empty(), goes_down) =>
            {
                let test = if *test == NodeTest::ANY { NodeTest::Node } else { test.clone() };
                let itself = Step { motion: Motion::Axis(Axis::Itself, test), ..scope.at_scope() };
                self.extend(&mut path, &[itself], Subject::Unknown);
                self.extend(&mut path, rest, Subject::Unknown);
            }
            (Origin::Element, _) => {
                let whole =
                    Kind::Path(std::iter::once(root).chain(elements.iter().cloned()).collect()).at(span);
                let step = Step::along(Axis::Descendant, NodeTest::ANY, span)
                    .with(Test::Matches(Box::new(whole)).at(span));
                self.extend(&mut path, &[step], Subject::Unknown);
            }
        }
        self.extend(&mut path, then, Subject::Unknown);
        path
    }

    /// The path that leads back from each element that an absolute, normalised path selects: `//ul/li` is `self::li/parent::ul`.
    pub(super) fn reversed(&self, steps: &[Step]) -> Option<Vec<Step>> {
        let [Step { motion: Motion::Root, .. }, steps @ ..] = steps else { return None };
        let mut reversed: Vec<Step> = Vec::with_capacity(steps.len());
        let mut is_after_anywhere = false;
        for step in steps {
            if step.is_anywhere() {
                is_after_anywhere = true;
                continue;
            }
            let mut step = if step.is_positional() { step.by_siblings(self.markup)? } else { step.clone() };
            step.element_name()?;
            let Motion::Axis(axis, _) = &mut step.motion else { return None };
            let arrival =
                match (std::mem::replace(axis, Axis::Itself), std::mem::take(&mut is_after_anywhere)) {
                    (Axis::Child, true) => Axis::Descendant,
                    (_, true) => return None,
                    (axis, false) => axis,
                };
            match (reversed.last_mut(), arrival) {
                (Some(Step { motion: Motion::Axis(axis, _), .. }), _) => *axis = arrival.inverse(),
                (_, Axis::Child) => step.predicates.push(Test::Root.at(step.span)),
                (_, Axis::Descendant) => {}
                _ => return None,
            }
            reversed.push(step);
        }
        reversed.reverse();
        (!is_after_anywhere && !reversed.is_empty()).then_some(reversed)
    }
}
