//! One function that takes and gives JSON, for a language whose own calls into Rust are costly to write.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::select::{Read, select};
use super::shelf::{self, LoadOptions, SharedPage, lock};
use super::source::{QuerySource, build, invalid, parse_all};
use super::{Diagnostic, Fault, Mended, preview, target};
use crate::browser::live::task::{Reply, Request, Task};
use crate::browser::live::{Context, Goal, Search, older};
use crate::{Binding, Document, Error, Interface, Markup, Repairer, Result, Translator, Value};

/// The conversations that await a reply.
static TASKS: Mutex<BTreeMap<u64, Task>> = Mutex::new(BTreeMap::new());

#[derive(Deserialize)]
#[serde(tag = "call", rename_all = "snake_case")]
enum Call {
    Check {
        query: QuerySource,
    },
    /// Adds a method to a query, or starts one, and gives the text.
    Build {
        query: Option<QuerySource>,
        method: String,
        arguments: Vec<String>,
        other: Option<QuerySource>,
    },
    Translate {
        query: QuerySource,
        to: String,
        options: Vec<String>,
    },
    Load {
        page: u64,
        reading: LoadOptions,
    },
    Free {
        page: u64,
    },
    /// Each query of a chain starts at the matches of the one before.
    Select {
        page: u64,
        chain: Vec<QuerySource>,
        read: Read,
    },
    Tree {
        page: u64,
        source: bool,
    },
    Describe {
        page: u64,
        number: usize,
        #[serde(default)]
        or_control: bool,
    },
    Evaluate {
        page: u64,
        query: QuerySource,
    },
    Repair {
        page: u64,
        new: u64,
        query: QuerySource,
    },
    /// Deprecated: `begin` and `resume` also wait and act.
    Live {
        chain: Vec<QuerySource>,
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
        queries: Vec<QuerySource>,
        request: Json,
    },
    Resume {
        task: u64,
        reply: Reply,
        seconds: f64,
    },
}

/// Why a call has no result.
enum NoAnswer {
    Failed(Error),
    Unloaded(u64),
}

impl From<Error> for NoAnswer {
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
    let answer = match call.map_err(NoAnswer::from).and_then(|call| answer(call, source, interface)) {
        Ok(result) => json!({"ok": result}),
        Err(NoAnswer::Unloaded(page)) => json!({"unloaded": page}),
        Err(NoAnswer::Failed(error)) => {
            let report = error.clone().worded_for(interface).to_string();
            json!({"error": Fault::new(&error, interface), "report": report.trim_start_matches("error: ")})
        }
    };
    answer.to_string()
}

fn page(page: u64) -> Result<SharedPage, NoAnswer> {
    shelf::get(page).ok_or(NoAnswer::Unloaded(page))
}

fn answer(call: Call, source: &[u8], interface: Interface) -> Result<Json, NoAnswer> {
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
        Call::Tree { page: number, source } => preview::tree(&lock(&*page(number)?), source)?,
        Call::Describe { page: number, number: element, or_control } => {
            preview::described(&lock(&*page(number)?), element, or_control)?
        }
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
        Call::Begin { task: number, queries, request } => {
            let task = Task::new(Request::parse(request)?, parse_all(&queries)?, interface)?;
            resume(number, task, Reply::default(), 0.0)?
        }
        Call::Resume { task: number, reply, seconds } => {
            let task = lock(&TASKS).remove(&number).ok_or_else(|| invalid("the task is over".to_owned()))?;
            resume(number, task, reply, seconds)?
        }
        Call::Live { chain, context, goal, reply, explain } => {
            let search = Search::new(parse_all(&chain)?, context, goal);
            older::answer(&search, reply.as_deref(), explain, interface)?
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

fn translate(query: &QuerySource, to: &str, options: &[String], interface: Interface) -> Result<Json> {
    let has = |option: &str| options.iter().any(|given| given.eq_ignore_ascii_case(option));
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
