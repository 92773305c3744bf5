//! What a binding asks for: a path to the elements, and a call.

use std::fmt;

use serde::Deserialize;

use crate::browser::live::Context;
use crate::{Error, ErrorKind, Pattern, Result};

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
    pub fn parse(json: serde_json::Value) -> Result<Self> {
        serde_json::from_value(json).map_err(|cause| Error::new(ErrorKind::Syntax, cause.to_string()))
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Path {
    pub context: Context,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Link {
    /// The next of the task's queries.
    Query,
    /// The page of the one match so far.
    Frame,
    /// One of the matches so far. A negative place counts from the end.
    #[serde(untagged)]
    Nth(i64),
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
    Click,
    Dblclick,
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
#[derive(Clone, Debug, Deserialize, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Choice {
    /// Its value or its label.
    Any(String),
    Value(String),
    Label(String),
    Index(usize),
}

#[derive(Clone, Debug, Deserialize)]
pub struct Assertion {
    pub that: Subject,
    #[serde(default)]
    pub not: bool,
    /// Of the attribute or the style.
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub wanted: Option<Wanted>,
    #[serde(default)]
    pub ignore_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Visible,
    Hidden,
    Attached,
    Enabled,
    Disabled,
    Editable,
    Checked,
    Focused,
    Text,
    ContainText,
    Count,
    Value,
    Attribute,
    Class,
    ContainClass,
    Css,
    AccessibleName,
}

/// What an assertion compares with: made from a string, a [`Pattern`], or a list with one of those for each match.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "serde_json::Value")]
#[non_exhaustive]
pub enum Wanted {
    /// A number of matches.
    Count(usize),
    /// A text.
    Text(String),
    /// A regular expression.
    Pattern(Pattern),
    /// One for each match.
    Each(Vec<Self>),
}

impl TryFrom<serde_json::Value> for Wanted {
    type Error = String;

    fn try_from(value: serde_json::Value) -> Result<Self, String> {
        use serde_json::Value::{Array, Object, String};
        match value {
            String(text) => Ok(Self::Text(text)),
            Array(all) => all.into_iter().map(Self::try_from).collect::<Result<_, _>>().map(Self::Each),
            Object(_) => serde_json::from_value(value).map(Self::Pattern).map_err(|cause| cause.to_string()),
            _ => value
                .as_u64()
                .map(|count| Self::Count(count as usize))
                .ok_or(format!("{value} cannot be expected")),
        }
    }
}

impl From<&str> for Wanted {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Wanted {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<Pattern> for Wanted {
    fn from(pattern: Pattern) -> Self {
        Self::Pattern(pattern)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Wanted {
    fn from(each: Vec<T>) -> Self {
        Self::Each(each.into_iter().map(Into::into).collect())
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => write!(f, "{count}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Pattern(pattern) => write!(f, "{pattern}"),
            Self::Each(all) => {
                write!(f, "[{}]", all.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
