//! Advice as a value: plain words, and the controls that each interface has its own name for.

/// Something that a user can call, pass or switch on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Control {
    FromCombinators,
    FromCss,
    FromXPath,
    FromEtree,
    FromPlaywright,
    /// Letting the translator choose its target.
    AutoTarget,
    Strict,
    Relative,
    /// Translating for XML.
    ForXml,
    /// Binding a prefix to a namespace. The empty prefix is for elements without one.
    Namespace(String, String),
    Variable,
    /// Searching a page, where a translation is refused.
    Select,
    /// Asking for a value of any type.
    Evaluate,
    Suggest,
    /// Searching a browser's page.
    Live,
    /// Choosing HTML or XML for a document.
    Markup,
    /// Naming an encoding: this one, or any.
    Encoding(Option<&'static str>),
    Open,
    Recover,
    Stream,
    MaxSize,
    MaxDepth,
    MaxExpansion,
    /// Copying an element from another document.
    Import,
    /// Reading a part of a page.
    Fragment,
    /// A query of the combinator language, for a user who builds queries as expressions.
    Expression(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Words(String),
    Control(Control),
}

/// What to do instead. It is put into words only for one [`Interface`](super::Interface).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Advice(pub(super) Vec<Part>);

impl Advice {
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }
}

impl From<String> for Advice {
    fn from(words: String) -> Self {
        Self(vec![Part::Words(words)])
    }
}

impl From<&str> for Advice {
    fn from(words: &str) -> Self {
        words.to_owned().into()
    }
}

impl From<Control> for Advice {
    fn from(control: Control) -> Self {
        Self(vec![Part::Control(control)])
    }
}

/// The query that was probably meant. It is an expression if the user's own was.
pub(crate) fn offered(query: String, is_built: bool) -> Advice {
    if is_built { Control::Expression(query).into() } else { format!("`{query}`").into() }
}

/// Joins words and controls: `advice!["leave out ", Control::Strict]`.
macro_rules! advice {
    ($($part:expr),+ $(,)?) => {
        $crate::diagnostic::Advice::default()$(.then($part))+
    };
}

pub(crate) use advice;
