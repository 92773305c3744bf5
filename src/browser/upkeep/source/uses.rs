//! Whether a string is used only to search. One that is also typed, compared or looked up must stay as it is.

use rustc_hash::FxHashSet;

use super::evaluate::{Context, Evaluator};
use super::names::Scoped;
use super::strategy::{Spelling, Strategy, looks_like_locator};
use super::syntax::{Call, Term};
use super::values::Value;
use super::{Ref, Sources};

/// Whether the function's name says that its arguments are data.
pub(super) fn takes_data(name: &str) -> bool {
    let name = name.to_lowercase().replace('_', "");
    let words = [
        "sendkeys",
        "fill",
        "presssequentially",
        "setvalue",
        "val",
        "equals",
        "contains",
        "startswith",
        "endswith",
        "isequalto",
        "get",
        "put",
        "executescript",
        "open",
        "getattribute",
        "selectoption",
        "tohavetext",
    ];
    words.contains(&&*name)
        || name.starts_with("selectby")
        || name.starts_with("assert")
            && !["element", "text", "selector", "count", "visible"].iter().any(|word| name.contains(word))
}

fn is_message(name: &str) -> bool {
    matches!(
        name,
        "print"
            | "println"
            | "printf"
            | "debug"
            | "info"
            | "warn"
            | "warning"
            | "error"
            | "log"
            | "fail"
            | "withMessage"
    )
}

struct Flow<'a> {
    sources: &'a Sources,
    is_locator_like: bool,
    /// The key that it has in the collection that it is in.
    key: Option<String>,
    seen: FxHashSet<Ref>,
}

impl Sources {
    /// A place where the string is used as data, if there is one.
    pub(super) fn data_use(&self, literal: Ref, locator: &str) -> Option<Ref> {
        let mut flow = Flow {
            sources: self,
            is_locator_like: looks_like_locator(locator),
            key: None,
            seen: FxHashSet::default(),
        };
        flow.follow(literal).err().filter(|_| self.files()[literal.file].is_program())
    }

    /// The names and the members that may stand for the binding.
    pub(super) fn uses(&self, binding: Ref) -> Vec<Ref> {
        let (Term::Bind { name, .. } | Term::Parameter { name, .. }) = self.term(binding) else {
            return Vec::new();
        };
        let name = name.trim_start_matches('*');
        let named = self
            .nodes_with(name)
            .filter(|(_, node)| matches!(&node.term, Term::Name(own) | Term::Member(_, own) if own == name));
        named.map(|(at, _)| at).filter(|at| self.bindings(*at, &[]).contains(&binding)).collect()
    }
}

