//! Axes and name tests. No prefix is ever written, because Selenium cannot bind one.

use super::tree::{Native, XPath, XPathMotion, XPathStep, XPathTest};
use super::{Dialect, Lowering, SubjectStep};
use crate::compile::ir::{Axis, Case, Comparison, Function, Name, NodeTest, Space};
use crate::diagnostic::Result;
use crate::markup::{
    Markup, Vocabulary, foreign_attribute_case, foreign_attribute_namespace, is_spellable, svg_element_case,
};

impl Lowering {
    pub(super) fn axis_step<'a>(
        &mut self,
        axis: Axis,
        test: &'a NodeTest,
        names_axis: bool,
    ) -> Result<XPathStep<'a>> {
        let (test, guard) = match test {
            NodeTest::Name(name) => return self.named_step(axis, name, names_axis),
            NodeTest::Node => (XPathTest::Node, None),
            NodeTest::Text => (XPathTest::Text, None),
            NodeTest::Comment => (XPathTest::Comment, None),
            NodeTest::Instruction(target) => (XPathTest::Instruction(target.as_deref()), None),
        };
        Ok(step(axis, test, guard, names_axis))
    }

    #[inline(always)]
    pub(super) fn named_step<'a>(
        &mut self,
        axis: Axis,
        name: &'a Name,
        names_axis: bool,
    ) -> Result<XPathStep<'a>> {
        self.grow(name.local.as_ref().map_or(0, |local| local.len()))?;
        if let Space::Uri(uri) = &name.space
            && !name.space.is_html()
        {
            self.grow(uri.len())?;
        }
        let spelled =
            if axis.names_elements() { self.element_spelling(name) } else { self.attribute_spelling(name) };
        Ok(match spelled {
            Some(spelled) => step(axis, XPathTest::Name(spelled), None, names_axis),
            None if name.is_any() => step(axis, XPathTest::Any, None, names_axis),
            None => step(axis, XPathTest::Any, Some(self.guard(name, axis.names_elements())), names_axis),
        })
    }

    /// Whether the context node is an HTML element for certain, or by the default assumptions.
    pub(super) fn is_html(&self, subject: SubjectStep<'_>) -> bool {
        let name = subject.and_then(|step| step.element_name());
        name.is_some_and(|name| {
            name.space.is_html()
                || self.setting.markup == Markup::Html && self.element_spelling(name).is_some()
        })
    }

    /// The plain name test that means `name`, if there is one.
    fn element_spelling<'a>(&self, name: &'a Name) -> Option<&'a str> {
        let local =
            name.local.as_deref().filter(|local| name.case != Case::Qualified && is_spellable(local))?;
        let plain = match (self.setting.markup, &name.space) {
            _ if self.setting.is_flat => true,
            (Markup::Xml, space) => *space == Space::None,
            (Markup::Html, Space::Any) if name.case == Case::Any && self.dialect == Dialect::Browser => {
                match Vocabulary::of(local) {
                    Vocabulary::Html => true,
                    Vocabulary::Either => self.assumes_html,
                    Vocabulary::Svg | Vocabulary::MathMl => false,
                }
            }
            (Markup::Html, space) => space.is_html() && !has_capitals(local),
        };
        plain.then_some(local)
    }

    pub(super) fn attribute_spelling<'a>(&self, name: &'a Name) -> Option<&'a str> {
        let local = name.local.as_deref()?;
        match (name.case, self.dialect) {
            _ if name.space != Space::None => None,
            _ if self.setting.is_flat => is_spellable(local).then_some(local),
            // Firefox puts a name test in lower case on SVG too, so `@viewBox` finds nothing there.
            (Case::Any, _) if foreign_attribute_case(local).is_some() => None,
            (Case::AnyOnHtml, _) if foreign_attribute_case(local) == Some(local) => None,
            // Only XPath has this rule, so the query spelled the name the same way.
            (Case::AnyOnHtml, Dialect::Browser) => Some(local),
            (Case::Exact, _) if matches!(local, "class" | "id") => Some(local),
            _ if !is_spellable(local) => None,
            (Case::Any, Dialect::Browser) => Some(local),
            (Case::Exact, Dialect::Browser) if self.setting.markup == Markup::Html && has_capitals(local) => {
                None
            }
            (Case::Exact, _) => Some(local),
            _ => None,
        }
    }

    /// The predicate for a name that a name test cannot say.
    fn guard<'a>(&self, name: &'a Name, of_element: bool) -> XPath<'a> {
        if self.dialect == Dialect::Sxd {
            return XPath::Native(Native::Name(name.clone()));
        }
        let is = |function, text: &'a str| XPath::call(function, []).equals(XPath::literal(text));
        let mut tests = Vec::new();
        let mut space_is_implied = false;
        if let Some(local) = name.local.as_deref() {
            let html = self.setting.markup == Markup::Html;
            space_is_implied = !of_element
                && name.space == Space::None
                && (!html && !local.contains(':') || html && foreign_attribute_namespace(local).is_none());
            // Firefox's `name()` is in upper case for an HTML element.
            let by_whole_name = name.case == Case::Qualified || space_is_implied;
            let function = if by_whole_name { Function::Name } else { Function::LocalName };
            tests.push(match (name.case, of_element) {
                (Case::Any, true) => is(function, svg_element_case(local).unwrap_or(local)),
                (Case::Any | Case::AnyOnHtml, false) => {
                    let spellings = [local.to_ascii_lowercase()]
                        .into_iter()
                        .chain(foreign_attribute_case(local).map(str::to_owned));
                    XPath::any(
                        spellings
                            .map(|text| XPath::call(function, []).equals(XPath::literal(text)))
                            .collect(),
                    )
                }
                _ => is(function, local),
            });
        }
        match &name.space {
            Space::Uri(uri) => tests.push(is(Function::NamespaceUri, uri)),
            Space::None if !space_is_implied => tests.push(XPath::call(Function::NamespaceUri, []).not()),
            _ => {}
        }
        XPath::all(tests)
    }
}

/// `namespace-uri()=''` is `not(namespace-uri())`. In Chromium the URI of no namespace differs from every string.
pub(super) fn lacks_namespace<'a>(
    comparison: Comparison,
    left: &XPath<'a>,
    right: &XPath<'a>,
) -> Option<XPath<'a>> {
    let (XPath::Call(Function::NamespaceUri, _), XPath::Literal(uri)) = (left, right) else { return None };
    (uri.is_empty() && comparison.is_equality()).then(|| match comparison {
        Comparison::Equal => left.clone().not(),
        _ => XPath::call(Function::Boolean, [left.clone()]),
    })
}

fn has_capitals(name: &str) -> bool {
    name.bytes().any(|byte| byte.is_ascii_uppercase())
}

#[inline(always)]
fn step<'a>(axis: Axis, test: XPathTest<'a>, guard: Option<XPath<'a>>, names_axis: bool) -> XPathStep<'a> {
    let mut step = match axis {
        Axis::Next | Axis::Previous => {
            let siblings = if axis == Axis::Next { Axis::FollowingSibling } else { Axis::PrecedingSibling };
            let first = XPathStep::new(siblings, XPathTest::Any).with(XPath::Number(1.0));
            if test == XPathTest::Any {
                first
            } else {
                first.with(XPathStep::new(Axis::Itself, test).into_path())
            }
        }
        _ => XPathStep { motion: XPathMotion::Axis(axis, test, names_axis), predicates: Vec::new() },
    };
    step.predicates.extend(guard);
    step
}
