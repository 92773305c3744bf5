//! The other engines. Each gives its answer and its time, or nothing for a query that it lacks.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use html5ever::tendril::TendrilSink;
use scraper::{Html, HtmlTreeSink, Selector};
use serde::Deserialize;
use serde_json::json;

use crate::common::{Case, Result, best};

/// A description of each node in order, or the one value.
pub type Answer = Vec<String>;
pub type Timed = Option<(Answer, f64)>;

/// `benches/peers.py` describes elements in the same way.
pub fn describe<'a>(tag: &str, attribute: impl Fn(&str) -> Option<&'a str>) -> String {
    format!("{tag}#{}.{}", attribute("id").unwrap_or_default(), attribute("class").unwrap_or_default())
}

/// `Html::parse_document`, but with scripting off, so that the tree is the same as ours.
pub fn scraper_page(text: &str) -> Html {
    let mut options = html5ever::ParseOpts::default();
    options.tree_builder.scripting_enabled = false;
    html5ever::parse_document(HtmlTreeSink::new(Html::new_document()), options).one(text)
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

/// `benches/peers.py`, kept open so that each query's peers run right beside ours.
pub struct Python {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Python {
    pub fn start() -> Result<Self> {
        let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
        let mut child = Command::new(python)
            .arg("benches/peers.py")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        Ok(Self { replies: BufReader::new(child.stdout.take().ok_or("no pipe")?), child })
    }

    pub fn ask(&mut self, case: &Case, our_xpath: Option<&str>) -> Result<Reply> {
        let mut line = String::new();
        writeln!(
            self.child.stdin.as_mut().ok_or("no pipe")?,
            "{}",
            json!({"case": case, "xpath": our_xpath})
        )?;
        self.replies.read_line(&mut line)?;
        Ok(serde_json::from_str(&line)
            .map_err(|_| "the Python peers failed; `benches/run` installs what they need")?)
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.child.wait();
    }
}
