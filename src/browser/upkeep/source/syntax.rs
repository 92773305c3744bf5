//! The few kinds of term that strings flow through, whatever the language.

use std::ops::{Range, RangeInclusive};

use super::literal::Literal;

pub(super) type Syntax<'t> = tree_sitter::Node<'t>;

/// Deeper syntax is not followed.
const DEEPEST: usize = 200;

/// A language: its grammar, and what each of its nodes is.
pub(super) struct Grammar {
    pub language: fn() -> tree_sitter::Language,
    /// Adds the node, and gives its number.
    pub lower: fn(&mut Builder<'_>, Syntax<'_>) -> usize,
    /// Whether a bare name in a method may be a field.
    pub sees_fields: bool,
}

/// The name of an argument, and where it stands.
type Keyword = (String, Range<usize>);

#[derive(Debug)]
pub(super) struct Call {
    pub receiver: Option<usize>,
    pub name: String,
    pub name_range: Range<usize>,
    /// Each with its keyword, if it has one.
    pub arguments: Vec<(Option<Keyword>, usize)>,
}

#[derive(Debug)]
pub(super) enum Term {
    Text(Literal),
    Number(usize),
    Join(Vec<usize>),
    /// Python's `template % values`.
    Percent(usize, usize),
    Name(String),
    Member(usize, String),
    Index(usize, usize),
    Call(Call),
    List(Vec<usize>),
    Map(Vec<(usize, usize)>),
    /// Any of them. The others are its conditions.
    Choice(Vec<usize>, Vec<usize>),
    Spread(usize),
    /// An item of the collection, or that part of an item.
    Each(usize, Option<usize>),
    /// Gives a name a value, in the scope where it stands, or on the object. `class` is its declared type.
    Bind {
        name: String,
        value: Option<usize>,
        is_member: bool,
        class: Option<String>,
    },
    /// The nth of its function, with its default.
    Parameter {
        name: String,
        place: usize,
        value: Option<usize>,
        class: Option<String>,
    },
    /// `from module import name as alias`, or of the module itself.
    Import {
        alias: String,
        module: String,
        name: Option<String>,
    },
    Return(usize),
    /// A message for people, which no test depends on.
    Message(Vec<usize>),
    Other(Vec<usize>),
}

impl Term {
    pub fn children(&self) -> Vec<usize> {
        match self {
            Self::Text(_) | Self::Number(_) | Self::Name(_) | Self::Import { .. } => Vec::new(),
            Self::Join(all) | Self::List(all) | Self::Message(all) | Self::Other(all) => all.clone(),
            Self::Choice(all, conditions) => [&all[..], conditions].concat(),
            Self::Percent(a, b) | Self::Index(a, b) => vec![*a, *b],
            Self::Member(one, _) | Self::Spread(one) | Self::Each(one, _) | Self::Return(one) => vec![*one],
            Self::Call(call) => {
                call.receiver.into_iter().chain(call.arguments.iter().map(|(_, own)| *own)).collect()
            }
            Self::Map(pairs) => pairs.iter().flat_map(|(key, value)| [*key, *value]).collect(),
            Self::Bind { value, .. } | Self::Parameter { value, .. } => value.iter().copied().collect(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Node {
    pub term: Term,
    pub parent: Option<usize>,
    pub scope: usize,
    pub range: Range<usize>,
    pub lines: RangeInclusive<usize>,
}

#[derive(Debug, PartialEq)]
pub(super) enum ScopeKind {
    Module,
    /// With the names of its bases.
    Class(Vec<String>),
    Function,
}

#[derive(Debug)]
pub(super) struct Scope {
    pub kind: ScopeKind,
    /// A constructor has that of its class.
    pub name: String,
    pub parent: Option<usize>,
    pub lines: RangeInclusive<usize>,
}

pub(super) struct Tree {
    pub nodes: Vec<Node>,
    pub scopes: Vec<Scope>,
    pub sees_fields: bool,
}

impl Tree {
    pub fn empty() -> Self {
        let module =
            Scope { kind: ScopeKind::Module, name: String::new(), parent: None, lines: 0..=usize::MAX };
        Self { nodes: Vec::new(), scopes: vec![module], sees_fields: false }
    }

    pub fn parse(text: &str, grammar: &Grammar) -> Self {
        let tree = Self { sees_fields: grammar.sees_fields, ..Self::empty() };
        let mut builder = Builder { text, tree, scope: 0, depth: 0, lower: grammar.lower };
        let mut parser = tree_sitter::Parser::new();
        if let Some(parsed) =
            parser.set_language(&(grammar.language)()).ok().and_then(|()| parser.parse(text, None))
        {
            builder.node(parsed.root_node());
        }
        builder.tree
    }

    pub fn push(
        &mut self,
        term: Term,
        scope: usize,
        range: Range<usize>,
        lines: RangeInclusive<usize>,
    ) -> usize {
        let number = self.nodes.len();
        for child in term.children() {
            self.nodes[child].parent.get_or_insert(number);
        }
        self.nodes.push(Node { term, parent: None, scope, range, lines });
        number
    }

    /// The scope, and those around it.
    pub fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |inner| self.scopes[*inner].parent)
    }

    pub fn class_around(&self, scope: usize) -> Option<usize> {
        self.outwards(scope).find(|own| matches!(self.scopes[*own].kind, ScopeKind::Class(_)))
    }
}

pub(super) fn children(node: Syntax<'_>) -> Vec<Syntax<'_>> {
    node.named_children(&mut node.walk()).filter(|child| !child.is_extra()).collect()
}

pub(super) fn child<'t>(node: Syntax<'t>, kind: &str) -> Option<Syntax<'t>> {
    children(node).into_iter().find(|child| child.kind() == kind)
}

fn lines(node: Syntax<'_>) -> RangeInclusive<usize> {
    node.start_position().row + 1..=node.end_position().row + 1
}

pub(super) struct Builder<'a> {
    pub text: &'a str,
    tree: Tree,
    scope: usize,
    depth: usize,
    lower: fn(&mut Builder<'_>, Syntax<'_>) -> usize,
}

