//! `--stream`

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Element, ErrorKind, Markup, Query, Value, Warning};
use serde_json::json;

use super::{Job, Tally};
use crate::cli::args::Output;
use crate::cli::files::is_stdin;
use crate::cli::report::{Failure, Report, worded};

/// In how many of the first elements the fields are checked for doubts.
const CHECKED: usize = 100;

/// Prints what is waiting before each read, which may take any time.
struct Eager<'a> {
    reader: Box<dyn Read>,
    report: &'a RefCell<Report>,
    /// The failure to print, which must not be taken for one to read.
    failure: &'a RefCell<Option<io::Error>>,
}

impl Read for Eager<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Err(error) = self.report.borrow_mut().flush() {
            self.failure.replace(Some(error));
            return Err(io::ErrorKind::Other.into());
        }
        self.reader.read(buffer)
    }
}

impl Job<'_> {
    /// Why the job cannot be done one element at a time.
    pub fn unstreamable(&self) -> Option<Failure> {
        let fields = self.table.iter().flat_map(|table| table.fields.iter()).map(|(_, query)| query);
        let mut queries = self.asked.iter().filter_map(|asked| asked.query.as_ref().ok()).chain(fields);
        let message = match queries.find(|query| query.reaches_outside()) {
            Some(query) => format!(
                "`{query}` reaches outside the streamed element: start at that element, with `.` or `.//` in XPath, `:scope` in CSS, or `scope`"
            ),
            None if matches!(
                self.arguments.output,
                Output::Path | Output::Role | Output::Name | Output::Aria
            ) =>
            {
                "a path, a role and a name depend on the whole file, which `--stream` does not hold"
                    .to_owned()
            }
            None => return None,
        };
        Some(Failure::Own(ErrorKind::Evaluation, message))
    }

    pub fn stream(&self, path: &Path, tag: &str) -> io::Result<Tally> {
        let (report, failure, name) = (RefCell::default(), RefCell::default(), path.display().to_string());
        let queries: Vec<_> = self.asked.iter().filter_map(|asked| asked.query.as_ref().ok()).collect();
        let mut counts = vec![0; queries.len()];
        let mut read = || -> Result<(), Failure> {
            let unreadable = |error| Failure::Own(ErrorKind::Io, format!("cannot read {name}: {error}"));
            let reader: Box<dyn Read> = if is_stdin(path) {
                Box::new(io::stdin().lock())
            } else {
                Box::new(File::open(path).map_err(unreadable)?)
            };
            let mut stream = self.loader.stream(Eager { reader, report: &report, failure: &failure }, tag)?;
            let (mut seen, mut mixed) = (0, None);
            let outcome = stream.by_ref().try_for_each(|document| {
                let (document, report) = (document?, &mut *report.borrow_mut());
                seen += 1;
                for (query, count) in queries.iter().zip(&mut counts) {
                    *count +=
                        self.element(document.root(), query, &name, seen <= CHECKED, &mut mixed, report)?;
                    if seen == 1 {
                        self.advise(document.root(), query, report);
                    }
                }
                Ok(())
            });
            let warnings = stream.warnings().iter().chain(&mixed).map(worded).collect::<Vec<_>>();
            warnings.iter().for_each(|warning| report.borrow_mut().warn(&format!("{name}: "), warning));
            outcome
        };
        let outcome = if queries.is_empty() { Ok(()) } else { read() };
        failure.take().map_or(Ok(()), Err)?;
        let mut report: Report = report.take();
        let mut tally = Tally {
            matched: counts.iter().sum(),
            errors: self.asked.len() - queries.len(),
            ..Tally::default()
        };
        for asked in &self.asked {
            if self.arguments.common.json
                && let Err(failure) = &asked.query
            {
                self.fail(&asked.text, &name, failure, &mut report);
            }
        }
        match outcome {
            Err(failure) => {
                self.fail(queries[0].as_str(), &name, &failure, &mut report);
                tally.errors += 1;
            }
            Ok(()) if self.arguments.output == Output::Count => {
                for (query, count) in queries.iter().zip(counts) {
                    if self.arguments.common.json {
                        report.print(json!({"query": query.as_str(), "file": name, "count": count}));
                    } else {
                        self.print_result(&name, count, &mut report);
                    }
                }
            }
            Ok(()) => {}
        }
        report.flush().map(|()| tally)
    }

    /// Prints what the query gives from one element, and counts that.
    fn element(
        &self,
        element: Element<'_>,
        query: &Query,
        file: &str,
        checks: bool,
        mixed: &mut Option<Warning>,
        report: &mut Report,
    ) -> crate::Result<usize> {
        if let Some(table) = &self.table {
            let matches = element.select(query)?;
            return table.print(&matches, file, checks, report).map(|()| matches.len());
        }
        let (count, results) = match element.evaluate(query)? {
            Value::Nodes(nodes) => {
                if mixed.is_none() && nodes.len() > 1 {
                    *mixed = nodes.mixed_namespaces(query);
                }
                (Some(nodes.len()), self.shown(&nodes, element.document())?)
            }
            _ if self.arguments.output == Output::Count => (None, Vec::new()),
            value => (None, vec![value.to_string()]),
        };
        match (self.arguments.common.json, count, &results[..]) {
            (_, _, []) => {}
            (true, None, [value]) => {
                report.print(json!({"query": query.as_str(), "file": file, "value": value}))
            }
            (true, ..) => report
                .print(json!({"query": query.as_str(), "file": file, "count": count, "results": results})),
            (false, ..) => results.iter().for_each(|result| self.print_result(file, result, report)),
        }
        Ok(count.unwrap_or(1))
    }

    /// What the first element shows to be doubtful, such as a name without the file's default namespace.
    fn advise(&self, element: Element<'_>, query: &Query, report: &mut Report) {
        let finds_nothing = element.first_element(query).ok().flatten().is_none();
        let hint = if finds_nothing { element.namespace_hint(query) } else { None };
        for warning in hint.into_iter().chain(query.warnings(Markup::Xml)) {
            report.warn("", worded(&warning));
        }
    }
}
