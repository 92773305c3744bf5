//! Searching a document, an element or a selection.

mod assert;
mod find;
mod selection;

pub use find::ElementPath;
pub use selection::{Selection, Value};

use crate::document::tree::RawNode;
use crate::document::{Document, Element, Node};
use crate::error::{Error, ErrorKind, Result};
use crate::eval::{Found, Mode, Outcome, Program};
use crate::explain::{Expected, Explanation};
use crate::ir::{Origin, Type};
use crate::query::{IntoQuery, Query};

/// Where a search starts.
pub(crate) struct Start<'d> {
    pub document: &'d Document,
    pub nodes: Vec<RawNode<'d>>,
    origin: Origin,
}

impl<'d> Start<'d> {
    /// The program of a query that must select nodes.
    pub fn program<'q>(&self, query: &'q Query) -> Result<&'q Program> {
        let program = query.program(self.document.markup(), self.origin)?;
        match program.expr.value_type() {
            Type::Nodes => Ok(program),
            other => Err(query.blame(
                Error::new(
                    ErrorKind::Evaluation,
                    format!("this gives {}, where nodes are wanted", other.described()),
                )
                .at(program.expr.span)
                .with_help("in the library, `evaluate` gives a value of any type"),
            )),
        }
    }

    fn run(&self, query: &Query, program: &Program, first_only: bool) -> Result<Value<'d>> {
        let outcome =
            program.run(self.document, &self.nodes, Mode { indexed: query.is_indexed(), first_only });
        Ok(match outcome.map_err(|error| query.blame(error))? {
            Outcome::Nodes(nodes) => Value::Nodes(Selection { document: self.document, nodes }),
            Outcome::String(text) => Value::String(text),
            Outcome::Number(number) => Value::Number(number),
            Outcome::Boolean(truth) => Value::Boolean(truth),
        })
    }

    pub fn evaluate(&self, query: &Query) -> Result<Value<'d>> {
        self.run(query, query.program(self.document.markup(), self.origin)?, false)
    }

    pub fn select(&self, query: &Query, first_only: bool) -> Result<Selection<'d>> {
        Ok(match self.run(query, self.program(query)?, first_only)? {
            Value::Nodes(selection) => selection,
            _ => Selection { document: self.document, nodes: Found::Listed(Vec::new()) },
        })
    }
}

/// The methods that a document, an element and a selection share. Each type has a `start`.
macro_rules! searches {
    ($type:ident $(<$own:lifetime>)?, $d:lifetime) => {
        impl$(<$own>)? $type$(<$own>)? {
            /// The nodes that the query selects from here, in document order.
            pub fn select(&self, query: impl IntoQuery) -> Result<Selection<$d>> {
                self.start().select(&query.into_query()?, false)
            }

            /// The first of them. The search stops early where it can.
            pub fn first(&self, query: impl IntoQuery) -> Result<Option<Node<$d>>> {
                Ok(self.start().select(&query.into_query()?, true)?.get(0))
            }

            /// Whether there is any. The search stops early where it can.
            pub fn exists(&self, query: impl IntoQuery) -> Result<bool> {
                self.first(query).map(|first| first.is_some())
            }

            /// Why the query does not select as many nodes as expected, or `None` if it does.
            pub fn explain(&self, query: impl IntoQuery, expected: impl Into<Expected>) -> Result<Option<Explanation>> {
                Explanation::new(&self.start(), &query.into_query()?, expected.into())
            }

            /// Panics with an [`Explanation`] unless the query selects something, and gives that.
            #[track_caller]
            pub fn assert_exists(&self, query: impl IntoQuery) -> Selection<$d> {
                assert::count(&self.start(), query.into_query(), (1..).into())
            }

            /// Panics with an [`Explanation`] unless the query selects nothing.
            #[track_caller]
            pub fn assert_absent(&self, query: impl IntoQuery) {
                assert::count(&self.start(), query.into_query(), 0.into());
            }

            /// Panics with an [`Explanation`] unless the query selects `3`, `1..` or `2..=4` nodes, and gives them.
            #[track_caller]
            pub fn assert_count(&self, query: impl IntoQuery, expected: impl Into<Expected>) -> Selection<$d> {
                assert::count(&self.start(), query.into_query(), expected.into())
            }

            /// Panics unless the query selects one node, whose text is `text` once its white space is collapsed and trimmed.
            #[track_caller]
            pub fn assert_text(&self, query: impl IntoQuery, text: &str) {
                assert::text(&self.start(), query.into_query(), text);
            }

            /// Panics unless the query selects one element for each of `values`, and their attributes `name` have those values in turn.
            #[track_caller]
            pub fn assert_values(&self, query: impl IntoQuery, name: &str, values: &[&str]) {
                assert::values(&self.start(), query.into_query(), name, values);
            }
        }
    };
}

searches!(Document, '_);
searches!(Element<'d>, 'd);
searches!(Selection<'d>, 'd);

impl Document {
    pub(crate) fn start(&self) -> Start<'_> {
        Start { document: self, nodes: vec![self.store.dom().root().into()], origin: Origin::Document }
    }

    /// The query's value, which for XPath may be a string, a number or a boolean.
    pub fn evaluate(&self, query: impl IntoQuery) -> Result<Value<'_>> {
        self.start().evaluate(&query.into_query()?)
    }
}

impl<'d> Element<'d> {
    fn start(&self) -> Start<'d> {
        Start { document: self.document, nodes: vec![self.raw.into()], origin: Origin::Element }
    }

    /// The query's value from this element, which for XPath may be a string, a number or a boolean.
    pub fn evaluate(&self, query: impl IntoQuery) -> Result<Value<'d>> {
        self.start().evaluate(&query.into_query()?)
    }
}

impl<'d> Selection<'d> {
    fn start(&self) -> Start<'d> {
        Start { document: self.document, nodes: self.nodes.iter().collect(), origin: Origin::Element }
    }
}
