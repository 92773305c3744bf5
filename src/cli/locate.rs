//! What `suggest` and `repair` share: a few pages, read once, and an answer for each query.

use std::io;
use std::path::Path;

use crate::{Document, ErrorKind, Query};
use serde_json::json;

use crate::cli::args::Locate;
use crate::cli::files::{is_stdin, load};
use crate::cli::queries;
use crate::cli::report::{Failure, Report, Status, worded};

/// Reads the pages that `names` stand for in the usage. `None` is a failure that has been reported.
pub fn pages(arguments: &Locate, names: &[&str]) -> io::Result<Option<Vec<Document>>> {
    let paths: Vec<_> = arguments
        .operands
        .iter()
        .skip(usize::from(arguments.common.queries.is_none()))
        .map(Path::new)
        .collect();
    let mut report = Report::default();
    if paths.len() != names.len() {
        let message = format!("give a query or `--queries`, and then {}", names.join(" and "));
        report.fail("", &Failure::Own(ErrorKind::Syntax, message));
        return report.flush().map(|()| None);
    }
    let is_shared = paths
        .iter()
        .copied()
        .chain(arguments.common.queries.as_deref())
        .filter(|path| is_stdin(path))
        .count()
        > 1;
    let read = |path: &Path| {
        let place = format!("{}: ", path.display());
        let loaded = match is_shared {
            true => Err(Failure::Own(ErrorKind::Io, "standard input can be read only once".to_owned())),
            false => load(&arguments.reading.loader(), path),
        };
        match &loaded {
            Ok(page) => page.warnings().iter().for_each(|warning| report.warn(&place, worded(warning))),
            Err(failure) if arguments.common.json => {
                report.print(json!({"file": path.display().to_string(), "error": failure.to_json()}));
            }
            Err(failure) => report.fail(&place, failure),
        }
        loaded.ok()
    };
    let pages = paths.into_iter().map(read).collect();
    report.flush().map(|()| pages)
}

/// Gives the worst status of all the answers.
pub fn each_query(
    arguments: &Locate,
    mut answer: impl FnMut(&Query, &mut Report) -> crate::Result<Status>,
) -> io::Result<Status> {
    let (mut worst, mut report) = (Status::Success, Report::default());
    for asked in queries::read(&arguments.common, arguments.operands.first().map(|query| &**query)) {
        let answered = asked.query.and_then(|query| answer(&query, &mut report).map_err(Failure::from));
        worst = worst.max(answered.unwrap_or_else(|failure| {
            match (arguments.common.json, &arguments.common.queries) {
                (true, _) => report.print(json!({"query": asked.text, "error": failure.to_json()})),
                (false, Some(_)) => report.fail(&format!("{}: ", asked.text), &failure),
                (false, None) => report.fail("", &failure),
            }
            Status::Error
        }));
        report.flush()?;
    }
    Ok(worst)
}
