//! The planner: divides a normalised query between the index and sxd-xpath.

use std::sync::Arc;

use super::plan::{Condition, Counted, Hop, Ids, Listing, Nodes, Output, Plan, Source, TextMatch, Travel};
use crate::compile::ir::{
    Among, Axis, Comparison, Expr, Function, Kind, Motion, NodeTest, Quantifier, Reach, Series, Stage, Step,
    Test, TextTest, Type,
};
use crate::compile::lower::xpath::sxd::Script;
use crate::diagnostic::Result;
use crate::markup::Markup;

impl Plan {
    /// `None` for the few queries that the index cannot help with.
    pub fn new(expr: &Expr, markup: Markup) -> Result<Option<Self>> {
        let is_beyond_index = expr.any_step(&|step| step.axis() == Some(Axis::Namespace))
            || expr.any(&mut |expr| expr.arguments_of(Function::Id).is_some() && expr.uses_position());
        if is_beyond_index {
            return Ok(None);
        }
        let mut planner = Planner { script: Script::default(), markup, pierces: false };
        let output = planner.output(expr)?;
        Ok(Some(Self { output, script: Arc::new(planner.script) }))
    }
}

pub(super) struct Planner {
    pub script: Script,
    pub markup: Markup,
    /// Whether a host is the parent of its shadow root's children.
    pierces: bool,
}

impl Planner {
    fn output(&mut self, expr: &Expr) -> Result<Output> {
        Ok(if expr.value_type() == Type::Nodes {
            Output::Nodes(self.nodes(expr)?)
        } else {
            Output::Value(self.residual(expr)?)
        })
    }

    pub fn nodes(&mut self, expr: &Expr) -> Result<Nodes> {
        let source = match &expr.kind {
            Kind::Union(branches) => {
                Source::Union(branches.iter().map(|branch| self.nodes(branch)).collect::<Result<_>>()?)
            }
            Kind::Listed(stages) => {
                Source::Listed(stages.iter().map(|stage| self.stage(stage)).collect::<Result<_>>()?)
            }
            Kind::Call(_, arguments) => Source::Ids(Box::new(match arguments[0].as_str() {
                Some(ids) => Ids::Given(ids.to_owned()),
                None if arguments[0].value_type() == Type::Nodes => Ids::TextOf(self.nodes(&arguments[0])?),
                None => Ids::Computed(
                    self.residual(&Kind::Call(Function::String, arguments.clone()).at(expr.span))?,
                ),
            })),
            _ => Source::Path(self.hops(expr.steps().unwrap_or_default())?),
        };
        Ok(Nodes { source, is_absolute: expr.is_absolute() })
    }

    fn stage(&mut self, stage: &Stage) -> Result<Listing> {
        let before = std::mem::replace(
            &mut self.pierces,
            matches!(stage, Stage::Step(_, Reach::Piercing | Reach::Merging)),
        );
        let planned = match stage {
            Stage::Step(expr, reach) => self.nodes(expr).map(|nodes| Listing::Step(nodes, *reach)),
            Stage::Within(expr) => self.nodes(expr).map(Listing::Within),
            Stage::Without(expr) => self.nodes(expr).map(Listing::Without),
            Stage::Nth(index, _) => Ok(Listing::Nth(*index)),
        };
        self.pierces = before;
        planned
    }

    fn hops(&mut self, steps: &[Step]) -> Result<Vec<Hop>> {
        let mut hops: Vec<Hop> = Vec::with_capacity(steps.len());
        for (place, step) in steps.iter().enumerate() {
            // `//p[1]` need only start from the parents of a `p`.
            if let Motion::Axis(Axis::Child, test) = &step.motion
                && place > 0
                && steps[place - 1].is_anywhere()
            {
                hops.pop();
                hops.extend([
                    Hop::plain(Axis::Descendant, test.clone()),
                    Hop::plain(Axis::Parent, NodeTest::Node),
                ]);
            }
            hops.push(self.hop(step)?);
        }
        Ok(hops)
    }

    fn hop(&mut self, step: &Step) -> Result<Hop> {
        let travel = match &step.motion {
            Motion::Root | Motion::Scope => Travel::Root,
            Motion::Axis(axis @ (Axis::Child | Axis::Parent), test) if self.pierces => {
                let root = Hop { filters: vec![Condition::ShadowRoot], ..Hop::plain(*axis, NodeTest::Node) };
                let routes =
                    [vec![Hop::plain(*axis, test.clone())], vec![root, Hop::plain(*axis, test.clone())]];
                let both = routes.map(|hops| Nodes { source: Source::Path(hops), is_absolute: false });
                Travel::Group(Nodes { source: Source::Union(both.into()), is_absolute: false })
            }
            Motion::Axis(axis, test) => Travel::Axis(*axis, test.clone()),
            Motion::Group(inner) => Travel::Group(self.nodes(inner)?),
        };
        let mut hop = Hop { travel, filters: Vec::new(), counted: Vec::new() };
        for predicate in &step.predicates {
            match (predicate.is_positional(), hop.counted.is_empty()) {
                (false, true) => hop.filters.push(self.condition(predicate)?),
                (false, false) => hop.counted.push(Counted::Filter(self.condition(predicate)?)),
                (true, _) => hop.counted.extend(self.counted(predicate)?),
            }
        }
        // Their order changes nothing but the work.
        hop.filters.sort_by_key(|filter| matches!(filter, Condition::Native(_) | Condition::Computed(_)));
        Ok(hop)
    }

