//! Positions and counts. CSS counts only among siblings; other axes work where they can be restated.

use std::borrow::Cow;

use super::relate::related;
use super::tree::List;
use super::{Lowering, NodeSet, refuse};
use crate::compile::ir::{
    Axis, Comparison, Expr, Kind, Match, Motion, Name, NodeTest, Series, Step, Test, ValueCase,
};
use crate::diagnostic::{Error, Result, Span};
use crate::markup::words;

/// The highest position that is spelled out as that many steps.
const MOST_REPEATS: usize = 32;

/// `:nth-child(2n+1`, without its closing parenthesis.
pub(super) fn nth(series: Series, kind: &str) -> String {
    let formula = match (series.step, series.first) {
        (0, first) => first.to_string(),
        (2, 1) => "odd".to_owned(),
        (2, 2) => "even".to_owned(),
        (1, first) => format!("n+{first}"),
        (-1, first) => format!("-n+{first}"),
        (step, first) if step == first => format!("{step}n"),
        (step, first) => format!("{step}n+{first}"),
    };
    format!(":nth-{}{kind}({formula}", if series.from_end { "last-" } else { "" })
}

pub(super) fn pseudo_class(series: Series, kind: &str) -> String {
    match series.single() {
        Some(1) => format!(":{}-{kind}", if series.from_end { "last" } else { "first" }),
        _ => nth(series, kind) + ")",
    }
}

/// `descendant::*[1]`
pub(super) fn is_first_child(step: &Step) -> bool {
    step.axis() == Some(Axis::Descendant)
        && step.takes_any_element()
        && step.predicates.first().and_then(Expr::as_position) == Some(Series::only(1, false))
}

fn is_any_descendant(step: &Step) -> bool {
    step.axis() == Some(Axis::Descendant) && step.takes_any_element() && step.predicates.is_empty()
}

fn along(axis: Axis, step: &Step) -> Step {
    step.clone().along_instead(axis)
}

/// After `//`, `descendant::p[1]` is any `p` that is the first within its own parent.
fn edge_of_parent(step: &Step) -> Option<Step> {
    let (position, before) = step.predicates.split_last()?;
    let series = position.as_position().filter(|series| series.single() == Some(1))?;
    let base = Step { predicates: before.to_vec(), ..step.clone() };
    if step.axis() != Some(Axis::Descendant) || base.is_positional() || base.element_name().is_none() {
        return None;
    }
    let siblings = if series.from_end { Axis::FollowingSibling } else { Axis::PrecedingSibling };
    let beside = vec![Step::along(siblings, NodeTest::ANY, step.span), along(Axis::DescendantOrSelf, &base)];
    let within = series.from_end.then(|| base.clone().into_path());
    let others = within.into_iter().chain([Kind::Path(beside).at(position.span)]).collect();
    Some(base.with(Kind::Or(others).at(position.span).negated()))
}

