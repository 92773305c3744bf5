//! What a binding tells the watcher, and what the watcher asks in turn. [`Watch::hear`](super::Watch::hear) lists the events.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::records::{By, Frame};
use super::trial::SuiteSearch;

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub(super) enum WatchEvent {
    /// From now on, a test also goes on with each first candidate.
    Explore,
    Begin {
        test: String,
        home: Option<Frame>,
    },
    Searched(SuiteSearch),
    /// The suite uses one of Selenium's relative locators, which is made of plain ones.
    Relative {
        locator: Value,
        frames: Vec<Frame>,
        wait: Option<f64>,
        driver: String,
    },
    Typed {
        text: String,
    },
    /// The driver is about to execute a command that is no search.
    Sending {
        command: String,
        #[serde(default)]
        parameters: Value,
    },
    /// The test has failed. Its page may still be there.
    Failed,
    /// The runner is about to settle the test's result.
    Judging,
    /// The test is over. Without `passed`, it was skipped or interrupted.
    End {
        passed: Option<bool>,
    },
    Close,
}

/// What the binding must do next. `driver` is a session's id, and `search` is the binding's own name for a search.
#[derive(Serialize)]
#[serde(tag = "next", rename_all = "lowercase")]
pub(super) enum WatchOrder {
    /// Execute the script, and reply with the first item of its result.
    Script {
        driver: String,
        search: u64,
        script: String,
        arguments: [Value; 2],
    },
    /// Reply with a PNG in Base64.
    Screenshot {
        driver: String,
        search: u64,
    },
    /// Reply with the ids of all that the driver finds.
    Find {
        driver: String,
        by: String,
        value: String,
    },
    Sleep {
        seconds: f64,
    },
    /// The event has been heard.
    Done(WatchAnswer),
    /// The event is not valid.
    Refuse {
        reason: String,
    },
}

#[derive(Default, Serialize)]
pub(super) struct WatchAnswer {
    /// The locator to search with instead.
    pub heal: Option<By>,
    /// The same for a relative locator.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative: Option<Value>,
    /// What to tell the user: with the failure, or at the end of the run.
    pub notes: Vec<String>,
    /// Why the test must fail, whatever its own result is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}
