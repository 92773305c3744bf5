//! Lowers the IR to CSS, by working out for each step the selector of the elements reached so far.

mod conditions;
mod names;
mod positions;
mod print;
mod refusals;
mod relate;
mod roles;
mod tree;

use relate::related;
use tree::{List, Part, Pseudo, Relation};

use super::Setting;
use crate::compile::ir::limits::check_translation;
use crate::compile::ir::{self, Axis, Expr, Kind, Motion, NodeTest, Origin, Step, Type};
use crate::diagnostic::{Advice, Control, Error, Result, Span, Warning, advice};
use crate::markup::Markup;

fn use_xpath() -> Advice {
    advice!["translate to XPath, or let ", Control::AutoTarget, " choose"]
}

pub(crate) struct Selector {
    pub text: String,
    pub warnings: Vec<Warning>,
    /// Whether it spells out "first in the document" or a role, which XPath says far better.
    pub is_roundabout: bool,
}

pub(crate) fn to_css(expr: &Expr, setting: Setting) -> Result<Selector> {
    let mut lowering = Lowering {
        setting,
        assumes_html: setting.assumes_html(expr),
        is_roundabout: false,
        is_below_root: false,
    };
    let text = lowering.query(expr).map_err(|error| lowering.offer_elements(error, expr))?;
    check_translation(text.len())?;
    let from_start =
        |path: &Expr| path.steps().and_then(<[Step]>::first).and_then(Step::axis) == Some(Axis::Child);
    let warnings =
        (setting.origin == Origin::Document && expr.branches().iter().any(from_start)).then(|| {
            Warning::new("child-of-document", "the document's only child is its root element")
                .at(expr.span)
                .with_help(advice!["to search from an element, use ", Control::Relative])
        });
    Ok(Selector { text, warnings: warnings.into_iter().collect(), is_roundabout: lowering.is_roundabout })
}

struct Lowering {
    setting: Setting,
    assumes_html: bool,
    is_roundabout: bool,
    /// Whether the element that a predicate is being lowered for has a parent element for certain.
    is_below_root: bool,
}

/// A set of nodes.
#[derive(Clone, Default)]
struct NodeSet {
    elements: List,
    /// The set holds the document if the root element matches this.
    document: List,
}

impl NodeSet {
    fn any(sets: Vec<Self>) -> Result<Self> {
        let (elements, document): (Vec<_>, Vec<_>) =
            sets.into_iter().map(|set| (set.elements, set.document)).unzip();
        Ok(Self { elements: List::any(elements)?, document: List::any(document)? })
    }

    fn document() -> Self {
        Self { elements: List::NOTHING, document: List::everything() }
    }

    /// What the root element matches just when the set is not empty.
    fn roots(self, span: Span) -> Result<List> {
        if self.document.is_everything() {
            return Ok(self.document);
        }
        List::any([self.document, related(Axis::DescendantOrSelf, self.elements, span)?])
    }
}

impl From<List> for NodeSet {
    fn from(elements: List) -> Self {
        Self { elements, document: List::NOTHING }
    }
}

fn refuse(reason: impl Into<String>, span: Span) -> Error {
    Error::untranslatable(reason, span).with_help(use_xpath())
}

impl Lowering {
    fn query(&mut self, expr: &Expr) -> Result<String> {
        if expr.value_type() != Type::Nodes {
            return Err(refuse(
                format!("CSS selects elements, but this gives {}", expr.value_type().described()),
                expr.span,
            ));
        }
        let start = match self.setting.origin {
            Origin::Document => NodeSet::document(),
            Origin::Element if expr.least_descent(0).is_some_and(|depth| depth > 0) => {
                List::simple(":scope").into()
            }
            Origin::Element => {
                return Err(refuse(
                    "from an element, CSS finds only its descendants, and this may select other elements",
                    expr.span,
                ));
            }
        };
        let mut found = self.select(start, expr)?;
        if !found.document.is_nothing() {
            return Err(refuse("CSS selects elements, but this may select the document itself", expr.span)
                .with_help("write `parent::*` for a parent that is an element"));
        }
        for selector in &mut found.elements.0 {
            // `querySelectorAll` searches descendants anyway.
            let is_scope = |compound: &tree::Compound| {
                compound.tag.is_none()
                    && matches!(&compound.parts[..], [Part::Simple(only)] if only == ":scope")
            };
            if selector.subject.link == Relation::Descendant
                && matches!(&selector.before[..], [only] if is_scope(only))
            {
                selector.before.clear();
            }
        }
        Ok(found.elements.print())
    }

    /// When only a last step to attributes or text stands in the way, gives the selector of their elements.
    fn offer_elements(&mut self, error: Error, expr: &Expr) -> Error {
        let Some((last, before)) = expr.steps().and_then(<[Step]>::split_last) else { return error };
        let what = match &last.motion {
            Motion::Axis(Axis::Attribute, _) => "attribute",
            Motion::Axis(Axis::Child | Axis::Descendant, NodeTest::Text) => "text",
            _ => return error,
        };
        match self.query(&Kind::Path(before.to_vec()).at(expr.span)) {
            Ok(selector) => error
                .with_help(format!("select the elements with `{selector}`, then read the {what} from each")),
            Err(_) => error,
        }
    }

