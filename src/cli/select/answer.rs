//! One query's answer on one document, and how it is printed.

use std::fmt::Display;

use crate::{Document, Element, Explanation, Interface, Node, Query, Selection, Value, Warning};
use clap::builder::styling::AnsiColor;
use serde_json::json;

use super::Job;
use super::records::Table;
use crate::cli::args::{Output, Select};
use crate::cli::report::{Report, add_warnings, painted, worded};

pub struct Answer {
    /// `None` for a string, a number or a boolean, which is the one result.
    pub count: Option<usize>,
    results: Vec<String>,
    pub explanation: Option<Explanation>,
    warnings: Vec<Warning>,
}

impl Job<'_> {
    pub fn answer(&self, document: &Document, query: &Query, is_first: bool) -> crate::Result<Answer> {
        let Select { expect, common, .. } = self.arguments;
        let value = if expect.is_some() {
            Value::Nodes(document.select(query)?)
        } else {
            document.evaluate(query)?
        };
        let (count, results) = match &value {
            Value::Nodes(nodes) => {
                let is_shown = !self.is_audit() || common.json;
                (Some(nodes.len()), if is_shown { self.shown(nodes, document)? } else { Vec::new() })
            }
            other => (None, vec![other.to_string()]),
        };
        let unmet = expect.filter(|expected| !expected.contains(count.unwrap_or_default()));
        let explanation = unmet.map(|expected| document.explain(query, expected)).transpose()?.flatten();
        let explanation = explanation.map(|explanation| explanation.worded_for(Interface::Command));
        let is_nothing =
            count.map_or(matches!(results.concat().as_str(), "" | "0" | "false" | "NaN"), |count| count == 0);
        let hint = match &value {
            _ if is_nothing => document.start().hint(query),
            Value::Nodes(nodes) => nodes.mixed_namespaces(query),
            _ => None,
        };
        let about_query =
            if is_first || common.json { query.warnings(document.markup()) } else { Vec::new() };
        // An explanation has the warnings in it.
        let is_explained = explanation.is_some() && !common.json;
        let warnings = if is_explained { Vec::new() } else { about_query.into_iter().chain(hint).collect() };
        Ok(Answer { count, results, explanation, warnings })
    }

    /// Prints a record for each match, and gives their number.
    pub fn records(
        &self,
        table: &Table,
        document: &Document,
        query: &Query,
        file: &str,
        report: &mut Report,
    ) -> crate::Result<usize> {
        let matches = document.select(query)?;
        table.print(&matches, file, true, report)?;
        let hint =
            if matches.is_empty() { document.start().hint(query) } else { matches.mixed_namespaces(query) };
        if let Some(hint) = hint {
            report.warn(&format!("{file}: "), worded(&hint));
        }
        Ok(matches.len())
    }

    /// Each node in the form that `--output` asks for.
    pub fn shown(&self, nodes: &Selection<'_>, document: &Document) -> crate::Result<Vec<String>> {
        let base = self.arguments.base.as_ref().map(|base| base.within(document));
        let show = |node: Node<'_>| {
            let absolute = || base.as_ref().map_or(Ok(node), |base| base.applied_to(node));
            Ok(match (self.arguments.output, base.as_ref().and_then(|base| base.address_of(node))) {
                (Output::Role, _) => node.as_element().and_then(Element::role).unwrap_or_default().to_owned(),
                (Output::Name, _) => node.as_element().map(Element::accessible_name).unwrap_or_default(),
                (Output::Aria, _) => node.as_element().map(Element::aria_snapshot).unwrap_or_default(),
                (_, Some(address)) => address,
                (Output::Text, _) if self.arguments.common.json => node.text().into_owned(),
                (Output::Text, _) => node.text().split_ascii_whitespace().collect::<Vec<_>>().join(" "),
                (Output::Readable, _) => node.readable_text(),
                (Output::Inner, _) => {
                    absolute()?.as_element().map_or_else(|| node.to_markup(), Element::inner_html)?
                }
                _ => absolute()?.to_markup()?,
            })
        };
        match self.arguments.output {
            Output::Path => Ok(nodes.paths()),
            Output::Count => Ok(Vec::new()),
            _ => nodes.iter().map(show).collect(),
        }
    }

    pub fn to_json(&self, query: &str, file: &str, answer: Answer, document: &Document) -> serde_json::Value {
        let mut line = json!({"query": query, "file": file});
        match answer.count {
            None => line["value"] = answer.results.concat().into(),
            Some(count) => line["count"] = count.into(),
        }
        if answer.count.is_some() && self.arguments.output != Output::Count {
            line["results"] = answer.results.into();
        }
        if self.arguments.expect.is_some() {
            line["ok"] = answer.explanation.is_none().into();
        }
        if let Some(explanation) = answer.explanation {
            line["explanation"] = explanation.to_string().into();
            if let Some(fix) = explanation.fix {
                line["fix"] = fix.into();
            }
        }
        let warnings = [document.warnings(), &answer.warnings].concat();
        if !warnings.is_empty() {
            add_warnings(&mut line, &warnings, query);
        }
        line
    }

    pub fn print_result(&self, file: &str, result: impl Display, report: &mut Report) {
        if self.names_files {
            report.print(format_args!("{}:{result}", painted(file, AnsiColor::Magenta, self.color)));
        } else {
            report.print(result);
        }
    }

    pub fn print(&self, query: &str, file: &str, answer: Answer, report: &mut Report) {
        let place = |separator: &str, color| {
            if self.names_files {
                painted(file, AnsiColor::Magenta, color) + separator
            } else {
                String::new()
            }
        };
        answer.warnings.iter().for_each(|warning| report.warn(&place(": ", false), worded(warning)));
        if self.is_audit() {
            let place = place(": ", self.color);
            return match answer.explanation {
                None => report
                    .print(format_args!("{}   {place}{query}", painted("ok", AnsiColor::Green, self.color))),
                Some(explanation) => report.print(format_args!(
                    "{} {place}{explanation}\n",
                    painted("FAIL", AnsiColor::Red, self.color)
                )),
            };
        }
        for result in &answer.results {
            self.print_result(file, result, report);
        }
        if self.arguments.output == Output::Count
            && let Some(count) = answer.count
        {
            self.print_result(file, count, report);
        }
        if let Some(explanation) = answer.explanation {
            report.note(format_args!("{}{explanation}", place(": ", false)));
        }
    }
}
