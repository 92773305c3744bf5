//! Tests of the context node that keep their meaning, so that each back end can say them its own way.

use compact_str::CompactString;

use super::{Expr, Kind, Name, Series, Trait, Wording, Words};
use crate::diagnostic::{Control, Error, Span, advice};
use crate::markup::is_space;

#[derive(Clone, Debug)]
pub(crate) enum Test {
    Attribute(AttributeTest),
    /// CSS's `[*|p]`, which also sees the declaration `xmlns:p`, as XPath does not. Normalising leaves
    /// this only where the name can be a declaration's.
    AttributeOrDeclaration(AttributeTest),
    /// The node's position within its step.
    Position(Series),
    /// The element's position among its siblings.
    Sibling(Series, Among),
    /// The node is one of those that an absolute path selects. Normalising turns the path round,
    /// and leaves this test only for a path that counts across parents.
    Matches(Box<Expr>),
    /// CSS's `:lang()`, with a well-formed tag in lower case.
    Lang(String),
    State(State),
    /// A pseudo-class, as it was written, that only a browser can answer: `focus`, or `state(busy)`.
    Browser(String),
    Aria(Aria),
    /// The element has no parent element.
    Root,
    /// The element is the one that the search starts from.
    Scope,
    /// The element has neither child elements nor text.
    Empty,
}

#[derive(Clone, Debug)]
pub(crate) struct AttributeTest {
    pub name: Name,
    /// `None` tests for presence.
    pub value: Option<ValueTest>,
}

/// A comparison with a string, which is empty only for `Equals`, `Differs` and `Dash`.
#[derive(Clone, Debug)]
pub(crate) struct ValueTest {
    pub how: Match,
    /// Most are short, and are held and copied without an allocation.
    pub text: CompactString,
    pub case: ValueCase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Match {
    Equals,
    Differs,
    Contains,
    StartsWith,
    EndsWith,
    /// One of the words, as CSS splits them.
    Word,
    /// One of the words as `normalize-space()` splits them, which is not at a form feed.
    XPathWord,
    /// Equal, or a prefix that a hyphen follows.
    Dash,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueCase {
    Exact,
    Any,
    /// CSS without a flag. Normalising keeps it only where it means any case on HTML elements.
    AnyOnHtml,
    /// CSS's `#id` and `.class`: any case on a page in quirks mode. Normalising keeps it only for a translation.
    AnyInQuirks,
}

/// Which siblings count.
#[derive(Clone, Debug)]
pub(crate) enum Among {
    Elements,
    SameType,
    /// Those that meet a condition. The element itself must meet it too.
    Matching(Box<Expr>),
}

/// A pseudo-class that the markup decides, until a user or a script changes the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Link,
    Checked,
    Enabled,
    Disabled,
    Required,
    Optional,
    Open,
    Default,
    ReadOnly,
    ReadWrite,
    PlaceholderShown,
    InRange,
    OutOfRange,
    LeftToRight,
    RightToLeft,
}

/// What a user perceives of an element.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Aria {
    /// It has the role, and the markup does not hide it.
    Role(&'static str),
    /// Its accessible name equals or contains the text.
    Name(Match, String),
    /// One of its labels, or its `aria-label`, is the text.
    Label(String),
    /// It has the role as Playwright sees it.
    Cast {
        role: &'static str,
        takes_hidden: bool,
    },
    Says(Words, Wording),
    Trait(Trait),
}

impl Aria {
    pub fn says(words: Words, wording: &Wording) -> Self {
        let wording = wording.settled(&words);
        Self::Says(words, wording)
    }
}

/// The refusal of a [`Test::Browser`] anywhere but on a live page.
pub(crate) fn needs_browser(state: &str, span: Span) -> Error {
    let name = state.split('(').next().unwrap_or_default();
    Error::untranslatable(format!("`:{name}` depends on the browser's state, not on the markup alone"), span)
        .with_help(advice!["select by the markup, or let ", Control::Live, " ask the browser"])
}

impl Test {
    pub fn at(self, span: Span) -> Expr {
        Kind::Test(self).at(span)
    }

    pub fn has_attribute(name: Name) -> Self {
        Self::Attribute(AttributeTest { name, value: None })
    }

    #[inline]
    pub fn attribute(name: Name, how: Match, text: impl Into<CompactString>, case: ValueCase) -> Self {
        Self::Attribute(AttributeTest { name, value: Some(ValueTest { how, text: text.into(), case }) })
    }
}

impl ValueTest {
    pub fn matches(&self, value: &str, on_html: bool) -> bool {
        let any_case = self.case == ValueCase::Any || self.case == ValueCase::AnyOnHtml && on_html;
        if !any_case {
            return self.how.holds(value, &self.text);
        }
        let same =
            |part: Option<&[u8]>| part.is_some_and(|part| part.eq_ignore_ascii_case(self.text.as_bytes()));
        match self.how {
            Match::Equals => same(Some(value.as_bytes())),
            Match::StartsWith => same(value.as_bytes().get(..self.text.len())),
            Match::EndsWith => {
                same(value.len().checked_sub(self.text.len()).map(|from| &value.as_bytes()[from..]))
            }
            _ => self.how.holds(&value.to_ascii_lowercase(), &self.text.to_ascii_lowercase()),
        }
    }
}

impl Match {
    pub fn holds(self, value: &str, text: &str) -> bool {
        match self {
            Self::Equals => value == text,
            Self::Differs => value != text,
            Self::Contains => value.contains(text),
            Self::StartsWith => value.starts_with(text),
            Self::EndsWith => value.ends_with(text),
            Self::Word => value.split_ascii_whitespace().any(|word| word == text),
            Self::XPathWord => value.split(is_space).any(|word| word == text),
            Self::Dash => {
                value.strip_prefix(text).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
            }
        }
    }
}

impl State {
    /// The types of `<input>` in which nothing is typed, and which are therefore never `:read-write`.
    pub const TYPES_WITHOUT_TEXT: [&str; 10] =
        ["hidden", "range", "color", "checkbox", "radio", "file", "submit", "image", "reset", "button"];

    /// The pseudo-class, without its colon.
    pub fn name(self) -> &'static str {
        match self {
            Self::Link => "any-link",
            Self::Checked => "checked",
            Self::Enabled => "enabled",
            Self::Disabled => "disabled",
            Self::Required => "required",
            Self::Optional => "optional",
            Self::Open => "open",
            Self::Default => "default",
            Self::ReadOnly => "read-only",
            Self::ReadWrite => "read-write",
            Self::PlaceholderShown => "placeholder-shown",
            Self::InRange => "in-range",
            Self::OutOfRange => "out-of-range",
            Self::LeftToRight => "dir(ltr)",
            Self::RightToLeft => "dir(rtl)",
        }
    }
}
