//! A line on a terminal's standard error that counts the files of a long run.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// A shorter run shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Progress {
    /// `None` if standard error is no terminal.
    started: Option<Instant>,
    total: usize,
    width: usize,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        Self { started: io::stderr().is_terminal().then(Instant::now), total, width: 0 }
    }

    pub fn show(&mut self, done: usize) {
        if self.started.is_some_and(|started| started.elapsed() >= PATIENCE) {
            let line = format!("{done} of {} files", self.total);
            self.width = line.len();
            let _ = write!(io::stderr(), "{line}\r");
        }
    }

    /// To be called before anything else is printed.
    pub fn clear(&mut self) {
        if self.width > 0 {
            let _ = write!(io::stderr(), "{}\r", " ".repeat(std::mem::take(&mut self.width)));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
