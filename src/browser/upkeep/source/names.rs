//! Which binding a name stands for, and which function a call runs.

use rustc_hash::FxHashSet;

use super::syntax::{Import, ScopeKind, SourceCall, Term};
use super::{NodeId, ScopeId, Sources};

/// How many classes a lineage may have, and how many expressions are followed to find an object's class.
const LONGEST_LINEAGE: usize = 32;
const MOST_FOLLOWED: usize = 32;

/// What a name or a call stands for.
pub(super) enum Resolution<T> {
    Known(Vec<T>),
    /// The source does not tell, as for a member of an object whose class is not known.
    AnyOfThatName,
}

impl<T> Resolution<T> {
    fn of(found: Vec<T>) -> Self {
        if found.is_empty() { Self::AnyOfThatName } else { Self::Known(found) }
    }
}

impl Sources {
    /// The files that `importer` may mean by a module's dotted name.
    fn modules(&self, dotted: &str, importer: usize) -> Vec<usize> {
        let path = dotted.trim_start_matches('.').replace('.', "/");
        let ends = [".py", "/__init__.py", ".java", ".kt"].map(|end| format!("{path}{end}"));
        let levels_up = dotted.bytes().take_while(|byte| *byte == b'.').count().saturating_sub(1);
        let folder = self.files()[importer].folder_above(levels_up);
        let beside = |end: &String| self.file_at(&format!("{folder}{}", end.trim_start_matches('/')));
        let nearest: Vec<_> = ends.iter().filter_map(beside).collect();
        if !nearest.is_empty() {
            return nearest;
        }
        ends.iter().flat_map(|end| self.files_ending(end)).copied().collect()
    }

    fn imports_of(&self, file: usize, alias: &str) -> impl Iterator<Item = &Import> {
        self.nodes_named(file, alias).filter_map(|at| self.term(at).as_import())
    }

    /// The functions and the classes that a file imports under that name.
    fn imported_definitions(&self, file: usize, name: &str) -> Vec<ScopeId> {
        let modules = self.imports_of(file, name).flat_map(|import| self.modules(&import.module, file));
        modules.flat_map(|module| self.definitions_in(module, name)).collect()
    }

    /// The classes of that name. One in the file `near`, or in a module that it imports it from, hides the others.
    fn classes(&self, name: &str, near: usize) -> Vec<ScopeId> {
        let is_class = |id: &ScopeId| matches!(self.scope(*id).kind, ScopeKind::Class(_));
        let visible = self.definitions_in(near, name).chain(self.imported_definitions(near, name));
        let visible: Vec<_> = visible.filter(is_class).collect();
        if !visible.is_empty() {
            return visible;
        }
        self.definitions(name).iter().copied().filter(is_class).collect()
    }

    /// The class, and its bases in order.
    fn lineage(&self, class: ScopeId) -> Vec<ScopeId> {
        let mut lineage = vec![class];
        for place in 0..LONGEST_LINEAGE {
            let Some(&heir) = lineage.get(place) else { break };
            let ScopeKind::Class(bases) = &self.scope(heir).kind else { continue };
            for base in bases.iter().flat_map(|base| self.classes(base, heir.file)).take(LONGEST_LINEAGE) {
                if !lineage.contains(&base) {
                    lineage.push(base);
                }
            }
        }
        lineage
    }

    /// A class's fields of that name, and each assignment to one.
    fn fields(&self, class: ScopeId, name: &str) -> Vec<NodeId> {
        let tree = self.tree(class.file);
        let bindings = || self.nodes_named(class.file, name).filter(|at| self.term(*at).binds());
        let is_declared_in = |scope: usize| {
            let is_assignment = |at: NodeId| matches!(self.term(at), Term::Bind { class: None, .. });
            bindings().any(|at| self.node(at).scope == scope && !is_assignment(at))
        };
        let is_field = |at: &NodeId| {
            let node = self.node(*at);
            let sets_field = || node.term.binds_member() || tree.sees_fields && !is_declared_in(node.scope);
            node.scope == class.scope || tree.class_around(node.scope) == Some(class.scope) && sets_field()
        };
        bindings().filter(is_field).collect()
    }

    /// The field in the first of these classes, or of their bases, that has it.
    fn field(&self, classes: &[ScopeId], name: &str) -> Vec<NodeId> {
        let lineage = classes.iter().flat_map(|class| self.lineage(*class));
        lineage.map(|class| self.fields(class, name)).find(|fields| !fields.is_empty()).unwrap_or_default()
    }

    /// The bases' fields that this binding overrides. What reads those may read it.
    pub(super) fn overridden(&self, binding: NodeId, name: &str) -> Vec<NodeId> {
        let class = self.tree(binding.file).class_around(self.node(binding).scope);
        let lineage = class.into_iter().flat_map(|scope| self.lineage(ScopeId { file: binding.file, scope }));
        lineage.skip(1).flat_map(|base| self.fields(base, name)).collect()
    }

    /// What a bare name stands for in a scope.
    fn lookup(&self, from: ScopeId, name: &str) -> Vec<NodeId> {
        let mut found = Vec::new();
        // Modules may import from each other in a circle, so each is asked once.
        let mut asked = FxHashSet::from_iter([(from, name)]);
        let mut pending = vec![(from, name)];
        while let Some((scope, name)) = pending.pop() {
            let (bindings, imports) = self.bindings_and_imports(scope, name);
            found.extend(bindings);
            for import in imports {
                let name = import.name.as_deref().filter(|imported| *imported != "*").unwrap_or(name);
                if self.tree(scope.file).sees_fields {
                    let class = import.module.rsplit('.').next().unwrap_or_default();
                    found.extend(self.field(&self.classes(class, scope.file), name));
                }
                let modules = self.modules(&import.module, scope.file).into_iter().map(ScopeId::module);
                pending.extend(modules.map(|module| (module, name)).filter(|next| asked.insert(*next)));
            }
        }
        // Kotlin sees its package's globals without an import.
        if found.is_empty() && self.files()[from.file].name.ends_with(".kt") {
            found.extend(self.shared_bindings(name).iter().filter(|at| self.scope_of(**at).is_module()));
        }
        found
    }

