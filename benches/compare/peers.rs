//! The other engines. Each gives its answer and its time, or nothing for a query that it lacks.

use scraper::{Html, Selector};
use serde::Deserialize;

use crate::common::{Case, best};

/// A description of each node in order, or the one value.
pub type Answer = Vec<String>;
pub type Timed = Option<(Answer, f64)>;

/// `benches/peers.py` describes elements in the same way.
pub fn describe<'a>(tag: &str, attribute: impl Fn(&str) -> Option<&'a str>) -> String {
    format!("{tag}#{}.{}", attribute("id").unwrap_or_default(), attribute("class").unwrap_or_default())
}

pub fn scraper(case: &Case, page: &Html, samples: usize) -> Timed {
    let selector = Selector::parse(&case.query).ok().filter(|_| case.is_css())?;
    let answer = page
        .select(&selector)
        .map(|element| describe(element.value().name(), |name| element.attr(name)))
        .collect();
    Some((answer, best(samples, || page.select(&selector).collect::<Vec<_>>())))
}

pub fn sxd(case: &Case, package: &sxd_document::Package) -> Timed {
    let xpath = sxd_xpath::Factory::new().build(&case.query).ok().flatten().filter(|_| !case.is_css())?;
    let (context, root) = (sxd_xpath::Context::new(), package.as_document().root());
    let run = || {
        xpath.evaluate(&context, root).map(|value| {
            if let sxd_xpath::Value::Nodeset(nodes) = value {
                Ok(nodes.document_order())
            } else {
                Err(value.string())
            }
        })
    };
    let describe = |node: sxd_xpath::nodeset::Node<'_>| match node.element() {
        Some(element) => describe(element.name().local_part(), |name| element.attribute_value(name)),
        None => node.string_value(),
    };
    let answer =
        run().ok()?.map_or_else(|value| vec![value], |nodes| nodes.into_iter().map(describe).collect());
    Some((answer, best(2, run)))
}

#[derive(Deserialize)]
pub struct Reply {
    pub lxml: Timed,
    /// Seconds for cssselect to translate the selector.
    pub translating: Option<f64>,
    /// Seconds for our XPath and for cssselect's, if both select what the selector does.
    pub chromium: Option<[f64; 2]>,
}
