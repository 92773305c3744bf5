//! A query as the index runs it: hops over sets of nodes, and residual XPaths for sxd-xpath.

use std::sync::Arc;

use crate::compile::ir::{AttributeTest, Axis, Match, NodeTest, Reach, Series, Test, ValueCase};
use crate::compile::lower::xpath::sxd::Script;

#[derive(Debug)]
pub(super) struct Plan {
    pub output: Output,
    pub script: Arc<Script>,
}

#[derive(Debug)]
pub(super) enum Output {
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

/// A [`Stage`](crate::compile::ir::Stage), planned.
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

/// A step, planned.
#[derive(Debug)]
pub(super) struct Hop {
    pub travel: Travel,
    /// The predicates before the first that counts. They are tested on all candidates at once.
    pub filters: Vec<Condition>,
    pub counted: Vec<Counted>,
}

#[derive(Debug)]
pub(super) enum Travel {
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

impl Hop {
    pub fn plain(axis: Axis, test: NodeTest) -> Self {
        Self { travel: Travel::Axis(axis, test), filters: Vec::new(), counted: Vec::new() }
    }
}

impl Nodes {
    /// The same nodes, without those that fail `condition`.
    pub fn filtered(self, condition: Condition) -> Self {
        let last = Hop { filters: vec![condition], ..Hop::plain(Axis::Itself, NodeTest::Node) };
        let is_absolute = self.is_absolute;
        let mut hops = match self.source {
            Source::Path(hops) => hops,
            _ => vec![Hop { travel: Travel::Group(self), filters: Vec::new(), counted: Vec::new() }],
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
            matches!(hop.travel, Travel::Axis(Attribute | Child | Descendant | DescendantOrSelf | Itself, _))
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
