//! What an assertion claims, and when that holds of what was seen.

use std::fmt;

use serde::Deserialize;
use serde_json::Value;

use crate::engine::aria::Template;
use crate::markup::spaced;
use crate::{Error, ErrorKind, Expected, Pattern, Result};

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
    /// If it is set, it also overrules the flag of a regular expression.
    #[serde(default)]
    pub ignore_case: Option<bool>,
    /// The state that `checked` wants, if that is not true.
    #[serde(default)]
    pub checked: Option<bool>,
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
    Values,
    Attribute,
    Class,
    ContainClass,
    Css,
    AccessibleName,
    AriaSnapshot,
    Url,
    Title,
}

/// What an assertion compares with: made from a string, a [`Pattern`], or a list with one of those for each match.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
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

impl TryFrom<Value> for Wanted {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value {
            Value::String(text) => Ok(Self::Text(text)),
            Value::Array(all) => {
                all.into_iter().map(Self::try_from).collect::<Result<_, _>>().map(Self::Each)
            }
            _ if value.get("pattern").is_some() => {
                serde_json::from_value(value).map(Self::Pattern).map_err(|cause| cause.to_string())
            }
            _ => value.as_u64().and_then(|count| count.try_into().ok()).map(Self::Count).ok_or_else(|| {
                format!(
                    "an assertion takes a text, a regular expression, a list of those or a count, not {value}"
                )
            }),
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

impl Assertion {
    pub(super) fn check(&self) -> Result<()> {
        use Subject::{AriaSnapshot, Attribute, Class, ContainClass, ContainText, Count, Text, Values};
        let takes_patterns = !matches!(self.that, ContainClass | AriaSnapshot);
        let is_text = |wanted: &Wanted| match wanted {
            Wanted::Text(text) => self.that != ContainClass || !text.trim().is_empty(),
            Wanted::Pattern(_) => takes_patterns,
            Wanted::Count(_) | Wanted::Each(_) => false,
        };
        let makes_sense = match (&self.wanted, self.that) {
            (wanted, Count) => matches!(wanted, Some(Wanted::Count(_))),
            (None, that) => self.state().is_some() || that == Attribute,
            (Some(Wanted::Each(all)), that) => {
                matches!(that, Text | ContainText | Class | ContainClass | Values) && all.iter().all(is_text)
            }
            (Some(wanted), that) => that != Values && is_text(wanted),
        };
        if makes_sense {
            return self.template().map(drop);
        }
        let needed = match self.that {
            Count => "a whole number",
            Values => "a list of texts or regular expressions",
            ContainClass => "the names of classes",
            AriaSnapshot => "a text",
            _ => "a text or a regular expression",
        };
        let why = format!("it makes no sense for an element to {}", self.claim().trim_end());
        Err(Error::new(ErrorKind::Syntax, why).with_help(format!("give {needed}")))
    }

    /// The template of an ARIA snapshot.
    pub(super) fn template(&self) -> Result<Option<Template>> {
        match (self.that, &self.wanted) {
            (Subject::AriaSnapshot, Some(Wanted::Text(text))) => Template::parse(text).map(Some),
            _ => Ok(None),
        }
    }

    /// The state that it reads, and the value for which it holds.
    pub(super) fn state(&self) -> Option<(&'static str, bool)> {
        Some(match self.that {
            Subject::Visible | Subject::Hidden => ("visible", self.that == Subject::Visible),
            Subject::Enabled | Subject::Disabled => ("enabled", self.that == Subject::Enabled),
            Subject::Attached => ("attached", true),
            Subject::Editable => ("editable", true),
            Subject::Checked => ("checked", self.checked.unwrap_or(true)),
            Subject::Focused => ("focused", true),
            _ => return None,
        })
    }

    pub(super) fn is_of_page(&self) -> bool {
        matches!(self.that, Subject::Url | Subject::Title)
    }

    /// Whether it is about all the matches, and not about the one.
    pub(super) fn is_of_list(&self) -> bool {
        self.that != Subject::Values && matches!(self.wanted, Some(Wanted::Count(_) | Wanted::Each(_)))
    }

    /// Whether it is a state that holds if there is no match, as `hidden` does.
    pub(super) fn holds_of_nothing(&self) -> bool {
        self.state()
            .is_some_and(|(state, wanted)| matches!(state, "visible" | "attached") && wanted == self.not)
    }

