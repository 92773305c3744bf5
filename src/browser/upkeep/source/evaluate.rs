//! Follows an expression through names, calls and parameters to the values that it may have.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::names::Scoped;
use super::strategy::{Spelling, Strategy};
use super::syntax::{Call, ScopeKind, Term};
use super::values::{Letter, MOST_VALUES, Text, Value, formatted, items, joined, trimmed, unknown};
use super::{Ref, Sources};
use crate::browser::upkeep::records::Frame;

/// How deep names are followed, and how many nodes one search may visit.
const DEEPEST: usize = 24;
const STEPS: usize = 50_000;

/// How the function that holds an expression came to run.
#[derive(Clone)]
pub(super) enum Context {
    /// It is that call of the stack.
    Frame(usize),
    Called(Ref, Rc<Context>),
    Unknown,
}

pub(super) struct Evaluator<'a> {
    pub sources: &'a Sources,
    /// The stack's calls that have a file, with it.
    pub frames: Vec<(&'a Frame, usize)>,
    /// Whether lines may have moved, so that a frame is only its function.
    pub is_loose: bool,
    /// The strings and the members on the way, one of which may be a data file's key.
    pub words: RefCell<Vec<String>>,
    steps: Cell<usize>,
    depth: Cell<usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(sources: &'a Sources, frames: Vec<(&'a Frame, usize)>, is_loose: bool) -> Self {
        Self {
            sources,
            frames,
            is_loose,
            words: RefCell::default(),
            steps: Cell::new(0),
            depth: Cell::new(0),
        }
    }

    /// The calls at a frame's place, the innermost first.
    pub fn calls_at(&self, level: usize) -> Vec<(Ref, &'a Call)> {
        let Some((frame, file)) = self.frames.get(level).copied() else { return Vec::new() };
        let tree = self.sources.tree(file);
        let calls = tree.nodes.iter().enumerate().filter_map(|(node, own)| {
            let Term::Call(call) = &own.term else { return None };
            let is_there = match self.is_loose {
                true => {
                    tree.outwards(own.scope).any(|scope| tree.scopes[scope].name == frame.function)
                        || own.scope == 0
                }
                false => own.lines.contains(&frame.line),
            };
            is_there.then_some((Ref { file, node }, call))
        });
        calls.collect()
    }

    pub fn values(&self, at: Ref, context: &Context) -> Vec<Value> {
        if self.steps.get() == STEPS || self.depth.get() == DEEPEST {
            return vec![unknown()];
        }
        self.steps.set(self.steps.get() + 1);
        self.depth.set(self.depth.get() + 1);
        let mut values = self.of_term(at, context);
        self.depth.set(self.depth.get() - 1);
        values.truncate(MOST_VALUES);
        if values.is_empty() { vec![unknown()] } else { values }
    }

    fn of_term(&self, at: Ref, context: &Context) -> Vec<Value> {
        let of = |node: &usize| self.values(at.with(*node), context);
        match self.sources.term(at) {
            Term::Text(literal) => {
                self.words.borrow_mut().push(literal.value());
                vec![Value::Text(self.sources.letters(at))]
            }
            Term::Join(parts) => joined(parts.iter().map(of)).into_iter().map(Value::Text).collect(),
            Term::Percent(template, given) => {
                let fill = |given: Value| match given {
                    Value::List(items) => formatted(
                        of(template),
                        "%",
                        &items.into_iter().map(|own| (None, own)).collect::<Vec<_>>(),
                    ),
                    Value::Map(entries) => formatted(of(template), "%", &entries),
                    one => formatted(of(template), "%", &[(None, vec![one])]),
                };
                of(given).into_iter().flat_map(fill).collect()
            }
            Term::Name(_) | Term::Member(..) => self.named(at, context),
            Term::Index(all, key) => self.indexed(of(all), at.with(*key), context),
            Term::Each(all, part) => {
                let items = of(all).into_iter().flat_map(items);
                items
                    .flat_map(|item| match (item, part) {
                        (Value::List(mut parts), Some(part)) if *part < parts.len() => {
                            parts.swap_remove(*part)
                        }
                        (item, None) => vec![item],
                        _ => vec![unknown()],
                    })
                    .collect()
            }
            Term::Call(call) => self.called(at, call, context),
            Term::List(all) => vec![Value::List(all.iter().map(of).collect())],
            Term::Map(entries) => {
                let key = |key: &usize| {
                    of(key)
                        .first()
                        .and_then(|own| own.known().or(own.strategy().map(|own| own.by.to_owned())))
                };
                vec![Value::Map(entries.iter().map(|(own, value)| (key(own), of(value))).collect())]
            }
            Term::Choice(all, _) => all.iter().flat_map(of).collect(),
            Term::Spread(inner) | Term::Return(inner) | Term::Bind { value: Some(inner), .. } => of(inner),
            Term::Parameter { .. } => self.given(at, context),
            _ => Vec::new(),
        }
    }

    fn named(&self, at: Ref, context: &Context) -> Vec<Value> {
        let sources = self.sources;
        if let Term::Member(object, name) = sources.term(at) {
            self.words.borrow_mut().push(name.clone());
            let end = sources.node(at).range.end;
            let spelling = match sources.term(at.with(*object)) {
                Term::Name(class) if class == "How" => Some(Spelling::How),
                Term::Name(class) | Term::Member(_, class) if class.ends_with("By") => {
                    Some(Spelling::Constant)
                }
                _ => None,
            };
            if let Some(strategy) =
                spelling.and_then(|own| Strategy::spelled(name, own, at, end - name.len()..end))
            {
                return vec![Value::Strategy(strategy)];
            }
            // An enum's constant.
            if name == "value" && sources.anywhere(name).is_empty() {
                return self.values(at.with(*object), context);
            }
        }
        let running = match context {
            Context::Frame(level) => &self.frames[*level].0.classes[..],
            _ => &[],
        };
        let of_binding = |own: Ref| {
            let is_near = own.file == at.file
                && sources
                    .tree(at.file)
                    .outwards(sources.node(at).scope)
                    .any(|scope| scope == sources.node(own).scope);
            let is_declared_only = matches!(sources.term(own), Term::Bind { value: None, .. });
            if is_declared_only {
                Vec::new()
            } else {
                self.values(own, if is_near { context } else { &Context::Unknown })
            }
        };
        sources.bindings(at, running).into_iter().flat_map(of_binding).collect()
    }

    fn indexed(&self, collections: Vec<Value>, key: Ref, context: &Context) -> Vec<Value> {
        let keys: Option<Vec<_>> = self.values(key, context).iter().map(Value::known).collect();
        let chosen = |collection: Value| match (collection, self.sources.term(key)) {
            (Value::List(mut all), Term::Number(place)) if *place < all.len() => all.swap_remove(*place),
            (Value::Map(entries), _) => {
                let is_meant = |own: &Option<String>| {
                    own.as_ref().zip(keys.as_ref()).is_none_or(|(own, keys)| keys.contains(own))
                };
                entries.into_iter().filter(|(own, _)| is_meant(own)).flat_map(|(_, values)| values).collect()
            }
            (other, _) => items(other),
        };
        collections.into_iter().flat_map(chosen).collect()
    }

    /// What each argument may be, with its keyword. A spread one counts as its items.
    pub fn arguments(&self, at: Ref, call: &Call, context: &Context) -> Vec<(Option<String>, Vec<Value>)> {
        let mut all = Vec::new();
        for (key, node) in &call.arguments {
            let values = self.values(at.with(*node), context);
            match (self.sources.term(at.with(*node)), &values[..]) {
                (Term::Spread(_), [Value::List(items)]) => {
                    all.extend(items.iter().map(|item| (None, item.clone())))
                }
                _ => all.push((key.as_ref().map(|(key, _)| key.clone()), values)),
            }
        }
        all
    }

    /// The locators that a call makes or is given.
    pub fn locators(
        &self,
        at: Ref,
        call: &Call,
        arguments: &[(Option<String>, Vec<Value>)],
    ) -> Vec<(Strategy, Text)> {
        let mut all = Vec::new();
        let texts = |place: usize| {
            arguments
                .get(place)
                .into_iter()
                .flat_map(|(_, values)| values.iter().cloned().map(Value::into_text))
        };
        if let Some(strategy) = self.sources.strategy_of(at, call) {
            all.extend(texts(0).map(|text| (strategy.clone(), text)));
        }
        for (place, (key, _)) in call.arguments.iter().enumerate().filter(|_| call.name.contains("Find")) {
            let strategy = key
                .as_ref()
                .and_then(|(key, range)| Strategy::spelled(key, Spelling::Key, at, range.clone()));
            all.extend(strategy.iter().flat_map(|own| texts(place).map(|text| (own.clone(), text))));
        }
        Value::List(arguments.iter().map(|(_, values)| values.clone()).collect()).locators(&mut all);
        all
    }

    fn called(&self, at: Ref, call: &Call, context: &Context) -> Vec<Value> {
        let arguments = self.arguments(at, call, context);
        let receiver = || call.receiver.map_or(vec![unknown()], |own| self.values(at.with(own), context));
        let is_python = !self.sources.tree(at.file).sees_fields;
        let class = call.receiver.map(|own| self.sources.term(at.with(own))).and_then(|own| match own {
            Term::Name(name) => Some(name.as_str()),
            _ => None,
        });
        let positional = || arguments.iter().map(|(_, values)| values.clone());
        match (&*call.name, class, &arguments[..]) {
            ("format", Some("String"), [(_, template), rest @ ..])
            | ("format", _, [(_, template), rest @ ..])
                if class == Some("String") || call.receiver.is_none() =>
            {
                return formatted(template.clone(), "%", rest);
            }
            ("format", Some("MessageFormat"), [(_, template), rest @ ..]) => {
                return formatted(template.clone(), "{}", rest);
            }
            ("format" | "formatted", ..) => {
                return formatted(receiver(), if is_python { "{}" } else { "%" }, &arguments);
            }
            ("concat" | "plus", _, [(_, more)]) => {
                return joined([receiver(), more.clone()]).into_iter().map(Value::Text).collect();
            }
            ("strip" | "trim" | "trimIndent", _, []) => return receiver().into_iter().map(trimmed).collect(),
            ("toString", _, []) => return receiver(),
            ("str" | "valueOf" | "list" | "tuple" | "sorted", _, [(_, only)]) => return only.clone(),
            ("enumerate", _, [(_, all), ..]) => {
                let numbered = |item| vec![Value::List(vec![vec![unknown()], vec![item]])];
                return vec![Value::List(all.iter().cloned().flat_map(items).map(numbered).collect())];
            }
            ("of", Some("List" | "Set" | "Stream"), _) | ("asList" | "listOf" | "arrayOf" | "setOf", ..) => {
                return vec![Value::List(positional().collect())];
            }
            ("of", Some("Map"), _) => {
                let entry = |pair: &[(Option<String>, Vec<Value>)]| {
                    (pair[0].1[0].known(), pair[pair.len() - 1].1.clone())
                };
                return vec![Value::Map(arguments.chunks(2).map(entry).collect())];
            }
            ("dict", None, _) => return vec![Value::Map(arguments)],
            ("get" | "getValue", _, [_, ..])
                if receiver().iter().any(|own| matches!(own, Value::Map(_) | Value::List(_))) =>
            {
                return self.indexed(receiver(), at.with(call.arguments[0].1), context);
            }
            _ => {}
        }
        let made =
            self.locators(at, call, &arguments).into_iter().map(|(strategy, text)| Value::By(strategy, text));
        if self.sources.strategy_of(at, call).is_some() {
            return made.collect();
        }
        let inside = Context::Called(at, Rc::new(context.clone()));
        let returns =
            self.sources.callees(at, call).into_iter().flat_map(|function| self.sources.nodes_in(function));
        let returned = returns
            .filter(|(_, own)| matches!(own.term, Term::Return(_)))
            .flat_map(|(own, _)| self.values(own, &inside));
        let mut all: Vec<_> = returned.collect();
        let is_on_class = class
            .is_some_and(|name| name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase));
        let held = if is_on_class { Vec::new() } else { receiver() };
        let held = held.into_iter().filter(|own| !matches!(own, Value::Text(_) | Value::Map(_)));
        let bag: Vec<_> = made.chain(held).collect();
        if all.is_empty() || bag.iter().any(|own| !matches!(own, Value::Bag(inner) if inner.is_empty())) {
            all.push(Value::Bag(bag));
        }
        all
    }

    /// What a parameter may have been given.
    fn given(&self, at: Ref, context: &Context) -> Vec<Value> {
        let sources = self.sources;
        let Term::Parameter { name, place, value, .. } = sources.term(at) else { return Vec::new() };
        let function = sources.scope_of(at);
        let scope = &sources.tree(at.file).scopes[function.scope];
        let is_its = |call: &Ref| matches!(sources.term(*call), Term::Call(own) if own.name == scope.name);
        let on_stack = |level: usize| -> Vec<(Ref, Context)> {
            // A lambda, or a decorator, may lie between.
            let mut later = (level + 1..self.frames.len()).map(|up| {
                (up, self.calls_at(up).into_iter().map(|(call, _)| call).filter(is_its).collect::<Vec<_>>())
            });
            let found = later.find(|(_, calls)| !calls.is_empty());
            found
                .map(|(up, calls)| calls.into_iter().map(|call| (call, Context::Frame(up))).collect())
                .unwrap_or_default()
        };
        let mut calls = match context {
            Context::Called(call, outer) if is_its(call) => vec![(*call, (**outer).clone())],
            Context::Frame(level) if scope.kind == ScopeKind::Function => on_stack(*level),
            _ => Vec::new(),
        };
        let mut all = Vec::new();
        if calls.is_empty() {
            all.push(unknown());
            all.extend(self.parametrized(function, name));
            if !matches!(context, Context::Frame(_)) || scope.kind != ScopeKind::Function {
                calls = sources.callers(function).into_iter().map(|call| (call, Context::Unknown)).collect();
            }
        }
        for (call, outer) in calls {
            let Term::Call(own) = sources.term(call) else { continue };
            let mut arguments = self.arguments(call, own, &outer);
            let named = arguments.iter().position(|(key, _)| key.as_ref() == Some(name));
            let positional =
                Some(*place).filter(|place| arguments.get(*place).is_some_and(|(key, _)| key.is_none()));
            all.extend(match named.or(positional) {
                Some(place) if name.starts_with('*') => {
                    vec![Value::List(arguments.drain(place..).map(|(_, own)| own).collect())]
                }
                Some(place) => arguments.swap_remove(place).1,
                None => value.map_or(vec![unknown()], |value| self.values(at.with(value), &Context::Unknown)),
            });
        }
        all
    }

    /// What pytest's `parametrize` gives that parameter.
    fn parametrized(&self, function: Scoped, name: &str) -> Vec<Value> {
        let tree = self.sources.tree(function.file);
        let first = *tree.scopes[function.scope].lines.start();
        let previous = tree
            .scopes
            .iter()
            .map(|own| *own.lines.end())
            .filter(|end| *end < first)
            .max()
            .unwrap_or_default();
        let mut all = Vec::new();
        for (node, own) in
            tree.nodes.iter().enumerate().filter(|(_, own)| (previous..first).contains(own.lines.end()))
        {
            let Term::Call(call @ Call { name: called, .. }) = &own.term else { continue };
            let given = if called == "parametrize" {
                self.arguments(Ref { file: function.file, node }, call, &Context::Unknown)
            } else {
                continue;
            };
            let [(_, names), (_, rows), ..] = &given[..] else { continue };
            let names: Vec<_> = names
                .iter()
                .flat_map(|own| if let Value::List(all) = own { all.concat() } else { vec![own.clone()] })
                .filter_map(|own| own.known())
                .collect();
            let names: Vec<_> = names.iter().flat_map(|own| own.split(',')).map(str::trim).collect();
            let Some(place) = names.iter().position(|own| *own == name) else { continue };
            all.extend(rows.iter().cloned().flat_map(items).flat_map(|row| match row {
                Value::List(mut parts) if names.len() > 1 && place < parts.len() => parts.swap_remove(place),
                one => vec![one],
            }));
        }
        all
    }
}

