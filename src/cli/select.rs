//! `elkweri select`

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use std::thread;

use clap::builder::styling::AnsiColor;
use elkweri::{Document, Element, ErrorKind, Explanation, Interface, Loader, Query, Value};
use serde_json::json;

use crate::args::{Output, Select};
use crate::files::{is_stdin, load};
use crate::queries::{self, Asked};
use crate::report::{Failure, Report, Status, painted, wants_color, worded};

/// How many finished files may wait for each thread's turn to print.
const WAITING_FILES: usize = 2;

pub fn run(arguments: &Select) -> io::Result<Status> {
    let first_file =
        arguments.query.as_ref().filter(|_| arguments.common.queries.is_some()).map(PathBuf::from);
    let mut files: Vec<PathBuf> = first_file.into_iter().chain(arguments.files.iter().cloned()).collect();
    if files.is_empty() {
        files.push("-".into());
    }
    let asked = match files.iter().chain(&arguments.common.queries).filter(|path| is_stdin(path)).count() {
        0 | 1 => queries::read(&arguments.common, arguments.query.as_deref())
            .map(|asked| prepared(asked, arguments))
            .collect(),
        _ => {
            let message = "standard input can be read only once: give the queries or the document as a file";
            files.truncate(1);
            vec![Asked { text: String::new(), query: Err(Failure::Own(ErrorKind::Io, message.to_owned())) }]
        }
    };
    let job = Job {
        arguments,
        asked,
        loader: arguments.reading.loader(),
        names_files: files.len() > 1,
        color: wants_color(&io::stdout()),
    };
    let mut report = Report::default();
    if !arguments.common.json {
        job.asked
            .iter()
            .filter_map(|asked| asked.query.as_ref().err())
            .for_each(|failure| report.fail("", failure));
        report.flush()?;
    }
    let tally = job.all_files(&files)?;
    if job.is_audit() {
        let Tally { passed, failed, errors, .. } = tally;
        let summary = format!(
            "{} checks: {passed} passed, {failed} failed, {errors} could not run",
            passed + failed + errors
        );
        if arguments.common.json {
            report.note(summary)
        } else {
            report.print(summary)
        }
        report.flush()?;
    }
    Ok(match tally {
        Tally { errors: 1.., .. } => Status::Error,
        Tally { failed: 0, .. } if arguments.expect.is_some() => Status::Success,
        Tally { matched: 1.., failed: 0, .. } => Status::Success,
        _ => Status::NoMatch,
    })
}

fn prepared(asked: Asked, arguments: &Select) -> Asked {
    let query = asked.query.map(|query| {
        let query = arguments.var.iter().fold(query, |query, (name, value)| query.bind(name, value));
        if arguments.no_index { query.without_index() } else { query }
    });
    Asked { query, ..asked }
}

/// Counts of pairs of a query and a file.
#[derive(Clone, Copy, Default)]
struct Tally {
    matched: usize,
    passed: usize,
    failed: usize,
    errors: usize,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.matched += other.matched;
        self.passed += other.passed;
        self.failed += other.failed;
        self.errors += other.errors;
    }
}

struct Answer {
    /// `None` for a string, a number or a boolean, which is the one result.
    count: Option<usize>,
    results: Vec<String>,
    explanation: Option<Explanation>,
    warnings: Vec<String>,
}

struct Job<'a> {
    arguments: &'a Select,
    asked: Vec<Asked>,
    loader: Loader,
    names_files: bool,
    color: bool,
}

