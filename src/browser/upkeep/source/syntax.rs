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
pub(super) struct SourceCall {
    pub receiver: Option<usize>,
    pub name: String,
    pub name_range: Range<usize>,
    /// Each with its keyword, if it has one.
    pub arguments: Vec<(Option<Keyword>, usize)>,
}

/// `from module import name as alias`, or of the module itself.
#[derive(Debug)]
pub(super) struct Import {
    pub alias: String,
    pub module: String,
    pub name: Option<String>,
}

impl Import {
    /// The dotted name of what it brings, if that is a module.
    pub fn path(&self) -> String {
        match &self.name {
            Some(name) if self.module.ends_with('.') => format!("{}{name}", self.module),
            Some(name) => format!("{}.{name}", self.module),
            None => self.module.clone(),
        }
    }

    /// The other name that it gives to that one.
    pub fn alias_of(&self, name: &str) -> Option<&str> {
        (self.name.as_deref() == Some(name) && self.alias != name).then_some(&self.alias)
    }
}

#[derive(Debug)]
pub(super) enum Term {
    Text(Box<Literal>),
    Number(usize),
    Join(Vec<usize>),
    /// Python's `template % values`.
    Percent(usize, usize),
    Name(String),
    Member(usize, String),
    Index(usize, usize),
    Call(SourceCall),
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
    Import(Import),
    Return(usize),
    /// A message for people, which no test depends on.
    Message(Vec<usize>),
    Other(Vec<usize>),
}

impl Term {
    pub fn text(literal: Literal) -> Self {
        Self::Text(Box::new(literal))
    }

    pub fn as_text(&self) -> Option<&Literal> {
        if let Self::Text(literal) = self { Some(literal) } else { None }
    }

    pub fn as_call(&self) -> Option<&SourceCall> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    pub fn as_import(&self) -> Option<&Import> {
        if let Self::Import(import) = self { Some(import) } else { None }
    }

    pub fn binds(&self) -> bool {
        matches!(self, Self::Bind { .. } | Self::Parameter { .. })
    }

    pub fn binds_member(&self) -> bool {
        matches!(self, Self::Bind { is_member: true, .. })
    }

    /// The name that it binds, imports, reads or calls.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) | Self::Member(_, name) | Self::Bind { name, .. } => Some(name),
            Self::Parameter { name, .. } => Some(name.trim_start_matches('*')),
            Self::Call(call) => Some(&call.name),
            Self::Import(import) => Some(&import.alias),
            _ => None,
        }
    }

    pub fn children(&self) -> Vec<usize> {
        match self {
            Self::Text(_) | Self::Number(_) | Self::Name(_) | Self::Import(_) => Vec::new(),
            Self::Join(all) | Self::List(all) | Self::Message(all) | Self::Other(all) => all.clone(),
            Self::Choice(all, conditions) => [&all[..], conditions].concat(),
            Self::Percent(a, b) | Self::Index(a, b) => vec![*a, *b],
            Self::Member(one, _) | Self::Spread(one) | Self::Each(one, _) | Self::Return(one) => vec![*one],
            Self::Call(call) => {
                call.receiver.into_iter().chain(call.arguments.iter().map(|(_, node)| *node)).collect()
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
    pub nodes: Vec<usize>,
}

/// A string of a data file.
#[derive(Debug)]
pub(super) struct Entry {
    /// The keys that lead to it, the outermost first.
    pub keys: Vec<String>,
    pub node: usize,
    /// The lines of the steps that are given it, in a file that has steps.
    pub steps: Vec<usize>,
}

pub(super) struct Tree {
    pub nodes: Vec<Node>,
    pub scopes: Vec<Scope>,
    pub entries: Vec<Entry>,
    pub sees_fields: bool,
    pub is_malformed: bool,
    /// The nodes that have a name, in the order of those.
    by_name: Vec<usize>,
}

impl Tree {
    pub fn empty() -> Self {
        let module = Scope {
            kind: ScopeKind::Module,
            name: String::new(),
            parent: None,
            lines: 0..=usize::MAX,
            nodes: Vec::new(),
        };
        Self {
            nodes: Vec::new(),
            scopes: vec![module],
            entries: Vec::new(),
            sees_fields: false,
            is_malformed: false,
            by_name: Vec::new(),
        }
    }

    pub fn malformed() -> Self {
        Self { is_malformed: true, ..Self::empty() }
    }

    pub fn parse(text: &str, grammar: &Grammar) -> Self {
        let tree = Self { sees_fields: grammar.sees_fields, ..Self::empty() };
        let mut builder = Builder { text, tree, barred: "", scope: 0, depth: 0, lower: grammar.lower };
        let mut parser = tree_sitter::Parser::new();
        let parsed = parser.set_language(&(grammar.language)()).ok().and_then(|()| parser.parse(text, None));
        let Some(parsed) = parsed else { return Self::malformed() };
        builder.node(parsed.root_node());
        Self { is_malformed: parsed.root_node().has_error(), ..builder.tree }.finished()
    }

    /// The tree once it has all its nodes.
    pub fn finished(mut self) -> Self {
        self.by_name = (0..self.nodes.len()).filter(|node| self.nodes[*node].term.name().is_some()).collect();
        self.by_name.sort_by_key(|node| self.nodes[*node].term.name());
        self.nodes.shrink_to_fit();
        self
    }

    /// The nodes that have that name.
    pub fn named(&self, name: &str) -> &[usize] {
        let start = self.by_name.partition_point(|node| self.nodes[*node].term.name() < Some(name));
        let end = self.by_name.partition_point(|node| self.nodes[*node].term.name() <= Some(name));
        &self.by_name[start..end]
    }

    pub fn imports(&self) -> impl Iterator<Item = &Import> {
        self.nodes.iter().filter_map(|node| node.term.as_import())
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
        self.scopes[scope].nodes.push(number);
        number
    }

    /// The scope, and those around it.
    pub fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |inner| self.scopes[*inner].parent)
    }

    pub fn class_around(&self, scope: usize) -> Option<usize> {
        self.outwards(scope).find(|outer| matches!(self.scopes[*outer].kind, ScopeKind::Class(_)))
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
    /// What a string may not have at this place, because it stands within another.
    pub barred: &'static str,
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
        node.child_by_field_name(name).map_or("", |field| self.spelled(field))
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
        self.tree
            .class_around(self.scope)
            .map(|class| self.tree.scopes[class].name.clone())
            .unwrap_or_default()
    }

    pub fn scoped(
        &mut self,
        node: Syntax<'_>,
        kind: ScopeKind,
        name: &str,
        inside: impl FnOnce(&mut Self) -> Vec<usize>,
    ) -> Term {
        let outer = std::mem::replace(&mut self.scope, self.tree.scopes.len());
        self.tree.scopes.push(Scope {
            kind,
            name: name.to_owned(),
            parent: Some(outer),
            lines: lines(node),
            nodes: Vec::new(),
        });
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
