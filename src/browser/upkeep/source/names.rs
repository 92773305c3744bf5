//! Which binding a name stands for, and which function a call runs. Where that is not known, it gives all that it may be.

use super::syntax::{Call, Node, ScopeKind, Term};
use super::{Ref, Sources};

/// How many bases, and how many imports, a name is followed through.
const DEEPEST: usize = 8;

/// A scope of one of the files.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scoped {
    pub file: usize,
    pub scope: usize,
}

fn binds(node: &Node, wanted: &str) -> bool {
    match &node.term {
        Term::Bind { name, .. } => name == wanted,
        Term::Parameter { name, .. } => name.trim_start_matches('*') == wanted,
        _ => false,
    }
}

fn is_member(node: &Node) -> bool {
    matches!(node.term, Term::Bind { is_member: true, .. })
}

impl Sources {
    pub(super) fn scope_of(&self, at: Ref) -> Scoped {
        Scoped { file: at.file, scope: self.node(at).scope }
    }

    pub(super) fn nodes_in(&self, Scoped { file, scope }: Scoped) -> impl Iterator<Item = (Ref, &Node)> {
        let nodes = self.tree(file).nodes.iter().enumerate();
        nodes.filter(move |(_, own)| own.scope == scope).map(move |(node, own)| (Ref { file, node }, own))
    }