    pub(super) fn awaits_absence(&self) -> bool {
        self.holds_of_nothing() || !self.not && matches!(self.wanted, Some(Wanted::Count(0)))
    }

    pub(super) fn takes_many(&self) -> bool {
        self.is_of_list() || self.holds_of_nothing()
    }

    pub(super) fn expected_count(&self) -> Expected {
        match (&self.wanted, self.not) {
            _ if !self.is_of_list() => 1.into(),
            (Some(Wanted::Count(count)), false) => (*count).into(),
            (Some(Wanted::Each(all)), false) if self.that == Subject::ContainText => (all.len()..).into(),
            (Some(Wanted::Each(all)), false) => all.len().into(),
            _ => (1..).into(),
        }
    }

    /// It completes "to".
    pub(super) fn claim(&self) -> String {
        let (name, wanted) = (&self.name, self.wanted.as_ref().map(Wanted::to_string).unwrap_or_default());
        match self.that {
            Subject::Visible => "be visible".to_owned(),
            Subject::Hidden => "be hidden".to_owned(),
            Subject::Attached => "be attached".to_owned(),
            Subject::Enabled => "be enabled".to_owned(),
            Subject::Disabled => "be disabled".to_owned(),
            Subject::Editable => "be editable".to_owned(),
            Subject::Checked if self.checked == Some(false) => "be unchecked".to_owned(),
            Subject::Checked => "be checked".to_owned(),
            Subject::Focused => "be focused".to_owned(),
            Subject::Text => format!("have the text {wanted}"),
            Subject::ContainText => format!("contain the text {wanted}"),
            Subject::Count => format!("have {wanted} matches"),
            Subject::Value => format!("have the value {wanted}"),
            Subject::Values => format!("have the values {wanted}"),
            Subject::Attribute if wanted.is_empty() => format!("have the attribute `{name}`"),
            Subject::Attribute => format!("have {wanted} as its `{name}`"),
            Subject::Class => format!("have the class {wanted}"),
            Subject::ContainClass => format!("contain the class {wanted}"),
            Subject::Css => format!("have {wanted} as its style `{name}`"),
            Subject::AccessibleName => format!("have the name {wanted}"),
            Subject::AriaSnapshot => "match the ARIA snapshot".to_owned(),
            Subject::Url => format!("have the address {wanted}"),
            Subject::Title => format!("have the title {wanted}"),
        }
    }

    /// Whether what was seen is as wanted, without its `not`.
    pub(super) fn fits(&self, seen: &Value, wanted: &Wanted) -> Result<bool> {
        Ok(match (seen, wanted) {
            (Value::Array(seen), Wanted::Each(wanted)) => self.fits_each(seen, wanted)?,
            (Value::String(seen), Wanted::Text(text)) => self.fits_text(seen, text),
            (Value::String(seen), Wanted::Pattern(pattern)) => match self.ignore_case {
                Some(ignore_case) => pattern.ignoring_case(ignore_case)?.is_match(seen)?,
                None => pattern.is_match(seen)?,
            },
            _ => false,
        })
    }

    fn fits_text(&self, seen: &str, text: &str) -> bool {
        let is_prose = matches!(
            self.that,
            Subject::Text | Subject::ContainText | Subject::AccessibleName | Subject::Title
        );
        let normalised = |text: &str| {
            let text = if is_prose { spaced(text) } else { text.to_owned() };
            if self.ignore_case == Some(true) { text.to_lowercase() } else { text }
        };
        let (seen, text) = (normalised(seen), normalised(text));
        match self.that {
            Subject::ContainClass => text
                .split_ascii_whitespace()
                .all(|wanted| seen.split_ascii_whitespace().any(|class| class == wanted)),
            Subject::ContainText => seen.contains(&text),
            _ => seen == text,
        }
    }

    /// Only `contain_text` may skip some of what was seen.
    fn fits_each(&self, seen: &[Value], wanted: &[Wanted]) -> Result<bool> {
        let mut fitted = 0;
        for item in seen {
            if fitted < wanted.len() && self.fits(item, &wanted[fitted])? {
                fitted += 1;
            }
        }
        Ok(fitted == wanted.len() && (self.that == Subject::ContainText || seen.len() == wanted.len()))
    }
}
