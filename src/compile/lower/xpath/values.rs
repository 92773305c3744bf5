//! Comparisons of an attribute's value.

use super::tree::XPath;
use super::{Dialect, Lowering, SubjectStep};
use crate::compile::ir::{
    AttributeTest, Axis, Comparison, Expr, Function, Kind, Match, Operator, Test, Type, ValueCase, ValueTest,
};
use crate::diagnostic::{Result, Span, Warning};
use crate::markup::XHTML;

impl Lowering {
    pub(super) fn attribute_test<'a>(
        &mut self,
        test: &'a AttributeTest,
        subject: SubjectStep<'a>,
        span: Span,
    ) -> Result<XPath<'a>> {
        let Some(value) = &test.value else {
            return Ok(self.named_step(Axis::Attribute, &test.name, false)?.into_path());
        };
        self.grow(value.text.len())?;
        if value.case == ValueCase::AnyInQuirks && self.setting.strict {
            self.warn(Warning::new("quirks-mode", "XPath cannot tell quirks mode, in which `#id` and `.class` ignore case: this is for a page with a modern doctype").at(span));
        }
        if let (Match::Word | Match::XPathWord, ValueCase::Exact | ValueCase::AnyInQuirks) =
            (value.how, value.case)
            && self.dialect == Dialect::Browser
            && let Some(attribute) = self.attribute_spelling(&test.name)
            && !value.text.contains('\'')
        {
            self.grow(attribute.len())?;
            return Ok(XPath::HasWord {
                attribute,
                word: &value.text,
                is_guarded: meets_every_element(test, subject),
            });
        }
        let step = self.named_step(Axis::Attribute, &test.name, false)?;
        let attribute = || step.clone().into_path();
        let holds = |any_case| {
            if !test.name.is_unique() {
                return step.clone().with(self.value_test(XPath::CONTEXT, value, any_case)).into_path();
            }
            let compared = self.value_test(attribute(), value, any_case);
            // Most elements lack the attribute, and a browser finds that out faster than it compares.
            let guard = match value.how {
                _ if any_case || !meets_every_element(test, subject) => return compared,
                Match::Word | Match::XPathWord => {
                    XPath::call(Function::Contains, [attribute(), XPath::literal(&value.text)])
                }
                Match::Dash => attribute(),
                _ => return compared,
            };
            XPath::And(vec![guard, compared])
        };
        Ok(match value.case {
            ValueCase::AnyOnHtml if self.setting.strict && !self.is_html(subject) => {
                let on_html = XPath::call(Function::NamespaceUri, []).equals(XPath::literal(XHTML));
                XPath::Or(vec![holds(false), XPath::And(vec![on_html, holds(true)])])
            }
            ValueCase::AnyOnHtml => holds(self.setting.strict),
            case => holds(case == ValueCase::Any),
        })
    }

    /// `ends-with(.,'ab')` is `substring(.,string-length(.)-1)='ab'`.
    pub(super) fn ends_with<'a>(
        &mut self,
        arguments: &'a [Expr],
        subject: SubjectStep<'a>,
    ) -> Result<XPath<'a>> {
        let before = self.size;
        let (whole, end) = (self.value(&arguments[0], subject)?, self.value(&arguments[1], subject)?);
        self.grow(self.size - before)?;
        Ok(has_suffix(whole.clone(), whole, end))
    }

    fn value_test<'a>(&self, value: XPath<'a>, test: &'a ValueTest, any_case: bool) -> XPath<'a> {
        let text =
            if any_case { test.text.to_ascii_lowercase().into() } else { std::borrow::Cow::from(&test.text) };
        let folded = |value| if any_case { lower_case(value, &text) } else { value };
        let literal = XPath::literal(text.clone());
        match test.how {
            Match::Equals => folded(value).equals(literal),
            Match::Differs => value.compare(Comparison::NotEqual, literal),
            Match::Contains => XPath::call(Function::Contains, [folded(value), literal]),
            Match::StartsWith => XPath::call(Function::StartsWith, [folded(value), literal]),
            Match::EndsWith => has_suffix(value.clone(), folded(value), literal),
            Match::Word | Match::XPathWord => {
                let mut value = folded(value);
                // CSS splits words at a form feed too, but an XPath for other engines cannot contain one.
                if test.how == Match::Word && self.dialect == Dialect::Sxd {
                    value = XPath::call(
                        Function::Translate,
                        [value, XPath::literal("\x0c"), XPath::literal(" ")],
                    );
                }
                let words = XPath::call(
                    Function::Concat,
                    [
                        XPath::literal(" "),
                        XPath::call(Function::NormalizeSpace, [value]),
                        XPath::literal(" "),
                    ],
                );
                XPath::call(Function::Contains, [words, XPath::literal([" ", &text, " "].concat())])
            }
            Match::Dash => {
                let prefix = XPath::call(
                    Function::StartsWith,
                    [folded(value.clone()), XPath::literal([&text, "-"].concat())],
                );
                XPath::Or(vec![folded(value).equals(literal), prefix])
            }
        }
    }
}

/// Whether `whole`, which is as long as `measured`, ends with `end`.
fn has_suffix<'a>(measured: XPath<'a>, whole: XPath<'a>, end: XPath<'a>) -> XPath<'a> {
    let length = XPath::call(Function::StringLength, [measured]);
    let start = match &end {
        XPath::Literal(text) if !text.is_empty() && text.chars().all(|c| c.len_utf16() == 1) => {
            length.minus(text.chars().count() as i64 - 1)
        }
        // Engines count characters past U+FFFF differently, so the engine must count these.
        _ => {
            let end_length = XPath::call(Function::StringLength, [end.clone()]);
            XPath::Arithmetic(
                Box::new(length),
                vec![(Operator::Subtract, end_length), (Operator::Add, XPath::Number(1.0))],
            )
        }
    };
    let end = if end.value_type() == Type::String { end } else { XPath::call(Function::String, [end]) };
    XPath::call(Function::Substring, [whole, start]).equals(end)
}

/// Whether `test` is the first thing that its step asks of an element.
fn meets_every_element(test: &AttributeTest, subject: SubjectStep<'_>) -> bool {
    let unnamed = subject.filter(|step| step.takes_any_element());
    let first = unnamed.and_then(|step| step.predicates.first()).map(|first| &first.kind);
    matches!(first, Some(Kind::Test(Test::Attribute(first))) if std::ptr::eq(first, test))
}

/// `value` with the letters that occur in `text`, which is in lower case, put in lower case.
pub(super) fn lower_case<'a>(value: XPath<'a>, text: &str) -> XPath<'a> {
    let letters: String = ('a'..='z').filter(|letter| text.as_bytes().contains(&(*letter as u8))).collect();
    XPath::call(
        Function::Translate,
        [value, XPath::literal(letters.to_ascii_uppercase()), XPath::literal(letters)],
    )
}
