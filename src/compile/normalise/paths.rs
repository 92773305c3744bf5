//! Paths: merges steps, dissolves groups, and turns selectors round.

use super::names::intersect;
use super::{Normaliser, Subject};
use crate::compile::ir::{Axis, Expr, Kind, Motion, Name, NodeTest, Origin, Series, Step, Test};
use crate::diagnostic::Span;
use crate::markup::Markup;

static ANY_ELEMENT: Name = Name::ANY;

/// Bounds the rewrites that nest what the query wrote flat.
const MOST_NESTED_STEPS: usize = 8;

/// A path that is just a group is that group's expression.
pub(super) fn path_expr(mut steps: Vec<Step>, span: Span) -> Expr {
    let is_bare_group =
        |step: &mut Step| matches!(step.motion, Motion::Group(_)) && step.predicates.is_empty();
    match (steps.len() == 1).then(|| steps.pop_if(is_bare_group)).flatten() {
        Some(Step { motion: Motion::Group(inner), .. }) => inner.kind.at(span),
        _ => Kind::Path(steps).at(span),
    }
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

    fn extend(&self, path: &mut Vec<Step>, steps: &[Step], start: Subject<'_>) {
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
        let plain = !step.is_positional();
        match (&mut step.motion, path.last_mut()) {
            (Motion::Group(_), _) => return self.append_group(path, step),
            (Motion::Axis(Axis::Itself, NodeTest::Node), _) if step.predicates.is_empty() => return,
            (Motion::Axis(Axis::Itself, _), Some(last)) if plain && !matches!(last.motion, Motion::Root) => {
                return self.filter(last, step.into_path());
            }
            (
                Motion::Axis(axis @ (Axis::Child | Axis::Descendant | Axis::DescendantOrSelf), _),
                Some(last),
            ) if plain && last.is_anywhere() => {
                *axis = if *axis == Axis::Child { Axis::Descendant } else { *axis };
                step.span = step.span.to(last.span);
                path.pop();
            }
            (Motion::Axis(axis @ Axis::Parent, test), Some(last))
                if plain && last.axis() == Some(Axis::Attribute) =>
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
        let is_named_child =
            step.axis() == Some(Axis::Child) && step.element_name().is_some_and(|name| name.local.is_some());
        if plain
            && is_named_child
            && matches!(&path[..], [Step { motion: Motion::Root, .. }, parent] if tests_every_element(parent))
        {
            // `//*[…]/h1` makes the test on far fewer elements as `//h1[parent::*[…]]`.
            let parent = Step { motion: Motion::Axis(Axis::Parent, NodeTest::ANY), ..path.remove(1) };
            step = step.along_instead(Axis::Descendant).with(parent.into_path());
        }
        path.push(step);
    }

    fn append_group(&self, path: &mut Vec<Step>, group: Step) {
        let positional = group.is_positional();
        let Step { motion: Motion::Group(mut inner), predicates, span, .. } = group else { return };
        if !path.is_empty()
            && let Some(step) = self.union_as_step(&inner, span)
        {
            *inner = step.into_path();
        }
        if positional && !path.is_empty() && is_one_node(path) && nested_groups(path) < MOST_NESTED_STEPS {
            // From a single node, counting from each starting point is counting over the whole path.
            let span = path[0].span.to(span);
            self.append(path, Step::group(*inner));
            *inner = path_expr(std::mem::take(path), span);
        }
        let mut steps = match inner.kind {
            Kind::Path(steps) if !positional || counts_like_last_step(&steps) => steps,
            Kind::Path(steps) if !path.is_empty() && picks_branch_by_branch(&steps, &predicates) => {
                self.pick_at_each_step(steps, &predicates[0])
            }
            kind => {
                *inner = kind.at(inner.span);
                return path.push(Step { predicates, ..Step::new(Motion::Group(inner), span) });
            }
        };
        if steps.last().is_none_or(|last| matches!(last.motion, Motion::Root)) {
            steps.push(Step::along(Axis::Itself, NodeTest::Node, span));
        }
        if let Some(last) = steps.last_mut() {
            predicates.into_iter().for_each(|predicate| self.filter(last, predicate));
        }
        if matches!(steps[0].motion, Motion::Root) && !path.is_empty() {
            return self.append_absolute(path, steps, span);
        }
        steps.into_iter().for_each(|step| self.append(path, step));
    }

    /// In `li/(//a)` the second path stays a group: it selects every `a`, but only if there is an `li`.
    fn append_absolute(&self, path: &mut Vec<Step>, steps: Vec<Step>, span: Span) {
        let mut absolute = Vec::with_capacity(steps.len());
        steps.into_iter().for_each(|step| self.append(&mut absolute, step));
        match path[..] {
            [Step { motion: Motion::Root, .. }] => *path = absolute,
            _ => path.push(Step::group(Kind::Path(absolute).at(span))),
        }
    }

    /// `p | ul` as `*[self::p or self::ul]`.
    fn union_as_step(&self, union: &Expr, span: Span) -> Option<Step> {
        let Kind::Union(branches) = &union.kind else { return None };
        let axis = branches.first()?.steps()?.first()?.axis()?;
        let alternatives = branches.iter().map(|branch| match branch.steps()? {
            [step] if step.axis() == Some(axis) && !step.is_positional() => {
                let motion = Motion::Axis(Axis::Itself, NodeTest::Name(step.element_name()?.clone()));
                Some(self.exists(
                    vec![Step { motion, ..step.clone() }],
                    Subject::Element(&ANY_ELEMENT),
                    branch.span,
                ))
            }
            _ => None,
        });
        let mut step = Step::along(axis, NodeTest::ANY, span);
        self.filter(&mut step, super::logic::any_of(alternatives.collect::<Option<Vec<_>>>()?, span));
        Some(step)
    }

    /// The first of `li/a` is the first `a` of the first `li` that has one: `li[a][1]/a`, before the last `[1]`.
    fn pick_at_each_step(&self, mut steps: Vec<Step>, position: &Expr) -> Vec<Step> {
        for place in 0..steps.len() - 1 {
            let rest = self.exists(steps[place + 1..].to_vec(), Subject::Unknown, steps[place + 1].span);
            self.filter(&mut steps[place], rest);
            self.filter(&mut steps[place], position.clone());
        }
        steps
    }

    /// From an element, a selector picks among its descendants but may match the rest anywhere, as `querySelectorAll` does.
    pub(super) fn selector(&self, elements: &[Step], then: &[Step], span: Span) -> Vec<Step> {
        let root = Step::new(Motion::Root, Span { end: span.start, ..span });
        let mut path = Vec::with_capacity(elements.len() + then.len() + 1);
        let is_scope =
            |step: &Step| step.predicates.iter().any(|test| matches!(test.kind, Kind::Test(Test::Scope)));
        let goes_down = |step: &Step| matches!(step.axis(), Some(Axis::Child | Axis::Descendant));
        match (self.origin, elements) {
            (Origin::Document, _) => {
                path.push(root);
                self.extend(&mut path, elements, Subject::Document);
            }
            (Origin::Element, [] | [_]) if !elements.iter().any(is_scope) => {
                self.extend(&mut path, elements, Subject::Unknown)
            }
            (Origin::Element, [scope @ Step { motion: Motion::Axis(_, test), .. }, rest @ ..])
                if is_scope(scope) && rest.first().map_or(!then.is_empty(), goes_down) =>
            {
                let test = if *test == NodeTest::ANY { NodeTest::Node } else { test.clone() };
                let mut itself = Step { motion: Motion::Axis(Axis::Itself, test), ..scope.clone() };
                itself.predicates.retain(|test| !matches!(test.kind, Kind::Test(Test::Scope)));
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

    /// The path that leads back from each element that an absolute, normalised path selects.
    pub(super) fn reversed(&self, steps: &[Step]) -> Option<Vec<Step>> {
        let [Step { motion: Motion::Root, .. }, steps @ ..] = steps else { return None };
        let mut reversed: Vec<Step> = Vec::with_capacity(steps.len());
        let mut anywhere = false;
        for step in steps {
            if step.is_anywhere() {
                anywhere = true;
                continue;
            }
            let mut step = if step.is_positional() { step.by_siblings(self.markup)? } else { step.clone() };
            step.element_name()?;
            let Motion::Axis(axis, _) = &mut step.motion else { return None };
            let arrival = match (std::mem::replace(axis, Axis::Itself), std::mem::take(&mut anywhere)) {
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
        (!anywhere && !reversed.is_empty()).then_some(reversed)
    }
}

/// Whether the step gives at most one node from each context node.
pub(super) fn gives_one(step: &Step) -> bool {
    let is_one =
        |test: &Expr| matches!(test.kind, Kind::Test(Test::Position(series)) if series.single().is_some());
    step.axis().is_some_and(Axis::is_single) || step.predicates.iter().any(is_one)
}

/// `//*[…]`, where the tests are costly ones.
fn tests_every_element(step: &Step) -> bool {
    let is_costly = |test: &Expr| matches!(test.kind, Kind::Test(Test::Lang(_) | Test::State(_)));
    step.axis() == Some(Axis::Descendant)
        && step.element_name().is_some_and(Name::is_any)
        && step.predicates.first().is_some_and(is_costly)
        && !step.is_positional()
}

fn is_one_node(path: &[Step]) -> bool {
    let below_root = |step: &Step| step.axis() == Some(Axis::Child) && step.element_name().is_some();
    match path {
        [Step { motion: Motion::Root, .. }, first, rest @ ..] if below_root(first) => {
            rest.iter().all(gives_one)
        }
        [Step { motion: Motion::Root, .. }, rest @ ..] | rest => rest.iter().all(gives_one),
    }
}

fn nested_groups(path: &[Step]) -> usize {
    match path.first().map(|step| &step.motion) {
        Some(Motion::Group(inner)) => 1 + inner.steps().map_or(MOST_NESTED_STEPS, nested_groups),
        _ => 0,
    }
}

/// Whether `(path)[n]` is `path[n]`.
fn counts_like_last_step(steps: &[Step]) -> bool {
    steps.split_last().is_some_and(|(last, before)| {
        is_one_node(before) && (last.axis().is_some_and(|axis| !axis.is_reverse()) || gives_one(last))
    })
}

/// Whether the first or last node of the path lies in the first or last subtree that has any.
fn picks_branch_by_branch(steps: &[Step], predicates: &[Expr]) -> bool {
    let Some((last, before)) = steps.split_last() else { return false };
    let to_subtrees = |(place, step): (usize, &Step)| {
        step.axis() == Some(Axis::Child)
            || place == 0 && matches!(step.axis(), Some(Axis::FollowingSibling | Axis::Next))
    };
    let is_simple = |step: &Step| {
        !step
            .children()
            .any(|child| child.any(&mut |inner| inner.steps().is_some_and(|steps| steps.len() > 1)))
    };
    matches!(predicates[0].kind, Kind::Test(Test::Position(series)) if series.single() == Some(1))
        && steps.len() <= MOST_NESTED_STEPS
        && matches!(last.axis(), Some(Axis::Child | Axis::Descendant | Axis::Attribute))
        && before.iter().enumerate().all(to_subtrees)
        && steps[1..].iter().all(is_simple)
}

/// Turns `following-sibling::*` into the axis of its first element.
fn becomes_adjacent(step: &mut Step) -> bool {
    let bare = step.predicates.is_empty() && step.element_name().is_some_and(Name::is_any);
    match &mut step.motion {
        Motion::Axis(axis @ Axis::FollowingSibling, _) if bare => *axis = Axis::Next,
        Motion::Axis(axis @ Axis::PrecedingSibling, _) if bare => *axis = Axis::Previous,
        _ => return false,
    }
    true
}

fn narrow_by_self(step: &mut Step, itself: &Step) -> bool {
    matches!(&itself.motion, Motion::Axis(Axis::Itself, test)
        if step.axis().is_some_and(Axis::names_elements) && !itself.is_positional() && narrow(step, test))
}

/// Adds `test` to the step's own, unless that would change what positions count.
fn narrow(step: &mut Step, test: &NodeTest) -> bool {
    let positional = step.is_positional();
    let Motion::Axis(_, own) = &mut step.motion else { return false };
    intersect(own, test).filter(|both| !positional || both == own).map(|both| *own = both).is_some()
}
