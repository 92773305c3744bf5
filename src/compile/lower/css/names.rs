//! Type selectors and attribute selectors.

use super::print::{identifier, string};
use super::tree::{Compound, List, Part};
use super::{Lowering, refuse};
use crate::compile::ir::{
    AttributeTest, Axis, Case, Match, Motion, Name, NodeTest, Space, Step, ValueCase, ValueTest,
};
use crate::diagnostic::{Control, Result, Span, advice};
use crate::markup::{Markup, SVG, Vocabulary, foreign_attribute_case, has_caseless_value, svg_element_case};

const NO_PREFIXES: &str = "CSS cannot name a namespace: `querySelectorAll` binds no prefixes";

impl Lowering {
    /// The elements that pass a step's test. `node()` may let other nodes through only if `next` makes nothing of them.
    pub(super) fn node_test(&self, step: &Step, next: Option<&Step>) -> Result<List> {
        let Motion::Axis(axis, test) = &step.motion else { return Ok(List::everything()) };
        let (axis, span) = (*axis, step.span);
        let upward = matches!(axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf | Axis::Itself);
        let what = match test {
            _ if axis == Axis::Attribute => "attribute nodes",
            _ if axis == Axis::Namespace => "namespace nodes",
            NodeTest::Name(name) => return self.element_name(name, span),
            NodeTest::Node if upward || next.is_some_and(|next| ignores_leaves(step, next)) => {
                return Ok(List::everything());
            }
            NodeTest::Node => "the text and comments that this step also reaches",
            NodeTest::Text => "text",
            NodeTest::Comment => "comments",
            NodeTest::Instruction(_) => "processing instructions",
        };
        Err(refuse(format!("CSS sees only elements, not {what}"), span))
    }

    pub(super) fn is_never_root(&self, name: &Name) -> bool {
        self.setting.markup == Markup::Html && name.local.as_deref().is_some_and(|local| local != "html")
    }

    fn element_name(&self, name: &Name, span: Span) -> Result<List> {
        let local = name.local.as_deref();
        check_text(local.unwrap_or_default(), span)?;
        if name.case == Case::Qualified {
            return Err(refuse("CSS cannot test the prefix of a name", span));
        }
        if self.setting.markup == Markup::Xml {
            return match name.space {
                Space::Uri(_) => Err(refuse(NO_PREFIXES, span)),
                _ => Ok(Compound {
                    tag: name.local.as_deref().map(str::to_owned),
                    no_namespace: name.space == Space::None,
                    ..Compound::default()
                }
                .into()),
            };
        }
        // CSS matches any case, so an exact name must be the one spelling that the parser gives.
        let lower = local.map(str::to_ascii_lowercase);
        let spelled = match lower.as_deref() {
            Some(lower) if !name.space.is_html() => svg_element_case(lower).or(Some(lower)),
            lower => lower,
        };
        if name.space == Space::None || name.case == Case::Exact && spelled != local {
            return Ok(List::NOTHING);
        }
        let tag = List::from(Compound { tag: spelled.map(str::to_owned), ..Compound::default() });
        let vocabulary = lower.as_deref().map(Vocabulary::of);
        match &name.space {
            Space::Uri(_)
                if name.space.is_html() && vocabulary == Some(Vocabulary::Either) && self.assumes_html =>
            {
                Ok(tag)
            }
            Space::Uri(_) if name.space.is_html() && local.is_some() => tag.and(Part::Html.into()),
            Space::Uri(uri) if uri == SVG && matches!(spelled, Some("a" | "script" | "style" | "title")) => {
                tag.clone().and(tag.and(Part::Html.into())?.not()?)
            }
            Space::Uri(uri) if vocabulary.and_then(Vocabulary::foreign_namespace) != Some(uri) => {
                Err(refuse(NO_PREFIXES, span))
            }
            _ => Ok(tag),
        }
    }

