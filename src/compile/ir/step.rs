//! The steps of a path.

use super::{Expr, Kind, Name};
use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub motion: Motion,
    pub predicates: Vec<Expr>,
    /// The combinator or axis and the name, without the predicates.
    pub span: Span,
    /// Write `child::` in XPath, as the combinator `<` does.
    pub names_axis: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Motion {
    /// To the document. It only starts a path, and has no predicates.
    Root,
    /// To the element that the search starts from, which for a document is its root element.
    /// Normalising removes it.
    Scope,
    Axis(Axis, NodeTest),
    /// To what the expression selects from each node. Positions count in document order.
    Group(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
    Itself,
    /// The element directly after. XPath has no name for it.
    Next,
    /// The element directly before.
    Previous,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum NodeTest {
    /// An attribute or a namespace on those axes, otherwise an element.
    Name(Name),
    Node,
    Text,
    Comment,
    Instruction(Option<String>),
}

impl NodeTest {
    pub const ANY: Self = Self::Name(Name::ANY);
}

impl Axis {
    pub const OF_XPATH: [Self; 13] = [
        Self::Ancestor,
        Self::AncestorOrSelf,
        Self::Attribute,
        Self::Child,
        Self::Descendant,
        Self::DescendantOrSelf,
        Self::Following,
        Self::FollowingSibling,
        Self::Namespace,
        Self::Parent,
        Self::Preceding,
        Self::PrecedingSibling,
        Self::Itself,
    ];

    /// The name of the XPath axis that this is, or is the first element of.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ancestor => "ancestor",
            Self::AncestorOrSelf => "ancestor-or-self",
            Self::Attribute => "attribute",
            Self::Child => "child",
            Self::Descendant => "descendant",
            Self::DescendantOrSelf => "descendant-or-self",
            Self::Following => "following",
            Self::FollowingSibling | Self::Next => "following-sibling",
            Self::Namespace => "namespace",
            Self::Parent => "parent",
            Self::Preceding => "preceding",
            Self::PrecedingSibling | Self::Previous => "preceding-sibling",
            Self::Itself => "self",
        }
    }

    /// Whether positions count against document order.
    pub fn is_reverse(self) -> bool {
        matches!(self, Self::Ancestor | Self::AncestorOrSelf | Self::Preceding | Self::PrecedingSibling)
    }

    /// Whether it leads to one node at most.
    pub fn is_single(self) -> bool {
        matches!(self, Self::Parent | Self::Itself | Self::Next | Self::Previous)
    }

    /// Whether a name on this axis is an element's.
    pub fn names_elements(self) -> bool {
        !matches!(self, Self::Attribute | Self::Namespace)
    }

    /// The axis that leads back, between elements.
    pub fn inverse(self) -> Self {
        match self {
            Self::Ancestor => Self::Descendant,
            Self::AncestorOrSelf => Self::DescendantOrSelf,
            Self::Attribute | Self::Child | Self::Namespace => Self::Parent,
            Self::Descendant => Self::Ancestor,
            Self::DescendantOrSelf => Self::AncestorOrSelf,
            Self::Following => Self::Preceding,
            Self::FollowingSibling => Self::PrecedingSibling,
            Self::Parent => Self::Child,
            Self::Preceding => Self::Following,
            Self::PrecedingSibling => Self::FollowingSibling,
            Self::Itself => Self::Itself,
            Self::Next => Self::Previous,
            Self::Previous => Self::Next,
        }
    }
}

impl Step {
    pub fn new(motion: Motion, span: Span) -> Self {
        Self { motion, predicates: Vec::new(), span, names_axis: false }
    }

    pub fn along(axis: Axis, test: NodeTest, span: Span) -> Self {
        Self::new(Motion::Axis(axis, test), span)
    }

    pub fn named(axis: Axis, name: Name, span: Span) -> Self {
        Self::along(axis, NodeTest::Name(name), span)
    }

    pub fn group(inner: Expr) -> Self {
        let span = inner.span;
        Self::new(Motion::Group(Box::new(inner)), span)
    }

    /// What `//` stands for.
    pub fn anywhere(span: Span) -> Self {
        Self::along(Axis::DescendantOrSelf, NodeTest::Node, span)
    }

