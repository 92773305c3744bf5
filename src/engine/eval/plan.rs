//! The planner: divides a normalised query between the index and sxd-xpath.

use std::sync::Arc;

use crate::compile::ir::{
    Among, AttributeTest, Axis, Comparison, Expr, Function, Kind, Match, Motion, NodeTest, Quantifier, Reach,
    Series, Stage, Step, Test, TextTest, Type, ValueCase,
};
use crate::compile::lower::xpath::sxd::{Script, slot_name};
use crate::diagnostic::Result;
use crate::markup::Markup;

#[derive(Debug)]
pub(super) struct Plan {
    pub goal: Goal,
    pub script: Arc<Script>,
}

#[derive(Debug)]
pub(super) enum Goal {
    Nodes(Nodes),
    Value(Residual),
}

#[derive(Debug)]
pub(super) struct Nodes {
    pub source: Source,
    /// Whether they are the same from every context node.
    pub is_absolute: bool,
}

#[derive(Debug)]
pub(super) enum Source {
    Path(Vec<Hop>),
    Union(Vec<Nodes>),
    Ids(Box<Ids>),
    Listed(Vec<Listing>),
}

/// A [`Stage`], planned.
#[derive(Debug)]
pub(super) enum Listing {
    Step(Nodes, Reach),
    Nth(i64),
    Within(Nodes),
    Without(Nodes),
}

/// The argument of `id()`.
#[derive(Debug)]
pub(super) enum Ids {
    Given(String),
    TextOf(Nodes),
    Computed(Residual),
}

#[derive(Debug)]
pub(super) struct Hop {
    pub way: Way,
    /// The predicates before the first that counts. They are tested on all candidates at once.
    pub filters: Vec<Condition>,
    pub counted: Vec<Counted>,
}

#[derive(Debug)]
pub(super) enum Way {
    Root,
    Axis(Axis, NodeTest),
    Group(Nodes),
}

/// A predicate that is applied to each context node's own list.
#[derive(Debug)]
pub(super) enum Counted {
    /// The positions that are in all of these.
    Window(Vec<Series>),
    Filter(Condition),
    Computed(Residual),
}

/// A test that does not depend on positions in a step.
#[derive(Debug)]
pub(super) enum Condition {
    Constant(bool),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Exists(Nodes),
    Member(Nodes),
    Attribute(AttributeTest),
    /// The node's text, or that of the first of some nodes.
    Text(Option<Nodes>, TextMatch),
    /// The node's text is that of one of some absolute nodes.
    SameText(Nodes),
    /// A computed string is the text of one of some absolute nodes.
    AmongTexts(Residual, Nodes),
    /// Two sets of nodes have a text in common.
    SharedText(Nodes, Nodes),
    NthElement(Series),
    NthOfType(Series),
    NthMatching(Series, Box<Condition>),
    Root,
    ShadowRoot,
    Empty,
    Native(Test),
    Computed(Residual),
}

#[derive(Debug)]
pub(super) struct TextMatch {
    pub collapsed: bool,
    pub how: Match,
    pub text: String,
}

/// An XPath without paths, for sxd-xpath, and what the index must give its variables.
#[derive(Debug)]
pub(super) struct Residual {
    pub xpath: usize,
    pub slots: Vec<(String, Slot)>,
}

#[derive(Debug)]
pub(super) enum Slot {
    Position,
    Size,
    InSeries(Series),
    Truth(Condition),
    Count(Nodes),
    /// The text of the first node.
    Text(Nodes),
    First(Nodes),
    All(Nodes),
}

impl Plan {
    pub fn new(expr: &Expr, markup: Markup) -> Result<Option<Self>> {
        let is_beyond_index = expr.any_step(&|step| step.axis() == Some(Axis::Namespace))
            || expr.any(&mut |expr| expr.arguments_of(Function::Id).is_some() && expr.uses_position());
        if is_beyond_index {
            return Ok(None);
        }
        let mut planner = Planner { script: Script::default(), markup, pierces: false };
        let goal = planner.goal(expr)?;
        Ok(Some(Self { goal, script: Arc::new(planner.script) }))
    }
}

impl Hop {
    fn plain(axis: Axis, test: NodeTest) -> Self {
        Self { way: Way::Axis(axis, test), filters: Vec::new(), counted: Vec::new() }
    }
}

