//! The functions that the sxd dialect calls: those that sxd-xpath lacks or gets wrong, and our own.

use std::rc::Rc;

use sxd_xpath::context::Evaluation;
use sxd_xpath::function::{Error, Function};
use sxd_xpath::nodeset::Nodeset;
use sxd_xpath::{Context, Value};

use super::engine::{Engine, is_within};
use super::values::{holds, nodes, number, ordered, parse_number, set, string};
use crate::compile::ir::{self, Comparison, Operator};
use crate::engine::document::state::elements_by_id;
use crate::engine::document::tree::{self, RawNode};
use crate::markup::{NodeName, XML, words};

type Returned<'d> = Result<Value<'d>, Error>;
/// The dialect gives each function the arguments that it expects.
type Body = for<'d> fn(&Rc<Engine>, RawNode<'d>, Vec<Value<'d>>) -> Returned<'d>;

struct Extension(Rc<Engine>, Body);

impl Function for Extension {
    fn evaluate<'d>(&self, context: &Evaluation<'_, 'd>, arguments: Vec<Value<'d>>) -> Returned<'d> {
        self.1(&self.0, context.node, arguments)
    }
}

impl Engine {
    pub fn context<'d>(self: &Rc<Self>) -> Context<'d> {
        let mut context = Context::new();
        register(self, &mut context);
        context
    }
}

fn register(engine: &Rc<Engine>, context: &mut Context<'_>) {
    let functions: [(&str, Body); 26] = [
        ("string", |engine, _, arguments| Ok(string(engine, &arguments[0]).into_owned().into())),
        ("number", |engine, _, arguments| Ok(number(engine, &arguments[0]).into())),
        ("name", |engine, _, arguments| Ok(name_part(engine, &arguments[0], |name| name.qualified()))),
        ("local-name", |engine, _, arguments| {
            Ok(name_part(engine, &arguments[0], |name| name.local.to_owned()))
        }),
        ("namespace-uri", |engine, _, arguments| {
            Ok(name_part(engine, &arguments[0], |name| name.namespace.unwrap_or_default().to_owned()))
        }),
        ("sum", |engine, _, arguments| {
            Ok(ordered(engine, &arguments[0])
                .into_iter()
                .fold(0.0, |sum, node| sum + parse_number(&tree::text(node)))
                .into())
        }),
        ("id", id),
        ("lang", lang),
        ("compare", compare),
        ("fold", fold),
        ("units", |_, _, arguments| Ok(to_units(&arguments[0].string()).into())),
        ("chars", |_, _, arguments| Ok(from_units(&arguments[0].string()).into())),
        ("is", |engine, node, arguments| {
            Ok(engine.native(&engine.script().natives[arguments[0].number() as usize], node).into())
        }),
        ("root", |_, node, _| Ok(set([tree::top(node)]))),
        ("owner", owner),
        ("at", |engine, _, _| Ok((engine.place.get().0 as f64).into())),
        ("size", |engine, _, _| Ok((engine.place.get().1 as f64).into())),
        ("ends-with", |_, _, arguments| Ok(arguments[0].string().ends_with(&arguments[1].string()).into())),
        ("lower-case", |_, _, arguments| Ok(arguments[0].string().to_lowercase().into())),
        ("upper-case", |_, _, arguments| Ok(arguments[0].string().to_uppercase().into())),
        ("matches", |engine, _, arguments| is_match(engine, ir::Function::Matches, &arguments)),
        ("regex-test", |engine, _, arguments| is_match(engine, ir::Function::RegexTest, &arguments)),
        ("string-join", string_join),
        ("keep", keep),
        ("each", each),
        ("round", |_, _, arguments| Ok(round(arguments[0].number()).into())),
    ];
    for (name, body) in functions {
        context.set_function(name, Extension(Rc::clone(engine), body));
    }
}

/// sxd doubles the number first, which overflows for the largest.
fn round(number: f64) -> f64 {
    if number.fract() == 0.0 { number } else { (number + 0.5).floor().copysign(number) }
}

fn name_part<'d>(engine: &Engine, value: &Value<'d>, part: fn(NodeName<'_>) -> String) -> Value<'d> {
    ordered(engine, value)
        .first()
        .and_then(|first| tree::name(*first, engine.markup))
        .map(part)
        .unwrap_or_default()
        .into()
}

fn id<'d>(engine: &Rc<Engine>, node: RawNode<'d>, arguments: Vec<Value<'d>>) -> Returned<'d> {
    let by_id = elements_by_id(tree::top(node));
    let lists = nodes(&arguments[0])
        .map_or_else(|| vec![string(engine, &arguments[0])], |nodes| nodes.iter().map(tree::text).collect());
    Ok(set(lists
        .iter()
        .flat_map(|list| words(list))
        .filter_map(|id| by_id.get(id))
        .map(|element| RawNode::from(*element))))
}

fn lang<'d>(_: &Rc<Engine>, node: RawNode<'d>, arguments: Vec<Value<'d>>) -> Returned<'d> {
    let mut upwards = std::iter::successors(Some(node), RawNode::parent);
    let language = upwards.find_map(|node| node.element()?.attribute_value((XML, "lang")));
    Ok(language.is_some_and(|language| is_within(language, &arguments[0].string())).into())
}

/// A value, the symbol of a comparison, and another value.
fn compare<'d>(engine: &Rc<Engine>, _: RawNode<'d>, arguments: Vec<Value<'d>>) -> Returned<'d> {
    let symbol = string(engine, &arguments[1]);
    let comparison =
        Comparison::ALL.into_iter().find(|known| known.symbol() == symbol).ok_or(Error::ArgumentMissing)?;
    Ok(holds(engine, comparison, [&arguments[0], &arguments[2]]).into())
}

/// A text, a pattern, and perhaps its flags.
fn is_match<'d>(engine: &Engine, function: ir::Function, arguments: &[Value<'d>]) -> Returned<'d> {
    let flags = arguments.get(2).map(Value::string).unwrap_or_default();
    let pattern = engine.pattern(function, arguments[1].string(), flags);
    let answer =
        pattern.and_then(|pattern| pattern.is_match_within(&string(engine, &arguments[0]), &engine.budget));
    answer.map(Value::from).map_err(|error| engine.fail(error))
}

