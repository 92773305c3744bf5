//! The commands that a person is offered. Each has the paths and the memory of the one that is running.

use std::path::{Path, PathBuf};

pub(super) struct Commands {
    /// All before the option.
    start: String,
}

/// As a POSIX shell takes it, or PowerShell on Windows.
fn quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', if cfg!(windows) { "''" } else { "'\\''" }))
}

fn argument(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "/._-:".contains(c));
    if is_plain { word.to_owned() } else { quoted(word) }
}

impl Commands {
    pub fn new(paths: &[PathBuf]) -> Self {
        let mut start = match std::env::var_os("ELKWERI_DIR").unwrap_or_default().to_string_lossy() {
            folder if folder.is_empty() => String::new(),
            folder if cfg!(windows) => format!("$env:ELKWERI_DIR={}; ", quoted(&folder)),
            folder => format!("ELKWERI_DIR={} ", argument(&folder)),
        };
        start += "elkweri fix";
        if paths != [Path::new(".")] {
            for path in paths.iter().map(|path| path.to_string_lossy()) {
                let folder = if path.starts_with('-') { "./" } else { "" };
                start += &format!(" {}", argument(&format!("{folder}{path}")));
            }
        }
        Self { start }
    }

    pub fn write(&self) -> String {
        format!("{} --write", self.start)
    }

    /// The command that takes the candidate with that number. `name` is a decision's id, or its place.
    pub fn accept(&self, name: &str, number: usize) -> String {
        let choice = if number == 1 { name.to_owned() } else { format!("{name}:{number}") };
        format!("{} --accept {}", self.start, argument(&choice))
    }
}
