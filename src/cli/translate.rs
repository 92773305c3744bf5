//! `elkweri translate`

use std::io;

use crate::{Markup, Query, Target, Translation, Translator};
use serde_json::json;

use crate::cli::args::{Emit, Translate};
use crate::cli::queries;
use crate::cli::report::{Failure, Report, Status, worded};

pub fn run(arguments: &Translate) -> io::Result<Status> {
    let mut status = Status::Success;
    let mut report = Report::default();
    for asked in queries::read(&arguments.common, arguments.query.as_deref()) {
        match asked.query.and_then(|query| translate(&query, arguments).map_err(Failure::from)) {
            Ok((to, result, warnings)) if arguments.common.json => {
                report.print(json!({"query": asked.text, "to": to, "result": result, "warnings": warnings}));
            }
            Ok((_, result, warnings)) => {
                report.print(result);
                warnings.iter().for_each(|warning| report.warn("", warning));
            }
            Err(failure) => {
                status = Status::Error;
                match arguments.common.json {
                    true => report.print(json!({"query": asked.text, "error": failure.to_json(&asked.text)})),
                    false => report.fail("", &failure),
                }
            }
        }
        // The caller may be waiting for this answer before it writes the next line.
        report.flush()?;
    }
    Ok(status)
}

/// The target's name, the result and the warnings.
fn translate(query: &Query, arguments: &Translate) -> crate::Result<(&'static str, String, Vec<String>)> {
    let markup = if arguments.xml { Markup::Xml } else { Markup::Html };
    let translation = Translator::new(arguments.to.target())
        .strict(arguments.strict)
        .relative(arguments.relative)
        .markup(markup)
        .translate(query)?;
    let (to, result) = written(&translation, arguments.emit)?;
    Ok((to, result, translation.warnings().iter().map(worded).collect()))
}

/// The target's name, and the translation as it is or as source code.
pub fn written(translation: &Translation, emit: Option<Emit>) -> crate::Result<(&'static str, String)> {
    let result =
        emit.map_or_else(|| Ok(translation.to_string()), |emit| translation.locator(emit.binding()))?;
    Ok((if translation.target() == Target::Css { "css" } else { "xpath" }, result))
}
