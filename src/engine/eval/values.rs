//! The conversions and comparisons of sxd-xpath's values, where its own differ from XPath 1.0.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use sxd_xpath::Value;
use sxd_xpath::nodeset::Nodeset;

use super::engine::Engine;
use crate::compile::ir::Comparison;
use crate::engine::document::tree::{self, RawNode};
use crate::markup::is_space;

pub(super) fn set<'d>(nodes: impl IntoIterator<Item = RawNode<'d>>) -> Value<'d> {
    Value::Nodeset(nodes.into_iter().collect())
}

pub(super) fn nodes<'a, 'd>(value: &'a Value<'d>) -> Option<&'a Nodeset<'d>> {
    if let Value::Nodeset(nodes) = value { Some(nodes) } else { None }
}

pub(super) fn ordered<'d>(engine: &Engine, value: &Value<'d>) -> Vec<RawNode<'d>> {
    engine.ordered(nodes(value).into_iter().flatten())
}

pub(super) fn string<'a>(engine: &Engine, value: &'a Value<'_>) -> Cow<'a, str> {
    match value {
        Value::String(text) => text.into(),
        Value::Number(number) => number_to_string(*number).into(),
        Value::Boolean(truth) => truth.to_string().into(),
        Value::Nodeset(_) => {
            ordered(engine, value).first().map(|first| tree::text(*first)).unwrap_or_default()
        }
    }
}

pub(super) fn number(engine: &Engine, value: &Value<'_>) -> f64 {
    match value {
        Value::Number(_) | Value::Boolean(_) => value.number(),
        _ => parse_number(&string(engine, value)),
    }
}

pub(crate) fn number_to_string(number: f64) -> String {
    // Adding zero turns -0 into 0.
    Value::Number(number + 0.0).string()
}

/// XPath's numbers have no exponent, no plus sign and no names.
pub(super) fn parse_number(text: &str) -> f64 {
    let text = text.trim_matches(is_space);
    let is_plain =
        text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if is_plain { text.parse().unwrap_or(f64::NAN) } else { f64::NAN }
}

/// A comparison of any two values, as section 3.4 of XPath 1.0 defines it.
pub(super) fn holds(engine: &Engine, comparison: Comparison, sides: [&Value<'_>; 2]) -> bool {
    let has_boolean = sides.iter().any(|side| matches!(side, Value::Boolean(_)));
    let has_number = sides.iter().any(|side| matches!(side, Value::Number(_)));
    let has_nodes = sides.iter().any(|side| nodes(side).is_some());
    if has_boolean && (comparison.is_equality() || has_nodes) {
        comparison.holds(&sides[0].boolean(), &sides[1].boolean())
    } else if has_number || !comparison.is_equality() {
        let [left, right]: [Vec<f64>; 2] = sides.map(|side| match nodes(side) {
            Some(nodes) => nodes.iter().map(|node| parse_number(&tree::text(node))).collect(),
            None => vec![number(engine, side)],
        });
        // Two node-sets meet here only for `<` and its like, for which the extremes decide.
        let extremes = [f64::min, f64::max].map(|pick| right.iter().copied().fold(f64::NAN, pick));
        let right = if comparison.is_equality() { &right[..] } else { &extremes };
        left.iter().any(|left| right.iter().any(|right| comparison.holds(left, right)))
    } else {
        let [left, right]: [FxHashSet<Cow<'_, str>>; 2] = sides.map(|side| match nodes(side) {
            Some(nodes) => nodes.iter().map(tree::text).collect(),
            None => [string(engine, side)].into_iter().collect(),
        });
        match comparison {
            Comparison::Equal => !left.is_disjoint(&right),
            _ => left.iter().take(2).any(|left| right.iter().take(2).any(|right| left != right)),
        }
    }
}
