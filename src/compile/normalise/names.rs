//! Resolves each language's rules for names against the kind of document.

use super::{Normaliser, Purpose};
use crate::compile::ir::{AttributeTest, Axis, Case, Name, NodeTest, Space, ValueCase, ValueTest};
use crate::diagnostic::Span;
use crate::markup::{Markup, XML, foreign_attribute_namespace, has_caseless_value};

impl Normaliser<'_> {
    pub(super) fn node_test(&self, axis: Axis, test: &NodeTest, span: Span) -> NodeTest {
        match test {
            NodeTest::Name(name) => NodeTest::Name(self.name(name, axis.names_elements(), span)),
            other => other.clone(),
        }
    }

    #[inline(always)]
    pub(super) fn attribute_test(&self, test: &AttributeTest, span: Span) -> AttributeTest {
        let name = self.name(&test.name, false, span);
        let mut value = test.value.clone();
        if let Some(value) = &mut value {
            value.case = self.value_case(value, &name);
        }
        AttributeTest { name, value }
    }

    /// Keeps a rule for letter case only where it can make a difference to the attribute.
    fn value_case(&self, value: &ValueTest, name: &Name) -> ValueCase {
        let has_letters = value.text.bytes().any(|byte| byte.is_ascii_alphabetic());
        let is_caseless = || {
            self.markup == Markup::Html
                && name.space == Space::None
                && name.local.as_deref().is_some_and(has_caseless_value)
        };
        let has_no_quirks = self.purpose == Purpose::Search || self.markup == Markup::Xml;
        match value.case {
            _ if !has_letters => ValueCase::Exact,
            ValueCase::AnyOnHtml if !is_caseless() => ValueCase::Exact,
            ValueCase::AnyInQuirks if self.purpose == Purpose::SearchInQuirks => ValueCase::Any,
            ValueCase::AnyInQuirks if has_no_quirks => ValueCase::Exact,
            case => case,
        }
    }

    #[inline(always)]
    fn name(&self, name: &Name, of_element: bool, span: Span) -> Name {
        let mut name = name.clone();
        let is_html = self.markup == Markup::Html;
        match name.space {
            Space::Unprefixed if is_html => name.space = Space::HTML,
            Space::Bare if name.case == Case::Qualified || is_html && of_element => name.space = Space::Any,
            Space::Unprefixed | Space::Bare => name.space = Space::None,
            Space::ImplicitXml if is_html => self.unbound_prefix.set(Some(span)),
            Space::ImplicitXml => name.space = Space::uri(XML),
            _ => {}
        }
        let Some(local) = &mut name.local else { return name };
        name.case = match name.case {
            Case::Any | Case::AnyOnHtml if !is_html => Case::Exact,
            Case::Qualified if is_html => {
                local.make_ascii_lowercase();
                match foreign_attribute_namespace(local) {
                    _ if of_element => Case::Any,
                    Some(_) => Case::Qualified,
                    None => {
                        name.space = Space::None;
                        Case::Any
                    }
                }
            }
            Case::Any | Case::AnyOnHtml if of_element && name.space.is_html() => {
                local.make_ascii_lowercase();
                Case::Exact
            }
            Case::AnyOnHtml if of_element || name.space != Space::None => Case::Exact,
            Case::AnyOnHtml if !local.bytes().any(|byte| byte.is_ascii_uppercase()) => Case::Exact,
            Case::Any => {
                local.make_ascii_lowercase();
                Case::Any
            }
            other => other,
        };
        name
    }
}

/// The one test that says both, where that is plain.
pub(super) fn intersect(a: &NodeTest, b: &NodeTest) -> Option<NodeTest> {
    let (a, b) = match (a, b) {
        (NodeTest::Node, only) | (only, NodeTest::Node) => return Some(only.clone()),
        (NodeTest::Name(a), NodeTest::Name(b)) => (a, b),
        _ => return (a == b).then(|| a.clone()),
    };
    let space = match (&a.space, &b.space) {
        (Space::Any, only) | (only, Space::Any) => only,
        (a, b) if a == b => a,
        _ => return None,
    };
    let named = match (&a.local, &b.local) {
        (None, _) => b,
        (_, None) => a,
        _ if a.local == b.local && (a.case == b.case || (a.case, b.case) == (Case::Exact, Case::Any)) => a,
        _ if a.local == b.local && (a.case, b.case) == (Case::Any, Case::Exact) => b,
        _ => return None,
    };
    Some(NodeTest::Name(Name { space: space.clone(), ..named.clone() }))
}
