//! One function that takes and gives JSON, for a language whose own calls into Rust are costly to write.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::shelf::{self, Reading, Shared, lock};
use super::{Diagnostic, Fault, Locator, Mended, language, preview, target};
use crate::browser::live::task::{Reply, Request, Task};
use crate::browser::live::{Context, Goal, Search};
use crate::{
    Binding, Document, Element, Error, ErrorKind, Expr, Interface, Markup, Query, Repairer, Result, Selection,
};
use crate::{Suggester, Translator, Value, tags};

/// The conversations that await a reply.
static TASKS: Mutex<BTreeMap<u64, Task>> = Mutex::new(BTreeMap::new());

/// A query as a binding holds it.
#[derive(Deserialize)]
struct Source {
    language: String,
    text: String,
    #[serde(default)]
    namespaces: BTreeMap<String, String>,
    #[serde(default)]
    variables: BTreeMap<String, Json>,
    #[serde(default)]
    without_index: bool,
}

#[derive(Deserialize)]
#[serde(tag = "call", rename_all = "snake_case")]
enum Call {
    Check {
        query: Source,
    },
    /// Adds a method to a query, or starts one, and gives the text.
    Build {
        query: Option<Source>,
        method: String,
        arguments: Vec<String>,
        other: Option<Source>,
    },
    Translate {
        query: Source,
        to: String,
        options: Vec<String>,
    },
    Load {
        page: u64,
        reading: Reading,
    },
    Free {
        page: u64,
    },
    /// Each query of a chain starts at the matches of the one before.
    Select {
        page: u64,
        chain: Vec<Source>,
        read: Read,
    },
    Tree {
        page: u64,
        source: bool,
    },
    Describe {
        page: u64,
        number: usize,
    },
    Evaluate {
        page: u64,
        query: Source,
    },
    Repair {
        page: u64,
        new: u64,
        query: Source,
    },
    Live {
        chain: Vec<Source>,
        context: Context,
        goal: Goal,
        reply: Option<String>,
        explain: bool,
    },
    /// The query for Selenium's strategy and value.
    By {
        by: String,
        value: String,
    },
    /// Starts a conversation with a browser, and gives its first step.
    Begin {
        task: u64,
        queries: Vec<Source>,
        request: Json,
    },
    Resume {
        task: u64,
        reply: Reply,
        seconds: f64,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Read {
    Count,
    Texts,
    Attribute(String),
    Elements,
    Explanation(usize, Option<usize>),
    Suggestions,
    /// With the paths of so many.
    Numbers(usize),
}

/// Why a call has no result.
enum Stop {
    Failed(Error),
    Unloaded(u64),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Answers a request with `{"ok": …}`, with `{"error": …, "report": …}`, or with `{"unloaded": page}` if that
/// page must be loaded again first. `source` is the markup for `load`. The requests are the variants of `Call` in this file.
///
/// ```
/// let request = r#"{"call": "build", "method": "role", "arguments": ["button"]}"#;
/// assert_eq!(elkweri::bridge::call(request, b"", elkweri::Interface::Java), r#"{"ok":"role('button')"}"#);
/// ```
pub fn call(request: &str, source: &[u8], interface: Interface) -> String {
    let call =
        serde_json::from_str(request).map_err(|cause| invalid(format!("the request is not valid: {cause}")));
    let answer = match call.map_err(Stop::from).and_then(|call| answer(call, source, interface)) {
        Ok(result) => json!({"ok": result}),
        Err(Stop::Unloaded(page)) => json!({"unloaded": page}),
        Err(Stop::Failed(error)) => {
            let report = error.clone().worded_for(interface).to_string();
            json!({"error": Fault::new(&error, interface), "report": report.trim_start_matches("error: ")})
        }
    };
    answer.to_string()
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

fn page(page: u64) -> Result<Shared, Stop> {
    shelf::get(page).ok_or(Stop::Unloaded(page))
}

impl Source {
    fn parse(&self) -> Result<Query> {
        let namespaces: Vec<_> = self.namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri)).collect();
        let query = Query::parse_live(language(&self.language)?, &self.text, &namespaces)?;
        let query = if self.without_index { query.without_index() } else { query };
        self.variables.iter().try_fold(query, |query, (name, value)| match value {
            Json::String(text) => Ok(query.bind(name, text)),
            Json::Bool(truth) => Ok(query.bind(name, *truth)),
            _ => Ok(query.bind(
                name,
                value
                    .as_f64()
                    .ok_or_else(|| invalid(format!("`${name}` must be a string, a number or a boolean")))?,
            )),
        })
    }
}

fn parse_all(chain: &[Source]) -> Result<Vec<Query>> {
    chain.iter().map(Source::parse).collect()
}

fn answer(call: Call, source: &[u8], interface: Interface) -> Result<Json, Stop> {
    Ok(match call {
        Call::Check { query } => {
            json!(Diagnostic::all(&query.parse()?.warnings(Markup::Html), &query.text, interface))
        }
        Call::Build { query, method, arguments, other } => {
            build(query.as_ref(), &method, &arguments, other.as_ref())?.to_string().into()
        }
        Call::Translate { query, to, options } => translate(&query, &to, &options, interface)?,
        Call::Load { page, reading } => {
            let shared = shelf::load(page, source, &reading)?;
            let document = lock(&shared);
            json!({"warnings": Diagnostic::all(document.warnings(), "", interface), "encoding": document.encoding()})
        }
        Call::Free { page } => {
            shelf::free(page);
            Json::Null
        }
        Call::Select { page: number, chain, read } => {
            select(&lock(&*page(number)?), &parse_all(&chain)?, &read, interface)?
        }
        Call::Tree { page: own, source } => preview::tree(&lock(&*page(own)?), source)?,
        Call::Describe { page: own, number } => preview::described(&lock(&*page(own)?), number)?,
        Call::Evaluate { page: number, query } => {
            lock(&*page(number)?).evaluate(query.parse()?).map(|value: Value<'_>| value.to_string())?.into()
        }
        Call::Repair { page: old, new, query } => {
            let repair = |old: &Document, new: &Document| {
                Mended::new(&query.text, &Repairer::new(old, new).repair(query.parse()?)?, None)
            };
            // The locks are taken in the order of the numbers, so that two threads cannot each wait for the other.
            let (low, high) = (page(old.min(new))?, page(old.max(new))?);
            let (low, high) = (lock(&low), (old != new).then(|| lock(&high)));
            let high = high.as_deref().unwrap_or(&low);
            json!(if old < new { repair(&low, high) } else { repair(high, &low) }?)
        }
        Call::By { by, value } => {
            let query = crate::browser::live::query_of(&by, &value)?;
            json!({"language": if query.language() == crate::Language::XPath { "xpath" } else { "css" }, "text": query.as_str()})
        }
        Call::Begin { task, queries, request } => {
            let own = Task::new(Request::parse(request)?, parse_all(&queries)?, interface)?;
            resume(task, own, Reply::default(), 0.0)?
        }
        Call::Resume { task, reply, seconds } => {
            let own = lock(&TASKS).remove(&task).ok_or_else(|| invalid("the task is over".to_owned()))?;
            resume(task, own, reply, seconds)?
        }
        Call::Live { chain, context, goal, reply, explain } => {
            let search = Search::new(parse_all(&chain)?, context, goal);
            match (explain, reply) {
                (false, reply) => json!(search.step(reply.as_deref())?),
                (true, None) => search.explanation_script().into(),
                (true, Some(reply)) => search.explain(&reply, interface)?.into(),
            }
        }
    })
}

fn resume(number: u64, mut task: Task, reply: Reply, seconds: f64) -> Result<Json> {
    let next = task.resume(reply, Duration::try_from_secs_f64(seconds).unwrap_or_default())?;
    if !task.is_over() {
        lock(&TASKS).insert(number, task);
    }
    Ok(json!(next))
}

fn built_on(query: &Source) -> Result<Expr> {
    Ok(Expr::from(&query.parse()?))
}

/// A text that is a wording comes with `exact`, `loose`, or `pattern` and its flags.
fn build(query: Option<&Source>, method: &str, arguments: &[String], other: Option<&Source>) -> Result<Expr> {
    let start = query.map_or(Ok(tags::x()), built_on)?;
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    match (method, &arguments[..], other) {
        ("descendant", [], Some(other)) => Ok(start.query(&other.parse()?)),
        ("has", [], Some(other)) => Ok(start.has(built_on(other)?)),
        ("union", [], Some(other)) => Ok(start.union(built_on(other)?)),
        ("not_", [], Some(other)) => Ok(start.not_(tags::page().query(&other.parse()?))),
        ("role", [role], _) => Ok(tags::role(*role)),
        ("itself", [], _) => Ok(start),
        ("parent", [], _) => Ok(start.parent()),
        ("nth", [index], _) => {
            Ok(start.nth(index.parse().map_err(|_| invalid(format!("{index} is no whole number")))?))
        }
        ("tag", [name], _) => Ok(tags::tag(*name)),
        ("attr", [name, value], _) => Ok(start.attr(*name, *value)),
        ("state", [name, value], _) => Ok(start.state(*name, value)),
        ("descendant", [other], _) => Ok(start.descendant(other.parse::<Expr>()?)),
        (_, [text], _) => start.text_filter(method, *text),
        (_, [text, form, flags], _) => start.worded(method, super::wording(text, form, flags)?),
        _ => Err(invalid(format!("`{method}` does not take {} arguments", arguments.len()))),
    }
}

fn translate(query: &Source, to: &str, options: &[String], interface: Interface) -> Result<Json> {
    let has = |option: &str| options.iter().any(|own| own.eq_ignore_ascii_case(option));
    let markup = if has("xml") { Markup::Xml } else { Markup::Html };
    let translator =
        Translator::new(target(to)?).strict(has("strict")).relative(has("relative")).markup(markup);
    let translation = translator.translate(query.parse()?)?;
    let warnings = Diagnostic::all(&translation.warnings(), &query.text, interface);
    Ok(
        json!({"to": translation.target().as_str(), "result": translation.as_str(), "warnings": warnings, "locators": locators(&translation)}),
    )
}

/// Its source in each language that can say it.
pub(super) fn locators(translation: &crate::Translation) -> BTreeMap<&'static str, String> {
    let languages = [
        ("python", Binding::Python),
        ("java", Binding::Java),
        ("js", Binding::JavaScript),
        ("csharp", Binding::CSharp),
        ("rust", Binding::Rust),
    ];
    languages
        .into_iter()
        .filter_map(|(name, binding)| Some((name, translation.locator(binding).ok()?)))
        .collect()
}

fn select(document: &Document, chain: &[Query], read: &Read, interface: Interface) -> Result<Json> {
    let (last, earlier) = chain.split_last().ok_or_else(|| invalid("there is no query".to_owned()))?;
    let step = |from: &Option<Selection<'_>>, query: &Query| -> Result<Vec<crate::Handle>> {
        Ok(from
            .as_ref()
            .map_or_else(|| document.all(query), |from| from.all(query))?
            .into_iter()
            .map(Element::handle)
            .collect())
    };
    let start =
        earlier.iter().try_fold(None, |from, query| document.resolve_all(step(&from, query)?).map(Some))?;
    let found = || start.as_ref().map_or_else(|| document.select(last), |start| start.select(last));
    let elements = || found()?.iter().map(Element::try_from).collect::<Result<Vec<_>>>();
    Ok(match read {
        Read::Count => found()?.len().into(),
        Read::Numbers(listed) => preview::numbers(document, &elements()?, *listed),
        Read::Texts => json!(found()?.texts()),
        Read::Attribute(name) => json!(found()?.values(name)),
        Read::Elements => {
            let described = |own: Element<'_>| json!({"tag": own.tag(), "path": own.path(), "role": own.role(), "name": own.accessible_name()});
            elements()?.into_iter().map(described).collect()
        }
        Read::Explanation(least, most) => {
            let expected = *least..=most.unwrap_or(usize::MAX);
            let why = start.as_ref().map_or_else(
                || document.explain(last, expected.clone()),
                |start| start.explain(last, expected.clone()),
            )?;
            json!(
                why.map(
                    |why| json!({"fix": why.fix.clone(), "report": why.worded_for(interface).to_string()})
                )
            )
        }
        Read::Suggestions => {
            let (suggester, mut all) = (Suggester::new(document), Vec::new());
            for element in elements()? {
                for own in suggester.suggest(element)? {
                    all.push(Locator::new(&own.translation, None)?.of(element, &own.reason));
                }
            }
            json!(all)
        }
    })
}