    fn scopes_named<'s>(&'s self, name: &'s str) -> impl Iterator<Item = (Scoped, &'s ScopeKind)> {
        let files = self
            .files()
            .iter()
            .enumerate()
            .filter(move |(_, own)| own.is_program() && own.text().contains(name));
        files.flat_map(move |(file, own)| {
            let scopes = own.tree().scopes.iter().enumerate().filter(move |(_, own)| own.name == name);
            scopes.map(move |(scope, own)| (Scoped { file, scope }, &own.kind))
        })
    }

    /// The classes of that name. One in the file `near`, or in a module that it imports it from, hides the others.
    pub(super) fn classes(&self, name: &str, near: usize) -> Vec<Scoped> {
        let all: Vec<_> = self
            .scopes_named(name)
            .filter(|(_, kind)| matches!(kind, ScopeKind::Class(_)))
            .map(|(own, _)| own)
            .collect();
        let imported = self.tree(near).nodes.iter().flat_map(|node| match &node.term {
            Term::Import { alias, module, .. } if alias == name => self.modules(module),
            _ => Vec::new(),
        });
        let files: Vec<_> = imported.chain([near]).collect();
        let nearest: Vec<_> = all.iter().copied().filter(|own| files.contains(&own.file)).collect();
        if nearest.is_empty() { all } else { nearest }
    }

    /// The class, and its bases in order.
    pub(super) fn lineage(&self, class: Scoped) -> Vec<Scoped> {
        let mut all = vec![class];
        for place in 0..DEEPEST {
            let Some(own) = all.get(place).copied() else { break };
            if let ScopeKind::Class(bases) = &self.tree(own.file).scopes[own.scope].kind {
                all.extend(bases.iter().flat_map(|base| self.classes(base, own.file)));
            }
        }
        all
    }

    pub(super) fn modules(&self, path: &str) -> Vec<usize> {
        let path = path.trim_start_matches('.').replace('.', "/");
        let ends = [".py", "/__init__.py", ".java", ".kt"].map(|end| format!("{path}{end}"));
        let is_it = |name: &str| ends.iter().any(|end| name == end || name.ends_with(&format!("/{end}")));
        (0..self.files().len()).filter(|file| !path.is_empty() && is_it(&self.files()[*file].name)).collect()
    }

    /// Its fields of that name, and each assignment to one.
    fn fields(&self, class: Scoped, name: &str) -> Vec<Ref> {
        let tree = self.tree(class.file);
        let is_local = |node: &Node| {
            let is_declared =
                |own: &Node| binds(own, name) && !matches!(own.term, Term::Bind { class: None, .. });
            !tree.sees_fields || tree.nodes.iter().any(|own| own.scope == node.scope && is_declared(own))
        };
        let is_field = |node: &Node| {
            node.scope == class.scope
                || tree.class_around(node.scope) == Some(class.scope) && (is_member(node) || !is_local(node))
        };
        let nodes = tree.nodes.iter().enumerate().filter(|(_, node)| binds(node, name) && is_field(node));
        nodes.map(|(node, _)| Ref { file: class.file, node }).collect()
    }

    /// The field in the first of these classes that has it.
    pub(super) fn field(&self, classes: &[Scoped], name: &str) -> Vec<Ref> {
        let lineage = classes.iter().flat_map(|class| self.lineage(*class));
        lineage.map(|class| self.fields(class, name)).find(|all| !all.is_empty()).unwrap_or_default()
    }

    /// The fields and the globals of that name, wherever they are.
    pub(super) fn anywhere(&self, name: &str) -> Vec<Ref> {
        let is_shared = |(at, node): &(Ref, &Node)| {
            binds(node, name)
                && (is_member(node) || self.tree(at.file).scopes[node.scope].kind != ScopeKind::Function)
        };
        self.nodes_with(name).filter(is_shared).map(|(at, _)| at).collect()
    }

    /// What a bare name stands for in a scope.
    pub(super) fn lookup(&self, from: Scoped, name: &str) -> Vec<Ref> {
        self.lookup_within(from, name, DEEPEST)
    }

    fn lookup_within(&self, from: Scoped, name: &str, depth: usize) -> Vec<Ref> {
        let tree = self.tree(from.file);
        for scope in tree.outwards(from.scope).filter(|_| depth > 0) {
            let here = Scoped { scope, ..from };
            let found: Vec<_> = match tree.scopes[scope].kind {
                ScopeKind::Class(_) if tree.sees_fields => self.field(&[here], name),
                ScopeKind::Class(_) if scope != from.scope => continue,
                _ => self
                    .nodes_in(here)
                    .filter(|(_, own)| binds(own, name) && !is_member(own))
                    .map(|(at, _)| at)
                    .collect(),
            };
            if !found.is_empty() {
                return found;
            }
            let imported = self.nodes_in(here).flat_map(|(_, node)| match &node.term {
                Term::Import { alias, module, name: Some(own) } if alias == name || alias == "*" => {
                    let own = if alias == "*" { name } else { own };
                    let class = self.classes(module.rsplit('.').next().unwrap_or_default(), from.file);
                    let modules = self.modules(module).into_iter().map(|file| Scoped { file, scope: 0 });
                    modules
                        .flat_map(|module| self.lookup_within(module, own, depth - 1))
                        .chain(self.field(&class, own))
                        .collect()
                }
                _ => Vec::new(),
            });
            let imported: Vec<_> = imported.collect();
            if !imported.is_empty() {
                return imported;
            }
        }
        // Kotlin sees its package's globals without an import.
        let mut globals = if tree.sees_fields { self.anywhere(name) } else { Vec::new() };
        globals.retain(|at| self.node(*at).scope == 0);
        globals
    }

    /// The classes or the modules that an expression is, or is an object of. None if that is not known.
    /// `running` names the classes of the object whose method runs.
    pub(super) fn owners(&self, at: Ref, running: &[String], depth: usize) -> Vec<Scoped> {
        let of_bindings = |all: Vec<Ref>| {
            let of_one = |own: Ref| match self.term(own) {
                Term::Bind { value: Some(value), class: None, .. } if depth < DEEPEST => {
                    self.owners(own.with(*value), &[], depth + 1)
                }
                Term::Bind { class: Some(class), .. } | Term::Parameter { class: Some(class), .. } => {
                    self.classes(class, own.file)
                }
                _ => Vec::new(),
            };
            all.into_iter().flat_map(of_one).collect::<Vec<_>>()
        };
        let or_else = |first: Vec<Scoped>, second: &dyn Fn() -> Vec<Scoped>| {
            if first.is_empty() { second() } else { first }
        };
        match self.term(at) {
            Term::Name(name) if matches!(&**name, "self" | "cls" | "this" | "super") => {
                let written = self
                    .tree(at.file)
                    .class_around(self.node(at).scope)
                    .map(|scope| Scoped { file: at.file, scope });
                running.iter().flat_map(|class| self.classes(class, at.file)).chain(written).collect()
            }
            Term::Name(name) => {
                let modules = self.tree(at.file).nodes.iter().flat_map(|node| match &node.term {
                    Term::Import { alias, module, name: own } if alias == name => {
                        self.modules(&own.as_ref().map_or(module.clone(), |own| format!("{module}.{own}")))
                    }
                    _ => Vec::new(),
                });
                let modules: Vec<_> = modules.map(|file| Scoped { file, scope: 0 }).collect();
                let named = or_else(self.classes(name, at.file), &|| modules.clone());
                or_else(named, &|| of_bindings(self.lookup(self.scope_of(at), name)))
            }
            Term::Member(_, name) if depth < DEEPEST => or_else(self.classes(name, at.file), &|| {
                of_bindings(self.bindings_within(at, running, depth + 1))
            }),
            Term::Call(call) => self.classes(&call.name, at.file),
            _ => Vec::new(),
        }
    }

    /// What a name or a member may stand for.
    pub(super) fn bindings(&self, at: Ref, running: &[String]) -> Vec<Ref> {
        self.bindings_within(at, running, 0)
    }

    fn bindings_within(&self, at: Ref, running: &[String], depth: usize) -> Vec<Ref> {
        match self.term(at) {
            Term::Name(name) => self.lookup(self.scope_of(at), name),
            Term::Member(object, name) => {
                let owners = self.owners(at.with(*object), running, depth);
                let (modules, classes): (Vec<_>, Vec<_>) = owners.into_iter().partition(|own| own.scope == 0);
                let mut found = self.field(&classes, name);
                found.extend(modules.into_iter().flat_map(|module| self.lookup(module, name)));
                if found.is_empty() { self.anywhere(name) } else { found }
            }
            _ => Vec::new(),
        }
    }

    /// The suite's own functions or constructors that a call may run.
    pub(super) fn callees(&self, at: Ref, call: &Call) -> Vec<Scoped> {
        let all: Vec<_> = self.scopes_named(&call.name).map(|(own, _)| own).collect();
        let owners = match call.receiver {
            Some(receiver) if all.len() > 1 => self.owners(at.with(receiver), &[], 0),
            _ => self
                .tree(at.file)
                .outwards(self.node(at).scope)
                .map(|scope| Scoped { file: at.file, scope })
                .collect(),
        };
        let owners: Vec<_> = owners.into_iter().flat_map(|own| self.lineage(own)).collect();
        let is_owned = |own: &Scoped| {
            self.tree(own.file).scopes[own.scope]
                .parent
                .is_some_and(|scope| owners.contains(&Scoped { scope, ..*own }))
        };
        let owned: Vec<_> = all.iter().copied().filter(is_owned).collect();
        if owned.is_empty() { all } else { owned }
    }

    /// The calls that may run a function.
    pub(super) fn callers(&self, function: Scoped) -> Vec<Ref> {
        let name = &self.tree(function.file).scopes[function.scope].name;
        let calls = self.nodes_with(name).filter(|(at, node)| {
            matches!(&node.term, Term::Call(call) if call.name == *name && self.callees(*at, call).contains(&function))
        });
        calls.map(|(at, _)| at).collect()
    }
}
