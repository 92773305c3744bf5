//! `elkweri fix`

use std::io;
use std::path::Path;

use serde_json::json;

use crate::ErrorKind;
use crate::browser::upkeep::Fixes;
use crate::cli::args::Fix;
use crate::cli::report::{Failure, Report, Status};

pub fn run(arguments: &Fix) -> io::Result<Status> {
    let mut report = Report::default();
    let status = fix(arguments, &mut report).unwrap_or_else(|failure| {
        if arguments.json {
            report.print(json!({"error": failure.to_json()}));
        } else {
            report.fail("", &failure);
        }
        Status::Error
    });
    report.flush().map(|()| status)
}

fn fix(arguments: &Fix, report: &mut Report) -> Result<Status, Failure> {
    let mut fixes = Fixes::new(Path::new("."), &arguments.paths)?;
    arguments.accept.iter().try_for_each(|choice| fixes.accept(choice))?;
    let writes = arguments.write || !arguments.accept.is_empty();
    if writes && !arguments.write {
        fixes.keep_only_accepted();
    }
    if let Some(path) = &arguments.report {
        let unwritable =
            |error| Failure::Own(ErrorKind::Io, format!("cannot write {}: {error}", path.display()));
        std::fs::write(path, fixes.report()).map_err(unwritable)?;
    }
    if writes {
        fixes.write()?;
    }
    let (mended, left) = (fixes.mended(), fixes.left());
    if arguments.json {
        fixes.to_json().iter().for_each(|line| report.print(line));
    } else {
        fixes.diff().split_terminator('\n').for_each(|line| report.print(line));
        left.iter().for_each(|line| report.note(line));
    }
    fixes.warnings().iter().for_each(|warning| report.warn("", warning));
    report.note(match (mended, left.len()) {
        (0, 0) => "no locator is known to be broken".to_owned(),
        (_, left) if writes || mended == 0 => format!("{mended} fixed, {left} left for you"),
        (_, left) => format!("{mended} can be fixed with `--write`, {left} left for you"),
    });
    Ok(if left.is_empty() && (writes || mended == 0) { Status::Success } else { Status::NoMatch })
}
