//! Name tests. Each language has its own rules for namespaces and letter case.

use std::borrow::Cow;

use compact_str::CompactString;

use crate::markup::{Markup, NodeName, XHTML};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    pub space: Space,
    /// `None` is `*`.
    pub local: Option<CompactString>,
    pub case: Case,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Space {
    Any,
    None,
    Uri(Cow<'static, str>),
    /// No prefix in XPath: an HTML element in HTML, otherwise no namespace. Normalising removes it.
    Unprefixed,
    /// No namespace in ElementPath: in HTML, where tags show none, any. Normalising removes it.
    Bare,
    /// The prefix `xml` without a binding, which only XML supplies. Normalising removes it.
    ImplicitXml,
}

/// How the local name is compared. For XML, normalising leaves only `Exact` and `Qualified`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    Exact,
    /// Exactly, and with the prefix that the document uses, as `name()` gives it.
    Qualified,
    /// Any case on HTML elements, exact on SVG and MathML: XPath's rule.
    AnyOnHtml,
    /// Any case: CSS's rule. Normalising puts the name in lower case.
    Any,
}

impl Space {
    pub const HTML: Self = Self::Uri(Cow::Borrowed(XHTML));

    pub fn uri(uri: &str) -> Self {
        if uri.is_empty() { Self::None } else { Self::Uri(uri.to_owned().into()) }
    }

    pub fn is_html(&self) -> bool {
        matches!(self, Self::Uri(uri) if uri == XHTML)
    }
}

impl Name {
    pub const ANY: Self = Self { space: Space::Any, local: None, case: Case::Exact };
    pub const CLASS: Self =
        Self { space: Space::None, local: Some(CompactString::const_new("class")), case: Case::Exact };

    pub fn new(space: Space, local: impl Into<CompactString>, case: Case) -> Self {
        Self { space, local: Some(local.into()), case }
    }

    pub fn any_in(space: Space) -> Self {
        Self { space, ..Self::ANY }
    }

    /// An attribute whose name has no namespace and no capitals.
    #[inline]
    pub fn attribute(local: &str) -> Self {
        Self::new(Space::None, local, Case::Exact)
    }

    pub fn is_any(&self) -> bool {
        self.space == Space::Any && self.local.is_none()
    }

    /// Whether this is the attribute `local`, without a namespace.
    pub fn is_attribute(&self, local: &str) -> bool {
        self.space == Space::None && self.local.as_deref() == Some(local)
    }

    /// Whether an element has at most one attribute that passes this test.
    pub fn is_unique(&self) -> bool {
        self.local.is_some() && (self.space != Space::Any || self.case == Case::Qualified)
    }

    /// Whether siblings that pass this test are all of one type. In XML, one local name can be in several namespaces.
    pub fn is_one_type(&self, markup: Markup) -> bool {
        self.local.is_some() && (markup == Markup::Html || self.space != Space::Any)
    }

    /// Whether, to CSS, a namespace declaration can pass this test. The HTML parser makes only two.
    pub fn may_be_declaration(&self, markup: Markup) -> bool {
        self.space == Space::Any
            && (markup == Markup::Xml || matches!(self.local.as_deref(), Some("xmlns" | "xlink")))
    }

    pub fn matches(&self, node: NodeName<'_>) -> bool {
        let local_matches = self.local.as_deref().is_none_or(|local| match (self.case, node.prefix) {
            (Case::Qualified, Some(prefix)) => local.split_once(':') == Some((prefix, node.local)),
            (Case::AnyOnHtml, _) if node.on_html => local.eq_ignore_ascii_case(node.local),
            (Case::Any, _) => local.eq_ignore_ascii_case(node.local),
            _ => local == node.local,
        });
        local_matches
            && match &self.space {
                Space::Any => true,
                Space::Uri(uri) => node.namespace == Some(uri),
                _ => node.namespace.is_none(),
            }
    }
}
