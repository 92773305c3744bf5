//! `elkweri suggest`

use std::io;

use crate::{Interface, Suggester};
use serde_json::json;

use crate::bridge::Locator;
use crate::cli::args::{Emit, Locate};
use crate::cli::locate::{each_query, pages};
use crate::cli::report::Status;

/// Each locator is run on the whole page, so all the rows of a huge table would take minutes.
const MOST_ELEMENTS: usize = 1000;

pub fn run(arguments: &Locate) -> io::Result<Status> {
    let Some(pages) = pages(arguments, &["the page"])? else { return Ok(Status::Error) };
    let (page, file) = (&pages[0], arguments.operands.last().map(|file| file.to_string_lossy()));
    let suggester = Suggester::new(page).target(arguments.to.target());
    each_query(arguments, |query, report| {
        let (elements, mut all) = (page.all(query)?, Vec::new());
        if elements.len() > MOST_ELEMENTS {
            report.warn(
                "",
                format_args!(
                    "the query finds {} elements: these are for the first {MOST_ELEMENTS}",
                    elements.len()
                ),
            );
        }
        let has_headings = elements.len() > 1 || arguments.common.queries.is_some();
        for &element in elements.iter().take(MOST_ELEMENTS) {
            if has_headings && !arguments.common.json {
                report.print(if elements.len() > 1 {
                    format!("{query} at {}", element.path())
                } else {
                    query.to_string()
                });
            }
            for suggestion in suggester.suggest(element)? {
                let locator = Locator::new(&suggestion.translation, arguments.emit.map(Emit::binding))?;
                match arguments.common.json {
                    true => all.push(locator.of(element, &suggestion.reason)),
                    false => report.print(format_args!(
                        "{}{}\t{}",
                        if has_headings { "  " } else { "" },
                        locator.result,
                        suggestion.reason
                    )),
                }
            }
        }
        if arguments.common.json {
            report.print(json!({"query": query.as_str(), "file": file, "suggestions": all}));
        } else if elements.is_empty()
            && let Some(why) = page.explain(query, 1..)?
        {
            report.note(why.worded_for(Interface::Command));
        }
        Ok(if elements.is_empty() { Status::NoMatch } else { Status::Success })
    })
}
