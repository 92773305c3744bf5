//! One small change that makes a query meet its expectation.

use super::Expected;
use super::trace::{Miss, Tracer};
use crate::compile::ir::Match;
use crate::compile::parse::Language;
use crate::compile::parse::combinator::quote;
use crate::diagnostic::{CLOSE, Span};
use crate::engine::search::StartNodes;
use crate::markup::write_xpath_literal;

/// How many changes are run on the page.
const TRIED: usize = 24;

impl Tracer<'_, '_> {
    /// The first of the nearest misses' changes that works.
    pub(super) fn fix(
        &self,
        start: &StartNodes<'_>,
        misses: &[Miss<'_>],
        expected: Expected,
    ) -> Option<String> {
        let changes = misses.iter().filter(|miss| miss.nearness >= CLOSE).flat_map(|miss| &miss.fixes);
        let works = |text: &&String| {
            let found = self.query.rewritten(text).and_then(|query| start.select(&query, false));
            found.is_ok_and(|found| expected.contains(found.len()))
        };
        changes.take(TRIED).find(works).cloned()
    }

    pub(super) fn text_at(&self, span: Span) -> &str {
        self.query.as_str().get(span.range()).unwrap_or_default()
    }

    pub(super) fn with(&self, span: Span, text: &str) -> Option<String> {
        let whole = self.query.as_str();
        Some([whole.get(..span.range().start)?, text, whole.get(span.range().end..)?].concat())
    }

    /// The query with the first `old` within `span` replaced.
    pub(super) fn replacing(&self, span: Span, old: &str, new: &str) -> Option<String> {
        let part = self.text_at(span);
        part.contains(old).then(|| self.with(span, &part.replacen(old, new, 1)))?
    }

    /// `ul > a` becomes `ul a`, and `ul/a` becomes `ul//a`.
    pub(super) fn descending(&self, step: Span) -> Option<String> {
        let before = self.query.as_str().get(..step.range().start)?;
        let start = before.trim_end_matches([' ', '/', '>']).len();
        let span = Span::new(start, step.range().end);
        match self.query.language() {
            Language::Css => self.replacing(span, " > ", " ").or_else(|| self.replacing(span, ">", " ")),
            _ => self.replacing(span, "/", "//"),
        }
    }

    fn literal(&self, text: &str) -> String {
        let mut out = String::new();
        match self.query.language() {
            Language::Elkweri | Language::Playwright => out = quote(text),
            Language::Css => _ = cssparser::serialize_string(text, &mut out),
            Language::XPath | Language::Etree => write_xpath_literal(text, &mut out),
        }
        out
    }

    /// A condition within the brackets that the one at `span` has.
    pub(super) fn bracketed(&self, span: Span, condition: &str) -> String {
        match (self.query.language(), self.text_at(span).chars().next()) {
            (Language::Elkweri, Some('(')) => format!("({condition})"),
            (Language::XPath | Language::Etree, Some('[')) => format!("[{condition}]"),
            _ => condition.to_owned(),
        }
    }

    fn conditioned(&self, span: Span, condition: &str) -> Option<String> {
        self.with(span, &self.bracketed(span, condition))
    }

    pub(super) fn attribute_condition(&self, name: &str, how: Match, value: Option<&str>) -> Option<String> {
        let is_word = matches!(how, Match::Word | Match::XPathWord);
        let Some(value) = value else {
            return Some(
                self.in_language([&format!("{name}=True"), &format!("[{name}]"), &format!("@{name}")])
                    .to_owned(),
            );
        };
        let literal = self.literal(value);
        let (lookup, operator, xpath) = match how {
            Match::Equals => ("", "", format!("@{name}={literal}")),
            Match::Contains => ("__contains", "*", format!("contains(@{name},{literal})")),
            Match::StartsWith => ("__startswith", "^", format!("starts-with(@{name},{literal})")),
            _ if is_word => {
                let padded = self.literal(&format!(" {value} "));
                ("__word", "~", format!("contains(concat(' ',normalize-space(@{name}),' '),{padded})"))
            }
            _ => return None,
        };
        let sign = [("class", is_word, "."), ("id", how == Match::Equals, "#")]
            .into_iter()
            .find(|(attribute, fits, _)| *attribute == name && *fits);
        Some(match (self.query.language(), sign) {
            (Language::Elkweri, Some((.., sign))) => quote(&format!("{sign}{value}")),
            (Language::Elkweri, None) => format!("{name}{lookup}={literal}"),
            (Language::Css, Some((.., sign))) => {
                let mut selector = sign.to_owned();
                cssparser::serialize_identifier(value, &mut selector).ok().map(|()| selector)?
            }
            (Language::Css, None) => format!("[{name}{operator}={literal}]"),
            _ => xpath,
        })
    }

    pub(super) fn with_attribute(
        &self,
        span: Span,
        name: &str,
        how: Match,
        value: Option<&str>,
    ) -> Option<String> {
        self.conditioned(span, &self.attribute_condition(name, how, value)?)
    }

    /// A test of the collapsed text, of the element or of a descendant with the tag `inner`.
    pub(super) fn with_text(
        &self,
        span: Span,
        how: Match,
        text: &str,
        inner: Option<&str>,
    ) -> Option<String> {
        let literal = self.literal(text);
        let (method, xpath) = match how {
            Match::Equals => ("text_is", format!("normalize-space()={literal}")),
            _ => ("text_contains", format!("contains(normalize-space(),{literal})")),
        };
        let condition = match (self.query.language(), inner) {
            (Language::Elkweri, None) => format!(".{method}({literal})"),
            (Language::Elkweri, Some(tag)) => format!(".has({tag}.{method}({literal}))"),
            (Language::Css, _) => format!(":contains({literal})"),
            (Language::XPath, None) => xpath,
            (Language::XPath, Some(tag)) => format!(".//{tag}[{xpath}]"),
            (Language::Playwright, _) => return None,
            (Language::Etree, tag) => format!("{}={literal}", tag.unwrap_or(".")),
        };
        self.conditioned(span, &condition)
    }

    /// The query with another argument in the call at `span`.
    pub(super) fn with_argument(&self, span: Span, text: &str) -> Option<String> {
        self.with(span, &format!("{}({})", self.text_at(span).split_once('(')?.0, self.literal(text)))
    }

    /// `nav` becomes `*[@role='navigation']`. Without `keeps_conditions`, those in `step` go.
    pub(super) fn with_step(
        &self,
        step: Span,
        old_tag: &str,
        new_tag: Option<&str>,
        (name, value): (&str, &str),
        keeps_conditions: bool,
    ) -> Option<String> {
        let condition = self.attribute_condition(name, Match::Equals, Some(value))?;
        let written = match self.query.language() {
            Language::Elkweri => format!("{}({condition})", new_tag.unwrap_or("x")),
            Language::Css => format!("{}{condition}", new_tag.unwrap_or_default()),
            _ => format!("{}[{condition}]", new_tag.unwrap_or("*")),
        };
        let (before, after) = self.text_at(step).split_once(old_tag)?;
        // The span of a step ends with its last condition, before the bracket that closes that.
        let closing = u32::from(after.matches(['[', '(']).count() > after.matches([']', ')']).count());
        let end = Span { end: step.end + closing, ..step };
        match keeps_conditions {
            true => self.with(step, &[before, &written, after].concat()),
            false => self.with(end, &[before, &written].concat()),
        }
    }
}