    pub fn is_anywhere(&self) -> bool {
        matches!(self.motion, Motion::Axis(Axis::DescendantOrSelf, NodeTest::Node))
            && self.predicates.is_empty()
    }

    /// The same test and predicates on another axis.
    pub fn along_instead(mut self, axis: Axis) -> Self {
        self.set_axis(axis);
        self
    }

    pub fn set_axis(&mut self, axis: Axis) {
        if let Motion::Axis(replaced, _) = &mut self.motion {
            *replaced = axis;
        }
    }

    pub fn with(mut self, predicate: Expr) -> Self {
        self.predicates.push(predicate);
        self
    }

    /// Whether the step has CSS's `:scope`.
    pub fn has_scope(&self) -> bool {
        self.predicates.iter().any(Expr::is_scope)
    }

    /// `div:scope` as `self::div`, for a context node that is the scope.
    pub fn at_scope(&self) -> Self {
        let mut itself = self.clone().along_instead(Axis::Itself);
        itself.predicates.retain(|test| !test.is_scope());
        itself
    }

    /// The path of just this step.
    pub fn into_path(self) -> Expr {
        let span = self.whole_span();
        Kind::Path(vec![self]).at(span)
    }

    pub fn whole_span(&self) -> Span {
        self.predicates.iter().fold(self.span, |span, predicate| span.to(predicate.span))
    }

    pub fn axis(&self) -> Option<Axis> {
        match self.motion {
            Motion::Axis(axis, _) => Some(axis),
            _ => None,
        }
    }

    /// The name test, if this step selects elements by one.
    pub fn element_name(&self) -> Option<&Name> {
        match &self.motion {
            Motion::Axis(axis, NodeTest::Name(name)) if axis.names_elements() => Some(name),
            _ => None,
        }
    }

    /// Whether the test is `*`, of elements.
    pub fn takes_any_element(&self) -> bool {
        self.element_name().is_some_and(Name::is_any)
    }

    /// The local name, if this step selects elements by one.
    pub fn tag(&self) -> Option<&str> {
        self.element_name()?.local.as_deref()
    }

    pub fn is_positional(&self) -> bool {
        self.predicates.iter().any(Expr::is_positional)
    }

    /// The conditions that a node must meet even to be counted: those before any position.
    pub fn filters(&self) -> impl Iterator<Item = &Expr> {
        let uncounted = self.predicates.iter().take_while(|predicate| !predicate.is_positional());
        uncounted.flat_map(|predicate| match &predicate.kind {
            Kind::And(all) => all.as_slice(),
            _ => std::slice::from_ref(predicate),
        })
    }

    /// Whether a predicate is plainly false.
    pub fn is_dead(&self) -> bool {
        self.predicates.iter().any(|predicate| matches!(predicate.kind, Kind::Boolean(false)))
    }

    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let inner = match &self.motion {
            Motion::Group(inner) => Some(&**inner),
            _ => None,
        };
        inner.into_iter().chain(&self.predicates)
    }

    pub fn selects_elements(&self, from_element: bool) -> bool {
        match &self.motion {
            Motion::Root => false,
            Motion::Scope => true,
            Motion::Axis(Axis::Itself, NodeTest::Node) => from_element,
            Motion::Axis(..) => self.element_name().is_some(),
            Motion::Group(inner) => inner.selects_elements(from_element),
        }
    }

    /// See [`Expr::least_descent`]; `depth` is the answer for the steps before this one.
    pub fn least_descent(&self, depth: usize) -> Option<usize> {
        match &self.motion {
            Motion::Root => None,
            Motion::Scope => Some(depth),
            Motion::Group(inner) => inner.least_descent(depth),
            Motion::Axis(axis, _) => match axis {
                Axis::Attribute | Axis::Child | Axis::Descendant | Axis::Namespace => Some(depth + 1),
                Axis::Itself | Axis::DescendantOrSelf => Some(depth),
                Axis::Parent => depth.checked_sub(1),
                Axis::FollowingSibling | Axis::PrecedingSibling | Axis::Next | Axis::Previous => {
                    (depth > 0).then_some(depth)
                }
                Axis::Ancestor | Axis::AncestorOrSelf | Axis::Following | Axis::Preceding => None,
            },
        }
    }
}
