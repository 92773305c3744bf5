//! What the command prints, gathered so that files can be worked on at once and printed in order.

use std::fmt::{Display, Write as _};
use std::io::{self, IsTerminal, Write};

use crate::bridge::{Diagnostic, Fault};
use crate::{Error, ErrorKind, Interface, Warning};
use clap::builder::styling::{AnsiColor, Style};
use serde_json::{Value, json};

/// The exit status, as with grep.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    NoMatch = 1,
    Error = 2,
}

#[derive(Clone)]
pub enum Failure {
    Library(Error),
    Own(ErrorKind, String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error.worded_for(Interface::Command))
    }
}

impl Failure {
    pub fn to_json(&self) -> Value {
        match self {
            Self::Own(kind, message) => {
                json!({"kind": kind.as_str(), "message": message, "span": null, "help": null})
            }
            Self::Library(error) => json!(Fault::new(error, Interface::Command)),
        }
    }
}

pub fn worded(warning: &Warning) -> String {
    warning.worded_for(Interface::Command).to_string()
}

/// Gives a line of JSON its `warnings` as sentences, and the same as `diagnostics`.
pub fn add_warnings(line: &mut Value, warnings: &[Warning], query: &str) {
    line["warnings"] = warnings.iter().map(worded).collect();
    line["diagnostics"] = json!(Diagnostic::all(warnings, query, Interface::Command));
}

pub fn wants_color(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn painted(text: &str, color: AnsiColor, wanted: bool) -> String {
    let style = if wanted { color.on_default().bold() } else { Style::new() };
    format!("{style}{text}{style:#}")
}

#[derive(Default)]
pub struct Report {
    out: String,
    err: String,
}

impl Report {
    pub fn print(&mut self, line: impl Display) {
        writeln!(self.out, "{line}").expect("writing to a string cannot fail");
    }

    pub fn note(&mut self, line: impl Display) {
        self.err.extend([line.to_string().as_str(), "\n"]);
    }

    /// `place` is empty, or a file's name with its separator.
    pub fn warn(&mut self, place: &str, warning: impl Display) {
        self.note(format_args!(
            "{place}{}: {warning}",
            painted("warning", AnsiColor::Yellow, wants_color(&io::stderr()))
        ));
    }

    pub fn fail(&mut self, place: &str, failure: &Failure) {
        let color = wants_color(&io::stderr());
        let text = match failure {
            Failure::Library(error) if color => error.to_colored_string(),
            Failure::Library(error) => error.to_string(),
            Failure::Own(_, message) => format!("{}: {message}", painted("error", AnsiColor::Red, color)),
        };
        self.note(format_args!("{place}{text}"));
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Self { out, err } = std::mem::take(self);
        let mut stdout = io::stdout().lock();
        stdout.write_all(out.as_bytes())?;
        stdout.flush()?;
        // A closed standard error must not end the work, or hide its status.
        let _ = io::stderr().write_all(err.as_bytes());
        Ok(())
    }
}
