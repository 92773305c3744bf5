//! `elkweri fix`

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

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

fn cannot(action: impl std::fmt::Display) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::Own(ErrorKind::Io, format!("cannot {action}: {error}"))
}

fn fix(arguments: &Fix, report: &mut Report) -> Result<Status, Failure> {
    let mut fixes = Fixes::new(Path::new("."), &arguments.paths)?;
    arguments.accept.iter().try_for_each(|choice| fixes.accept(choice))?;
    // A page that cannot be written must stop us before any source has changed.
    let unwritable = |path: &Path| cannot(format!("write {}", path.display()));
    let page =
        arguments.report.as_deref().map(|path| File::create(path).map_err(unwritable(path))).transpose()?;
    if arguments.review {
        review(&mut fixes).map_err(cannot("read the answer"))?;
    }
    let writes = arguments.write || arguments.review || !arguments.accept.is_empty();
    if writes && !arguments.write {
        fixes.keep_only_accepted();
    }
    let written = if writes { write_uninterrupted(&mut fixes) } else { Ok(()) };
    if let Some((mut page, path)) = page.zip(arguments.report.as_deref()) {
        page.write_all(fixes.report().as_bytes()).map_err(unwritable(path))?;
    }
    written?;

    let left = fixes.left();
    if arguments.json {
        fixes.to_json().iter().for_each(|line| report.print(line));
    } else {
        fixes.diff().split_terminator('\n').for_each(|line| report.print(line));
        left.iter().for_each(|line| report.note(line));
    }
    fixes.warnings().iter().for_each(|warning| report.warn("", warning));
    report.note(summary(&fixes, left.len(), writes));
    let is_done = left.is_empty() && (writes || fixes.mended() == 0) && fixes.is_complete();
    Ok(if is_done { Status::Success } else { Status::NoMatch })
}

fn summary(fixes: &Fixes, left: usize, has_written: bool) -> String {
    match (fixes.mended(), fixes.deferred(), left) {
        (0, 0, 0) if fixes.is_complete() => "no locator is known to be broken".to_owned(),
        (0, 0, 0) => "the memory cannot tell whether a locator is broken".to_owned(),
        (mended @ 1.., _, _) if !has_written => {
            format!("{mended} can be fixed with `--write`, {left} left for you")
        }
        (mended, 0, _) => format!("{mended} fixed, {left} left for you"),
        (mended, sure, _) => {
            format!("{mended} fixed, {left} left for you, and {sure} more can be fixed with `--write`")
        }
    }
}

/// Asks about each decision. The end of the input leaves the rest open.
fn review(fixes: &mut Fixes) -> io::Result<()> {
    let (ids, mut terminal) = (fixes.decisions(), io::stderr());
    for (number, id) in (1..).zip(&ids) {
        writeln!(
            terminal,
            "\nDecision {number} of {} ({id})\n{}",
            ids.len(),
            fixes.describe(id).unwrap_or_default()
        )?;
        loop {
            write!(terminal, "[a]ccept the first candidate, or give its number; [s]kip; [q]uit and write: ")?;
            let mut answer = String::new();
            if io::stdin().read_line(&mut answer)? == 0 {
                return writeln!(terminal);
            }
            let taken = match &*answer.trim().to_lowercase() {
                "a" | "accept" | "y" | "yes" => fixes.accept(id),
                "s" | "skip" | "r" | "reject" | "n" | "no" | "" => break,
                "q" | "quit" => return Ok(()),
                number if number.parse::<usize>().is_ok() => fixes.accept(&format!("{id}:{number}")),
                _ => continue,
            };
            match taken {
                Ok(()) => break,
                Err(error) => writeln!(terminal, "{}", error.message())?,
            }
        }
    }
    Ok(())
}

/// Ctrl-C, or a request to end, waits until all the files are written. It then ends the command as it would have.
fn write_uninterrupted(fixes: &mut Fixes) -> Result<(), Failure> {
    let (is_over, received) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, Arc::clone(&is_over))
            .and_then(|_| flag::register_usize(signal, Arc::clone(&received), signal as usize))
            .map_err(cannot("hold off Ctrl-C"))?;
    }
    let written = fixes.write();
    is_over.store(true, Ordering::SeqCst);
    match received.load(Ordering::SeqCst) {
        0 => Ok(written?),
        signal => {
            written?;
            writeln!(io::stderr(), "interrupted, after all the changes were written")
                .and_then(|()| low_level::emulate_default_handler(signal as i32))
                .map_err(cannot("end"))
        }
    }
}