    pub(super) fn attribute(&self, test: &AttributeTest, span: Span) -> Result<List> {
        let AttributeTest { name, value } = test;
        let local = name.local.as_deref().unwrap_or_default();
        check_text(local, span)?;
        if name.case == Case::Qualified || matches!(name.space, Space::Uri(_)) {
            return Err(refuse(NO_PREFIXES, span));
        }
        let is_html = self.setting.markup == Markup::Html;
        let lower = local.to_ascii_lowercase();
        // Firefox finds an attribute of SVG only in the parser's spelling.
        let is_any_case = is_html && name.case == Case::Any;
        let spelled = if is_any_case { foreign_attribute_case(local).unwrap_or(local) } else { local };
        let prefix = if name.space == Space::Any { "*|" } else { "" };
        let written = [prefix, &identifier(spelled)].concat();
        let elements =
            if is_html { elements_with_spelling(name, prefix, local, &lower)? } else { List::everything() };
        match value {
            None => List::simple(format!("[{written}]")).and(elements),
            Some(value) => self.attribute_value(name, &written, value, span)?.and(elements),
        }
    }

    /// `written` is the attribute's name as CSS has it.
    fn attribute_value(&self, name: &Name, written: &str, value: &ValueTest, span: Span) -> Result<List> {
        check_text(&value.text, span)?;
        let local = name.local.as_deref().unwrap_or_default();
        let has_letters = value.text.contains(|c: char| c.is_ascii_alphabetic());
        let case_matters = self.setting.markup == Markup::Html && self.setting.strict && has_letters;
        let (is_exact, lower) = (value.case == ValueCase::Exact, local.to_ascii_lowercase());
        if case_matters && is_exact && name.space == Space::None && has_caseless_value(&lower) {
            let reason =
                format!("CSS compares `{lower}` without regard to case, and this comparison is exact");
            return Err(refuse(reason, span).with_help(advice![
                "translate to XPath, or leave out ",
                Control::Strict,
                " if the page writes the value as the query does"
            ]));
        }
        let compare = |operator| {
            let flag = if value.case == ValueCase::Any { " i" } else { "" };
            List::simple(format!("[{written}{operator}={}{flag}]", string(&value.text)))
        };
        // In quirks mode `#a` also finds `id=A`, which `[id="a"]` never does.
        let was_shorthand = value.case == ValueCase::AnyInQuirks;
        let may_be_shorthand = (was_shorthand || is_exact && !case_matters)
            && name.space == Space::None
            && !value.text.is_empty();
        let is_readable = || was_shorthand || identifier(&value.text) == value.text;
        Ok(match value.how {
            Match::Equals if may_be_shorthand && local == "id" && is_readable() => {
                List::simple(format!("#{}", identifier(&value.text)))
            }
            Match::Word | Match::XPathWord if may_be_shorthand && local == "class" => {
                List::simple(format!(".{}", identifier(&value.text)))
            }
            Match::Differs if !name.is_unique() => {
                return Err(refuse("CSS cannot tell attributes of one local name apart", span));
            }
            Match::Differs => List::simple(format!("[{written}]")).and(compare("").not()?)?,
            Match::Equals => compare(""),
            Match::Contains => compare("*"),
            Match::StartsWith => compare("^"),
            Match::EndsWith => compare("$"),
            Match::Word | Match::XPathWord => compare("~"),
            Match::Dash => compare("|"),
        })
    }
}

/// In `node()/p`, the text and comments that `step` reaches add nothing to what `next` selects.
fn ignores_leaves(step: &Step, next: &Step) -> bool {
    match next.axis() {
        Some(Axis::Child | Axis::Descendant | Axis::Attribute) => true,
        Some(Axis::DescendantOrSelf | Axis::Itself) => next.element_name().is_some(),
        // A leaf's ancestors are those of its parent, which `//` reaches too, unless a predicate turns it away.
        Some(Axis::AncestorOrSelf) => {
            step.is_anywhere() && next.element_name().is_some() && !next.is_positional()
        }
        _ => false,
    }
}

/// CSS finds an attribute in any case. These are the elements on which `name` does so too.
fn elements_with_spelling(name: &Name, prefix: &str, local: &str, lower: &str) -> Result<List> {
    let on_html = name.case != Case::Exact || local == lower;
    let on_others = name.case == Case::Any || local == foreign_attribute_case(lower).unwrap_or(lower);
    match (on_html, on_others) {
        (true, false) => Ok(Part::Html.into()),
        (false, true) => List::simple(format!("[{prefix}{}]", identifier(&local.to_ascii_uppercase())))
            .and(Part::Html.into())?
            .not(),
        (both, _) => Ok(List::constant(both)),
    }
}

fn check_text(text: &str, span: Span) -> Result<()> {
    if text.contains('\0') { Err(refuse("CSS cannot write the character U+0000", span)) } else { Ok(()) }
}
