//! The `elkweri` command. It stands on the library's public API. The Python package ships it too.

mod args;
mod files;
mod fix;
mod locate;
mod queries;
mod repair;
mod report;
mod select;
mod suggest;
mod translate;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{ColorChoice, CommandFactory, FromArgMatches};

use args::{Cli, Command};
use report::{Status, wants_color};

/// Runs the command, whose own name is the first argument, and gives the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let color = if wants_color(&io::stdout()) && wants_color(&io::stderr()) {
        ColorChoice::Always
    } else {
        ColorChoice::Never
    };
    let cli = Cli::from_arg_matches(&Cli::command().color(color).get_matches_from(arguments))
        .unwrap_or_else(|error| error.exit());
    let status = match cli.command {
        Command::Translate(arguments) => translate::run(&arguments),
        Command::Select(arguments) => select::run(&arguments),
        Command::Suggest(arguments) => suggest::run(&arguments),
        Command::Repair(arguments) => repair::run(&arguments),
        Command::Fix(arguments) => fix::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "elkweri", &mut script);
            io::stdout().write_all(&script).map(|()| Status::Success)
        }
    };
    match status {
        Ok(status) => status as u8,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success as u8,
        Err(error) => {
            // If standard error is what failed, the status is all that is left to say it with.
            let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            Status::Error as u8
        }
    }
}
