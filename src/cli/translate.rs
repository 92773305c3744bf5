//! `elkweri translate`

use std::io;

use crate::bridge::Locator;
use crate::{Markup, Query, Translator, Warning};
use serde_json::json;

use crate::cli::args::{Emit, Translate};
use crate::cli::queries;
use crate::cli::report::{Failure, Report, Status, add_warnings, worded};

pub fn run(arguments: &Translate) -> io::Result<Status> {
    let mut status = Status::Success;
    let mut report = Report::default();
    for asked in queries::read(&arguments.common, arguments.query.as_deref()) {
        match asked.query.and_then(|query| translate(&query, arguments).map_err(Failure::from)) {
            Ok((locator, warnings)) if arguments.common.json => {
                let mut line = json!({"query": asked.text, "to": locator.to, "result": locator.result});
                add_warnings(&mut line, &warnings, &asked.text);
                report.print(line);
            }
            Ok((locator, warnings)) => {
                report.print(locator.result);
                warnings.iter().for_each(|warning| report.warn("", worded(warning)));
            }
            Err(failure) => {
                status = Status::Error;
                if arguments.common.json {
                    report.print(json!({"query": asked.text, "error": failure.to_json()}));
                } else {
                    report.fail("", &failure);
                }
            }
        }
        // The caller may be waiting for this answer before it writes the next line.
        report.flush()?;
    }
    Ok(status)
}

fn translate(query: &Query, arguments: &Translate) -> crate::Result<(Locator, Vec<Warning>)> {
    let markup = if arguments.xml { Markup::Xml } else { Markup::Html };
    let translation = Translator::new(arguments.to.target())
        .strict(arguments.strict)
        .relative(arguments.relative)
        .markup(markup)
        .translate(query)?;
    Ok((Locator::new(&translation, arguments.emit.map(Emit::binding))?, translation.warnings()))
}
