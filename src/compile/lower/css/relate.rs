//! Axes as operations on selectors. CSS's combinators look back; `:has()` looks ahead, and cannot nest.

use super::tree::{Complex, Compound, List, Nested, Part, Pseudo, Relation};
use crate::compile::ir::Axis;
use crate::compile::ir::limits::check_translation;
use crate::diagnostic::{Error, Result, Span};

/// The elements that have one of `targets` on `axis`, which is not that of attributes or namespaces.
pub(super) fn related(axis: Axis, targets: List, span: Span) -> Result<List> {
    let or_self = |axis, targets: List| List::any([targets.clone(), related(axis, targets, span)?]);
    match axis {
        Axis::Itself => Ok(targets),
        Axis::Attribute | Axis::Namespace => Ok(List::NOTHING),
        Axis::Parent => targets.then(Relation::Child),
        Axis::Ancestor => targets.then(Relation::Descendant),
        Axis::Previous => targets.then(Relation::Next),
        Axis::PrecedingSibling => targets.then(Relation::Later),
        Axis::Child => has(Relation::Child, targets, span),
        Axis::Descendant => has(Relation::Descendant, targets, span),
        Axis::Next => has(Relation::Next, targets, span),
        Axis::FollowingSibling => has(Relation::Later, targets, span),
        Axis::AncestorOrSelf => or_self(Axis::Ancestor, targets),
        Axis::DescendantOrSelf => or_self(Axis::Descendant, targets),
        Axis::Following | Axis::Preceding => {
            let siblings =
                if axis == Axis::Following { Axis::FollowingSibling } else { Axis::PrecedingSibling };
            or_self(Axis::Ancestor, related(siblings, or_self(Axis::Descendant, targets)?, span)?)
        }
    }
}

fn has(link: Relation, targets: List, span: Span) -> Result<List> {
    let each = targets.0.into_iter().map(|target| has_one(link, target, span));
    List::any(each.collect::<Result<Vec<_>>>()?)
}

/// What the target says about its ancestors is said outside `:has()` where that is the same, which
/// reads better, and leaves those ancestors free to use `:has()` themselves.
fn has_one(link: Relation, mut target: Complex, span: Span) -> Result<List> {
    if let Some(alternatives) = distribute(&mut target)? {
        return has(link, alternatives, span);
    }
    let links: Vec<Relation> = target.compounds().map(|compound| compound.link).collect();
    let siblings_from = links.iter().rposition(|link| !link.is_sideways()).unwrap_or(0);
    let (ancestors, mut siblings) = if siblings_from > 0 && link != Relation::Descendant {
        let before = target.before.split_off(siblings_from);
        let parent = target.before.remove(siblings_from - 1);
        (
            List::from(Complex { before: target.before, subject: parent }),
            Complex { before, subject: target.subject },
        )
    } else {
        (List::everything(), target)
    };
    let holder = match (link, links[siblings_from]) {
        _ if siblings_from == 0 || link == Relation::Descendant => ancestors,
        (Relation::Child, Relation::Child) => ancestors,
        (Relation::Child, _) => related(Axis::AncestorOrSelf, ancestors, span)?,
        (_, down) => ancestors.then(down)?,
    };
    // A run of siblings lies wholly inside their parent; any other context must be tested apart.
    let is_inside = link == Relation::Child || link == Relation::Descendant && siblings_from == 0;
    if !is_inside {
        siblings = siblings.into_compound()?.into();
    }
    siblings.before.first_mut().unwrap_or(&mut siblings.subject).link = link;
    holder.and(flatten(siblings, span)?.inside(Pseudo::Has)?)
}

/// Splits `a:is(b:has(c), d)` into alternatives, so that each `:has()` can be flattened.
fn distribute(target: &mut Complex) -> Result<Option<List>> {
    let is_choice = |part: &Part| {
        matches!(part, Part::Nested(Nested { function: Pseudo::Is, .. })) && part.measure().uses_has
    };
    let mut choices =
        (0..target.subject.parts.len()).filter(|place| is_choice(&target.subject.parts[*place]));
    let (Some(place), None) = (choices.next(), choices.next()) else { return Ok(None) };
    let Part::Nested(choice) = &target.subject.parts[place] else { return Ok(None) };
    if !target.before.is_empty()
        && choice.list.0.iter().any(|one| one.before.iter().any(|compound| compound.measure().uses_has))
    {
        return Ok(None);
    }
    let alternatives = choice.list.0.clone();
    target.subject.parts.remove(place);
    check_translation(alternatives.len() * target.measure().size)?;
    let each = alternatives.into_iter().map(|one| List::from(target.clone()).and(one.into()));
    let all = each.collect::<Result<Vec<_>>>()?.into_iter().flat_map(|list| list.0);
    Ok(Some(List(all.collect())))
}

/// The relative selectors, without `:has()`, that together mean `relative`.
fn flatten(mut relative: Complex, span: Span) -> Result<List> {
    let (nested, plain): (Vec<_>, _) =
        relative.subject.parts.into_iter().partition(|part| part.measure().uses_has);
    relative.subject.parts = plain;
    let onwards = nested.into_iter().map(|part| match part {
        Part::Nested(Nested { function: Pseudo::Has, list, .. }) => Some(list),
        _ => None,
    });
    let onwards = onwards.collect::<Option<Vec<_>>>();
    let onwards = match onwards.as_deref() {
        _ if relative.measure().uses_has => None,
        Some([]) => return Ok(relative.into()),
        Some([only]) => Some(only.clone()),
        Some([first, second]) => both(first, second),
        _ => None,
    };
    let onwards = onwards.ok_or_else(|| {
        Error::untranslatable("this needs `:has()` inside `:has()`, which CSS does not allow", span)
            .with_help(super::use_xpath())
    })?;
    check_translation(onwards.0.len() * relative.measure().size)?;
    let join = |next: Complex| {
        let link = next.compounds().next().map_or(Relation::Descendant, |first| first.link);
        relative.clone().then(link, next)
    };
    Ok(List(onwards.0.into_iter().map(join).collect()))
}

/// Two children, or two later siblings, are one element or come in either order.
fn both(first: &List, second: &List) -> Option<List> {
    let ([a], [b]) = (&first.0[..], &second.0[..]) else { return None };
    let link = a.subject.link;
    if !a.before.is_empty()
        || !b.before.is_empty()
        || link != b.subject.link
        || !matches!(link, Relation::Child | Relation::Later)
    {
        return None;
    }
    let same = Compound::and(a.subject.clone(), b.subject.clone()).map(Complex::from);
    Some(List(
        [a.clone().then(Relation::Later, b.clone()), b.clone().then(Relation::Later, a.clone())]
            .into_iter()
            .chain(same)
            .collect(),
    ))
}
