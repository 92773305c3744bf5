//! `elkweri select`

mod answer;
mod progress;
mod reading;
mod records;
mod stream;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::{io, thread};

use crate::{Document, ErrorKind, Loader, Query};
use serde_json::json;

use crate::cli::args::Select;
use crate::cli::files::{expanded, is_stdin};
use crate::cli::queries::{self, Asked};
use crate::cli::report::{Failure, Report, Status, wants_color, worded};
use crate::engine::document::Part;
use crate::engine::search::found_nothing;
use progress::Progress;
use records::Table;

/// How many finished files may wait for each thread's turn to print.
const WAITING_FILES: usize = 2;

pub fn run(arguments: &Select) -> io::Result<Status> {
    let given = given_files(arguments);
    let names_files =
        !arguments.no_filename && (given.len() > 1 || !is_stdin(&given[0]) && given[0].is_dir());
    let mut files = expanded(&given);
    let asked = if files.iter().chain(&arguments.common.queries).filter(|path| is_stdin(path)).count() > 1 {
        let message = "standard input can be read only once: give the queries or the document as a file";
        files.truncate(1);
        vec![Asked { text: String::new(), query: Err(Failure::Own(ErrorKind::Io, message.to_owned())) }]
    } else {
        queries::read(&arguments.common, arguments.query.as_deref())
            .map(|asked| Asked { query: asked.query.map(|query| arguments.prepared(query)), ..asked })
            .collect()
    };
    let table = match Table::new(arguments, names_files) {
        Ok(table) => table,
        Err(failure) => return refuse(&failure, arguments),
    };
    let (loader, color) = (arguments.reading.loader(), wants_color(&io::stdout()));
    let part = reading::needed_part(arguments, &asked, table.as_ref());
    let job = Job { table, arguments, asked, loader, part, names_files, color };
    if arguments.stream.is_some()
        && let Some(failure) = job.unstreamable()
    {
        return refuse(&failure, arguments);
    }
    job.print_opening()?;
    let tally = job.all_files(&files)?;
    job.print_closing(tally)?;
    Ok(match tally {
        Tally { errors: 1.., .. } => Status::Error,
        Tally { failed: 0, .. } if arguments.expect.is_some() => Status::Success,
        Tally { matched: 1.., failed: 0, .. } => Status::Success,
        _ => Status::NoMatch,
    })
}

/// With `--queries`, what stands in the query's place is the first file. With no file, it is standard input.
fn given_files(arguments: &Select) -> Vec<PathBuf> {
    let first = if arguments.common.queries.is_some() { arguments.query.as_ref() } else { None };
    let files: Vec<_> = first.map(PathBuf::from).into_iter().chain(arguments.files.iter().cloned()).collect();
    if files.is_empty() { vec!["-".into()] } else { files }
}

/// Ends the run before any file is read.
fn refuse(failure: &Failure, arguments: &Select) -> io::Result<Status> {
    let mut report = Report::default();
    if arguments.common.json {
        report.print(json!({"error": failure.to_json()}));
    } else {
        report.fail("", failure);
    }
    report.flush().map(|()| Status::Error)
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

struct Job<'a> {
    arguments: &'a Select,
    asked: Vec<Asked>,
    table: Option<Table>,
    loader: Loader,
    /// How much of each file is built. `None` is all of it.
    part: Option<Arc<Part>>,
    names_files: bool,
    color: bool,
}

