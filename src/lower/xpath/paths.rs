//! Paths and their steps.

use super::tree::{XPath, XPathMotion, XPathStep, XPathTest};
use super::{Dialect, Lowering, Subject, positions};
use crate::error::{Error, ErrorKind, Result};
use crate::ir::{Among, Axis, Expr, Kind, Motion, Space, Step, Test};
use crate::markup::Markup;

impl Lowering {
    pub(super) fn path<'a>(&mut self, steps: &'a [Step], subject: Subject<'a>) -> Result<XPath<'a>> {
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
        mut subject: Subject<'a>,
    ) -> Result<XPath<'a>> {
        for step in steps {
            self.grow(2)?;
            if step.axis() != Some(Axis::Itself)
                || step.element_name().is_some_and(|name| name.local.is_some())
            {
                subject = Some(step);
            }
            let mut predicates = &step.predicates[..];
            let mut lowered = match &step.motion {
                Motion::Root | Motion::Scope => {
                    XPathStep { motion: XPathMotion::Root, predicates: Vec::new() }
                }
                Motion::Group(inner) if path.is_empty() || self.dialect == Dialect::Sxd => {
                    XPathStep::group(self.value(inner, None)?)
                }
                Motion::Group(inner) => self.distribute(std::mem::take(&mut path), start, step, inner)?,
                Motion::Axis(axis, test) => {
                    let mut lowered = self.axis_step(*axis, test, step.names_axis)?;
                    let by_type = self.position_by_type(step);
                    if *axis == Axis::Descendant && self.dialect == Dialect::Browser {
                        lowered = abbreviate_descendant(&mut path, lowered, step.is_positional());
                    }
                    if let Some(position) = by_type {
                        lowered.predicates.push(position);
                        predicates = &predicates[1..];
                    }
                    lowered
                }
            };
            for predicate in predicates {
                lowered.predicates.push(match predicate.kind {
                    Kind::Test(Test::Position(series)) => positions::predicate(series),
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
                .with_help("count within one step, as in `ul / li[0]`, or over the whole query, as in `(ul / li / a)[0]`; `select` runs it as it is"));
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

    /// `p:nth-of-type(2)` is just `p[2]`, when nothing is tested before it.
    fn position_by_type(&self, step: &Step) -> Option<XPath<'static>> {
        let Kind::Test(Test::Sibling(series, Among::SameType)) = step.predicates.first()?.kind else {
            return None;
        };
        let name = step.element_name().filter(|name| name.local.is_some())?;
        let one_type = self.setting.markup == Markup::Html || name.space != Space::Any;
        // After `//`, a position makes a browser take a step from every node, so the first and last do without.
        let among_children = !step.is_positional()
            && match step.axis() {
                Some(Axis::Descendant) => series.single() != Some(1),
                axis => axis == Some(Axis::Child),
            };
        (one_type && among_children && self.dialect == Dialect::Browser).then(|| positions::predicate(series))
    }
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
