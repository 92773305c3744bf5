//! `elkweri select`

mod answer;
mod progress;
mod records;
mod stream;

use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use std::{io, thread};

use crate::{ErrorKind, Loader};
use serde_json::json;

use crate::cli::args::Select;
use crate::cli::files::{expanded, is_stdin, load};
use crate::cli::queries::{self, Asked};
use crate::cli::report::{Failure, Report, Status, wants_color, worded};
use progress::Progress;
use records::Table;

/// How many finished files may wait for each thread's turn to print.
const WAITING_FILES: usize = 2;

pub fn run(arguments: &Select) -> io::Result<Status> {
    let first_file =
        arguments.query.as_ref().filter(|_| arguments.common.queries.is_some()).map(PathBuf::from);
    let mut files: Vec<PathBuf> = first_file.into_iter().chain(arguments.files.iter().cloned()).collect();
    if files.is_empty() {
        files.push("-".into());
    }
    let names_files =
        !arguments.no_filename && (files.len() > 1 || !is_stdin(&files[0]) && files[0].is_dir());
    files = expanded(&files);
    let asked = match files.iter().chain(&arguments.common.queries).filter(|path| is_stdin(path)).count() {
        0 | 1 => queries::read(&arguments.common, arguments.query.as_deref())
            .map(|asked| Asked { query: asked.query.map(|query| arguments.prepared(query)), ..asked })
            .collect(),
        _ => {
            let message = "standard input can be read only once: give the queries or the document as a file";
            files.truncate(1);
            vec![Asked { text: String::new(), query: Err(Failure::Own(ErrorKind::Io, message.to_owned())) }]
        }
    };
    let mut report = Report::default();
    let table = match Table::new(arguments, names_files) {
        Ok(table) => table,
        Err(failure) => return refuse(&failure, arguments),
    };
    let job = Job {
        table,
        arguments,
        asked,
        loader: arguments.reading.loader(),
        names_files,
        color: wants_color(&io::stdout()),
    };
    if let Some(failure) = arguments.stream.as_ref().and_then(|_| job.unstreamable()) {
        return refuse(&failure, arguments);
    }
    if job.asked.iter().any(|asked| asked.query.is_ok()) {
        if let Some(table) = &job.table {
            table.print_header(&mut report);
        }
        report.flush()?;
    }
    if !arguments.common.json {
        job.asked
            .iter()
            .filter_map(|asked| asked.query.as_ref().err())
            .for_each(|failure| report.fail("", failure));
        report.flush()?;
    }
    let tally = job.all_files(&files)?;
    for (name, _) in job.table.iter().flat_map(Table::empty_fields).filter(|_| tally.matched > 0) {
        report.warn("", crate::engine::search::found_nothing(name));
        report.flush()?;
    }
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

/// Ends the run before any file is read.
fn refuse(failure: &Failure, arguments: &Select) -> io::Result<Status> {
    let mut report = Report::default();
    match arguments.common.json {
        true => report.print(json!({"error": failure.to_json()})),
        false => report.fail("", failure),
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
    names_files: bool,
    color: bool,
}

impl Job<'_> {
    fn is_audit(&self) -> bool {
        self.arguments.expect.is_some() && self.arguments.common.queries.is_some()
    }

    /// Thread n takes every nth file, so taking from the threads in turn gives the files in order.
    fn all_files(&self, files: &[PathBuf]) -> io::Result<Tally> {
        if let Some(tag) = &self.arguments.stream {
            let mut total = Tally::default();
            return files
                .iter()
                .try_for_each(|file| self.stream(file, tag).map(|tally| total.add(tally)))
                .map(|()| total);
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

    /// Reports that a query could not run on a file, and counts that.
    fn fail(&self, query: &str, file: &str, failure: &Failure, report: &mut Report) -> usize {
        match self.arguments.common.json {
            true => report.print(json!({"query": query, "file": file, "error": failure.to_json()})),
            false if self.names_files => report.fail(&format!("{file}: "), failure),
            false => report.fail("", failure),
        }
        1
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
            if let (Some(table), Ok(query), Some(Ok(document))) = (&self.table, query, &document) {
                if is_first {
                    query
                        .warnings(document.markup())
                        .iter()
                        .for_each(|warning| report.warn("", worded(warning)));
                }
                match self.records(table, document, query, &name, report) {
                    Ok(count) => tally.matched += usize::from(count > 0),
                    Err(error) => tally.errors += self.fail(text, &name, &error.into(), report),
                }
                pause(report)?;
                continue;
            }
            let (answer, is_reported) = match (query, &document) {
                (Ok(query), Some(Ok(document))) => {
                    (self.answer(document, query, is_first).map_err(Failure::from), false)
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
                Err(_) if is_reported && !self.arguments.common.json => tally.errors += 1,
                Err(failure) => tally.errors += self.fail(text, &name, &failure, report),
            }
            pause(report)?;
        }
        Ok(tally)
    }
}