impl Flow<'_> {
    /// Follows the value of this node. The error is where it is data.
    fn follow(&mut self, at: Ref) -> Result<(), Ref> {
        let sources = self.sources;
        let Some(parent) = sources.parent(at).filter(|_| self.seen.insert(at)) else { return Ok(()) };
        match sources.term(parent) {
            Term::Message(_) => Ok(()),
            Term::List(items) if self.is_beside_strategy(at, items) => self.follow_pair(parent),
            Term::Map(entries) => {
                let (key, _) = entries.iter().find(|(_, value)| *value == at.node).ok_or(at)?;
                if self.is_strategy(at.with(*key)) {
                    return Ok(());
                }
                self.key =
                    if let Term::Text(key) = sources.term(at.with(*key)) { Some(key.value()) } else { None };
                self.follow(parent)
            }
            Term::Index(all, key) if *all == at.node => match sources.term(at.with(*key)) {
                Term::Text(key) if self.key.as_ref().is_some_and(|own| *own != key.value()) => Ok(()),
                _ => self.follow(parent),
            },
            Term::Choice(all, _) if !all.contains(&at.node) => Ok(()),
            Term::Member(_, name) if name == "value" => self.follow(parent),
            Term::Join(_)
            | Term::Percent(..)
            | Term::Choice(..)
            | Term::List(_)
            | Term::Spread(_)
            | Term::Each(..) => self.follow(parent),
            Term::Bind { .. } | Term::Parameter { .. } => self.follow_all(sources.uses(parent)),
            Term::Return(_) => self.follow_all(sources.callers(sources.scope_of(parent))),
            Term::Call(call) => self.follow_call(at, parent, call),
            _ if self.is_in_message(parent) => Ok(()),
            _ => Err(at),
        }
    }

    fn follow_all(&mut self, all: Vec<Ref>) -> Result<(), Ref> {
        all.into_iter().try_for_each(|own| self.follow(own))
    }

    /// A strategy with its string is a locator wherever it goes, unless the string is taken out of it.
    fn follow_pair(&mut self, pair: Ref) -> Result<(), Ref> {
        let sources = self.sources;
        let holder = sources.parent(pair).filter(|own| matches!(sources.term(*own), Term::Bind { .. }));
        let parts =
            holder.into_iter().flat_map(|own| sources.uses(own)).filter_map(|own| sources.parent(own));
        let is_string = |own: &Ref| matches!(sources.term(*own), Term::Index(_, key) if !matches!(sources.term(own.with(*key)), Term::Number(0)));
        self.follow_all(parts.filter(is_string).collect())
    }

    fn is_in_message(&self, at: Ref) -> bool {
        std::iter::successors(Some(at), |own| self.sources.parent(*own))
            .any(|own| matches!(self.sources.term(own), Term::Message(_)))
    }

    fn is_strategy(&self, at: Ref) -> bool {
        let is_one = |value: &Value| match value {
            Value::Strategy(_) => true,
            Value::Text(text) => {
                let word: String = text.iter().flatten().map(|letter| letter.c).collect();
                Strategy::spelled(&word, Spelling::WebDriver, at, 0..0).is_some()
            }
            _ => false,
        };
        Evaluator::new(self.sources, Vec::new(), false).values(at, &Context::Unknown).iter().any(is_one)
    }

    fn is_beside_strategy(&self, at: Ref, all: &[usize]) -> bool {
        let place = all.iter().position(|own| *own == at.node).unwrap_or_default();
        let after =
            all.get(place + 1).filter(|own| matches!(self.sources.term(at.with(**own)), Term::Member(..)));
        all[..place].last().into_iter().chain(after).any(|own| self.is_strategy(at.with(*own)))
    }

    fn follow_call(&mut self, at: Ref, parent: Ref, call: &Call) -> Result<(), Ref> {
        let sources = self.sources;
        let passing = [
            "format",
            "formatted",
            "concat",
            "plus",
            "strip",
            "trim",
            "trimIndent",
            "toString",
            "str",
            "valueOf",
            "of",
            "asList",
            "listOf",
            "arrayOf",
            "setOf",
            "list",
            "tuple",
            "sorted",
            "enumerate",
            "dict",
            "items",
            "values",
        ];
        let Some(place) = call.arguments.iter().position(|(_, own)| *own == at.node) else {
            let is_passed = passing.contains(&&*call.name) || matches!(&*call.name, "get" | "getValue");
            return if is_passed { self.follow(parent) } else { Err(at) };
        };
        let (key, all) = (
            call.arguments[place].0.as_ref().map(|(key, _)| key),
            call.arguments.iter().map(|(_, own)| *own),
        );
        let callees = sources.callees(parent, call);
        if passing.contains(&&*call.name) {
            self.follow(parent)
        } else if call.name == "parametrize" {
            self.follow_parametrized(parent)
        } else if !callees.is_empty() && !call.name.starts_with("find") {
            let is_its = |term: &Term| matches!(term, Term::Parameter { name, place: own, .. } if key.map_or(*own == place || name.starts_with('*') && *own < place, |key| key == name));
            let parameters = callees
                .into_iter()
                .flat_map(|own| sources.nodes_in(own))
                .filter(|(_, node)| is_its(&node.term));
            self.follow_all(parameters.flat_map(|(own, _)| sources.uses(own)).collect())
        } else {
            let is_search = sources.strategy_of(parent, call).is_some()
                || call.name.to_lowercase().starts_with("find")
                || matches!(&*call.name, "$" | "$$" | "locate")
                || self.is_beside_strategy(at, &all.collect::<Vec<_>>());
            let is_harmless = is_message(&call.name)
                || self.is_in_message(parent)
                || self.is_locator_like && !takes_data(&call.name);
            if is_search || is_harmless { Ok(()) } else { Err(at) }
        }
    }

    /// It may reach any parameter of the test below, so it must look like no data.
    fn follow_parametrized(&mut self, call: Ref) -> Result<(), Ref> {
        let (tree, line) = (self.sources.tree(call.file), self.sources.node(call).lines.end());
        let test = tree.scopes.iter().position(|own| own.lines.start() > line).ok_or(call)?;
        let nodes = self.sources.nodes_in(Scoped { file: call.file, scope: test });
        let parameters: Vec<_> =
            nodes.filter(|(_, own)| matches!(own.term, Term::Parameter { .. })).map(|(own, _)| own).collect();
        let Term::Call(Call { arguments, .. }) = self.sources.term(call) else { return Err(call) };
        let names = arguments.first().map(|(_, own)| self.sources.term(call.with(*own)));
        let only = if let Some(Term::Text(names)) = names {
            Some(names.value()).filter(|own| !own.contains(','))
        } else {
            None
        };
        match parameters.into_iter().find(|own| matches!(self.sources.term(*own), Term::Parameter { name, .. } if Some(name) == only.as_ref())) {
            Some(parameter) => self.follow_all(self.sources.uses(parameter)),
            None => if self.is_locator_like { Ok(()) } else { Err(call) },
        }
    }
}