impl Sources {
    pub(super) fn letters(&self, at: Ref) -> Text {
        let Term::Text(literal) = self.term(at) else { return Vec::new() };
        literal
            .letters
            .iter()
            .map(|(c, range)| Some(Letter { c: *c, literal: at, range: range.clone(), doubled: "" }))
            .collect()
    }

    /// The strategy that a call gives its first argument, as `By.id(…)` does.
    pub(super) fn strategy_of(&self, at: Ref, call: &Call) -> Option<Strategy> {
        let spelling = match call.receiver.map(|own| self.term(at.with(own))) {
            Some(Term::Name(class) | Term::Member(_, class)) if class.ends_with("By") => Spelling::Method,
            Some(Term::Name(class) | Term::Member(_, class)) if class == "Query" => Spelling::Key,
            None if self.tree(at.file).sees_fields
                && self.callees(at, call).is_empty()
                && Strategy::named(&call.name).is_some() =>
            {
                Spelling::Method
            }
            _ => {
                return Strategy::of_function(&call.name)
                    .filter(|_| call.arguments.len() == 1 && self.callees(at, call).is_empty());
            }
        };
        let strategy = Strategy::spelled(&call.name, spelling, at, call.name_range.clone())?;
        // Another strategy would need another static import.
        Some(if call.receiver.is_none() { Strategy { written: None, ..strategy } } else { strategy })
    }
}
