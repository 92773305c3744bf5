//! Paths: settles each step, and merges it with the one before.

use super::names::intersect;
use super::{Normaliser, Subject};
use crate::compile::ir::{Axis, Expr, Kind, Motion, Name, NodeTest, Series, Step, Test};
use crate::diagnostic::Span;
use crate::markup::Markup;

pub(super) static ANY_ELEMENT: Name = Name::ANY;

/// A path that is just a group is that group's expression.
pub(super) fn path_expr(mut steps: Vec<Step>, span: Span) -> Expr {
    if let [Step { motion: Motion::Group(_), predicates, .. }] = &steps[..]
        && predicates.is_empty()
        && let Some(Step { motion: Motion::Group(inner), .. }) = steps.pop()
    {
        return inner.kind.at(span);
    }
    Kind::Path(steps).at(span)
}

fn subject_of(step: &Step) -> Subject<'_> {
    match step.element_name() {
        Some(name) => Subject::Element(name),
        None if matches!(step.motion, Motion::Root) => Subject::Document,
        None if step.selects_elements(false) => Subject::Element(&ANY_ELEMENT),
        None => Subject::Unknown,
    }
}

impl Normaliser<'_> {
    pub(super) fn path(&self, steps: &[Step], subject: Subject<'_>) -> Vec<Step> {
        let mut path = Vec::with_capacity(steps.len() + 1);
        self.extend(&mut path, steps, subject);
        path
    }

    pub(super) fn extend(&self, path: &mut Vec<Step>, steps: &[Step], start: Subject<'_>) {
        for step in steps {
            let motion = match &step.motion {
                Motion::Root => Motion::Root,
                Motion::Scope if matches!(start, Subject::Document) => {
                    path.push(Step::new(Motion::Root, step.span));
                    Motion::Axis(Axis::Child, NodeTest::ANY)
                }
                Motion::Scope if step.predicates.is_empty() => continue,
                Motion::Scope => Motion::Axis(Axis::Itself, NodeTest::ANY),
                Motion::Axis(axis, test) => Motion::Axis(*axis, self.node_test(*axis, test, step.span)),
                Motion::Group(inner) => {
                    Motion::Group(Box::new(self.value(inner, path.last().map_or(start, subject_of))))
                }
            };
            let mut normal = Step { motion, predicates: Vec::with_capacity(step.predicates.len()), ..*step };
            if self.markup == Markup::Html && step.axis() == Some(Axis::Namespace) {
                // A browser has no namespace nodes.
                normal.predicates.push(Kind::Boolean(false).at(step.span));
            }
            for predicate in &step.predicates {
                let span = predicate.span;
                match &predicate.kind {
                    // The commonest predicate. As the first, it has nothing to be folded into.
                    Kind::Test(Test::Attribute(test)) if normal.predicates.is_empty() => {
                        normal.predicates.push(Test::Attribute(self.attribute_test(test, span)).at(span))
                    }
                    _ => {
                        let predicate = self.predicate(predicate, subject_of(&normal));
                        self.filter(&mut normal, predicate);
                    }
                }
            }
            self.append(path, normal);
        }
    }

    /// Adds a normalised predicate, folding it into the step's own test where it can.
    pub(super) fn filter(&self, step: &mut Step, predicate: Expr) {
        let span = predicate.span;
        let splits = matches!(predicate.kind, Kind::And(_)) && !predicate.uses_position();
        match predicate.kind {
            Kind::Boolean(true) => {}
            Kind::And(all) if splits => all.into_iter().for_each(|one| self.filter(step, one)),
            Kind::Test(Test::Position(series)) if gives_one(step) => {
                self.filter(step, Kind::Boolean(series.contains(1, 1)).at(span))
            }
            Kind::Test(Test::Position(series))
                if series == Series::only(1, false) && becomes_adjacent(step) =>
            {
                step.span = step.span.to(span);
            }
            Kind::Path(mut steps) if steps.first().is_some_and(|first| narrow_by_self(step, first)) => {
                steps.remove(0).predicates.into_iter().for_each(|inner| self.filter(step, inner));
                if !steps.is_empty() {
                    self.filter(step, Kind::Path(steps).at(span));
                }
            }
            kind => {
                let predicate = kind.at(span);
                if !self.narrow_attribute(step, &predicate)
                    && !super::idioms::completes_empty(step, &predicate)
                {
                    while step.predicates.pop_if(|last| super::idioms::implies(&predicate, last)).is_some() {}
                    step.predicates.push(predicate);
                }
            }
        }
    }

    /// `@*[name()='a']` is an attribute test by name.
    fn narrow_attribute(&self, step: &mut Step, predicate: &Expr) -> bool {
        step.axis() == Some(Axis::Attribute)
            && self.name_comparison(predicate, false).is_some_and(|name| narrow(step, &NodeTest::Name(name)))
    }

    /// Adds a normalised step, merging it with the last one where it can.
    pub(super) fn append(&self, path: &mut Vec<Step>, mut step: Step) {
        let is_uncounted = !step.is_positional();
        match (&mut step.motion, path.last_mut()) {
            (Motion::Group(_), _) => return self.append_group(path, step),
            (Motion::Axis(Axis::Itself, NodeTest::Node), _) if step.predicates.is_empty() => return,
            (Motion::Axis(Axis::Itself, _), Some(last))
                if is_uncounted && !matches!(last.motion, Motion::Root) =>
            {
                return self.filter(last, step.into_path());
            }
            (
                Motion::Axis(axis @ (Axis::Child | Axis::Descendant | Axis::DescendantOrSelf), _),
                Some(last),
            ) if is_uncounted && last.is_anywhere() => {
                *axis = if *axis == Axis::Child { Axis::Descendant } else { *axis };
                step.span = step.span.to(last.span);
                path.pop();
            }
            (Motion::Axis(axis @ Axis::Parent, test), Some(last))
                if is_uncounted && last.axis() == Some(Axis::Attribute) =>
            {
                // `@a/..` is the element that has the attribute.
                *axis = Axis::Itself;
                if *test == NodeTest::Node {
                    *test = NodeTest::ANY;
                }
                let attribute = path.split_off(path.len() - 1);
                step.predicates.insert(0, self.exists(attribute, Subject::Unknown, step.span));
                return self.append(path, step);
            }
            _ => {}
        }
        let is_named_child = step.axis() == Some(Axis::Child) && step.tag().is_some();
        if is_uncounted
            && is_named_child
            && matches!(&path[..], [Step { motion: Motion::Root, .. }, parent] if tests_every_element(parent))
        {
            // `//*[…]/h1` makes the test on far fewer elements as `//h1[parent::*[…]]`.
            let parent = Step { motion: Motion::Axis(Axis::Parent, NodeTest::ANY), ..path.remove(1) };
            step = step.along_instead(Axis::Descendant).with(parent.into_path());
        }
        path.push(step);
    }
}

