//! Whether a string is used only to search. One that is also typed, compared or looked up must stay as it is.

use rustc_hash::FxHashSet;

use super::evaluate::{Context, Evaluator};
use super::names::Resolution;
use super::strategy::looks_like_locator;
use super::syntax::{SourceCall, Term};
use super::{NodeId, ScopeId, Sources};

/// The stack that must be left before a string is followed further, and how much is added if it is not.
const STACK_RESERVE: usize = 256 << 10;
const STACK_GROWTH: usize = 4 << 20;

/// The functions whose arguments are data, in lower case and without `_`.
#[rustfmt::skip]
const TAKING_DATA: [&str; 17] = [
    "sendkeys", "fill", "presssequentially", "setvalue", "val", "equals", "contains", "startswith", "endswith",
    "isequalto", "get", "put", "executescript", "open", "getattribute", "selectoption", "tohavetext",
];
/// The functions whose arguments are only shown to people.
const PRINTING: [&str; 11] =
    ["print", "println", "printf", "debug", "info", "warn", "warning", "error", "log", "fail", "withMessage"];
/// The functions whose result holds what they are given.
#[rustfmt::skip]
const PASSING_ON: [&str; 22] = [
    "format", "formatted", "concat", "plus", "strip", "trim", "trimIndent", "toString", "str", "valueOf", "of", "asList",
    "listOf", "arrayOf", "setOf", "list", "tuple", "sorted", "enumerate", "dict", "items", "values",
];

/// Whether the function's name says that its arguments are data.
pub(super) fn takes_data(name: &str) -> bool {
    let name = name.to_lowercase().replace('_', "");
    let is_about_elements =
        ["element", "text", "selector", "count", "visible"].iter().any(|word| name.contains(word));
    TAKING_DATA.contains(&&*name)
        || name.starts_with("selectby")
        || name.starts_with("assert") && !is_about_elements
}

/// What is being followed.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Cargo {
    String,
    /// A dictionary that has the string under that key.
    Entry(String),
    /// A strategy with the string. That is a locator wherever it goes, unless the string is taken out of it.
    Pair,
}

/// The places that anything of one name may reach, since the source does not tell what they stand for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Unresolved {
    Readers(String),
    Callers(String),
    Parameters { function: String, place: usize, keyword: Option<String> },
}

/// A step that many strings share, and that may be as large as the suite. It is followed once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Crowd {
    places: Unresolved,
    cargo: Cargo,
    is_locator_like: bool,
}

/// The error is the node at which the string is data.
type Followed = Result<(), NodeId>;

struct Flow<'a> {
    sources: &'a Sources,
    is_locator_like: bool,
    seen: FxHashSet<(NodeId, Cargo)>,
    crowds: FxHashSet<Crowd>,
}

impl Sources {
    /// A place where the string is used as data, if there is one.
    pub(super) fn data_use(&self, literal: NodeId, locator: &str) -> Option<NodeId> {
        let mut flow = Flow {
            sources: self,
            is_locator_like: looks_like_locator(locator),
            seen: FxHashSet::default(),
            crowds: FxHashSet::default(),
        };
        let found = flow.follow(literal, &Cargo::String).err();
        if found.is_none() {
            flow.crowds.into_iter().for_each(|crowd| self.index.data_uses.set(crowd, None));
        }
        found
    }

    /// The one name or member that reads the binding, if there is just one.
    pub(super) fn only_reader(&self, binding: NodeId) -> Option<NodeId> {
        let readers = self.readers(self.term(binding).name()?);
        let unresolved = if self.is_shared(binding) { &readers.unresolved[..] } else { &[] };
        match (readers.of(&binding), unresolved) {
            ([only], []) | ([], [only]) => Some(*only),
            _ => None,
        }
    }

    /// The parameters that get a call's argument at that place, or with that keyword.
    fn parameters_for(&self, callees: &[ScopeId], place: usize, keyword: Option<&str>) -> Vec<NodeId> {
        let takes_it = |at: &NodeId| match (self.term(*at), keyword) {
            (Term::Parameter { name, .. }, Some(keyword)) => name == keyword,
            (Term::Parameter { name, place: first, .. }, None) => {
                *first == place || name.starts_with('*') && *first < place
            }
            _ => false,
        };
        callees.iter().flat_map(|callee| self.nodes_in(*callee)).filter(takes_it).collect()
    }

