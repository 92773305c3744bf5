//! An+B, within a step and among siblings.

use super::tree::{XPath, XPathMotion, XPathStep, XPathTest};
use super::{Lowering, SubjectStep};
use crate::compile::ir::{
    Among, Axis, Comparison, Expr, Function, Kind, Name, Operator, Series, Space, Step, Test,
};
use crate::diagnostic::{Control, Error, Result, Span, Warning, advice};
use crate::markup::Markup;

/// A whole predicate, which may be just a number.
pub(super) fn predicate(series: Series) -> XPath<'static> {
    match series.single() {
        Some(position) if series.from_end => XPath::call(Function::Last, []).minus(position - 1),
        Some(position) => XPath::Number(position as f64),
        None => position(series),
    }
}

pub(super) fn position(series: Series) -> XPath<'static> {
    let position = XPath::call(Function::Position, []);
    if !series.from_end {
        in_series(position, 1, series)
    } else if series.single().is_some() {
        position.equals(predicate(series))
    } else {
        in_series(XPath::call(Function::Last, []).apply(Operator::Subtract, position), 0, series)
    }
}

/// The condition that `counter`, which is `base` at the first position, is at one in the series.
fn in_series(counter: XPath<'_>, base: i64, series: Series) -> XPath<'_> {
    let number = |value: i64| XPath::Number(value as f64);
    let (first, stride) = (series.first - 1 + base, series.step.abs());
    let bound = match series.step {
        0 => return counter.equals(number(first)),
        ..0 => Some((Comparison::Less, first + 1)),
        _ => (series.first > stride).then_some((Comparison::Greater, first - 1)),
    };
    let bound = bound.map(|(comparison, limit)| counter.clone().compare(comparison, number(limit)));
    let multiple =
        (stride > 1).then(|| counter.apply(Operator::Modulo, number(stride)).equals(number(first % stride)));
    XPath::all(bound.into_iter().chain(multiple).collect())
}

/// The condition on the number of `siblings` before the context node, or after it.
fn counted(siblings: XPathStep<'_>, series: Series) -> XPath<'_> {
    match (series.step, series.first) {
        (0, 1) => siblings.into_path().not(),
        (1, 2) => siblings.into_path(),
        _ => in_series(XPath::call(Function::Count, [siblings.into_path()]), 0, series),
    }
}

impl Lowering {
    pub(super) fn sibling<'a>(
        &mut self,
        series: Series,
        among: &'a Among,
        subject: SubjectStep<'a>,
        span: Span,
    ) -> Result<XPath<'a>> {
        let axis = if series.from_end { Axis::FollowingSibling } else { Axis::PrecedingSibling };
        let before = self.size;
        let lowered = match among {
            // lxml would gather all the later siblings of each element.
            Among::Elements if self.setting.is_flat && series == Series::only(1, true) => {
                XPathStep::new(axis, XPathTest::Any).with(XPath::Number(1.0)).into_path().not()
            }
            Among::Elements => counted(XPathStep::new(axis, XPathTest::Any), series),
            Among::SameType => self.of_type(series, axis, subject, span)?,
            Among::Matching(condition) => {
                let itself = self.condition(condition, None)?;
                let siblings = siblings_meeting(&itself, axis, is_positional(condition));
                XPath::And(vec![itself, counted(siblings, series)])
            }
        };
        // The siblings are written up to three times in all.
        self.grow((self.size - before) * if series.step.abs() > 1 { 2 } else { 1 })?;
        Ok(lowered)
    }

    fn of_type<'a>(
        &mut self,
        series: Series,
        axis: Axis,
        subject: SubjectStep<'a>,
        span: Span,
    ) -> Result<XPath<'a>> {
        // After a position, a later predicate says nothing of the elements that an earlier one is asked about.
        let predicates =
            subject.filter(|step| !step.is_positional()).map_or(&[][..], |step| &step.predicates);
        let at_edge = |test: &Expr| match test.kind {
            Kind::Test(Test::Sibling(edge, Among::Elements)) => edge == Series::only(1, series.from_end),
            Kind::Test(Test::Root) => true,
            _ => false,
        };
        if predicates.iter().any(at_edge) {
            return Ok(XPath::boolean(series.contains(1, 1)));
        }
        let named = subject.and_then(Step::element_name).filter(|name| name.local.is_some());
        let implied = || predicates.iter().find_map(implied_names);
        let names = named.map(|name| vec![name]).or_else(implied).ok_or_else(|| {
            Error::untranslatable("XPath 1.0 needs the tag name to count siblings of the same type", span)
                .with_help(advice![
                    "name the element, as in `p:first-of-type`; ",
                    Control::Select,
                    " runs the query as it is"
                ])
        })?;
        let mut alternatives = Vec::new();
        for name in &names {
            if self.setting.markup == Markup::Xml && name.space == Space::Any {
                let reason = "XPath 1.0 needs the namespace to count siblings of the same type";
                if self.setting.strict {
                    return Err(Error::untranslatable(reason, span)
                        .with_help("write `|name` for no namespace, or `prefix|name`"));
                }
                self.warn(
                    Warning::new(
                        "type-by-local-name",
                        format!("{reason}: this counts siblings of the same local name"),
                    )
                    .at(span),
                );
            }
            let count = counted(self.named_step(axis, name, false)?, series);
            alternatives.push(if names.len() == 1 {
                count
            } else {
                self.named_step(Axis::Itself, name, false)?.with(count).into_path()
            });
        }
        Ok(XPath::any(alternatives))
    }
}

/// The siblings on `axis` that meet a condition. For `self::p[@a]`, that is `preceding-sibling::p[@a]`.
fn siblings_meeting<'a>(condition: &XPath<'a>, axis: Axis, is_positional: bool) -> XPathStep<'a> {
    if let XPath::Path(steps) = condition
        && let [XPathStep { motion: XPathMotion::Axis(Axis::Itself, test, names_axis), predicates }] =
            &steps[..]
        && !is_positional
    {
        return XPathStep {
            motion: XPathMotion::Axis(axis, test.clone(), *names_axis),
            predicates: predicates.clone(),
        };
    }
    XPathStep::new(axis, XPathTest::Any).with(condition.clone())
}

fn is_positional(path: &Expr) -> bool {
    path.steps().is_some_and(|steps| steps.iter().any(Step::is_positional))
}

/// The names of which an element that meets the condition has one.
fn implied_names(condition: &Expr) -> Option<Vec<&Name>> {
    match &condition.kind {
        Kind::Path(steps) => {
            let itself = steps.first().filter(|step| step.axis() == Some(Axis::Itself))?;
            itself.element_name().filter(|name| name.local.is_some()).map(|name| vec![name])
        }
        Kind::Or(all) => {
            all.iter().map(implied_names).collect::<Option<Vec<_>>>().map(|lists| lists.concat())
        }
        Kind::And(all) => all.iter().find_map(implied_names),
        Kind::Test(Test::Sibling(_, Among::Matching(inner))) => implied_names(inner),
        _ => None,
    }
}
