//! What a binding tells the watcher, and what it is told back. [`Watch::hear`](super::Watch::hear) lists the fields.

use serde::{Deserialize, Serialize};

use super::records::{By, Frame};
use super::trial::Search;

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub(super) enum Event {
    Begin {
        test: String,
        home: Option<Frame>,
    },
    Searched(Search),
    Typed {
        text: String,
    },
    /// The driver is about to execute a command that is no search.
    Sending {
        command: String,
        #[serde(default)]
        parameters: serde_json::Value,
    },
    /// The test has failed. Its page may still be there.
    Failed,
    /// The test is over. Without `passed`, it was skipped or interrupted.
    End {
        passed: Option<bool>,
    },
    Close,
}

#[derive(Default, Serialize)]
pub(super) struct Answer {
    /// The locator to search with instead.
    pub heal: Option<By>,
    /// What to tell the user: with the failure, or at the end of the run.
    pub notes: Vec<String>,
}