impl Nodes {
    /// The same nodes, without those that fail `condition`.
    fn filtered(self, condition: Condition) -> Self {
        let last = Hop { filters: vec![condition], ..Hop::plain(Axis::Itself, NodeTest::Node) };
        let is_absolute = self.is_absolute;
        let mut hops = match self.source {
            Source::Path(hops) => hops,
            _ => vec![Hop { way: Way::Group(self), filters: Vec::new(), counted: Vec::new() }],
        };
        hops.push(last);
        Self { source: Source::Path(hops), is_absolute }
    }
}

impl Condition {
    /// Texts that a node which meets this must have, as its own value or that of a descendant or an attribute.
    pub fn texts_within(&self) -> Vec<&str> {
        let goes_down = |hop: &&Hop| {
            use Axis::{Attribute, Child, Descendant, DescendantOrSelf, Itself};
            matches!(hop.way, Way::Axis(Attribute | Child | Descendant | DescendantOrSelf | Itself, _))
        };
        match self {
            Self::Attribute(AttributeTest { value: Some(value), .. })
                if value.how == Match::Equals && value.case == ValueCase::Exact =>
            {
                vec![&value.text]
            }
            Self::Text(None, test) if test.how == Match::Equals => vec![&test.text],
            Self::All(all) => all.iter().flat_map(Self::texts_within).collect(),
            Self::Exists(Nodes { source: Source::Path(hops), is_absolute: false }) => hops
                .iter()
                .take_while(goes_down)
                .flat_map(|hop| &hop.filters)
                .flat_map(Self::texts_within)
                .collect(),
            _ => Vec::new(),
        }
    }
}

struct Planner {
    script: Script,
    markup: Markup,
    /// Whether a host is the parent of its shadow root's children.
    pierces: bool,
}

impl Planner {
    fn goal(&mut self, expr: &Expr) -> Result<Goal> {
        Ok(if expr.value_type() == Type::Nodes {
            Goal::Nodes(self.nodes(expr)?)
        } else {
            Goal::Value(self.residual(expr)?)
        })
    }

