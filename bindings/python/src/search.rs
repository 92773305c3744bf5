//! A query, and where it starts.

use elkweri::bridge::Probe;
use elkweri::{Base, Cell, Document, Expected, Fields, Handle, Interface, Node, Selection, Suggester, Value};
use pyo3::prelude::*;

use crate::element::Element;
use crate::errors::{Result, Said, worded};
use crate::locators::Suggestion;
use crate::page::Page;
use crate::query::{Query, locator, target};

#[pyclass(frozen, module = "elkweri._native")]
pub struct Search {
    page: Page,
    /// `None` is the document.
    starts: Option<Vec<Handle>>,
    query: elkweri::Query,
}

#[derive(IntoPyObject)]
enum Item {
    Element(Element),
    Text(String),
    Number(f64),
    Boolean(bool),
    List(Vec<Option<Item>>),
}

fn item(cell: &Cell) -> Option<Item> {
    Some(match cell {
        Cell::Text(text) => Item::Text(text.clone()),
        Cell::Number(number) => Item::Number(*number),
        Cell::Boolean(truth) => Item::Boolean(*truth),
        Cell::List(cells) => Item::List(cells.iter().map(item).collect()),
        _ => return None,
    })
}

type Cells = Vec<(String, Option<Item>)>;

fn cells(record: &elkweri::Record) -> Cells {
    record.iter().map(|(name, cell)| (name.to_owned(), item(cell))).collect()
}

impl Search {
    fn starts<'d>(&self, document: &'d Document) -> elkweri::Result<Option<Selection<'d>>> {
        self.starts.as_ref().map(|starts| document.resolve_all(starts.iter().copied())).transpose()
    }

    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Selection<'_>) -> elkweri::Result<T> + Send,
    ) -> Result<T> {
        self.page.with(py, |document| {
            work(
                self.starts(document)?
                    .map_or_else(|| document.select(&self.query), |starts| starts.select(&self.query))?,
            )
        })
    }

    fn probing<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Probe<'_>) -> elkweri::Result<T> + Send,
    ) -> Result<T> {
        self.page
            .with(py, |document| work(Probe::new(document, self.starts(document)?.as_ref(), &self.query)))
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(page: &Page, starts: Option<Vec<Element>>, query: &Query) -> Self {
        let starts = starts.map(|starts| starts.iter().map(|start| start.handle).collect());
        Self { page: page.clone(), starts, query: query.0.clone() }
    }

    fn count(&self, py: Python<'_>) -> Result<usize> {
        self.with(py, |found| Ok(found.len()))
    }

    /// Each element, or the value of each other node.
    fn items(&self, py: Python<'_>) -> Result<Vec<Item>> {
        let one = |node: Node<'_>| {
            node.as_element().map_or_else(
                || Item::Text(node.text().into_owned()),
                |element| Item::Element(self.page.element(element)),
            )
        };
        self.with(py, |found| Ok(found.iter().map(one).collect()))
    }

    /// The first element. The search stops early where it can.
    fn first(&self, py: Python<'_>) -> Result<Option<Element>> {
        self.page.with(py, |document| {
            let first = self.starts(document)?.map_or_else(
                || document.first_element(&self.query),
                |starts| starts.first_element(&self.query),
            )?;
            Ok(first.map(|element| self.page.element(element)))
        })
    }

    fn mixed_namespaces(&self, py: Python<'_>) -> Result<Vec<Said>> {
        self.with(py, |found| Ok(worded(found.mixed_namespaces(&self.query).as_slice(), self.query.as_str())))
    }

    fn rows(&self, py: Python<'_>) -> Result<Vec<Cells>> {
        self.with(py, |found| Ok(found.rows()?.iter().map(cells).collect()))
    }

    fn texts(&self, py: Python<'_>) -> Result<Vec<String>> {
        self.with(py, |found| Ok(found.texts().into_iter().map(String::from).collect()))
    }

    fn tags(&self, py: Python<'_>) -> Result<Vec<String>> {
        self.with(py, |found| Ok(found.tags().into_iter().map(String::from).collect()))
    }

    fn values(&self, py: Python<'_>, name: &str) -> Result<Vec<String>> {
        self.with(py, |found| Ok(found.values(name).into_iter().map(String::from).collect()))
    }

    /// XPath's string, number or boolean, from each start. `None` for a query that gives nodes.
    fn scalars(&self, py: Python<'_>) -> Result<Option<Vec<Item>>> {
        let scalar = |value: Value<'_>| match value {
            Value::Number(number) => Item::Number(number),
            Value::Boolean(truth) => Item::Boolean(truth),
            text => Item::Text(text.to_string()),
        };
        self.probing(py, |probe| Ok(probe.values()?.map(|values| values.into_iter().map(scalar).collect())))
    }

    /// The report if the assertion, which is JSON, does not hold, and the warnings.
    fn judge(&self, py: Python<'_>, assertion: &str) -> Result<(Option<String>, Vec<Said>)> {
        let asserted = self.probing(py, |probe| probe.assert(assertion, Interface::Python))?;
        let said = asserted
            .warnings
            .into_iter()
            .map(|warning| (warning.code, warning.message, warning.span, warning.help));
        Ok((asserted.failure, said.collect()))
    }

    /// What is doubtful in the query, on this page.
    fn warnings(&self, py: Python<'_>) -> Result<Vec<Said>> {
        self.probing(py, |probe| Ok(worded(&probe.doubts(), self.query.as_str())))
    }

    fn explain(&self, py: Python<'_>, least: usize, most: Option<usize>) -> Result<Option<String>> {
        let expected: Expected = most.map_or((least..).into(), |most| (least..=most).into());
        self.page.with(py, |document| {
            let why = self.starts(document)?.map_or_else(
                || document.explain(&self.query, expected),
                |starts| starts.explain(&self.query, expected),
            )?;
            Ok(why.map(|why| why.worded_for(Interface::Python).to_string()))
        })
    }

    /// When nothing is found, the slip that is the cause.
    fn hint(&self, py: Python<'_>) -> Result<Vec<Said>> {
        self.probing(py, |probe| Ok(worded(probe.hint().as_slice(), self.query.as_str())))
    }

    /// Each field is a name, a query, and whether all its results are wanted.
    fn records(
        &self,
        py: Python<'_>,
        fields: Vec<(String, PyRef<'_, Query>, bool)>,
        base: Option<&str>,
    ) -> Result<(Vec<Cells>, Vec<Said>)> {
        let start = match base {
            Some(base) => Fields::new().base(Base::new(base)?),
            None => Fields::new(),
        };
        let fields = fields.iter().try_fold(start, |all, (name, query, is_list)| {
            if *is_list { all.list(name, &query.0) } else { all.field(name, &query.0) }
        })?;
        self.with(py, |found| {
            let records = found.records(&fields)?;
            Ok((records.iter().map(cells).collect(), worded(&fields.warnings(&found, &records), "")))
        })
    }

    fn suggest(&self, py: Python<'_>, to: &str) -> PyResult<Vec<Suggestion>> {
        let to = target(to)?;
        Ok(self.with(py, |found| {
            let elements =
                found.iter().map(elkweri::Element::try_from).collect::<elkweri::Result<Vec<_>>>()?;
            let Some(first) = elements.first() else { return Ok(Vec::new()) };
            let (suggester, mut all) = (Suggester::new(first.document()).target(to), Vec::new());
            for element in elements {
                for suggestion in suggester.suggest(element)? {
                    let (to, text) = locator(suggestion.translation);
                    all.push((self.page.element(element), to, text, suggestion.reason));
                }
            }
            Ok(all)
        })?)
    }
}
