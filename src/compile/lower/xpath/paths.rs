//! Paths and their steps.

use super::tree::{XPath, XPathMotion, XPathStep, XPathTest};
use super::{Dialect, Lowering, SubjectStep, positions};
use crate::compile::ir::{Among, Axis, Expr, Function, Kind, Motion, Step, Test};
use crate::diagnostic::{Control, Error, ErrorKind, Result, advice};

impl Lowering {
    pub(super) fn path<'a>(&mut self, steps: &'a [Step], subject: SubjectStep<'a>) -> Result<XPath<'a>> {
        match self.extend(Vec::with_capacity(steps.len() * 2), self.size, steps, subject) {
            // What cannot be said does not matter in a path that selects nothing.
            Err(error) if error.kind() == ErrorKind::Untranslatable && steps.iter().any(Step::is_dead) => {
                Ok(XPathStep::new(Axis::Itself, XPathTest::Node).with(XPath::boolean(false)).into_path())
            }
            lowered => lowered,
        }
    }

    /// `start` is the size at which `path` was begun.
    fn extend<'a>(
        &mut self,
        mut path: Vec<XPathStep<'a>>,
        start: usize,
        steps: &'a [Step],
        mut subject: SubjectStep<'a>,
    ) -> Result<XPath<'a>> {
        for step in steps {
            self.grow(2)?;
            if step.axis() != Some(Axis::Itself) || step.tag().is_some() {
                subject = Some(step);
            }
            let mut counted = None;
            let mut lowered = match &step.motion {
                Motion::Root if matches!(path[..], [XPathStep { motion: XPathMotion::Root, .. }]) => continue,
                Motion::Root if !path.is_empty() => up_to_document(),
                Motion::Root | Motion::Scope => {
                    XPathStep { motion: XPathMotion::Root, predicates: Vec::new() }
                }
                Motion::Group(inner) if path.is_empty() || self.dialect == Dialect::Sxd => {
                    XPathStep::group(self.value(inner, None)?)
                }
                Motion::Group(inner) => self.distribute(std::mem::take(&mut path), start, step, inner)?,
                Motion::Axis(axis, test) => {
                    let mut lowered = self.axis_step(*axis, test, step.names_axis)?;
                    if *axis == Axis::Descendant && self.dialect == Dialect::Browser {
                        lowered = abbreviate_descendant(&mut path, lowered, step.is_positional());
                    }
                    counted = self.count_in_step(step, &mut lowered);
                    lowered
                }
            };
            lowered.predicates.reserve_exact(step.predicates.len());
            for (_, predicate) in
                step.predicates.iter().enumerate().filter(|(place, _)| counted != Some(*place))
            {
                lowered.predicates.push(match predicate.kind {
                    Kind::Test(Test::Position(series)) => positions::predicate(series),
                    // The commonest predicate, without the layers that `condition` would move it through.
                    Kind::Test(Test::Attribute(ref test)) => {
                        self.grow(1)?;
                        self.attribute_test(test, subject, predicate.span)?
                    }
                    _ => self.condition(predicate, subject)?,
                });
            }
            path.push(lowered);
        }
        match &path[..] {
            [XPathStep { motion: XPathMotion::Group(inner), predicates }] if predicates.is_empty() => {
                Ok((**inner).clone())
            }
            _ => Ok(XPath::Path(path)),
        }
    }

    /// XPath 1.0 has no union within a path: `a/(b|c)` is `(a/b | a/c)`.
    fn distribute<'a>(
        &mut self,
        path: Vec<XPathStep<'a>>,
        start: usize,
        group: &Step,
        inner: &'a Expr,
    ) -> Result<XPathStep<'a>> {
        if group.is_positional() {
            return Err(Error::untranslatable("XPath 1.0 cannot count within a path from each of several starting points", group.whole_span())
                .with_help(advice!["count within one step, as in `ul / li[0]`, or over the whole query, as in `(ul / li / a)[0]`; ", Control::Select, " runs it as it is"]));
        }
        let size = self.size - start;
        let mut branches = Vec::new();
        for branch in inner.branches() {
            let steps = branch
                .steps()
                .ok_or_else(|| Error::untranslatable("XPath 1.0 cannot have this as a step", branch.span))?;
            self.grow(if branches.is_empty() { 0 } else { size })?;
            branches.push(self.extend(path.clone(), self.size - size, steps, None)?);
        }
        Ok(XPathStep::group(XPath::Union(branches)))
    }

    /// `p:nth-of-type(2)` is `p[2]`, and `p:nth-child(2)` is `*[2][self::p]`. Every engine does these in one
    /// pass, while looking at each element's siblings is quadratic. Gives the predicate that this has said.
    fn count_in_step(&self, step: &Step, lowered: &mut XPathStep<'_>) -> Option<usize> {
        let among_children =
            matches!(step.axis(), Some(Axis::Child | Axis::Descendant)) && !step.is_positional();
        if !among_children || self.dialect != Dialect::Browser {
            return None;
        }
        let is_one_type = step.element_name()?.is_one_type(self.setting.markup);
        step.predicates.iter().position(|predicate| {
            match predicate.kind {
                Kind::Test(Test::Sibling(series, Among::SameType)) if is_one_type => {
                    lowered.predicates.push(positions::predicate(series));
                }
                Kind::Test(Test::Sibling(series, Among::Elements)) => {
                    lowered.count_before_name(positions::predicate(series))
                }
                _ => return false,
            }
            true
        })
    }
}

/// XPath 1.0 has `/` only at the start of a path, so `li/(//a)` is `li/ancestor-or-self::node()[last()]//a`.
fn up_to_document<'a>() -> XPathStep<'a> {
    XPathStep::new(Axis::AncestorOrSelf, XPathTest::Node).with(XPath::call(Function::Last, []))
}

/// `descendant::p` is `//p`, unless a position counts the descendants: from the root, that is `(//p)[n]`.
fn abbreviate_descendant<'a>(
    path: &mut Vec<XPathStep<'a>>,
    mut step: XPathStep<'a>,
    positional: bool,
) -> XPathStep<'a> {
    let from_start = matches!(path[..], [] | [XPathStep { motion: XPathMotion::Root, .. }]);
    if positional && !from_start {
        return step;
    }
    if let XPathMotion::Axis(axis, _, named) = &mut step.motion {
        (*axis, *named) = (Axis::Child, false);
    }
    path.push(XPathStep::ANYWHERE);
    if !positional {
        return step;
    }
    path.push(step);
    XPathStep::group(XPath::Path(std::mem::take(path)))
}