    fn nodes(&mut self, expr: &Expr) -> Result<Nodes> {
        let source = match &expr.kind {
            Kind::Union(branches) => {
                Source::Union(branches.iter().map(|branch| self.nodes(branch)).collect::<Result<_>>()?)
            }
            Kind::Listed(stages) => {
                Source::Listed(stages.iter().map(|own| self.stage(own)).collect::<Result<_>>()?)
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
        let way = match &step.motion {
            Motion::Root | Motion::Scope => Way::Root,
            Motion::Axis(axis @ (Axis::Child | Axis::Parent), test) if self.pierces => {
                let root = Hop { filters: vec![Condition::ShadowRoot], ..Hop::plain(*axis, NodeTest::Node) };
                let ways =
                    [vec![Hop::plain(*axis, test.clone())], vec![root, Hop::plain(*axis, test.clone())]];
                let both = ways.map(|hops| Nodes { source: Source::Path(hops), is_absolute: false });
                Way::Group(Nodes { source: Source::Union(both.into()), is_absolute: false })
            }
            Motion::Axis(axis, test) => Way::Axis(*axis, test.clone()),
            Motion::Group(inner) => Way::Group(self.nodes(inner)?),
        };
        let mut hop = Hop { way, filters: Vec::new(), counted: Vec::new() };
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
            Kind::Test(Test::Position(series)) => Some(*series),
            Kind::Not(inner) => match inner.kind {
                Kind::Test(Test::Position(series)) if series.single() == Some(1) => {
                    Some(Series::new(1, 2, series.from_end))
                }
                _ => None,
            },
            _ => None,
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

    fn test(&mut self, test: &Test) -> Result<Condition> {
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
            let (own, other) = if left.is_absolute() { (right, left) } else { (left, right) };
            match (own.value_type(), other.value_type(), other.is_absolute()) {
                (Type::Nodes, _, true) => {
                    return Ok(Some(Condition::Exists(
                        self.nodes(own)?.filtered(Condition::SameText(self.nodes(other)?)),
                    )));
                }
                (Type::String, _, true) if own.as_str().is_none() => {
                    return Ok(Some(Condition::AmongTexts(self.residual(own)?, self.nodes(other)?)));
                }
                (Type::Nodes, Type::Nodes, _) => {
                    return Ok(Some(Condition::SharedText(self.nodes(own)?, self.nodes(other)?)));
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

    fn residual(&mut self, expr: &Expr) -> Result<Residual> {
        let mut slots = Vec::new();
        let rest = self.with_slots(expr, Type::Any, &mut slots)?;
        let slots = slots.into_iter().enumerate().map(|(number, slot)| (slot_name(number), slot)).collect();
        Ok(Residual { xpath: self.script.add(&rest, self.markup)?, slots })
    }

    /// `expr` with a slot for each part that the index works out. Its value will be converted to `wanted`.
    fn with_slots(&mut self, expr: &Expr, wanted: Type, slots: &mut Vec<Slot>) -> Result<Expr> {
        let mut each = |all: &[Expr]| {
            all.iter().map(|one| self.with_slots(one, Type::Boolean, slots)).collect::<Result<_>>()
        };
        let (slot, of) = match &expr.kind {
            Kind::And(all) => return Ok(Kind::And(each(all)?).at(expr.span)),
            Kind::Or(all) => return Ok(Kind::Or(each(all)?).at(expr.span)),
            _ if expr.value_type() == Type::Nodes => match (self.nodes(expr)?, wanted) {
                (nodes, Type::Boolean) => (Slot::Truth(Condition::Exists(nodes)), Type::Boolean),
                (nodes, Type::String | Type::Number) => (Slot::Text(nodes), Type::String),
                (nodes, Type::Nodes) => (Slot::First(nodes), Type::Nodes),
                (nodes, Type::Any) => (Slot::All(nodes), Type::Nodes),
            },
            Kind::Call(Function::Position, _) => (Slot::Position, Type::Number),
            Kind::Call(Function::Last, _) => (Slot::Size, Type::Number),
            Kind::Call(Function::Count, arguments) => (Slot::Count(self.nodes(&arguments[0])?), Type::Number),
            Kind::Test(Test::Position(series)) => (Slot::InSeries(*series), Type::Boolean),
            Kind::Test(test) => (Slot::Truth(self.test(test)?), Type::Boolean),
            _ => return Ok(self.operands_with_slots(expr, slots)?.at(expr.span)),
        };
        slots.push(slot);
        Ok(Kind::Slot(slots.len() - 1, of).at(expr.span))
    }

    fn operands_with_slots(&mut self, expr: &Expr, slots: &mut Vec<Slot>) -> Result<Kind> {
        let mut with_slots = |operand: &Expr, wanted| self.with_slots(operand, wanted, slots);
        Ok(match &expr.kind {
            Kind::Not(inner) => Kind::Not(Box::new(with_slots(inner, Type::Boolean)?)),
            Kind::Negate(inner) => Kind::Negate(Box::new(with_slots(inner, Type::Number)?)),
            Kind::Arithmetic(first, rest) => {
                let first = Box::new(with_slots(first, Type::Number)?);
                Kind::Arithmetic(
                    first,
                    rest.iter()
                        .map(|(operator, operand)| Ok((*operator, with_slots(operand, Type::Number)?)))
                        .collect::<Result<_>>()?,
                )
            }
            Kind::Compare(comparison, left, right) => {
                // One attribute, or none, compares with a number as its text does, except under `!=`.
                let as_text = |own: &Expr, other: &Expr| {
                    own.attribute_read().is_some()
                        && other.value_type() == Type::Number
                        && *comparison != Comparison::NotEqual
                };
                let mut side = |own, other| {
                    with_slots(own, if as_text(own, other) { Type::String } else { Type::Any }).map(Box::new)
                };
                Kind::Compare(*comparison, side(left, right)?, side(right, left)?)
            }
            Kind::Call(function, arguments) => {
                let context = [Kind::Path(Vec::new()).at(expr.span)];
                let arguments = if arguments.is_empty() && function.defaults_to_context() {
                    &context[..]
                } else {
                    arguments
                };
                let wanted = |place| match function {
                    Function::String | Function::Number => Type::String,
                    Function::Sum => Type::Any,
                    _ => function.parameter(place),
                };
                Kind::Call(
                    *function,
                    arguments
                        .iter()
                        .enumerate()
                        .map(|(place, argument)| with_slots(argument, wanted(place)))
                        .collect::<Result<_>>()?,
                )
            }
            other => other.clone(),
        })
    }
}