    fn counted(&mut self, predicate: &Expr) -> Result<Vec<Counted>> {
        let parts =
            if let Kind::And(parts) = &predicate.kind { &parts[..] } else { std::slice::from_ref(predicate) };
        let series = |part: &Expr| match &part.kind {
            // `not(position()=1)` is `position()>1`.
            Kind::Not(inner) => {
                let edge = inner.as_position().filter(|series| series.single() == Some(1))?;
                Some(Series::new(1, 2, edge.from_end))
            }
            _ => part.as_position(),
        };
        if parts.iter().any(|part| part.uses_position() && series(part).is_none()) {
            return Ok(vec![Counted::Computed(self.residual(predicate)?)]);
        }
        let window = Ok(Counted::Window(parts.iter().filter_map(series).collect()));
        let others = parts
            .iter()
            .filter(|part| series(part).is_none())
            .map(|part| self.condition(part).map(Counted::Filter));
        std::iter::once(window).chain(others).collect()
    }

    fn condition(&mut self, expr: &Expr) -> Result<Condition> {
        let mut each = |all: &[Expr]| all.iter().map(|one| self.condition(one)).collect::<Result<_>>();
        Ok(match &expr.kind {
            Kind::Boolean(truth) => Condition::Constant(*truth),
            Kind::And(all) => Condition::All(each(all)?),
            Kind::Or(all) => Condition::Any(each(all)?),
            Kind::Not(inner) => Condition::Not(Box::new(self.condition(inner)?)),
            Kind::Test(test) => self.test(test)?,
            _ if expr.value_type() == Type::Nodes => Condition::Exists(self.nodes(expr)?),
            _ => match self.text_condition(expr)? {
                Some(condition) => condition,
                None => Condition::Computed(self.residual(expr)?),
            },
        })
    }

    pub fn test(&mut self, test: &Test) -> Result<Condition> {
        Ok(match test {
            Test::Attribute(test) => Condition::Attribute(test.clone()),
            Test::Sibling(series, Among::Elements) => Condition::NthElement(*series),
            Test::Sibling(series, Among::SameType) => Condition::NthOfType(*series),
            Test::Sibling(series, Among::Matching(condition)) => {
                Condition::NthMatching(*series, Box::new(self.condition(condition)?))
            }
            Test::Matches(path) => Condition::Member(self.nodes(path)?),
            Test::Root => Condition::Root,
            Test::Empty => Condition::Empty,
            // Outside any step, the context is the first of one.
            Test::Position(series) => Condition::Constant(series.contains(1, 1)),
            Test::Lang(_)
            | Test::State(_)
            | Test::Browser(_)
            | Test::Aria(_)
            | Test::Scope
            | Test::AttributeOrDeclaration(_) => Condition::Native(test.clone()),
        })
    }

    /// Text compared with a literal, or with the text of nodes elsewhere.
    fn text_condition(&mut self, expr: &Expr) -> Result<Option<Condition>> {
        if let Kind::Compare(Comparison::Equal, left, right) = &expr.kind {
            let (near, other) = if left.is_absolute() { (right, left) } else { (left, right) };
            match (near.value_type(), other.value_type(), other.is_absolute()) {
                (Type::Nodes, _, true) => {
                    return Ok(Some(Condition::Exists(
                        self.nodes(near)?.filtered(Condition::SameText(self.nodes(other)?)),
                    )));
                }
                (Type::String, _, true) if near.as_str().is_none() => {
                    return Ok(Some(Condition::AmongTexts(self.residual(near)?, self.nodes(other)?)));
                }
                (Type::Nodes, Type::Nodes, _) => {
                    return Ok(Some(Condition::SharedText(self.nodes(near)?, self.nodes(other)?)));
                }
                _ => {}
            }
        }
        let Some(TextTest { nodes, collapsed, how, text }) = TextTest::of(expr) else { return Ok(None) };
        let test = TextMatch { collapsed, how, text: text.to_owned() };
        Ok(Some(match nodes {
            None => Condition::Text(None, test),
            Some((Quantifier::First, nodes)) => Condition::Text(Some(self.nodes(nodes)?), test),
            Some((Quantifier::Any, nodes)) => {
                Condition::Exists(self.nodes(nodes)?.filtered(Condition::Text(None, test)))
            }
        }))
    }
}