impl Job<'_> {
    fn is_audit(&self) -> bool {
        self.arguments.expect.is_some() && self.arguments.common.queries.is_some()
    }

    fn has_valid_query(&self) -> bool {
        self.asked.iter().any(|asked| asked.query.is_ok())
    }

    /// A table's header, and the queries that cannot be read.
    fn print_opening(&self) -> io::Result<()> {
        let mut report = Report::default();
        if self.has_valid_query()
            && let Some(table) = &self.table
        {
            table.print_header(&mut report);
            report.flush()?;
        }
        if !self.arguments.common.json {
            for failure in self.asked.iter().filter_map(|asked| asked.query.as_ref().err()) {
                report.fail("", failure);
            }
        }
        report.flush()
    }

    /// The fields that stayed empty, and an audit's summary.
    fn print_closing(&self, tally: Tally) -> io::Result<()> {
        let mut report = Report::default();
        if tally.matched > 0 {
            for (name, _) in self.table.iter().flat_map(Table::empty_fields) {
                report.warn("", found_nothing(name));
            }
            report.flush()?;
        }
        if self.is_audit() {
            let Tally { passed, failed, errors, .. } = tally;
            let checks = passed + failed + errors;
            let summary =
                format!("{checks} checks: {passed} passed, {failed} failed, {errors} could not run");
            if self.arguments.common.json { report.note(summary) } else { report.print(summary) }
        }
        report.flush()
    }

    /// Thread n takes every nth file, so taking from the threads in turn gives the files in order.
    fn all_files(&self, files: &[PathBuf]) -> io::Result<Tally> {
        if let Some(tag) = &self.arguments.stream {
            let mut total = Tally::default();
            for file in files {
                total.add(self.stream(file, tag)?);
            }
            return Ok(total);
        }
        if let [only] = files {
            return self.file(only, true, &mut Report::default(), &mut Report::flush);
        }
        let threads = thread::available_parallelism().map_or(1, usize::from).min(files.len());
        let threads = if self.table.as_ref().is_some_and(Table::needs_order) { 1 } else { threads };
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
            let (mut total, mut progress) = (Tally::default(), Progress::new(files.len()));
            let finished = receivers.iter().cycle().map_while(|receiver| receiver.recv().ok());
            for (done, (mut report, tally)) in (1..).zip(finished) {
                progress.clear();
                report.flush()?;
                progress.show(done);
                total.add(tally?);
            }
            Ok(total)
        })
    }

    /// Reports that a query could not run on a file.
    fn fail(&self, query: &str, file: &str, failure: &Failure, report: &mut Report) {
        if self.arguments.common.json {
            report.print(json!({"query": query, "file": file, "error": failure.to_json()}));
        } else if self.names_files {
            report.fail(&format!("{file}: "), failure);
        } else {
            report.fail("", failure);
        }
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

        let document = self.has_valid_query().then(|| self.load(path));
        match &document {
            Some(Ok(document)) => {
                document.warnings().iter().for_each(|warning| report.warn(&place, worded(warning)))
            }
            Some(Err(failure)) if !self.arguments.common.json => report.fail(&place, failure),
            _ => {}
        }
        for Asked { text, query } in &self.asked {
            match (query, &document) {
                (Ok(query), Some(Ok(document))) => {
                    let question = Question { text, query, file: &name, document, is_first };
                    tally.add(self.print_answer(&question, report).unwrap_or_else(|error| {
                        self.fail(text, &name, &error.into(), report);
                        Tally { errors: 1, ..Tally::default() }
                    }));
                }
                (Err(failure), _) | (_, Some(Err(failure))) => {
                    // Without `--json`, it has been reported once already.
                    if self.arguments.common.json {
                        self.fail(text, &name, failure, report);
                    }
                    tally.errors += 1;
                }
                (Ok(_), None) => {}
            }
            pause(report)?;
        }
        Ok(tally)
    }

    fn print_answer(&self, question: &Question<'_>, report: &mut Report) -> crate::Result<Tally> {
        let Question { text, query, file, document, is_first } = *question;
        if let Some(table) = &self.table {
            if is_first {
                query.warnings(document.markup()).iter().for_each(|warning| report.warn("", worded(warning)));
            }
            let count = self.records(table, document, query, file, report)?;
            return Ok(Tally { matched: usize::from(count > 0), ..Tally::default() });
        }
        let answer = self.answer(document, query, is_first)?;
        let has_failed = answer.explanation.is_some();
        let matched = usize::from(answer.count != Some(0));
        if self.arguments.common.json {
            report.print(self.to_json(text, file, answer, document));
        } else {
            self.print(text, file, answer, report);
        }
        Ok(Tally { matched, passed: usize::from(!has_failed), failed: usize::from(has_failed), errors: 0 })
    }
}

/// One query on one file.
#[derive(Clone, Copy)]
struct Question<'a> {
    /// The query as it was typed.
    text: &'a str,
    query: &'a Query,
    file: &'a str,
    document: &'a Document,
    /// A query's own warnings are given only with the first file.
    is_first: bool,
}