/// Whether the step gives at most one node from each context node.
pub(super) fn gives_one(step: &Step) -> bool {
    let is_one = |test: &Expr| test.as_position().and_then(Series::single).is_some();
    step.axis().is_some_and(Axis::is_single) || step.predicates.iter().any(is_one)
}

/// `//*[…]`, where the tests are costly ones.
fn tests_every_element(step: &Step) -> bool {
    let is_costly = |test: &Expr| matches!(test.kind, Kind::Test(Test::Lang(_) | Test::State(_)));
    step.axis() == Some(Axis::Descendant)
        && step.takes_any_element()
        && step.predicates.first().is_some_and(is_costly)
        && !step.is_positional()
}

/// Turns `following-sibling::*` into the axis of its first element.
fn becomes_adjacent(step: &mut Step) -> bool {
    let bare = step.predicates.is_empty() && step.takes_any_element();
    match &mut step.motion {
        Motion::Axis(axis @ Axis::FollowingSibling, _) if bare => *axis = Axis::Next,
        Motion::Axis(axis @ Axis::PrecedingSibling, _) if bare => *axis = Axis::Previous,
        _ => return false,
    }
    true
}

/// `*[self::p]` is `p`. It tells whether the step has taken the test over.
fn narrow_by_self(step: &mut Step, itself: &Step) -> bool {
    matches!(&itself.motion, Motion::Axis(Axis::Itself, test)
        if step.axis().is_some_and(Axis::names_elements) && !itself.is_positional() && narrow(step, test))
}

/// Adds `test` to the step's own, unless that would change what positions count.
fn narrow(step: &mut Step, test: &NodeTest) -> bool {
    let is_positional = step.is_positional();
    let Motion::Axis(_, current) = &mut step.motion else { return false };
    match intersect(current, test) {
        Some(both) if !is_positional => {
            *current = both;
            true
        }
        Some(both) => both == *current,
        None => false,
    }
}