/// The texts of some nodes in document order, or any other value, and perhaps what goes between them.
fn string_join<'d>(engine: &Rc<Engine>, _: RawNode<'d>, arguments: Vec<Value<'d>>) -> Returned<'d> {
    let parts = match &arguments[0] {
        all @ Value::Nodeset(_) => ordered(engine, all).into_iter().map(tree::text).collect(),
        only => vec![string(engine, only)],
    };
    Ok(parts.join(&arguments.get(1).map(Value::string).unwrap_or_default()).into())
}

/// The element of an attribute or a namespace node.
fn owner<'d>(_: &Rc<Engine>, node: RawNode<'d>, _: Vec<Value<'d>>) -> Returned<'d> {
    let is_owned = node.attribute().is_some() || node.namespace().is_some();
    Ok(set(if is_owned { node.parent() } else { None }))
}

/// A first number, then pairs of an operator and a number.
fn fold<'d>(_: &Rc<Engine>, _: RawNode<'d>, arguments: Vec<Value<'d>>) -> Returned<'d> {
    let total = arguments[1..].chunks_exact(2).try_fold(arguments[0].number(), |total, pair| {
        let (operator, operand) =
            (Operator::ALL.into_iter().find(|known| pair[0] == known.symbol())?, pair[1].number());
        Some(match operator {
            Operator::Add => total + operand,
            Operator::Subtract => total - operand,
            Operator::Multiply => total * operand,
            Operator::Divide => total / operand,
            Operator::Modulo => total % operand,
        })
    });
    total.map(Value::from).ok_or(Error::ArgumentMissing)
}

/// Where `to_units` puts UTF-16's surrogates, which are not characters. No other character past U+FFFF is left to meet them.
const SURROGATES: u32 = 0xF_0000;

/// The same text with one character for each UTF-16 unit.
fn to_units(text: &str) -> String {
    text.encode_utf16()
        .map(u32::from)
        .filter_map(|unit| char::from_u32(unit).or(char::from_u32(SURROGATES + unit)))
        .collect()
}

fn from_units(units: &str) -> String {
    String::from_utf16_lossy(&units.chars().map(|unit| u32::from(unit) as u16).collect::<Vec<_>>())
}

/// Those of the nodes that meet each of the predicates, which count in document order.
fn filtered<'d>(
    engine: &Engine,
    context: &Context<'d>,
    all: &Value<'d>,
    predicates: &[usize],
) -> Result<Vec<RawNode<'d>>, Error> {
    let outer = engine.place.get();
    let mut kept = ordered(engine, all);
    for &predicate in predicates {
        let candidates = std::mem::take(&mut kept);
        for (place, &node) in candidates.iter().enumerate() {
            engine.place.set((place + 1, candidates.len()));
            kept.extend(
                engine
                    .evaluate(predicate, context, node)
                    .map_err(|error| engine.fail(error))?
                    .boolean()
                    .then_some(node),
            );
        }
    }
    engine.place.set(outer);
    Ok(kept)
}

/// Nodes, then the numbers of predicates.
fn keep<'d>(engine: &Rc<Engine>, _: RawNode<'d>, mut arguments: Vec<Value<'d>>) -> Returned<'d> {
    let predicates: Vec<usize> = arguments.drain(1..).map(|number| number.number() as usize).collect();
    if predicates.is_empty() {
        return Ok(arguments.remove(0));
    }
    filtered(engine, &engine.context(), &arguments[0], &predicates).map(set)
}

/// Nodes, then the numbers of the legs to run from each of them.
fn each<'d>(engine: &Rc<Engine>, _: RawNode<'d>, mut arguments: Vec<Value<'d>>) -> Returned<'d> {
    let context = engine.context();
    let start = arguments.remove(0);
    arguments.into_iter().try_fold(start, |from, leg| {
        let leg = &engine.script().legs[leg.number() as usize];
        let mut reached = Nodeset::new();
        for node in nodes(&from).into_iter().flatten() {
            let selected = engine.evaluate(leg.select, &context, node).map_err(|error| engine.fail(error))?;
            reached.extend(filtered(engine, &context, &selected, &leg.predicates)?);
        }
        Ok(reached.into())
    })
}
