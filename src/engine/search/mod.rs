//! Searching a document, an element or a selection.

mod find;
mod handle;
mod records;
mod rows;
mod selection;

pub use find::ElementPath;
pub use handle::Handle;
#[cfg(feature = "cli")]
pub(crate) use records::found_nothing;
pub use records::{Cell, Fields, Record};
pub use selection::{Selection, Value};

use std::sync::Arc;

use crate::compile::ir::{Origin, Type};
use crate::diagnostic::{Control, Error, ErrorKind, Result, advice};
use crate::engine::document::tree::RawNode;
use crate::engine::document::{Document, Element, Node};
use crate::engine::eval::{Found, Outcome, Program};
use crate::engine::query::{IntoQuery, Query};

/// Where a search starts.
pub(crate) struct StartNodes<'d> {
    pub document: &'d Document,
    pub nodes: Vec<RawNode<'d>>,
    origin: Origin,
}

impl<'d> StartNodes<'d> {
    /// The program of a query that must select nodes.
    pub fn program(&self, query: &Query) -> Result<Arc<Program>> {
        let program = query.program(self.document, self.origin)?;
        match program.expr.value_type() {
            Type::Nodes => Ok(program),
            other => Err(query.blame(
                Error::new(
                    ErrorKind::Evaluation,
                    format!("this gives {}, where nodes are wanted", other.described()),
                )
                .at(program.expr.span)
                .with_help(advice![Control::Evaluate, " gives a value of any type"]),
            )),
        }
    }

    pub fn value_type(&self, query: &Query) -> Result<Type> {
        Ok(query.program(self.document, self.origin)?.expr.value_type())
    }

    fn run(&self, query: &Query, program: &Program, first_only: bool) -> Result<Value<'d>> {
        let outcome = program.run(self.document, &self.nodes, query.mode(first_only));
        Ok(self.value(outcome.map_err(|error| query.blame(error))?))
    }

    /// The query's value from each of the nodes on its own.
    pub fn evaluate_apart(&self, query: &Query, first_only: bool) -> Result<Vec<Value<'d>>> {
        let mode = query.mode(first_only);
        let outcomes = query.program(self.document, self.origin)?.run_apart(self.document, &self.nodes, mode);
        Ok(outcomes
            .map_err(|error| query.blame(error))?
            .into_iter()
            .map(|outcome| self.value(outcome))
            .collect())
    }

    fn value(&self, outcome: Outcome<'d>) -> Value<'d> {
        match outcome {
            Outcome::Nodes(nodes) => Value::Nodes(Selection { document: self.document, nodes }),
            Outcome::String(text) => Value::String(text),
            Outcome::Number(number) => Value::Number(number),
            Outcome::Boolean(truth) => Value::Boolean(truth),
        }
    }

    /// An attribute or a text among the matches is an error, and is not dropped in silence.
    pub fn elements(&self, query: &Query, first_only: bool) -> Result<Vec<Element<'d>>> {
        let element = |node: Node<'d>| {
            Element::try_from(node).map_err(|error| query.blame(error.at(query.parsed().span)))
        };
        self.select(query, first_only)?
            .iter()
            .take(if first_only { 1 } else { usize::MAX })
            .map(element)
            .collect()
    }

    pub fn evaluate(&self, query: &Query) -> Result<Value<'d>> {
        self.run(query, &*query.program(self.document, self.origin)?, false)
    }

    pub fn select(&self, query: &Query, first_only: bool) -> Result<Selection<'d>> {
        Ok(match self.run(query, &*self.program(query)?, first_only)? {
            Value::Nodes(selection) => selection,
            _ => Selection { document: self.document, nodes: Found::Listed(Vec::new()) },
        })
    }
}

/// The methods that a document, an element and a selection share. Each type has a `start`.
macro_rules! searches {
    ($type:ident $(<$lifetime:lifetime>)?, $d:lifetime) => {
        impl$(<$lifetime>)? $type$(<$lifetime>)? {
            /// The elements that the query selects from here, in document order.
            ///
            /// ```
            /// let page = elkweri::Document::parse_html("<a href=/a>A</a> <a href=/b>B</a>")?;
            /// for link in page.all("a")? {
            ///     assert!(link.get("href").is_some());
            /// }
            /// # Ok::<(), elkweri::Error>(())
            /// ```
            pub fn all(&self, query: impl IntoQuery) -> Result<Vec<Element<$d>>> {
                self.start().elements(&query.into_query()?, false)
            }

            /// The first of those elements. The search stops early where it can.
            ///
            /// ```
            /// let page = elkweri::Document::parse_html("<p id=a><p id=b>")?;
            /// assert_eq!(page.first_element("p")?.and_then(|first| first.get("id")), Some("a"));
            /// # Ok::<(), elkweri::Error>(())
            /// ```
            pub fn first_element(&self, query: impl IntoQuery) -> Result<Option<Element<$d>>> {
                Ok(self.start().elements(&query.into_query()?, true)?.pop())
            }

            /// The nodes of any kind that the query selects from here, in document order.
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

        }
    };
}

searches!(Document, '_);
searches!(Element<'d>, 'd);
searches!(Selection<'d>, 'd);

impl Document {
    pub(crate) fn start(&self) -> StartNodes<'_> {
        StartNodes { document: self, nodes: vec![self.store.dom().root().into()], origin: Origin::Document }
    }

    /// At these elements, which are in document order, or else at the document.
    pub(crate) fn start_at<'d>(&'d self, elements: Option<&[Element<'d>]>) -> StartNodes<'d> {
        match elements {
            Some(all) => StartNodes {
                document: self,
                nodes: all.iter().map(|element| element.raw.into()).collect(),
                origin: Origin::Element,
            },
            None => self.start(),
        }
    }

    /// The query's value, which for XPath may be a string, a number or a boolean.
    pub fn evaluate(&self, query: impl IntoQuery) -> Result<Value<'_>> {
        self.start().evaluate(&query.into_query()?)
    }
}

impl<'d> Element<'d> {
    pub(crate) fn start(&self) -> StartNodes<'d> {
        StartNodes { document: self.document, nodes: vec![self.raw.into()], origin: Origin::Element }
    }

    /// The query's value from this element, which for XPath may be a string, a number or a boolean.
    pub fn evaluate(&self, query: impl IntoQuery) -> Result<Value<'d>> {
        self.start().evaluate(&query.into_query()?)
    }
}

impl<'d> Selection<'d> {
    pub(crate) fn start(&self) -> StartNodes<'d> {
        StartNodes { document: self.document, nodes: self.nodes.iter().collect(), origin: Origin::Element }
    }

    /// The query's value from each of the nodes.
    ///
    /// ```
    /// use elkweri::{Document, Query, Value};
    ///
    /// let page = Document::parse_html("<ul><li></ul><ul><li><li></ul>")?;
    /// let counts = page.select("ul")?.evaluate_each(Query::xpath("count(li)")?)?;
    /// assert_eq!(counts, [Value::Number(1.0), Value::Number(2.0)]);
    /// # Ok::<(), elkweri::Error>(())
    /// ```
    pub fn evaluate_each(&self, query: impl IntoQuery) -> Result<Vec<Value<'d>>> {
        self.start().evaluate_apart(&query.into_query()?, false)
    }
}