impl Lowering {
    /// `//p[2]` is a descendant that is second among its siblings.
    pub(super) fn with_descendants<'a>(&self, steps: &'a [Step]) -> Vec<Cow<'a, Step>> {
        let mut merged: Vec<Cow<'a, Step>> = Vec::with_capacity(steps.len());
        for step in steps {
            let after_anywhere = merged.last().is_some_and(|last| last.is_anywhere());
            match after_anywhere
                .then(|| step.by_siblings(self.setting.markup).or_else(|| edge_of_parent(step)))
                .flatten()
            {
                Some(child) => {
                    *merged.last_mut().expect("there is a step before") =
                        Cow::Owned(along(Axis::Descendant, &child))
                }
                None => merged.push(Cow::Borrowed(step)),
            }
        }
        merged
    }

    /// Steps without positions that select what `step` does, or, if `any_will_do`, that select something when it does.
    pub(super) fn without_positions(&mut self, step: &Step, any_will_do: bool) -> Result<Vec<Step>> {
        let place = step.predicates.iter().position(Expr::is_positional).unwrap_or(0);
        let (position, later) = (&step.predicates[place], &step.predicates[place + 1..]);
        let Motion::Axis(axis, _) = &step.motion else { return Err(across_parents(position.span)) };
        self.node_test(step, None)?;
        if *axis == Axis::Child || is_first_child(step) {
            let restated = along(Axis::Child, step).by_siblings(self.setting.markup);
            return restated
                .map(|step| vec![step])
                .ok_or_else(|| refuse("CSS cannot compute with positions and counts", position.span));
        }
        let base = Step { predicates: step.predicates[..place].to_vec(), ..step.clone() };
        let counts_elements_once = base.element_name().is_some() && !later.iter().any(Expr::is_positional);
        let series = if counts_elements_once { position.as_position() } else { None };
        let series = series.map(|series| match series.step {
            _ if !any_will_do || !later.is_empty() => series,
            // Some node is in the series if there are as many as its lowest position.
            ..0 => Series::new(1, (series.first - 1) % -series.step + 1, false),
            _ => Series::new(1, series.first, false),
        });
        let mut steps = series
            .and_then(|series| self.restate(base, *axis, series, position.span))
            .ok_or_else(|| match axis {
                Axis::FollowingSibling | Axis::PrecedingSibling => refuse(
                    "CSS cannot count siblings from a given one, unless all of them count",
                    position.span,
                ),
                Axis::Ancestor | Axis::AncestorOrSelf => {
                    refuse("CSS cannot pick the nearest ancestor of a kind", position.span)
                }
                _ => across_parents(position.span),
            })?;
        steps.last_mut().into_iter().for_each(|last| last.predicates.extend_from_slice(later));
        Ok(steps)
    }

    fn restate(&self, base: Step, axis: Axis, series: Series, span: Span) -> Option<Vec<Step>> {
        let (onward, adjacent) = match axis {
            Axis::FollowingSibling => (axis, Axis::Next),
            Axis::PrecedingSibling => (axis, Axis::Previous),
            Axis::Ancestor | Axis::AncestorOrSelf => (Axis::Ancestor, Axis::Parent),
            Axis::Following if series == Series::only(1, true) => {
                let last = along(Axis::Descendant, &base).with(Test::Position(series).at(span));
                let last_of_all = Kind::Path(vec![Step::new(Motion::Root, span), last]).at(span);
                return Some(vec![base.with(Test::Matches(Box::new(last_of_all)).at(span))]);
            }
            _ => return None,
        };
        if series.from_end && onward == Axis::Ancestor {
            let outermost = along(onward, &base).into_path().negated();
            return (series.single() == Some(1)).then(|| vec![base.with(outermost)]);
        }
        if series.from_end {
            // The far end of a run of siblings is the same wherever the run starts.
            let series = Series { from_end: axis == Axis::FollowingSibling, ..series };
            let position = Test::Sibling(series, base.as_siblings(self.setting.markup)).at(span);
            return Some(vec![base.with(position)]);
        }
        let count = usize::try_from(series.first).ok().filter(|count| *count <= MOST_REPEATS)?;
        if series.step == 1 {
            return Some(
                std::iter::once(base.clone()).chain(vec![along(onward, &base); count - 1]).collect(),
            );
        }
        if series.step > 0 || !base.predicates.is_empty() || !base.takes_any_element() {
            return None;
        }
        let to = |position: usize| {
            let first = Step::along(
                if axis == Axis::AncestorOrSelf { Axis::Itself } else { adjacent },
                NodeTest::ANY,
                span,
            );
            std::iter::once(first)
                .chain(vec![Step::along(adjacent, NodeTest::ANY, span); position - 1])
                .collect::<Vec<_>>()
        };
        let each = (1..=count)
            .filter(|position| series.contains(*position, count))
            .map(|position| Kind::Path(to(position)).at(span));
        Some(if series.step == 0 { to(count) } else { vec![Step::group(Expr::union(each.collect(), span))] })
    }

    /// `predicates` start with a position in document order. Only the first and the last can be told from the rest.
    pub(super) fn in_document_order(&mut self, all: NodeSet, predicates: &[Expr]) -> Result<List> {
        let span = predicates[0].span;
        if !all.document.is_nothing() {
            return Err(across_parents(span));
        }
        let series = predicates[0].as_position().ok_or_else(|| across_parents(span))?;
        let picked = match (series.step, series.first) {
            (0, 1) => self.at_edge(all.elements, series.from_end, true, span),
            (1, 2) => self.at_edge(all.elements, series.from_end, false, span),
            _ => return Err(across_parents(span)),
        };
        self.filter(picked?, &predicates[1..])
    }

    /// The first or last of `all`, or all the others.
    fn at_edge(&mut self, all: List, last: bool, edge: bool, span: Span) -> Result<List> {
        self.is_roundabout = true;
        let axes = if last { [Axis::Descendant, Axis::Following] } else { [Axis::Ancestor, Axis::Preceding] };
        let [nested, beside] =
            axes.map(|axis| related(axis, all.clone(), span).map_err(|_| across_parents(span)));
        let outdone = List::any([nested?, beside?])?;
        all.and(if edge { outdone.not()? } else { outdone })
    }

    /// `id()` gives only the first element of each id.
    pub(super) fn id(&mut self, ids: &Expr) -> Result<List> {
        let text = ids
            .as_str()
            .ok_or_else(|| refuse("CSS cannot look up an id that it has to compute", ids.span))?;
        let each = words(text).map(|id| {
            let all = self.condition(
                &Test::attribute(Name::attribute("id"), Match::Equals, id, ValueCase::Exact).at(ids.span),
            )?;
            self.at_edge(all, false, true, ids.span)
        });
        List::any(each.collect::<Result<Vec<_>>>()?)
    }

    /// `count(nodes)` compared with a number.
    pub(super) fn count(
        &mut self,
        nodes: &Expr,
        comparison: Comparison,
        number: f64,
        span: Span,
    ) -> Result<List> {
        let step = match nodes.steps() {
            Some([step]) if number.fract() == 0.0 => step,
            _ => return Err(across_parents(span)),
        };
        let mut at_least = |count: f64| match count.min(Series::FAR as f64) as i64 {
            ..=0 => Ok(List::everything()),
            1 => self.leads_to(std::slice::from_ref(step), None),
            2 if is_any_descendant(step) => {
                let [child, next] = [Axis::Child, Axis::Next].map(|axis| along(axis, step));
                List::any([
                    self.leads_to(&[child.clone(), child.clone()], None)?,
                    self.leads_to(&[child, next], None)?,
                ])
            }
            count => self.leads_to(&[nth_match(step, count, span)], None),
        };
        match comparison {
            Comparison::GreaterOrEqual => at_least(number),
            Comparison::Greater => at_least(number + 1.0),
            Comparison::Less => at_least(number)?.not(),
            Comparison::LessOrEqual => at_least(number + 1.0)?.not(),
            Comparison::Equal => at_least(number)?.and(at_least(number + 1.0)?.not()?),
            Comparison::NotEqual => List::any([at_least(number)?.not()?, at_least(number + 1.0)?]),
        }
    }
}

/// The step narrowed to its match number `count`. Within `[position() mod 2=0]`, that is one position of the step without it.
fn nth_match(step: &Step, count: i64, span: Span) -> Step {
    let mut step = step.clone();
    let rising = step.predicates.pop_if(|last| last.as_position().is_some_and(|series| series.step > 0));
    let position = rising
        .as_ref()
        .and_then(Expr::as_position)
        .map_or(count, |series| series.first + (count - 1) * series.step);
    step.with(Test::Position(Series::only(position.min(Series::FAR), false)).at(span))
}

fn across_parents(span: Span) -> Error {
    refuse("CSS cannot count across parents", span)
}