    /// The bindings of the innermost scope that has the name. If none has, the imports that may bring it.
    fn bindings_and_imports(&self, from: ScopeId, name: &str) -> (Vec<NodeId>, Vec<&Import>) {
        let tree = self.tree(from.file);
        for scope in tree.outwards(from.scope) {
            let is_here = |at: &NodeId| {
                let node = self.node(*at);
                node.scope == scope && node.term.binds() && !node.term.binds_member()
            };
            let bindings = match tree.scopes[scope].kind {
                ScopeKind::Class(_) if tree.sees_fields => self.field(&[ScopeId { scope, ..from }], name),
                ScopeKind::Class(_) if scope != from.scope => continue,
                _ => self.nodes_named(from.file, name).filter(is_here).collect(),
            };
            if !bindings.is_empty() {
                return (bindings, Vec::new());
            }
        }
        let imports = self.imports_of(from.file, name).chain(self.imports_of(from.file, "*"));
        (Vec::new(), imports.filter(|import| import.name.is_some()).collect())
    }

    /// The classes or the modules that an expression is, or is an object of. None if that is not known.
    /// `running` names the classes of the object whose method runs.
    fn owners(&self, at: NodeId, running: &[String], followed: &mut FxHashSet<NodeId>) -> Vec<ScopeId> {
        if followed.len() == MOST_FOLLOWED || !followed.insert(at) {
            return Vec::new();
        }
        let name = match self.term(at) {
            Term::Name(name) if matches!(&**name, "self" | "cls" | "this" | "super") => {
                let around = self.tree(at.file).class_around(self.node(at).scope);
                let written = around.map(|scope| ScopeId { file: at.file, scope });
                return running
                    .iter()
                    .flat_map(|class| self.classes(class, at.file))
                    .chain(written)
                    .collect();
            }
            Term::Call(call) => return self.classes(&call.name, at.file),
            Term::Name(name) | Term::Member(_, name) => name,
            _ => return Vec::new(),
        };
        let mut named = self.classes(name, at.file);
        if named.is_empty() && matches!(self.term(at), Term::Name(_)) {
            let modules =
                self.imports_of(at.file, name).flat_map(|import| self.modules(&import.path(), at.file));
            named.extend(modules.map(ScopeId::module));
        }
        if !named.is_empty() {
            return named;
        }
        let bindings = match self.resolve(at, running, followed) {
            Resolution::Known(bindings) => bindings,
            Resolution::AnyOfThatName if self.shared_bindings(name).len() > MOST_FOLLOWED => Vec::new(),
            Resolution::AnyOfThatName => self.shared_bindings(name).to_vec(),
        };
        let of_binding = |binding: NodeId| match self.term(binding) {
            Term::Bind { class: Some(class), .. } | Term::Parameter { class: Some(class), .. } => {
                self.classes(class, binding.file)
            }
            Term::Bind { value: Some(value), .. } => self.owners(binding.with(*value), &[], followed),
            _ => Vec::new(),
        };
        bindings.into_iter().flat_map(of_binding).collect()
    }

    /// What a name or a member stands for.
    pub(super) fn bindings(&self, at: NodeId, running: &[String]) -> Resolution<NodeId> {
        self.resolve(at, running, &mut FxHashSet::default())
    }

    fn resolve(
        &self,
        at: NodeId,
        running: &[String],
        followed: &mut FxHashSet<NodeId>,
    ) -> Resolution<NodeId> {
        match self.term(at) {
            Term::Name(name) => Resolution::Known(self.lookup(self.scope_of(at), name)),
            Term::Member(object, name) => {
                let owners = self.owners(at.with(*object), running, followed);
                let (modules, classes): (Vec<_>, Vec<_>) =
                    owners.into_iter().partition(|owner| owner.is_module());
                let globals = modules.into_iter().flat_map(|module| self.lookup(module, name));
                Resolution::of(self.field(&classes, name).into_iter().chain(globals).collect())
            }
            _ => Resolution::Known(Vec::new()),
        }
    }

    /// Whether the suite has a function or a class of that name.
    pub(super) fn defines(&self, name: &str) -> bool {
        !self.definitions(name).is_empty()
    }

    /// The suite's functions or constructors that a call runs.
    pub(super) fn callees(&self, at: NodeId, call: &SourceCall) -> Resolution<ScopeId> {
        let owners = match call.receiver {
            _ if self.definitions(&call.name).len() <= 1 => return Resolution::AnyOfThatName,
            Some(receiver) => self.owners(at.with(receiver), &[], &mut FxHashSet::default()),
            None => {
                let around = self.tree(at.file).outwards(self.node(at).scope);
                around.map(|scope| ScopeId { file: at.file, scope }).collect()
            }
        };
        let members = |owner: ScopeId| {
            let named = self.definitions_in(owner.file, &call.name);
            named.filter(move |member| self.scope(*member).parent == Some(owner.scope))
        };
        let mut found: Vec<_> =
            owners.into_iter().flat_map(|owner| self.lineage(owner)).flat_map(members).collect();
        // A constructor is within its class, and has its name.
        let constructors: Vec<_> = found.iter().copied().flat_map(members).collect();
        found.extend(constructors);
        if found.is_empty() && call.receiver.is_none() {
            found = self.imported_definitions(at.file, &call.name);
        }
        Resolution::of(found)
    }
}
