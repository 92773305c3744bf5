//! Near misses that no small change of a step reaches: look-alikes, and what lies outside the page's tree.

use super::steps::{EXAMINED, USUAL};
use super::trace::{Loss, Miss, Tracer};
use crate::compile::ir::{Axis, Expr, NodeTest, Step, TextTest};
use crate::diagnostic::Result;
use crate::engine::document::tree::{self, RawNode};
use crate::engine::document::{Document, Element};
use crate::markup::roles::IMPLIED;

/// How many frames are parsed.
const FRAMES: usize = 16;

impl<'d> Tracer<'_, 'd> {
    /// `<div role=navigation>` for `nav`, and `<input type=submit value=Send>` for `button[.='Send']`.
    pub(super) fn lookalikes(
        &self,
        loss: &Loss<'_, 'd>,
        axis: Axis,
        conditions: &[Expr],
    ) -> Result<Vec<Miss<'d>>> {
        let tag = loss.step.element_name().and_then(|name| name.local.as_deref()).unwrap_or_default();
        let role = IMPLIED.iter().find(|row| row.tags.contains(&tag)).map(|row| row.role);
        let Some(role) = role.filter(|role| *role != "generic" && tag != "input") else {
            return Ok(Vec::new());
        };
        let text = conditions.iter().find_map(TextTest::of);
        let all =
            self.select(Step::along(axis, NodeTest::ANY, loss.step.span).into_path(), &loss.contexts)?;
        let elements = all.into_iter().filter_map(|node| self.document.node(node).as_element());
        let others = elements.filter(|other| {
            other.local_name() != tag && (other.get("role").is_some() || other.local_name() == "input")
        });
        let mut misses = Vec::new();
        for other in others.take(EXAMINED).filter(|other| other.role() == Some(role)) {
            let (node, span) = (RawNode::from(other.raw), loss.step.whole_span());
            let value = other
                .get("value")
                .filter(|value| text.as_ref().is_some_and(|text| text.how.holds(value, text.text)));
            let (difference, fix) = match (value, other.get("role"), other.get("type")) {
                (Some(value), ..) => (
                    "and shows its `value` as its text",
                    self.with_step(span, tag, Some("input"), ("value", value), false),
                ),
                _ if self.meeting(conditions, &[node])?.is_empty() => continue,
                (_, Some(written), _) => {
                    ("by its `role`", self.with_step(span, tag, None, ("role", written), true))
                }
                (.., kind) => (
                    "by its `type`",
                    kind.and_then(|kind| self.with_step(span, tag, Some("input"), ("type", kind), true)),
                ),
            };
            let difference = format!("it is no `<{tag}>`, but has the role {role} {difference}");
            misses.push(Miss::new(node, USUAL, difference).fixed_by(fix));
        }
        Ok(misses)
    }

    /// What `search`, a step to descendants, finds in templates, shadow roots and frames within `contexts`.
    pub(super) fn outside(&self, search: &Expr, contexts: &[RawNode<'d>]) -> Result<Vec<Miss<'d>>> {
        let all = Step::along(Axis::DescendantOrSelf, NodeTest::ANY, search.span).into_path();
        let elements: Vec<_> = self
            .select(all, contexts)?
            .into_iter()
            .filter_map(|node| self.document.node(node).as_element())
            .collect();
        let held = |element: Element<'d>| element.template_content().or_else(|| element.shadow_root());
        let mut trees: Vec<_> =
            elements.iter().filter_map(|place| Some((*place, held(*place)?))).take(EXAMINED).collect();
        let (mut misses, mut next) = (Vec::new(), 0);
        while let Some(&(place, holder)) = trees.get(next)
            && next < EXAMINED
        {
            trees.extend(holder.iter().skip(1).filter_map(held).map(|inner| (place, inner)));
            next += 1;
            let difference = match place.template_content() {
                Some(_) => {
                    "it is in the content of this `<template>`, which is not part of the page until a script copies it out"
                }
                None => {
                    "it is in the shadow root of this element: in Selenium, search from that root, or find by role, label or name"
                }
            };
            let inside = self.select(search.clone(), &[holder.raw.into()])?.into_iter().take(3);
            misses.extend(inside.map(|node| Miss {
                place: place.raw.into(),
                ..Miss::new(node, USUAL, difference.to_owned())
            }));
        }
        let frames = elements
            .iter()
            .filter(|frame| tree::html_tag(frame.raw, self.document.markup()) == Some("iframe"));
        for (frame, source) in frames.filter_map(|frame| Some((frame, frame.get("srcdoc")?))).take(FRAMES) {
            let Ok(document) = Document::parse_html(source) else { continue };
            let inner = Tracer::new(&document, self.query);
            if !inner.select(search.clone(), &document.start().nodes)?.is_empty() {
                let difference = "the match is in this frame's `srcdoc`, a page of its own: in Selenium, switch to the frame first";
                misses.push(Miss::new(frame.raw.into(), USUAL, difference.to_owned()));
            }
        }
        Ok(misses)
    }
}