    fn is_in_message(&self, at: NodeId) -> bool {
        self.ancestors_or_self(at).any(|outer| matches!(self.term(outer), Term::Message(_)))
    }

    fn is_strategy(&self, at: NodeId) -> bool {
        Evaluator::without_stack(self)
            .values(at, &Context::Unknown)
            .iter()
            .any(|value| value.strategy().is_some())
    }

    fn is_beside_strategy(&self, at: NodeId, siblings: &[usize]) -> bool {
        let place = siblings.iter().position(|sibling| *sibling == at.node).unwrap_or_default();
        let after =
            siblings.get(place + 1).filter(|next| matches!(self.term(at.with(**next)), Term::Member(..)));
        siblings[..place].last().into_iter().chain(after).any(|sibling| self.is_strategy(at.with(*sibling)))
    }
}

impl Flow<'_> {
    /// Follows the value of this node.
    fn follow(&mut self, at: NodeId, cargo: &Cargo) -> Followed {
        let Some(parent) = self.sources.parent(at) else { return Ok(()) };
        if !self.seen.insert((at, cargo.clone())) {
            return Ok(());
        }
        stacker::maybe_grow(STACK_RESERVE, STACK_GROWTH, || match cargo {
            Cargo::Pair => self.follow_pair(at, parent),
            _ => self.follow_string(at, parent, cargo),
        })
    }

    fn follow_pair(&mut self, at: NodeId, parent: NodeId) -> Followed {
        match self.sources.term(parent) {
            Term::Bind { .. } if matches!(self.sources.term(at), Term::List(_)) => {
                self.follow_binding(parent, &Cargo::Pair)
            }
            Term::Index(_, key) if !matches!(self.sources.term(at.with(*key)), Term::Number(0)) => {
                self.follow(parent, &Cargo::String)
            }
            _ => Ok(()),
        }
    }

    fn follow_string(&mut self, at: NodeId, parent: NodeId, cargo: &Cargo) -> Followed {
        let sources = self.sources;
        match sources.term(parent) {
            Term::List(items) if sources.is_beside_strategy(at, items) => self.follow(parent, &Cargo::Pair),
            Term::Map(entries) => {
                let (key, _) = entries.iter().find(|(_, value)| *value == at.node).ok_or(at)?;
                if sources.is_strategy(at.with(*key)) {
                    return Ok(());
                }
                let key = sources.term(at.with(*key)).as_text();
                self.follow(parent, &key.map_or(Cargo::String, |key| Cargo::Entry(key.value())))
            }
            Term::Index(collection, key) if *collection == at.node => {
                match (cargo, sources.term(at.with(*key))) {
                    (Cargo::Entry(held), Term::Text(asked)) if *held != asked.value() => Ok(()),
                    _ => self.follow(parent, &Cargo::String),
                }
            }
            Term::Choice(branches, _) if !branches.contains(&at.node) => Ok(()),
            Term::Member(_, name) if name == "value" => self.follow(parent, cargo),
            Term::Join(_)
            | Term::Percent(..)
            | Term::Choice(..)
            | Term::List(_)
            | Term::Spread(_)
            | Term::Each(..) => self.follow(parent, cargo),
            Term::Bind { .. } | Term::Parameter { .. } => self.follow_binding(parent, cargo),
            Term::Return(_) => {
                let function = sources.scope_of(parent);
                let name = &sources.scope(function).name;
                self.follow_each(sources.callers(name).of(&function), cargo)?;
                self.follow_crowd(Unresolved::Callers(name.clone()), cargo)
            }
            Term::Call(call) => self.follow_call(at, parent, call, cargo),
            _ if sources.is_in_message(parent) => Ok(()),
            _ => Err(at),
        }
    }

    fn follow_each(&mut self, nodes: &[NodeId], cargo: &Cargo) -> Followed {
        nodes.iter().try_for_each(|at| self.follow(*at, cargo))
    }

    fn follow_binding(&mut self, binding: NodeId, cargo: &Cargo) -> Followed {
        let sources = self.sources;
        let Some(name) = sources.term(binding).name() else { return Ok(()) };
        let readers = sources.readers(name);
        self.follow_each(readers.of(&binding), cargo)?;
        if !sources.is_shared(binding) {
            return Ok(());
        }
        for overridden in sources.overridden(binding, name) {
            self.follow_each(readers.of(&overridden), cargo)?;
        }
        self.follow_crowd(Unresolved::Readers(name.to_owned()), cargo)
    }

    fn follow_crowd(&mut self, places: Unresolved, cargo: &Cargo) -> Followed {
        let sources = self.sources;
        let crowd = Crowd { places, cargo: cargo.clone(), is_locator_like: self.is_locator_like };
        if let Some(known) = sources.index.data_uses.get(&crowd) {
            return known.map_or(Ok(()), Err);
        }
        if !self.crowds.insert(crowd.clone()) {
            return Ok(());
        }
        let followed = match &crowd.places {
            Unresolved::Readers(name) => self.follow_each(&sources.readers(name).unresolved, cargo),
            Unresolved::Callers(name) => self.follow_each(&sources.callers(name).unresolved, cargo),
            Unresolved::Parameters { function, place, keyword } => {
                let parameters =
                    sources.parameters_for(&sources.definitions(function), *place, keyword.as_deref());
                parameters.into_iter().try_for_each(|parameter| self.follow_binding(parameter, cargo))
            }
        };
        followed.inspect_err(|data_use| sources.index.data_uses.set(crowd, Some(*data_use)))
    }

    fn follow_call(&mut self, at: NodeId, parent: NodeId, call: &SourceCall, cargo: &Cargo) -> Followed {
        let sources = self.sources;
        if PASSING_ON.contains(&&*call.name) {
            return self.follow(parent, cargo);
        }
        let arguments: Vec<_> = call.arguments.iter().map(|(_, node)| *node).collect();
        let Some(place) = arguments.iter().position(|argument| *argument == at.node) else {
            let is_read = matches!(&*call.name, "get" | "getValue");
            return if is_read { self.follow(parent, &Cargo::String) } else { Err(at) };
        };
        if call.name == "parametrize" {
            return self.follow_parametrized(parent, call, cargo);
        }
        if sources.defines(&call.name) && !call.name.starts_with("find") {
            let keyword = call.arguments[place].0.as_ref().map(|(name, _)| name.clone());
            let Resolution::Known(callees) = sources.callees(parent, call) else {
                return self.follow_crowd(
                    Unresolved::Parameters { function: call.name.clone(), place, keyword },
                    cargo,
                );
            };
            let parameters = sources.parameters_for(&callees, place, keyword.as_deref());
            return parameters.into_iter().try_for_each(|parameter| self.follow_binding(parameter, cargo));
        }
        let is_search = sources.strategy_of(parent, call).is_some()
            || call.name.to_lowercase().starts_with("find")
            || matches!(&*call.name, "$" | "$$" | "locate")
            || sources.is_beside_strategy(at, &arguments);
        let is_message = PRINTING.contains(&&*call.name) || sources.is_in_message(parent);
        let may_be_search = self.is_locator_like && !takes_data(&call.name);
        if is_search || is_message || may_be_search { Ok(()) } else { Err(at) }
    }

    /// If the decorator names several parameters, the string may reach any of them, and must look like no data.
    fn follow_parametrized(&mut self, at: NodeId, call: &SourceCall, cargo: &Cargo) -> Followed {
        let sources = self.sources;
        let test = sources.decorated(at).ok_or(at)?;
        let names = call.arguments.first().and_then(|(_, names)| sources.term(at.with(*names)).as_text());
        let named = names.map(|names| sources.parameters_for(&[test], 0, Some(&names.value())));
        match named.as_deref() {
            Some([parameter]) => self.follow_binding(*parameter, cargo),
            _ if self.is_locator_like => Ok(()),
            _ => Err(at),
        }
    }
}
