//! Works out which parts of a page a query can depend on.
//!
//! Take each element that a step could match, with its ancestors, and with its content where that is read.
//! The query finds in that part of the tree what it finds in the whole, and more elements change nothing.
//! So a browser need send no more than that part, and an extractor need build no more.

use crate::compile::ir::{
    Among, Aria, Axis, Expr, Function, Kind, Motion, Name, NodeTest, Stage, Step, Test, Type, Words,
};

/// How much of what lies within a node is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Content {
    #[default]
    Unread,
    /// The nodes, and only those attributes that the query names.
    Nodes,
    /// The nodes with all their attributes.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command prints markup"))]
    Markup,
}

/// A step whose elements are needed.
pub(crate) struct NeededStep<'a> {
    pub step: &'a Step,
    pub content: Content,
    /// Whether its elements are among the answers.
    pub is_result: bool,
}

/// An attribute that counts, on any element.
pub(crate) struct NeededAttribute<'a> {
    pub name: &'a Name,
    /// If not, it counts only by being there.
    pub is_value_read: bool,
}

/// What some queries depend on.
#[derive(Default)]
pub(crate) struct Reads<'a> {
    pub steps: Vec<NeededStep<'a>>,
    /// How much is read within the node that the search starts from.
    pub start: Content,
    pub attributes: Vec<NeededAttribute<'a>>,
    /// Whether each element counts, as it does for a neighbour or a position among siblings.
    pub every_element: bool,
    /// Whether a role, a name, a state or a shadow root counts. Those depend on more than the steps say.
    pub rendering: bool,
}

/// The query may depend on any part of the page.
pub(crate) struct Everything;

type Analysis = Result<Content, Everything>;

static CLASS: Name = Name::CLASS;
static ANY_ATTRIBUTE: Name = Name::ANY;

impl<'a> Reads<'a> {
    /// For normalised queries that each start at the matches of the one before.
    /// `content` is how much the caller reads within the last one's matches.
    pub fn of(chain: &'a [Expr], content: Content) -> Result<Self, Everything> {
        let mut reads = Self { start: content, ..Self::default() };
        for (place, expr) in chain.iter().rev().enumerate() {
            let is_last = place == 0;
            reads.start = match expr.value_type() {
                Type::Nodes => reads.nodes(expr, reads.start, is_last)?,
                _ => reads.value(expr)?,
            };
        }
        Ok(reads)
    }

    /// Like each method below, it gives how much is read within the context node.
    /// `content` is about the nodes that `expr` selects.
    fn nodes(&mut self, expr: &'a Expr, content: Content, is_result: bool) -> Analysis {
        match &expr.kind {
            Kind::Path(steps) => self.path(steps, content, is_result),
            Kind::Union(branches) => most(branches, |branch| self.nodes(branch, content, is_result)),
            Kind::Listed(stages) => self.chain(stages, content, is_result),
            _ => Err(Everything),
        }
    }

    fn chain(&mut self, stages: &'a [Stage], mut content: Content, is_result: bool) -> Analysis {
        self.rendering = true;
        let mut start = Content::Unread;
        for stage in stages.iter().rev() {
            match stage {
                Stage::Step(step, _) => content = self.nodes(step, content, is_result)?,
                Stage::Within(other) | Stage::Without(other) => {
                    start = start.max(self.nodes(other, Content::Unread, false)?);
                }
                Stage::Nth(..) => {}
            }
        }
        Ok(content.max(start))
    }

    /// From the last step to the first, since what a step must keep depends on what comes after it.
    fn path(&mut self, steps: &'a [Step], mut content: Content, mut is_result: bool) -> Analysis {
        for (place, step) in steps.iter().enumerate().rev() {
            content = content.max(most(&step.predicates, |predicate| self.condition(predicate))?);
            if !matches!(step.motion, Motion::Scope | Motion::Axis(Axis::Itself, _)) {
                content = self.step(NeededStep { step, content, is_result }, steps.get(place + 1))?;
                is_result = false;
            }
        }
        Ok(content)
    }

    fn step(&mut self, needed: NeededStep<'a>, next: Option<&Step>) -> Analysis {
        let is_read = needed.content != Content::Unread;
        match &needed.step.motion {
            Motion::Group(inner) => return self.nodes(inner, needed.content, needed.is_result),
            Motion::Root if !is_read => {}
            Motion::Root | Motion::Scope | Motion::Axis(Axis::Namespace, _) => return Err(Everything),
            Motion::Axis(Axis::Attribute, test) => {
                let name = if let NodeTest::Name(name) = test { name } else { &ANY_ATTRIBUTE };
                self.attributes.push(NeededAttribute { name, is_value_read: is_read });
            }
            Motion::Axis(Axis::Child | Axis::Descendant | Axis::DescendantOrSelf, _) => {
                return Ok(self.step_down(needed, next));
            }
            // Each element comes with its ancestors.
            Motion::Axis(Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf, _) if !is_read => {}
            Motion::Axis(axis, NodeTest::Name(_)) => {
                self.every_element |= matches!(axis, Axis::Next | Axis::Previous);
                self.steps.push(needed);
            }
            // No start tag tells which nodes `..` or `following::text()` will reach.
            Motion::Axis(..) => return Err(Everything),
        }
        Ok(Content::Unread)
    }

