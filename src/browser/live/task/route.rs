//! A locator's path, with its queries put in: the legs that lead from its start to its elements.

use serde_json::{Map, Value, json};

use super::request::{Conditions, Link, Path};
use crate::browser::live::{Context, query_of};
use crate::{Error, ErrorKind, Interface, Query, Result};

#[derive(Clone)]
pub(super) struct Route {
    pub scope: Scope,
    pub legs: Vec<Leg>,
}

/// What a search starts from: the page if there are no nodes.
#[derive(Clone)]
pub(super) struct Scope {
    pub context: Context,
    pub nodes: Vec<String>,
}

#[derive(Clone)]
pub(super) enum Leg {
    /// What this finds within the matches so far.
    Search(Term),
    /// One of them. A negative place counts from the end.
    Nth(i64),
    /// The page of the one match.
    Frame,
    /// Those from which these legs find something, or else nothing.
    Has { inner: Vec<Leg>, is_wanted: bool },
}

#[derive(Clone)]
pub(super) struct Term {
    pub strategy: Strategy,
    /// By which the binding knows it, if the user wrote it as a text. Only then does a watcher hear of it.
    pub number: Option<usize>,
}

#[derive(Clone)]
pub(super) enum Strategy {
    Query(Query),
    /// A query that keeps some of its starts, and Playwright's call that says the same.
    Filter(Query, String),
    Selenium(Pair),
}

/// One of Selenium's own locators. It means what it means to Selenium, so the browser or the driver answers.
#[derive(Clone)]
pub(super) struct Pair {
    pub by: String,
    pub value: String,
    /// The nearest query. It explains a miss, and answers if only elkweri can read the selector.
    pub query: Result<Query>,
}

impl Scope {
    pub const PAGE: Self = Self { context: Context::Driver, nodes: Vec::new() };

    pub fn elements(nodes: Vec<String>) -> Self {
        Self { context: Context::Element, nodes }
    }
}

impl Pair {
    const STRATEGIES: [&str; 8] =
        ["id", "name", "class name", "tag name", "css selector", "xpath", "link text", "partial link text"];

    /// The selector or the XPath that the driver would hand to the browser. A link's text has none.
    pub fn selector(&self, interface: Interface) -> Option<(&'static str, String)> {
        let (by, value) = (self.by.as_str(), self.value.as_str());
        let mut css = String::new();
        match by {
            "xpath" => return Some(("xpath", value.to_owned())),
            "css selector" | "tag name" => css.push_str(value),
            // Only Java's client escapes a class, so in Python `a.b` is two classes.
            "class name" if interface == Interface::Python => css = format!(".{value}"),
            "class name" => {
                css.push('.');
                cssparser::serialize_identifier(value, &mut css).ok()?;
            }
            "id" | "name" => {
                cssparser::serialize_string(value, &mut css).ok()?;
                css = format!("[{by}={css}]");
            }
            _ => return None,
        }
        Some(("css selector", css))
    }

    fn is_of_link(&self) -> bool {
        self.by.ends_with("link text")
    }
}

impl Strategy {
    /// For Selenium's strategy, or else for the name of one of our languages.
    pub fn named(by: &str, value: &str) -> Result<Self> {
        if !Pair::STRATEGIES.contains(&by) {
            return query_of(by, value).map(Self::Query);
        }
        if by == "class name" && value.split_ascii_whitespace().count() != 1 {
            let classes: String = value.split_ascii_whitespace().map(|class| format!(".{class}")).collect();
            let error = invalid(format!("a class name is one word, and {value:?} is not"));
            return Err(if classes.is_empty() {
                error
            } else {
                error.with_help(format!("use the CSS selector `{classes}`"))
            });
        }
        Ok(Self::Selenium(Pair { by: by.to_owned(), value: value.to_owned(), query: query_of(by, value) }))
    }

    /// The query, if the engine runs it.
    pub fn query(&self) -> Option<&Query> {
        match self {
            Self::Query(query) | Self::Filter(query, _) => Some(query),
            Self::Selenium(_) => None,
        }
    }

    /// A query that is near enough for warnings and explanations. None reads a link's text as a driver does.
    pub fn likeness(&self) -> Option<&Query> {
        match self {
            Self::Selenium(pair) if pair.is_of_link() => None,
            Self::Selenium(pair) => pair.query.as_ref().ok(),
            _ => self.query(),
        }
    }
}

impl Leg {
    /// The query, if this is a search that the engine runs.
    pub fn query(&self) -> Option<&Query> {
        match self {
            Self::Search(term) => term.strategy.query(),
            _ => None,
        }
    }
}

/// The legs up to the last frame, and those within it.
pub(super) fn split_at_frame(legs: &[Leg]) -> (&[Leg], &[Leg]) {
    legs.split_at(legs.iter().rposition(|leg| matches!(leg, Leg::Frame)).map_or(0, |last| last + 1))
}

