//! What can become a query or a variable's value, and a query as an expression.

use std::str::FromStr;

use super::Query;
use crate::compile::expr::{Expr, tags};
use crate::compile::ir::Kind;
use crate::diagnostic::{Error, Result};

/// Parses the combinator language.
impl FromStr for Query {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Parses the combinator language.
impl TryFrom<&str> for Query {
    type Error = Error;

    fn try_from(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// A string, a number or a boolean, for [`Query::bind`].
#[derive(Clone, Debug)]
pub struct Variable(pub(super) Kind);

macro_rules! variable_from {
    ($($type:ty => $kind:ident),*) => {$(
        impl From<$type> for Variable {
            fn from(value: $type) -> Self {
                Self(Kind::$kind(value.into()))
            }
        }
    )*};
}

variable_from!(&str => String, &String => String, String => String, f64 => Number, i32 => Number, u32 => Number, bool => Boolean);

/// Whatever can be searched with: a [`Query`], an [`Expr`], or text in the combinator language.
pub trait IntoQuery {
    /// Parses or compiles the query.
    fn into_query(self) -> Result<Query>;
}

impl IntoQuery for Query {
    fn into_query(self) -> Result<Query> {
        Ok(self)
    }
}

/// So that a parse can be passed on as it is.
impl IntoQuery for Result<Query> {
    fn into_query(self) -> Self {
        self
    }
}

impl IntoQuery for &Query {
    fn into_query(self) -> Result<Query> {
        Ok(self.clone())
    }
}

impl IntoQuery for &str {
    fn into_query(self) -> Result<Query> {
        Query::parse(self)
    }
}

impl IntoQuery for &String {
    fn into_query(self) -> Result<Query> {
        Query::parse(self)
    }
}

impl IntoQuery for String {
    fn into_query(self) -> Result<Query> {
        Query::parse(&self)
    }
}

impl IntoQuery for Expr {
    fn into_query(self) -> Result<Query> {
        self.compiled().map(Query::around)
    }
}

impl IntoQuery for &Expr {
    fn into_query(self) -> Result<Query> {
        self.clone().into_query()
    }
}

impl TryFrom<Expr> for Query {
    type Error = Error;

    fn try_from(expr: Expr) -> Result<Self> {
        expr.into_query()
    }
}

impl Expr {
    /// What a query in any language finds from each.
    pub fn query(self, query: &Query) -> Self {
        self.then_text(query.language(), query.as_str())
    }
}

/// The query as an expression, so that methods can go on from it. Its namespaces and variables stay behind.
impl From<&Query> for Expr {
    fn from(query: &Query) -> Self {
        Self::written_in(query.language(), query.as_str()).unwrap_or_else(|| tags::scope().query(query))
    }
}
