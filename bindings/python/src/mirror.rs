//! A page with the shape of another library's tree, so that any query can run on that.

use elkweri::{Document, Markup, NodeKind};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::element::Element;
use crate::errors::Error;
use crate::page::Page;

/// A node's tag, attributes, text, tail and number of children. Rows are in document order.
#[derive(FromPyObject)]
pub struct Row(PyBackedStr, Vec<(PyBackedStr, PyBackedStr)>, Option<PyBackedStr>, Option<PyBackedStr>, usize);

/// The element that stands for the first row.
#[pyfunction]
pub fn mirror(markup: &str, rows: Vec<Row>) -> PyResult<Element> {
    let document = match crate::query::markup(markup)? {
        Markup::Html => Document::new(Markup::Html, "html"),
        _ => Document::new(Markup::Xml, "root").and_then(Document::into_lenient),
    };
    let page = Page::from(document.map_err(Error::from)?);
    let top = build(&page.lock(), &rows).map(|top| page.element(top));
    Ok(top.map_err(Error::from)?)
}

fn build<'d>(document: &'d Document, rows: &[Row]) -> elkweri::Result<elkweri::Element<'d>> {
    let top = match rows.first() {
        Some(Row(tag, ..)) if document.markup() == Markup::Html && !is_html(tag) => {
            document.create_element(tag)?
        }
        Some(Row(tag, ..)) => document.root().set_tag(tag).map(|()| document.root())?,
        None => document.root(),
    };
    // Each open element, with the number of children that it still lacks.
    let mut open: Vec<(elkweri::Element<'d>, usize)> = Vec::new();
    for Row(tag, attributes, text, tail, children) in rows {
        let [text, tail] = [text, tail].map(|text| text.as_deref().unwrap_or_default());
        while open.pop_if(|(_, lacking)| *lacking == 0).is_some() {}
        let element = match open.last_mut() {
            None => top,
            Some((parent, lacking)) => {
                *lacking -= 1;
                if let Some(kind) = kind_of_leaf(tag) {
                    parent.append_node(kind, text)?;
                    parent.append_node(NodeKind::Text, tail)?;
                    continue;
                }
                let element = parent.sub_element(tag)?;
                parent.append_node(NodeKind::Text, tail)?;
                element
            }
        };
        attributes.iter().try_for_each(|(name, value)| element.set(name, value))?;
        element.append_node(NodeKind::Text, text)?;
        open.push((element, *children));
    }
    Ok(top)
}

fn is_html(tag: &str) -> bool {
    tag.rsplit('}').next() == Some("html")
}

fn kind_of_leaf(tag: &str) -> Option<NodeKind> {
    match tag {
        elkweri::Element::COMMENT => Some(NodeKind::Comment),
        elkweri::Element::INSTRUCTION => Some(NodeKind::ProcessingInstruction),
        _ => None,
    }
}
