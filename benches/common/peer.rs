//! A Python script, kept open so that each peer runs right beside us.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::common::Result;

pub struct Peer {
    child: Child,
    replies: BufReader<ChildStdout>,
}

pub fn python() -> String {
    std::env::var("PYTHON").unwrap_or("python3".into())
}

impl Peer {
    pub fn start(script: &str) -> Result<Self> {
        let mut child =
            Command::new(python()).arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        Ok(Self { replies: BufReader::new(child.stdout.take().ok_or("no pipe")?), child })
    }

    pub fn ask<T: DeserializeOwned>(&mut self, request: Value) -> Result<T> {
        let mut line = String::new();
        writeln!(self.child.stdin.as_mut().ok_or("no pipe")?, "{request}")?;
        self.replies.read_line(&mut line)?;
        Ok(serde_json::from_str(&line)
            .map_err(|_| "the Python peers failed; `benches/run` installs what they need")?)
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.child.wait();
    }
}