    fn step_down(&mut self, needed: NeededStep<'a>, next: Option<&Step>) -> Content {
        let (step, is_read) = (needed.step, needed.content != Content::Unread);
        let is_passed_through = step.is_anywhere() && !is_read;
        // `//p[1]` is `descendant-or-self::node()/p[1]`, and each `p` comes with its parent.
        if is_passed_through && next.is_some_and(names_elements_below) {
            return Content::Unread;
        }
        // `//@href`
        if is_passed_through && next.and_then(Step::axis) == Some(Axis::Attribute) {
            self.every_element = true;
            return Content::Unread;
        }
        // `ul/text()`, and the text of `ul/*`, lie within the content of the `ul`.
        let reads_every_element = is_read && takes_every_element(step);
        if step.element_name().is_none() || reads_every_element {
            return needed.content.max(Content::Nodes);
        }
        self.steps.push(needed);
        Content::Unread
    }

    fn condition(&mut self, expr: &'a Expr) -> Analysis {
        match &expr.kind {
            Kind::And(all) | Kind::Or(all) => most(all, |one| self.condition(one)),
            Kind::Not(inner) => self.condition(inner),
            Kind::Test(test) => self.test(test),
            _ if expr.value_type() == Type::Nodes => self.nodes(expr, Content::Unread, false),
            _ => self.value(expr),
        }
    }

    fn test(&mut self, test: &'a Test) -> Analysis {
        self.rendering |= matches!(test, Test::Aria(_) | Test::State(_) | Test::Browser(_));
        match test {
            Test::Attribute(test) | Test::AttributeOrDeclaration(test) => self
                .attributes
                .push(NeededAttribute { name: &test.name, is_value_read: test.value.is_some() }),
            Test::Matches(path) => return self.nodes(path, Content::Unread, false),
            Test::Sibling(_, among) => {
                self.every_element = true;
                if let Among::Matching(condition) = among
                    && self.condition(condition)? != Content::Unread
                {
                    return Err(Everything);
                }
            }
            Test::Empty => return Ok(Content::Nodes),
            Test::Aria(aria) => return perceived(aria),
            Test::Lang(_) => return Err(Everything),
            Test::Position(_) | Test::State(_) | Test::Browser(_) | Test::Root | Test::Scope => {}
        }
        Ok(Content::Unread)
    }

    fn value(&mut self, expr: &'a Expr) -> Analysis {
        match &expr.kind {
            _ if expr.value_type() == Type::Nodes => self.nodes(expr, Content::Nodes, false),
            Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Test(_) => self.condition(expr),
            Kind::Call(function, arguments) => self.call(*function, arguments),
            _ => {
                let mut operands = Vec::new();
                expr.for_each_child(&mut |operand| operands.push(operand));
                most(operands, |operand| self.value(operand))
            }
        }
    }

    fn call(&mut self, function: Function, arguments: &'a [Expr]) -> Analysis {
        match function {
            Function::Lang => return Err(Everything),
            Function::HasClass => self.attributes.push(NeededAttribute { name: &CLASS, is_value_read: true }),
            Function::Count
            | Function::Boolean
            | Function::Name
            | Function::LocalName
            | Function::NamespaceUri => return most(arguments, |argument| self.condition(argument)),
            _ if arguments.is_empty() && function.defaults_to_context() => return Ok(Content::Nodes),
            _ => {}
        }
        most(arguments, |argument| self.value(argument))
    }
}

/// The most content that any of `all` reads.
fn most<T>(all: impl IntoIterator<Item = T>, mut analyse: impl FnMut(T) -> Analysis) -> Analysis {
    all.into_iter().try_fold(Content::Unread, |content, one| Ok(content.max(analyse(one)?)))
}

fn perceived(aria: &Aria) -> Analysis {
    match aria {
        Aria::Says(Words::Row | Words::Column | Words::Description | Words::DescriptionWithHidden, _) => {
            Err(Everything)
        }
        Aria::Role(_) | Aria::Cast { .. } | Aria::Trait(_) | Aria::Says(Words::Attribute(_), _) => {
            Ok(Content::Unread)
        }
        Aria::Name(..) | Aria::Label(_) | Aria::Says(..) => Ok(Content::Nodes),
    }
}

/// `*` and `*[2]`
fn takes_every_element(step: &Step) -> bool {
    step.tag().is_none() && step.filters().next().is_none()
}

fn names_elements_below(step: &Step) -> bool {
    match &step.motion {
        Motion::Axis(Axis::Child | Axis::Descendant, NodeTest::Name(_)) => true,
        Motion::Group(inner) => inner
            .branches()
            .iter()
            .all(|branch| branch.steps().and_then(<[Step]>::first).is_some_and(names_elements_below)),
        _ => false,
    }
}