impl Job<'_> {
    fn is_audit(&self) -> bool {
        self.arguments.expect.is_some() && self.arguments.common.queries.is_some()
    }

    /// Thread n takes every nth file, so taking from the threads in turn gives the files in order.
    fn all_files(&self, files: &[PathBuf]) -> io::Result<Tally> {
        if let [only] = files {
            return self.file(only, true, &mut Report::default(), &mut Report::flush);
        }
        let threads = thread::available_parallelism().map_or(1, usize::from).min(files.len());
        thread::scope(|scope| {
            let start = |first: usize| {
                let (sender, receiver) = sync_channel(WAITING_FILES);
                scope.spawn(move || {
                    files.iter().enumerate().skip(first).step_by(threads).try_for_each(|(place, file)| {
                        let mut report = Report::default();
                        let tally = self.file(file, place == 0, &mut report, &mut |_| Ok(()));
                        sender.send((report, tally)).map_err(drop)
                    })
                });
                receiver
            };
            let receivers: Vec<_> = (0..threads).map(start).collect();
            let mut total = Tally::default();
            for (mut report, tally) in receivers.iter().cycle().map_while(|receiver| receiver.recv().ok()) {
                report.flush()?;
                total.add(tally?);
            }
            Ok(total)
        })
    }

    /// Runs every query on one file, calling `pause` after each.
    fn file(
        &self,
        path: &Path,
        is_first: bool,
        report: &mut Report,
        pause: &mut dyn FnMut(&mut Report) -> io::Result<()>,
    ) -> io::Result<Tally> {
        let name = path.display().to_string();
        let place = if self.names_files || !is_stdin(path) { format!("{name}: ") } else { String::new() };
        let mut tally = Tally::default();

        let document = self.asked.iter().any(|asked| asked.query.is_ok()).then(|| load(&self.loader, path));
        match &document {
            Some(Ok(document)) => {
                document.warnings().iter().for_each(|warning| report.warn(&place, worded(warning)))
            }
            Some(Err(failure)) if !self.arguments.common.json => report.fail(&place, failure),
            _ => {}
        }
        for Asked { text, query } in &self.asked {
            let (answer, is_reported) = match (query, &document) {
                (Ok(query), Some(Ok(document))) => {
                    (self.answer(document, query, is_first).map_err(Failure::Library), false)
                }
                (Err(failure), _) | (_, Some(Err(failure))) => (Err(failure.clone()), true),
                (Ok(_), None) => continue,
            };
            match answer {
                Ok(answer) => {
                    tally.matched += usize::from(answer.count != Some(0));
                    *(if answer.explanation.is_some() { &mut tally.failed } else { &mut tally.passed }) += 1;
                    match document.iter().flatten().next().filter(|_| self.arguments.common.json) {
                        Some(document) => report.print(self.to_json(text, &name, answer, document)),
                        None => self.print(text, &name, answer, report),
                    }
                }
                Err(failure) => {
                    tally.errors += 1;
                    if self.arguments.common.json {
                        report.print(json!({"query": text, "file": name, "error": failure.to_json(text)}));
                    } else if !is_reported {
                        report.fail(if self.names_files { &place } else { "" }, &failure);
                    }
                }
            }
            pause(report)?;
        }
        Ok(tally)
    }

    fn answer(&self, document: &Document, query: &Query, is_first: bool) -> elkweri::Result<Answer> {
        let Select { output, expect, common, .. } = self.arguments;
        let value = if expect.is_some() {
            Value::Nodes(document.select(query)?)
        } else {
            document.evaluate(query)?
        };
        let (count, results) = match &value {
            Value::Nodes(nodes) => {
                let collapse = |text: &str| text.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
                let results = match output {
                    _ if self.is_audit() && !common.json => Vec::new(),
                    Output::Html => nodes.iter().map(|node| node.to_markup()).collect::<Result<_, _>>()?,
                    Output::Text if common.json => {
                        nodes.iter().map(|node| node.text().into_owned()).collect()
                    }
                    Output::Text => nodes.iter().map(|node| collapse(&node.text())).collect(),
                    Output::Readable => nodes.iter().map(|node| node.readable_text()).collect(),
                    Output::Role => nodes
                        .iter()
                        .map(|node| node.as_element().and_then(Element::role).unwrap_or_default().to_owned())
                        .collect(),
                    Output::Name => nodes
                        .iter()
                        .map(|node| node.as_element().map(Element::accessible_name).unwrap_or_default())
                        .collect(),
                    Output::Inner => nodes
                        .iter()
                        .map(|node| node.as_element().map_or_else(|| node.to_markup(), Element::inner_html))
                        .collect::<Result<_, _>>()?,
                    Output::Path => nodes.paths(),
                    Output::Count => Vec::new(),
                };
                (Some(nodes.len()), results)
            }
            other => (None, vec![other.to_string()]),
        };
        let unmet = expect.filter(|expected| !expected.contains(count.unwrap_or_default()));
        let explanation = unmet.map(|expected| document.explain(query, expected)).transpose()?.flatten().map(
            |mut explanation| {
                explanation.warnings = explanation
                    .warnings
                    .iter()
                    .map(|warning| warning.worded_for(Interface::Command))
                    .collect();
                explanation
            },
        );
        let is_nothing =
            count.map_or(matches!(results.concat().as_str(), "" | "0" | "false" | "NaN"), |count| count == 0);
        let hint = is_nothing.then(|| document.namespace_hint(query)).flatten();
        let about_query =
            if is_first || common.json { query.warnings(document.markup()) } else { Vec::new() };
        let warnings = about_query
            .iter()
            .chain(&hint)
            .filter(|_| explanation.is_none() || common.json)
            .map(worded)
            .collect();
        Ok(Answer { count, results, explanation, warnings })
    }

    fn to_json(&self, query: &str, file: &str, answer: Answer, document: &Document) -> serde_json::Value {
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
        let warnings: Vec<String> = document.warnings().iter().map(worded).chain(answer.warnings).collect();
        if !warnings.is_empty() {
            line["warnings"] = warnings.into();
        }
        line
    }

    fn print(&self, query: &str, file: &str, answer: Answer, report: &mut Report) {
        let place = |separator: &str, color| {
            if self.names_files {
                painted(file, AnsiColor::Magenta, color) + separator
            } else {
                String::new()
            }
        };
        answer.warnings.iter().for_each(|warning| report.warn(&place(": ", false), warning));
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
        let count =
            answer.count.filter(|_| self.arguments.output == Output::Count).map(|count| count.to_string());
        let prefix = place(":", self.color);
        answer.results.iter().chain(&count).for_each(|result| report.print(format_args!("{prefix}{result}")));
        answer
            .explanation
            .iter()
            .for_each(|explanation| report.note(format_args!("{}{explanation}", place(": ", false))));
    }
}
