//! What a call is given, and what it may give back.

use std::rc::Rc;

use super::evaluate::{Context, Evaluator};
use super::names::Resolution;
use super::strategy::{Spelling, Strategy};
use super::syntax::{SourceCall, Term};
use super::template::Blanks;
use super::values::{Argument, Text, Value, joined, unknown};
use super::{NodeId, ScopeId, Sources};

fn positional(arguments: &[Argument]) -> Vec<Vec<Value>> {
    arguments.iter().map(|(_, values)| values.clone()).collect()
}

impl Evaluator<'_> {
    /// What each argument may be. A spread one counts as its items.
    pub fn arguments(&self, at: NodeId, call: &SourceCall, context: &Context) -> Vec<Argument> {
        let mut arguments = Vec::new();
        for (keyword, node) in &call.arguments {
            let values = self.values(at.with(*node), context);
            match (self.sources.term(at.with(*node)), &values[..]) {
                (Term::Spread(_), [Value::List(items)]) => {
                    arguments.extend(items.iter().map(|item| (None, item.clone())));
                }
                _ => arguments.push((keyword.as_ref().map(|(name, _)| name.clone()), values)),
            }
        }
        arguments
    }

    /// The locators that a call makes or is given.
    pub fn locators(&self, at: NodeId, call: &SourceCall, arguments: &[Argument]) -> Vec<(Strategy, Text)> {
        let mut strategies: Vec<_> =
            self.sources.strategy_of(at, call).map(|strategy| (0, strategy)).into_iter().collect();
        // `@FindBy(css = …)`
        if call.name.contains("Find") {
            for (place, (keyword, _)) in call.arguments.iter().enumerate() {
                let Some((name, range)) = keyword else { continue };
                strategies.extend(
                    Strategy::spelled(name, Spelling::Key, at, range.clone())
                        .map(|strategy| (place, strategy)),
                );
            }
        }
        let mut locators = Vec::new();
        for (place, strategy) in strategies {
            let values = arguments.get(place).into_iter().flat_map(|(_, values)| values);
            locators.extend(values.map(|value| (strategy.clone(), value.clone().into_text())));
        }
        Value::List(positional(arguments)).add_locators(&mut locators);
        locators
    }

    pub fn of_call(&self, at: NodeId, call: &SourceCall, context: &Context) -> Vec<Value> {
        let arguments = self.arguments(at, call, context);
        let class = match call.receiver.map(|receiver| self.sources.term(at.with(receiver))) {
            Some(Term::Name(name)) => Some(name.as_str()),
            _ => None,
        };
        let is_on_class = class
            .is_some_and(|name| name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase));
        let receiver = match call.receiver {
            Some(receiver) => self.values(at.with(receiver), context),
            None => vec![unknown()],
        };
        let built_in = self.of_string_call(at, call, class, &receiver, &arguments);
        if let Some(values) =
            built_in.or_else(|| self.of_collection_call(at, call, class, &receiver, &arguments, context))
        {
            return values;
        }
        let made =
            self.locators(at, call, &arguments).into_iter().map(|(strategy, text)| Value::By(strategy, text));
        if self.sources.strategy_of(at, call).is_some() {
            return made.collect();
        }
        let callees = match self.sources.callees(at, call) {
            Resolution::Known(callees) => callees,
            Resolution::AnyOfThatName => {
                self.likely(&self.sources.definitions(&call.name), |callee| callee.file)
            }
        };
        let inside = Context::Called(at, Rc::new(context.clone()));
        let mut values: Vec<_> =
            callees.into_iter().flat_map(|callee| self.returned(callee, &inside)).collect();
        // Any other call may hand on the locators that it was given, or that its object holds.
        let held = if is_on_class { Vec::new() } else { receiver };
        let held = held.into_iter().filter(|value| !matches!(value, Value::Text(_) | Value::Map(_)));
        let bag: Vec<_> = made.chain(held).filter(|value| !value.is_unknown()).collect();
        if values.is_empty() || !bag.is_empty() {
            values.push(Value::Bag(bag));
        }
        values
    }

    pub fn returned(&self, function: ScopeId, context: &Context) -> Vec<Value> {
        let returns =
            self.sources.nodes_in(function).filter(|at| matches!(self.sources.term(*at), Term::Return(_)));
        returns.flat_map(|at| self.values(at, context)).collect()
    }

    /// The language's own functions that make strings.
    fn of_string_call(
        &self,
        at: NodeId,
        call: &SourceCall,
        class: Option<&str>,
        receiver: &[Value],
        arguments: &[Argument],
    ) -> Option<Vec<Value>> {
        let is_python = !self.sources.tree(at.file).sees_fields;
        Some(match (&*call.name, class, arguments) {
            ("format", Some("MessageFormat"), [(_, template), rest @ ..]) => {
                Blanks::Message.fill_each(template.clone(), rest)
            }
            ("format", _, [(_, template), rest @ ..])
                if class == Some("String") || call.receiver.is_none() =>
            {
                Blanks::Percent.fill_each(template.clone(), rest)
            }
            ("format", ..) if is_python => Blanks::Braces.fill_each(receiver.to_vec(), arguments),
            ("format" | "formatted", ..) => Blanks::Percent.fill_each(receiver.to_vec(), arguments),
            ("concat" | "plus", _, [(_, more)]) => {
                joined([receiver.to_vec(), more.clone()]).into_iter().map(Value::Text).collect()
            }
            ("strip" | "trim" | "trimIndent", _, []) => {
                receiver.iter().cloned().map(Value::trimmed).collect()
            }
            ("toString", _, []) => receiver.to_vec(),
            ("str" | "valueOf", _, [(_, only)]) => only.clone(),
            _ => return None,
        })
    }

    /// The language's own functions that make or read collections.
    fn of_collection_call(
        &self,
        at: NodeId,
        call: &SourceCall,
        class: Option<&str>,
        receiver: &[Value],
        arguments: &[Argument],
        context: &Context,
    ) -> Option<Vec<Value>> {
        let is_on_collection = receiver.iter().any(|value| matches!(value, Value::Map(_) | Value::List(_)));
        Some(match (&*call.name, class, arguments) {
            ("list" | "tuple" | "sorted", _, [(_, only)]) => only.clone(),
            ("enumerate", _, [(_, collections), ..]) => {
                let numbered = |item| vec![Value::List(vec![vec![unknown()], vec![item]])];
                vec![Value::List(collections.iter().cloned().flat_map(Value::items).map(numbered).collect())]
            }
            ("of", Some("List" | "Set" | "Stream"), _) | ("asList" | "listOf" | "arrayOf" | "setOf", ..) => {
                vec![Value::List(positional(arguments))]
            }
            ("of", Some("Map"), _) => {
                let entry = |pair: &[Argument]| (pair[0].1.first().and_then(Value::known), pair[1].1.clone());
                vec![Value::Map(arguments.chunks_exact(2).map(entry).collect())]
            }
            ("dict", None, _) => vec![Value::Map(arguments.to_vec())],
            ("get" | "getValue", _, [_, ..]) if is_on_collection => {
                self.indexed(receiver.to_vec(), at.with(call.arguments[0].1), context)
            }
            _ => return None,
        })
    }
}

impl Sources {
    /// The strategy that a call gives its first argument, as `By.id(…)` does.
    pub(super) fn strategy_of(&self, at: NodeId, call: &SourceCall) -> Option<Strategy> {
        let spelled = |spelling| Strategy::spelled(&call.name, spelling, at, call.name_range.clone());
        let may_be_imported = self.tree(at.file).sees_fields && Strategy::named(&call.name).is_some();
        match call.receiver.map(|receiver| self.term(at.with(receiver))) {
            Some(Term::Name(class) | Term::Member(_, class)) if class.ends_with("By") => {
                spelled(Spelling::Method)
            }
            Some(Term::Name(class) | Term::Member(_, class)) if class == "Query" => spelled(Spelling::Key),
            _ if self.defines(&call.name) => None,
            // Another strategy would need another static import.
            None if may_be_imported => spelled(Spelling::Method).map(Strategy::fixed),
            _ if call.arguments.len() == 1 => Strategy::of_function(&call.name),
            _ => None,
        }
    }
}
