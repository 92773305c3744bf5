//! Near misses of a step: nodes that would match if the axis, the name or the place were a little different.

use rustc_hash::FxHashSet;

use super::trace::{Loss, Miss, Tracer};
use crate::compile::ir::{Axis, Case, Motion, Name, NodeTest, Space, Step};
use crate::compile::parse::Language;
use crate::diagnostic::{CLOSE, Control, Result, Span, Warning, advice, likeness};
use crate::engine::document::tree::{self, RawNode};
use crate::markup::{Markup, NodeName};

/// How many nodes are looked at for each kind of near miss.
pub(super) const EXAMINED: usize = 5000;
/// The nearness of a node that differs in one of the usual ways.
pub(super) const USUAL: f64 = 2.0;

/// The nearest misses, each node once. Far ones are shown only for want of better.
pub(super) fn nearest(mut misses: Vec<Miss<'_>>, count: usize) -> Vec<Miss<'_>> {
    misses.sort_by(|a, b| b.nearness.total_cmp(&a.nearness));
    let bar = misses
        .first()
        .map_or(0.0, |best| if best.nearness >= CLOSE { CLOSE.max(best.nearness - 1.0) } else { 0.0 });
    let mut seen = FxHashSet::default();
    misses.into_iter().filter(|miss| miss.nearness >= bar && seen.insert(miss.node)).take(count).collect()
}

impl<'d> Tracer<'_, 'd> {
    pub(super) fn near_misses(&self, loss: &Loss<'_, 'd>) -> Result<Vec<Miss<'d>>> {
        let mut misses = match &loss.predicate {
            Some((place, rejected)) => {
                self.rejected(loss.step, *place, &rejected[..rejected.len().min(EXAMINED)])?
            }
            None => Vec::new(),
        };
        let Motion::Axis(axis, test) = &loss.step.motion else { return Ok(misses) };
        let conditions: Vec<_> =
            loss.step.predicates.iter().filter(|predicate| !predicate.is_positional()).cloned().collect();
        let varied = |axis, test: &NodeTest| {
            Step { predicates: conditions.clone(), ..Step::along(axis, test.clone(), loss.step.span) }
                .into_path()
        };
        let matched: FxHashSet<_> = self.select(varied(*axis, test), &loss.contexts)?.into_iter().collect();
        let others = |axis, test: &NodeTest, contexts: &[RawNode<'d>]| {
            Ok::<Vec<_>, crate::Error>(
                self.select(varied(axis, test), contexts)?
                    .into_iter()
                    .filter(|node| !matched.contains(node))
                    .take(EXAMINED)
                    .collect(),
            )
        };
        match axis {
            Axis::Child => {
                let parents: FxHashSet<_> = loss.contexts.iter().copied().collect();
                misses.extend(
                    others(Axis::Descendant, test, &loss.contexts)?
                        .into_iter()
                        .take(50)
                        .map(|node| self.too_deep(node, &parents).fixed_by(self.descending(loss.step.span))),
                );
            }
            Axis::Next => {
                let advice = self.in_language([
                    "use `^` for any later sibling",
                    "use `~` for any later sibling",
                    "leave out the `[1]`",
                ]);
                let later = others(Axis::FollowingSibling, test, &loss.contexts)?.into_iter();
                misses.extend(later.map(|node| {
                    Miss::new(
                        node,
                        USUAL,
                        format!("it is a later sibling, but not the next element: {advice}"),
                    )
                    .fixed_by(self.replacing(
                        loss.step.span,
                        "+",
                        self.in_language(["^", "~", "+"]),
                    ))
                }));
            }
            _ => {}
        }
        if let NodeTest::Name(name @ Name { local: Some(local), .. }) = test {
            let named_otherwise =
                if matched.is_empty() { others(*axis, &NodeTest::ANY, &loss.contexts)? } else { Vec::new() };
            let same_local =
                others(*axis, &NodeTest::Name(Name::new(Space::Any, &**local, Case::Any)), &loss.contexts)?;
            misses.extend(
                same_local
                    .into_iter()
                    .chain(named_otherwise)
                    .filter_map(|node| self.misnamed(node, name, loss.step.span, !conditions.is_empty())),
            );
        }
        if axis.names_elements() {
            self.note_dropped(loss.step, &conditions)?;
            misses.extend(self.lookalikes(loss, *axis, &conditions)?);
            misses.extend(self.outside(&varied(Axis::Descendant, test), &loss.contexts)?);
            let top: Vec<_> = loss.contexts.first().map(|node| tree::top(*node)).into_iter().collect();
            let nearness = if conditions.is_empty() { 0.3 } else { 0.95 };
            let elsewhere = others(Axis::Descendant, test, &top)?.into_iter().take(3);
            misses.extend(elsewhere.map(|node| {
                Miss::new(
                    node,
                    nearness,
                    "it matches this step, but is not where the earlier steps lead".to_owned(),
                )
            }));
        }
        Ok(misses)
    }

    /// The advice for the combinator language, for CSS, and for XPath and ElementPath.
    pub(super) fn in_language<'a>(&self, [combinators, css, xpath]: [&'a str; 3]) -> &'a str {
        match self.query.language() {
            Language::Elkweri => combinators,
            Language::Css | Language::Playwright => css,
            Language::XPath | Language::Etree => xpath,
        }
    }

    fn too_deep(&self, node: RawNode<'d>, parents: &FxHashSet<RawNode<'d>>) -> Miss<'d> {
        let between = std::iter::successors(node.parent(), RawNode::parent)
            .take_while(|ancestor| !parents.contains(ancestor));
        let mut between: Vec<_> = between
            .filter_map(|ancestor| Some(format!("<{}>", ancestor.element()?.name().local_part())))
            .collect();
        between.reverse();
        let advice = self.in_language(["use `//`", "use a space in place of `>`", "use `//`"]);
        let mut difference = format!(
            "it is a descendant, not a child: add the step for {}, or {advice}",
            super::shortened(&between.concat(), 60)
        );
        if self.document.markup() == Markup::Html && between.iter().any(|tag| tag == "<tbody>") {
            difference.push_str("\nthe HTML parser adds a <tbody> where the source has none");
        }
        Miss::new(node, USUAL + 0.1 / between.len().max(1) as f64, difference)
    }

    fn misnamed(
        &self,
        node: RawNode<'d>,
        wanted: &Name,
        span: Span,
        meets_conditions: bool,
    ) -> Option<Miss<'d>> {
        let (actual @ NodeName { local, namespace, .. }, wanted_local) =
            (tree::name(node, self.document.markup())?, wanted.local.as_deref()?);
        let renamed = |name: &str| self.replacing(span, wanted_local, name);
        if actual.qualified() == wanted_local && local != wanted_local {
            let written = wanted_local.replace(':', self.in_language([":", "|", ":"]));
            return Some(Miss::new(
                node,
                USUAL,
                format!("the part before its colon is a prefix: write `{written}`"),
            ));
        }
        if !local.eq_ignore_ascii_case(wanted_local) {
            let nearness = likeness(local, wanted_local).max(if meets_conditions { 0.8 } else { 0.0 });
            return (nearness >= CLOSE).then(|| {
                Miss::new(
                    node,
                    nearness,
                    format!("its name is `{}`, not `{wanted_local}`", actual.qualified()),
                )
                .fixed_by(renamed(local))
            });
        }
        let difference = match namespace {
            _ if (Name { local: None, ..wanted.clone() }).matches(actual) => {
                format!("its name is `{local}`: letter case counts here")
            }
            Some(_) if wanted.space.is_html() && self.document.markup() == Markup::Html => {
                format!(
                    "it is an SVG or MathML element, and a name in XPath matches only HTML's: write `*[local-name()='{local}']`"
                )
            }
            Some(uri) => {
                let note = Warning::new("other-namespace", format!("`{local}` is in the namespace {uri}"))
                    .at(span)
                    .with_help(advice![
                        "bind a prefix with ",
                        Control::Namespace("n".into(), uri.into()),
                        ", and use it"
                    ]);
                let mut notes = self.notes.borrow_mut();
                if notes.len() < super::SHOWN && !notes.contains(&note) {
                    notes.push(note);
                }
                format!("it is in the namespace {uri}")
            }
            None => "it is in no namespace".to_owned(),
        };
        let by_local_name =
            self.in_language([local, local, &format!("*[local-name()='{local}']")]).to_owned();
        Some(
            Miss::new(node, USUAL, difference)
                .fixed_by([local, &by_local_name].into_iter().filter_map(renamed)),
        )
    }
}
