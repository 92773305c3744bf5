//! `elkweri repair`

use std::io;

use crate::RepairStatus::{Gone, Repaired, Unchanged, Unsure};
use crate::{Query, Repair, Repairer};
use serde_json::{Value, json};

use crate::cli::args::Locate;
use crate::cli::locate::{each_query, pages};
use crate::cli::report::{Report, Status};
use crate::cli::translate::written;

pub fn run(arguments: &Locate) -> io::Result<Status> {
    let Some(pages) = pages(arguments, &["the old page", "the new page"])? else { return Ok(Status::Error) };
    let repairer = Repairer::new(&pages[0], &pages[1]).target(arguments.to.target());
    let mut verdicts = Vec::new();
    let status = each_query(arguments, |query, report| {
        let repair = repairer.repair(query)?;
        match arguments.common.json {
            true => report.print(to_json(query, &repair, arguments)?),
            false => print(query, &repair, arguments, report)?,
        }
        verdicts.push(repair.status);
        Ok(if repair.translation.is_some() { Status::Success } else { Status::NoMatch })
    })?;
    if arguments.common.queries.is_some() {
        let count = |status| format!("{} {status}", verdicts.iter().filter(|own| **own == status).count());
        let summary = format!(
            "{} checked: {}",
            verdicts.len(),
            [Unchanged, Repaired, Unsure, Gone].map(count).join(", ")
        );
        let mut report = Report::default();
        if arguments.common.json {
            report.note(summary)
        } else {
            report.print(summary)
        }
        report.flush()?;
    }
    Ok(status)
}

fn to_json(query: &Query, repair: &Repair<'_>, arguments: &Locate) -> crate::Result<Value> {
    let mut line = json!({"query": query.as_str(), "status": repair.status.to_string()});
    if let Some(translation) = &repair.translation {
        let (to, result) = written(translation, arguments.emit)?;
        (line["to"], line["result"], line["path"]) =
            (to.into(), result.into(), repair.elements[0].path().into());
    }
    line["reason"] = repair.reason.as_str().into();
    if repair.status == Unsure {
        let candidates = repair.candidates.iter().map(|(element, suggestion)| {
            let (to, result) = written(&suggestion.translation, arguments.emit)?;
            Ok(json!({"to": to, "result": result, "path": element.path(), "reason": suggestion.reason}))
        });
        line["candidates"] = candidates.collect::<crate::Result<_>>()?;
    }
    Ok(line)
}

fn print(query: &Query, repair: &Repair<'_>, arguments: &Locate, report: &mut Report) -> crate::Result<()> {
    report.print(format_args!("{:<10} {query}", repair.status));
    if let Some(translation) = repair.translation.as_ref().filter(|_| repair.status == Repaired) {
        report.print(format_args!("  use      {}", written(translation, arguments.emit)?.1));
    }
    if repair.status != Unchanged {
        report.print(format_args!("  because  {}", repair.reason));
    }
    for (_, suggestion) in &repair.candidates {
        report.print(format_args!(
            "  maybe    {}\t{}",
            written(&suggestion.translation, arguments.emit)?.1,
            suggestion.reason
        ));
    }
    Ok(())
}