impl<'a> Builder<'a> {
    pub fn spelled(&self, node: Syntax<'_>) -> &'a str {
        &self.text[node.byte_range()]
    }

    pub fn field(&self, node: Syntax<'_>, name: &str) -> &'a str {
        node.child_by_field_name(name).map_or("", |own| self.spelled(own))
    }

    /// The last word of a type's name, without its parameters.
    pub fn type_name(&self, node: Syntax<'_>) -> String {
        let name = self.spelled(node).split(['<', '(', '[', '?']).next().unwrap_or_default();
        name.rsplit(['.', ' ']).next().unwrap_or_default().to_owned()
    }

    pub fn add(&mut self, node: Syntax<'_>, term: Term) -> usize {
        self.tree.push(term, self.scope, node.byte_range(), lines(node))
    }

    pub fn node(&mut self, node: Syntax<'_>) -> usize {
        if self.depth == DEEPEST {
            return self.add(node, Term::Other(Vec::new()));
        }
        self.depth += 1;
        let number = (self.lower)(self, node);
        self.depth -= 1;
        number
    }

    /// What broken syntax lacks is an unknown value.
    pub fn part(&mut self, node: Syntax<'_>, field: &str) -> usize {
        match node.child_by_field_name(field) {
            Some(part) => self.node(part),
            None => self.add(node, Term::Other(Vec::new())),
        }
    }

    pub fn all(&mut self, nodes: Vec<Syntax<'_>>) -> Vec<usize> {
        nodes.into_iter().map(|node| self.node(node)).collect()
    }

    pub fn other(&mut self, node: Syntax<'_>) -> Term {
        Term::Other(self.all(children(node)))
    }

    pub fn class_name(&self) -> String {
        self.tree.class_around(self.scope).map(|own| self.tree.scopes[own].name.clone()).unwrap_or_default()
    }

    pub fn scoped(
        &mut self,
        node: Syntax<'_>,
        kind: ScopeKind,
        name: &str,
        inside: impl FnOnce(&mut Self) -> Vec<usize>,
    ) -> Term {
        let outer = std::mem::replace(&mut self.scope, self.tree.scopes.len());
        self.tree.scopes.push(Scope { kind, name: name.to_owned(), parent: Some(outer), lines: lines(node) });
        let term = Term::Other(inside(self));
        self.scope = outer;
        term
    }

    pub fn bind(
        &mut self,
        node: Syntax<'_>,
        name: &str,
        value: Option<usize>,
        class: Option<String>,
    ) -> usize {
        self.add(node, Term::Bind { name: name.to_owned(), value, is_member: false, class })
    }

    /// An assignment to a name, or to a member of any object.
    pub fn assign(&mut self, target: Syntax<'_>, value: usize) -> Term {
        let spelled = self.spelled(target);
        let name = spelled.rsplit('.').next().unwrap_or_default();
        if !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Term::Other(vec![self.node(target), value]);
        }
        Term::Bind { name: name.to_owned(), value: Some(value), is_member: name != spelled, class: None }
    }
}
