//! Queries as a binding holds them, and builds on them.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value as Json;

use super::language;
use crate::{Error, ErrorKind, Expr, Query, Result, tags};

/// A query as a binding holds it.
#[derive(Deserialize)]
pub(super) struct QuerySource {
    language: String,
    pub text: String,
    #[serde(default)]
    namespaces: BTreeMap<String, String>,
    #[serde(default)]
    variables: BTreeMap<String, Json>,
    #[serde(default)]
    without_index: bool,
}

pub(super) fn invalid(message: String) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

impl QuerySource {
    pub(super) fn parse(&self) -> Result<Query> {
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

pub(super) fn parse_all(chain: &[QuerySource]) -> Result<Vec<Query>> {
    chain.iter().map(QuerySource::parse).collect()
}

fn built_on(query: &QuerySource) -> Result<Expr> {
    Ok(Expr::from(&query.parse()?))
}

/// A text that is a wording comes with `exact`, `loose`, or `pattern` and its flags.
pub(super) fn build(
    query: Option<&QuerySource>,
    method: &str,
    arguments: &[String],
    other: Option<&QuerySource>,
) -> Result<Expr> {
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
