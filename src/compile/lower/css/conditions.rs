//! Predicates, each as the selector of the elements that meet it.

use super::refusals::cannot_test;
use super::relate::related;
use super::tree::{List, Pseudo};
use super::{Lowering, NodeSet, below_root, positions, refuse};
use crate::compile::ir::{
    self, Among, AttributeTest, Axis, Expr, Kind, Match, Motion, NodeTest, Step, Test, ValueCase, ValueTest,
};
use crate::diagnostic::{Result, Span};

impl Lowering {
    pub(super) fn filter(&mut self, elements: List, predicates: &[Expr]) -> Result<List> {
        let below_root =
            !predicates.is_empty() && !elements.0.iter().any(|selector| self.may_be_root(selector));
        let outer = std::mem::replace(&mut self.is_below_root, below_root);
        let filtered = self.meeting_all(elements, predicates);
        self.is_below_root = outer;
        filtered
    }

    fn meeting_all(&mut self, elements: List, predicates: &[Expr]) -> Result<List> {
        predicates.iter().try_fold(elements, |elements, predicate| elements.and(self.condition(predicate)?))
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Result<List> {
        match &expr.kind {
            Kind::Boolean(truth) => Ok(List::constant(*truth)),
            Kind::And(all) => self.meeting_all(List::everything(), all),
            Kind::Or(all) | Kind::Union(all) => {
                List::any(all.iter().map(|one| self.condition(one)).collect::<Result<Vec<_>>>()?)
            }
            Kind::Not(inner) => self.condition(inner)?.not(),
            Kind::Path(steps) => match &steps[..] {
                [up @ Step { motion: Motion::Axis(Axis::Parent, NodeTest::Node), .. }, rest @ ..]
                    if self.is_below_root =>
                {
                    let parent = Step { motion: Motion::Axis(Axis::Parent, NodeTest::ANY), ..up.clone() };
                    self.leads_to(&[&[parent], rest].concat(), None)
                }
                _ => self.leads_to(steps, None),
            },
            Kind::Test(test) => self.test(test, expr.span),
            Kind::Compare(comparison, left, right) => {
                match (left.arguments_of(ir::Function::Count), right.as_number()) {
                    (Some([nodes]), Some(number)) => self.count(nodes, *comparison, number, expr.span),
                    _ => Err(cannot_test(expr)),
                }
            }
            Kind::Call(ir::Function::Contains, arguments) => {
                self.padded_contains(arguments, expr.span).unwrap_or_else(|| Err(cannot_test(expr)))
            }
            _ => Err(cannot_test(expr)),
        }
    }

    /// The elements from which the path reaches one of `goal`, or anything at all.
    pub(super) fn leads_to(&mut self, steps: &[Step], mut goal: Option<List>) -> Result<List> {
        if steps.iter().any(Step::is_dead) {
            return Ok(List::NOTHING);
        }
        if let Some(Step { motion: Motion::Root, span, .. }) = steps.first() {
            return self.leads_from_document(steps, goal, *span);
        }
        let steps = self.with_descendants(steps);
        for (place, step) in steps.iter().enumerate().rev() {
            let next = steps.get(place + 1).map(|next| &**next);
            goal = Some(if step.is_positional() {
                let unnumbered = self.without_positions(step, goal.is_none())?;
                self.leads_to(&unnumbered, goal)?
            } else {
                self.leads_by_step(step, next, goal)?
            });
        }
        Ok(goal.unwrap_or_else(List::everything))
    }

    /// `[//dialog]` holds for every element or for none. `[(/ | a)/b]` goes on from the document, which no selector stands for.
    fn leads_from_document(&mut self, steps: &[Step], goal: Option<List>, span: Span) -> Result<List> {
        let found = self.path(NodeSet::document(), steps)?;
        if goal.is_some() && !found.document.is_nothing() {
            return Err(refuse("CSS cannot go on from the document itself, which this path may reach", span));
        }
        let elements = found.elements.and(goal.unwrap_or_else(List::everything))?;
        below_root(List::any([found.document, related(Axis::DescendantOrSelf, elements, span)?])?, span)
    }

    fn leads_by_step(&mut self, step: &Step, next: Option<&Step>, goal: Option<List>) -> Result<List> {
        let elements = self.node_test(step, next)?;
        let is_end = goal.is_none() && step.predicates.is_empty();
        let targets = self.filter(elements, &step.predicates)?.and(goal.unwrap_or_else(List::everything))?;
        match &step.motion {
            Motion::Axis(axis @ (Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf), NodeTest::Node) => {
                let from_document = self.document_leads_on(step, next, is_end)?;
                let from_document = if *axis == Axis::Parent {
                    from_document.and(List::simple(":root"))?
                } else {
                    from_document
                };
                List::any([related(*axis, targets, step.whole_span())?, from_document])
            }
            Motion::Axis(axis, _) => related(*axis, targets, step.whole_span()),
            Motion::Group(inner) => {
                let each = inner.branches().iter().map(|branch| {
                    let steps = branch.steps().ok_or_else(|| cannot_test(branch))?;
                    self.leads_to(steps, (!is_end).then(|| targets.clone()))
                });
                List::any(each.collect::<Result<Vec<_>>>()?)
            }
            Motion::Root | Motion::Scope => Ok(targets),
        }
    }

    /// Whether the rest of a path goes on from the document, which an upward `node()` step can reach.
    fn document_leads_on(&self, step: &Step, next: Option<&Step>, is_end: bool) -> Result<List> {
        let stops = next.is_some_and(|next| match next.axis() {
            Some(Axis::Child) => next.element_name().is_some_and(|name| self.is_never_root(name)),
            Some(axis) => !matches!(
                axis,
                Axis::Descendant | Axis::DescendantOrSelf | Axis::Itself | Axis::AncestorOrSelf
            ),
            None => false,
        });
        if is_end {
            Ok(List::everything())
        } else if stops || step.predicates.iter().any(Expr::is_attribute_test) {
            Ok(List::NOTHING)
        } else {
            Err(refuse("CSS cannot go on from the document itself, which this step may reach", step.span)
                .with_help("write `parent::*` or `ancestor::*` to reach only elements"))
        }
    }

    fn test(&mut self, test: &Test, span: Span) -> Result<List> {
        Ok(match test {
            Test::Attribute(test)
                if test.name.case != ir::Case::Qualified
                    && test.name.may_be_declaration(self.setting.markup) =>
            {
                return Err(refuse(
                    "CSS would take a namespace declaration of this name for an attribute",
                    span,
                ));
            }
            Test::Attribute(test) | Test::AttributeOrDeclaration(test) => self.attribute(test, span)?,
            Test::Position(_) => return Err(refuse("CSS cannot count along this axis", span)),
            Test::Sibling(series, Among::Matching(condition)) => self
                .condition(condition)?
                .inside(Pseudo::Nth(format!("{} of ", positions::nth(*series, "child"))))?,
            Test::Sibling(series, Among::Elements) => List::simple(positions::pseudo_class(*series, "child")),
            Test::Sibling(series, Among::SameType) => {
                List::simple(positions::pseudo_class(*series, "of-type"))
            }
            Test::Matches(path) => self.select(NodeSet::document(), path)?.elements,
            Test::Lang(range) => List::simple(format!(":lang({range})")),
            Test::State(state) => List::simple(format!(":{}", state.name())),
            Test::Browser(state) => return Err(ir::needs_browser(state, span)),
            Test::Aria(test) => self.aria(test, span)?,
            Test::Root => List::simple(":root"),
            Test::Scope => List::simple(":scope"),
            Test::Empty => List::simple(":empty"),
        })
    }

    /// The near relatives of the class idiom: `contains(concat(' ', @class, ' '), ' a ')`, and the
    /// forms that leave out a space around the word.
    fn padded_contains(&mut self, arguments: &[Expr], span: Span) -> Option<Result<List>> {
        let text = arguments[1].as_str()?;
        let (inner, is_padded) = arguments[0].padded().map_or((&arguments[0], false), |inner| (inner, true));
        let (inner, spaces) = match inner.arguments_of(ir::Function::NormalizeSpace) {
            Some([inner]) => (inner, &[" ", "\t", "\n", "\r"][..]),
            _ => (inner, &[" "][..]),
        };
        let name = inner.attribute_read()?;
        let after_start = if is_padded { text.strip_prefix(' ') } else { None };
        let before_end = if is_padded { after_start.unwrap_or(text).strip_suffix(' ') } else { None };
        let core = before_end.or(after_start).unwrap_or(text);
        if core.is_empty() || spaces.len() > 1 && core.contains(crate::markup::is_space) {
            return None;
        }
        // On a side with a space, the value ends or has white space; `None` is its end.
        let sides = |spaced: bool| {
            if spaced { spaces.iter().copied().map(Some).chain([None]).collect() } else { vec![Some("")] }
        };
        let mut alternatives = Vec::new();
        for (before, after) in sides(after_start.is_some())
            .into_iter()
            .flat_map(|a| sides(before_end.is_some()).into_iter().map(move |b| (a, b)))
        {
            let how = match (before, after) {
                (None, None) => Match::Equals,
                (None, Some(_)) => Match::StartsWith,
                (Some(_), None) => Match::EndsWith,
                (Some(_), Some(_)) => Match::Contains,
            };
            let text = [before.unwrap_or_default(), core, after.unwrap_or_default()].concat();
            let value = Some(ValueTest { how, text: text.into(), case: ValueCase::Exact });
            alternatives.push(self.attribute(&AttributeTest { name: name.clone(), value }, span));
        }
        Some(alternatives.into_iter().collect::<Result<Vec<_>>>().and_then(List::any))
    }
}
