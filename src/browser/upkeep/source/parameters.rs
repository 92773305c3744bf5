//! What a function's parameter may have been given: by its callers, or by pytest.

use super::evaluate::{Context, Evaluator};
use super::syntax::{ScopeKind, Term};
use super::values::{Value, unknown};
use super::{NodeId, ScopeId};

impl Evaluator<'_> {
    pub fn of_parameter(&self, at: NodeId, context: &Context) -> Vec<Value> {
        let sources = self.sources;
        let Term::Parameter { name, place, value: default, .. } = sources.term(at) else { return Vec::new() };
        let function = sources.scope_of(at);
        let (mut calls, mut values) = (self.known_calls(function, context), Vec::new());
        if calls.is_empty() {
            values.push(unknown());
            values.extend(self.parametrized(function, name));
            self.visit_fixture(function.file, name);
            let is_on_stack =
                matches!(context, Context::Frame(_)) && sources.scope(function).kind == ScopeKind::Function;
            if !is_on_stack {
                let callers = sources.callers(&sources.scope(function).name);
                let likely = [callers.of(&function), &callers.unresolved]
                    .map(|all| self.likely(all, |call| call.file));
                calls.extend(likely.concat().into_iter().map(|call| (call, Context::Unknown)));
            }
        }
        for (caller, outer) in calls {
            let Some(call) = sources.term(caller).as_call() else { continue };
            let mut arguments = self.arguments(caller, call, &outer);
            let by_keyword = arguments.iter().position(|(keyword, _)| keyword.as_ref() == Some(name));
            let is_positional = arguments.get(*place).is_some_and(|(keyword, _)| keyword.is_none());
            values.extend(match by_keyword.or(is_positional.then_some(*place)) {
                Some(place) if name.starts_with('*') => {
                    vec![Value::List(arguments.drain(place..).map(|(_, values)| values).collect())]
                }
                Some(place) => arguments.swap_remove(place).1,
                None => default
                    .map_or(vec![unknown()], |default| self.values(at.with(default), &Context::Unknown)),
            });
        }
        values
    }

    /// The calls that the context shows to have run the function, each with its own context.
    fn known_calls(&self, function: ScopeId, context: &Context) -> Vec<(NodeId, Context)> {
        let scope = self.sources.scope(function);
        let runs_it =
            |at: &NodeId| self.sources.term(*at).as_call().is_some_and(|call| call.name == scope.name);
        let at_level = |level: usize| {
            let calls = self.calls_at(level).into_iter().map(|(at, _)| at).filter(runs_it);
            calls.map(|at| (at, Context::Frame(level))).collect::<Vec<_>>()
        };
        match context {
            Context::Called(call, outer) if runs_it(call) => vec![(*call, (**outer).clone())],
            // A lambda, or a decorator, may lie between.
            Context::Frame(level) if scope.kind == ScopeKind::Function => (level + 1..self.frames.len())
                .map(at_level)
                .find(|calls| !calls.is_empty())
                .unwrap_or_default(),
            _ => Vec::new(),
        }
    }

    /// A fixture of pytest has its parameter's name, and may load a data file.
    fn visit_fixture(&self, file: usize, name: &str) {
        let sources = self.sources;
        let user = &sources.files()[file];
        let folders = (0..=user.name.matches('/').count()).map(|levels| user.folder_above(levels));
        let conftests = folders.filter_map(|folder| sources.file_at(&format!("{folder}conftest.py")));
        if let Some(fixture) =
            [file].into_iter().chain(conftests).find_map(|file| sources.definitions_in(file, name).next())
        {
            self.returned(fixture, &Context::Unknown);
        }
    }

    /// What pytest's `parametrize` gives that parameter.
    fn parametrized(&self, function: ScopeId, name: &str) -> Vec<Value> {
        let sources = self.sources;
        let mut values = Vec::new();
        for at in sources.nodes_named(function.file, "parametrize") {
            let Some(call) = sources.term(at).as_call() else { continue };
            if sources.decorated(at) != Some(function) {
                continue;
            }
            let [(_, names), (_, rows), ..] = &self.arguments(at, call, &Context::Unknown)[..] else {
                continue;
            };
            let names = parameter_names(names);
            let Some(place) = names.iter().position(|listed| listed == name) else { continue };
            values.extend(rows.iter().cloned().flat_map(Value::items).flat_map(|row| match row {
                Value::List(mut parts) if names.len() > 1 && place < parts.len() => parts.swap_remove(place),
                one => vec![one],
            }));
        }
        values
    }
}

/// `"a, b"` or `["a", "b"]`
fn parameter_names(values: &[Value]) -> Vec<String> {
    let strings = values.iter().flat_map(|value| match value {
        Value::List(items) => items.concat(),
        one => vec![one.clone()],
    });
    let strings: Vec<_> = strings.filter_map(|string| string.known()).collect();
    strings.iter().flat_map(|string| string.split(',')).map(|name| name.trim().to_owned()).collect()
}

impl super::Sources {
    /// The function or the class below a decorator.
    pub(super) fn decorated(&self, decorator: NodeId) -> Option<ScopeId> {
        let last_line = self.node(decorator).lines.end();
        let scope =
            self.tree(decorator.file).scopes.iter().position(|scope| scope.lines.start() > last_line)?;
        Some(ScopeId { file: decorator.file, scope })
    }
}