    fn select(&mut self, from: NodeSet, expr: &Expr) -> Result<NodeSet> {
        match &expr.kind {
            Kind::Path(steps) if steps.iter().any(Step::is_dead) => Ok(NodeSet::default()),
            Kind::Path(steps) => self.path(from, steps),
            Kind::Union(branches) => {
                check_translation(branches.len() * from.elements.checked_measure()?.size)?;
                NodeSet::any(
                    branches.iter().map(|branch| self.select(from.clone(), branch)).collect::<Result<_>>()?,
                )
            }
            Kind::Call(ir::Function::Id, arguments) => {
                let in_same_document = below_root(from.roots(expr.span)?, expr.span)?;
                Ok(self.id(&arguments[0])?.and(in_same_document)?.into())
            }
            _ => Err(refuse("CSS cannot compute values", expr.span)),
        }
    }

    fn path(&mut self, mut nodes: NodeSet, steps: &[Step]) -> Result<NodeSet> {
        // From a single node, a step's positions count in document order.
        let mut is_from_one = nodes.elements.is_nothing()
            || self.setting.origin == Origin::Element && nodes.elements.print() == ":scope";
        let steps = self.with_descendants(steps);
        for (place, step) in steps.iter().enumerate() {
            let (step, next) = (&**step, steps.get(place + 1).map(|next| &**next));
            let in_document_order =
                is_from_one && matches!(step.motion, Motion::Group(_) | Motion::Axis(Axis::Descendant, _));
            nodes = match step.predicates.iter().position(Expr::is_positional) {
                None => self.step(nodes, step, next)?,
                Some(position) if in_document_order && !positions::is_first_child(step) => {
                    let unnumbered =
                        Step { predicates: step.predicates[..position].to_vec(), ..step.clone() };
                    let all = self.step(nodes, &unnumbered, None)?;
                    self.in_document_order(all, &step.predicates[position..])?.into()
                }
                Some(_) => self
                    .without_positions(step, false)?
                    .iter()
                    .try_fold(nodes, |nodes, step| self.step(nodes, step, None))?,
            };
            is_from_one = matches!(step.motion, Motion::Root);
        }
        Ok(nodes)
    }

    /// Takes a step without positions.
    fn step(&mut self, from: NodeSet, step: &Step, next: Option<&Step>) -> Result<NodeSet> {
        let reached = match &step.motion {
            Motion::Root | Motion::Scope => {
                return Ok(NodeSet { elements: List::NOTHING, document: from.roots(step.span)? });
            }
            Motion::Group(inner) => self.select(from, inner)?,
            Motion::Axis(axis, test) => {
                let named = self.node_test(step, next)?;
                let reached = self.travel(from, *axis, *test == NodeTest::Node, step.span)?;
                NodeSet { elements: reached.elements.and(named)?, ..reached }
            }
        };
        if !reached.document.is_nothing() && !step.predicates.is_empty() {
            return Err(refuse("CSS cannot test the document itself", step.whole_span())
                .with_help("write `*` in place of `node()`"));
        }
        Ok(NodeSet { elements: self.filter(reached.elements, &step.predicates)?, ..reached })
    }

    /// The nodes on `axis` from any of `from`; the document among them only if `any_node`.
    fn travel(&self, from: NodeSet, axis: Axis, any_node: bool, span: Span) -> Result<NodeSet> {
        let NodeSet { elements, document } = from;
        let reaches_document = match axis {
            _ if !any_node => List::NOTHING,
            Axis::Itself | Axis::DescendantOrSelf => document.clone(),
            Axis::Parent => List(elements.0.iter().filter(|one| self.may_be_root(one)).cloned().collect()),
            Axis::Ancestor | Axis::AncestorOrSelf => {
                let itself = if axis == Axis::Ancestor { List::NOTHING } else { document.clone() };
                List::any([itself, related(Axis::DescendantOrSelf, elements.clone(), span)?])?
            }
            _ => List::NOTHING,
        };
        let from_document = match axis {
            Axis::Child => document.and(List::simple(":root"))?,
            Axis::Descendant | Axis::DescendantOrSelf => below_root(document, span)?,
            _ => List::NOTHING,
        };
        let from_elements = related(axis.inverse(), elements, span)?;
        let elements = if from_document.is_nothing() {
            from_elements
        } else {
            List::any([from_document, from_elements])?
        };
        Ok(NodeSet { elements, document: reaches_document })
    }

    /// In HTML the root is `html`, and its children are `head` and `body` or `frameset`.
    fn may_be_root(&self, selector: &tree::Complex) -> bool {
        let allows = |compound: &tree::Compound, tags: &[&str]| {
            compound.tag.as_deref().is_none_or(|tag| tags.contains(&tag))
        };
        let may_have = |relative: &tree::Complex| {
            relative.compounds().next().is_some_and(|first| match first.link {
                Relation::Child => allows(first, &["head", "body", "frameset"]),
                link => !link.is_sideways(),
            })
        };
        let part_allows = |part: &Part| match part {
            Part::Nested(nested) if nested.function == Pseudo::Has => nested.list.0.iter().any(may_have),
            Part::Nested(nested) if nested.function != Pseudo::Not => {
                nested.list.0.iter().any(|one| self.may_be_root(one))
            }
            _ => true,
        };
        selector.before.is_empty()
            && (self.setting.markup == Markup::Xml
                || allows(&selector.subject, &["html"]) && selector.subject.parts.iter().all(part_allows))
    }
}

/// Every element, if the root element matches `root`.
fn below_root(root: List, span: Span) -> Result<List> {
    if root.is_nothing() || root.is_everything() {
        return Ok(root);
    }
    related(Axis::AncestorOrSelf, root.and(List::simple(":root"))?, span)
}
