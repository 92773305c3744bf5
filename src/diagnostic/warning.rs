//! Warnings.

use std::fmt;
use std::ops::Range;

use super::interface::Help;
use super::{Advice, Interface, Span};

/// Something that works, but probably not as it was meant to. `Display` gives the message and the help.
///
/// ```
/// use elkweri::{Markup, Query};
///
/// let warning = &Query::xpath("//svg")?.warnings(Markup::Html)[0];
/// assert_eq!((warning.code(), warning.span()), ("svg-name", Some(2..5)));
/// assert_eq!(warning.help(), Some("write `*[local-name()='svg']`"));
/// # Ok::<(), elkweri::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning {
    code: &'static str,
    message: String,
    span: Option<Span>,
    help: Option<Help>,
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), span: None, help: None }
    }

    pub(crate) fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<Advice>) -> Self {
        Self { help: Some(Help::new(help.into())), ..self }
    }

    /// Says in which of several queries the doubt is. The span is of no use without that query.
    pub(crate) fn about(self, what: &str) -> Self {
        Self { message: format!("in {what}: {}", self.message), span: None, ..self }
    }

    /// The name of this kind of warning, such as `svg-name`. It stays the same from release to release.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// What is doubtful, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes of the query that it is about.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.map(Span::range)
    }

    /// What to do instead.
    pub fn help(&self) -> Option<&str> {
        self.help.as_ref().map(Help::as_str)
    }

    /// The warning with its help worded for that interface.
    #[must_use]
    pub fn worded_for(&self, interface: Interface) -> Self {
        Self { help: self.help.clone().map(|help| help.worded_for(interface)), ..self.clone() }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.help() {
            Some(help) => write!(f, "{}: {help}", self.message),
            None => f.write_str(&self.message),
        }
    }
}
