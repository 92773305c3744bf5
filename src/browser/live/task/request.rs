//! What a binding asks for: a path to the elements, and a call.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::arguments;
use super::assertion::Assertion;
use crate::browser::live::Context;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Debug, Deserialize)]
pub struct Request {
    pub path: Path,
    #[serde(flatten)]
    pub call: Call,
    /// In seconds.
    #[serde(default)]
    pub timeout: f64,
    /// Whether a watcher wants to hear of the searches and the typing.
    #[serde(default)]
    pub watched: bool,
    /// See [`Search::with_whole_page`](crate::live::Search::with_whole_page).
    #[serde(default)]
    pub whole_page: bool,
}

impl Request {
    pub fn parse(json: Value) -> Result<Self> {
        arguments::check_types(&json)?;
        serde_json::from_value(json).map_err(|cause| Error::new(ErrorKind::Syntax, cause.to_string()))
    }
}

/// Without links, it stands for the page itself.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Path {
    pub context: Context,
    pub links: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Link {
    /// The next of the task's queries.
    Query,
    /// One of Selenium's own locators.
    By {
        strategy: String,
        value: String,
    },
    /// One of Playwright's calls, such as `getByRole`. A regular expression is `{"pattern", "flags"}`.
    GetBy {
        method: String,
        argument: Value,
        #[serde(default)]
        options: Map<String, Value>,
    },
    Filter(Conditions),
    /// The page of the one match so far.
    Frame,
    /// One of the matches so far. A negative place counts from the end.
    #[serde(untagged)]
    Nth(i64),
}

/// Those of Playwright's `filter`. The queries of `has` come before those of `has_not`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Conditions {
    /// `hasText`, `hasNotText` and `visible`.
    pub options: Map<String, Value>,
    pub has: Option<Vec<Link>>,
    pub has_not: Option<Vec<Link>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "call", rename_all = "snake_case")]
pub enum Call {
    /// These two wait as long as the driver's implicit wait says.
    Find,
    FindAll,
    All,
    Count,
    Element,
    WaitUntilGone,
    /// Why there is no match.
    Explain,
    Text,
    InputValue,
    GetAttribute {
        name: String,
    },
    IsVisible,
    IsEnabled,
    IsChecked,
    Click(ClickOptions),
    Dblclick(ClickOptions),
    Hover,
    Check {
        checked: bool,
    },
    DragTo {
        target: Path,
    },
    Fill {
        text: String,
    },
    Press {
        key: String,
    },
    PressSequentially {
        text: String,
    },
    SelectOption {
        options: Vec<Choice>,
    },
    /// The paths are absolute.
    SetInputFiles {
        files: Vec<String>,
    },
    Focus,
    Blur,
    Expect(Assertion),
}

/// An option of a `<select>`.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    /// Its value or its label.
    Any(String),
    Value(String),
    Label(String),
    Index(usize),
}

/// How to click. The default is a plain click in the middle.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
#[must_use]
pub struct ClickOptions {
    pub(super) button: Button,
    pub(super) modifiers: Vec<String>,
    pub(super) position: Option<Position>,
    pub(super) force: bool,
}

/// A button of the mouse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Button {
    /// The main one.
    #[default]
    Left = 0,
    /// The wheel.
    Middle = 1,
    /// The one that opens a context menu.
    Right = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(super) struct Position {
    pub x: f64,
    pub y: f64,
}

impl ClickOptions {
    /// With this button.
    pub fn button(self, button: Button) -> Self {
        Self { button, ..self }
    }

    /// While these keys are held: `Alt`, `Control`, `ControlOrMeta`, `Meta` or `Shift`.
    pub fn modifiers(self, names: &[&str]) -> Self {
        Self { modifiers: names.iter().map(|name| (*name).to_owned()).collect(), ..self }
    }

    /// So many pixels from the top left corner of the element, within its border.
    pub fn position(self, x: f64, y: f64) -> Self {
        Self { position: Some(Position { x, y }), ..self }
    }

    /// Even if the element is disabled, moving or covered. Whatever is at that place gets the click.
    pub fn force(self) -> Self {
        Self { force: true, ..self }
    }
}