pub(super) fn described(legs: &[Leg]) -> String {
    legs.iter().fold(String::new(), |so_far, leg| match leg {
        Leg::Search(term) => {
            let name = match (&term.strategy, term.strategy.likeness()) {
                (Strategy::Filter(_, call), _) => return format!("{so_far} with `{call}`"),
                (Strategy::Selenium(pair), None) => format!("the {} {:?}", pair.by, pair.value),
                (_, query) => format!("`{}`", query.map_or("", Query::as_str)),
            };
            if so_far.is_empty() { name } else { format!("{name} within {so_far}") }
        }
        Leg::Frame => format!("the frame {so_far}"),
        Leg::Nth(0) => format!("the first {so_far}"),
        Leg::Nth(-1) => format!("the last {so_far}"),
        Leg::Nth(place) => format!("the {so_far} at place {place}"),
        Leg::Has { inner, is_wanted: true } => format!("{so_far} that has {}", described(inner)),
        Leg::Has { inner, is_wanted: false } => format!("{so_far} that has no {}", described(inner)),
    })
}

fn invalid(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, why.into())
}

/// Makes routes of paths. It hands out the task's queries in turn, and numbers what the user wrote.
pub(super) struct Router {
    queries: std::vec::IntoIter<Query>,
    numbers: std::ops::RangeFrom<usize>,
}

impl Router {
    const MISFIT: &str = "the path does not fit its queries";

    pub fn new(queries: Vec<Query>) -> Self {
        Self { queries: queries.into_iter(), numbers: 0.. }
    }

    /// `start` is the binding's name for where the path starts.
    pub fn route(&mut self, path: &Path, start: &str) -> Result<Route> {
        let nodes = if path.context == Context::Driver { Vec::new() } else { vec![start.to_owned()] };
        Ok(Route { scope: Scope { context: path.context, nodes }, legs: self.legs(&path.links)? })
    }

    pub fn finish(self) -> Result<()> {
        if self.queries.len() == 0 { Ok(()) } else { Err(invalid(Self::MISFIT)) }
    }

    fn legs(&mut self, links: &[Link]) -> Result<Vec<Leg>> {
        const NO_ELEMENT: &str = "a frame is no element: locate something within it";
        let mut legs = Vec::new();
        for link in links {
            let is_search = matches!(link, Link::Query | Link::By { .. } | Link::GetBy { .. });
            match legs.last() {
                None if !is_search => return Err(invalid(Self::MISFIT)),
                Some(Leg::Frame) if !is_search => return Err(invalid(NO_ELEMENT)),
                _ => {}
            }
            match link {
                Link::Query => {
                    let query = self.queries.next().ok_or_else(|| invalid(Self::MISFIT))?;
                    legs.push(self.written(Strategy::Query(query)));
                }
                Link::By { strategy, value } => legs.push(self.written(Strategy::named(strategy, value)?)),
                Link::GetBy { method, argument, options } => {
                    let query = Query::playwright(&call(method, Some(argument), options))?;
                    legs.push(Leg::Search(Term { strategy: Strategy::Query(query), number: None }));
                }
                Link::Filter(filter) => self.filter(filter, &mut legs)?,
                Link::Frame => legs.push(Leg::Frame),
                Link::Nth(place) => legs.push(Leg::Nth(*place)),
            }
        }
        if matches!(legs.last(), Some(Leg::Frame)) { Err(invalid(NO_ELEMENT)) } else { Ok(legs) }
    }

    fn written(&mut self, strategy: Strategy) -> Leg {
        Leg::Search(Term { strategy, number: self.numbers.next() })
    }

    fn filter(&mut self, filter: &Conditions, legs: &mut Vec<Leg>) -> Result<()> {
        if filter.options.values().any(|value| !value.is_null()) {
            let call = call("filter", None, &filter.options);
            let query = Query::playwright(&format!("locator('xpath=.').{call}"))?;
            legs.push(Leg::Search(Term { strategy: Strategy::Filter(query, call), number: None }));
        }
        for (links, is_wanted) in [(&filter.has, true), (&filter.has_not, false)] {
            let Some(links) = links else { continue };
            let whole = self.legs(links)?;
            let (frames, inner) = split_at_frame(&whole);
            if !frames.is_empty() && described(frames) != described(split_at_frame(legs).0) {
                return Err(invalid(
                    "a filter's locator must be in the same frame as the locator that it filters",
                ));
            }
            legs.push(Leg::Has { inner: inner.to_vec(), is_wanted });
        }
        Ok(())
    }
}

/// One call of Playwright's, as JavaScript. An option that is null is left out.
fn call(method: &str, argument: Option<&Value>, options: &Map<String, Value>) -> String {
    let literal = |value: &Value| match value.get("pattern") {
        Some(pattern) => format!("new RegExp({pattern}, {})", value.get("flags").unwrap_or(&json!(""))),
        None => value.to_string(),
    };
    let set = options.iter().filter(|(_, value)| !value.is_null());
    let options: Vec<_> = set.map(|(name, value)| format!("{name}: {}", literal(value))).collect();
    let mut arguments: Vec<_> = argument.into_iter().map(literal).collect();
    if !options.is_empty() {
        arguments.push(format!("{{ {} }}", options.join(", ")));
    }
    format!("{method}({})", arguments.join(", "))
}
