//! Errors, and how they are shown.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::interface::Help;
use super::{Advice, Interface, Span};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in broad terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The query is not valid in its language.
    Syntax,
    /// The query is valid, but the target cannot say it exactly.
    Untranslatable,
    /// The query cannot be run as asked, for instance because a variable has no value.
    Evaluation,
    /// The document is malformed, or an edit or a write would make it so.
    Document,
    /// A query or a document is past one of the stated limits.
    Limit,
    /// Reading or writing failed.
    Io,
    /// The query does not select as many nodes as the caller needs.
    Count,
}

impl ErrorKind {
    /// The name that the command prints under `--json`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Untranslatable => "untranslatable",
            Self::Evaluation => "evaluation",
            Self::Document => "document",
            Self::Limit => "limit",
            Self::Io => "io",
            Self::Count => "count",
        }
    }
}

/// What was wrong, where, and what to do instead.
///
/// `Display` and `Debug` both give the whole report, so `unwrap` and `?` in a test show it too.
///
/// ```
/// use elkweri::{ErrorKind, Query};
///
/// let error = Query::parse("p.text_equal('a')").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!(error.span(), Some(2..12));
/// assert_eq!(error.help(), Some("did you mean `text_equals`?"));
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<Help>,
    span: Option<Span>,
    query: Option<Arc<str>>,

    /// What is printed below the report.
    appendix: String,
    source: Option<Arc<std::io::Error>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            help: None,
            span: None,
            query: None,

            appendix: String::new(),
            source: None,
        }))
    }

    pub(crate) fn syntax(message: impl Into<String>, span: Span) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    pub(crate) fn untranslatable(message: impl Into<String>, span: Span) -> Self {
        Self::new(ErrorKind::Untranslatable, message).at(span)
    }

    pub(crate) fn document(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Document, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn io(action: impl fmt::Display, cause: std::io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, format!("cannot {action}: {cause}"));
        error.0.source = Some(Arc::new(cause));
        error
    }

    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<Advice>) -> Self {
        self.0.help = Some(Help::new(help.into()));
        self
    }

    /// Says in which of several things the fault is.
    pub(crate) fn about(mut self, what: &str) -> Self {
        self.0.message = format!("in {what}: {}", self.0.message);
        self
    }

    pub(crate) fn with_appendix(mut self, text: &str) -> Self {
        self.0.appendix = text.to_owned();
        self
    }

    pub(crate) fn advice(&self) -> Option<&Advice> {
        self.0.help.as_ref().map(Help::advice)
    }

    /// The error with its help worded for that interface.
    #[must_use]
    pub fn worded_for(mut self, interface: Interface) -> Self {
        self.0.help = self.0.help.take().map(|help| help.worded_for(interface));
        self
    }

    /// Adds "did you mean", if one of `known` is close to `word`.
    pub(crate) fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let scored = known.into_iter().map(|name| (likeness(word, name), name));
        match scored.filter(|(score, _)| *score >= CLOSE).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, name)) => self.with_help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub(crate) fn in_query(mut self, query: &Arc<str>) -> Self {
        self.0.query = Some(Arc::clone(query));
        self
    }

    pub(crate) fn query(&self) -> Option<&str> {
        self.0.query.as_deref()
    }

    /// The broad kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What was wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do instead.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_ref().map(Help::as_str)
    }

    /// The bytes of the query that are at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.map(Span::range)
    }

    /// The same report as `Display` gives, with a terminal's colour codes.
    pub fn to_colored_string(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(self.message()));
        if let (Some(query), Some(span)) = (self.0.query.as_deref(), self.span())
            && query.get(span.clone()).is_some()
        {
            group = group.element(Snippet::source(query).annotation(AnnotationKind::Primary.span(span)));
        }
        if let Some(help) = self.help() {
            group = group.element(Level::HELP.message(help));
        }
        renderer.render(&[group]) + self.0.appendix.as_str()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {
    /// For [`ErrorKind::Io`], the [`std::io::Error`].
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref().map(|cause| cause as _)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// The [`likeness`] from which one word is taken for a slip of another.
pub(crate) const CLOSE: f64 = 0.6;

/// From 0 for unrelated strings to 1 for those that differ at most in case. Only the start is compared.
pub(crate) fn likeness(a: &str, b: &str) -> f64 {
    let start = |text: &str| text.chars().take(80).flat_map(char::to_lowercase).collect::<String>();
    strsim::normalized_damerau_levenshtein(&start(a), &start(b))
}
