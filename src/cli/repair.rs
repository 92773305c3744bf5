//! `elkweri repair`

use std::io;

use crate::RepairStatus::{Gone, Repaired, Unchanged, Unsure};
use crate::{RepairStatus, Repairer};
use serde_json::json;

use crate::bridge::Mended;
use crate::cli::args::{Emit, Locate};
use crate::cli::locate::{each_query, pages};
use crate::cli::report::{Report, Status};

pub fn run(arguments: &Locate) -> io::Result<Status> {
    let Some(pages) = pages(arguments, &["the old page", "the new page"])? else { return Ok(Status::Error) };
    let repairer = Repairer::new(&pages[0], &pages[1]).target(arguments.to.target());
    let mut verdicts = Vec::new();
    let status = each_query(arguments, |query, report| {
        let repair = repairer.repair(query)?;
        let mended = Mended::new(query.as_str(), &repair, arguments.emit.map(Emit::binding))?;
        if arguments.common.json {
            report.print(json!(mended));
        } else {
            print(&mended, repair.status, report);
        }
        verdicts.push(repair.status);
        Ok(if repair.translation.is_some() { Status::Success } else { Status::NoMatch })
    })?;
    if arguments.common.queries.is_some() {
        let count =
            |status| format!("{} {status}", verdicts.iter().filter(|verdict| **verdict == status).count());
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

fn print(mended: &Mended, status: RepairStatus, report: &mut Report) {
    report.print(format_args!("{status:<10} {}", mended.query));
    if let Some(locator) = mended.locator.as_ref().filter(|_| status == Repaired) {
        report.print(format_args!("  use      {}", locator.result));
    }
    if status != Unchanged {
        report.print(format_args!("  because  {}", mended.reason));
    }
    for candidate in mended.candidates.iter().flatten() {
        report.print(format_args!(
            "  maybe    {}\t{}",
            candidate.result,
            candidate.reason.as_deref().unwrap_or_default()
        ));
    }
}
